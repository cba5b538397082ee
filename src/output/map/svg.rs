//! `map.svg`, and the exhibit's close-ups: a map fit for a filing.

use std::fmt::Write;
use std::io;

use geo::{Coord, Intersects, Rect};
use serde_json::{Value, json};

use super::heat::{Heat, bands};
use super::labels::{Labeller, square};
use super::scene::{Path, Scene, trimmed};
use crate::atlas::{Shape, bounds_of};
use crate::geodesy::{KM_PER_DEGREE, Position, length, longitude_near};
use crate::output::mapped::{MOST_DRAWN_WHOLE, Mapped};
use crate::output::palette::palette;
use crate::output::template;
use crate::output::text::{clipped, folded};
use crate::output::wording::{self, DISCLAIMER, contour_label};
use crate::rules::Verdict;

/// The map's frame on a landscape letter page, and in a close-up, in hundredths of an inch.
const PAGE: Coord = Coord { x: 1020.0, y: 640.0 };
const CLOSE_UP: Coord = Coord { x: 660.0, y: 330.0 };

/// From km on the scene's plane to units in the frame.
struct View<'a> {
    scene: &'a Scene,
    size: Coord,
    per_km: f64,
    window: Rect,
}

impl<'a> View<'a> {
    fn fit(scene: &'a Scene, bounds: Rect, size: Coord) -> Self {
        let per_km = (size.x / bounds.width()).min(size.y / bounds.height());
        let half = size / per_km / 2.0;
        Self { scene, size, per_km, window: Rect::new(bounds.center() - half, bounds.center() + half) }
    }

    fn at(&self, point: Coord) -> Coord {
        Coord { x: point.x - self.window.min().x, y: self.window.max().y - point.y } * self.per_km
    }

    fn site(&self, position: Position) -> Coord {
        self.at(self.scene.frame.project(position))
    }

    fn shows(&self, spot: Coord) -> bool {
        Rect::new(Coord::zero(), self.size).intersects(&spot)
    }

    fn data(&self, paths: &[Path]) -> String {
        let mut data = String::new();
        for path in paths {
            for (index, spot) in trimmed(path, self.window).into_iter().map(|point| self.at(point)).enumerate() {
                let _ = write!(data, "{}{:.1} {:.1}", if index == 0 { 'M' } else { ' ' }, spot.x, spot.y);
            }
        }
        data
    }

    fn shape(&self, shape: &Shape) -> String {
        self.data(&self.scene.rings(shape, 0.15 / self.per_km))
    }

    /// The parallels and meridians, and their labels along the left and top edges.
    fn graticule(&self) -> (String, Vec<Value>) {
        let meridian = self.scene.centre.longitude;
        let (low, high, middle) = (self.window.min(), self.window.max(), self.window.center());
        let rim = [low.x, middle.x, high.x]
            .into_iter()
            .flat_map(|x| [low.y, middle.y, high.y].map(|y| self.scene.frame.unproject(Coord { x, y })));
        let span = bounds_of(rim.map(|at| Coord { x: longitude_near(at.longitude, meridian), y: at.latitude }));
        let wanted = self.window.height() / KM_PER_DEGREE * 60.0 / 5.0;
        let step = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0]
            .into_iter()
            .find(|minutes| *minutes >= wanted)
            .unwrap_or(1200.0)
            / 60.0;
        let (mut lines, mut ticks) = (Vec::new(), Vec::new());
        for (is_parallel, from, to) in [(true, span.min().y, span.max().y), (false, span.min().x, span.max().x)] {
            let mut last_tick = f64::MIN;
            for degrees in ((from / step).ceil() as i32..=(to / step).floor() as i32).map(|i| f64::from(i) * step) {
                let along = |i: i32| {
                    let point = span.min() + (span.max() - span.min()) * (f64::from(i - 2) / 36.0);
                    self.scene.frame.project(if is_parallel {
                        Position::wrapped(degrees, point.x)
                    } else {
                        Position::wrapped(point.y.clamp(-89.0, 89.0), degrees)
                    })
                };
                let line: Path = (0..=40).map(along).collect();
                // Swapped so that x runs across the edge and y along it.
                let spots: Vec<Coord> = line
                    .iter()
                    .map(|point| self.at(*point))
                    .map(|spot| if is_parallel { spot } else { Coord { x: spot.y, y: spot.x } })
                    .collect();
                let crossing = spots
                    .windows(2)
                    .find(|pair| (pair[0].x < 0.0) != (pair[1].x < 0.0))
                    .map(|pair| pair[0].y - (pair[1].y - pair[0].y) * pair[0].x / (pair[1].x - pair[0].x));
                let edge = if is_parallel { self.size.y } else { self.size.x };
                if let Some(at) =
                    crossing.filter(|at| (22.0..edge - 22.0).contains(at) && (at - last_tick).abs() > 52.0)
                {
                    ticks.push(json!({ "parallel": is_parallel, "at": at, "text": tick_text(degrees, is_parallel) }));
                    last_tick = at;
                }
                lines.push(line);
            }
        }
        (self.data(&lines), ticks)
    }

    /// A round length of about a sixth of the frame.
    fn scale_bar(&self) -> Value {
        let most_km = self.window.width() / 5.5;
        let decade = 10f64.powf(most_km.log10().floor());
        let km = [5.0, 2.0].into_iter().map(|n| n * decade).find(|km| *km <= most_km).unwrap_or(decade);
        json!({
            "length": km * self.per_km,
            "half": crate::units::rounded(km / 2.0, 3).to_string(),
            "text": format!("{} km", crate::units::rounded(km, 3)),
        })
    }

    /// How far true north is turned clockwise, under the arrow in the top right corner.
    fn north_deg(&self) -> f64 {
        let corner = self.scene.frame.unproject(self.window.max());
        let north =
            self.scene.frame.project(Position::wrapped(corner.latitude + 0.01, corner.longitude)) - self.window.max();
        north.x.atan2(north.y).to_degrees()
    }
}

fn tick_text(degrees: f64, is_parallel: bool) -> String {
    let degrees = longitude_near(degrees, 0.0);
    let minutes = (degrees.abs() * 60.0).round() as u32;
    let letter = [['E', 'W'], ['N', 'S']][usize::from(is_parallel)][usize::from(degrees < 0.0)];
    if minutes.is_multiple_of(60) {
        format!("{}°{letter}", minutes / 60)
    } else {
        format!("{}°{:02}′{letter}", minutes / 60, minutes % 60)
    }
}

/// The whole study on a page, or one finding alone.
pub(crate) fn render(mapped: &Mapped<'_>, only: Option<usize>) -> io::Result<String> {
    let (drawing, scene) = (mapped.drawing, Scene::of(mapped));
    let heat = mapped.sites.map(|sites| Heat::new(&scene, sites));
    let bounds = only
        .map(|finding| scene.close_up(drawing, finding))
        .or(heat.as_ref().map(|heat| heat.bounds))
        .unwrap_or_else(|| scene.overview(drawing));
    let view = View::fit(&scene, bounds, if only.is_some() { CLOSE_UP } else { PAGE });
    let findings: Vec<usize> =
        only.map_or_else(|| (0..drawing.findings.len()).rev().collect(), |finding| vec![finding]);
    let crowded = only.is_none() && mapped.is_crowded();
    let shown = |index: &usize| match only {
        Some(finding) => drawing.findings[finding].contours.contains(index),
        None => !crowded || drawing.findings.iter().take(MOST_DRAWN_WHOLE).any(|finding| finding.contours[1] == *index),
    };
    let contours: Vec<_> = (0..drawing.contours.len()).filter(shown).map(|index| &drawing.contours[index]).collect();
    let stations: Vec<usize> = (0..drawing.stations.len())
        .filter(|index| only.is_none() || contours.iter().any(|contour| contour.station == *index))
        .collect();

    let mut labeller = Labeller::new(Rect::new(Coord::zero(), view.size));
    labeller.reserve(Rect::new((view.size.x - 46.0, 0.0), (view.size.x, 62.0)));
    labeller.reserve(Rect::new((0.0, view.size.y - 42.0), (view.size.x / 5.5 + 50.0, view.size.y)));
    let mut markers = Vec::new();
    for (rank, site) in mapped.sites.iter().flat_map(|sites| sites.sites.iter().enumerate().rev()) {
        let spot = view.site(Position::wrapped(site.latitude, site.longitude));
        labeller.reserve(square(spot, 9.0));
        markers.push(json!({ "x": spot.x, "y": spot.y, "rank": rank + 1 }));
    }
    let sites: Vec<(usize, Coord)> = stations
        .iter()
        .map(|index| (*index, view.site(drawing.stations[*index].position())))
        .filter(|site| view.shows(site.1))
        .collect();
    let radius = if crowded { 1.3 } else { 3.5 };
    for (index, spot) in &sites {
        if !crowded {
            labeller.reserve(square(*spot, if drawing.is_proposal(*index) { 7.0 } else { radius }));
        }
        markers.push(json!({ "x": spot.x, "y": spot.y, "proposal": drawing.is_proposal(*index), "radius": radius }));
    }
    let of_the_worst = |station: usize| {
        drawing
            .findings
            .iter()
            .take(MOST_DRAWN_WHOLE)
            .flat_map(|finding| finding.contours)
            .any(|contour| drawing.contours[contour].station == station)
    };
    for (index, spot) in sites.iter().filter(|site| !crowded || of_the_worst(site.0)) {
        let (station, own) = (&drawing.stations[*index], drawing.is_proposal(*index));
        let text = if crowded {
            clipped(&station.name, 16)
        } else {
            format!("{} ({})", clipped(&station.name, 24), station.channel)
        };
        labeller.beside(
            &text,
            "station",
            if own {
                13.0
            } else if crowded {
                8.0
            } else {
                10.5
            },
            *spot,
            if own { 7.0 } else { radius },
        );
    }
    for contour in contours.iter().filter(|_| !crowded) {
        // A label sits on its line: as far as can be from the middle of the map, where the overlaps
        // are, but not at its edge.
        let mut spots: Vec<Coord> =
            scene.rings(&contour.shape, 0.0).concat().into_iter().step_by(3).map(|point| view.at(point)).collect();
        let large = bounds_of(spots.iter().copied()).width() > 30.0;
        let inset = |spot: &Coord| spot.x.min(spot.y).min(view.size.x - spot.x).min(view.size.y - spot.y).min(40.0);
        spots.sort_by(|a, b| {
            inset(b).total_cmp(&inset(a)).then(length(*b - view.size / 2.0).total_cmp(&length(*a - view.size / 2.0)))
        });
        let (text, kind) = (
            clipped(&contour_label(&drawing.stations[contour.station], contour.level), 48),
            if contour.level.is_protected() { "protected" } else { "interfering" },
        );
        if large {
            labeller.place(&text, kind, 9.5, spots);
        }
    }
    let base = scene.base_map(view.window, 0.2 / view.per_km, 400);
    let mut towns = Vec::new();
    for (spot, name) in base.places.iter().map(|place| (view.at(place.0), place.1)) {
        let apart = towns.iter().all(|town: &Coord| length(*town - spot) > 62.0);
        if towns.len() < 40
            && apart
            && labeller.is_free(square(spot, 2.0))
            && labeller.beside(name, "place", 9.0, spot, 2.0)
        {
            labeller.reserve(square(spot, 2.0));
            towns.push(spot);
        }
    }

    let verdict_of = |finding: usize| mapped.report.map_or(Verdict::Clear, |report| report.findings[finding].verdict);
    let overlaps: Vec<(Verdict, String)> = findings
        .iter()
        .filter_map(|index| Some((verdict_of(*index), view.shape(drawing.findings[*index].overlap.as_ref()?))))
        .collect();
    let spacings = mapped.spacings().filter(|_| only.is_none() && !crowded).map(|(check, [a, b])| {
        let line = vec![scene.frame.project(a), scene.frame.project(b)];
        let (text, ends) = (wording::spacing_label(check), [view.site(a), view.site(b)]);
        labeller.place(
            &text,
            "station",
            9.0,
            [0.5, 0.65, 0.35, 0.8, 0.2].map(|share| ends[0] + (ends[1] - ends[0]) * share),
        );
        json!({ "verdict": check.verdict, "data": view.data(&[line]) })
    });
    let spacings: Vec<Value> = spacings.collect();
    let (graticule, ticks) = view.graticule();
    let contour_paths = contours.iter().map(|contour| {
        json!({
            "protected": contour.level.is_protected(),
            "own": drawing.is_proposal(contour.station),
            "data": view.shape(&contour.shape),
        })
    });
    let heat = heat.zip(mapped.sites).map(|(heat, sites)| {
        let bands: Vec<Value> = bands(sites)
            .into_iter()
            .zip(&heat.strips)
            .map(|(band, strips)| json!({ "band": band, "data": view.data(strips) }))
            .collect();
        json!({ "bands": bands, "incomplete": view.data(&heat.incomplete) })
    });
    let note = crowded
        .then(|| format!(" Only the {MOST_DRAWN_WHOLE} worst findings have their protected contours and call signs."));
    let verdicts =
        Verdict::WORST_FIRST.into_iter().filter(|verdict| overlaps.iter().any(|overlap| overlap.0 == *verdict));
    let reason = folded("", &mapped.reason());
    template::render(
        "map.svg",
        &json!({
            "page": only.is_none(),
            "width": view.size.x,
            "height": view.size.y,
            "colours": palette(),
            "crowded": crowded,
            "land": view.data(&base.land),
            "abroad": view.data(&base.abroad),
            "counties": (view.window.width() < 1500.0).then(|| view.data(&base.counties)),
            "states": view.data(&base.states),
            "borders": view.data(&base.borders),
            "graticule": graticule,
            "ticks": ticks,
            "scale": view.scale_bar(),
            "north": view.north_deg(),
            "heat": heat,
            "verdicts": verdicts.collect::<Vec<_>>(),
            "overlaps": overlaps,
            "contours": contour_paths.collect::<Vec<_>>(),
            "spacings": spacings,
            "markers": markers,
            "has_proposal": drawing.has_proposal,
            "towns": towns.iter().map(|spot| [spot.x, spot.y]).collect::<Vec<_>>(),
            "labels": labeller.labels,
            "verdict": mapped.report.map(|report| report.verdict),
            "title": clipped(&mapped.title(), 78),
            "reason": reason.lines().take(2).collect::<Vec<_>>(),
            "rules": wording::edition(mapped.rules),
            "terrain": clipped(&mapped.terrain(), 105),
            "note": note,
            "coverage": mapped.coverage(),
            "is_scan": mapped.is_scan(),
            "centre": format!("{}, {}", scene.centre.latitude, scene.centre.longitude),
            "disclaimer": DISCLAIMER,
            "version": env!("CARGO_PKG_VERSION"),
        }),
    )
}
