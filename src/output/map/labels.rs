//! Placing a map's labels so that none collides with another.

use geo::{Contains, Coord, Intersects, Rect};
use serde::Serialize;

/// The widths of letters in a wide sans-serif font, in ems. Any letter beyond ASCII gets a whole em.
const SPACE_EMS: f64 = 0.3;
const SMALL_EMS: f64 = 0.58;
const CAPITAL_EMS: f64 = 0.78;
/// From the middle of a line to its edge, and down to its baseline.
const HALF_LINE_EMS: f64 = 0.62;
const BASELINE_EMS: f64 = 0.35;
/// The clear room at each end of a label, and between that and its marker.
const PADDING: f64 = 1.5;
const MARKER_GAP: f64 = 0.5;
/// Where a label is tried: right, left, above and below its marker, and then the corners.
const SIDES: [(f64, f64); 8] =
    [(1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0), (0.9, -1.0), (-0.9, -1.0), (0.9, 1.0), (-0.9, 1.0)];

#[derive(Debug, Serialize)]
pub(super) struct Label {
    x: f64,
    y: f64,
    text: String,
    /// Its style in the template: `station`, `place`, or a contour's colour.
    kind: &'static str,
    size: f64,
    anchor: &'static str,
}

/// Takes labels in order of importance, and leaves out any that has no room.
pub(super) struct Labeller {
    frame: Rect,
    taken: Vec<Rect>,
    pub(super) labels: Vec<Label>,
}

/// Half the width and height of some text, generously, since the reader's font is not known.
fn half_size(text: &str, size: f64) -> Coord {
    let ems = |letter: char| match letter {
        ' ' => SPACE_EMS,
        _ if letter.is_lowercase() || letter.is_ascii_digit() => SMALL_EMS,
        _ if letter.is_ascii() => CAPITAL_EMS,
        _ => 1.0,
    };
    Coord { x: text.chars().map(ems).sum::<f64>() * size / 2.0 + PADDING, y: size * HALF_LINE_EMS }
}

impl Labeller {
    pub(super) fn new(frame: Rect) -> Self {
        Self { frame, taken: Vec::new(), labels: Vec::new() }
    }

    pub(super) fn is_free(&self, space: Rect) -> bool {
        self.frame.contains(&space) && !self.taken.iter().any(|other| other.intersects(&space))
    }

    pub(super) fn reserve(&mut self, space: Rect) {
        self.taken.push(space);
    }

    /// Centres the text on the first of the spots that is free.
    pub(super) fn place(
        &mut self,
        text: &str,
        kind: &'static str,
        size: f64,
        spots: impl IntoIterator<Item = Coord>,
    ) -> bool {
        let half = half_size(text, size);
        let Some(spot) = spots.into_iter().find(|spot| self.is_free(Rect::new(*spot - half, *spot + half))) else {
            return false;
        };
        self.reserve(Rect::new(spot - half, spot + half));
        self.labels.push(Label {
            x: spot.x,
            y: spot.y + size * BASELINE_EMS,
            text: text.to_owned(),
            kind,
            size,
            anchor: "middle",
        });
        true
    }

    /// Puts the text next to a marker of that radius, on whichever side is free.
    pub(super) fn beside(&mut self, text: &str, kind: &'static str, size: f64, marker: Coord, radius: f64) -> bool {
        let reach = half_size(text, size) + Coord { x: radius + MARKER_GAP, y: radius + MARKER_GAP };
        let placed =
            self.place(text, kind, size, SIDES.map(|(x, y)| marker + Coord { x: x * reach.x, y: y * reach.y }));
        // The text is narrower than its room, so it is drawn up against the marker.
        if let Some(label) = self.labels.last_mut().filter(|label| placed && label.x != marker.x) {
            let inward = (half_size(text, size).x - (PADDING + MARKER_GAP)).copysign(marker.x - label.x);
            (label.anchor, label.x) = (if inward < 0.0 { "start" } else { "end" }, label.x + inward);
        }
        placed
    }
}

pub(super) fn square(centre: Coord, radius: f64) -> Rect {
    Rect::new(centre - Coord { x: radius, y: radius }, centre + Coord { x: radius, y: radius })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_move_aside_and_then_give_up() {
        let mut labeller = Labeller::new(Rect::new((0.0, 0.0), (200.0, 100.0)));
        let placed =
            (0..20).filter(|_| labeller.beside("WXYZ", "station", 10.0, Coord { x: 100.0, y: 50.0 }, 4.0)).count();
        assert!((2..=8).contains(&placed));
        assert!(labeller.taken.iter().enumerate().all(|(i, a)| labeller.taken[..i].iter().all(|b| !a.intersects(b))));
    }
}
