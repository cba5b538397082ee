//! Radial polygons, the stations that draw them, and their overlap.

mod arcs;
mod border;
mod clearance;
mod facility;
mod ground;
mod heights;
mod incursion;
mod interference;
mod lenses;
mod overlap;
mod pair;
mod projected;
mod published;
mod radial;
mod recovery;
mod shore;
mod site;
mod touch;
mod zone;
mod zone_search;

pub(crate) use clearance::{ContactPoints, contact_points, margin_db};
pub(crate) use facility::Facility;
pub(crate) use ground::Ground;
pub(crate) use heights::{CARDINALS, HeightBasis};
pub(crate) use interference::interference_area;
pub(crate) use overlap::{Overlap, intersect};
pub(crate) use pair::ContourPair;
pub(crate) use radial::{Contour, ContourLevel, Shift, SitedContour};
pub use shore::Shoreline;
pub(crate) use shore::{LandEvidence, Surface};
pub(crate) use site::Site;
pub(crate) use touch::Touch;
pub(crate) use zone::{InterferenceZone, ZonePoint};

/// How the numbers are worked out. Both ways give the same findings.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Fast,
    /// Stepwise lookup, exact trigonometry for every terrain sample, and whole polygons.
    Plain,
}
