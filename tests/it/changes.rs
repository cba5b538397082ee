//! Changes to a station, and the class and HAAT that a proposal states.

use crate::grades::{coarse_desk, surveyed};
use crate::support::*;

const PENNSYLVANIA: (f64, f64) = (40.8, -77.8);

#[test]
fn modifies_takes_a_licence_or_a_permit_of_the_same_service() {
    let (desk, own) = (Desk::new(), class_a("OWN", 210));
    assert_eq!(desk.check(&changing(&own), &[own.clone().with("status", "CP")], "")["verdict"], "clear");
    desk.write("stations.csv", csv_of(&[own.clone().with("status", "APP")]));
    desk.refuses("check stations.csv --proposal proposal.csv", &["no licensed or permitted station"]);
    desk.write("stations.csv", csv_of(&[own]));
    desk.refuses("check stations.csv --proposal proposal.csv --service FX", &["service FM", "--fill-in-for"]);
}

#[test]
fn a_neighbour_with_the_same_facility_id_is_compared() {
    let report = check(&class_a("NEW", 210).with("facility_id", 7), &[class_a("OLD", 210).with("facility_id", 7)], "");
    assert_eq!(report["verdict"], "prohibited");
    assert!(report["warnings"].to_string().contains("--modifies OLD"));
}

#[test]
fn rounded_coordinates_are_the_same_site() {
    let own = class_a("OWN", 210);
    let old = class_a("OLD", 210).north_of(&own, 90.0);
    for (moved_km, expected) in [(0.0049, "clear"), (0.0051, "prohibited")] {
        let report = check(&changing(&own).north_of(&own, moved_km), &[own.clone(), old.clone()], "");
        assert_eq!(report["verdict"], expected);
    }
}

#[test]
fn the_licence_s_own_haat_is_the_licence_s_own_antenna() {
    // The terrain is at 400 m, and puts this antenna 5 m lower than its listed HAAT.
    let own = station("OWN", 210, 6.0, 100.0).with("rcamsl_m", 495);
    let stations = [own.clone(), class_a("OLD", 210).north_of(&own, 90.0)];
    let report = coarse_desk().check(&changing(&own).with("rcamsl_m", ""), &stations, "--terrain tiles");
    assert_eq!((&report["verdict"], &report["proposal"]["rcamsl_m"]), (&"clear".into(), &495.0.into()));
}

#[test]
fn a_lower_stated_haat_does_not_pay_for_more_power_from_the_same_antenna() {
    let own = station("OWN", 210, 1.0, 150.0).with("rcamsl_m", 600);
    let stations = [own.clone(), class_a("OLD", 210).north_of(&own, 50.0)];
    assert_eq!(check(&changing(&own), &stations, "")["verdict"], "clear");
    // From another site, the same two heights say nothing of the radials.
    assert_eq!(
        check(&changing(&own).with("erp_kw", 0.5).with("latitude", 38.499), &stations, "")["verdict"],
        "unresolved"
    );
    assert_ne!(check(&changing(&own).with("erp_kw", 3).with("haat_m", 60), &stations, "")["verdict"], "clear");
}

#[test]
fn heights_that_contradict_each_other_are_refused() {
    let (desk, own) = (coarse_desk(), surveyed(class_a("OWN", 210)).with("rcamsl_m", 500));
    assert_eq!(desk.check(&changing(&own), std::slice::from_ref(&own), "--terrain tiles")["verdict"], "clear");
    for (proposal, flags, named) in [
        (own.clone().with("rcamsl_m", 531), "--terrain tiles", "radial_haat_m"),
        (changing(&own).with("rcamsl_m", 501), "", "radial_haat_m"),
        (class_a("NEW", 210).with("rcamsl_m", 500).with("agl_m", 201), "--terrain tiles", "201 m above ground"),
    ] {
        desk.write("proposal.csv", csv_of(&[proposal]));
        desk.refuses(&format!("check stations.csv --proposal proposal.csv {flags}"), &[named]);
    }
}

#[test]
fn a_short_spacing_is_excused_only_if_nothing_grows() {
    let own = station("OWN", 220, 1.0, 60.0).with("pattern", "1 1 0.5 1");
    let stations = [own.clone(), class_a("OLD", 221).at(north_by_73_208(KANSAS, 50.0))];
    for (column, value, expected) in [
        ("erp_kw", "1", "excused"),
        ("erp_kw", "0.5", "excused"),
        ("erp_kw", "1.01", "uncertain"),
        ("haat_m", "59", "excused"),
        ("haat_m", "61", "uncertain"),
        ("pattern", "1 1 0.4 1", "excused"),
        ("pattern", "1 1 0.6 1", "uncertain"),
        ("latitude", "38.51", "prohibited"),
        ("channel", "219", "clear"),
    ] {
        let report = check(&changing(&own).with(column, value), &stations, "");
        assert_eq!(rule(&report, "73.507(a)")["verdict"], expected, "{column} {value}");
    }
}

#[test]
fn a_station_over_its_class_maximum_may_not_grow() {
    let own = station("OWN", 210, 10.0, 600.0).at(PENNSYLVANIA).with("class", "B");
    for (column, value, expected) in [
        ("erp_kw", "10", "excused"),
        ("class", "", "excused"),
        ("erp_kw", "9", "excused"),
        ("erp_kw", "10.1", "prohibited"),
        ("haat_m", "601", "prohibited"),
        ("latitude", "40.81", "prohibited"),
    ] {
        let report = check(&changing(&own).with(column, value), std::slice::from_ref(&own), "");
        assert_eq!(rule(&report, "73.511(b)")["verdict"], expected, "{column} {value}");
    }
}

#[test]
fn a_limit_that_the_licence_exceeds_is_prohibited_only_if_worsened() {
    let high = translator("OWN", 250).with("haat_m", 300).with("erp_kw", 0.2);
    let deep = class_a("OWN", 210).with("pattern", "1 0.1");
    let weak = station("OWN", 210, 0.05, 30.0).with("class", "A");
    let spaced = translator("OWN", 300).with("erp_kw", 0.2);
    for (own, paragraph, column, [no_worse, worse]) in [
        (&high, "74.1235(b)", "erp_kw", ["0.2", "0.21"]),
        (&deep, "73.510(b)", "pattern", ["1 0.11", "1 0.09"]),
        (&weak, "73.511(a)", "erp_kw", ["0.06", "0.04"]),
        (&spaced, "74.1204(g)", "latitude", ["38.49", "38.52"]),
    ] {
        let stations = [own.clone(), class_a("OLD", 247).at(north_by_73_208(KANSAS, 5.0))];
        for (value, expected) in [(no_worse, "uncertain"), (worse, "prohibited")] {
            let report = check(&changing(own).with(column, value), &stations, "");
            assert_eq!(rule(&report, paragraph)["verdict"], expected, "{paragraph} {value}");
        }
    }
    assert!(
        rule(&check(&changing(&high), &[high], ""), "74.1235(b)")["message"]
            .as_str()
            .unwrap()
            .contains("--fill-in-for")
    );
}

#[test]
fn a_class_d_licence_filed_again_stays_class_d() {
    let own = class_d("OWN", 210);
    let report = check(&changing(&own).with("class", ""), std::slice::from_ref(&own), "");
    assert_eq!((&report["verdict"], &report["proposal"]["class"]), (&"clear".into(), &"D".into()));
    assert_eq!(check(&changing(&own).with("class", "").with("erp_kw", 0.1), &[own], "")["proposal"]["class"], "A");
}

#[test]
fn a_change_is_minor_or_major() {
    let (station, relay, small) =
        (class_a("OWN", 210), translator("OWN", 220), class_d("OWN", 210).with("city", "Hays"));
    let apart_km = 2.0 * station.protected_km(60.0);
    for (own, proposal, major) in [
        (&station, changing(&station).with("channel", 213), false),
        (&station, changing(&station).with("channel", 214), true),
        (&station, changing(&station).north_of(&station, apart_km - HAIR_KM), false),
        (&station, changing(&station).north_of(&station, apart_km + HAIR_KM), true),
        (&relay, changing(&relay).with("channel", 273), false),
        (&relay, changing(&relay).with("channel", 221), false),
        (&relay.clone().with("status", "CP"), changing(&relay).with("channel", 221), true),
        (&small, changing(&small).with("channel", 263), true),
        (&small, changing(&small).with("city", "Ellis"), true),
        (&small, changing(&small).with("city", "HAYS"), false),
    ] {
        assert_eq!(check(&proposal, std::slice::from_ref(own), "")["change"]["major"], major, "{proposal:?}");
    }
}

#[test]
fn a_class_that_cannot_be_had_is_prohibited_and_spacing_uses_the_derived_one() {
    let other = class_a("OLD", 222).at(north_by_73_208(PENNSYLVANIA, 60.0));
    for (class, paragraph) in [("C2", "73.210"), ("A", "73.511(b)")] {
        let report = check(
            &station("NEW", 220, 50.0, 150.0).at(PENNSYLVANIA).with("class", class),
            std::slice::from_ref(&other),
            "",
        );
        assert_eq!(rule(&report, paragraph)["verdict"], "prohibited");
        assert_eq!(rule(&report, "73.507(a)")["required_km"], 69.0);
    }
}

#[test]
fn a_stated_haat_that_the_radials_contradict_leaves_a_result_open() {
    let other = class_a("OLD", 222).at(north_by_73_208(KANSAS, 40.0));
    for (stated_m, radials_m, expected) in
        [(100, 129, "uncertain"), (129, 100, "uncertain"), (100, 90, "clear"), (129, 120, "prohibited")]
    {
        let proposal = surveyed(station("NEW", 220, 6.0, radials_m.into())).with("haat_m", stated_m);
        assert_eq!(rule(&check(&proposal, std::slice::from_ref(&other), ""), "73.507(a)")["verdict"], expected);
    }
}

#[test]
fn class_d_above_100_watts_is_uncertain() {
    for (erp_kw, expected) in [(0.1, "clear"), (0.101, "unresolved")] {
        assert_eq!(check(&class_d("NEW", 280).with("erp_kw", erp_kw), &[], "")["verdict"], expected);
    }
}
