//! Whether a proposal earns the preference, at worst and at best.

use serde::Serialize;

use super::footprint::{Case, Footprint};
use crate::atlas::Population;
use crate::error::Result;
use crate::rules::{LEAST_PEOPLE, LEAST_PERCENT, PREFERENCE, Preference, Served};
use crate::study::Study;
use crate::study::proposal::Proposal;
use crate::uncertainty::{AssumptionKind, screening_line};
use crate::units::grouped;

/// More people than any contour holds.
const COUNTLESS: u64 = 1_000_000_000;
const SMALL_SHARE: &str =
    "First service alone is under 10% of the people, which the FCC may count at the second level.";

/// Whether a proposal earns the preference of 47 CFR 73.7002(b). It has no bearing on the verdict.
///
/// ```
/// use fmcontour::{Options, Population, Position, Preference, Records, Station, Study};
///
/// // An invented town in Kansas, which one invented station serves.
/// let town = Position::new(38.5, -98.0)?;
/// let mut options = Options::default();
/// options.population = Some(Population::new([(town, 2500)]).into());
/// let [mut old, mut new] = [("OLD", 201), ("NEW", 210)].map(|(call, channel)| Station::new(call, channel, town, 1.0));
/// (old.haat_m, new.haat_m) = (Some(60.0), Some(60.0));
///
/// let report = Study::new(Records::from_stations([old])?, options).check(&new)?;
/// assert_eq!(report.proposal.unwrap().second_service_population, Some(2500));
/// assert_eq!(report.fair_distribution.unwrap().preference, Preference::Second);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FairDistribution {
    /// The paragraph of 47 CFR.
    pub rule: &'static str,
    /// What it earns even in the worst case.
    pub preference: Preference,
    /// What it earns in the best. Where that is more, the doubts leave it open.
    pub preference_at_best: Preference,
    /// The people who get their first service even in the worst case.
    pub least_first_service_population: u64,
    /// Those who get their first or their second.
    pub least_first_or_second_population: u64,
    /// The figures, and what they mean.
    pub message: String,
    /// Why the worst and best cases differ.
    pub doubts: Vec<String>,
    /// What all the figures take on trust.
    pub rests_on: Vec<AssumptionKind>,
    #[serde(skip)]
    pub(crate) counts: Counts,
}

/// The people in each case. The applicant's own contour is least in the worst, and greatest in the best.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) worst: Served,
    pub(crate) drawn: Served,
    pub(crate) best: Served,
    /// The area of that contour at its least and its greatest, against that drawn.
    pub(crate) area_scales: (f64, f64),
}

impl Counts {
    /// The fewest who are newly served, among the most people.
    fn preference_at_worst(&self) -> Preference {
        Served { population: self.best.population, ..self.worst }.preference_read_strictly()
    }

    fn preference_at_best(&self) -> Preference {
        Served { population: self.worst.population, ..self.best }.preference()
    }

    fn message(&self) -> String {
        let Self { worst, drawn, .. } = *self;
        // Rounded down, so that a share just under the limit does not read as meeting it.
        let percent = |people: u64| (1000 * people / drawn.population.max(1)) as f64 / 10.0;
        let mut text = format!(
            "First service to {} people ({:.1}%), and second service to {} ({:.1}%).",
            grouped(drawn.first),
            percent(drawn.first),
            grouped(drawn.second),
            percent(drawn.second)
        );
        if (worst.first, worst.second) != (drawn.first, drawn.second) {
            text += &format!(" At worst, {} and {}.", grouped(worst.first), grouped(worst.second));
        }
        let outcome = match (self.preference_at_worst(), self.preference_at_best()) {
            (Preference::None, Preference::None) => format!(
                "That earns no preference: {PREFERENCE} needs {LEAST_PERCENT}% of the people, and {}.",
                grouped(LEAST_PEOPLE)
            ),
            (Preference::None, _) => format!("Whether it earns the preference of {PREFERENCE} is uncertain."),
            (least, most) if least == most => format!("That earns the preference of {PREFERENCE} for {least} service."),
            (least, most) => {
                format!("That earns the preference of {PREFERENCE} for {least} service, and perhaps for {most}.")
            }
        };
        format!("{text} {outcome}")
    }
}

impl Study {
    /// `None` without a population, or where the section does not bind the proposal.
    pub(in crate::study) fn fair_distribution(&self, proposal: &Proposal<'_>) -> Result<Option<FairDistribution>> {
        match self.options.population.as_deref() {
            Some(people) if self.may_earn_preference(&proposal.facility.station)? => {
                self.weigh_service(proposal, people).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn weigh_service(&self, proposal: &Proposal<'_>, population: &Population) -> Result<FairDistribution> {
        let own = |case: Case| Footprint::of(&proposal.facility, case.of_applicant(), self.caution);
        let (least, as_drawn, greatest) = (own(Case::Worst)?, own(Case::Drawn)?, own(Case::Best)?);
        let others = self.others_meeting(proposal, &greatest)?;
        let doubts = self.doubts_of_service(proposal, &others, greatest.contour.max_km, population)?;
        let count = |own: &Footprint, case: Case, already: Option<&Footprint>| -> Result<Served> {
            Ok(own.served(population, &self.footprints(&others, case)?, already))
        };
        let drawn = count(&as_drawn, Case::Drawn, None)?;
        let (mut worst, mut best) = (drawn, drawn);
        if !doubts.messages.is_empty() {
            let licensed = proposal.licensed().map(|was| Footprint::of(was, Case::Worst.of_others(), self.caution));
            let licensed = licensed.transpose()?;
            let cases =
                rayon::join(|| count(&least, Case::Worst, licensed.as_ref()), || count(&greatest, Case::Best, None));
            (worst, best) = (cases.0?, cases.1?);
        }
        if doubts.has_unseen_stations {
            (worst.first, worst.second) = (0, 0);
        }
        if doubts.has_unseen_people {
            (worst, best) = (Served::default(), Served { population: COUNTLESS, first: COUNTLESS, second: 0 });
        }
        let scale = |own: &Footprint| own.contour.area_km2() / as_drawn.contour.area_km2();
        let counts = Counts { worst, drawn, best, area_scales: (scale(&least), scale(&greatest)) };
        let mut told = if worst == best { Vec::new() } else { doubts.messages };
        told.extend((drawn.preference() != drawn.preference_read_strictly()).then(|| SMALL_SHARE.to_owned()));
        Ok(FairDistribution {
            rule: PREFERENCE.citation,
            preference: counts.preference_at_worst(),
            preference_at_best: counts.preference_at_best(),
            least_first_service_population: worst.first,
            least_first_or_second_population: worst.first_or_second(),
            message: counts.message(),
            doubts: told,
            rests_on: doubts.assumed,
            counts,
        })
    }
}

impl FairDistribution {
    /// Its doubts, and then its assumptions in one sentence.
    pub(crate) fn caveats(&self) -> Vec<String> {
        self.doubts.iter().cloned().chain(screening_line(&self.rests_on)).collect()
    }
}
