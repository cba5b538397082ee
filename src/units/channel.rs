//! FM channels and their frequencies: 47 CFR 73.201.

use super::figures::number;
use crate::error::quoted;

/// The centre frequency of an FM channel (47 CFR 73.201), or of TV channel 6.
pub(crate) fn frequency_mhz(channel: u16) -> f64 {
    if channel == 6 { 85.0 } else { (479.0 + 2.0 * f64::from(channel)) / 10.0 }
}

/// The FM channel on a frequency.
pub(crate) fn channel_at(mhz: f64) -> Result<u16, String> {
    let exact = (mhz - 47.9) / 0.2;
    if !(199.99..300.01).contains(&exact) {
        let hint = if (200.0..=300.0).contains(&mhz) { ". It looks like a channel number" } else { "" };
        return Err(format!("{mhz} MHz is outside the FM band, 87.9 to 107.9 MHz{hint}"));
    }
    if (exact - exact.round()).abs() > 0.01 {
        let (below, above) = (frequency_mhz(exact as u16), frequency_mhz(exact as u16 + 1));
        return Err(format!("{mhz} MHz is between channels. Use {below} or {above}"));
    }
    Ok(exact.round() as u16)
}

/// An FM channel number.
pub(crate) fn parse_channel(text: &str) -> Result<u16, String> {
    match number(text) {
        Some(value) if value.fract() == 0.0 && (200.0..=300.0).contains(&value) => Ok(value as u16),
        Some(value) if channel_at(value).is_ok() => Err(format!(
            "{value} is a frequency, not a channel. Give it as the frequency, or use channel {}",
            channel_at(value)?
        )),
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
