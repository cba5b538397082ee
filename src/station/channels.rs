//! The parts of the FM band.

use std::ops::RangeInclusive;

/// 87.9 to 107.9 MHz.
pub(crate) const FM_CHANNELS: RangeInclusive<u16> = CHANNEL_200..=300;
/// 87.9 MHz, which is reserved too, but open to few.
pub(crate) const CHANNEL_200: u16 = 200;
/// 88.1 to 91.9 MHz, for noncommercial stations.
pub(crate) const RESERVED_CHANNELS: RangeInclusive<u16> = 201..=220;
pub(crate) const COMMERCIAL_CHANNELS: RangeInclusive<u16> = 221..=300;
/// The TV channel just below the FM band.
pub(crate) const TV_CHANNEL_6: u16 = 6;
