//! Best and worst cases, and the verdict that follows from them.
//!
//! Whatever is not known exactly has a best case and a worst. A rule says how it stands in each, and
//! [`Cases::verdict`] alone decides: clear means that the worst case passes, and prohibited that the best case fails.
//! An assumption leaves the verdict alone and lowers its grade, unless the study is strict.

mod assumption;
mod cases;
mod cause;
mod overlap;
mod supposition;
mod verdict;

pub use assumption::{Assumption, AssumptionKind, Grade};
pub(crate) use assumption::{Caution, screening_line};
pub(crate) use cases::Cases;
pub(crate) use cause::{COARSE_GUARD_M, Cause, Extreme, UNIFORM_GUARD_KM};
pub(crate) use overlap::{LIKELY_NULL_DB, OverlapDoubt};
pub(crate) use supposition::Supposition;
pub use verdict::Verdict;
