//! `status`, and following its advice.

use serde_json::{Value, json};

use crate::fetch::{fetch, serving};
use crate::fetch_failures::age;
use crate::server::Reply::Whole;
use crate::server::Server;
use crate::support::*;

/// A plain at 500 m, with posts 10 arc-seconds apart.
fn fine_tile() -> Vec<u8> {
    gzip(&500i16.to_be_bytes().repeat(361 * 361))
}

/// Lists with a small station of each service, on every channel near 210, in each state near Kansas. They stand far
/// to the east, but for a neighbour on 210 in the next tile.
fn serving_whole_lists() -> (Desk, Server) {
    let (desk, server) = serving();
    let mut list = fm_query_line(&class_a("OLD", 210).at((38.5, -98.5)).with("rcamsl_m", 600).with("class", "A"));
    for state in ["KS", "NE", "OK", "CO", "TX", "NM", "MO"] {
        for (channel, service) in
            (201..=223).chain(253..=274).flat_map(|channel| ["FM", "FX", "FL"].map(|s| (channel, s)))
        {
            let far = station(&format!("{state}{channel}{service}"), channel, 0.1, 30.0).at((40.0, -83.0));
            list += &fm_query_line(&far.with("service", service).with("state", state).with("class", "A"));
        }
    }
    server.route("/fmq?", &[Whole(list.into())]).route("/skadi/", &[Whole(fine_tile())]);
    (desk, server)
}

/// Runs the fetch that the status advises, which must be this one.
#[track_caller]
fn follow(desk: &Desk, server: &Server, question: &str, advice: &str) -> Value {
    let status = desk.json(question);
    assert_eq!(status["next"], format!("fmcontour fetch {advice}"), "{status:#}");
    assert_eq!(status["places"][0]["grade"], "screening");
    fetch(desk, server, advice);
    desk.json(question)
}

#[test]
fn an_empty_cache_is_told_of_and_left_alone() {
    let desk = Desk::new();
    let run = desk.run("status");
    assert_eq!((run.code, run.stdout.matches(" none\n").count()), (0, 11), "{}", run.stdout);
    assert!(run.stdout.contains("Next: fmcontour fetch stations patterns terrain --near"), "{}", run.stdout);
    assert!(!desk.path("cache").exists());
}

#[test]
fn following_the_advice_reaches_filing_grade_and_each_loss_is_noticed() {
    let (desk, server) = serving_whole_lists();
    let (question, site) = ("status --near 38.5,-99.6 --frequency 89.9", "--near 38.5000,-99.6000 --channel 210");
    let grade = |status: Value| status["places"][0]["grade"].clone();
    let status = follow(&desk, &server, question, &format!("stations patterns terrain {site}"));
    assert_eq!(status["next"], "fmcontour check --lat 38.5000 --lon -99.6000 --agl HEIGHT --channel 210 --erp POWER");
    assert_eq!(grade(status), "filing");

    age(&desk, "cache/stations.txt.gz", 30);
    assert_eq!(grade(desk.json(question)), "filing");
    age(&desk, "cache/stations.txt.gz", 31);
    assert_eq!(grade(follow(&desk, &server, question, "stations")), "filing");
    desk.write("cache/stations.txt.gz", "damaged");
    assert_eq!(grade(follow(&desk, &server, question, "stations")), "filing");

    ["patterns.csv.gz", "contour_points"]
        .iter()
        .for_each(|name| std::fs::remove_file(desk.path("cache").join(name)).unwrap());
    assert_eq!(grade(follow(&desk, &server, question, "patterns")), "filing");

    // The neighbour's tile is replaced by one of 30 arc-seconds, but only by force.
    desk.write("N38W099.hgt", hgt((38, -99), |_, _| 500));
    assert!(fetch(&desk, &server, "terrain --from N38W099.hgt").stderr.contains("coarser"));
    assert_eq!(grade(desk.json(question)), "filing");
    fetch(&desk, &server, "terrain --from N38W099.hgt --force");
    assert_eq!(grade(follow(&desk, &server, question, "terrain --force --tile N38W099")), "filing");
}

#[test]
fn unasked_it_names_the_towns_and_channels_that_are_ready() {
    let (desk, server) = serving_whole_lists();
    fetch(&desk, &server, "stations patterns terrain --source lms --tile N38W100");
    let status = desk.json("status");
    let place = &items(&status, "places")[0];
    assert!(place["name"].as_str().unwrap().ends_with(", KS"), "{place:#}");
    // Only the channels that could meet the neighbour on 210 need its tile.
    let channels = items(place, "filing_channels");
    assert!(channels.contains(&201.into()) && channels.contains(&214.into()) && !channels.contains(&210.into()));
    assert_eq!((&place["grade"], &place["missing_tiles"]), (&"screening".into(), &json!(["N38W099"])));
    assert!(desk.run("status").stdout.contains("Filing grade on channel 201, 202"));
}

#[test]
fn lists_that_are_cut_or_lack_channel_6_are_not_enough() {
    let (desk, server) = serving();
    server.route("/skadi/", &[Whole(fine_tile())]);
    desk.write("p.csv", csv_of(&[class_a("NEW", 210).at((38.5, -99.6))])).write("fm.txt", crate::fetch::fm_list());
    fetch(&desk, &server, "stations --from fm.txt");
    fetch(&desk, &server, "patterns terrain --proposal p.csv");
    let status = desk.json("status --proposal p.csv");
    assert!(status["lacks"].to_string().contains("TV channel 6"), "{status:#}");
    assert!(status["places"][0]["gaps"].to_string().contains("NE"), "{status:#}");
    assert_eq!(
        (&status["places"][0]["grade"], &status["next"]),
        (&"screening".into(), &"fmcontour fetch stations".into())
    );
}

#[test]
fn only_what_the_server_gave_counts_as_the_whole_nation() {
    let (desk, server) = serving();
    let is_whole = || desk.json("status")["whole_lists"] == true;
    fetch(&desk, &server, "stations");
    assert!(is_whole());
    desk.write("one_state.txt", fm_query_line(&class_a("OLD", 210)));
    fetch(&desk, &server, "stations --from one_state.txt --force");
    assert!(!is_whole());
}
