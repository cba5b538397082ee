//! Census blocks, from `fetch` to a count. Only those of the last two tests are real.

use std::io::Read;

use fmcontour::geo::Rect;
use fmcontour::{Loader, Options, Population, Position, Station};
use serde_json::{Value, json};

use crate::fetch::fetch;
use crate::server::Reply::{Status, Whole};
use crate::server::Server;
use crate::support::*;

/// Kansas ends at 40 N. The contour of 6 kW at 100 m reaches 28 km, and so into Nebraska from the first alone.
const BY_THE_LINE: (f64, f64) = (39.9, -98.0);
const INLAND: (f64, f64) = (39.6, -98.0);
/// One block group is Nebraska's, although it lies on the Kansas side of the base map's line.
const GROUPS: &str = "STATEFP,POPULATION,LATITUDE,LONGITUDE\n20,1230,39.8,-98\n31,5000,39.9999,-98\n";
const KANSAS_BLOCKS: [(f64, f64, u32); 4] =
    [(39.99, -98.0, 200), (39.75, -98.01, 30), (39.8, -98.0, 0), (38.0, -98.0, 1000)];

/// A geographic file, whose row for the state has `more` people than its blocks.
fn geo_file(state: &str, blocks: &[(f64, f64, u32)], more: u32) -> String {
    let row = |level: &str, (latitude, longitude, people): (f64, f64, u32)| {
        format!("PLST|{state}|{level}{}{people}|9|{latitude:+.7}|{longitude:.7}|BK||\n", "|".repeat(88))
    };
    let total = (39.0, -98.0, blocks.iter().map(|block| block.2).sum::<u32>() + more);
    row("040", total) + &row("150", total) + &String::from_iter(blocks.iter().map(|block| row("750", *block)))
}

fn download(state: &str, blocks: &[(f64, f64, u32)]) -> Vec<u8> {
    zip_of(&[("xx000012020.pl", b"PLST|XX|000|01|1|900\n"), ("xxgeo2020.pl", geo_file(state, blocks, 0).as_bytes())])
}

fn store(desk: &Desk, kind: &str, content: impl AsRef<[u8]>) -> String {
    let run = desk.write("saved", content).run(&format!("fetch {kind} --from saved --force"));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stderr
}

fn check_at(desk: &Desk, site: (f64, f64)) -> Value {
    desk.check(&class_a("NEW", 210).at(site), &[], "")
}

fn people(desk: &Desk, site: (f64, f64)) -> Value {
    check_at(desk, site)["proposal"]["population"].clone()
}

#[test]
fn the_states_in_reach_are_fetched_once_and_a_failure_harms_none() {
    let (desk, server) = (Desk::new(), Server::start());
    server.route("PL_94-171/Kansas/ks2020.pl.zip", &[Whole(download("KS", &KANSAS_BLOCKS))]);
    server.route("PL_94-171/Nebraska/ne2020.pl.zip", &[Whole(download("NE", &[(40.01, -98.0, 4)]))]);
    let missing = || desk.json("status --near 39.9,-98")["places"][0]["missing_blocks"].clone();
    assert_eq!(missing(), json!(["KS", "NE"]));
    assert!(fetch(&desk, &server, "blocks --near 38.5,-98").stderr.contains("KS, with 1,230 people."));
    assert_eq!((server.requests().len(), missing()), (1, json!(["NE"])));
    assert!(fetch(&desk, &server, "blocks --near 39.9,-98").stderr.contains("Kept already: KS"));
    assert_eq!((server.requests().len(), people(&desk, BY_THE_LINE)), (1, 234.into()));
    assert!(desk.run("status").stdout.contains("Census blocks       KS, NE, of "));

    for (reply, phrase) in [
        (Status(403), "fetch blocks --from FILE"),
        (Whole("<html>Down</html>".into()), "not the data"),
        (Whole(download("NE", &KANSAS_BLOCKS)), "it is of NE, not KS"),
    ] {
        server.route("ks2020", &[reply]);
        desk.refuses(&format!("fetch blocks --near 38.5,-98 --force --base-url {}", server.url), &[phrase]);
    }
    desk.write("cut.pl", geo_file("KS", &KANSAS_BLOCKS[..1], 1030)).refuses("fetch blocks --from cut.pl", &["--force"]);
    desk.write("two.pl", geo_file("KS", &KANSAS_BLOCKS, 0) + &geo_file("NE", &KANSAS_BLOCKS, 0));
    desk.refuses("fetch blocks --from two.pl", &["KS, NE", "not one state"]);
    desk.refuses(&format!("fetch blocks --base-url {}", server.url), &["for a place"]);
    desk.refuses(&format!("fetch blocks --state GU --base-url {}", server.url), &["no state in reach"]);
    assert_eq!(people(&desk, BY_THE_LINE), 234);
}

#[test]
fn each_state_s_people_count_once() {
    let desk = Desk::new();
    let warnings = || check_at(&desk, BY_THE_LINE)["warnings"].to_string();
    store(&desk, "blocks", geo_file("KS", &KANSAS_BLOCKS, 0));
    assert!(people(&desk, BY_THE_LINE) == 230 && warnings().contains("counted only in KS"));
    store(&desk, "population", GROUPS);
    assert!(people(&desk, BY_THE_LINE) == 5230 && !warnings().contains("KS"));
    desk.write("own.csv", "lat,lon,pop\n39.9,-98,7\n");
    assert_eq!(
        desk.check(&class_a("NEW", 210).at(BY_THE_LINE), &[], "--population own.csv")["proposal"]["population"],
        7
    );

    // An earlier cache has no states, and the base map is told of only where its sums do not agree.
    store(&desk, "population", "lat,lon,pop\n39.8,-98,1230\n40.05,-98,5000\n");
    assert!(people(&desk, BY_THE_LINE) == 5230 && !warnings().contains("KS"));
    store(&desk, "population", "lat,lon,pop\n39.8,-98,1230\n39.99,-98,5000\n");
    assert!(warnings().contains("6,230 people for 1,230"));

    store(&desk, "population", GROUPS);
    assert!(store(&desk, "blocks", geo_file("KS", &KANSAS_BLOCKS[..2], 1000)).contains("only part"));
    assert!(people(&desk, BY_THE_LINE) == 6230 && warnings().contains("only 230 of its 1,230 people"));
}

#[test]
fn a_result_is_doubted_only_where_the_blocks_end() {
    let desk = Desk::new();
    // The bound on interference to this TV station lies within about 30 km of the proposal.
    let study = |site: (f64, f64)| {
        let report = desk.check(&station("NEW", 220, 1.0, 100.0).at(site), &[tv6().at(offset(site, 90.0, 5.0))], "");
        let kinds = ["block_groups", "partial_population"];
        let assumed = kinds.into_iter().find(|kind| report["assumptions"].to_string().contains(kind));
        (finding(&report, "NEW", "TV6")["verdict"].as_str().unwrap().to_owned(), assumed)
    };
    let clear = |assumed| ("clear".to_owned(), assumed);
    store(&desk, "blocks", geo_file("KS", &KANSAS_BLOCKS, 9));
    assert_eq!(study(INLAND), clear(Some("partial_population")));
    store(&desk, "blocks", geo_file("KS", &KANSAS_BLOCKS, 0));
    assert_eq!((study(INLAND), study((39.99, -98.0))), (clear(None), ("uncertain".to_owned(), None)));
    store(&desk, "population", "STATEFP,POPULATION,LATITUDE,LONGITUDE\n20,1230,39.6,-98\n31,5000,41.5,-99\n");
    assert_eq!((study(INLAND), study((39.99, -98.0))), (clear(None), clear(Some("block_groups"))));
    store(&desk, "blocks", geo_file("NE", &[(41.5, -99.0, 5000)], 0));
    assert_eq!(study((39.99, -98.0)), clear(None));
}

#[test]
fn only_the_strips_in_reach_are_read_and_damage_to_those_is_an_error() {
    let (desk, server) = (Desk::new(), Server::start());
    store(&desk, "blocks", geo_file("KS", &KANSAS_BLOCKS, 0));
    let mut bytes = std::fs::read(desk.path("cache/blocks/KS.blocks")).unwrap();
    // The file ends with the northernmost strip's checksum and length.
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    desk.write("cache/blocks/KS.blocks", &bytes);
    assert_eq!(people(&desk, INLAND), 30);
    let (by_the_line, phrases) =
        ("check stations.csv --proposal proposal.csv --lat 39.9", ["KS.blocks", "fetch blocks"]);
    desk.refuses(by_the_line, &phrases);
    server.route("ks2020", &[Whole(download("KS", &KANSAS_BLOCKS))]);
    fetch(&desk, &server, "blocks --near 38.5,-98");
    assert_eq!(people(&desk, BY_THE_LINE), 230);
    for length in [0, 10, 30, checksum] {
        desk.write("cache/blocks/KS.blocks", &bytes[..length]).refuses(by_the_line, &phrases);
    }
}

#[test]
fn the_library_loads_blocks_beside_block_groups() {
    let (desk, mut loader) = (Desk::new(), Loader::default());
    desk.write("ks.zip", download("KS", &KANSAS_BLOCKS)).write("groups.csv", GROUPS);
    (loader.sample, loader.population, loader.blocks) =
        (true, Some(desk.path("groups.csv")), vec![desk.path("ks.zip")]);
    let mut proposal = Station::new("NEW", 210, Position::new(BY_THE_LINE.0, BY_THE_LINE.1).unwrap(), 6.0);
    proposal.haat_m = Some(100.0);
    let report = loader.load(Options::default()).unwrap().check(&proposal).unwrap();
    assert_eq!(report.proposal.unwrap().cover.population, Some(5230));
    loader.blocks.push(desk.path("ks.zip"));
    assert!(loader.load(Options::default()).unwrap_err().to_string().contains("count twice"));
}

#[test]
#[ignore = "needs the reference data"]
fn denver_s_blocks_count_715_522_people() {
    let (desk, table, mut text) = (Desk::new(), reference("census/blocks_2020_denver_county.csv.gz"), String::new());
    flate2::read::GzDecoder::new(std::fs::File::open(&table).unwrap()).read_to_string(&mut text).unwrap();
    let number = |row: &std::collections::BTreeMap<String, String>, column: &str| row[column].parse::<f64>().unwrap();
    let block = |row| (number(row, "latitude"), number(row, "longitude"), number(row, "population") as u32);
    let rows = parse_csv(&text);
    let blocks = Vec::from_iter(rows.iter().map(block));
    store(&desk, "blocks", geo_file("CO", &blocks, 0));
    let stored = desk.path("cache/blocks/CO.blocks");
    println!("{} blocks in {} bytes", blocks.len(), stored.metadata().unwrap().len());

    let city = station("NEW", 210, 50.0, 150.0).at((39.74, -104.9));
    assert_eq!(desk.check(&city, &[], &format!("--population \"{table}\""))["proposal"]["population"], 715_522);
    assert_eq!(desk.check(&city, &[], "")["proposal"]["population"], 715_522);
    // The file was made to pass for all Colorado, so every one of the state's real block groups gives way.
    store(&desk, "population", std::fs::read(reference("census/CenPop2020_Mean_BG.txt.gz")).unwrap());
    assert_eq!(desk.check(&city, &[], "")["proposal"]["population"], 715_522);

    let downtown = Rect::new((-105.01, 39.72), (-104.96, 39.77)).to_polygon().into();
    let inside =
        blocks.iter().filter(|block| (39.72..39.77).contains(&block.0) && (-105.01..-104.96).contains(&block.1));
    assert_eq!(
        Population::read(stored).unwrap().count_in(&downtown),
        inside.map(|block| u64::from(block.2)).sum::<u64>()
    );
}

#[test]
#[ignore = "needs the reference data"]
fn the_census_bureau_s_test_file_is_known_for_part_of_a_state() {
    let desk = Desk::new();
    let said = store(&desk, "blocks", std::fs::read(reference("census/rigeo2018_2020Style.pl.gz")).unwrap());
    assert!(said.contains("RI, with 29,225 people") && said.contains("only part"), "{said}");
    assert_eq!(people(&desk, (41.8, -71.41)), 29_225);
}
