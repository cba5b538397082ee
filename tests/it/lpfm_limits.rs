//! The less usual cases of the LPFM rules: a neighbour's row in doubt, changes, scans and other countries.

use std::sync::Arc;

use fmcontour::{Curve, Options, Terrain};
use serde_json::Value;

use crate::grades::coarse_desk;
use crate::reach::{misses, of_kansas_without};
use crate::support::*;
use crate::translators::power_reaching;

/// With one radial so high, and a HAAT of 30 m.
fn over_a_valley(call: &str, radial_m: f64) -> Row {
    lpfm(call, 230).with("radial_haat_m", format!("{radial_m} {0} {0} {0}", 40.0 - radial_m / 3.0))
}

fn scan_of_lpfm(stations: &[Row]) -> Value {
    let mut options = Options::default();
    options.applicants = "lpfm".parse().unwrap();
    serde_json::to_value(study_of(stations, stations[0].site(), options).scan(None).unwrap()).unwrap()
}

/// The note to 73.807(a): Class D with a contour over 5 km is protected as Class A, which needs 67 km and 56 km.
#[test]
fn a_class_d_station_that_may_count_as_class_a_is_doubted_out_to_that_class_s_spacing() {
    for (channel, class_a_km) in [(210, 67.0), (211, 56.0)] {
        let old = class_d("OLD", channel).with("erp_kw", power_reaching(Curve::F50_50, 30.0, 60.0, 5.2));
        let verdict = |km| judge(&lpfm("NEW", 210), &[old.clone().at(north_by_73_208(KANSAS, km))])["verdict"].clone();
        assert_eq!([class_a_km - 0.6, class_a_km - 0.4].map(verdict), ["unresolved", "clear"]);
    }
}

/// 73.807(c): a translator that reaches 13.3 km needs 39 km, and a smaller one 32 km.
#[test]
fn on_coarse_terrain_a_strict_study_doubts_the_row_of_a_translator_without_a_haat() {
    let (desk, mut options) = (coarse_desk(), Options::default());
    (options.terrain, options.strict) = (Some(Arc::new(Terrain::open([desk.path("tiles")]).unwrap())), true);
    let old = translator("OLD", 250).with("erp_kw", power_reaching(Curve::F50_50, 150.0, 60.0, 13.3));
    let above_ground = |m: i32| old.clone().with("haat_m", "").with("rcamsl_m", 400 + m);
    for (old, expected) in [
        (above_ground(134), "advisory"),
        (above_ground(136), "uncertain"),
        (above_ground(164), "uncertain"),
        (above_ground(166), "prohibited"),
        (above_ground(164).with("haat_m", 164), "prohibited"),
    ] {
        let study = study_of(&[old.clone().at(north_by_73_208(KANSAS, 35.0))], KANSAS, options.clone());
        assert_eq!(verdicts(&judge_in(&study, &proposal_of(&lpfm("NEW", 250))), "73.807(c)"), [expected], "{old:?}");
    }
}

#[test]
fn only_a_full_service_station_is_protected_for_a_reading_service() {
    for answer in ["true", ""] {
        let old = translator("OLD", 253).with("reading_service", answer).at(north_by_73_208(KANSAS, 5.0));
        let study = study_of(&[old], KANSAS, Options::default()).with_strict(true);
        let report = judge_in(&study, &proposal_of(&lpfm("NEW", 250)));
        assert_eq!(verdicts(&report, "73.807(c)"), ["advisory"]);
    }
}

#[test]
fn a_limit_that_the_licence_exceeds_may_not_be_exceeded_further() {
    let (high, weak) = (lpfm("OWN", 230).with("haat_m", 60), lpfm("OWN", 230).with("erp_kw", 0.02));
    let near_canada = over_a_valley("OWN", 300.0).at(south_of_canada(100.0));
    for (own, paragraph, column, [no_worse, worse]) in [
        (&high, "73.811(a)", "haat_m", [59.9, 60.05]),
        (&weak, "73.811(b)", "erp_kw", [0.021, 0.019]),
        (&near_canada.clone().with("erp_kw", 0.09), "73.807(g)(5)(iii)", "erp_kw", [0.0899, 0.0901]),
    ] {
        let verdict = |value| {
            let report = judge(&changing(own).with(column, value), std::slice::from_ref(own));
            rule(&report, paragraph)["verdict"].clone()
        };
        assert_eq!([verdict(no_worse), verdict(worse)], ["uncertain", "prohibited"], "{paragraph}");
    }
}

#[test]
fn a_scan_reports_a_contour_that_is_too_long_near_canada_and_gives_no_advice() {
    let (long, paragraph) = (over_a_valley("OLD", 300.0), "73.807(g)(5)(iii)");
    assert_eq!(verdicts(&scan_of_lpfm(&[long.clone().at(south_of_canada(315.0))]), paragraph), ["prohibited"]);
    assert_eq!(verdicts(&scan_of_lpfm(&[long.at(south_of_canada(325.0))]), paragraph), [""; 0]);
    let receiving = [lpfm("OLD", 250), class_a("FULL", 250).at(north_by_73_208(KANSAS, 80.0))];
    assert_eq!(verdicts(&scan_of_lpfm(&receiving), "73.807(a)"), [""; 0]);
}

#[test]
fn a_country_without_a_table_is_protected_by_contour() {
    let (new, old) = (lpfm("NEW", 250), class_a("OLD", 250).with("country", "VG"));
    let touching_km = new.interfering_km(40.0) + old.protected_km(60.0);
    let verdict = |gap_km| judge(&new, &[old.clone().north_of(&new, touching_km + gap_km)])["verdict"].clone();
    assert_eq!([-HAIR_KM, HAIR_KM].map(verdict), ["unresolved", "clear"]);
}

/// The most that 73.807(g)(1) asks is 124 km, and spacings within 25 km of theirs are listed.
#[test]
fn canada_s_stations_are_needed_as_far_as_its_table_reaches() {
    let study = of_kansas_without(|_, _| false);
    let misses_canada = |km| misses(&study, &lpfm("NEW", 250).at(south_of_canada(km)), "Canada");
    assert_eq!([123.0, 153.0].map(misses_canada), [true, false]);
}

#[test]
fn a_shortfall_says_what_is_needed_and_how_much_is_lacking() {
    let new = lpfm("NEW", 201);
    for (other, km, paragraph, words) in [
        (class_a("OLD", 201), 60.0, "73.807(a)", "67 km from Class A: 7 km short"),
        (tv6(), 130.0, "73.825(a)", "140 km: 10 km short"),
    ] {
        let report = judge(&new, &[other.at(north_by_73_208(KANSAS, km))]);
        assert_eq!(verdicts(&report, paragraph), ["prohibited"]);
        assert_says(&rule(&report, paragraph)["message"], words);
    }
    assert_eq!(verdicts(&judge(&new, &[]), "73.825(a)"), ["clear"]);
}
