//! The frame of a printed map: its scale, its graticule and its north.

use std::fmt::Write;

use geo::{Coord, Intersects, Rect};
use serde_json::{Value, json};

use super::scene::{Path, Scene, trimmed};
use crate::atlas::{Shape, bounds_of};
use crate::geodesy::{KM_PER_DEGREE, Position, longitude_near};
use crate::output::text::round_step;
use crate::units::rounded;

/// A contour may stray this far from its line on the page, which no printer shows.
const LINE_TOLERANCE: f64 = 0.15;
/// The frame is at least this many scale bars wide.
pub(super) const SCALE_BARS_ACROSS: f64 = 5.5;

const MINUTES_PER_DEGREE: u32 = 60;
/// The graticule takes the finest of these steps that leaves at most [`MOST_PARALLELS`].
const STEPS_MINUTES: [f64; 10] = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0];
const COARSEST_STEP_MINUTES: f64 = 1200.0;
const MOST_PARALLELS: f64 = 5.0;
/// A line of the graticule is bent in this many segments, with some more beyond each edge of the frame.
const SEGMENTS: i32 = 36;
const SEGMENTS_BEYOND: i32 = 2;
/// Meridians stop short of the pole, where they all meet.
const HIGHEST_LATITUDE: f64 = 89.0;
/// The room that a tick's text needs from a corner, and from the last tick.
const TICK_INSET: f64 = 22.0;
const TICK_GAP: f64 = 52.0;
/// North is the way to a point this much further north: about 1 km.
const NORTHWARD_DEG: f64 = 0.01;

/// From km on the scene's plane to hundredths of an inch in the frame.
pub(super) struct View<'a> {
    pub(super) scene: &'a Scene,
    pub(super) size: Coord,
    pub(super) per_km: f64,
    pub(super) window: Rect,
}

impl<'a> View<'a> {
    pub(super) fn fit(scene: &'a Scene, bounds: Rect, size: Coord) -> Self {
        let per_km = (size.x / bounds.width()).min(size.y / bounds.height());
        let half = size / per_km / 2.0;
        Self { scene, size, per_km, window: Rect::new(bounds.center() - half, bounds.center() + half) }
    }

    pub(super) fn at(&self, point: Coord) -> Coord {
        Coord { x: point.x - self.window.min().x, y: self.window.max().y - point.y } * self.per_km
    }

    pub(super) fn site(&self, position: Position) -> Coord {
        self.at(self.scene.frame.project(position))
    }

    pub(super) fn shows(&self, spot: Coord) -> bool {
        Rect::new(Coord::zero(), self.size).intersects(&spot)
    }

    /// The `d` attribute of an SVG path.
    pub(super) fn data(&self, paths: &[Path]) -> String {
        let mut data = String::new();
        for path in paths {
            for (index, spot) in trimmed(path, self.window).into_iter().map(|point| self.at(point)).enumerate() {
                let _ = write!(data, "{}{:.1} {:.1}", if index == 0 { 'M' } else { ' ' }, spot.x, spot.y);
            }
        }
        data
    }

    pub(super) fn shape(&self, shape: &Shape) -> String {
        self.data(&self.scene.rings(shape, LINE_TOLERANCE / self.per_km))
    }

    /// The parallels and meridians, and their labels along the left and top edges.
    pub(super) fn graticule(&self) -> (String, Vec<Value>) {
        let (span, step) = (self.span_deg(), self.step_deg());
        let (mut lines, mut ticks) = (Vec::new(), Vec::new());
        for (is_parallel, from, to) in [(true, span.min().y, span.max().y), (false, span.min().x, span.max().x)] {
            let mut last_tick = f64::MIN;
            for degrees in ((from / step).ceil() as i32..=(to / step).floor() as i32).map(|i| f64::from(i) * step) {
                let line = self.line_at(degrees, is_parallel, span);
                if let Some(at) = self.tick_place(&line, is_parallel).filter(|at| (at - last_tick).abs() > TICK_GAP) {
                    ticks.push(json!({ "parallel": is_parallel, "at": at, "text": tick_text(degrees, is_parallel) }));
                    last_tick = at;
                }
                lines.push(line);
            }
        }
        (self.data(&lines), ticks)
    }

    /// The longitudes and latitudes that the frame takes in.
    fn span_deg(&self) -> Rect {
        let meridian = self.scene.centre.longitude;
        let (low, high, middle) = (self.window.min(), self.window.max(), self.window.center());
        let rim = [low.x, middle.x, high.x]
            .into_iter()
            .flat_map(|x| [low.y, middle.y, high.y].map(|y| self.scene.frame.unproject(Coord { x, y })));
        bounds_of(rim.map(|at| Coord { x: longitude_near(at.longitude, meridian), y: at.latitude }))
    }

    fn step_deg(&self) -> f64 {
        let per_degree = f64::from(MINUTES_PER_DEGREE);
        let least_minutes = self.window.height() / KM_PER_DEGREE * per_degree / MOST_PARALLELS;
        let minutes = STEPS_MINUTES.into_iter().find(|minutes| *minutes >= least_minutes);
        minutes.unwrap_or(COARSEST_STEP_MINUTES) / per_degree
    }

    /// One parallel or meridian, across the whole span.
    fn line_at(&self, degrees: f64, is_parallel: bool, span: Rect) -> Path {
        let vertex = |segment: i32| {
            let point = span.min() + (span.max() - span.min()) * (f64::from(segment) / f64::from(SEGMENTS));
            self.scene.frame.project(if is_parallel {
                Position::wrapped(degrees, point.x)
            } else {
                Position::wrapped(point.y.clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE), degrees)
            })
        };
        (-SEGMENTS_BEYOND..=SEGMENTS + SEGMENTS_BEYOND).map(vertex).collect()
    }

    /// How far along the left edge a parallel crosses it, or along the top a meridian, unless that is in a corner.
    fn tick_place(&self, line: &Path, is_parallel: bool) -> Option<f64> {
        // Swapped so that x runs across the edge and y along it.
        let turned = |spot: Coord| if is_parallel { spot } else { Coord { x: spot.y, y: spot.x } };
        let spots: Vec<Coord> = line.iter().map(|point| turned(self.at(*point))).collect();
        let crossing = spots.windows(2).find(|pair| (pair[0].x < 0.0) != (pair[1].x < 0.0))?;
        let (from, to) = (crossing[0], crossing[1]);
        let along = from.y - (to.y - from.y) * from.x / (to.x - from.x);
        (TICK_INSET..turned(self.size).y - TICK_INSET).contains(&along).then_some(along)
    }

    /// The longest bar of 1, 2 or 5 times a power of ten that fits.
    pub(super) fn scale_bar(&self) -> Value {
        let km = round_step(self.window.width() / SCALE_BARS_ACROSS);
        json!({
            "length": km * self.per_km,
            "half": rounded(km / 2.0, 3).to_string(),
            "text": format!("{} km", rounded(km, 3)),
        })
    }

    /// How far true north is turned clockwise, under the arrow in the top right corner.
    pub(super) fn north_deg(&self) -> f64 {
        let corner = self.scene.frame.unproject(self.window.max());
        let beyond = Position::wrapped(corner.latitude + NORTHWARD_DEG, corner.longitude);
        let north = self.scene.frame.project(beyond) - self.window.max();
        north.x.atan2(north.y).to_degrees()
    }
}

fn tick_text(degrees: f64, is_parallel: bool) -> String {
    let degrees = longitude_near(degrees, 0.0);
    let minutes = (degrees.abs() * f64::from(MINUTES_PER_DEGREE)).round() as u32;
    let (positive, negative) = if is_parallel { ('N', 'S') } else { ('E', 'W') };
    let letter = if degrees < 0.0 { negative } else { positive };
    match (minutes / MINUTES_PER_DEGREE, minutes % MINUTES_PER_DEGREE) {
        (whole, 0) => format!("{whole}°{letter}"),
        (whole, minutes) => format!("{whole}°{minutes:02}′{letter}"),
    }
}
