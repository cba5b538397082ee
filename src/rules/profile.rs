//! What a search or a scan must know about a kind of applicant. Each service's folder has its own.

use std::ops::RangeInclusive;

use super::Paragraph;
use super::reach::{ADJACENT, INTERMEDIATE_FREQUENCY};
use crate::station::Station;

/// It sorts the changes of every full-service and Class D station.
pub(super) const OF_STATION: &Paragraph = &Paragraph::applied("73.3573(a)", "Whether a change is minor or major");

pub(crate) struct Profile {
    /// In the manual and in messages.
    pub(crate) name: &'static str,
    /// In a list of the kinds to scan.
    pub(super) word: &'static str,
    /// The channels that a search tries. Channel 200 is closed to new stations.
    pub(crate) band: RangeInclusive<u16>,
    /// The most ERP that any such station may have, unless its transmitter limits it instead.
    pub(crate) greatest_erp_kw: Option<f64>,
    /// Its limits on power go by direction, and not by the peak alone.
    pub(crate) is_limited_by_direction: bool,
    /// Distances, and not contours, say where it may be.
    pub(crate) is_limited_by_spacing: bool,
    /// No rule protects it, but its tables say what would interfere with it.
    pub(crate) is_told_of_interference: bool,
    /// The paragraph that sorts its changes, and what that makes major.
    pub(super) changes: (&'static Paragraph, fn(&Alteration<'_>) -> Major),
}

/// A station as it is authorised, and as it is proposed.
pub(super) struct Alteration<'a> {
    pub(super) was: &'a Station,
    pub(super) is: &'a Station,
    /// The two 1 mV/m contours do not meet.
    pub(super) moves_away: bool,
}

/// What makes a change major.
#[derive(Default)]
pub(super) struct Major {
    pub(super) by_channel: bool,
    pub(super) by_community: bool,
    pub(super) by_move: bool,
}

impl Alteration<'_> {
    pub(super) fn is_to_adjacent_channel(&self) -> bool {
        ADJACENT.contains(&self.was.channel.abs_diff(self.is.channel))
    }

    /// Adjacent, or at the intermediate frequency.
    pub(super) fn is_to_related_channel(&self) -> bool {
        self.is_to_adjacent_channel() || INTERMEDIATE_FREQUENCY.contains(&self.was.channel.abs_diff(self.is.channel))
    }
}
