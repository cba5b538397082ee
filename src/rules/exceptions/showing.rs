//! 47 CFR 74.1204(d): the figures for a showing that nobody lives where a translator would interfere.

use crate::atlas::Population;
use crate::contour::ContourLevel;
use crate::error::Result;
use crate::geodesy::{azimuth_deg, length};
use crate::rules::{Comparison, IfOverlapping};
use crate::units::grouped;

const METRES_PER_KM: f64 = 1000.0;

pub(crate) struct Showing {
    /// The protected station's field at the applicant's site.
    pub(crate) desired_dbu: f64,
    /// The applicant's contour within which it interferes.
    pub(crate) contour_dbu: f64,
    pub(crate) radius_m: f64,
    pub(crate) population: Option<u64>,
    pub(crate) note: String,
}

impl Showing {
    /// For an applicant inside the protected contour. `None` where the rule allows no showing.
    pub(crate) fn of(comparison: &Comparison<'_>, population: Option<&Population>) -> Result<Option<Self>> {
        let Comparison { applicant, other, protection, .. } = *comparison;
        let IfOverlapping::Prohibited(exceptions) = protection.if_overlapping else { return Ok(None) };
        let Some(paragraph) = exceptions.showing else { return Ok(None) };
        let site = other.site_of(applicant);
        let desired_dbu = other.field_at(protection.protected.at_own_facilities())?(azimuth_deg(site), length(site));
        let level = ContourLevel::interfering(desired_dbu + protection.interfering.dbu - protection.protected.dbu);
        // Free space has no floor, so this may be less than a drawn contour's 30 m.
        let radius_m =
            METRES_PER_KM * level.curve.distance_km(applicant.peak_erp_kw(), applicant.heights()?.max_m, level.dbu)?;
        let population = match population {
            Some(population) => Some(applicant.people_inside(&applicant.draw(level)?, population)),
            None => None,
        };
        let of_people = match population {
            Some(count) => format!("Its population points hold {} people", grouped(count)),
            None => "Give --population to count its people".to_owned(),
        };
        let note = format!(
            "For a {paragraph} showing: the desired field at the site is {desired_dbu:.1} dBu, so \
             interference lies within the {:.1} dBu contour, of radius {radius_m:.0} m. {of_people}.",
            level.dbu
        );
        Ok(Some(Self { desired_dbu, contour_dbu: level.dbu, radius_m, population, note }))
    }
}
