//! A quick estimate of the power at which an applicant's contour first touches a neighbour's.

use super::power_steps::step_under;
use crate::contour::{ContactPoints, ContourLevel, LandEvidence, SitedContour, Touch, contact_points};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::{Attempt, Comparison};
use crate::uncertainty::Extreme;
use crate::units::from_db;

/// Held back from an estimate, to cover the chords between radials.
pub(super) const ESTIMATE_SLACK_DB: f64 = 0.02;
/// Stands for an estimate that sets no limit.
const UNLIMITED_KW: f64 = 1000.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    /// The greatest ERP that keeps the two apart.
    pub(super) most_dbk: f64,
    /// Whether the rules must confirm it: water may excuse the overlap, or a shape is only approximate.
    pub(super) is_rough: bool,
}

/// Estimates for one site and height.
pub(super) struct Estimator<'a> {
    land: LandEvidence<'a>,
    /// Kept clear around every contour.
    clearance_km: f64,
    /// Several channels meet the same contour: of this record, at this level, with a field on this curve.
    seen: Vec<((usize, ContourLevel, Curve), Contact)>,
}

/// Where the applicant's contour first touches another.
#[derive(Debug, Clone, Copy)]
struct Contact {
    /// The strongest field from 1 kW on the other contour.
    field_dbu: f64,
    is_at_sea: bool,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(land: LandEvidence<'a>, clearance_km: f64) -> Self {
        Self { land, clearance_km, seen: Vec::new() }
    }

    /// `None` where the limit is plainly above `so_far_dbk`. `index` is the other record's place.
    pub(super) fn estimate(
        &mut self,
        comparison: &Comparison<'_>,
        index: usize,
        so_far_dbk: f64,
    ) -> Result<Option<Estimate>> {
        let Comparison { applicant, other, protection, distance_km, caution } = *comparison;
        let (own_level, other_level) = protection.levels();
        let (own_level, widest) =
            (own_level.raised(caution.greatest_rise_m()), other_level.raised(caution.greatest_rise_m()));
        let own_km = applicant.reach_km(own_level.boosted(so_far_dbk - applicant.erp_dbk))?;
        let room_km = distance_km - own_km - self.gap_km(comparison);
        if room_km > other.rough_reach_km(widest) || room_km > other.reach_km(widest)? {
            return Ok(None);
        }
        let (own_level, other_level) = greatest_levels(comparison)?;
        let contact = self.contact(comparison, own_level, (index, other_level, own_level.curve))?;
        let most_dbk = own_level.dbu - own_level.boost_db - contact.field_dbu;
        let is_rough = contact.is_at_sea || is_approximate(comparison, other_level, self.gap_km(comparison))?;
        Ok(Some(Estimate { most_dbk, is_rough }))
    }

    fn gap_km(&self, comparison: &Comparison<'_>) -> f64 {
        comparison.guard_km().max(self.clearance_km)
    }

    /// Hands `work` the points where the applicant could first touch one of the other station's
    /// contours, widened by any gap to keep. `None` where the site is inside that.
    pub(super) fn approaching<T>(
        &self,
        comparison: &Comparison<'_>,
        other_level: ContourLevel,
        work: impl FnOnce(ContactPoints<'_>) -> T,
    ) -> Result<Option<T>> {
        let (theirs, gap_km) = (comparison.other.sited_contour(other_level)?, self.gap_km(comparison));
        let widened = (gap_km > 0.0).then(|| Box::new(theirs.contour.widened(gap_km)));
        let kept_clear = SitedContour { contour: widened.as_deref().unwrap_or(theirs.contour), ..theirs };
        Ok(contact_points(&comparison.applicant.site.frame, kept_clear).map(work))
    }

    fn contact(
        &mut self,
        comparison: &Comparison<'_>,
        own_level: ContourLevel,
        key: (usize, ContourLevel, Curve),
    ) -> Result<Contact> {
        if let Some(known) = self.seen.iter().find(|known| known.0 == key) {
            return Ok(known.1);
        }
        let (own, (_, level, curve)) = (comparison.applicant, key);
        let highest_m = own.heights()?.max_m + own_level.raised_m;
        let (field_dbu, reach_km) = (own.reaching_dbu(own_level)?, |dbu| curve.bound_km(dbu, highest_m));
        let strongest = self.approaching(comparison, level, |points| points.strongest(field_dbu, reach_km))?;
        let touch =
            strongest.map_or(Touch::INSIDE, |(field_dbu, azimuth_deg, km)| Touch { field_dbu, azimuth_deg, km });
        let contact = Contact { field_dbu: touch.field_dbu, is_at_sea: self.land.is_at_sea(&own.site, touch) };
        self.seen.push((key, contact));
        Ok(contact)
    }
}

/// The greatest step that an estimate allows.
pub(super) fn step_of(most_dbk: f64) -> i32 {
    step_under(from_db(most_dbk - ESTIMATE_SLACK_DB).min(UNLIMITED_KW))
}

/// Whether the rules may allow more than an estimate does, even on land: by an exception, by a limit on the applicant's
/// own contour, or because a gap widens the other's unevenly.
pub(super) fn is_approximate(comparison: &Comparison<'_>, other_level: ContourLevel, gap_km: f64) -> Result<bool> {
    let theirs = comparison.other.contour(other_level)?;
    let widened_unevenly = gap_km > 0.0 && theirs.min_km < theirs.max_km;
    Ok(widened_unevenly
        || comparison.protection.has_own_exception()
        || Attempt::of(comparison).is_some_and(|showing| showing.is_made())
        || comparison.other.station.is_foreign())
}

/// The applicant's contour and the neighbour's, each as far out as its estimates allow.
pub(super) fn greatest_levels(comparison: &Comparison<'_>) -> Result<(ContourLevel, ContourLevel)> {
    let greatest = comparison.contours().at(Extreme::Greatest, comparison.caution)?;
    Ok(comparison.protection.parties(greatest.interfering, greatest.protected_level))
}
