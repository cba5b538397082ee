//! Which files `--out` writes, and which earlier ones it clears away.

use std::collections::BTreeSet;

use crate::support::*;

/// The names in a folder, but for the hidden manifest.
fn files(desk: &Desk, folder: &str) -> String {
    let names = desk.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    Vec::from_iter(BTreeSet::from_iter(names.filter(|name| name != ".fmcontour-files"))).join(" ")
}

const CHECK: &str = "check --sample --proposal prohibited";
const SITES: &str = "sites --sample --near 40.82,-76.2 --radius 3km --haat 90";
const CONTOURS: &str = "contours --sample --call WITF-FM";
const PATTERN: &str = "pattern --sample --proposal prohibited";

#[test]
fn only_the_chosen_files_are_written_and_they_are_the_same() {
    let desk = Desk::new();
    for (command, kinds, expected) in [
        (CHECK, "map,exhibit", "exhibit.html map.html map.svg"),
        (CHECK, "csv --write REPORT", "checks.csv findings.csv report.json"),
        (CONTOURS, "geojson,kml", "base_map.geojson contours.geojson stations.geojson study.kml"),
        (
            CONTOURS,
            "project",
            "base_map.fgb base_map.qml contours.fgb contours.qml project.qgs stations.fgb stations.qml",
        ),
        (SITES, "raster,html,csv", "best_sites.csv map.html max_erp.tif"),
        (PATTERN, "proposal", "proposal.toml"),
    ] {
        let _ = std::fs::remove_dir_all(desk.path("some"));
        desk.run(&format!("{command} --out all"));
        desk.run(&format!("{command} --out some --write {kinds}"));
        assert_eq!(files(&desk, "some"), expected);
        for name in expected.split(' ') {
            let [all, some] = ["all", "some"].map(|folder| std::fs::read(desk.path(folder).join(name)).unwrap());
            assert!(all == some, "{name}");
        }
    }
}

#[test]
fn a_project_brings_every_file_that_it_opens() {
    let desk = Desk::new();
    desk.run(&format!("{SITES} --out out --write project"));
    let project = desk.read("out/project.qgs");
    let sources = Vec::from_iter(project.split("<datasource>./").skip(1).map(|rest| rest.split('<').next().unwrap()));
    assert!(sources.contains(&"max_erp.tif") && sources.contains(&"best_sites.fgb"), "{sources:?}");
    assert!(sources.iter().all(|name| desk.path("out").join(name).is_file()), "{sources:?}");
}

#[test]
fn a_kind_that_cannot_be_written_is_refused_with_those_that_can() {
    let desk = Desk::new();
    desk.run(&format!("{CONTOURS} --out out --write svg"));
    desk.refuses(&format!("{CONTOURS} --out out --write map,shp"), &["\"shp\"", "map, html, svg, kml, geojson"]);
    desk.refuses(&format!("{CONTOURS} --out out --write map,"), &["\"\"", "Choose from"]);
    desk.refuses(&format!("{CONTOURS} --out out --write kml,exhibit"), &["no \"exhibit\"", "fgb, project."]);
    desk.refuses(&format!("{PATTERN} --out out --write map"), &["no \"map\"", "svg, report, proposal"]);
    desk.refuses(&format!("{CONTOURS} --write map"), &["--out"]);
    assert_eq!(files(&desk, "out"), "map.svg");
}

#[test]
fn each_of_many_proposals_gets_only_the_chosen_files() {
    let desk = Desk::new();
    desk.write("two.csv", csv_of(&[class_a("A", 210), class_a("B", 214)]));
    desk.write("stations.csv", csv_of(&bystanders(KANSAS)));
    desk.run("check stations.csv --proposal two.csv --out out --write report");
    assert_eq!([files(&desk, "out"), files(&desk, "out/002-B")], ["001-A 002-B report.json", "report.json"]);
    desk.run("check stations.csv --proposal two.csv --out out --write svg");
    assert_eq!([files(&desk, "out"), files(&desk, "out/002-B")], ["001-A 002-B", "map.svg"]);
}

#[test]
fn a_study_clears_away_the_last_of_its_kind_and_no_other() {
    let desk = Desk::new();
    let after = |command: &str, kinds: &str| {
        desk.run(&format!("{command} --out out --write {kinds}"));
        files(&desk, "out")
    };
    desk.write("out/notes.txt", "mine");
    assert_eq!(after(PATTERN, "proposal"), "notes.txt proposal.toml");
    assert_eq!(after(SITES, "svg,raster"), "map.svg max_erp.tif notes.txt proposal.toml");
    assert_eq!(after(CHECK, "svg,exhibit"), "exhibit.html map.svg max_erp.tif notes.txt proposal.toml");
    // The map is now the check's.
    assert_eq!(after(SITES, "report"), "exhibit.html map.svg notes.txt proposal.toml sites.json");
    assert_eq!(after("scan --sample", "report"), "notes.txt proposal.toml report.json sites.json");
}
