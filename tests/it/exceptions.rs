//! Overlap over water, and overlap that exists already.

use crate::support::*;

/// On Lake Michigan's west shore. Due east is 125 km of open water.
const MILWAUKEE: (f64, f64) = (43.1, -87.95);

/// A proposal whose 40 dBu contour cuts 2 km into a neighbour's 60 dBu contour, due east.
fn across_the_lake(neighbour_kw: f64) -> (Row, Row) {
    let (proposal, neighbour) = (class_a("NEW", 210).at(MILWAUKEE), station("OLD", 210, neighbour_kw, 100.0));
    let site = offset(MILWAUKEE, 90.0, proposal.interfering_km(40.0) + neighbour.protected_km(60.0) - 2.0);
    (proposal, neighbour.at(site))
}

#[test]
fn open_water_excuses_overlap_today_but_not_in_1983() {
    let (proposal, neighbour) = across_the_lake(6.0);
    let report = check(&proposal, std::slice::from_ref(&neighbour), "");
    assert_eq!(
        (&finding(&report, "NEW", "OLD")["verdict"], &finding(&report, "NEW", "OLD")["exception"]),
        (&"excused".into(), &"73.509(e)".into())
    );
    assert_eq!(finding(&check(&proposal, &[neighbour], "--rules 1983"), "NEW", "OLD")["verdict"], "prohibited");
}

#[test]
fn people_or_terrain_show_an_island() {
    let (desk, (proposal, neighbour)) = (Desk::new(), across_the_lake(6.0));
    let island = offset(MILWAUKEE, 90.0, proposal.interfering_km(40.0) - 1.0);
    let flat = |row: Row| row.with("radial_haat_m", 100);
    let verdict = |flags| {
        finding(&desk.check(&flat(proposal.clone()), &[flat(neighbour.clone())], flags), "NEW", "OLD")["verdict"]
            .clone()
    };
    desk.write("people.csv", format!("lat,lon,population\n{},{},3\n", island.0, island.1));
    assert_eq!(verdict("--population people.csv"), "prohibited");
    // The lake's surface is at 176 m.
    desk.write("N43W087.hgt", hgt((43, -87), |_, _| 176));
    assert_eq!(verdict("--terrain N43W087.hgt"), "excused");
    desk.write(
        "N43W087.hgt",
        hgt(
            (43, -87),
            |lat, lon| if (lat - island.0).abs() < 0.005 && (lon - island.1).abs() < 0.005 { 190 } else { 176 },
        ),
    );
    assert_eq!(verdict("--terrain N43W087.hgt"), "prohibited");
}

#[test]
fn near_the_shore_only_a_better_shoreline_settles_it() {
    // The shore is near 87.88 W. A translator's 100 dBu contour, 500 m in radius, is put 1.5 km off it.
    let (desk, proposal) = (Desk::new(), translator("NEW", 250).at((43.1, -87.855)));
    let neighbour = class_a("OLD", 252).at((43.1, -88.1));
    let verdict = |flags| {
        finding(&desk.check(&proposal, std::slice::from_ref(&neighbour), flags), "NEW", "OLD")["verdict"].clone()
    };
    assert_eq!(verdict(""), "uncertain");
    for (shore, expected) in [(-87.862, "excused"), (-87.860, "prohibited")] {
        desk.write("land.geojson", polygon(-89.0, 42.0, shore, 44.0));
        assert_eq!(verdict("--land land.geojson"), expected);
    }
}

#[test]
fn a_shoreline_file_floods_neither_the_rest_of_the_country_nor_canada() {
    let desk = Desk::new();
    desk.write("land.geojson", polygon(-89.0, 42.0, -87.9, 44.0));
    let proposal = class_a("NEW", 210);
    assert_eq!(
        desk.check(&proposal, &[class_a("OLD", 210).north_of(&proposal, 100.0)], "--land land.geojson")["verdict"],
        "prohibited"
    );
    // Detroit and Buffalo, with only Ontario between them.
    desk.write(
        "land.geojson",
        format!(
            r#"{{"type":"GeometryCollection","geometries":[{},{}]}}"#,
            polygon(-84.0, 42.0, -83.1, 44.0),
            polygon(-78.8, 42.0, -78.0, 44.0)
        ),
    );
    let (detroit, hamilton) =
        (station("NEW", 210, 100.0, 600.0).at((42.6, -83.2)), station("OLD", 210, 100.0, 600.0).at((43.2, -79.9)));
    assert_eq!(
        finding(&desk.check(&detroit, &[hamilton.with("country", "US")], "--land land.geojson"), "NEW", "OLD")["verdict"],
        "prohibited"
    );
}

fn licensed() -> (Row, Row) {
    let old = class_a("OLD", 210).with("facility_id", 1).with("status", "LIC");
    let neighbour = class_a("NEAR", 210).with("facility_id", 2).north_of(&old, 105.0);
    (old, neighbour)
}

#[test]
fn existing_overlap_may_stay_or_shrink_but_not_grow() {
    let (old, neighbour) = licensed();
    for (erp_kw, channel, name, expected) in
        [(6.0, 210, "OLD", "excused"), (5.0, 210, "1", "excused"), (6.02, 210, "old", "prohibited")]
    {
        let report = check(
            &station("NEW", channel, erp_kw, 100.0),
            &[old.clone(), neighbour.clone()],
            &format!("--modifies {name}"),
        );
        for found in [finding(&report, "NEW", "NEAR"), finding(&report, "NEAR", "NEW")] {
            assert_eq!(found["verdict"], expected);
            assert_eq!(
                found["overlap_km2"].as_f64().partial_cmp(&found["licensed_overlap_km2"].as_f64()),
                erp_kw.partial_cmp(&6.0)
            );
        }
        assert_eq!(items(&report, "findings").len(), 2);
    }
}

#[test]
fn new_overlap_and_a_change_of_channel_are_not_excused() {
    let (old, neighbour) = licensed();
    let southern = class_a("SOUTH", 210).at(offset(KANSAS, 180.0, 116.0));
    let report = check(
        &class_a("NEW", 210).at(offset(KANSAS, 180.0, 2.0)),
        &[old.clone(), neighbour.clone(), southern],
        "--modifies OLD",
    );
    assert_eq!(
        (&finding(&report, "NEW", "NEAR")["verdict"], &finding(&report, "NEW", "SOUTH")["verdict"]),
        (&"excused".into(), &"prohibited".into())
    );
    assert_eq!(
        check(&class_a("NEW", 210), &[old.with("channel", 211), neighbour], "--modifies OLD")["verdict"],
        "prohibited"
    );
}

#[test]
fn overlap_that_moves_closer_is_uncertain() {
    // A 100 dBu contour wholly inside the neighbour's keeps its area as it moves.
    let old = translator("OLD", 250);
    let stations = [class_a("NEAR", 252).north_of(&old, 20.0), old.clone()];
    for (km, expected) in [(0.45, "excused"), (0.55, "uncertain")] {
        let report = check(&translator("NEW", 250).north_of(&old, km), &stations, "--modifies OLD");
        let found = finding(&report, "NEW", "NEAR");
        assert_eq!((&found["verdict"], &found["moved_closer_km"]), (&expected.into(), &km.into()));
    }
}

#[test]
fn a_licence_with_an_unknown_pattern_proves_no_existing_overlap() {
    let (old, neighbour) = licensed();
    assert_eq!(
        check(&class_a("NEW", 210), &[old.with("directional", true), neighbour], "--modifies OLD")["verdict"],
        "unresolved"
    );
}

#[test]
fn a_short_spacing_may_be_kept_but_not_worsened() {
    let stations = [class_a("OLD", 220), class_a("NEAR", 221).at(north_by_73_208(KANSAS, 60.0))];
    for (km, expected) in [(0.0, "excused"), (1.0, "prohibited")] {
        assert_eq!(
            rule(
                &check(&class_a("NEW", 220).at(north_by_73_208(KANSAS, km)), &stations, "--modifies OLD"),
                "73.507(a)"
            )["verdict"],
            expected
        );
    }
}

#[test]
fn a_proposal_on_top_of_a_station_gets_a_hint() {
    let desk = Desk::new();
    assert!(desk.check(&class_a("NEW", 210), &[licensed().0], "")["warnings"].to_string().contains("--modifies OLD"));
    desk.refuses(
        "check stations.csv --proposal proposal.csv --modifies WXYZ",
        &["WXYZ", "no licensed or permitted station"],
    );
}

#[test]
fn each_sample_station_is_an_acceptable_change_to_itself() {
    let desk = Desk::new();
    let rows = parse_csv(&desk.run("export --sample").stdout);
    let applicants = rows
        .into_iter()
        .filter(|row| row["service"] == "FX" || (row["service"] == "FM" && row["channel"].as_str() <= "220"));
    let proposals: Vec<Row> = applicants
        .map(|row| {
            Row(row.iter().map(|(name, value)| (&*name.clone().leak(), value.clone())).collect())
                .with("modifies", &row["facility_id"])
        })
        .collect();
    let reports = desk.write("all.csv", csv_of(&proposals)).json("check --sample --proposal all.csv");
    let findings: Vec<_> = reports.as_array().unwrap().iter().flat_map(|report| items(report, "findings")).collect();
    assert!(proposals.len() > 60 && findings.iter().any(|finding| finding["verdict"] == "excused"));
    assert_eq!(findings.iter().find(|finding| finding["verdict"] == "prohibited"), None);
}
