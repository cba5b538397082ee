//! The rules of channels 221-300, each just inside and just outside its limit. The figures are those of the rule text.

use std::sync::Arc;

use fmcontour::geo::{MultiPolygon, Rect};
use fmcontour::{Options, Verdict};
use serde_json::Value;

use crate::support::*;

const PENNSYLVANIA: (f64, f64) = (40.0, -78.0);
const PUERTO_RICO: (f64, f64) = (18.2, -67.0);

fn full(channel: u16, class: &str) -> Row {
    class_a("OLD", channel).with("class", class)
}

fn asking(proposal: Row) -> Row {
    proposal.with("contour_protection", true)
}

fn verdict_of(proposal: &Row, paragraph: &str) -> Value {
    rule(&judge(proposal, &[]), paragraph)["verdict"].clone()
}

/// The verdicts of one finding with the neighbour just inside a distance, and just outside it.
fn either_side(proposal: &Row, other: &Row, km: f64, [interferer, protected]: [&str; 2]) -> [Value; 2] {
    [-HAIR_KM, HAIR_KM].map(|gap_km| {
        let report = judge(proposal, &[other.clone().north_of(proposal, km + gap_km)]);
        let found = finding(&report, interferer, protected);
        assert_eq!(found["rule"], "73.215(a)");
        found["verdict"].clone()
    })
}

#[test]
fn spacing_goes_by_both_classes() {
    let new = class_a("NEW", 221);
    needs_km("73.207(b)(1)", &new, &full(221, "A"), 115.0);
    needs_km("73.207(b)(1)", &new, &full(220, "C1"), 133.0);
    needs_km("73.207(b)(1)", &new, &full(224, "C"), 95.0);
    needs_km("73.207(b)(1)", &new, &full(275, "C0"), 25.0);
    needs_km("73.207(b)(1)", &class_a("NEW", 260), &full(207, "C3"), 12.0);
    needs_km("73.207(b)(1)", &station("NEW", 250, 50.0, 150.0), &allotment(250, "C"), 249.0);
    let secondary = [class_d("OLD", 221), translator("OLD", 221), lpfm("OLD", 221)];
    assert_eq!(judge(&new, &secondary)["verdict"], "clear");
}

#[test]
fn a_proposal_takes_the_place_of_its_own_allotment() {
    let vacant = allotment(250, "A").with("city", "HAYS").with("state", "KS");
    let verdict = |city, channel| {
        judge(&class_a("NEW", channel).with("city", city).with("state", "KS"), std::slice::from_ref(&vacant))["verdict"]
            .clone()
    };
    assert_eq!(
        [verdict("Hays", 250), verdict("Ellis", 250), verdict("Hays", 251)],
        ["clear", "prohibited", "prohibited"]
    );
}

#[test]
fn a_change_may_keep_a_short_spacing() {
    let verdict = |own: &Row, change: &dyn Fn(Row) -> Row| {
        let stations = [own.clone(), full(250, "A").at(north_by_73_208(KANSAS, 100.0))];
        let proposal = change(own.clone().with("modifies", "OWN").with("contour_protection", ""));
        rule(&judge(&proposal, &stations), "73.207(b)(1)")["verdict"].clone()
    };
    let (own, moved) = (station("OWN", 250, 3.0, 100.0).with("contour_protection", false), |km| {
        move |row: Row| row.at(north_by_73_208(KANSAS, km))
    });
    assert_eq!([verdict(&own, &moved(-2.0)), verdict(&own, &moved(0.6))], ["excused", "prohibited"]);
    assert_eq!(verdict(&own.clone().with("contour_protection", ""), &moved(-2.0)), "uncertain");
    assert_eq!(verdict(&own, &|row| row.with("erp_kw", 6)), "uncertain");
    assert_eq!(
        [verdict(&asking(own.clone()), &moved(0.0)), verdict(&asking(own), &moved(-2.0))],
        ["excused", "uncertain"]
    );
}

#[test]
fn channel_253_keeps_away_from_tv_channel_6() {
    needs_km("73.207(c)", &class_a("NEW", 253), &tv6(), 22.0);
    needs_km("73.207(c)", &station("NEW", 253, 50.0, 150.0).at(PENNSYLVANIA), &tv6(), 22.0);
    let class_c0 = station("NEW", 253, 100.0, 450.0);
    assert_eq!(
        [32.0, 33.0, 40.0, 41.0].map(|km| spacing_at(&class_c0, &tv6(), km).0),
        ["prohibited", "uncertain", "uncertain", "clear"]
    );
    assert_eq!(judge(&class_a("NEW", 253), &[tv6().with("low_power_tv", true)])["verdict"], "clear");
    assert_eq!(judge(&class_a("NEW", 254), &[tv6()])["verdict"], "clear");
}

#[test]
fn facilities_must_lie_within_their_class() {
    let class = |class, erp_kw, haat_m| station("NEW", 250, erp_kw, haat_m).with("class", class);
    assert_eq!([100.0, 101.0].map(|m| verdict_of(&class("A", 6.0, m), "73.211(b)")), ["clear", "prohibited"]);
    assert_eq!([0.1, 0.09].map(|kw| verdict_of(&class("A", kw, 30.0), "73.211(a)")), ["clear", "prohibited"]);
    assert_eq!([6.01, 6.0].map(|kw| verdict_of(&class("C3", kw, 50.0), "73.211(a)")), ["clear", "prohibited"]);
    assert_eq!([451.0, 450.0].map(|m| verdict_of(&class("C", 100.0, m), "73.211(a)")), ["clear", "prohibited"]);
    let low = class("C", 100.0, 400.0).with("call_sign", "OWN");
    assert_eq!(rule(&judge(&low.clone().with("modifies", "OWN"), &[low]), "73.211(a)")["verdict"], "excused");
}

#[test]
fn contour_protection_has_a_least_spacing_of_its_own() {
    let (new, old) = (asking(station("NEW", 250, 0.1, 30.0)), full(250, "A"));
    assert_eq!(spacing_at(&new, &old, 91.6), ("excused".into(), "73.207(b)(1)".into(), 115.0));
    assert_eq!(spacing_at(&new, &old, 91.4), ("prohibited".into(), "73.215(e)".into(), 92.0));
    // It does nothing at the intermediate frequency, and is not needed where the spacing is met.
    assert_eq!(spacing_at(&asking(class_a("NEW", 221)), &full(274, "A"), 9.0).0, "prohibited");
    let spaced = judge(&asking(class_a("NEW", 250)), &[old.at(north_by_73_208(KANSAS, 114.6))]);
    assert_eq!((&spaced["verdict"], items(&spaced, "findings").len()), (&"clear".into(), 0));
}

#[test]
fn a_neighbour_is_drawn_at_its_class_maximum_unless_it_uses_73_215() {
    let (new, small) = (asking(station("NEW", 250, 4.0, 100.0)), station("OLD", 250, 3.0, 60.0).with("class", "A"));
    let maximum = class_a("OLD", 250);
    let caused_km = |old: &Row| new.interfering_km(40.0) + old.protected_km(60.0);
    let flagged = |flag| small.clone().with("contour_protection", flag);
    let caused = |other: &Row, km| either_side(&new, other, km, ["NEW", "OLD"]);
    assert_eq!(caused(&flagged("false"), caused_km(&maximum)), ["prohibited", "clear"]);
    assert_eq!(caused(&flagged("false").with("directional", "DA"), caused_km(&maximum)), ["prohibited", "clear"]);
    assert_eq!(caused(&allotment(250, "A").with("call_sign", "OLD"), caused_km(&maximum)), ["prohibited", "clear"]);
    assert_eq!(caused(&flagged("true"), caused_km(&small)), ["prohibited", "clear"]);
    assert_eq!(caused(&flagged(""), caused_km(&maximum)), ["uncertain", "clear"]);
    assert_eq!(caused(&flagged(""), caused_km(&small)), ["prohibited", "uncertain"]);
    let received_km = maximum.interfering_km(40.0) + new.protected_km(60.0);
    assert_eq!(either_side(&new, &flagged("false"), received_km, ["OLD", "NEW"]), ["prohibited", "clear"]);
    // One that is over its maximum is drawn at it, even if it uses 73.215.
    assert_eq!(caused(&flagged("true").with("haat_m", 300), caused_km(&maximum)), ["prohibited", "clear"]);
}

/// Lowered to its reference HAAT, this neighbour loses more on its low radial than its class's power gives back.
#[test]
fn a_neighbours_own_facilities_may_reach_further_than_its_class_maximum() {
    let hillside = station("OLD", 250, 0.25, 480.0).with("class", "A").with("radial_haat_m", "510 510 400 510");
    let new = asking(station("NEW", 250, 3.0, 100.0));
    let own_km = new.interfering_km(40.0) + station("OLD", 250, 0.25, 400.0).protected_km(60.0);
    let verdict = |flag, km| {
        judge(&new, &[hillside.clone().with("contour_protection", flag).north_of(&new, km)])["verdict"].clone()
    };
    let verdicts = ["false", "", "true"].map(|flag| verdict(flag, own_km - 1.0));
    assert_eq!(verdicts, ["clear", "unresolved", "prohibited"]);
}

#[test]
fn classes_b_and_b1_and_the_caribbean_have_their_own_contours() {
    let new = asking(station("NEW", 250, 1.0, 100.0)).at(PENNSYLVANIA);
    for (old, protected_dbu) in [
        (station("OLD", 251, 50.0, 150.0).with("class", "B"), 54.0),
        (station("OLD", 251, 25.0, 100.0).with("class", "B1"), 57.0),
    ] {
        let km = new.interfering_km(protected_dbu - 6.0) + old.protected_km(protected_dbu);
        assert_eq!(either_side(&new, &old, km, ["NEW", "OLD"]), ["prohibited", "clear"]);
    }
    let (new, old) = (new.at(PUERTO_RICO), station("OLD", 251, 6.0, 240.0).with("class", "A"));
    let report = judge(&new, &[old.at(offset(PUERTO_RICO, 90.0, 60.0))]);
    let found = finding(&report, "NEW", "OLD");
    assert_eq!((&found["interfering_dbu"], &found["protected_dbu"]), (&61.into(), &67.into()));
}

#[test]
fn the_two_bands_may_use_it_towards_each_other() {
    let (new, old) = (asking(station("NEW", 220, 3.0, 100.0)), class_a("OLD", 221).with("contour_protection", false));
    let km = new.interfering_km(54.0) + old.protected_km(60.0);
    assert_eq!(either_side(&new, &old, km, ["NEW", "OLD"]), ["prohibited", "clear"]);
    assert_eq!(spacing_at(&new, &old, 70.0), ("excused".into(), "73.507(a)".into(), 72.0));
    // A neighbour in the reserved band keeps its own facilities.
    let (new, old) = (asking(class_a("NEW", 221)), station("OLD", 220, 1.0, 60.0).with("contour_protection", false));
    let km = new.interfering_km(54.0) + old.protected_km(60.0);
    assert_eq!(either_side(&new, &old, km, ["NEW", "OLD"]), ["prohibited", "clear"]);
}

#[test]
fn a_pattern_is_held_to_15_db_and_with_contour_protection_to_its_slope() {
    let deep = |field: f64| class_a("NEW", 250).with("pattern", format!("1 0.6 {field} 0.6"));
    assert_eq!([0.178, 0.177].map(|field| verdict_of(&deep(field), "73.316(b)(1)")), ["clear", "prohibited"]);
    let steep = |field: f64| class_a("NEW", 250).with("pattern", format!("0:1 10:{field} 180:{field} 350:1"));
    assert_eq!([0.795, 0.794].map(|field| verdict_of(&asking(steep(field)), "73.316(b)")), ["clear", "prohibited"]);
    assert_eq!(verdict_of(&steep(0.794), "73.316(b)"), "advisory");
}

#[test]
fn the_70_dbu_contour_must_cover_the_whole_community() {
    let new = class_a("NEW", 250);
    let (study, reach_km) = (study_of(&[], KANSAS, Options::default()), new.protected_km(70.0));
    // A strip that runs north from the site, of which this share is inside the contour.
    let verdict = |share: f64| {
        let strip =
            Rect::new((KANSAS.1 - 0.001, KANSAS.0), (KANSAS.1 + 0.001, offset(KANSAS, 0.0, reach_km / share).0));
        let mut proposal = proposal_of(&new);
        proposal.community = Some(Arc::new(MultiPolygon::from(strip.to_polygon())));
        study.check(&proposal).unwrap().checks.iter().find(|check| check.rule == "73.315(a)").unwrap().verdict
    };
    let expected = [Verdict::Clear, Verdict::Uncertain, Verdict::Uncertain, Verdict::Prohibited];
    assert_eq!([1.001, 0.999, 0.81, 0.79].map(verdict), expected);
}

#[test]
fn a_scan_studies_the_whole_band_only_when_asked_and_says_each_spacing_once() {
    let at = |row: Row, km| row.at(north_by_73_208(KANSAS, km));
    let stations = [class_a("ONE", 250), at(class_a("TWO", 250), 80.0), at(lpfm("LOW", 251), -50.0)];
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&stations));
    let prohibited = |flags: &str| {
        let report = desk.json(&format!("scan stations.csv {flags}"));
        let checks = items(&report, "checks").iter().filter(|check| check["verdict"] == "prohibited");
        Vec::from_iter(checks.map(|check| check["rule"].as_str().unwrap().to_owned()))
    };
    assert_eq!(prohibited(""), [""; 0]);
    assert_eq!(prohibited("--applicants lpfm"), ["73.807(a)"]);
    assert_eq!(prohibited("--applicants all"), ["73.207(b)(1)", "73.807(a)"]);
    desk.refuses("scan stations.csv --applicants am", &["\"am\" is not a kind of applicant", "nce"]);
}

#[test]
fn a_scanned_pair_that_73_215_may_cover_is_left_open() {
    let verdict = |flags: [&str; 2]| {
        let small = |call, flag| station(call, 250, 0.1, 30.0).with("contour_protection", flag);
        let stations = [small("ONE", flags[0]), small("TWO", flags[1]).at(north_by_73_208(KANSAS, 100.0))];
        let mut options = Options::default();
        options.applicants = "commercial".parse().unwrap();
        study_of(&stations, KANSAS, options).scan(None).unwrap().checks[0].verdict
    };
    let expected = [Verdict::Prohibited, Verdict::Uncertain, Verdict::Excused];
    assert_eq!([["false", "false"], ["false", ""], ["false", "true"]].map(verdict), expected);
}

#[test]
fn an_allotment_that_is_reserved_or_beside_a_change_is_not_the_proposals_own() {
    let in_hays = |row: Row| row.with("city", "Hays").with("state", "KS");
    let (new, vacant) = (in_hays(class_a("NEW", 250)), in_hays(allotment(250, "A")));
    assert_eq!(judge(&new, &[vacant.clone().with("status", "RSV")])["verdict"], "prohibited");
    assert_eq!(judge(&new.with("modifies", "OLD"), &[vacant, class_a("OLD", 280)])["verdict"], "prohibited");
}

#[test]
fn an_unusable_neighbour_matters_out_to_its_whole_spacing() {
    let blank = full(250, "A").with("erp_kw", "");
    let verdict = |km| {
        judge(&asking(station("NEW", 250, 0.1, 30.0)), &[blank.clone().at(north_by_73_208(KANSAS, km))])["verdict"]
            .clone()
    };
    assert_eq!([114.0, 125.0].map(verdict), ["unresolved", "clear"]);
}

#[test]
fn a_change_is_to_the_licence_at_its_own_site() {
    let licence = class_a("OWN", 250).with("facility_id", 7);
    let stations = [
        licence.clone().at(north_by_73_208(KANSAS, -30.0)),
        licence.clone(),
        full(250, "A").at(north_by_73_208(KANSAS, 100.0)),
    ];
    assert_eq!(rule(&judge(&licence.with("modifies", "OWN"), &stations), "73.207(b)(1)")["verdict"], "excused");
}

/// On its own ground this is Class B, and 73.207 asks 241 km between two of those.
#[test]
fn a_dry_run_lists_the_terrain_of_the_neighbours_that_73_215_draws() {
    let high = |row: Row| row.with("haat_m", "").with("rcamsl_m", 420);
    let (desk, new) = (Desk::new(), high(class_a("NEW", 250)).at((37.5, -122.4)));
    desk.write("stations.csv", csv_of(&[high(full(250, "B")).at((39.3, -121.2))]));
    let lists_it = |proposal: Row| {
        desk.write("proposal.csv", csv_of(&[proposal]));
        desk.run("fetch terrain --dry-run --stations stations.csv --proposal proposal.csv").stdout.contains("N39W122")
    };
    assert_eq!([lists_it(asking(new.clone())), lists_it(new)], [true, false]);
}
