//! The searches for what fits: channels, a pattern, or sites.

pub(super) mod channels;
mod conditional;
mod designer;
mod estimate;
pub(super) mod height;
mod limit;
mod locality;
pub(super) mod locating;
pub(super) mod max_power;
pub(super) mod mounting;
pub(super) mod pattern;
mod pick;
mod power_steps;
pub(super) mod rank;
pub(super) mod remedies;
mod site_points;
pub(super) mod sites;
mod towers;
