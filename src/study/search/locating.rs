//! The area to locate in: where a station that is limited by spacing meets every table, as a polygon.

use geo::{
    BooleanOps, ChamberlainDuquetteArea, Coord, Intersects, LineString, MultiPolygon, Polygon, Rect, unary_union,
};
use rayon::prelude::*;
use serde::Serialize;

use crate::atlas::{Shape, Zone};
use crate::contour::{Facility, HeightBasis};
use crate::error::{Result, in_order};
use crate::geodesy::{Position, longitude_near};
use crate::rules::{Application, BindingRules, Distance, Neighbour, Wanted, largest_of_class, spacing_ring, zone_has};
use crate::station::Station;
use crate::study::{Region, SitePoint, Sites, Study};
use crate::uncertainty::AssumptionKind;
use crate::units::{frequency_mhz, rounded};

const SQUARE_METRES_PER_KM2: f64 = 1e6;

/// The part of a region's United States land where one channel meets every spacing.
///
/// It is exact to some 20 m, but for the region's own outline. Limits on power and contours still apply inside it.
///
/// ```
/// use fmcontour::geo::{Contains, Point};
/// use fmcontour::{Options, Position, Records, Region, Service, Siting, Station, Study};
///
/// // An invented LPFM station, which must be 24 km from another on its channel.
/// let mut station = Station::new("OLD", 250, Position::new(38.5, -98.0)?, 0.1);
/// (station.service, station.haat_m) = (Service::LowPower, Some(30.0));
/// let study = Study::new(Records::from_stations([station.clone()])?, Options::default());
/// let mut siting = Siting::new(station.clone());
/// (siting.channel, siting.step_km) = (Some(250), 10.0);
/// let area = study.sites(&Region::near(station.position, 30.0)?, &siting)?.areas.remove(0);
/// // 0.2 degrees of latitude is 22 km, and 0.22 is 24 km.
/// assert!(!area.polygons.contains(&Point::new(-98.0, 38.7)) && area.polygons.contains(&Point::new(-98.0, 38.72)));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AreaToLocate {
    /// The channel.
    pub channel: u16,
    /// Its frequency.
    pub frequency_mhz: f64,
    /// The class that the spacings are for.
    pub class: String,
    /// Whether it rests on waivers, agreements or contour protection.
    pub conditional: bool,
    /// Whether the station files lack something that could shrink it.
    pub incomplete: bool,
    /// Its size.
    pub area_km2: f64,
    /// In degrees of longitude and latitude.
    #[serde(skip)]
    pub polygons: MultiPolygon,
}

impl AreaToLocate {
    pub(crate) fn shape(&self) -> Shape {
        Shape::new(self.polygons.clone())
    }
}

/// Where one neighbour forbids the station.
struct Exclusion {
    ring: Polygon,
    is_conditional: bool,
}

impl Study {
    /// Adds the areas to a finished search, whose points say whether the station files are incomplete.
    pub(super) fn with_areas(&self, mut found: Sites, region: &Region, template: &Station) -> Result<Sites> {
        found.areas = self.areas_to_locate(region, template, &found.channels)?;
        if let Some(class) = template.class.filter(|_| template.is_full_service() && !found.areas.is_empty()) {
            let zone = |point: &SitePoint| Zone::at(Position::wrapped(point.latitude, point.longitude));
            let barred = found.points.iter().filter(|point| !zone_has(zone(point), class)).count();
            if barred == found.points.len() {
                found.areas.clear();
            } else if barred > 0 {
                found.warnings.push(format!(
                    "Part of the region is in a zone that has no Class {class}. The area to locate in shows only the \
                     spacings, and does not leave that part out."
                ));
            }
        }
        found.areas.iter_mut().for_each(|area| area.incomplete = found.points_incomplete > 0);
        Ok(found)
    }

    /// For each channel that spacing limits: the area that is open, and the one that conditions would open if it is
    /// larger. An empty one is left out.
    fn areas_to_locate(&self, region: &Region, template: &Station, channels: &[u16]) -> Result<Vec<AreaToLocate>> {
        let mut spaced = Vec::new();
        for &channel in channels {
            let station = Station { channel, ..template.clone() };
            spaced.extend(
                self.rules_for(&station)?.applicant.profile().is_limited_by_spacing.then(|| largest_of_class(station)),
            );
        }
        if spaced.is_empty() {
            return Ok(Vec::new());
        }
        let (land, bounds) = (region.domestic_land(), region.bounds());
        Ok(in_order(spaced.par_iter().map(|station| self.areas_on(station, &land, bounds)))?.concat())
    }

    fn areas_on(&self, station: &Station, land: &MultiPolygon, bounds: Rect) -> Result<Vec<AreaToLocate>> {
        let exclusions = self.exclusions(station, bounds)?;
        let outside = |ground: &MultiPolygon, is_conditional: bool| {
            let rings = exclusions.iter().filter(|each| each.is_conditional == is_conditional).map(|each| &each.ring);
            ground.difference(&unary_union(rings))
        };
        let area = |polygons: MultiPolygon, conditional| AreaToLocate {
            channel: station.channel,
            frequency_mhz: frequency_mhz(station.channel),
            class: station.class.map(|class| class.to_string()).unwrap_or_default(),
            conditional: conditional || station.contour_protection == Some(true),
            incomplete: false,
            area_km2: rounded(area_km2(&polygons), 2),
            polygons,
        };
        let hoped = area(outside(land, false), true);
        let open = area(outside(&hoped.polygons, true), false);
        let is_larger = hoped.area_km2 > open.area_km2;
        Ok([open].into_iter().filter(|open| open.area_km2 > 0.0).chain(is_larger.then_some(hoped)).collect())
    }

    fn exclusions(&self, station: &Station, bounds: Rect) -> Result<Vec<Exclusion>> {
        let rules = self.rules_for(station)?;
        let visible = if self.caution.doubts(AssumptionKind::Status) { &self.facilities[..] } else { self.studied() };
        let mut exclusions = Vec::new();
        for (index, other) in visible.iter().enumerate() {
            let site = other.station.position;
            let centre = Coord { x: longitude_near(site.longitude, bounds.center().x), y: site.latitude };
            let reaches = |km: f64| window(site, centre, km).intersects(&bounds);
            if !widest_spacing_km(rules, other).is_some_and(reaches) {
                continue;
            }
            for (km, is_conditional) in self.spacings_from(station, rules, other, index)? {
                exclusions.extend(reaches(km).then(|| Exclusion { ring: spacing_ring(centre, km), is_conditional }));
            }
        }
        Ok(exclusions)
    }

    /// The distances that the rules require from a neighbour, found by asking them about the station on its very site.
    fn spacings_from(
        &self,
        station: &Station,
        rules: &BindingRules,
        other: &Facility,
        index: usize,
    ) -> Result<Vec<(f64, bool)>> {
        let on_its_site = Station { position: other.station.position, ..station.clone() };
        let applicant = self.options.facility(on_its_site, HeightBasis::Uniform);
        let neighbours = [Neighbour { facility: other, index, distance_km: 0.0 }];
        let application = Application { weighs_waivers: false, ..self.application(None, &applicant, &neighbours)? };
        let checks = rules.checks(&application, Wanted::Blocking)?;
        Ok(checks.iter().filter_map(|check| Some((check.required_km?, check.condition.is_some()))).collect())
    }
}

/// Ring by ring, since `geo` adds a hole that winds the other way.
fn area_km2(polygons: &MultiPolygon) -> f64 {
    let inside = |ring: &LineString| Polygon::new(ring.clone(), Vec::new()).chamberlain_duquette_unsigned_area();
    let net = |polygon: &Polygon| inside(polygon.exterior()) - polygon.interiors().iter().map(inside).sum::<f64>();
    polygons.iter().map(net).sum::<f64>() / SQUARE_METRES_PER_KM2
}

fn widest_spacing_km(rules: &BindingRules, other: &Facility) -> Option<f64> {
    let on_its_channel = rules.reach.iter().filter(|reach| reach.channel == other.station.channel);
    let spacings = on_its_channel.filter(|reach| other.station.is_foreign() || !reach.abroad_only);
    spacings
        .filter_map(|reach| if let Distance::Spacing(km) = reach.distance { Some(km) } else { None })
        .reduce(f64::max)
}

/// The box around a site, with its longitude written as `centre` has it.
fn window(site: Position, centre: Coord, km: f64) -> Rect {
    let (tall, wide) = site.extent_deg(km);
    Rect::new(centre - Coord { x: wide, y: tall }, centre + Coord { x: wide, y: tall })
}
