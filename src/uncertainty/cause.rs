//! Why a best case and a worst case differ.

use crate::contour::Facility;
use crate::error::Result;
use crate::station::PatternBasis;

/// Something that the data leave open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A height above sea level or ground was drawn as one HAAT all round.
    NoTerrain,
    /// A directional antenna was drawn at full power all round.
    UnknownPattern,
    /// A pattern was worked back from a published contour.
    RecoveredPattern,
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
}

impl Cause {
    /// Whether it bears on how a facility's contours are drawn.
    pub(crate) fn affects(self, facility: &Facility) -> Result<bool> {
        Ok(match self {
            Self::NoTerrain => facility.wants_terrain(),
            Self::UnknownPattern => facility.antenna()?.basis == PatternBasis::Unknown,
            Self::RecoveredPattern => facility.antenna()?.basis == PatternBasis::Recovered,
            _ => false,
        })
    }

    /// The first of these causes that bears on any of these facilities.
    pub(crate) fn first_of(causes: &[Self], facilities: &[&Facility]) -> Result<Option<Self>> {
        for cause in causes {
            for facility in facilities {
                if cause.affects(facility)? {
                    return Ok(Some(*cause));
                }
            }
        }
        Ok(None)
    }
}
