//! A check as the workbench shows it.

use serde_json::{Value, json};

use super::mercator::corners;
use super::overlay;
use super::scene::{Scene, padded};
use crate::atlas::bounds_of;
use crate::output::mapped::Mapped;
use crate::study::Report;

/// The room around the proposal's own contours when the map first shows them, as a share of their size.
const FOCUS_MARGIN: f64 = 0.06;

pub(crate) fn data(mapped: &Mapped<'_>) -> Value {
    let (drawing, scene) = (mapped.drawing, Scene::web());
    let own = drawing.contours.iter().filter(|contour| drawing.is_proposal(contour.station));
    let boxes = own.map(|contour| scene.bounds(&contour.shape));
    let focus = padded(bounds_of(boxes.flat_map(|bounds| [bounds.min(), bounds.max()])), FOCUS_MARGIN);
    json!({
        "overlay": overlay::data(mapped),
        "focus": corners(focus),
        "reason": mapped.reason(),
        "checks": mapped.report.map(Report::told_checks),
        "doubts": mapped.report.map(Report::doubts),
    })
}
