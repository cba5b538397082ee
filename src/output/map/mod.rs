//! Results as maps: one to print, and one for a browser.

pub(super) mod heat;
mod labels;
pub(super) mod page;
pub(super) mod scene;
pub(super) mod svg;
mod view;
