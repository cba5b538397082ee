//! Radial polygons, the stations that draw them, and their overlap.

mod clearance;
mod heights;
mod interference;
mod overlap;
mod radial;
mod recovery;
mod shore;
mod sighting;
mod signal;

pub(crate) use clearance::{Approaches, approaches, margin_db};
pub(crate) use heights::{HeightBasis, Site, UNIFORM_GUARD_KM};
pub(crate) use interference::interference_area;
pub(crate) use overlap::{Meeting, Placed, meet};
pub(crate) use radial::{Contour, Level};
pub(crate) use shore::{Evidence, Shoreline, Surface};
pub(crate) use signal::Signal;

/// How the numbers are worked out. Both ways give the same findings.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Fast,
    /// Stepwise lookup, exact trigonometry for every terrain sample, and whole polygons.
    Plain,
}
