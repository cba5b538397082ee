//! 47 CFR 74.1233(a): whether a translator's change is minor or major.

use crate::rules::profile::{Alteration, Major};
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

pub(super) const A: &Paragraph = &Paragraph::applied("74.1233(a)", "Whether a translator's change is minor or major");

pub(crate) struct TranslatorChanges;

impl Rule for TranslatorChanges {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A]
    }
}

pub(super) fn major(change: &Alteration<'_>) -> Major {
    let Alteration { was, is, moves_away } = *change;
    let unbuilt_changes_band = !was.is_licensed() && was.in_reserved_band() != is.in_reserved_band();
    Major {
        by_channel: !change.is_to_related_channel() || unbuilt_changes_band,
        by_move: moves_away,
        ..Major::default()
    }
}
