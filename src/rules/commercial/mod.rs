//! Part 73, Subpart B: full-service stations on channels 221-300.

pub(super) mod s73_207_channel_6;
pub(super) mod s73_207_spacing;
pub(super) mod s73_211_power;
pub(super) mod s73_215_contour_protection;
pub(super) mod s73_315_community;
pub(super) mod s73_316_antenna;
