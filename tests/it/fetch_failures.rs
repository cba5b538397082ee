//! `fetch` gets all that it can, and says how to get the rest by hand.

use std::time::{Duration, SystemTime};

use crate::fetch::{CHECK, am_query_line, fetch, fm_list, serving};
use crate::patterns::{contour_points, lms_tables};
use crate::server::Reply::{Cut, Status, Whole};
use crate::server::Server;
use crate::support::*;

const EVERYTHING: &str = "stations am patterns terrain population --near 38.5,-99.6 --channel 210 --retries 0";

fn try_fetch(desk: &Desk, server: &Server, what: &str) -> Run {
    desk.run(&format!("fetch {what} --base-url {}", server.url))
}

fn summary(run: &Run) -> &str {
    assert_eq!(run.stderr.matches("Summary").count(), 1, "{}", run.stderr);
    run.stderr.split_once("Summary").unwrap().1
}

pub fn age(desk: &Desk, name: &str, days: u64) {
    let file = std::fs::File::options().write(true).open(desk.path(name)).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400 + 60)).unwrap();
}

#[test]
fn one_refusal_costs_only_its_own_data() {
    let sources = [
        ("/fmq?", "lists/fm.txt.gz", "stations --from FILE", 2),
        ("/tvq?", "lists/tv.txt.gz", "stations --from FILE", 2),
        ("/amq?", "lists/am.txt.gz", "am --from FILE", 2),
        ("/app_antenna.zip", "patterns.csv.gz", "patterns --from FOLDER", 0),
        ("FM_service_contour", "contour_points", "patterns --from FILE", 0),
        ("N38W100.hgt", "terrain/N38W100.tif", "terrain --from FOLDER", 2),
        ("CenPop2020", "population.csv.gz", "population --from FILE", 2),
    ];
    for (route, lost, by_hand, code) in sources {
        let (desk, server) = serving();
        server.route(route, &[Status(403)]);
        let run = try_fetch(&desk, &server, &format!("{EVERYTHING} --tile N38W099"));
        assert_eq!((run.code, run.stdout.as_str()), (code, ""), "{}", run.stderr);
        let said = summary(&run);
        assert!(said.lines().any(|line| line.trim().starts_with(&server.url) && line.contains(route)), "{said}");
        assert!(said.contains(&format!("fmcontour fetch {by_hand}\n")) && said.contains("403"), "{said}");
        for kept in sources.map(|source| source.1).into_iter().chain(["terrain/N38W099.tif"]) {
            assert_eq!(desk.path("cache").join(kept).exists(), kept != lost, "{kept} without {route}");
        }
        // Channel 6 alone is no list of stations.
        assert_eq!(desk.path("cache/stations.txt.gz").exists(), route != "/fmq?");
    }
}

#[test]
fn patterns_are_missing_only_when_every_source_asked_for_fails() {
    let (desk, server) = serving();
    server.route("/dbfile/", &[Status(403)]);
    fetch(&desk, &server, "stations patterns terrain --near 38.5,-99.6 --channel 210");
    assert_eq!(finding(&desk.json(CHECK), "OLD", "NEW")["interferer_pattern_basis"], "recovered");
    assert_eq!(try_fetch(&desk, &server, "patterns --source lms").code, 2);
    server.route("FM_service_contour", &[Status(403)]);
    let run = try_fetch(&desk, &server, "patterns");
    assert_eq!((run.code, summary(&run).matches("MISSING").count()), (2, 2));
}

#[test]
fn any_lms_failure_steps_back_a_day() {
    let day = |days_ago: i64| {
        let eastern = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(5 + 24 * days_ago);
        eastern.strftime("%m-%d-%Y").to_string()
    };
    let (name, text) = &lms_tables("lms-OLD", "90")[2];
    let table = |text: &str| zip_of(&[(name, text.as_bytes())]);
    for fault in [Status(403), Status(500), Cut(table(text)), Whole("<html>".into()), Whole(table(&text[..200]))] {
        let (desk, server) = serving();
        // Today's first table is absent, and the last table is at fault for two more days.
        server.route(&format!("/{name}.zip"), &[fault.clone(), fault, Whole(table(text))]);
        let before = day(3);
        let said = fetch(&desk, &server, "patterns --source lms --retries 0").stderr;
        assert!([before, day(3)].iter().any(|day| said.contains(&format!("tables of {day}: 1 pattern"))), "{said}");
    }
}

#[test]
fn a_server_that_is_down_uses_up_its_retries_once() {
    let (desk, server) = serving();
    server.route("USGS_1_", &[Status(503)]);
    let run = try_fetch(&desk, &server, "terrain --tile N38W099,N38W100,N38W101 --retries 1 --cache \"my data\"");
    assert_eq!((run.code, server.requests().len()), (2, 4));
    let said = summary(&run);
    assert_eq!((said.matches("MISSING").count(), said.matches("/USGS_1_").count()), (1, 3), "{said}");
    assert!(said.contains("--from FOLDER --cache \"my data\""), "{said}");

    server.route("USGS_1_", &[Status(403)]);
    assert!(fetch(&desk, &server, "terrain --tile N38W099").stderr.contains("from Terrain Tiles"));
    assert_eq!(try_fetch(&desk, &server, "terrain --tile N38W099 --force").code, 2);
}

#[test]
fn the_two_lists_come_one_at_a_time_and_are_as_old_as_the_older() {
    let (desk, server) = serving();
    let is_stale = || desk.json("scan")["warnings"].to_string().contains("40 days old");
    desk.write("fm.txt", fm_list()).write("tv.txt", fm_query_line(&tv6().at((45.0, -93.0))));
    age(&desk, "tv.txt", 40);
    fetch(&desk, &server, "stations --from tv.txt");
    desk.refuses("scan", &["no stations"]);
    server.route("/tvq?", &[Status(403)]);
    assert_eq!(try_fetch(&desk, &server, "stations").code, 2);
    assert_eq!((desk.json("scan")["records_read"].clone(), is_stale()), (22.into(), true));
    age(&desk, "tv.txt", 0);
    fetch(&desk, &server, "stations --from tv.txt");
    assert_eq!((desk.json("scan")["records_read"].clone(), is_stale()), (22.into(), false));

    server.route("/tvq?", &[Whole(fm_list())]);
    assert!(summary(&try_fetch(&desk, &server, "stations")).contains("another service"));
    desk.write("am.txt", am_query_line("WAM", "UNL"));
    desk.refuses(&format!("fetch stations --from am.txt --base-url {}", server.url), &["fetch am --from"]);
}

#[test]
fn a_cache_of_the_first_release_takes_new_lists() {
    let (desk, server) = serving();
    for name in ["format", "patterns.csv.gz", "contour_points", "population.csv.gz", "terrain/N38W099.tif"] {
        let fixture = format!("{}/fixtures/format-1/cache/{name}", env!("CARGO_MANIFEST_DIR"));
        desk.write(&format!("cache/{name}"), std::fs::read(fixture).unwrap());
    }
    // That release kept both lists in the one file.
    let joined = fm_query_line(&class_a("GONE", 210)) + &fm_query_line(&tv6().at((45.0, -93.0)));
    desk.write("cache/stations.txt.gz", gzip(joined.as_bytes()));
    assert!(items(&desk.json("status"), "lacks").is_empty());
    server.route("/tvq?", &[Status(403)]);
    assert_eq!(try_fetch(&desk, &server, "stations").code, 2);
    // The 21 new FM records, and the one old TV record.
    assert_eq!(desk.json("scan --bbox -100,38,-98,39")["records_read"], 22);
    assert_eq!(desk.read("cache/format"), "1\n");
}

#[test]
fn pattern_files_saved_by_hand_are_known_by_their_content() {
    let (desk, server) = serving();
    for (name, text) in lms_tables("lms-OLD", "90") {
        desk.write(&format!("saved/{name}.zip"), zip_of(&[(name, text.as_bytes())]));
    }
    desk.write("saved/points.txt", contour_points("lms-OLD", 1.0));
    assert_eq!(try_fetch(&desk, &server, "patterns --source lms --from saved/points.txt").code, 2);
    let said = fetch(&desk, &server, "patterns --from saved").stderr;
    assert!(said.contains("1 pattern.") && said.contains("1 contour."), "{said}");
    assert!(server.requests().is_empty());
}

/// An uncompressed GeoTIFF of 30-arc-second cells at 500 m, from this north-west corner.
fn geotiff(north: f64, west: f64, columns: u32, rows: u32) -> Vec<u8> {
    use tiff::tags::Tag;
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<tiff::encoder::colortype::GrayI16>(columns, rows).unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[1.0 / 120.0, 1.0 / 120.0, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, north, 0.0][..]).unwrap();
    let geographic = [1u16, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326];
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &geographic[..]).unwrap();
    image.write_data(&vec![500; (columns * rows) as usize]).unwrap();
    file.into_inner()
}

#[test]
fn a_folder_gives_its_whole_tiles_and_no_clip() {
    let (desk, server) = serving();
    desk.write("saved/whole.tif", geotiff(39.0, -99.0, 120, 120))
        .write("saved/deeper/N38W100.hgt.gz", gzip(&hgt((38, -100), |_, _| 500)))
        .write("saved/clip.tif", geotiff(40.0, -99.0, 120, 110))
        .write("saved/astride.tif", geotiff(41.0, -99.3, 120, 120))
        .write("saved/N36W099.hgt", hgt((36, -99), |latitude, _| if latitude < 36.9 { 500 } else { i16::MIN }))
        .write("saved/N35W099.hgt", "cut short");
    let run = try_fetch(&desk, &server, "terrain --from saved");
    let said = summary(&run);
    assert!(run.code == 2 && said.contains("2 tiles from your files") && said.contains("N35W099.hgt"), "{said}");
    for (file, tile) in [("clip.tif", "N39W099"), ("astride.tif", "N40W099"), ("N36W099.hgt", "N36W099")] {
        assert!(said.contains(&format!("{file}: it is only a part of tile {tile}")), "{said}");
    }
    assert_eq!(desk.json("status")["tiles"]["coarse"], serde_json::json!(["N38W100", "N38W099"]));
    assert_eq!(desk.path("cache/terrain").read_dir().unwrap().count(), 2);

    // The first release stored clips. Such a one is not taken for the tile.
    desk.write("cache/terrain/N39W099.tif", geotiff(40.0, -99.0, 120, 110));
    assert_eq!(desk.json("status")["next"], "fmcontour fetch terrain --tile N39W099");
    assert!(fetch(&desk, &server, "terrain --tile N39W099").stderr.contains("Stored N39W099"));
}

#[test]
#[ignore = "needs the reference data"]
fn a_real_3dep_tile_and_real_lists_are_stored() {
    let (desk, server) = serving();
    let real = |name: &str| [Whole(std::fs::read(reference(name)).unwrap())];
    server.route("USGS_1_n52e177", &real("terrain/formats/USGS_1_n52e177.tif"));
    server.route("/fmq?", &real("stations/fmq_2023_ny_pa.txt")).route("/tvq?", &real("stations/tvq_2013_ch6.txt"));
    server.route("/amq?", &real("stations/amq_rows.txt"));
    assert!(fetch(&desk, &server, "stations am terrain --tile N51E177").stderr.contains("N51E177 from USGS 3DEP"));
    let status = desk.json("status");
    assert_eq!(status["tiles"]["fine"], serde_json::json!(["N51E177"]));
    assert_eq!(status["holdings"][0]["holds"], "2,408 records");
}
