//! Part 73, Subpart G: low power FM stations.

pub(super) mod s73_807_borders;
mod s73_807_separations;
pub(super) mod s73_807_spacing;
mod s73_807_waiver;
pub(super) mod s73_811_power;
pub(super) mod s73_825_channel_6;
pub(super) mod s73_870_changes;

use super::profile::Profile;
use crate::station::Band;

pub(super) const PROFILE: Profile = Profile {
    name: "LPFM",
    word: "lpfm",
    band: Band::All.channels(),
    greatest_erp_kw: Some(s73_811_power::MOST_KW),
    is_limited_by_direction: true,
    is_limited_by_spacing: true,
    is_told_of_interference: true,
    changes: (s73_870_changes::A, s73_870_changes::major),
};
