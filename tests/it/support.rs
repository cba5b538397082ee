//! Invented stations, scratch folders, and running the program.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use fmcontour::{Curve, Options, Records, Station, Study};
use geo::{Destination, HaversineMeasure, Point, Rect};
use serde_json::Value;

/// Central Kansas: Zone II, west of the Mississippi, and far from any shore or border.
pub const KANSAS: (f64, f64) = (38.5, -98.0);
/// A test "just inside" or "just outside" a contour is this far from touching.
pub const HAIR_KM: f64 = 0.05;

/// A point on the FCC's sphere, by `geo` and not by the code under test.
pub fn offset(from: (f64, f64), azimuth_deg: f64, km: f64) -> (f64, f64) {
    let point = HaversineMeasure::new(6371.0).destination(Point::new(from.1, from.0), azimuth_deg, km);
    (point.y(), point.x())
}

/// A row of the station CSV.
#[derive(Debug, Clone, PartialEq)]
pub struct Row(pub BTreeMap<&'static str, String>);

/// A station in Kansas.
pub fn station(call: &str, channel: u16, erp_kw: f64, haat_m: f64) -> Row {
    Row(BTreeMap::new())
        .with("call_sign", call)
        .with("channel", channel)
        .with("erp_kw", erp_kw)
        .with("haat_m", haat_m)
        .at(KANSAS)
}

pub fn class_a(call: &str, channel: u16) -> Row {
    station(call, channel, 6.0, 100.0)
}

pub fn class_d(call: &str, channel: u16) -> Row {
    station(call, channel, 0.01, 30.0).with("class", "D")
}

pub fn translator(call: &str, channel: u16) -> Row {
    station(call, channel, 0.05, 30.0).with("service", "FX")
}

pub fn tv6() -> Row {
    station("TV6", 6, 10.0, 200.0).with("service", "TV")
}

/// Stations that meet nothing, so that a study at `site` has an FM neighbour and a channel 6 record.
pub fn bystanders(site: (f64, f64)) -> Vec<Row> {
    vec![
        station("FAR", 290, 0.1, 30.0).at(offset(site, 90.0, 350.0)),
        station("FARTV", 6, 0.001, 30.0).with("service", "TV").at(offset(site, 90.0, 900.0)),
    ]
}

impl Row {
    pub fn with(mut self, column: &'static str, value: impl ToString) -> Self {
        self.0.insert(column, value.to_string());
        self
    }

    pub fn at(self, site: (f64, f64)) -> Self {
        self.with("latitude", site.0).with("longitude", site.1)
    }

    pub fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    pub fn site(&self) -> (f64, f64) {
        (self.number("latitude"), self.number("longitude"))
    }

    pub fn north_of(self, other: &Self, km: f64) -> Self {
        self.at(offset(other.site(), 0.0, km))
    }

    pub fn protected_km(&self, dbu: f64) -> f64 {
        Curve::F50_50.distance_km(self.number("erp_kw"), self.number("haat_m"), dbu).unwrap()
    }

    pub fn interfering_km(&self, dbu: f64) -> f64 {
        Curve::F50_10.distance_km(self.number("erp_kw"), self.number("haat_m"), dbu).unwrap()
    }
}

pub fn csv_of(rows: &[Row]) -> String {
    let columns: std::collections::BTreeSet<&str> = rows.iter().flat_map(|row| row.0.keys().copied()).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&columns).unwrap();
    for row in rows {
        writer.write_record(columns.iter().map(|column| row.0.get(column).map_or("", String::as_str))).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

pub fn parse_csv(text: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// A line of FM Query in its layout of 2023. Its LMS filing id is `lms-` and its call sign.
pub fn fm_query_line(row: &Row) -> String {
    let text = |column: &str, blank: &str| row.0.get(column).cloned().unwrap_or_else(|| blank.to_owned());
    let dms = |degrees: f64| {
        let hundredths = (degrees.abs() * 360_000.0).round() as u64;
        format!("{}|{}|{}", hundredths / 360_000, hundredths / 6000 % 60, (hundredths % 6000) as f64 / 100.0)
    };
    let (call, (latitude, longitude)) = (text("call_sign", ""), row.site());
    let (erp, haat, rcamsl) = (text("erp_kw", "-"), text("haat_m", "0.0"), text("rcamsl_m", "0."));
    format!(
        "|{call} |89.9 MHz |{} |{} |{} |- |{} |- |{} |TOWN |{} |{} |BLED-{call} |{erp} kW |- kW |{haat} |0.0 |{} |N |{} |W |{} |INVENTED | 0.00 km | 0.00 mi | 0.00 deg |{rcamsl} m|0.0 m|- |- |- | m|1 |lms-{call} |\n",
        text("service", "FM"),
        text("channel", ""),
        text("directional", "ND"),
        text("class", "-"),
        text("status", "LIC"),
        text("state", "KS"),
        text("country", "US"),
        text("facility_id", "0"),
        dms(latitude),
        dms(longitude)
    )
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// An `.hgt` tile of 121 posts a side, with heights by latitude and longitude.
pub fn hgt((south, west): (i32, i32), height_m: impl Fn(f64, f64) -> i16) -> Vec<u8> {
    let post = |index: i32| {
        height_m(
            f64::from(south + 1) - f64::from(index / 121) / 120.0,
            f64::from(west) + f64::from(index % 121) / 120.0,
        )
    };
    (0..121 * 121).flat_map(|index| post(index).to_be_bytes()).collect()
}

/// A GeoJSON box.
pub fn polygon(west: f64, south: f64, east: f64, north: f64) -> String {
    serde_json::json!({ "type": "Polygon", "coordinates": [[[west, south], [east, south], [east, north], [west, north], [west, south]]] }).to_string()
}

/// A file of the reference data. The tests that call this are ignored by default.
pub fn reference(name: &str) -> String {
    let folder = std::env::var("FMCONTOUR_REFERENCE_DATA")
        .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
    Path::new(&folder).canonicalize().unwrap().join(name).to_str().unwrap().to_owned()
}

/// An empty folder to run the program in, with a cache of its own.
pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Words are split at spaces, except within double quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fmcontour"));
        for (place, part) in line.split('"').enumerate() {
            if place % 2 == 1 {
                command.arg(part)
            } else {
                command.args(part.split_whitespace())
            };
        }
        command.current_dir(self.0.path()).env_clear().env("FMCONTOUR_CACHE", self.path("cache"));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let run = Run {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        };
        assert!(run.code <= 3, "{line}: {}", run.stderr);
        run
    }

    pub fn json(&self, line: &str) -> Value {
        let run = self.run(&format!("{line} --format json"));
        assert_ne!(run.code, 2, "{line}: {}", run.stderr);
        let json: Value = serde_json::from_str(&run.stdout).unwrap();
        if line.starts_with("check") && json.is_object() {
            assert_eq!(["clear", "prohibited", "", "unresolved"][run.code as usize], json["verdict"]);
        }
        json
    }

    pub fn csv(&self, line: &str) -> Vec<BTreeMap<String, String>> {
        let run = self.run(&format!("{line} --format csv"));
        assert_ne!(run.code, 2, "{line}: {}", run.stderr);
        parse_csv(&run.stdout)
    }

    /// The command must fail with status 2, print no result, and say each of these things.
    #[track_caller]
    pub fn refuses(&self, line: &str, phrases: &[&str]) {
        let run = self.run(line);
        assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{line}: {}", run.stderr);
        assert!(
            phrases.iter().all(|phrase| run.stderr.contains(phrase)),
            "{line}: expected {phrases:?} in {}",
            run.stderr
        );
    }

    /// Checks a proposal among these stations and the bystanders.
    pub fn check(&self, proposal: &Row, stations: &[Row], flags: &str) -> Value {
        self.write("stations.csv", csv_of(&[stations, &bystanders(proposal.site())].concat()))
            .write("proposal.csv", csv_of(std::slice::from_ref(proposal)));
        self.json(&format!("check stations.csv --proposal proposal.csv {flags}"))
    }
}

/// With no flags it runs in this process, which saves indexing the base map again.
pub fn check(proposal: &Row, stations: &[Row], flags: &str) -> Value {
    if flags.is_empty() { judge(proposal, stations) } else { Desk::new().check(proposal, stations, flags) }
}

/// A study of these stations and the bystanders of a site, made in this process: quicker than running the program.
pub fn study_of(stations: &[Row], site: (f64, f64), options: Options) -> Study {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[stations, &bystanders(site)].concat()));
    Study::new(Records::read([desk.path("stations.csv")]).unwrap(), options)
}

pub fn proposal_of(row: &Row) -> Station {
    let desk = Desk::new();
    desk.write("proposal.csv", csv_of(std::slice::from_ref(row)));
    Station::read_proposals(desk.path("proposal.csv")).unwrap().stations.remove(0)
}

/// What [`check`] gives with no flags, in this process.
pub fn judge(proposal: &Row, stations: &[Row]) -> Value {
    judge_in(&study_of(stations, proposal.site(), Options::default()), &proposal_of(proposal))
}

pub fn judge_in(study: &Study, proposal: &Station) -> Value {
    serde_json::to_value(study.check(proposal).unwrap()).unwrap()
}

/// A scan of these stations, in this process.
pub fn scan_of(stations: &[Row]) -> Value {
    serde_json::to_value(study_of(stations, stations[0].site(), Options::default()).scan(None).unwrap()).unwrap()
}

/// The verdict of each check under a paragraph, the worst first.
pub fn verdicts<'a>(report: &'a Value, paragraph: &str) -> Vec<&'a str> {
    let checks = items(report, "checks").iter().filter(|check| check["rule"] == paragraph);
    checks.map(|check| check["verdict"].as_str().unwrap()).collect()
}

#[track_caller]
pub fn assert_says(text: &Value, phrase: &str) {
    assert!(text.to_string().contains(phrase), "expected {phrase:?} in {text}");
}

/// The same station, as a change to its licence.
pub fn changing(licence: &Row) -> Row {
    licence.clone().with("modifies", &licence.0["call_sign"])
}

/// With the same relative field all round, as worked back from a published contour.
pub fn recovered(row: Row, field: f64) -> Row {
    row.with("pattern", format!("{field} {field}")).with("pattern_basis", "recovered")
}

/// A proposal whose community is a box of degrees.
pub fn serving(proposal: &Row, [west, south, east, north]: [f64; 4]) -> Station {
    let mut station = proposal_of(proposal);
    station.community = Some(Arc::new(Rect::new((west, south), (east, north)).to_polygon().into()));
    station
}

/// In Montana, where the border follows 49° N.
pub fn south_of_canada(km: f64) -> (f64, f64) {
    offset((49.0, -110.0), 180.0, km)
}

/// In New Mexico, where the border follows 31°47′ N.
pub fn north_of_mexico(km: f64) -> (f64, f64) {
    offset((31.7833, -107.4), 0.0, km)
}

/// The verdict, the paragraph and the distance required of a proposal, with one station so far north of it.
pub fn spacing_at(proposal: &Row, other: &Row, km: f64) -> (String, String, f64) {
    let report = judge(proposal, &[other.clone().at(north_by_73_208(proposal.site(), km))]);
    let is_of_other = |check: &&Value| check["other_call"] == other.0["call_sign"];
    let check = items(&report, "checks").iter().find(is_of_other).unwrap_or_else(|| panic!("{report:#}"));
    let text = |key: &str| check[key].as_str().unwrap().to_owned();
    (text("verdict"), text("rule"), check["required_km"].as_f64().unwrap_or(0.0))
}

/// Tries a station 0.4 km and 0.6 km under the required distance, which round to either side of it.
#[track_caller]
pub fn needs_km(paragraph: &str, proposal: &Row, other: &Row, required_km: f64) {
    let (verdict, rule, km) = spacing_at(proposal, other, required_km - 0.4);
    assert!(["clear", "advisory"].contains(&verdict.as_str()), "{verdict} of {other:?}");
    assert_eq!((rule.as_str(), km), (paragraph, required_km), "{other:?}");
    let short = spacing_at(proposal, other, required_km - 0.6);
    assert_eq!(short, ("prohibited".to_owned(), paragraph.to_owned(), required_km), "{other:?}");
}

pub fn lpfm(call: &str, channel: u16) -> Row {
    station(call, channel, 0.1, 30.0).with("service", "FL")
}

pub fn allotment(channel: u16, class: &str) -> Row {
    let bare = station("VACANT", channel, 0.0, 0.0).with("erp_kw", "").with("haat_m", "");
    bare.with("service", "FA").with("status", "VAC").with("class", class)
}

pub fn items<'a>(json: &'a Value, list: &str) -> &'a [Value] {
    json[list].as_array().unwrap()
}

/// The finding of one interferer against one protected station.
#[track_caller]
pub fn finding<'a>(report: &'a Value, interferer: &str, protected: &str) -> &'a Value {
    let found = items(report, "findings")
        .iter()
        .find(|finding| finding["interferer_call"] == interferer && finding["protected_call"] == protected);
    found.unwrap_or_else(|| panic!("no finding of {interferer} against {protected} in {report:#}"))
}

/// The worst check under a paragraph.
#[track_caller]
pub fn rule<'a>(report: &'a Value, paragraph: &str) -> &'a Value {
    items(report, "checks")
        .iter()
        .find(|check| check["rule"] == paragraph)
        .unwrap_or_else(|| panic!("no check of {paragraph} in {report:#}"))
}

/// The verdict of a paragraph on a proposal with no neighbour.
#[track_caller]
pub fn verdict(proposal: &Row, paragraph: &str, flags: &str) -> String {
    rule(&check(proposal, &[], flags), paragraph)["verdict"].as_str().unwrap().to_owned()
}

/// One row of a rule's table of contours.
pub struct Limit<'a> {
    pub flags: &'a str,
    pub rule: &'a str,
    pub proposal: Row,
    pub other: Row,
    /// Whether the other station is the interferer.
    pub incoming: bool,
    /// Interfering and protected, from the rule's text.
    pub dbu: (f64, f64),
    pub verdict: &'a str,
}

impl<'a> Limit<'a> {
    /// A prohibition on what the proposal causes to a 60 dBu contour.
    pub fn new(rule: &'a str, proposal: Row, other: Row, interfering_dbu: f64) -> Self {
        Self { flags: "", rule, proposal, other, incoming: false, dbu: (interfering_dbu, 60.0), verdict: "prohibited" }
    }

    /// Puts the other station just inside the distance at which the two contours touch, and then just outside it.
    #[track_caller]
    pub fn holds(&self) {
        let (from, to) = if self.incoming { (&self.other, &self.proposal) } else { (&self.proposal, &self.other) };
        let touching_km = from.interfering_km(self.dbu.0) + to.protected_km(self.dbu.1);
        for (gap_km, verdict) in [(-HAIR_KM, self.verdict), (HAIR_KM, "clear")] {
            let report =
                check(&self.proposal, &[self.other.clone().north_of(&self.proposal, touching_km + gap_km)], self.flags);
            let found = finding(&report, &from.0["call_sign"], &to.0["call_sign"]);
            assert_eq!((&found["verdict"], &found["rule"]), (&verdict.into(), &self.rule.into()), "{found:#}");
            assert_eq!(
                (found["interfering_dbu"].as_f64(), found["protected_dbu"].as_f64()),
                (Some(self.dbu.0), Some(self.dbu.1))
            );
            assert!((found["margin_km"].as_f64().unwrap() - gap_km).abs() < 0.002, "{found:#}");
            assert_eq!(found["margin_db"].as_f64().is_some_and(|db| db >= 0.0), gap_km > 0.0, "{found:#}");
        }
    }
}

/// The latitude that is `km` north of another by 47 CFR 73.208(c), worked from its text.
pub fn north_by_73_208(site: (f64, f64), km: f64) -> (f64, f64) {
    let middle = (site.0 + km / 222.0).to_radians();
    (site.0 + km / (111.132_09 - 0.566_05 * (2.0 * middle).cos() + 0.0012 * (4.0 * middle).cos()), site.1)
}

/// Property tests that run the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases,
        rng_seed: RngSeed::Fixed(73_509),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}
