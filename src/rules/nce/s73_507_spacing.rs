//! 47 CFR 73.507: spacing to channels 221-223, and to stations 53 or 54 channels up.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::commercial::s73_207_spacing::{check_spacing, is_domestic_assignment};
use crate::rules::reach::ADJACENT;
use crate::rules::rule::Rule;
use crate::rules::spacing::LISTED_KM;
use crate::rules::tables::s73_207_separations::{SPACED, widest};
use crate::rules::{Applicant, Application, Neighbour, Paragraph, Reach};
use crate::station::{COMMERCIAL_CHANNELS, Service};
use crate::uncertainty::Cases;

const SECTION: &Paragraph =
    &Paragraph::applied("73.507", "Spacing, by the table of 73.207(b)(1) and the formula of 73.208");
const A: &Paragraph = &Paragraph::checked("73.507(a)", "Spacing to channels 221-223. A shortfall may ask for 73.215.");
const B: &Paragraph = &Paragraph::not_checked("73.507(b)", "Stations grandfathered in 1962");
const C: &Paragraph = &Paragraph::checked("73.507(c)", "Spacing to 53 and 54 channels up");

pub(crate) struct MinimumSpacing;

impl Rule for MinimumSpacing {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION, A, B, C]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let mut reach = Reach::around(channel, &SPACED, &[Service::Fm, Service::Allotment], widest);
        reach.retain(|reach| COMMERCIAL_CHANNELS.contains(&reach.channel));
        reach
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let protected = |other: &&Neighbour<'_>| {
            let theirs = &other.facility.station;
            COMMERCIAL_CHANNELS.contains(&theirs.channel) && is_domestic_assignment(theirs)
        };
        let mut neighbours = application.neighbours.iter().filter(protected).peekable();
        let mut listed = false;
        if neighbours.peek().is_some()
            && let Some(own_class) = application.class()?
        {
            for other in neighbours {
                let apart = other.facility.station.channel.abs_diff(application.applicant.station.channel);
                listed |=
                    check_spacing(if ADJACENT.contains(&apart) { A } else { C }, application, own_class, other, out)?;
            }
        }
        if !listed {
            out.add(SECTION, Cases::MET, || {
                format!(
                    "Every station and allotment on channels 221-223, or 53 or 54 \
                     channels up, clears its spacing by {LISTED_KM} km or more."
                )
            });
        }
        Ok(())
    }
}
