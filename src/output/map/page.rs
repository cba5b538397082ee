//! `map.html`: one file that works offline.

use std::fmt::Write as _;
use std::io::{self, Write};

use geo::{Coord, Rect};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::heat::{Heat, bands};
use super::scene::{Path, Scene, padded};
use crate::atlas::{Shape, bounds_of};
use crate::geodesy::Position;
use crate::output::mapped::Mapped;
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::fixed;
use crate::output::wording::{self, DISCLAIMER, GRANDFATHERED, contour_label, facilities};
use crate::study::{Drawing, DrawnOverlap, Finding, Report, SitePoint, Sites};
use crate::units::{grouped, power_text, rounded};

/// A page holds this many findings, which is twice those of New York and Pennsylvania together.
const MOST_FINDINGS: usize = 4000;
const MOST_CONTOURS: usize = 8000;
/// Coordinates are whole metres.
const PER_KM: f64 = 1000.0;
/// The more contours there are, the more they are simplified, so that the page stays quick to pan.
const FEW_CONTOURS: usize = 300;
const FEW_TOLERANCE_KM: f64 = 0.005;
const MANY_TOLERANCE_KM: f64 = 0.04;
const LARGE_TOLERANCE_KM: f64 = 0.3;
const BASE_TOLERANCE_KM: f64 = 0.02;
const MOST_PLACES: usize = 4000;
/// The base map runs beyond the study by this far, or by this share of its size if that is more.
const BASE_MARGIN_KM: f64 = 400.0;
const BASE_MARGIN: f64 = 0.6;
/// What a click on a row shows around a finding, as a share of its size, and around a site.
const FINDING_MARGIN: f64 = 0.06;
const SITE_MARGIN_KM: f64 = 40.0;

/// Each path as its first point and then the steps from each point to the next, with spaces between.
fn packed(paths: &[Path]) -> Vec<String> {
    let pack = |path: &Path| {
        let (mut text, mut last) = (String::new(), [0.0; 2]);
        for point in path.iter().map(|point| spot(*point)) {
            let _ = write!(text, "{} {} ", (point[0] - last[0]) as i32, (point[1] - last[1]) as i32);
            last = point;
        }
        text.trim_end().to_owned()
    };
    paths.iter().map(pack).collect()
}

fn spot(point: Coord) -> [f64; 2] {
    [(point.x * PER_KM).round(), (-point.y * PER_KM).round()]
}

/// Left, top, right and bottom.
fn corners(bounds: Rect) -> [f64; 4] {
    let ([left, bottom], [right, top]) = (spot(bounds.min()), spot(bounds.max()));
    [left, top, right, bottom]
}

/// A number that sorts as itself and shows as `text`.
fn cell(value: f64, text: String) -> Value {
    json!([text, value])
}

fn finding_rows(mapped: &Mapped<'_>, report: &Report, scene: &Scene, tolerance_km: f64) -> Vec<Value> {
    let shape =
        |shape: Option<&Shape>| shape.map(|shape| packed(&scene.rings(shape, tolerance_km))).unwrap_or_default();
    let row = |(index, (finding, drawn)): (usize, (&Finding, &DrawnOverlap))| {
        let [from, to] = finding.names();
        let margin_db = finding
            .margin_db
            .map_or_else(|| "its site is inside the protected contour".to_owned(), |db| format!("{} dB", fixed(db, 1)));
        let patterns = format!("Patterns: {}, {}", finding.interferer_pattern_basis, finding.protected_pattern_basis);
        let detail = format!(
            "{from} {} dBu against {to} {} dBu, {:.1} km apart. Margin {:.3} km; {margin_db}. {patterns}. {}",
            finding.interfering_dbu,
            finding.protected_dbu,
            finding.distance_km,
            finding.margin_km,
            finding.full_note()
        );
        let pair = drawn.contours.map(|contour| &mapped.drawing.contours[contour]);
        let sites = pair.map(|contour| scene.frame.project(mapped.drawing.stations[contour.station].position()));
        let close = scene.close_up(mapped.drawing, index);
        json!({
            "verdict": finding.verdict,
            "cells": [
                cell(-f64::from(finding.verdict as u8), finding.verdict.to_string()),
                [finding.rule],
                [format!("{from} ({})", finding.interferer_channel)],
                [format!("{to} ({})", finding.protected_channel)],
                cell(finding.margin_km, fixed(finding.margin_km, 2)),
                cell(finding.overlap_km2, fixed(finding.overlap_km2, 1)),
            ],
            "detail": detail,
            "bounds": corners(padded(bounds_of([close.min(), close.max(), sites[0], sites[1]]), FINDING_MARGIN)),
            "contours": drawn.contours,
            "overlap": shape(drawn.overlap.as_ref()),
            "interference": shape(drawn.interference.as_ref().map(|area| &area.0)),
        })
    };
    report.findings.par_iter().zip(&mapped.drawing.findings).enumerate().take(MOST_FINDINGS).map(row).collect()
}

fn site_rows(sites: &Sites, scene: &Scene) -> Vec<Value> {
    let row = |(index, site): (usize, &SitePoint)| {
        let (at, best) = (scene.frame.project(Position::wrapped(site.latitude, site.longitude)), &site.best);
        let place = format!("{}, {}", site.latitude, site.longitude);
        let reach = Coord { x: SITE_MARGIN_KM, y: SITE_MARGIN_KM };
        let (mark, doubt) = if best.incomplete { ("*", " The station files are incomplete here.") } else { ("", "") };
        json!({
            "cells": [
                cell(index as f64, (index + 1).to_string()),
                [site.place.as_deref().unwrap_or("")],
                cell(best.channel.into(), best.channel.to_string()),
                cell(best.max_erp_kw, power_text(best.max_erp_kw) + mark),
                cell(best.area_km2, grouped(best.area_km2.round() as u64)),
                cell(best.population.unwrap_or(0) as f64, best.population.map_or_else(|| "–".to_owned(), grouped)),
            ],
            "detail": format!("{place} at {} m HAAT. Limited by {}.{doubt}", fixed(site.haat_m, 0), best.limited_by),
            "bounds": corners(Rect::new(at - reach, at + reach)),
            "site": spot(at),
            "contours": [],
            "overlap": [],
            "interference": [],
        })
    };
    sites.sites.iter().enumerate().map(row).collect()
}

fn heat_data(sites: &Sites, heat: &Heat) -> Value {
    let mut limits = std::collections::BTreeMap::new();
    let mut cells: Vec<Value> = vec![0.into(); sites.grid.columns * sites.grid.rows];
    for point in &sites.points {
        // The power that is too little differs from point to point, and the cause does not.
        let next = limits.len();
        let limit = *limits.entry(point.best.limited_by.split(';').next().unwrap_or_default()).or_insert(next);
        cells[point.cell] = json!([point.best.max_erp_kw, point.best.channel, limit]);
    }
    let mut limits: Vec<_> = limits.into_iter().collect();
    limits.sort_by_key(|limit| limit.1);
    let bands: Vec<Value> = bands(sites)
        .iter()
        .zip(&heat.strips)
        .map(|(band, strips)| json!({ "colour": band.colour, "paths": packed(strips) }))
        .collect();
    let grid = &sites.grid;
    json!({
        "bands": bands,
        "incomplete": packed(&heat.incomplete),
        "cells": cells,
        "limits": limits.iter().map(|limit| limit.0).collect::<Vec<_>>(),
        "columns": grid.columns,
        "origin": [grid.origin.x, grid.origin.y],
        "step": [rounded(grid.step.x, 10), rounded(grid.step.y, 10)],
    })
}

/// Whether the study is more than a page can hold.
fn is_large(drawing: &Drawing) -> bool {
    drawing.findings.len() > MOST_FINDINGS || drawing.contours.len() > MOST_CONTOURS
}

fn tolerance_km(drawing: &Drawing) -> f64 {
    match drawing.contours.len() {
        _ if is_large(drawing) => LARGE_TOLERANCE_KM,
        0..=FEW_CONTOURS => FEW_TOLERANCE_KM,
        _ => MANY_TOLERANCE_KM,
    }
}

/// Which contours the page holds. Of a large study: those of the worst findings, or with no findings the first.
fn kept_contours(drawing: &Drawing) -> Vec<bool> {
    let mut kept = vec![!is_large(drawing); drawing.contours.len()];
    for contour in drawing.findings.iter().take(MOST_FINDINGS).flat_map(|finding| finding.contours) {
        kept[contour] = true;
    }
    if drawing.findings.is_empty() {
        kept.iter_mut().take(MOST_CONTOURS).for_each(|keep| *keep = true);
    }
    kept
}

/// A contour that is not kept is null, so that the others keep their places.
fn contour_data(drawing: &Drawing, scene: &Scene) -> Vec<Value> {
    let data = |index: usize| {
        let contour = &drawing.contours[index];
        json!({
            "station": contour.station,
            "protected": contour.level.is_protected(),
            "label": contour_label(&drawing.stations[contour.station], contour.level),
            "paths": packed(&scene.rings(&contour.shape, tolerance_km(drawing))),
        })
    };
    kept_contours(drawing).into_par_iter().enumerate().map(|(index, keep)| keep.then(|| data(index)).into()).collect()
}

fn station_data(drawing: &Drawing, scene: &Scene) -> Vec<Value> {
    let stations = drawing.stations.iter().enumerate().map(|(index, station)| {
        let people =
            station.cover.population.map(|people| format!(", about {} people", grouped(people))).unwrap_or_default();
        let about = format!(
            "{}. Pattern: {}. Heights: {}{people}",
            facilities(station),
            station.pattern_basis,
            station.height_basis
        );
        json!({
            "at": spot(scene.frame.project(station.position())),
            "name": station.name,
            "about": about,
            "proposal": drawing.is_proposal(index),
        })
    });
    stations.collect()
}

fn spacing_data(mapped: &Mapped<'_>, scene: &Scene) -> Vec<Value> {
    let spacings = mapped.spacings().map(|(check, sites)| {
        let ends = sites.map(|site| scene.frame.project(site));
        let (paths, label) = (packed(&[ends.to_vec()]), wording::spacing_label(check));
        json!({ "verdict": check.verdict, "paths": paths, "end": spot(ends[1]), "label": label })
    });
    spacings.collect()
}

/// All that the page's script draws.
fn script_data(mapped: &Mapped<'_>) -> Value {
    let (drawing, scene) = (mapped.drawing, Scene::of(mapped));
    let heat = mapped.sites.map(|sites| Heat::new(&scene, sites));
    let bounds = heat.as_ref().map_or_else(|| scene.overview(drawing), |heat| heat.bounds);
    let window = padded(bounds, (BASE_MARGIN_KM / bounds.width().max(bounds.height())).max(BASE_MARGIN));
    let base = scene.base_map(window, BASE_TOLERANCE_KM, MOST_PLACES);
    let rows = mapped
        .report
        .map(|report| finding_rows(mapped, report, &scene, tolerance_km(drawing)))
        .or(mapped.sites.map(|sites| site_rows(sites, &scene)))
        .unwrap_or_default();
    json!({
        "centre": [scene.centre.longitude, scene.centre.latitude],
        "bounds": corners(bounds),
        "window": corners(window),
        "colours": palette(),
        "land": packed(&base.land),
        "abroad": packed(&base.abroad),
        "counties": packed(&base.counties),
        "states": packed(&base.states),
        "borders": packed(&base.borders),
        "places": base.places.iter().map(|place| json!([spot(place.0), place.1])).collect::<Vec<_>>(),
        "stations": station_data(drawing, &scene),
        "contours": contour_data(drawing, &scene),
        "rows": rows,
        "spacings": spacing_data(mapped, &scene),
        "heat": mapped.sites.zip(heat.as_ref()).map(|(sites, heat)| heat_data(sites, heat)),
    })
}

pub(crate) fn write(out: &mut dyn Write, mapped: &Mapped<'_>) -> io::Result<()> {
    let data = script_data(mapped);
    let has = |list: &str| data[list].as_array().is_some_and(|items| !items.is_empty());
    let columns: &[&str] = if mapped.sites.is_some() {
        &["#", "Near", "Channel", "Max ERP", "Area km²", "People"]
    } else {
        &["Verdict", "Rule", "Interferer", "Protected", "Margin km", "Area km²"]
    };
    let notice = is_large(mapped.drawing).then(|| {
        format!(
            "This study is large. The page draws only the worst {} findings or the first \
             {} contours, simplified to {:.0} m. The other files hold them all.",
            grouped(MOST_FINDINGS as u64),
            grouped(MOST_CONTOURS as u64),
            LARGE_TOLERANCE_KM * PER_KM
        )
    });
    let starred = mapped.sites.is_some_and(|found| found.sites.iter().any(|site| site.best.incomplete));
    let report = mapped.report;
    template::write(
        out,
        "map.html",
        &json!({
            "title": mapped.title(),
            "verdict": report.map(|report| report.verdict),
            "reason": mapped.reason(),
            "rules": wording::edition(mapped.rules),
            "terrain": mapped.terrain(),
            "scan_note": mapped.is_scan().then_some(GRANDFATHERED),
            "notice": notice,
            "coverage": mapped.coverage(),
            "colours": palette(),
            "columns": columns,
            "has_rows": has("rows"),
            "has_spacings": has("spacings"),
            "crowded": mapped.is_crowded(),
            "bands": mapped.sites.map(bands),
            "incomplete": mapped.sites.is_some_and(|sites| sites.points_incomplete > 0),
            "footnote": starred.then_some(wording::INCOMPLETE),
            "checks": report.map(|report| &report.checks[..report.checks.len().min(MOST_FINDINGS)]),
            "check_count": report.map(|report| report.checks.len()),
            "remedies": report.map(Report::remedy_lines),
            "not_checked": report.map(|report| &report.not_checked),
            "tally": report.map(Report::tally),
            "not_studied": report.map(|report| report.not_studied.iter().filter(|record| record.could_matter).collect::<Vec<_>>()),
            "warnings": mapped.warnings,
            "disclaimer": DISCLAIMER,
            "version": env!("CARGO_PKG_VERSION"),
            // With no `<` in it, nothing in the data can end its script element.
            "data": data.to_string().replace('<', "\\u003c"),
            "style": include_str!("../templates/map.css"),
            "script": include_str!("../templates/map.js"),
        }),
    )
}
