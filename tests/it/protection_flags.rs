//! The 73.215 flag, from an invented `app_mm_application` table.

use crate::fetch::{fetch, serving};
use crate::patterns::lms_tables;
use crate::server::Reply::{Status, Whole};
use crate::support::*;

const CALLS: [&str; 7] = ["YES", "NO", "BLANK", "BOTH", "RAGGED", "ABSENT", "OWN"];
const TABLE: &str = "contour_215_protection_ind|remarks|aapp_application_id|^|\nY|Two\nlines|lms-YES|^|\nN||lms-NO|^|\n\
    null||lms-BLANK|^|\nY||lms-BOTH|^|\nN||lms-BOTH|^|\nY||lms-BOTH|^|\nY|a|b|lms-RAGGED|^|\nY||lms-OWN|^|\n";
const WITHOUT_COLUMN: &str = "remarks|aapp_application_id|^|\nY|lms-YES|^|\n";
const KNOWN: [&str; 7] = ["true", "false", "", "", "", "", "false"];
const UNKNOWN: [&str; 7] = ["", "", "", "", "", "", "false"];

fn flags(desk: &Desk, patterns: &str) -> [String; 7] {
    let row = |call: &str| {
        let own = if call == "OWN" { "false" } else { "" };
        class_a(call, 250).with("lms_id", format!("lms-{call}")).with("contour_protection", own)
    };
    let run = desk.write("stations.csv", csv_of(&CALLS.map(row))).run(&format!("export stations.csv {patterns}"));
    assert_eq!(run.code, 0, "{}", run.stderr);
    let rows = parse_csv(&run.stdout);
    CALLS.map(|call| rows.iter().find(|row| row["call_sign"] == call).unwrap()["contour_protection"].clone())
}

#[test]
fn only_a_sure_flag_is_taken_from_the_table() {
    let desk = Desk::new();
    lms_tables("lms-YES", "0").iter().for_each(|(name, text)| _ = desk.write(&format!("lms/{name}.dat"), text));
    assert_eq!(flags(&desk, "--patterns lms"), UNKNOWN);
    for (table, expected) in [(WITHOUT_COLUMN, UNKNOWN), (TABLE, KNOWN)] {
        desk.write("lms/app_mm_application.dat", table);
        desk.write("alone.zip", zip_of(&[("app_mm_application.dat", table.as_bytes())]));
        assert_eq!([flags(&desk, "--patterns lms"), flags(&desk, "--patterns alone.zip")], [expected; 2]);
        assert_eq!(desk.run("fetch patterns --from alone.zip").code, if table == TABLE { 0 } else { 2 });
        assert_eq!(desk.run("fetch patterns --from lms").code, 0);
        assert_eq!(flags(&desk, ""), expected);
    }
    desk.write("cut.dat", &TABLE[..TABLE.len() - 4]).refuses("export stations.csv --patterns cut.dat", &["cut short"]);
}

#[test]
fn a_fetch_does_without_the_table_and_keeps_earlier_flags() {
    let (desk, server) = serving();
    let zipped = |table: &str| Whole(zip_of(&[("app_mm_application.dat", table.as_bytes())]));
    for (reply, phrase, expected) in [
        (Status(404), "404", UNKNOWN),
        (zipped(WITHOUT_COLUMN), "marks no filing", UNKNOWN),
        (zipped(TABLE), "flag of 3 filings", KNOWN),
        (Status(403), "403", KNOWN),
        (zipped(&TABLE[..TABLE.len() - 4]), "cut short", KNOWN),
    ] {
        server.route("/app_mm_application.zip", &[reply]);
        let said = fetch(&desk, &server, "patterns --source lms").stderr;
        assert!(said.contains(phrase) && said.contains("1 pattern"), "{said}");
        assert_eq!(flags(&desk, ""), expected);
    }
}
