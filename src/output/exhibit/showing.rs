//! The page of a showing: its figures, its table by angle, and a side view of tower, interference and ground.

use std::io;

use geo::Coord;
use serde_json::{Value, json};

use crate::atlas::bounds_of;
use crate::output::map::zone_plan;
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{fixed, round_step};
use crate::rules::MadeShowing;
use crate::study::{DrawnZone, Section};
use crate::units::rounded;

/// The side view's frame, in hundredths of an inch.
const FRAME: Coord = Coord { x: 640.0, y: 230.0 };
/// The room above the tower and below the ground, as shares of the height between them, which is at least the third.
const HEADROOM: f64 = 0.35;
const FOOTROOM: f64 = 0.12;
const LEAST_HEIGHT_M: f64 = 10.0;
/// An axis has at least so many ticks.
const TICKS: Coord = Coord { x: 6.0, y: 3.5 };

pub(super) fn page(drawn: &DrawnZone, section: &Section) -> io::Result<Value> {
    let (showing, zone) = (&drawn.showing, &drawn.showing.zone);
    Ok(json!({
        "rule": showing.rule,
        "verdict": showing.verdict,
        "name": showing.other_name,
        "distance_km": showing.other_distance_km,
        "desired_dbu": showing.desired_dbu,
        "contour_dbu": showing.contour_dbu,
        "radius_m": zone.radius_m,
        "erp_kw": showing.erp_kw,
        "azimuth_deg": showing.lowest.azimuth_deg,
        "azimuth_field": zone.radius_toward_m(showing.lowest.azimuth_deg) / zone.radius_m,
        "clearance_m": showing.clearance_m(),
        "occupied_m": showing.occupied_m,
        "tower_m": zone.antenna_m - section.foot_m,
        "on_terrain": zone.ground.is_known(),
        "note": showing.note,
        "rays": section.rays,
        "side_view": side_view(showing, section)?,
        "plan": zone_plan::render(std::slice::from_ref(drawn))?,
    }))
}

/// Round values from `from` to `to`, at least `count` of them.
fn ticks(from: f64, to: f64, count: f64) -> impl Iterator<Item = f64> {
    let step = round_step((to - from) / count);
    ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |tick| rounded(tick as f64 * step, 1))
}

fn side_view(showing: &MadeShowing, section: &Section) -> io::Result<String> {
    let (antenna, occupied_m) = (Coord { x: 0.0, y: showing.zone.antenna_m }, showing.occupied_m.unwrap_or(0.0));
    let floors = || section.ground.iter().map(|point| Coord { x: point.x, y: point.y + occupied_m });
    let (lowest, under_lowest_m) = section.lowest;
    let bounds = bounds_of(section.ground.iter().copied().chain(floors()).chain([antenna, lowest]));
    let height_m = bounds.height().max(LEAST_HEIGHT_M);
    let (bottom_m, top_m) = (bounds.min().y - FOOTROOM * height_m, bounds.min().y + (1.0 + HEADROOM) * height_m);
    let scale = Coord { x: FRAME.x / bounds.width(), y: FRAME.y / (top_m - bottom_m) };
    let (x, y) = (|m: f64| rounded((m - bounds.min().x) * scale.x, 1), |m: f64| rounded((top_m - m) * scale.y, 1));
    let points = |line: &mut dyn Iterator<Item = Coord>| {
        // What is far out of the frame is drawn along its edge, so that it takes few points.
        let mut spots =
            Vec::from_iter(line.map(|at| format!("{},{}", x(at.x), y(at.y).clamp(-FRAME.y, 2.0 * FRAME.y))));
        spots.dedup();
        spots.join(" ")
    };
    let context = json!({
        "width": FRAME.x,
        "height": FRAME.y,
        "colours": palette(),
        "verdict": showing.verdict,
        "zone": points(&mut section.outline.iter().copied()),
        "ground": points(&mut section.ground.iter().copied()),
        "floors": showing.occupied_m.map(|_| points(&mut floors())),
        "tower": { "x": x(0.0), "top": y(antenna.y), "foot": y(section.foot_m) },
        "lowest": { "x": x(lowest.x), "y": y(lowest.y), "ground": y(under_lowest_m) },
        "clearance": fixed(showing.clearance_m(), 1),
        "across": Vec::from_iter(ticks(bounds.min().x, bounds.max().x, TICKS.x).map(|m| (x(m), m.abs().to_string()))),
        "up": Vec::from_iter(ticks(bottom_m, top_m, TICKS.y).map(|m| (y(m), m.to_string()))),
        "azimuth_deg": showing.lowest.azimuth_deg,
        "stretch": scale.y / scale.x,
        "on_terrain": showing.zone.ground.is_known(),
        "contour_dbu": showing.contour_dbu,
    });
    template::render("side_view.svg", &context)
}
