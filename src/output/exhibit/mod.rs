//! The exhibit that goes with an application, and its figures.

pub(super) mod document;
pub(super) mod polar;
mod showing;
