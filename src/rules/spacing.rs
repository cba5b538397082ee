//! A distance to another station, against what a table requires.

use super::check::Checks;
use super::tables::s73_208_distance::rounded_km;
use super::{Application, Neighbour, Paragraph};
use crate::station::{Class, Service, Station};
use crate::uncertainty::Cases;

/// A spacing that is met by less than this is listed.
pub(super) const LISTED_KM: f64 = 25.0;

/// Whether a record is a full-service station or an allotment for one.
pub(super) fn is_assignment(record: &Station) -> bool {
    record.is_full_service() || record.service == Service::Allotment
}

/// `WXYZ on channel 221 is 50 km away`.
pub(super) fn distance_text(other: &Station, actual_km: f64) -> String {
    let kind = if other.service == Service::Allotment { "Allotment " } else { "" };
    format!("{kind}{} on channel {} is {actual_km} km away", other.name(), other.channel)
}

pub(super) fn margin_text(margin_km: f64) -> String {
    if margin_km < 0.0 { format!("{} km short", -margin_km) } else { format!("{margin_km} km to spare") }
}

pub(super) struct Spacing<'a> {
    pub(super) paragraph: &'static Paragraph,
    pub(super) other: &'a Neighbour<'a>,
    /// The applicant's and the neighbour's, as the table counts them.
    pub(super) classes: (Class, Class),
    pub(super) required_km: f64,
}

impl Spacing<'_> {
    /// Reports it if it is short or nearly so, and says whether it did. `if_short` is given the actual distance.
    pub(super) fn report(
        &self,
        application: &Application<'_>,
        out: &mut Checks<'_>,
        if_short: impl FnOnce(f64) -> (Cases, &'static str),
    ) -> bool {
        let (other, required_km) = (&self.other.facility.station, self.required_km);
        let actual_km = rounded_km(application.applicant.station.position, other.position);
        let margin_km = actual_km - required_km;
        if margin_km >= LISTED_KM {
            return false;
        }
        let (cases, note) = if margin_km < 0.0 { if_short(actual_km) } else { (Cases::MET, "") };
        out.add_distance(self.paragraph, cases, self.other, (Some(required_km), actual_km), || {
            let (own, theirs) = self.classes;
            let (facts, outcome) = (distance_text(other, actual_km), margin_text(margin_km));
            format!("{facts}. Class {own} to {theirs} needs {required_km} km: {outcome}. {note}").trim_end().to_owned()
        });
        true
    }
}
