//! `map.svg`, and the exhibit's close-ups: a map fit for a filing. Lengths are in hundredths of an inch.

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;

use geo::{Coord, Rect};
use serde_json::{Value, json};

use super::heat::{Heat, bands};
use super::labels::{Labeller, square};
use super::pairing::Pairing;
use super::scene::{BaseMap, Scene, Town};
use super::view::{SCALE_BARS_ACROSS, View};
use super::{relief, zone_plan};
use crate::atlas::bounds_of;
use crate::geodesy::{Position, length};
use crate::output::mapped::{MOST_DRAWN_WHOLE, Mapped};
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{NAME_CHARS, SHORT_NAME_CHARS, clipped, folded};
use crate::output::wording::{self, DISCLAIMER, contour_label};
use crate::study::DrawnOverlap;
use crate::uncertainty::Verdict;

/// The map's frame on a landscape letter page, and in a close-up.
const PAGE: Coord = Coord { x: 1020.0, y: 640.0 };
const CLOSE_UP: Coord = Coord { x: 660.0, y: 300.0 };
/// The room that the template takes for the north arrow, and for the scale bar beyond the bar's own length.
const NORTH_ARROW: Coord = Coord { x: 46.0, y: 62.0 };
const SCALE_TEXT: Coord = Coord { x: 50.0, y: 42.0 };
/// The key to the shaded areas, in the bottom right corner.
const SHADING_KEY: Coord = Coord { x: 290.0, y: 44.0 };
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
/// The largest towns are named before any contour is, and a city in larger type.
const TOWNS_FIRST: usize = 12;
const CITY_PEOPLE: usize = 100_000;
const CITY_FONT: f64 = 11.5;
/// A crowded map with no more conflicts than this draws and labels both contours of each.
const FEW_CONFLICTS: usize = 12;
/// On a wider map, county lines would be a grey wash.
const WIDEST_WITH_COUNTIES_KM: f64 = 1500.0;

/// A map being laid out. Labels get their room in the order in which they are placed.
struct Sheet<'a> {
    mapped: &'a Mapped<'a>,
    view: View<'a>,
    /// The one finding of a close-up.
    only: Option<usize>,
    crowded: bool,
    /// The findings whose stations a crowded map names.
    worst: &'a [DrawnOverlap],
    /// The contours that are shown, by their places in the drawing.
    contours: Vec<usize>,
    pairing: Pairing,
    towns: Vec<Coord>,
    labeller: Labeller,
}

impl<'a> Sheet<'a> {
    fn new(mapped: &'a Mapped<'a>, view: View<'a>, only: Option<usize>) -> Self {
        let (drawing, size, featured) = (mapped.drawing, view.size, mapped.featured());
        let (crowded, worst) =
            (only.is_none() && mapped.is_crowded(), &featured[..featured.len().min(MOST_DRAWN_WHOLE)]);
        let shown = |index: &usize| match only {
            Some(finding) => drawing.findings[finding].contours.contains(index),
            None if !crowded => true,
            None if worst.len() <= FEW_CONFLICTS => worst.iter().any(|finding| finding.contours.contains(index)),
            None => worst.iter().any(|finding| finding.contours[1] == *index),
        };
        let contours = (0..drawing.contours.len()).filter(shown).collect();
        let mut labeller = Labeller::new(Rect::new(Coord::zero(), size));
        labeller.reserve(Rect::new((size.x - NORTH_ARROW.x, 0.0), (size.x, NORTH_ARROW.y)));
        labeller.reserve(Rect::new((0.0, size.y - SCALE_TEXT.y), (size.x / SCALE_BARS_ACROSS + SCALE_TEXT.x, size.y)));
        if only.is_none() && (!drawing.service.is_empty() || mapped.sites.is_some_and(|sites| !sites.areas.is_empty()))
        {
            labeller.reserve(Rect::new(size - SHADING_KEY, size));
        }
        let pairing = Pairing::of(drawing, featured);
        Self { mapped, view, only, crowded, worst, contours, pairing, towns: Vec::new(), labeller }
    }

    /// Whether it draws too many findings to give each both its contours and their labels.
    fn is_thicket(&self) -> bool {
        self.crowded && self.worst.len() > FEW_CONFLICTS
    }

    /// The best are drawn last, and so on top.
    fn mark_best_sites(&mut self) -> Vec<Value> {
        let mut markers = Vec::new();
        for (place, site) in self.mapped.sites.iter().flat_map(|sites| sites.ranked().iter().enumerate().rev()) {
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
        let drawn = BTreeSet::from_iter(drawing.contours.iter().map(|contour| contour.station));
        let sites: Vec<(usize, Coord)> = (0..drawing.stations.len())
            .filter(|station| self.only.is_none() || has_contour(station))
            .filter(|station| !self.mapped.draft.is_large() || drawn.contains(station))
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
            let mut worst = self.worst.iter().flat_map(|finding| finding.contours);
            if worst.any(|contour| drawing.contours[contour].station == index) {
                let name = clipped(&station.name, SHORT_NAME_CHARS);
                let font = if self.is_thicket() { CROWDED_FONT } else { STATION_FONT };
                self.labeller.beside(&name, "station", font, spot, CROWDED_RADIUS);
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
        for (contour, colour) in self.contours.iter().map(|at| (&drawing.contours[*at], self.pairing.colours[*at])) {
            let vertices = view.scene.rings(&contour.shape, 0.0).concat();
            let mut spots: Vec<Coord> = vertices.into_iter().step_by(LABEL_VERTEX_STEP).map(|at| view.at(at)).collect();
            if bounds_of(spots.iter().copied()).width() > LEAST_LABELLED_WIDTH {
                spots.sort_by(|a, b| inset(b).total_cmp(&inset(a)).then(from_middle(b).total_cmp(&from_middle(a))));
                let text = contour_label(&drawing.stations[contour.station], contour.level);
                self.labeller.place(&clipped(&text, CONTOUR_LABEL_CHARS), colour, CONTOUR_FONT, spots);
            }
        }
    }

    /// A town is marked only if its name has room.
    fn mark_towns(&mut self, towns: &[Town], most: usize) {
        for town in towns {
            let spot = self.view.at(town.at);
            let wanted = self.towns.len() < most && self.towns.iter().all(|other| length(*other - spot) > TOWN_GAP);
            let font = if town.population >= CITY_PEOPLE { CITY_FONT } else { MINOR_FONT };
            if wanted && self.labeller.beside(town.name, "place", font, spot, TOWN_RADIUS) {
                self.labeller.reserve(square(spot, TOWN_RADIUS));
                self.towns.push(spot);
            }
        }
    }

    /// Labels all that has no marker of its own.
    fn name_the_rest(&mut self, base: &BaseMap) {
        self.mark_towns(&base.places, TOWNS_FIRST);
        if !self.is_thicket() {
            self.name_contours();
        }
        self.mark_towns(&base.places, MOST_TOWNS);
    }

    fn draw_spacings(&mut self) -> Vec<Value> {
        let mut lines = Vec::new();
        let is_drawn =
            |verdict| self.only.is_none() && !self.is_thicket() && (!self.crowded || verdict == Verdict::Prohibited);
        for (check, sites) in self.mapped.spacings().filter(|(check, _)| is_drawn(check.verdict)).collect::<Vec<_>>() {
            let [from, to] = sites.map(|site| self.view.site(site));
            let spots = SPACING_LABEL_SHARES.map(|share| from + (to - from) * share);
            self.labeller.place(&wording::spacing_label(check), "station", MINOR_FONT, spots);
            let line = sites.map(|site| self.view.scene.frame.project(site)).to_vec();
            lines.push(json!({ "verdict": check.verdict, "data": self.view.data(&[line]) }));
        }
        lines
    }

    /// The proposal's zones at their own scale, in the bottom right corner.
    fn inset(&mut self) -> io::Result<Option<Value>> {
        let corner = self.view.size - Coord { x: zone_plan::SIDE, y: zone_plan::SIDE };
        Ok(zone_plan::render(&self.mapped.drawing.zones)?.map(|plan| {
            self.labeller.reserve(Rect::new(corner, self.view.size));
            json!({ "x": corner.x, "y": corner.y, "plan": plan })
        }))
    }

    fn contour_paths(&self) -> Vec<Value> {
        let drawing = self.mapped.drawing;
        let path = |index: &usize| {
            let contour = &drawing.contours[*index];
            json!({
                "protected": contour.level.is_protected(),
                "colour": self.pairing.colours[*index],
                "own": drawing.is_proposal(contour.station),
                "data": self.view.shape(&contour.shape),
            })
        };
        self.contours.iter().map(path).collect()
    }

    /// The worst are drawn last, and so on top.
    fn overlap_paths(&self, findings: Range<usize>) -> Vec<(Verdict, String)> {
        let drawn = &self.mapped.drawing.findings;
        let path = |index: usize| {
            Some((self.mapped.report?.findings[index].verdict, self.view.shape(drawn[index].overlap.as_ref()?)))
        };
        findings.rev().filter_map(path).collect()
    }

    /// What a crowded map does not feature, as one faint wash for each verdict.
    fn washes(&self) -> Vec<(Verdict, String)> {
        let rest = self.overlap_paths(self.mapped.featured().len()..self.mapped.drawing.findings.len());
        let wash = |same: &[(Verdict, String)]| (same[0].0, same.iter().map(|path| path.1.as_str()).collect());
        rest.chunk_by(|a, b| a.0 == b.0).map(wash).collect()
    }

    fn heat_paths(&self, heat: &Heat) -> Option<Value> {
        let bands: Vec<Value> = bands(self.mapped.sites?)
            .into_iter()
            .zip(&heat.strips)
            .map(|(band, strips)| json!({ "band": band, "data": self.view.data(strips) }))
            .collect();
        Some(
            json!({ "bands": bands, "towers": self.mapped.grid_search().is_none(), "incomplete": self.view.data(&heat.incomplete) }),
        )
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
    let inset = if only.is_none() && drawing.has_proposal { sheet.inset()? } else { None };
    let markers = [sheet.mark_best_sites(), sheet.mark_stations()].concat();
    sheet.name_the_rest(&base);
    let spacings = sheet.draw_spacings();

    let view = &sheet.view;
    let overlaps = sheet.overlap_paths(only.map_or(0..mapped.featured().len(), |finding| finding..finding + 1));
    let washes = if sheet.crowded { sheet.washes() } else { Vec::new() };
    let ground = mapped.ground.filter(|_| only.is_none());
    let relief = ground.map(|terrain| relief::picture(terrain, &scene, view.window)).transpose()?.flatten();
    let (graticule, ticks) = view.graticule();
    let is_drawn = |verdict: &Verdict| overlaps.iter().chain(&washes).any(|overlap| overlap.0 == *verdict);
    let verdicts = Verdict::WORST_FIRST.into_iter().filter(is_drawn);
    let note = format!(" Only the {} worst findings have contours and call signs.", sheet.worst.len());
    let reason = folded("", &mapped.reason());
    template::render(
        "map.svg",
        &json!({
            "page": only.is_none(),
            "width": view.size.x,
            "height": view.size.y,
            "colours": palette(),
            "thicket": sheet.is_thicket(),
            "relief": relief,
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
            "washes": washes,
            "shadings": only.is_none().then(|| mapped.shadings(|shape| view.shape(shape).into())),
            "pairs": sheet.pairing.keys,
            "contours": sheet.contour_paths(),
            "spacings": spacings,
            "inset": inset,
            "markers": markers,
            "has_proposal": drawing.has_proposal,
            "towns": sheet.towns.iter().map(Coord::x_y).collect::<Vec<_>>(),
            "labels": sheet.labeller.labels,
            "verdict": mapped.answer(),
            "screening": wording::screening(mapped.assumptions()),
            "title": clipped(&mapped.title(), TITLE_CHARS),
            "reason": reason.lines().take(REASON_LINES).collect::<Vec<_>>(),
            "rules": wording::edition(mapped.rules),
            "terrain": clipped(&mapped.terrain(), TERRAIN_CHARS),
            "note": sheet.crowded.then_some(note),
            "in_part": mapped.held_to(drawing.findings.len(), drawing.contours.len()),
            "coverage": mapped.coverage(),
            "is_scan": mapped.is_scan(),
            "centre": format!("{}, {}", scene.centre.latitude, scene.centre.longitude),
            "disclaimer": DISCLAIMER,
            "version": env!("CARGO_PKG_VERSION"),
        }),
    )
}
