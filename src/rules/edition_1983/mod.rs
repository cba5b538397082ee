//! The sections whose text of 1983 differs from today's.

pub(super) mod s73_509_overlap;
pub(super) mod s73_511_power;
