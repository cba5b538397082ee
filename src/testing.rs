//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Property tests that run the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(73_509), failure_persistence: None, ..Config::default() }
}

/// The tables in a section of 47 CFR, from the reference data: each a list of rows of cells, without its heading.
pub(crate) fn rule_tables(section: &str) -> Vec<Vec<Vec<String>>> {
    let folder =
        std::env::var("FMCONTOUR_REFERENCE_DATA").expect("FMCONTOUR_REFERENCE_DATA must name the reference data");
    let text = std::fs::read_to_string(format!("{folder}/rules/{section}.md")).unwrap();
    let cells = |line: &str| line.trim_matches('|').split('|').map(str::to_owned).collect();
    let tables = text.split("\n\n").filter(|block| block.starts_with('|'));
    tables.map(|table| table.lines().skip(2).map(cells).collect()).collect()
}

/// The numbers in a cell of such a table.
pub(crate) fn numbers(cell: &str) -> Vec<f64> {
    cell.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|word| word.parse().ok()).collect()
}
