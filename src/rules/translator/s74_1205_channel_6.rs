//! 47 CFR 74.1205: a translator on channels 201-220, and TV channel 6.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::channel_6::{COLLOCATED_KM, require_records, row, stations_within};
use crate::rules::separations::distance_km;
use crate::rules::{Application, Checks, Exceptions, IfOverlapping, Protection, Rule, Verdict};
use crate::station::Service;

pub(crate) const RULE: Rule = Rule { protections, checks };

/// For channels 201-220: the distance of (a) in km, and the interfering contour of (c)(3) in dBu.
#[rustfmt::skip]
const TABLE: [(f64, f64); 20] = [
    (148.0, 54.0), (146.0, 56.0), (143.0, 59.0), (141.0, 62.0), (140.0, 64.0), (137.0, 69.0), (135.0, 73.0), (135.0, 73.0), (135.0, 73.0), (135.0, 73.0),
    (135.0, 73.0), (135.0, 74.0), (135.0, 75.0), (134.0, 77.0), (134.0, 78.0), (133.0, 80.0), (133.0, 81.0), (132.0, 85.0), (132.0, 88.0), (131.0, 90.0),
];
const GRADE_B: ContourLevel = ContourLevel::protected(47.0);
const PROHIBITED: IfOverlapping = IfOverlapping::Prohibited(&Exceptions {
    existing: Some("74.1205(d)"),
    existing_if: Some("the translator was authorised before June 1991, or has the TV station's written agreement"),
    ..Exceptions::NONE
});
const COLLOCATED: IfOverlapping = IfOverlapping::Excused(
    "74.1205(b)",
    "A translator within 0.4 km of the TV station is accepted if it certifies that the antennas are coordinated",
);

fn protections(applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
    if other.station.service == Service::Tv
        && let Some((_, dbu)) = row(&TABLE, applicant.station.channel)
    {
        let collocated = distance_km(applicant.station.position, other.station.position) <= COLLOCATED_KM;
        out.push(Protection::caused(
            "74.1205(c)",
            other,
            dbu,
            GRADE_B,
            if collocated { COLLOCATED } else { PROHIBITED },
        ));
    }
    Ok(())
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let Some((limit_km, dbu)) = row(&TABLE, application.applicant.station.channel) else { return Ok(()) };
    require_records("74.1205", application, out);
    let mut any = false;
    for (tv, km) in stations_within(application, limit_km) {
        any = true;
        out.add_distance("74.1205(a)", Verdict::Advisory, tv, (None, km.round()), || {
            let name = tv.station.name();
            format!(
                "{name} on TV channel 6 is {km:.0} km away, within {limit_km} km. The \
                 application must show the {dbu} dBu contour against its 47 dBu contour."
            )
        });
    }
    if application.has_channel_6 && !any {
        out.add("74.1205(a)", Verdict::Clear, || format!("No TV channel 6 station is within {limit_km} km."));
    }
    Ok(())
}
