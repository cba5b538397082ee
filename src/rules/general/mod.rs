//! The sections that bind more than one service.

pub(super) mod s73_1030_quiet_zones;
pub(super) mod s73_207_borders;
pub(super) mod s73_210_class;
pub(super) mod s73_313_prediction;
pub(super) mod s73_316_pattern_slope;
pub(super) mod s73_3573_changes;
pub(super) mod treaties;
