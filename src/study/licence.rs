//! The station that a proposal changes, drawn so that the two can be compared.

use std::sync::Arc;

use super::Study;
use crate::advice::{FILL_IN_FOR, MODIFIES};
use crate::contour::{Facility, HeightBasis, Site};
use crate::error::{Result, quoted};
use crate::rules::{Growth, class_of};
use crate::station::{Class, Station};

/// A site this near the licensed one is the same site. Coordinates rounded to 0.1 second are within 2.2 m.
const SAME_SITE_KM: f64 = 0.005;

pub(super) struct Licence {
    /// On the proposal's own terrain, and at its coordinates if those are the same site.
    pub(super) facility: Facility,
    /// Its place among the records.
    pub(super) index: usize,
}

impl Study {
    /// The licence that a name picks, or else the permit; or why there is none.
    pub(super) fn licence(&self, name: &str, proposal: &Station) -> Result<Licence, String> {
        let named = |index: &usize| {
            self.facilities[*index].station.is_fm_station() && self.facilities[*index].station.answers_to(name)
        };
        let named: Vec<(usize, &Station)> =
            (0..self.facilities.len()).filter(named).map(|i| (i, &self.facilities[i].station)).collect();
        let of_service = || named.iter().filter(|(_, record)| record.service == proposal.service);
        let mut records: Vec<_> = of_service().filter(|(_, record)| record.is_licensed()).collect();
        if records.is_empty() {
            records.extend(of_service().filter(|(_, record)| record.is_permitted()));
        }
        // The FCC's lists may keep an old licence beside the one that replaced it.
        records.sort_by_key(|(_, record)| record.position.distance_km(proposal.position) > SAME_SITE_KM);
        let flag = format!("{MODIFIES} {}", quoted(name));
        match (&records[..], named.first()) {
            ([], Some((_, other))) if of_service().next().is_none() => Err(format!(
                "{flag} names a station of service {}, and the proposal is of service {}. If it is a translator \
                 for that station, give {FILL_IN_FOR} instead. If it is that station, give the same service",
                other.service, proposal.service
            )),
            ([], _) => Err(match self.records.unusable.iter().find(|each| each.record.answers_to(name)) {
                Some(unusable) => format!("{flag} names a station that cannot be studied: {}", unusable.reason),
                None => format!(
                    "{flag} names no licensed or permitted station among those studied. \
                     Give its call sign or facility id as the station files do"
                ),
            }),
            ([(index, first), rest @ ..], _) if rest.iter().all(|(_, other)| other.same_facility(first)) => {
                Ok(Licence { facility: self.beside(first, proposal), index: *index })
            }
            _ => Err(format!("{flag} names {} stations. Give a facility id instead", records.len())),
        }
    }

    fn beside(&self, record: &Station, proposal: &Station) -> Facility {
        let mut record = record.clone();
        if record.position.distance_km(proposal.position) <= SAME_SITE_KM {
            record.position = proposal.position;
        }
        let terrain = self.options.terrain.as_ref();
        let is_on_terrain = HeightBasis::of(proposal, terrain.is_some()) == Some(HeightBasis::Terrain);
        if is_on_terrain && record.rcamsl_m.or(record.agl_m).is_some() {
            record.radial_haat_m.clear();
        }
        let basis = HeightBasis::of(&record, terrain.is_some()).unwrap_or(HeightBasis::Uniform);
        let site = Site::new(record.position, basis, terrain, self.options.method).without_published_heights();
        Facility::new(record, Arc::new(site))
    }
}

impl Licence {
    /// Gives a proposal the facility id of its licence; and, where it keeps the antenna's place, the
    /// FCC's other heights for it.
    pub(super) fn lend_facts(&self, proposal: &mut Station) {
        let record = &self.facility.station;
        proposal.facility_id = record.facility_id;
        let has_only_haat = proposal.rcamsl_m.or(proposal.agl_m).is_none() && proposal.radial_haat_m.is_empty();
        if has_only_haat && proposal.position == record.position && proposal.haat_m == record.haat_m {
            (proposal.rcamsl_m, proposal.agl_m) = (record.rcamsl_m, record.agl_m);
            proposal.radial_haat_m.clone_from(&record.radial_haat_m);
            proposal.has_coarse_radials = record.has_coarse_radials;
        }
        if proposal.haat_m.is_none() && proposal.radial_haat_m.is_empty() && self.facility.has_antenna_at(proposal) {
            proposal.haat_m = record.haat_m;
        }
    }

    /// The class that a proposal with none stated keeps: its licence's, if nothing grows and that is the smaller.
    pub(super) fn kept_class(&self, proposal: &Facility) -> Result<Option<Class>> {
        let (station, licensed) = (&proposal.station, &self.facility);
        if station.class.is_some()
            || !licensed.station.is_fm_station()
            || !Growth::between(licensed, proposal)?.facilities_no_greater
        {
            return Ok(station.class);
        }
        let derived = class_of(proposal)?;
        Ok(licensed.station.class.filter(|class| derived.is_some_and(|derived| class.is_smaller_than(derived))))
    }
}
