//! The library: it must give what the program gives, from files or from plain values.

use std::sync::Arc;

use fmcontour::{Curve, Error, Loader, Map, Options, Outcome, Position, Records, Service, Station, Study, Terrain};

use crate::support::*;

fn value_of(row: &Row) -> Station {
    let text = |column: &str| row.0.get(column).cloned().unwrap_or_default();
    let position = Position::new(row.site().0, row.site().1).unwrap();
    let mut station = Station::new(text("call_sign"), row.number("channel") as u16, position, row.number("erp_kw"));
    (station.haat_m, station.facility_id) = (text("haat_m").parse().ok(), text("facility_id").parse().ok());
    (station.service, station.class) = (text("service").parse().unwrap_or(Service::Fm), text("class").parse().ok());
    (station.status, station.state, station.country) = (text("status"), text("state"), text("country"));
    station
}

/// The distances are those of the FCC's CURVES program for 6 kW at 100 m.
#[test]
fn a_contour_has_the_fcc_distance_on_every_degree() {
    let study = Study::new(Records::sample().unwrap(), Options::default());
    let mut station = value_of(&class_a("NEW", 210));
    for (dbu, curve, fcc_km) in [(60.0, Curve::F50_50, 28.294_93), (40.0, Curve::F50_10, 86.6637)] {
        let km = study.contour_km(&station, dbu, curve).unwrap();
        assert_eq!(km.iter().filter(|km| (*km - fcc_km).abs() < 0.002).count(), 360, "{km:?}");
    }
    // 10 dB down to the east, where 60 dBu falls where 70 dBu would.
    station.set_pattern("1 0.316228 1 1".parse().unwrap());
    let km = study.contour_km(&station, 60.0, Curve::F50_50).unwrap();
    assert!((km[90] - 16.160_17).abs() < 0.002 && (km[270] - 28.294_93).abs() < 0.002, "{km:?}");
    assert!(study.contour_km(&station, f64::NAN, Curve::F50_50).is_err());
}

#[test]
fn values_are_studied_as_the_same_rows_in_a_file_are() {
    let proposal = class_a("NEW", 210);
    let near = |row: Row| row.north_of(&proposal, 60.0);
    let rows = [
        near(class_a(" OLD\u{7}X ", 210)).with("status", "licensed").with("state", "ks").with("facility_id", 0),
        near(class_a("TWICE", 211)),
        near(class_a("TWICE", 211)),
        near(class_a("ABROAD", 209)).with("country", "Canada"),
        near(class_a("GONE", 210)).with("status", "del"),
        near(class_a("NOHEIGHT", 210)).with("haat_m", ""),
        near(class_a("NOPOWER", 210)).with("erp_kw", 0),
        near(class_a("", 212)),
        near(class_a("VACANT", 221)).with("service", "FA"),
        near(tv6()),
    ];
    let desk = Desk::new();
    let from_file = Records::read([desk.write("rows.csv", csv_of(&rows)).path("rows.csv")]).unwrap();
    let from_values = Records::from_stations(rows.iter().map(value_of)).unwrap();
    assert_eq!(format!("{:?}", from_values.stations()), format!("{:?}", from_file.stations()));
    let [file, values] = [from_file, from_values].map(|records| {
        serde_json::to_value(Study::new(records, Options::default()).check(&value_of(&proposal)).unwrap()).unwrap()
    });
    for key in ["verdict", "findings", "checks", "left_out", "records_read", "records_studied"] {
        assert_eq!(values.get(key).unwrap(), &file[key], "{key}");
    }
    assert_eq!((items(&values, "not_studied").len(), &values["records_studied"]), (4, &4.into()));
}

#[test]
fn a_value_that_lacks_a_height_is_never_a_clear() {
    let (proposal, lacking) = (class_a("NEW", 210), class_a("OLD", 210).with("haat_m", "").at((39.0, -98.0)));
    let verdict = |rows: &[Row]| {
        let records = Records::from_stations(rows.iter().chain(&bystanders(KANSAS)).map(value_of)).unwrap();
        Study::new(records, Options::default()).check(&value_of(&proposal)).unwrap().verdict
    };
    assert_eq!((verdict(&[]), verdict(&[lacking])), (Outcome::Clear, Outcome::Unresolved));
}

#[test]
fn a_value_that_no_station_could_have_is_refused() {
    let good = class_a("OLD", 210);
    for (row, phrase) in [
        (good.clone().with("channel", 199), "199 is not an FM channel"),
        (good.clone().with("channel", 301), "301 is not an FM channel"),
        (tv6().with("channel", 210), "210 is not a TV channel"),
        (good.clone().with("erp_kw", -1), "negative"),
        (good.clone().with("erp_kw", f64::NAN), "erp_kw is NaN"),
        (good.clone().with("haat_m", f64::INFINITY), "haat_m is inf"),
        (good.clone().with("country", "Kanada"), "not a country code"),
        (good.clone().at((38.5, 98.0)), "A sign looks wrong"),
    ] {
        let message = Records::from_stations([&good, &row].map(value_of)).unwrap_err().to_string();
        assert!(message.starts_with("station 2 (") && message.contains(phrase), "{message}");
    }
    assert!(Records::from_stations([]).is_err());
}

#[test]
fn the_library_saves_the_files_that_the_program_does() {
    let desk = Desk::new();
    desk.write(
        "stations.csv",
        csv_of(&[class_a("OLD", 210).at((38.7, -98.5)), class_a("OTHER", 211).at((38.3, -98.5))]),
    )
    .write("N38W099.hgt", hgt((38, -99), |_, _| 500))
    .write("people.csv", "lat,lon,pop\n38.6,-98.5,100\n")
    .write("land.json", polygon(-100.0, 37.0, -97.0, 41.0));
    let mut loader = Loader::default();
    (loader.stations, loader.terrain) = (vec![desk.path("stations.csv")], vec![desk.path("N38W099.hgt")]);
    (loader.population, loader.land) = (Some(desk.path("people.csv")), Some(desk.path("land.json")));
    let data = "stations.csv --terrain N38W099.hgt --population people.csv --land land.json --out program";
    let assert_same = |map: Map<'_>, command: &str| {
        map.save(desk.path("library")).unwrap();
        desk.run(&format!("{command} {data}"));
        let names = desk.read("program/.fmcontour-files");
        assert_eq!(desk.read("library/.fmcontour-files"), names);
        for name in names.lines() {
            let [ours, its] = ["library", "program"].map(|folder| std::fs::read(desk.path(folder).join(name)).unwrap());
            assert!(ours == its, "{name}");
        }
        let [mut svg, mut html, mut kml, mut overlaps] = [const { Vec::new() }; 4];
        map.write_svg(&mut svg).and(map.write_html(&mut html)).and(map.write_kml(&mut kml)).unwrap();
        map.write_geojson("overlaps", &mut overlaps).unwrap();
        for (bytes, name) in [(svg, "map.svg"), (html, "map.html"), (kml, "study.kml"), (overlaps, "overlaps.geojson")]
        {
            assert!(bytes == desk.read(&format!("program/{name}")).as_bytes(), "{name}");
        }
    };
    assert_same(Map::of_report(&loader.load(Options::default()).unwrap().scan(None).unwrap()).unwrap(), "scan");
    loader.hash_all = true;
    let (study, proposal) = (loader.load(Options::default()).unwrap(), class_a("NEW", 210).at((38.5, -98.5)));
    let report = study.check(&value_of(&proposal)).unwrap();
    let map = Map::of_report(&report).unwrap();
    assert!(map.write_geojson("lakes", Vec::new()).unwrap_err().to_string().contains("Use one of stations, "));
    assert_same(map, "check --channel 210 --lat 38.5 --lon -98.5 --erp 6 --haat 100");
}

#[test]
fn saving_never_replaces_a_file_that_was_read() {
    let (desk, rows) = (Desk::new(), csv_of(&[class_a("OLD", 210)]));
    let records = Records::read([desk.write("findings.csv", &rows).path("findings.csv")]).unwrap();
    let report = Study::new(records, Options::default()).scan(None).unwrap();
    let error = Map::of_report(&report).unwrap().save(desk.path("")).unwrap_err();
    assert!(error.to_string().contains("this is an input") && !error.to_string().contains("--out"), "{error}");
    assert_eq!(desk.read("findings.csv"), rows);
}

#[test]
fn the_program_adds_its_flag_to_an_error_that_names_none() {
    let desk = Desk::new();
    desk.write("stations.csv", csv_of(&[class_a("OLD", 210)]))
        .write("binary", b"ab\0\0c")
        .write("empty/notes.txt", "nothing")
        .write("table.dat", "a|b|^|\n1|2|^|\n")
        .write("area.json", polygon(-99.0, 38.0, -98.0, 39.0))
        .write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    let load = |change: &dyn Fn(&mut Loader)| {
        let mut loader = Loader::default();
        loader.stations.push(desk.path("stations.csv"));
        change(&mut loader);
        loader.load(Options::default()).unwrap_err()
    };
    let check = |terrain: Option<Terrain>, change: &dyn Fn(&mut Station)| {
        let (mut options, mut proposal) = (Options::default(), value_of(&class_a("NEW", 210).at((40.5, -98.5))));
        options.terrain = terrain.map(Arc::new);
        change(&mut proposal);
        Study::new(Records::sample().unwrap(), options).check(&proposal).unwrap_err()
    };
    let above_ground = |m| move |station: &mut Station| (station.haat_m, station.agl_m) = (None, Some(m));
    let site = "check --sample --channel 210 --lat 40.5 --lon -98.5 --erp 6";
    let cases: Vec<(Error, String, &str)> = vec![
        (load(&|all| all.stations.clear()), "scan".into(), "or try --sample"),
        (load(&|all| all.stations.push(desk.path("binary"))), "scan binary".into(), "A raster goes with --terrain"),
        (load(&|all| all.stations.push(desk.path("table.dat"))), "scan table.dat".into(), "go with --patterns"),
        (load(&|all| all.stations.push(desk.path("area.json"))), "scan area.json".into(), "goes with --region"),
        (
            load(&|all| all.terrain.push(desk.path("empty"))),
            "scan --sample --terrain empty".into(),
            "Give --terrain an",
        ),
        (
            load(&|all| all.patterns.push(desk.path("empty"))),
            "scan --sample --patterns empty".into(),
            "Give --patterns",
        ),
        (
            load(&|all| all.population = Some(desk.path("table.dat"))),
            "scan --sample --population table.dat".into(),
            "run `fmcontour fetch population`",
        ),
        (check(None, &above_ground(50.0)), format!("{site} --agl 50"), "Give --terrain, run"),
        (check(None, &above_ground(-5.0)), format!("{site} --agl -5"), "haat_m or --haat"),
        (
            check(None, &|station| station.modifies = Some("NONE".into())),
            format!("{site} --haat 50 --modifies NONE"),
            "NEW: --modifies \"NONE\" names no",
        ),
        (
            check(Some(Terrain::open([desk.path("N38W099.hgt")]).unwrap()), &above_ground(50.0)),
            format!("{site} --agl 50 --terrain N38W099.hgt"),
            "(USGS name n41w099) with --terrain, or download it with `fmcontour fetch terrain --tile N40W099`.",
        ),
    ];
    for (error, command, fix) in cases {
        assert!(!error.to_string().contains("--") && !error.to_string().contains("`fmcontour"), "{error}");
        desk.refuses(&command, &[fix]);
    }
}
