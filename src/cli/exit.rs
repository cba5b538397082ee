//! The program's exit statuses.

/// Of `check`: the proposal is clear.
pub(super) const DONE: u8 = 0;
pub(super) const PROHIBITED: u8 = 1;
/// Any error. clap gives a bad flag the same status.
pub(super) const FAILED: u8 = 2;
pub(super) const UNRESOLVED: u8 = 3;
