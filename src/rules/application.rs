//! What the rules may ask about one applicant.

use super::tables::s73_211_classes::Classification;
use super::{Growth, class_of};
use crate::atlas::{Population, Shape};
use crate::contour::Facility;
use crate::error::Result;
use crate::geodesy::Position;
use crate::station::Class;
use crate::uncertainty::Caution;

/// Another record near the applicant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour<'a> {
    pub(crate) facility: &'a Facility,
    /// Its place among the study's records.
    pub(crate) index: usize,
    pub(crate) distance_km: f64,
}

/// Whether the station files hold TV channel 6.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Channel6Records {
    Held,
    /// They hold none, and are taken to be complete.
    TakenAsNone,
    Missing,
}

#[derive(Clone, Copy)]
pub(crate) struct Application<'a> {
    pub(crate) applicant: &'a Facility,
    pub(crate) neighbours: &'a [Neighbour<'a>],
    /// A record under scan may rest on facts that the files do not hold. A proposal states its own.
    pub(crate) is_proposal: bool,
    /// The licensed facility that the proposal changes.
    pub(crate) licensed: Option<&'a Facility>,
    pub(crate) growth: Growth,
    /// A fill-in translator's primary station, if the files hold it.
    pub(crate) primary: Option<&'a Facility>,
    /// The site of its primary station, where that is an AM station.
    pub(crate) am_primary: Option<Position>,
    /// Whether a spacing that needs a waiver is excused by the grounds for one.
    pub(crate) weighs_waivers: bool,
    /// What a search keeps in hand, in the power that those grounds allow.
    pub(crate) margin_db: f64,
    pub(crate) channel_6: Channel6Records,
    pub(crate) caution: Caution,
    pub(crate) community: Option<&'a Shape>,
    pub(crate) population: Option<&'a Population>,
}

impl Application<'_> {
    /// Whether it changes a station, and asks for no more than that has, at the same site.
    pub(super) fn is_within_licence(&self) -> bool {
        let same_site = |licensed: &Facility| licensed.station.position == self.applicant.station.position;
        self.growth.facilities_no_greater && self.licensed.is_some_and(same_site)
    }

    /// The class that spacing goes by. A proposal's stated class counts only if it may have it.
    pub(super) fn class(&self) -> Result<Option<Class>> {
        let station = &self.applicant.station;
        let is_licensed_class =
            self.growth.facilities_no_greater && self.licensed.is_some_and(|was| was.station.class == station.class);
        if station.class.is_none() || !self.is_proposal || !station.is_full_service() || is_licensed_class {
            return class_of(self.applicant);
        }
        let classification = Classification::of(self.applicant)?;
        Ok(station.class.filter(|class| classification.allows(*class)).or(Some(classification.derived())))
    }
}
