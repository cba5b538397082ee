//! Foreign stations, and the quiet zones.

use crate::support::*;

fn foreign(channel: u16, country: &str, class: &str) -> Row {
    station("OLD", channel, 1.0, 100.0).with("country", country).with("class", class)
}

#[test]
fn a_short_spacing_is_decided_by_the_treaty_s_contours() {
    for (paragraph, country, class, protected_dbu, interfering_dbu) in [
        ("73.207(b)(2)", "CA", "C", 54.0, [34.0, 48.0, 74.0, 94.0]),
        ("73.207(b)(3)", "MX", "C", 60.0, [40.0, 54.0, 100.0, 100.0]),
        ("73.207(b)(3)", "MX", "B1", 57.0, [37.0, 51.0, 97.0, 97.0]),
        ("73.207(b)(3)", "MX", "B", 54.0, [34.0, 48.0, 94.0, 94.0]),
        ("Treaties", "VG", "B", 60.0, [40.0, 54.0, 100.0, 100.0]),
    ] {
        for (channel, dbu) in (210..).zip(interfering_dbu) {
            let limit = Limit::new(paragraph, station("NEW", 210, 1.0, 100.0), foreign(channel, country, class), dbu);
            Limit { dbu: (dbu, protected_dbu), verdict: "uncertain", ..limit }.holds();
        }
    }
    let received = Limit::new("73.207(b)(2)", station("NEW", 210, 1.0, 100.0), foreign(210, "CA", "C"), 34.0);
    Limit { incoming: true, dbu: (34.0, 54.0), verdict: "uncertain", ..received }.holds();
}

#[test]
fn meeting_the_table_is_enough_and_so_are_contours_that_are_apart() {
    let new = class_a("NEW", 210);
    // Its 34 dBu reaches far beyond the 151 km that Class A needs.
    let strong = foreign(210, "CA", "A").with("erp_kw", 100).with("haat_m", 600);
    let weak = foreign(210, "CA", "A").with("erp_kw", 0.01);
    let vacant = weak.clone().with("service", "FA").with("status", "VAC");
    for (other, km, spacing, study) in [
        (&strong, 151.0, "clear", "clear"),
        (&strong, 150.0, "uncertain", "unresolved"),
        (&weak, 140.0, "excused", "clear"),
        (&vacant, 140.0, "uncertain", "unresolved"),
    ] {
        let report = check(&new, &[other.clone().at(north_by_73_208(KANSAS, km))], "");
        assert_eq!((&rule(&report, "73.207(b)(2)")["verdict"], &report["verdict"]), (&spacing.into(), &study.into()));
    }
}

#[test]
fn a_station_in_canada_with_no_country_is_canadian() {
    let other = class_a("OLD", 210).with("state", "SK").at(offset((49.0, -109.0), 0.0, 30.0));
    let report = check(&class_a("NEW", 210).at(offset((49.0, -109.0), 180.0, 100.0)), &[other], "");
    assert_eq!(finding(&report, "NEW", "OLD")["rule"], "73.207(b)(2)");
    assert!(report["warnings"].to_string().contains("taken as foreign"));
}

#[test]
fn canada_protects_a_contour_no_further_than_97_km() {
    let (new, other) = (class_d("NEW", 210), foreign(210, "CA", "C").with("erp_kw", 100).with("haat_m", 600));
    assert!(other.protected_km(54.0) > 100.0);
    for (gap_km, expected) in [(-HAIR_KM, "unresolved"), (HAIR_KM, "clear")] {
        let other = other.clone().north_of(&new, 97.0 + new.interfering_km(34.0) + gap_km);
        assert_eq!(check(&new, &[other], "")["verdict"], expected);
    }
}

#[test]
fn a_translator_whose_34_dbu_stays_home_owes_canada_nothing() {
    let new = translator("NEW", 250).with("erp_kw", 0.1);
    let other = foreign(250, "CA", "C").with("erp_kw", 100).with("haat_m", 300).at(offset((49.0, -110.0), 0.0, 5.0));
    for (short_km, expected) in [(4.5, "advisory"), (0.0, "uncertain"), (-4.5, "uncertain")] {
        let report = check(
            &new.clone().at(south_of_canada(new.interfering_km(34.0) + short_km)),
            std::slice::from_ref(&other),
            "",
        );
        assert_eq!(finding(&report, "NEW", "OLD")["verdict"], expected);
    }
}

#[test]
fn the_60_km_limit_binds_only_a_contour_that_crosses_into_canada() {
    for (reach_km, border_km, expected) in [
        (59.9, 30.0, "clear"),
        (60.1, 30.0, "prohibited"),
        (60.1, 55.0, "prohibited"),
        (60.1, 60.0, "uncertain"),
        (60.1, 65.0, "clear"),
    ] {
        let erp_kw = crate::translators::power_reaching(fmcontour::Curve::F50_10, 107.0, 34.0, reach_km);
        let new = translator("NEW", 250).with("erp_kw", erp_kw).with("haat_m", 107).at(south_of_canada(border_km));
        assert_eq!(verdict(&new, "74.1235(d)(3)", ""), expected, "{reach_km} {border_km}");
    }
}

#[test]
fn quiet_zones_are_advisory() {
    let grand_island = (40.922_5, -98.428_667);
    let table_mountain = (40.152_778, -105.24);
    for (site, erp_kw, paragraph) in [
        ((38.4, -79.8), 0.1, Some("73.1030(a)")),
        ((39.26, -79.8), 0.1, None),
        ((38.4, -78.49), 0.1, None),
        ((18.2, -66.9), 0.1, Some("73.1030(a)")),
        (offset(table_mountain, 0.0, 15.9), 1.0, Some("73.1030(b)")),
        (offset(table_mountain, 0.0, 16.1), 1.0, None),
        (offset(grand_island, 90.0, 2.3), 0.01, Some("73.1030(c)")),
        (offset(grand_island, 90.0, 2.5), 0.01, None),
        (offset(grand_island, 90.0, 79.0), 25.0, Some("73.1030(c)")),
        (offset(grand_island, 90.0, 79.0), 24.0, None),
    ] {
        let report = check(&station("NEW", 210, erp_kw, 150.0).at(site), &[], "");
        let advice =
            items(&report, "checks").iter().find(|check| check["rule"].as_str().unwrap().starts_with("73.1030"));
        assert_eq!(
            (advice.map(|check| check["rule"].as_str().unwrap()), &report["verdict"]),
            (paragraph, &"clear".into()),
            "{site:?}"
        );
    }
}
