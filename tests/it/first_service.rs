//! First and second noncommercial service, in a check and as the goal of a search.

use geo::ChamberlainDuquetteArea;
use serde_json::{Value, json};

use crate::support::*;

/// The 60 dBu contour of 6 kW at 100 m, by 47 CFR 73.211.
const CLASS_A_KM: f64 = 28.3;

/// A population file, of people at so many km on an azimuth from the middle of Kansas.
pub fn people(towns: &[(f64, f64, u64)]) -> String {
    let row = |(azimuth, km, people): &(f64, f64, u64)| {
        let (latitude, longitude) = offset(KANSAS, *azimuth, *km);
        format!("{latitude},{longitude},{people}\n")
    };
    "lat,lon,population\n".to_owned() + &String::from_iter(towns.iter().map(row))
}

fn check_among(proposal: &Row, stations: &[Row], towns: &[(f64, f64, u64)], flags: &str) -> Value {
    Desk::new().write("people.csv", people(towns)).check(
        proposal,
        stations,
        &format!("--population people.csv {flags}"),
    )
}

fn served(report: &Value) -> [Option<u64>; 2] {
    ["first", "second"].map(|level| report["proposal"][format!("{level}_service_population")].as_u64())
}

/// At worst and at best.
fn preference(report: &Value) -> [&str; 2] {
    ["preference", "preference_at_best"].map(|case| report["fair_distribution"][case].as_str().unwrap())
}

fn doubts(report: &Value) -> String {
    report["fair_distribution"]["doubts"].to_string()
}

/// A Class A station 40 km to the north, whose contour begins 11.7 km from the middle.
fn northern(call: &str, channel: u16) -> Row {
    class_a(call, channel).at(offset(KANSAS, 0.0, 40.0))
}

const NORTH_TOWN: [(f64, f64, u64); 1] = [(0.0, 20.0, 3000)];

#[test]
fn people_are_counted_just_inside_and_outside_each_contour() {
    let (new, near) = (class_a("NEW", 210), northern("NEAR", 201));
    let km = new.protected_km(60.0);
    assert!((km - CLASS_A_KM).abs() < 0.05);
    let edges = [(180.0, km + HAIR_KM), (180.0, km - HAIR_KM), (0.0, 40.0 - km - HAIR_KM), (0.0, 40.0 - km + HAIR_KM)];
    let edges = edges.into_iter().chain([-HAIR_KM, HAIR_KM].map(|hair_km| (0.0, 50.0 - km + hair_km)));
    let towns = Vec::from_iter(edges.zip(0..).map(|((azimuth, km), place)| (azimuth, km, 10u64.pow(place))));
    let report = check_among(&new, &[near, class_a("BEYOND", 220).north_of(&new, 50.0)], &towns, "");
    assert_eq!((served(&report), &report["proposal"]["population"]), ([Some(110), Some(11_000)], &json!(111_110)));
}

#[test]
fn only_licensed_or_permitted_full_service_in_the_reserved_band_counts() {
    let old = || northern("OLD", 201);
    for (other, flags, counts) in [
        (old(), "", true),
        (northern("OLD", 220), "", true),
        (old().with("status", "CP"), "", true),
        (old().with("status", "CP"), "--status LIC", true),
        (old().with("status", "APP"), "", false),
        (northern("OLD", 221), "", false),
        (old().with("class", "D"), "", false),
        (old().with("service", "FX"), "", false),
        (old().with("country", "CA"), "", false),
    ] {
        let report = check_among(&class_a("NEW", 210), std::slice::from_ref(&other), &NORTH_TOWN, flags);
        assert_eq!(served(&report), if counts { [0, 3000] } else { [3000, 0] }.map(Some), "{other:?} {flags}");
    }
}

#[test]
fn a_licence_and_a_permit_of_one_station_count_once() {
    let licence = northern("OLD", 201).with("facility_id", 1).with("status", "LIC");
    let permit = licence.clone().with("status", "CP").with("erp_kw", 5);
    let second = |stations: &[Row]| served(&check_among(&class_a("NEW", 210), stations, &NORTH_TOWN, ""))[1];
    assert_eq!(second(&[licence.clone(), permit.clone()]), Some(3000));
    assert_eq!(second(&[licence.clone(), permit.clone().with("facility_id", "")]), Some(3000));
    assert_eq!(second(&[licence, permit.with("facility_id", 2)]), Some(0));
}

#[test]
fn a_change_is_not_served_by_its_own_station_and_is_sure_only_of_its_gain() {
    let licence = station("OLD", 210, 0.1, 30.0).with("facility_id", 1).with("status", "LIC");
    let stations = [licence.clone(), licence.with("status", "CP").with("erp_kw", 5).with("haat_m", 100)];
    let change = class_a("OLD", 210).with("modifies", "OLD");
    for (gained, expected) in [(1999, ["none", "first"]), (2000, ["first", "first"])] {
        let report = check_among(&change, &stations, &[(0.0, 2.0, 5000), (0.0, 20.0, gained)], "");
        assert_eq!((served(&report), preference(&report)), ([Some(5000 + gained), Some(0)], expected));
        assert_eq!(report["fair_distribution"]["least_first_service_population"], gained);
    }
}

#[test]
fn the_preference_needs_a_tenth_and_2000_and_leaves_the_verdict_alone() {
    let stations = [northern("ONE", 201), northern("TWO", 220)];
    for (unserved, well_served, expected) in [(2000, 18_000, "first"), (2000, 18_001, "none"), (1999, 0, "none")] {
        let report =
            check_among(&class_a("NEW", 210), &stations, &[(180.0, 5.0, unserved), (0.0, 20.0, well_served)], "");
        assert_eq!((preference(&report), &report["verdict"]), ([expected; 2], &json!("clear")));
    }
}

#[test]
fn nothing_is_counted_for_whom_the_section_does_not_bind() {
    for (proposal, flags) in
        [(translator("NEW", 210), ""), (class_d("NEW", 210), ""), (class_a("NEW", 210), "--rules 1983")]
    {
        let report = check_among(&proposal, &[], &NORTH_TOWN, flags);
        assert_eq!((served(&report), &report["fair_distribution"]), ([None; 2], &Value::Null));
    }
    assert_eq!(served(&check(&class_a("NEW", 210), &[], "")), [None; 2]);
}

#[test]
fn a_doubt_about_another_station_never_earns_the_preference() {
    let (new, sure) = (class_a("NEW", 210), northern("SURE", 220));
    for (other, second, said) in [
        (northern("OLD", 201).with("directional", true), 0, "full power all round"),
        (northern("OLD", 201).north_of(&new, 60.0).with("rcamsl_m", 600), 3000, "one height all round"),
        (northern("OLD", 201).with("erp_kw", ""), 3000, "OLD was not studied"),
        (northern("OLD", 201).with("status", "ODD"), 3000, "has the status ODD"),
    ] {
        let report = check_among(&new, &[sure.clone(), other], &NORTH_TOWN, "");
        assert_eq!((served(&report), preference(&report)), ([Some(0), Some(second)], ["none", "second"]), "{said}");
        assert!(doubts(&report).contains(said) && report["verdict"] == "clear", "{report:#}");
    }
}

#[test]
fn a_neighbour_beyond_the_terrain_is_a_doubt_and_no_error() {
    let desk = Desk::new();
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500)).write("people.csv", "lat,lon,population\n38.7,-98.5,3000\n");
    let new = class_a("NEW", 210).at((38.5, -98.5));
    let old = class_a("OLD", 201).at((39.1, -98.5)).with("rcamsl_m", 600);
    let report = desk.check(&new, &[old], "--population people.csv --terrain N38W099.hgt");
    assert_eq!((served(&report), preference(&report)), ([Some(3000), Some(0)], ["second", "first"]));
    assert!(doubts(&report).contains("--tile N39W099"), "{}", doubts(&report));
}

#[test]
fn lists_that_lack_reserved_channels_leave_it_open() {
    let desk = Desk::new();
    desk.write("people.csv", people(&NORTH_TOWN)).write("cut.txt", fm_query_line(&northern("OLD", 201)));
    let command = "check cut.txt --population people.csv --lat 38.5 --lon -98 --channel 210 --erp 6 --haat 100";
    let report = desk.json(command);
    assert_eq!((served(&report), preference(&report)), ([Some(0), Some(3000)], ["none", "second"]));
    assert!(doubts(&report).contains("on channel 202-220"), "{}", doubts(&report));
    let trusting = desk.json(&format!("{command} --assume-complete"));
    assert_eq!(preference(&trusting), ["second"; 2]);
    assert!(items(&trusting["fair_distribution"], "rests_on").contains(&json!("assume_complete")));
}

#[test]
fn block_groups_are_said_and_a_strict_study_will_not_rest_on_them() {
    let radials = "100 100 100 100 100 100 100 100";
    let new = class_a("NEW", 210).with("radial_haat_m", radials);
    let report = check_among(&new, &[], &NORTH_TOWN, "");
    assert_eq!(preference(&report), ["first"; 2]);
    assert_eq!(report["fair_distribution"]["rests_on"], json!(["block_groups", "partial_population"]));
    assert_eq!(preference(&check_among(&new, &[], &NORTH_TOWN, "--strict")), ["none", "first"]);
}

#[test]
fn the_layer_holds_the_areas_that_plane_geometry_gives() {
    let desk = Desk::new();
    desk.write("people.csv", people(&[(180.0, 5.0, 2500), (0.0, 20.0, 300)]));
    let new = class_a("NEW", 210);
    desk.check(&new, &[northern("OLD", 201)], "--population people.csv --out out");
    let (km, half_km) = (new.protected_km(60.0), 20.0);
    let lens_km2 = 2.0 * (km * km * (half_km / km).acos() - half_km * (km * km - half_km * half_km).sqrt());
    let expected = [("first", 2500, std::f64::consts::PI * km * km - lens_km2), ("second", 300, lens_km2)];
    let layer: geojson::FeatureCollection = desk.read("out/first_service.geojson").parse().unwrap();
    assert_eq!(layer.features.len(), 2);
    for (feature, (service, people, area_km2)) in layer.features.into_iter().zip(expected) {
        assert_eq!(
            (feature.property("service"), feature.property("population")),
            (Some(&json!(service)), Some(&json!(people)))
        );
        let drawn_km2 = geo::Geometry::<f64>::try_from(feature).unwrap().chamberlain_duquette_unsigned_area() / 1e6;
        assert!((drawn_km2 / area_km2 - 1.0).abs() < 0.005, "{drawn_km2} against {area_km2}");
    }
    for name in ["map.svg", "map.html", "study.kml", "exhibit.html"] {
        assert!(desk.read(&format!("out/{name}")).contains("First noncommercial service: 2,500 people"), "{name}");
    }
    assert!(desk.read("out/project.qgs").contains("first_service.fgb"));
    let said = "First service to 2,500 people (89.2%), and second service to 300 (10.7%).";
    let table = desk.run("check stations.csv --proposal proposal.csv --population people.csv").stdout;
    assert!(table.contains(said) && desk.read("out/exhibit.html").contains(said), "{table}");
}

/// A city with two stations in the north, and a town with none in the south.
fn city_and_town() -> Desk {
    let desk = Desk::new();
    let small = |call, channel| station(call, channel, 1.0, 60.0).at(offset(KANSAS, 0.0, 110.0));
    desk.write("stations.csv", csv_of(&[vec![small("ONE", 201), small("TWO", 220)], bystanders(KANSAS)].concat()));
    desk.write("people.csv", people(&[(0.0, 110.0, 90_000), (180.0, 110.0, 4000)]));
    desk
}

#[test]
fn sites_are_ranked_by_the_goal() {
    let desk = city_and_town();
    let data = "stations.csv --population people.csv --haat 100 --channel 210";
    let best = |flags: &str| {
        desk.json(&format!("sites {data} --bbox -98.1,37.5,-97.9,39.5 --step 20 {flags}"))["sites"][0].take()
    };
    assert_eq!(best(""), best("--rank people"));
    assert_eq!((&best("")["population"], &best("")["first_service_population"]), (&json!(90_000), &Value::Null));
    let site = best("--rank first-service");
    assert_eq!((&site["population"], &site["first_service_population"]), (&json!(4000), &json!(4000)));
    let place = format!("--lat {} --lon {} --erp {}", site["latitude"], site["longitude"], site["max_erp_kw"]);
    let report = desk.json(&format!("check {data} {place}"));
    assert_eq!((served(&report), &report["verdict"]), ([Some(4000), Some(0)], &json!("clear")));
}

#[test]
fn by_area_the_site_furthest_from_a_neighbour_comes_first() {
    let desk = Desk::new();
    let old = class_a("OLD", 210).at(offset(KANSAS, 0.0, 130.0));
    desk.write("stations.csv", csv_of(&[vec![old], bystanders(KANSAS)].concat()));
    desk.write("people.csv", people(&[(0.0, 25.0, 5000)]));
    let command =
        "sites stations.csv --population people.csv --haat 100 --channel 210 --bbox -98.1,38,-97.9,38.8 --step 20";
    let [by_people, by_area] = ["people", "area"].map(|rank| desk.json(&format!("{command} --rank {rank}")));
    let areas =
        |found: &Value| Vec::from_iter(items(found, "sites").iter().map(|site| site["area_km2"].as_f64().unwrap()));
    assert!(areas(&by_area).is_sorted_by(|a, b| a >= b) && areas(&by_area)[0] > areas(&by_people)[0]);
    assert_eq!((&by_people["sites"][0]["population"], &by_area["sites"][0]["population"]), (&json!(5000), &json!(0)));
}

#[test]
fn a_pattern_gives_up_a_served_city_for_an_unserved_town() {
    // The neighbour's contour holds down one bearing, which lies between two of the pattern's values.
    let desk = Desk::new();
    let tiny = |call, channel, site| station(call, channel, 0.1, 30.0).at(site);
    let (city, town) = ((10.0, 22.3), (0.0, 22.3));
    let at_city = offset(KANSAS, city.0 + 8.0, city.1 + 1.0);
    let stations = vec![
        tiny("ONE", 201, at_city),
        tiny("TWO", 220, at_city),
        station("CO", 210, 0.001, 30.0).at(offset(KANSAS, 5.0, 72.0)),
    ];
    desk.write("stations.csv", csv_of(&[stations, bystanders(KANSAS)].concat()));
    desk.write("people.csv", people(&[(city.0, city.1, 90_000), (town.0, town.1, 4000)]));
    let data = "stations.csv --population people.csv";
    let design = |rank: &str| {
        desk.json(&format!("pattern {data} --lat 38.5 --lon -98 --haat 100 --channel 210 --rank {rank} --out {rank}"))
    };
    let (by_people, by_service) = (design("people"), design("first-service"));
    assert_eq!((&by_people["population"], &by_service["population"]), (&json!(90_000), &json!(4000)));
    assert_eq!(
        (&by_service["objective"], &by_service["first_service_population"]),
        (&json!("first-service"), &json!(4000))
    );
    let report = desk.json(&format!("check {data} --proposal first-service/proposal.toml"));
    assert_eq!((served(&report), &report["verdict"]), ([Some(4000), Some(0)], &json!("clear")));
}

#[test]
fn a_ranking_that_cannot_be_made_is_refused() {
    let desk = city_and_town();
    for command in ["sites --near 38.5,-98 --radius 5", "pattern --lat 38.5 --lon -98"] {
        let command = format!("{command} stations.csv --haat 100 --channel 210");
        desk.refuses(&format!("{command} --rank people"), &["ranking by people", "--population"]);
        desk.refuses(&format!("{command} --rank first-service"), &["--population"]);
        desk.refuses(
            &format!("{command} --rank first-service --population people.csv --service FX"),
            &["201-220", "--rank"],
        );
        desk.refuses(&format!("{command} --rank power"), &["people, area or first-service"]);
    }
}

/// The figures are from Shapely, with each contour's 360 vertices placed by PROJ.
#[test]
#[ignore = "needs the reference data"]
fn denver_s_blocks_are_counted_as_shapely_counts_them() {
    let west = station("WEST", 201, 1.0, 60.0).with("facility_id", 1);
    let stations = [
        west.clone().at((39.73, -105.12)),
        west.with("status", "CP").at((39.78, -105.1)),
        station("SOUTH", 205, 3.0, 60.0).with("pattern", "1 0.5 0.3 0.7").at((39.58, -104.95)),
        station("EAST", 220, 0.25, 50.0).at((39.76, -104.8)),
        station("APPLIED", 216, 1.0, 60.0).with("status", "APP").at((39.74, -104.98)),
    ];
    let flags = format!("--population \"{}\"", reference("census/blocks_2020_denver_county.csv.gz"));
    for (site, erp_kw, haat_m, expected, levels) in [
        ((39.74, -104.98), 0.5, 50.0, [18_041, 318_415], ["second", "first"]),
        ((39.7, -105.0), 0.1, 30.0, [0, 57_735], ["second", "second"]),
        ((39.74, -104.95), 6.0, 100.0, [18_041, 446_521], ["second", "first"]),
    ] {
        let report = check(&station("NEW", 210, erp_kw, haat_m).at(site), &stations, &flags);
        assert_eq!((served(&report), preference(&report)), (expected.map(Some), levels));
    }
}
