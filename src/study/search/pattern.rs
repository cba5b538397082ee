//! The directional antenna that covers the most and still fits.

use serde::Serialize;

use super::max_power::{Clearance, ESTIMATE_SLACK_DB, Limit, MaxPower, Search};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Error, Result};
use crate::geodesy::{RADIALS, azimuth_deg, length};
use crate::rules::classes::class_of;
use crate::rules::{DEEPEST_DB, Edition, Neighbour, STEEPEST_DB};
use crate::station::{Antenna, Pattern, Station};
use crate::study::judge::Levels;
use crate::study::proposal::Proposal;
use crate::study::{Coverage, Study};
use crate::units::{from_db, rounded, three_figures_down, to_db};

/// One value every 10 degrees.
const VALUES: usize = 36;
/// Kept inside the limits on depth and slope, so that rounding to three decimals cannot break them.
const ROUNDING_DB: f64 = 0.06;

/// The ERP in dBk towards each tabulated azimuth.
type Powers = [f64; VALUES];

#[derive(Debug, Serialize)]
pub(crate) struct Design {
    pub(crate) schema: u32,
    pub(crate) rules: Edition,
    pub(crate) call_sign: String,
    pub(crate) channel: u16,
    /// 0 where nothing fits.
    pub(crate) erp_kw: f64,
    /// As the station CSV takes it.
    pub(crate) pattern: Option<String>,
    pub(crate) class: Option<String>,
    /// Why nothing fits.
    pub(crate) reason: Option<String>,
    /// `area` or `population`.
    pub(crate) objective: &'static str,
    #[serde(flatten)]
    pub(crate) cover: Coverage,
    pub(crate) non_directional_erp_kw: f64,
    pub(crate) non_directional_area_km2: f64,
    pub(crate) non_directional_population: Option<u64>,
    pub(crate) non_directional_limited_by: String,
    /// In the objective. `None` where no non-directional antenna fits, or it covers nobody.
    pub(crate) gain_percent: Option<f64>,
    pub(crate) incomplete: bool,
    pub(crate) warnings: Vec<String>,
    /// Ready for `check`.
    #[serde(skip)]
    pub(crate) proposal: Option<Station>,
}

struct Designer<'a> {
    search: Search<'a>,
    neighbours: Vec<Neighbour<'a>>,
    /// The greatest field on each degree that keeps every contour clear, where 1 kW is 1.
    caps: [f64; RADIALS],
    top_dbk: f64,
    /// On each degree, the distances of the population centres, nearest first, with the people so far.
    people: Option<Vec<Vec<(f32, f64)>>>,
}

impl Study {
    /// The best pattern and ERP for a proposal's site, height and channel. Its own are not used.
    pub(crate) fn design(&self, station: &Station, clearance: Clearance) -> Result<Design> {
        let mut plain = station.clone();
        plain.antenna = Antenna::NonDirectional;
        let proposal = self.propose(&plain)?;
        let mut search = Search::new(self, &proposal, clearance);
        let ceiling = search.ceiling(plain.channel)?;
        let round = search.max_power(plain.channel, ceiling, true)?;
        let round_facility = search.fitted(plain.channel, &round);
        let (fitted, reason) = if round.ceiling_kw > 0.0 {
            // A translator's limit goes by direction, so a directional one may exceed the non-directional ceiling.
            let top_kw = if plain.service == crate::station::Service::Translator { 0.25 } else { ceiling.0 };
            Designer::new(search, top_kw)?.best(&round)?
        } else {
            (
                None,
                Some(format!(
                    "No power fits in any direction: even 1 W is blocked by {}. Move the site or change the channel.",
                    self.limit_text(&round)?
                )),
            )
        };
        self.describe_design(&proposal, (&round, round_facility.as_ref()), fitted.as_ref(), reason)
    }

    fn describe_design(
        &self,
        proposal: &Proposal<'_>,
        (round, round_facility): (&MaxPower, Option<&Facility>),
        fitted: Option<&Facility>,
        reason: Option<String>,
    ) -> Result<Design> {
        let cover = |facility: Option<&Facility>| {
            facility.map_or(Ok(Coverage::default()), |facility| self.cover(facility, ContourLevel::SERVICE))
        };
        let (cover, round_cover) = (cover(fitted)?, cover(round_facility)?);
        let amount = |cover: Coverage| cover.population.map_or(cover.area_km2, |people| people as f64);
        let missing_data = self.missing_data(proposal, fitted)?;
        let mut warnings = self.missing_data_warnings(&missing_data);
        warnings.append(&mut self.hints(proposal)?);
        warnings.append(&mut self.warnings([&proposal.facility])?);
        Ok(Design {
            schema: crate::study::report::SCHEMA,
            rules: self.options.rules,
            call_sign: proposal.facility.station.call_sign.clone(),
            channel: proposal.facility.station.channel,
            erp_kw: fitted.map_or(0.0, |fitted| fitted.station.erp_kw),
            pattern: fitted
                .map(Facility::antenna)
                .transpose()?
                .and_then(|antenna| antenna.pattern.as_ref())
                .map(Pattern::text),
            class: fitted.map(class_of).transpose()?.flatten().map(|class| class.to_string()),
            reason,
            objective: if self.options.population.is_some() { "population" } else { "area" },
            cover,
            non_directional_erp_kw: round.erp_kw,
            non_directional_area_km2: round_cover.area_km2,
            non_directional_population: round_cover.population,
            non_directional_limited_by: self.limit_text(round)?,
            gain_percent: (amount(round_cover) > 0.0)
                .then(|| rounded(100.0 * (amount(cover) / amount(round_cover) - 1.0), 1)),
            incomplete: !missing_data.is_empty(),
            warnings,
            proposal: fitted.map(|fitted| fitted.station.clone()),
        })
    }
}

impl<'a> Designer<'a> {
    fn new(search: Search<'a>, top_kw: f64) -> Result<Self> {
        let channel = search.proposal.facility.station.channel;
        let (neighbours, strongest) = (search.neighbours(channel, top_kw), search.variant(channel, top_kw));
        let heights = strongest.heights()?;
        let mut caps_dbk = [f64::MAX; RADIALS];
        for (pair, _) in search.pairs(&strongest, &neighbours)? {
            let caps_for = |all: &mut dyn Iterator<Item = Levels>| -> Result<[f64; RADIALS]> {
                let mut caps = [f64::MAX; RADIALS];
                for levels in all {
                    let (own, other) = pair.protection.parties(levels.0, levels.1);
                    let reach_km = strongest.reach_km(own)?;
                    let cap = |azimuth: f64, km: f64| {
                        let most_dbk = own.dbu
                            - own.boost_db
                            - own.curve.reaching_dbu(heights.charted_m(azimuth), km)
                            - ESTIMATE_SLACK_DB;
                        for degree in [azimuth.floor(), azimuth.ceil()].map(|degree| degree as usize % RADIALS) {
                            caps[degree] = caps[degree].min(most_dbk);
                        }
                    };
                    // Where the site is inside a contour and still fits, an exception covers it,
                    // which only the judge knows.
                    if search.approaching(&pair, other, |points| points.within(reach_km, cap))?.is_none() {
                        return Ok([f64::MIN; RADIALS]);
                    }
                }
                Ok(caps)
            };
            let least = |caps: &[f64; RADIALS]| caps.iter().copied().fold(f64::MAX, f64::min);
            let caps = match pair.guard_band()? {
                None => caps_for(&mut std::iter::once(pair.levels()))?,
                Some(band) => std::cmp::max_by(
                    caps_for(&mut band.outer())?,
                    caps_for(&mut std::iter::once(band.full_power))?,
                    |a, b| least(a).total_cmp(&least(b)),
                ),
            };
            caps_dbk = std::array::from_fn(|degree| caps_dbk[degree].min(caps[degree]));
        }
        let reach_km = strongest.reach_km(ContourLevel::SERVICE)?;
        let people = search.study.options.population.as_ref().map(|population| {
            let mut by_degree = vec![Vec::new(); RADIALS];
            for (position, people) in population.around(strongest.station.position, reach_km) {
                let point = strongest.site.frame.project(position);
                by_degree[azimuth_deg(point).round() as usize % RADIALS]
                    .push((length(point) as f32, f64::from(people)));
            }
            for centres in &mut by_degree {
                centres.sort_by(|a: &(f32, f64), b| a.0.total_cmp(&b.0));
                (1..centres.len()).for_each(|i| centres[i].1 += centres[i - 1].1);
            }
            by_degree
        });
        Ok(Self {
            caps: caps_dbk.map(|dbk| from_db(dbk.min(60.0)).sqrt()),
            top_dbk: to_db(top_kw),
            search,
            neighbours,
            people,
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
            &powers.map(|dbk| ((from_db(dbk) / erp_kw).sqrt() * 1000.0 + 1e-6).floor().min(1000.0) / 1000.0),
        )
    }

    /// People, with area to break ties; or area alone.
    fn score(&self, antenna: &Facility) -> Result<f64> {
        let contour = antenna.contour(ContourLevel::SERVICE)?;
        let inside = |(centres, radius): (&Vec<(f32, f64)>, &f32)| {
            centres[..centres.partition_point(|centre| centre.0 <= *radius)].last().map_or(0.0, |centre| centre.1)
        };
        Ok(self.people.as_ref().map_or(contour.area_km2(), |people| {
            people.iter().zip(&contour.radii_km).map(inside).sum::<f64>() + 1e-6 * contour.area_km2()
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
        let mut most = self.caps[10 * value];
        for (beside, turn) in [(value + 1, 1), (value + VALUES - 1, RADIALS - 1)] {
            let field = from_db(powers[beside % VALUES]).sqrt();
            for step in 1..10 {
                let share = step as f64 / 10.0;
                most = most.min((self.caps[(10 * value + turn * step) % RADIALS] - share * field) / (1.0 - share));
            }
        }
        to_db(most.max(1e-9).powi(2))
    }

    /// Raises the values in turn, a little at a time so that none takes all the room, until none can rise.
    fn fill(&self, powers: &mut Powers, values: impl Iterator<Item = usize> + Clone) -> Result<()> {
        let mut stride_db = [0.5; VALUES];
        let mut rose = true;
        while std::mem::take(&mut rose) {
            for value in values.clone() {
                let was = powers[value];
                powers[value] = (was + stride_db[value])
                    .min(self.shape_allows_dbk(powers, value))
                    .min(self.caps_allow_dbk(powers, value));
                if powers[value] < was + 0.005 {
                    powers[value] = was;
                    continue;
                }
                rose = true;
                // For full service the other rules turn on the peak alone.
                let matters = !self.search.proposal.facility.station.is_full_service()
                    || powers.iter().all(|dbk| *dbk <= powers[value]);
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
        for drop_db in [1.0, 0.5, 0.2, 0.2] {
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
        self.search.blocked(&self.antenna(powers)?, &self.neighbours)
    }

    /// Takes up whatever room the judge allows beyond the caps, which know nothing of water or existing overlap.
    fn polish(&self, powers: &mut Powers) -> Result<()> {
        for stride_db in [1.5, 0.25] {
            // More power elsewhere never unblocks a value.
            let mut stuck = [false; VALUES];
            let mut rose = true;
            while std::mem::take(&mut rose) {
                for value in 0..VALUES {
                    let mut trial = *powers;
                    trial[value] = (powers[value] + stride_db).min(self.shape_allows_dbk(powers, value));
                    if stuck[value] || trial[value] < powers[value] + 0.1 {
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
    fn best(&self, round: &MaxPower) -> Result<(Option<Facility>, Option<String>)> {
        let flat = [to_db(round.ceiling_kw); VALUES];
        // Starting under the non-directional limit leaves the caps room to be traded.
        let mut powers = flat.map(|dbk| dbk - 0.1);
        self.fill(&mut powers, 0..VALUES)?;
        self.trade(&mut powers)?;
        for _ in 0..200 {
            if self.blocked(&powers)?.is_none() {
                break;
            }
            powers = powers.map(|dbk| dbk - 0.1);
        }
        let merit = |antenna: &Facility| {
            let cover = self.search.study.cover(antenna, ContourLevel::SERVICE)?;
            Ok::<_, Error>(cover.population.map_or(cover.area_km2, |people| people as f64 + 1e-6 * cover.area_km2))
        };
        let mut antenna = self.printed(&flat)?;
        // The flat start is needed only if the shaped one comes out no better than non-directional.
        for mut start in [powers, flat] {
            self.polish(&mut start)?;
            let shaped = self.printed(&start)?;
            if merit(&shaped)? > merit(&antenna)? && self.search.blocked(&shaped, &self.neighbours)?.is_none() {
                antenna = shaped;
                break;
            }
        }
        let Some(rule) = self.search.too_little(&antenna)? else { return Ok((Some(antenna), None)) };
        let limit = self.search.study.limit_text(&MaxPower { too_little: None, ..*round })?;
        let (weakest, strongest) =
            (crate::units::power_text(round.ceiling_kw), crate::units::power_text(antenna.station.erp_kw));
        Ok((
            None,
            Some(format!(
                "{limit} holds one direction to about {weakest}. The best pattern \
                 peaks at {strongest}, which is too little for {rule}."
            )),
        ))
    }
}
