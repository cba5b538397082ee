//! The tables and formulas that several sections share.

pub(super) mod s73_207_separations;
pub(super) mod s73_208_distance;
pub(super) mod s73_211_classes;
pub(super) mod s73_313_haat;
pub(super) mod s74_1204_protected_contours;
