//! 47 CFR 74.1235: a translator's power, as a fill-in and by height.

use crate::atlas::{Bank, Zone};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::geodesy::{Position, RADIALS, length};
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph, class_of, service_contour};
use crate::uncertainty::{Cases, Cause};
use crate::units::{WATTS_PER_KW, power_text};

const MAXIMUM: Bound = Bound::Maximum("translator maximum");
const A: &Paragraph =
    &Paragraph::checked("74.1235(a)", "A fill-in's power, and its contour within its primary's").bounding(MAXIMUM);
const B: &Paragraph = &Paragraph::checked("74.1235(b)", "Any other translator's power, by height").bounding(MAXIMUM);
const OTHERS: &Paragraph = &Paragraph::not_checked("74.1235(e)-(j)", "Transmitter output, antennas and grandfathering");

pub(crate) const MOST_KW: f64 = 0.25;
/// 74.1201(g): a fill-in for an AM station may cover this far from its site.
const AM_RADIUS_KM: f64 = 40.0;

/// The greatest radial HAAT in metres for each maximum ERP in watts.
type Table = &'static [(f64, f64)];
/// Paragraph (b)(1): east of the Mississippi, and Zone I-A.
#[rustfmt::skip]
const EAST: Table = &[(32.0, 250.0), (39.0, 170.0), (47.0, 120.0), (57.0, 80.0), (68.0, 55.0), (82.0, 38.0), (96.0, 27.0), (115.0, 19.0), (140.0, 13.0)];
/// Paragraph (b)(2): everywhere else.
#[rustfmt::skip]
const WEST: Table = &[
    (107.0, 250.0), (118.0, 205.0), (130.0, 170.0), (144.0, 140.0), (157.0, 115.0), (173.0, 92.0), (192.0, 75.0), (212.0, 62.0), (235.0, 50.0),
    (260.0, 41.0), (285.0, 34.0), (310.0, 28.0), (345.0, 23.0), (380.0, 19.0), (425.0, 15.5), (480.0, 13.0), (540.0, 11.0),
];
/// The last row of both tables, which any height may have.
const AT_ANY_HEIGHT_W: f64 = 10.0;
/// Paragraph (b) has twelve radials. Each sets the limit for the azimuths that are closest to it.
const RADIAL_STEP_DEG: usize = 30;
/// Leaves a power that is exactly at its limit inside it, despite floating point.
const EPSILON: f64 = 1e-9;

pub(crate) struct TranslatorPower;

impl Rule for TranslatorPower {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, OTHERS]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let erp_kw = application.applicant.peak_erp_kw();
        let check_most = |paragraph, out: &mut Checks<'_>| {
            let check = out.add(paragraph, Cases::broken_if(erp_kw > MOST_KW), || {
                format!("The ERP is {}. No translator may exceed 250 W.", power_text(erp_kw))
            });
            if let Some(check) = check {
                check.numbered(1).exceeding_by(erp_kw / MOST_KW);
            }
        };
        match &application.applicant.station.fill_in_for {
            Some(name) => {
                check_most(A, out);
                check_fill_in(application, name, out)?;
            }
            None if erp_kw > MOST_KW => check_most(B, out),
            None => check_by_height(application, out)?,
        }
        Ok(())
    }
}

/// Paragraph (a) covers only a translator that stays inside its primary's contour: 74.1201(g).
fn check_fill_in(application: &Application<'_>, name: &str, out: &mut Checks<'_>) -> Result<()> {
    let applicant = application.applicant;
    if let Some(am_site) = application.am_primary {
        return check_near_am_primary(applicant, name, am_site, out);
    }
    let Some(primary) = application.primary else {
        out.add(A, Cases::open(Cause::MissingRecord), || {
            format!(
                "The primary station {name} is not in the station files, so it is not shown that this is fill-in \
                 service. A call sign must match whole, with any -FM. For an AM station, run `fmcontour fetch am`."
            )
        });
        return Ok(());
    };
    let level = service_contour(&primary.station, class_of(primary)?);
    let inside = applicant.lies_within(level, primary, level)?;
    out.add(A, Cases::broken_if(!inside), || {
        let outcome = if inside { "lies within" } else { "reaches beyond" };
        format!(
            "As a fill-in, its {} dBu contour must stay in {name}'s coverage area. \
             It {outcome} that station's contour of the same value.",
            level.dbu
        )
    });
    Ok(())
}

/// The area is the greater of a circle and the daytime 2 mV/m contour, which is not computed.
fn check_near_am_primary(applicant: &Facility, name: &str, am_site: Position, out: &mut Checks<'_>) -> Result<()> {
    let centre = applicant.site.frame.project(am_site);
    let vertices = applicant.contour(ContourLevel::SERVICE)?.vertices();
    let furthest_km = vertices.into_iter().map(|vertex| length(vertex - centre)).fold(0.0, f64::max);
    let (cases, outcome) = if furthest_km <= AM_RADIUS_KM {
        (Cases::MET, "")
    } else {
        (
            Cases::open(Cause::UnrecordedFact),
            " Beyond that it must lie within the daytime 2 mV/m contour, which is not computed.",
        )
    };
    out.add(A, cases, || {
        format!("As a fill-in, its 60 dBu contour reaches {furthest_km:.1} km from AM station {name}, and {AM_RADIUS_KM} km is allowed.{outcome}")
    });
    Ok(())
}

/// Paragraph (b).
fn check_by_height(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let applicant = application.applicant;
    let bank = if applicant.site.zone() == Zone::OneA { Bank::East } else { applicant.site.bank() };
    let worst = Sector::tightest(applicant, if bank == Bank::West { WEST } else { EAST })?;
    let (cases, note) = if !worst.is_over() {
        (Cases::MET, "")
    } else if !application.is_proposal {
        (Cases::open(Cause::UnrecordedFact), " A fill-in translator may use 250 W, and the files do not say which are.")
    } else if bank == Bank::Either && !Sector::tightest(applicant, WEST)?.is_over() {
        let note = " That is the table for east of the Mississippi, and the site is too near the river to tell.";
        (Cases::open(Cause::River), note)
    } else {
        (Cases::BROKEN, " A fill-in translator may use 250 W: give its primary station with --fill-in-for.")
    };
    let check = out.add(B, cases, || {
        let (erp, most) = (power_text(worst.erp_kw), power_text(worst.most_kw));
        let height = if worst.haat_m.is_finite() {
            format!("at {} m HAAT", worst.haat_m)
        } else {
            "from high ground".to_owned()
        };
        format!("Around the {}° radial, {height}, the ERP is {erp} and the limit is {most}.{note}", worst.radial_deg)
    });
    if let Some(check) = check {
        check.exceeding_by(worst.share_of_limit());
    }
    Ok(())
}

/// The azimuths that are closest to one of the twelve radials.
#[derive(Clone, Copy)]
struct Sector {
    radial_deg: usize,
    /// Rounded to the metre, as the rule asks.
    haat_m: f64,
    /// The greatest on any of those azimuths.
    erp_kw: f64,
    most_kw: f64,
}

impl Sector {
    /// The first of those where the ERP is furthest over a table, or least under it.
    fn tightest(applicant: &Facility, table: Table) -> Result<Self> {
        let heights_m = (0..RADIALS).step_by(RADIAL_STEP_DEG).map(|azimuth| applicant.radial_haat_m(azimuth));
        let heights_m = heights_m.collect::<Result<Vec<f64>>>()?;
        let fields = applicant.antenna()?.pattern.as_ref().map(|pattern| pattern.by_degree());
        let sector = |radial_deg: usize| {
            let haat_m = heights_m[radial_deg / RADIAL_STEP_DEG].round() + 0.0;
            let most_w =
                table.iter().find(|(up_to_m, _)| haat_m <= *up_to_m).map_or(AT_ANY_HEIGHT_W, |(_, watts)| *watts);
            let first_deg = radial_deg + RADIALS - RADIAL_STEP_DEG / 2;
            let azimuths = (first_deg..=first_deg + RADIAL_STEP_DEG).map(|azimuth| azimuth % RADIALS);
            let field =
                fields.as_ref().map_or(1.0, |fields| azimuths.map(|azimuth| fields[azimuth]).fold(0.0, f64::max));
            Self {
                radial_deg,
                haat_m,
                erp_kw: applicant.station.erp_kw * field * field,
                most_kw: most_w / WATTS_PER_KW,
            }
        };
        let others = (RADIAL_STEP_DEG..RADIALS).step_by(RADIAL_STEP_DEG).map(sector);
        Ok(others
            .fold(sector(0), |worst, next| if next.share_of_limit() > worst.share_of_limit() { next } else { worst }))
    }

    fn share_of_limit(self) -> f64 {
        self.erp_kw / self.most_kw
    }

    fn is_over(self) -> bool {
        self.erp_kw > self.most_kw * (1.0 + EPSILON)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagation::Curve;
    use crate::testing::{numbers, rule_tables};

    /// Each table holds a translator to the reach of its first row, 250 W, to within the rounding of its watts.
    #[test]
    fn every_row_of_a_table_gives_the_same_reach() {
        for table in [EAST, WEST] {
            let reach_km =
                |(haat_m, watts): &(f64, f64)| Curve::F50_50.distance_km(watts / 1000.0, *haat_m, 60.0).unwrap();
            for row in table {
                assert!((reach_km(row) / reach_km(&table[0]) - 1.0).abs() < 0.025, "{row:?}");
            }
        }
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("74.1235");
        for (rows, table) in [(&tables[0], EAST), (&tables[1], WEST)] {
            let read: Vec<_> = rows.iter().map(|row| (numbers(&row[0]).pop().unwrap(), numbers(&row[1])[0])).collect();
            assert_eq!(read, [table, &[(table[table.len() - 1].0 + 1.0, AT_ANY_HEIGHT_W)]].concat());
        }
    }
}
