//! A proposal, tested for likely mistakes and tied to the records that it names.

use super::Study;
use crate::atlas;
use crate::contour::{Facility, HeightBasis, Method};
use crate::error::{Error, Result, quoted};
use crate::rules::{Application, Neighbour};
use crate::station::{Service, Station};

/// No FM station in the country has more.
const MOST_KW: f64 = 400.0;
/// An antenna this far under the lowest ground near it is a mistake, not the raster's error.
const BURIED_M: f64 = 30.0;
/// A proposal this near a station on its own channel or a neighbouring one may be meant as a change to it.
const ON_TOP_KM: f64 = 2.0;

pub(super) struct Proposal<'a> {
    pub(super) facility: Facility,
    pub(super) licensed: Option<&'a Facility>,
    pub(super) primary: Option<&'a Facility>,
}

impl Station {
    /// What is wrong, or probably so, with a proposal taken alone.
    pub(crate) fn fault_as_proposal(&self) -> Option<String> {
        if self.service != Service::Tv && self.erp_kw > MOST_KW {
            return Some(format!(
                "an ERP of {0} kW is more than any FM station has. If it is in watts, write {0}W, or {1} in kW",
                self.erp_kw,
                self.erp_kw / 1000.0
            ));
        }
        if self.service != Service::Tv && !(200..=300).contains(&self.channel) {
            return Some(format!("{} is not an FM channel. Use one from 200 to 300", self.channel));
        }
        if let Some(agl_m) = self.agl_m.filter(|m| *m < 0.0) {
            return Some(format!(
                "a height above ground of {agl_m} m is below the ground. A negative HAAT goes in haat_m or --haat"
            ));
        }
        self.fault().or_else(|| atlas::misplacement(self.position, true))
    }
}

impl Study {
    /// Any station, ready to be drawn.
    pub(crate) fn facility_of(&self, station: &Station) -> Result<Facility> {
        let invalid = |message: String| Error::Invalid(message).of_station(&station.name());
        if let Some(fault) = station.fault() {
            return Err(invalid(fault));
        }
        let basis = HeightBasis::of(station, self.options.terrain.is_some()).ok_or_else(|| {
            invalid(
                "its HAAT cannot be computed without terrain. Give \
                 --terrain, run `fmcontour fetch terrain`, or give the HAAT"
                    .to_owned(),
            )
        })?;
        Ok(self.options.facility(station.clone(), basis))
    }

    pub(super) fn propose(&self, station: &Station) -> Result<Proposal<'_>> {
        let invalid = |message: String| Error::Invalid(message).of_station(&station.name());
        if let Some(kind) = self.options.rules.lacks_rules_for(station) {
            return Err(invalid(format!(
                "this is {kind}. fmcontour does not have its rules, so it cannot say that it is clear. \
                 It studies noncommercial stations on channels 200-220, Class D stations, and translators under today's rules"
            )));
        }
        if let Some(fault) = station.fault_as_proposal() {
            return Err(invalid(fault));
        }
        let licensed = station.modifies.as_deref().map(|name| self.licence(name).map_err(invalid)).transpose()?;
        let mut station = station.clone();
        station.facility_id = licensed.map_or(station.facility_id, |licensed| licensed.station.facility_id);
        let facility = self.facility_of(&station)?.measured()?;
        if let Some(lowest_m) = self.lowest_ground_m(&facility)?
            && let Some(rcamsl_m) = station.rcamsl_m.filter(|m| *m < lowest_m - BURIED_M)
        {
            return Err(invalid(format!(
                "an antenna {rcamsl_m} m above sea level is below the ground, which is at least \
                 {lowest_m:.0} m there. If that is its height above ground, give it as --agl or agl_m"
            )));
        }
        Ok(Proposal { primary: self.primary_of(&station), facility, licensed })
    }

    fn licence(&self, name: &str) -> Result<&Facility, String> {
        let licences: Vec<&Facility> =
            self.named(name).into_iter().filter(|facility| facility.station.is_licensed()).collect();
        match licences[..] {
            [] => Err(format!(
                "--modifies {} names no licensed station among those studied. \
                 Give its call sign or facility id as the station files do",
                quoted(name)
            )),
            [first, ref rest @ ..] if rest.iter().all(|other| other.station.same_facility(&first.station)) => Ok(first),
            _ => Err(format!(
                "--modifies {} names {} licensed stations. Give a facility id instead",
                quoted(name),
                licences.len()
            )),
        }
    }

    /// The lowest ground within a post of the site, where its heights come from terrain.
    fn lowest_ground_m(&self, facility: &Facility) -> Result<Option<f64>> {
        let Some(terrain) = self.options.terrain.as_ref().filter(|_| facility.site.basis == HeightBasis::Terrain)
        else {
            return Ok(None);
        };
        let Some(spacing_km) = terrain.spacing_km(facility.station.position) else { return Ok(None) };
        let mut lowest_m: Option<f64> = None;
        for (turn, km) in (0..8).map(|turn| (turn, spacing_km)).chain([(0, 0.0)]) {
            let post = terrain.nearest_post(facility.site.frame.destination(f64::from(turn) * 45.0, km))?;
            lowest_m = lowest_m.into_iter().chain(post.map(|post| post.1.into())).reduce(f64::min);
        }
        Ok(lowest_m)
    }

    /// The records that a proposal, or a variant of it, could meet. Its own facility's are not among them.
    pub(super) fn neighbours_of(
        &self,
        proposal: &Proposal<'_>,
        variant: &Facility,
        within_km: f64,
    ) -> Vec<Neighbour<'_>> {
        let mut found = match self.options.method {
            Method::Fast => self.neighbours(variant, within_km),
            Method::Plain => self.all_neighbours(variant),
        };
        found.retain(|other| !proposal.licensed.is_some_and(|licensed| std::ptr::eq(licensed, other.facility)));
        found
    }

    pub(super) fn application_of<'a>(
        &'a self,
        proposal: &Proposal<'a>,
        variant: &'a Facility,
        neighbours: &'a [Neighbour<'a>],
    ) -> Application<'a> {
        Application {
            applicant: variant,
            neighbours,
            is_proposal: true,
            licensed: proposal.licensed,
            primary: proposal.primary,
            has_channel_6: self.has_channel_6,
            community: self.options.community.as_deref(),
            population: self.options.population.as_deref(),
        }
    }

    /// What the applicant may have overlooked.
    pub(super) fn hints(&self, proposal: &Proposal<'_>) -> Result<Vec<String>> {
        let (facility, station) = (&proposal.facility, &proposal.facility.station);
        let mut hints = Vec::new();
        if proposal.licensed.is_none() {
            let alike = |other: &&Facility| {
                other.station.service == station.service && other.station.channel.abs_diff(station.channel) <= 3
            };
            if let Some(own) = self.facilities.iter().find(|other| other.station.same_facility(station)) {
                let name = own.station.name();
                hints.push(format!(
                    "The proposal has the facility id of {name}, so the two are not \
                     compared. To have existing overlap excused, give --modifies {name}."
                ));
            } else if let Some(other) =
                self.facilities.iter().filter(alike).find(|other| facility.distance_km(other) < ON_TOP_KM)
            {
                let name = other.station.name();
                hints.push(format!(
                    "The proposal stands on top of {name}. If it is a change to that station, give --modifies {name}."
                ));
            }
        }
        match atlas::region_at(station.position).filter(|_| !atlas::near_shore(station.position)) {
            Some(country) if !atlas::is_state(country) => {
                hints.push(format!("The base map puts the site in {country}. Check its coordinates."))
            }
            None if !atlas::near_shore(station.position) => {
                hints.push("The base map puts the site in open water. Check its coordinates.".to_owned())
            }
            _ => {}
        }
        if let Some(terrain) = self.options.terrain.as_ref().filter(|_| facility.site.basis == HeightBasis::Terrain) {
            match terrain.spacing_km(station.position) {
                None => hints.push(
                    "No raster covers the site, so its ground is taken as open \
                     water. If it is on an island, add terrain for it."
                        .to_owned(),
                ),
                Some(km) if km > 0.2 && station.rcamsl_m.is_none() && station.agl_m.is_some() => {
                    hints.push(format!(
                        "The site's ground height comes from terrain with posts {:.0} m \
                         apart, which reads summits low. Give the RCAMSL if you know it.",
                        km * 1000.0
                    ));
                }
                Some(_) => {}
            }
        }
        let coverage = &self.records.coverage;
        let spaced =
            self.options.rules.spacing_range_km(station, station.channel + 53).is_some() && station.is_full_service();
        if spaced
            && coverage.has_fm_query
            && !self.options.assume_complete
            && !coverage.services.contains(&Service::Allotment)
        {
            hints.push(
                "The FM Query files hold no allotment (FA or FR). If they were cut \
                 by service, the spacing to a vacant one is not checked."
                    .to_owned(),
            );
        }
        let computed_m = facility.computed_haat_m()?;
        if let Some(stated_m) = station.haat_m.filter(|m| (m - computed_m).abs() > 30.0) {
            hints.push(format!(
                "The HAAT is given as {stated_m} m, but its radials give \
                 {computed_m:.0} m. Class and power limits use the one given."
            ));
        }
        Ok(hints)
    }
}
