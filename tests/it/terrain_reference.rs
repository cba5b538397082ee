//! Real terrain, against the FCC's own heights and against itself. `docs/accuracy.md` gives what these print.

use fmcontour::{Position, Terrain};

use crate::support::*;

/// Each site's HAAT on each degree.
fn radial_haats(rows: &[Row], terrain: &str) -> Vec<Vec<f64>> {
    let desk = Desk::new();
    let radials = desk
        .write("sites.csv", csv_of(rows))
        .csv(&format!("contours sites.csv --field 60 --terrain \"{}\"", reference(terrain)));
    let of_site = |row: &Row| {
        let own = radials.iter().filter(|radial| radial["call_sign"] == row.0["call_sign"]);
        own.map(|radial| radial["haat_m"].parse().unwrap()).collect()
    };
    rows.iter().map(of_site).collect()
}

fn site(name: &str, at: (f64, f64), rcamsl_m: f64) -> Row {
    class_a(name, 210).at(at).with("haat_m", "").with("rcamsl_m", rcamsl_m)
}

/// The median, the 95th percentile and the worst.
fn summary(what: &str, mut errors_m: Vec<f64>) -> [f64; 3] {
    errors_m.sort_by(f64::total_cmp);
    let count = errors_m.len();
    let median = f64::midpoint(errors_m[(count - 1) / 2], errors_m[count / 2]);
    let figures = [median, errors_m[(count * 95).div_ceil(100) - 1], errors_m[count - 1]];
    println!("{what}, {count} values: median, 95% and worst {figures:.2?} m");
    figures
}

#[test]
#[ignore = "needs the reference data"]
fn radial_haats_match_the_fcc_s_own() {
    let theirs = parse_csv(&std::fs::read_to_string(reference("expected/fcc_radial_haat.csv")).unwrap());
    let number = |index: usize, column: &str| theirs[index][column].parse::<f64>().unwrap();
    let row = |index: usize| {
        site(&format!("S{index}"), (number(index, "latitude"), number(index, "longitude")), number(index, "rcamsl_m"))
    };
    let ours = radial_haats(&(0..theirs.len()).map(row).collect::<Vec<_>>(), "terrain/dted0_conus_30s.tif");
    let (mut by_radial, mut by_site) = (Vec::new(), Vec::new());
    for (index, haats) in ours.iter().enumerate() {
        let azimuths = (0..360).step_by(45);
        by_radial
            .extend(azimuths.clone().map(|azimuth| (haats[azimuth] - number(index, &format!("haat_{azimuth}"))).abs()));
        by_site.push((azimuths.map(|azimuth| haats[azimuth]).sum::<f64>() / 8.0 - number(index, "haat_m")).abs());
    }
    assert_eq!(by_radial.len(), 72);
    let near = by_radial.iter().filter(|error_m| **error_m <= 15.0).count();
    println!("{near} radials are within 15 m");
    let [median_m, _, worst_m] = summary("radial HAAT against the FCC's", by_radial);
    let [median_site_m, ..] = summary("a site's HAAT against the FCC's", by_site);
    // NumPy, on the heights that GDAL reads from the same raster, gives 2.8 m, 36.2 m, 63 and 2.3 m.
    assert!(median_m <= 2.9 && worst_m <= 36.3 && near >= 63 && median_site_m <= 2.4);
}

#[test]
#[ignore = "needs the reference data"]
fn real_3dep_tiles_agree_with_each_other() {
    // An invented station on Kiska, whose radials cross both land and sea and stay inside the tile.
    let kiska = [site("KISKA", (51.85, 177.4), 600.0)];
    let [fine, coarse] = ["formats/USGS_1_n52e177.tif", "formats/USGS_2_n52e177.tif"]
        .map(|name| radial_haats(&kiska, &format!("terrain/{name}")).remove(0));
    let over_land = fine.iter().zip(&coarse).filter(|(haat_m, _)| **haat_m < 599.0);
    let [_, _, worst_m] = summary("3DEP at 2 arc-seconds against 1", over_land.map(|(a, b)| (a - b).abs()).collect());
    assert!(worst_m <= 1.0);
    assert_eq!(fine[180], 600.0, "the sea is no-data, and counts as 0");
}

#[test]
#[ignore = "needs the reference data"]
fn real_rasters_give_the_heights_that_gdal_reads() {
    // Posts, with the values of `gdallocationinfo -geoloc`.
    for (name, latitude, longitude, expected_m) in [
        ("USGS_1_n52e177.tif", 51.945972222, 177.442916666, 106.74),
        ("USGS_2_n52e177.tif", 51.947499999, 177.441388889, 124.498),
        ("Copernicus_DSM_COG_30_S90_00_W164_00_DEM.tif", -89.5, -163.5, 2886.481),
        ("los_angeles_dem_geoid.tif", 34.0, -118.0, 295.926),
        ("N37W122.hgt.gz", 37.881666667, -121.914166667, 1159.0),
        ("N37W123.hgt.gz", 37.333333333, -122.25, 438.0),
        ("N38W122.hgt.gz", 38.25, -121.916666667, 10.0),
        ("N38W123.hgt.gz", 38.666666667, -122.633333333, 1177.0),
    ] {
        let terrain = Terrain::open([reference(&format!("terrain/formats/{name}"))]).unwrap();
        let height_m = terrain.height_m(Position::new(latitude, longitude).unwrap()).unwrap();
        assert!((height_m - expected_m).abs() < 0.01 && terrain.warnings().is_empty(), "{name}: {height_m}");
    }
}
