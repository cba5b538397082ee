//! The searches for what fits: channels, a pattern, or sites.

pub(super) mod channels;
pub(super) mod clearance;
mod conditional;
mod designer;
mod estimate;
pub(super) mod height;
mod limit;
mod locality;
pub(super) mod locating;
mod max_power;
pub(super) mod mounting;
pub(super) mod pattern;
mod pick;
mod power_steps;
pub(super) mod rank;
pub(super) mod remedies;
mod site_points;
mod sites;
pub(super) mod siting;
mod towers;
