//! The parts of the FM band.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, Result, quoted};

/// 87.9 to 107.9 MHz.
pub(crate) const FM_CHANNELS: RangeInclusive<u16> = CHANNEL_200..=300;
/// 87.9 MHz, which is reserved too, but open to few.
pub(crate) const CHANNEL_200: u16 = 200;
/// 88.1 to 91.9 MHz, for noncommercial stations.
pub(crate) const RESERVED_CHANNELS: RangeInclusive<u16> = 201..=220;
pub(crate) const COMMERCIAL_CHANNELS: RangeInclusive<u16> = 221..=300;
/// The TV channel just below the FM band.
pub(crate) const TV_CHANNEL_6: u16 = 6;

/// The part of the dial that a search tries.
///
/// ```
/// assert_eq!("commercial".parse::<fmcontour::Band>()?, fmcontour::Band::Commercial);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Band {
    /// Channels 201-220.
    Reserved,
    /// Channels 221-300.
    Commercial,
    /// Both.
    All,
}

impl Band {
    pub(crate) const fn channels(self) -> RangeInclusive<u16> {
        match self {
            Self::Reserved => RESERVED_CHANNELS,
            Self::Commercial => COMMERCIAL_CHANNELS,
            Self::All => *RESERVED_CHANNELS.start()..=*COMMERCIAL_CHANNELS.end(),
        }
    }
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "reserved" => Ok(Self::Reserved),
            "commercial" => Ok(Self::Commercial),
            "all" => Ok(Self::All),
            _ => Err(Error::Invalid(format!("{} is not a band. Use reserved, commercial or all", quoted(text)))),
        }
    }
}
