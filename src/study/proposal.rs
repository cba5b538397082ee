//! A proposal, tested for likely mistakes and tied to the records that it names.

use std::sync::Arc;

use super::Study;
use super::licence::Licence;
use crate::advice::{AGL_FIELD, GIVE_TERRAIN_OR_HAAT, HAAT_FIELD, TV6_AGREEMENT};
use crate::atlas::{self, Shape};
use crate::contour::{CARDINALS, Facility, HeightBasis};
use crate::error::{Error, Result, quoted};
use crate::geodesy::RADIALS;
use crate::propagation::charted_m;
use crate::rules::Neighbour;
use crate::station::{Class, FM_CHANNELS, Service, Station};
use crate::units::WATTS_PER_KW;

/// No FM station in the country has more.
const MOST_KW: f64 = 400.0;
/// An antenna this far under the lowest ground near it is a mistake, not the raster's error.
const BURIED_M: f64 = 30.0;
/// Given radials this far from the terrain's, on average, are more than coarse terrain is ever out.
const RADIALS_DISAGREE_M: f64 = 30.0;
/// Coarse terrain may miss a gorge this deep.
const UNSEEN_GORGE_M: f64 = 100.0;
/// No floor in the country is higher above the ground.
const TALLEST_BUILDING_M: f64 = 550.0;

pub(super) struct Proposal<'a> {
    pub(super) facility: Facility,
    pub(super) licence: Option<Arc<Licence>>,
    pub(super) primary: Option<&'a Facility>,
    pub(super) community: Option<Arc<Shape>>,
}

impl Proposal<'_> {
    /// The same application, for other facilities.
    pub(super) fn with(&self, facility: Facility) -> Self {
        Self { facility, licence: self.licence.clone(), community: self.community.clone(), primary: self.primary }
    }

    pub(super) fn licensed(&self) -> Option<&Facility> {
        self.licence.as_ref().map(|licence| &licence.facility)
    }
}

impl Station {
    /// A power or a height that no station has, whether it is a proposal or a neighbour.
    pub(crate) fn impossible_facilities(&self) -> Option<String> {
        if self.service != Service::Tv && self.erp_kw > MOST_KW {
            return Some(format!(
                "an ERP of {0} kW is more than any FM station has. If it is in watts, write {0}W, or {1} in kW",
                self.erp_kw,
                self.erp_kw / WATTS_PER_KW
            ));
        }
        if let Some(m) = self.occupied_height_m.filter(|m| !(0.0..=TALLEST_BUILDING_M).contains(m)) {
            return Some(format!("an occupied height of {m} m is not that of any floor. Give metres above the ground"));
        }
        let agl_m = self.agl_m.filter(|m| *m < 0.0)?;
        Some(format!("a height above ground of {agl_m} m is below the ground. A negative HAAT goes in {HAAT_FIELD}"))
    }

    /// What is wrong, or probably so, with a proposal taken alone.
    pub(crate) fn fault_as_proposal(&self) -> Option<String> {
        if self.service != Service::Tv && !FM_CHANNELS.contains(&self.channel) {
            return Some(format!("{} is not an FM channel. Use one from 200 to 300", self.channel));
        }
        if let Some(class) = self.class.filter(|class| self.service == Service::LowPower && *class != Class::LP1) {
            return Some(format!("an LPFM station cannot be Class {class}. Leave the class out, or give service FM"));
        }
        if self.contour_protection == Some(true) && (!self.is_full_service() || self.class == Some(Class::LP1)) {
            return Some("contour protection under 73.215 is for full-service stations. Leave it out".to_owned());
        }
        self.impossible_facilities().or_else(|| self.fault()).or_else(|| atlas::misplacement(self.position, true))
    }
}

impl Study {
    /// Any station, ready to be drawn.
    pub(crate) fn facility_of(&self, station: &Station) -> Result<Facility> {
        let invalid = |message: String| Error::Invalid(message).of_station(&station.name());
        if let Some(fault) = station.fault() {
            return Err(invalid(fault));
        }
        let basis = HeightBasis::of(station, self.options.terrain.is_some())
            .ok_or_else(|| invalid(format!("its HAAT cannot be computed without terrain. {GIVE_TERRAIN_OR_HAAT}")))?;
        Ok(self.options.facility(station.clone(), basis))
    }

    pub(super) fn propose(&self, station: &Station) -> Result<Proposal<'_>> {
        let invalid = |message: String| Error::Invalid(message).of_station(&station.name());
        if FM_CHANNELS.contains(&station.channel) || station.service == Service::Tv {
            self.rules_for(station)?;
        }
        if let Some(fault) = station.fault_as_proposal() {
            return Err(invalid(fault));
        }
        if let Some(fault) = self.unknown_agreement(station) {
            return Err(invalid(fault));
        }
        let mut station = station.clone();
        self.options.drop_coarse_radials(&mut station);
        if station.service == Service::Fm && station.class == Some(Class::LP1) {
            station.service = Service::LowPower;
        }
        let licence =
            station.modifies.as_deref().map(|name| self.licence(name, &station).map_err(invalid)).transpose()?;
        if let Some(licence) = &licence {
            licence.lend_facts(&mut station);
        }
        let mut facility = self.facility_of(&station)?.measured()?;
        if let Some(licence) = &licence {
            let class = licence.kept_class(&facility)?;
            facility = facility.varied(|station| station.class = class);
        }
        if let Some((rcamsl_m, lowest_m)) = self.buried(&facility)? {
            return Err(invalid(format!(
                "an antenna {rcamsl_m} m above sea level is below the ground, which is at least \
                 {lowest_m:.0} m there. If that is its height above ground, give it as {AGL_FIELD}"
            )));
        }
        if let Some(fault) = self.contradiction(&facility, licence.as_ref())? {
            return Err(invalid(fault));
        }
        let community = station.community.as_deref().map(|boundary| Arc::new(Shape::new(boundary.clone())));
        Ok(Proposal { primary: self.primary_of(&station), facility, licence: licence.map(Arc::new), community })
    }

    /// An agreement with a TV station that the files lack is probably a slip, unless they hold none at all.
    fn unknown_agreement(&self, proposal: &Station) -> Option<String> {
        let unusable = self.records.unusable.iter().map(|unusable| &unusable.record);
        let records = || self.facilities.iter().map(|facility| &facility.station).chain(unusable.clone());
        let is_known =
            |name: &&String| records().any(|record| record.service == Service::Tv && record.answers_to(name));
        let name = proposal.tv6_agreements.iter().find(|name| self.has_channel_6 && !is_known(name))?;
        Some(format!(
            "{TV6_AGREEMENT} {} names no TV channel 6 station. Give its call sign or facility id as the station files do",
            quoted(name)
        ))
    }

    /// The antenna's height and the ground's above sea level, if the antenna is well under the ground.
    pub(super) fn buried(&self, facility: &Facility) -> Result<Option<(f64, f64)>> {
        let Some(rcamsl_m) = facility.station.rcamsl_m else { return Ok(None) };
        let lowest_m = self.lowest_ground_m(facility)?.filter(|lowest_m| rcamsl_m < lowest_m - BURIED_M);
        Ok(lowest_m.map(|lowest_m| (rcamsl_m, lowest_m)))
    }

    /// Two of a proposal's heights that cannot both be right. Only one is drawn, so the other would be ignored.
    fn contradiction(&self, facility: &Facility, licence: Option<&Licence>) -> Result<Option<String>> {
        let station = &facility.station;
        let Some(rcamsl_m) = station.rcamsl_m else { return Ok(None) };
        if let Some((agl_m, lowest_m)) = station.agl_m.zip(self.lowest_ground_m(facility)?)
            && rcamsl_m - agl_m < lowest_m - if facility.is_on_coarse_terrain()? { UNSEEN_GORGE_M } else { BURIED_M }
        {
            return Ok(Some(format!(
                "an antenna {agl_m} m above ground that is at least {lowest_m:.0} m high is not {rcamsl_m} m above \
                 sea level. Give only the height that is right"
            )));
        }
        let record = licence.map_or(station, |licence| &self.facilities[licence.index].station);
        let is_stale = record.radial_haat_m == station.radial_haat_m && record.rcamsl_m.is_some_and(|m| m != rcamsl_m);
        let disagrees = !station.radial_haat_m.is_empty() && (is_stale || self.radials_disagree(facility)?);
        Ok(disagrees.then(|| {
            format!(
                "its radial_haat_m are not those of an antenna {rcamsl_m} m above sea level at this site. If the \
                 height or the site has changed, delete them, and terrain will give new ones"
            )
        }))
    }

    /// Whether the given radials are far from what the terrain gives, where there is any.
    fn radials_disagree(&self, facility: &Facility) -> Result<bool> {
        if self.options.terrain.is_none() {
            return Ok(false);
        }
        let on_terrain = self.options.facility(facility.station.clone(), HeightBasis::Terrain);
        let Ok(theirs) = on_terrain.heights() else { return Ok(false) };
        let pairs = facility.heights()?.haat_m.into_iter().zip(theirs.haat_m);
        let total_m: f64 = pairs.map(|(given_m, own_m)| charted_m(given_m.into()) - charted_m(own_m.into())).sum();
        Ok((total_m / RADIALS as f64).abs() > RADIALS_DISAGREE_M)
    }

    /// The lowest ground within a post of the site, where its heights come from terrain.
    fn lowest_ground_m(&self, facility: &Facility) -> Result<Option<f64>> {
        let Some(terrain) = self.options.terrain.as_ref().filter(|_| facility.site.basis == HeightBasis::Terrain)
        else {
            return Ok(None);
        };
        let Some(spacing_km) = terrain.spacing_km(facility.station.position) else { return Ok(None) };
        let mut lowest_m: Option<f64> = None;
        for (azimuth, km) in CARDINALS.map(|azimuth| (azimuth, spacing_km)).into_iter().chain([(0, 0.0)]) {
            let post = terrain.nearest_post(facility.site.frame.destination(azimuth as f64, km))?;
            lowest_m = lowest_m.into_iter().chain(post.map(|post| post.1.into())).reduce(f64::min);
        }
        Ok(lowest_m)
    }

    /// The records that an applicant could meet. Those of the station that it is, or changes, are not among them.
    pub(super) fn neighbours_of(
        &self,
        proposal: Option<&Proposal<'_>>,
        applicant: &Facility,
        within_km: f64,
    ) -> Result<Vec<Neighbour<'_>>> {
        let mut found = self.neighbours(applicant, within_km)?;
        let changed = proposal.and_then(|proposal| proposal.licence.as_ref()).map(|licence| licence.index);
        found.retain(|other| {
            changed != Some(other.index) && !is_own_record(proposal, applicant, &other.facility.station)
        });
        Ok(found)
    }
}

/// A new station that bears another's facility id is still compared with it.
pub(super) fn is_own_record(proposal: Option<&Proposal<'_>>, applicant: &Facility, record: &Station) -> bool {
    proposal.map_or(Some(applicant), Proposal::licensed).is_some_and(|own| record.same_facility(&own.station))
}
