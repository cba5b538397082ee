//! 60 dBu contours in their best and worst cases, and the people under them.

use crate::atlas::Population;
use crate::contour::{Contour, ContourLevel, Facility, Shift};
use crate::error::Result;
use crate::geodesy::{EARTH_RADIUS_KM, Frame, Position};
use crate::rules::Served;
use crate::uncertainty::{Cause, Caution, Extreme};

/// How the estimates turn out for the applicant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Worst,
    Drawn,
    Best,
}

impl Case {
    pub(super) fn of_applicant(self) -> Option<Extreme> {
        match self {
            Self::Worst => Some(Extreme::Least),
            Self::Drawn => None,
            Self::Best => Some(Extreme::Greatest),
        }
    }

    pub(super) fn of_others(self) -> Option<Extreme> {
        self.of_applicant().map(Extreme::opposite)
    }
}

/// The 60 dBu contour of one record.
pub(super) struct Footprint {
    site: Position,
    pub(super) frame: Frame,
    pub(super) contour: Contour,
    /// The cosine of the angle at the Earth's centre that its longest radial spans.
    least_cos: f64,
}

impl Footprint {
    /// At one extreme of its estimates, or else as drawn.
    pub(super) fn of(facility: &Facility, extreme: Option<Extreme>, caution: Caution) -> Result<Self> {
        let shift = extreme.map(|extreme| Cause::shift(&Cause::ESTIMATES, facility, caution, extreme)).transpose()?;
        let contour = match shift.filter(|shift| *shift != Shift::NONE) {
            Some(shift) => facility.shifted(shift)?.draw(ContourLevel::SERVICE)?,
            None => facility.contour(ContourLevel::SERVICE)?.clone(),
        };
        let least_cos = (contour.max_km / EARTH_RADIUS_KM).cos();
        Ok(Self { site: facility.station.position, frame: facility.site.frame, contour, least_cos })
    }

    pub(super) fn may_meet(&self, other: &Self) -> bool {
        self.frame.distance_km(&other.frame) <= self.contour.max_km + other.contour.max_km
    }

    pub(super) fn holds(&self, vector: [f64; 3]) -> bool {
        let cos: f64 = self.frame.up.iter().zip(vector).map(|(a, b)| a * b).sum();
        cos >= self.least_cos && self.contour.contains(self.frame.project_vector(vector))
    }

    /// The people inside it. Those inside `already` get nothing new from it.
    pub(super) fn served(&self, population: &Population, others: &Footprints, already: Option<&Self>) -> Served {
        let mut served = Served::default();
        for (position, people) in population.around(self.site, self.contour.max_km).filter(|centre| centre.1 > 0) {
            let (vector, people) = (position.unit_vector(), u64::from(people));
            if !self.holds(vector) {
                continue;
            }
            served.population += people;
            match others.over(vector) {
                _ if already.is_some_and(|licensed| licensed.holds(vector)) => {}
                0 => served.first += people,
                1 => served.second += people,
                _ => {}
            }
        }
        served
    }
}

/// Of each other station, the contours of its licence and its permits.
pub(in crate::study) struct Footprints(pub(super) Vec<Vec<Footprint>>);

impl Footprints {
    /// How many stations serve a point, counted no further than two.
    pub(in crate::study) fn over(&self, vector: [f64; 3]) -> usize {
        self.0.iter().filter(|records| records.iter().any(|record| record.holds(vector))).take(2).count()
    }
}
