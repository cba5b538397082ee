//! Against the FCC's own figures and real files. `docs/accuracy.md` gives what these print.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use proptest::prelude::*;
use serde_json::Value;

use crate::properties::assert_same_results;
use crate::search::{assert_channels, assert_pattern, assert_sites};
use crate::support::*;

fn quoted(name: &str) -> String {
    format!("\"{}\"", reference(name))
}

fn table(name: &str) -> Vec<BTreeMap<String, String>> {
    parse_csv(&std::fs::read_to_string(reference(name)).unwrap())
}

fn on_terrain(stations: &str) -> String {
    format!("{} --terrain {}", quoted(stations), quoted("terrain/dted0_conus_30s.tif"))
}

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

#[test]
#[ignore = "needs the reference data"]
fn the_curves_match_the_fcc_s_program() {
    for (name, column, count, tolerance) in [
        ("curves/reference_distances.csv", "distance_km", 3000, 0.002),
        ("curves/reference_fields.csv", "field_dbu", 1000, 0.002),
    ] {
        // The answers are withheld, so that they cannot be echoed.
        let text = std::fs::read_to_string(reference(name)).unwrap();
        let questions: String = text.lines().flat_map(|line| [line.rsplit_once(',').unwrap().0, "\n"]).collect();
        let answers = Desk::new().write("ask.csv", questions).csv("curve --batch ask.csv");
        let worst = answers
            .iter()
            .zip(table(name))
            .map(|(ours, theirs)| (number(&ours[column]) - number(&theirs[column])).abs())
            .fold(0.0, f64::max);
        println!("worst {column}: {worst:.5}");
        assert!(answers.len() == count && worst <= tolerance);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn contours_match_those_that_the_fcc_published() {
    let ours = Desk::new().json(&format!("contours {} --field 60", on_terrain("expected/fcc_published_stations.csv")));
    let error_km = |theirs: &BTreeMap<String, String>| {
        let contour =
            ours.as_array().unwrap().iter().find(|contour| contour["call_sign"] == theirs["call_sign"]).unwrap();
        items(contour, "distances_km")
            .iter()
            .zip(theirs["distances_km"].split(' '))
            .map(|(a, b)| (a.as_f64().unwrap() - number(b)).abs())
            .sum::<f64>()
            / 360.0
    };
    let mut errors: Vec<f64> = table("expected/fcc_published_radii.csv").iter().map(error_km).collect();
    errors.sort_by(f64::total_cmp);
    let median = (errors[142] + errors[143]) / 2.0;
    println!("median error: {median:.3} km");
    assert!(errors.len() == 286 && median <= 0.33);
}

/// The findings among full-service stations on channels 201-220, by their two facility ids.
fn full_service_findings(flags: &str) -> BTreeMap<[String; 2], BTreeMap<String, String>> {
    let (desk, data) = (Desk::new(), format!("{} --status LIC {flags}", on_terrain("stations/fmq_2023_ny_pa.txt")));
    let stations = parse_csv(&desk.run(&format!("export {data}")).stdout);
    let covered =
        stations.iter().filter(|row| row["service"] == "FM" && row["class"] != "D" && number(&row["channel"]) <= 220.0);
    let covered: BTreeSet<&String> = covered.map(|row| &row["facility_id"]).collect();
    assert_eq!(covered.len(), 284);
    let findings = desk.csv(&format!("scan {data} --within 10km")).into_iter().map(|row| (ids(&row), row));
    findings.filter(|(ids, _)| ids.iter().all(|id| covered.contains(id))).collect()
}

fn ids(row: &BTreeMap<String, String>) -> [String; 2] {
    ["interferer_facility_id", "protected_facility_id"].map(|column| row[column].clone())
}

#[test]
#[ignore = "needs the reference data"]
fn new_york_and_pennsylvania_match_a_separate_computation() {
    for edition in ["current", "1983"] {
        let (ours, theirs) =
            (full_service_findings(&format!("--rules {edition}")), table(&format!("expected/ny_pa_{edition}.csv")));
        assert_eq!(ours.keys().cloned().collect::<BTreeSet<_>>(), theirs.iter().map(ids).collect());
        let gap = |row: &BTreeMap<String, String>, column: &str| {
            (number(&ours[&ids(row)][column]) - number(&row[column])).abs()
        };
        for row in &theirs {
            assert!(
                gap(row, "interfering_dbu") == 0.0
                    && gap(row, "margin_km") <= 0.05
                    && gap(row, "overlap_km2") <= 0.01 * number(&row["overlap_km2"]) + 0.05,
                "{row:?}"
            );
        }
        let worst = |column| theirs.iter().map(|row| gap(row, column)).fold(0.0, f64::max);
        println!(
            "{edition}: {} findings, worst margin {:.3} km, worst area {:.3} km²",
            theirs.len(),
            worst("margin_km"),
            worst("overlap_km2")
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn recovered_patterns_halve_the_overlaps() {
    let points = std::fs::read_to_string(reference("stations/contour_points_ny_pa.txt")).unwrap();
    let stations =
        parse_csv(&Desk::new().run(&format!("export {} --status LIC", quoted("stations/fmq_2023_ny_pa.txt"))).stdout);
    let directional: BTreeMap<&String, bool> = stations
        .iter()
        .filter(|row| row["pattern_basis"] != "unknown" || points.contains(&row["lms_id"]))
        .map(|row| (&row["facility_id"], row["pattern_basis"] == "unknown"))
        .collect();
    let [before, after] =
        [String::new(), format!("--patterns {}", quoted("stations/contour_points_ny_pa.txt"))].map(|flags| {
            let counts = |ids: &[String; 2]| {
                ids.iter().all(|id| directional.contains_key(id)) && ids.iter().any(|id| directional[id])
            };
            full_service_findings(&flags)
                .iter()
                .filter(|(ids, row)| counts(ids) && number(&row["margin_km"]) < 0.0)
                .count()
        });
    println!("overlaps: {before} before, {after} after");
    assert!(before == 38 && after <= 19);
}

#[test]
#[ignore = "needs the reference data"]
fn the_older_contour_layout_joins_on_the_file_number() {
    let points = std::fs::read_to_string(reference("stations/contour_points_2015.txt")).unwrap();
    assert!(points.starts_with("707       |FM|KAXE BLED-1533 "));
    // At the right power, which is the one whose contour matches, a pattern comes back.
    let desk = Desk::new();
    let rows = (0..20).map(|k| {
        station("KAXE", 219, 300.0 / 1.3f64.powi(k), 140.0)
            .at((47.254_66, -93.434_38))
            .with("directional", true)
            .with("file_number", "BLED-1533")
    });
    desk.write("kaxe.csv", csv_of(&rows.collect::<Vec<_>>()));
    let found = desk.json(&format!(
        "contours kaxe.csv --field 60 --terrain {} --patterns {}",
        quoted("terrain/dted0_conus_30s.tif"),
        quoted("stations/contour_points_2015.txt")
    ));
    let recovered = found.as_array().unwrap().iter().find(|contour| contour["pattern_basis"] == "recovered").unwrap();
    // Its last point is due north, at 47.75344.
    assert!((recovered["distances_km"][0].as_f64().unwrap() - (47.753_44 - 47.254_66) * 111.195).abs() < 0.01);
}

#[test]
#[ignore = "needs the reference data"]
fn lms_tables_with_the_real_headers_join() {
    let desk = Desk::new();
    for name in ["app_location", "app_antenna"] {
        let text = std::fs::read_to_string(reference(&format!("stations/lms/{name}.dat"))).unwrap();
        let lines: Vec<Vec<&str>> =
            text.lines().map(|line| line.trim_end_matches("|^|").split('|').collect()).collect();
        let cell = |line: usize, column: usize| match (line, lines[0][column]) {
            (1, "aant_rotation_deg") => "90",
            (1, "aant_model" | "aloc_struct_type_desc") => "two\nlines",
            _ => lines[line][column],
        };
        // A stride that shares no factor with the count of columns shuffles them.
        let shuffled = |line| {
            (0..lines[0].len()).map(|k| cell(line, k * 11 % lines[0].len())).collect::<Vec<_>>().join("|") + "|^|\n"
        };
        desk.write(&format!("lms/{name}.dat"), shuffled(0) + &shuffled(1));
    }
    let values = [(180, 0.5), (0, 1.0)]
        .map(|(azimuth, field)| format!("{azimuth}|25076f9190a2e2810190b80223f70e95|{field}|^|\n"))
        .concat();
    desk.write("lms/values.dat", format!("aafv_azimuth|aafv_aant_antenna_record_id|aafv_field_value|^|\n{values}"));
    desk.write(
        "one.csv",
        csv_of(&[class_a("OLD", 210).with("directional", true).with("lms_id", "25076f9190a2e2810190b80220660e8e")]),
    );
    assert_eq!(parse_csv(&desk.run("export one.csv --patterns lms").stdout)[0]["pattern"], "90:1 270:0.5");
}

#[test]
#[ignore = "needs the reference data"]
fn every_record_of_every_query_file_is_accounted_for() {
    let rasters = ["conus_30s", "alaska_30x60s", "hawaii_30s", "prvi_30s", "guam_cnmi_30s", "samoa_30s"]
        .map(|name| format!("--terrain {} ", quoted(&format!("terrain/dted0_{name}.tif"))));
    let files = std::fs::read_dir(reference("stations"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files: Vec<String> = files
        .filter(|name| name.starts_with("fmq_") || name.starts_with("tvq_"))
        .map(|name| format!("stations/{name}"))
        .collect();
    assert_eq!(files.len(), 7);
    for name in files {
        let records = std::fs::read(reference(&name))
            .unwrap()
            .split(|byte| *byte == b'\n')
            .filter(|line| line.starts_with(b"|"))
            .count() as u64;
        for terrain in [String::new(), rasters.concat()] {
            let line = format!("scan {} {terrain}", quoted(&name));
            if name.contains("national") && !terrain.is_empty() {
                // The Alaska raster stops at 70 N, short of the North Slope.
                Desk::new().refuses(&line, &["N70W151", "fetch terrain"]);
                continue;
            }
            let report = Desk::new().json(&line);
            let left_out: u64 = report["left_out"].as_object().unwrap().values().filter_map(Value::as_u64).sum();
            assert_eq!(
                report["records_studied"].as_u64().unwrap() + left_out + items(&report, "not_studied").len() as u64,
                records,
                "{name}"
            );
            assert!(items(&report, "not_studied").iter().all(|record| record["reason"] != ""));
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_national_scan_finds_what_the_plain_method_does() {
    let [fast, plain] = ["", "--plain"]
        .map(|flag| Desk::new().json(&format!("scan {} {flag}", on_terrain("stations/national_load.csv.gz"))));
    println!("national findings: {}", items(&fast, "findings").len());
    assert_same_results(&fast, &plain);
}

#[test]
#[ignore = "needs the reference data"]
fn people_are_counted_as_brute_force_counts_them() {
    let (desk, census) = (Desk::new(), quoted("census/CenPop2020_Mean_BG.txt.gz"));
    desk.write("world.geojson", polygon(-180.0, -89.0, 180.0, 89.0));
    let report = desk.check(&class_a("NEW", 210), &[], &format!("--population {census} --community world.geojson"));
    assert!(rule(&report, "73.515")["message"].as_str().unwrap().contains("334,735,155 people"));

    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(reference("census/CenPop2020_Mean_BG.txt.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    let centres: Vec<_> = parse_csv(&text)
        .iter()
        .map(|row| (geo::Point::new(number(&row["LONGITUDE"]), number(&row["LATITUDE"])), number(&row["POPULATION"])))
        .collect();
    desk.run(&format!(
        "contours --sample --field 60 --call WITF-FM,WXPN,WDIY,WRTY,WVIA-FM --population {census} --out out"
    ));
    for feature in desk.read("out/contours.geojson").parse::<geojson::FeatureCollection>().unwrap() {
        let shape: geo::MultiPolygon = feature.geometry.clone().unwrap().try_into().unwrap();
        let people: f64 =
            centres.iter().filter(|centre| geo::Contains::contains(&shape, &centre.0)).map(|centre| centre.1).sum();
        assert!(people > 0.0 && feature.property("population").unwrap().as_f64() == Some(people));
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_sample_s_radials_are_what_terrain_gives() {
    let sample = parse_csv(include_str!("../../fixtures/stations.csv"));
    let ids = sample.iter().map(|row| row["facility_id"].as_str()).collect::<Vec<_>>().join(",");
    let sources = format!("{} {}", on_terrain("stations/fmq_2023_ny_pa.txt"), quoted("stations/tvq_2013_ch6.txt"));
    let export = |patterns: &str| {
        parse_csv(&Desk::new().run(&format!("export {sources} {patterns} --status LIC --call {ids}")).stdout)
    };
    let (fresh, with_patterns) =
        (export(""), export(&format!("--patterns {}", quoted("stations/contour_points_ny_pa.txt"))));
    assert_eq!(fresh.len(), sample.len());
    for ((a, with_pattern), b) in fresh.iter().zip(&with_patterns).zip(&sample) {
        let mut radials = a["radial_haat_m"].split(' ').zip(b["radial_haat_m"].split(' '));
        assert!(
            with_pattern["pattern_basis"] == b["pattern_basis"]
                && radials.all(|(a, b)| (number(a) - number(b)).abs() < 0.11)
        );
    }
}

fn on_a_mast(site: (f64, f64), agl_m: f64) -> Row {
    station("NEW", 210, 0.1, 0.0).at(site).with("haat_m", "").with("agl_m", agl_m)
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    #[ignore = "needs the reference data"]
    fn searches_on_real_stations_and_terrain_are_at_the_limit(north in 0.0..1.0f64, east in 0.0..1.0f64, agl_m in 20.0..150.0f64) {
        let patterns = format!("{} --patterns {}", quoted("stations/tvq_2013_ch6.txt"), quoted("stations/contour_points_ny_pa.txt"));
        for (data, site) in [
            (on_terrain("stations/fmq_2025_ne_ks_sd.txt"), (38.0 + 5.0 * north, -101.5 + 4.0 * east)),
            (format!("{} {patterns}", on_terrain("stations/fmq_2023_ny_pa.txt")), (43.4 + 1.2 * north, -75.9 + 2.0 * east)),
            (on_terrain("stations/fmq_2016_fl.txt"), (27.0 + 3.0 * north, -80.9 - 2.4 * north + 0.6 * east)),
        ] {
            let site = on_a_mast(site, agl_m);
            let open = assert_channels(&data, &site);
            let desk = Desk::new();
            let rows = desk.write("site.csv", csv_of(std::slice::from_ref(&site))).csv(&format!("channels {data} --proposal site.csv"));
            // The open channel with the least power has the most to gain from a pattern.
            let tightest = rows.iter().filter(|row| number(&row["max_erp_kw"]) > 0.0).min_by(|a, b| number(&a["max_erp_kw"]).total_cmp(&number(&b["max_erp_kw"])));
            prop_assert!(assert_pattern(&data, &site.clone().with("channel", tightest.map_or("210", |row| &row["channel"]))) || open == 0);
            let translator = site.with("service", "FX");
            assert_channels(&data, &translator);
            assert_pattern(&data, &translator.with("channel", 240 + (agl_m as u16) % 60));
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn site_searches_on_real_stations_and_terrain_are_at_the_limit() {
    let (mast, people) =
        (on_a_mast(KANSAS, 60.0), format!("--population {}", quoted("census/CenPop2020_Mean_BG.txt.gz")));
    let new_york = format!(
        "{} --patterns {}",
        on_terrain("stations/fmq_2023_ny_pa.txt"),
        quoted("stations/contour_points_ny_pa.txt")
    );
    assert_sites(
        &on_terrain("stations/fmq_2025_ne_ks_sd.txt"),
        &format!("--state KS --agl 60 --step 12 {people}"),
        &mast,
        400,
    );
    assert_sites(&new_york, "--state NY --agl 60 --step 7", &mast, 400);
    assert_sites(&new_york, "--state PA --agl 60 --step 15 --service FX", &mast.clone().with("service", "FX"), 200);
    assert_sites(&on_terrain("stations/fmq_2016_fl.txt"), "--state FL --agl 60 --step 7", &mast, 300);
    assert!(assert_pattern(
        &format!("{new_york} {people}"),
        &on_a_mast((40.8383, -76.1973), 45.0).with("channel", 203)
    ));
}
