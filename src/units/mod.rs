//! Quantities, channels and coordinates as people write them.

mod channel;
mod coordinate;
mod decibel;
mod figures;
mod quantity;
mod text;

pub(crate) use channel::{channel_at, frequency_mhz, parse_channel};
pub(crate) use coordinate::{Axis, sexagesimal};
pub(crate) use decibel::{field_db, from_db, to_db};
pub(crate) use figures::{number, rounded, three_figures_down};
pub(crate) use quantity::{KM_PER_MILE, METRES_PER_FOOT, METRES_PER_KM, Quantity, Unit, WATTS_PER_KW};
pub(crate) use text::{counted, grouped, power_text};
