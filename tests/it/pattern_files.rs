//! One antenna's pattern, as makers and planning programs write it. Every antenna here is invented.

use fmcontour::{PatternFile, Result};

use crate::support::*;
use crate::workbook::xlsx_of;

const SAVED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/saved/patterns");

/// The pattern of every fixture.
fn field(azimuth: u32) -> f64 {
    0.6 + 0.4 * (f64::from(azimuth) - 60.0).to_radians().cos()
}

fn db(azimuth: u32) -> f64 {
    20.0 * field(azimuth).log10()
}

/// A line for each tenth degree up to `end`.
fn lines(end: u32, line: impl Fn(u32) -> String) -> String {
    (0..end).step_by(10).map(|azimuth| line(azimuth) + "\n").collect()
}

fn plain() -> String {
    lines(360, |a| format!("{a},{:.3}", field(a)))
}

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<PatternFile> {
    PatternFile::read(Desk::new().write(name, content).path(name))
}

#[track_caller]
fn assert_right(file: Result<PatternFile>, case: &str) -> String {
    let file = file.unwrap_or_else(|error| panic!("{error}\n{case}"));
    for azimuth in 0..360 {
        assert!(
            (file.pattern.field(azimuth.into()) - field(azimuth)).abs() < 0.003,
            "{azimuth}: {}\n{case}",
            file.reading
        );
    }
    file.reading
}

#[test]
fn every_saved_file_gives_the_one_pattern_and_says_how() {
    for (name, how) in [
        ("right.txt", "relative field: 36 azimuths, with a peak field of 1 at 60°"),
        ("comma.ant", "Radio Mobile"),
        ("v3.ant", "vertical plane is not used"),
        ("edx.pat", "EDX"),
        ("planet.msi", "attenuation"),
        ("splat.az", "turned 60°"),
        ("erp_kw.csv", "peak of 0.25"),
        ("form.txt", "36 azimuths"),
        ("hv.csv", "the greater of the columns \"H Field\" and \"V Field\""),
        ("power.csv", "relative power"),
        ("spaces.txt", "\"Relative Field\""),
    ] {
        let reading = assert_right(PatternFile::read(format!("{SAVED}/{name}")), name);
        assert!(reading.contains(how), "{reading}");
    }
}

#[test]
fn makers_tables_give_the_one_pattern() {
    let notes = "Invented Antennas, Inc.\n6810\nModel 7, 2 bays\n88.5 MHz\nDate: 1/2/2020\nRotation: 0\n\n";
    // Each polarisation is the stronger on one side.
    let halves = |a: u32| if a < 180 { (1.0, 0.5) } else { (0.7, 1.0) };
    for text in [
        format!("{notes}Azimuth,Field\n-------,-----\n{}\nRMS,0.66\nSigned: A. Maker\n", plain()),
        format!("{notes}{}", plain()),
        format!("# azimuth,relative power\n{}", lines(360, |a| format!("{a},{:.4}", field(a).powi(2)))),
        format!("Azimuth\tERP (W)\n{}", lines(360, |a| format!("{a}\t{:.1}", 250.0 * field(a).powi(2)))),
        format!("Azimuth ERP (dBk)\n{}", lines(360, |a| format!("{a} {:.2}", db(a) - 3.0))),
        format!("Bearing;Gain (dBd)\n{}", lines(360, |a| format!("{a};{:.2}", db(a) + 4.0).replace('.', ","))),
        format!("Azimuth,Attenuation (dB)\n{}", lines(360, |a| format!("{a},{:.2}", -db(a)))),
        format!("Azimuth,Power (%)\n{}", lines(360, |a| format!("{a},{:.2}", 100.0 * field(a).powi(2)))),
        format!("Azimuth,Power Gain\n{}", lines(360, |a| format!("{a},{:.3}", 3.2 * field(a).powi(2)))),
        lines(360, |a| format!("{a}° {:.1}%", 100.0 * field(a))),
        format!("Azimuth,ERP\n(deg),(dBk)\n{}", lines(360, |a| format!("{a},{:.2}", db(a) + 3.0))),
        format!("Azimuth Field dB\n{}", lines(360, |a| format!("{a} {:.3} {:.2}", field(a), db(a)))),
        format!("No.,Azimuth,Field,Distance (km)\n{}", lines(360, |a| format!("{},{a},{:.3},12", a / 10, field(a)))),
        format!(
            ",Horizontal,,Vertical,\nAzimuth,Field,dB,Field,dB\n{}",
            lines(360, |a| {
                let (h, v) = (halves(a).0 * field(a), halves(a).1 * field(a));
                format!("{a},{h:.3},{:.2},{v:.3},{:.2}", 20.0 * h.log10(), 20.0 * v.log10())
            })
        ),
        format!(
            "Azimuth,ERP H (kW),ERP V (kW)\n{}",
            lines(360, |a| format!(
                "{a},{:.3},{:.3}",
                6.0 * halves(a).0 * field(a).powi(2),
                6.0 * halves(a).1 * field(a).powi(2)
            ))
        ),
        format!(
            "Az,Field,dB,,Az,Field,dB\n{}",
            lines(180, |a| [a, a + 180].map(|a| format!("{a},{:.3},{:.2}", field(a), db(a))).join(",,"))
        ),
        format!(
            "Azimuth,Remarks,Field\n{}",
            lines(360, |a| format!("{a},{},{:.3}", if a == 60 { "peak" } else { "" }, field(a)))
        ),
        // The last block is shorter.
        lines(200, |a| [a, a + 200].iter().filter(|a| **a < 360).map(|a| format!("{a} {:.3}  ", field(*a))).collect()),
        format!(
            "Azimuth,Field\n{}Page 2\nAzimuth,Field\n{}Additional azimuths\n65,0.998\n",
            lines(180, |a| format!("{a},{:.3}", field(a))),
            lines(180, |a| format!("{},{:.3}", a + 180, field(a + 180)))
        ),
        lines(370, |a| format!("{:.3}", field(a))),
        lines(370, |a| format!("{:.3}", field(a))).replace('\n', " "),
        format!("Relative power\n{}", lines(360, |a| format!("{:.4}", field(a).powi(2)))),
        format!(
            "'INVENTED 2', 3.2, 2\n{}999\n1, 2\n0\n0, 0\n-90, -30\n",
            lines(360, |a| format!("{}, {:.2}", a as i32 - 180, db(a + 180) + 3.2))
        ),
    ] {
        assert_right(read("antenna.txt", &text), &text);
    }
    let table =
        format!("Invented antenna\nAzimuth,Relative power\n{}", lines(360, |a| format!("{a},{}", field(a).powi(2))));
    assert_right(read("antenna.xlsx", xlsx_of(&[("A1", "Notes"), ("B3", &table)])), "a workbook");
}

#[test]
fn a_file_with_two_readings_or_a_part_missing_is_refused() {
    let saved = |name: &str| std::fs::read_to_string(format!("{SAVED}/{name}")).unwrap();
    for (text, phrase) in [
        (lines(190, |a| format!("{a},{:.3}", field(a))), "between 180° and 0°"),
        ("1 0.5 0.5".to_owned(), "over 90 degrees"),
        (format!("Rotation: 60\n{}", plain()), "already turned by 60°"),
        (format!("Values are relative power\n{}", plain()), "not relative fields"),
        (format!("Azimuth,Gain\n{}", plain()), "field, power or dB"),
        (
            format!("Azimuth,Power\n{}", lines(360, |a| format!("{a},{:.3}", 0.25 * field(a)))),
            "relative power or an ERP",
        ),
        (format!("Azimuth,Field,Field\n{}", lines(360, |a| format!("{a},{:.3},1", field(a)))), "different patterns"),
        (
            format!("Azimuth,Field,dB\n{}", lines(360, |a| format!("{a},{:.3},{:.2}", field(a), db(a) / 2.0))),
            "different patterns",
        ),
        (format!("Angle,Horizontal,Vertical\n{}", lines(360, |a| format!("{a},{:.3},1", field(a)))), "vertical plane"),
        (format!("Azimuth,Field\n{}Elevation pattern\n-5,0.9\n5,0.9\n", plain()), "another table"),
        (format!("Azimuth,ERP (W)\n{}", lines(360, |a| format!("{a},\"1,500\""))), "thousands"),
        (lines(360, |a| format!("{a},{:.3},{:.2},0.5", field(a), db(a))), "4 columns"),
        (plain().replace("\n90,", "\n9O,"), "line 10"),
        (plain().replace("0,0.800\n10,", "0,n/a\n10,"), "line 1:"),
        (plain().replace("\n90,0.946", "\n90,"), "line 10"),
        (lines(350, |a| format!("{:.3}", field(a))), "35 values"),
        (
            format!("Az,Field,Az,Field\n{}", lines(180, |a| format!("{a},{:.3},{},", field(a), a + 180))),
            "has no values",
        ),
        (saved("splat.az"), "end the file's name in .az"),
        (saved("v3.ant"), "Radio Mobile's two planes"),
        (saved("planet.msi").replace("\n5 1.62", ""), "359 follow"),
        (saved("edx.pat").replace("999\n0, 0\n", ""), "cut short"),
        ("%PDF-1.7".to_owned(), "PDF"),
    ] {
        let message = read("antenna.txt", &text).map(|file| file.reading).expect_err(&text).to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn the_program_says_how_it_read_a_file_and_warns_of_a_low_peak() {
    let desk = Desk::new();
    let stderr = |flags: &str| desk.run(&format!("check --sample --proposal clear {flags}")).stderr;
    let said = stderr(&format!("--erp 100W --pattern \"{SAVED}/erp_kw.csv\""));
    assert!(said.contains("erp_kw.csv as a table, in ERP in kW") && said.contains("peaks at 250 W"), "{said}");
    assert!(!said.contains("not 1"), "{said}");
    desk.write("low.txt", "0 0.5\n90 0.4\n180 0.3\n270 0.4\n");
    assert!(stderr("--erp 100W --pattern low.txt").contains("peak is 0.5, not 1, so the greatest ERP studied is 25 W"));
}

#[test]
fn a_field_squared_is_a_power() {
    for heading in ["P/Pmax", "Field^2", "Field squared"] {
        let text = format!("Azimuth,{heading}\n{}", lines(360, |a| format!("{a},{:.5}", field(a).powi(2))));
        assert_right(read("pattern.csv", &text), &text);
    }
}

#[test]
fn words_that_would_change_the_pattern_are_not_passed_over() {
    for (above, below, said) in [
        ("Azimuth (CCW),Field", "", "clockwise from true north"),
        ("Azimuth (magnetic),Field", "", "clockwise from true north"),
        ("Antenna orientation: 135 degrees true\nAzimuth,Field", "", "turned by 135°"),
        ("Boresight bearing: N135E\nAzimuth,Field", "", "turned by 135°"),
        ("Azimuth,Field", "Additional azimuths: 105 0.9", "a line of its own"),
    ] {
        let error = read("pattern.csv", format!("{above}\n{}{below}", plain())).unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}
