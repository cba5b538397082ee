//! Searches for what fits. Each puts its answers to the same rules as `check`.

pub(super) mod channels;
pub(super) mod max_power;
pub(super) mod pattern;
pub(super) mod sites;
