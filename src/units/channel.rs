//! FM channels and their frequencies: 47 CFR 73.201.

use super::figures::number;
use crate::error::quoted;

const FIRST_CHANNEL: f64 = 200.0;
const LAST_CHANNEL: f64 = 300.0;
/// Where channel 0 would be, and the step from each channel to the next. Tenths of a megahertz are exact in binary.
const ORIGIN_TENTHS: f64 = 479.0;
const SPACING_TENTHS: f64 = 2.0;
/// A frequency within this share of a channel's width, 2 kHz, is on that channel.
const ON_CHANNEL: f64 = 0.01;
/// The one TV channel that borders the FM band, at 82 to 88 MHz.
const TV_CHANNEL: u16 = 6;
const TV_CENTRE_MHZ: f64 = 85.0;

/// The centre frequency of an FM channel, or of TV channel 6.
pub(crate) fn frequency_mhz(channel: u16) -> f64 {
    if channel == TV_CHANNEL { TV_CENTRE_MHZ } else { (ORIGIN_TENTHS + SPACING_TENTHS * f64::from(channel)) / 10.0 }
}

fn in_band(channel: f64) -> bool {
    (FIRST_CHANNEL..=LAST_CHANNEL).contains(&channel)
}

/// The FM channel on a frequency.
pub(crate) fn channel_at(mhz: f64) -> Result<u16, String> {
    let exact = (mhz - ORIGIN_TENTHS / 10.0) / (SPACING_TENTHS / 10.0);
    if !(FIRST_CHANNEL - ON_CHANNEL..LAST_CHANNEL + ON_CHANNEL).contains(&exact) {
        let hint = if in_band(mhz) { ". It looks like a channel number" } else { "" };
        return Err(format!("{mhz} MHz is outside the FM band, 87.9 to 107.9 MHz{hint}"));
    }
    if (exact - exact.round()).abs() > ON_CHANNEL {
        let (below, above) = (frequency_mhz(exact as u16), frequency_mhz(exact as u16 + 1));
        return Err(format!("{mhz} MHz is between channels. Use {below} or {above}"));
    }
    Ok(exact.round() as u16)
}

/// An FM channel number.
pub(crate) fn parse_channel(text: &str) -> Result<u16, String> {
    match number(text).map(|value| (value, channel_at(value))) {
        Some((value, _)) if value.fract() == 0.0 && in_band(value) => Ok(value as u16),
        Some((mhz, Ok(channel))) => {
            Err(format!("{mhz} is a frequency, not a channel. Give it as the frequency, or use channel {channel}"))
        }
        _ => Err(format!("{} is not an FM channel. Use a whole number from 200 to 300", quoted(text))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_follow_the_table_of_73_501() {
        assert_eq!([87.9, 89.9, 107.9].map(|mhz| channel_at(mhz).unwrap()), [200, 210, 300]);
        assert_eq!(frequency_mhz(220), 91.9);
        assert!(channel_at(90.0).unwrap_err().contains("89.9 or 90.1"));
        assert!(parse_channel("89.9").unwrap_err().contains("channel 210"));
    }
}
