//! 47 CFR 74.1204(d) and 73.807(e): the showing that nobody is where a second or third adjacent channel interferes.

mod attempt;
mod figures;

pub(crate) use attempt::Attempt;
pub(crate) use figures::{MadeShowing, Showing};
