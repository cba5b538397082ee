//! 47 CFR 73.509(d) and 74.1204(c): a change to a station that already overlaps.

use geo::{Area, BooleanOps, Coord, Distance, Euclidean, Point};

use super::Exception;
use crate::contour::{ContourLevel, Facility, Overlap};
use crate::error::Result;
use crate::rules::{Comparison, Paragraph};
use crate::station::PatternBasis;
use crate::uncertainty::{Cases, Cause, Caution, Extreme};

/// The rule gives no number for "significantly closer". A move of more than this is left uncertain.
const CLOSER_KM: f64 = 0.5;
/// Growth below this is rounding: the last figure that is printed.
const GROWTH_KM2: f64 = 0.001;

/// One overlap, as licensed and as proposed.
pub(crate) struct Change {
    pub(crate) before_km2: f64,
    after_km2: f64,
    /// How much nearer the overlap comes to the site of the station that receives it.
    pub(crate) closer_km: f64,
}

/// Makes the same comparison with the licensed facility in the applicant's place.
pub(crate) fn exception(
    paragraph: &Paragraph,
    proposed: &Comparison<'_>,
    overlap: &Overlap,
    licensed: &Facility,
    same_area_only: bool,
) -> Result<(Option<Exception>, Option<Change>)> {
    let applicant = proposed.applicant;
    if licensed.station.channel != applicant.station.channel {
        let refusal = || Exception::new(Cases::BROKEN, format!("{paragraph} does not cover a change of channel."));
        return Ok((overlap.exists().then(refusal), None));
    }
    let as_licensed =
        Comparison { applicant: licensed, distance_km: licensed.distance_km(proposed.other), ..*proposed };
    let before = as_licensed.contours().overlap(0.0)?;
    let change = Change::between(before.as_ref(), overlap);
    let no_wider = stays_within_licence(applicant, licensed, proposed.protection.levels().0, proposed.caution)?;
    if !overlap.exists() {
        let note = format!("The contour stays within the licensed one, so any overlap exists already: {paragraph}.");
        return Ok((no_wider.then(|| Exception::new(Cases::EXCEPTED, note)), Some(change)));
    }
    let adds_area = |before: Overlap| overlap.shape.difference(&before.shape).unsigned_area() > GROWTH_KM2;
    if same_area_only && !no_wider && before.is_some_and(adds_area) {
        let note = format!("The overlap takes in new ground, so {paragraph} does not cover it.");
        return Ok((Some(Exception::new(Cases::BROKEN, note)), Some(change)));
    }
    let estimate = Cause::first_of(&Cause::ESTIMATES, &[licensed, proposed.other], proposed.caution)?;
    let estimate = estimate.or(applicant.wants_terrain().then_some(Cause::NoTerrain));
    let but = "But both areas rest on estimates: terrain and licensed patterns would settle it.";
    let mut exception = change.under(paragraph).unless(estimate.filter(|_| !no_wider), but);
    if exception.cases.fails() && may_stay_within_licence(proposed, licensed)? {
        exception = Exception::new(Cases::open(Cause::RecoveredPattern), format!("{} {but}", exception.note));
    }
    Ok((Some(exception), Some(change)))
}

/// A licence whose pattern is only recovered may reach further than it is drawn.
fn may_stay_within_licence(proposed: &Comparison<'_>, licensed: &Facility) -> Result<bool> {
    let level = proposed.protection.levels().0;
    let at_most = Cause::shift(&[Cause::RecoveredPattern], licensed, proposed.caution, Extreme::Greatest)?;
    Ok(at_most.pattern_db > 0.0 && proposed.applicant.lies_within(level, licensed, level.shifted(at_most))?)
}

/// A contour that stays inside the licensed one can add no overlap, however little is known of the neighbour.
fn stays_within_licence(
    applicant: &Facility,
    licensed: &Facility,
    level: ContourLevel,
    caution: Caution,
) -> Result<bool> {
    let pattern_known = match licensed.antenna()?.basis {
        PatternBasis::Unknown => false,
        PatternBasis::Recovered => applicant.station.antenna == licensed.station.antenna,
        PatternBasis::NonDirectional | PatternBasis::Given | PatternBasis::Licensed => true,
    };
    let rough = [Cause::NoTerrain, Cause::UNIFORM_HEIGHTS];
    let same_site = applicant.station.position == licensed.station.position;
    let heights = |facility: &Facility| {
        (
            facility.station.rcamsl_m,
            facility.station.agl_m.filter(|_| facility.station.rcamsl_m.is_none()),
            facility.station.haat_m,
        )
    };
    let heights_known = Cause::first_of(&rough, &[applicant, licensed], caution)?.is_none()
        || (same_site && heights(applicant) == heights(licensed));
    Ok(pattern_known && heights_known && applicant.lies_within(level, licensed, level)?)
}

impl Change {
    fn between(before: Option<&Overlap>, after: &Overlap) -> Self {
        // An overlap is drawn on the plane of the station that receives it.
        let from_site =
            |overlap: &Overlap| overlap.exists().then(|| Euclidean.distance(&Point(Coord::zero()), &overlap.shape));
        Self {
            before_km2: before.map_or(0.0, |overlap| overlap.area_km2),
            after_km2: after.area_km2,
            closer_km: before.and_then(from_site).zip(from_site(after)).map_or(0.0, |(before, after)| before - after),
        }
    }

    /// The paragraph's four conditions. Each neighbour is compared on its own, which covers (2).
    fn under(&self, paragraph: &Paragraph) -> Exception {
        let Self { before_km2, after_km2, closer_km } = *self;
        let areas = format!("{before_km2:.3} km² as licensed and {after_km2:.3} km² as proposed");
        let (cases, note) = if before_km2 == 0.0 {
            (Cases::BROKEN, format!("The licensed facility has no such overlap, so {paragraph} does not cover it."))
        } else if after_km2 > before_km2 + GROWTH_KM2 {
            (Cases::BROKEN, format!("The overlap grows, so {paragraph} does not cover it: {areas}."))
        } else if closer_km > CLOSER_KM {
            let note = format!(
                "The overlap does not grow ({areas}), but it moves {closer_km:.2} km closer to the station \
                 that receives it. The FCC decides whether that is significant: {paragraph}(3)."
            );
            (Cases::open(Cause::Discretion), note)
        } else {
            let note = format!(
                "The overlap exists already and does not grow: {areas}. \
                 {paragraph} covers it if no other overlap grows or is new."
            );
            (Cases::EXCEPTED, note)
        };
        Exception::new(cases, note)
    }
}
