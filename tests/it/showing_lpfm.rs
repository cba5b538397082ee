//! The showing for an LPFM station's second-adjacent waiver: 47 CFR 73.807(e).

use serde_json::Value;

use crate::showing::{HAIR_M, NARROW, ON_PLAIN, SITE, depth_m, plain};
use crate::support::*;

/// 100 W at 30 m, 10 km from a Class A station from which it needs 29.
fn bare() -> Row {
    station("NEW", 250, 0.1, 30.0).with("service", "FL").at(SITE).with("haat_m", "").with("agl_m", 30)
}

fn shown(occupied_m: f64) -> Row {
    bare().with("elevation_pattern", NARROW).with("occupied_height_m", occupied_m)
}

fn old() -> Row {
    class_a("OLD", 252).with("class", "A").north_of(&bare(), 10.0)
}

fn clearance_m() -> f64 {
    30.0 - depth_m(100.0, 10.0)
}

fn against<'a>(report: &'a Value, call: &str) -> &'a Value {
    items(report, "checks").iter().find(|check| check["other_call"] == call).unwrap()
}

#[test]
fn a_showing_excuses_a_second_adjacent_shortfall() {
    let desk = plain();
    let textbook =
        |occupied_m: f64| shown(occupied_m).with("elevation_pattern", "").with("bays", 4).with("bay_spacing", 0.5);
    for (proposal, outcome, verdict) in [
        (shown(clearance_m() - HAIR_M), "clear", "excused"),
        (shown(clearance_m() + HAIR_M), "prohibited", "prohibited"),
        (textbook(2.0), "unresolved", "uncertain"),
        (textbook(29.0), "prohibited", "prohibited"),
    ] {
        let report = desk.check(&proposal, &[old()], ON_PLAIN);
        assert_eq!([&report["verdict"], &against(&report, "OLD")["verdict"]], [outcome, verdict], "{report:#}");
    }
    let report = desk.check(&shown(5.0), &[old(), old().with("call_sign", "NEXT").with("channel", 251)], ON_PLAIN);
    assert!((against(&report, "OLD")["showing_clearance_m"].as_f64().unwrap() - clearance_m()).abs() < 0.01);
    let first_adjacent = against(&report, "NEXT");
    assert!(first_adjacent["verdict"] == "prohibited" && first_adjacent["showing_clearance_m"].is_null());

    let report = desk.check(&bare(), &[old()], ON_PLAIN);
    let (check, radius) =
        (against(&report, "OLD"), format!("of radius {:.0} m", crate::showing::radius_m(100.0, 10.0)));
    assert!(check["verdict"] == "prohibited" && check["message"].as_str().unwrap().contains(&radius), "{check:#}");
    assert_eq!(desk.check(&shown(0.0), &[old().with("directional", true)], ON_PLAIN)["verdict"], "unresolved");
}

#[test]
fn its_remedies_and_its_channels_pass() {
    let (desk, proposal) = (plain(), shown(clearance_m() + 3.0));
    let verdict = |row: Row| desk.check(&row, &[old()], ON_PLAIN)["verdict"].clone();
    let remedies = &desk.check(&proposal, &[old()], ON_PLAIN)["remedies"];
    let found = desk.json(&format!("channels stations.csv --proposal proposal.csv {ON_PLAIN}"));
    let row = items(&found, "channels").iter().find(|row| row["channel"] == 250).unwrap();
    let (erp_kw, higher) = (remedies["max_erp_kw"].as_f64().unwrap(), &remedies["higher_antenna"]);
    let exact_kw = 0.1 * (1.0 - 3.0 / depth_m(100.0, 10.0)).powi(2);
    assert!(erp_kw <= exact_kw && erp_kw > exact_kw - 0.0001 && row["max_erp_kw"] == erp_kw, "{remedies:#}");
    assert_eq!(verdict(proposal.clone().with("erp_kw", erp_kw)), "clear");
    // From over 30 m, 73.811 allows less than 100 W.
    assert!(higher["raise_m"] == 3.1 && higher["erp_kw"].as_f64().unwrap() < 0.1, "{higher:#}");
    assert_eq!(verdict(proposal.with("agl_m", &higher["agl_m"]).with("erp_kw", &higher["erp_kw"])), "clear");
}

#[test]
fn each_neighbour_has_its_page_and_its_zone() {
    let (desk, other) = (plain(), old().with("call_sign", "TWO").with("channel", 248).north_of(&bare(), 8.0));
    desk.check(&shown(5.0), &[old(), other], &format!("{ON_PLAIN} --out out"));
    let table = desk.run(&format!("check stations.csv --proposal proposal.csv {ON_PLAIN}")).stdout;
    let layer: Value = serde_json::from_str(&desk.read("out/showing.geojson")).unwrap();
    for (call, km) in [("OLD", 10.0), ("TWO", 8.0)] {
        let clearance_m = 30.0 - depth_m(100.0, km);
        let zone = items(&layer, "features").iter().find(|zone| zone["properties"]["other_call"] == call).unwrap();
        assert!((zone["properties"]["showing_clearance_m"].as_f64().unwrap() - clearance_m).abs() < 0.01);
        assert!(desk.read("out/exhibit.html").contains(&format!("Showing under 73.807(e) for {call}")));
        assert!(table.contains(&format!("{clearance_m:.1}")), "{table}");
    }
}

#[test]
fn a_move_that_is_no_closer_is_not_excused_where_its_own_showing_fails() {
    let (desk, licence) = (plain(), bare().with("call_sign", "OWN").with("erp_kw", 0.05));
    let verdict = |proposal: Row| {
        desk.check(&proposal.with("modifies", "OWN"), &[old(), licence.clone()], ON_PLAIN)["verdict"].clone()
    };
    let proposals = [bare(), shown(clearance_m() - HAIR_M), shown(clearance_m() + HAIR_M)];
    assert_eq!(proposals.map(verdict), ["clear", "clear", "unresolved"]);
}

/// It just passes at 50 W, so 20 dB in hand leaves less than any station may have.
#[test]
fn a_margin_is_kept_in_the_showing() {
    let (desk, proposal) = (plain(), shown(30.0 - depth_m(50.0, 10.0) - HAIR_M).with("erp_kw", 0.05));
    assert_eq!(desk.check(&proposal, &[old()], ON_PLAIN)["verdict"], "clear");
    let design = desk.json(&format!("pattern stations.csv --proposal proposal.csv {ON_PLAIN} --margin 20dB"));
    assert_eq!(design["erp_kw"], 0.0);
}
