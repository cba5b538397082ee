//! Part 74, Subpart L: FM translators.

pub(super) mod s74_1204_borders;
mod s74_1204_fill_in;
pub(super) mod s74_1204_overlap;
pub(super) mod s74_1205_channel_6;
pub(super) mod s74_1235_borders;
pub(super) mod s74_1235_power;
