//! A study as the interactive map draws it, and as `script/types.js` describes it.

use geo::{Coord, Rect};
use serde::Serialize;
use serde_json::{Value, json};

use super::mercator::{corners, packed, spot};
use super::pairing::Pairing;
use super::scene::{OVERVIEW_MARGIN, Scene, padded};
use crate::atlas::{Shape, bounds_of};
use crate::geodesy::Position;
use crate::output::json::Streamed;
use crate::output::mapped::Mapped;
use crate::output::text::fixed;
use crate::output::wording::{self, contour_label, facilities};
use crate::study::{Drawing, Report, Sites, ZoneArea};
use crate::uncertainty::Verdict;
use crate::units::grouped;

/// The more contours there are, the more they are simplified, so that the page stays quick to pan.
const FEW_CONTOURS: usize = 300;
const FEW_TOLERANCE_KM: f64 = 0.005;
const MANY_TOLERANCE_KM: f64 = 0.05;
const LARGE_TOLERANCE_KM: f64 = 0.3;
/// What a click on a row shows around a finding, as a share of its size, and around a site.
const FINDING_MARGIN: f64 = 0.06;
const SITE_MARGIN_KM: f64 = 50.0;

/// A number that sorts as itself and shows as `text`.
fn cell(value: f64, text: String) -> Value {
    json!([text, value])
}

fn finding_rows<'a>(mapped: &'a Mapped<'_>, report: &'a Report) -> Streamed<'a> {
    let (scene, tolerance_km) = (Scene::web(), tolerance_km(mapped));
    let (featured, doubts) = (mapped.featured().len(), report.doubts());
    Streamed::new(mapped.drawing.findings.len(), move |index| {
        let (finding, drawn) = (&report.findings[index], &mapped.drawing.findings[index]);
        let shape =
            |shape: Option<&Shape>| shape.map(|shape| packed(&scene.rings(shape, tolerance_km))).unwrap_or_default();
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
        let sites = pair.map(|contour| scene.project(mapped.drawing.stations[contour.station].position()));
        let close = scene.close_up(mapped.drawing, index);
        json!({
            "verdict": finding.verdict,
            "doubt": doubts.iter().position(|doubt| finding.verdict == Verdict::Uncertain && doubt.cause == finding.cause),
            "featured": index < featured,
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
    })
}

fn site_rows(sites: &Sites) -> Streamed<'_> {
    let (ranked, scene) = (sites.ranked(), Scene::web());
    Streamed::new(ranked.len(), move |index| {
        let site = &ranked[index];
        let (at, best) = (scene.project(Position::wrapped(site.latitude, site.longitude)), &site.best);
        let place = format!("{}, {}", site.latitude, site.longitude);
        let near = site.place.as_deref().unwrap_or("");
        let reach = Coord { x: SITE_MARGIN_KM, y: SITE_MARGIN_KM };
        let (mark, doubt) = if best.incomplete { ("*", " The station files are incomplete here.") } else { ("", "") };
        let (power, area_km2, population) = best.offer();
        json!({
            "cells": [
                cell(index as f64, (index + 1).to_string()),
                [site.tower.as_ref().map_or_else(|| near.to_owned(), |tower| format!("{}, {near}", tower.registration))],
                cell(best.channel.into(), best.channel.to_string()),
                cell(best.max_erp_kw, power + mark),
                cell(area_km2, grouped(area_km2.round() as u64)),
                cell(population.unwrap_or(0) as f64, population.map_or_else(|| "–".to_owned(), grouped)),
            ],
            "detail": format!("{}{place} at {} m HAAT. Limited by {}.{}{doubt}", site.tower_lead(), fixed(site.haat_m, 0), best.limited_by, best.conditions_text()),
            "bounds": corners(Rect::new(at - reach, at + reach)),
            "site": spot(at),
            "contours": [],
            "overlap": [],
            "interference": [],
        })
    })
}

fn tolerance_km(mapped: &Mapped<'_>) -> f64 {
    match mapped.drawing.contours.len() {
        _ if mapped.draft.is_large() => LARGE_TOLERANCE_KM,
        0..=FEW_CONTOURS => FEW_TOLERANCE_KM,
        _ => MANY_TOLERANCE_KM,
    }
}

fn contour_data<'a>(drawing: &'a Drawing, colours: Vec<&'a str>, tolerance_km: f64) -> Streamed<'a> {
    let scene = Scene::web();
    Streamed::new(drawing.contours.len(), move |index| {
        let contour = &drawing.contours[index];
        json!({
            "station": contour.station,
            "protected": contour.level.is_protected(),
            "colour": colours[index],
            "label": contour_label(&drawing.stations[contour.station], contour.level),
            "paths": packed(&scene.rings(&contour.shape, tolerance_km)),
        })
    })
}

fn station_data(drawing: &Drawing) -> Streamed<'_> {
    let scene = Scene::web();
    Streamed::new(drawing.stations.len(), move |index| {
        let station = &drawing.stations[index];
        let people =
            station.cover.population.map(|people| format!(", about {} people", grouped(people))).unwrap_or_default();
        let about = format!(
            "{}. Pattern: {}. Heights: {}{people}",
            facilities(station),
            station.pattern_basis,
            station.height_basis
        );
        json!({
            "at": spot(scene.project(station.position())),
            "name": station.name,
            "about": about,
            "proposal": drawing.is_proposal(index),
        })
    })
}

fn spacing_data(mapped: &Mapped<'_>, scene: &Scene) -> Vec<Value> {
    let spacings = mapped.spacings().map(|(check, sites)| {
        let ends = sites.map(|site| scene.project(site));
        let (paths, label) = (packed(&[ends.to_vec()]), wording::spacing_label(check));
        json!({ "verdict": check.verdict, "paths": paths, "end": spot(ends[1]), "label": label })
    });
    spacings.collect()
}

fn zone_data(drawing: &Drawing, scene: &Scene) -> Vec<Value> {
    let paths = |area: &ZoneArea| packed(&scene.rings(&area.shape, 0.0));
    let zones = drawing.zones.iter().map(|zone| {
        json!({
            "verdict": zone.showing.verdict,
            "paths": paths(&zone.footprint),
            "tooLow": zone.too_low.as_ref().map(paths).unwrap_or_default(),
            "lowest": spot(scene.project(zone.lowest)),
            "label": wording::clearance_label(&zone.showing),
        })
    });
    zones.collect()
}

/// What a reader must be told of a study that the page cannot hold whole.
pub(super) fn notice(mapped: &Mapped<'_>) -> Option<String> {
    let held = mapped.held_to(mapped.drawing.findings.len(), mapped.drawing.contours.len())?;
    Some(format!("{held} Lines here are simplified to {LARGE_TOLERANCE_KM} km."))
}

/// The box that a map opens on, on the plane of [`Scene::web`].
pub(super) fn bounds(mapped: &Mapped<'_>) -> Rect {
    let scene = Scene::web();
    let Some(sites) = mapped.sites else { return scene.overview(mapped.drawing) };
    let (grid, project) = (&sites.grid, |at: Coord| scene.project(Position::from_coord(at)));
    let centres = sites.points.iter().map(|point| Coord { x: point.longitude, y: point.latitude });
    padded(bounds_of(centres.flat_map(|at| [at - grid.step / 2.0, at + grid.step / 2.0]).map(project)), OVERVIEW_MARGIN)
}

#[derive(Serialize)]
pub(super) struct Overlay<'a> {
    bounds: [i64; 4],
    stations: Streamed<'a>,
    contours: Streamed<'a>,
    pub(super) rows: Streamed<'a>,
    spacings: Vec<Value>,
    shadings: Value,
    zones: Vec<Value>,
    pairs: Value,
    crowded: bool,
    large: bool,
}

pub(super) fn data<'a>(mapped: &'a Mapped<'_>) -> Overlay<'a> {
    let (drawing, scene) = (mapped.drawing, Scene::web());
    let Pairing { colours, keys, .. } = Pairing::of(drawing, mapped.featured());
    let rows = mapped.report.map(|report| finding_rows(mapped, report)).or(mapped.sites.map(site_rows));
    Overlay {
        bounds: corners(bounds(mapped)),
        stations: station_data(drawing),
        contours: contour_data(drawing, colours, tolerance_km(mapped)),
        rows: rows.unwrap_or_else(|| Streamed::new(0, |_| Value::Null)),
        spacings: spacing_data(mapped, &scene),
        shadings: json!(mapped.shadings(|shape| json!(packed(&scene.rings(shape, FEW_TOLERANCE_KM))))),
        zones: zone_data(drawing, &scene),
        pairs: json!(keys),
        crowded: mapped.is_crowded(),
        large: mapped.draft.is_large(),
    }
}
