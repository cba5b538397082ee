//! A showing in figures and words, and what would cure one that fails.

use std::sync::Arc;

use super::attempt::{Attempt, Lack, Trial};
use crate::atlas::Population;
use crate::contour::{ContourLevel, InterferenceZone, ZonePoint};
use crate::error::Result;
use crate::geodesy::Position;
use crate::uncertainty::{Cause, Extreme, Verdict};
use crate::units::{METRES_PER_KM, from_db, grouped, power_text, rounded, three_figures_down};

/// The least power that is worth offering.
const LEAST_KW: f64 = 0.001;
/// The power that would clear is found to within this.
const POWER_TOLERANCE_DB: f64 = 0.002;
/// Heights are offered in tenths of a metre, with a centimetre in hand.
const STEPS_A_METRE: f64 = 10.0;
const IN_HAND_M: f64 = 0.01;

const TO_MAKE_ONE: &str = "To make it, give --elevation-pattern and --occupied-height.";
const NO_HEIGHT: &str = "It cannot be measured without the antenna's height above ground: give --agl.";
const BOUNDLESS: &str = "That is too wide for a showing in free space.";

pub(crate) struct Showing {
    /// The protected station's field at the applicant's site.
    pub(crate) desired_dbu: f64,
    /// The applicant's contour within which it interferes.
    pub(crate) contour_dbu: f64,
    pub(crate) radius_m: f64,
    pub(crate) population: Option<u64>,
    pub(crate) note: String,
    pub(crate) made: Option<Arc<MadeShowing>>,
}

/// A showing that was measured, with all that its tables and pictures need.
#[derive(Debug)]
pub(crate) struct MadeShowing {
    pub(crate) rule: &'static str,
    /// Of the showing alone.
    pub(crate) verdict: Verdict,
    pub(crate) site: Position,
    pub(crate) erp_kw: f64,
    pub(crate) call_sign: String,
    pub(crate) other_call: String,
    pub(crate) other_name: String,
    pub(crate) other_facility_id: Option<u64>,
    pub(crate) other_distance_km: f64,
    pub(crate) desired_dbu: f64,
    pub(crate) contour_dbu: f64,
    pub(crate) zone: InterferenceZone,
    pub(crate) lowest: ZonePoint,
    pub(crate) occupied_m: Option<f64>,
    /// How much higher the antenna must be for even the worst case to clear.
    pub(crate) raise_m: Option<f64>,
    pub(crate) note: String,
}

impl MadeShowing {
    /// As a report gives it.
    pub(crate) fn clearance_m(&self) -> f64 {
        rounded(self.lowest.clearance_m, 2)
    }
}

impl Attempt<'_> {
    pub(crate) fn showing(&self, population: Option<&Population>) -> Result<Showing> {
        let (applicant, desired_dbu) = (self.applicant, self.desired_dbu(&[], Extreme::Least)?);
        let level = ContourLevel::interfering(desired_dbu + self.ratio_db);
        // Free space has no floor, so this may be less than a drawn contour's 30 m.
        let radius_km = level.curve.distance_km(applicant.peak_erp_kw(), applicant.heights()?.max_m, level.dbu);
        // In a neighbour's null, the contour may lie beyond the end of the curve.
        let population = match population.filter(|_| radius_km.is_ok()) {
            Some(population) => Some(applicant.people_inside(&applicant.draw(level)?, population)),
            None => None,
        };
        let radius_m = METRES_PER_KM * radius_km.unwrap_or(level.curve.end_km());
        let trial = self.trial()?;
        let made = trial.as_ref().map(|trial| self.measure(trial, desired_dbu)).transpose()?.flatten();
        let rest = match (&made, trial, population) {
            (Some(made), ..) => made.note.clone(),
            (None, Some(_), _) => BOUNDLESS.to_owned(),
            _ if self.is_made() => NO_HEIGHT.to_owned(),
            (.., Some(count)) => format!(
                "Its population points hold {} people, but workplaces and roads count too. {TO_MAKE_ONE}",
                grouped(count)
            ),
            _ => format!("Give --population to count its people. {TO_MAKE_ONE}"),
        };
        let note = format!(
            "For a {} showing: the desired field at the site is {desired_dbu:.1} dBu, so \
             interference lies within the {:.1} dBu contour, of radius {radius_m:.0} m. {rest}",
            self.paragraph, level.dbu
        );
        Ok(Showing { desired_dbu, contour_dbu: level.dbu, radius_m, population, note, made: made.map(Arc::new) })
    }

    fn measure(&self, trial: &Trial<'_>, desired_dbu: f64) -> Result<Option<MadeShowing>> {
        let (own, other, zone) = (&self.applicant.station, &self.other.station, trial.drawn()?);
        let Some(lowest) = zone.lowest()? else { return Ok(None) };
        let (verdict, clears) = (trial.cases()?.verdict(), zone.clears(trial.occupied_m())?);
        let mut sentences = vec![where_lowest(&zone, lowest, own.occupied_height_m, clears)];
        match verdict {
            Verdict::Excused => {
                sentences.push("So nobody is interfered with, if the FCC accepts the showing.".to_owned())
            }
            Verdict::Uncertain => sentences.append(&mut self.doubts(trial, clears)?),
            _ => {}
        }
        let cure = own.occupied_height_m.map(|occupied_m| self.cure(trial, occupied_m)).transpose()?.flatten();
        sentences.extend(cure.map(|cure| cure.sentence()));
        Ok(Some(MadeShowing {
            rule: self.paragraph.citation,
            verdict,
            site: own.position,
            erp_kw: own.erp_kw,
            call_sign: own.call_sign.clone(),
            other_call: other.call_sign.clone(),
            other_name: other.name(),
            other_facility_id: other.facility_id,
            other_distance_km: self.applicant.distance_km(self.other),
            desired_dbu,
            contour_dbu: desired_dbu + self.ratio_db,
            zone,
            lowest,
            occupied_m: own.occupied_height_m,
            raise_m: cure.map(|cure| cure.raise_m),
            note: sentences.join(" "),
        }))
    }

    /// Why it is uncertain, and what would settle it.
    fn doubts(&self, trial: &Trial<'_>, clears: bool) -> Result<Vec<String>> {
        let lacks = trial.lacks();
        let mut doubts: Vec<String> = lacks.iter().map(|lack| lack.cure().to_owned()).collect();
        doubts.extend(match trial.turning_cause(clears)? {
            None => None,
            Some(Cause::NoTerrain) if lacks.contains(&Lack::Terrain) => None,
            Some(Cause::Showing) if clears => {
                Some("The elevation pattern peaks under 1, and scaled to 1 it would fail. Scale it.".to_owned())
            }
            Some(Cause::Showing) => Some(format!(
                "The RCAMSL and the height above ground disagree by {:.1} m on this terrain, and the higher would \
                 clear. Give finer terrain, or only the height that is right.",
                trial.antenna_m.1 - trial.antenna_m.0
            )),
            Some(Cause::COARSE_TERRAIN) if trial.coarse_guard_m() > 0.0 => Some(format!(
                "The terrain is coarse, and ground {} m higher or lower would change this. Run \
                 `fmcontour fetch terrain` to settle it.",
                trial.coarse_guard_m()
            )),
            Some(Cause::NoTerrain | Cause::UNIFORM_HEIGHTS) => Some(format!(
                "{} has one height on every radial, and its field at another would change this. Give its terrain \
                 or its radial HAATs to settle it.",
                self.other.station.name()
            )),
            Some(cause) => Some(cause.explain(&[self.applicant, self.other], self.caution)?),
        });
        Ok(doubts)
    }

    /// `None` where the worst case clears already, or only the neighbour's pattern could cure it.
    fn cure(&self, trial: &Trial<'_>, occupied_m: f64) -> Result<Option<Cure>> {
        let (worst, erp_kw) = (trial.at_worst()?, self.applicant.station.erp_kw);
        if Cause::UnknownPattern.affects(self.other, self.caution)? || worst.clears(occupied_m)? {
            return Ok(None);
        }
        let Some(lowest) = worst.lowest()? else { return Ok(None) };
        let raise_m = ((occupied_m - lowest.clearance_m + IN_HAND_M) * STEPS_A_METRE).ceil() / STEPS_A_METRE;
        let clears_at = |kw: f64| {
            InterferenceZone { radius_m: worst.radius_m * (kw / erp_kw).sqrt(), ..worst.clone() }.clears(occupied_m)
        };
        if !clears_at(LEAST_KW)? {
            return Ok(Some(Cure { raise_m, erp_kw: None }));
        }
        let (mut passes_kw, mut fails_kw) = (LEAST_KW, erp_kw);
        while fails_kw > passes_kw * from_db(POWER_TOLERANCE_DB) {
            let middle_kw = (passes_kw * fails_kw).sqrt();
            *(if clears_at(middle_kw)? { &mut passes_kw } else { &mut fails_kw }) = middle_kw;
        }
        Ok(Some(Cure { raise_m, erp_kw: Some(three_figures_down(passes_kw)) }))
    }
}

/// Either change would lift one zone clear. The other rules may not allow it.
#[derive(Clone, Copy)]
struct Cure {
    raise_m: f64,
    erp_kw: Option<f64>,
}

impl Cure {
    fn sentence(self) -> String {
        let power = self.erp_kw.map(|kw| format!("at {}, or ", power_text(kw))).unwrap_or_default();
        format!("This zone would stay high enough {power}with the antenna {} m higher.", self.raise_m)
    }
}

impl Lack {
    fn cure(self) -> &'static str {
        match self {
            Self::Terrain => "The ground was taken as level: give --terrain to settle it.",
            Self::MakersPattern => "The FCC wants the maker's figures: give --elevation-pattern.",
            Self::OccupiedHeight => "Give --occupied-height, the highest place nearby where people may be.",
            Self::AntennaHeight => "The antenna's height was worked back from its HAAT: give --agl.",
        }
    }
}

fn where_lowest(zone: &InterferenceZone, lowest: ZonePoint, occupied_m: Option<f64>, clears: bool) -> String {
    // A near miss must not print as the height that it misses.
    let is_near = (lowest.clearance_m - occupied_m.unwrap_or(0.0)).abs() < 1.0 / STEPS_A_METRE;
    let height = format!("{:.*} m", if is_near { 2 } else { 1 }, rounded(lowest.clearance_m, 2));
    let how_low = match occupied_m.map(|m| rounded(m, 2)) {
        _ if lowest.clearance_m < 0.0 => format!("reaches the ground, with a clearance of {height}"),
        Some(m) if clears => format!("stays {height} above the ground, where nobody is higher than {m} m"),
        Some(m) => format!("comes down to {height} above the ground, where people may be at {m} m"),
        None => format!("stays {height} above the ground"),
    };
    format!(
        "By {} it {how_low}. It is lowest {:.0} m from the tower, at {:.0}°.",
        zone.elevation_pattern.description(),
        zone.distance_m(lowest),
        lowest.azimuth_deg
    )
}
