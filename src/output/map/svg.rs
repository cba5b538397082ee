//! `map.svg`, and the exhibit's close-ups: a map fit for a filing. Lengths are in hundredths of an inch.

use std::io;

use geo::{Coord, Rect};
use serde_json::{Value, json};

use super::heat::{Heat, bands};
use super::labels::{Labeller, square};
use super::scene::{BaseMap, Scene};
use super::view::{SCALE_BARS_ACROSS, View};
use crate::atlas::bounds_of;
use crate::geodesy::{Position, length};
use crate::output::mapped::{MOST_DRAWN_WHOLE, Mapped};
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{NAME_CHARS, SHORT_NAME_CHARS, clipped, folded};
use crate::output::wording::{self, DISCLAIMER, contour_label};
use crate::uncertainty::Verdict;

/// The map's frame on a landscape letter page, and in a close-up.
const PAGE: Coord = Coord { x: 1020.0, y: 640.0 };
const CLOSE_UP: Coord = Coord { x: 660.0, y: 330.0 };
/// The room that the template takes for the north arrow, and for the scale bar beyond the bar's own length.
const NORTH_ARROW: Coord = Coord { x: 46.0, y: 62.0 };
const SCALE_TEXT: Coord = Coord { x: 50.0, y: 42.0 };
/// What the title block has room for.
const TITLE_CHARS: usize = 78;
const TERRAIN_CHARS: usize = 105;
const REASON_LINES: usize = 2;

/// The sizes of the markers, as the template draws them.
const BEST_SITE_RADIUS: f64 = 9.0;
const PROPOSAL_RADIUS: f64 = 7.0;
const STATION_RADIUS: f64 = 3.5;
const CROWDED_RADIUS: f64 = 1.3;
const TOWN_RADIUS: f64 = 2.0;
/// The sizes of the text, from the most important down.
const PROPOSAL_FONT: f64 = 13.0;
const STATION_FONT: f64 = 10.5;
const CONTOUR_FONT: f64 = 9.5;
const MINOR_FONT: f64 = 9.0;
const CROWDED_FONT: f64 = 8.0;

/// A contour narrower than this would be hidden by its label.
const LEAST_LABELLED_WIDTH: f64 = 30.0;
/// A contour's label is tried on every third vertex, and keeps this far from the frame if it can.
const LABEL_VERTEX_STEP: usize = 3;
const LABEL_INSET: f64 = 40.0;
const CONTOUR_LABEL_CHARS: usize = 48;
/// Where along a spacing's line its label is tried: the middle first.
const SPACING_LABEL_SHARES: [f64; 5] = [0.5, 0.65, 0.35, 0.8, 0.2];

/// The base map may stray this far from its lines, which no printer shows.
const BASE_TOLERANCE: f64 = 0.2;
/// Enough towns to find one's way by, chosen from the largest and spread out.
const MOST_TOWNS: usize = 40;
const TOWNS_TRIED: usize = 400;
const TOWN_GAP: f64 = 62.0;
/// On a wider map, county lines would be a grey wash.
const WIDEST_WITH_COUNTIES_KM: f64 = 1500.0;

/// A map being laid out. Labels get their room in the order in which they are placed.
struct Sheet<'a> {
    mapped: &'a Mapped<'a>,
    view: View<'a>,
    /// The one finding of a close-up.
    only: Option<usize>,
    crowded: bool,
    /// The contours that are shown, by their places in the drawing.
    contours: Vec<usize>,
    labeller: Labeller,
}

impl<'a> Sheet<'a> {
    fn new(mapped: &'a Mapped<'a>, view: View<'a>, only: Option<usize>) -> Self {
        let (drawing, size) = (mapped.drawing, view.size);
        let crowded = only.is_none() && mapped.is_crowded();
        let worst = || drawing.findings.iter().take(MOST_DRAWN_WHOLE);
        let shown = |index: &usize| match only {
            Some(finding) => drawing.findings[finding].contours.contains(index),
            None => !crowded || worst().any(|finding| finding.contours[1] == *index),
        };
        let contours = (0..drawing.contours.len()).filter(shown).collect();
        let mut labeller = Labeller::new(Rect::new(Coord::zero(), size));
        labeller.reserve(Rect::new((size.x - NORTH_ARROW.x, 0.0), (size.x, NORTH_ARROW.y)));
        labeller.reserve(Rect::new((0.0, size.y - SCALE_TEXT.y), (size.x / SCALE_BARS_ACROSS + SCALE_TEXT.x, size.y)));
        Self { mapped, view, only, crowded, contours, labeller }
    }

    /// The best are drawn last, and so on top.
    fn mark_best_sites(&mut self) -> Vec<Value> {
        let mut markers = Vec::new();
        for (place, site) in self.mapped.sites.iter().flat_map(|sites| sites.sites.iter().enumerate().rev()) {
            let spot = self.view.site(Position::wrapped(site.latitude, site.longitude));
            self.labeller.reserve(square(spot, BEST_SITE_RADIUS));
            markers.push(json!({ "x": spot.x, "y": spot.y, "rank": place + 1 }));
        }
        markers
    }

    /// Every marker has its room before any name is placed.
    fn mark_stations(&mut self) -> Vec<Value> {
        let drawing = self.mapped.drawing;
        let has_contour = |station: &usize| self.contours.iter().any(|at| drawing.contours[*at].station == *station);
        let sites: Vec<(usize, Coord)> = (0..drawing.stations.len())
            .filter(|station| self.only.is_none() || has_contour(station))
            .map(|station| (station, self.view.site(drawing.stations[station].position())))
            .filter(|(_, spot)| self.view.shows(*spot))
            .collect();
        let radius = if self.crowded { CROWDED_RADIUS } else { STATION_RADIUS };
        let mut markers = Vec::new();
        for &(station, spot) in &sites {
            let is_proposal = drawing.is_proposal(station);
            if !self.crowded {
                self.labeller.reserve(square(spot, if is_proposal { PROPOSAL_RADIUS } else { radius }));
            }
            markers.push(json!({ "x": spot.x, "y": spot.y, "proposal": is_proposal, "radius": radius }));
        }
        sites.into_iter().for_each(|(station, spot)| self.name_station(station, spot));
        markers
    }

    /// A crowded map names only the stations of its worst findings.
    fn name_station(&mut self, index: usize, spot: Coord) {
        let drawing = self.mapped.drawing;
        let station = &drawing.stations[index];
        if self.crowded {
            let mut worst = drawing.findings.iter().take(MOST_DRAWN_WHOLE).flat_map(|finding| finding.contours);
            if worst.any(|contour| drawing.contours[contour].station == index) {
                let name = clipped(&station.name, SHORT_NAME_CHARS);
                self.labeller.beside(&name, "station", CROWDED_FONT, spot, CROWDED_RADIUS);
            }
            return;
        }
        let name = format!("{} ({})", clipped(&station.name, NAME_CHARS), station.channel);
        let (font, radius) =
            if drawing.is_proposal(index) { (PROPOSAL_FONT, PROPOSAL_RADIUS) } else { (STATION_FONT, STATION_RADIUS) };
        self.labeller.beside(&name, "station", font, spot, radius);
    }

    /// A label sits on its line: as far as can be from the middle of the map, where the overlaps
    /// are, but not at its edge.
    fn name_contours(&mut self) {
        let (drawing, view) = (self.mapped.drawing, &self.view);
        let inset =
            |spot: &Coord| spot.x.min(spot.y).min(view.size.x - spot.x).min(view.size.y - spot.y).min(LABEL_INSET);
        let from_middle = |spot: &Coord| length(*spot - view.size / 2.0);
        for contour in self.contours.iter().map(|index| &drawing.contours[*index]) {
            let vertices = view.scene.rings(&contour.shape, 0.0).concat();
            let mut spots: Vec<Coord> = vertices.into_iter().step_by(LABEL_VERTEX_STEP).map(|at| view.at(at)).collect();
            if bounds_of(spots.iter().copied()).width() > LEAST_LABELLED_WIDTH {
                spots.sort_by(|a, b| inset(b).total_cmp(&inset(a)).then(from_middle(b).total_cmp(&from_middle(a))));
                let text = contour_label(&drawing.stations[contour.station], contour.level);
                let kind = if contour.level.is_protected() { "protected" } else { "interfering" };
                self.labeller.place(&clipped(&text, CONTOUR_LABEL_CHARS), kind, CONTOUR_FONT, spots);
            }
        }
    }

    /// A town is marked only if its name has room.
    fn mark_towns(&mut self, base: &BaseMap) -> Vec<[f64; 2]> {
        let mut towns: Vec<Coord> = Vec::new();
        for (spot, name) in base.places.iter().map(|(at, name)| (self.view.at(*at), *name)) {
            let wanted = towns.len() < MOST_TOWNS && towns.iter().all(|town| length(*town - spot) > TOWN_GAP);
            let marker = square(spot, TOWN_RADIUS);
            if wanted
                && self.labeller.is_free(marker)
                && self.labeller.beside(name, "place", MINOR_FONT, spot, TOWN_RADIUS)
            {
                self.labeller.reserve(marker);
                towns.push(spot);
            }
        }
        towns.iter().map(|spot| [spot.x, spot.y]).collect()
    }

    fn draw_spacings(&mut self) -> Vec<Value> {
        let mut lines = Vec::new();
        for (check, sites) in self.mapped.spacings() {
            let [from, to] = sites.map(|site| self.view.site(site));
            let spots = SPACING_LABEL_SHARES.map(|share| from + (to - from) * share);
            self.labeller.place(&wording::spacing_label(check), "station", MINOR_FONT, spots);
            let line = sites.map(|site| self.view.scene.frame.project(site)).to_vec();
            lines.push(json!({ "verdict": check.verdict, "data": self.view.data(&[line]) }));
        }
        lines
    }

    fn contour_paths(&self) -> Vec<Value> {
        let drawing = self.mapped.drawing;
        let path = |index: &usize| {
            let contour = &drawing.contours[*index];
            json!({
                "protected": contour.level.is_protected(),
                "own": drawing.is_proposal(contour.station),
                "data": self.view.shape(&contour.shape),
            })
        };
        self.contours.iter().map(path).collect()
    }

    /// The worst are drawn last, and so on top.
    fn overlap_paths(&self) -> Vec<(Verdict, String)> {
        let drawn = &self.mapped.drawing.findings;
        let path = |index: usize| {
            Some((self.mapped.report?.findings[index].verdict, self.view.shape(drawn[index].overlap.as_ref()?)))
        };
        self.only.map_or(0..drawn.len(), |finding| finding..finding + 1).rev().filter_map(path).collect()
    }

    fn heat_paths(&self, heat: &Heat) -> Option<Value> {
        let bands: Vec<Value> = bands(self.mapped.sites?)
            .into_iter()
            .zip(&heat.strips)
            .map(|(band, strips)| json!({ "band": band, "data": self.view.data(strips) }))
            .collect();
        Some(json!({ "bands": bands, "incomplete": self.view.data(&heat.incomplete) }))
    }
}

/// The whole study on a page, or one finding alone.
pub(crate) fn render(mapped: &Mapped<'_>, only: Option<usize>) -> io::Result<String> {
    let (drawing, scene) = (mapped.drawing, Scene::of(mapped));
    let heat = mapped.sites.map(|sites| Heat::new(&scene, sites));
    let view = match (only, &heat) {
        (Some(finding), _) => View::fit(&scene, scene.close_up(drawing, finding), CLOSE_UP),
        (None, Some(heat)) => View::fit(&scene, heat.bounds, PAGE),
        (None, None) => View::fit(&scene, scene.overview(drawing), PAGE),
    };
    let base = scene.base_map(view.window, BASE_TOLERANCE / view.per_km, TOWNS_TRIED);

    let mut sheet = Sheet::new(mapped, view, only);
    let markers = [sheet.mark_best_sites(), sheet.mark_stations()].concat();
    if !sheet.crowded {
        sheet.name_contours();
    }
    let towns = sheet.mark_towns(&base);
    let spacings = if only.is_none() && !sheet.crowded { sheet.draw_spacings() } else { Vec::new() };

    let (view, overlaps) = (&sheet.view, sheet.overlap_paths());
    let (graticule, ticks) = view.graticule();
    let verdicts =
        Verdict::WORST_FIRST.into_iter().filter(|verdict| overlaps.iter().any(|overlap| overlap.0 == *verdict));
    let note = format!(" Only the {MOST_DRAWN_WHOLE} worst findings have their protected contours and call signs.");
    let reason = folded("", &mapped.reason());
    template::render(
        "map.svg",
        &json!({
            "page": only.is_none(),
            "width": view.size.x,
            "height": view.size.y,
            "colours": palette(),
            "crowded": sheet.crowded,
            "land": view.data(&base.land),
            "abroad": view.data(&base.abroad),
            "counties": (view.window.width() < WIDEST_WITH_COUNTIES_KM).then(|| view.data(&base.counties)),
            "states": view.data(&base.states),
            "borders": view.data(&base.borders),
            "graticule": graticule,
            "ticks": ticks,
            "scale": view.scale_bar(),
            "north": view.north_deg(),
            "heat": heat.and_then(|heat| sheet.heat_paths(&heat)),
            "verdicts": verdicts.collect::<Vec<_>>(),
            "overlaps": overlaps,
            "contours": sheet.contour_paths(),
            "spacings": spacings,
            "markers": markers,
            "has_proposal": drawing.has_proposal,
            "towns": towns,
            "labels": sheet.labeller.labels,
            "verdict": mapped.report.map(|report| report.verdict),
            "title": clipped(&mapped.title(), TITLE_CHARS),
            "reason": reason.lines().take(REASON_LINES).collect::<Vec<_>>(),
            "rules": wording::edition(mapped.rules),
            "terrain": clipped(&mapped.terrain(), TERRAIN_CHARS),
            "note": sheet.crowded.then_some(note),
            "coverage": mapped.coverage(),
            "is_scan": mapped.is_scan(),
            "centre": format!("{}, {}", scene.centre.latitude, scene.centre.longitude),
            "disclaimer": DISCLAIMER,
            "version": env!("CARGO_PKG_VERSION"),
        }),
    )
}
