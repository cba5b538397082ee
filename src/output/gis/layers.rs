//! A study's results as layers of features, for GeoJSON, FlatGeobuf and QGIS.

use flatgeobuf::GeometryType;
use geo::{BooleanOps, Coord, Geometry, LineString, MapCoords, MultiLineString, MultiPolygon, Point, Rect};
use serde_json::json;

use super::snap::{DECIMALS, snapped};
use crate::atlas::{self, Shape, bounds_of};
use crate::error::Result;
use crate::geodesy::{Position, longitude_near};
use crate::output::json::{Properties, properties};
use crate::output::map::pairing::Pairing;
use crate::output::mapped::Mapped;
use crate::study::{Drawing, Report, ServiceArea, SitePoint, Sites};
use crate::units::rounded;

/// Two sites nearer than this are one, and GIS programs call a line of no length invalid.
const SHORTEST_LINE_KM: f64 = 0.001;
/// The base map runs about 330 km beyond the sites, which is past any contour.
const BASE_MARGIN_DEG: Coord = Coord { x: 4.0, y: 3.0 };

/// One kind of geometry. Features are made as they are written, so a large layer is never held whole.
pub(crate) struct Layer<'a> {
    pub(crate) name: &'static str,
    pub(crate) count: usize,
    pub(crate) feature: Box<dyn Fn(usize) -> Result<Option<Feature>> + Sync + 'a>,
}

pub(crate) type Feature = (Geometry, Properties);

impl<'a> Layer<'a> {
    fn new(
        name: &'static str,
        count: usize,
        feature: impl Fn(usize) -> Option<(Geometry, Properties)> + Sync + 'a,
    ) -> Self {
        Self::drawn(name, count, move |index| Ok(feature(index)))
    }

    /// A layer whose features take work that may fail.
    fn drawn(name: &'static str, count: usize, feature: impl Fn(usize) -> Result<Option<Feature>> + Sync + 'a) -> Self {
        Self { name, count, feature: Box::new(feature) }
    }

    /// What its file declares if it has no feature to say so.
    pub(crate) fn geometry(&self) -> GeometryType {
        match self.name {
            "stations" | "sites" | "best_sites" | "conditional_sites" => GeometryType::Point,
            "spacing" => GeometryType::MultiLineString,
            _ => GeometryType::MultiPolygon,
        }
    }
}

/// Every layer of a study, from the top down.
pub(crate) fn all<'a>(mapped: &Mapped<'a>) -> Vec<Layer<'a>> {
    let drawing = mapped.drawing;
    let mut all = vec![stations(drawing)];
    let mut points: Vec<Coord> =
        drawing.stations.iter().map(|station| (station.longitude, station.latitude).into()).collect();
    match (mapped.report, mapped.sites) {
        (Some(report), _) => {
            all.extend((!drawing.zones.is_empty()).then(|| showing(drawing)));
            all.extend([spacing(report), contours(mapped), interference(report, mapped), overlaps(report, mapped)]);
            all.extend(report.fair_distribution.as_ref().map(|_| first_service(drawing)));
        }
        (_, Some(sites)) => {
            all.insert(0, self::sites("best_sites", &sites.sites));
            let conditional = Some(&sites.conditional_sites).filter(|listed| !listed.is_empty());
            all.splice(1..1, conditional.map(|listed| self::sites("conditional_sites", listed)));
            all.extend((!sites.areas.is_empty()).then(|| area_to_locate(sites)));
            all.push(self::sites("sites", &sites.points));
            points.extend(sites.points.iter().map(|point| Coord { x: point.longitude, y: point.latitude }));
        }
        _ => all.push(contours(mapped)),
    }
    all.push(base_map(points.into_iter()));
    all
}

/// An overlap narrower than the rounding leaves nothing to draw.
fn area(shape: &Shape) -> Option<Geometry> {
    Some(snapped(&shape.polygons)).filter(|polygons| !polygons.0.is_empty()).map(Geometry::from)
}

fn point(longitude: f64, latitude: f64) -> Geometry {
    Point::new(rounded(longitude, DECIMALS), rounded(latitude, DECIMALS)).into()
}

fn stations(drawing: &Drawing) -> Layer<'_> {
    Layer::new("stations", drawing.stations.len(), |index| {
        let station = &drawing.stations[index];
        let mut properties = properties(station);
        properties.insert("role".into(), drawing.role(index).into());
        Some((point(station.longitude, station.latitude), properties))
    })
}

fn contours<'a>(&Mapped { draft, drawing, .. }: &Mapped<'a>) -> Layer<'a> {
    let pairing = if draft.is_large() { Pairing::of_draft(draft) } else { Pairing::of(drawing, &drawing.findings) };
    Layer::drawn("contours", draft.contours.len(), move |index| {
        let contour = if draft.is_large() { &draft.contour(index)? } else { &drawing.contours[index] };
        let station = &drawing.stations[contour.station];
        let mut all = properties(&json!({
            "call_sign": station.call_sign,
            "facility_id": station.facility_id,
            "channel": station.channel,
            "status": station.status,
            "role": drawing.role(contour.station),
            "kind": if contour.level.is_protected() { "protected" } else { "interfering" },
            "field_dbu": rounded(contour.level.dbu, 4),
            "curve": contour.level.curve.to_string(),
            "label": crate::output::wording::contour_label(station, contour.level),
            "height_basis": station.height_basis,
            "pattern_basis": station.pattern_basis,
        }));
        all.append(&mut properties(&contour.cover));
        all.insert("colour".into(), pairing.colours[index].into());
        Ok(area(&contour.shape).map(|area| (area, all)))
    })
}

fn overlaps<'a>(report: &'a Report, &Mapped { draft, drawing, .. }: &Mapped<'a>) -> Layer<'a> {
    Layer::drawn("overlaps", draft.findings.len(), |index| {
        let overlap = match drawing.findings.get(index) {
            Some(drawn) => &drawn.overlap,
            None => &draft.intersection(index, |met| met.overlap())?,
        };
        Ok(overlap.as_ref().and_then(area).map(|area| (area, properties(&report.findings[index]))))
    })
}

fn interference<'a>(report: &'a Report, &Mapped { draft, drawing, .. }: &Mapped<'a>) -> Layer<'a> {
    Layer::drawn("interference", draft.findings.len(), |index| {
        let interference = match drawing.findings.get(index) {
            Some(drawn) => &drawn.interference,
            None => &draft.intersection(index, |met| met.interference())?.transpose()?.flatten(),
        };
        let Some((shape, cover)) = interference else { return Ok(None) };
        let finding = &report.findings[index];
        let mut all = properties(finding);
        all.retain(|name, _| {
            ["rule", "verdict"].contains(&name.as_str()) || name.ends_with("_call") || name.ends_with("_facility_id")
        });
        all.insert("ratio_db".into(), (finding.interfering_dbu - finding.protected_dbu).into());
        all.append(&mut properties(cover));
        Ok(area(shape).map(|area| (area, all)))
    })
}

fn first_service(drawing: &Drawing) -> Layer<'_> {
    Layer::new("first_service", drawing.service.len(), |index| {
        let ServiceArea { level, shape, area_km2, population } = &drawing.service[index];
        Some((area(shape)?, properties(&json!({ "service": level, "area_km2": area_km2, "population": population }))))
    })
}

/// `shown` marks those that the maps shade.
fn area_to_locate(sites: &Sites) -> Layer<'_> {
    let featured = sites.featured_areas().first().map(|area| area.channel);
    Layer::new("area_to_locate", sites.areas.len(), move |index| {
        let each = &sites.areas[index];
        let mut properties = properties(each);
        properties.insert("shown".into(), (featured == Some(each.channel)).into());
        Some((area(&each.shape())?, properties))
    })
}

/// Of each zone, the ground under it, and then the part of that over which it is too low.
fn showing(drawing: &Drawing) -> Layer<'_> {
    const KINDS: [&str; 2] = ["zone", "too_low"];
    Layer::new("showing", KINDS.len() * drawing.zones.len(), |index| {
        let (zone, kind) = (&drawing.zones[index / KINDS.len()], index % KINDS.len());
        let (part, showing) = ([Some(&zone.footprint), zone.too_low.as_ref()][kind]?, &zone.showing);
        let all = properties(&json!({
            "kind": KINDS[kind],
            "rule": showing.rule,
            "verdict": showing.verdict,
            "call_sign": showing.call_sign,
            "other_call": showing.other_call,
            "other_facility_id": showing.other_facility_id,
            "showing_desired_dbu": rounded(showing.desired_dbu, 2),
            "showing_contour_dbu": rounded(showing.contour_dbu, 2),
            "showing_clearance_m": showing.clearance_m(),
            "occupied_height_m": showing.occupied_m,
            "lowest_latitude": rounded(zone.lowest.latitude, DECIMALS),
            "lowest_longitude": rounded(zone.lowest.longitude, DECIMALS),
        }));
        Some((area(&part.shape)?, all))
    })
}

/// A line between the two sites of each spacing that a rule requires.
fn spacing(report: &Report) -> Layer<'_> {
    Layer::new("spacing", report.checks.len(), |index| {
        let check = &report.checks[index];
        let &[a, b] = &check.sites[..] else { return None };
        let is_drawn = check.required_km.is_some() && a.distance_km(b) > SHORTEST_LINE_KM;
        is_drawn.then(|| (line_between(a, b).into(), properties(check)))
    })
}

/// The short way round, in two parts if that crosses the antimeridian.
fn line_between(a: Position, b: Position) -> MultiLineString {
    let from = Coord { x: a.longitude, y: a.latitude };
    let to = Coord { x: longitude_near(b.longitude, a.longitude), y: b.latitude };
    let parts = if to.x.abs() <= 180.0 {
        vec![LineString::from(vec![from, to])]
    } else {
        let x = 180f64.copysign(to.x);
        let y = from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x);
        vec![LineString::from(vec![from, Coord { x, y }]), LineString::from(vec![(-x, y), (b.longitude, b.latitude)])]
    };
    MultiLineString(parts).map_coords(|end| Coord { x: rounded(end.x, DECIMALS), y: rounded(end.y, DECIMALS) })
}

fn sites<'a>(name: &'static str, points: &'a [SitePoint]) -> Layer<'a> {
    Layer::new(name, points.len(), move |index| {
        let site = &points[index];
        let mut properties = properties(site);
        if name != "sites" {
            properties.insert("rank".into(), (index + 1).into());
        } else {
            properties.shift_remove("place");
        }
        Some((point(site.longitude, site.latitude), properties))
    })
}

/// The states and countries around some points, so that a project opens on a map without a network.
fn base_map(points: impl Iterator<Item = Coord>) -> Layer<'static> {
    let mut points = points.peekable();
    let meridian = points.peek().map_or(0.0, |point| point.x);
    let bounds = bounds_of(points.map(|point| Coord { x: longitude_near(point.x, meridian), y: point.y }));
    let window = Rect::new(bounds.min() - BASE_MARGIN_DEG, bounds.max() + BASE_MARGIN_DEG);
    Layer::new("base_map", atlas::layers::REGIONS.len(), move |index| {
        let region = &atlas::layers::REGIONS[index];
        let rings = region.rings_in(window);
        let shape = Shape::new(MultiPolygon::from_iter(rings).intersection(&window.to_polygon()));
        let kind = if atlas::is_state(region.name) { "state" } else { "country" };
        Some((area(&shape)?, properties(&json!({ "name": region.name, "kind": kind }))))
    })
}
