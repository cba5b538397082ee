//! The limits near Canada and Mexico: whom they bind, and that a scan's shortcuts skip none of them.

use fmcontour::Curve;

use crate::support::*;
use crate::translators::power_reaching;

#[test]
fn class_d_has_no_canadian_table_to_meet_so_its_contours_always_count() {
    let new = station("NEW", 210, 0.1, 100.0).with("class", "D");
    let old = station("OLD", 210, 100.0, 600.0).with("country", "CA").with("class", "A1");
    // Beyond the 78 km and 131 km that Classes A1 and A would need.
    let touching_km = 97.0 + new.interfering_km(34.0);
    assert!(touching_km > 132.0);
    let verdict = |gap_km| judge(&new, &[old.clone().north_of(&new, touching_km + gap_km)])["verdict"].clone();
    assert_eq!([-HAIR_KM, HAIR_KM].map(verdict), ["unresolved", "clear"]);
}

#[test]
fn a_foreign_translator_has_no_spacing() {
    let (new, old) = (class_a("NEW", 210), translator("OLD", 263).with("country", "CA"));
    assert_eq!(judge(&new, &[old.north_of(&new, 5.0)])["verdict"], "clear");
}

#[test]
fn only_canada_may_accept_a_translator_s_short_spacing_at_the_intermediate_frequency() {
    let new = translator("NEW", 300).with("erp_kw", 0.1);
    for (country, site, expected) in
        [("CA", south_of_canada(5.0), vec!["uncertain"]), ("MX", north_of_mexico(5.0), vec!["prohibited"])]
    {
        let old = class_a("OLD", 247).with("country", country).with("class", "A").at(north_by_73_208(site, 9.0));
        assert_eq!(verdicts(&judge(&new.clone().at(site), &[old]), "74.1204(g)"), expected);
    }
}

#[test]
fn a_translator_with_an_unknown_pattern_is_not_taken_to_stay_out_of_canada() {
    let new = translator("NEW", 250).with("directional", true).at(south_of_canada(10.0));
    let old = class_a("OLD", 250).with("country", "CA").north_of(&new, 30.0);
    assert_eq!(finding(&judge(&new, &[old]), "NEW", "OLD")["verdict"], "uncertain");
}

/// The base map is good to 3 km, so both paragraphs may bind a site from 125 to 128 km off.
#[test]
fn the_paragraphs_on_mexico_change_at_125_km() {
    for (km, erp_kw, near, beyond) in [
        (118.0, 0.05, vec!["clear"], vec![]),
        (126.5, 0.06, vec!["uncertain"], vec!["clear"]),
        (130.0, 0.06, vec![], vec!["clear"]),
        (330.0, 0.06, vec![], vec![]),
    ] {
        let report = judge(&translator("NEW", 250).with("erp_kw", erp_kw).at(north_of_mexico(km)), &[]);
        assert_eq!((verdicts(&report, "74.1235(d)(1)"), verdicts(&report, "74.1235(d)(2)")), (near, beyond), "{km}");
    }
}

#[test]
fn a_scan_reports_each_contour_that_may_break_a_limit() {
    let erp_kw = power_reaching(Curve::F50_10, 107.0, 34.0, 60.1);
    let crossing = |km| translator("OLD", 250).with("erp_kw", erp_kw).with("haat_m", 107).at(south_of_canada(km));
    let strong = station("OLD", 250, 0.25, 400.0).with("service", "FX");
    let serving = |gap_km| strong.clone().at(north_of_mexico(116.3 + strong.protected_km(60.0) + gap_km));
    for (record, paragraph, expected) in [
        (crossing(30.0), "74.1235(d)(3)", vec!["prohibited"]),
        (crossing(62.0), "74.1235(d)(3)", vec!["uncertain"]),
        (crossing(65.0), "74.1235(d)(3)", vec![]),
        (serving(-4.5), "74.1235(d)(2)", vec!["prohibited"]),
        (serving(1.5), "74.1235(d)(2)", vec!["uncertain"]),
        (serving(4.5), "74.1235(d)(2)", vec![]),
    ] {
        assert_eq!(verdicts(&scan_of(std::slice::from_ref(&record)), paragraph), expected, "{record:?}");
    }
}
