//! An antenna pattern as a polar plot of relative field.

use std::io;

use serde_json::json;

use crate::geodesy::{COMPASS, RADIALS};
use crate::output::palette::palette;
use crate::output::template;
use crate::station::Pattern;

/// A field of 1, in the plot's units.
const RADIUS: f64 = 160.0;
/// Twelve spokes, as on a clock.
const SPOKE_STEP_DEG: usize = 30;

/// `None` is a non-directional antenna.
pub(crate) fn render(pattern: Option<&Pattern>, caption: &str) -> io::Result<String> {
    let fields = pattern.map_or([1.0; RADIALS], Pattern::by_degree);
    let points: Vec<String> = fields
        .iter()
        .zip(&*COMPASS)
        .map(|(field, way)| format!("{:.1},{:.1}", way.x * field * RADIUS, -way.y * field * RADIUS))
        .collect();
    let spokes: Vec<_> = (0..RADIALS)
        .step_by(SPOKE_STEP_DEG)
        .map(|azimuth| json!({ "azimuth": azimuth, "x": COMPASS[azimuth].x, "y": -COMPASS[azimuth].y }))
        .collect();
    template::render(
        "polar.svg",
        &json!({
            "radius": RADIUS,
            "points": points.join(" "),
            "spokes": spokes,
            "caption": caption,
            "colours": palette(),
        }),
    )
}
