//! Assumptions, the grade that follows from them, and `--strict`.

use serde_json::Value;

use crate::support::*;

/// On eight radials of its own, so that nothing is assumed of its heights.
pub fn surveyed(row: Row) -> Row {
    let haat_m = row.0["haat_m"].clone();
    row.with("radial_haat_m", [haat_m.as_str(); 8].join(" "))
}

pub fn kinds(answer: &Value) -> Vec<&str> {
    let kinds: Vec<&str> = items(answer, "assumptions").iter().map(|each| each["kind"].as_str().unwrap()).collect();
    assert_eq!(answer["grade"], if kinds.is_empty() { "filing" } else { "screening" });
    kinds
}

/// Two Class A stations on one channel, with this gap between their contours.
fn co_channel(gap_km: f64) -> (Row, Row) {
    let (new, old) = (class_a("NEW", 210), class_a("OLD", 210));
    let touching_km = new.interfering_km(40.0) + old.protected_km(60.0);
    let old = old.north_of(&new, touching_km + gap_km);
    (new, old)
}

#[test]
fn one_haat_counts_for_the_proposal_and_for_a_neighbour_within_30_km() {
    for (gap_km, surveyed_ones, counts, plain, strict) in [
        (1.0, (true, true), false, "clear", "clear"),
        (29.0, (true, false), true, "clear", "unresolved"),
        (31.0, (true, false), false, "clear", "clear"),
        (31.0, (false, true), true, "clear", "clear"),
        (-29.0, (true, false), true, "prohibited", "unresolved"),
        (-31.0, (true, false), false, "prohibited", "prohibited"),
    ] {
        let (new, old) = co_channel(gap_km);
        let (new, old) =
            (if surveyed_ones.0 { surveyed(new) } else { new }, if surveyed_ones.1 { surveyed(old) } else { old });
        for (flags, verdict) in [("", plain), ("--strict", strict)] {
            let report = check(&new, std::slice::from_ref(&old), flags);
            assert_eq!(
                (report["verdict"].as_str().unwrap(), kinds(&report) == ["uniform_heights"]),
                (verdict, counts),
                "{gap_km}"
            );
        }
    }
}

/// Flat ground at 400 m, in tiles whose posts are 30 arc-seconds apart.
pub fn coarse_desk() -> Desk {
    let desk = Desk::new();
    for (south, west) in [(38, -99), (38, -98), (39, -99), (39, -98)] {
        desk.write(&format!("tiles/N{south}W0{}.hgt", -west), hgt((south, west), |_, _| 400));
    }
    desk
}

#[test]
fn coarse_terrain_counts_where_15_m_would_change_a_result() {
    let desk = coarse_desk();
    let higher = station("NEW", 210, 1.0, 115.0);
    let (new, old) = (station("NEW", 210, 1.0, 100.0), station("OLD", 210, 1.0, 100.0));
    let at_15_m_more = higher.interfering_km(40.0) + higher.protected_km(60.0);
    for (km, counts) in [(at_15_m_more - HAIR_KM, true), (at_15_m_more + HAIR_KM, false)] {
        let old = [old.clone().north_of(&new, km)];
        let report = desk.check(&new, &old, "--terrain tiles");
        assert_eq!((&report["verdict"], kinds(&report) == ["coarse_terrain"]), (&"clear".into(), counts));
        assert_eq!(desk.check(&new, &old, "--terrain tiles --strict")["verdict"] == "unresolved", counts);
    }
    // 74.1235(b)(2) allows 250 W up to 107 m.
    for (agl_m, expected) in [(92.0, "clear"), (93.0, "uncertain"), (122.0, "uncertain"), (123.0, "prohibited")] {
        let proposal = translator("NEW", 250).with("erp_kw", 0.25).with("haat_m", "").with("agl_m", agl_m);
        assert_eq!(rule(&desk.check(&proposal, &[], "--terrain tiles --strict"), "74.1235(b)")["verdict"], expected);
    }
}

#[test]
fn a_record_that_status_hides_is_named_if_it_would_change_the_verdict() {
    let (new, old) = co_channel(-5.0);
    let (new, permit) = (surveyed(new), surveyed(old).with("status", "CP"));
    let spaced = surveyed(class_a("SPACED", 263)).with("status", "APP").north_of(&new, 5.0);
    for (hidden, name) in [(permit.clone(), "OLD (CP"), (spaced, "SPACED (APP"), (permit.with("erp_kw", ""), "OLD")] {
        let report = check(&new, std::slice::from_ref(&hidden), "--status LIC");
        assert_eq!((&report["verdict"], kinds(&report)), (&"clear".into(), vec!["status"]));
        assert!(report["assumptions"][0]["message"].as_str().unwrap().contains(name), "{report:#}");
        assert_eq!(check(&new, &[hidden], "--status LIC --strict")["verdict"], "unresolved");
    }
    let harmless = surveyed(co_channel(5.0).1).with("status", "CP");
    assert_eq!(check(&new, &[harmless], "--status LIC")["grade"], "filing");
    Desk::new().refuses("scan --sample --status LICENSED,CP", &["LICENSED", "not a status", "LIC"]);
}

#[test]
fn a_long_list_of_licences_alone_is_screening() {
    let (desk, new) = (Desk::new(), surveyed(translator("NEW", 250)));
    let far = |place: u16| {
        station("OLD", 201 + place % 100, 0.001, 30.0).with("class", "A").at(offset(KANSAS, place.into(), 380.0))
    };
    for (first_status, expected) in [("LIC", true), ("CP", false)] {
        let rows = (0..301).map(|place| far(place).with("status", if place == 0 { first_status } else { "LIC" }));
        desk.write("fmq.txt", rows.map(|row| fm_query_line(&row)).collect::<String>());
        assert_eq!(kinds(&desk.check(&new, &[], "fmq.txt --assume-complete")).contains(&"status"), expected);
    }
}

#[test]
fn a_table_without_channel_6_is_screening_in_the_reserved_band() {
    let desk = Desk::new();
    desk.write("one.csv", csv_of(&[class_a("OLD", 290).at(offset(KANSAS, 0.0, 300.0))]));
    desk.write("new.csv", csv_of(&[surveyed(class_a("NEW", 210))]));
    let report = desk.json("check one.csv --proposal new.csv");
    assert_eq!((&report["verdict"], kinds(&report)), (&"clear".into(), vec!["no_channel_6"]));
    assert_eq!(desk.json("check one.csv --proposal new.csv --strict")["verdict"], "unresolved");
}

#[test]
fn a_count_by_block_group_is_screening() {
    let (desk, new) = (Desk::new(), surveyed(class_a("NEW", 210)));
    // A strip that runs from inside the contour, where its people are, to far outside.
    desk.write("town.geojson", polygon(-98.001, 38.7, -97.999, 39.2));
    for (people, counts) in [(1400, true), (60, false)] {
        desk.write("people.csv", format!("lat,lon,population\n38.71,-98,{people}\n"));
        let flags = "--community town.geojson --population people.csv";
        let report = desk.check(&new, &[], flags);
        assert_eq!((&report["verdict"], kinds(&report) == ["block_groups"]), (&"clear".into(), counts));
        assert_eq!(desk.check(&new, &[], &format!("{flags} --strict"))["verdict"] == "unresolved", counts);
    }
}

#[test]
fn every_output_says_screening_only_and_why() {
    let desk = Desk::new();
    let site = "--sample --lat 40.8351 --lon -76.2126 --haat 90";
    let run = desk.run(&format!("check {site} --channel 203 --erp 200W --out study"));
    assert!(run.code == 0 && run.stdout.starts_with("CLEAR: screening only."), "{}", run.stdout);
    for file in ["map.html", "map.svg", "exhibit.html", "study.kml"] {
        let text = desk.read(&format!("study/{file}"));
        assert!(
            text.contains("Screening only: sample stations, one HAAT all round.") && text.contains("give terrain"),
            "{file}"
        );
    }
    for search in [
        format!("channels {site}"),
        format!("pattern {site} --channel 203"),
        "sites --sample --near 40.8,-76.2 --radius 5km --haat 90".into(),
    ] {
        assert_eq!(kinds(&desk.json(&search)), ["sample", "uniform_heights"]);
        assert!(desk.run(&search).stdout.contains("(screening only)"));
        assert!(desk.run(&format!("{search} --format csv")).stderr.contains("screening only"));
    }
    desk.check(&surveyed(class_a("NEW", 210)), &[], "--out filing");
    assert!(!desk.read("filing/exhibit.html").contains("creening only"));
}

#[test]
fn a_strict_search_backs_off_until_a_strict_check_is_clear() {
    let (desk, site) = (coarse_desk(), "--lat 38.5 --lon -98 --agl 100 --terrain tiles");
    let old = station("OLD", 210, 1.0, 100.0).at(offset(KANSAS, 0.0, 90.0));
    desk.write("stations.csv", csv_of(&[vec![old], bystanders(KANSAS)].concat()));
    let most_kw = |flags: &str| {
        desk.json(&format!("channels stations.csv {site} {flags}"))["channels"][9]["max_erp_kw"].as_f64().unwrap()
    };
    let verdict = |erp_kw: f64| {
        desk.json(&format!("check stations.csv {site} --channel 210 --erp {erp_kw} --strict"))["verdict"].clone()
    };
    let (plain_kw, strict_kw) = (most_kw(""), most_kw("--strict"));
    assert!(0.0 < strict_kw && strict_kw < plain_kw);
    assert_eq!(
        [verdict(strict_kw), verdict(strict_kw * 1.02), verdict(plain_kw)],
        ["clear", "unresolved", "unresolved"]
    );
}

#[test]
fn an_overlap_that_no_likely_pattern_would_cure_is_almost_surely_prohibited() {
    let (new, old) = (class_a("NEW", 210), class_a("OLD", 210).with("directional", true));
    let touching_km = new.interfering_km(40.0) + old.protected_km(75.0);
    for (gap_km, expected) in [(-HAIR_KM, true), (HAIR_KM, false)] {
        let report = check(&new, &[old.clone().north_of(&new, touching_km + gap_km)], "");
        let found = finding(&report, "NEW", "OLD");
        assert_eq!((&found["verdict"], &found["almost_surely_prohibited"]), (&"uncertain".into(), &expected.into()));
        assert_eq!(found["note"].as_str().unwrap().contains("almost surely prohibited"), expected);
    }
}

#[test]
fn the_sample_clears_no_commercial_channel_as_it_holds_no_station_there() {
    let desk = Desk::new();
    let check = |flags: &str| {
        desk.json(&format!("check --sample --lat 40.8351 --lon -76.2126 --haat 30 --channel 250 {flags}"))
    };
    desk.write("tv.csv", csv_of(&[station("TV", 6, 100.0, 300.0).with("service", "TV")]));
    for flags in ["--erp 3kW", "--erp 3kW tv.csv", "--erp 100W --service FL", "--erp 10W --service FX --strict"] {
        let report = check(flags);
        assert!(
            report["verdict"] == "unresolved" && report["missing"].to_string().contains("reserved band"),
            "{flags}"
        );
    }
    assert_eq!(check("--erp 10W --service FX")["grade"], "screening");
}
