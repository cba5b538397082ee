//! Makers' elevation patterns, as they are tabulated. Every antenna here is invented.

use fmcontour::ElevationFile;

use crate::support::*;

fn read(text: &str) -> fmcontour::Result<ElevationFile> {
    ElevationFile::read(Desk::new().write("el.txt", text).path("el.txt"))
}

#[test]
fn every_form_of_one_pattern_reads_the_same() {
    for text in [
        "0 1\n30 0.5\n90 0.1\n",
        "0:1 30:0.5 90:0.1",
        "Invented 2 bay antenna\nElevation pattern\n0,1\n30,.5\n90,.1\n",
        "# angle field\n90\t0.1\n30\t0.5\n0\t1\n",
        "Angle of Depression;Relative Field\n0°;1\n30°;0,5\n90°;0,1\n",
        "depression_deg,relative_field\n0,1\n30,0.5\n90,0.1\n",
        "elevation_deg,field\n0,1\n-30,0.5\n-90,0.1\n",
        "Degrees below horizon   Relative field\n0 1\n30 0.5\n90 0.1\n",
        "Power gain: 0.7\nAngle of depression (deg)  Field  dB\n0 1 0\n30 0.5 -6.0\n90 0.1 -20\nRMS 0.6\n",
        "0 0\n30 -6.0206\n90 -20\n",
        "Angle,Attenuation (dB)\n0,0\n30,6.0206\n90,20\n",
        "Angle,Gain (dBd)\n0,3\n30,-3.0206\n90,-17\n",
        "Angle,Field (%)\n0,100\n30,50\n90,10\n",
        "0,100%\n30,50%\n90,10%\n",
        "Angle,Relative power\n0,1\n30,0.25\n90,0.01\n",
        "Angle,ERP (W)\n0,200\n30,50\n90,2\n",
        "Angle,H field,V field\n0,1,1\n30,0.5,0.4\n90,0,0.1\n",
        "Angle Field Angle Field\n0 1 90 0.1\n30 0.5\n",
        ",Angle,Field,,Angle,Field\n,0,1,,90,0.1\n,30,0.5,,,\n",
        "Angle,Field\n0,1\nAngle,Field\n30,0.5\n90,0.1\n",
        "Gain as above plus radome\nAngle,Field\n0,1\n30,0.5\n90,0.1\n",
        "Field,Angle\n1,0\n0.5,30\n0.1,90\n",
        "Angle,Field,Notes\n0,1,peak\n30,0.5,\n90,0.1,as measured\n",
        // Which sign is down: by the longer side, by the header, by a note, and by neither.
        "Angle,Field\n-10,0.9\n0,1\n30,0.5\n90,0.1\n",
        "Angle,Field\n10,0.9\n0,1\n-30,0.5\n-90,0.1\n",
        "Depression,Field\n-90,0.9\n0,1\n30,0.5\n90,0.1\n",
        "Negative angles are below the horizon\nAngle,Field\n90,0.9\n0,1\n-30,0.5\n-90,0.1\n",
        "Elevation,Field\n-90,0.1\n-30,0.2\n0,1\n30,0.5\n90,0\n",
    ] {
        let pattern = read(text).unwrap_or_else(|error| panic!("{text}: {error}")).pattern;
        for (angle, field) in [(0.0, 1.0), (15.0, 0.75), (30.0, 0.5), (90.0, 0.1)] {
            assert!((pattern.field(angle) - field).abs() < 1e-5, "{text}: {} at {angle}", pattern.field(angle));
        }
    }
}

#[test]
fn an_angle_that_is_left_out_has_full_field() {
    let file = read("5,0.9\n30,0.5\n60,0.1\n").unwrap();
    assert_eq!([2.0, 60.0, 60.1, 90.0].map(|angle| file.pattern.field(angle)), [1.0, 0.1, 1.0, 1.0]);
    assert!(file.reading.ends_with("from 5° to 60° below the horizon, and full field at every other angle"));
    // With no word of which sign is down, 20 degrees is all that is known of either side.
    assert_eq!(read("-20,0.7\n0,1\n60,0.1\n").unwrap().pattern.field(40.0), 1.0);
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    for (text, phrase) in [
        ("0,100\n30,50\n90,10\n", "\"100\" is not a value of relative field"),
        ("Angle,dB\n0,0\n30,6\n90,20\n", "\"6\" is not a value of relative dB"),
        ("Angle,Gain\n0,1\n30,0.5\n90,0.1\n", "does not say what its values are"),
        ("Angle,Power\n0,1\n30,0.5\n90,0.1\n", "does not say what its values are"),
        ("Relative power\n0,1\n30,0.5\n90,0.1\n", "not relative fields"),
        ("Angle,Field,dB\n0,1,0\n30,0.25,-6\n", "disagree"),
        ("Angle,Field (%)\n0,1\n30,0.5\n90,0.1\n", "no field reaches 0.1"),
        ("0,1,0\n30,0.5,-6\n", "no header"),
        ("Azimuth,Field\n0,1\n90,0.5\n", "azimuth pattern"),
        ("0,1\n90,0.5\n180,0.4\n", "180 is not an angle below the horizon"),
        ("Degrees above horizon,Field\n0,1\n90,0.1\n", "above the horizon"),
        ("Negative angles are above the horizon\n0,1\n-90,0.1\n", "above the horizon"),
        ("Positive angles are below the horizon\n0,1\n-90,0.1\n", "above the horizon"),
        ("Positive angles are above the horizon and negative below\n0,1\n90,0.1\n", "above the horizon"),
        ("Angles + up / - down\n0,1\n90,0.1\n", "above the horizon"),
        ("Positive angles are up\n0,1\n90,0.1\n", "above the horizon"),
        ("0,1\n30,O.5\n90,0.1\n", "\"30 O.5\" is not an angle and its field"),
        ("0,l\n30,0.5\n90,0.1\n", "\"0 l\" is not an angle and its field"),
        ("0,1\n30,0.5\n90,\n", "\"90\" is not an angle and its field"),
        ("0,1\n30,0.5\n30,0.2\n90,0\n", "angle 30 has two fields"),
        ("1\n0.5\n0.1\n", "no rows of an angle"),
    ] {
        let message = read(text).map(|file| file.reading).unwrap_err().to_string();
        assert!(message.contains("el.txt") && message.contains(phrase), "{text}: {message}");
    }
}

#[test]
fn a_note_that_gives_no_sign_plainly_leaves_the_greater_side() {
    for note in [
        "Beam tilt: 1 degree below horizontal",
        "Angles below the horizon have a - sign",
        "-ve angles are below the horizon",
        "Neg. angles are below horizon",
        "Angles below horizon are < 0",
        "Horizontal polarization tabulated below",
        "Peak is below the horizon",
        "Table below includes antenna plus radome",
        "Relative field plotted below in degrees from horizontal",
        "Main beam one degree below horizontal",
        "Angles below the horizon\nare shown as negative",
        "Angle below horizon\nNote: negative values point to the ground",
        "Below horizon = -, skyward = positive",
        "Neg = below horizon; positive = sky",
    ] {
        let file = read(&format!("{note}\nElevation,Relative Field\n-90,0.3\n-60,0.9\n0,1\n60,0.1\n90,0\n")).unwrap();
        assert_eq!(file.pattern.field(60.0), 0.9, "{note}");
    }
}

#[test]
fn a_pattern_that_peaks_under_1_must_also_clear_when_scaled() {
    let desk = Desk::new();
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    let old = class_a("OLD", 252).with("radial_haat_m", 100).at((38.6, -98.5));
    let verdict = |field: f64, agl_m| {
        let new = translator("NEW", 250)
            .at((38.5, -98.5))
            .with("haat_m", "")
            .with("agl_m", agl_m)
            .with("occupied_height_m", 5);
        let new = new.with("elevation_pattern", format!("0:{field} 90:{field}"));
        finding(&desk.check(&new, std::slice::from_ref(&old), "--terrain N38W099.hgt"), "NEW", "OLD")["verdict"].clone()
    };
    // The full field's zone has a radius of some 70 m.
    assert_eq!([verdict(1.0, 50), verdict(0.5, 50), verdict(0.5, 100)], ["prohibited", "uncertain", "excused"]);
}

#[test]
fn a_side_that_nearly_reaches_90_degrees_is_not_taken_for_the_sky() {
    let pattern = read("Elevation angle,Field\n90,0\n30,0.1\n0,1\n-30,0.6\n-85,0.3\n").unwrap().pattern;
    assert_eq!([30.0, 85.0].map(|angle| pattern.field(angle)), [0.6, 0.3]);
}

#[test]
fn words_about_the_signs_outweigh_the_longer_side() {
    for note in [
        "Negative angles are down",
        "Angles + up / - down",
        "Negative angles point to the ground",
        "Positive angles are toward the sky",
        "+90 = zenith",
        "Angles below the horizon are negative; above are positive",
    ] {
        let pattern = read(&format!("{note}\nAngle,Field\n-30,0.9\n0,1\n30,0.05\n90,0.05\n")).unwrap().pattern;
        assert_eq!([30.0, 60.0].map(|angle| pattern.field(angle)), [0.9, 1.0], "{note}");
    }
}
