//! The other noncommercial stations that may serve an applicant's people.

use std::sync::OnceLock;

use super::footprint::{Case, Footprint, Footprints};
use crate::advice;
use crate::atlas;
use crate::contour::{ContourLevel, Facility, HeightBasis};
use crate::error::Result;
use crate::geodesy::arc_km;
use crate::rules::{largest_station, may_give_service};
use crate::station::{RESERVED_CHANNELS, Station, Unusable};
use crate::study::Study;
use crate::study::gaps::largest_of;
use crate::study::proposal::Proposal;
use crate::uncertainty::{Caution, UNIFORM_GUARD_KM};

/// The records whose service counts, listed when first asked for. A site search goes through them at every point.
#[derive(Default)]
pub(in crate::study) struct ReservedBand(OnceLock<Vec<Entry>>);

struct Entry {
    /// Its place among the study's records.
    index: usize,
    up: [f64; 3],
    /// Its contour goes no further in any case.
    reach_km: f64,
}

enum Source<'a> {
    Record(&'a Facility),
    /// What stands for a record that cannot be drawn, and why it cannot.
    StandIn(Box<Facility>, String),
}

/// One record near an applicant.
pub(super) struct Other<'a> {
    source: Source<'a>,
    /// Otherwise it counts in the worst case alone.
    is_sure: bool,
}

impl Other<'_> {
    fn facility(&self) -> &Facility {
        match &self.source {
            Source::Record(facility) => facility,
            Source::StandIn(facility, _) => facility,
        }
    }

    /// The record, where it could be drawn.
    pub(super) fn drawn(&self) -> Option<&Facility> {
        matches!(self.source, Source::Record(_)).then(|| self.facility())
    }

    /// What is in doubt about it, besides its estimates.
    pub(super) fn doubt(&self) -> Option<String> {
        let station = &self.facility().station;
        match &self.source {
            Source::StandIn(_, why) => Some(why.clone()),
            Source::Record(_) if self.is_sure => None,
            Source::Record(_) => Some(format!("{} has the status {}, and may count.", station.name(), station.status)),
        }
    }

    /// Its contour in the applicant's case, if it counts then.
    fn footprint(&self, case: Case, caution: Caution) -> Result<Option<Footprint>> {
        let counts = self.is_sure || case == Case::Worst;
        counts.then(|| Footprint::of(self.facility(), case.of_others(), caution)).transpose()
    }
}

/// A licence and a permit are of one station by their facility id or, lacking that, by their call sign. Two
/// licences on different channels are two stations, whatever they are called.
fn is_same_station(a: &Station, b: &Station) -> bool {
    let has_call_sign = !["", "-", "NEW"].contains(&a.call_sign.as_str());
    let are_two = a.is_licensed() && b.is_licensed() && a.channel != b.channel;
    a.same_facility(b)
        || (a.facility_id.zip(b.facility_id).is_none() && has_call_sign && a.call_sign == b.call_sign && !are_two)
}

fn is_of_changed_station(proposal: &Proposal<'_>, record: &Station) -> bool {
    proposal.licensed().is_some_and(|licensed| is_same_station(&licensed.station, record))
}

impl Study {
    fn reserved_band(&self) -> &[Entry] {
        let entry = |(index, facility): (usize, &Facility)| {
            let station = &facility.station;
            let guard_km = if facility.site.basis == HeightBasis::Uniform { UNIFORM_GUARD_KM } else { 0.0 };
            let level = ContourLevel::SERVICE.raised(Caution::STRICT.greatest_rise_m());
            (RESERVED_CHANNELS.contains(&station.channel) && may_give_service(station)).then(|| Entry {
                index,
                up: facility.site.frame.up,
                reach_km: facility.rough_reach_km(level) + guard_km,
            })
        };
        self.reserved_band.0.get_or_init(|| self.facilities.iter().enumerate().filter_map(entry).collect())
    }

    /// The records that may reach within `radius_km` of an applicant, those left out by their status among them.
    pub(super) fn others(&self, proposal: &Proposal<'_>, applicant: &Facility, radius_km: f64) -> Vec<Other<'_>> {
        let changed = proposal.licence.as_ref().map(|licence| licence.index);
        let near = |entry: &&Entry| arc_km(entry.up, applicant.site.frame.up) <= radius_km + entry.reach_km;
        let records = self.reserved_band().iter().filter(near).filter(|entry| changed != Some(entry.index));
        let records = records.map(|entry| &self.facilities[entry.index]);
        records
            .filter(|other| !is_of_changed_station(proposal, &other.station))
            .map(|other| self.other(other))
            .collect()
    }

    /// The verdict does not need this record's terrain, so the want of it must not stop the study.
    fn other<'a>(&self, record: &'a Facility) -> Other<'a> {
        let station = &record.station;
        let is_sure = station.is_licensed() || station.is_permitted();
        let Err(error) = record.contour(ContourLevel::SERVICE) else {
            return Other { source: Source::Record(record), is_sure };
        };
        let why = format!("{}.", advice::for_program(&error));
        if station.haat_m.is_none() {
            return self.at_its_largest(station, why);
        }
        // Any height above sea level marks it as drawn for want of terrain.
        let level = Station { rcamsl_m: station.rcamsl_m.or(station.haat_m), ..station.clone() };
        Other { source: Source::StandIn(Box::new(self.options.facility(level, HeightBasis::Uniform)), why), is_sure }
    }

    fn at_its_largest(&self, record: &Station, why: String) -> Other<'static> {
        let largest = self.options.facility(largest_of(record), HeightBasis::Uniform);
        Other { source: Source::StandIn(Box::new(largest), why), is_sure: false }
    }

    fn unusable_others(&self, proposal: &Proposal<'_>) -> impl Iterator<Item = &Unusable> {
        let all = self.records.unusable.iter().chain(&self.records.hidden_unusable);
        let in_band = all.filter(|each| !each.channel_known || RESERVED_CHANNELS.contains(&each.record.channel));
        in_band.filter(|each| may_give_service(&each.record) && !is_of_changed_station(proposal, &each.record))
    }

    /// The records that may meet a proposal's contour in any case, with those that could not be studied.
    pub(super) fn others_meeting(&self, proposal: &Proposal<'_>, own: &Footprint) -> Result<Vec<Other<'_>>> {
        let placed = self.unusable_others(proposal).filter(|unusable| unusable.position_known);
        let unstudied = placed.map(|unusable| self.at_its_largest(&unusable.record, not_studied(unusable)));
        let mut meeting = Vec::new();
        for other in self.others(proposal, &proposal.facility, own.contour.max_km).into_iter().chain(unstudied) {
            if other.footprint(Case::Worst, self.caution)?.is_some_and(|greatest| greatest.may_meet(own)) {
                meeting.push(other);
            }
        }
        Ok(meeting)
    }

    /// What is said of the records with no site, of a state from which they could reach within `radius_km`.
    pub(super) fn unplaced_others(&self, proposal: &Proposal<'_>, radius_km: f64) -> Vec<String> {
        // A transmitter may stand as far outside its community's state as it reaches.
        let (site, range_km) = (proposal.facility.station.position, radius_km + 2.0 * largest_station().distance_km);
        let may_be_near = |Unusable { record, .. }: &&Unusable| {
            atlas::state(&record.state).is_none()
                || !atlas::states_within(site, range_km, |state| state == record.state).is_empty()
        };
        let unplaced = self.unusable_others(proposal).filter(|unusable| !unusable.position_known);
        unplaced.filter(may_be_near).map(not_studied).collect()
    }

    /// The contours of these records in one case, with those of each station together.
    pub(super) fn footprints(&self, others: &[Other<'_>], case: Case) -> Result<Footprints> {
        let mut stations: Vec<(&Station, Vec<Footprint>)> = Vec::new();
        for other in others {
            let Some(footprint) = other.footprint(case, self.caution)? else { continue };
            let record = &other.facility().station;
            match stations.iter_mut().find(|station| is_same_station(station.0, record)) {
                Some(station) => station.1.push(footprint),
                None => stations.push((record, vec![footprint])),
            }
        }
        Ok(Footprints(stations.into_iter().map(|station| station.1).collect()))
    }
}

fn not_studied(unusable: &Unusable) -> String {
    format!("{} was not studied: {}.", unusable.record.name(), unusable.reason)
}
