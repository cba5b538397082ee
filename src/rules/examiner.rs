//! The facts that an exception to an overlap may turn on.

use crate::atlas::{Gazetteer, Shape};
use crate::contour::{Facility, LandEvidence};

/// What the exceptions need to know besides the two stations.
#[derive(Clone, Copy)]
pub(crate) struct Examiner<'a> {
    pub(crate) land: LandEvidence<'a>,
    /// The facility that the applicant changes.
    pub(crate) licensed: Option<&'a Facility>,
    /// The community that the proposal gives.
    pub(crate) community: Option<&'a Shape>,
    pub(crate) places: Gazetteer<'a>,
}
