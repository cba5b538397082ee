//! Today's rules for full-service and Class D applicants, just inside and just outside each limit.

use crate::support::*;

const PENNSYLVANIA: (f64, f64) = (40.3, -77.5);
/// The borders follow 49 N here, and 31°47′ N here.
const MONTANA_BORDER: (f64, f64) = (49.0, -110.0);
const NEW_MEXICO_BORDER: (f64, f64) = (31.7833, -107.4);

#[test]
fn table_1_of_73_509() {
    for (apart, dbu) in [(0, 40.0), (1, 54.0), (2, 100.0), (3, 100.0)] {
        for incoming in [false, true] {
            Limit {
                incoming,
                ..Limit::new("73.509(a)", station("NEW", 210, 3.0, 80.0), class_a("OLD", 210 - apart), dbu)
            }
            .holds();
        }
    }
    for other in [class_d("OLD", 210), translator("OLD", 210)] {
        Limit { verdict: "advisory", ..Limit::new("73.509(a)", class_a("NEW", 210), other, 40.0) }.holds();
    }
}

#[test]
fn table_2_of_73_509() {
    for (other, dbu) in [
        (class_a("OLD", 250), 40.0),
        (translator("OLD", 251), 54.0),
        (class_d("OLD", 252), 100.0),
        (translator("OLD", 253).with("service", "FL"), 100.0),
    ] {
        Limit::new("73.509(b)", class_d("NEW", 250), other, dbu).holds();
    }
}

#[test]
fn channel_200() {
    Limit { dbu: (15.0, 40.0), ..Limit::new("73.525(f)", class_d("NEW", 200), tv6(), 15.0) }.holds();
    assert_eq!(verdict(&class_a("NEW", 200), "73.501", ""), "prohibited");
    for (border, azimuth, limit_km) in [(MONTANA_BORDER, 180.0, 402.0), (NEW_MEXICO_BORDER, 0.0, 320.0)] {
        for (gap_km, expected) in [(-4.5, "prohibited"), (0.0, "uncertain"), (4.5, "clear")] {
            assert_eq!(
                verdict(&class_d("NEW", 200).at(offset(border, azimuth, limit_km + gap_km)), "73.501", ""),
                expected
            );
        }
    }
}

#[test]
fn the_antenna_limits() {
    // 2 dB down is a field of 0.79433.
    for (field, expected) in [(0.7944, "clear"), (0.7943, "advisory")] {
        assert_eq!(
            verdict(&class_a("NEW", 210).with("pattern", format!("0:1 10:{field} 20:1")), "73.316(b)", ""),
            expected
        );
    }
    assert_eq!(verdict(&class_a("NEW", 210).with("pattern", "1 0.1778"), "73.510(b)", ""), "prohibited");
    assert_eq!(verdict(&class_a("NEW", 210).with("directional", true), "73.510(b)", ""), "uncertain");
}

#[test]
fn minimum_and_maximum_facilities() {
    for (erp_kw, haat_m, site, class, paragraph, expected) in [
        (0.1, 30.0, KANSAS, "", "73.511(a)", "clear"),
        // 73.211(a)(3): 50 W reaches 4.7 km from 30 m, and 6.7 km from 60 m.
        (0.05, 30.0, KANSAS, "", "73.511(a)", "prohibited"),
        (0.05, 60.0, KANSAS, "", "73.511(a)", "clear"),
        // The example in 73.211(b)(1)(ii).
        (6.0, 100.0, KANSAS, "A", "73.511(b)", "clear"),
        (6.0, 101.0, KANSAS, "A", "73.511(b)", "prohibited"),
        (6.1, 30.0, KANSAS, "A", "73.511(b)", "prohibited"),
        (50.0, 150.0, PENNSYLVANIA, "", "73.511(b)", "clear"),
        (50.0, 151.0, PENNSYLVANIA, "", "73.511(b)", "prohibited"),
        (51.0, 100.0, PENNSYLVANIA, "C1", "73.511(b)", "prohibited"),
        (100.0, 600.0, KANSAS, "", "73.511(b)", "clear"),
        (100.1, 300.0, KANSAS, "", "73.511(b)", "prohibited"),
        (50.0, 472.0, (18.2, -66.5), "", "73.511(b)", "clear"),
        (50.0, 473.0, (18.2, -66.5), "", "73.511(b)", "prohibited"),
    ] {
        assert_eq!(
            verdict(&station("NEW", 210, erp_kw, haat_m).at(site).with("class", class), paragraph, ""),
            expected,
            "{erp_kw} kW at {haat_m} m"
        );
    }
}

/// 73.205 runs the edge of Zone I along 90° W from 43.5° N down to Illinois.
#[test]
fn beside_a_zone_line_a_stated_class_picks_the_side() {
    for (km, expected) in [(8.0, "clear"), (12.0, "prohibited")] {
        let in_zone_one = station("NEW", 210, 100.0, 299.0).at(offset((43.0, -90.0), 90.0, km));
        assert_eq!(verdict(&in_zone_one.with("class", "C1"), "73.511(b)", ""), expected);
    }
}

#[test]
fn a_missing_class_is_derived() {
    for (erp_kw, haat_m, site, class) in [
        (0.01, 300.0, KANSAS, "A"),
        (6.1, 30.0, KANSAS, "C3"),
        (3.0, 200.0, PENNSYLVANIA, "B1"),
        (26.0, 50.0, PENNSYLVANIA, "B"),
        (100.0, 300.0, KANSAS, "C0"),
        (100.0, 451.0, KANSAS, "C"),
    ] {
        assert_eq!(check(&station("NEW", 210, erp_kw, haat_m).at(site), &[], "")["proposal"]["class"], class);
    }
}

/// Tries a station 0.4 km and 0.6 km under the required distance, which round to either side of it.
#[track_caller]
pub fn spacing_holds(paragraph: &str, proposal: &Row, other: &Row, required_km: f64, if_short: &str) {
    for (under_km, expected, margin_km) in [(0.4, "clear", 0.0), (0.6, if_short, -1.0)] {
        let report = check(proposal, &[other.clone().at(north_by_73_208(proposal.site(), required_km - under_km))], "");
        let spacing = items(&report, "checks")
            .iter()
            .find(|check| check["rule"] == paragraph && check["other_call"] == "OLD")
            .unwrap_or_else(|| panic!("{report:#}"));
        assert_eq!(
            (&spacing["verdict"], &spacing["required_km"], &spacing["margin_km"]),
            (&expected.into(), &required_km.into(), &margin_km.into())
        );
    }
}

#[test]
fn domestic_spacing() {
    let other = |channel, class| class_a("OLD", channel).with("class", class);
    spacing_holds("73.507(a)", &class_a("NEW", 220), &other(221, "A"), 72.0, "prohibited");
    spacing_holds("73.507(a)", &class_a("NEW", 220), &other(222, "C0"), 86.0, "prohibited");
    spacing_holds("73.507(a)", &station("NEW", 218, 50.0, 150.0), &other(221, "C1"), 79.0, "prohibited");
    spacing_holds("73.507(c)", &class_a("NEW", 210), &other(263, "C"), 29.0, "prohibited");
    spacing_holds("73.507(a)", &class_a("NEW", 220).with("class", "AA"), &other(221, "A1"), 72.0, "prohibited");
    let vacant = other(264, "C3").with("service", "FA").with("status", "VAC").with("erp_kw", "").with("haat_m", "");
    spacing_holds("73.507(c)", &class_a("NEW", 210), &vacant, 12.0, "prohibited");
    for bystander in [vacant.with("status", "USE"), other(262, "C"), other(265, "C"), translator("OLD", 263)] {
        assert_eq!(check(&class_a("NEW", 210), &[bystander], "")["verdict"], "clear");
    }
    assert_eq!(check(&class_d("NEW", 210), &[other(263, "C")], "")["verdict"], "clear");
}

#[test]
fn contour_protection_is_offered_down_to_the_distance_of_73_215() {
    for (km, offered) in [(49.0, true), (48.0, false)] {
        let report = check(&class_a("NEW", 220), &[class_a("OLD", 221).at(north_by_73_208(KANSAS, km))], "");
        assert_eq!(rule(&report, "73.507(a)")["message"].as_str().unwrap().contains("73.215"), offered);
    }
}

#[test]
fn foreign_spacing() {
    // An allotment has no contours that could excuse a short spacing.
    let other = |channel, country, class| {
        class_a("OLD", channel).with("class", class).with("country", country).with("service", "FA")
    };
    spacing_holds("73.207(b)(2)", &class_a("NEW", 210), &other(210, "CA", "A"), 151.0, "uncertain");
    // Class C2 counts as B, and Class A above 3 kW as AA.
    spacing_holds("73.207(b)(2)", &station("NEW", 210, 50.0, 150.0), &other(213, "CA", "A1"), 67.0, "uncertain");
    spacing_holds("73.207(b)(3)", &class_a("NEW", 210), &other(211, "MX", "B"), 125.0, "uncertain");
    spacing_holds("73.207(b)(3)", &station("NEW", 210, 3.0, 100.0), &other(211, "MX", "B"), 105.0, "uncertain");
    spacing_holds("73.507(c)(2)", &class_a("NEW", 210), &other(263, "MX", "C"), 29.0, "prohibited");
}

#[test]
fn the_border_zone_is_320_km_wide() {
    for (km, advised) in [(316.0, true), (325.0, false)] {
        let report = check(&class_a("NEW", 210).at(offset(MONTANA_BORDER, 180.0, km)), &[], "");
        let advice = items(&report, "checks").iter().find(|check| check["rule"] == "73.207(b)(2)");
        assert_eq!(
            advice
                .is_some_and(|check| check["verdict"] == "advisory"
                    && check["message"].as_str().unwrap().contains("border zone")),
            advised
        );
    }
}

#[test]
fn affected_channel_6_stations() {
    for (channel, limit_km) in [(201, 265.0), (212, 195.0), (220, 154.0)] {
        for (km, expected) in [(limit_km + 0.4, "advisory"), (limit_km + 0.6, "clear")] {
            let report = check(&class_a("NEW", channel), &[tv6().at(north_by_73_208(KANSAS, km))], "");
            assert_eq!(
                (&rule(&report, "73.525(a)")["verdict"], &report["verdict"]),
                (&expected.into(), &"clear".into())
            );
        }
    }
}

#[test]
fn collocation_with_channel_6() {
    for (km, erp_kw, paragraph, expected) in [
        (0.39, 3.1, "73.525(d)", "clear"),
        (0.39, 3.11, "73.525(d)", "uncertain"),
        (0.41, 3.1, "73.525(a)", "advisory"),
    ] {
        let report = check(&station("NEW", 203, erp_kw, 100.0), &[tv6().at(north_by_73_208(KANSAS, km))], "");
        assert_eq!(rule(&report, paragraph)["verdict"], expected);
        assert_eq!(
            rule(&report, paragraph)["message"].as_str().unwrap().contains("agreement"),
            expected == "uncertain"
        );
    }
}

#[test]
fn half_the_community_or_half_its_people() {
    let (desk, proposal) = (Desk::new(), class_a("NEW", 210));
    // A narrow strip, 10 km long, that the contour's edge cuts at a chosen share.
    let strip = |share: f64| {
        let [south, north] =
            [-share, 1.0 - share].map(|part| offset(KANSAS, 0.0, proposal.protected_km(60.0) + 10.0 * part).0);
        desk.write("town.geojson", polygon(-98.001, south, -97.999, north));
        (south + 0.001, north - 0.001)
    };
    let coverage = |flags: &str| {
        rule(&desk.check(&proposal, &[], &format!("--community town.geojson {flags}")), "73.515")["verdict"].clone()
    };
    strip(0.51);
    assert_eq!(coverage(""), "clear");
    let (inside, outside) = strip(0.49);
    assert_eq!(coverage(""), "uncertain");
    for (covered, expected) in [(500, "clear"), (499, "prohibited")] {
        desk.write(
            "people.csv",
            format!("lat,lon,population\n{inside},-98,{covered}\n{outside},-98,{}\n38.5,-98,9999\n", 1000 - covered),
        );
        assert_eq!(coverage("--population people.csv"), expected);
    }
}
