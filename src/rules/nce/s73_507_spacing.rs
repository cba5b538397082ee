//! 47 CFR 73.507: spacing to channels 221-223, and to stations 53 or 54 channels up.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::reach::ADJACENT;
use crate::rules::rule::Rule;
use crate::rules::spacing::{LISTED_KM, Spacing, is_assignment};
use crate::rules::tables::s73_207_separations::{DOMESTIC, SPACED, WITH_CONTOUR_PROTECTION, widest};
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::{Applicant, Application, Neighbour, Paragraph, Reach, class_of};
use crate::station::{COMMERCIAL_CHANNELS, Class, Service, Station};
use crate::uncertainty::{Cases, Cause};

const SECTION: &Paragraph =
    &Paragraph::applied("73.507", "Spacing, by the table of 73.207(b)(1) and the formula of 73.208");
const A: &Paragraph =
    &Paragraph::checked("73.507(a)", "Spacing to channels 221-223. A shortfall says if it meets 73.215(e).");
const B: &Paragraph = &Paragraph::not_checked("73.507(b)", "Stations grandfathered in 1962");
const C: &Paragraph = &Paragraph::checked("73.507(c)", "Spacing to 53 and 54 channels up");

const NO_SHORTER: &str =
    "The licensed facility is at least as short, and 73.207(a) lets a change keep or improve that.";
const GROWS: &str = "The licensed facility is at least as short, but this one may be greater, which \
    73.507(a) allows only under 73.213 or with a waiver.";
const MEETS_73_215: &str =
    "It meets the shorter distance of 73.215(e), so contour protection under 73.215 might cure it.";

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
            COMMERCIAL_CHANNELS.contains(&theirs.channel) && is_assignment(theirs) && !theirs.is_foreign()
        };
        let mut neighbours = application.neighbours.iter().filter(protected).peekable();
        let mut listed = false;
        if neighbours.peek().is_some()
            && let Some(own_class) = application.class()?
        {
            for other in neighbours {
                listed |= check_spacing(application, own_class, other, out)?;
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

/// Says whether the spacing was near enough to list.
fn check_spacing(
    application: &Application<'_>,
    own: Class,
    other: &Neighbour<'_>,
    out: &mut Checks<'_>,
) -> Result<bool> {
    let theirs = &other.facility.station;
    let apart = theirs.channel.abs_diff(application.applicant.station.channel);
    let Some(class) = class_of(other.facility)? else { return Ok(false) };
    let Some(required_km) = DOMESTIC.required_km(own, class, apart) else { return Ok(false) };
    let licensed_short_km = licensed_shortfall_km(application, theirs, class)?;
    let paragraph = if ADJACENT.contains(&apart) { A } else { C };
    Ok(Spacing { paragraph, other, classes: (own, class), required_km }.report(application, out, |actual_km| {
        if required_km - actual_km <= licensed_short_km {
            if application.growth.facilities_no_greater {
                (Cases::EXCEPTED, NO_SHORTER)
            } else {
                (Cases::open(Cause::Discretion), GROWS)
            }
        } else if WITH_CONTOUR_PROTECTION.required_km(own, class, apart).is_some_and(|km| actual_km >= km) {
            (Cases::BROKEN, MEETS_73_215)
        } else {
            (Cases::BROKEN, "")
        }
    }))
}

/// How short the facility being changed already is, on the same channel; or 0.
fn licensed_shortfall_km(application: &Application<'_>, other: &Station, class: Class) -> Result<f64> {
    let channel = application.applicant.station.channel;
    let Some(licensed) = application.licensed.filter(|licensed| licensed.station.channel == channel) else {
        return Ok(0.0);
    };
    let required_km =
        class_of(licensed)?.and_then(|own| DOMESTIC.required_km(own, class, other.channel.abs_diff(channel)));
    Ok(required_km.map_or(0.0, |km| km - rounded_km(licensed.station.position, other.position)))
}
