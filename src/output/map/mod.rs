//! Results as maps: one to print, and one for a browser.

pub(crate) mod backdrop;
pub(crate) mod heat;
mod labels;
pub(super) mod live;
pub(crate) mod mercator;
pub(crate) mod overlay;
pub(super) mod page;
pub(super) mod pairing;
mod png;
mod relief;
pub(super) mod scene;
pub(crate) mod script;
pub(super) mod svg;
mod view;
pub(super) mod zone_plan;
