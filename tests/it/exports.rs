//! A study of an exported table is no surer than one of the files that it came from. Every station here is invented.

use serde_json::Value;

use crate::grades::{coarse_desk, kinds, surveyed};
use crate::support::*;

#[test]
fn an_exported_table_keeps_the_records_that_could_not_be_studied() {
    let (desk, new) = (Desk::new(), lpfm("NEW", 250));
    let near = |row: Row| row.with("state", "KS").north_of(&new, 10.0);
    for old in [
        near(class_a("OLD", 250)).with("erp_kw", ""),
        near(class_a("OLD", 250)).with("haat_m", "").with("rcamsl_m", 700),
        near(class_a("OLD", 250)).with("channel", ""),
        near(allotment(250, "A")).with("call_sign", "OLD").with("latitude", ""),
    ] {
        assert_eq!(desk.check(&new, std::slice::from_ref(&old), "")["verdict"], "unresolved", "{old:?}");
        desk.write("table.csv", desk.run("export stations.csv").stdout);
        let report = desk.json("check table.csv --proposal proposal.csv");
        assert_eq!([&report["verdict"], &report["not_studied"][0]["call_sign"]], ["unresolved", "OLD"], "{old:?}");
    }
}

/// The report on `proposal.csv`, against what an export prints.
fn check_export(desk: &Desk, export: &str, flags: &str) -> Value {
    desk.write("table.csv", desk.run(&format!("export {export}")).stdout);
    desk.json(&format!("check table.csv --proposal proposal.csv {flags}"))
}

#[test]
fn radials_from_coarse_terrain_keep_their_doubt_until_fine_terrain_replaces_them() {
    const FINE_POSTS: usize = 1201;
    let (desk, new) = (coarse_desk(), surveyed(station("NEW", 210, 0.1, 100.0)).at((38.0, -98.5)));
    let at_height = |haat_m| station("OLD", 210, 0.1, haat_m);
    let km = (at_height(100.0).interfering_km(40.0) + at_height(110.0).protected_km(60.0)) - HAIR_KM;
    let old = at_height(100.0).with("haat_m", "").with("rcamsl_m", 500).north_of(&new, km);
    desk.write("stations.csv", csv_of(&[old, surveyed(tv6()).at((45.0, -70.0))])).write("proposal.csv", csv_of(&[new]));
    desk.write("once.csv", desk.run("export stations.csv --terrain tiles").stdout);

    for export in ["stations.csv --terrain tiles", "once.csv"] {
        let report = check_export(&desk, export, "");
        assert_eq!((&report["verdict"], kinds(&report)), (&"clear".into(), vec!["coarse_terrain"]), "{export}");
        assert_eq!(check_export(&desk, export, "--strict")["verdict"], "unresolved");
    }
    // The ground is really 20 m lower.
    desk.write("N38W099.hgt", 380i16.to_be_bytes().repeat(FINE_POSTS * FINE_POSTS));
    assert_eq!(check_export(&desk, "once.csv", "--terrain N38W099.hgt")["verdict"], "prohibited");
}

#[test]
fn a_table_of_some_of_the_stations_is_for_screening() {
    let (desk, new) = (Desk::new(), surveyed(translator("NEW", 250)));
    let far = |call, status| surveyed(class_a(call, 290)).with("status", status).north_of(&new, 100.0);
    desk.write("stations.csv", csv_of(&[far("ONE", "LIC"), far("TWO", "CP")]));
    desk.write("list.txt", fm_query_line(&far("ONE", "LIC"))).write("proposal.csv", csv_of(&[new]));
    desk.write("once.csv", desk.run("export stations.csv --call ONE").stdout);
    let is_partial = |export| kinds(&check_export(&desk, export, "")).contains(&"partial_list");
    assert!(!is_partial("stations.csv"));
    for export in ["stations.csv --status LIC", "stations.csv --call ONE", "list.txt", "--sample", "once.csv"] {
        assert!(is_partial(export), "{export}");
        assert_eq!(check_export(&desk, export, "--strict")["verdict"], "unresolved", "{export}");
    }
    // Its row is a copy of one that was read first.
    assert!(kinds(&desk.json("check stations.csv once.csv --proposal proposal.csv")).contains(&"partial_list"));
}
