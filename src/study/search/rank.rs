//! What `sites` and `pattern` make greatest.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::advice::{GIVE_PEOPLE, RANK};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Error, Result, quoted};
use crate::geodesy::Position;
use crate::rules::Served;
use crate::station::Station;
use crate::study::proposal::Proposal;
use crate::study::{SitePoint, Study};

/// A square kilometre is worth so few people that it only breaks ties.
pub(super) const PEOPLE_PER_KM2: f64 = 1e-6;
/// One person's first service is worth more than all the second service that a station could give.
const FIRST_SERVICE_WORTH: f64 = 1e6;
/// Rounding a pattern down for print shortens its contour by less than this share.
const PRINTING_LOSS: f64 = 0.005;

/// What a search makes greatest, inside the 60 dBu contour.
///
/// ```
/// use fmcontour::{Clearance, Options, Position, Rank, Records, Station, Study};
///
/// let study = Study::new(Records::sample()?, Options::default());
/// // An invented site.
/// let mut site = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 0.1);
/// site.haat_m = Some(90.0);
/// assert_eq!(study.with_rank(Rank::Area).design(&site, Clearance::default())?.objective, "area");
/// // People cannot be counted without a population.
/// assert!(study.with_rank("first-service".parse()?).design(&site, Clearance::default()).is_err());
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// The people, and then the area.
    People,
    /// The area, and then the people.
    Area,
    /// The people who would get their first noncommercial service, and then their second: 47 CFR 73.7002(b).
    FirstService,
}

impl Rank {
    const ALL: [Self; 3] = [Self::People, Self::Area, Self::FirstService];

    fn name(self) -> &'static str {
        ["people", "area", "first-service"][self as usize]
    }

    /// How far past a centre of population a pattern must reach to count it. First service is often one small town's.
    pub(super) fn overreach(self) -> f64 {
        if self == Self::FirstService { 1.0 + PRINTING_LOSS } else { 1.0 }
    }

    /// Puts the better of two areas with their people first. First service goes by the people here.
    pub(super) fn order_of_reach(self, a: (f64, Option<u64>), b: (f64, Option<u64>)) -> Ordering {
        let (by_area, by_people) = (b.0.total_cmp(&a.0), b.1.cmp(&a.1));
        if self == Self::Area { by_area.then(by_people) } else { by_people.then(by_area) }
    }

    /// Puts the better site first.
    pub(super) fn order(self, a: &SitePoint, b: &SitePoint) -> Ordering {
        let service = |site: &SitePoint| (site.first_service_population, site.second_service_population);
        let (by_people, by_area) =
            (b.best.population.cmp(&a.best.population), b.best.area_km2.total_cmp(&a.best.area_km2));
        match self {
            Self::People => by_people.then(by_area),
            Self::Area => by_area.then(by_people),
            Self::FirstService => service(b).cmp(&service(a)).then(by_people).then(by_area),
        }
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rank {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|rank| rank.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            Error::Invalid(format!("{} is not a ranking. Use people, area or first-service", quoted(text)))
        })
    }
}

impl serde::Serialize for Rank {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Study {
    /// The same study, with another [goal for its searches](crate::Options::rank). The two share their contours.
    pub fn with_rank(&self, rank: Rank) -> Self {
        let mut study = self.clone();
        study.options.rank = Some(rank);
        study
    }

    pub(super) fn rank(&self) -> Rank {
        self.options.rank.unwrap_or(if self.options.population.is_some() { Rank::People } else { Rank::Area })
    }

    /// Refuses a ranking that cannot be made for this station.
    pub(super) fn require_rank(&self, station: &Station) -> Result<()> {
        let rank = self.rank();
        if rank == Rank::FirstService && !self.may_earn_preference(station)? {
            return Err(Error::Invalid(format!(
                "first service counts only for a full-service station on channels 201-220, under today's rules. \
                 Set {RANK} to people or area"
            )));
        }
        if rank != Rank::Area && self.options.population.is_none() {
            return Err(Error::Invalid(format!("ranking by {rank} needs to know where people live. {GIVE_PEOPLE}")));
        }
        Ok(())
    }

    /// The first and second service of what fits, where that is the goal. Nobody is served where nothing fits.
    pub(super) fn ranked_service(&self, proposal: &Proposal<'_>, fitted: Option<&Facility>) -> Result<Option<Served>> {
        let people = self.options.population.as_deref().filter(|_| self.rank() == Rank::FirstService);
        people.map(|people| fitted.map_or(Ok(Served::default()), |at| self.served(proposal, at, people))).transpose()
    }

    /// What `check` would say of an answer's first service, where that is the goal.
    pub(super) fn rank_warnings(&self, answer: Option<&Proposal<'_>>, which: &str) -> Result<Vec<String>> {
        let answer = answer.filter(|_| self.rank() == Rank::FirstService);
        let found = answer.map(|answer| self.fair_distribution(answer)).transpose()?.flatten();
        let told = found.map(|found| (found.caveats(), found.message)).filter(|told| !told.0.is_empty());
        Ok(Vec::from_iter(told.map(|(caveats, message)| format!("{which}: {message} {}", caveats.join(" ")))))
    }

    /// The same, of the best of some sites.
    pub(super) fn rank_warnings_of_sites(&self, template: &Proposal<'_>, sites: &[SitePoint]) -> Result<Vec<String>> {
        let Some(site) = sites.first().filter(|_| self.rank() == Rank::FirstService) else { return Ok(Vec::new()) };
        let template = self.mounted(template, site.tower.as_deref());
        let (position, best) = (Position::wrapped(site.latitude, site.longitude), &site.best);
        let station =
            Station { position, channel: best.channel, erp_kw: best.max_erp_kw, ..template.facility.station.clone() };
        self.rank_warnings(Some(&template.with(self.facility_of(&station)?)), "At the best site")
    }

    /// The centres of population that the strongest antenna could reach, each with what it is worth. `None` is by area.
    pub(super) fn worth_of_people(
        &self,
        proposal: &Proposal<'_>,
        strongest: &Facility,
    ) -> Result<Option<Vec<(Position, f64)>>> {
        let Some(population) = self.options.population.as_deref().filter(|_| self.rank() != Rank::Area) else {
            return Ok(None);
        };
        let others =
            (self.rank() == Rank::FirstService).then(|| self.other_service(proposal, strongest)).transpose()?;
        let worth = |position: Position| match others.as_ref().map(|others| others.over(position.unit_vector())) {
            Some(0) => FIRST_SERVICE_WORTH,
            Some(1) | None => 1.0,
            Some(_) => 0.0,
        };
        let centres = population.around(strongest.station.position, strongest.reach_km(ContourLevel::SERVICE)?);
        Ok(Some(centres.map(|(position, people)| (position, f64::from(people) * worth(position))).collect()))
    }

    /// What an antenna is worth, in the same measure.
    pub(super) fn merit(&self, proposal: &Proposal<'_>, antenna: &Facility) -> Result<f64> {
        let cover = self.cover(antenna, ContourLevel::SERVICE)?;
        let people = match self.ranked_service(proposal, Some(antenna))? {
            Some(served) => Some(FIRST_SERVICE_WORTH * served.first as f64 + served.second as f64),
            None => cover.population.filter(|_| self.rank() == Rank::People).map(|people| people as f64),
        };
        Ok(people.map_or(cover.area_km2, |people| people + PEOPLE_PER_KM2 * cover.area_km2))
    }
}
