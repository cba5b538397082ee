//! 47 CFR 74.1204(e): a fill-in translator may overlap its primary station, but not interfere in its community.

use geo::{BooleanOps, Distance, Euclidean, MapCoords, MultiPolygon, Point};

use crate::atlas::{self, Shape};
use crate::contour::{ContourPair, interference_area};
use crate::error::Result;
use crate::geodesy::Position;
use crate::rules::exceptions::Exception;
use crate::rules::{Comparison, Examiner, Paragraph};
use crate::uncertainty::{Cases, Cause, Extreme};

pub(super) const E: &Paragraph =
    &Paragraph::checked("74.1204(e)", "Overlap with the primary station, with `--fill-in-for`, outside its community");

/// Few communities reach further than this from their point on the base map.
const TOWN_RADIUS_KM: f64 = 25.0;

const NO_BOUNDARY: &str = "Give that community's boundary with --community to settle it, or places that hold it \
    with --places or `fmcontour fetch places`.";
const NAMESAKES: &str = "Several places in its state have that name. Give the right one with --community to settle it.";

/// Where the translator interferes with its primary, on the primary's plane.
struct Interference {
    area: MultiPolygon,
    /// The translator's own site, if that is inside the protected contour. The area there may be too small to trace.
    site: Option<Point>,
}

pub(super) fn exception(examiner: &Examiner<'_>, comparison: &Comparison<'_>) -> Result<Option<Exception>> {
    let (contours, primary) = (comparison.contours(), comparison.other);
    let is_rough = comparison.guard_km() > 0.0;
    let at_most = Interference::of(&contours.at(Extreme::Greatest, comparison.caution)?, is_rough)?;
    let (station, frame) = (&primary.station, &primary.site.frame);
    let town = atlas::find_place(&station.city, &station.state);
    let community =
        if station.city.is_empty() { "its community".to_owned() } else { format!("its community, {}", station.city) };
    let says = |cases, what: &str| {
        Ok(Some(Exception::new(
            cases,
            format!("A fill-in may overlap its primary, but not interfere in {community}: {E}. {what}"),
        )))
    };

    let outlines = outlines(examiner, comparison, town)?;
    let outline = match &outlines[..] {
        [] => {
            return match town.map(|town| at_most.distance_km(frame.project(town).into())) {
                Some(km) if km > TOWN_RADIUS_KM => {
                    says(Cases::EXCEPTED, &format!("The interference is over {TOWN_RADIUS_KM} km from there."))
                }
                _ => says(Cases::open(Cause::UnrecordedFact), NO_BOUNDARY),
            };
        }
        _ if !outlines.iter().any(|outline| at_most.meets(outline)) => {
            return says(Cases::EXCEPTED, "The interference stays outside it.");
        }
        [outline] => outline,
        _ => return says(Cases::open(Cause::UnrecordedFact), NAMESAKES),
    };
    let estimate = Cause::first_of(&Cause::ESTIMATES, &contours.facilities(), comparison.caution)?;
    let stands_in_it = at_most.site.is_some_and(|site| Euclidean.distance(&site, outline) == 0.0);
    match estimate.filter(|_| !stands_in_it) {
        Some(cause) => says(Cases::open(cause), "It may do so, but the contours rest on estimates."),
        None => says(Cases::BROKEN, "It does."),
    }
}

/// Every boundary that may be that of the primary's community, on the primary's plane.
fn outlines(examiner: &Examiner<'_>, comparison: &Comparison<'_>, town: Option<Position>) -> Result<Vec<MultiPolygon>> {
    let primary = comparison.other;
    let on_plane =
        |boundary: &MultiPolygon| boundary.map_coords(|coord| primary.site.frame.project(Position::from_coord(coord)));
    let places = examiner.places.named(&primary.station.city, &primary.station.state)?;
    let named = Vec::from_iter(places.iter().map(|place| on_plane(place.boundary())));
    let picked = comparison.applicant.station.community_name.as_ref();
    let may_be_its_name = picked.is_none_or(|name| atlas::is_same_town(name, &primary.station.city));
    // Any other boundary is the translator's own community, and settles nothing.
    let is_of_town = |given: &&Shape| {
        places.iter().any(|place| *place.boundary() == given.polygons)
            || town.map_or(places.is_empty() && may_be_its_name, |town| given.contains(town))
    };
    if let Some(given) = examiner.community.filter(is_of_town) {
        return Ok(vec![on_plane(&given.polygons)]);
    }
    // A station serves its community, so a place beyond its contour only shares the name.
    let served_km = primary.contour(comparison.protection.protected)?.max_km;
    let is_served = |outline: &MultiPolygon| Euclidean.distance(&Point::new(0.0, 0.0), outline) <= served_km;
    Ok(if named.iter().any(is_served) { named } else { Vec::new() })
}

impl Interference {
    /// Where the heights are only rough, the whole interfering contour stands for it.
    fn of(pair: &ContourPair<'_>, is_rough: bool) -> Result<Self> {
        let (translator, primary) = (pair.interferer, pair.protected);
        let site = primary.site_of(translator);
        let area = if is_rough {
            let transfer = translator.site.frame.to(&primary.site.frame);
            translator.contour(pair.interfering)?.polygon().map_coords(|point| transfer.apply(point))
        } else {
            pair.overlap(0.0)?.map_or(Ok(MultiPolygon::empty()), |overlap| interference_area(pair, &overlap.shape))?
        };
        Ok(Self { area, site: primary.contour(pair.protected_level)?.contains(site).then_some(site.into()) })
    }

    fn distance_km(&self, point: Point) -> f64 {
        let to_areas = self.area.iter().map(|polygon| Euclidean.distance(&point, polygon));
        to_areas.chain(self.site.map(|site| Euclidean.distance(point, site))).fold(f64::INFINITY, f64::min)
    }

    fn meets(&self, outline: &MultiPolygon) -> bool {
        self.site.is_some_and(|site| Euclidean.distance(&site, outline) == 0.0)
            || !self.area.intersection(outline).0.is_empty()
    }
}
