//! Records and proposals that say something of themselves which cannot be so. Every station here is invented.

use serde_json::Value;

use crate::grades::{kinds, surveyed};
use crate::support::*;

const PENNSYLVANIA: (f64, f64) = (40.5, -77.5);

fn stated(class: &str, erp_kw: f64, haat_m: f64) -> Row {
    station("OLD", 250, erp_kw, haat_m).with("class", class)
}

/// The verdict, whether it rests on a stated class, and the verdict of a strict study.
fn standing(new: &Row, old: Row) -> (Value, bool, Value) {
    let (study, new) =
        (study_of(&[surveyed(old)], new.site(), Default::default()), proposal_of(&surveyed(new.clone())));
    let report = judge_in(&study, &new);
    let assumes = kinds(&report).contains(&"stated_classes");
    (report["verdict"].clone(), assumes, judge_in(&study.with_strict(true), &new)["verdict"].clone())
}

/// 73.807(a)(1): 67 km from Class A, 78 from C3, 91 from C2, 111 from C1 and 112 from B.
#[test]
fn a_class_that_the_facilities_or_the_zone_do_not_fit_is_an_assumption() {
    for (site, old, km, is_assumed) in [
        (KANSAS, stated("A", 6.0, 110.0), 70.0, false),
        (KANSAS, stated("A", 25.0, 100.0), 76.0, true),
        (KANSAS, stated("A", 25.0, 100.0), 80.0, false),
        (KANSAS, stated("A", 6.0, 600.0), 109.0, true),
        (PENNSYLVANIA, stated("C2", 50.0, 150.0), 110.0, true),
        (KANSAS, stated("C2", 50.0, 150.0), 110.0, false),
        (PENNSYLVANIA, stated("C2", 50.0, 150.0).with("service", "FA"), 110.0, true),
        (KANSAS, stated("A", 0.9, 100.0).with("service", "FL"), 60.0, true),
    ] {
        let (new, strictly) = (lpfm("NEW", 250).at(site), if is_assumed { "unresolved" } else { "clear" });
        let found = standing(&new, old.clone().north_of(&new, km));
        assert_eq!(found, ("clear".into(), is_assumed, strictly.into()), "{old:?}");
    }
    // A commercial station need keep no spacing from Class D.
    let new = class_a("NEW", 250);
    for (erp_kw, is_assumed, strictly) in [(50.0, true, "unresolved"), (0.3, true, "unresolved"), (0.1, false, "clear")]
    {
        let old = stated("D", erp_kw, 150.0).north_of(&new, 22.0);
        assert_eq!(standing(&new, old), ("clear".into(), is_assumed, strictly.into()), "{erp_kw}");
    }
}

/// 6 kW from 400 m is Class C2, which LPFM must keep 91 km from.
#[test]
fn a_class_is_doubted_whichever_way_the_height_is_given() {
    let (desk, new) = (Desk::new(), lpfm("NEW", 250).at((38.2, -98.5)));
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    let old = stated("A", 6.0, 100.0).with("haat_m", "").north_of(&new, 70.0);
    for (key, fitting_m, high_m) in [("rcamsl_m", 600, 900), ("agl_m", 100, 400), ("radial_haat_m", 100, 400)] {
        // A HAAT of 0 may stand for one that is not known.
        for old in [old.clone(), old.clone().with("haat_m", 0), old.clone().with("haat_m", 100).with("class", "")] {
            let is_assumed = |height_m| {
                let report = desk.check(&new, &[old.clone().with(key, height_m)], "--terrain N38W099.hgt");
                kinds(&report).contains(&"stated_classes")
            };
            assert_eq!([fitting_m, high_m].map(is_assumed), [false, true], "{key} {old:?}");
        }
    }
}

/// 73.207(b)(1): Class A keeps 115 km from Class A, and C3 keeps 142.
#[test]
fn a_change_does_not_keep_a_class_that_its_licence_does_not_fit() {
    let own = stated("A", 25.0, 90.0).with("call_sign", "OWN");
    let change = station("NEW", 250, 10.0, 80.0).with("modifies", "OWN").north_of(&own, 4.0);
    let is_assumed = |km| {
        let report = judge(&change, &[own.clone(), class_a("OLD", 250).north_of(&change, km)]);
        assert_eq!(report["verdict"], "clear");
        kinds(&report).contains(&"stated_classes")
    };
    assert_eq!([140.0, 144.0].map(is_assumed), [true, false]);
}

/// 74.1204(a) protects Class A to 60 dBu, and Class B to 54.
#[test]
fn so_it_is_where_the_class_picks_the_protected_contour() {
    let (new, old) = (translator("NEW", 250).at(PENNSYLVANIA), stated("A", 24.0, 200.0));
    let old = old.clone().north_of(&new, old.protected_km(60.0) + new.interfering_km(40.0) + 1.0);
    assert_eq!(standing(&new, old), ("clear".into(), true, "unresolved".into()));
}

#[test]
fn an_allotment_of_class_d_keeps_a_spacing() {
    let (new, old) = (class_a("NEW", 250), stated("D", 0.01, 30.0).with("service", "FA"));
    assert_eq!(rule(&judge(&new, &[old.north_of(&new, 22.0)]), "73.207(b)(1)")["required_km"], 115.0);
}

/// The note to 74.1204(a)(4) draws a permit at 100 W, which this translator overlaps. It clears 50 W.
#[test]
fn an_fm_record_of_class_lp1_is_lpfm() {
    let new = station("NEW", 250, 0.25, 30.0).with("service", "FX");
    let km = new.interfering_km(40.0) + lpfm("OLD", 250).protected_km(60.0) - HAIR_KM;
    let old = stated("LP1", 0.05, 30.0).with("status", "CP").north_of(&new, km);
    assert_eq!(judge(&new, &[old])["verdict"], "prohibited");
}

#[test]
fn a_shared_facility_id_hides_no_other_station() {
    let own = lpfm("OWN", 250).with("facility_id", 1);
    let change = lpfm("NEW", 250).with("modifies", "OWN").north_of(&own, 3.0);
    let verdict = |other: Row| {
        judge(&change, &[own.clone(), other.with("facility_id", 1).north_of(&own, 20.0)])["verdict"].clone()
    };
    assert_eq!([verdict(class_a("OLD", 250)), verdict(lpfm("OLD", 250))], ["prohibited"; 2]);
    assert_eq!(verdict(lpfm("OLD", 250).with("status", "CP")), "clear");

    let own = class_a("OWN", 250).with("facility_id", 1);
    let change = class_a("NEW", 250).with("modifies", "OWN").north_of(&own, 30.0);
    let verdict = |other: Row| {
        judge(&change, &[own.clone(), other.with("facility_id", 1).north_of(&own, 120.0)])["verdict"].clone()
    };
    let others = [class_a("OLD", 250).with("status", "CP"), class_a("NEW", 250).with("status", "APP")];
    assert_eq!(others.map(verdict), ["prohibited"; 2]);
    assert_eq!(verdict(stated("A", 6.0, 100.0).with("service", "FA")), "prohibited");
    assert_eq!(verdict(class_a("OWN", 250).with("status", "CP")), "clear");
    assert_eq!(verdict(allotment(250, "A").with("status", "RSV")), "clear");

    let beside = |other: Row| judge(&change, &[own.clone(), other.with("facility_id", 1).north_of(&own, 20.0)]);
    assert_eq!(beside(allotment(250, "A").with("status", "VAC"))["verdict"], "prohibited");
    let warnings = beside(class_a("OLD", 250).with("status", "CP"))["warnings"].to_string();
    assert!(warnings.contains("OLD has the facility id of OWN"), "{warnings}");
}

/// California's Zone I-A ends at the 40th parallel.
#[test]
fn a_stated_class_does_not_move_a_site_into_zone_ii() {
    let south = |km| station("NEW", 250, 100.0, 299.0).with("class", "C1").at(offset((40.0, -121.5), 180.0, km));
    let verdicts = [-1.0, 2.0, 6.0].map(|km| judge(&south(km), &[])["verdict"].clone());
    assert_eq!(verdicts, ["clear", "unresolved", "prohibited"]);
    let licence = south(6.0).with("call_sign", "OWN");
    assert_eq!(judge(&south(6.0).with("modifies", "OWN"), &[licence])["verdict"], "clear");
}

/// The 70 dBu contour of Class A reaches 16 km.
#[test]
fn an_allotment_too_far_off_to_share_a_town_is_not_the_proposals_own() {
    let new = class_a("NEW", 250).with("city", "Hays").with("state", "KS");
    let vacant = new.clone().with("service", "FA").with("class", "A");
    let verdicts = [30.0, 35.0].map(|km| judge(&new, &[vacant.clone().north_of(&new, km)])["verdict"].clone());
    assert_eq!(verdicts, ["clear", "prohibited"]);

    // Terrain that a study could read does not lengthen an allotment's reach.
    let (desk, new) = (Desk::new(), new.at((38.3, -98.5)));
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    assert_eq!(desk.check(&new, &[vacant.north_of(&new, 35.0)], "--terrain N38W099.hgt")["verdict"], "prohibited");
}

#[test]
fn a_class_has_no_area_to_locate_in_a_zone_that_lacks_it() {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&bystanders(PENNSYLVANIA)));
    let areas = |class: &str| {
        let line = "sites stations.csv --channel 250 --near 40.5,-77.5 --radius 15km --step 10km --haat 100 --class";
        items(&desk.json(&format!("{line} {class}")), "areas").len()
    };
    assert_eq!([areas("B1"), areas("C3")], [1, 0]);
}

/// `CA` may be meant for California. At home, 73.207(b)(1) asks 200 km of Class A from Class C1.
#[test]
fn a_foreign_record_far_inside_the_country_is_an_assumption() {
    let new = class_a("NEW", 250);
    let is_assumed = |km| standing(&new, stated("A", 100.0, 299.0).with("country", "CA").north_of(&new, km)).1;
    assert_eq!([198.0, 202.0].map(is_assumed), [true, false]);
}

/// 74.1235(c) holds a booster to a fifth of its primary's class, which is 20 kW at the most.
#[test]
fn a_booster_that_is_too_strong_for_one_is_not_left_out_silently() {
    let new = class_a("NEW", 250);
    let is_warned = |erp_kw| {
        let old = stated("C", erp_kw, 400.0).with("service", "FB").north_of(&new, 100.0);
        check(&new, &[old], "")["warnings"].to_string().contains("more than any booster")
    };
    assert_eq!([20.0, 21.0].map(is_warned), [false, true]);
}
