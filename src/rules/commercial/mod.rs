//! Part 73, Subpart B: full-service stations on channels 221-300.

pub(super) mod s73_207_channel_6;
pub(super) mod s73_207_spacing;
pub(super) mod s73_211_power;
pub(super) mod s73_215_contour_protection;
pub(super) mod s73_315_community;
pub(super) mod s73_316_antenna;

use super::profile::{Major, OF_STATION, Profile};
use super::tables::s73_211_classes::GREATEST_KW;
use crate::station::COMMERCIAL_CHANNELS;

pub(super) const PROFILE: Profile = Profile {
    name: "commercial",
    word: "commercial",
    band: COMMERCIAL_CHANNELS,
    greatest_erp_kw: Some(GREATEST_KW),
    is_limited_by_direction: false,
    is_limited_by_spacing: true,
    is_told_of_interference: false,
    changes: (OF_STATION, |change| Major { by_channel: !change.is_to_related_channel(), ..Major::default() }),
};
