//! Patterns from the LMS tables and from published contours.

use fmcontour::Curve;

use crate::support::*;

/// The three tables, with columns out of order, for one filing. Its field is 1 at 0 degrees and 0.5 from 90 to 270.
pub fn lms_tables(filing: &str, rotation: &str) -> [(&'static str, String); 3] {
    let values: String = (0..36).rev().map(|k| format!("{}|ant|{}|^|\n", lobe(f64::from(k) * 10.0), k * 10)).collect();
    [
        (
            "app_location",
            format!(
                "aloc_loc_record_id|aloc_valid_ind|aloc_struct_type_desc|aloc_aapp_application_id|^|\nloc|N|A tower\r\non a hill|{filing}|^|\nother|Y||lms-OTHER|^|\n"
            ),
        ),
        (
            "app_antenna",
            format!(
                "aant_rotation_deg|aant_antenna_type_code|aant_antenna_record_id|aant_model|aant_aloc_loc_record_id|^|\n{rotation}|DRL|ant|Two\nbays|loc|^|\n|NDIR|round||other|^|\n"
            ),
        ),
        (
            "app_antenna_field_value",
            format!(
                "aafv_field_value|aafv_aant_antenna_record_id|aafv_azimuth|^|\n{values}null|ant|null|^|\n0.1|round|0|^|\n"
            ),
        ),
    ]
}

fn lobe(azimuth_deg: f64) -> f64 {
    1.0 - 0.5 * (azimuth_deg.min(360.0 - azimuth_deg) / 90.0).min(1.0)
}

fn directional() -> Row {
    class_a("OLD", 210).at((38.5, -98.5)).with("directional", "DA").with("rcamsl_m", 600)
}

/// The contour of [`directional`] with that lobe turned to the east, at some share of its power.
pub fn contour_points(filing: &str, power_share: f64) -> String {
    let point = |azimuth: u16| {
        let field = lobe((f64::from(azimuth) + 270.0) % 360.0);
        let km = Curve::F50_50.distance_km(6.0 * power_share * field * field, 100.0, 60.0).unwrap();
        let (latitude, longitude) = offset(directional().site(), azimuth.into(), km);
        format!("{latitude:.5} ,{longitude:.5} |")
    };
    format!(
        "application_id|service|lms_application_id|dts_site_number|transmitter_site|0|^|\n1 |FM |short|\n1 |FM |{filing}| |38.50000 ,-98.50000 |{}^|\n",
        (0..360).map(point).collect::<String>()
    )
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("fmq.txt", fm_query_line(&directional())).write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    desk
}

/// The pattern's basis, the ERP to the east and to the west, and the warnings.
fn studied(desk: &Desk, flags: &str) -> (String, [f64; 2], String) {
    let run = desk.run(&format!("contours fmq.txt --terrain N38W099.hgt --field 60 --format csv {flags}"));
    let radials = parse_csv(&run.stdout);
    assert_eq!(radials.len(), 360, "{}", run.stderr);
    (
        radials[0]["pattern_basis"].clone(),
        [90, 270].map(|azimuth| (radials[azimuth]["erp_kw"].parse::<f64>().unwrap() * 100.0).round() / 100.0),
        run.stderr,
    )
}

#[test]
fn licensed_patterns_join_from_a_folder_or_a_zip_and_are_rotated() {
    let (desk, tables) = (desk(), lms_tables("lms-OLD", "90"));
    tables.iter().for_each(|(name, text)| _ = desk.write(&format!("lms/{name}.dat"), text));
    desk.write("dump.zip", zip_of(&tables.each_ref().map(|(name, text)| (*name, text.as_bytes()))));
    for source in ["lms", "dump.zip"] {
        assert_eq!(studied(&desk, &format!("--patterns {source}")), ("licensed".into(), [6.0, 1.5], String::new()));
    }
    assert_eq!(studied(&desk, "").0, "unknown");
    desk.refuses("contours fmq.txt --patterns lms/app_antenna.dat", &["app_location or app_antenna_field_value"]);
    desk.refuses("contours fmq.txt --patterns fmq.txt", &["fmq.txt", "no antenna patterns"]);
    desk.write("lms/app_antenna_field_value.dat", tables[2].1.replace("0.5|ant|180|", "null|ant|180|"));
    assert_eq!(studied(&desk, "--patterns lms").0, "unknown");
    desk.write("lms/app_antenna_field_value.dat", &tables[2].1[..200])
        .refuses("contours fmq.txt --patterns lms", &["cut short"]);
}

#[test]
fn an_lms_row_with_the_wrong_number_of_fields_makes_that_pattern_unknown() {
    let ragged = "wrong number of fields";
    for (table, row, damaged, why) in [
        (0, "A tower", "A|tower", ragged),
        (0, "loc|N|", "loc|", ragged),
        // A second site of the same filing may have another antenna.
        (0, "other|Y||lms-OTHER|", "other|Y|||lms-OLD|", ragged),
        (1, "Two\nbays", "2|bays", ragged),
        (1, "90|DRL|ant|Two\nbays|loc|", "90|DRL|ant|Two bays|loc||", ragged),
        (1, "90|DRL", "9O|DRL", "rotation"),
        (2, "0.5|ant|180|", "0.5|ant|18|0|", ragged),
        (2, "0.5|ant|180|", "0|5|ant|180|", ragged),
        (2, "0.5|ant|180|", "ant|180|", ragged),
        (2, "0.5|ant|180|", "0.5|180|", "lacks some of its values"),
        // Another station's row spoils nothing.
        (1, "round||other", "round|a|b|other", ""),
        (2, "0.1|round|0|", "0.1|round|0|0|", ""),
    ] {
        let (desk, mut tables) = (desk(), lms_tables("lms-OLD", "90"));
        assert!(tables[table].1.contains(row));
        tables[table].1 = tables[table].1.replace(row, damaged);
        tables.iter().for_each(|(name, text)| _ = desk.write(&format!("lms/{name}.dat"), text));
        let (basis, erp_kw, warnings) = studied(&desk, "--patterns lms");
        let expected = if why.is_empty() { ("licensed", [6.0, 1.5]) } else { ("unknown", [6.0, 6.0]) };
        assert_eq!((basis.as_str(), erp_kw), expected, "{damaged}");
        assert!(warnings.contains(why), "{damaged}: {warnings}");
    }
}

#[test]
fn a_published_contour_gives_back_its_pattern_unless_it_is_of_other_facilities() {
    let desk = desk();
    // 1.5 dB is a power ratio of 0.708.
    for (share, basis, erp_kw) in [
        (1.0, "recovered", [6.0, 1.5]),
        (1.2, "recovered", [6.0, 1.8]),
        (0.72, "recovered", [4.32, 1.08]),
        (0.7, "unknown", [6.0, 6.0]),
    ] {
        desk.write("points.zip", zip_of(&[("points.txt", contour_points("lms-OLD", share).as_bytes())]));
        let found = studied(&desk, "--patterns points.zip");
        assert_eq!(
            (found.0.as_str(), found.1, found.2.contains("other facilities")),
            (basis, erp_kw, basis == "unknown")
        );
    }
    assert!(desk.run("contours fmq.txt --patterns points.zip").stderr.contains("without terrain"));
}

#[test]
fn the_licensed_pattern_wins_and_a_disagreement_is_reported() {
    let desk = desk();
    desk.write("points.txt", contour_points("lms-OLD", 1.0));
    for (rotation, erp_kw, warning) in [("90", [6.0, 1.5], ""), ("270", [1.5, 6.0], "turned 180°")] {
        lms_tables("lms-OLD", rotation)
            .iter()
            .for_each(|(name, text)| _ = desk.write(&format!("lms/{name}.dat"), text));
        let found = studied(&desk, "--patterns points.txt --patterns lms");
        assert!(
            found.0 == "licensed"
                && found.1 == erp_kw
                && found.2.contains(warning)
                && found.2.is_empty() == warning.is_empty(),
            "{found:?}"
        );
    }
}
