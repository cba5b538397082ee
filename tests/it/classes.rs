//! The class that a station has, and the class that its spacing goes by. The distances are those of 47 CFR 73.207(b).

use crate::support::*;

#[test]
fn a_class_takes_in_its_own_reference_distance_and_height() {
    let verdict = |haat_m| {
        let proposal = station("NEW", 210, 3.0, haat_m).with("class", "A");
        (proposal.protected_km(60.0).round(), judge(&proposal, &[])["verdict"].clone())
    };
    assert_eq!([verdict(145.0), verdict(150.0)], [(28.0, "clear".into()), (29.0, "prohibited".into())]);
    let class = |haat_m| judge(&station("NEW", 210, 100.0, haat_m), &[])["proposal"]["class"].clone();
    assert_eq!([299.0, 300.0, 450.0, 451.0].map(class), ["C1", "C0", "C0", "C"]);
}

#[test]
fn a_proposal_is_spaced_by_a_larger_class_that_it_states() {
    let stating = |class| class_a("NEW", 220).with("class", class);
    needs_km("73.507(a)", &stating("C3"), &class_a("OLD", 221), 89.0);
    assert_eq!(verdicts(&judge(&stating("C3"), &[]), "73.210"), ["advisory"]);
    assert_eq!(verdicts(&judge(&stating("A"), &[]), "73.210"), [""; 0]);
}

#[test]
fn a_licence_over_its_class_is_spaced_by_that_class_until_it_grows() {
    let own = station("OWN", 220, 6.0, 150.0).with("class", "A");
    let stations = [own.clone(), class_a("OLD", 221).at(north_by_73_208(KANSAS, 70.0))];
    let reports =
        [scan_of(&stations), judge(&changing(&own), &stations), judge(&changing(&own).with("haat_m", 160), &stations)];
    assert_eq!(reports.map(|report| rule(&report, "73.507(a)")["required_km"].clone()), [72.0, 72.0, 89.0]);
}

#[test]
fn a_domestic_allotment_of_a_treaty_s_class_counts_as_class_a() {
    needs_km("73.507(a)", &class_a("NEW", 220), &allotment(221, "AA"), 72.0);
}

/// 73.207(b)(3)(i): above 3 kW at 100 m or its equivalent, which is 24 km, Class A counts as AA.
#[test]
fn towards_mexico_either_power_or_reach_makes_class_aa() {
    let mexican = allotment(211, "B").with("country", "MX");
    for (erp_kw, haat_m, required_km) in [(1.0, 50.0, 105.0), (3.1, 30.0, 125.0), (1.0, 200.0, 125.0)] {
        assert_eq!(spacing_at(&station("NEW", 210, erp_kw, haat_m), &mexican, 100.0).2, required_km);
    }
}

#[test]
fn a_community_that_the_contour_misses_needs_no_count_of_its_people() {
    let study = study_of(&[], KANSAS, Default::default());
    // The contour ends at 38.754 N.
    for (south, expected) in [(38.75, "uncertain"), (38.76, "prohibited")] {
        let report = judge_in(&study, &serving(&class_a("NEW", 210), [-98.01, south, -97.99, 38.8]));
        assert_eq!(verdicts(&report, "73.515"), [expected]);
    }
}

/// 73.211(a)(3): less than 100 W is allowed where the reference distance, which is rounded, is 6 km.
#[test]
fn the_least_facilities_bound_a_search_from_below() {
    let (weak, old) = (station("NEW", 210, 0.095, 30.0), station("OLD", 210, 0.1, 30.0));
    assert_eq!(verdicts(&judge(&weak, &[]), "73.511(a)"), ["clear"]);
    // Here only 50 W would keep clear of the neighbour.
    let half = weak.clone().with("erp_kw", 0.05);
    let km = old.interfering_km(40.0) + half.protected_km(60.0);
    let study = study_of(&[old.north_of(&weak, km)], KANSAS, Default::default());
    let row = &study.channels(&proposal_of(&weak)).unwrap().channels[9];
    assert_eq!((row.channel, row.max_erp_kw), (210, 0.0));
    assert!(row.limited_by.starts_with("OLD") && row.limited_by.ends_with("too little for 73.511(a)"), "{row:?}");
}
