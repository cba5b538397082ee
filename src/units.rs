//! Quantities, channels and coordinates as people write them.

use crate::error::quoted;

/// What a number measures. A bare number is in the first unit listed for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Power,
    Height,
    Distance,
    Field,
    Frequency,
    Angle,
}

/// Turns a number in some unit into the quantity's own unit.
pub(crate) type Unit = fn(f64) -> f64;

impl Quantity {
    /// The unit of that name, in any case.
    pub(crate) fn unit(self, name: &str) -> Option<Unit> {
        Some(match (self, name.to_lowercase().as_str()) {
            (_, "")
            | (Self::Power, "kw" | "kilowatt" | "kilowatts")
            | (Self::Height, "m" | "meter" | "meters" | "metre" | "metres")
            | (Self::Distance, "km")
            | (Self::Field, "dbu" | "dbµ" | "dbuv/m" | "dbµv/m")
            | (Self::Frequency, "mhz")
            | (Self::Angle, "deg" | "degrees" | "°") => |x| x,
            (Self::Power, "w" | "watt" | "watts") | (Self::Distance, "m") | (Self::Frequency, "khz") => |x| x / 1000.0,
            (Self::Power, "dbk") => from_db,
            (Self::Height, "ft" | "feet" | "foot" | "'") => |x| x * 0.3048,
            (Self::Distance, "mi" | "mile" | "miles") => |x| x * 1.609_344,
            (Self::Field, "mv/m") => |x| 60.0 + 20.0 * x.log10(),
            (Self::Field, "uv/m" | "µv/m") => |x| 20.0 * x.log10(),
            _ => return None,
        })
    }

    fn examples(self) -> &'static str {
        match self {
            Self::Power => "a power such as 6kW or 250W",
            Self::Height => "a height such as 100m or 328ft",
            Self::Distance => "a distance such as 28km or 60mi",
            Self::Field => "a field such as 60dBu or 1mV/m",
            Self::Frequency => "a frequency such as 89.9MHz",
            Self::Angle => "an angle in degrees such as 45",
        }
    }

    /// A number with an optional unit.
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        self.parse_in(text, |x| x)
    }

    /// As [`Self::parse`], where a bare number is in `bare`.
    pub(crate) fn parse_in(self, text: &str, bare: Unit) -> Result<f64, String> {
        let text = text.trim();
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let unit = match text[digits.len()..].trim() {
            "" => Some(bare),
            name => self.unit(name),
        };
        number(digits).zip(unit).map(|(value, unit)| unit(value)).filter(|value| value.is_finite()).ok_or_else(|| {
            format!("{} is not a finite number with a known unit. Write {}", quoted(text), self.examples())
        })
    }
}

/// A finite number, which may have a typographic minus.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value = match text.strip_prefix(['−', '–']) {
        Some(rest) => rest.parse::<f64>().ok().map(|x| -x),
        None => text.parse().ok(),
    };
    value.filter(|x| x.is_finite())
}

pub(crate) fn to_db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub(crate) fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

/// Rounded to that many decimals, and never negative zero.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// Rounded down to three significant figures, so that a limit still holds as printed.
pub(crate) fn three_figures_down(value: f64) -> f64 {
    if value <= 0.0 {
        return 0.0;
    }
    let scale = 10f64.powi((2 - value.log10().floor() as i32).max(0));
    (value * scale + 1e-9).floor() / scale
}

/// `250 W` or `6 kW`.
pub(crate) fn power_text(erp_kw: f64) -> String {
    if erp_kw < 1.0 { format!("{} W", rounded(erp_kw * 1000.0, 3)) } else { format!("{} kW", rounded(erp_kw, 4)) }
}

/// `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `1 record` or `2 records`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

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

/// Which coordinate a text gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

impl Axis {
    /// Decimal degrees, from decimal degrees or from degrees, minutes and seconds.
    ///
    /// The range is left to [`crate::Position`], which can see when the two are swapped.
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        if let Some(degrees) = number(text) {
            return Ok(degrees);
        }
        let (name, letters, example) = match self {
            Self::Latitude => ("latitude", ['n', 's'], "40.2732 or 40 16 23.5 N"),
            Self::Longitude => ("longitude", ['e', 'w'], "-76.8867 or 76 53 12.1 W"),
        };
        let bad = |why: &str| format!("{} is not a {name}{why}. Write it as {example}", quoted(text));
        let mut rest = text.trim().to_lowercase();
        for (word, letter) in
            [("north", "n"), ("south", "s"), ("east", "e"), ("west", "w"), ("deg", "°"), ("min", "'"), ("sec", "\"")]
        {
            rest = rest.replace(word, letter);
        }
        // In 40d16m23s the first s after the minutes marks seconds, not south.
        if let Some((degrees, after)) = rest.split_once('m') {
            let has_seconds = after.contains(|c: char| c.is_ascii_digit());
            rest = format!("{degrees} {}", if has_seconds { after.replacen('s', " ", 1) } else { after.to_owned() });
        }
        let mut rest = rest.trim();
        let compass = ['n', 's', 'e', 'w'];
        let letter = rest.chars().next().into_iter().chain(rest.chars().last()).find(|c| compass.contains(c));
        if let Some(letter) = letter {
            if !letters.contains(&letter) {
                return Err(bad(". Latitude and longitude may be swapped"));
            }
            rest = rest.strip_prefix(letter).or(rest.strip_suffix(letter)).unwrap_or(rest).trim();
        }
        let unsigned = rest.strip_prefix(['-', '−', '–']);
        if unsigned.is_some() && letter == Some(letters[0]) {
            return Err(bad(": its sign and its letter disagree"));
        }
        let negative = unsigned.is_some() || letter == Some(letters[1]);
        if rest.ends_with('-') {
            return Err(bad(": its minus sign belongs in front"));
        }
        let body = unsigned.unwrap_or(rest).trim_start_matches('+');
        let mut parts: Vec<&str> = body
            .split(|c: char| c.is_whitespace() || "°º˚d'′’‘´\"″”“:-".contains(c))
            .filter(|p| !p.is_empty())
            .collect();
        // 401623N packs degrees, minutes and seconds together.
        if let (Some(_), [packed]) = (letter, &parts[..]) {
            let (packed, whole) = (*packed, packed.find('.').unwrap_or(packed.len()));
            if packed.is_ascii() && (6..=7).contains(&whole) {
                parts = vec![&packed[..whole - 4], &packed[whole - 4..whole - 2], &packed[whole - 2..]];
            }
        }
        let values: Option<Vec<f64>> = parts.iter().map(|part| number(part).filter(|x| *x >= 0.0)).collect();
        let degrees = match values.as_deref() {
            Some(&[d]) => Some(d),
            Some(&[d, m]) if d.fract() == 0.0 && m < 60.0 => Some(d + m / 60.0),
            Some(&[d, m, s]) => sexagesimal(d, m, s),
            _ => None,
        };
        degrees.map(|d| if negative { -d } else { d }).ok_or_else(|| bad(""))
    }

    /// `40°16′23.5″ N`.
    pub(crate) fn text(self, degrees: f64) -> String {
        let tenths = (degrees.abs() * 36_000.0).round() as u64;
        let letter = match (self, degrees < 0.0) {
            (Self::Latitude, false) => 'N',
            (Self::Latitude, true) => 'S',
            (Self::Longitude, false) => 'E',
            (Self::Longitude, true) => 'W',
        };
        format!("{}°{:02}′{:02}.{}″ {letter}", tenths / 36_000, tenths / 600 % 60, tenths / 10 % 60, tenths % 10)
    }
}

/// Decimal degrees, if the three parts are in range. The FCC rounds some seconds up to 60.
pub(crate) fn sexagesimal(degrees: f64, minutes: f64, seconds: f64) -> Option<f64> {
    let valid = degrees >= 0.0
        && degrees.fract() == 0.0
        && minutes.fract() == 0.0
        && (0.0..60.0).contains(&minutes)
        && (0.0..=60.0).contains(&seconds);
    valid.then_some(degrees + minutes / 60.0 + seconds / 3600.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_units() {
        for (quantity, text, value) in [
            (Quantity::Power, "250W", 0.25),
            (Quantity::Power, "6 kW", 6.0),
            (Quantity::Power, "7.5E-5", 0.000_075),
            (Quantity::Power, "20dBk", 100.0),
            (Quantity::Height, "-328ft", -99.9744),
            (Quantity::Distance, "60mi", 96.560_64),
            (Quantity::Field, "1mV/m", 60.0),
            (Quantity::Field, "100 uV/m", 40.0),
        ] {
            assert!((quantity.parse(text).unwrap() - value).abs() < 1e-9, "{text}");
        }
        for text in ["", "NaN", "inf", "1e999", "6km", "kW", "1,5"] {
            assert!(Quantity::Power.parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn coordinates_take_the_usual_spellings() {
        for text in [
            "-76.875",
            "76.875W",
            "W 76.875°",
            "76 52 30 W",
            "-76 52 30",
            "76°52'30\"W",
            "76° 52′ 30″ W",
            "76-52-30.0 W",
            "W76:52:30",
            "76d52m30sW",
            "-76d52m30s",
            "76° 52.5' West",
            "0765230W",
            "−76.875",
            "76 deg 52 min 30 sec W",
        ] {
            assert_eq!(Axis::Longitude.parse(text), Ok(-76.875), "{text}");
        }
        assert_eq!(Axis::Latitude.parse("14d15m0s"), Ok(14.25));
        assert_eq!(Axis::Latitude.parse("14d15m0sS"), Ok(-14.25));
        assert_eq!(Axis::Latitude.parse("-0 30 0"), Ok(-0.5));
        for text in ["40 61 0 N", "40.5 30 N", "76 W", "-40 N", "north", "40 1 2 3", "nan", "40.5-"] {
            assert!(Axis::Latitude.parse(text).is_err(), "{text}");
        }
        assert_eq!(Axis::Longitude.text(-76.999_999), "77°00′00.0″ W");
    }

    #[test]
    fn channels_follow_the_table_of_73_501() {
        assert_eq!([87.9, 89.9, 107.9].map(|mhz| channel_at(mhz).unwrap()), [200, 210, 300]);
        assert_eq!(frequency_mhz(220), 91.9);
        assert!(channel_at(90.0).unwrap_err().contains("89.9 or 90.1"));
        assert!(parse_channel("89.9").unwrap_err().contains("channel 210"));
    }

    #[test]
    fn limits_round_down() {
        assert_eq!([0.12399, 6.0, 99.99, 100.0, 0.1].map(three_figures_down), [0.123, 6.0, 99.9, 100.0, 0.1]);
    }
}
