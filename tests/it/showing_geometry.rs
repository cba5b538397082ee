//! A showing's figures, against a brute-force search and against published ones.

use std::sync::Arc;

use fmcontour::{Curve, ElevationPattern, Finding, Options, Pattern, Position, Records, Station, Study, Terrain};
use proptest::prelude::*;

use crate::showing::SITE;
use crate::support::*;

/// Posts 3 arc-seconds apart, of which those this near the middle are hills.
const POSTS: usize = 1201;
const HILLS: usize = 24;
const METRES_A_DEGREE: f64 = 6_371_000.0 * std::f64::consts::PI / 180.0;

fn at((latitude, longitude): (f64, f64)) -> Position {
    Position::new(latitude, longitude).unwrap()
}

/// A translator's finding against one second-adjacent station so far north.
fn against(mut new: Station, (erp_kw, haat_m, km): (f64, f64, f64), options: Options) -> Finding {
    let site = (new.position.latitude(), new.position.longitude());
    let mut old = Station::new("OLD", 252, at(offset(site, 0.0, km)), erp_kw);
    (old.radial_haat_m, new.radial_haat_m) = (vec![haat_m; 8], vec![30.0; 8]);
    new.service = fmcontour::Service::Translator;
    Study::new(Records::from_stations([old]).unwrap(), options).check(&new).unwrap().findings.remove(0)
}

/// Linear between values that are `step` apart.
fn linear(values: &[f64], step: f64, at: f64) -> f64 {
    let before = ((at / step) as usize).min(values.len() - 2);
    values[before] + (values[before + 1] - values[before]) * (at / step - before as f64)
}

struct Hills(Vec<i16>);

impl Hills {
    const FIRST: usize = (POSTS - HILLS) / 2;

    fn tile(&self) -> Vec<u8> {
        let mut bytes = 500i16.to_be_bytes().repeat(POSTS * POSTS);
        for (place, height_m) in self.0.iter().enumerate() {
            let post = (Self::FIRST + place / HILLS) * POSTS + Self::FIRST + place % HILLS;
            bytes[2 * post..2 * post + 2].copy_from_slice(&height_m.to_be_bytes());
        }
        bytes
    }

    /// Bilinear, by the tile's column and row.
    fn height_m(&self, column: f64, row: f64) -> f64 {
        let post = |east: usize, south: usize| {
            f64::from(self.0[(row as usize + south - Self::FIRST) * HILLS + column as usize + east - Self::FIRST])
        };
        let (x, y) = (column.fract(), row.fract());
        (post(0, 0) * (1.0 - x) + post(1, 0) * x) * (1.0 - y) + (post(0, 1) * (1.0 - x) + post(1, 1) * x) * y
    }

    /// The least height over the ground of the surface at each quarter degree round, and each eighth down.
    fn clearance_m(&self, site: (f64, f64), agl_m: f64, radius_m: f64, (round, down): (&[f64], &[f64])) -> f64 {
        let posts_a_degree = (POSTS - 1) as f64;
        let (column, row) = ((site.1 + 99.0) * posts_a_degree, (39.0 - site.0) * posts_a_degree);
        let (antenna_m, posts_a_metre) = (self.height_m(column, row) + agl_m, posts_a_degree / METRES_A_DEGREE);
        let ray = |angle: f64| (linear(down, 5.0, angle), angle.to_radians().sin_cos());
        let rays = Vec::from_iter((0..=720).map(|step| ray(f64::from(step) / 8.0)));
        let mut least_m = f64::MAX;
        for azimuth in (0..1440).map(|step| f64::from(step) / 4.0) {
            let (reach_m, (east, north)) = (radius_m * linear(round, 30.0, azimuth), azimuth.to_radians().sin_cos());
            let east = east / site.0.to_radians().cos();
            for (field, (sin, cos)) in &rays {
                let out = reach_m * field * cos * posts_a_metre;
                least_m = least_m
                    .min(antenna_m - reach_m * field * sin - self.height_m(column + east * out, row - north * out));
            }
        }
        least_m
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_clearance_is_that_of_a_brute_force_search(
        hills in prop::collection::vec(470..530i16, HILLS * HILLS),
        mut round in prop::collection::vec(0.3..1.0, 12),
        down in prop::collection::vec(0.0..1.0f64, 19),
        (north, east) in (-0.001..0.001, -0.001..0.001),
        (erp_kw, agl_m, km, falloff) in (0.01..0.25f64, 20.0..120.0, 8.0..20.0, 0.6..1.0f64),
    ) {
        let mut down = Vec::from_iter(down.iter().zip(0..).map(|(field, step)| field * falloff.powi(step)));
        down[0] = 1.0;
        let (desk, hills, site) = (Desk::new(), Hills(hills), (SITE.0 + north, SITE.1 + east));
        let mut options = Options::default();
        options.terrain = Some(Arc::new(Terrain::open([desk.write("N38W099.hgt", hills.tile()).path("N38W099.hgt")])?));
        let mut new = Station::new("NEW", 250, at(site), erp_kw);
        let every = |step: f64, fields: &[f64]| Vec::from_iter(fields.iter().zip(0..).map(|(field, i)| (step * f64::from(i), *field)));
        new.set_pattern(Pattern::new(every(30.0, &round))?);
        (new.agl_m, new.elevation_pattern) = (Some(agl_m), Some(ElevationPattern::new(every(5.0, &down))?));
        round.push(round[0]);

        let ours_m = against(new, (6.0, 100.0, km), options).showing_clearance_m.unwrap();
        let theirs_m = hills.clearance_m(site, agl_m, crate::showing::radius_m(1000.0 * erp_kw, km), (&round, &down));
        // The search may find a lower point between the brute force's, but must miss none of them.
        prop_assert!(ours_m < theirs_m + 0.05 && ours_m > theirs_m - 0.5, "{ours_m} against {theirs_m}");
    }
}

#[test]
fn the_desired_field_is_that_of_a_filed_showing() {
    let found = against(Station::new("NEW", 250, at(SITE), 0.1), (3.8, 123.0, 10.47), Options::default());
    assert!((found.showing_desired_dbu.unwrap() - 77.3).abs() < 0.05, "{found:?}");
}

/// REC Networks gives how near a neighbour 100 W must be for its interference to stay within a radius.
#[test]
#[ignore = "needs the reference data"]
fn radii_match_those_of_rec_networks() {
    let rows = parse_csv(&std::fs::read_to_string(reference("expected/second_adjacent_zones.csv")).unwrap());
    let mut worst_km = 0f64;
    for row in &rows {
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        let (erp_kw, haat_m) = (number("neighbour_erp_kw"), number("neighbour_haat_m"));
        let (mut near_km, mut far_km) = (1.0, Curve::F50_50.distance_km(erp_kw, haat_m, 60.0).unwrap());
        while far_km - near_km > 0.005 {
            // At full field all round on level ground, the zone comes down by its radius.
            let mut new = Station::new("NEW", 250, at(SITE), 0.1);
            (new.agl_m, new.elevation_pattern) = (Some(number("lpfm_interference_radius_m")), "0:1 90:1".parse().ok());
            let km = (near_km + far_km) / 2.0;
            let clears = against(new, (erp_kw, haat_m, km), Options::default()).showing_clearance_m.unwrap() >= 0.0;
            *(if clears { &mut near_km } else { &mut far_km }) = km;
        }
        worst_km = worst_km.max((near_km - number("lpfm_within_km_of_neighbour")).abs());
    }
    println!("worst distance for a showing's radius: {worst_km:.2} km");
    assert!(rows.len() == 6 && worst_km <= 0.5);
}
