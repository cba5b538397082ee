//! LPFM against the FCC's own answers, and against a brute-force reading of the rule text.

use std::collections::BTreeMap;
use std::io::Read;

use fmcontour::{Curve, Options, Position, Records, Service, Station, Study, Verdict};

use crate::support::*;

type Record = BTreeMap<String, String>;

fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap()
}

fn expected(name: &str) -> Vec<Record> {
    parse_csv(&std::fs::read_to_string(reference(&format!("expected/{name}.csv"))).unwrap())
}

fn low_power(latitude: f64, longitude: f64, erp_kw: f64, haat_m: f64) -> Station {
    let mut station = Station::new("NEW", 250, Position::new(latitude, longitude).unwrap(), erp_kw);
    (station.service, station.haat_m) = (Service::LowPower, Some(haat_m));
    station
}

#[test]
#[ignore = "needs the reference data"]
fn oakland_has_only_channel_245_and_that_by_a_waiver() {
    let site = r#"--lat "37 48 38 N" --lon "122 16 02 W" --haat 30 --service FL"#;
    let rows = Desk::new().csv(&format!("channels {} {site}", reference("stations/spacing_2012.csv.gz")));
    assert!(rows.len() == 100 && rows.iter().all(|row| number(row, "max_erp_kw") == 0.0));
    let hopeful = Vec::from_iter(rows.iter().filter(|row| number(row, "conditional_erp_kw") > 0.0));
    assert_eq!(Vec::from_iter(hopeful.iter().map(|row| &row["channel"])), ["245"]);
    assert!(hopeful[0]["conditions"].split("; ").all(|condition| condition.contains("second-adjacent waiver")));
}

/// The five tables of 73.807, each by its first column.
fn printed_tables() -> Vec<BTreeMap<String, Vec<f64>>> {
    let text = std::fs::read_to_string(reference("rules/73.807.md")).unwrap();
    let row = |line: &str| {
        let mut cells = line.trim_matches('|').split('|');
        (cells.next().unwrap().to_owned(), cells.map(|cell| cell.parse().unwrap_or(0.0)).collect())
    };
    text.split("\n\n")
        .filter(|block| block.starts_with('|'))
        .map(|table| table.lines().skip(2).map(row).collect())
        .collect()
}

/// 73.208(c), from its text.
fn distance_km(a: (f64, f64), b: (f64, f64)) -> f64 {
    let cos = |times: f64| (times * (a.0 + b.0).to_radians() / 2.0).cos();
    let north = (111.132_09 - 0.566_05 * cos(2.0) + 0.0012 * cos(4.0)) * (a.0 - b.0);
    north.hypot((111.415_13 * cos(1.0) - 0.094_55 * cos(3.0) + 0.000_12 * cos(5.0)) * (a.1 - b.1)).round()
}

/// What a record requires, for each number of channels apart.
fn required_km(tables: &[BTreeMap<String, Vec<f64>>], record: &Record, in_caribbean: bool) -> Vec<(u16, f64)> {
    let (class, is_small) = (record["class"].as_str(), ["D", "A1"].contains(&record["class"].as_str()));
    let foreign = |row: &[f64], [third, intermediate]: [usize; 2]| {
        vec![(0, row[0]), (1, row[1]), (2, row[2]), (3, row[third]), (53, row[intermediate]), (54, row[intermediate])]
    };
    let row = match (record["country"].as_str(), record["service"].as_str()) {
        ("CA", _) => return foreign(&tables[3][if is_small { "A1 & Low Power" } else { class }], [3, 4]),
        ("MX", _) => return foreign(&tables[4][if is_small { "Low Power" } else { class }], [2, 3]),
        (_, "FL") => &tables[0]["LPFM"],
        (_, "FX") => match Curve::F50_50.distance_km(number(record, "erp_kw"), number(record, "haat_m"), 60.0).unwrap()
        {
            13.3.. => &tables[2]["13.3 km or greater"],
            ..=7.3 => &tables[2]["7.3 km or less"],
            _ => &tables[2]["Greater than 7.3 km, but less than 13.3 km"],
        },
        _ => tables[1].get(class).filter(|_| in_caribbean).unwrap_or(&tables[0][class]),
    };
    vec![(0, row[0]), (1, row[2]), (2, row[4])]
}

#[test]
#[ignore = "needs the reference data"]
fn the_open_channels_are_those_of_a_brute_force_reading() {
    let (path, mut text) = (reference("stations/spacing_2012.csv.gz"), String::new());
    flate2::read::GzDecoder::new(std::fs::File::open(&path).unwrap()).read_to_string(&mut text).unwrap();
    let (records, tables) = (parse_csv(&text), printed_tables());
    let study = Study::new(Records::read([&path]).unwrap(), Options::default());
    let site_of = |record: &Record| (number(record, "latitude"), number(record, "longitude"));
    // Beside every 150th domestic record, and in San Juan, Detroit, Buffalo, El Paso and San Diego.
    let spread = records
        .iter()
        .filter(|record| record["country"] == "US")
        .step_by(150)
        .map(|record| offset(site_of(record), 45.0, 3.0));
    let chosen = [(18.4, -66.06), (42.38, -83.1), (42.9, -78.8), (31.85, -106.4), (32.8, -117.1)];
    let (mut sites, mut open, mut waived) = (0, 0, 0);
    for site in spread.chain(chosen) {
        let Ok(found) = study.channels(&low_power(site.0, site.1, 0.1, 30.0)) else { continue };
        let near = records.iter().filter(|record| distance_km(site, site_of(record)) < 200.0);
        let near =
            Vec::from_iter(near.map(|record| (record, required_km(&tables, record, site.0 < 19.0 && site.1 > -68.0))));
        for row in &found.channels {
            let shortfalls = near.iter().flat_map(|(record, required)| {
                let (apart, km) =
                    (row.channel.abs_diff(record["channel"].parse().unwrap()), distance_km(site, site_of(record)));
                required
                    .iter()
                    .filter(move |each| each.0 == apart && km < each.1)
                    .map(move |_| apart == 2 && record["country"] == "US")
            });
            let can_be_waived = Vec::from_iter(shortfalls);
            let answers = (row.max_erp_kw > 0.0, row.conditional_erp_kw > 0.0);
            assert_eq!(answers, (can_be_waived.is_empty(), !can_be_waived.contains(&false)), "{site:?}: {row:?}");
            (open, waived) = (open + usize::from(answers.0), waived + usize::from(answers == (false, true)));
        }
        sites += 1;
    }
    println!("LPFM: {sites} sites, with {open} channels open and {waived} more by a waiver");
    assert!(sites >= 140 && open > 1000 && waived > 500);
}

/// Each translator is put where only its row of 73.807(c) decides the spacing.
#[test]
#[ignore = "needs the reference data"]
fn translators_are_sorted_as_the_fcc_sorted_them() {
    let listed = expected("fcc_translator_60dbu").into_iter().filter(|row| number(row, "fcc_60dbu_km") != 90.0);
    let listed = Vec::from_iter(listed.filter(|row| row["haat_m"].parse().is_ok_and(|m: f64| m != 0.0)));
    let (mut errors_km, mut same_row) = (Vec::new(), 0);
    for row in &listed {
        let (erp_kw, haat_m, fcc_km) = (number(row, "erp_kw"), number(row, "haat_m"), number(row, "fcc_60dbu_km"));
        errors_km.push((Curve::F50_50.distance_km(erp_kw, haat_m, 60.0).unwrap() - fcc_km).abs());
        let mut translator = low_power(38.7, -98.0, erp_kw, haat_m);
        translator.service = Service::Translator;
        let study = Study::new(Records::from_stations([translator]).unwrap(), Options::default());
        let report = study.check(&low_power(38.3, -98.0, 0.1, 30.0)).unwrap();
        let required_km = report.checks.iter().find(|check| check.rule == "73.807(c)").unwrap().required_km.unwrap();
        same_row += usize::from(
            required_km
                == if fcc_km >= 13.3 {
                    39.0
                } else if fcc_km > 7.3 {
                    32.0
                } else {
                    26.0
                },
        );
    }
    errors_km.sort_by(f64::total_cmp);
    let median_km = errors_km[errors_km.len() / 2];
    println!("Translators: {same_row} of {} in the FCC's row; median error {median_km:.4} km", listed.len());
    // The FCC's figures are given to 0.01 km.
    assert!(median_km < 0.005 && same_row * 100 >= listed.len() * 95);
}

#[test]
#[ignore = "needs the reference data"]
fn licensed_lpfm_powers_are_allowed() {
    let (study, mut verdicts) = (Study::new(Records::default(), Options::default()), BTreeMap::new());
    for row in expected("lpfm_licensed_power") {
        let report = study.check(&low_power(38.5, -98.0, number(&row, "erp_kw"), number(&row, "haat_m"))).unwrap();
        let worst =
            report.checks.iter().filter(|check| check.rule.starts_with("73.811")).map(|check| check.verdict).max();
        // 12 W at 88 m reaches 5.72 km, which no rounding brings to 5.6.
        assert_eq!(worst == Some(Verdict::Prohibited), row["call_sign"] == "WEVB-LP");
        *verdicts.entry(worst.unwrap()).or_insert(0) += 1;
    }
    println!("Licensed LPFM powers: {verdicts:?}");
    assert_eq!((verdicts[&Verdict::Clear], verdicts[&Verdict::Uncertain]), (102, 22));
}
