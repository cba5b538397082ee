//! 47 CFR 74.1235: a translator's power, by height and near the borders.

use crate::atlas::{Bank, Country, Zone};
use crate::contour::{ContourLevel, Facility, UNIFORM_GUARD_KM};
use crate::error::Result;
use crate::geodesy::{RADIALS, azimuth_deg, length};
use crate::rules::border::{ZONE_KM, beyond};
use crate::rules::classes::class_of;
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::station::PatternBasis;
use crate::units::power_text;

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

const MOST_KW: f64 = 0.25;

/// The greatest radial HAAT in metres for each maximum ERP in watts. Above the last it is 10 W.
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

/// The treaties' interfering contour, which (d)(3) names. Paragraph (d)(1) is read as meaning it too.
const INTERFERING: ContourLevel = ContourLevel::interfering(34.0);
const NEAR_MEXICO_KM: f64 = 125.0;

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let erp_kw = application.applicant.peak_erp_kw();
    match &application.applicant.station.fill_in_for {
        None if erp_kw <= MOST_KW => by_height(application, out)?,
        fill_in => {
            let rule = if fill_in.is_some() { "74.1235(a)" } else { "74.1235(b)" };
            out.add(rule, Verdict::prohibited_if(erp_kw > MOST_KW), || {
                format!("The ERP is {}. No translator may exceed 250 W.", power_text(erp_kw))
            });
        }
    }
    fill_in(application, out)?;
    near_canada(application, out)?;
    near_mexico(application, out)
}

/// Paragraph (a) covers only a translator that stays inside its primary's contour.
fn fill_in(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let Some(name) = &application.applicant.station.fill_in_for else { return Ok(()) };
    let Some(primary) = application.primary else {
        out.add("74.1235(a)", Verdict::Uncertain, || {
            format!(
                "The primary station {name} is not in the station files, so it is not \
                 shown that this is fill-in service. AM contours are not computed."
            )
        });
        return Ok(());
    };
    let level = ContourLevel::protected(primary.service_dbu(class_of(primary)?));
    let inside = application.applicant.lies_within(level, primary, level)?;
    // A primary drawn too wide would let in a translator that is outside it, so any estimate leaves this open.
    let rough = application.applicant.wants_terrain()
        || primary.wants_terrain()
        || primary.antenna()?.basis == PatternBasis::Unknown && inside
        || application.applicant.antenna()?.basis == PatternBasis::Unknown && !inside;
    let (verdict, note) = if rough {
        (Verdict::Uncertain, " But a contour here is approximate: give terrain and patterns.")
    } else {
        (Verdict::prohibited_if(!inside), "")
    };
    out.add("74.1235(a)", verdict, || {
        let outcome = if inside { "lies within" } else { "reaches beyond" };
        format!(
            "As a fill-in, its {} dBu contour must stay in {name}'s coverage area. \
             It {outcome} that station's contour of the same value.{note}",
            level.dbu
        )
    });
    Ok(())
}

/// The azimuth where the ERP is furthest over, or least under, a table: with that ERP, its HAAT and its limit.
fn worst_radial(applicant: &Facility, table: Table) -> Result<(usize, f64, f64, f64)> {
    let heights = applicant.heights()?;
    let fields = applicant.antenna()?.pattern.as_ref().map(|pattern| pattern.by_degree());
    let mut worst = (0, 0.0, 0.0, 1.0);
    for radial in (0..RADIALS).step_by(30) {
        let haat_m = f64::from(heights.haat_m[radial]).round() + 0.0;
        let most_kw = table.iter().find(|row| haat_m <= row.0).map_or(10.0, |row| row.1) / 1000.0;
        let field = fields
            .as_ref()
            .map_or(1.0, |fields| (0..=30).map(|k| fields[(radial + RADIALS - 15 + k) % RADIALS]).fold(0.0, f64::max));
        let erp_kw = applicant.station.erp_kw * field * field;
        if erp_kw / most_kw > worst.1 / worst.3 {
            worst = (radial, erp_kw, haat_m, most_kw);
        }
    }
    Ok(worst)
}

/// Paragraph (b).
fn by_height(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let applicant = application.applicant;
    let bank = if applicant.site.zone() == Zone::OneA { Bank::East } else { applicant.site.bank() };
    let over = |(_, erp_kw, _, most_kw): (usize, f64, f64, f64)| erp_kw > most_kw * (1.0 + 1e-9);
    let worst = worst_radial(applicant, if bank == Bank::West { WEST } else { EAST })?;
    let (verdict, note) = if !over(worst) {
        if applicant.wants_terrain() && applicant.peak_erp_kw() > 0.01 {
            (Verdict::Uncertain, " Each radial has its own limit: give terrain.")
        } else {
            (Verdict::Clear, "")
        }
    } else if !application.is_proposal {
        (Verdict::Uncertain, " A fill-in translator may use 250 W, and the files do not say which are.")
    } else if bank == Bank::Either && !over(worst_radial(applicant, WEST)?) {
        (
            Verdict::Uncertain,
            " That is the table for east of the Mississippi, and the site is too near the river to tell.",
        )
    } else {
        (Verdict::Prohibited, " A fill-in translator may use 250 W: give --fill-in-for.")
    };
    out.add("74.1235(b)", verdict, || {
        let (radial, erp_kw, haat_m, most_kw) = worst;
        format!(
            "Around the {radial}° radial, at {haat_m} m HAAT, the ERP is {} and the limit is {}.{note}",
            power_text(erp_kw),
            power_text(most_kw)
        )
    });
    Ok(())
}

/// A border limit's verdict, held to what is known of the antenna and its heights, and what would settle it.
/// `spare_km` is how far the contour could grow within the limit.
fn as_known(applicant: &Facility, verdict: Verdict, spare_km: f64) -> Result<(Verdict, &'static str)> {
    Ok(if applicant.wants_terrain() && spare_km < UNIFORM_GUARD_KM {
        (Verdict::Uncertain, " Without terrain the contour is approximate: give --terrain.")
    } else if verdict != Verdict::Clear && applicant.antenna()?.basis == PatternBasis::Unknown {
        (Verdict::Uncertain, " Its antenna pattern is unknown: give --patterns.")
    } else {
        (verdict, "")
    })
}

/// Paragraph (d)(3).
fn near_canada(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let applicant = application.applicant;
    let km = applicant.site.border_km(Country::Canada);
    let in_zone = beyond(km, ZONE_KM);
    if in_zone == Verdict::Clear
        || (!out.wants(Verdict::Clear) && !applicant.wants_terrain() && applicant.reach_km(INTERFERING)? <= 60.0)
    {
        return Ok(());
    }
    let reach_km = applicant.contour(INTERFERING)?.max_km;
    let (verdict, note) = as_known(applicant, if reach_km > 60.0 { in_zone } else { Verdict::Clear }, 60.0 - reach_km)?;
    out.add("74.1235(d)(3)", verdict, || {
        let stays = if reach_km > 60.0 && reach_km < km {
            " It stays clear of Canada, which a request for a waiver could cite."
        } else {
            ""
        };
        format!(
            "The site is {km:.0} km from Canada, so the 34 dBu contour may not \
             exceed 60 km. It reaches {reach_km:.1} km.{note}{stays}"
        )
    });
    Ok(())
}

/// Paragraphs (d)(1) and (d)(2).
fn near_mexico(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let (applicant, frame) = (application.applicant, &application.applicant.site.frame);
    let km = applicant.site.border_km(Country::Mexico);
    if beyond(km, ZONE_KM) == Verdict::Clear {
        return Ok(());
    }
    let service = applicant.contour(ContourLevel::SERVICE)?;
    if beyond(km, NEAR_MEXICO_KM) != Verdict::Clear {
        // "In the direction of the border" is read as every azimuth on which Mexico is within 125 km.
        let interfering = applicant.contour(INTERFERING)?;
        let (mut erp_kw, mut interfering_km, mut service_km) = (0f64, 0f64, 0f64);
        let radius_km = NEAR_MEXICO_KM.max(km + 0.5);
        for stretch in Country::Mexico.outline_within(applicant.station.position, radius_km) {
            let [a, b] = stretch.map(|end| frame.project_vector(end));
            for azimuth in (0..=10)
                .map(|i| a + (b - a) * (f64::from(i) / 10.0))
                .filter(|point| length(*point) <= radius_km)
                .map(azimuth_deg)
            {
                erp_kw = erp_kw.max(applicant.erp_toward_kw(azimuth)?);
                (interfering_km, service_km) =
                    (interfering_km.max(interfering.radius_km(azimuth)), service_km.max(service.radius_km(azimuth)));
            }
        }
        let broken = erp_kw > 0.05 || interfering_km > 32.0 || service_km > 8.7;
        let verdict = if broken { beyond(km, NEAR_MEXICO_KM) } else { Verdict::Clear };
        let (verdict, note) = as_known(applicant, verdict, 8.7 - service_km)?;
        out.add("74.1235(d)(1)", verdict, || {
            format!(
                "The site is {km:.0} km from Mexico. Towards it the ERP is {} (limit 50 \
                 W), the 34 dBu contour reaches {interfering_km:.1} km \
                 (limit 32) and the 60 dBu contour {service_km:.1} km (limit 8.7).{note}",
                power_text(erp_kw)
            )
        });
    }
    if km >= NEAR_MEXICO_KM {
        let nearest_km = if km - service.max_km > 120.0 && !out.wants(Verdict::Clear) && !applicant.wants_terrain() {
            km - service.max_km
        } else {
            service
                .vertices()
                .iter()
                .map(|vertex| Country::Mexico.distance_km(frame.unproject(*vertex)))
                .fold(km, f64::min)
        };
        let (verdict, note) = as_known(applicant, beyond(nearest_km, 116.3), nearest_km - 116.3)?;
        out.add("74.1235(d)(2)", verdict, || {
            format!(
                "The 60 dBu contour comes within {nearest_km:.1} km of Mexico, by a \
                 base map good to 3 km. It must stay 116.3 km away.{note}"
            )
        });
    }
    Ok(())
}
