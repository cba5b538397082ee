//! AM stations, which matter only as the primary of a fill-in translator.

use crate::geodesy::Position;

/// An AM authorisation, at its daytime site. It is never a neighbour of an FM station.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct AmStation {
    pub(crate) call_sign: String,
    pub(crate) facility_id: Option<u64>,
    pub(crate) position: Position,
    /// Its community of licence.
    pub(crate) city: String,
    pub(crate) state: String,
    pub(crate) status: String,
}
