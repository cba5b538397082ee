//! Placing a map's labels so that none collides with another.

use geo::{Contains, Coord, Intersects, Rect};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(super) struct Label {
    x: f64,
    y: f64,
    text: String,
    /// Its style in the template.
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
    let ems: f64 = text
        .chars()
        .map(|c| {
            if c.is_lowercase() || c.is_ascii_digit() {
                0.58
            } else if c == ' ' {
                0.3
            } else if c.is_ascii() {
                0.78
            } else {
                1.0
            }
        })
        .sum();
    Coord { x: ems * size / 2.0 + 1.5, y: size * 0.62 }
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
            y: spot.y + size * 0.35,
            text: text.to_owned(),
            kind,
            size,
            anchor: "middle",
        });
        true
    }

    /// Puts the text next to a marker of that radius, on whichever side is free.
    pub(super) fn beside(&mut self, text: &str, kind: &'static str, size: f64, marker: Coord, radius: f64) -> bool {
        let reach = half_size(text, size) + Coord { x: radius + 0.5, y: radius + 0.5 };
        let sides =
            [(1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0), (0.9, -1.0), (-0.9, -1.0), (0.9, 1.0), (-0.9, 1.0)];
        let placed =
            self.place(text, kind, size, sides.map(|(x, y)| marker + Coord { x: x * reach.x, y: y * reach.y }));
        // The text is narrower than its room, so it is drawn up against the marker.
        if let Some(label) = self.labels.last_mut().filter(|label| placed && label.x != marker.x) {
            let inward = (half_size(text, size).x - 2.0).copysign(marker.x - label.x);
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
