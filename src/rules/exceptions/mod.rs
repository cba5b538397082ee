//! The exceptions to prohibited overlap, which several sections word alike.

mod exception;
pub(super) mod existing_overlap;
pub(super) mod showing;
pub(super) mod water;

pub(super) use exception::Exception;
