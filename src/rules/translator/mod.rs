//! Part 74, Subpart L: FM translators.

pub(super) mod s74_1204_borders;
mod s74_1204_fill_in;
pub(super) mod s74_1204_overlap;
pub(super) mod s74_1205_channel_6;
pub(super) mod s74_1233_changes;
pub(super) mod s74_1235_borders;
pub(super) mod s74_1235_power;

use super::profile::Profile;
use crate::station::Band;

pub(super) const PROFILE: Profile = Profile {
    name: "translator",
    word: "translator",
    band: Band::All.channels(),
    greatest_erp_kw: Some(s74_1235_power::MOST_KW),
    is_limited_by_direction: true,
    is_limited_by_spacing: false,
    is_told_of_interference: false,
    changes: (s74_1233_changes::A, s74_1233_changes::major),
};
