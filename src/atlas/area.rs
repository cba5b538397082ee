//! Polygons in degrees, indexed for quick questions about points.

use geo::{Coord, Intersects, MultiPolygon, Rect};

use crate::geodesy::{KM_PER_DEGREE, Position, longitude_near, to_segment};

/// Bands are made for about this many edges each, which a question then walks through.
const EDGES_PER_BAND: usize = 16;
/// A long edge is filed in every band that it crosses, so more bands would cost more memory than they save time.
const MOST_BANDS: usize = 4096;
/// Gives a shape with no height a band to fall in.
const THINNEST_BAND_DEG: f64 = 1e-9;

#[derive(Debug, Clone, Copy, Default)]
struct Edge {
    a: Coord,
    b: Coord,
    owner: usize,
}

/// A set of shapes, whose edges are filed by band of latitude.
#[derive(Debug, Clone)]
pub(crate) struct Area {
    pub(crate) bounds: Rect,
    band_deg: f64,
    /// Band by band from the south. An edge is in every band that it crosses.
    edges: Vec<Edge>,
    /// Where each band starts among the edges, and where the last one ends.
    starts: Vec<usize>,
}

impl Area {
    /// Each shape is a set of closed rings, read by the even-odd rule. Shapes may overlap.
    pub(crate) fn new<'a, R: IntoIterator<Item = &'a [Coord]>>(shapes: impl IntoIterator<Item = R>) -> Self {
        let mut edges = Vec::new();
        for (owner, rings) in shapes.into_iter().enumerate() {
            for ring in rings {
                edges.extend(ring.windows(2).map(|pair| Edge { a: pair[0], b: pair[1], owner }));
            }
        }
        let bounds = bounds_of(edges.iter().map(|edge| edge.a));
        let count = (edges.len() / EDGES_PER_BAND).clamp(1, MOST_BANDS);
        let mut area = Self {
            bounds,
            band_deg: (bounds.height() / count as f64).max(THINNEST_BAND_DEG),
            edges: Vec::new(),
            starts: vec![0; count + 1],
        };
        area.file(&edges);
        area
    }

    /// A counting sort, which keeps each band's edges in the order of their shapes.
    fn file(&mut self, edges: &[Edge]) {
        for edge in edges {
            self.bands_of(edge).for_each(|band| self.starts[band] += 1);
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        // Each entry is now its band's end, and filling backwards brings it down to the start.
        self.edges = vec![Edge::default(); total];
        for edge in edges.iter().rev() {
            for band in self.bands_of(edge) {
                self.starts[band] -= 1;
                self.edges[self.starts[band]] = *edge;
            }
        }
    }

    fn bands_of(&self, Edge { a, b, .. }: &Edge) -> std::ops::RangeInclusive<usize> {
        self.band(a.y.min(b.y))..=self.band(a.y.max(b.y))
    }

    pub(crate) fn of_polygons(polygons: &MultiPolygon) -> Self {
        Self::new(
            polygons
                .iter()
                .map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(|ring| &ring.0[..])),
        )
    }

    fn band(&self, latitude: f64) -> usize {
        (((latitude - self.bounds.min().y) / self.band_deg) as usize).min(self.starts.len() - 2)
    }

    /// Every edge that may lie between two latitudes, some of them more than once.
    fn edges_between(&self, south: f64, north: f64) -> impl Iterator<Item = &Edge> {
        self.edges[self.starts[self.band(south)]..self.starts[self.band(north) + 1]].iter()
    }

    /// Where a parallel crosses the edges: each shape's crossings together, in no other order.
    fn crossings(&self, latitude: f64) -> impl Iterator<Item = (usize, f64)> {
        self.edges_between(latitude, latitude)
            .filter(move |edge| (edge.a.y > latitude) != (edge.b.y > latitude))
            .map(move |Edge { a, b, owner }| (*owner, a.x + (b.x - a.x) * (latitude - a.y) / (b.y - a.y)))
    }

    /// The first shape that holds the point.
    pub(crate) fn owner(&self, position: Position) -> Option<usize> {
        let longitude = longitude_near(position.longitude, self.bounds.center().x);
        // Coming from the west, each crossing enters or leaves its shape. One left open holds the point.
        let mut open = None;
        for (owner, _) in self.crossings(position.latitude).filter(|crossing| crossing.1 < longitude) {
            open = match open {
                None => Some(owner),
                Some(same) if same == owner => None,
                Some(_) => break,
            };
        }
        open
    }

    pub(crate) fn contains(&self, position: Position) -> bool {
        self.owner(position).is_some()
    }

    /// The stretches of a parallel that lie inside, from west to east.
    pub(crate) fn spans(&self, latitude: f64) -> Vec<(f64, f64)> {
        let mut crossings: Vec<_> = self.crossings(latitude).collect();
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut spans: Vec<_> = crossings.chunks_exact(2).map(|pair| (pair[0].1, pair[1].1)).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        spans.dedup_by(|next, last| {
            let joined = next.0 <= last.1;
            last.1 = if joined { last.1.max(next.1) } else { last.1 };
            joined
        });
        spans
    }

    /// The nearest edge within `radius_km`: its distance and its shape. Good to 1% at 100 km.
    pub(crate) fn nearest_edge(&self, position: Position, radius_km: f64) -> Option<(f64, usize)> {
        self.nearest_edge_of(position, radius_km, |_| true)
    }

    /// The same, among the shapes that `wanted` picks.
    pub(super) fn nearest_edge_of(
        &self,
        position: Position,
        radius_km: f64,
        wanted: impl Fn(usize) -> bool,
    ) -> Option<(f64, usize)> {
        self.edges_within(position, radius_km, wanted)
            .reduce(|nearest, edge| if edge.0 <= nearest.0 { edge } else { nearest })
    }

    pub(super) fn has_edge_within(&self, position: Position, radius_km: f64) -> bool {
        self.edges_within(position, radius_km, |_| true).next().is_some()
    }

    /// The distance and the shape of each, some of them more than once.
    fn edges_within(
        &self,
        position: Position,
        radius_km: f64,
        wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (f64, usize)> {
        let Position { latitude, longitude } = position;
        let (tall, wide) = position.extent_deg(radius_km);
        let (sin, cos) = latitude.to_radians().sin_cos();
        // A degree of longitude is measured half way to the point.
        let flat = move |point: Coord, shift: f64| {
            let north = point.y - latitude;
            Coord { x: (point.x + shift - longitude) * (cos - sin * (north / 2.0).to_radians()), y: north }
                * KM_PER_DEGREE
        };
        let edges = self.edges_between(latitude - tall, latitude + tall).filter(move |edge| wanted(edge.owner));
        edges.filter_map(move |Edge { a, b, owner }| {
            let shift = longitude_near(a.x, longitude) - a.x;
            let (west, east) = (longitude - wide - shift, longitude + wide - shift);
            let is_abreast = (a.x <= east || b.x <= east) && (a.x >= west || b.x >= west);
            let km = is_abreast.then(|| to_segment(Coord::zero(), flat(*a, shift), flat(*b, shift)))?;
            (km <= radius_km).then_some((km, *owner))
        })
    }

    /// The edges that may enter a box, whose longitudes may run past the antimeridian.
    pub(crate) fn edges_in(&self, window: Rect) -> impl Iterator<Item = (Coord, Coord)> {
        self.edges_between(window.min().y, window.max().y).filter_map(move |edge| {
            let shift = Coord { x: longitude_near(edge.a.x, window.center().x) - edge.a.x, y: 0.0 };
            let (a, b) = (edge.a + shift, edge.b + shift);
            Rect::new(a, b).intersects(&window).then_some((a, b))
        })
    }
}

/// The box around some points, or an empty box at the origin.
pub(crate) fn bounds_of(points: impl IntoIterator<Item = Coord>) -> Rect {
    let mut points = points.into_iter();
    let first = points.next().unwrap_or_default();
    let (low, high) = points.fold((first, first), |(low, high), point| {
        (
            Coord { x: low.x.min(point.x), y: low.y.min(point.y) },
            Coord { x: high.x.max(point.x), y: high.y.max(point.y) },
        )
    });
    Rect::new(low, high)
}

#[cfg(test)]
mod tests {
    use geo::{Contains, LineString, Point, Polygon};
    use proptest::prelude::*;

    use super::*;
    use crate::geodesy::heading;

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn the_index_agrees_with_geo(
            radii in prop::collection::vec(prop::collection::vec(0.2..2.0, 60), 3),
            points in prop::collection::vec((-3.0..4.0, -3.0..3.0), 100),
        ) {
            let star = |(shift, radii): (usize, &Vec<f64>)| {
                let ring = radii.iter().enumerate().map(|(i, r)| heading(i as f64 * 6.0) * *r + Coord { x: shift as f64, y: 0.0 });
                Polygon::new(LineString::from_iter(ring), vec![])
            };
            let polygons = MultiPolygon(radii.iter().enumerate().map(star).collect());
            let area = Area::of_polygons(&polygons);
            for (x, y) in points {
                let expected = polygons.iter().position(|polygon| polygon.contains(&Point::new(x, y)));
                prop_assert_eq!(area.owner(Position::wrapped(y, x)), expected);
                prop_assert_eq!(area.spans(y).iter().any(|span| span.0 < x && x < span.1), expected.is_some());
            }
        }
    }
}
