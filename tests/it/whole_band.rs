//! Searches over the whole band: their two answers, and the area to locate in. Each is held to `check`.

use fmcontour::geo::{Contains, Point};
use fmcontour::{Band, ChannelRow, Clearance, Options, Outcome, Position, Region, Siting, Station, Study, Verdict};
use proptest::prelude::*;

use crate::support::*;

fn row_of(study: &Study, site: &Row, channel: u16) -> ChannelRow {
    let found = study.channels_in(&proposal_of(site), Band::All).unwrap();
    found.channels.into_iter().find(|row| row.channel == channel).unwrap()
}

/// The names of the stations that keep a proposal from being clear, or of the rules where there is no station.
fn obstacles(study: &Study, proposal: &Station) -> Vec<String> {
    let (report, blocks) = (study.check(proposal).unwrap(), |verdict| verdict >= Verdict::Uncertain);
    let findings = report.findings.iter().filter(|finding| blocks(finding.verdict));
    let others =
        findings.map(|each| if each.protected_call == "NEW" { &each.interferer_call } else { &each.protected_call });
    let checks = report.checks.iter().filter(|check| blocks(check.verdict));
    others.cloned().chain(checks.map(|check| check.other_call.clone().unwrap_or(check.rule.to_owned()))).collect()
}

/// The outright power is clear, and nothing but the named conditions stands in the way of the conditional one.
#[track_caller]
fn passes_as_it_says(study: &Study, site: &Station, row: &ChannelRow) {
    let at = |erp_kw| {
        let mut proposal = site.clone();
        (proposal.channel, proposal.erp_kw) = (row.channel, erp_kw);
        obstacles(study, &proposal)
    };
    assert!(row.conditional_erp_kw >= row.max_erp_kw, "{row:?}");
    assert_eq!(row.conditions.is_empty(), row.conditional_erp_kw == row.max_erp_kw, "{row:?}");
    if row.max_erp_kw > 0.0 {
        assert_eq!(at(row.max_erp_kw), [""; 0], "{row:?}");
    }
    if !row.conditions.is_empty() {
        let is_named = |name: &String| row.conditions.iter().any(|condition| condition.contains(name));
        assert!(at(row.conditional_erp_kw).iter().all(is_named), "{row:?}");
    }
}

#[test]
fn a_closed_lpfm_channel_names_who_closes_it_and_by_how_far() {
    let at = |row: Row, km| row.at(north_by_73_208(KANSAS, km));
    let stations = [
        at(class_a("NEAR", 252), 10.0),
        at(class_a("FIRST", 249), 50.0),
        at(class_a("SAME", 250), 55.0),
        at(class_a("FAR_OFF", 270), 80.0),
    ];
    let (study, site) = (study_of(&stations, KANSAS, Options::default()), lpfm("NEW", 250));
    let closed = row_of(&study, &site, 250);
    assert_eq!(
        (closed.limiting_call.as_deref(), closed.short_km, closed.conditional_erp_kw),
        (Some("SAME"), Some(12.0), 0.0)
    );
    assert_eq!(closed.limited_by, "SAME, 73.807(a); 12 km short");
    let waived = row_of(&study, &site, 254);
    assert_eq!((waived.max_erp_kw, waived.conditional_erp_kw), (0.0, 0.1));
    assert_eq!(waived.conditions, ["73.807(e) second-adjacent waiver for NEAR (19 km short)"]);
    let open = row_of(&study, &site, 270);
    assert_eq!(
        (open.max_erp_kw, open.interference_received.unwrap()),
        (0.1, vec!["FAR_OFF on 270 (12 km too near)".to_owned()])
    );
    assert_eq!(row_of(&study, &site, 280).interference_received, Some(Vec::new()));
}

#[test]
fn a_translator_is_told_what_a_showing_or_an_agreement_would_open() {
    let site = translator("NEW", 250);
    let stations = [
        class_a("INSIDE", 252).north_of(&site, 10.0),
        class_a("SAME", 250).north_of(&site, 50.0),
        tv6().north_of(&site, 30.0),
    ];
    let study = study_of(&stations, KANSAS, Options::default());
    let shown = row_of(&study, &site, 250);
    assert_eq!((shown.max_erp_kw, &shown.conditions[..]), (0.0, &["74.1204(d) showing for INSIDE".to_owned()][..]));
    // The co-channel station still limits it, and no showing lifts that.
    let touching =
        site.clone().with("erp_kw", shown.conditional_erp_kw).interfering_km(40.0) + stations[1].protected_km(60.0);
    assert!((49.9..50.0).contains(&touching), "{touching}");
    let agreed = row_of(&study, &site, 201);
    assert_eq!((agreed.max_erp_kw, agreed.conditional_erp_kw), (0.0, 0.25));
    assert_eq!(agreed.conditions, ["written agreement of TV6 on TV channel 6"]);
    assert_eq!(row_of(&study, &site.with("tv6_agreement", "TV6"), 201).max_erp_kw, 0.25);
}

#[test]
fn a_commercial_channel_takes_the_largest_class_that_is_spaced() {
    // 142 km is Class C3's distance from Class A, and Class C2 needs 166 km.
    let study = study_of(&[class_a("OLD", 250).at(north_by_73_208(KANSAS, 150.0))], KANSAS, Options::default());
    let row = row_of(&study, &class_a("NEW", 201), 250);
    assert_eq!((row.max_erp_kw, row.class.as_deref(), row.short_km), (25.0, Some("C3"), Some(16.0)));
    let desk = Desk::new();
    let count = |flags: &str| desk.csv(&format!("channels --sample --lat 40.8 --lon -76.2 --haat 90 {flags}")).len();
    assert_eq!(["", "--band commercial", "--service FL", "--service FL --band reserved"].map(count), [20, 80, 100, 20]);
}

#[test]
fn a_pattern_is_designed_for_contour_protection() {
    let site = class_a("NEW", 250).with("class", "A");
    let old = class_a("OLD", 250).with("contour_protection", false).north_of(&site, 108.0);
    let study = study_of(&[old], KANSAS, Options::default());
    assert_eq!(study.design(&proposal_of(&site), Clearance::default()).unwrap().erp_kw, 0.0);
    let design = study.design(&proposal_of(&site.with("contour_protection", true)), Clearance::default()).unwrap();
    assert!(design.erp_kw > 5.9 && design.non_directional_erp_kw < 3.0, "{design:?}");
    let report = study.check(&design.proposal.unwrap()).unwrap();
    assert_eq!((report.verdict, report.findings[0].rule), (Outcome::Clear, "73.215(a)"));
    assert!(report.findings[0].margin_km < 0.3, "{:?}", report.findings[0]);
}

fn neighbours() -> impl Strategy<Value = Vec<Row>> {
    let kinds = prop::sample::select(vec![
        ("FM", 6.0, 100.0),
        ("FM", 20.0, 90.0),
        ("FM", 0.5, 40.0),
        ("FX", 0.2, 80.0),
        ("FL", 0.1, 30.0),
    ]);
    let one = (kinds, 248..254u16, 0.0..360.0, 5.0..160.0);
    prop::collection::vec(one, 3..7).prop_map(|all| {
        let mut rows = Vec::new();
        for (n, ((service, erp_kw, haat_m), channel, azimuth, km)) in all.into_iter().enumerate() {
            rows.push(
                station(&format!("K{n}X"), channel, erp_kw, haat_m)
                    .with("service", service)
                    .at(offset(KANSAS, azimuth, km)),
            );
        }
        rows
    })
}

fn applicants() -> [Row; 4] {
    let commercial = station("NEW", 250, 1.0, 60.0);
    [lpfm("NEW", 250), translator("NEW", 250), commercial.clone().with("contour_protection", true), commercial]
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn every_answer_passes_as_it_says(stations in neighbours()) {
        let study = study_of(&stations, KANSAS, Options::default());
        for site in applicants().map(|row| proposal_of(&row)) {
            let rows = study.channels(&site).unwrap().channels;
            rows.iter().filter(|row| (249..252).contains(&row.channel)).for_each(|row| passes_as_it_says(&study, &site, row));
            let mut siting = Siting::new(site.clone());
            (siting.channel, siting.step_km) = (Some(250), 12.0);
            let found = study.sites(&Region::near(site.position, 25.0).unwrap(), &siting).unwrap();
            for point in found.sites.iter().take(1).chain(found.conditional_sites.iter().take(1)).chain(found.points.iter().take(2)) {
                let mut there = site.clone();
                there.position = Position::new(point.latitude, point.longitude).unwrap();
                passes_as_it_says(&study, &there, &point.best);
            }
        }
    }

    /// The grid asks the rules at each point, and the area is drawn from their distances alone.
    #[test]
    fn the_area_to_locate_in_holds_just_the_open_points(stations in neighbours()) {
        let study = study_of(&stations, KANSAS, Options::default());
        for site in [lpfm("NEW", 250), class_a("NEW", 250)].map(|row| proposal_of(&row)) {
            let mut siting = Siting::new(site.clone());
            (siting.channel, siting.step_km) = (Some(250), 9.0);
            let found = study.sites(&Region::near(site.position, 70.0).unwrap(), &siting).unwrap();
            for point in &found.points {
                let holding = found.areas.iter().filter(|area| area.polygons.contains(&Point::new(point.longitude, point.latitude)));
                let conditional = Vec::from_iter(holding.map(|area| area.conditional));
                prop_assert_eq!(conditional.contains(&false), point.best.max_erp_kw > 0.0, "{:?}", point);
                prop_assert_eq!(!conditional.is_empty(), point.best.conditional_erp_kw > 0.0, "{:?}", point);
            }
        }
    }
}

#[test]
fn the_area_to_locate_in_is_exact_and_is_drawn() {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[vec![class_a("OLD", 250)], bystanders(KANSAS)].concat()));
    let found = desk.json(
        "sites stations.csv --service FL --channel 250 --haat 30 --near 38.5,-98 --radius 80km --step 20km --out out",
    );
    // A ring from the 66.5 km that rounds to Class A's 67 km, on a sphere that is 0.2% from 73.208's ellipsoid.
    let ring_km2 = std::f64::consts::PI * (80.0f64.powi(2) - 66.5f64.powi(2));
    assert!((found["areas"][0]["area_km2"].as_f64().unwrap() / ring_km2 - 1.0).abs() < 0.005, "{}", found["areas"]);
    let layer: geojson::FeatureCollection = desk.read("out/area_to_locate.geojson").parse().unwrap();
    let area = fmcontour::geo::MultiPolygon::<f64>::try_from(layer.features[0].clone()).unwrap();
    let holds = |km| {
        let (latitude, longitude) = north_by_73_208(KANSAS, km);
        area.contains(&Point::new(longitude, latitude))
    };
    assert_eq!([66.49, 66.52].map(holds), [false, true]);
    for file in ["map.svg", "map.html", "study.kml"] {
        assert!(desk.read(&format!("out/{file}")).contains("Channel 250 meets every spacing"), "{file}");
    }
}

#[test]
fn sites_that_need_a_waiver_have_a_table_of_their_own() {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[vec![class_a("OLD", 252)], bystanders(KANSAS)].concat()));
    // Every point is inside the 29 km that 73.807(a) asks of a second adjacent channel.
    desk.json(
        "sites stations.csv --service FL --channel 250 --haat 30 --near 38.5,-98 --radius 20km --step 10km --out out",
    );
    assert!(parse_csv(&desk.read("out/best_sites.csv")).is_empty());
    let best = &parse_csv(&desk.read("out/conditional_sites.csv"))[0];
    assert_eq!([&best["max_erp_kw"], &best["conditional_erp_kw"]].map(|kw| kw.parse::<f64>().unwrap()), [0.0, 0.1]);
    assert!(best["conditions"].contains("OLD"), "{best:?}");
}
