//! What the rules may ask about one applicant.

use crate::atlas::{Population, Shape};
use crate::contour::Facility;

/// Another record near the applicant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour<'a> {
    pub(crate) facility: &'a Facility,
    /// Its place among the study's records.
    pub(crate) index: usize,
    pub(crate) distance_km: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Application<'a> {
    pub(crate) applicant: &'a Facility,
    pub(crate) neighbours: &'a [Neighbour<'a>],
    /// A record under scan may rest on facts that the files do not hold. A proposal states its own.
    pub(crate) is_proposal: bool,
    /// The licensed facility that the proposal changes.
    pub(crate) licensed: Option<&'a Facility>,
    /// A fill-in translator's primary station, if the files hold it.
    pub(crate) primary: Option<&'a Facility>,
    pub(crate) has_channel_6: bool,
    pub(crate) community: Option<&'a Shape>,
    pub(crate) population: Option<&'a Population>,
}
