//! How far each kind of applicant's rules reach: what the station files must hold, and which neighbours are found.

use fmcontour::{Curve, Options, Records, Study};

use crate::grades::surveyed;
use crate::support::*;

/// A study of an FM Query list of Kansas, with each service on every channel but for what is cut.
pub fn of_kansas_without(is_cut: impl Fn(u16, &str) -> bool) -> Study {
    let all = (201..=300).flat_map(|channel| ["FM", "FX", "FL"].map(|service| (channel, service)));
    let lines = all.filter(|(channel, service)| !is_cut(*channel, service)).map(|(channel, service)| {
        let row = station("OLD", channel, 0.001, 30.0).with("class", "A").with("service", service);
        fm_query_line(&row.at(offset(KANSAS, 270.0, 300.0)))
    });
    let desk = Desk::new();
    desk.write("fmq.txt", lines.collect::<String>());
    Study::new(Records::read([desk.path("fmq.txt")]).unwrap(), Options::default())
}

pub fn misses(study: &Study, proposal: &Row, what: &str) -> bool {
    judge_in(study, &proposal_of(proposal))["missing"].to_string().contains(what)
}

#[test]
fn a_country_s_stations_are_needed_as_far_as_its_rules_reach() {
    let (study, small, relay) =
        (of_kansas_without(|_, _| false), station("NEW", 210, 0.1, 30.0), translator("NEW", 250));
    let home_km = relay.interfering_km(34.0);
    for (proposal, country, expected) in [
        // The table's greatest distance is 306 km, and spacings within 25 km of theirs are listed.
        (small.clone().at(south_of_canada(305.0)), "Canada", true),
        (small.at(south_of_canada(335.0)), "Canada", false),
        (relay.clone().at(south_of_canada(home_km + 1.5)), "Canada", true),
        (relay.clone().at(south_of_canada(home_km + 4.5)), "Canada", false),
        (relay.at(north_of_mexico(home_km + 4.5)), "Mexico", true),
    ] {
        assert_eq!(misses(&study, &proposal, country), expected, "{proposal:?}");
    }
}

#[test]
fn translators_are_needed_for_class_d_and_not_for_full_service() {
    let study = of_kansas_without(|_, service| service == "FX");
    assert_eq!([class_d("NEW", 210), class_a("NEW", 210)].map(|new| misses(&study, &new, "service FX")), [true, false]);
}

#[test]
fn a_translator_needs_the_intermediate_frequency_s_channels_from_100_watts() {
    let study = of_kansas_without(|channel, _| channel == 247);
    let misses_247 = |erp_kw| misses(&study, &translator("NEW", 300).with("erp_kw", erp_kw), "channel 247");
    assert_eq!([0.099, 0.1].map(misses_247), [false, true]);
}

#[test]
fn a_weak_lpfm_permit_is_looked_for_as_far_as_its_maximum_reaches() {
    let relay = surveyed(translator("NEW", 210));
    let touching_km = relay.interfering_km(54.0) + Curve::F50_50.distance_km(0.1, 30.0, 60.0).unwrap();
    let permit = surveyed(lpfm("OLD", 211)).with("erp_kw", 0.001).with("status", "CP");
    let report = scan_of(&[permit.north_of(&relay, touching_km - HAIR_KM), relay]);
    assert_eq!(finding(&report, "NEW", "OLD")["verdict"], "prohibited");
}

#[test]
fn each_kind_in_a_scan_is_held_to_its_own_rules() {
    let at = |row: Row, km| row.at(offset(KANSAS, 0.0, km));
    let report = scan_of(&[class_a("FULL", 211), at(class_d("SMALL", 210), 5.0), at(translator("RELAY", 209), 10.0)]);
    let rules = ["SMALL", "RELAY"].map(|interferer| finding(&report, interferer, "FULL")["rule"].clone());
    assert_eq!(rules, ["73.509(b)", "74.1204(a)"]);
}
