//! The files of `--out`. `tests/tools` opens them in a browser and in QGIS.

use geo::{Area, ChamberlainDuquetteArea, CoordsIter, MultiPolygon, Validation, Winding};
use serde_json::Value;

use crate::support::*;

fn layer(desk: &Desk, name: &str) -> Vec<(MultiPolygon, Value)> {
    let collection: geojson::FeatureCollection = desk.read(&format!("out/{name}.geojson")).parse().unwrap();
    collection
        .into_iter()
        .map(|feature| (feature.geometry.unwrap().try_into().unwrap(), feature.properties.unwrap().into()))
        .collect()
}

#[test]
fn layers_follow_rfc_7946_across_the_antimeridian() {
    let desk = Desk::new();
    let west = class_a("WEST", 210).at((51.95, 179.9)).with("pattern", "1 0 0 1 1 0");
    desk.write("two.csv", csv_of(&[west, class_a("EAST", 210).at((51.9, -179.8))])).run("scan two.csv --out out");
    for (name, column) in [("contours", "area_km2"), ("overlaps", "overlap_km2"), ("interference", "area_km2")] {
        let features = layer(&desk, name);
        assert!(features.iter().any(|feature| feature.0.0.len() > 1), "{name}");
        for (shape, properties) in features {
            assert!(
                shape.is_valid()
                    && shape.iter().all(|polygon| polygon.exterior().is_ccw())
                    && shape.coords_iter().all(|point| point.x.abs() <= 180.0)
            );
            assert!(
                shape.unsigned_area() < 10.0
                    && properties.as_object().unwrap().values().all(|value| !value.is_object() && !value.is_array())
            );
            // That formula's sphere has a radius of 6378.137 km.
            let km2 = shape.chamberlain_duquette_unsigned_area() / 1e6 * (6371.0f64 / 6378.137).powi(2);
            assert!((km2 / properties[column].as_f64().unwrap() - 1.0).abs() < 0.001, "{name}: {km2} {properties}");
        }
    }
}

#[test]
fn the_interference_area_is_where_the_ratio_is_exceeded() {
    let (desk, proposal) = (Desk::new(), translator("NEW", 250));
    let report = desk.check(&proposal, &[class_a("OLD", 252).north_of(&proposal, 10.0)], "--out out");
    // So close to the translator, the desired field is all but level, and the area is the showing's circle.
    let circle_km2 =
        std::f64::consts::PI * (finding(&report, "NEW", "OLD")["showing_radius_m"].as_f64().unwrap() / 1000.0).powi(2);
    let drawn_km2 = layer(&desk, "interference")[0].0.chamberlain_duquette_unsigned_area() / 1e6;
    assert!((drawn_km2 / circle_km2 - 1.0).abs() < 0.02, "{drawn_km2} {circle_km2}");
}

#[test]
fn people_and_land_are_in_every_output() {
    let (desk, proposal) = (Desk::new(), class_a("NEW", 210));
    let centres = [(0.0, 1000), (26.0, 70), (30.0, 5)]
        .map(|(km, people)| format!("{},-98,{people}\n", offset(KANSAS, 0.0, km).0));
    desk.write("people.csv", format!("Lat,Lon,Population\n{}", centres.concat()));
    let report =
        desk.check(&proposal, &[class_a("OLD", 210).north_of(&proposal, 105.0)], "--population people.csv --out out");
    let found = finding(&report, "OLD", "NEW");
    assert_eq!(
        (&found["overlap_population"], &found["protected_population"], &found["overlap_land_km2"]),
        (&70.into(), &1070.into(), &found["overlap_km2"])
    );
    for (file, text) in [
        ("findings.csv", ",1070,"),
        ("contours.geojson", ":1070"),
        ("overlaps.geojson", ":1070"),
        ("exhibit.html", "1,070"),
        ("map.html", "1,070"),
        ("study.kml", "1,070"),
        ("map.svg", "1,070"),
    ] {
        assert!(desk.read(&format!("out/{file}")).contains(text), "{file}");
    }
    // On Lake Michigan's straight west shore, about half of a contour is water.
    let lakeside = &desk.check(&proposal.at((42.4, -87.81)), &[], "--population people.csv")["proposal"];
    assert!((lakeside["land_km2"].as_f64().unwrap() / lakeside["area_km2"].as_f64().unwrap() - 0.52).abs() < 0.05);
}

#[test]
fn users_text_stays_text() {
    let (desk, markup) = (Desk::new(), "<b>\"x'&]]>\u{1}");
    let other = class_a("=cmd|x", 210).with("city", markup).with("licensee", markup).with("latitude", 39.0);
    desk.check(&class_a(markup, 210).with("city", markup).with("licensee", markup), &[other], "--out out");
    for file in ["map.svg", "study.kml", "project.qgs", "stations.qml", "map.html", "exhibit.html"] {
        let text = desk.read(&format!("out/{file}"));
        assert!(
            !text.contains("<b>\"x") && !text.contains("x'&]")
                || file == "map.html" && !text.contains("<b>\\\"x") && !text.contains("<b>\"x"),
            "{file}"
        );
        assert!(!text.contains('\u{1}'), "{file}");
    }
    assert!(parse_csv(&desk.read("out/findings.csv")).iter().any(|finding| finding["protected_call"] == "'=cmd|x"));
}

#[test]
fn a_failed_run_leaves_earlier_output_whole_and_a_good_one_leaves_nothing_stale() {
    let desk = Desk::new();
    desk.run("check --sample --proposal clear --out out");
    let before = desk.write("out/notes.txt", "mine").read("out/report.json");
    desk.refuses("check --sample --proposal clear --service FB --out out", &["booster"]);
    std::fs::remove_file(desk.path("out/study.kml")).unwrap();
    desk.write("out/study.kml/blocker", "").refuses("scan --sample --out out", &["study.kml", "cannot be written"]);
    assert_eq!(desk.read("out/report.json"), before);
    std::fs::remove_dir_all(desk.path("out/study.kml")).unwrap();
    desk.run("scan --sample --out out");
    assert!(desk.path("out/notes.txt").exists() && !desk.path("out/exhibit.html").exists());
    desk.refuses("scan out/stations.geojson --out out", &["stations.geojson", "is an input"]);
}

#[test]
fn the_exhibit_names_its_inputs_and_tabulates_close_pairs() {
    use sha2::Digest;
    let (desk, proposal) = (Desk::new(), class_a("NEW", 210));
    let touching_km = proposal.interfering_km(54.0) + proposal.protected_km(60.0);
    desk.check(
        &proposal,
        &[
            class_a("CLOSE", 211).north_of(&proposal, touching_km + 4.9),
            class_a("LOOSE", 209).north_of(&proposal, touching_km + 5.1),
        ],
        "--out out",
    );
    let (exhibit, hash) = (desk.read("out/exhibit.html"), sha2::Sha256::digest(desk.read("stations.csv")));
    assert!(
        exhibit.contains(&hash.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
            && exhibit.contains(env!("CARGO_PKG_VERSION"))
    );
    assert!(
        exhibit.contains("NEW 54 dBu against CLOSE 60 dBu")
            && !exhibit.contains("against LOOSE")
            && exhibit.contains("<b>LOOSE</b>")
    );
}
