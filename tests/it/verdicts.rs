//! The guards against a false "clear".

use crate::support::*;

#[test]
fn an_unknown_pattern_leaves_overlap_uncertain_and_clear_clear() {
    Limit {
        verdict: "uncertain",
        ..Limit::new("73.509(a)", class_a("NEW", 210), class_a("OLD", 210).with("directional", true), 40.0)
    }
    .holds();
}

#[test]
fn a_recovered_pattern_has_a_guard_band_of_1_5_db() {
    let (proposal, old) = (
        station("NEW", 210, 0.1, 30.0),
        class_a("OLD", 210).with("pattern", "0.5 0.5").with("pattern_basis", "recovered"),
    );
    // A field of 0.5 is 6.02 dB down, so its 40 dBu contour is the full-power one of 46.02.
    for (margin_db, expected) in [(1.55, "clear"), (1.45, "uncertain"), (-1.45, "uncertain"), (-1.55, "prohibited")] {
        let km = old.interfering_km(46.02 - margin_db) + proposal.protected_km(60.0);
        let report = check(&proposal, &[old.clone().north_of(&proposal, km)], "");
        assert_eq!(finding(&report, "OLD", "NEW")["verdict"], expected, "{margin_db}");
        assert!((finding(&report, "OLD", "NEW")["margin_db"].as_f64().unwrap() - margin_db).abs() < 0.011);
    }
    // Clear at full power is clear, however near.
    Limit {
        incoming: true,
        verdict: "uncertain",
        ..Limit::new("73.509(a)", proposal, old.with("pattern", "1 1"), 40.0)
    }
    .holds();
}

#[test]
fn the_want_of_terrain_has_a_guard_band_of_30_km() {
    let (proposal, old) = (class_a("NEW", 210), class_a("OLD", 210).with("rcamsl_m", 600));
    for (gap_km, expected) in [(30.1, "clear"), (29.9, "unresolved"), (-29.9, "unresolved"), (-30.1, "prohibited")] {
        let report = check(
            &proposal,
            &[old.clone().north_of(&proposal, proposal.interfering_km(40.0) + old.protected_km(60.0) + gap_km)],
            "",
        );
        assert_eq!(report["verdict"], expected);
        assert!(report["warnings"].to_string().contains("fetch terrain"));
    }
}

#[test]
fn a_record_that_cannot_be_studied_matters_only_where_it_could() {
    let proposal = class_a("NEW", 210);
    let blank = |column, channel, km| class_a("OLD", channel).north_of(&proposal, km).with(column, "");
    let unplaced = |state| blank("latitude", 210, 0.0).with("state", state);
    for (record, expected) in [
        (blank("erp_kw", 210, 200.0), "unresolved"),
        (blank("haat_m", 211, 90.0), "unresolved"),
        (blank("haat_m", 211, 90.0).with("rcamsl_m", 700), "unresolved"),
        (blank("channel", 210, 100.0), "unresolved"),
        (blank("erp_kw", 263, 20.0), "unresolved"),
        (unplaced("OK"), "unresolved"),
        (unplaced(""), "unresolved"),
        (unplaced("ME"), "clear"),
        (blank("erp_kw", 210, 600.0), "clear"),
        (blank("erp_kw", 263, 60.0), "clear"),
        (blank("erp_kw", 240, 1.0), "clear"),
    ] {
        let report = check(&proposal, std::slice::from_ref(&record), "");
        assert_eq!(
            (&report["verdict"], &report["not_studied"][0]["call_sign"]),
            (&expected.into(), &"OLD".into()),
            "{record:?}"
        );
    }
}

#[test]
fn files_of_somewhere_else_or_without_channel_6_settle_nothing() {
    let desk = Desk::new();
    let study = |km, flags: &str| {
        desk.write("one.csv", csv_of(&[class_a("OLD", 290).at(offset(KANSAS, 0.0, km))]));
        desk.json(&format!("check one.csv --lat 38.5 --lon -98 --haat 30 {flags}"))["verdict"].clone()
    };
    assert_eq!(study(399.0, "--channel 210 --erp 1"), "clear");
    assert_eq!(study(401.0, "--channel 210 --erp 1"), "unresolved");
    assert_eq!(study(399.0, "--channel 200 --erp 10W --class D"), "unresolved");
    assert_eq!(study(399.0, "--channel 200 --erp 10W --class D --rules 1983"), "unresolved");
    assert_eq!(study(399.0, "--channel 220 --erp 10W --service FX"), "unresolved");
    assert_eq!(study(399.0, "--channel 221 --erp 10W --service FX"), "clear");
}

#[test]
fn a_cut_fm_query_file_is_named_for_what_it_lacks() {
    let desk = Desk::new();
    let far = |channel| station("OLD", channel, 0.1, 30.0).with("class", "A").at(offset(KANSAS, 270.0, 300.0));
    let mut whole: Vec<Row> = (201..=300).map(far).collect();
    whole.extend(["OK", "NE"].map(|state| far(290).with("state", state)));
    whole.extend(["KS", "OK", "NE"].map(|state| tv6().with("state", state).at(offset(KANSAS, 270.0, 400.0))));
    whole.extend(["FX", "FL"].map(|service| far(291).with("service", service)));
    let study = |cut: &dyn Fn(&Row) -> bool, flags: &str| {
        desk.write("fmq.txt", whole.iter().filter(|row| !cut(row)).map(fm_query_line).collect::<String>());
        desk.json(&format!("check fmq.txt --lat 38.5 --lon -98 --haat 30 --erp 100W {flags}"))
    };
    for (column, value, flags, named) in [
        ("state", "OK", "--channel 210", "in OK"),
        ("service", "TV", "--channel 210", "no TV channel 6"),
        ("channel", "213", "--channel 210", "channel 213"),
        ("channel", "264", "--channel 210", "channel 264"),
        ("service", "FL", "--channel 250 --service FX", "service FL"),
    ] {
        let cut = |row: &Row| row.0.get(column).is_some_and(|cell| cell == value);
        assert_eq!(study(&|_| false, flags)["verdict"], "clear");
        assert_eq!(study(&cut, flags)["verdict"], "unresolved");
        assert!(study(&cut, flags).to_string().contains(named));
        let waived = study(&cut, &format!("{flags} --assume-complete"));
        assert!(waived["verdict"] == "clear" && waived["assumptions"].to_string().contains(named), "{waived:#}");
        assert_eq!(study(&cut, &format!("{flags} --assume-complete --strict"))["verdict"], "unresolved");
    }
}

#[test]
fn a_state_a_channel_and_a_service_are_covered_only_together() {
    let desk = Desk::new();
    let far = |state: &str, channel, service: &str| {
        let site = offset(KANSAS, f64::from(channel), 390.0);
        station("OLD", channel, 0.001, 30.0).with("class", "A").with("state", state).with("service", service).at(site)
    };
    let of_state = |state| {
        (201..=300).flat_map(move |channel| ["FM", "FM", "FX", "FX", "FL"].map(|service| far(state, channel, service)))
    };
    let whole: Vec<Row> = ["KS", "OK", "NE"].into_iter().flat_map(of_state).collect();
    type Cut = fn(&Row) -> bool;
    let cases: [(Cut, &str); 4] = [
        (|_| false, ""),
        (|row| row.number("channel") > 207.0, "on channel 247-253 in OK"),
        (|row| row.0["service"] == "FX", "of service FX on channel 247-253 in OK"),
        (|row| row.number("channel") > 260.0, ""),
    ];
    for (cut, named) in cases {
        desk.write(
            "fmq.txt",
            whole.iter().filter(|row| !(row.0["state"] == "OK" && cut(row))).map(fm_query_line).collect::<String>(),
        );
        let report = desk.json("check fmq.txt --lat 37.3 --lon -98 --haat 30 --erp 50W --channel 250 --service FX");
        let missing = report["missing"].to_string();
        assert_eq!((report["verdict"] == "clear", missing.contains(named)), (named.is_empty(), true), "{missing}");
    }
}

#[test]
fn only_the_stated_kinds_of_record_are_left_out() {
    let proposal = class_a("NEW", 210);
    for (column, value, expected) in [
        ("status", "CP", "prohibited"),
        ("status", "APP", "prohibited"),
        ("status", "NOVEL", "prohibited"),
        ("status", "STA", "clear"),
        ("status", "DEL", "clear"),
        ("service", "FS", "clear"),
        ("service", "FB", "clear"),
    ] {
        let report = check(&proposal, &[class_a("OLD", 210).with(column, value)], "");
        assert_eq!(report["verdict"], expected, "{value}");
        assert_eq!(report["warnings"].to_string().contains("NOVEL"), value == "NOVEL");
    }
    assert_eq!(check(&proposal, &[class_a("OLD", 210).with("status", "CP")], "--status LIC")["verdict"], "clear");
}

#[test]
fn proposals_without_rules_are_refused_by_name() {
    for (flags, name) in [
        ("--channel 250 --rules 1983", "commercial"),
        ("--channel 210 --service FL --rules 1983", "LPFM"),
        ("--channel 210 --service FB", "booster"),
    ] {
        Desk::new().refuses(&format!("check --sample --lat 40.3 --lon -76.9 --erp 100W --haat 30 {flags}"), &[name]);
    }
}
