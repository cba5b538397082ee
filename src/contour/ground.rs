//! The ground close around a tower.

use std::sync::Arc;

use geo::Coord;

use super::Site;
use crate::advice::FILL_VOID;
use crate::error::{Error, Result};
use crate::geodesy::{Frame, Position, length};
use crate::terrain::{FINE_SPACING_KM, Terrain};
use crate::units::METRES_PER_KM;

/// The height of the ground so many metres east and north of the tower.
pub(super) type Probe<'a> = Box<dyn FnMut(Coord) -> Result<f64> + 'a>;

#[derive(Debug, Clone)]
pub(crate) enum Ground {
    /// Its heights are above sea level.
    Terrain { terrain: Arc<Terrain>, frame: Frame, spacing_km: f64 },
    /// Unknown, and supposed to rise by so much for each metre from the tower. Its heights are above the tower's foot.
    Sloping(f64),
}

impl Ground {
    /// The terrain, if any covers the site, and else level ground.
    pub(crate) fn at(site: &Site) -> Self {
        let on = |terrain: &Arc<Terrain>| {
            let spacing_km = terrain.spacing_km(site.position)?;
            Some(Self::Terrain { terrain: terrain.clone(), frame: site.frame, spacing_km })
        };
        site.ground.as_ref().and_then(on).unwrap_or(Self::Sloping(0.0))
    }

    pub(crate) fn is_known(&self) -> bool {
        matches!(self, Self::Terrain { .. })
    }

    pub(crate) fn is_coarse(&self) -> bool {
        matches!(self, Self::Terrain { spacing_km, .. } if *spacing_km > FINE_SPACING_KM)
    }

    /// The distance over which it is smooth.
    pub(super) fn spacing_m(&self) -> f64 {
        match self {
            Self::Terrain { spacing_km, .. } => spacing_km * METRES_PER_KM,
            Self::Sloping(_) => f64::INFINITY,
        }
    }

    /// At the foot of the tower.
    pub(crate) fn foot_m(&self) -> Result<f64> {
        self.probe(0.0)(Coord::zero())
    }

    /// For points no further out than `within_m`.
    pub(super) fn probe(&self, within_m: f64) -> Probe<'_> {
        match self {
            Self::Terrain { terrain, frame, .. } => {
                let mut height_m = terrain.heights_around(frame.unproject(Coord::zero()), within_m / METRES_PER_KM);
                Box::new(move |point| {
                    let position = frame.unproject(point / METRES_PER_KM);
                    height_m(position)?.ok_or_else(|| void(position))
                })
            }
            Self::Sloping(rise) => Box::new(move |point| Ok(rise * length(point))),
        }
    }
}

fn void(Position { latitude, longitude }: Position) -> Error {
    Error::Invalid(format!("the terrain is void at {latitude:.4}, {longitude:.4}, under a showing's zone. {FILL_VOID}"))
}
