//! Every answer of a search, put to `check`. `reference` runs these again on real stations and terrain.

use proptest::prelude::*;
use serde_json::Value;

use crate::support::*;

/// 0.2 dB more power.
const A_LITTLE_MORE: f64 = 1.047_13;

/// Checks many proposals in one run, and says of each whether anything is prohibited or uncertain.
fn blocked(desk: &Desk, data: &str, proposals: &[Row]) -> Vec<bool> {
    if proposals.is_empty() {
        return Vec::new();
    }
    let reports =
        desk.write("answers.csv", csv_of(proposals)).json(&format!("check {data} --proposal answers.csv --within 0"));
    let bad = |item: &Value| item["verdict"] == "prohibited" || item["verdict"] == "uncertain";
    let blocked = |report: &Value| {
        items(report, "findings").iter().any(bad)
            || items(report, "checks").iter().any(|check| bad(check) && check["call_sign"].is_string())
    };
    reports.as_array().map_or_else(|| vec![blocked(&reports)], |reports| reports.iter().map(blocked).collect())
}

/// Each answer passes as printed, and fails with 0.2 dB more.
fn assert_limits(desk: &Desk, data: &str, answers: &[Row]) {
    let stronger: Vec<Row> =
        answers.iter().map(|row| row.clone().with("erp_kw", row.number("erp_kw") * A_LITTLE_MORE)).collect();
    for (rows, expected) in [(answers, false), (&stronger, true)] {
        assert_eq!(
            blocked(desk, data, rows).iter().zip(rows).find(|each| *each.0 != expected).map(|each| each.1),
            None,
            "blocked should be {expected}"
        );
    }
}

/// Returns how many channels were open.
pub fn assert_channels(data: &str, site: &Row) -> usize {
    let desk = Desk::new();
    let rows =
        desk.write("site.csv", csv_of(std::slice::from_ref(site))).csv(&format!("channels {data} --proposal site.csv"));
    let (open, closed): (Vec<Row>, Vec<Row>) = rows
        .iter()
        .map(|row| site.clone().with("channel", &row["channel"]).with("erp_kw", &row["max_erp_kw"]))
        .partition(|row| row.number("erp_kw") > 0.0);
    assert_limits(&desk, data, &open);
    let tried: Vec<Row> =
        closed.iter().take(4).flat_map(|row| [0.002, 0.1].map(|erp_kw| row.clone().with("erp_kw", erp_kw))).collect();
    assert!(blocked(&desk, data, &tried).iter().all(|blocked| *blocked));
    open.len()
}

/// Returns whether a pattern fitted.
pub fn assert_pattern(data: &str, site: &Row) -> bool {
    let desk = Desk::new();
    let design = desk
        .write("site.csv", csv_of(std::slice::from_ref(site)))
        .json(&format!("pattern {data} --proposal site.csv --out out"));
    let Some(pattern) = design["pattern"].as_str() else {
        assert!(design["reason"].is_string() && design["non_directional_erp_kw"] == 0.0);
        return false;
    };
    let measure = if design["objective"] == "area" { "area_km2" } else { "population" };
    let [directional, round] =
        [measure.to_owned(), format!("non_directional_{measure}")].map(|key| design[key].as_f64().unwrap());
    assert!(directional >= round, "{design:#}");
    let (erp_kw, fields) = (
        design["erp_kw"].as_f64().unwrap(),
        pattern.split(' ').map(|field| field.parse().unwrap()).collect::<Vec<f64>>(),
    );
    let shaped = |fields: &[f64]| {
        (0..36).all(|k| {
            (20.0 * (fields[k] / fields[(k + 1) % 36]).log10()).abs() <= 2.0
                && fields.iter().all(|other| 20.0 * (other / fields[k]).log10() <= 15.0)
        })
    };
    let proposal = |fields: &[f64]| {
        let peak = fields.iter().copied().fold(0.0, f64::max);
        site.clone()
            .with("erp_kw", erp_kw * peak * peak)
            .with("pattern", fields.iter().map(|field| (field / peak).to_string()).collect::<Vec<_>>().join(" "))
    };
    assert!(shaped(&fields) && !blocked(&desk, data, &[proposal(&fields)])[0], "{design:#}");
    assert_eq!(
        desk.json(&format!("check {data} --proposal out/proposal.toml"))["proposal"]["area_km2"],
        design["area_km2"].as_f64().unwrap()
    );
    let raised = (0..36).map(|k| {
        fields
            .iter()
            .enumerate()
            .map(|(other, field)| field * if other == k { 10f64.powf(0.025) } else { 1.0 })
            .collect::<Vec<_>>()
    });
    let raised: Vec<Row> = raised.filter(|fields| shaped(fields)).map(|fields| proposal(&fields)).collect();
    assert_eq!(blocked(&desk, data, &raised).iter().zip(&raised).find(|each| !each.0).map(|each| each.1), None);
    true
}

/// Tests about `count` of the open points of a site search, and all its best sites.
pub fn assert_sites(data: &str, search: &str, template: &Row, count: usize) {
    let desk = Desk::new();
    let found = desk.json(&format!("sites {data} {search} --out out"));
    let layer: Value = serde_json::from_str(&desk.read("out/sites.geojson")).unwrap();
    let open: Vec<&Value> = items(&layer, "features")
        .iter()
        .map(|feature| &feature["properties"])
        .filter(|point| point["max_erp_kw"].as_f64().unwrap() > 0.0)
        .collect();
    assert!(!open.is_empty() && found["points_open"] == open.len());
    let answer = |point: &Value| {
        template
            .clone()
            .with("latitude", &point["latitude"])
            .with("longitude", &point["longitude"])
            .with("channel", &point["channel"])
            .with("erp_kw", &point["max_erp_kw"])
    };
    assert_limits(
        &desk,
        data,
        &open
            .iter()
            .copied()
            .step_by(open.len().div_ceil(count))
            .chain(items(&found, "sites"))
            .map(answer)
            .collect::<Vec<_>>(),
    );
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn answers_on_the_sample_are_at_the_limit(azimuth in 0.0..360.0, km in 0.0..2.0, heights in prop::collection::vec(60..160, 8)) {
        let heights = heights.iter().map(i32::to_string).collect::<Vec<_>>().join(" ");
        let site = class_a("NEW", 203).at(offset((40.83, -76.21), azimuth, km)).with("haat_m", "").with("radial_haat_m", heights);
        prop_assert!(assert_channels("--sample", &site) > 0 && assert_pattern("--sample", &site));
        prop_assert!(assert_channels("--sample", &site.with("service", "FX").with("erp_kw", 0.01)) > 50);
    }
}

#[test]
fn sites_on_the_sample_are_at_the_limit() {
    assert_sites("--sample", "--near 40.85,-76.25 --radius 25km --haat 90", &station("NEW", 201, 1.0, 90.0), 30);
}

#[test]
fn a_search_uses_the_water_exception_and_leaves_out_the_water() {
    let (desk, site) = (Desk::new(), class_a("NEW", 210).at((43.1, -87.95)));
    let across = class_a("OLD", 210).at((43.1, -86.2));
    let data = format!("\"{}\"", desk.write("two.csv", csv_of(&[across.clone(), tv6()])).path("two.csv").display());
    assert!(assert_channels(&data, &site) == 20 && assert_pattern(&data, &site));
    let erp_kw =
        desk.csv("channels two.csv --lat 43.1 --lon -87.95 --haat 100")[9]["max_erp_kw"].parse::<f64>().unwrap();
    assert_eq!(
        finding(&check(&site.clone().with("erp_kw", erp_kw), &[across], ""), "NEW", "OLD")["verdict"],
        "excused"
    );
    // A third of this box is in Wisconsin.
    let search = "--bbox -88.1,43,-87.5,43.2 --haat 100 --channel 210 --step 4";
    assert_sites(&data, search, &site, 30);
    assert!((20..36).contains(&desk.json(&format!("sites two.csv {search}"))["points_studied"].as_u64().unwrap()));
}

#[test]
fn spacing_and_the_class_maximum_limit_a_channel_too() {
    let desk = Desk::new();
    // Class A needs 72 km from this station, and Class C3 89.
    desk.write("one.csv", csv_of(&[class_a("OLD", 221).with("class", "A").at(north_by_73_208(KANSAS, 80.0))]));
    let rows = desk.csv("channels one.csv --lat 38.5 --lon -98 --haat 100");
    let row = |channel: usize| ["max_erp_kw", "limited_by", "class"].map(|column| rows[channel - 201][column].as_str());
    assert_eq!((row(220), row(201)), (["6.0", "OLD, 73.507(a)", "A"], ["100.0", "class maximum, 73.511(b)", "C1"]));
}

#[test]
fn a_margin_is_kept_and_people_steer_the_pattern() {
    let desk = Desk::new();
    for (margin, column, least) in [("2km", "margin_km", 2.0), ("0.7dB", "margin_db", 0.7)] {
        desk.json(&format!("pattern --sample --proposal prohibited --margin {margin} --out out"));
        let findings = desk.csv("check --sample --proposal out/proposal.toml");
        let tightest = findings
            .iter()
            .filter(|finding| finding["verdict"] == "clear")
            .map(|finding| finding[column].parse().unwrap())
            .fold(f64::MAX, f64::min);
        assert!((least..least + 0.2).contains(&tightest), "{tightest}");
    }
    desk.write("people.csv", "lat,lon,pop\n40.84,-76.2,100\n40.95,-76.33,5000\n");
    let design = desk.json("pattern --sample --proposal prohibited --population people.csv");
    assert_eq!(
        (&design["objective"], &design["population"], &design["non_directional_population"]),
        (&"population".into(), &5100.into(), &100.into())
    );
    assert!(
        desk.json("pattern --sample --proposal prohibited --channel 205")["reason"].as_str().unwrap().contains("WQSU")
    );
}

#[test]
fn a_prohibited_check_ends_with_remedies_that_work() {
    let desk = Desk::new();
    let remedies = &desk.json("check --sample --proposal prohibited")["remedies"];
    let other = &remedies["open_channels"][0];
    for flags in [
        format!("--erp {}", remedies["max_erp_kw"]),
        format!("--channel {} --erp {}", other["channel"], other["max_erp_kw"]),
    ] {
        assert_eq!(desk.json(&format!("check --sample --proposal prohibited {flags}"))["verdict"], "clear");
    }
    assert!(
        desk.run("check --sample --proposal prohibited")
            .stdout
            .lines()
            .last()
            .unwrap()
            .contains("Channels open at this site")
    );
}

#[test]
fn incomplete_files_still_answer_and_are_marked() {
    let desk = Desk::new();
    desk.write("fmq.txt", fm_query_line(&class_a("OLD", 210)));
    for (flag, marked) in [("", "true"), ("--assume-complete", "false")] {
        assert_eq!(desk.csv(&format!("channels fmq.txt --lat 38 --lon -98 --haat 60 {flag}"))[0]["incomplete"], marked);
        assert_eq!(
            desk.csv(&format!("sites fmq.txt --near 38,-98 --radius 3 --haat 60 --out out {flag}"))[0]["incomplete"],
            marked
        );
        let page = desk.read("out/map.html");
        assert_eq!([page.contains(" kW*"), page.contains("* The station files lack")], [marked == "true"; 2]);

        let check = format!("check fmq.txt --lat 37.3 --lon -98 --haat 100 --channel 210 --erp 25 {flag}");
        let remedies = &desk.json(&check)["remedies"];
        assert!(remedies["max_erp_kw"].as_f64().unwrap() > 0.0);
        assert_eq!(remedies["incomplete"].to_string(), marked);
        assert_eq!(desk.run(&check).stdout.contains("would clear."), marked == "false");
    }
}
