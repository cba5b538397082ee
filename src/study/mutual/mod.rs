//! Proposals that compete: each is checked against the others too, and those that exclude each other are ranked.

mod claims;
mod competition;
mod conflicts;
mod ranking;
mod rivals;

use std::sync::Arc;

pub use competition::{Competition, Rival, Standing};
use conflicts::Conflicts;
use rayon::prelude::*;
pub(super) use rivals::Rivals;

use super::neighbours::Index;
use super::{Outcome, Report, Study};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::station::Station;

impl Study {
    /// Checks each proposal with the others as pending applications. Each report, in the order of the proposals,
    /// has its [`group`](Report::group) and [how it stands there](Report::mutual).
    ///
    /// ```
    /// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
    ///
    /// // Invented proposals for one site, of which two are on adjacent channels.
    /// let site = Position::new(40.8351, -76.2126)?;
    /// let mut proposals = [("A", 203), ("B", 204), ("C", 215)].map(|(call, channel)| Station::new(call, channel, site, 0.2));
    /// proposals.iter_mut().for_each(|proposal| proposal.haat_m = Some(90.0));
    ///
    /// let reports = Study::new(Records::sample()?, Options::default()).check_mutual(&proposals)?;
    /// assert_eq!(Vec::from_iter(reports.iter().map(|report| report.group)), [1, 1, 2].map(Some));
    /// let first = reports[0].mutual.as_ref().unwrap();
    /// assert_eq!((first.verdict_alone, reports[0].verdict), (Outcome::Clear, Outcome::Prohibited));
    /// assert_eq!((first.rivals[0].name.as_str(), first.rivals[0].rules[0]), ("B", "73.509(a)"));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn check_mutual(&self, proposals: &[Station]) -> Result<Vec<Report>> {
        let names = distinct_names(proposals);
        let joint = self.with_rivals(proposals, &names)?;
        let tick = self.stage("Checking proposals", proposals.len());
        let check = |(own, proposal): (usize, &Station)| {
            Self { rivals: Rivals { own, ..joint.rivals.clone() }, ..joint.clone() }.check(proposal)
        };
        let mut reports =
            in_order(joint.rivals.places.clone().into_par_iter().zip(proposals).map(check).inspect(|_| tick()))?;

        let conflicts = Conflicts::among(&reports, &joint.rivals);
        let unranked = |(place, report): (usize, &Report)| {
            Competition::unranked(place, &names, conflicts.of(place, &names), verdict_alone(report, &joint.rivals))
        };
        let mut competitions = Vec::from_iter(reports.iter().enumerate().map(unranked));
        self.rank_rivals(&reports, &conflicts, &mut competitions)?;
        for (number, members) in conflicts.groups(|_, _, _| true).into_iter().enumerate() {
            members.into_iter().for_each(|member| reports[member].group = Some(number + 1));
        }
        reports.iter_mut().zip(competitions).for_each(|(report, competition)| report.mutual = Some(competition));
        Ok(reports)
    }

    /// The same study, with the proposals as applications on file.
    fn with_rivals(&self, proposals: &[Station], names: &[String]) -> Result<Self> {
        let as_application = |(proposal, name): (&Station, &String)| {
            Ok(self.propose(proposal)?.facility.varied(|station| {
                "APP".clone_into(&mut station.status);
                // Of a record a blank is unknown, but a proposal that does not ask for it lacks it.
                station.contour_protection.get_or_insert(false);
                if *name != station.name() {
                    station.call_sign.clone_from(name);
                }
            }))
        };
        let mut facilities: Vec<Facility> = self.facilities.par_iter().map(|record| record.varied(|_| {})).collect();
        facilities.append(&mut in_order(proposals.par_iter().zip(names).map(as_application))?);
        Ok(Self {
            rivals: Rivals { places: self.facilities.len()..facilities.len(), own: 0 },
            index: Arc::new(Index::new(&facilities)),
            facilities: Arc::new(facilities),
            ..self.clone()
        })
    }
}

/// A name that several proposals share is followed by each one's place in the file.
fn distinct_names(proposals: &[Station]) -> Vec<String> {
    let names = Vec::from_iter(proposals.iter().map(Station::name));
    let distinct = |(place, name): (usize, &String)| match names.iter().filter(|other| *other == name).count() {
        1 => name.clone(),
        _ => format!("{name} #{}", place + 1),
    };
    names.iter().enumerate().map(distinct).collect()
}

/// The verdict that a report would have without the other proposals.
fn verdict_alone(report: &Report, rivals: &Rivals) -> Outcome {
    let is_rival = |other: Option<usize>| other.is_some_and(|index| rivals.places.contains(&index));
    let mut alone = report.clone();
    alone.findings.retain(|finding| !is_rival(finding.link.and_then(|link| link.interferer.or(link.protected))));
    alone.checks.retain(|check| !is_rival(check.other));
    alone.conclude().verdict
}
