//! Whether the station files cover all that the rules reach: state, channel and service together.

use std::collections::{BTreeMap, BTreeSet};

use super::Study;
use crate::atlas::{self, BORDER_DOUBT_KM, Country};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{BindingRules, Distance, Reach, largest_station};
use crate::station::{Cuts, Service};
use crate::units::to_db;

/// What the FCC's lists lack within reach of one or more applicants.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Uncovered {
    regions: BTreeSet<&'static str>,
    channels: BTreeSet<u16>,
    services: BTreeSet<Service>,
    /// Of regions that the lists do hold something of.
    partly: BTreeMap<&'static str, (BTreeSet<u16>, BTreeSet<Service>)>,
    tv_states: BTreeSet<&'static str>,
}

fn listed<T: ToString>(lead: &str, items: &BTreeSet<T>) -> Option<String> {
    let names: Vec<String> = items.iter().map(T::to_string).collect();
    (!names.is_empty()).then(|| format!("{lead} {}", names.join(", ")))
}

/// `on channel 201-205, 260`.
fn on_channels(channels: &BTreeSet<u16>) -> Option<String> {
    let channels = Vec::from_iter(channels.iter().copied());
    let runs = channels.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => Vec::from_iter(run.iter().map(u16::to_string)).join(", "),
    });
    (!channels.is_empty()).then(|| format!("on channel {}", Vec::from_iter(runs).join(", ")))
}

impl Uncovered {
    pub(super) fn merge(&mut self, mut other: Self) {
        self.regions.append(&mut other.regions);
        self.channels.append(&mut other.channels);
        self.services.append(&mut other.services);
        self.tv_states.append(&mut other.tv_states);
        for (region, (mut channels, mut services)) in other.partly {
            let own = self.partly.entry(region).or_default();
            own.0.append(&mut channels);
            own.1.append(&mut services);
        }
    }

    /// `in MD; none on channel 263`, to follow "no record".
    pub(super) fn text(&self) -> Option<String> {
        let mut alike: BTreeMap<_, BTreeSet<&str>> = BTreeMap::new();
        self.partly.iter().for_each(|(region, lacking)| _ = alike.entry(lacking).or_default().insert(region));
        let partly = alike.iter().filter_map(|((channels, services), regions)| {
            Some([listed("of service", services)?, on_channels(channels)?, listed("in", regions)?].join(" "))
        });
        let wholly = [listed("in", &self.regions), on_channels(&self.channels), listed("of service", &self.services)];
        let parts = wholly.into_iter().flatten().chain(partly).chain(listed("of TV channel 6 in", &self.tv_states));
        Some(Vec::from_iter(parts).join("; none ")).filter(|text| !text.is_empty())
    }
}

impl Study {
    pub(super) fn uncovered(&self, applicant: &Facility, rules: &BindingRules) -> Result<Uncovered> {
        self.uncovered_in(applicant, rules.reach_at(applicant.station.erp_kw))
    }

    pub(super) fn uncovered_in<'a>(
        &self,
        applicant: &Facility,
        needed: impl Iterator<Item = &'a Reach>,
    ) -> Result<Uncovered> {
        let (coverage, station) = (&self.records.coverage, &applicant.station);
        let mut uncovered = Uncovered::default();
        if !coverage.may_be_cut() {
            return Ok(uncovered);
        }
        let mut reaches: Vec<(&Reach, f64)> = Vec::new();
        for reach in needed {
            // The channels above and below have the same distances.
            let known = reaches.iter().rfind(|(earlier, _)| earlier.distance == reach.distance);
            reaches.push((reach, known.map_or_else(|| unseen_km(applicant, reach), |(_, km)| Ok(*km))?));
        }
        if let Some(cuts) = coverage.cuts() {
            add_states(applicant, &reaches, cuts, &mut uncovered);
            add_countries(applicant, &reaches, cuts, &mut uncovered)?;
        }
        // A section that gives a distance protects no TV station beyond it.
        let of_tv = reaches.iter().filter(|(reach, _)| reach.services == [Service::Tv]);
        if let Some((_, km)) = of_tv.min_by_key(|(reach, _)| !matches!(reach.distance, Distance::Spacing(_))) {
            uncovered
                .tv_states
                .extend(atlas::states_within(station.position, *km, |state| coverage.lacks_tv_in(state)));
        }
        Ok(uncovered)
    }
}

/// How far off a station that the files lack could matter. It is taken to be the largest that the classes allow.
fn unseen_km(applicant: &Facility, reach: &Reach) -> Result<f64> {
    let largest = largest_station();
    Ok(match reach.distance {
        Distance::Spacing(km) => km,
        Distance::Contours { own, theirs } => {
            applicant.reach_km(own)? + theirs.curve.bound_km(theirs.dbu - to_db(largest.erp_kw), largest.haat_m)
        }
    })
}

fn add_states(applicant: &Facility, reaches: &[(&Reach, f64)], cuts: &Cuts, uncovered: &mut Uncovered) {
    let site = applicant.station.position;
    let needs = || {
        let services = |reach: &Reach| reach.services.iter().copied().filter(|service| service.is_in_fm_band());
        reaches.iter().flat_map(move |(reach, km)| services(reach).map(|service| (reach.channel, service, *km)))
    };
    uncovered.channels.extend(needs().map(|need| need.0).filter(|channel| cuts.lacks_channel(*channel)));
    uncovered.services.extend(needs().map(|need| need.1).filter(|service| cuts.lacks_service(*service)));
    let furthest_km = needs().map(|need| need.2).fold(0.0, f64::max);
    for state in atlas::states_within(site, furthest_km, |state| cuts.is_cut(state)) {
        if cuts.lacks_region(state) {
            uncovered.regions.insert(state);
            continue;
        }
        for (channel, service, km) in needs().filter(|(channel, service, _)| cuts.lacks(state, *channel, *service)) {
            if !atlas::states_within(site, km, |other| other == state).is_empty() {
                uncovered.add_part(state, channel, service);
            }
        }
    }
}

fn add_countries(
    applicant: &Facility,
    reaches: &[(&Reach, f64)],
    cuts: &Cuts,
    uncovered: &mut Uncovered,
) -> Result<()> {
    for country in Country::BOTH.into_iter().filter(|country| cuts.is_cut(country.name())) {
        let in_reach = |(reach, km): &&(&Reach, f64)| {
            reach.countries.contains(&country) && applicant.site.border_km(country) < *km
        };
        for (reach, _) in reaches.iter().filter(in_reach) {
            let short_km =
                reach.only_if_crossed_by.map(|level| applicant.short_of_border_km(level, country)).transpose()?;
            if short_km.is_some_and(|km| km >= BORDER_DOUBT_KM) {
                continue;
            }
            if cuts.lacks_region(country.name()) {
                uncovered.regions.insert(country.name());
            } else if cuts.lacks(country.name(), reach.channel, Service::Fm) {
                uncovered.add_part(country.name(), reach.channel, Service::Fm);
            }
        }
    }
    // A channel that no list has is lacking abroad too.
    for (reach, km) in
        reaches.iter().filter(|(reach, _)| reach.only_if_crossed_by.is_none() && cuts.lacks_channel(reach.channel))
    {
        if reach.countries.iter().any(|country| applicant.site.border_km(*country) < *km) {
            uncovered.channels.insert(reach.channel);
        }
    }
    Ok(())
}

impl Uncovered {
    pub(super) fn add_service(&mut self, service: Service) {
        self.services.insert(service);
    }

    fn add_part(&mut self, region: &'static str, channel: u16, service: Service) {
        let (channels, services) = self.partly.entry(region).or_default();
        channels.insert(channel);
        services.insert(service);
    }
}
