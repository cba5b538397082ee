//! Stations and people in the tables that users keep. Every station here is invented.

use fmcontour::{Class, Records, Station};

use crate::support::*;
use crate::workbook::xlsx_of;

const SAVED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/saved");

fn saved(name: &str) -> String {
    std::fs::read_to_string(format!("{SAVED}/{name}")).unwrap()
}

fn only_station(table: &str) -> Station {
    let records = Records::read([Desk::new().write("a.csv", table).path("a.csv")]);
    records.unwrap_or_else(|error| panic!("{error}\n{table}")).stations()[0].clone()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, case: &str) {
    assert!((found - expected).abs() < 1e-4, "{found} is not {expected} in {case}");
}

#[test]
fn every_saved_form_of_fm_query_gives_the_same_stations() {
    let desk = Desk::new();
    let export = |path: &str| {
        let run = desk.run(&format!("export \"{path}\""));
        assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
        run.stdout
    };
    let right = export(&format!("{SAVED}/fm_query/right.txt"));
    assert_eq!(
        parse_csv(&right).iter().map(|row| row["call_sign"].as_str()).collect::<Vec<_>>(),
        ["KAAA", "KAAB", "KAAC"]
    );
    for name in ["nobar.txt", "page.html", "resaved.csv", "spaces.txt", "split.csv", "split.xlsx"] {
        assert_eq!(export(&format!("{SAVED}/fm_query/{name}")), right, "{name}");
    }
    desk.write(
        "formatted.csv",
        saved("fm_query/split.csv").replace(",990001,N", ",990.001,N").replace(",203,", ",203.0,"),
    );
    assert_eq!(export("formatted.csv"), right);
    // A workbook that was parted at the commas, and not at the bars.
    desk.write("commas.xlsx", xlsx_of(&[("A1", &saved("fm_query/right.txt"))]));
    assert_eq!(export("commas.xlsx").replace(",INC", ", INC"), right);
}

#[test]
fn text_among_fm_query_s_records_is_reported_or_refused() {
    let (desk, right) = (Desk::new(), saved("fm_query/right.txt"));
    let run = desk.write("a.txt", format!("{right}Fatal error: out of time\n")).run("export a.txt");
    assert!(run.stderr.contains("skipped 1 line of text that is not a record, from line 4"), "{}", run.stderr);
    for (text, phrases) in [
        (format!("{right}KAAD,203,40.8,-76.2,1,100\n"), &["line 4", "not a whole record"][..]),
        (format!("{right}{}", &saved("fm_query/spaces.txt")[..200]), &["line 4", "not a whole record"]),
        (right.replacen("|A  |-  ", "|A  ", 1), &["line 1", "KAAA"]),
        (saved("fm_query/split.csv").replace("00000000000000000000000000990002", "2.5E+31"), &["line 2", "2.5E+31"]),
    ] {
        desk.write("a.txt", text).refuses("export a.txt", phrases);
    }
    let report = desk.write("a.txt", right.replacen("100.0   |100.0 ", "1OO.0   |50.0  ", 1)).json("scan a.txt");
    assert!(report["not_studied"][0]["reason"].as_str().unwrap().contains("\"1OO.0\" where a number belongs"));
}

#[test]
fn coordinates_may_be_parted_or_repeated() {
    let station = only_station(&saved("tables/dms.csv"));
    assert_near(station.position.latitude(), 40.98333, "dms.csv");
    assert_near(station.position.longitude(), -76.98333, "dms.csv");
    assert_eq!(only_station(&saved("tables/xy.csv")).position.longitude(), -76.2);
    for (header, cells) in [
        ("lat_dir,lat_deg,lat_min,lat_sec,lon_dir,lon_deg,lon_min,lon_sec", "N,40,30,36,W,76,15,0"),
        ("Lat D,Lat M,Lat S,N/S,Lon D,Lon M,Lon S,E/W", "40,30,36,N,76,15,0,W"),
        ("Latitude,Min,Sec,Longitude (W),Min,Sec", "40,30,36,76,15,0"),
        ("Lat Deg,Lon Deg,Lat Min,Lon Min", "40,-76,30.6,15"),
        ("Lat,Lon,Lon Dir", "40.51,76.25,West"),
        ("Lat,Lon,Lat Deg,Lat Min,Lat Sec,Lon Deg,Lon Min,Lon Sec", "40.51,-76.25,40,30,36,-76,15,0"),
    ] {
        let position = only_station(&format!("Call,Channel,ERP,HAAT,{header}\nKAAA,203,1,100,{cells}\n")).position;
        assert_near(position.latitude(), 40.51, header);
        assert_near(position.longitude(), -76.25, header);
    }
}

#[test]
fn powers_and_heights_take_unit_columns_and_polarisations() {
    let with = |header: &str, cells: &str| format!("Call,Channel,Lat,Lon,{header}\nKAAA,203,40.8,-76.2,{cells}\n");
    for (table, erp_kw, haat_m) in [
        (saved("tables/unit_columns.csv"), 0.25, 91.44),
        (saved("tables/hv.csv"), 1.5, 90.0),
        (with("ERP,Units,HAAT,Units", "250,watts,300,ft"), 0.25, 91.44),
        (with("Power unit,ERP,HAAT,HAAT UOM", "dBk,-10,100,m"), 0.1, 100.0),
        (with("Horizontal ERP (W),Vertical ERP (W),HAAT (H),HAAT (V)", "250,100,0,-30"), 0.25, -30.0),
        (with("erp_kw,erp_v,hhaat,vhaat", "1,2,50,"), 2.0, 50.0),
        (with("ERP (kW),ERP (W),HAAT (m),HAAT (ft)", "0.25,250,91,300"), 0.25, 91.0),
    ] {
        let station = only_station(&table);
        assert_near(station.erp_kw, erp_kw, &table);
        assert_near(station.haat_m.unwrap(), haat_m, &table);
    }
    assert_eq!(only_station(&saved("tables/freq.csv")).channel, 203);
    let station = only_station(&saved("tables/chanclass.csv"));
    assert_eq!((station.channel, station.class), (203, Some(Class::A)));
}

#[test]
fn likely_mistakes_in_neighbours_name_their_fix() {
    let (desk, dms, units) = (Desk::new(), saved("tables/dms.csv"), saved("tables/unit_columns.csv"));
    let plain = "Call,Channel,Lat,Lon,ERP,HAAT\nKAAA,203,40.8,-76.2,1,100\n";
    for (table, phrases) in [
        (saved("tables/watts.csv"), &["line 2", "6000W"][..]),
        (saved("tables/watts.csv").replace("6000", "6"), &["line 3", "250W"]),
        (saved("tables/canada_west_positive.csv"), &["line 2", "longitude -79.86"]),
        (plain.replace("-76.2,1,", "76.2,,"), &["line 2", "longitude -76.2"]),
        (plain.replace("HAAT", "AGL").replace(",100", ",-5"), &["line 2", "below the ground"]),
        (dms.replace("Lat Min,Lat Sec", ","), &["line 1", "lat_min"]),
        (dms.replace("40,59,0", "40,,0"), &["line 2", "Lat Min", "blank"]),
        (dms.replace("40,59,0", "40,60,0"), &["line 2", "not a latitude"]),
        (saved("tables/xy.csv").replacen("-76.2", "-76.3", 1), &["line 2", "both give longitude"]),
        (units.replace(",W,", ",,"), &["line 2", "no unit"]),
        (units.replace(",ft", ",yards"), &["line 2", "\"yards\""]),
        (units.replace("ERP,", "erp_kw,"), &["line 2", "another unit"]),
        (
            "Call,Channel,Lat,Lon,ERP,AGL,HAAT,Units\nKAAA,203,40.8,-76.2,1,50,100,ft\n".to_owned(),
            &["line 1", "\"AGL\""],
        ),
        (format!("Heights in feet\n{plain}"), &["line 2", "HAAT (ft)"]),
        (format!("KAAB,205,41.8,-76.2,1,100\n{plain}"), &["line 1", "header is below"]),
        (saved("tables/chanclass.csv").replace("haat_m", "haat_m,class").replace("100", "100,B"), &["line 2", "has A"]),
    ] {
        desk.write("bad.csv", table).refuses("export bad.csv", phrases);
    }
}

#[test]
fn a_site_far_from_its_town_or_under_the_ground_is_warned_of() {
    let desk = Desk::new();
    let warnings = |report: serde_json::Value| report["warnings"].to_string();
    let said = warnings(desk.json(&format!("check --sample --proposal \"{SAVED}/tables/wrong_state.toml\"")));
    assert!(said.contains("The site is in Illinois (IL), 110 km from Milwaukee, WI"), "{said}");

    let neighbour = class_a("KAAA", 250).with("city", "Ellsworth").with("state", "KS");
    assert!(
        !warnings(check(&class_a("NEW", 210), std::slice::from_ref(&neighbour), "")).contains("Check its coordinates")
    );
    let said = warnings(check(&class_a("NEW", 210), &[neighbour.with("longitude", -97.0)], ""));
    assert!(said.contains("stations.csv, line 2: KAAA: its site is in Kansas (KS)"), "{said}");

    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    let buried = class_a("KAAA", 210).at((38.6, -98.5)).with("rcamsl_m", 60);
    let said = warnings(desk.check(&class_a("NEW", 210).at((38.4, -98.5)), &[buried], "--terrain N38W099.hgt"));
    assert!(said.contains("KAAA: its antenna, 60 m above sea level, is below the ground"), "{said}");
}

#[test]
fn people_are_counted_once_under_the_census_bureau_s_names() {
    let desk = Desk::new();
    let command = "check --sample --channel 203 --lat 40.82 --lon -76.2 --erp 1 --haat 50 --population people";
    let block = |level: &str, people: u32| format!("PLST|PA|{level}{}{people}|9|+40.82|-076.20|BK||\n", "|".repeat(88));
    let download = [block("040", 900), block("750", 60), block("750", 40)].concat();
    for content in [
        saved("population/blocks2010.csv").into_bytes(),
        saved("population/pl94.csv").into(),
        "GEO_ID,P1_001N,INTPTLAT20,INTPTLON20\nGeography, !!Total:,,\n1,100,+40.82,-076.20\n".into(),
        "SUMLEV,POP100,INTPTLAT,INTPTLON\n050,900,40.82,-76.2\n750,100,40.82,-76.2\n".into(),
        "X,Y,lat,lon,Population 2020,POP65\n-76.2,40.82,40.82,-76.2,100,7\n".into(),
        "Lat Deg,Lat Min,Lon Deg,Lon Min,People\n40,49,-76,12,100\n".into(),
        zip_of(&[("pa000012020.pl", b"PLST|PA|000|01|1|900\n"), ("pageo2020.pl", download.as_bytes())]),
    ] {
        assert_eq!(
            desk.write("people", &content).json(command)["proposal"]["population"],
            100,
            "{}",
            content.escape_ascii()
        );
    }
    for (content, phrase) in [
        ("lat,lon,pop\n40.82,76.2,100\n", "longitude -76.2"),
        ("lat,lon,pop\n-76.2,40.82,100\n", "swapped"),
        ("lat,lon,pop\n0,0,100\n", "blank or 0"),
        ("lat;lon;pop\n40,82;-76,2;1.000\n", "thousands"),
        ("lat,lon,POP2010,POP2020\n40.82,-76.2,90,100\n", "both give the population"),
        ("SUMLEV,lat,lon,pop\n040,40.82,-76.2,900\n050,40.82,-76.2,100\n", "counted twice"),
        (&download[..download.len() - 20], "97 fields"),
    ] {
        desk.write("people", content).refuses(command, &[phrase]);
    }
}

/// Only its end says how large it is, so the refusal shows that the rest was not unpacked.
#[test]
fn a_huge_gzipped_table_is_refused_by_its_stated_size() {
    let mut packed = gzip(&vec![b'\n'; 8 << 20]).repeat(5);
    packed.extend(730_000_000_u32.to_le_bytes());
    Desk::new().write("huge.csv.gz", packed).refuses("export huge.csv.gz", &["stated size", "limit of 512 MB"]);
}

#[test]
#[ignore = "needs the reference data"]
fn the_real_lists_and_census_files_are_read_whole() {
    let desk = Desk::new();
    // These records of 2016 are in both layouts.
    let export = |name: &str| parse_csv(&desk.run(&format!("export \"{}\"", reference(name))).stdout);
    let (spaced, barred) = (export("stations/list3_2016_tallahassee.txt"), export("stations/fmq_2016_fl.txt"));
    assert!(!spaced.is_empty() && spaced.iter().all(|row| barred.contains(row)), "{spaced:?}");
    let said =
        desk.run(&format!("fetch stations --from \"{}\"", reference("stations/list3_2016_tallahassee.txt"))).stderr;
    assert!(said.contains("41 records"), "{said}");
    for (name, points, people) in [
        ("CenPop2020_Mean_BG.txt.gz", "242,335", "334,735,155"),
        ("rigeo2018_2020Style.pl.gz", "569", "29,225"),
        ("blocks_2020_denver_county.csv.gz", "", "715,522"),
    ] {
        let said =
            desk.run(&format!("fetch population --force --from \"{}\"", reference(&format!("census/{name}")))).stderr;
        assert!(said.contains(&format!("{points} points with {people} people")), "{said}");
    }
}
