//! 47 CFR 73.507: spacing to channels 221-223, and to stations 53 or 54 channels up.

use crate::contour::Facility;
use crate::error::Result;
use crate::rules::classes::class_of;
use crate::rules::separations::{DOMESTIC, WITH_CONTOUR_PROTECTION, distance_km};
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::station::{Class, Service, Station};

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

/// A spacing that is met by less than this is listed.
const LISTED_KM: f64 = 25.0;

/// Whether a record is a full-service station or an allotment for one.
pub(crate) fn is_assignment(record: &Station) -> bool {
    record.is_full_service() || record.service == Service::Allotment
}

/// The distance to another station, against what a table requires.
pub(crate) struct Spacing<'a> {
    pub(crate) other: &'a Facility,
    pub(crate) classes: (Class, Class),
    pub(crate) required_km: f64,
}

impl Spacing<'_> {
    /// Reports it if it is short or nearly so, and says whether it did. `if_short` is given the actual distance.
    pub(crate) fn report(
        &self,
        rule: &'static str,
        application: &Application<'_>,
        out: &mut Checks<'_>,
        if_short: impl FnOnce(f64) -> (Verdict, &'static str),
    ) -> bool {
        let other = &self.other.station;
        let actual_km = distance_km(application.applicant.station.position, other.position).round();
        let margin_km = actual_km - self.required_km;
        if margin_km >= LISTED_KM {
            return false;
        }
        let (verdict, note) = if margin_km < 0.0 { if_short(actual_km) } else { (Verdict::Clear, "") };
        out.add_distance(rule, verdict, self.other, (Some(self.required_km), actual_km), || {
            let kind = if other.service == Service::Allotment { "Allotment " } else { "" };
            let outcome =
                if margin_km < 0.0 { format!("{} km short", -margin_km) } else { format!("{margin_km} km to spare") };
            let (own, theirs) = self.classes;
            let facts = format!("{kind}{} on channel {} is {actual_km} km away", other.name(), other.channel);
            format!("{facts}. Class {own} to {theirs} needs {} km: {outcome}. {note}", self.required_km)
                .trim_end()
                .to_owned()
        });
        true
    }
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let station = &application.applicant.station;
    if !station.is_full_service() {
        return Ok(());
    }
    let mut own_class = None;
    let mut listed = false;
    for other in application.neighbours.iter().map(|neighbour| neighbour.facility) {
        let theirs = &other.station;
        if theirs.channel <= 220 || !is_assignment(theirs) || theirs.is_foreign() {
            continue;
        }
        if own_class.is_none() {
            own_class = class_of(application.applicant)?;
        }
        let apart = theirs.channel.abs_diff(station.channel);
        let Some((own, class)) = own_class.zip(class_of(other)?) else { continue };
        let Some(required_km) = DOMESTIC.required_km(own, class, apart) else { continue };
        let licensed_short_km = licensed_shortfall_km(application, theirs, class)?;
        let spacing = Spacing { other, classes: (own, class), required_km };
        listed |= spacing.report(if apart <= 3 { "73.507(a)" } else { "73.507(c)" }, application, out, |actual_km| {
            if required_km - actual_km <= licensed_short_km {
                (
                    Verdict::Excused,
                    "The licensed facility is at least as short, and 73.207(a) lets a change keep or improve that.",
                )
            } else if WITH_CONTOUR_PROTECTION.required_km(own, class, apart).is_some_and(|km| actual_km >= km) {
                (
                    Verdict::Prohibited,
                    "It meets the shorter distance of 73.215(e), so contour protection under 73.215 might cure it.",
                )
            } else {
                (Verdict::Prohibited, "")
            }
        });
    }
    if !listed {
        out.add("73.507", Verdict::Clear, || {
            format!(
                "Every station and allotment on channels 221-223, or 53 or 54 \
                 channels up, clears its spacing by {LISTED_KM} km or more."
            )
        });
    }
    Ok(())
}

/// How short the facility being changed already is, on the same channel; or 0.
fn licensed_shortfall_km(application: &Application<'_>, other: &Station, class: Class) -> Result<f64> {
    let Some(licensed) =
        application.licensed.filter(|licensed| licensed.station.channel == application.applicant.station.channel)
    else {
        return Ok(0.0);
    };
    let required_km = class_of(licensed)?
        .and_then(|own| DOMESTIC.required_km(own, class, other.channel.abs_diff(licensed.station.channel)));
    Ok(required_km.map_or(0.0, |km| km - distance_km(licensed.station.position, other.position).round()))
}
