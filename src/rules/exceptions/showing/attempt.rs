//! How a showing stands, at best and at worst.

use crate::contour::{ContourLevel, Facility, Ground, InterferenceZone};
use crate::error::Result;
use crate::geodesy::{azimuth_deg, length};
use crate::propagation::{HIGHEST_HAAT_M, free_space_km};
use crate::rules::{Comparison, IfOverlapping, Paragraph};
use crate::station::ElevationPattern;
use crate::uncertainty::{AssumptionKind, COARSE_GUARD_M, Cases, Cause, Caution, Extreme};
use crate::units::{METRES_PER_KM, from_db};

/// With no terrain, the ground at best falls away from the tower at 45 degrees. Anything steeper is a cliff.
const STEEPEST_FALL: f64 = -1.0;
/// Coarse terrain may read a summit this low, and so make a tower of known top this much too tall.
const UNSEEN_SUMMIT_M: f64 = 100.0;

/// What may put a zone out, in the order in which each is blamed. The first is two heights that disagree, or an
/// elevation pattern that peaks under 1.
const DOUBTS: [Cause; 6] = [
    Cause::Showing,
    Cause::NoTerrain,
    Cause::UNIFORM_HEIGHTS,
    Cause::UnknownPattern,
    Cause::RecoveredPattern,
    Cause::COARSE_TERRAIN,
];

/// An applicant's attempt to show that it interferes with none of one neighbour's listeners.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub(crate) paragraph: &'static Paragraph,
    pub(crate) applicant: &'a Facility,
    pub(crate) other: &'a Facility,
    /// The facilities at which the neighbour's field is taken.
    pub(crate) protected: ContourLevel,
    /// Interference begins where the applicant's field is this far above the neighbour's.
    pub(crate) ratio_db: f64,
    pub(crate) caution: Caution,
}

/// What keeps a showing that clears from being one that the FCC could accept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Lack {
    Terrain,
    MakersPattern,
    OccupiedHeight,
    /// The antenna's height is only worked back from its HAAT.
    AntennaHeight,
}

/// An attempt that gives enough to be measured.
pub(super) struct Trial<'a> {
    attempt: Attempt<'a>,
    elevation_pattern: &'a ElevationPattern,
    ground: Ground,
    /// The antenna on the ground's datum, by the lower and by the higher of the heights that are given.
    pub(super) antenna_m: (f64, f64),
}

impl<'a> Attempt<'a> {
    /// `None` where the rule allows no showing. Any margin that a search keeps counts against the ratio.
    pub(crate) fn of(comparison: &Comparison<'a>) -> Option<Self> {
        let Comparison { applicant, other, protection, caution, .. } = *comparison;
        let IfOverlapping::Prohibited(exceptions) = protection.if_overlapping else { return None };
        let ratio_db = protection.interfering.dbu - protection.interfering.boost_db - protection.protected.dbu;
        let protected = protection.protected.at_own_facilities();
        Some(Self { paragraph: exceptions.showing?, applicant, other, protected, ratio_db, caution })
    }

    /// Whether the applicant gives an elevation pattern, without which there is no showing.
    pub(crate) fn is_made(&self) -> bool {
        self.applicant.station.elevation_pattern.is_some()
    }

    /// `None` where there is too little to measure.
    pub(crate) fn cases(&self) -> Result<Option<Cases>> {
        self.trial()?.map(|trial| trial.cases()).transpose()
    }

    /// The neighbour's F(50,50) field at the site, with these estimates as far out as they could be.
    pub(super) fn desired_dbu(&self, doubts: &[Cause], extreme: Extreme) -> Result<f64> {
        let mut shift = Cause::shift(doubts, self.other, self.caution, extreme)?;
        if shift.widened_km != 0.0 {
            // The height of its radial is unknown, so it may be either end of the charts.
            shift.raised_m = (2.0 * HIGHEST_HAAT_M).copysign(shift.widened_km);
        }
        // A level's shift bends a pattern, and an unknown one has none to bend.
        let null_db = if self.other.antenna()?.pattern.is_none() { shift.pattern_db } else { 0.0 };
        let (level, site) = (self.protected.shifted(shift).boosted(null_db), self.other.site_of(self.applicant));
        Ok(self.other.field_at(level)?(azimuth_deg(site), length(site)))
    }

    pub(super) fn trial(&self) -> Result<Option<Trial<'a>>> {
        let station = &self.applicant.station;
        let Some(elevation_pattern) = &station.elevation_pattern else { return Ok(None) };
        let ground = Ground::at(&self.applicant.site);
        let by_agl_m = station.agl_m.map(|agl_m| ground.foot_m().map(|foot_m| foot_m + agl_m)).transpose()?;
        let by_rcamsl_m = match station.rcamsl_m {
            _ if !ground.is_known() => None,
            None if by_agl_m.is_none() => self.applicant.heights()?.rcamsl_m,
            given => given,
        };
        let heights_m = || by_agl_m.into_iter().chain(by_rcamsl_m);
        let antenna_m = heights_m().reduce(f64::min).zip(heights_m().reduce(f64::max));
        Ok(antenna_m.map(|antenna_m| Trial { attempt: *self, elevation_pattern, ground, antenna_m }))
    }
}

impl Trial<'_> {
    /// With none given, the best case is that nobody is above the ground.
    pub(super) fn occupied_m(&self) -> f64 {
        self.attempt.applicant.station.occupied_height_m.unwrap_or(0.0)
    }

    pub(super) fn lacks(&self) -> Vec<Lack> {
        let station = &self.attempt.applicant.station;
        let all = [
            (Lack::Terrain, !self.ground.is_known()),
            (Lack::MakersPattern, self.elevation_pattern.bays().is_some()),
            (Lack::OccupiedHeight, station.occupied_height_m.is_none()),
            (Lack::AntennaHeight, station.agl_m.or(station.rcamsl_m).is_none()),
        ];
        all.into_iter().filter_map(|(lack, lacks)| lacks.then_some(lack)).collect()
    }

    pub(super) fn cases(&self) -> Result<Cases> {
        let clears = self.drawn()?.clears(self.occupied_m())?;
        Ok(match self.lacks().first().filter(|_| clears) {
            Some(Lack::Terrain) => Cases::open(Cause::NoTerrain),
            Some(_) => Cases::open(Cause::Showing),
            None => if clears { Cases::EXCEPTED } else { Cases::BROKEN }.or_open(self.turning_cause(clears)?),
        })
    }

    /// The doubt that, with those before it, could make a zone that clears fail, or one that fails clear.
    pub(super) fn turning_cause(&self, clears: bool) -> Result<Option<Cause>> {
        let extreme = if clears { Extreme::Greatest } else { Extreme::Least };
        for (place, cause) in DOUBTS.into_iter().enumerate() {
            if self.is_open_to(cause)? && self.zone(&DOUBTS[..=place], extreme)?.clears(self.occupied_m())? != clears {
                return Ok(Some(cause));
            }
        }
        Ok(None)
    }

    fn is_open_to(&self, cause: Cause) -> Result<bool> {
        let Attempt { applicant, other, caution, .. } = self.attempt;
        let of_applicant = match cause {
            Cause::Showing => self.antenna_m.0 < self.antenna_m.1 || self.elevation_pattern.peak() < 1.0,
            Cause::NoTerrain => !self.ground.is_known(),
            Cause::COARSE_TERRAIN => self.coarse_guard_m() > 0.0,
            Cause::UNIFORM_HEIGHTS => false,
            _ => cause.affects(applicant, caution)?,
        };
        Ok(of_applicant || cause.affects(other, caution)?)
    }

    /// How far coarse terrain may put the ground out, in a study that will not assume that it is right.
    pub(super) fn coarse_guard_m(&self) -> f64 {
        match self.attempt.applicant.station.agl_m {
            _ if !(self.ground.is_coarse() && self.attempt.caution.doubts(AssumptionKind::CoarseTerrain)) => 0.0,
            Some(_) => COARSE_GUARD_M,
            None => UNSEEN_SUMMIT_M,
        }
    }

    /// By the figures as they stand, and the lower of two heights.
    pub(super) fn drawn(&self) -> Result<InterferenceZone> {
        self.zone(&[], Extreme::Greatest)
    }

    pub(super) fn at_worst(&self) -> Result<InterferenceZone> {
        self.zone(&DOUBTS, Extreme::Greatest)
    }

    /// The zone as large and low, or as small and high, as these doubts allow.
    fn zone(&self, doubts: &[Cause], extreme: Extreme) -> Result<InterferenceZone> {
        let Attempt { applicant, ratio_db, caution, .. } = self.attempt;
        let field_dbu = self.attempt.desired_dbu(doubts, extreme.opposite())? + ratio_db;
        let at_best = |cause: Cause| extreme == Extreme::Least && doubts.contains(&cause);
        let antenna_m = if at_best(Cause::Showing) { self.antenna_m.1 } else { self.antenna_m.0 };
        let guard_m = if doubts.contains(&Cause::COARSE_TERRAIN) { self.coarse_guard_m() } else { 0.0 };
        let falls_away = at_best(Cause::NoTerrain) && !self.ground.is_known();
        // The contours take the ERP to be that at the peak, so at worst the zone must too.
        let is_scaled = extreme == Extreme::Greatest && doubts.contains(&Cause::Showing);
        let peak = if is_scaled { self.elevation_pattern.peak().max(f64::EPSILON) } else { 1.0 };
        Ok(InterferenceZone {
            radius_m: METRES_PER_KM * free_space_km(field_dbu - applicant.erp_dbk) / peak,
            azimuth_pattern: applicant.antenna()?.pattern.clone(),
            pattern_factor: from_db(Cause::shift(doubts, applicant, caution, extreme)?.pattern_db).sqrt(),
            elevation_pattern: self.elevation_pattern.clone(),
            antenna_m: antenna_m + if extreme == Extreme::Least { guard_m } else { -guard_m },
            ground: if falls_away { Ground::Sloping(STEEPEST_FALL) } else { self.ground.clone() },
        })
    }
}
