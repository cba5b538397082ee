//! Shapes a pattern, one value at a time, up to what the neighbours and the rules allow.

use super::estimate::{ESTIMATE_SLACK_DB, greatest_levels};
use super::limit::Limit;
use super::max_power::{MaxPower, Search};
use super::rank::PEOPLE_PER_KM2;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::geodesy::{Position, RADIALS, azimuth_deg, length};
use crate::rules::{Comparison, DEEPEST_DB, Neighbour, STEEPEST_DB};
use crate::station::Pattern;
use crate::units::{from_db, power_text, rounded, three_figures_down, to_db};

/// A pattern has one value every 10 degrees, each printed in thousandths.
const STEP_DEG: usize = 10;
const VALUES: usize = RADIALS / STEP_DEG;
const THOUSANDTHS: f64 = 1000.0;
/// Keeps a value that is exactly a thousandth from being rounded down, despite floating point.
const EPSILON: f64 = 1e-6;
/// Kept inside the limits on depth and slope, so that rounding to three decimals cannot break them.
const ROUNDING_DB: f64 = 0.06;
/// These stand for no cap at all, and for no room at all.
const UNCAPPED_DBK: f64 = 60.0;
const FAINTEST_FIELD: f64 = 1e-9;

/// Filling raises a value by this much at a time, until it rises by less than the second.
const FILL_STRIDE_DB: f64 = 0.5;
const FILLED_DB: f64 = 0.005;
/// Each round of trading lowers each value in turn by one of these.
const TRADES_DB: [f64; 4] = [1.0, 0.5, 0.2, 0.2];
/// Polishing strides by each of these, where a value has room for the third.
const POLISH_STRIDES_DB: [f64; 2] = [1.5, 0.25];
const WORTH_POLISHING_DB: f64 = 0.1;
/// A pattern that the rules refuse is lowered by this much, up to so many times.
const BACK_OFF_DB: f64 = 0.1;
const BACK_OFFS: usize = 200;

/// The ERP in dBk towards each tabulated azimuth.
type Powers = [f64; VALUES];
/// The greatest ERP in dBk on each degree.
type Caps = [f64; RADIALS];
/// The distances of the population centres on one degree, nearest first, with the worth of their people so far.
type PeopleAlong = Vec<(f32, f64)>;

pub(super) struct Designer<'a> {
    search: Search<'a>,
    neighbours: Vec<Neighbour<'a>>,
    /// The greatest field on each degree that keeps every contour clear, where 1 kW is 1.
    caps: [f64; RADIALS],
    top_dbk: f64,
    is_limited_by_direction: bool,
    people: Option<Vec<PeopleAlong>>,
}

/// What keeps one comparison clear.
fn caps_of(search: &Search<'_>, comparison: &Comparison<'_>) -> Result<Caps> {
    let (heights, (own, other)) = (comparison.applicant.heights()?, greatest_levels(comparison)?);
    let (reach_km, mut caps) = (comparison.applicant.reach_km(own)?, [f64::MAX; RADIALS]);
    let cap = |azimuth: f64, km: f64| {
        let from_1kw_dbu = own.curve.reaching_dbu(heights.charted_m(azimuth, own.raised_m), km);
        for degree in [azimuth.floor(), azimuth.ceil()].map(|degree| degree as usize % RADIALS) {
            caps[degree] = caps[degree].min(own.dbu - own.boost_db - from_1kw_dbu - ESTIMATE_SLACK_DB);
        }
    };
    // Where the site is inside a contour and still fits, an exception covers it, which only the rules know.
    let is_inside = search.estimator.approaching(comparison, other, |points| points.within(reach_km, cap))?.is_none();
    Ok(if is_inside { [f64::MIN; RADIALS] } else { caps })
}

fn people_by_degree(strongest: &Facility, centres: Vec<(Position, f64)>, overreach: f64) -> Vec<PeopleAlong> {
    let mut by_degree = vec![PeopleAlong::new(); RADIALS];
    for (position, worth) in centres {
        let point = strongest.site.frame.project(position);
        by_degree[azimuth_deg(point).round() as usize % RADIALS].push(((overreach * length(point)) as f32, worth));
    }
    for centres in &mut by_degree {
        centres.sort_by(|a, b| a.0.total_cmp(&b.0));
        (1..centres.len()).for_each(|i| centres[i].1 += centres[i - 1].1);
    }
    by_degree
}

impl<'a> Designer<'a> {
    pub(super) fn new(search: Search<'a>, top_kw: f64) -> Result<Self> {
        let channel = search.proposal.facility.station.channel;
        let (neighbours, strongest) = (search.neighbours(channel, top_kw)?, search.variant(channel, top_kw));
        let mut caps_dbk = [UNCAPPED_DBK; RADIALS];
        for (comparison, _) in search.comparisons(&strongest, &neighbours)? {
            let caps = caps_of(&search, &comparison)?;
            caps_dbk = std::array::from_fn(|degree| caps_dbk[degree].min(caps[degree]));
        }
        let centres = search.study.worth_of_people(search.proposal, &strongest)?;
        Ok(Self {
            caps: caps_dbk.map(|dbk| from_db(dbk).sqrt()),
            top_dbk: to_db(top_kw),
            is_limited_by_direction: search.applicant()?.profile().is_limited_by_direction,
            people: centres.map(|centres| people_by_degree(&strongest, centres, search.study.rank().overreach())),
            search,
            neighbours,
        })
    }

    fn with_antenna(&self, erp_kw: f64, fields: &Powers) -> Result<Facility> {
        let pattern = Pattern::even(fields)?;
        Ok(self.search.proposal.facility.varied(|station| {
            station.erp_kw = erp_kw;
            station.set_pattern(pattern);
        }))
    }

    /// The search judges the exact antenna, so that rounding does not jostle values that are at their limits.
    fn antenna(&self, powers: &Powers) -> Result<Facility> {
        let peak_dbk = powers.iter().copied().fold(f64::MIN, f64::max);
        self.with_antenna(rounded(from_db(peak_dbk), 9), &powers.map(|dbk| from_db(dbk - peak_dbk).sqrt()))
    }

    /// The antenna as it is printed, and so as it is filed: every figure rounded down.
    fn printed(&self, powers: &Powers) -> Result<Facility> {
        let erp_kw = three_figures_down(self.antenna(powers)?.station.erp_kw);
        self.with_antenna(
            erp_kw,
            &powers.map(|dbk| {
                ((from_db(dbk) / erp_kw).sqrt() * THOUSANDTHS + EPSILON).floor().min(THOUSANDTHS) / THOUSANDTHS
            }),
        )
    }

    /// What its people are worth, with area to break ties; or area alone.
    fn score(&self, antenna: &Facility) -> Result<f64> {
        let contour = antenna.contour(ContourLevel::SERVICE)?;
        let inside = |(centres, radius): (&PeopleAlong, &f32)| {
            centres[..centres.partition_point(|centre| centre.0 <= *radius)].last().map_or(0.0, |centre| centre.1)
        };
        Ok(self.people.as_ref().map_or(contour.area_km2(), |people| {
            people.iter().zip(&contour.radii_km).map(inside).sum::<f64>() + PEOPLE_PER_KM2 * contour.area_km2()
        }))
    }

    /// The most that one value may be, by the limits on power, slope and depth.
    fn shape_allows_dbk(&self, powers: &Powers, value: usize) -> f64 {
        let beside = powers[(value + 1) % VALUES].min(powers[(value + VALUES - 1) % VALUES]);
        let weakest = (0..VALUES).filter(|other| *other != value).map(|other| powers[other]).fold(f64::MAX, f64::min);
        self.top_dbk.min(beside + STEEPEST_DB - ROUNDING_DB).min(weakest + DEEPEST_DB - ROUNDING_DB)
    }

    /// The most that one value may be, by the caps on the degrees that it shares with the values beside it.
    fn caps_allow_dbk(&self, powers: &Powers, value: usize) -> f64 {
        let mut most = self.caps[STEP_DEG * value];
        for (beside, turn) in [(value + 1, 1), (value + VALUES - 1, RADIALS - 1)] {
            let field = from_db(powers[beside % VALUES]).sqrt();
            for step in 1..STEP_DEG {
                let share = step as f64 / STEP_DEG as f64;
                most =
                    most.min((self.caps[(STEP_DEG * value + turn * step) % RADIALS] - share * field) / (1.0 - share));
            }
        }
        to_db(most.max(FAINTEST_FIELD).powi(2))
    }

    /// Raises the values in turn, a little at a time so that none takes all the room, until none can rise.
    fn fill(&self, powers: &mut Powers, values: impl Iterator<Item = usize> + Clone) -> Result<()> {
        let mut stride_db = [FILL_STRIDE_DB; VALUES];
        let mut rose = true;
        while std::mem::take(&mut rose) {
            for value in values.clone() {
                let was = powers[value];
                powers[value] = (was + stride_db[value])
                    .min(self.shape_allows_dbk(powers, value))
                    .min(self.caps_allow_dbk(powers, value));
                if powers[value] < was + FILLED_DB {
                    powers[value] = was;
                    continue;
                }
                rose = true;
                // Unless they go by direction, the other rules turn on the peak alone.
                let matters = self.is_limited_by_direction || powers.iter().all(|dbk| *dbk <= powers[value]);
                if matters && self.search.blocked_by_checks(&self.antenna(powers)?, &self.neighbours)?.is_some() {
                    (powers[value], stride_db[value]) = (was, stride_db[value] / 2.0);
                }
            }
        }
        Ok(())
    }

    /// Where two values share a cap, lowering one may let the other gain more than it loses.
    fn trade(&self, powers: &mut Powers) -> Result<()> {
        let mut best = self.score(&self.antenna(powers)?)?;
        for drop_db in TRADES_DB {
            for value in 0..VALUES {
                let mut trial = *powers;
                for (other, dbk) in trial.iter_mut().enumerate() {
                    let apart = value.abs_diff(other).min(VALUES - value.abs_diff(other)) as f64;
                    *dbk = dbk.min(
                        powers[value] - drop_db + (apart * (STEEPEST_DB - ROUNDING_DB)).min(DEEPEST_DB - ROUNDING_DB),
                    );
                }
                self.fill(&mut trial, (1..VALUES).map(|step| (value + step) % VALUES))?;
                self.fill(&mut trial, 0..VALUES)?;
                let score = self.score(&self.antenna(&trial)?)?;
                if score > best {
                    (best, *powers) = (score, trial);
                }
            }
        }
        Ok(())
    }

    fn blocked(&self, powers: &Powers) -> Result<Option<Limit>> {
        self.blocker_of(&self.antenna(powers)?)
    }

    fn blocker_of(&self, antenna: &Facility) -> Result<Option<Limit>> {
        Ok(self.search.blocked(antenna, &self.neighbours)?.or(self.search.lacks_records(antenna)?))
    }

    /// Takes up whatever room the rules allow beyond the caps, which know nothing of water or existing overlap.
    fn polish(&self, powers: &mut Powers) -> Result<()> {
        for stride_db in POLISH_STRIDES_DB {
            // More power elsewhere never unblocks a value.
            let mut stuck = [false; VALUES];
            let mut rose = true;
            while std::mem::take(&mut rose) {
                for value in 0..VALUES {
                    let mut trial = *powers;
                    trial[value] = (powers[value] + stride_db).min(self.shape_allows_dbk(powers, value));
                    if stuck[value] || trial[value] < powers[value] + WORTH_POLISHING_DB {
                        continue;
                    }
                    stuck[value] = self.blocked(&trial)?.is_some();
                    if !stuck[value] {
                        (*powers, rose) = (trial, true);
                    }
                }
            }
        }
        Ok(())
    }

    /// The antenna, or why there is none.
    pub(super) fn best(&self, round: &MaxPower) -> Result<Result<Facility, String>> {
        let flat = [to_db(round.ceiling_kw); VALUES];
        // Starting under the non-directional limit leaves the caps room to be traded.
        let mut powers = flat.map(|dbk| dbk - BACK_OFF_DB);
        self.fill(&mut powers, 0..VALUES)?;
        self.trade(&mut powers)?;
        for _ in 0..BACK_OFFS {
            if self.blocked(&powers)?.is_none() {
                break;
            }
            powers = powers.map(|dbk| dbk - BACK_OFF_DB);
        }
        let merit = |antenna: &Facility| self.search.study.merit(self.search.proposal, antenna);
        let mut antenna = self.printed(&flat)?;
        // The flat start is needed only if the shaped one comes out no better than non-directional.
        for mut start in [powers, flat] {
            self.polish(&mut start)?;
            let shaped = self.printed(&start)?;
            if merit(&shaped)? > merit(&antenna)? && self.blocker_of(&shaped)?.is_none() {
                antenna = shaped;
                break;
            }
        }
        let Some(rule) = self.search.too_little(&antenna)? else { return Ok(Ok(antenna)) };
        let limit = self.search.study.limit_text(&MaxPower { too_little: None, ..*round })?;
        let (weakest, strongest) = (power_text(round.ceiling_kw), power_text(antenna.station.erp_kw));
        Ok(Err(format!(
            "{limit} holds one direction to about {weakest}. The best pattern \
             peaks at {strongest}, which is too little for {rule}."
        )))
    }
}
