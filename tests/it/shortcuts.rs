//! The shortcuts of a site search and of a large scan, and the choice of vector instructions.

use proptest::prelude::*;

use crate::support::*;

/// Neighbours of every kind that a search treats in its own way.
fn any_neighbour() -> impl Strategy<Value = (Row, f64, f64)> {
    let kinds =
        prop::sample::select(vec![("FM", "US"), ("FM", "US"), ("FM", "US"), ("FX", "US"), ("FM", "CA"), ("TV", "US")]);
    let channels = prop::sample::select(vec![201, 204, 205, 209, 214, 218, 219, 220, 221, 222, 272]);
    let heights = prop::collection::vec(10.0..300.0f64, 1..9);
    (kinds, channels, -1.5..1.3f64, heights, any::<bool>(), 0.0..360.0, 0.0..1.0f64).prop_map(
        |((service, country), channel, power, heights, is_directional, azimuth, spread)| {
            let row = station("", if service == "TV" { 6 } else { channel }, 10f64.powf(power), heights[0])
                .with("service", service)
                .with("country", country)
                .with("radial_haat_m", heights.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
            (if is_directional { row.with("pattern", "1 0.3 0.6") } else { row }, azimuth, 170.0 * spread.sqrt())
        },
    )
}

/// Invented hills, on the tile of a site and those around it.
fn write_hills(desk: &Desk, (latitude, longitude): (f64, f64)) {
    let (south, west) = (latitude.floor() as i32, longitude.floor() as i32);
    for tile in (south - 1..=south + 1).flat_map(|south| (west - 1..=west + 1).map(move |west| (south, west))) {
        let height_m = |lat: f64, lon: f64| (300.0 + 70.0 * (lat * 23.0).sin() * (lon * 17.0).cos()) as i16;
        desk.write(&format!("tiles/N{}W{:03}.hgt", tile.0, -tile.1), hgt(tile, height_m));
    }
}

fn write_neighbours(desk: &Desk, centre: (f64, f64), neighbours: &[(Row, f64, f64)]) {
    let place = |(id, (row, azimuth, km)): (usize, &(Row, f64, f64))| {
        row.clone().with("call_sign", id).at(offset(centre, *azimuth, *km))
    };
    desk.write("all.csv", csv_of(&Vec::from_iter(neighbours.iter().enumerate().map(place))));
}

#[test]
fn every_width_of_vector_gives_the_same_bytes() {
    let desk = Desk::new();
    let on_a_hill = |call, channel, site| station(call, channel, 6.0, 100.0).with("rcamsl_m", 450).at(site);
    let stations =
        [on_a_hill("A", 210, (38.8, -98.5)), on_a_hill("B", 211, (38.5, -98.0)).with("pattern", "1 0.3 0.6")];
    write_hills(desk.write("all.csv", csv_of(&stations)), (38.5, -98.5));
    let search = "sites all.csv --near 38.5,-98.5 --radius 6 --step 3 --agl 60m --channel 212";
    for (line, figure) in [("scan all.csv", "overlap_km2"), (search, "max_erp_kw")] {
        let [baseline, avx2, widest] = ["baseline", "avx2", "widest"].map(|width| {
            let mut command = desk.command(&format!("{line} --terrain tiles --format json"));
            String::from_utf8(command.env("FMCONTOUR_VECTORS", width).output().unwrap().stdout).unwrap()
        });
        assert!(baseline.contains(figure), "{line}");
        assert_eq!([&avx2, &widest], [&baseline; 2]);
    }
}

/// With posts 5 arc-seconds apart, a site's window has more cells than sixteen bits can index.
#[test]
fn a_large_window_gives_what_exact_trigonometry_does() {
    const SIDE: i32 = 721;
    let desk = Desk::new();
    let post = |index: i32| (200 + index / SIDE / 3 + index % SIDE * 7 % 90) as i16;
    desk.write("tiles/N38W099.hgt", Vec::from_iter((0..SIDE * SIDE).flat_map(|index| post(index).to_be_bytes())));
    desk.write("one.csv", csv_of(&[class_a("OLD", 210).with("rcamsl_m", 600).at((38.5, -98.5))]));
    let [fast, plain] =
        ["", "--plain"].map(|flag| desk.csv(&format!("contours one.csv --field 60 --terrain tiles {flag}")));
    assert_eq!((fast.len(), plain.len()), (360, 360));
    for (a, b) in fast.iter().zip(&plain) {
        assert!((a["haat_m"].parse::<f64>().unwrap() - b["haat_m"].parse::<f64>().unwrap()).abs() < 0.011);
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    /// Inland, and by Lake Erie, where water and Canada make the rules confirm an estimate.
    #[test]
    fn a_locality_gives_what_asking_every_neighbour_does(neighbours in prop::collection::vec(any_neighbour(), 24)) {
        let searches = [
            ((38.5, -98.5), "--haat 80"),
            ((38.5, -98.5), "--haat 80 --strict --channel 211"),
            ((38.5, -98.5), "--haat 40 --service FX --channel 217"),
            ((41.9, -80.3), "--haat 120 --channel 203"),
        ];
        for (centre, flags) in searches {
            let desk = Desk::new();
            write_neighbours(&desk, centre, &neighbours);
            let [fast, plain] = ["", "--plain"].map(|method| {
                let (latitude, longitude) = centre;
                desk.json(&format!("sites all.csv --near {latitude},{longitude} --radius 9 --step 4 {flags} --out out {method}"));
                (desk.read("out/sites.geojson"), std::fs::read(desk.path("out/max_erp.tif")).unwrap())
            });
            prop_assert!(fast.0.lines().count() > 10);
            prop_assert!(fast == plain, "{flags}\n{}\n{}", fast.0, plain.0);
        }
    }

    /// The CSV is written from packed findings, and the JSON from the whole report.
    #[test]
    fn packed_findings_are_those_of_the_report(neighbours in prop::collection::vec(any_neighbour(), 30)) {
        let desk = Desk::new();
        write_neighbours(&desk, KANSAS, &neighbours);
        let (packed, whole) = (desk.csv("scan all.csv --within 9"), desk.json("scan all.csv --within 9"));
        let margins = packed.iter().map(|row| (row["interferer_call"].as_str(), row["margin_km"].parse().ok()));
        let expected = items(&whole, "findings").iter().map(|finding| (finding["interferer_call"].as_str().unwrap(), finding["margin_km"].as_f64()));
        prop_assert!(packed.len() > 3);
        prop_assert_eq!(Vec::from_iter(margins), Vec::from_iter(expected));
    }
}
