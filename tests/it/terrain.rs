//! Heights from invented terrain whose answers can be worked by hand. `tests/tools` compares with GDAL.

use crate::support::*;

const SITE: (f64, f64) = (38.5, -98.5);

/// The HAAT on each degree.
fn radial_haats(desk: &Desk, row: Row, terrain: &str) -> Vec<f64> {
    desk.write("one.csv", csv_of(&[row]));
    desk.csv(&format!("contours one.csv --field 60 {terrain}"))
        .iter()
        .map(|radial| radial["haat_m"].parse().unwrap())
        .collect()
}

fn at_height(column: &'static str, metres: f64) -> Row {
    class_a("OLD", 210).at(SITE).with("haat_m", "").with(column, metres)
}

#[test]
fn each_height_gives_the_same_antenna_on_a_slope() {
    let desk = Desk::new();
    // 500 m at the site, rising 1,200 m a degree northward. The samples' mean distance is 9.5 km.
    desk.write(
        "tiles/N38W099.hgt.gz",
        gzip(&hgt((38, -99), |latitude, _| (500.0 + 1200.0 * (latitude - 38.5)).round() as i16)),
    );
    let rise_m = 1200.0 * 9.5 / 111.195;
    for row in [at_height("rcamsl_m", 600.0), at_height("agl_m", 100.0), at_height("haat_m", 100.0)] {
        let haats = radial_haats(&desk, row, "--terrain tiles");
        assert!(
            (haats[0] - (100.0 - rise_m)).abs() < 0.05
                && (haats[180] - (100.0 + rise_m)).abs() < 0.05
                && (haats[90] - 100.0).abs() < 0.1,
            "{haats:?}"
        );
    }
    assert_eq!(radial_haats(&desk, at_height("rcamsl_m", 600.0).with("radial_haat_m", 77), "--terrain tiles")[5], 77.0);
}

#[test]
fn the_first_raster_wins_and_the_next_fills_its_voids() {
    let desk = Desk::new();
    desk.write("a/N38W099.hgt", hgt((38, -99), |latitude, _| if latitude > 38.51 { i16::MIN } else { 400 }))
        .write("b/N38W099.hgt", hgt((38, -99), |_, _| 300));
    let haats = radial_haats(&desk, at_height("rcamsl_m", 600.0), "--terrain a --terrain b");
    assert_eq!((haats[0], haats[180]), (300.0, 200.0));
    desk.refuses("contours one.csv --terrain a", &["OLD", "void", "--terrain"]);
}

#[test]
fn on_land_a_few_voids_are_left_out_and_an_absent_tile_is_an_error() {
    let desk = Desk::new();
    desk.write(
        "N38W099.hgt",
        hgt(
            (38, -99),
            |latitude, longitude| if (latitude - 38.6).abs() < 0.001 && longitude == -98.5 { i16::MIN } else { 400 },
        ),
    );
    assert!(
        radial_haats(&desk, at_height("rcamsl_m", 600.0), "--terrain N38W099.hgt").iter().all(|haat| *haat == 200.0)
    );
    desk.write("one.csv", csv_of(&[at_height("rcamsl_m", 600.0).with("latitude", 38.95)]));
    desk.refuses("contours one.csv --terrain N38W099.hgt", &["OLD", "N39W099", "n40w099", "fetch terrain"]);
    desk.write("N39W099.hgt", [0; 1001])
        .refuses("contours one.csv --terrain N39W099.hgt", &["N39W099.hgt", "cut short"]);
    desk.refuses("contours one.csv --terrain one.csv", &["one.csv", "GeoTIFF"]);
}

#[test]
fn the_sea_is_at_zero_and_death_valley_is_not() {
    let desk = Desk::new();
    let offshore = at_height("rcamsl_m", 100.0).at((38.95, -73.5));
    for floor_m in [-900, i16::MIN] {
        desk.write("N38W074.hgt", hgt((38, -74), |_, _| floor_m));
        assert!(radial_haats(&desk, offshore.clone(), "--terrain N38W074.hgt").iter().all(|haat| *haat == 100.0));
    }
    desk.write("N36W117.hgt", hgt((36, -117), |_, _| -80));
    assert_eq!(radial_haats(&desk, at_height("rcamsl_m", -20.0).at((36.25, -116.8)), "--terrain N36W117.hgt")[0], 60.0);
}

#[test]
fn a_radial_that_ends_abroad_is_cut_or_dropped_by_73_313_d_2() {
    let desk = Desk::new();
    // Montana is at 900 m and Canada at 1,000 m. The antenna is 100 m above Montana.
    desk.write("tiles/N48W111.hgt", hgt((48, -111), |_, _| 900))
        .write("tiles/N49W111.hgt", hgt((49, -111), |_, _| 1000));
    for (km_from_border, by_eight_radials_m) in [(1.0, 62.5), (10.0, 91.0)] {
        let proposal = at_height("rcamsl_m", 1000.0).at(offset((49.0, -110.5), 180.0, km_from_border));
        let haats = radial_haats(&desk, proposal.clone(), "--terrain tiles");
        assert!((haats.iter().step_by(45).sum::<f64>() / 8.0 - by_eight_radials_m).abs() < 1.0);
        let haat_m = desk.check(&proposal, &[], "--terrain tiles")["proposal"]["haat_m"].as_f64().unwrap();
        assert!((haat_m - 100.0).abs() < 0.01, "{haat_m}");
    }
}
