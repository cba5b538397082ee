//! What the station files lack, and whether it could matter. This is the guard against a false "clear".

use std::collections::BTreeSet;

use super::judge::ContourPair;
use super::{NotStudied, Study};
use crate::atlas::{self, Country};
use crate::contour::{ContourLevel, Facility, HeightBasis};
use crate::error::Result;
use crate::geodesy::EARTH_RADIUS_KM;
use crate::rules::{Edition, Neighbour, Wanted, related_channels};
use crate::station::{Class, Service, Unusable};

/// A station that is not in the files is taken to be Class C at its maximum, whose 60 dBu and 40
/// dBu contours reach this far.
const UNSEEN_PROTECTED_KM: f64 = 92.0;
const UNSEEN_INTERFERING_KM: f64 = 198.0;
/// Files with no FM station this near the proposal are of somewhere else.
const LONELY_KM: f64 = 400.0;
/// An unusable record's position may be this far out.
const POSITION_SLACK_KM: f64 = 5.0;

/// The gaps that touch one or more applicants.
#[derive(Debug, Default)]
pub(super) struct Gaps {
    regions: BTreeSet<&'static str>,
    channels: BTreeSet<u16>,
    services: BTreeSet<Service>,
    lonely: bool,
    /// Places among the unusable records.
    records: BTreeSet<usize>,
}

impl Gaps {
    pub(super) fn merge(&mut self, mut other: Self) {
        self.regions.append(&mut other.regions);
        self.channels.append(&mut other.channels);
        self.services.append(&mut other.services);
        self.records.append(&mut other.records);
        self.lonely |= other.lonely;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.regions.is_empty()
            && self.channels.is_empty()
            && self.services.is_empty()
            && self.records.is_empty()
            && !self.lonely
    }

    pub(super) fn messages(&self) -> Vec<String> {
        fn listed<T: ToString>(one: &str, items: &BTreeSet<T>) -> Option<String> {
            let names: Vec<String> = items.iter().map(T::to_string).collect();
            (!names.is_empty()).then(|| format!("{one} {}", names.join(", ")))
        }
        let cuts: Vec<String> =
            [listed("in", &self.regions), listed("on channel", &self.channels), listed("of service", &self.services)]
                .into_iter()
                .flatten()
                .collect();
        let mut messages = Vec::new();
        if self.lonely {
            messages.push(format!(
                "None of the FM stations read is within {LONELY_KM} km of the \
                 site. Check its coordinates, or add stations for its area."
            ));
        }
        if !cuts.is_empty() {
            messages.push(format!(
                "The FM Query files look cut: they hold no record {}, and such a station could \
                 matter. Add them, run `fmcontour fetch stations`, or give --assume-complete.",
                cuts.join("; none ")
            ));
        }
        messages
    }
}

impl Study {
    pub(super) fn gaps(&self, applicant: &Facility, is_proposal: bool) -> Result<Gaps> {
        let (station, rules, coverage) = (&applicant.station, self.options.rules, &self.records.coverage);
        let mut gaps = Gaps::default();
        for (index, unusable) in self.records.unusable.iter().enumerate() {
            if self.could_matter(applicant, unusable)? {
                gaps.records.insert(index);
            }
        }
        let least_cos = (LONELY_KM / EARTH_RADIUS_KM).cos();
        let near = |other: &Facility| {
            (0..3).map(|axis| other.site.frame.up[axis] * applicant.site.frame.up[axis]).sum::<f64>() >= least_cos
        };
        gaps.lonely = is_proposal && !self.facilities.iter().any(|other| other.station.is_fm_station() && near(other));
        if !coverage.has_fm_query || self.options.assume_complete {
            return Ok(gaps);
        }
        gaps.channels.extend(rules.protected_channels(station).filter(|channel| !coverage.channels.contains(channel)));
        gaps.services
            .extend(rules.protected_services(station).iter().filter(|service| !coverage.services.contains(service)));
        let mut reach_km = applicant.reach_km(ContourLevel::interfering(40.0))? + UNSEEN_PROTECTED_KM;
        if station.is_full_service() {
            reach_km = reach_km.max(applicant.reach_km(ContourLevel::SERVICE)? + UNSEEN_INTERFERING_KM);
        }
        gaps.regions
            .extend(atlas::states_within(station.position, reach_km, |state| !coverage.regions.contains(state)));
        // Only spacing protects a foreign station, and only from full service.
        if rules == Edition::Current && station.is_full_service() {
            let unseen = Country::BOTH.into_iter().filter(|country| !coverage.regions.contains(country.name()));
            gaps.regions
                .extend(unseen.filter(|country| applicant.site.border_km(*country) < reach_km).map(Country::name));
        }
        Ok(gaps)
    }

    /// Asks the rules about the largest station that the record could be.
    fn could_matter(&self, applicant: &Facility, unusable: &Unusable) -> Result<bool> {
        let (station, record) = (&applicant.station, &unusable.record);
        if record.same_facility(station)
            || (unusable.channel_known && !related_channels(station.channel).any(|channel| channel == record.channel))
        {
            return Ok(false);
        }
        let mut largest = record.clone();
        (largest.position, largest.haat_m, largest.rcamsl_m, largest.agl_m) =
            (station.position, Some(1600.0), None, None);
        largest.class = record.class.or(Some(Class::C));
        if !unusable.channel_known {
            // An allotment counts only from channel 221 up.
            largest.channel = match record.service {
                Service::Tv => 6,
                Service::Allotment => station.channel + 53,
                _ => station.channel,
            };
        }
        if !(record.erp_kw > 0.0 && record.erp_kw < 1000.0) {
            largest.erp_kw =
                if matches!(record.service, Service::Translator | Service::LowPower) { 0.25 } else { 100.0 };
        }
        let largest = self.options.facility(largest, HeightBasis::Uniform);
        let mut protections = Vec::new();
        self.options.rules.protections(applicant, &largest, &mut protections)?;
        let mut range_km = f64::MIN;
        for protection in protections.into_iter().filter(|protection| protection.forbids()) {
            let pair = ContourPair::new(applicant, &largest, protection, 0.0);
            range_km = range_km.max(
                pair.interferer.reach_km(protection.interfering)? + pair.protected.reach_km(protection.protected)?,
            );
        }
        let neighbours = [Neighbour { facility: &largest, index: 0, distance_km: 0.0 }];
        let checks = self.options.rules.checks(&self.application(applicant, &neighbours), Wanted::Blocking)?;
        range_km = checks.iter().filter_map(|check| check.required_km).fold(range_km, f64::max) + POSITION_SLACK_KM;
        Ok(range_km > 0.0
            && if unusable.position_known {
                station.position.distance_km(record.position) <= range_km
            } else {
                // A transmitter may stand well outside its community's state.
                record.is_foreign()
                    || atlas::state(&record.state).is_none()
                    || !atlas::states_within(station.position, range_km + UNSEEN_PROTECTED_KM, |state| {
                        state == record.state
                    })
                    .is_empty()
            })
    }

    pub(super) fn not_studied(&self, gaps: &Gaps) -> Vec<NotStudied> {
        let describe = |(index, Unusable { record, reason, channel_known, .. }): (usize, &Unusable)| NotStudied {
            call_sign: record.call_sign.clone(),
            facility_id: record.facility_id,
            reason: reason.clone(),
            could_matter: gaps.records.contains(&index),
            service: record.service.code(),
            channel: channel_known.then_some(record.channel),
            city: record.city.clone(),
            state: record.state.clone(),
        };
        self.records.unusable.iter().enumerate().map(describe).collect()
    }

    /// Everything that the files lack, for an answer that has no list of unusable records.
    pub(super) fn gap_warnings(&self, gaps: &Gaps) -> Vec<String> {
        let records = gaps.records.iter().map(|index| &self.records.unusable[*index]);
        let records = records.map(|Unusable { record, reason, .. }| {
            format!("{} could matter, but was not studied: {reason}.", record.name())
        });
        gaps.messages().into_iter().chain(records).collect()
    }
}
