//! What a map shows, projected onto one plane: shared by the SVG map and the interactive one.

use geo::{Coord, LineString, Rect, Simplify};

use super::mercator;
use crate::atlas::layers::{self, Feature};
use crate::atlas::{self, Shape, bounds_of};
use crate::geodesy::{Frame, Position};
use crate::output::mapped::Mapped;
use crate::study::Drawing;

/// What is shown when there is nothing to map.
const MIDDLE_OF_COUNTRY: Position = Position { latitude: 39.0, longitude: -98.0 };
/// The centre is printed, and defines the plane in QGIS, so it is a short number.
const CENTRE_DECIMALS: i32 = 4;
/// The room left around what is mapped, as a share of its longer side.
pub(super) const OVERVIEW_MARGIN: f64 = 0.04;
const CLOSE_UP_MARGIN: f64 = 0.18;
/// So that a lone point has a box.
const LEAST_MARGIN_KM: f64 = 0.2;
/// About this many of a ring's vertices give its box closely enough to frame it.
const VERTICES_FOR_BOUNDS: usize = 100;
/// A ring is at least this many times as wide as the tolerance to which it is simplified.
const LEAST_STEPS_ACROSS: f64 = 200.0;
/// Every bit of [`outside`].
const ALL_SIDES: u8 = 0b1111;

pub(crate) type Path = Vec<Coord>;

/// A plane in km: azimuthal equidistant around the middle of what is mapped, or else Web Mercator.
pub(crate) struct Scene {
    pub(crate) frame: Frame,
    pub(crate) centre: Position,
    is_web: bool,
}

pub(crate) struct Town {
    pub(crate) at: Coord,
    pub(crate) name: &'static str,
    pub(crate) population: usize,
}

/// The built-in map, cut to a window.
pub(crate) struct BaseMap {
    pub(crate) land: Vec<Path>,
    pub(crate) abroad: Vec<Path>,
    pub(crate) counties: Vec<Path>,
    pub(crate) states: Vec<Path>,
    pub(crate) borders: Vec<Path>,
    /// The most populous first.
    pub(crate) places: Vec<Town>,
}

impl Scene {
    fn around(positions: impl IntoIterator<Item = Position>) -> Self {
        let sum = positions
            .into_iter()
            .map(Position::unit_vector)
            .fold([0.0; 3], |sum, v| [sum[0] + v[0], sum[1] + v[1], sum[2] + v[2]]);
        let degrees = |y: f64, x: f64| crate::units::rounded(y.atan2(x).to_degrees(), CENTRE_DECIMALS);
        let centre = if sum == [0.0; 3] {
            MIDDLE_OF_COUNTRY
        } else {
            Position::wrapped(degrees(sum[2], sum[0].hypot(sum[1])), degrees(sum[1], sum[0]))
        };
        Self { frame: Frame::at(centre), centre, is_web: false }
    }

    /// The plane of the interactive maps.
    pub(crate) fn web() -> Self {
        Self { is_web: true, ..Self::around([]) }
    }

    pub(crate) fn project(&self, position: Position) -> Coord {
        if self.is_web { mercator::project(position) } else { self.frame.project(position) }
    }

    pub(crate) fn unproject(&self, point: Coord) -> Position {
        if self.is_web { mercator::unproject(point) } else { self.frame.unproject(point) }
    }

    /// How much ground a km of the plane stands for, from west to east at a point.
    pub(crate) fn ground_km_per_km(&self, point: Coord) -> f64 {
        self.unproject(point).distance_km(self.unproject(point + Coord { x: 1.0, y: 0.0 }))
    }

    /// Around a site search's points, or the proposal, or else all the stations.
    pub(crate) fn of(mapped: &Mapped<'_>) -> Self {
        if let Some(sites) = mapped.sites {
            return Self::around(sites.points.iter().map(|point| Position::wrapped(point.latitude, point.longitude)));
        }
        let count = if mapped.drawing.has_proposal { 1 } else { usize::MAX };
        Self::around(mapped.drawing.stations.iter().take(count).map(|station| station.position()))
    }

    fn path(&self, degrees: &[Coord]) -> Path {
        degrees.iter().map(|point| self.project(Position::from_coord(*point))).collect()
    }

    pub(crate) fn rings(&self, shape: &Shape, tolerance_km: f64) -> Vec<Path> {
        let rings =
            shape.polygons.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()));
        rings.map(|ring| simplified(self.path(&ring.0), tolerance_km)).collect()
    }

    pub(crate) fn bounds(&self, shape: &Shape) -> Rect {
        bounds_of(
            shape
                .polygons
                .iter()
                .flat_map(|polygon| {
                    polygon.exterior().coords().step_by(1 + polygon.exterior().0.len() / VERTICES_FOR_BOUNDS)
                })
                .map(|point| self.project(Position::from_coord(*point))),
        )
    }

    /// The box that shows every site, every protected contour and all of the proposal's.
    pub(crate) fn overview(&self, drawing: &Drawing) -> Rect {
        let wanted = drawing.contours.iter().filter(|contour| {
            contour.level.is_protected() || drawing.is_proposal(contour.station) || drawing.findings.is_empty()
        });
        let corners = wanted.map(|contour| self.bounds(&contour.shape)).flat_map(|bounds| [bounds.min(), bounds.max()]);
        padded(
            bounds_of(corners.chain(drawing.stations.iter().map(|station| self.project(station.position())))),
            OVERVIEW_MARGIN,
        )
    }

    /// The box that shows where one finding's contours meet, and the smaller of the two whole.
    pub(crate) fn close_up(&self, drawing: &Drawing, finding: usize) -> Rect {
        let [a, b] = drawing.findings[finding].contours.map(|contour| &drawing.contours[contour].shape);
        let (small, large) = if self.bounds(a).width() < self.bounds(b).width() { (a, b) } else { (b, a) };
        let inner = self.bounds(small);
        let gap = |point: &Coord| crate::geodesy::length(*point - inner.center());
        let nearest = self.rings(large, 0.0).concat().into_iter().min_by(|p, q| gap(p).total_cmp(&gap(q)));
        padded(bounds_of([inner.min(), inner.max()].into_iter().chain(nearest)), CLOSE_UP_MARGIN)
    }

    pub(crate) fn base_map(&self, window: Rect, tolerance_km: f64, most_places: usize) -> BaseMap {
        let cut = |features: &mut dyn Iterator<Item = &Feature>| -> Vec<Path> {
            let paths = features.flat_map(|feature| &feature.paths).map(|path| trimmed(&self.path(path), window));
            paths.filter(|path| path.len() > 1).map(|path| simplified(path, tolerance_km)).collect()
        };
        let places = layers::PLACES.iter().map(|place| Town {
            at: self.project(Position::from_coord(place.paths[0][0])),
            name: place.name,
            population: place.population,
        });
        BaseMap {
            land: cut(&mut layers::LAND.iter()),
            abroad: cut(&mut layers::REGIONS.iter().filter(|region| !atlas::is_state(region.name))),
            counties: cut(&mut layers::COUNTY_LINES.iter()),
            states: cut(&mut layers::STATE_LINES.iter()),
            borders: cut(&mut layers::BORDERS.iter()),
            places: places.filter(|place| outside(place.at, window) == 0).take(most_places).collect(),
        }
    }
}

/// A box grown by a share of its longer side.
pub(crate) fn padded(bounds: Rect, share: f64) -> Rect {
    let km = (bounds.width().max(bounds.height()) * share).max(LEAST_MARGIN_KM);
    Rect::new(bounds.min() - Coord { x: km, y: km }, bounds.max() + Coord { x: km, y: km })
}

/// Small rings keep their shape, whatever the tolerance.
fn simplified(path: Path, tolerance_km: f64) -> Path {
    if tolerance_km == 0.0 {
        return path;
    }
    let bounds = bounds_of(path.iter().copied());
    LineString(path).simplify(tolerance_km.min(bounds.width().max(bounds.height()) / LEAST_STEPS_ACROSS)).0
}

/// A bit for each side of the window that a point lies beyond.
fn outside(point: Coord, window: Rect) -> u8 {
    let (low, high) = (window.min(), window.max());
    u8::from(point.x < low.x)
        | u8::from(point.x > high.x) << 1
        | u8::from(point.y < low.y) << 2
        | u8::from(point.y > high.y) << 3
}

/// Drops the points that cannot change how a line or a filled ring looks inside the window.
pub(crate) fn trimmed(path: &[Coord], window: Rect) -> Path {
    if path.iter().fold(ALL_SIDES, |common, point| common & outside(*point, window)) != 0 {
        return Vec::new();
    }
    let mut kept: Path = Vec::new();
    for (index, point) in path.iter().enumerate() {
        let hidden = kept
            .last()
            .zip(path.get(index + 1))
            .is_some_and(|(last, next)| outside(*last, window) & outside(*point, window) & outside(*next, window) != 0);
        if !hidden {
            kept.push(*point);
        }
    }
    kept
}
