//! Boundaries as the Census Bureau, Google Earth and GIS programs give them. Only the Census Bureau's are real.

use std::io::{Cursor, Read};

use fmcontour::geo::{Area, BoundingRect, Contains, Point};
use fmcontour::{Places, read_boundary};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

/// A station in the middle of the invented town of Madeup.
const PROPOSAL: &str = "check --sample --lat 40.82 --lon -76.2 --channel 203 --erp 200W --haat 90";
const WHOLLY_COVERED: &str = "100.0% of the community's area";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/fixtures/areas/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn shapefile_part(ending: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = zip::ZipArchive::new(Cursor::new(fixture("town.zip"))).unwrap();
    archive.by_name(&format!("town.{ending}")).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

fn coverage(desk: &Desk, flags: &str) -> String {
    rule(&desk.json(&format!("{PROPOSAL} {flags}")), "73.515").to_string()
}

/// Squares a hundredth of a degree wide, each by its properties and its south-west corner.
fn squares(features: &[(Value, f64, f64)]) -> String {
    let feature = |(properties, west, south): &(Value, f64, f64)| {
        let geometry: Value = serde_json::from_str(&polygon(*west, *south, west + 0.01, south + 0.01)).unwrap();
        json!({ "type": "Feature", "properties": properties, "geometry": geometry })
    };
    json!({ "type": "FeatureCollection", "features": features.iter().map(feature).collect::<Vec<_>>() }).to_string()
}

fn kml_ring(west: f64, south: f64, side: f64) -> String {
    let (east, north) = (west + side, south + side);
    format!("<coordinates>{west}, {south} {east},{south},0\n{east},{north} {west},{north} {west},{south}</coordinates>")
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: fmcontour::Result<T>, phrases: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "expected {phrases:?} in {message}");
}

#[test]
fn one_town_is_the_same_in_every_format() {
    let desk = Desk::new();
    for name in ["town.zip", "town.kml", "osm.geojson"] {
        desk.write(name, fixture(name));
    }
    desk.write("town.kmz", zip_of(&[("doc.kml", &fixture("town.kml")), ("files/icon.png", b"\x89PNG")]));
    for ending in ["shp", "shx", "dbf", "prj"] {
        desk.write(&format!("whole/TOWN.{}", ending.to_uppercase()), shapefile_part(ending));
    }
    let link = b"<kml><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></kml>";
    desk.write("linked.kmz", zip_of(&[("doc.kml", link), ("layers/a.kml", &fixture("town.kml"))]));
    desk.write("bare.shp", shapefile_part("shp"));
    for name in ["town.zip", "town.kml", "osm.geojson", "town.kmz", "linked.kmz", "whole/TOWN.SHP", "bare.shp"] {
        let places = Places::read(desk.path(name)).unwrap();
        let boundary = places.only().unwrap().boundary();
        let bounds = boundary.bounding_rect().unwrap();
        assert_eq!((bounds.min().x_y(), bounds.max().x_y()), ((-76.22, 40.81), (-76.18, 40.83)), "{name}");
        assert!((boundary.unsigned_area() - 0.04 * 0.02).abs() < 1e-12 && places.warnings().is_empty(), "{name}");
        assert!(coverage(&desk, &format!("--community {name}")).contains(WHOLLY_COVERED), "{name}");
    }
}

#[test]
fn a_region_and_a_shoreline_take_the_same_formats() {
    let desk = Desk::new();
    let [inside, outside] =
        [("IN", 40.82), ("OUT", 43.0)].map(|(call, latitude)| class_a(call, 210).at((latitude, -76.2)));
    let neighbours = [
        inside.clone().with("call_sign", "IN2").north_of(&inside, 50.0),
        outside.clone().with("call_sign", "OUT2").north_of(&outside, 50.0),
    ];
    desk.write("stations.csv", csv_of(&[&[inside, outside], &neighbours[..]].concat()));
    for name in ["town.zip", "town.kml"] {
        desk.write(name, fixture(name));
        let report = desk.json(&format!("scan stations.csv --region {name} --land {name}"));
        let calls: Vec<_> =
            items(&report, "findings").iter().map(|finding| finding["protected_call"].as_str().unwrap()).collect();
        assert!(calls.contains(&"IN") && !calls.contains(&"OUT"), "{name}: {calls:?}");
    }
}

#[test]
fn of_several_places_the_user_picks_one() {
    let desk = Desk::new();
    desk.write("places.geojson", fixture("places.geojson"));
    let fix = "--community \"Madeup, PA\" --places \"places.geojson\"";
    desk.refuses(&format!("{PROPOSAL} --community places.geojson"), &["2 places", "\"Elsewhere, PA\"", fix]);
    assert!(coverage(&desk, fix).contains(WHOLLY_COVERED));
    assert!(coverage(&desk, "--community elsewhere --places places.geojson").contains(" 0.0% of the community's area"));
    desk.refuses(
        &format!("{PROPOSAL} --community \"Madeup, OH\" --places places.geojson"),
        &["no place", "\"Madeup, PA\""],
    );
    desk.refuses(&format!("{PROPOSAL} --community \"Madeup, PA\""), &["not a file", "--places"]);
    let unused = desk.json(&format!("{PROPOSAL} --places places.geojson"));
    assert!(
        unused["warnings"].to_string().contains("was not used") && !unused["checks"].to_string().contains("73.515")
    );
}

#[test]
fn parts_are_joined_and_namesakes_are_kept_apart() {
    let desk = Desk::new();
    let features = [
        (json!({ "name": "Madeup" }), -76.2, 40.8),
        (json!({ "name": "Madeup" }), -76.15, 40.8),
        (json!({ "name": "Madeup" }), -78.0, 41.0),
        (json!({ "name": "Madeup" }), -83.0, 40.0),
        (json!({ "MUNI_NAME": "St. Fable", "TYPE": "borough" }), -77.0, 41.0),
        (json!({ "MUNI_NAME": "St. Fable", "TYPE": "township" }), -77.01, 41.0),
        (json!({ "NAME20": "Añil", "STATEFP20": "08", "GEOID20": "0899999" }), -105.0, 39.0),
    ];
    let places = Places::read(desk.write("a.geojson", squares(&features)).path("a.geojson")).unwrap();
    assert_says(places.find("Madeup"), &["3 places", "\"Madeup, PA (#1)\", \"Madeup, PA (#3)\", \"Madeup, OH\""]);
    assert_says(places.find("SAINT FABLE, PA"), &["2 places", "(#5)", "(#6)"]);
    assert_eq!(places.find("Madeup, PA (#1)").unwrap().boundary().0.len(), 2);
    for (text, id) in [("Madeup OH", "#4"), ("madeup, ohio", "#4"), ("ANIL, CO", "0899999"), ("0899999", "0899999")] {
        assert_eq!(places.find(text).unwrap().id(), id);
    }
    assert_says(places.find("Madeup, OH (#1)"), &["no place"]);

    let nameless = |west: f64| squares(&[(json!({ "id": 1 }), -76.2, 40.8), (json!({ "id": 2 }), west, 40.8)]);
    let near = Places::read(desk.write("b.geojson", nameless(-76.15)).path("b.geojson")).unwrap();
    assert!(near.only().is_ok() && near.warnings()[0].contains("taken as one place"));
    assert_says(read_boundary(desk.write("b.geojson", nameless(-78.0)).path("b.geojson")), &["\"unnamed, PA (#2)\""]);
}

#[test]
fn kml_keeps_its_holes_and_accounts_for_its_other_placemarks() {
    let desk = Desk::new();
    let read = |body: &str| {
        Places::read(
            desk.write("a.kml", format!("<kml><Document><Folder>\n{body}</Folder></Document></kml>")).path("a.kml"),
        )
    };
    let (outer, hole) = (kml_ring(-77.0, 40.0, 1.0), kml_ring(-76.75, 40.25, 0.5));
    let town = format!(
        "<Placemark><name>&lt;at&gt;x</name><ExtendedData><SchemaData><SimpleData name='NAME'>Madeup</SimpleData></SchemaData>\
         </ExtendedData><MultiGeometry><Point/><Polygon><outerBoundaryIs><LinearRing>{outer}</LinearRing></outerBoundaryIs>\
         <innerBoundaryIs><LinearRing>{hole}</LinearRing></innerBoundaryIs></Polygon></MultiGeometry></Placemark>"
    );
    let tower = "<Placemark><name>Tower</name><Point><coordinates>-76,40</coordinates></Point></Placemark>";
    let places = read(&format!("{town}{tower}")).unwrap();
    assert_eq!(places.find("Madeup").unwrap().boundary().unsigned_area(), 0.75);
    assert!(places.warnings()[0].contains("feature 2 (\"Tower\")"));

    assert_says(read(tower), &["points or lines"]);
    assert_says(
        read(&format!("{town}<Placemark><LineString>{hole}</LineString></Placemark>")),
        &["feature 2", "closed line"],
    );
    assert_says(read(&format!("<NetworkLink/>{town}")), &["line 2", "links to another file"]);
    assert_says(read(&town.replace("-77, 40", "-77;40")), &["line 2", "\"-77;40\" is not a point"]);
    assert_says(read("<Placemark>"), &["line 2", "not KML"]);
}

#[test]
fn what_cannot_be_read_whole_is_refused_by_name() {
    let desk = Desk::new();
    let [shp, dbf, kml] = [shapefile_part("shp"), shapefile_part("dbf"), fixture("town.kml")];
    let mut rowless = dbf.clone();
    rowless[4] = 0;
    for (name, bytes, phrase) in [
        ("two.zip", zip_of(&[("a.shp", &shp), ("b.kml", &kml)]), "several layers"),
        ("none.zip", zip_of(&[("a.dbf", &dbf), ("a.prj", b"")]), "no .shp"),
        ("cut.shp", shp[..shp.len() - 16].to_vec(), "cut short"),
        ("rows.zip", zip_of(&[("a.shp", &shp), ("a.dbf", &rowless)]), "1 shapes, and its .dbf file 0 rows"),
        ("town.dbf", dbf.clone(), "Name the .shp"),
        ("town.gpkg", b"SQLite format 3\0".to_vec(), "ogr2ogr"),
        ("town.csv", b"name,wkt".to_vec(), "not GeoJSON, a shapefile, KML or KMZ"),
    ] {
        assert_says(Places::read(desk.write(name, bytes).path(name)), &[name, phrase]);
    }
    if !cfg!(feature = "proj") {
        let utm = zip_of(&[("a.shp", &shp), ("a.prj", br#"PROJCS["NAD_1983_UTM_Zone_18N",GEOGCS["NAD83"]]"#)]);
        assert_says(Places::read(desk.write("utm.zip", utm).path("utm.zip")), &["a.prj", "UTM_Zone_18N", "EPSG:4326"]);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_shapefile_gives_a_place_or_an_error_that_names_it(
        damage in prop::collection::vec((0..3usize, any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let desk = Desk::new();
        let mut parts = ["shp", "shx", "dbf"].map(|ending| (ending, shapefile_part(ending)));
        damage.into_iter().for_each(|(part, place, byte)| *place.get_mut(&mut parts[part].1) = byte);
        for (ending, bytes) in parts {
            desk.write(&format!("town.{ending}"), bytes);
        }
        match Places::read(desk.path("town.shp")) {
            Ok(places) => prop_assert!(places.only().unwrap().boundary().unsigned_area().is_finite()),
            Err(error) => prop_assert!(error.to_string().contains("town."), "{error}"),
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn every_place_of_the_census_bureau_is_found_by_its_name() {
    let read = |fips: &str| Places::read(reference(&format!("census/places/cb_2015_{fips}_place_500k.zip"))).unwrap();
    // The counts are those of `ogrinfo`.
    for (fips, state, count) in [("08", "CO", 458), ("20", "KS", 671), ("42", "PA", 1762)] {
        let places = read(fips);
        assert_eq!((places.iter().count(), places.warnings().len()), (count, 0));
        for place in places.iter() {
            assert_eq!(place.state(), Some(state));
            assert_eq!(places.find(&format!("{place} ({})", place.id())).unwrap().id(), place.id());
        }
    }
    assert_eq!(read("08").find("CANON CITY, CO").unwrap().name(), "Cañon City");
    // Glendale is a hole in Denver.
    let (colorado, glendale) = (read("08"), Point::new(-104.935, 39.704));
    assert_eq!(
        ["Denver", "Glendale"].map(|name| colorado.named(name, None).any(|place| place.boundary().contains(&glendale))),
        [false, true]
    );

    let (desk, file) = (Desk::new(), reference("census/places/cb_2015_42_place_500k.zip"));
    assert!(coverage(&desk, &format!("--community \"Shenandoah, PA\" --places \"{file}\"")).contains(WHOLLY_COVERED));
    desk.refuses(&format!("{PROPOSAL} --community \"Liberty, PA\" --places \"{file}\""), &["(4243128)", "(4243064)"]);
    desk.refuses(&format!("{PROPOSAL} --community \"{file}\""), &["1,762 places", "--places"]);
}
