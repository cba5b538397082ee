//! What every section of the rules says about itself.

use std::panic::RefUnwindSafe;

use super::check::Checks;
use super::{Applicant, Application, Paragraph, Protection, Reach};
use crate::contour::Facility;
use crate::error::Result;
use crate::uncertainty::AssumptionKind;

/// One section of 47 CFR.
pub(super) trait Rule: Sync + RefUnwindSafe {
    /// The kinds of applicant that must meet it.
    fn binds(&self) -> &'static [Applicant];

    /// Each of its paragraphs, checked or not. The manual's table and a report's "not checked" come from these.
    fn paragraphs(&self) -> &'static [&'static Paragraph];

    /// The other stations that it looks at. It is shown no others, and the station files are tested for these.
    fn reach(&self, _applicant: Applicant, _channel: u16) -> Vec<Reach> {
        Vec::new()
    }

    /// The assumptions that only it makes. A study tries them for no other applicant.
    fn assumes(&self) -> &'static [AssumptionKind] {
        &[]
    }

    /// Whether its checks draw a neighbour, which must then have terrain. Its protections always do.
    fn reads_terrain_of(&self, _applicant: &Facility, _other: &Facility) -> bool {
        false
    }

    /// Adds the contours of the applicant and one neighbour that it compares.
    fn protections(&self, _applicant: &Facility, _other: &Facility, _out: &mut Vec<Protection>) -> Result<()> {
        Ok(())
    }

    /// Adds its other tests.
    fn check(&self, _application: &Application<'_>, _out: &mut Checks<'_>) -> Result<()> {
        Ok(())
    }
}
