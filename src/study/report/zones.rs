//! The showings of a report, for its maps and its exhibit.

use std::sync::Arc;

use geo::{Coord, MultiPolygon};
use serde::Serialize;

use crate::atlas::Shape;
use crate::error::Result;
use crate::geodesy::{Frame, Position, heading};
use crate::rules::MadeShowing;
use crate::station::{EdgePoint, NADIR_DEG};
use crate::study::Report;
use crate::uncertainty::Verdict;
use crate::units::METRES_PER_KM;

const HALF_CIRCLE_DEG: f64 = 180.0;
/// The table has a row for each of these steps below the horizon.
const ROW_STEP_DEG: usize = 5;
/// The side view runs this far beyond the zone, is at least this wide each way, and has this many points each way.
const PROFILE_MARGIN: f64 = 1.1;
const LEAST_PROFILE_M: f64 = 20.0;
const PROFILE_POINTS: i32 = 150;

/// A zone from above.
#[derive(Debug)]
pub(crate) struct DrawnZone {
    pub(crate) showing: Arc<MadeShowing>,
    /// All the ground under it.
    pub(crate) footprint: ZoneArea,
    /// The ground over which it comes lower than people may be.
    pub(crate) too_low: Option<ZoneArea>,
    pub(crate) lowest: Position,
    /// The same point, in km from the tower.
    pub(crate) lowest_km: Coord,
}

#[derive(Debug)]
pub(crate) struct ZoneArea {
    pub(crate) shape: Shape,
    /// In km from the tower.
    pub(crate) plan: MultiPolygon,
}

/// The edge of a zone at one angle below the horizon.
#[derive(Debug, Serialize)]
pub(crate) struct Ray {
    depression_deg: f64,
    field: f64,
    erp_kw: f64,
    slant_m: f64,
    distance_m: f64,
    height_m: f64,
    ground_m: f64,
    clearance_m: f64,
    too_low: bool,
    lowest: bool,
}

/// A zone from the side, cut through its lowest point. Each point is metres along that azimuth, and a height.
#[derive(Debug)]
pub(crate) struct Section {
    pub(crate) rays: Vec<Ray>,
    pub(crate) outline: Vec<Coord>,
    pub(crate) ground: Vec<Coord>,
    pub(crate) foot_m: f64,
    /// The zone's lowest point, and the ground's height under it.
    pub(crate) lowest: (Coord, f64),
}

impl Report {
    /// Each showing that was measured, after the verdict of the finding or the check that it is for.
    pub(crate) fn showings(&self) -> impl Iterator<Item = (Verdict, &Arc<MadeShowing>)> {
        let of_findings = self.findings.iter().map(|finding| (finding.verdict, &finding.showing));
        let of_checks = self.checks.iter().map(|check| (check.verdict, &check.showing));
        of_findings.chain(of_checks).filter_map(|(verdict, made)| Some((verdict, made.as_ref()?)))
    }
}

impl DrawnZone {
    pub(super) fn of(showing: &Arc<MadeShowing>) -> Result<Self> {
        let (frame, zone, lowest) = (Frame::at(showing.site), &showing.zone, showing.lowest);
        let area = |plan: MultiPolygon| ZoneArea { shape: Shape::from_plane(&frame, &plan), plan };
        let occupied_m = showing.occupied_m.unwrap_or(0.0);
        let too_low = (lowest.clearance_m < occupied_m).then(|| zone.lower_than(occupied_m)).transpose()?;
        let lowest_km = heading(lowest.azimuth_deg) * (zone.distance_m(lowest) / METRES_PER_KM);
        Ok(Self {
            showing: showing.clone(),
            footprint: area(zone.footprint()),
            too_low: too_low.filter(|plan| !plan.0.is_empty()).map(area),
            lowest: frame.unproject(lowest_km),
            lowest_km,
        })
    }
}

impl Section {
    pub(super) fn of(showing: &MadeShowing) -> Result<Self> {
        let (zone, lowest) = (&showing.zone, showing.lowest);
        let (ahead_m, behind_m) =
            (zone.radius_toward_m(lowest.azimuth_deg), zone.radius_toward_m(lowest.azimuth_deg + HALF_CIRCLE_DEG));
        let place = |point: &EdgePoint, radius_m: f64| Coord {
            x: point.out * radius_m,
            y: zone.antenna_m - point.down * radius_m.abs(),
        };
        let edge = zone.elevation_pattern.outline();
        let ahead = edge.iter().map(|point| place(point, ahead_m));
        let step_m = (ahead_m.max(behind_m) * PROFILE_MARGIN).max(LEAST_PROFILE_M) / f64::from(PROFILE_POINTS);
        let distances_m = Vec::from_iter((-PROFILE_POINTS..=PROFILE_POINTS).map(|step| f64::from(step) * step_m));
        let heights_m = zone.profile_m(lowest.azimuth_deg, &distances_m)?;
        let bottom = EdgePoint { out: lowest.out, down: zone.elevation_pattern.underside().down(lowest.out) };
        Ok(Self {
            rays: rays(showing, bottom)?,
            outline: ahead.chain(edge.iter().rev().map(|point| place(point, -behind_m))).collect(),
            ground: distances_m.into_iter().zip(heights_m).map(Coord::from).collect(),
            foot_m: zone.ground.foot_m()?,
            lowest: (place(&bottom, ahead_m), place(&bottom, ahead_m).y - lowest.clearance_m),
        })
    }
}

/// Every step from the horizon to straight down, and the angle of the lowest point.
fn rays(showing: &MadeShowing, bottom: EdgePoint) -> Result<Vec<Ray>> {
    const SAME_ANGLE_DEG: f64 = 0.05;
    let (zone, azimuth_deg) = (&showing.zone, showing.lowest.azimuth_deg);
    let lowest_deg = if bottom.out == 0.0 { NADIR_DEG } else { bottom.down.atan2(bottom.out).to_degrees() };
    let steps = (0..=NADIR_DEG as usize).step_by(ROW_STEP_DEG).map(|angle| angle as f64);
    let steps = steps.filter(|angle| (angle - lowest_deg).abs() >= SAME_ANGLE_DEG);
    let mut angles = Vec::from_iter(steps.map(|angle| (angle, zone.elevation_pattern.field(angle))));
    angles.push((lowest_deg, bottom.down.hypot(bottom.out)));
    angles.sort_by(|a, b| a.0.total_cmp(&b.0));
    let radius_m = zone.radius_toward_m(azimuth_deg);
    let ray = |(depression_deg, field): (f64, f64)| {
        let point = EdgePoint::at(depression_deg, field);
        let (distance_m, height_m) = (point.out * radius_m, zone.antenna_m - point.down * radius_m);
        let ground_m = zone.profile_m(azimuth_deg, &[distance_m])?[0];
        Ok(Ray {
            depression_deg,
            field,
            erp_kw: showing.erp_kw * (field * radius_m / zone.radius_m).powi(2),
            slant_m: field * radius_m,
            distance_m,
            height_m,
            ground_m,
            clearance_m: height_m - ground_m,
            too_low: height_m - ground_m < showing.occupied_m.unwrap_or(0.0),
            lowest: depression_deg == lowest_deg,
        })
    };
    angles.into_iter().map(ray).collect()
}
