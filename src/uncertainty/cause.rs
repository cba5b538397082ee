//! Why a best case and a worst case differ, and by how much.

use super::{AssumptionKind, Caution};
use crate::atlas::{Population, Shape};
use crate::contour::{Facility, Shift};
use crate::error::Result;
use crate::station::PatternBasis;

/// A contour drawn at one height all round may be this far out.
pub(crate) const UNIFORM_GUARD_KM: f64 = 30.0;
/// A recovered pattern may be this far out.
const RECOVERED_GUARD_DB: f64 = 1.5;
/// On 30-arc-second terrain, seven radials in eight are within this of the FCC's HAAT.
pub(crate) const COARSE_GUARD_M: f64 = 15.0;
/// An unknown pattern may have a null this deep anywhere.
const DEEPEST_NULL_DB: f64 = 60.0;

/// Something that the data leave open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A height above sea level or ground was drawn as one HAAT all round.
    NoTerrain,
    /// A directional antenna was drawn at full power all round.
    UnknownPattern,
    /// A pattern was worked back from a published contour.
    RecoveredPattern,
    /// A proposal's stated HAAT is not the one that its radials give.
    StatedHaat,
    /// The base map's shore is too near to tell land from water.
    Shore,
    /// The base map's border is too near a limit on the distance to it.
    Border,
    /// The base map's Mississippi is too near to tell the bank.
    River,
    /// There are no population points where a rule counts people.
    NoPopulation,
    /// The station files lack a record that the rule needs.
    MissingRecord,
    /// It turns on a fact that no file holds, such as a date or an agreement.
    UnrecordedFact,
    /// The FCC or another country decides it case by case.
    Discretion,
    /// A showing lacks the maker's pattern or the occupied height, or its antenna's height is in doubt.
    Showing,
    /// A strict study will not assume this.
    Assumed(AssumptionKind),
}

/// Which way an estimate is taken to be wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extreme {
    Least,
    Greatest,
}

impl Extreme {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Least { Self::Greatest } else { Self::Least }
    }
}

impl Cause {
    pub(crate) const UNIFORM_HEIGHTS: Self = Self::Assumed(AssumptionKind::UniformHeights);
    pub(crate) const COARSE_TERRAIN: Self = Self::Assumed(AssumptionKind::CoarseTerrain);
    /// Those that bear on how contours are drawn, the greatest first.
    pub(crate) const ESTIMATES: [Self; 5] =
        [Self::NoTerrain, Self::UNIFORM_HEIGHTS, Self::UnknownPattern, Self::RecoveredPattern, Self::COARSE_TERRAIN];

    /// Whether it bears on how a facility's contours are drawn.
    pub(crate) fn affects(self, facility: &Facility, caution: Caution) -> Result<bool> {
        Ok(match self {
            Self::Assumed(kind) if !caution.doubts(kind) => false,
            Self::NoTerrain => facility.wants_terrain(),
            Self::UNIFORM_HEIGHTS => facility.is_uniform() && !facility.wants_terrain(),
            Self::COARSE_TERRAIN => facility.is_on_coarse_terrain()?,
            Self::UnknownPattern => facility.antenna()?.basis == PatternBasis::Unknown,
            Self::RecoveredPattern => facility.antenna()?.basis == PatternBasis::Recovered,
            _ => false,
        })
    }

    /// The first of these causes that bears on any of these facilities.
    pub(crate) fn first_of(causes: &[Self], facilities: &[&Facility], caution: Caution) -> Result<Option<Self>> {
        for cause in causes {
            for facility in facilities {
                if cause.affects(facility, caution)? {
                    return Ok(Some(*cause));
                }
            }
        }
        Ok(None)
    }

    /// How far these causes together could put a facility's contours out.
    pub(crate) fn shift(causes: &[Self], facility: &Facility, caution: Caution, extreme: Extreme) -> Result<Shift> {
        let (mut shift, sign) = (Shift::NONE, if extreme == Extreme::Greatest { 1.0 } else { -1.0 });
        for cause in causes {
            match cause {
                _ if !cause.affects(facility, caution)? => {}
                Self::UnknownPattern if extreme == Extreme::Greatest => {}
                Self::UnknownPattern => shift.pattern_db = -DEEPEST_NULL_DB,
                Self::RecoveredPattern => shift.pattern_db = sign * RECOVERED_GUARD_DB,
                &Self::COARSE_TERRAIN => shift.raised_m = sign * COARSE_GUARD_M,
                _ => shift.widened_km = sign * UNIFORM_GUARD_KM,
            }
        }
        Ok(shift)
    }

    /// What an estimate leaves in doubt about these facilities, and what would settle it.
    pub(crate) fn explain(self, facilities: &[&Facility], caution: Caution) -> Result<String> {
        let mut names = Vec::new();
        for facility in facilities {
            names.extend(self.affects(facility, caution)?.then(|| facility.station.name()));
        }
        let names = names.join(" and ");
        Ok(match self {
            Self::NoTerrain | Self::UNIFORM_HEIGHTS => format!(
                "Without terrain, {names} had one height on every radial, which can \
                 be {UNIFORM_GUARD_KM} km out. Give --terrain to settle it."
            ),
            Self::UnknownPattern => format!(
                "The antenna pattern of {names} is unknown, so it is drawn at \
                 full power all round. Give --patterns to settle it."
            ),
            Self::RecoveredPattern => format!(
                "The pattern of {names} is an estimate from its published contour, \
                 and this is within {RECOVERED_GUARD_DB} dB of touching. \
                 Give the LMS tables with --patterns to settle it."
            ),
            _ => format!(
                "The heights of {names} come from coarse terrain, and {COARSE_GUARD_M} m more or less \
                 would change this. Run `fmcontour fetch terrain` to settle it."
            ),
        })
    }
}

impl Caution {
    /// What leaves open a result that rests on a count of the people in a shape, if anything does.
    pub(crate) fn about_count(self, population: Option<&Population>, counted: &Shape) -> Option<Cause> {
        let kind = AssumptionKind::BlockGroups;
        (self.doubts(kind) && population.is_some_and(|people| people.is_coarse_over(counted)))
            .then_some(Cause::Assumed(kind))
    }

    /// The most that any antenna may be higher than it is drawn, which bounds a contour before terrain is read.
    pub(crate) fn greatest_rise_m(self) -> f64 {
        if self.doubts(AssumptionKind::CoarseTerrain) { COARSE_GUARD_M } else { 0.0 }
    }
}
