//! 47 CFR 73.3573(a): whether a change to a station is minor or major. Each applicant's profile has its own test.

use serde::Serialize;

use crate::contour::{ContourLevel, ContourPair, Facility};
use crate::error::Result;
use crate::rules::profile::{Alteration, Major, OF_STATION};
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

/// How the FCC would process a change to a station. A major change must wait for a filing window.
///
/// ```
/// use fmcontour::{Options, Position, Records, Station, Study};
///
/// // An invented move of WITF-FM, from Harrisburg to the New York line.
/// let mut proposal = Station::new("WITF-FM", 208, Position::new(41.95, -76.9)?, 1.0);
/// (proposal.haat_m, proposal.modifies) = (Some(60.0), Some("WITF-FM".to_owned()));
/// let change = Study::new(Records::sample()?, Options::default()).check(&proposal)?.change.unwrap();
/// assert_eq!((change.major, change.rule), (true, "73.3573(a)"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Whether it is a major change.
    pub major: bool,
    /// The paragraph of 47 CFR.
    pub rule: &'static str,
    /// Which it is, and why.
    pub message: String,
}

pub(crate) struct Changes;

impl Rule for Changes {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[OF_STATION]
    }
}

impl Change {
    pub(crate) fn of(applicant: Applicant, licensed: &Facility, proposed: &Facility) -> Result<Self> {
        let (was, is) = (&licensed.station, &proposed.station);
        let (paragraph, major) = applicant.profile().changes;
        let Major { by_channel, by_community, by_move } =
            major(&Alteration { was, is, moves_away: !serves_some_of(licensed, proposed)? });
        let reasons = [
            (by_channel, format!("it goes from channel {} to {}", was.channel, is.channel)),
            (by_community, "it changes its community".to_owned()),
            (by_move, "its 1 mV/m contour misses the authorised one".to_owned()),
        ];
        let reasons: Vec<String> = reasons.into_iter().filter_map(|(holds, reason)| holds.then_some(reason)).collect();
        let name = was.name();
        let message = match reasons.is_empty() {
            true => format!("This is a minor change to {name}: {paragraph}."),
            false => format!(
                "This is a major change to {name}, which needs a filing window, as {}: {paragraph}.",
                reasons.join(" and ")
            ),
        };
        Ok(Self { major: !reasons.is_empty(), rule: paragraph.citation, message })
    }
}

fn serves_some_of(licensed: &Facility, proposed: &Facility) -> Result<bool> {
    let (level, distance_km) = (ContourLevel::SERVICE, licensed.distance_km(proposed));
    ContourPair { interferer: proposed, interfering: level, protected: licensed, protected_level: level, distance_km }
        .overlaps()
}
