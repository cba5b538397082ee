//! What a count of first and second service leaves in doubt, and what it takes on trust.

use std::collections::BTreeSet;

use super::others::Other;
use crate::atlas::{Population, Spread};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::reach_of_service;
use crate::study::Study;
use crate::study::assumption_texts::some_of;
use crate::study::gaps::NO_PERMITS;
use crate::study::proposal::Proposal;
use crate::uncertainty::{AssumptionKind, Cause, Caution};

const ALREADY_SERVED: &str = "The people whom the licence already serves may not count for a change.";
const LONELY: &str = "None of the FM stations read is near the site, so the files may be of somewhere else.";
const NOBODY: &str = "The population file has nobody in a state that the contour reaches.";

#[derive(Default)]
pub(super) struct Doubts {
    pub(super) messages: Vec<String>,
    pub(super) assumed: Vec<AssumptionKind>,
    /// A station that the files lack could serve anyone.
    pub(super) has_unseen_stations: bool,
    /// The people could be anywhere.
    pub(super) has_unseen_people: bool,
}

impl Study {
    pub(super) fn doubts_of_service(
        &self,
        proposal: &Proposal<'_>,
        others: &[Other<'_>],
        radius_km: f64,
        population: &Population,
    ) -> Result<Doubts> {
        let mut doubts = Doubts::default();
        doubts.assumed.extend(self.records.has_sample.then_some(AssumptionKind::Sample));
        doubts.assumed.extend(self.records.staleness.as_ref().map(|_| AssumptionKind::StaleStations));
        self.doubt_station_files(proposal, radius_km, &mut doubts)?;
        let drawn = Vec::from_iter([&proposal.facility].into_iter().chain(others.iter().filter_map(Other::drawn)));
        self.doubt_estimates(&drawn, &mut doubts)?;
        doubts.messages.extend(others.iter().filter_map(Other::doubt));
        doubts.messages.extend(proposal.licence.as_ref().map(|_| ALREADY_SERVED.to_owned()));
        self.doubt_population(&proposal.facility, population, &mut doubts)?;
        Ok(doubts)
    }

    /// Takes something on trust; or, in a strict study, says that it is in doubt.
    fn is_doubted(&self, kind: AssumptionKind, message: String, doubts: &mut Doubts) -> bool {
        let is_doubted = self.caution.doubts(kind);
        if is_doubted {
            doubts.messages.push(message);
        } else {
            doubts.assumed.push(kind);
        }
        is_doubted
    }

    fn doubt_station_files(&self, proposal: &Proposal<'_>, radius_km: f64, doubts: &mut Doubts) -> Result<()> {
        let mut lacking = self.unplaced_others(proposal, radius_km);
        lacking.extend(self.is_lonely(&proposal.facility).then(|| LONELY.to_owned()));
        if let Some(cuts) = self.uncovered_in(&proposal.facility, reach_of_service().iter())?.text() {
            let message =
                format!("The FCC's lists look cut: they hold no record {cuts}. Run `fmcontour fetch stations`.");
            if self.options.assume_complete {
                doubts.has_unseen_stations |= self.is_doubted(AssumptionKind::AssumeComplete, message, doubts);
            } else {
                lacking.push(message);
            }
        }
        if self.records.coverage.lacks_permits() {
            doubts.has_unseen_stations |= self.is_doubted(AssumptionKind::Status, NO_PERMITS.to_owned(), doubts);
        }
        doubts.has_unseen_stations |= !lacking.is_empty();
        doubts.messages.append(&mut lacking);
        Ok(())
    }

    fn doubt_estimates(&self, drawn: &[&Facility], doubts: &mut Doubts) -> Result<()> {
        for cause in Cause::ESTIMATES {
            let mut names = BTreeSet::new();
            for facility in drawn {
                let is_affected = cause.affects(facility, Caution::STRICT)?;
                names.extend(is_affected.then(|| facility.station.name()));
            }
            let message = format!("{}: {}.", estimate(cause), some_of(&names));
            match cause {
                _ if names.is_empty() => {}
                Cause::Assumed(kind) => _ = self.is_doubted(kind, message, doubts),
                _ => doubts.messages.push(message),
            }
        }
        Ok(())
    }

    fn doubt_population(&self, applicant: &Facility, population: &Population, doubts: &mut Doubts) -> Result<()> {
        let shape = applicant.shape(ContourLevel::SERVICE)?;
        let spread = population.spread_over(&shape);
        if spread == Spread::Nowhere {
            doubts.messages.push(NOBODY.to_owned());
            doubts.has_unseen_people = true;
        }
        for (kind, holds) in [
            (AssumptionKind::BlockGroups, population.is_coarse_over(&shape)),
            (AssumptionKind::PartialPopulation, spread == Spread::Part),
        ] {
            let message = format!("It rests on {}: {}.", kind.name(), kind.cure());
            doubts.has_unseen_people |= holds && self.is_doubted(kind, message, doubts);
        }
        Ok(())
    }
}

/// How some stations are drawn, and the cure.
fn estimate(cause: Cause) -> &'static str {
    match cause {
        Cause::UnknownPattern => "Drawn at full power all round, for want of --patterns",
        Cause::RecoveredPattern => "Drawn with an estimated pattern, for want of the LMS tables in --patterns",
        Cause::COARSE_TERRAIN => "Drawn on coarse terrain, for want of `fmcontour fetch terrain`",
        _ => "Drawn at one height all round, for want of --terrain",
    }
}
