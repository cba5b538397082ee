//! 47 CFR 73.3573(a), 73.870(a) and 74.1233(a): whether a change to a station is minor or major.

use serde::Serialize;

use crate::contour::{ContourLevel, ContourPair, Facility};
use crate::error::Result;
use crate::rules::reach::{ADJACENT, INTERMEDIATE_FREQUENCY};
use crate::rules::rule::Rule;
use crate::rules::tables::s73_208_distance::distance_km;
use crate::rules::{Applicant, Paragraph};

const OF_STATION: &Paragraph = &Paragraph::applied("73.3573(a)", "Whether a change is minor or major");
const OF_TRANSLATOR: &Paragraph = &Paragraph::applied("74.1233(a)", "Whether a translator's change is minor or major");
const OF_LPFM: &Paragraph = &Paragraph::applied("73.870(a)", "Whether an LPFM station's change is minor or major");

/// 73.870(a): a move of no more than this is minor, wherever the contours lie.
const MINOR_LPFM_MOVE_KM: f64 = 11.2;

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
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[OF_STATION, OF_TRANSLATOR, OF_LPFM]
    }
}

impl Change {
    pub(crate) fn of(applicant: Applicant, licensed: &Facility, proposed: &Facility) -> Result<Self> {
        let (was, is) = (&licensed.station, &proposed.station);
        let apart = was.channel.abs_diff(is.channel);
        let is_related = ADJACENT.contains(&apart) || INTERMEDIATE_FREQUENCY.contains(&apart);
        let new_community = !was.city.is_empty() && !is.city.is_empty() && !was.city.eq_ignore_ascii_case(&is.city);
        let moves_away = !serves_some_of(licensed, proposed)?;
        let (paragraph, by_channel, by_community, by_move) = match applicant {
            Applicant::Noncommercial => (OF_STATION, !is_related, false, moves_away),
            Applicant::Commercial => (OF_STATION, !is_related, false, false),
            Applicant::ClassD => (OF_STATION, !ADJACENT.contains(&apart), new_community, moves_away),
            Applicant::LowPower => {
                (OF_LPFM, !is_related, false, moves_away && distance_km(was.position, is.position) > MINOR_LPFM_MOVE_KM)
            }
            Applicant::Translator => {
                let unbuilt_changes_band = !was.is_licensed() && was.in_reserved_band() != is.in_reserved_band();
                (OF_TRANSLATOR, !is_related || unbuilt_changes_band, false, moves_away)
            }
        };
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
