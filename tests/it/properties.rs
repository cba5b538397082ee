//! Seeded properties: the shortcuts against the plain method, and the readers against damaged files.

use std::collections::{BTreeMap, BTreeSet};

use fmcontour::{Options, Position, Records, Study, Terrain};
use proptest::prelude::*;
use serde_json::Value;

use crate::patterns::{contour_points, lms_tables};
use crate::support::*;

/// The same findings and checks, with figures that differ only in their last digit.
#[track_caller]
pub fn assert_same_results(fast: &Value, plain: &Value) {
    let key = |finding: &Value| {
        [
            "interferer_call",
            "interferer_facility_id",
            "protected_call",
            "protected_facility_id",
            "interfering_dbu",
            "verdict",
            "distance_km",
        ]
        .map(|name| finding[name].to_string())
    };
    let [fast_findings, plain_findings] = [fast, plain].map(|report| {
        let mut findings: Vec<&Value> = items(report, "findings").iter().collect();
        findings.sort_by_cached_key(|finding| key(finding));
        findings
    });
    assert_eq!(fast_findings.len(), plain_findings.len());
    for (a, b) in fast_findings.iter().zip(plain_findings) {
        let gap = |name: &str| (a[name].as_f64().unwrap_or(0.0) - b[name].as_f64().unwrap_or(0.0)).abs();
        assert!(
            key(a) == key(b) && gap("margin_km") < 0.0015 && gap("margin_db") < 0.015 && gap("overlap_km2") < 0.01,
            "{a:#} {b:#}"
        );
    }
    let checks = |report| {
        items(report, "checks")
            .iter()
            .map(|check| ["rule", "verdict", "call_sign", "other_call"].map(|name| check[name].to_string()))
            .collect::<BTreeSet<_>>()
    };
    assert_eq!(checks(fast), checks(plain));
}

fn any_station() -> impl Strategy<Value = (Row, f64, f64)> {
    let kinds = prop::sample::select(vec![
        ("FM", ""),
        ("FM", ""),
        ("FM", "D"),
        ("FM", "B"),
        ("FX", ""),
        ("FL", ""),
        ("TV", ""),
    ]);
    let channels = prop::sample::select(vec![200, 201, 202, 203, 219, 220, 221, 222, 254, 273]);
    let heights = prop::collection::vec(-50.0..900.0f64, 1..9);
    (kinds, channels, -2.5..2.0f64, heights, 0..4, 0.0..360.0, 0.0..1.0f64).prop_map(
        |((service, class), channel, power, heights, antenna, azimuth, spread)| {
            let row = station("", if service == "TV" { 6 } else { channel }, 10f64.powf(power), heights[0])
                .with("service", service)
                .with("class", class);
            let row = match antenna {
                0 => row.with("rcamsl_m", 999).with("status", "CP"),
                1 => row.with("pattern", "1 0.3 0.6").with("pattern_basis", "recovered"),
                _ => row.with("radial_haat_m", heights.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")),
            };
            (row, azimuth, 450.0 * spread.sqrt())
        },
    )
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_r_tree_and_the_shortcuts_find_what_all_pairs_do(stations in prop::collection::vec(any_station(), 45)) {
        for (centre, flags) in [(KANSAS, "--within 15"), ((68.0, -152.0), "--rules 1983"), ((52.0, 179.9), "")] {
            let rows: Vec<Row> = stations.iter().enumerate().map(|(id, (row, azimuth, km))| row.clone().with("call_sign", id).at(offset(centre, *azimuth, *km))).collect();
            let desk = Desk::new();
            let fast = desk.write("all.csv", csv_of(&rows)).json(&format!("scan all.csv {flags}"));
            prop_assert!(!items(&fast, "findings").is_empty());
            assert_same_results(&fast, &desk.json(&format!("scan all.csv {flags} --plain")));
        }
    }

    /// `--plain` keeps the bound on a pair's reach, so as not to need the whole nation's terrain. A wide `--within` lifts it.
    #[test]
    fn the_bound_on_reach_hides_no_overlap(masts in prop::collection::vec((0.3..2.7f64, 0.3..2.7f64, -2.5..1.0f64, -50.0..600.0f64, 210..214u16), 30)) {
        let desk = Desk::new();
        // The lowest land there is, where the bound is tightest.
        for (south, west) in (37..=39).flat_map(|south| (-100..=-98).map(move |west| (south, west))) {
            desk.write(&format!("tiles/N{south}W{:03}.hgt", -west), hgt((south, west), |_, _| -86));
        }
        let rows = masts.iter().enumerate().map(|(id, (north, east, power, rcamsl_m, channel))| {
            station(&id.to_string(), *channel, 10f64.powf(*power), 100.0).with("rcamsl_m", rcamsl_m).at((37.0 + north, -100.0 + east))
        });
        desk.write("all.csv", csv_of(&rows.collect::<Vec<_>>()));
        let [bounded, mut all] = ["", "--within 500 --plain"].map(|flags| desk.csv(&format!("scan all.csv --terrain tiles {flags}")));
        let pairs = all.len();
        all.retain(|finding| finding["verdict"] != "clear");
        prop_assert!(!all.is_empty() && all.len() < pairs);
        let calls = |findings: &[BTreeMap<String, String>]| findings.iter().map(|row| [row["interferer_call"].clone(), row["protected_call"].clone()]).collect::<BTreeSet<_>>();
        prop_assert_eq!(calls(&bounded), calls(&all));
    }

    #[test]
    fn the_terrain_window_gives_what_exact_trigonometry_does(noise in prop::collection::vec(0..1500i16, 997), site in (0.01..0.99f64, 0.01..0.99f64)) {
        let desk = Desk::new();
        // One site in mid-tile, and one anywhere, which may straddle tiles.
        for (south, west) in (64..=66).flat_map(|south| (-151..=-149).map(move |west| (south, west))) {
            desk.write(&format!("tiles/N{south}W{}.hgt", -west), hgt((south, west), |lat, lon| noise[((lat * 120.0).round() * 31.0 - (lon * 120.0).round()) as usize % 997]));
        }
        desk.write("two.csv", csv_of(&[(0.5, 0.5), site].map(|(north, east)| class_a("OLD", 210).with("rcamsl_m", 1000).at((65.0 + north, -150.0 + east)))));
        let [fast, plain] = ["", "--plain"].map(|flag| desk.csv(&format!("contours two.csv --field 60 --terrain tiles {flag}")));
        for (a, b) in fast.iter().zip(&plain) {
            prop_assert!((a["haat_m"].parse::<f64>().unwrap() - b["haat_m"].parse::<f64>().unwrap()).abs() < 0.011);
        }
    }
}

/// Some bytes overwritten with awkward ones, and perhaps the end cut off.
fn damaged(bytes: &[u8], edits: &[(prop::sample::Index, &[u8])], cut: Option<prop::sample::Index>) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (place, new) in edits {
        let at = place.index(bytes.len());
        bytes.splice(at..(at + new.len()).min(bytes.len()), new.iter().copied());
    }
    bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
    bytes
}

fn damage() -> impl Strategy<Value = (Vec<(prop::sample::Index, &'static [u8])>, Option<prop::sample::Index>)> {
    let awkward: Vec<&[u8]> = vec![
        b"\0",
        b"\xff\xff",
        b"\"",
        b",",
        b"|",
        b"\n",
        b"-",
        b".",
        b"0",
        b"9e99",
        b"e-99",
        b"nan",
        "é°".as_bytes(),
        b" ",
        b":",
        b"\x01",
        b"\x7f",
    ];
    (
        prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(awkward)), 1..4),
        prop::option::weighted(0.2, any::<prop::sample::Index>()),
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    /// A damaged file gives an error that names it, or else a study that runs.
    #[test]
    fn no_station_or_terrain_reader_panics((edits, cut) in damage()) {
        let desk = Desk::new();
        let rows = [class_a("A", 210).with("pattern", "0:1 90:0.5").with("radial_haat_m", "30 60").with("latitude", "38°30'0\"N"), translator("B", 211).with("facility_id", 12)];
        let geojson = r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[-98,38]},"properties":{"call":"A","ch":210,"erp":1,"haat":9}}"#;
        let (table, toml) = (csv_of(&rows).into_bytes(), "call_sign='A'\nchannel=210\nlat=38\nlon=-98\nerp=1\nhaat=9\npattern=[[0,1],[9,0.5]]\n");
        let workbook = crate::workbook::xlsx_of(&[("A1", "call,lat,lon")]);
        for file in [&table, fm_query_line(&class_a("A", 210)).as_bytes(), geojson.as_bytes(), toml.as_bytes(), &gzip(&table), &zip_of(&[("a", &table)]), &workbook] {
            match Records::read([desk.write("damaged", damaged(file, &edits, cut)).path("damaged")]) {
                Ok(records) => _ = Study::new(records, Options::default()).scan(None),
                Err(error) => prop_assert!(error.to_string().contains("damaged"), "{error}"),
            }
        }
        let tiff = include_bytes!("../../fixtures/format-1/cache/terrain/N38W099.tif");
        for (name, file) in [("N38W099.tif", &tiff[..]), ("N38W099.hgt.gz", &gzip(&[1; 18]))] {
            match Terrain::open([desk.write(name, damaged(file, &edits, cut)).path(name)]).and_then(|terrain| terrain.height_m(Position::new(38.5, -98.5)?)) {
                Ok(height_m) => prop_assert!(height_m.is_finite()),
                Err(error) => prop_assert!(error.to_string().contains("N38W099") || error.to_string().contains("void"), "{error}"),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    /// `Desk::run` fails on a panic's exit status.
    #[test]
    fn no_other_reader_panics((edits, cut) in damage()) {
        let desk = Desk::new();
        desk.write("fmq.txt", fm_query_line(&class_a("OLD", 210).at((38.5, -98.5)).with("directional", "DA"))).write("N38W099.hgt", hgt((38, -99), |_, _| 500));
        lms_tables("lms-OLD", "90").iter().for_each(|(name, text)| _ = desk.write(&format!("lms/{name}"), damaged(text.as_bytes(), &edits, cut)));
        let check = "check fmq.txt --terrain N38W099.hgt --channel 214 --lat 38.5 --lon -98.5 --erp 1 --haat 50";
        for (line, text) in [
            (format!("{check} --patterns lms --patterns"), contour_points("lms-OLD", 1.0)),
            (format!("{check} --pattern"), "az,dB\n0,0\n90,-3\n180,-6\n".to_owned()),
            (format!("{check} --population"), "lat,lon,pop\n38.5,-98.5,10\n".to_owned()),
            (format!("{check} --land damaged --community"), polygon(-98.6, 38.4, -98.4, 38.6)),
            ("curve --batch".to_owned(), "erp_kw,haat_m,field_dbu,curve\n6,100,60,\"50,10\"\n".to_owned()),
        ] {
            let run = desk.write("damaged", damaged(text.as_bytes(), &edits, cut)).run(&format!("{line} damaged"));
            prop_assert_eq!(run.code == 2, run.stdout.is_empty());
        }
    }
}
