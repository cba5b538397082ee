//! The directional antenna that covers the most and still fits.

use serde::Serialize;

use super::clearance::Clearance;
use super::designer::Designer;
use super::max_power::{Confirm, MaxPower, Search};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::{Edition, Served, class_of};
use crate::station::{Antenna, Pattern, Station};
use crate::study::proposal::Proposal;
use crate::study::{Coverage, Rank, Study};
use crate::uncertainty::{Assumption, Grade};
use crate::units::rounded;

/// The result of [`Study::design`]. It serialises as the program's JSON.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Design {
    pub(crate) schema: u32,
    /// The rule edition.
    pub rules: Edition,
    pub(crate) call_sign: String,
    pub(crate) channel: u16,
    /// The power where the field is 1. 0 where nothing fits.
    pub erp_kw: f64,
    /// Relative fields every 10 degrees from north, as [`Pattern`] parses them.
    pub pattern: Option<String>,
    /// The class at that power.
    pub class: Option<String>,
    /// Why nothing fits.
    pub reason: Option<String>,
    /// What was made greatest: `area`, `population` or `first-service`.
    pub objective: &'static str,
    /// What lies inside the 60 dBu contour.
    #[serde(flatten)]
    pub cover: Coverage,
    /// With [`Rank::FirstService`]: the people who would get their first noncommercial service.
    pub first_service_population: Option<u64>,
    /// And their second.
    pub second_service_population: Option<u64>,
    /// The most that fits without a pattern.
    pub non_directional_erp_kw: f64,
    pub(crate) non_directional_area_km2: f64,
    pub(crate) non_directional_population: Option<u64>,
    pub(crate) non_directional_first_service_population: Option<u64>,
    /// What keeps that from rising.
    pub non_directional_limited_by: String,
    /// In the objective. `None` where no non-directional antenna fits, or it covers nobody.
    pub gain_percent: Option<f64>,
    /// Whether the station files lack something that could lower it.
    pub incomplete: bool,
    /// Whether the answers are fit to file on.
    pub grade: Grade,
    /// The assumptions that could change one.
    pub assumptions: Vec<Assumption>,
    /// What a reader should know about the data.
    pub warnings: Vec<String>,
    /// The station with this power and pattern, ready for [`Study::check`].
    #[serde(skip)]
    pub proposal: Option<Station>,
}

impl Study {
    /// The best pattern and ERP for a proposal's site, height and channel. Its own are not used.
    ///
    /// ```
    /// use fmcontour::{Clearance, Options, Outcome, Position, Records, Station, Study};
    ///
    /// let study = Study::new(Records::sample()?, Options::default());
    /// // An invented site.
    /// let mut site = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 0.1);
    /// site.haat_m = Some(90.0);
    /// let design = study.design(&site, Clearance::default())?;
    /// assert!(design.erp_kw > design.non_directional_erp_kw);
    /// assert_eq!(study.check(&design.proposal.unwrap())?.verdict, Outcome::Clear);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn design(&self, station: &Station, clearance: Clearance) -> Result<Design> {
        let proposal = self.propose_for_search(&Station { antenna: Antenna::NonDirectional, ..station.clone() })?;
        self.require_rank(station)?;
        let mut search = Search::new(self, &proposal, clearance.checked()?);
        let (applicant, ceiling) = (search.applicant()?, search.ceiling(station.channel)?);
        let round = search.max_power(station.channel, ceiling, Confirm::Every)?;
        let round_facility = search.fitted(station.channel, &round);
        let designed = if round.ceiling_kw > 0.0 {
            // Where the limits go by direction, the peak may exceed the non-directional ceiling.
            let top_kw = applicant.profile().greatest_erp_kw.filter(|_| applicant.profile().is_limited_by_direction);
            Designer::new(search, top_kw.unwrap_or(ceiling.erp_kw))?.best(&round)?
        } else {
            let limit = self.limit_text(&round)?;
            Err(format!(
                "No power fits in any direction: even 1 W is blocked by {limit}. Move the site or change the channel."
            ))
        };
        self.describe_design(
            &proposal,
            (&round, round_facility.as_ref()),
            designed.as_ref().ok(),
            designed.as_ref().err().cloned(),
        )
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
        let (served, round_served) =
            (self.ranked_service(proposal, fitted)?, self.ranked_service(proposal, round_facility)?);
        let amount = |cover: Coverage, served: Option<Served>| {
            let people = served.map(|served| served.first).or(cover.population);
            people.filter(|_| self.rank() != Rank::Area).map_or(cover.area_km2, |people| people as f64)
        };
        let (amount, round_amount) = (amount(cover, served), amount(round_cover, round_served));
        let gaps = self.gaps_of_answer(proposal, fitted)?;
        let mut warnings = self.gap_warnings(&gaps);
        warnings.extend(self.change_hint(proposal));
        warnings.append(&mut self.hints(proposal)?);
        warnings.append(&mut self.warnings([&proposal.facility])?);
        let answer = fitted.map(|fitted| proposal.with(fitted.varied(|_| {})));
        warnings.append(&mut self.rank_warnings(answer.as_ref(), "With this pattern")?);
        let assumptions = self.assumptions_of_answers(proposal, fitted.map(std::slice::from_ref).unwrap_or_default());
        Ok(Design {
            grade: Grade::of(&assumptions),
            assumptions,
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
            objective: match self.rank() {
                Rank::People => "population",
                Rank::Area => "area",
                Rank::FirstService => "first-service",
            },
            cover,
            first_service_population: served.map(|served| served.first),
            second_service_population: served.map(|served| served.second),
            non_directional_first_service_population: round_served.map(|served| served.first),
            non_directional_erp_kw: round.erp_kw,
            non_directional_area_km2: round_cover.area_km2,
            non_directional_population: round_cover.population,
            non_directional_limited_by: self.limit_text(round)?,
            gain_percent: (round_amount > 0.0).then(|| rounded(100.0 * (amount / round_amount - 1.0), 1)),
            incomplete: !gaps.is_empty(),
            warnings,
            proposal: fitted.map(|fitted| fitted.station.clone()),
        })
    }
}
