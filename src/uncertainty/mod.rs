//! Best and worst cases, and the verdict that follows from them.
//!
//! Whatever is not known exactly has a best case and a worst. A rule says how it stands in each, and
//! [`Cases::verdict`] alone decides: clear means that the worst case passes, and prohibited that the best case fails.

mod cases;
mod cause;
mod overlap;
mod verdict;

pub(crate) use cases::Cases;
pub(crate) use cause::Cause;
pub(crate) use overlap::{OverlapDoubt, UNIFORM_GUARD_KM};
pub use verdict::Verdict;
