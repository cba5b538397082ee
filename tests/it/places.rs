//! Communities by name, from fetched or given boundaries. The boundaries are invented, but for the last test's.

use serde_json::{Value, json};

use crate::fetch::fetch;
use crate::server::Reply::{Status, Whole};
use crate::server::Server;
use crate::support::*;

const HAYS: (f64, f64) = (38.879, -99.322);

/// Squares about 7 km across, each with its name, state, GEOID and centre.
fn towns(towns: &[(&str, &str, &str, (f64, f64))]) -> String {
    let feature = |(name, state, id, (y, x)): &(&str, &str, &str, (f64, f64))| {
        let geometry: Value = polygon(x - 0.04, y - 0.03, x + 0.04, y + 0.03).parse().unwrap();
        json!({ "type": "Feature", "properties": { "NAME": name, "STUSPS": state, "GEOID": id }, "geometry": geometry })
    };
    json!({ "type": "FeatureCollection", "features": Vec::from_iter(towns.iter().map(feature)) }).to_string()
}

#[test]
fn a_fetched_place_is_found_by_its_name_and_state_and_never_guessed() {
    let (desk, server, far) = (Desk::new(), Server::start(), (37.5, -101.0));
    let nation = towns(&[
        ("Madeup", "KS", "1", KANSAS),
        ("Madeup", "NE", "2", (41.0, -99.0)),
        ("Twin", "KS", "3", KANSAS),
        ("Twin", "KS", "4", far),
    ]);
    let report = desk.check(&class_a("NEW", 210).with("city", "Madeup").with("state", "NE"), &[], "");
    let check = |name: &str| format!("check stations.csv --proposal proposal.csv --community \"{name}\"");
    desk.refuses(&check("Madeup, KS"), &["fetch places", "--places"]);
    server.route("cb_2025_us_place_500k.zip", &[Whole(zip_of(&[("places.geojson", nation.as_bytes())]))]);
    assert!(fetch(&desk, &server, "places").stderr.contains("4 places in 2 states"));
    assert!(desk.run("status").stdout.contains("Place boundaries    2 states"));
    assert_eq!(desk.json("check stations.csv --proposal proposal.csv"), report);

    for (reply, phrase) in [(Status(403), "places --from FILE"), (Whole("<html>Down</html>".into()), "not the data")] {
        server.route("cb_2025", &[reply]);
        desk.refuses(&format!("fetch places --base-url {}", server.url), &[phrase]);
    }
    desk.write("one.geojson", towns(&[("Madeup", "KS", "1", far)]));
    desk.refuses("fetch places --from one.geojson", &["1 place in KS", "--force"]);

    for (name, verdict) in [
        ("Madeup, KS", "clear"),
        ("madeup kansas", "clear"),
        ("Madeup, Nebraska", "prohibited"),
        ("Twin, KS (3)", "clear"),
        ("Twin, KS (4)", "prohibited"),
    ] {
        let report = desk.json(&check(name));
        assert_eq!(rule(&report, "73.515")["verdict"], verdict, "{name}");
        assert!(report["inputs"].to_string().contains(".geojson.gz"));
    }
    desk.refuses(&check("Twin, KS"), &["Twin, KS (3)", "Twin, KS (4)"]);
    desk.refuses(&check("Made, KS"), &["no place", "Madeup, KS"]);
    desk.refuses(&check("Madeup"), &["give its state"]);
    desk.refuses(&check("Madeup, OK"), &["none in OK"]);
    desk.refuses(&(check("Madeup, KS") + " --no-cache"), &["--places"]);
    assert_eq!(rule(&desk.json(&(check("Madeup, KS") + " --places one.geojson")), "73.515")["verdict"], "prohibited");
}

#[test]
fn places_settle_the_community_of_a_fill_in_s_primary() {
    let desk = Desk::new();
    let verdict = |city: &str, km: f64, flags: &str| {
        let primary = station("OLD-FM", 252, 100.0, 300.0).with("city", city).with("state", "KS").at(HAYS);
        let new = translator("NEW", 250).with("fill_in_for", "OLD-FM").north_of(&primary, km);
        finding(&desk.check(&new, &[primary], flags), "NEW", "OLD-FM")["verdict"].clone()
    };
    let north = |km| offset(HAYS, 0.0, km);
    let places = towns(&[
        ("Hays", "KS", "1", HAYS),
        ("Hays", "NE", "2", north(6.0)),
        ("Twin", "KS", "3", HAYS),
        ("Twin", "KS", "4", north(20.0)),
        ("Remote", "KS", "5", north(-150.0)),
        ("St. Fable", "KS", "6", north(40.0)),
    ]);
    desk.write("places.geojson", places);
    assert_eq!(verdict("HAYS", 6.0, ""), "uncertain");
    for source in ["--places places.geojson", ""] {
        for (city, km, flags, expected) in [
            ("HAYS", 2.0, "", "prohibited"),
            ("HAYS", 6.0, "", "excused"),
            ("SAINT FABLE", 40.0, "", "prohibited"),
            // The translator's own community is not its primary's.
            ("SAINT FABLE", 40.0, "--community \"Hays, KS\"", "prohibited"),
            ("TWIN", 20.0, "", "uncertain"),
            ("TWIN", 10.0, "", "excused"),
            ("TWIN", 20.0, "--community \"Twin, KS (4)\"", "prohibited"),
            ("REMOTE", 2.0, "", "uncertain"),
            ("NOWHERE", 2.0, "", "uncertain"),
            ("", 2.0, "", "uncertain"),
        ] {
            assert_eq!(verdict(city, km, &format!("{source} {flags}")), expected, "{city} {km} {source} {flags}");
        }
        assert_eq!(desk.run("fetch places --from places.geojson").code, 0);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_census_bureau_s_places_are_kept_to_the_last_digit() {
    let (desk, file) = (Desk::new(), |fips: &str| reference(&format!("census/places/cb_2015_{fips}_place_500k.zip")));
    let run = desk.run(&format!("fetch places --from \"{}\" --from \"{}\"", file("08"), file("42")));
    assert!(run.stderr.contains("in 2 states"), "{}", run.stderr);
    for (fips, state) in [("08", "CO"), ("42", "PA")] {
        let read = |path: std::path::PathBuf| {
            let places = fmcontour::Places::read(path).unwrap();
            Vec::from_iter(
                places.iter().map(|place| (place.to_string(), place.id().to_owned(), place.boundary().clone())),
            )
        };
        assert!(read(file(fips).into()) == read(desk.path(&format!("cache/places/{state}.geojson.gz"))), "{state}");
    }
    let report = desk.check(&station("NEW", 203, 0.2, 90.0).at((40.82, -76.2)), &[], "--community \"Shenandoah, PA\"");
    assert!(rule(&report, "73.515").to_string().contains("100.0% of the community's area"));
}

#[test]
fn a_named_community_stands_for_no_other_town() {
    let desk = Desk::new();
    let geometry: serde_json::Value = serde_json::from_str(&polygon(-97.1, 38.4, -97.0, 38.5)).unwrap();
    let feature = serde_json::json!({ "type": "Feature", "properties": { "name": "Invented" }, "geometry": geometry });
    desk.write("places.geojson", serde_json::json!({ "type": "FeatureCollection", "features": [feature] }).to_string());
    let flags = "--community Invented --places places.geojson";
    let fill_in = translator("NEW", 251).with("fill_in_for", "PRIMARY").at(offset(KANSAS, 0.0, 15.0));
    let verdict = |city| {
        finding(&desk.check(&fill_in, &[class_a("PRIMARY", 252).with("city", city)], flags), "NEW", "PRIMARY")["verdict"].clone()
    };
    assert_eq!(["Invented", "Elsewhere", ""].map(verdict), ["excused", "uncertain", "uncertain"]);
    desk.write(
        "two.csv",
        csv_of(&[class_a("A", 210).with("city", "Invented"), class_a("B", 215).with("city", "Elsewhere")]),
    );
    desk.refuses(&format!("check stations.csv --proposal two.csv {flags}"), &["--community is Invented", "Elsewhere"]);
}
