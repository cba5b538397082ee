//! 47 CFR 74.1204, 74.1205 and 74.1235, just inside and just outside each limit.

use fmcontour::Curve;

use crate::rules_current::spacing_holds;
use crate::support::*;

fn of_power(erp_kw: f64, haat_m: f64) -> Row {
    station("NEW", 250, erp_kw, haat_m).with("service", "FX")
}

#[test]
fn the_four_tables_of_74_1204_a() {
    for (class, service, protected, interfering) in [
        ("B", "FM", 54.0, &[34.0, 48.0, 94.0, 94.0][..]),
        ("B1", "FM", 57.0, &[37.0, 51.0, 97.0, 97.0]),
        ("C", "FM", 60.0, &[40.0, 54.0, 100.0, 100.0]),
        ("", "FL", 60.0, &[40.0, 54.0]),
    ] {
        for (channel, dbu) in (250..).zip(interfering) {
            let other = class_a("OLD", channel).with("class", class).with("service", service);
            Limit { dbu: (*dbu, protected), ..Limit::new("74.1204(a)", translator("NEW", 250), other, *dbu) }.holds();
        }
    }
    // A noncommercial Class B is protected to 60 dBu, and LPFM not at all from 400 kHz.
    Limit::new("74.1204(a)", translator("NEW", 210), class_a("OLD", 210).with("class", "B"), 40.0).holds();
    assert_eq!(check(&translator("NEW", 250), &[translator("OLD", 252).with("service", "FL")], "")["verdict"], "clear");
}

#[test]
fn an_unlicensed_lpfm_counts_at_its_maximum() {
    let proposal = translator("NEW", 250);
    let at_maximum_km = proposal.interfering_km(40.0) + Curve::F50_50.distance_km(0.1, 30.0, 60.0).unwrap();
    for (status, gap_km, expected) in
        [("CP", -HAIR_KM, "prohibited"), ("CP", HAIR_KM, "clear"), ("LIC", -HAIR_KM, "clear")]
    {
        let lpfm = station("OLD", 250, 0.002, 20.0)
            .with("service", "FL")
            .with("status", status)
            .north_of(&proposal, at_maximum_km + gap_km);
        assert_eq!(check(&proposal, &[lpfm], "")["verdict"], expected);
    }
}

#[test]
fn inside_a_second_adjacent_contour_there_are_figures_for_a_showing() {
    let (desk, proposal) = (Desk::new(), translator("NEW", 250));
    let desired_dbu = Curve::F50_50.field_dbu(6.0, 100.0, 20.0).unwrap();
    // Free space: 7.014 sqrt(W) volts a metre at one metre.
    let radius_m = 7.014_271 * 50f64.sqrt() / 10f64.powf((desired_dbu + 40.0 - 120.0) / 20.0);
    let [near, far] = [0.9, 1.1].map(|share| offset(KANSAS, 90.0, share * radius_m / 1000.0));
    desk.write("people.csv", format!("lat,lon,population\n{},{},7\n{},{},900\n", near.0, near.1, far.0, far.1));
    let report = desk.check(&proposal, &[class_a("OLD", 252).north_of(&proposal, 20.0)], "--population people.csv");
    let found = finding(&report, "NEW", "OLD");
    assert_eq!((&found["verdict"], &found["showing_population"]), (&"prohibited".into(), &7.into()));
    assert!((found["showing_desired_dbu"].as_f64().unwrap() - desired_dbu).abs() < 0.01);
    assert!((found["showing_radius_m"].as_f64().unwrap() - radius_m).abs() < 0.1);
}

#[test]
fn intermediate_frequency_spacing_starts_at_100_watts() {
    let other = class_a("OLD", 247).with("class", "C1");
    spacing_holds("74.1204(g)", &of_power(0.1, 30.0).with("channel", 300), &other, 22.0, "prohibited");
    assert_eq!(check(&of_power(0.099, 30.0).with("channel", 300), &[other], "")["verdict"], "clear");
}

#[test]
fn channel_6() {
    for (channel, dbu) in [(201, 54.0), (206, 69.0), (220, 90.0)] {
        Limit { dbu: (dbu, 47.0), ..Limit::new("74.1205(c)", translator("NEW", channel), tv6(), dbu) }.holds();
    }
    for (km, expected) in [(0.39, "clear"), (0.41, "prohibited")] {
        assert_eq!(check(&translator("NEW", 210), &[tv6().at(north_by_73_208(KANSAS, km))], "")["verdict"], expected);
    }
    for (km, expected) in [(148.4, "advisory"), (148.6, "clear")] {
        assert_eq!(
            rule(&check(&translator("NEW", 201), &[tv6().at(north_by_73_208(KANSAS, km))], ""), "74.1205(a)")["verdict"],
            expected
        );
    }
    let licensed = [translator("OLD", 210), tv6().at(north_by_73_208(KANSAS, 30.0))];
    assert_eq!(check(&translator("NEW", 210), &licensed, "--modifies OLD")["verdict"], "unresolved");
    assert_eq!(check(&translator("NEW", 221), &[tv6()], "")["verdict"], "clear");
}

#[test]
fn power_by_height() {
    let (tennessee, fresno) = ((35.8, -86.4), (36.7, -119.8));
    for (site, haat_m, most_kw) in [
        (KANSAS, 107.4, 0.25),
        (KANSAS, 107.6, 0.205),
        (KANSAS, 400.0, 0.0155),
        (KANSAS, 541.0, 0.01),
        (tennessee, 32.0, 0.25),
        (tennessee, 33.0, 0.17),
        (fresno, 141.0, 0.01),
    ] {
        assert_eq!(verdict(&of_power(most_kw, haat_m).at(site), "74.1235(b)", ""), "clear");
        assert_eq!(verdict(&of_power(most_kw + 0.0001, haat_m).at(site), "74.1235(b)", ""), "prohibited");
    }
    // Only the 90 degree radial is high, where the limit is 10 W: a field of 0.2 from 250 W.
    let lopsided = of_power(0.25, 30.0).with("radial_haat_m", "30 30 30 600 30 30 30 30 30 30 30 30");
    for (pattern, expected) in [("0:1 75:0.2 105:0.2 180:1", "clear"), ("0:1 76:0.2 105:0.2 180:1", "prohibited")] {
        assert_eq!(verdict(&lopsided.clone().with("pattern", pattern), "74.1235(b)", ""), expected);
    }
}

/// The power at which a contour reaches a distance.
pub fn power_reaching(curve: Curve, haat_m: f64, dbu: f64, km: f64) -> f64 {
    10f64.powf((dbu - curve.field_dbu(1.0, haat_m, km).unwrap()) / 10.0)
}

#[test]
fn near_mexico() {
    let north = |km| offset((31.7833, -107.4), 0.0, km);
    for (erp_kw, haat_m, expected) in [
        (0.05, 30.0, "clear"),
        (0.051, 30.0, "prohibited"),
        (power_reaching(Curve::F50_10, 100.0, 34.0, 31.9), 100.0, "clear"),
        (power_reaching(Curve::F50_10, 100.0, 34.0, 32.1), 100.0, "prohibited"),
    ] {
        assert_eq!(verdict(&of_power(erp_kw, haat_m).at(north(120.0)), "74.1235(d)(1)", ""), expected);
    }
    assert_eq!(
        verdict(&of_power(0.25, 30.0).with("pattern", "0:1 120:0.44 240:0.44").at(north(120.0)), "74.1235(d)(1)", ""),
        "clear"
    );
    let strong = of_power(0.25, 400.0);
    for (gap_km, expected) in [(-4.5, "prohibited"), (4.5, "clear")] {
        assert_eq!(
            verdict(&strong.clone().at(north(116.3 + strong.protected_km(60.0) + gap_km)), "74.1235(d)(2)", ""),
            expected
        );
    }
}

#[test]
fn an_approximate_contour_meets_no_limit_for_certain() {
    let mexico = |km| offset((31.7833, -107.4), 0.0, km);
    for (paragraph, site, erp_kw) in [
        ("74.1235(d)(1)", mexico(120.0), 0.01),
        ("74.1235(d)(2)", mexico(140.0), 0.01),
        ("74.1235(d)(3)", offset((49.0, -110.0), 180.0, 50.0), 0.25),
    ] {
        let proposal = of_power(erp_kw, 30.0).at(site);
        assert_eq!(verdict(&proposal, paragraph, ""), "clear");
        assert_eq!(verdict(&proposal.with("rcamsl_m", 1500), paragraph, ""), "uncertain");
    }
}
