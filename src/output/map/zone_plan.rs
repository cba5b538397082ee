//! The zones of showings from above, at their own scale: on a map of contours they are mere dots.

use std::fmt::Write;
use std::io;

use geo::{Coord, MultiPolygon};
use serde_json::json;

use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{SHORT_NAME_CHARS, clipped, fixed, round_step};
use crate::study::DrawnZone;
use crate::units::METRES_PER_KM;

/// The plan is a square of this side, with its caption, and the widest zone has this radius in it.
pub(super) const SIDE: f64 = 190.0;
const RADIUS: f64 = 66.0;
/// A zone of no size still gets a scale.
const LEAST_RADIUS_M: f64 = 1.0;

/// Zones about one tower. `None` if there are none.
pub(crate) fn render(zones: &[DrawnZone]) -> io::Result<Option<String>> {
    let by_clearance = |a: &&DrawnZone, b: &&DrawnZone| a.showing.clearance_m().total_cmp(&b.showing.clearance_m());
    let Some(lowest) = zones.iter().min_by(by_clearance) else { return Ok(None) };
    let widest_m = zones.iter().map(|zone| zone.showing.zone.widest_m()).fold(LEAST_RADIUS_M, f64::max);
    let at = |km: Coord| Coord { x: km.x, y: -km.y } * (METRES_PER_KM * RADIUS / widest_m);
    let data = |plan: &MultiPolygon| {
        let mut data = String::new();
        for ring in plan.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors())) {
            for (index, spot) in ring.coords().map(|km| at(*km)).enumerate() {
                let _ = write!(data, "{}{:.1} {:.1}", if index == 0 { 'M' } else { ' ' }, spot.x, spot.y);
            }
        }
        data
    };
    let drawn = |zone: &DrawnZone| {
        json!({
            "verdict": zone.showing.verdict,
            "footprint": data(&zone.footprint.plan),
            "too_low": zone.too_low.as_ref().map(|area| data(&area.plan)),
        })
    };
    let bar_m = round_step(widest_m);
    let context = json!({
        "side": SIDE,
        "colours": palette(),
        "zones": zones.iter().map(drawn).collect::<Vec<_>>(),
        "lowest": at(lowest.lowest_km).x_y(),
        "name": clipped(&lowest.showing.other_name, SHORT_NAME_CHARS),
        "clearance": fixed(lowest.showing.clearance_m(), 1),
        "bar": { "length": bar_m * RADIUS / widest_m, "text": format!("{bar_m} m") },
    });
    template::render("zone_plan.svg", &context).map(Some)
}
