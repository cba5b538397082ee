//! Which states, channels and services the FCC's lists cover together.
//!
//! A list does not say what it was asked for, and two lists may be joined in one file. So a cut is told from the
//! records: a state's run of channels or a service with no record at all, where chance would have put many.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::OnceLock;

use super::{RESERVED_CHANNELS, Service, Station};

const SERVICES: [Service; 3] = [Service::Fm, Service::Translator, Service::LowPower];
/// Channels 201 to 300. Whole lists may hold nothing on channel 200.
const CHANNELS: usize = 100;
/// How thickly each service lies on a reserved channel and on a commercial one, from the nation's lists.
const RESERVED_WEIGHTS: [f64; 3] = [0.9, 0.3, 0.01];
const COMMERCIAL_WEIGHTS: [f64; 3] = [0.5, 0.35, 0.05];
/// Where a state has none of a service, that is taken to be this much rarer there than in the nation.
const LOCAL_RARITY: f64 = 0.3;
/// An empty block is a cut if the natural logarithm of its chance is under minus this: about one in a million.
const SURPRISE: f64 = 14.0;
/// Over half of a state's channels are hardly ever empty of every service, so one in 200 is enough for that.
const SURPRISE_OF_MOST: f64 = 5.3;
const HALF: f64 = 0.5;
/// The nation's channel 6 stations are in over 30 states. A list with fewer than this is of some states only.
const NATIONAL_TV_STATES: usize = 20;

/// Every state has full-service stations; and translators too, which a list of this many states is meant to hold.
const WIDE_LIST_STATES: usize = 10;
/// These may truly have none of a service.
const SMALL_REGIONS: [&str; 5] = ["AS", "DC", "GU", "MP", "VI"];

/// Some per cent of records are permits or applications, so a list with this many licences has one.
const LICENCES_WITH_A_PERMIT: usize = 300;

type Grid<T> = [[T; SERVICES.len()]; CHANNELS];

/// The records of FM Query and TV Query. A user's own table is trusted, and proves nothing of the others.
#[derive(Debug, Clone, Default)]
pub(crate) struct FileCoverage {
    pub(crate) has_fm_query: bool,
    /// They are the nation's lists, as `fetch` got them.
    pub(crate) is_whole: bool,
    pub(crate) has_allotments: bool,
    /// By the postal code of a state, or `Canada` or `Mexico`.
    counts: BTreeMap<String, Box<Grid<u32>>>,
    tv_states: BTreeSet<String>,
    /// Of domestic FM stations: the licences, and the permits and applications.
    licences: usize,
    pending: usize,
    cuts: OnceLock<Cuts>,
}

/// What the lists lack.
#[derive(Debug, Clone)]
pub(crate) struct Cuts {
    /// Channels and services with no record anywhere.
    everywhere: Grid<bool>,
    /// Of each region that has any record: what else it lacks, if anything.
    regions: BTreeMap<String, Option<Box<Grid<bool>>>>,
}

/// Some services on a run of channels.
#[derive(Debug, Clone, PartialEq)]
struct Block {
    channels: Range<usize>,
    services: Range<usize>,
}

fn is_domestic(region: &str) -> bool {
    region.len() == 2
}

fn cell(channel: u16, service: Service) -> Option<(usize, usize)> {
    let row = usize::from(channel.checked_sub(*RESERVED_CHANNELS.start())?);
    Some((row, SERVICES.iter().position(|each| *each == service)?)).filter(|_| row < CHANNELS)
}

impl FileCoverage {
    pub(super) fn note(&mut self, record: &Station) {
        self.has_allotments |= record.service == Service::Allotment;
        if !record.is_listed {
            return;
        }
        let region = match record.country.as_str() {
            "CA" => "Canada",
            "MX" => "Mexico",
            _ if record.is_foreign() => "Elsewhere",
            _ => &record.state,
        };
        if record.service == Service::Tv {
            self.tv_states.insert(region.to_owned());
        }
        if record.is_fm_station() && !record.is_foreign() {
            self.licences += usize::from(record.is_licensed());
            self.pending += usize::from(record.is_permitted() || record.status == "APP");
        }
        // A foreign record of any service shows that its channel was asked for.
        let service = if record.is_foreign() && record.service != Service::Tv { Service::Fm } else { record.service };
        if let Some((row, column)) = cell(record.channel, service) {
            self.counts.entry(region.to_owned()).or_insert_with(|| Box::new([[0; 3]; CHANNELS]))[row][column] += 1;
        }
    }

    /// What FM Query lacks, unless there is none to test.
    pub(crate) fn cuts(&self) -> Option<&Cuts> {
        (self.has_fm_query && !self.is_whole).then(|| self.cuts.get_or_init(|| Cuts::of(&self.counts)))
    }

    /// Whether TV Query was asked for some states only, and not for this one.
    pub(crate) fn lacks_tv_in(&self, state: &str) -> bool {
        !self.is_whole && (1..NATIONAL_TV_STATES).contains(&self.tv_states.len()) && !self.tv_states.contains(state)
    }

    /// Whether FM Query was asked for licences only.
    pub(crate) fn lacks_permits(&self) -> bool {
        !self.is_whole && self.pending == 0 && self.licences >= LICENCES_WITH_A_PERMIT
    }

    pub(crate) fn may_be_cut(&self) -> bool {
        self.cuts().is_some() || self.lacks_tv_in("")
    }
}

impl Cuts {
    fn of(counts: &BTreeMap<String, Box<Grid<u32>>>) -> Self {
        let domestic = || counts.iter().filter(|(region, _)| is_domestic(region));
        let is_empty = |block: &Block| domestic().all(|(_, counts)| block.count(counts) == 0);
        let by_channel = (0..CHANNELS).map(|row| Block { channels: row..row + 1, services: 0..SERVICES.len() });
        let by_service =
            (0..SERVICES.len()).map(|column| Block { channels: 0..CHANNELS, services: column..column + 1 });
        let mut everywhere = [[false; SERVICES.len()]; CHANNELS];
        by_channel.chain(by_service).filter(is_empty).for_each(|block| block.mark(&mut everywhere));

        let sure: Vec<Block> =
            counts.iter().flat_map(|(region, counts)| sure_cuts(region, counts, everywhere)).collect();
        // A small state has too few records to show a cut, so it is taken to share any that another shows.
        let is_wide = domestic().count() >= WIDE_LIST_STATES;
        let lacking = |region: &str, counts: &Grid<u32>| {
            let surely_had =
                if !is_domestic(region) || SMALL_REGIONS.contains(&region) { 0 } else { 1 + usize::from(is_wide) };
            let own = (0..surely_had).map(|column| Block { channels: 0..CHANNELS, services: column..column + 1 });
            let mut lacking = None;
            for block in sure.iter().cloned().chain(own).filter(|block| block.count(counts) == 0) {
                block.mark(lacking.get_or_insert_with(|| Box::new([[false; SERVICES.len()]; CHANNELS])));
            }
            lacking
        };
        Self {
            everywhere,
            regions: counts.iter().map(|(region, counts)| (region.clone(), lacking(region, counts))).collect(),
        }
    }

    pub(crate) fn lacks_channel(&self, channel: u16) -> bool {
        cell(channel, Service::Fm).is_some_and(|(row, _)| self.everywhere[row].iter().all(|cut| *cut))
    }

    pub(crate) fn lacks_service(&self, service: Service) -> bool {
        cell(*RESERVED_CHANNELS.start(), service)
            .is_some_and(|(_, column)| self.everywhere.iter().all(|row| row[column]))
    }

    pub(crate) fn lacks_region(&self, region: &str) -> bool {
        !self.regions.contains_key(region)
    }

    /// Whether a region lacks anything that the others have.
    pub(crate) fn is_cut(&self, region: &str) -> bool {
        self.regions.get(region).is_none_or(Option::is_some)
    }

    /// Whether a region that has records lacks this service on this channel, which another region has.
    pub(crate) fn lacks(&self, region: &str, channel: u16, service: Service) -> bool {
        let lacking = self.regions.get(region).and_then(Option::as_ref);
        lacking
            .zip(cell(channel, service))
            .is_some_and(|(grid, (row, column))| grid[row][column] && !self.everywhere[row][column])
    }
}

/// The empty blocks of one region that chance cannot explain: of all services first, and then of each.
fn sure_cuts(region: &str, counts: &Grid<u32>, mut known: Grid<bool>) -> Vec<Block> {
    let each = (0..SERVICES.len()).filter(|_| is_domestic(region)).map(|column| column..column + 1);
    let mut cuts = Vec::new();
    for services in std::iter::once(0..SERVICES.len()).chain(each) {
        let whole = Block { channels: 0..CHANNELS, services };
        let (among, rarity) = match whole.count(counts) {
            0 => (Block { services: 0..SERVICES.len(), ..whole.clone() }, LOCAL_RARITY),
            _ => (whole.clone(), 1.0),
        };
        let (records, weight) = (f64::from(among.count(counts)), among.weight(&known));
        for block in whole.empty_runs(counts) {
            let share = rarity * block.weight(&known) / weight;
            if -records * (1.0 - share).ln()
                > if share > HALF && block.services.len() == SERVICES.len() { SURPRISE_OF_MOST } else { SURPRISE }
            {
                block.mark(&mut known);
                cuts.push(block);
            }
        }
    }
    cuts
}

impl Block {
    fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        self.channels.clone().flat_map(|row| self.services.clone().map(move |column| (row, column)))
    }

    fn count(&self, counts: &Grid<u32>) -> u32 {
        self.cells().map(|(row, column)| counts[row][column]).sum()
    }

    /// How many records it would have, in proportion, leaving out what is known to be cut.
    fn weight(&self, known: &Grid<bool>) -> f64 {
        let weights = |row: usize| if row < RESERVED_CHANNELS.len() { RESERVED_WEIGHTS } else { COMMERCIAL_WEIGHTS };
        self.cells().filter(|(row, column)| !known[*row][*column]).map(|(row, column)| weights(row)[column]).sum()
    }

    fn mark(&self, grid: &mut Grid<bool>) {
        self.cells().for_each(|(row, column)| grid[row][column] = true);
    }

    /// Its longest runs of channels with no record.
    fn empty_runs(&self, counts: &Grid<u32>) -> Vec<Self> {
        let on = |channels| Self { channels, services: self.services.clone() };
        let (mut runs, mut start) = (Vec::new(), self.channels.start);
        for end in self.channels.clone().filter(|row| on(*row..row + 1).count(counts) > 0).chain([self.channels.end]) {
            runs.extend((start < end).then(|| on(start..end)));
            start = end + 1;
        }
        runs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::station::Records;

    fn cuts_of(stations: &[Station], kept: impl Fn(&Station) -> bool) -> Cuts {
        let mut coverage = FileCoverage::default();
        stations
            .iter()
            .filter(|station| kept(station))
            .for_each(|station| coverage.note(&Station { is_listed: true, ..station.clone() }));
        Cuts::of(&coverage.counts)
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn the_nation_of_2012_is_whole_and_its_cuts_are_found() {
        let folder = std::env::var("FMCONTOUR_REFERENCE_DATA").unwrap();
        let stations = Records::read([format!("{folder}/stations/spacing_2012.csv.gz")]).unwrap().stations;
        let whole = cuts_of(&stations, |_| true);
        assert_eq!(Vec::from_iter(whole.regions.keys().filter(|region| whole.is_cut(region))), Vec::<&String>::new());
        let states = Vec::from_iter(
            whole.regions.keys().filter(|region| region.len() == 2 && crate::atlas::state(region).is_some()),
        );
        // One state is whole, and the rest have one band or one service.
        type Kept = fn(&Station) -> bool;
        let cases: [(Kept, u16, Service); 5] = [
            (|station| station.channel <= 207, 214, Service::Fm),
            (|station| station.channel <= 220, 222, Service::Fm),
            (|station| station.channel > 220, 219, Service::Fm),
            (|station| station.service == Service::Fm, 250, Service::Translator),
            (|station| station.service != Service::LowPower, 250, Service::LowPower),
        ];
        for (kept, channel, service) in cases {
            let cuts = cuts_of(&stations, |station| station.state == "NY" || kept(station));
            for state in &states {
                assert_eq!(
                    cuts.lacks(state, channel, service) || cuts.lacks_region(state),
                    *state != "NY",
                    "{state} {channel} {service}"
                );
            }
        }
    }
}
