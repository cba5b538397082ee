//! What the sections that protect TV channel 6 have in common.

use super::check::Checks;
use super::protection::Exceptions;
use super::spacing::margin_text;
use super::tables::s73_208_distance::distance_km;
use super::{Application, Channel6Records, IfOverlapping, Neighbour, Paragraph};
use crate::contour::{ContourLevel, Facility};
use crate::station::{RESERVED_CHANNELS, Service};
use crate::uncertainty::{Cases, Cause};

/// 73.525(d) and 74.1205(b).
pub(super) const COLLOCATED_KM: f64 = 0.4;
pub(super) const GRADE_B: ContourLevel = ContourLevel::protected(47.0);

/// 74.1205(c)(3): the FM contour that interferes with Grade B service, for channels 201-220.
#[rustfmt::skip]
pub(super) const INTERFERING_DBU: [f64; 20] = [
    54.0, 56.0, 59.0, 62.0, 64.0, 69.0, 73.0, 73.0, 73.0, 73.0, 73.0, 74.0, 75.0, 77.0, 78.0, 80.0, 81.0, 85.0, 88.0, 90.0,
];

/// A channel's row in a table of channels 201-220.
pub(super) fn row<T: Copy>(table: &[T; 20], channel: u16) -> Option<T> {
    table.get(usize::from(channel.checked_sub(*RESERVED_CHANNELS.start())?)).copied()
}

pub(super) fn is_collocated(applicant: &Facility, tv: &Facility) -> bool {
    distance_km(applicant.station.position, tv.station.position) <= COLLOCATED_KM
}

pub(super) fn has_agreed(tv: &Facility, applicant: &Facility) -> bool {
    applicant.station.tv6_agreements.iter().any(|name| tv.station.answers_to(name))
}

/// Each section opens by exempting an applicant that has the TV station's written agreement.
pub(super) fn unless_agreed(
    section: &'static Paragraph,
    exceptions: &'static Exceptions,
    applicant: &Facility,
    tv: &Facility,
) -> IfOverlapping {
    if has_agreed(tv, applicant) {
        IfOverlapping::Excused(section, "The TV station's written agreement must go with the application")
    } else {
        IfOverlapping::Prohibited(exceptions)
    }
}

pub(super) const NO_RECORDS: &str = "The station files hold no TV channel 6 record, so its protection was not \
    studied. Add a TV Query file, or run `fmcontour fetch stations`.";

pub(super) fn require_records(paragraph: &'static Paragraph, application: &Application<'_>, out: &mut Checks<'_>) {
    if application.channel_6 != Channel6Records::Held {
        out.add_gap(paragraph, Cases::open(Cause::MissingRecord), NO_RECORDS);
    }
}

/// For a spacing: files that are taken as complete may hold no TV record, and any others must.
pub(super) fn ask_for_records(paragraph: &'static Paragraph, application: &Application<'_>, out: &mut Checks<'_>) {
    match application.channel_6 {
        Channel6Records::Missing => require_records(paragraph, application, out),
        Channel6Records::TakenAsNone => out.add_gap(paragraph, Cases::NOTED, NO_RECORDS),
        Channel6Records::Held => {}
    }
}

/// `WXYZ on TV channel 6 is 20 km away. Class A needs 22 km: 2 km short.`
pub(super) fn spacing_text(tv: &Facility, applicant: &str, required_km: f64, actual_km: f64) -> String {
    let (name, margin) = (tv.station.name(), margin_text(actual_km - required_km));
    format!("{name} on TV channel 6 is {actual_km} km away. {applicant} needs {required_km} km: {margin}.")
}

/// The channel 6 stations within a distance, each with its own by 73.208.
pub(super) fn stations_within<'a>(application: &Application<'a>, limit_km: f64) -> Vec<(&'a Neighbour<'a>, f64)> {
    let site = application.applicant.station.position;
    let stations = application.neighbours.iter().filter(|other| other.facility.station.service == Service::Tv);
    let measured = stations.map(|other| (other, distance_km(site, other.facility.station.position)));
    measured.filter(|(_, km)| km.round() <= limit_km).collect()
}
