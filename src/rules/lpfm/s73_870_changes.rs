//! 47 CFR 73.870(a): whether an LPFM station's change is minor or major.

use crate::rules::profile::{Alteration, Major};
use crate::rules::rule::Rule;
use crate::rules::tables::s73_208_distance::distance_km;
use crate::rules::{Applicant, Paragraph};

pub(super) const A: &Paragraph = &Paragraph::applied("73.870(a)", "Whether an LPFM station's change is minor or major");

/// A move of no more than this is minor, wherever the contours lie.
const MINOR_MOVE_KM: f64 = 11.2;

pub(crate) struct LowPowerChanges;

impl Rule for LowPowerChanges {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A]
    }
}

pub(super) fn major(change: &Alteration<'_>) -> Major {
    let by_move = change.moves_away && distance_km(change.was.position, change.is.position) > MINOR_MOVE_KM;
    Major { by_channel: !change.is_to_related_channel(), by_move, ..Major::default() }
}
