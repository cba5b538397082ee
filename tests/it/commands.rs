//! The commands' flags, columns and exit codes, which scripts rely on.

use std::process::Stdio;

use crate::support::*;

#[test]
fn curve_takes_units_and_batches() {
    let desk = Desk::new();
    assert!(desk.run("curve --erp 6000W --haat 328.084ft --field 1mV/m").stdout.starts_with("28.295 km"));
    assert!(
        desk.run("curve --erp 8.67W --haat 1210.3 --distance 96.42 --curve 50,10").stdout.starts_with("31.058 dBu")
    );
    desk.write("ask.csv", "name,erp_kw,haat_m,field_dbu,curve\nfirst,6,100,70,\"F(50,50)\"\n");
    let row = &desk.csv("curve --batch ask.csv")[0];
    assert_eq!((row["name"].as_str(), row["distance_km"].as_str()), ("first", "16.16017"));
    desk.write("ask.csv", "erp_kw,haat_m,distance_km,curve\n6,100,16.16017,\"50,50\"\n\n6,100,400,\"50,50\"\n");
    desk.refuses("curve --batch ask.csv", &["ask.csv, line 4", "400 km", "300 km"]);
}

#[test]
fn contours_follow_the_pattern_its_rotation_and_the_radial_heights() {
    let desk = Desk::new();
    let row = class_a("OLD", 200)
        .with("pattern", "1 0.5 0 0.5")
        .with("rotation_deg", 90)
        .with("radial_haat_m", "50 100 -20 100");
    desk.write("two.csv", csv_of(&[row, tv6()]));
    let radials = desk.csv("contours two.csv --call OLD --field 60");
    let cells = |azimuth: usize| {
        ["haat_m", "erp_kw", "distance_km"].map(|column| radials[azimuth][column].parse::<f64>().unwrap())
    };
    assert_eq!(
        (radials.len(), cells(90), cells(270), &cells(45)[..2]),
        (360, [100.0, 6.0, 28.295], [100.0, 0.0, 0.03], &[75.0, 3.375][..])
    );
    let all = desk.json("contours two.csv --rules 1983");
    assert_eq!(
        all.as_array().unwrap().iter().map(|contour| contour["field_dbu"].as_f64().unwrap()).collect::<Vec<_>>(),
        [60.0, 40.0, 54.0, 80.0, 100.0, 15.0, 40.0]
    );
    desk.refuses("contours two.csv --call WXYZ", &["WXYZ"]);
}

#[test]
fn flags_toml_and_csv_give_one_proposal() {
    let desk = Desk::new();
    desk.write("p.toml", "call_sign = \"NEW\"\nfrequency_mhz = 89.9\nlatitude = \"40 15 0 N\"\nlongitude = -76.5\nerp_kw = \"250W\"\nhaat_m = -30.48\npattern = [1, 0.5]\n");
    desk.write(
        "p.csv",
        "call_sign,channel,latitude,longitude,erp_kw,haat_m,pattern\nNEW,210,40.25,-76.5,0.25,-30.48,1 0.5\n",
    );
    let findings = |proposal: &str| desk.json(&format!("check --sample {proposal}"))["findings"].clone();
    let by_flags =
        findings("--frequency 89.9 --lat 40.25 --lon \"76 30 0 W\" --erp 250W --haat -100ft --pattern \"1 0.5\"");
    assert!(
        by_flags[0].is_object()
            && by_flags == findings("--proposal p.toml")
            && by_flags == findings("--proposal p.csv")
    );
    desk.refuses("check --sample --channel 210 --lat 40", &["--lon", "--erp", "height"]);
    desk.refuses("check --proposal p.toml", &["fetch stations", "--sample"]);
}

#[test]
fn of_many_proposals_the_worst_sets_the_exit_code() {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[class_a("OLD", 210), class_a("DA", 205).with("directional", true)]));
    for (channels, code) in [(&[216, 217][..], 0), (&[216, 205], 3), (&[205, 210, 216], 1)] {
        desk.write("many.csv", csv_of(&channels.iter().map(|channel| class_a("NEW", *channel)).collect::<Vec<_>>()));
        assert_eq!(desk.run("check stations.csv --proposal many.csv --out out").code, code);
        assert_eq!(desk.json("check stations.csv --proposal many.csv").as_array().unwrap().len(), channels.len());
        assert!(desk.path("out/002-NEW/exhibit.html").exists());
    }
}

#[test]
fn a_region_meets_the_stations_that_reach_into_it() {
    let desk = Desk::new();
    let inside = class_a("IN", 250).with("state", "KS");
    let outside = translator("OUT", 250).with("state", "NE").north_of(&inside, 40.0);
    let elsewhere = [class_a("A", 210), class_a("B", 210).with("latitude", 38.6)]
        .map(|row| row.with("longitude", -90.0).with("state", "IL"));
    desk.write(
        "all.csv",
        csv_of(&[&[inside, outside, class_a("LONE", 205).with("state", "KS")], &elsewhere[..]].concat()),
    )
    .write("area.geojson", polygon(-98.1, 38.4, -97.9, 38.6));
    assert_eq!(desk.csv("scan all.csv").len(), 3);
    for region in
        ["--bbox -98.1,38.4,-97.9,38.6", "--near 38.5,-98 --radius 10mi", "--state ks", "--region area.geojson"]
    {
        let findings = desk.csv(&format!("scan all.csv {region}"));
        assert_eq!(
            findings.iter().map(|finding| finding["interferer_call"].as_str()).collect::<Vec<_>>(),
            ["OUT"],
            "{region}"
        );
    }
    assert_eq!([desk.run("scan all.csv").code, desk.run("scan all.csv --fail-on-conflict").code], [0, 1]);
    assert_eq!(desk.json("scan all.csv --state ME")["verdict"], "unresolved");
    desk.refuses("scan all.csv --state XX", &["XX", "PA"]);
    desk.refuses("scan all.csv --bbox 38,-98,39,-97", &["west,south,east,north"]);
}

/// How many of a report's findings and checks have a verdict.
fn count(report: &serde_json::Value, verdict: &str) -> usize {
    items(report, "findings").iter().chain(items(report, "checks")).filter(|each| each["verdict"] == verdict).count()
}

#[test]
fn a_scan_s_table_fits_a_screen_and_accounts_for_every_result() {
    let desk = Desk::new();
    for scan in ["scan --sample", "scan --sample --within 5 --rules 1983"] {
        let (report, table) = (desk.json(scan), desk.run(scan).stdout);
        assert!(table.lines().count() <= 40 && !table.contains("PROHIBITED"), "{table}");
        let summed = |word: &str| -> usize {
            let pairs = table.lines().filter_map(|line| line.trim_start().trim_start_matches("And ").split_once(' '));
            pairs.filter(|(_, rest)| rest.starts_with(word)).filter_map(|(count, _)| count.parse::<usize>().ok()).sum()
        };
        let listed = table.lines().filter(|line| line.starts_with("prohibited")).count();
        assert_eq!(listed + summed("more conflict"), count(&report, "prohibited"), "{table}");
        for verdict in ["uncertain", "excused", "advisory", "clear"] {
            assert_eq!(summed(verdict), count(&report, verdict), "{table}");
        }
        assert!(table.contains("pattern is unknown. Run `fmcontour fetch patterns`"), "{table}");
        let whole = desk.run(&format!("{scan} --all")).stdout;
        let rows = whole.split("Other rules").next().unwrap().lines().filter(|line| line.starts_with("uncertain "));
        assert_eq!(
            rows.count(),
            items(&report, "findings").iter().filter(|each| each["verdict"] == "uncertain").count()
        );
    }
}

#[test]
fn repeated_advisories_are_told_once() {
    let desk = Desk::new();
    let tv = |call: &str, km: f64| tv6().with("call_sign", call).with("erp_kw", 0.01).at(offset(KANSAS, 0.0, km));
    desk.write("tv.csv", csv_of(&[tv("KFAR", 180.0), tv("KNEAR", 150.0), bystanders(KANSAS).remove(0)]));
    let table = desk.run("check tv.csv --lat 38.5 --lon -98 --erp 1 --haat 60 --channel 203").stdout;
    let words = table.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words.matches("advisory 73.525").count(), 1, "{table}");
    assert!(words.contains("KNEAR") && words.contains("Likewise KFAR (180 km)."), "{table}");
}

#[test]
fn tables_fit_100_columns_and_lead_with_the_verdict() {
    let desk = Desk::new();
    let conflicts = format!("{} conflicts among", count(&desk.json("scan --sample"), "prohibited"));
    let long = "--call-sign AN-EXTREMELY-LONG-NAME-FOR-A-PROPOSED-STATION-THAT-GOES-ON-AND-ON-AND-ON-AND-ON-AND-ON-AND-ON-AND-ON";
    for (line, lead) in [
        ("scan --sample".to_owned(), conflicts.as_str()),
        ("scan --sample --all".to_owned(), &conflicts),
        (format!("check --sample --proposal prohibited {long}"), "PROHIBITED"),
        ("check --sample --proposal channel-200".to_owned(), "PROHIBITED"),
        ("check --sample --proposal clear".to_owned(), "CLEAR"),
        ("channels --sample --proposal clear".to_owned(), "2 channels open"),
        ("contours --sample".to_owned(), "Station"),
    ] {
        let table = desk.run(&line).stdout;
        assert!(table.starts_with(lead) && !table.contains("unlawful"), "{table}");
        assert_eq!(table.lines().find(|line| line.chars().count() > 100), None);
    }
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let desk = Desk::new();
    for line in [
        "scan --sample --within 20",
        "check --sample --proposal prohibited",
        "sites --sample --near 40.8,-76.2 --radius 9 --haat 90",
    ] {
        assert_eq!(desk.json(&format!("{line} --threads 1")), desk.json(&format!("{line} --threads 5")));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut child =
        desk.command("contours --sample --format csv").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn other_systems_work_with_proj_and_name_it_without() {
    let desk = Desk::new();
    // Meades Ranch, the origin of NAD27; and a box around it in UTM zone 14.
    desk.write("one.csv", csv_of(&[class_a("OLD", 210).at((39.224_079_4, -98.541_807_2))]));
    let crs = r#"{"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32614"}},"#;
    desk.write("utm.geojson", polygon(539_000.0, 4_341_000.0, 540_000.0, 4_342_500.0).replacen('{', crs, 1));
    let lines = [
        "export one.csv --datum nad27",
        "export one.csv --region utm.geojson",
        "contours one.csv --out out --crs EPSG:32614",
    ];
    if !cfg!(feature = "proj") {
        return lines.iter().for_each(|line| desk.refuses(line, &["`proj` feature", "--features proj"]));
    }
    // The NGS gives it as 39°13′26.712″ N, 98°32′31.745″ W on NAD83: 30 m west.
    let shifted = &parse_csv(&desk.run(lines[0]).stdout)[0];
    let [latitude, longitude] = ["latitude", "longitude"].map(|column| shifted[column].parse::<f64>().unwrap());
    assert!((latitude - 39.224_087).abs() < 1e-4 && (longitude + 98.542_151).abs() < 1e-4, "{shifted:?}");
    assert_eq!(parse_csv(&desk.run(lines[1]).stdout).len(), 1);
    desk.run(lines[2]);
    let layer: serde_json::Value = serde_json::from_str(&desk.read("out/stations.geojson")).unwrap();
    assert!((layer["features"][0]["geometry"]["coordinates"][0].as_f64().unwrap() - 539_550.0).abs() < 30.0);
}
