//! Whether two contours overlap, by how much, and how near they come.

use geo::{Area, BooleanOps, Coord, Distance, Euclidean, MultiPolygon};

use super::incursion::Incursion;
use super::lenses::lenses;
use super::projected::ProjectedContour;
use super::radial::{next, polygon};
use super::{Method, SitedContour};
use crate::geodesy::{RADIALS, length, to_segment};

/// The margin of the slightest overlap.
const SLIGHTEST_KM: f64 = 0.001;

/// How two contours lie: overlapping, or apart by a margin.
#[derive(Debug, Clone)]
pub(crate) struct Overlap {
    /// The shortest distance between the contours; or, where they overlap, minus the depth.
    pub(crate) margin_km: f64,
    pub(crate) area_km2: f64,
    /// The intersection, on the protected station's plane.
    pub(crate) shape: MultiPolygon,
}

impl Overlap {
    pub(crate) fn exists(&self) -> bool {
        self.margin_km < 0.0
    }

    fn overlapping(shape: MultiPolygon, depth_km: f64) -> Option<Self> {
        let area_km2 = shape.unsigned_area();
        (area_km2 > 0.0).then(|| Self { margin_km: -depth_km.max(SLIGHTEST_KM), area_km2, shape })
    }

    fn apart(gap_km: f64, within_km: f64) -> Option<Self> {
        (gap_km < within_km).then(|| Self { margin_km: gap_km, area_km2: 0.0, shape: MultiPolygon::empty() })
    }
}

/// How two contours meet, if they overlap or come within `within_km`.
pub(crate) fn intersect(
    interfering: SitedContour<'_>,
    protected: SitedContour<'_>,
    within_km: f64,
    method: Method,
) -> Option<Overlap> {
    if interfering.frame.distance_km(protected.frame) - interfering.contour.max_km - protected.contour.max_km
        > within_km
    {
        return None;
    }
    match method {
        Method::Fast => intersect_by_arcs(interfering, protected, within_km),
        Method::Plain => intersect_whole(interfering, protected, within_km),
    }
}

/// The plain twin of [`intersect_by_arcs`]: whole polygons, and no shortcut.
fn intersect_whole(interfering: SitedContour<'_>, protected: SitedContour<'_>, within_km: f64) -> Option<Overlap> {
    let seen = |from: SitedContour<'_>, other: SitedContour<'_>| {
        other.contour.vertices().map(|vertex| from.frame.project(other.frame.unproject(vertex)))
    };
    let depth_km = |from: SitedContour<'_>, other: SitedContour<'_>| {
        let depth = |point: Coord| {
            from.contour.radius_km(point.x.atan2(point.y).to_degrees().rem_euclid(360.0)) - length(point)
        };
        seen(from, other).into_iter().map(depth).fold(f64::MIN, f64::max)
    };
    let (a, b) = (polygon(seen(protected, interfering).to_vec()), polygon(protected.contour.vertices().to_vec()));
    Overlap::overlapping(a.intersection(&b), depth_km(protected, interfering).max(depth_km(interfering, protected)))
        .or_else(|| (within_km > 0.0).then(|| Overlap::apart(Euclidean.distance(&a, &b), within_km))?)
}

/// A contour is a fan of 360 triangles, so one pass over each boundary shows whether they cross.
/// If they do not, one holds the other or they are apart. If they cross cleanly, the overlap is
/// traced from crossing to crossing. Where they only touch, the whole polygons are intersected.
fn intersect_by_arcs(interfering: SitedContour<'_>, protected: SitedContour<'_>, within_km: f64) -> Option<Overlap> {
    let incoming = ProjectedContour::new(protected.frame, interfering);
    let outgoing = ProjectedContour::new(interfering.frame, protected);
    let at_protected = Incursion::new(protected.contour, &incoming);
    if let Some(lenses) = lenses(&at_protected.crossings, &incoming, protected.contour)
        && let depth_km = at_protected.depth_km.max(Incursion::depth_km(interfering.contour, &outgoing))
        && let Some(overlap) = Overlap::overlapping(lenses, depth_km)
    {
        return Some(overlap);
    }
    let at_interferer = Incursion::new(interfering.contour, &outgoing);
    let overlap = if !(at_protected.crossings.is_empty() && at_interferer.crossings.is_empty()) {
        polygon(incoming.points().to_vec()).intersection(&protected.contour.polygon())
    } else if protected.contour.contains(incoming.point(0)) {
        polygon(incoming.points().to_vec()).into()
    } else if interfering.contour.contains(outgoing.point(0)) {
        protected.contour.polygon()
    } else {
        MultiPolygon::empty()
    };
    Overlap::overlapping(overlap, at_protected.depth_km.max(at_interferer.depth_km)).or_else(|| {
        (within_km > 0.0)
            .then(|| Overlap::apart(gap_km(&incoming.points(), &protected.contour.vertices(), within_km), within_km))?
    })
}

/// The shortest distance between two boundaries that do not cross, or `within_km` if that is less.
fn gap_km(a: &[Coord; RADIALS], b: &[Coord; RADIALS], within_km: f64) -> f64 {
    const RUN: usize = 12;
    // A circle around each run of edges rules most pairs of runs out.
    let circles = |ring: &[Coord; RADIALS]| -> [(Coord, f64); RADIALS / RUN] {
        std::array::from_fn(|run| {
            let middle = ring[run * RUN + RUN / 2];
            (middle, (0..=RUN).map(|k| length(ring[(run * RUN + k) % RADIALS] - middle)).fold(0.0, f64::max))
        })
    };
    let (around_a, around_b) = (circles(a), circles(b));
    let mut best = around_a.iter().flat_map(|p| around_b.iter().map(|q| length(p.0 - q.0))).fold(within_km, f64::min);
    for (run_a, p) in around_a.iter().enumerate() {
        for (run_b, q) in around_b.iter().enumerate() {
            if length(p.0 - q.0) - p.1 - q.1 >= best {
                continue;
            }
            for i in run_a * RUN..(run_a + 1) * RUN {
                for j in run_b * RUN..(run_b + 1) * RUN {
                    best = best.min(to_segment(a[i], b[j], b[next(j)])).min(to_segment(b[j], a[i], a[next(i)]));
                }
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use geo::Validation;
    use proptest::prelude::*;

    use super::*;
    use crate::contour::Contour;
    use crate::geodesy::{Frame, Position};

    fn both_ways(a: &Contour, b: &Contour, site: Position, azimuth_deg: f64, km: f64) -> [Option<Overlap>; 2] {
        let first = Frame::at(site);
        let second = Frame::at(first.destination(azimuth_deg, km));
        [Method::Fast, Method::Plain].map(|method| {
            intersect(
                SitedContour { frame: &first, contour: a },
                SitedContour { frame: &second, contour: b },
                50.0,
                method,
            )
        })
    }

    #[test]
    fn circles_give_the_area_of_their_lens() {
        let [a, b] = [80.0, 30.0].map(|km| Contour::from_radii([km; RADIALS]));
        let measure = |km| both_ways(&a, &b, Position::wrapped(40.0, -77.0), 0.0, km)[0].clone().unwrap();
        let (r, s, d) = (80f64, 30f64, 100f64);
        let lens = r * r * ((d * d + r * r - s * s) / (2.0 * d * r)).acos()
            + s * s * ((d * d + s * s - r * r) / (2.0 * d * s)).acos()
            - ((r + s - d) * (d + r - s) * (d - r + s) * (d + r + s)).sqrt() / 2.0;
        assert!((measure(d).area_km2 / lens - 1.0).abs() < 0.001);
        assert!((measure(d).margin_km + 10.0).abs() < 0.001);
        assert!((measure(115.0).margin_km - 5.0).abs() < 0.001);
        assert!((measure(0.0).area_km2 / (std::f64::consts::PI * s * s) - 1.0).abs() < 0.001);
    }

    #[test]
    fn a_ragged_contour_shares_all_of_itself_with_its_copy() {
        for step in [7, 11, 13] {
            let contour = Contour::from_radii(std::array::from_fn(|k| 1.0 + (k * k % step) as f32));
            let [fast, _] = both_ways(&contour, &contour, Position::wrapped(40.0, -77.0), 0.0, 0.0);
            assert!((fast.unwrap().area_km2 / contour.area_km2() - 1.0).abs() < 1e-4, "{step}");
        }
    }

    /// From smooth to as ragged as a contour can be, with nulls.
    fn contour() -> impl Strategy<Value = Contour> {
        (-1.0..2.0f32, prop::sample::select(vec![0.0, 0.02, 0.3, 1.0f32]), prop::collection::vec(0.0..1.0f32, 3..400))
            .prop_map(|(size, rough, noise)| {
                let radius = |k: usize| {
                    10f32.powf(size) * (1.0 - rough * crate::station::around(&noise, k as f64).round() as f32).max(0.0)
                };
                Contour::from_radii(std::array::from_fn(|k| {
                    (radius(k) * (1.0 + 0.1 * noise[k % noise.len()] * rough)).max(0.03)
                }))
            })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        #[test]
        fn arcs_give_what_whole_polygons_give(
            a in contour(), b in contour(), latitude in -15.0..71.0, longitude in 178.0..182.0, azimuth in 0.0..360.0, share in 0.0..1.2,
        ) {
            let [fast, plain] = both_ways(&a, &b, Position::wrapped(latitude, longitude), azimuth, share * (a.max_km + b.max_km));
            let (fast, plain) = (fast.unwrap(), plain.unwrap());
            prop_assert!((fast.margin_km - plain.margin_km).abs() < 1e-4, "{} {}", fast.margin_km, plain.margin_km);
            prop_assert!((fast.area_km2 - plain.area_km2).abs() < 1e-4 + 1e-6 * plain.area_km2, "{} {}", fast.area_km2, plain.area_km2);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(30))]

        #[test]
        fn every_polygon_is_valid(contour in contour()) {
            prop_assert!(contour.polygon().is_valid());
            prop_assert!((contour.polygon().signed_area() / contour.area_km2() - 1.0).abs() < 1e-9);
        }
    }
}
