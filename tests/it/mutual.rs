//! `check --mutual`: groups of proposals that exclude each other, and their ranking.

use serde_json::{Value, json};

use crate::first_service::people;
use crate::support::*;

const COMMAND: &str = "check stations.csv --proposal proposals.csv";
const COUNTED: &str = "--mutual --population people.csv";

fn desk(proposals: &[Row], stations: &[Row], towns: &[(f64, f64, u64)]) -> Desk {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[stations, &bystanders(KANSAS)].concat()));
    desk.write("proposals.csv", csv_of(proposals)).write("people.csv", people(towns));
    desk
}

/// One field of each report.
fn each(reports: &Value, pointer: &str) -> Value {
    reports.as_array().unwrap().iter().map(|report| report.pointer(pointer).cloned().unwrap_or_default()).collect()
}

fn mutual(proposals: &[Row]) -> Value {
    desk(proposals, &[], &[]).json(&format!("{COMMAND} --mutual"))
}

/// Two on one channel, 30 km north and south of the middle, each for its own town.
fn pair() -> [Row; 2] {
    [("NORTH", 0.0), ("SOUTH", 180.0)].map(|(name, azimuth)| {
        class_a(name, 210).at(offset(KANSAS, azimuth, 30.0)).with("city", name).with("state", "KS")
    })
}

fn ranked(proposals: &[Row], stations: &[Row], [north, south]: [u64; 2]) -> Value {
    desk(proposals, stations, &[(0.0, 31.0, north), (180.0, 31.0, south)]).json(&format!("{COMMAND} {COUNTED}"))
}

#[test]
fn proposals_conflict_just_inside_their_contours_and_only_when_asked() {
    let first = class_a("A", 210);
    let touching_km = first.interfering_km(40.0) + first.protected_km(60.0);
    let apart = |gap_km: f64| [first.clone(), class_a("B", 210).north_of(&first, touching_km + gap_km)];
    let clear = mutual(&apart(HAIR_KM));
    assert_eq!((each(&clear, "/group"), each(&clear, "/mutual/standing")), (json!([1, 2]), json!(["alone", "alone"])));
    assert_eq!(each(&clear, "/verdict"), json!(["clear", "clear"]));

    let desk = desk(&apart(-HAIR_KM), &[], &[]);
    let reports = desk.json(&format!("{COMMAND} --mutual"));
    assert_eq!(
        (each(&reports, "/group"), each(&reports, "/verdict")),
        (json!([1, 1]), json!(["prohibited", "prohibited"]))
    );
    assert_eq!(each(&reports, "/mutual/verdict_alone"), json!(["clear", "clear"]));
    let rival = json!([{ "proposal": 2, "name": "B", "verdict": "prohibited", "rules": ["73.509(a)"] }]);
    assert_eq!(reports[0]["mutual"]["rivals"], rival);
    assert!(reports[0]["mutual"]["message"].as_str().unwrap().contains("--population"));

    assert_eq!(reports[0]["remedies"]["limited_by"], "B, 73.509(a)");

    let plain = desk.json(COMMAND);
    assert!(plain[0].get("group").is_none() && plain[0].get("mutual").is_none());
    assert_eq!(plain[0]["records_read"], reports[0]["records_read"]);
    assert_eq!([COMMAND.to_owned(), format!("{COMMAND} --mutual")].map(|command| desk.run(&command).code), [0, 1]);
}

#[test]
fn a_chain_is_one_group_and_shared_names_are_told_apart() {
    let at = |km: f64| class_a("NEW", 210).at(offset(KANSAS, 0.0, km));
    let reports = mutual(&[at(-100.0), class_a("NEW", 218), at(100.0), at(0.0)]);
    assert_eq!(each(&reports, "/group"), json!([1, 2, 1, 1]));
    assert_eq!(each(&reports[3]["mutual"]["rivals"], "/name"), json!(["NEW #1", "NEW #3"]));
    assert_eq!(each(&reports[0]["mutual"]["rivals"], "/proposal"), json!([4]));
    assert_eq!(finding(&reports[0], "NEW", "NEW #4")["verdict"], "prohibited");
}

#[test]
fn a_conflict_that_is_only_uncertain_still_makes_a_group() {
    let [north, south] = pair();
    let reports = ranked(&[north.with("directional", true), south], &[], [0, 9000]);
    assert_eq!(
        (each(&reports, "/group"), each(&reports, "/verdict")),
        (json!([1, 1]), json!(["unresolved", "unresolved"]))
    );
    assert_eq!(each(&reports, "/mutual/rivals/0/verdict"), json!(["uncertain", "uncertain"]));
    assert!(reports[1]["mutual"]["doubts"].to_string().contains("Only an uncertain conflict"));
}

#[test]
fn a_spacing_that_binds_one_proposal_joins_both() {
    // 74.1204(g), with 73.207: 10 km from Class A to Class A, 53 channels apart.
    for (km, groups) in [(9.4, [1, 1]), (9.6, [1, 2])] {
        let relay = translator("RELAY", 263).with("erp_kw", 0.1).at(north_by_73_208(KANSAS, km));
        let reports = mutual(&[class_a("FULL", 210), relay]);
        assert_eq!((each(&reports, "/group"), &reports[0]["verdict"]), (json!(groups), &json!("clear")));
    }
}

#[test]
fn lpfm_and_commercial_proposals_conflict_by_their_spacing_and_are_not_ranked() {
    // On one channel, 73.807(a) asks 24 km between LPFM stations, and 73.207 asks 115 km between Class A stations.
    for (kind, required_km, rule) in [(lpfm as fn(&str, u16) -> Row, 24.0, "73.807"), (class_a, 115.0, "73.207")] {
        let apart = |km: f64| ranked(&[kind("A", 250), kind("B", 250).at(north_by_73_208(KANSAS, km))], &[], [9000, 0]);
        let (short, spaced) = (apart(required_km - 0.6), apart(required_km - 0.4));
        assert_eq!((each(&short, "/group"), each(&spaced, "/group")), (json!([1, 1]), json!([1, 2])));
        assert_eq!(each(&short, "/mutual/standing"), json!(["not_ranked", "not_ranked"]));
        assert!(short[1]["mutual"]["rivals"][0]["rules"].to_string().contains(rule), "{:#}", short[1]);
    }
}

#[test]
fn a_translator_is_not_ranked_and_makes_no_contest_of_two_that_fit() {
    let [north, south] = [("NORTH", 208, 0.0), ("SOUTH", 212, 180.0)]
        .map(|(name, channel, azimuth)| class_a(name, channel).at(offset(KANSAS, azimuth, 20.0)));
    let reports = ranked(&[north, south, translator("RELAY", 210)], &[], [9000, 0]);
    assert_eq!(
        (each(&reports, "/group"), each(&reports, "/mutual/standing")),
        (json!([1, 1, 1]), json!(["not_ranked"; 3].to_vec()))
    );
}

#[test]
fn rivals_are_neither_station_files_nor_service() {
    let desk = desk(&[class_a("A", 210), class_a("B", 218)], &[], &[(0.0, 1.0, 3000)]);
    desk.write("stations.csv", csv_of(&bystanders(offset(KANSAS, 90.0, 200.0))));
    let reports = desk.json(&format!("{COMMAND} {COUNTED}"));
    assert_eq!(each(&reports, "/verdict"), json!(["unresolved", "unresolved"]));
    assert_eq!(each(&reports, "/proposal/first_service_population"), json!([3000, 3000]));
}

#[test]
fn a_lead_of_5000_in_first_service_wins() {
    for (towns, standings, ranks) in [
        ([7000, 2000], ["selected", "eliminated"], [1, 2]),
        ([6999, 2000], ["points", "points"], [1, 1]),
        ([1999, 2000], ["eliminated", "selected"], [2, 1]),
        ([1999, 0], ["points", "points"], [1, 1]),
    ] {
        let reports = ranked(&pair(), &[], towns);
        assert_eq!(
            (each(&reports, "/mutual/standing"), each(&reports, "/mutual/rank")),
            (json!(standings), json!(ranks))
        );
        assert_eq!(each(&reports, "/mutual/doubts"), json!([[], []]));
    }
}

#[test]
fn first_service_beats_second_unless_both_are_for_one_community() {
    let ([north, south], old) = (pair(), [class_a("OLD", 201).at(offset(KANSAS, 0.0, 40.0))]);
    let standings = |north: Row| each(&ranked(&[north, south.clone()], &old, [90_000, 2000]), "/mutual/standing");
    assert_eq!(standings(north.clone()), json!(["eliminated", "selected"]));
    assert_eq!(standings(north.clone().with("city", "South")), json!(["points", "points"]));
    assert_eq!(standings(north.with("city", "South").with("state", "NE")), json!(["eliminated", "selected"]));
}

#[test]
fn points_need_a_tenth_or_a_quarter_more_land_and_people() {
    let [north, south] = pair().map(|row| row.with("city", "One"));
    for (area_ratio, people, points) in
        [(1.101, 1100, 1), (1.099, 1100, 0), (1.101, 1099, 0), (1.251, 1250, 2), (1.249, 1250, 1), (1.251, 1249, 1)]
    {
        let km = north.protected_km(60.0) / f64::sqrt(area_ratio);
        let erp_kw = 10f64.powf((60.0 - fmcontour::Curve::F50_50.field_dbu(1.0, 100.0, km).unwrap()) / 10.0);
        let reports = ranked(&[north.clone(), south.clone().with("erp_kw", erp_kw)], &[], [people, 1000]);
        assert_eq!(each(&reports, "/mutual/technical_points"), json!([points, 0]), "{area_ratio} {people}");
        assert_eq!(each(&reports, "/mutual/rank"), json!([1, 1 + points.min(1)]));
        assert!(reports[0]["mutual"]["message"].as_str().unwrap().contains("3 points for an established local"));
    }
}

#[test]
fn a_win_says_what_could_undo_it() {
    let ([north, south], near) = (pair(), offset(KANSAS, 0.0, 40.0));
    for (north, stations, said) in [
        (north.clone().with("city", ""), vec![], "names no community"),
        (north.clone(), vec![class_a("OLD", 212).with("status", "APP").at(near)], "Prohibited even alone"),
        (north, vec![class_a("OLD", 201).with("erp_kw", "").at(near)], "could change how NORTH stands"),
    ] {
        let winner = &ranked(&[north, south.clone()], &stations, [9000, 2000])[0]["mutual"];
        assert!(winner["standing"] == "selected" && winner["doubts"].to_string().contains(said), "{winner:#}");
    }
}

#[test]
fn a_tie_in_first_service_says_when_second_service_could_break_it() {
    for (second, is_said) in [(4999, false), (5000, true)] {
        let old = class_a("OLD", 201).at(offset(KANSAS, 0.0, 70.0));
        let desk = desk(&pair(), &[old], &[(0.0, 31.0, 3000), (0.0, 50.0, second), (180.0, 31.0, 3000)]);
        let reports = desk.json(&format!("{COMMAND} {COUNTED}"));
        assert_eq!(each(&reports, "/mutual/standing"), json!(["points", "points"]));
        assert_eq!(reports[1]["mutual"]["doubts"].to_string().contains("together"), is_said);
    }
}

#[test]
fn the_table_the_csv_and_the_folder_give_the_groups() {
    let [north, south] = pair();
    let desk = desk(&[south, class_a("=LONE", 218), north], &[], &[(0.0, 31.0, 9000), (180.0, 31.0, 2000)]);
    let table = desk.run(&format!("{COMMAND} {COUNTED}")).stdout;
    let lines = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    assert!(lines[0].starts_with("Group 1: 2 proposals") && lines[2].starts_with("1 NORTH 210 clear"), "{table}");
    assert!(lines[2].ends_with("9,000 9,000 0 - selected") && table.contains("=LONE (group 2)"), "{table}");

    let rows = desk.csv(&format!("{COMMAND} {COUNTED} --out out"));
    let cells = rows.iter().map(|row| ["group", "call_sign", "rivals", "standing"].map(|name| row[name].as_str()));
    let expected = [["1", "SOUTH", "3", "eliminated"], ["2", "'=LONE", "", "alone"], ["1", "NORTH", "1", "selected"]];
    assert_eq!(Vec::from_iter(cells), expected);
    assert_eq!(parse_csv(&desk.read("out/groups.csv")), rows);
    assert!(desk.read("out/001-SOUTH/contours.geojson").contains("NORTH 60 dBu"));
    desk.refuses("check stations.csv --mutual --lat 38.5 --lon -98 --channel 210 --erp 1 --haat 60", &["--proposal"]);
}
