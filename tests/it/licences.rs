//! What a licence proves about a change to it, and what it cannot.

use std::sync::Arc;

use fmcontour::{Curve, Options, Population, Position, Records, Study};

use crate::support::*;
use crate::translators::power_reaching;

const PENNSYLVANIA: (f64, f64) = (40.8, -77.8);

#[track_caller]
fn verdict_on_change(licence: &Row, proposal: &Row, others: &[Row], paragraph: &str) -> String {
    let report = judge(proposal, &[std::slice::from_ref(licence), others].concat());
    rule(&report, paragraph)["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn a_short_spacing_is_excused_only_where_the_data_show_that_nothing_grows() {
    let (own, near) = (station("OWN", 220, 1.0, 60.0), [class_a("OLD", 221).at(north_by_73_208(KANSAS, 50.0))]);
    let unknown = own.clone().with("directional", true);
    let by_radials = own.clone().with("radial_haat_m", "60 60");
    let above_sea = own.clone().with("rcamsl_m", 600);
    let lower = changing(&above_sea).with("haat_m", 59).with("rcamsl_m", 599);
    for (licence, proposal, expected) in [
        (&unknown, changing(&unknown), "uncertain"),
        (&by_radials, changing(&by_radials), "excused"),
        (&by_radials, changing(&by_radials).with("radial_haat_m", "70 70"), "uncertain"),
        // Without terrain, only a lower antenna on the same site is surely lower on every radial.
        (&above_sea, lower.clone(), "excused"),
        (&above_sea, lower.clone().with("rcamsl_m", 601), "uncertain"),
        (&above_sea, lower.clone().with("rcamsl_m", ""), "uncertain"),
        (&above_sea, lower.with("latitude", 38.499), "uncertain"),
    ] {
        assert_eq!(verdict_on_change(licence, &proposal, &near, "73.507(a)"), expected, "{proposal:?}");
    }
}

#[test]
fn a_station_over_its_maximum_is_excused_only_with_a_known_contour_and_in_its_own_class() {
    let own = station("OWN", 210, 25.0, 120.0).at(PENNSYLVANIA).with("class", "B1");
    let verdict = |licence: &Row, proposal: Row| verdict_on_change(licence, &proposal, &[], "73.511(b)");
    assert_eq!(verdict(&own, changing(&own)), "excused");
    assert_eq!(verdict(&own, changing(&own).with("class", "A")), "uncertain");
    let weaker = changing(&own).with("erp_kw", 24);
    assert_eq!(verdict(&own, weaker.clone()), "excused");
    assert_ne!(verdict(&own.clone().with("directional", true), weaker), "excused");
}

#[test]
fn the_licence_s_haat_is_trusted_only_for_the_licence_s_antenna() {
    let own = class_a("OWN", 210).with("class", "A").with("radial_haat_m", "129 129");
    assert_eq!(verdict_on_change(&own, &changing(&own), &[], "73.511(b)"), "clear");
    assert_eq!(verdicts(&scan_of(std::slice::from_ref(&own)), "73.511(b)"), [""; 0]);
    let moved = judge(&changing(&own).with("latitude", 38.51), &[own]);
    assert_eq!(verdicts(&moved, "73.511(b)"), ["uncertain"]);
    assert_says(&rule(&moved, "73.511(b)")["message"], "its radials give 129 m");
    assert_says(&rule(&moved, "73.511(b)")["message"], "By the radials: 6 kW at 129 m HAAT");
}

#[test]
fn a_licence_excuses_what_it_already_has_only_from_the_same_site() {
    let own = class_a("OWN", 203);
    let collocated = tv6().at(north_by_73_208(KANSAS, 0.1));
    let canadian = allotment(203, "A").with("country", "CA").at(north_by_73_208(KANSAS, 140.0));
    for (other, paragraph) in [(collocated, "73.525(d)"), (canadian, "73.207(b)(2)")] {
        let verdict = |proposal: Row| verdict_on_change(&own, &proposal, std::slice::from_ref(&other), paragraph);
        assert_eq!(verdict(changing(&own)), "excused");
        assert_eq!(verdict(changing(&own).with("latitude", 38.499)), "uncertain");
    }
}

#[test]
fn a_change_in_which_nothing_grows_needs_no_channel_6_records() {
    let own = class_a("OWN", 210);
    let study = Study::new(Records::from_stations([proposal_of(&own)]).unwrap(), Options::default()).with_strict(true);
    let report = |erp_kw| judge_in(&study, &proposal_of(&changing(&own).with("erp_kw", erp_kw)));
    assert_eq!((verdicts(&report(5.0), "73.525(b)"), verdicts(&report(5.0), "73.525(a)")), (vec!["clear"], vec![]));
    assert_eq!(verdicts(&report(6.1), "73.525(a)"), ["uncertain"]);
}

#[test]
fn a_limit_that_the_licence_exceeds_may_not_be_exceeded_further() {
    let strong = translator("OWN", 250).with("erp_kw", 0.3);
    let weak = station("OWN", 210, 0.05, 30.0).with("class", "A");
    let on_200 = class_d("OWN", 200).at(south_of_canada(300.0));
    let reaching_kw = |km| power_reaching(Curve::F50_10, 200.0, 34.0, km);
    let crossing =
        translator("OWN", 250).with("haat_m", 200).with("erp_kw", reaching_kw(65.0)).at(south_of_canada(30.0));
    let near_mexico = station("OWN", 250, 0.25, 400.0).with("service", "FX").at(north_of_mexico(130.0));
    for (own, paragraph, column, [no_worse, worse]) in [
        (&strong, "74.1235(b)", "erp_kw", [0.3, 0.3005]),
        (&strong, "74.1235(b)", "channel", [250.0, 251.0]),
        (&weak, "73.511(a)", "erp_kw", [0.0501, 0.0499]),
        (&on_200, "73.501", "latitude", [300.1, 299.9].map(|km| south_of_canada(km).0)),
        (&crossing, "74.1235(d)(3)", "erp_kw", [64.97, 65.03].map(reaching_kw)),
        (&near_mexico, "74.1235(d)(2)", "latitude", [130.05, 129.95].map(|km| north_of_mexico(km).0)),
    ] {
        let verdict = |value| verdict_on_change(own, &changing(own).with(column, value), &[], paragraph);
        assert_eq!([verdict(no_worse), verdict(worse)], ["uncertain", "prohibited"], "{paragraph} {column}");
    }
}

#[test]
fn a_community_that_the_licence_fails_to_cover_may_not_lose_more() {
    let own = class_a("OWN", 210);
    // The contour ends at 38.754 N, a third of the way up this strip, whose people are at its far end.
    let strip = [-98.001, 38.72, -97.999, 38.82];
    let mut options = Options::default();
    options.population = Some(Arc::new(Population::new([(Position::new(38.81, -98.0).unwrap(), 50)])));
    let study = study_of(std::slice::from_ref(&own), KANSAS, options);
    for (erp_kw, expected) in [(6.1, "uncertain"), (5.9, "prohibited")] {
        let report = judge_in(&study, &serving(&changing(&own).with("erp_kw", erp_kw), strip));
        assert_eq!(verdicts(&report, "73.515"), [expected]);
    }
}

/// A recovered pattern may be 1.5 dB out, which takes a field of 0.5 to 0.594.
#[test]
fn overlap_may_not_surely_grow_beyond_a_recovered_pattern_s_guard() {
    let own = recovered(class_a("OWN", 210), 0.5);
    let stations = [own.clone(), class_a("OLD", 210).north_of(&own, 70.0)];
    let given = |field: f64| changing(&class_a("OWN", 210)).with("pattern", format!("{field} {field}"));
    for (proposal, expected, note) in [
        (changing(&own), "excused", "does not grow"),
        (given(0.45), "uncertain", "rest on estimates"),
        (given(0.59), "uncertain", "rest on estimates"),
        (given(0.6), "prohibited", "The overlap grows"),
    ] {
        let report = judge(&proposal, &stations);
        assert_eq!(finding(&report, "OWN", "OLD")["verdict"], expected, "{proposal:?}");
        assert_says(&finding(&report, "OWN", "OLD")["note"], note);
    }
}

#[test]
fn existing_overlap_is_measured_from_the_licence_s_own_site() {
    let old = class_a("OLD", 210);
    let own = station("OWN", 210, 1.0, 60.0).north_of(&old, 60.0);
    // Far stronger, and so far off that the contours barely meet.
    let report = judge(&changing(&class_a("OWN", 210)).north_of(&old, 114.0), &[own, old]);
    assert_eq!(finding(&report, "OWN", "OLD")["verdict"], "excused");
}

#[test]
fn existing_overlap_is_excused_abroad_and_left_open_on_channel_200() {
    for (own, other, expected) in [
        (class_a("OWN", 210), class_a("OLD", 210).with("country", "CA"), "excused"),
        (class_d("OWN", 200), tv6().with("call_sign", "OLD"), "uncertain"),
    ] {
        let report = judge(&changing(&own), &[other.north_of(&own, 90.0), own.clone()]);
        assert_eq!(finding(&report, "OWN", "OLD")["verdict"], expected);
    }
}

#[test]
fn a_class_d_change_that_names_no_community_keeps_its_own() {
    let own = class_d("OWN", 210).with("city", "Hays");
    assert_eq!(judge(&changing(&own).with("city", ""), &[own])["change"]["major"], false);
}
