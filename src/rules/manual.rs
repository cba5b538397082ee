//! The tables of `docs/rules.md`, made from what the rules say of themselves.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::paragraph::Treatment;
use super::{Applicant, Edition, Paragraph};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/rules.md");

fn table(edition: Edition) -> String {
    let mut rows: Vec<(&Paragraph, BTreeSet<Applicant>)> = Vec::new();
    for rule in edition.rules() {
        let bound = edition.applicants().iter().filter(|applicant| rule.binds().contains(applicant));
        for paragraph in rule.paragraphs() {
            match rows.iter_mut().find(|row| (row.0.citation, row.0.subject) == (paragraph.citation, paragraph.subject))
            {
                Some(listed) => listed.1.extend(bound.clone()),
                None => rows.push((paragraph, bound.clone().copied().collect())),
            }
        }
    }
    // By part and section; a section's paragraphs stay in the order that its file gives.
    let section = |citation: &str| -> Vec<u32> {
        citation.split(['.', '(', ',', ' ']).take(2).map(|number| number.parse().unwrap_or(u32::MAX)).collect()
    };
    rows.sort_by_key(|(paragraph, _)| section(paragraph.citation));
    let mut text = "| Paragraph | Subject | Section binds | Treatment |\n|---|---|---|---|\n".to_owned();
    for (paragraph, bound) in rows {
        let names: Vec<&str> = bound.into_iter().map(Applicant::name).collect();
        let binds = if names.len() == edition.applicants().len() { "all".to_owned() } else { names.join(", ") };
        let treatment = match paragraph.treatment {
            Treatment::Checked => "Checked",
            Treatment::Advisory => "Advisory",
            Treatment::Applied => "Applied",
            Treatment::NotChecked => "Not checked",
        };
        writeln!(text, "| {paragraph} | {} | {binds} | {treatment} |", paragraph.subject).unwrap();
    }
    text
}

#[test]
fn the_manual_lists_every_paragraph() {
    let written = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let mut page = written.clone();
    for edition in [Edition::Current, Edition::Of1983] {
        let marker = format!("<!-- Generated: the {edition} rules -->\n");
        let start = page.find(&marker).unwrap() + marker.len();
        let end = start + page[start..].find("<!-- End -->").unwrap();
        page.replace_range(start..end, &table(edition));
    }
    if std::env::var_os("FMCONTOUR_UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, page).unwrap();
    } else {
        assert!(page == written, "docs/rules.md is stale. Run this test with FMCONTOUR_UPDATE_DOCS=1");
    }
}
