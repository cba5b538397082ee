//! Each paragraph of the 1983 text, just inside and just outside its limit.

use crate::support::*;

const RULES: &str = "--rules 1983";

fn limit(rule: &str, proposal: Row, other: Row, dbu: f64) -> Limit<'_> {
    Limit { flags: RULES, ..Limit::new(rule, proposal, other, dbu) }
}

#[test]
fn paragraph_a_with_the_ratios_of_d() {
    for (apart, ratio) in [(0, 0.1f64), (1, 0.5), (2, 10.0), (3, 100.0)] {
        let dbu = (60.0 + 20.0 * ratio.log10()).round();
        for incoming in [false, true] {
            Limit { incoming, ..limit("73.509(a)", station("NEW", 210, 3.0, 80.0), class_a("OLD", 210 + apart), dbu) }
                .holds();
        }
    }
    assert!(items(&check(&class_a("NEW", 210), &[class_a("OLD", 214)], RULES), "findings").is_empty());
}

#[test]
fn paragraph_a_reaches_channels_221_to_223() {
    limit("73.509(a)", class_a("NEW", 220), class_a("OLD", 223), 100.0).holds();
    Limit { incoming: true, ..limit("73.509(a)", class_a("NEW", 220), class_a("OLD", 221), 54.0) }.holds();
}

#[test]
fn paragraph_a_treats_class_d_as_secondary() {
    Limit { verdict: "advisory", ..limit("73.509(a)", class_a("NEW", 210), class_d("OLD", 210), 40.0) }.holds();
    Limit { incoming: true, ..limit("73.509(a)", class_a("NEW", 210), class_d("OLD", 210), 40.0) }.holds();
    Limit {
        incoming: true,
        verdict: "advisory",
        ..limit("73.509(a)", class_a("NEW", 210), translator("OLD", 210), 40.0)
    }
    .holds();
    limit("73.509(a)", class_d("NEW", 210), class_a("OLD", 210), 40.0).holds();
    // A Class D proposal may receive what it likes.
    let proposal = class_d("NEW", 210);
    assert_eq!(check(&proposal, &[class_a("OLD", 210).north_of(&proposal, 45.0)], RULES)["verdict"], "clear");
}

#[test]
fn paragraph_b_protects_any_station_from_class_d() {
    for other in [class_a("OLD", 252), class_d("OLD", 252), translator("OLD", 252)] {
        limit("73.509(b)", class_d("NEW", 250), other, 80.0).holds();
    }
}

#[test]
fn paragraph_c_guards_the_channels_beside_200() {
    limit("73.509(c)", class_d("NEW", 200), class_d("OLD", 200), 40.0).holds();
    limit("73.509(c)", class_d("NEW", 200), translator("OLD", 201), 54.0).holds();
    limit("73.509(c)", class_d("NEW", 200), class_a("OLD", 203), 100.0).holds();
}

#[test]
fn paragraph_e_guards_channel_6() {
    Limit { dbu: (15.0, 40.0), ..limit("73.509(e)", class_d("NEW", 200), tv6(), 15.0) }.holds();
    assert_eq!(check(&class_d("NEW", 201), &[tv6()], RULES)["verdict"], "clear");
}

#[test]
fn a_pattern_may_span_15_db() {
    // 15 dB down is a field of 0.17783.
    for (field, expected) in [("0.1779", "clear"), ("0.1778", "prohibited"), ("0", "prohibited")] {
        assert_eq!(verdict(&class_a("NEW", 210).with("pattern", format!("1 {field}")), "73.510(b)", RULES), expected);
    }
}

#[test]
fn full_service_needs_100_watts_at_any_height() {
    assert_eq!(verdict(&station("NEW", 210, 0.1, 300.0), "73.511(a)", RULES), "clear");
    assert_eq!(verdict(&station("NEW", 210, 0.099, 300.0), "73.511(a)", RULES), "prohibited");
}

#[test]
fn the_maximum_binds_only_channels_218_to_220() {
    assert_eq!(verdict(&station("NEW", 218, 100.0, 600.0), "73.511(b)", RULES), "clear");
    assert_eq!(verdict(&station("NEW", 218, 100.0, 601.0), "73.511(b)", RULES), "prohibited");
    assert_eq!(verdict(&station("NEW", 217, 100.0, 601.0), "73.511", RULES), "advisory");
}

#[test]
fn there_is_no_exception_and_no_translator_rule() {
    let (desk, old) = (Desk::new(), class_a("OLD", 210));
    let neighbour = class_a("NEAR", 210).north_of(&old, 100.0);
    assert_eq!(
        desk.check(&class_a("NEW", 210), &[old, neighbour], "--rules 1983 --modifies OLD")["verdict"],
        "prohibited"
    );
    desk.refuses("check stations.csv --proposal proposal.csv --service FX --rules 1983", &["translator", "1983"]);
}
