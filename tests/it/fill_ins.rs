//! A fill-in translator and its primary station.

use crate::support::*;

const HAYS: (f64, f64) = (38.879, -99.322);

fn fill_in(primary: &str) -> Row {
    translator("NEW", 250).with("fill_in_for", primary)
}

fn of_hays(channel: u16) -> Row {
    station("OLD-FM", channel, 100.0, 300.0).with("city", "Hays").with("state", "KS").at(HAYS)
}

#[test]
fn it_must_lie_within_its_primary_and_on_another_channel() {
    let (new, primary) = (fill_in("OLD-FM").with("erp_kw", 0.25).with("haat_m", 120), of_hays(251));
    let inside_km = primary.protected_km(60.0) - new.protected_km(60.0);
    for (channel, km, overlap, study) in [
        (251, inside_km - HAIR_KM, "excused", "clear"),
        (251, inside_km + HAIR_KM, "excused", "prohibited"),
        (250, inside_km - HAIR_KM, "prohibited", "prohibited"),
    ] {
        let report = check(&new.clone().north_of(&primary, km), &[of_hays(channel)], "");
        assert_eq!(
            (&finding(&report, "NEW", "OLD-FM")["verdict"], &report["verdict"]),
            (&overlap.into(), &study.into())
        );
    }
    assert_eq!(verdict(&new.with("erp_kw", 0.251), "74.1235(a)", ""), "prohibited");
}

#[test]
fn containment_is_clear_only_if_the_worst_case_passes() {
    let (primary, new) = (of_hays(290), fill_in("OLD-FM"));
    let recovered = primary.clone().with("pattern", "1 0.5 0.5 0.5").with("pattern_basis", "recovered");
    // At full power to the north, so 1.5 dB less is the worst case there.
    let [at_worst_km, as_drawn_km] = [61.5, 60.0].map(|dbu| primary.protected_km(dbu) - new.protected_km(60.0));
    let at = |km: f64| new.clone().north_of(&primary, km);
    for (new, primary, expected) in [
        (at(as_drawn_km - HAIR_KM), primary.clone(), "clear"),
        (at(as_drawn_km - 0.5), recovered.clone(), "uncertain"),
        (at(at_worst_km - 1.0), recovered.clone(), "clear"),
        (at(as_drawn_km + 0.5), recovered, "prohibited"),
        (at(5.0), primary.clone().with("directional", true), "uncertain"),
        (at(as_drawn_km + 0.5).with("directional", true), primary.clone(), "uncertain"),
        (at(as_drawn_km - 29.0).with("rcamsl_m", 600), primary.clone(), "uncertain"),
        (at(as_drawn_km - 31.0).with("rcamsl_m", 600), primary.clone(), "clear"),
        (at(as_drawn_km - 29.0), primary.clone().with("rcamsl_m", 900), "uncertain"),
    ] {
        let report = check(&new, &[primary], "");
        let containment = rule(&report, "74.1235(a)");
        assert_eq!(containment["verdict"], expected, "{new:?}");
        assert!(!containment["message"].as_str().unwrap().contains("By the radials"), "{containment}");
    }
}

#[test]
fn it_may_not_interfere_in_its_primary_s_community() {
    let (desk, primary) = (Desk::new(), of_hays(252));
    desk.write("hays.geojson", polygon(-99.37, 38.85, -99.28, 38.91))
        .write("elsewhere.geojson", polygon(-99.0, 38.0, -98.9, 38.1));
    desk.write("next_door.geojson", polygon(-99.34, 38.86, -99.30, 38.875));
    for (km, flags, expected) in [
        (2.0, "", "uncertain"),
        (22.0, "", "uncertain"),
        (28.0, "", "excused"),
        (2.0, "--community hays.geojson", "prohibited"),
        (6.0, "--community hays.geojson", "excused"),
        (2.0, "--community elsewhere.geojson", "uncertain"),
        (2.0, "--community next_door.geojson", "uncertain"),
    ] {
        let report = desk.check(&fill_in("OLD-FM").north_of(&primary, km), std::slice::from_ref(&primary), flags);
        assert_eq!(finding(&report, "NEW", "OLD-FM")["verdict"], expected, "{km} {flags}");
    }
}

#[test]
fn the_call_sign_must_match_whole() {
    let report = check(&fill_in("OLD").north_of(&of_hays(290), 5.0), &[of_hays(290)], "");
    assert_eq!(rule(&report, "74.1235(a)")["verdict"], "uncertain");
    assert!(report["warnings"].to_string().contains("--fill-in-for OLD-FM"));
}

#[test]
fn an_am_primary_allows_40_km() {
    let (desk, new) = (Desk::new(), fill_in("OLD"));
    let am = "|OLD |1400 kHz |AM |- |DAY |Daytime |C |C |LIC |HAYS |KS |US |BL-1 |1.0 kW |- |- |- |9 |N |38 |30 |0.00 |W |98 |0 |0.00 |INVENTED | 0.00 km | 0.00 mi | 0.00 deg |1 |a |b |\n";
    desk.write("am.txt", am);
    for (gap_km, expected) in [(-HAIR_KM, "clear"), (HAIR_KM, "uncertain")] {
        let new = new.clone().at(offset(KANSAS, 0.0, 40.0 - new.protected_km(60.0) + gap_km));
        assert_eq!(rule(&desk.check(&new, &[of_hays(290)], "am.txt"), "74.1235(a)")["verdict"], expected);
    }
}
