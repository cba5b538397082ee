//! `study.kml`, for Google Earth.

use std::collections::BTreeSet;
use std::io::{self, Write};

use geo::LineString;
use serde_json::{Value, json};

use super::snap::{DECIMALS, snapped};
use crate::atlas::Shape;
use crate::output::batches::in_batches;
use crate::output::mapped::Mapped;
use crate::output::palette::palette;
use crate::output::template;
use crate::output::wording::{clearance_label, contour_label, facilities};
use crate::study::{DrawnZone, Sites, ZoneArea};
use crate::units::{grouped, rounded};

/// Placemarks are made in parallel, this many at a time.
const BATCH: usize = 256;
/// Of a large study, the file holds this many findings, or with none this many contours: some 20 MB.
const MOST_FINDINGS: usize = 1000;
const MOST_CONTOURS: usize = 2000;

/// The places in the drawing of what the file holds.
struct Contents {
    stations: Vec<usize>,
    contours: Vec<usize>,
    findings: usize,
}

impl Contents {
    fn of(&Mapped { draft, drawing, .. }: &Mapped<'_>) -> Self {
        if !draft.is_large() {
            let (stations, contours) = (0..drawing.stations.len(), 0..drawing.contours.len());
            return Self {
                stations: stations.collect(),
                contours: contours.collect(),
                findings: drawing.findings.len(),
            };
        }
        let worst = &drawing.findings[..drawing.findings.len().min(MOST_FINDINGS)];
        let contours: BTreeSet<usize> = match worst {
            [] => (0..drawing.contours.len().min(MOST_CONTOURS)).collect(),
            _ => worst.iter().flat_map(|finding| finding.contours).collect(),
        };
        let stations = BTreeSet::from_iter(contours.iter().map(|contour| drawing.contours[*contour].station));
        Self { stations: Vec::from_iter(stations), contours: Vec::from_iter(contours), findings: worst.len() }
    }
}

/// Each polygon's rings as KML coordinates, the outer one first.
fn polygons(shape: &Shape) -> Vec<Vec<String>> {
    let ring = |ring: &LineString| {
        let mut text = Vec::new();
        for point in ring.coords() {
            // JSON's numbers are the shortest that read back the same, and much quicker to write than `format!`'s.
            for (value, after) in [(point.x, b','), (point.y, b' ')] {
                let _ = serde_json::to_writer(&mut text, &value);
                text.push(after);
            }
        }
        String::from_utf8_lossy(text.trim_ascii_end()).into_owned()
    };
    snapped(&shape.polygons)
        .iter()
        .map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(ring).collect())
        .collect()
}

fn folder(
    out: &mut dyn Write,
    name: &str,
    count: usize,
    placemark: impl Fn(usize) -> Option<Value> + Sync,
) -> io::Result<()> {
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "<Folder><name>{name}</name>")?;
    let rendered = |index| Some(template::render("study.kml", &json!({ "mark": placemark(index)? })));
    in_batches(count, BATCH, rendered).flatten().try_for_each(|text| writeln!(out, "{}", text?))?;
    writeln!(out, "</Folder>")
}

pub(crate) fn write(out: &mut dyn Write, mapped: &Mapped<'_>) -> io::Result<()> {
    let (drawing, Contents { stations, contours, findings }) = (mapped.drawing, Contents::of(mapped));
    let (title, about) = match mapped.held_to(findings, contours.len()) {
        Some(notice) => (format!("{} (in part)", mapped.title()), format!("{notice} {}", mapped.about())),
        None => (mapped.title(), mapped.about()),
    };
    let people =
        |count: Option<u64>| count.map(|count| format!(" An estimated {} people.", grouped(count))).unwrap_or_default();
    template::write(out, "study.kml", &json!({ "title": title, "about": about, "colours": palette() }))?;
    let sites = mapped.sites.map_or(&[][..], Sites::ranked);
    folder(out, "Best sites", sites.len(), |index| {
        let (site, best) = (&sites[index], &sites[index].best);
        let (power, _, population) = best.offer();
        let name = format!("{}: {power} on channel {}", index + 1, best.channel);
        Some(json!({
            "name": name,
            "about": format!("{}Limited by {}.{}{}", site.tower_lead(), best.limited_by, best.conditions_text(), people(population)),
            "point": [site.longitude, site.latitude],
        }))
    })?;
    let areas = mapped.sites.map(Sites::featured_areas).unwrap_or_default();
    folder(out, "Area to locate in", areas.len(), |index| {
        let area = areas[index];
        Some(json!({ "name": area.label(), "about": "", "style": area.style(), "polygons": polygons(&area.shape()) }))
    })?;
    folder(out, "Stations", stations.len(), |index| {
        let station = &drawing.stations[stations[index]];
        let about = format!(
            "{}. {} {} {}. Pattern: {}. Heights: {}.",
            facilities(station),
            station.licensee,
            station.city,
            station.state,
            station.pattern_basis,
            station.height_basis
        );
        Some(json!({ "name": station.name, "about": about, "point": [station.longitude, station.latitude] }))
    })?;
    for (name, style, protected) in
        [("Protected contours", "protected", true), ("Interfering contours", "interfering", false)]
    {
        folder(out, name, contours.len(), |index| {
            let contour =
                Some(&drawing.contours[contours[index]]).filter(|contour| contour.level.is_protected() == protected)?;
            let about =
                format!("{}, {:.0} km².{}", contour.level, contour.cover.area_km2, people(contour.cover.population));
            Some(json!({
                "name": contour_label(&drawing.stations[contour.station], contour.level),
                "about": about,
                "style": style,
                "polygons": polygons(&contour.shape),
            }))
        })?;
    }
    folder(out, "Noncommercial service", drawing.service.len(), |index| {
        let area = &drawing.service[index];
        let about = format!("{:.0} km².", area.area_km2);
        Some(json!({ "name": area.label(), "about": about, "style": area.style(), "polygons": polygons(&area.shape) }))
    })?;
    folder(out, "Overlaps", findings, |index| {
        let (finding, shape) = (&mapped.report?.findings[index], drawing.findings[index].overlap.as_ref()?);
        let about =
            format!("{}, {}: {} km². {}", finding.verdict, finding.rule, finding.overlap_km2, finding.full_note());
        Some(json!({
            "name": finding.names().join(" into "),
            "about": about,
            "style": finding.verdict,
            "polygons": polygons(shape),
        }))
    })?;
    let zones = Vec::from_iter(drawing.zones.iter().flat_map(zone_marks));
    folder(out, "Showings", zones.len(), |index| Some(zones[index].clone()))?;
    writeln!(out, "</Document></kml>")
}

/// A zone's outline, its lowest point, and the ground over which it is too low.
fn zone_marks(zone: &DrawnZone) -> Vec<Value> {
    let showing = &zone.showing;
    let about = format!("{}, {}, over {:.1} dBu. {}", showing.verdict, showing.rule, showing.contour_dbu, showing.note);
    let area = |name: &str, style: &str, area: &ZoneArea| {
        let name = format!("{name} for {}", showing.other_name);
        json!({ "name": name, "about": about, "style": style, "polygons": polygons(&area.shape) })
    };
    let point = [zone.lowest.longitude, zone.lowest.latitude].map(|degrees| rounded(degrees, DECIMALS));
    let mut marks = vec![
        area("Interference zone", "interfering", &zone.footprint),
        json!({ "name": clearance_label(showing), "about": about, "point": point }),
    ];
    marks.extend(zone.too_low.as_ref().map(|part| area("Too low", "prohibited", part)));
    marks
}
