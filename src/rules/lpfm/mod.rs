//! Part 73, Subpart G: low power FM stations.

pub(super) mod s73_807_borders;
mod s73_807_separations;
pub(super) mod s73_807_spacing;
mod s73_807_waiver;
pub(super) mod s73_811_power;
pub(super) mod s73_825_channel_6;
