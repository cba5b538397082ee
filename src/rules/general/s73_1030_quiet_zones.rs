//! 47 CFR 73.1030: radio astronomy, research and receiving installations.

use std::ops::RangeInclusive;

use crate::atlas;
use crate::contour::Facility;
use crate::error::Result;
use crate::geodesy::{Position, azimuth_deg};
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;

const A: &Paragraph = &Paragraph::advisory("73.1030(a)", "The National Radio Quiet Zone, and Puerto Rico");
const B: &Paragraph = &Paragraph::advisory("73.1030(b)", "Table Mountain, Colorado");
const C: &Paragraph = &Paragraph::advisory("73.1030(c)", "The FCC's monitoring stations, listed in 0.121");
const OTHERS: &Paragraph =
    &Paragraph::not_checked("Others", "Tower registration, RF exposure and all non-technical rules")
        .left_to_applicant(Concerns::Everyone, "Tower registration, RF exposure and all non-technical rules");

const fn degrees(degrees: u8, minutes: u8, seconds: f64) -> f64 {
    degrees as f64 + minutes as f64 / 60.0 + seconds / 3600.0
}

/// Degrees north, and degrees west.
type Bounds = (RangeInclusive<f64>, RangeInclusive<f64>);

const QUIET_ZONE: Bounds = (degrees(37, 30, 0.0)..=degrees(39, 15, 0.0), degrees(78, 30, 0.0)..=degrees(80, 30, 0.0));
const TABLE_MOUNTAIN: Bounds =
    (degrees(40, 7, 5.0)..=degrees(40, 9, 10.0), degrees(105, 13, 31.0)..=degrees(105, 15, 13.0));

/// 47 CFR 0.121: degrees north and west.
const MONITORING_STATIONS: [(&str, f64, f64); 14] = [
    ("Allegan, Michigan", degrees(42, 36, 20.1), degrees(85, 57, 20.1)),
    ("Belfast, Maine", degrees(44, 26, 42.3), degrees(69, 4, 56.1)),
    ("Canandaigua, New York", degrees(42, 54, 48.2), degrees(77, 15, 57.9)),
    ("Douglas, Arizona", degrees(31, 30, 2.3), degrees(109, 39, 14.3)),
    ("Ferndale, Washington", degrees(48, 57, 20.4), degrees(122, 33, 17.6)),
    ("Grand Island, Nebraska", degrees(40, 55, 21.0), degrees(98, 25, 43.2)),
    ("Kenai, Alaska", degrees(60, 43, 26.0), degrees(151, 20, 15.0)),
    ("Kingsville, Texas", degrees(27, 26, 30.1), degrees(97, 53, 1.0)),
    ("Laurel, Maryland", degrees(39, 9, 54.4), degrees(76, 49, 15.9)),
    ("Livermore, California", degrees(37, 43, 29.7), degrees(121, 45, 15.8)),
    ("Powder Springs, Georgia", degrees(33, 51, 44.4), degrees(84, 43, 25.8)),
    ("Santa Isabel, Puerto Rico", degrees(18, 0, 18.9), degrees(66, 22, 30.6)),
    ("Vero Beach, Florida", degrees(27, 36, 22.1), degrees(80, 38, 5.2)),
    ("Waipahu, Hawaii", degrees(21, 22, 33.6), degrees(157, 59, 44.1)),
];

/// Paragraphs (b)(1) and (c)(3): within each distance in km, consultation is advised from this ERP in kW.
const GUIDE: [(f64, f64); 4] = [(2.4, 0.0), (4.8, 0.05), (16.0, 1.0), (80.0, 25.0)];
/// Takes in a site on the shore of one of Puerto Rico's islands.
const SHORE_KM: f64 = 3.0;

pub(crate) struct QuietZones;

impl Rule for QuietZones {
    fn binds(&self) -> &'static [Applicant] {
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C, OTHERS]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        if !(application.is_proposal && out.wants(Cases::NOTED)) {
            return Ok(());
        }
        let (applicant, site) = (application.applicant, application.applicant.station.position);
        let mut advise = |paragraph, message: String| _ = out.add(paragraph, Cases::NOTED, || message);
        let notify = |place: &str, whom: &str| format!("The site is in {place}. Notify {whom} no later than you file.");
        if nearest_in(&QUIET_ZONE, site) == site {
            advise(A, notify("the National Radio Quiet Zone", "the observatory at Green Bank"));
        }
        if !atlas::states_within(site, SHORE_KM, |state| state == "PR").is_empty() {
            advise(A, notify("Puerto Rico", "the Arecibo Observatory"));
        }
        if let Some(km) = within_guide_km(applicant, nearest_in(&TABLE_MOUNTAIN, site))? {
            advise(
                B,
                format!(
                    "The Table Mountain receiving zone is {km:.1} km away. Consult the Department of Commerce before you file."
                ),
            );
        }
        for (name, north, west) in MONITORING_STATIONS {
            if let Some(km) = within_guide_km(applicant, Position::wrapped(north, -west))? {
                advise(
                    C,
                    format!(
                        "The FCC's monitoring station at {name}, is {km:.1} km away. Consult the FCC before you file."
                    ),
                );
            }
        }
        Ok(())
    }
}

fn nearest_in((north, west): &Bounds, site: Position) -> Position {
    Position {
        latitude: site.latitude.clamp(*north.start(), *north.end()),
        longitude: site.longitude.clamp(-west.end(), -west.start()),
    }
}

/// The distance to an installation, if the power towards it is enough for the guide to advise consulting.
fn within_guide_km(applicant: &Facility, installation: Position) -> Result<Option<f64>> {
    let point = applicant.site.frame.project(installation);
    let (km, erp_kw) =
        (applicant.station.position.distance_km(installation), applicant.erp_toward_kw(azimuth_deg(point))?);
    Ok(GUIDE.iter().any(|(within_km, from_kw)| km <= *within_km && erp_kw >= *from_kw).then_some(km))
}
