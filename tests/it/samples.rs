//! The sample, its maps, and the commands that the docs show.

use std::path::Path;

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_invented_proposals_are_what_their_names_say() {
    let desk = Desk::new();
    for (name, expected) in
        [("clear", "clear"), ("prohibited", "prohibited"), ("directional", "clear"), ("channel-200", "prohibited")]
    {
        assert_eq!(desk.json(&format!("check --sample --proposal {name}"))["verdict"], expected, "{name}");
    }
    assert_eq!(desk.json("check --sample --proposal directional --pattern \"1 1\"")["verdict"], "prohibited");
    assert!((1..=80).contains(&desk.json("scan --sample")["records_read"].as_u64().unwrap()));
}

#[test]
fn the_walk_through_runs_as_written() {
    runs_as_written("docs/walk-through.md");
}

#[test]
fn the_lpfm_walk_through_runs_as_written() {
    runs_as_written("docs/walk-through-lpfm.md");
}

#[test]
fn the_translator_walk_through_runs_as_written() {
    runs_as_written("docs/walk-through-translator.md");
}

/// Each line of a page that starts with `$ ` is run, and must print the lines shown under it.
fn runs_as_written(page: &str) {
    let (desk, text) = (Desk::new(), std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap());
    let steps: Vec<&str> = text.split("\n$ fmcontour ").skip(1).map(|step| step.split("```").next().unwrap()).collect();
    assert!(steps.len() >= 3);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        let in_project =
            |word: &str| if word.starts_with("fixtures/") { format!("\"{ROOT}/{word}\"") } else { word.to_owned() };
        let printed = desk.run(&Vec::from_iter(command.split(' ').map(in_project)).join(" ")).stdout;
        assert_eq!(
            shown.lines().find(|line| *line != "…" && !printed.lines().any(|real| real.trim_end() == *line)),
            None,
            "{printed}"
        );
    }
}

/// With `UPDATE_SAMPLE_MAPS` set, this writes the folder instead of comparing it.
/// Last digits differ between platforms' mathematics, so it is not among the default tests.
#[test]
#[ignore = "compares bytes"]
fn sample_maps_are_current() {
    let desk = Desk::new();
    let study = ["stations.geojson", "contours.geojson", "overlaps.geojson", "map.html", "map.svg"];
    let checks = ["clear", "prohibited", "directional", "channel-200"].map(|name| {
        (name, format!("check --sample --proposal {name} --within 10km"), [&study[..], &["exhibit.html"]].concat())
    });
    let others = [
        ("scan", "scan --sample --near \"Harrisburg, PA\" --radius 15km".to_owned(), study.to_vec()),
        (
            "sites",
            "sites --sample --near \"Shenandoah, PA\" --radius 25km --haat 90m --step 500m".to_owned(),
            vec!["best_sites.geojson", "map.html", "map.svg"],
        ),
    ];
    for (name, command, files) in checks.into_iter().chain(others) {
        desk.run(&format!("{command} --out {name}"));
        for file in files.iter().map(|file| format!("{name}/{file}")) {
            let kept = Path::new(ROOT).join("sample_maps").join(&file);
            if std::env::var_os("UPDATE_SAMPLE_MAPS").is_some() {
                std::fs::create_dir_all(kept.parent().unwrap()).unwrap();
                std::fs::copy(desk.path(&file), &kept).unwrap();
            }
            assert!(
                std::fs::read_to_string(kept).is_ok_and(|text| text == desk.read(&file)),
                "{file} is stale: sample_maps/README.md says how to regenerate it"
            );
        }
    }
}
