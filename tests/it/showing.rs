//! The showing of 47 CFR 74.1204(d): its verdicts just inside and just outside, its remedies, searches and outputs.

use fmcontour::Curve;
use serde_json::Value;

use crate::support::*;

/// In the middle of the tile N38W099.
pub const SITE: (f64, f64) = (38.5, -98.5);
/// Full field down to 10 degrees and a tenth from 11, so that its depth is the sine of 10 degrees.
pub const NARROW: &str = "0:1 10:1 11:0.1 90:0.1";
pub const ON_PLAIN: &str = "--terrain fine/N38W099.hgt";
const PLAIN_M: f64 = 500.0;
/// A test "just inside" or "just outside" a showing's limit is this far from it.
pub const HAIR_M: f64 = 0.05;

/// A plain 500 m high: in `fine` with posts 10 arc-seconds apart, and in `coarse` with 30.
pub fn plain() -> Desk {
    let desk = Desk::new();
    desk.write("fine/N38W099.hgt", 500i16.to_be_bytes().repeat(361 * 361));
    desk.write("coarse/N38W099.hgt", hgt((38, -99), |_, _| 500));
    desk
}

/// The free-space distance to 40 dB over the field of a Class A station so far off.
pub fn radius_m(erp_w: f64, neighbour_km: f64) -> f64 {
    let desired_dbu = Curve::F50_50.field_dbu(6.0, 100.0, neighbour_km).unwrap();
    7.014_271 * erp_w.sqrt() / 10f64.powf((desired_dbu + 40.0 - 120.0) / 20.0)
}

pub fn depth_m(erp_w: f64, neighbour_km: f64) -> f64 {
    radius_m(erp_w, neighbour_km) * 10f64.to_radians().sin()
}

fn bare() -> Row {
    translator("NEW", 250).at(SITE).with("haat_m", "").with("agl_m", 60)
}

fn shown(occupied_m: f64) -> Row {
    bare().with("elevation_pattern", NARROW).with("occupied_height_m", occupied_m)
}

fn old() -> Row {
    class_a("OLD", 252).north_of(&bare(), 20.0)
}

/// About 19 m.
fn clearance_m() -> f64 {
    60.0 - depth_m(50.0, 20.0)
}

/// The finding against `old`.
#[track_caller]
fn judged(desk: &Desk, proposal: &Row, old: Row, flags: &str) -> Value {
    finding(&desk.check(proposal, &[old], flags), "NEW", "OLD").clone()
}

#[track_caller]
fn assert_says(found: &Value, verdict: &str, phrase: &str) {
    assert!(found["verdict"] == verdict && found["note"].as_str().unwrap().contains(phrase), "{found:#}");
}

#[test]
fn the_makers_pattern_excuses_what_clears_the_occupied_height() {
    let desk = plain();
    for channel in [252, 253] {
        let report = desk.check(&shown(clearance_m() - HAIR_M), &[old().with("channel", channel)], ON_PLAIN);
        let found = finding(&report, "NEW", "OLD");
        assert_says(found, "excused", "if the FCC accepts");
        assert_eq!([&report["verdict"], &report["grade"], &found["exception"]], ["clear", "filing", "74.1204(d)"]);
        assert!((found["showing_clearance_m"].as_f64().unwrap() - clearance_m()).abs() < 0.01);
        assert!((found["showing_radius_m"].as_f64().unwrap() - radius_m(50.0, 20.0)).abs() < 0.1);
    }
    assert_says(&judged(&desk, &shown(clearance_m() + HAIR_M), old(), ON_PLAIN), "prohibited", "comes down to");
    let first_adjacent = judged(&desk, &shown(0.0), old().with("channel", 251), ON_PLAIN);
    assert_eq!(
        (&first_adjacent["verdict"], &first_adjacent["showing_clearance_m"]),
        (&"prohibited".into(), &Value::Null)
    );
}

#[test]
fn a_site_just_outside_the_protected_contour_may_make_one() {
    let (desk, km) = (plain(), old().protected_km(60.0) + 0.2);
    let (far, clearance_m) = (old().north_of(&bare(), km), 100.0 - depth_m(50.0, km));
    for (gap_m, verdict) in [(-HAIR_M, "excused"), (HAIR_M, "prohibited")] {
        assert_eq!(
            judged(&desk, &shown(clearance_m + gap_m).with("agl_m", 100), far.clone(), ON_PLAIN)["verdict"],
            verdict
        );
    }
}

#[test]
fn bays_alone_are_uncertain_at_best() {
    // One bay's field is the cosine, whose depth is half its radius.
    let (desk, near) = (plain(), old().north_of(&bare(), 10.0));
    let clearance_m = 60.0 - radius_m(50.0, 10.0) / 2.0;
    let with = |occupied_m: f64| {
        judged(&desk, &bare(), near.clone(), &format!("{ON_PLAIN} --bays 1 --occupied-height {occupied_m}"))
    };
    assert_says(&with(clearance_m - HAIR_M), "uncertain", "the maker's figures");
    assert_says(&with(clearance_m + HAIR_M), "prohibited", "textbook pattern of 1 bay");
}

#[test]
fn what_is_not_given_never_clears() {
    let desk = plain();
    let neither = judged(&desk, &bare().with("occupied_height_m", 0), old(), ON_PLAIN);
    assert_says(&neither, "prohibited", "give --elevation-pattern");
    assert!(neither["showing_clearance_m"].is_null() && neither["showing_radius_m"].is_number());

    let unstated = bare().with("elevation_pattern", NARROW);
    for (gap_m, verdict, phrase) in
        [(HAIR_M, "uncertain", "--occupied-height"), (-HAIR_M, "prohibited", "reaches the ground")]
    {
        let low = unstated.clone().with("agl_m", depth_m(50.0, 20.0) + gap_m);
        assert_says(&judged(&desk, &low, old(), ON_PLAIN), verdict, phrase);
    }
    let short = judged(&desk, &shown(5.0).with("elevation_pattern", "0:1 10:1 11:0.1 80:0.1"), old(), ON_PLAIN);
    assert_says(&short, "prohibited", "full field outside its 0° to 80°");
    assert!((short["showing_clearance_m"].as_f64().unwrap() - (60.0 - radius_m(50.0, 20.0))).abs() < 0.01);

    let by_haat = shown(5.0).with("agl_m", "").with("haat_m", 60);
    assert_says(&judged(&desk, &by_haat, old(), ON_PLAIN), "uncertain", "worked back from its HAAT");
    assert_says(&judged(&desk, &by_haat, old(), ""), "prohibited", "give --agl");
}

#[test]
fn without_terrain_the_ground_may_rise_or_fall() {
    let (desk, on_radials) = (Desk::new(), |row: Row| row.with("radial_haat_m", "60 60"));
    for occupied_m in [5.0, 30.0] {
        let found = judged(&desk, &on_radials(shown(occupied_m)), old(), "");
        assert_says(&found, "uncertain", "taken as level");
        assert!((found["showing_clearance_m"].as_f64().unwrap() - clearance_m()).abs() < 0.01);
    }
    // The foot of the tower is known, and there a tenth of the radius comes down.
    let at_foot_m = 60.0 - radius_m(50.0, 20.0) / 10.0;
    for (gap_m, verdict) in [(-HAIR_M, "uncertain"), (HAIR_M, "prohibited")] {
        assert_eq!(judged(&desk, &on_radials(shown(at_foot_m + gap_m)), old(), "")["verdict"], verdict);
    }
}

#[test]
fn of_two_heights_that_disagree_the_lower_must_clear() {
    let desk = plain();
    for (agl_m, rcamsl_m) in [(60.0, PLAIN_M + 68.0), (68.0, PLAIN_M + 60.0)] {
        for (gap_m, verdict) in [(-HAIR_M, "excused"), (HAIR_M, "uncertain"), (8.0 + HAIR_M, "prohibited")] {
            let proposal = shown(clearance_m() + gap_m).with("agl_m", agl_m).with("rcamsl_m", rcamsl_m);
            assert_eq!(judged(&desk, &proposal, old(), ON_PLAIN)["verdict"], verdict, "{agl_m} {gap_m}");
        }
    }
}

#[test]
fn coarse_terrain_is_an_assumption() {
    let (desk, coarse) = (plain(), "--terrain coarse/N38W099.hgt");
    let (known, spare_m) = (old().with("radial_haat_m", "100 100"), clearance_m() - 15.0);
    let by_rcamsl = shown(0.0).with("agl_m", "").with("rcamsl_m", PLAIN_M + 60.0);
    for (proposal, grade, strictly) in [
        (shown(spare_m - HAIR_M), "filing", "excused"),
        (shown(spare_m + HAIR_M), "screening", "uncertain"),
        (by_rcamsl, "screening", "uncertain"),
    ] {
        let report = desk.check(&proposal, std::slice::from_ref(&known), coarse);
        assert_eq!([&report["verdict"], &report["grade"]], ["clear", grade], "{report:#}");
        assert_eq!(judged(&desk, &proposal, known.clone(), &format!("{coarse} --strict"))["verdict"], strictly);
    }
}

#[test]
fn the_neighbours_field_has_a_worst_case() {
    let desk = plain();
    assert_says(
        &judged(&desk, &shown(0.0), old().with("directional", true), ON_PLAIN),
        "uncertain",
        "pattern of OLD is unknown",
    );

    // Half field towards the site doubles the radius, and a recovered pattern may be 1.5 dB out either way.
    let recovered = old().north_of(&bare(), 15.0).with("pattern", "1 0.5 0.5 0.5").with("pattern_basis", "recovered");
    let clearance_at = |db: f64| 120.0 - 2.0 * depth_m(50.0, 15.0) * 10f64.powf(db / 20.0);
    for (occupied_m, verdict) in [
        (clearance_at(1.5) - HAIR_M, "excused"),
        (clearance_at(1.5) + HAIR_M, "uncertain"),
        (clearance_at(-1.5) - HAIR_M, "uncertain"),
        (clearance_at(-1.5) + HAIR_M, "prohibited"),
    ] {
        assert_eq!(
            judged(&desk, &shown(occupied_m).with("agl_m", 120), recovered.clone(), ON_PLAIN)["verdict"],
            verdict
        );
    }
}

#[test]
fn in_a_neighbours_null_there_is_no_showing() {
    let beside = station("OLD", 252, 0.01, 30.0).with("pattern", "1 0 0 0").north_of(&bare(), 0.3);
    let found = judged(&plain(), &shown(0.0), beside, ON_PLAIN);
    assert_says(&found, "prohibited", "too wide for a showing");
    assert!(found["showing_clearance_m"].is_null());
}

#[test]
fn the_power_and_the_height_that_are_offered_pass() {
    let (desk, proposal) = (plain(), shown(30.0));
    let verdict = |row: Row| desk.check(&row, &[old()], ON_PLAIN)["verdict"].clone();
    let report = desk.check(&proposal, &[old()], ON_PLAIN);
    let (erp_kw, higher) = (report["remedies"]["max_erp_kw"].as_f64().unwrap(), &report["remedies"]["higher_antenna"]);
    let exact_kw = 0.05 * (30.0 / depth_m(50.0, 20.0)).powi(2);
    assert!(erp_kw <= exact_kw && erp_kw > exact_kw - 0.0001, "{erp_kw} {exact_kw}");
    assert_eq!(verdict(proposal.clone().with("erp_kw", erp_kw)), "clear");

    let agl_m = higher["agl_m"].as_f64().unwrap();
    assert_eq!(
        (verdict(proposal.clone().with("agl_m", agl_m)), higher["erp_kw"].as_f64()),
        ("clear".into(), Some(0.05))
    );
    assert_eq!(verdict(proposal.clone().with("agl_m", agl_m - 0.12)), "prohibited");
    let offer = format!("at {:.1} W, or with the antenna {} m higher", erp_kw * 1000.0, higher["raise_m"]);
    assert_says(finding(&report, "NEW", "OLD"), "prohibited", &offer);

    // From over 107 m, 74.1235(b)(2) allows less than 250 W.
    let strong = shown(30.0).with("erp_kw", 0.25);
    let higher = &desk.check(&strong, &[old()], ON_PLAIN)["remedies"]["higher_antenna"];
    assert!(higher["erp_kw"].as_f64().unwrap() < 0.25);
    assert_eq!(verdict(strong.with("agl_m", &higher["agl_m"]).with("erp_kw", &higher["erp_kw"])), "clear");
}

#[test]
fn searches_honour_it_and_their_answers_pass() {
    let desk = plain();
    desk.write("stations.csv", csv_of(&[&[old()][..], &bystanders(SITE)].concat()));
    let plainly = format!("stations.csv {ON_PLAIN} --service FX --agl 60");
    let flags = format!("{plainly} --elevation-pattern \"{NARROW}\" --occupied-height 30m");
    let here = format!("--lat {} --lon {}", SITE.0, SITE.1);
    let verdict = |more: String| desk.json(&format!("check {flags} --channel 250 {more}"))["verdict"].clone();
    let on_250 = |flags: &str| {
        let found = desk.json(&format!("channels {flags} {here}"));
        items(&found, "channels").iter().find(|row| row["channel"] == 250).unwrap()["max_erp_kw"].as_f64().unwrap()
    };
    let erp_kw = on_250(&flags);
    assert_eq!((on_250(&plainly), verdict(format!("{here} --erp {erp_kw}"))), (0.0, "clear".into()));
    assert_eq!(verdict(format!("{here} --erp {}", erp_kw + 0.0001)), "prohibited");

    let sites = desk.json(&format!("sites {flags} --channel 250 --near {},{} --radius 3km", SITE.0, SITE.1));
    let best = &sites["sites"][0];
    assert_eq!(sites["points_open"], sites["points_studied"]);
    let there = format!("--lat {} --lon {} --erp {}", best["latitude"], best["longitude"], best["max_erp_kw"]);
    assert_eq!(verdict(there), "clear");
}

#[test]
fn a_designed_pattern_keeps_off_a_hill() {
    // The plain rises 40 m to the next post east of the site.
    let (desk, height_m) = (Desk::new(), |post: i32| if post % 361 == 181 && post / 361 == 180 { 540i16 } else { 500 });
    desk.write("N38W099.hgt", Vec::from_iter((0..361 * 361).flat_map(|post| height_m(post).to_be_bytes())));
    desk.write("stations.csv", csv_of(&[&[old()][..], &bystanders(SITE)].concat()))
        .write("site.csv", csv_of(&[shown(10.0)]));
    let design = desk.json("pattern stations.csv --terrain N38W099.hgt --proposal site.csv --out design");
    let pattern: fmcontour::Pattern = design["pattern"].as_str().unwrap().parse().unwrap();
    assert!(pattern.field(90.0) < 0.7 * pattern.field(270.0), "{design:#}");
    let report = desk.json("check stations.csv --terrain N38W099.hgt --proposal design/proposal.toml");
    assert_eq!([&report["verdict"], &finding(&report, "NEW", "OLD")["verdict"]], ["clear", "excused"]);
}

#[test]
fn bad_inputs_are_refused() {
    let desk = plain();
    desk.write("stations.csv", csv_of(&[old().with("bays", 4)]));
    let check = format!("check stations.csv {ON_PLAIN} --proposal");
    let keys = "call_sign='NEW'\nservice='FX'\nchannel=250\nlatitude=38.5\nlongitude=-98.5\nerp_kw=0.05\nagl_m=60\n";
    desk.write("el.csv", "0,1\n90,0\n");
    for (more, flags, phrase) in [
        ("", "--bays 2", "need their spacing"),
        ("", "--bays 2 --bay-spacing 3", "wavelengths"),
        ("", "--bays 1 --elevation-pattern el.csv", "cannot be used with"),
        ("", "--occupied-height -1m", "occupied height of -1 m"),
        ("", "--elevation-pattern lost.csv", "lost.csv"),
        ("bays=2", "", "need their spacing"),
        ("bay_spacing=0.5", "", "there are no bays"),
        ("bays=1\nelevation_pattern='0:1 90:0'", "", "Keep one"),
        // A request to the workbench is read as these keys are, so a key never names a file.
        ("elevation_pattern='el.csv'", "", "Write the values themselves"),
    ] {
        desk.write("new.toml", format!("{keys}{more}")).refuses(&format!("{check} new.toml {flags}"), &[phrase]);
    }
    // The list's own count of bays is only a remark.
    desk.write(
        "new.toml",
        format!("{keys}elevation_pattern=[[0,1],[10,1],[11,0.1],[90,0.1]]\noccupied_height_m='30ft'"),
    );
    assert_eq!(finding(&desk.json(&format!("{check} new.toml")), "NEW", "OLD")["verdict"], "excused");
}

#[test]
fn the_zone_is_in_the_exhibit_the_maps_and_the_layers() {
    use geo::GeodesicArea;

    let desk = plain();
    desk.check(&shown(25.0), &[old().with("call_sign", "<OLD>")], &format!("{ON_PLAIN} --out out"));
    let layer: Value = serde_json::from_str(&desk.read("out/showing.geojson")).unwrap();
    let area_m2 = |feature: &Value| {
        let rings: Vec<Vec<(f64, f64)>> =
            serde_json::from_value(feature["geometry"]["coordinates"][0].clone()).unwrap();
        rings.into_iter().map(|ring| geo::Polygon::new(ring.into(), Vec::new()).geodesic_area_signed()).sum::<f64>()
    };
    // It is under 25 m wherever it is 35 m down: from between 10 and 11 degrees, out to the full field's arc.
    let (radius_m, [zone, too_low]) = (radius_m(50.0, 20.0), items(&layer, "features")) else { panic!("{layer}") };
    let is_deep = |deg: &f64| radius_m * (1.0 - 0.9 * (deg - 10.0)) * deg.to_radians().sin() > 35.0;
    let inner_deg = (10_000..11_000).map(|step| f64::from(step) / 1000.0).take_while(is_deep).last().unwrap();
    let ring_m2 = radius_m.powi(2) - 35f64.powi(2) - (35.0 / inner_deg.to_radians().tan()).powi(2);
    for (feature, kind, m2) in [(zone, "zone", radius_m.powi(2)), (too_low, "too_low", ring_m2)] {
        assert_eq!(feature["properties"]["kind"], kind);
        assert!((area_m2(feature) / (std::f64::consts::PI * m2) - 1.0).abs() < 0.02, "{kind}: {}", area_m2(feature));
    }
    let (exhibit, lowest) = (desk.read("out/exhibit.html"), format!("{:.1}", clearance_m()));
    let row = format!("<td>10.0°</td><td>1.000</td><td>50.00</td><td class=\"edge\">{radius_m:.1}</td>");
    assert!(exhibit.contains(&row) && exhibit.contains(&format!(">*{lowest}<")) && exhibit.contains("from the side"));
    for (name, text) in [("map.svg", "Lowest: "), ("map.html", "least clearance "), ("study.kml", "least clearance ")] {
        let file = desk.read(&format!("out/{name}"));
        assert!(file.contains(&format!("{text}{lowest} m")) && !file.contains("<OLD>"), "{name}");
    }
    assert!(!exhibit.contains("<OLD>"));
}
