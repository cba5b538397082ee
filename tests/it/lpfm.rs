//! The LPFM rules, each just inside and just outside its limit. The figures are those of the rule text.

use fmcontour::{AssumptionKind, Curve, Options, Outcome};

use crate::support::*;

const SAN_JUAN: (f64, f64) = (18.1, -66.4);
/// North Dakota, 55 km from Canada.
const NEAR_CANADA: (f64, f64) = (48.5, -101.0);
/// Arizona, 41 km from Mexico; and New Mexico, where the border runs along 31.783 N.
const NEAR_MEXICO: (f64, f64) = (31.7, -110.0);
const MEXICAN_LINE: (f64, f64) = (31.7835, -107.4);

fn full(channel: u16, class: &str) -> Row {
    class_a("OLD", channel).with("class", class)
}

/// A translator whose 60 dBu contour reaches so far.
fn reaching(channel: u16, km: f64) -> Row {
    let erp_kw = 10f64.powf((60.0 - Curve::F50_50.field_dbu(1.0, 200.0, km).unwrap()) / 10.0);
    station("OLD", channel, erp_kw, 200.0).with("service", "FX")
}

fn verdict_of(proposal: &Row, paragraph: &str) -> String {
    rule(&judge(proposal, &[]), paragraph)["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn spacing_goes_by_the_neighbours_class() {
    let new = lpfm("NEW", 250);
    needs_km("73.807(a)", &new, &full(250, "A"), 67.0);
    needs_km("73.807(a)", &new, &full(249, "C2"), 80.0);
    needs_km("73.807(a)", &new, &full(252, "A"), 29.0);
    needs_km("73.807(a)", &new, &lpfm("OLD", 251), 14.0);
    needs_km("73.807(a)", &new, &class_d("OLD", 250), 24.0);
    needs_km("73.807(a)", &new, &allotment(250, "C"), 130.0);
    needs_km("73.807(a)", &new, &allotment(248, "C1"), 73.0);
    needs_km("73.807(a)", &new.clone().with("service", "FM").with("class", "LP1"), &full(250, "A"), 67.0);
    // There is none to another LPFM station on the second adjacent channel, nor at the intermediate frequency.
    for other in [lpfm("OLD", 252), full(254, "C")] {
        assert_eq!(judge(&new, &[other])["verdict"], "clear");
    }
    assert_eq!(judge(&lpfm("NEW", 230), &[full(283, "C")])["verdict"], "clear");
}

#[test]
fn the_caribbean_has_its_own_table() {
    let new = lpfm("NEW", 250).at(SAN_JUAN);
    needs_km("73.807(b)", &new, &full(250, "A"), 80.0);
    needs_km("73.807(b)", &new, &full(251, "B"), 123.0);
}

#[test]
fn a_superpower_station_in_the_reserved_band_is_protected_at_its_real_class() {
    let (new, pennsylvania) = (lpfm("NEW", 210), (40.2, -78.0));
    let grown = |class, erp_kw, haat_m| station("OLD", 210, erp_kw, haat_m).with("class", class);
    needs_km("73.807(a)", &new.clone().at(pennsylvania), &grown("B1", 25.0, 100.0), 87.0);
    needs_km("73.807(a)", &new.clone().at(pennsylvania), &grown("B1", 25.0, 150.0), 112.0);
    // Class C1 asks less than Class B on the same channel, and more on the next.
    needs_km("73.807(a)", &new.clone().at(pennsylvania), &grown("B", 50.0, 300.0), 112.0);
    needs_km("73.807(a)", &new.clone().at(pennsylvania), &grown("B", 50.0, 300.0).with("channel", 211), 100.0);
    needs_km("73.807(a)", &new.clone().at(pennsylvania), &grown("B", 100.0, 400.0), 130.0);
    needs_km("73.807(a)", &new, &grown("D", 0.1, 30.0), 67.0);
    assert_eq!(spacing_at(&new, &grown("D", 0.07, 30.0), 40.0).0, "uncertain");
    assert_eq!(spacing_at(&new, &grown("D", 0.06, 30.0), 40.0).0, "clear");
    needs_km("73.807(a)", &lpfm("NEW", 250), &grown("A", 25.0, 150.0).with("channel", 250), 67.0);
}

#[test]
fn a_translator_is_sorted_by_its_60_dbu_distance() {
    for (km, required_km) in [(7.25, 26.0), (7.35, 32.0), (13.25, 32.0), (13.35, 39.0)] {
        needs_km("73.807(c)", &lpfm("NEW", 250), &reaching(250, km), required_km);
    }
    let hilly =
        station("OLD", 250, 0.1, 0.0).with("service", "FX").with("haat_m", 30).with("radial_haat_m", "30 30 300 30");
    let report = judge(&lpfm("NEW", 250), &[hilly.at(north_by_73_208(KANSAS, 35.0))]);
    let check = rule(&report, "73.807(c)");
    assert_eq!(check["verdict"], "advisory");
    assert!(check["message"].as_str().unwrap().contains("longest radial"), "{check}");
}

#[test]
fn interference_received_is_advisory() {
    let at = |km| judge(&lpfm("NEW", 250), &[full(250, "A").at(north_by_73_208(KANSAS, km))]);
    assert_eq!((&at(91.0)["verdict"], &rule(&at(91.0), "73.807(a)")["verdict"]), (&"clear".into(), &"advisory".into()));
    assert_eq!(rule(&at(91.0), "73.807(a)")["no_interference_km"], 92.0);
    assert_eq!(rule(&at(92.0), "73.807")["verdict"], "clear");
}

#[test]
fn a_second_adjacent_shortfall_is_excused_where_the_contours_are_apart() {
    let (new, old) = (lpfm("NEW", 250), station("OLD", 252, 1.0, 100.0).with("class", "A"));
    let touching_km = new.interfering_km(100.0) + old.protected_km(60.0);
    // A commercial Class B station is protected to 54 dBu.
    let class_b = station("OLD", 252, 10.0, 150.0).with("class", "B");
    let touching_b_km = new.interfering_km(94.0) + class_b.protected_km(54.0);
    for (old, km) in [(old, touching_km), (class_b, touching_b_km)] {
        let verdict =
            |gap_km| rule(&judge(&new, &[old.clone().north_of(&new, km + gap_km)]), "73.807(a)")["verdict"].clone();
        assert_eq!([verdict(-HAIR_KM), verdict(HAIR_KM)], ["prohibited", "excused"]);
    }
}

#[test]
fn the_third_adjacent_channel_is_protected_only_for_a_reading_service() {
    let (new, old) = (lpfm("NEW", 250), full(253, "A"));
    let reading = |answer| old.clone().with("reading_service", answer);
    assert_eq!(spacing_at(&new, &reading("true"), 28.4), ("prohibited".into(), "73.807(a)(2)".into(), 29.0));
    assert_eq!(spacing_at(&new, &reading("true"), 28.6).0, "clear");
    for (answer, is_assumed) in [("", true), ("false", false)] {
        let study = study_of(&[reading(answer).north_of(&new, 20.0)], KANSAS, Options::default());
        let report = study.check(&proposal_of(&new)).unwrap();
        assert_eq!(report.verdict, Outcome::Clear);
        assert_eq!(report.assumptions.iter().any(|each| each.kind == AssumptionKind::ReadingServices), is_assumed);
        let strict = study.with_strict(true).check(&proposal_of(&new)).unwrap();
        assert_eq!(strict.checks.iter().any(|check| check.rule == "73.807(a)(2)"), is_assumed);
    }
}

#[test]
fn a_short_spaced_station_may_move_but_no_closer() {
    let own = lpfm("OWN", 250).with("facility_id", 1);
    let stations = [own.clone(), full(250, "A").at(north_by_73_208(KANSAS, 50.0))];
    let moved = |km| own.clone().with("modifies", "OWN").at(north_by_73_208(KANSAS, km));
    let verdict = |proposal: &Row| rule(&judge(proposal, &stations), "73.807(a)")["verdict"].clone();
    assert_eq!(
        [verdict(&moved(-3.0)), verdict(&moved(0.4)), verdict(&moved(0.6))],
        ["excused", "excused", "prohibited"]
    );
    assert_eq!(verdict(&moved(-3.0).with("channel", 251)), "prohibited");
}

#[test]
fn a_move_is_minor_up_to_11_2_km() {
    let own = station("OWN", 250, 0.05, 30.0).with("service", "FL");
    let is_major = |km, channel| {
        let moved = own.clone().with("modifies", "OWN").with("channel", channel).at(north_by_73_208(KANSAS, km));
        judge(&moved, std::slice::from_ref(&own))["change"]["major"] == true
    };
    assert_eq!(
        [is_major(11.15, 250), is_major(11.25, 250), is_major(0.0, 253), is_major(0.0, 254)],
        [false, true, false, true]
    );
}

/// The FCC licensed 55 W at 41 m and 90 W at 32 m.
#[test]
fn power_goes_by_height() {
    let at = |watts: f64, haat_m| station("NEW", 250, watts / 1000.0, haat_m).with("service", "FL");
    for (watts, haat_m, expected) in [
        (100.0, 30.0, "clear"),
        (100.1, 10.0, "prohibited"),
        (55.0, 41.0, "clear"),
        (90.0, 32.0, "uncertain"),
        (56.0, 41.0, "prohibited"),
        (1.0, 450.0, "clear"),
        (1.0, 451.0, "prohibited"),
    ] {
        assert_eq!(verdict_of(&at(watts, haat_m), "73.811(a)"), expected, "{watts} W at {haat_m} m");
    }
    let reaches = |watts: &f64| Curve::F50_50.distance_km(watts / 1000.0, 60.0, 60.0).unwrap() >= 4.7;
    let least_watts = (1000..1300).map(|centiwatts| f64::from(centiwatts) / 100.0).find(reaches).unwrap();
    for (watts, haat_m) in [(50.0, 20.0), (least_watts, 60.0), (1.0, 440.0)] {
        let verdicts = [watts, watts * 0.997].map(|watts| verdict_of(&at(watts, haat_m), "73.811(b)"));
        assert_eq!(verdicts, ["clear", "prohibited"], "{watts} W at {haat_m} m");
    }
}

#[test]
fn channel_6_has_a_table_for_each_kind_of_tv_station() {
    needs_km("73.825(a)", &lpfm("NEW", 201), &tv6(), 140.0);
    needs_km("73.825(b)", &lpfm("NEW", 220), &tv6().with("erp_kw", 3).with("low_power_tv", true), 89.0);
    assert_eq!(spacing_at(&lpfm("NEW", 201).with("tv6_agreement", "TV6"), &tv6(), 50.0).0, "excused");
    let unmarked = tv6().with("erp_kw", 3);
    assert_eq!([97.0, 98.0].map(|km| spacing_at(&lpfm("NEW", 201), &unmarked, km).0), ["prohibited", "uncertain"]);
    assert_eq!(judge(&lpfm("NEW", 221), &[tv6()])["verdict"], "clear");
    assert_eq!(verdict_of(&lpfm("NEW", 200), "73.501"), "prohibited");
}

#[test]
fn each_country_has_its_table() {
    let (new, canadian) =
        (lpfm("NEW", 230).at(NEAR_CANADA), |channel, class| full(channel, class).with("country", "CA"));
    needs_km("73.807(g)(1)", &new, &canadian(230, "B"), 92.0);
    needs_km("73.807(g)(1)", &new, &canadian(233, "C1"), 88.0);
    needs_km("73.807(g)(1)", &new, &canadian(283, "C"), 28.0);
    needs_km("73.807(g)(1)", &new, &translator("OLD", 230).with("country", "CA"), 45.0);
    let new = lpfm("NEW", 230).with("erp_kw", 0.05).at(NEAR_MEXICO);
    needs_km("73.807(g)(2)", &new, &full(231, "AA").with("country", "MX"), 36.0);
    needs_km("73.807(g)(2)", &new, &class_d("OLD", 233).with("country", "MX"), 9.0);
}

#[test]
fn power_is_limited_near_the_borders() {
    let near_mexico = |erp_kw| lpfm("NEW", 230).with("erp_kw", erp_kw).at(NEAR_MEXICO);
    assert_eq!(
        [0.05, 0.051].map(|erp_kw| verdict_of(&near_mexico(erp_kw), "73.807(g)(5)(i)")),
        ["clear", "prohibited"]
    );
    // A radial of 450 m takes the 60 dBu contour to 22 km, though the HAAT is low.
    let over_valley =
        |km| lpfm("NEW", 230).with("radial_haat_m", "-120 -120 450 -120").at(offset(MEXICAN_LINE, 0.0, km));
    assert_eq!([130.0, 145.0].map(|km| verdict_of(&over_valley(km), "73.807(g)(5)(ii)")), ["prohibited", "clear"]);
    let radial_m =
        |km: f64| (30..1000).find(|m| Curve::F50_10.distance_km(0.1, f64::from(*m), 34.0).unwrap() > km).unwrap();
    let near_canada =
        |m: i32| lpfm("NEW", 230).with("radial_haat_m", format!("{m} {0} {0} {0}", 40 - m / 3)).at(NEAR_CANADA);
    let verdicts = [radial_m(60.0) - 1, radial_m(60.0)].map(|m| verdict_of(&near_canada(m), "73.807(g)(5)(iii)"));
    assert_eq!(verdicts, ["clear", "prohibited"]);
}

/// A plain at 500 m, with a summit of 1,000 m at the site.
fn desk_with_summit() -> Desk {
    let desk = Desk::new();
    let height_m =
        |latitude: f64, longitude: f64| if (latitude - 38.5).hypot(longitude + 98.5) < 0.02 { 1000 } else { 500 };
    desk.write("N38W099.hgt", hgt((38, -99), height_m));
    desk
}

#[test]
fn a_haat_that_the_ground_belies_is_not_believed() {
    let at = |latitude| desk_with_summit().check(&lpfm("NEW", 250).at((latitude, -98.5)), &[], "--terrain N38W099.hgt");
    assert_eq!(
        (&at(38.5)["verdict"], &rule(&at(38.5), "73.313(d)")["verdict"]),
        (&"unresolved".into(), &"uncertain".into())
    );
    assert_eq!(at(38.25)["verdict"], "clear");
}

#[test]
fn a_translators_haat_of_zero_is_none() {
    let on_summit = station("OLD", 250, 0.25, 0.0).with("service", "FX").with("rcamsl_m", 1010).at((38.5, -98.5));
    let new = lpfm("NEW", 250).at((38.2, -98.5));
    let verdict = |flags| desk_with_summit().check(&new, std::slice::from_ref(&on_summit), flags)["verdict"].clone();
    assert_eq!(["--terrain N38W099.hgt", ""].map(verdict), ["prohibited", "unresolved"]);
}

#[test]
fn a_list_with_no_allotment_is_an_assumption_and_an_impossible_class_a_warning() {
    let desk = Desk::new();
    let line = |row: Row| fm_query_line(&row.at(north_by_73_208(KANSAS, 100.0)));
    let stations = line(station("BIG", 250, 100.0, 400.0).with("class", "A"));
    let check = |text: &str| {
        desk.write("fm.txt", text)
            .json("check fm.txt --assume-complete --service FL --channel 250 --lat 38.5 --lon -98 --erp 100W --haat 30")
    };
    let assumes =
        |report: &serde_json::Value| items(report, "assumptions").iter().any(|each| each["kind"] == "no_allotments");
    let report = check(&stations);
    assert!(assumes(&report) && report["warnings"].to_string().contains("BIG is listed as Class A, but has 100 kW"));
    assert!(!assumes(&check(
        &(stations + &line(class_a("-", 280).with("service", "FA").with("class", "A").with("status", "USE")))
    )));
}
