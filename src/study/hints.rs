//! What an applicant may have overlooked.

use super::Study;
use super::proposal::Proposal;
use crate::atlas;
use crate::contour::{Facility, HeightBasis};
use crate::error::Result;
use crate::geodesy::Position;
use crate::rules::{ADJACENT, Neighbour, computed_haat_m, has_far_more_than_its_class};
use crate::station::{Antenna, Service, Station};
use crate::units::{METRES_PER_KM, power_text, rounded};

/// A proposal this near a station on its own channel or a neighbouring one may be meant as a change to it.
const ON_TOP_KM: f64 = 2.0;
/// Terrain with posts further apart than this misses summits.
const SUMMIT_SPACING_KM: f64 = 0.2;
/// A stated HAAT this far from the radials' is more than the terrain's error.
const HAAT_DISAGREEMENT_M: f64 = 30.0;
/// Fields are tabulated to this many decimals.
const FIELD_DECIMALS: i32 = 3;

impl Study {
    /// That the proposal may be meant as a change to a station.
    pub(super) fn change_hint(&self, proposal: &Proposal<'_>) -> Option<String> {
        let (facility, station) = (&proposal.facility, &proposal.facility.station);
        if proposal.licence.is_some() {
            return None;
        }
        if let Some(own) = self.studied().iter().find(|other| other.station.same_facility(station)) {
            let name = own.station.name();
            return Some(format!(
                "The proposal has the facility id of {name}, but is compared with it as \
 another station. If it is a change to that station, give --modifies {name}."
            ));
        }
        let alike = |other: &&Facility| {
            other.station.service == station.service
                && ADJACENT.contains(&other.station.channel.abs_diff(station.channel))
        };
        let name =
            self.studied().iter().filter(alike).find(|other| facility.distance_km(other) < ON_TOP_KM)?.station.name();
        Some(format!(
            "The proposal stands on top of {name}. If it is a change to that station, give --modifies {name}."
        ))
    }

    /// About its site, its height and the station files.
    pub(super) fn hints(&self, proposal: &Proposal<'_>) -> Result<Vec<String>> {
        let (facility, station) = (&proposal.facility, &proposal.facility.station);
        let hints = [
            place_hint(station.position),
            home_hint(station),
            peak_hint(station),
            showing_hint(station),
            self.ground_hint(facility),
            self.primary_hint(proposal),
            self.shared_id_hint(proposal),
            self.allotment_hint(station)?,
            haat_hint(facility)?,
        ];
        Ok(hints.into_iter().flatten().collect())
    }

    /// A neighbour whose height above ground was given as its RCAMSL would have almost no contour to protect.
    pub(super) fn buried_hints<'a>(&self, neighbours: impl Iterator<Item = &'a Facility>) -> Result<Vec<String>> {
        let mut hints = Vec::new();
        for neighbour in neighbours {
            hints.extend(self.buried(neighbour)?.map(|(rcamsl_m, lowest_m)| {
                format!(
                    "{}: its antenna, {rcamsl_m} m above sea level, is below the ground, which is at least \
                     {lowest_m:.0} m there. Its contours may be too small: check its height and its coordinates.",
                    neighbour.station.name()
                )
            }));
        }
        Ok(hints)
    }

    /// Spacing goes by a neighbour's stated class, which a slip could make far too small.
    pub(super) fn class_hints(&self, applicant: &Station, neighbours: &[Neighbour<'_>]) -> Result<Vec<String>> {
        let by_spacing = self.rules_for(applicant)?.applicant.profile().is_limited_by_spacing;
        let hint = |other: &Neighbour<'_>| {
            let station = &other.facility.station;
            let class = station.class.filter(|_| by_spacing && has_far_more_than_its_class(station))?;
            Some(format!(
                "{} is listed as Class {class}, but has {}. Its spacing goes by that class: check it.",
                station.name(),
                power_text(station.erp_kw)
            ))
        };
        Ok(neighbours.iter().filter_map(hint).collect())
    }

    /// A station's permit may have another call sign, but so has a neighbour whose id was copied by mistake.
    fn shared_id_hint(&self, proposal: &Proposal<'_>) -> Option<String> {
        let own = &proposal.licensed()?.station;
        let mut records = self.studied().iter().map(|each| &each.station).filter(|record| !record.is_listed);
        let other = records.find(|record| record.same_facility(own) && record.call_sign != own.call_sign)?;
        Some(format!(
            "{} has the facility id of {}, so it is taken as the same station and is not compared. If it is another, \
             correct the id.",
            other.name(),
            own.name()
        ))
    }

    fn ground_hint(&self, facility: &Facility) -> Option<String> {
        let terrain = self.options.terrain.as_ref().filter(|_| facility.site.basis == HeightBasis::Terrain)?;
        let station = &facility.station;
        let Some(spacing_km) = terrain.spacing_km(station.position) else {
            let hint = "No raster covers the site, so its ground is taken as open \
                water. If it is on an island, add terrain for it.";
            return Some(hint.to_owned());
        };
        (spacing_km > SUMMIT_SPACING_KM && station.rcamsl_m.is_none() && station.agl_m.is_some()).then(|| {
            format!(
                "The site's ground height comes from terrain with posts {:.0} m \
                 apart, which reads summits low. Give the RCAMSL if you know it.",
                spacing_km * METRES_PER_KM
            )
        })
    }

    fn primary_hint(&self, proposal: &Proposal<'_>) -> Option<String> {
        let name = proposal.facility.station.fill_in_for.as_ref().filter(|_| proposal.primary.is_none())?;
        let alike = self
            .studied()
            .iter()
            .find(|other| other.station.service == Service::Fm && other.station.answers_to(name))?;
        let whole = &alike.station.call_sign;
        Some(format!(
            "{name} is not {whole}: a call sign must match whole. If that is the primary station, give --fill-in-for {whole}."
        ))
    }

    fn allotment_hint(&self, station: &Station) -> Result<Option<String>> {
        let protected = self.rules_for(station)?.reach.iter().any(|reach| reach.services.contains(&Service::Allotment));
        let unseen = self.lacks_allotments() && !self.options.assume_complete;
        let hint = "The FM Query files hold no allotment (FA or FR). If they were cut \
            by service, the spacing to a vacant one is not checked.";
        Ok((protected && unseen).then(|| hint.to_owned()))
    }
}

fn place_hint(site: Position) -> Option<String> {
    if atlas::near_shore(site) {
        return None;
    }
    let place =
        atlas::region_at(site).map_or(Some("open water"), |region| (!atlas::is_state(region)).then_some(region))?;
    Some(format!("The base map puts the site in {place}. Check its coordinates."))
}

fn home_hint(station: &Station) -> Option<String> {
    let place = atlas::far_from_home(station.position, &station.city, &station.state)?;
    Some(format!("The site is {place}. Check its coordinates against the stated town and state."))
}

/// 73.316(c) has a pattern reach 1 where the ERP is greatest. One that does not shrinks every contour.
fn peak_hint(station: &Station) -> Option<String> {
    let Antenna::Known(pattern, _) = &station.antenna else { return None };
    let peak = Some(rounded(pattern.peak(), FIELD_DECIMALS)).filter(|peak| *peak < 1.0)?;
    Some(format!(
        "The pattern's peak is {peak}, not 1, so the greatest ERP studied is {}, not {}. \
         If the ERP is that at the peak, scale the pattern to 1.",
        power_text(station.erp_kw * peak * peak),
        power_text(station.erp_kw)
    ))
}

/// That a showing's inputs go unused, or may understate the power.
fn showing_hint(station: &Station) -> Option<String> {
    let is_given = station.elevation_pattern.is_some() || station.occupied_height_m.is_some();
    if is_given && !matches!(station.service, Service::Translator | Service::LowPower) {
        return Some(
            "Only a translator or an LPFM station may make a showing, so the elevation pattern and the occupied \
             height were not used."
                .to_owned(),
        );
    }
    let peak = Some(rounded(station.elevation_pattern.as_ref()?.peak(), FIELD_DECIMALS)).filter(|peak| *peak < 1.0)?;
    Some(format!(
        "The elevation pattern's peak is {peak}, not 1, and the ERP is taken as that at a field of 1. If it is \
         that at the peak, scale the pattern to 1."
    ))
}

fn haat_hint(facility: &Facility) -> Result<Option<String>> {
    let computed_m = computed_haat_m(facility)?;
    let stated_m = facility.station.haat_m.filter(|m| (m - computed_m).abs() > HAAT_DISAGREEMENT_M);
    Ok(stated_m.map(|stated_m| {
        format!(
            "The HAAT is given as {stated_m} m, but its radials give \
             {computed_m:.0} m. Class and power limits must hold for both."
        )
    }))
}
