//! How far each estimate may be out, in each rule that it bears on.

use std::sync::Arc;

use fmcontour::{Options, Population, Position, Terrain};

use crate::grades::{coarse_desk, surveyed};
use crate::support::*;

/// A field of 0.5, and the 1.5 dB by which a recovered pattern may be out.
const HALF_FIELD_DB: f64 = 6.0206;
const GUARD_DB: f64 = 1.5;

/// 74.1235(b)(2) allows 62 W at 200 m: a field of 0.498 from 250 W, or of 0.419 with 1.5 dB in hand.
#[test]
fn a_recovered_pattern_must_meet_a_limit_on_power_with_its_guard_to_spare() {
    let new = station("NEW", 250, 0.25, 200.0).with("service", "FX");
    let verdict = |field| judge(&recovered(new.clone(), field), &[])["verdict"].clone();
    assert_eq!([0.418, 0.42, 0.59, 0.593].map(verdict), ["clear", "unresolved", "unresolved", "prohibited"]);
}

#[test]
fn at_worst_a_fill_in_is_stronger_and_its_primary_weaker() {
    let (new, primary) = (translator("NEW", 250).with("fill_in_for", "OLD"), class_a("OLD", 290));
    let dbu = 60.0 + HALF_FIELD_DB;
    let inside_km = primary.protected_km(dbu + GUARD_DB) - new.protected_km(dbu - GUARD_DB);
    for (gap_km, expected) in [(-HAIR_KM, "clear"), (HAIR_KM, "uncertain")] {
        let primary = recovered(primary.clone(), 0.5).north_of(&new, inside_km + gap_km);
        assert_eq!(rule(&judge(&recovered(new.clone(), 0.5), &[primary]), "74.1235(a)")["verdict"], expected);
    }
}

#[test]
fn a_strict_study_takes_no_radial_s_height_from_one_haat() {
    let (study, new) = (study_of(&[], KANSAS, Options::default()).with_strict(true), translator("NEW", 250));
    for (new, expected) in [(new.clone(), "uncertain"), (surveyed(new), "clear")] {
        assert_eq!(verdicts(&judge_in(&study, &proposal_of(&new)), "74.1235(b)"), [expected]);
    }
}

#[test]
fn a_strict_study_finds_what_15_m_more_would_reach_though_no_near_miss_is_wanted() {
    let (desk, mut options) = (coarse_desk(), Options::default());
    options.terrain = Some(Arc::new(Terrain::open([desk.path("tiles")]).unwrap()));
    (options.within_km, options.strict) = (Some(0.0), true);
    let (new, old) = (class_d("NEW", 250).with("erp_kw", 0.1), surveyed(class_a("OLD", 250)));
    let touching_km = new.clone().with("haat_m", 45).interfering_km(40.0) + old.protected_km(60.0);
    let verdict = |gap_km| {
        let study = study_of(&[old.clone().north_of(&new, touching_km + gap_km)], KANSAS, options.clone());
        judge_in(&study, &proposal_of(&new))["verdict"].clone()
    };
    assert_eq!([-HAIR_KM, HAIR_KM].map(verdict), ["unresolved", "clear"]);
}

/// 74.1235(b)(2) allows 250 W up to 107 m.
#[test]
fn an_unknown_pattern_is_at_full_power_when_its_antenna_is_supposed_higher() {
    let (desk, mut options) = (coarse_desk(), Options::default());
    options.terrain = Some(Arc::new(Terrain::open([desk.path("tiles")]).unwrap()));
    let study = study_of(&[], KANSAS, options).with_strict(true);
    let new = translator("NEW", 250).with("erp_kw", 0.25).with("directional", true);
    for (haat_m, expected) in [(92, "clear"), (93, "uncertain")] {
        let report = judge_in(&study, &proposal_of(&new.clone().with("haat_m", haat_m)));
        assert_eq!(verdicts(&report, "74.1235(b)"), [expected]);
    }
}

#[test]
fn water_excuses_an_estimated_overlap_only_if_it_holds_the_worst_case() {
    // From Milwaukee, to the middle of Lake Michigan.
    let new = class_a("NEW", 210).at((43.1, -87.95));
    let old = class_a("OLD", 210).at(offset(new.site(), 90.0, 65.0));
    for (old, expected) in
        [(old.clone(), "excused"), (recovered(old.clone(), 0.5), "excused"), (old.with("rcamsl_m", 280), "uncertain")]
    {
        assert_eq!(finding(&judge(&new, std::slice::from_ref(&old)), "NEW", "OLD")["verdict"], expected, "{old:?}");
    }
}

#[test]
fn an_overlap_that_no_rule_forbids_is_not_doubted() {
    let (new, old) = (class_a("NEW", 210), translator("OLD", 210).with("rcamsl_m", 600));
    let old = old.clone().north_of(&new, new.interfering_km(40.0) + old.protected_km(60.0) + 1.0);
    assert_eq!(finding(&judge(&new, &[old]), "NEW", "OLD")["verdict"], "clear");
}

#[test]
fn the_bound_on_channel_6_interference_never_prohibits() {
    let mut options = Options::default();
    options.population = Some(Arc::new(Population::new([(Position::new(38.51, -98.0).unwrap(), 10)])));
    // Without terrain its people cannot be counted, however deep the overlap.
    let new = class_a("NEW", 201).with("rcamsl_m", 600);
    let report = judge_in(&study_of(&[tv6().north_of(&new, 20.0)], KANSAS, options), &proposal_of(&new));
    assert_eq!(finding(&report, "NEW", "TV6")["verdict"], "uncertain");
}

#[test]
fn nothing_is_almost_surely_prohibited_that_an_exception_may_cover() {
    let (new, old) = (class_a("NEW", 210), class_a("OLD", 210).at(offset(KANSAS, 0.0, 40.0)));
    let unknown = old.clone().with("directional", true);
    let fill_in = translator("NEW", 211).with("fill_in_for", "OLD").north_of(&old, 1.0);
    let from_afar = new.clone().at(offset(KANSAS, 180.0, 100.0));
    for (proposal, stations, expected) in [
        (new.clone(), vec![unknown.clone()], true),
        (new.clone(), vec![old], false),
        (new.clone(), vec![unknown.clone().with("country", "CA")], false),
        (fill_in, vec![unknown.clone()], false),
        (changing(&new).with("erp_kw", 7), vec![unknown.clone(), new.clone()], false),
        (changing(&new), vec![unknown, from_afar], true),
    ] {
        let report = judge(&proposal, &stations);
        assert_eq!(finding(&report, "NEW", "OLD")["almost_surely_prohibited"], expected, "{stations:?}");
    }
}

#[test]
fn without_terrain_only_an_overlap_over_30_km_deep_is_almost_surely_prohibited() {
    let new = station("NEW", 210, 100.0, 299.0);
    let old = station("OLD", 210, 100.0, 600.0).with("directional", true).with("rcamsl_m", 1100);
    let touching_km = new.interfering_km(40.0) + old.protected_km(75.0);
    for (depth_km, expected) in [(30.1, true), (29.9, false)] {
        let report = judge(&new, &[old.clone().north_of(&new, touching_km - depth_km)]);
        assert_eq!(finding(&report, "NEW", "OLD")["almost_surely_prohibited"], expected);
    }
}

#[test]
fn a_doubt_names_its_station_and_its_cure() {
    let (new, old) = (class_a("NEW", 210), class_a("OLD", 210).at(offset(KANSAS, 0.0, 114.0)));
    for (old, doubt, cure) in [
        (old.clone().with("rcamsl_m", 600), "OLD had one height on every radial", "--terrain"),
        (old.clone().with("directional", true), "pattern of OLD is unknown", "--patterns"),
        (recovered(old, 1.0), "pattern of OLD is an estimate", "LMS tables"),
    ] {
        let report = judge(&new, &[old]);
        assert_says(&finding(&report, "NEW", "OLD")["note"], doubt);
        assert_says(&finding(&report, "NEW", "OLD")["note"], cure);
    }
}
