//! What would cure a prohibited proposal.

use serde::Serialize;

use super::clearance::Clearance;
use super::height::HigherAntenna;
use super::max_power::{Confirm, Search};
use crate::advice;
use crate::error::Result;
use crate::station::{Antenna, Station};
use crate::study::proposal::Proposal;
use crate::study::{ChannelRow, Report, Study};

/// What would be accepted in place of a prohibited proposal.
///
/// ```
/// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
///
/// // An invented station with too much power for its neighbours.
/// let study = Study::new(Records::sample()?, Options::default());
/// let mut proposal = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 50.0);
/// proposal.haat_m = Some(90.0);
/// proposal.erp_kw = study.check(&proposal)?.remedies.unwrap().max_erp_kw.unwrap();
/// assert_eq!(study.check(&proposal)?.verdict, Outcome::Clear);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Remedies {
    /// The most power that clears with the same channel and antenna. 0 where none does.
    pub max_erp_kw: Option<f64>,
    /// What keeps that power from rising.
    pub limited_by: String,
    /// Whether the station files lack something that could lower that power.
    pub incomplete: bool,
    /// The other channels where a non-directional antenna fits at the site, best first.
    pub open_channels: Vec<ChannelRow>,
    /// Why the search could not finish, if it could not.
    pub failure: Option<String>,
    /// Where a showing fails: the least height at which it would not.
    pub higher_antenna: Option<HigherAntenna>,
}

impl Study {
    pub(in crate::study) fn remedies(&self, proposal: &Proposal<'_>, report: &Report) -> Remedies {
        let mut remedies = Remedies::default();
        // Other channels meet other stations, whose terrain may be missing. The verdict stands without them.
        let searched = self.find_less_power(proposal, &mut remedies).and_then(|()| {
            remedies.higher_antenna = self.higher_antenna(report, remedies.max_erp_kw.unwrap_or(0.0))?;
            self.other_channels(proposal)
        });
        match searched {
            Ok(open_channels) => remedies.open_channels = open_channels,
            Err(error) => remedies.failure = Some(advice::for_program(&error)),
        }
        remedies
    }

    /// The remedy of power alone, for a proposal with any verdict.
    pub(crate) fn most_power(&self, proposal: &Station) -> Result<Remedies> {
        let mut remedies = Remedies::default();
        self.find_less_power(&self.propose(proposal)?, &mut remedies)?;
        Ok(remedies)
    }

    fn find_less_power(&self, proposal: &Proposal<'_>, remedies: &mut Remedies) -> Result<()> {
        let channel = proposal.facility.station.channel;
        let mut search = Search::new(self, proposal, Clearance::default());
        let max_power = search.max_power(channel, search.ceiling(channel)?, Confirm::Every)?;
        (remedies.max_erp_kw, remedies.limited_by) = (Some(max_power.erp_kw), self.limit_text(&max_power)?);
        remedies.incomplete = !self.gaps_of_answer(proposal, search.fitted(channel, &max_power).as_ref())?.is_empty();
        Ok(())
    }

    fn other_channels(&self, proposal: &Proposal<'_>) -> Result<Vec<ChannelRow>> {
        let facility = proposal.facility.varied(|station| {
            station.antenna = Antenna::NonDirectional;
            station.class = station.class.filter(|_| station.is_class_d());
        });
        let (mut rows, _) = self.channel_rows(&proposal.with(facility), None)?;
        rows.retain(|row| row.max_erp_kw > 0.0 && row.channel != proposal.facility.station.channel);
        rows.sort_by(|a, b| b.max_erp_kw.total_cmp(&a.max_erp_kw));
        Ok(rows)
    }
}
