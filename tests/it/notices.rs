//! What a report tells an applicant besides the verdict: its advice, its margins, and what it did not check.

use std::sync::Arc;

use fmcontour::{Options, Terrain};

use crate::support::*;

#[test]
fn each_applicant_is_told_what_was_not_checked_of_its_own_rules() {
    let sections = ["73.515", "73.525(e)", "73.501 note 2", "73.506", "74.1204(f)", "Tower registration"];
    let listed = |report: serde_json::Value| {
        let text = report["not_checked"].to_string();
        Vec::from_iter(sections.into_iter().filter(|section| text.contains(section)))
    };
    let of = |proposal: Row| listed(judge(&proposal, &[]));
    assert_eq!(of(class_a("NEW", 209)), ["73.515", "73.525(e)", "73.501 note 2", "Tower registration"]);
    assert_eq!(of(class_d("NEW", 250)), ["73.506", "Tower registration"]);
    assert_eq!(of(translator("NEW", 210)), ["74.1204(f)", "Tower registration"]);
    assert_eq!(listed(scan_of(&[class_a("OLD", 210)])), ["73.525(e)", "Tower registration"]);
}

#[test]
fn a_proposal_is_advised_of_a_border_zone_or_a_quiet_zone_and_a_scan_is_not() {
    for (record, paragraph) in [
        (class_a("NEW", 210).at(south_of_canada(321.0)), "73.207(b)(2)"),
        (translator("NEW", 250).at(south_of_canada(100.0)), "74.1204(h)"),
        (class_a("NEW", 210).at((38.4, -79.8)), "73.1030(a)"),
    ] {
        assert_eq!(verdicts(&judge(&record, &[]), paragraph), ["advisory"]);
        assert_eq!(verdicts(&scan_of(&[record]), paragraph), [""; 0]);
    }
}

#[test]
fn the_radials_that_end_abroad_are_named() {
    let (desk, mut options) = (Desk::new(), Options::default());
    desk.write("tiles/N48W111.hgt", hgt((48, -111), |_, _| 900))
        .write("tiles/N49W111.hgt", hgt((49, -111), |_, _| 1000));
    options.terrain = Some(Arc::new(Terrain::open([desk.path("tiles")]).unwrap()));
    let at = |km| class_a("NEW", 210).with("haat_m", "").with("rcamsl_m", 1000).at(offset((49.0, -110.5), 180.0, km));
    let study = study_of(&[], at(1.0).site(), options.clone());
    let near = judge_in(&study, &proposal_of(&at(1.0)));
    assert_says(&rule(&near, "73.313(d)(2)")["message"], "left out: 0°, 45°, 315°. The HAAT is then 100 m");
    assert_eq!(verdicts(&judge_in(&study, &proposal_of(&at(20.0))), "73.313(d)(2)"), [""; 0]);
    let scan = study_of(&[at(1.0)], at(1.0).site(), options).scan(None).unwrap();
    assert!(scan.applicants == 1 && scan.checks.iter().all(|check| check.rule != "73.313(d)(2)"));
}

#[test]
fn a_spacing_says_how_short_it_is_and_offers_73_215_only_where_that_has_a_distance() {
    let message = |other: Row, km| {
        let report = judge(&class_a("NEW", 210), &[other.at(north_by_73_208(KANSAS, km))]);
        rule(&report, "73.507(c)")["message"].clone()
    };
    let (old, needs) = (class_a("OLD", 263), "Class A to A needs 10 km");
    assert_eq!(message(old.clone(), 9.0), format!("OLD on channel 263 is 9 km away. {needs}: 1 km short."));
    assert_eq!(message(old.clone(), 10.0), format!("OLD on channel 263 is 10 km away. {needs}: 0 km to spare."));
    assert_says(&message(old, 12.0), "2 km to spare");
    assert_says(&message(allotment(263, "A"), 12.0), "Allotment VACANT");
}

#[test]
fn nothing_is_said_to_be_far_off_while_something_is_near() {
    let relay = |channel| translator("NEW", channel).with("erp_kw", 0.1);
    for (proposal, other, paragraph, if_near) in [
        (class_a("NEW", 210), class_a("OLD", 263), "73.507", vec![]),
        (relay(300), class_a("OLD", 247), "74.1204(g)", vec!["prohibited"]),
        (relay(210), tv6(), "74.1205(a)", vec!["advisory"]),
    ] {
        assert_eq!(verdicts(&judge(&proposal, &[]), paragraph), ["clear"]);
        assert_eq!(verdicts(&judge(&proposal, &[other.north_of(&proposal, 5.0)]), paragraph), if_near);
    }
}

#[test]
fn a_pattern_may_be_exactly_at_its_limits() {
    let field = |db: f64| 10f64.powf(-db / 20.0);
    for (pattern, paragraph) in
        [(format!("0:1 10:{} 20:1", field(2.0)), "73.316(b)"), (format!("1 {}", field(15.0)), "73.510(b)")]
    {
        assert_eq!(verdicts(&judge(&class_a("NEW", 210).with("pattern", pattern), &[]), paragraph), ["clear"]);
    }
}

#[test]
fn a_commercial_neighbour_has_a_spacing_in_place_of_an_overlap() {
    let report = judge(&class_a("NEW", 220), &[class_a("OLD", 221).at(north_by_73_208(KANSAS, 50.0))]);
    assert_eq!((verdicts(&report, "73.507(a)"), items(&report, "findings").len()), (vec!["prohibited"], 0));
}
