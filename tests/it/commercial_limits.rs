//! The less usual cases of the rules of channels 221-300: changes, allotments, and who is not a neighbour.

use fmcontour::Options;

use crate::support::*;

fn asking(proposal: Row) -> Row {
    proposal.with("contour_protection", true)
}

#[test]
fn the_domestic_table_spaces_only_domestic_full_service() {
    let (new, old) = (class_a("NEW", 250), class_a("OLD", 250).with("class", "A").at(north_by_73_208(KANSAS, 100.0)));
    for (old, expected) in [
        (old.clone(), "prohibited"),
        (old.clone().with("country", "CA"), "clear"),
        (old.with("service", "FX"), "clear"),
    ] {
        assert_eq!(verdicts(&judge(&new, &[old]), "73.207(b)(1)"), [expected]);
    }
}

#[test]
fn only_an_allotment_on_the_proposal_s_channel_may_be_its_own() {
    let asks_for_community = |other: Row| {
        rule(&judge(&class_a("NEW", 250), &[other]), "73.207(b)(1)")["message"].to_string().contains("--city")
    };
    assert_eq!([allotment(250, "A"), allotment(251, "A")].map(asks_for_community), [true, false]);
}

#[test]
fn only_an_unchanged_class_c_station_is_excused_from_its_least_height() {
    let own = station("OWN", 250, 100.0, 299.0).with("class", "C");
    for (licence, proposal, expected) in [
        (&own, changing(&own), "excused"),
        (&own, changing(&own).with("latitude", 38.51), "uncertain"),
        (&own, changing(&own).with("class", "C0"), "uncertain"),
        (&own.clone().with("class", "C1"), changing(&own), "prohibited"),
    ] {
        let report = judge(&proposal, std::slice::from_ref(licence));
        assert_eq!(rule(&report, "73.211(a)")["verdict"], expected, "{proposal:?}");
    }
}

#[test]
fn overlap_that_a_licence_has_under_73_215_is_left_open_unless_it_grows() {
    let own = asking(station("OWN", 250, 3.0, 100.0));
    let stations = [own.clone(), asking(class_a("OLD", 250)).at(north_by_73_208(KANSAS, 95.0))];
    for (erp_kw, expected) in [(3.0, "uncertain"), (3.1, "prohibited")] {
        let report = judge(&changing(&own).with("erp_kw", erp_kw), &stations);
        assert_eq!(finding(&report, "OWN", "OLD")["verdict"], expected);
    }
}

#[test]
fn interference_from_a_neighbour_that_may_use_73_215_is_sure_only_from_its_own_facilities() {
    let (new, old) = (asking(station("NEW", 250, 3.0, 100.0)), station("OLD", 250, 3.0, 100.0).with("class", "A"));
    let own_km = old.interfering_km(40.0) + new.protected_km(60.0);
    for (gap_km, expected) in [(-HAIR_KM, "prohibited"), (HAIR_KM, "uncertain")] {
        let report = judge(&new, &[old.clone().north_of(&new, own_km + gap_km)]);
        assert_eq!(finding(&report, "OLD", "NEW")["verdict"], expected);
    }
}

#[test]
fn an_allotment_is_drawn_at_its_class_maximum_in_either_band() {
    let new = asking(station("NEW", 221, 1.0, 100.0));
    let touching_km = new.interfering_km(54.0) + class_a("OLD", 220).protected_km(60.0);
    for (gap_km, expected) in [(-HAIR_KM, "prohibited"), (HAIR_KM, "clear")] {
        let report = judge(&new, &[allotment(220, "A").north_of(&new, touching_km + gap_km)]);
        assert_eq!(finding(&report, "NEW", "VACANT")["verdict"], expected);
    }
}

/// Class C3 needs 89 km from Class A on the next channel, and Class A only 72 km.
#[test]
fn contours_are_compared_where_only_the_stated_class_is_short() {
    let (new, old) = (asking(class_a("NEW", 220)).with("class", "C3"), class_a("OLD", 221));
    assert_eq!(finding(&judge(&new, &[old.north_of(&new, 80.0)]), "NEW", "OLD")["rule"], "73.215(a)");
}

/// 73.215(a)(4) has one part for the second and third adjacent channels.
#[test]
fn the_caribbean_s_third_adjacent_channel_has_the_contours_of_the_second() {
    let puerto_rico = (18.2, -67.0);
    let old = station("OLD", 253, 6.0, 240.0).with("class", "A").at(offset(puerto_rico, 90.0, 28.0));
    let report = judge(&asking(class_a("NEW", 250)).at(puerto_rico), &[old]);
    let found = finding(&report, "NEW", "OLD");
    assert_eq!((&found["interfering_dbu"], &found["protected_dbu"]), (&107.into(), &67.into()));
}

#[test]
fn a_community_that_the_licence_fails_to_cover_may_not_lose_more() {
    let own = class_a("OWN", 250);
    let study = study_of(std::slice::from_ref(&own), KANSAS, Options::default());
    // The 70 dBu contour ends at 38.645 N, half way up this strip.
    for (erp_kw, expected) in [(6.0, "uncertain"), (5.9, "prohibited")] {
        let proposal = serving(&changing(&own).with("erp_kw", erp_kw), [-98.001, 38.6, -97.999, 38.7]);
        assert_eq!(verdicts(&judge_in(&study, &proposal), "73.315(a)"), [expected]);
    }
}

#[test]
fn a_spacing_to_channel_6_says_how_short_it_is() {
    let report = judge(&class_a("NEW", 253), &[tv6().at(north_by_73_208(KANSAS, 20.0))]);
    assert_says(&rule(&report, "73.207(c)")["message"], "22 km: 2 km short");
}
