//! `map.html`: one file that works offline.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::scene::padded;
use super::{backdrop, heat, overlay, script};
use crate::output::BUFFER_BYTES;
use crate::output::mapped::Mapped;
use crate::output::palette::palette;
use crate::output::template;
use crate::output::wording::{self, DISCLAIMER, GRANDFATHERED};
use crate::study::Report;

const BASE_TOLERANCE_KM: f64 = 0.03;
const MOST_CHECKS: usize = 4000;
const MOST_PLACES: usize = 4000;
/// The base map runs beyond the study by this far, or by this share of its size if that is more.
const BASE_MARGIN_KM: f64 = 500.0;
const BASE_MARGIN: f64 = 0.6;
/// The relief runs beyond it by this share, which fills a wide screen.
const RELIEF_MARGIN: f64 = 0.3;

/// The data is most of the page, so it goes here directly, and not through the template's copies.
const DATA_ELEMENT: &str = r#"<script id="data" type="application/json">"#;

/// All that the page's script draws.
#[derive(Serialize)]
struct ScriptData<'a> {
    overlay: overlay::Overlay<'a>,
    backdrop: Value,
    relief: Value,
    heat: Option<Value>,
    colours: Value,
    tiles: &'static str,
}

fn script_data<'a>(mapped: &'a Mapped<'_>) -> io::Result<ScriptData<'a>> {
    let bounds = overlay::bounds(mapped);
    let window = padded(bounds, (BASE_MARGIN_KM / bounds.width().max(bounds.height())).max(BASE_MARGIN));
    let heat = |sites: &crate::study::Sites| {
        if sites.is_of_towers() {
            heat::towers(sites)
        } else {
            heat::cells(&sites.grid, &sites.points, &heat::bands(sites))
        }
    };
    Ok(ScriptData {
        overlay: overlay::data(mapped),
        relief: backdrop::relief(mapped.ground, padded(bounds, RELIEF_MARGIN))?,
        backdrop: backdrop::base_map(window, BASE_TOLERANCE_KM, MOST_PLACES),
        heat: mapped.sites.map(heat),
        colours: json!(palette()),
        tiles: backdrop::TILE_SERVER,
    })
}

/// Writes JSON with no `<` in it, so that nothing in the data can end its script element.
struct InScript<'a>(&'a mut dyn Write);

impl Write for InScript<'_> {
    fn write(&mut self, json: &[u8]) -> io::Result<usize> {
        for (place, text) in json.split(|byte| *byte == b'<').enumerate() {
            self.0.write_all(if place == 0 { b"" } else { br"\u003c" })?;
            self.0.write_all(text)?;
        }
        Ok(json.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn write_data(out: &mut dyn Write, data: &ScriptData<'_>) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(BUFFER_BYTES, InScript(out));
    serde_json::to_writer(&mut out, data)?;
    out.flush()
}

pub(crate) fn write(out: &mut dyn Write, mapped: &Mapped<'_>) -> io::Result<()> {
    let data = script_data(mapped)?;
    let columns: &[&str] = if mapped.sites.is_some() {
        &[
            "#",
            if mapped.grid_search().is_some() { "Near" } else { "Tower, near" },
            "Channel",
            "Max ERP",
            "Area km²",
            "People",
        ]
    } else {
        &["Verdict", "Rule", "Interferer", "Protected", "Margin km", "Area km²"]
    };
    let starred = mapped.sites.is_some_and(|found| found.ranked().iter().any(|site| site.best.incomplete));
    let report = mapped.report;
    let checks = report.map(Report::told_checks).unwrap_or_default();
    let page = template::render(
        "map.html",
        &json!({
            "title": mapped.title(),
            "verdict": report.map(|report| report.verdict),
            "answer": mapped.answer(),
            "reason": mapped.reason(),
            "doubts": report.filter(|_| mapped.is_scan()).map(Report::doubts),
            "conflicts_first": mapped.is_crowded() && mapped.conflicts() > 0,
            "screening": wording::screening(mapped.assumptions()),
            "assumptions": Vec::from_iter(mapped.assumptions().iter().map(|assumption| &assumption.message)),
            "change": report.and_then(|report| report.change.as_ref()),
            "rules": wording::edition(mapped.rules),
            "terrain": mapped.terrain(),
            "scan_note": mapped.is_scan().then_some(GRANDFATHERED),
            "notice": overlay::notice(mapped),
            "coverage": mapped.coverage(),
            "service": mapped.service_lines(),
            "colours": palette(),
            "columns": columns,
            "has_rows": !data.overlay.rows.is_empty(),
            "is_search": mapped.sites.is_some(),
            "footnote": starred.then_some(wording::INCOMPLETE),
            "checks": &checks[..checks.len().min(MOST_CHECKS)],
            "check_count": checks.len(),
            "remedies": report.map(Report::remedy_lines),
            "not_checked": report.map(|report| &report.not_checked),
            "tally": report.map(Report::tally),
            "not_studied": report.map(|report| report.not_studied.iter().filter(|record| record.could_matter).collect::<Vec<_>>()),
            "warnings": mapped.warnings,
            "disclaimer": DISCLAIMER,
            "version": env!("CARGO_PKG_VERSION"),
            "style": script::STYLE,
            "script": script::for_page(),
        }),
    )?;
    let (before, after) =
        page.split_once(DATA_ELEMENT).ok_or_else(|| io::Error::other("the page has no data element"))?;
    write!(out, "{before}{DATA_ELEMENT}")?;
    write_data(out, &data)?;
    writeln!(out, "{after}")
}
