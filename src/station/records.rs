//! Everything that a set of station files holds: what is studied, what is left out, and what cannot be used.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::coverage::FileCoverage;
use super::{AmStation, Antenna, Service, Station};
use crate::error::{Error, Result, quoted};
use crate::units::counted;

/// The stations among which a study is made. [`Records::read`] and [`Records::from_stations`] make one.
#[derive(Debug, Clone, Default)]
pub struct Records {
    pub(crate) stations: Vec<Station>,
    pub(crate) unusable: Vec<Unusable>,
    /// Licences first.
    pub(crate) am_stations: Vec<AmStation>,
    /// How many records each stated rule left out.
    pub(crate) left_out: BTreeMap<&'static str, usize>,
    /// Those that were left out by their status. They are counted in `left_out`.
    pub(crate) hidden: Vec<Station>,
    pub(crate) hidden_unusable: Vec<Unusable>,
    pub(crate) has_sample: bool,
    pub(crate) has_only_sample_above_reserved_band: bool,
    /// How old they are and what to do about it, if they were fetched long ago.
    pub(crate) staleness: Option<String>,
    pub(crate) coverage: FileCoverage,
    pub(crate) sources: Vec<Source>,
    pub(crate) warnings: Vec<String>,
}

/// A record that lacks something a study needs.
#[derive(Debug, Clone)]
pub(crate) struct Unusable {
    /// What could be read. Its channel and position count only where marked known.
    pub(crate) record: Station,
    pub(crate) channel_known: bool,
    pub(crate) position_known: bool,
    pub(crate) reason: String,
    pub(crate) lacks_only_terrain: bool,
}

impl Unusable {
    /// A record whose channel and position are known.
    pub(crate) fn new(record: Station, reason: String) -> Self {
        Self { record, channel_known: true, position_known: true, reason, lacks_only_terrain: false }
    }

    pub(crate) fn for_want_of_terrain(record: Station) -> Self {
        let reason = "it has no HAAT, and no terrain was given to compute one. Give --terrain";
        Self { lacks_only_terrain: true, ..Self::new(record, reason.to_owned()) }
    }
}

/// An input file, as a report names it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Source {
    pub(crate) role: &'static str,
    pub(crate) name: String,
    pub(crate) date: Option<String>,
    pub(crate) sha256: Option<String>,
    /// Where it is, so that no output replaces it.
    #[serde(skip)]
    pub(crate) path: Option<std::path::PathBuf>,
}

const LEFT_OUT_STATUSES: [&str; 2] = ["DEL", "STA"];
const KNOWN_STATUSES: [&str; 12] = ["", "LIC", "CP", "CP MOD", "MOD", "APP", "AMD", "USE", "VAC", "RSV", "ADD", "OPER"];

/// The stated rule that leaves a record out, if one does.
fn left_out(record: &Station, channel_known: bool) -> Option<&'static str> {
    Some(match (record.service, record.status.as_str()) {
        (Service::Auxiliary, _) => "auxiliary",
        (Service::Booster, _) => "booster",
        (_, "DEL") => "deleted",
        (_, "STA") => "special temporary authority",
        // Older files list these as applications, under a file number of their own.
        _ if record.file_number.starts_with("BSTA") => "special temporary authority",
        (Service::Allotment, "USE") => "allotment in use",
        (Service::Tv, _) if channel_known && record.channel != 6 => "TV on another channel than 6",
        _ => return None,
    })
}

impl Records {
    /// The stations and allotments that are studied.
    pub fn stations(&self) -> &[Station] {
        &self.stations
    }

    pub(crate) fn add(&mut self, record: Station) {
        self.coverage.note(&record);
        match left_out(&record, true) {
            Some(rule) => self.leave_out(rule, 1),
            None => self.stations.push(record),
        }
    }

    pub(crate) fn add_unusable(&mut self, unusable: Unusable) {
        self.coverage.note(&unusable.record);
        match left_out(&unusable.record, unusable.channel_known) {
            Some(rule) => self.leave_out(rule, 1),
            None => self.unusable.push(unusable),
        }
    }

    /// Takes the daytime stations among so many rows of AM Query.
    pub(crate) fn add_am(&mut self, daytime: Vec<AmStation>, rows: usize) {
        self.am_stations.extend(daytime);
        self.am_stations.sort_by_key(|station| station.status != "LIC");
        self.leave_out("AM", rows);
    }

    fn leave_out(&mut self, rule: &'static str, count: usize) {
        if count > 0 {
            *self.left_out.entry(rule).or_default() += count;
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.stations.len() + self.unusable.len() + self.left_out.values().sum::<usize>()
    }

    /// Keeps only records of these statuses, and those with none. `CP` takes in `CP MOD`. A status that is neither
    /// the FCC's nor in the records is an error. A study still says if a record left out would change its verdict.
    ///
    /// ```
    /// use fmcontour::{Position, Records, Station};
    ///
    /// // An invented station's licence, and its application to move.
    /// let mut licence = Station::new("OLD", 210, Position::new(38.5, -98.0)?, 6.0);
    /// (licence.haat_m, licence.status) = (Some(100.0), "LIC".to_owned());
    /// let mut application = licence.clone();
    /// (application.channel, application.status) = (214, "APP".to_owned());
    ///
    /// let mut records = Records::from_stations([licence, application])?;
    /// records.keep_statuses(["LIC", "CP"])?;
    /// assert_eq!(records.stations().iter().map(|station| station.channel).collect::<Vec<_>>(), [210]);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn keep_statuses(&mut self, statuses: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let statuses: Vec<String> = statuses.into_iter().map(|status| status.as_ref().trim().to_owned()).collect();
        let wanted = |record: &Station| {
            let status = record.status.as_str();
            status.is_empty()
                || statuses
                    .iter()
                    .any(|s| s.eq_ignore_ascii_case(status) || (status == "CP MOD" && s.eq_ignore_ascii_case("CP")))
        };
        for status in &statuses {
            let mut records = self.stations.iter().chain(self.unusable.iter().map(|unusable| &unusable.record));
            if records.any(|record| record.status.eq_ignore_ascii_case(status)) {
                continue;
            }
            if !KNOWN_STATUSES.iter().chain(&LEFT_OUT_STATUSES).any(|known| known.eq_ignore_ascii_case(status)) {
                let known = KNOWN_STATUSES[1..].join(", ");
                return Err(Error::Invalid(format!(
                    "{} is not a status, and no record has it. Use some of {known}",
                    quoted(status)
                )));
            }
            self.warnings.push(format!("No station that is studied has the status {status} given to --status."));
        }
        let before = self.count();
        self.hidden.extend(
            self.stations.extract_if(.., |record| !wanted(record)).map(|record| Station { is_hidden: true, ..record }),
        );
        self.hidden_unusable.extend(self.unusable.extract_if(.., |unusable| !wanted(&unusable.record)));
        self.leave_out("another status than --status gives", before - self.count());
        Ok(())
    }

    /// Done once every file is read: keeps one copy of each record, and warns of strange statuses.
    pub(crate) fn settle(&mut self) {
        let mut order: Vec<(u16, i32, usize)> =
            self.stations.iter().enumerate().map(|(i, s)| (s.channel, (s.position.latitude * 1e4) as i32, i)).collect();
        order.sort_unstable();
        let mut copies = vec![false; self.stations.len()];
        for (place, &(channel, latitude, a)) in order.iter().enumerate() {
            for &(_, _, b) in order[place + 1..].iter().take_while(|next| next.0 == channel && next.1 - latitude < 20) {
                let (first, second) = (a.min(b), a.max(b));
                if !copies[first] && !copies[second] && same_record(&self.stations[first], &self.stations[second]) {
                    let copy = self.stations[second].clone();
                    fill_gaps(&mut self.stations[first], copy);
                    copies[second] = true;
                }
            }
        }
        let mut is_copy = copies.iter();
        self.stations.retain(|_| is_copy.next() != Some(&true));
        self.leave_out("copy of another record", copies.len() - self.stations.len());

        let strange: Vec<&str> =
            self.stations.iter().map(|s| s.status.as_str()).filter(|status| !KNOWN_STATUSES.contains(status)).collect();
        if !strange.is_empty() {
            let names = Vec::from_iter(BTreeSet::from_iter(strange.iter().copied())).join(", ");
            self.warnings.push(format!(
                "Studied {} with a status that is not known: {names}.",
                counted(strange.len(), "record")
            ));
        }
    }
}

/// Whether two records describe one authorisation. Any disagreement keeps both.
fn same_record(a: &Station, b: &Station) -> bool {
    fn agree<T>(a: Option<T>, b: Option<T>, same: impl Fn(T, T) -> bool) -> bool {
        a.zip(b).is_none_or(|(a, b)| same(a, b))
    }
    let texts = |a: &str, b: &str| a.is_empty() || b.is_empty() || a == b;
    let heights = [(a.rcamsl_m, b.rcamsl_m), (a.agl_m, b.agl_m), (a.haat_m, b.haat_m)];
    let antennas = match (&a.antenna, &b.antenna) {
        (Antenna::Unknown, other) | (other, Antenna::Unknown) => *other != Antenna::NonDirectional,
        (a, b) => a == b,
    };
    let by_name = a.call_sign == b.call_sign && (a.facility_id.is_none() || b.facility_id.is_none());
    let radials = [&a.radial_haat_m, &b.radial_haat_m];
    (a.same_facility(b) || by_name)
        && a.service == b.service
        && (a.erp_kw - b.erp_kw).abs() <= 1e-6 * a.erp_kw
        // NAD27 and NAD83 records of one site are up to 100 m apart.
        && a.position.distance_km(b.position) < 0.15
        && agree(a.class, b.class, |a, b| a == b)
        && heights.iter().all(|&(a, b)| agree(a, b, |a, b| (a - b).abs() < 0.6))
        && (heights.iter().any(|(a, b)| a.is_some() && b.is_some()) || (radials[0] == radials[1] && !radials[0].is_empty()))
        && (radials[0] == radials[1] || radials.iter().any(|list| list.is_empty()))
        && texts(&a.status, &b.status)
        && texts(&a.file_number, &b.file_number) && texts(&a.lms_id, &b.lms_id)
        && antennas
}

/// Gives a record what only its copy knows.
fn fill_gaps(kept: &mut Station, copy: Station) {
    kept.facility_id = kept.facility_id.or(copy.facility_id);
    kept.is_of_partial_list |= copy.is_of_partial_list;
    kept.class = kept.class.or(copy.class);
    kept.rcamsl_m = kept.rcamsl_m.or(copy.rcamsl_m);
    kept.agl_m = kept.agl_m.or(copy.agl_m);
    kept.haat_m = kept.haat_m.or(copy.haat_m);
    if kept.antenna == Antenna::Unknown {
        kept.antenna = copy.antenna;
    }
    if kept.radial_haat_m.is_empty() {
        (kept.radial_haat_m, kept.has_coarse_radials) = (copy.radial_haat_m, copy.has_coarse_radials);
    }
    if kept.lms_id.is_empty() {
        kept.lms_id = copy.lms_id;
    }
}
