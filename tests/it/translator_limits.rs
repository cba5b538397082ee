//! The less usual cases of 47 CFR 74.1204 and 74.1235: fill-ins, LPFM permits, the Mississippi, and records under scan.

use fmcontour::{Clearance, Options};

use crate::support::*;

const HAYS: (f64, f64) = (38.879, -99.322);

/// A fill-in so far north of Hays, and its first-adjacent primary, which is licensed to that town.
fn fill_in_near_hays(km: f64, primary_km: f64) -> (Row, Row) {
    let new = station("NEW", 250, 0.25, 100.0).with("service", "FX").with("fill_in_for", "OLD");
    let primary = station("OLD", 251, 100.0, 300.0).with("city", "Hays").with("state", "KS");
    (new.at(offset(HAYS, 0.0, km)), primary.at(offset(HAYS, 0.0, primary_km)))
}

#[test]
fn without_terrain_a_fill_in_may_interfere_anywhere_in_its_interfering_contour() {
    // Its 54 dBu contour comes within 25 km of the town, but so near its primary it interferes only beside its site.
    let (new, primary) = fill_in_near_hays(35.0, 40.0);
    assert!(new.interfering_km(54.0) > 10.0);
    for (new, expected) in [(new.clone(), "excused"), (new.with("rcamsl_m", 700), "uncertain")] {
        let report = judge(&new, std::slice::from_ref(&primary));
        assert_eq!(finding(&report, "NEW", "OLD")["verdict"], expected);
    }
}

#[test]
fn on_estimated_contours_a_fill_in_surely_interferes_only_in_a_community_that_it_stands_in() {
    for (km, expected) in [(2.0, "prohibited"), (5.0, "uncertain")] {
        let (new, primary) = fill_in_near_hays(km, 40.0);
        let study = study_of(&[recovered(primary, 0.8)], HAYS, Options::default());
        let report = judge_in(&study, &serving(&new, [-99.37, 38.85, -99.28, 38.91]));
        assert_eq!(finding(&report, "NEW", "OLD")["verdict"], expected);
    }
}

#[test]
fn only_a_commercial_primary_of_class_b_or_b1_has_a_wider_contour_to_fill() {
    let new = translator("NEW", 280).with("fill_in_for", "OLD");
    for (class, channel, dbu) in [("B", 210, 60.0), ("B1", 210, 60.0), ("B", 230, 54.0), ("B1", 230, 57.0)] {
        let primary = class_a("OLD", channel).with("class", class);
        let inside_km = primary.protected_km(dbu) - new.protected_km(dbu);
        for (gap_km, expected) in [(-HAIR_KM, "clear"), (HAIR_KM, "prohibited")] {
            let report = judge(&new, &[primary.clone().north_of(&new, inside_km + gap_km)]);
            assert_eq!(rule(&report, "74.1235(a)")["verdict"], expected, "{class} on {channel}");
        }
    }
}

#[test]
fn a_fill_in_may_point_towards_its_am_primary() {
    let am = "|OLD |1400 kHz |AM |- |DAY |Daytime |C |C |LIC |HAYS |KS |US |BL-1 |1.0 kW |- |- |- |9 |N |38 |30 |0.00 |W |98 |0 |0.00 |INVENTED | 0.00 km | 0.00 mi | 0.00 deg |1 |a |b |\n";
    let (desk, new) = (Desk::new(), translator("NEW", 250).with("fill_in_for", "OLD").at(offset(KANSAS, 0.0, 37.0)));
    desk.write("am.txt", am);
    // The contour reaches 4.7 km at full power, and 2.1 km at a field of 0.2.
    for (pattern, expected) in [("0.2 0.2 1 0.2", "clear"), ("1 0.2 0.2 0.2", "uncertain")] {
        let report = desk.check(&new.clone().with("pattern", pattern), &[], "am.txt");
        assert_eq!(rule(&report, "74.1235(a)")["verdict"], expected);
    }
}

/// 73.811(a): from above 30 m, the greatest facilities are those that reach 5.6 km.
#[test]
fn an_lpfm_permit_on_high_ground_is_protected_to_5_6_km() {
    let (new, permit) = (translator("NEW", 250), lpfm("OLD", 250).with("erp_kw", 0.002).with("haat_m", 100));
    let verdict = |gap_km| {
        let permit = permit.clone().with("status", "CP").north_of(&new, new.interfering_km(40.0) + 5.6 + gap_km);
        judge(&new, &[permit])["verdict"].clone()
    };
    assert_eq!([-HAIR_KM, HAIR_KM].map(verdict), ["prohibited", "clear"]);
}

#[test]
fn a_showing_is_offered_only_on_the_second_and_third_adjacent_channels() {
    let new = translator("NEW", 250);
    let has_showing = |channel| {
        let report = judge(&new, &[class_a("OLD", channel).north_of(&new, 20.0)]);
        finding(&report, "NEW", "OLD")["showing_radius_m"].is_number()
    };
    assert_eq!([250, 251, 252, 253].map(has_showing), [false, false, true, true]);
}

/// 250 W is allowed up to 32 m east of the river, and up to 107 m west of it.
#[test]
fn beside_the_mississippi_a_power_is_sure_only_where_both_tables_agree() {
    let in_minneapolis = translator("NEW", 250).with("erp_kw", 0.25).at((44.98, -93.26));
    let verdict = |haat_m| judge(&in_minneapolis.clone().with("haat_m", haat_m), &[])["verdict"].clone();
    assert_eq!([32, 33, 107, 108].map(verdict), ["clear", "unresolved", "unresolved", "prohibited"]);
}

#[test]
fn a_record_over_the_table_may_be_a_fill_in_but_none_may_exceed_250_watts() {
    for (erp_kw, expected) in [(0.25, "uncertain"), (0.251, "prohibited")] {
        let report = scan_of(&[station("OLD", 250, erp_kw, 300.0).with("service", "FX")]);
        assert_eq!(verdicts(&report, "74.1235(b)"), [expected]);
    }
}

/// 74.1235(b)(2) allows 10 W towards the one radial of 600 m, and 250 W towards the rest.
#[test]
fn a_pattern_lets_a_translator_use_its_low_radials() {
    let lopsided = translator("NEW", 250).with("radial_haat_m", "30 30 30 600 30 30 30 30 30 30 30 30");
    let study = study_of(&[], KANSAS, Options::default());
    let design = study.design(&proposal_of(&lopsided), Clearance::default()).unwrap();
    assert_eq!(design.non_directional_erp_kw, 0.01);
    assert!((0.24..=0.25).contains(&design.erp_kw), "{}", design.erp_kw);
}
