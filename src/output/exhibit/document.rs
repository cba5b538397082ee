//! `exhibit.html`: the tables and maps that an application needs, on clean printed pages.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{polar, showing};
use crate::geodesy::RADIALS;
use crate::output::map::scene::Scene;
use crate::output::map::svg;
use crate::output::mapped::Mapped;
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{NAME_CHARS, clipped};
use crate::output::wording::{self, DISCLAIMER, facilities};
use crate::study::{Exhibit, Finding, Report};
use crate::units::{Axis, power_text};

/// The contours are tabulated on the radials on which 73.316(c) wants a pattern tabulated.
const TABLE_STEP_DEG: usize = 10;

/// A row for each neighbour, with the overlap that it would receive from the proposal and cause to it.
fn channel_study(mapped: &Mapped<'_>, report: &Report) -> Vec<Value> {
    let drawing = mapped.drawing;
    let mut rows: Vec<(usize, [Option<&Finding>; 2])> = Vec::new();
    for (finding, drawn) in report.findings.iter().zip(&drawing.findings) {
        let [interferer, protected] = drawn.contours.map(|contour| drawing.contours[contour].station);
        let (neighbour, incoming) =
            if drawing.is_proposal(interferer) { (protected, false) } else { (interferer, true) };
        let place = rows.iter().position(|row| row.0 == neighbour).unwrap_or_else(|| {
            rows.push((neighbour, [None; 2]));
            rows.len() - 1
        });
        rows[place].1[usize::from(incoming)] = Some(finding);
    }
    let site = Scene::of(mapped).frame;
    let row = |(neighbour, [outgoing, incoming]): (usize, [Option<&Finding>; 2])| {
        let (station, verdict) =
            (&drawing.stations[neighbour], outgoing.into_iter().chain(incoming).map(|finding| finding.verdict).max());
        let azimuth_deg = outgoing.map_or_else(
            || crate::geodesy::azimuth_deg(site.project(station.position())),
            |finding| finding.azimuth_deg,
        );
        let distance_km = outgoing.or(incoming).map(|finding| finding.distance_km);
        json!({
            "station": station,
            "outgoing": outgoing,
            "incoming": incoming,
            "verdict": verdict,
            "azimuth_deg": azimuth_deg,
            "distance_km": distance_km,
        })
    };
    rows.into_iter().map(row).collect()
}

pub(crate) fn write(out: &mut dyn Write, mapped: &Mapped<'_>, report: &Report, exhibit: &Exhibit) -> io::Result<()> {
    let proposal = &mapped.drawing.stations[0];
    let close = exhibit.close.iter().map(|(index, rows)| {
        let finding = &report.findings[*index];
        let stations = mapped.drawing.findings[*index]
            .contours
            .map(|contour| facilities(&mapped.drawing.stations[mapped.drawing.contours[contour].station]));
        Ok(json!({
            "finding": finding,
            "names": finding.names(),
            "stations": stations,
            "note": finding.full_note(),
            "rows": rows,
            "map": svg::render(mapped, Some(*index))?,
        }))
    });
    let showings =
        mapped.drawing.zones.iter().zip(&exhibit.sections).map(|(zone, section)| showing::page(zone, section));
    let radials = (0..RADIALS).step_by(TABLE_STEP_DEG).map(|azimuth| {
        let distances: Vec<f64> = exhibit.contours.iter().map(|contour| contour.1[azimuth].distance_km).collect();
        json!({
            "radial": exhibit.contours[0].1[azimuth],
            "field": exhibit.pattern.as_ref().map_or(1.0, |pattern| pattern.field(azimuth as f64)),
            "distances": distances,
        })
    });
    let overlaps = report.findings.iter().filter(|finding| finding.verdict != crate::uncertainty::Verdict::Clear);
    let overlaps =
        overlaps.map(|finding| json!({ "finding": finding, "names": finding.names(), "note": finding.full_note() }));
    let caption = format!(
        "{}: {}, {}",
        clipped(&proposal.name, NAME_CHARS),
        power_text(proposal.erp_kw),
        if proposal.pattern_basis == "given" { "directional" } else { proposal.pattern_basis }
    );
    template::write(
        out,
        "exhibit.html",
        &json!({
            "report": report,
            "proposal": proposal,
            "title": mapped.title(),
            "reason": report.reason(),
        "screening": wording::screening(&report.assumptions).map(|lines| lines.join(" ")),
            "rules": wording::edition(report.rules),
            "terrain": mapped.terrain(),
            "latitude": Axis::Latitude.text(proposal.latitude),
            "longitude": Axis::Longitude.text(proposal.longitude),
            "place": crate::atlas::describe(proposal.position()),
            "neighbours": channel_study(mapped, report),
            "map": svg::render(mapped, None)?,
            "close": close.collect::<io::Result<Vec<_>>>()?,
            "showings": showings.collect::<io::Result<Vec<_>>>()?,
            "overlaps": overlaps.collect::<Vec<_>>(),
            "levels": exhibit.contours.iter().map(|contour| contour.0.to_string()).collect::<Vec<_>>(),
            "radials": radials.collect::<Vec<_>>(),
            "polar": polar::render(exhibit.pattern.as_ref(), &caption)?,
            "remedies": report.remedy_lines(),
            "service": report.service_lines(),
            "tally": report.tally(),
            "colours": palette(),
            "disclaimer": DISCLAIMER,
        }),
    )
}
