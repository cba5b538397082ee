//! Every public item, flag, file and column of version 0.1.0.
//!
//! This is frozen: a change that needs an edit here would break someone's program or script.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Arc;

use fmcontour::{
    Check, Class, Curve, Edition, Error, Finding, NotStudied, Options, Outcome, Pattern, Position, Records, Region,
    Report, Result, Service, Station, Study, Terrain, Verdict,
};
use serde::Serialize;
use serde_json::Value;

use crate::server::Server;
use crate::support::{Desk, hgt, polygon};

const FORMAT_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/format-1");

/// Each value must print as its word, and be read back from it.
fn assert_words<T: Copy + Eq + Debug + Display + FromStr<Err = Error>>(values: &[T], words: &str) {
    assert_eq!(values.iter().map(T::to_string).collect::<Vec<_>>().join(" "), words);
    assert_eq!(words.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<T>>(), values);
}

/// The values must rise, and print and serialise as their words.
fn assert_ranked<T: Copy + Ord + Debug + Display + Serialize>(values: &[T], words: &str) {
    assert!(values.is_sorted());
    assert_eq!(values.iter().map(T::to_string).collect::<Vec<_>>().join(" "), words);
    assert_eq!(serde_json::to_value(values).unwrap(), Value::from_iter(words.split(' ')));
}

#[test]
fn enums_keep_their_variants_and_words() {
    use Class::{A, A1, AA, B, B1, C, C0, C1, C2, C3, D, LP1};
    use Service::{Allotment, Auxiliary, Booster, Fm, LowPower, Translator, Tv};
    use Verdict::{Advisory, Clear, Excused, Prohibited, Uncertain};
    assert_words(&[A, B1, B, C3, C2, C1, C0, C, D, LP1, A1, AA], "A B1 B C3 C2 C1 C0 C D LP1 A1 AA");
    assert_words(&[Fm, Translator, LowPower, Booster, Auxiliary, Allotment, Tv], "FM FX FL FB FS FA TV");
    assert_words(&[Curve::F50_50, Curve::F50_10], "F(50,50) F(50,10)");
    assert_words(&[Edition::Current, Edition::Of1983], "current 1983");
    assert_ranked(&[Clear, Advisory, Excused, Uncertain, Prohibited], "clear advisory excused uncertain prohibited");
    assert_ranked(&[Outcome::Clear, Outcome::Unresolved, Outcome::Prohibited], "clear unresolved prohibited");
    assert_eq!((Edition::default(), Verdict::default()), (Edition::Current, Uncertain));
    assert_eq!(serde_json::to_value(Edition::Of1983).unwrap(), "1983");
    assert!(Fm.cmp(&Tv).is_lt() && Curve::F50_50.cmp(&Curve::F50_10).is_lt());
}

/// It is enough that this compiles.
const _: fn() = || {
    fn shared<T: Debug + Send + Sync>() {}
    fn value<T: Debug + Clone + Send + Sync>() {}
    fn blank<T: Debug + Clone + Default + Send + Sync>() {}
    fn row<T: Debug + Clone + Serialize + Send + Sync>() {}
    fn error<T: std::error::Error + Clone + Send + Sync + 'static>() {}
    let _ = [shared::<Study>, shared::<Terrain>, value::<Station>, value::<Region>, value::<Pattern>, error::<Error>];
    let _ = [blank::<Records>, blank::<Options>, blank::<Finding>, blank::<Check>];
    let _ = [row::<Report>, row::<Finding>, row::<Check>, row::<NotStudied>];
    let _: fn() -> ExitCode = fmcontour::run_program;
    let _: fn(Records, Options) -> Study = Study::new;
    let _: fn(&Study, &Station) -> Result<Report> = Study::check;
    let _: fn(&Study, Option<&Region>) -> Result<Report> = Study::scan;
    let _ = |study: &Study, station: &Station| -> Result<Vec<f64>, Error> {
        study.contour_km(station, 60.0, Curve::F50_50)
    };
    let _: fn(&Records) -> &[Station] = Records::stations;
};

#[test]
fn values_keep_their_functions() -> Result<()> {
    let (equator, north) = (Position::new(0.0, -98.0)?, Position::new(1.0, -98.0)?);
    assert_eq!((north.latitude(), north.longitude(), north.distance_km(equator).round()), (1.0, -98.0, 111.0));
    assert_ne!(equator, north);
    assert_eq!(Curve::F50_50.distance_km(6.0, 100.0, 60.0)?.round(), 28.0);
    assert_eq!(Curve::F50_10.field_dbu(6.0, 100.0, 86.66)?.round(), 40.0);
    let pattern = Pattern::new([(0.0, 1.0), (180.0, 0.5)])?;
    assert_eq!((pattern.rotated(180.0)?.field(0.0), "1 0.5".parse::<Pattern>()?), (0.5, pattern));
    assert!(Records::sample()?.stations().iter().any(|station| station.call_sign == "WITF-FM"));
    Ok(())
}

/// A change to INVENTED-A, with every field set.
fn proposal() -> Result<Station> {
    let mut station = Station::new("NEW", 201, Position::new(0.0, 0.0)?, 1.0);
    (station.call_sign, station.channel) = (String::from("INVENTED-NEW"), 210u16);
    (station.position, station.erp_kw) = (Position::new(38.5, -98.5)?, 6f64);
    (station.rcamsl_m, station.agl_m, station.haat_m) = (None::<f64>, None::<f64>, Some(100f64));
    station.radial_haat_m = vec![100f64; 8];
    (station.service, station.class, station.facility_id) = (Service::Fm, Some(Class::A), Some(900_001u64));
    [station.status, station.file_number, station.city, station.state, station.country, station.licensee] =
        ["APP", "BPED-1", "Nowhere", "KS", "US", "Invented licensee"].map(String::from);
    (station.modifies, station.fill_in_for) = (Some(String::from("INVENTED-A")), None::<String>);
    station.set_pattern("1 1 1 1".parse()?);
    Ok(station)
}

#[test]
fn a_report_keeps_its_fields() -> Result<()> {
    let desk = Desk::new();
    let more = "call_sign,facility_id,class,channel,latitude,longitude,erp_kw,haat_m\n\
        LACKING,7,A,210,38.6,-98.5,,100\nSPACED,8,A,263,38.545,-98.5,6,100\n";
    let files = [PathBuf::from(FORMAT_1).join("stations.csv"), desk.write("more.csv", more).path("more.csv")];
    let mut options = Options::default();
    (options.rules, options.terrain) = (Edition::Current, None::<Arc<Terrain>>);
    (options.within_km, options.assume_complete) = (Some(10f64), true);
    let study = Study::new(Records::read(files)?, options);

    let Report { rules, verdict, findings, checks, not_studied, warnings, .. } = study.check(&proposal()?)?;
    let _: (&Vec<Finding>, &Vec<Check>, &Vec<NotStudied>, Vec<String>) = (&findings, &checks, &not_studied, warnings);
    assert_eq!((rules, verdict), (Edition::Current, Outcome::Prohibited));

    let found = findings.into_iter().find(|finding| finding.protected_call == "INVENTED-B").unwrap();
    let rule: &'static str = found.rule;
    assert_eq!((rule, found.verdict), ("73.509(a)", Verdict::Prohibited));
    assert_eq!(
        (found.interferer_call, found.interferer_facility_id, found.interferer_channel, found.interfering_dbu),
        (String::from("INVENTED-NEW"), Some(900_001u64), 210u16, 40f64)
    );
    assert_eq!(
        (found.protected_call, found.protected_facility_id, found.protected_channel, found.protected_dbu),
        (String::from("INVENTED-B"), Some(900_002u64), 210u16, 60f64)
    );
    assert_eq!((found.distance_km.round(), found.azimuth_deg), (83f64, 0f64));
    assert!(found.margin_km < 0f64 && found.margin_db.unwrap() < 0f64 && found.overlap_km2 > 0f64);
    let _: String = found.note;

    // Two Class A stations 53 channels apart need 10 km, and the change is no closer but greater.
    let check = checks.into_iter().find(|check| check.other_call == Some(String::from("SPACED"))).unwrap();
    let (rule, message): (&'static str, String) = (check.rule, check.message);
    assert!(rule.starts_with("73.507") && message.contains("10 km"), "{rule}: {message}");
    assert_eq!((check.verdict, check.call_sign), (Verdict::Uncertain, Some(String::from("INVENTED-NEW"))));
    assert_eq!((check.facility_id, check.other_facility_id), (Some(900_001u64), Some(8u64)));
    let km = [check.required_km, check.actual_km, check.margin_km].map(|km| km.map(f64::round));
    assert_eq!(km, [Some(10.0), Some(5.0), Some(-5.0)]);

    let NotStudied { call_sign, facility_id, reason, could_matter, .. } = not_studied[0].clone();
    assert_eq!((call_sign, facility_id, could_matter), (String::from("LACKING"), Some(7u64), true));
    assert!(String::as_str(&reason).contains("erp_kw"));

    let site = Position::new(38.5, -98.5)?;
    for region in [Region::bbox(-99.0, 38.0, -98.0, 39.0)?, Region::near(site, 20.0)?, Region::state("KS")?] {
        assert_eq!(study.scan(Some(&region))?.verdict, Outcome::Prohibited);
    }
    Ok(())
}

#[test]
fn errors_keep_their_variants_and_fields() -> Result<()> {
    let desk = Desk::new();
    desk.write("bad.csv", "call_sign,channel,latitude,longitude,erp_kw,haat_m\nOLD,999,38,-98,1,30\n");
    let Err(Error::File { path, line, message, .. }) = Records::read([desk.path("bad.csv")]) else { panic!() };
    assert_eq!((path, line, String::as_str(&message).contains("999")), (desk.path("bad.csv"), Some(2usize), true));

    let Err(Error::Invalid(message)) = Position::new(91.0, 0.0) else { panic!() };
    assert_eq!(Error::Invalid(message.clone()).to_string(), message);

    let terrain = Terrain::open([desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500)).path("N38W099.hgt")])?;
    assert_eq!(terrain.height_m(Position::new(38.5, -98.5)?)?, 500.0);
    let error = terrain.height_m(Position::new(40.5, -98.5)?).unwrap_err();
    let Error::MissingTerrain { station, latitude, longitude, tile, usgs_tile, .. } = error else { panic!() };
    assert_eq!((latitude, longitude, tile, usgs_tile), (40.5f64, -98.5f64, "N40W099".to_owned(), "n41w099".to_owned()));
    let _: String = station;
    let _ = |error| {
        if let Error::Download { url, message, .. } = error { [url, message] } else { [const { String::new() }; 2] }
    };
    Ok(())
}

/// The files that the commands name.
fn desk() -> Desk {
    let desk = Desk::new();
    let header = "call_sign,channel,latitude,longitude,erp_kw,haat_m";
    desk.write("lacking.csv", format!("{header}\nOLD,203,40.9,-76.2,,100\nIF,256,40.86,-76.2,6,100\n"))
        .write("town.json", polygon(-76.22, 40.82, -76.18, 40.85))
        .write("kansas.json", polygon(-98.52, 38.48, -98.48, 38.52))
        .write("land.json", polygon(-100.0, 37.0, -97.0, 41.0))
        .write("people.csv", "lat,lon,pop\n40.84,-76.2,100\n")
        .write("batch.csv", "erp_kw,haat_m,curve,field_dbu\n6,100,\"50,50\",60\n");
    for name in
        ["stations.csv", "proposal.toml", "cache/stations.txt.gz", "cache/patterns.csv.gz", "cache/contour_points"]
    {
        desk.write(&name.replace("cache/", ""), std::fs::read(format!("{FORMAT_1}/{name}")).unwrap());
    }
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    desk
}

const DATA: &str = "stations.txt.gz --terrain N38W099.hgt --patterns patterns.csv.gz --population people.csv \
    --land land.json --status LIC,CP --rules current --assume-complete --datum nad83 --cache none --no-cache --threads 1";
const SITINGS: [&str; 3] = [
    "--proposal proposal.toml --lat 38.5 --lon -98.5 --rcamsl 560m --service FM --class A --call-sign X --modifies 900001",
    "--lat 38.5 --lon -98.5 --agl 60m --community kansas.json",
    "--lat 38.5 --lon -98.5 --haat 60m --service FX --fill-in-for INVENTED-A",
];
const REGIONS: [&str; 4] =
    ["--bbox -98.6,38.2,-98.4,38.8", "--near 38.5,-98.5 --radius 25km", "--region kansas.json", "--state RI"];

#[track_caller]
fn assert_runs(desk: &Desk, line: &str) -> String {
    let run = desk.run(line);
    assert_ne!(run.code, 2, "{line}: {}", run.stderr);
    run.stdout
}

#[test]
fn the_commands_of_a_proposal_keep_their_flags() {
    let desk = desk();
    let tunings = ["--channel 214 --pattern 1,0.9 --rotation 90", "--frequency 90.7 --plain", "--channel 214"];
    for (siting, tuning) in SITINGS.into_iter().zip(tunings) {
        assert_runs(&desk, &format!("check {DATA} {siting} {tuning} --erp 100W --within 1km --format table"));
        assert_runs(&desk, &format!("channels {DATA} {siting}"));
    }
    let [changed, new, translator] = SITINGS;
    for rest in [
        format!("{changed} --channel 214 --margin 1km"),
        format!("{new} --frequency 90.7 --margin 0.5dB --erp 1kW"),
        format!("{translator} --channel 250"),
    ] {
        assert_runs(&desk, &format!("pattern {DATA} {rest}"));
    }
    assert!(assert_runs(&desk, "--version").starts_with("fmcontour ") && assert_runs(&desk, "-h").contains("check"));
    let status = |flags: &str| desk.run(&format!("check --sample --proposal {flags}")).code;
    assert_eq!(["clear", "prohibited", "absent"].map(status), [0, 1, 2]);
    desk.write("blank.csv", "call_sign,channel,latitude,longitude,erp_kw,haat_m\nOLD,203,40.9,-76.2,,100\n");
    assert_eq!(status("clear blank.csv"), 3);
}

#[test]
fn the_commands_of_a_region_keep_their_flags() {
    let desk = desk();
    for region in REGIONS {
        assert_runs(&desk, &format!("scan {DATA} {region} --within 1km --plain"));
        assert_runs(&desk, &format!("export {DATA} {region} --plain"));
        assert_runs(&desk, &format!("sites stations.csv {region} --haat 60 --channel 214 --step 4km"));
    }
    let [bbox, near, ..] = REGIONS;
    assert_runs(&desk, &format!("sites {DATA} {bbox} --agl 60 --service FX --frequency 97.9 --step 10km --plain"));
    assert_runs(&desk, &format!("contours {DATA} {near} --field 1mV/m --curve 50,10 --plain"));
    for region in [bbox, "--state KS", "--region kansas.json"] {
        assert_runs(&desk, &format!("contours stations.csv {region} --call INVENTED-A --rules 1983 --datum wgs84"));
    }
    desk.write(
        "two.csv",
        "call_sign,channel,latitude,longitude,erp_kw,haat_m\nA,210,38,-98,6,90\nB,210,38.2,-98,6,90\n",
    );
    let status = |flag: &str| desk.run(&format!("scan two.csv {flag}")).code;
    assert_eq!(["", "--fail-on-conflict"].map(status), [0, 1]);
    let commands = ["check --proposal proposal.toml", "scan", "contours", "sites --region kansas.json --haat 60"];
    for flags in commands.map(|command| format!("{command} stations.csv --out out --crs EPSG:26914 --datum nad27")) {
        if cfg!(feature = "proj") {
            assert_runs(&desk, &flags);
        } else {
            desk.refuses(&flags, &["lacks the `proj` feature"]);
        }
    }
}

#[test]
fn fetch_keeps_its_flags() {
    let (desk, server) = (desk(), Server::start());
    let common = format!("--base-url {0} --base-url fcc={0} --cache kept --timeout 5 --retries 0 --force", server.url);
    for what in [
        "stations --from stations.txt.gz",
        "patterns --source contours --from contour_points",
        "population --from people.csv",
        "terrain --from N38W099.hgt",
    ] {
        assert_runs(&desk, &format!("fetch {what} {common}"));
    }
    let others = ["--proposal proposal.toml -y", "--tile N38W099 --source lms", "--near 38.5,-98.5 --frequency 90.7"];
    for place in
        REGIONS.map(|region| format!("{region} --channel 214 --yes")).into_iter().chain(others.map(String::from))
    {
        let tiles = assert_runs(&desk, &format!("fetch terrain {place} --stations stations.csv --dry-run {common}"));
        assert!(tiles.contains(if place.contains("RI") { "N41W072" } else { "N38W099" }), "{place}: {tiles}");
    }
}

/// The keys of the objects at a path such as `/remedies/open_channels`, through any lists on the way.
fn keys(value: &Value, path: &[&str]) -> BTreeSet<String> {
    match (value, path) {
        (Value::Array(items), _) => items.iter().flat_map(|item| keys(item, path)).collect(),
        (_, [first, rest @ ..]) => keys(&value[first], rest),
        (_, []) => value.as_object().into_iter().flat_map(|object| object.keys().cloned()).collect(),
    }
}

/// In `released.txt`, each command is followed by the files of a folder, the columns of a CSV file, or the keys at a
/// path in a JSON file. More may be added to each, but a CSV's only at its end.
#[test]
fn outputs_keep_their_files_and_columns() {
    let (desk, listing) = (desk(), include_str!("released.txt").replace("\n    ", " "));
    let commands: Vec<&str> = listing.split("\n$ ").skip(1).collect();
    assert_eq!(commands.len(), 14);
    for (command, lines) in commands.iter().map(|text| text.split_once('\n').unwrap()) {
        let stdout = assert_runs(&desk, command);
        for (place, names) in lines.lines().filter_map(|line| line.split_once(": ")) {
            let (file, path) = place.split_once(' ').unwrap_or((place, ""));
            let names: Vec<&str> = names.split(' ').collect();
            let text = || if file.starts_with("stdout") { stdout.clone() } else { desk.read(file) };
            let lost: Vec<&str> = if file.ends_with('/') {
                names.into_iter().filter(|name| !desk.path(file).join(name).is_file()).collect()
            } else if file.ends_with(".csv") {
                let text = text();
                let mut header = text.lines().next().unwrap().split(',');
                names.into_iter().filter(|name| header.next() != Some(name)).collect()
            } else {
                let path: Vec<&str> = path.split('/').skip(1).collect();
                let found = keys(&serde_json::from_str(&text()).unwrap(), &path);
                names.into_iter().filter(|name| !found.contains(*name)).collect()
            };
            assert!(lost.is_empty(), "{command}: {place} has lost or moved {lost:?}");
        }
    }
}
