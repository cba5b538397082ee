//! From `fetch` to a verdict, and every way that a download can fail.

use std::process::Stdio;
use std::time::{Duration, SystemTime};

use crate::patterns::{contour_points, lms_tables};
use crate::server::Reply::{Cut, Stalled, Status, Whole};
use crate::server::Server;
use crate::support::*;

pub const CHECK: &str = "check --assume-complete --channel 210 --lat 38.5 --lon -99.6 --erp 1 --agl 60";

pub fn fm_list() -> Vec<u8> {
    let neighbour =
        class_a("OLD", 210).at((38.5, -98.5)).with("directional", "DA").with("rcamsl_m", 600).with("class", "A");
    let distant = (0..20).map(|k| class_a("FAR", 201 + k).with("class", "A").with("state", "OH").at((40.0, -83.0)));
    std::iter::once(neighbour).chain(distant).map(|row| fm_query_line(&row)).collect::<String>().into()
}

pub fn am_query_line(call: &str, hours: &str) -> String {
    format!(
        "|{call} |1230 kHz |AM | |{hours} |Hours |C |C |LIC |TOWN |KS |US |BL-1 |1.0 kW | | |- |77 \
         |N |38 |30 |0.0 |W |99 |36 |0.0 |INVENTED | 0.00 km | 0.00 mi | 0.00 deg |1 |a |b |\n"
    )
}

/// Serves a neighbour whose lobe points east, away from the proposal, on a plain at 500 m.
pub fn serving() -> (Desk, Server) {
    let server = Server::start();
    server.route("/fmq?", &[Whole(fm_list())]).route("/tvq?", &[Whole(fm_query_line(&tv6().at((45.0, -93.0))).into())]);
    server.route("/amq?", &[Whole((am_query_line("KAM", "DAY") + &am_query_line("KAM", "NIG")).into())]);
    for (name, text) in lms_tables("lms-OLD", "90") {
        // Today's tables are not there yet.
        let absent = vec![Status(404); usize::from(name == "app_location")];
        server.route(&format!("/{name}.zip"), &[absent, vec![Whole(zip_of(&[(name, text.as_bytes())]))]].concat());
    }
    server.route("FM_service_contour", &[Whole(zip_of(&[("points.txt", contour_points("lms-OLD", 1.0).as_bytes())]))]);
    server.route("/skadi/", &[Whole(gzip(&hgt((0, 0), |_, _| 500)))]);
    server.route(
        "CenPop2020",
        &[Whole(
            "\u{feff}STATEFP,POPULATION,LATITUDE,LONGITUDE\n20,1200,+38.510000,-099.600000\n20,5,+30.0,-090.0\n".into(),
        )],
    );
    (Desk::new(), server)
}

pub fn fetch(desk: &Desk, server: &Server, what: &str) -> Run {
    let run = desk.run(&format!("fetch {what} --base-url {}", server.url));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run
}

#[test]
fn from_nothing_to_a_settled_study() {
    let (desk, server) = serving();
    let said = fetch(&desk, &server, "stations terrain population --near 38.5,-99.6 --channel 210").stderr;
    assert!(said.contains("2 terrain tiles needed") && said.contains("100 MB"), "{said}");
    let requests = server.requests();
    assert!(
        requests.iter().all(|head| head.contains("user-agent: fmcontour/"))
            && requests.iter().any(|head| head.contains("usgs_1_n39w100.tif"))
    );
    assert_eq!(desk.json(CHECK)["verdict"], "unresolved");
    assert_eq!(server.requests(), [""; 0]);

    for (source, basis) in [("contours", "recovered"), ("lms", "licensed")] {
        fetch(&desk, &server, &format!("patterns --source {source}"));
        let report = desk.json(CHECK);
        assert_eq!(
            (&report["verdict"], &finding(&report, "OLD", "NEW")["interferer_pattern_basis"]),
            (&"clear".into(), &basis.into())
        );
        assert_eq!((&report["proposal"]["rcamsl_m"], &report["proposal"]["population"]), (&560.0.into(), &1200.into()));
    }
    let today = jiff::Timestamp::now().strftime("%Y-").to_string();
    assert!(desk.run(CHECK).stderr.contains(&format!("stations fetched on {today}")));
    // The neighbour now has a licensed pattern and a published contour, and so needs no tile.
    let said = fetch(&desk, &server, "terrain --near 38.5,-99.6 --channel 210").stderr;
    assert!(said.contains("1 of them kept already"), "{said}");
    desk.refuses(&format!("{CHECK} --no-cache"), &["no stations"]);
}

#[test]
fn a_proposal_fetches_just_the_tiles_that_its_check_reads() {
    let (desk, server) = serving();
    fetch(&desk, &server, "stations");
    for (channel, tiles) in [(216, 1), (210, 2)] {
        desk.write("p.csv", csv_of(&[class_a("NEW", channel).at((38.5, -99.6))]));
        fetch(&desk, &server, "terrain --proposal p.csv");
        assert_eq!(desk.path("cache/terrain").read_dir().unwrap().count(), tiles);
        assert!(desk.json("check --proposal p.csv")["verdict"].is_string());
    }
    // A GeoTIFF comes from the first server, and must be the tile that was asked for.
    server.route("USGS_1_", &[Whole(std::fs::read(desk.path("cache/terrain/N38W099.tif")).unwrap())]);
    assert!(fetch(&desk, &server, "terrain --tile N38W099 --force").stderr.contains("USGS 3DEP"));
    desk.refuses(&format!("fetch terrain --tile N40W099 --base-url {}", server.url), &["N38W099, not N40W099"]);
}

#[test]
fn no_failure_harms_good_data() {
    let (desk, server) = serving();
    fetch(&desk, &server, "stations am patterns population terrain --tile N38W099");
    for (route, what, kept) in [
        ("/fmq?", "stations", "stations.txt.gz"),
        ("/amq?", "am", "lists/am.txt.gz"),
        ("/app_location.zip", "patterns --source lms", "patterns.csv.gz"),
        ("FM_service_contour", "patterns --source contours", "contour_points"),
        ("/skadi/", "terrain --tile N38W099 --force", "terrain/N38W099.tif"),
        ("CenPop2020", "population", "population.csv.gz"),
    ] {
        let good = std::fs::read(desk.path("cache").join(kept)).unwrap();
        for (reply, phrase) in [
            (Status(403), "403"),
            (Status(404), "404"),
            (Status(500), "500"),
            (Cut(fm_list()), "cut off"),
            (Whole(Vec::new()), "not the data"),
            (Whole("<html>Down for maintenance</html>".into()), "not the data"),
        ] {
            server.route(route, &[reply]);
            desk.refuses(
                &format!("fetch {what} --retries 0 --base-url {}", server.url),
                &[phrase, &server.url, "untouched", "browser", "--from"],
            );
            assert_eq!(std::fs::read(desk.path("cache").join(kept)).unwrap(), good);
        }
    }
    // A list may also end cleanly, but early.
    let list = fm_list();
    for (body, phrase) in [
        (&list[..list.len() - 30], "cut short"),
        (list.split_inclusive(|byte| *byte == b'\n').next().unwrap(), "--force"),
    ] {
        server.route("/fmq?", &[Whole(body.to_vec())]);
        desk.refuses(&format!("fetch stations --base-url {}", server.url), &[phrase]);
    }
}

#[test]
fn retries_resume_and_a_refusal_is_not_retried() {
    let (desk, server) = serving();
    server.route("/fmq?", &[Status(503), Stalled(fm_list()), Whole(fm_list())]);
    assert!(fetch(&desk, &server, "stations --timeout 1").stderr.contains("22 records"));
    assert!(server.requests()[2].contains(&format!("range: bytes={}-", fm_list().len() / 2)));

    server.route("/fmq?", &[Status(403)]);
    desk.refuses(&format!("fetch stations --base-url {}", server.url), &["fetch stations --from"]);
    assert_eq!(server.requests().iter().filter(|head| head.contains("/fmq?")).count(), 1);
    desk.write("saved.txt", fm_list());
    assert!(fetch(&desk, &server, "stations --from saved.txt").stderr.contains("21 records"));
}

#[test]
fn a_fetch_that_is_killed_midway_resumes() {
    let (desk, server) = serving();
    fetch(&desk, &server, "stations");
    server.route("/fmq?", &[Stalled(fm_list()), Whole(fm_list())]);
    let mut child =
        desk.command(&format!("fetch stations --base-url {}", server.url)).stderr(Stdio::null()).spawn().unwrap();
    let half_written = || {
        desk.path("cache/partial")
            .read_dir()
            .unwrap()
            .any(|entry| entry.unwrap().metadata().unwrap().len() == fm_list().len() as u64 / 2)
    };
    assert!((0..3000).any(|_| half_written() || {
        std::thread::sleep(Duration::from_millis(10));
        false
    }));
    desk.refuses(&format!("fetch stations --base-url {}", server.url), &["another fetch"]);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(desk.json("scan")["records_read"], 22);
    server.requests();
    fetch(&desk, &server, "stations");
    assert!(server.requests()[0].contains("range: bytes="));
    assert_eq!(desk.json("scan")["records_read"], 22);
}

#[test]
fn old_data_warns_and_a_newer_format_is_refused() {
    let (desk, server) = serving();
    fetch(&desk, &server, "stations");
    for (days, warns) in [(30, false), (31, true)] {
        let file = std::fs::File::options().write(true).open(desk.path("cache/stations.txt.gz")).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400 + 60)).unwrap();
        let report = desk.json("scan");
        assert_eq!(report["warnings"].to_string().contains("days old"), warns);
        assert_eq!(report["assumptions"].to_string().contains("stale_stations"), warns);
    }
    desk.write("cache/format", "2\n").refuses("scan", &["format \"2\"", "Update"]);
}

#[test]
fn am_stations_are_read_from_the_cache_or_a_file_and_are_never_neighbours() {
    let (desk, server) = serving();
    fetch(&desk, &server, "stations");
    let without = desk.json("scan");
    assert!(fetch(&desk, &server, "am").stderr.contains("1 record."));
    let with = desk.json("scan");
    assert_eq!((&with["records_read"], &with["records_studied"]), (&23.into(), &without["records_studied"]));

    // A file that holds AM stations is used in place of the cache's.
    desk.write(
        "joined.txt",
        [am_query_line("KA", "UNL").into(), fm_list(), am_query_line("KB", "DAY").into()].concat(),
    );
    let report = desk.json("scan joined.txt");
    assert_eq!((&report["records_read"], &report["records_studied"]), (&23.into(), &21.into()));
    assert!(items(&report, "not_studied").is_empty());
}
