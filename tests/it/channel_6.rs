//! The bounded study of 47 CFR 73.525.

use crate::support::*;

#[test]
fn interference_is_bounded_by_the_translators_contour_less_6_db() {
    for (channel, dbu) in [(201, 48.0), (211, 67.0), (220, 84.0)] {
        let limit = Limit::new("73.525(c)", class_a("NEW", channel), tv6(), dbu);
        Limit { dbu: (dbu, 47.0), verdict: "uncertain", ..limit }.holds();
    }
}

#[test]
fn three_thousand_people_are_allowed() {
    let (desk, new) = (Desk::new(), class_a("NEW", 210));
    let tv = [tv6().north_of(&new, 20.0)];
    for (people, expected) in [(3000, "clear"), (3001, "uncertain")] {
        desk.write("people.csv", format!("lat,lon,population\n38.51,-98,{people}\n38.5,-97,9999\n"));
        assert_eq!(finding(&desk.check(&new, &tv, "--population people.csv"), "NEW", "TV6")["verdict"], expected);
    }
    desk.write("people.csv", "lat,lon,population\n38.51,-98,10\n");
    assert!(desk.check(&new, &tv, "--population people.csv")["assumptions"].to_string().contains("partial_population"));
    // Just across the state line, in Oklahoma.
    desk.write("people.csv", "lat,lon,population\n36.9,-98,10\n");
    assert_eq!(desk.check(&new, &tv, "--population people.csv")["verdict"], "unresolved");
}

#[test]
fn an_agreement_excuses_the_station_that_gave_it() {
    let desk = Desk::new();
    for (new, km) in [
        (class_a("NEW", 210), 20.0),
        (class_a("NEW", 201), 0.1),
        (translator("NEW", 210), 20.0),
        (class_d("NEW", 200), 20.0),
    ] {
        let tv = [tv6().with("call_sign", "KSIX-TV").north_of(&new, km)];
        assert_ne!(desk.check(&new, &tv, "")["verdict"], "clear");
        assert_eq!(desk.check(&new, &tv, "--tv6-agreement ksix")["verdict"], "clear");
        assert_eq!(desk.check(&new.clone().with("tv6_agreement", "FARTV KSIX"), &tv, "")["verdict"], "clear");
        assert_ne!(desk.check(&new, &tv, "--tv6-agreement FARTV")["verdict"], "clear");
    }
    desk.refuses("check stations.csv --proposal proposal.csv --tv6-agreement KSIC", &["--tv6-agreement", "KSIC"]);
}

#[test]
fn a_change_that_adds_no_area_is_excused() {
    let own = class_a("OWN", 210);
    let stations = [own.clone(), tv6().north_of(&own, 20.0)];
    for (column, value, expected) in
        [("erp_kw", 6.0, "excused"), ("erp_kw", 6.1, "uncertain"), ("longitude", -98.002, "uncertain")]
    {
        let report = check(&own.clone().with("modifies", "OWN").with(column, value), &stations, "");
        assert_eq!(finding(&report, "OWN", "TV6")["verdict"], expected);
    }
}

#[test]
fn low_power_stations_share_one_advisory() {
    let desk = Desk::new();
    let line = |call: &str| {
        let row = tv6().with("call_sign", call).with("service", "LD").at(offset(KANSAS, 0.0, 20.0));
        fm_query_line(&row).replace("89.9 MHz", "-")
    };
    desk.write("tv.txt", line("K06AA") + &line("K06BB"));
    let report = desk.check(&class_a("NEW", 210), &[], "tv.txt --assume-complete");
    let advice = rule(&report, "73.525(a)");
    assert_eq!((&report["verdict"], &advice["verdict"]), (&"clear".into(), &"advisory".into()));
    assert!(advice["message"].as_str().unwrap().contains("K06AA, K06BB"));
    // A list of one state says nothing of the next.
    assert!(desk.check(&class_a("NEW", 210), &[], "tv.txt")["missing"].to_string().contains("TV channel 6 in NE, OK"));
}
