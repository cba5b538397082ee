//! `fetch towers` and `sites --towers`. The towers are invented, but for the last test's.

use std::collections::BTreeMap;

use fmcontour::Tower;
use serde_json::Value;

use crate::fetch::fetch;
use crate::server::Reply::{Status, Whole};
use crate::server::Server;
use crate::support::*;

const DATA: &str = "stations.csv --terrain N38W099.hgt";
const SEARCH: &str = "sites stations.csv --terrain N38W099.hgt --near 38.5,-98.5 --radius 30km --channel 210";

/// A registration, and its row of coordinates: minutes north of 38 N on 98 30 W.
fn registered(id: u32, status: &str, minutes: u32, structure: &str, ground: &str, kind: &str) -> [String; 2] {
    let (start, gap) = (format!("REG|A{id}|{id}|9{id}"), "|".repeat(14));
    [
        format!(
            "RA|{start}|OC|AU|I|{status}|{gap}1 MAIN ST|=TOWN <{id}>|KS|20|67000|{structure}|{ground}|199.0|0|{kind}|\r\n"
        ),
        format!("CO|{start}|T|38|{minutes}|0.0|N|0|98|30|0.0|W|0||\r\nCO|{start}|A|10|0|0.0|N|0|98|0|0.0|W|0|1|2\r\n"),
    ]
}

/// RA.dat and CO.dat, for a plain at 500 m.
fn register() -> [String; 2] {
    let mut moved = registered(8, "C", 31, "80.0", "500.0", "TOWER");
    moved[0] = moved[0].replace("MAIN ST", "MAIN|ST");
    let towers = [
        registered(1, "C", 20, "150.0", "500.0", "GTOWER"),
        registered(2, "C", 25, "45.5", "540.2", "POLE"),
        registered(3, "C", 40, "90.0", "495.0", "B"),
        registered(4, "G", 30, "120.0", "500.0", "TOWER"),
        registered(5, "I", 30, "120.0", "500.0", "TOWER"),
        registered(6, "C", 59, "120.0", "500.0", "TOWER"),
        registered(7, "C", 30, "", "500.0", "TOWER"),
        moved,
        registered(9, "C", 35, "60.0", "", "MAST"),
    ];
    [0, 1].map(|table| towers.iter().map(|rows| rows[table].as_str()).collect())
}

fn register_zip() -> Vec<u8> {
    let [ra, co] = register();
    zip_of(&[("counts", b"9 RA.dat"), ("CO.dat", co.as_bytes()), ("EN.dat", b"EN|REG|"), ("RA.dat", ra.as_bytes())])
}

/// A neighbour on the same channel stands 90 km north of the region's middle.
fn desk() -> Desk {
    let (desk, neighbour) = (Desk::new(), station("OLD", 210, 1.0, 60.0).at((39.3, -98.5)));
    let neighbour = neighbour.with("radial_haat_m", ["60"; 8].join(" "));
    desk.write("stations.csv", csv_of(&[vec![neighbour], bystanders(KANSAS)].concat()));
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500)).write("r_tower.zip", register_zip());
    desk
}

fn by_number(rows: Vec<BTreeMap<String, String>>) -> BTreeMap<String, BTreeMap<String, String>> {
    rows.into_iter().map(|row| (row["registration"].clone(), row)).collect()
}

#[test]
fn every_answer_passes_as_printed_at_a_height_that_its_tower_has() {
    let desk = desk();
    for flags in ["", "--agl 60", "--service FX"] {
        let rows = desk.csv(&format!("{SEARCH} --towers r_tower.zip {flags}"));
        let number = |row: &BTreeMap<String, String>, column: &str| row[column].parse::<f64>().unwrap();
        assert!(rows.is_sorted_by(|a, b| number(a, "area_km2") >= number(b, "area_km2")));
        for row in &rows {
            assert!(number(row, "agl_m") <= number(row, "structure_m"), "{row:?}");
            let verdict = |height: &str, share: f64| {
                let (site, kw) =
                    (format!("--lat {} --lon {}", row["latitude"], row["longitude"]), number(row, "max_erp_kw"));
                let service = if flags.contains("FX") { flags } else { "" };
                desk.json(&format!("check {DATA} {site} {height} --channel 210 --erp {} {service}", kw * share))["verdict"].clone()
            };
            let rcamsl = format!("--rcamsl {}", row["rcamsl_m"]);
            let verdicts =
                [verdict(&rcamsl, 1.0), verdict(&format!("--agl {}", row["agl_m"]), 1.0), verdict(&rcamsl, 1.02)];
            assert_eq!(verdicts, ["clear", "clear", "prohibited"], "{row:?}");
        }
        let expected = if flags == "--agl 60" { vec!["1", "3", "9"] } else { vec!["1", "2", "3", "9"] };
        assert_eq!(Vec::from_iter(by_number(rows).keys()), expected);
    }
}

#[test]
fn the_best_height_is_kept_on_the_higher_of_the_two_grounds() {
    let desk = desk();
    let towers = |flags: &str| by_number(desk.csv(&format!("{SEARCH} --towers r_tower.zip {flags}")));
    for service in ["FM", "FX"] {
        let area =
            |flags: &str| towers(&format!("--service {service} {flags}"))["1"]["area_km2"].parse::<f64>().unwrap();
        assert_eq!(area(""), ["--agl 150", "--agl 100", "--agl 50"].map(area).into_iter().fold(0.0, f64::max));
    }
    assert_eq!(towers("")["3"]["agl_m"], "90.0");
    let found = towers("--agl 45.5");
    let heights = |id: &str| ["ground_m", "terrain_m", "rcamsl_m", "haat_m"].map(|column| found[id][column].as_str());
    assert_eq!(heights("2"), ["540.2", "500.0", "585.7", "85.7"]);
    assert_eq!(heights("3"), ["495.0", "500.0", "545.5", "45.5"]);
    assert_eq!(heights("9"), ["", "500.0", "545.5", "45.5"]);
    assert!(!towers("--agl 45.6").contains_key("2"));

    desk.write("odd.csv", "name,lat,lon,height,ground\nFEET,38.5,-98.5,50,1640\nNEAR,38.4,-98.5,50,560\n");
    let warnings = desk.json(&format!("{SEARCH} --towers odd.csv"))["warnings"].to_string();
    assert!(
        warnings.contains("Tower FEET is listed on ground 1640 m high") && !warnings.contains("NEAR"),
        "{warnings}"
    );
}

#[test]
fn the_zip_its_folder_and_the_fetched_register_give_one_answer() {
    let (desk, server, [ra, co]) = (desk(), Server::start(), register());
    let search = |towers: &str| desk.json(&format!("{SEARCH} --agl 40 --towers {towers}"));
    let of_zip = search("r_tower.zip");
    assert!(of_zip["warnings"].to_string().contains("2 towers, the first on line 7"), "{of_zip:#}");
    desk.write("asr/RA.dat", &ra).refuses(&format!("{SEARCH} --towers asr"), &["has 1 and 0"]);
    desk.write("asr/CO.dat", &co).refuses(&format!("{SEARCH} --towers"), &["fetch towers"]);
    server.route("/download/pub/uls/complete/r_tower.zip", &[Whole(register_zip())]);
    assert!(fetch(&desk, &server, "towers").stderr.contains("5 built towers"));
    fetch(&desk, &server, "towers --from asr/RA.dat --from asr/CO.dat");

    let cut = zip_of(&[("RA.dat", ra.lines().next().unwrap().as_bytes()), ("CO.dat", co.as_bytes())]);
    for (reply, phrase) in [
        (Status(403), "towers --from FILE"),
        (Whole("<html>Down</html>".into()), "not the data"),
        (Whole(cut), "--force"),
    ] {
        server.route("r_tower", &[reply]);
        desk.refuses(&format!("fetch towers --base-url {}", server.url), &[phrase]);
    }
    for towers in ["asr", "", "fetched", "cache/towers.csv.gz"] {
        assert_eq!(search(towers)["sites"], of_zip["sites"], "{towers}");
    }
    assert!(desk.json("status")["holdings"].to_string().contains(r#""Towers","holds":""#));
}

#[test]
fn every_output_names_the_tower_and_its_text_stays_text() {
    let desk = desk();
    let table = desk.run(&format!("{SEARCH} --towers r_tower.zip --agl 100 --out out")).stdout;
    let line = "Tower 1 (GTOWER, 150 m) in =TOWN <1>, KS: antenna 100 m AGL, 600 m RCAMSL.";
    assert!(table.contains(line) && table.starts_with("Towers for a new station"), "{table}");
    assert_eq!(parse_csv(&desk.read("out/best_sites.csv"))[0]["city"], "'=TOWN <1>");
    for layer in ["sites", "best_sites"] {
        let layer: Value = desk.read(&format!("out/{layer}.geojson")).parse().unwrap();
        assert_eq!(layer["features"][0]["properties"]["structure_type"], "GTOWER");
    }
    for page in ["out/map.html", "out/study.kml"].map(|name| desk.read(name)) {
        assert!(page.contains("Tower 1 (GTOWER, 150 m)") && !page.contains("<1>"));
    }
    assert!(!desk.path("out/max_erp.tif").exists() && !desk.read("out/project.qgs").contains("max_erp.tif"));
}

#[test]
fn a_table_is_read_in_its_own_units_and_mistakes_are_refused() {
    let desk = desk();
    let read = |text: &str| Tower::read_all(desk.write("t.csv", text).path("t.csv"));
    let found = read(
        "ASR;Lat;Lon;Height in feet;Elevation;Status;Owner\n7;38,5;-98,5;250;500,5;Constructed;A\n8;38;-98;9;1;G;B\n",
    );
    let found = found.unwrap();
    let [tower] = &found.towers[..] else { panic!("{found:?}") };
    assert_eq!((tower.registration.as_str(), tower.structure_m, tower.ground_m), ("7", 76.2, Some(500.5)));
    assert!(found.warnings[0].contains("\"Owner\"") && found.warnings[1].contains("1 tower"), "{found:?}");
    for (text, phrase) in [
        ("lat,lon,height\n38.5,98.5,50\n", "longitude -98.5"),
        ("lat,lon,height\n38.5,-98.5,\n", "line 2: its height is blank"),
        ("lat,lon,height\n38.5,-98.5,1500\n", "no tower is 1500 m tall"),
        ("lat,lon,height,units\n38.5,-98.5,150,ft\n", "Height (ft)"),
        ("Heights in feet\nlat,lon,height\n38.5,-98.5,150\n", "Height (ft)"),
        ("lat,lon,height,agl\n38.5,-98.5,50,40\n", "Keep one"),
        ("lat,lon,overall_m\n38.5,-98.5,50\n", "structure_m"),
        ("lat,lon,height\n", "no tower"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(phrase), "{text}");
    }
    for (flags, phrase) in [("--agl 151", "none is tall enough"), ("--haat 50", "--haat"), ("--step 1km", "--step")] {
        desk.refuses(&format!("{SEARCH} --towers r_tower.zip {flags}"), &[phrase]);
    }
    desk.refuses("sites stations.csv --state KS --towers r_tower.zip", &["--terrain"]);
    desk.refuses(&format!("sites {DATA} --state NE --towers r_tower.zip"), &["of 5 towers, none"]);
}

#[test]
#[ignore = "needs the reference data"]
fn the_fcc_s_own_rows_are_read() {
    let found = Tower::read_all(reference("stations/asr")).unwrap();
    let [tower] = &found.towers[..] else { panic!("{found:?}") };
    assert_eq!(
        [&tower.registration, &tower.city, &tower.state, &tower.structure_type],
        ["1000131", "SPRINGFIELD", "IL", "POLE"]
    );
    assert_eq!((tower.structure_m, tower.overall_m, tower.ground_m), (31.0, Some(34.7), Some(178.0)));
    // The register gives each coordinate in seconds as well.
    let seconds = [tower.position.latitude(), tower.position.longitude()].map(|degrees| (degrees * 3600.0).round());
    assert_eq!(seconds, [143_394.0, -322_732.0]);
}
