//! Latitudes and longitudes, in their many spellings.

use super::figures::number;
use crate::error::quoted;

const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
/// What keyboards and word processors put between degrees, minutes and seconds.
const MARKS: &str = "°º˚d'′’‘´\"″”“:-";
/// The digits before the point in DDMMSS and DDDMMSS.
const PACKED_DIGITS: std::ops::RangeInclusive<usize> = 6..=7;
/// Coordinates are shown to a tenth of a second, about 3 m.
const TENTHS_PER_MINUTE: u64 = 600;
const TENTHS_PER_DEGREE: u64 = 60 * TENTHS_PER_MINUTE;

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
        let (name, example) = match self {
            Self::Latitude => ("latitude", "40.2732 or 40 16 23.5 N"),
            Self::Longitude => ("longitude", "-76.8867 or 76 53 12.1 W"),
        };
        number(text)
            .map_or_else(|| self.parse_spelled(text), Ok)
            .map_err(|why| format!("{} is not a {name}{why}. Write it as {example}", quoted(text)))
    }

    /// The letters of the positive and the negative hemisphere.
    fn letters(self) -> (char, char) {
        match self {
            Self::Latitude => ('n', 's'),
            Self::Longitude => ('e', 'w'),
        }
    }

    /// The error is what to add to "is not a latitude".
    fn parse_spelled(self, text: &str) -> Result<f64, &'static str> {
        let (positive, negative) = self.letters();
        let text = abbreviated(text);
        let (letter, signed) = split_hemisphere(text.trim());
        if letter.is_some_and(|letter| letter != positive && letter != negative) {
            return Err(". Latitude and longitude may be swapped");
        }
        let has_minus = signed.starts_with(MINUS_SIGNS);
        if has_minus && letter == Some(positive) {
            return Err(": its sign and its letter disagree");
        }
        if signed.ends_with('-') {
            return Err(": its minus sign belongs in front");
        }
        let unsigned = signed.strip_prefix(MINUS_SIGNS).unwrap_or(signed).trim_start_matches('+');
        let degrees = magnitude(unsigned, letter.is_some()).ok_or("")?;
        Ok(if has_minus || letter == Some(negative) { -degrees } else { degrees })
    }

    /// `40°16′23.5″ N`.
    pub(crate) fn text(self, degrees: f64) -> String {
        let (positive, negative) = self.letters();
        let letter = if degrees < 0.0 { negative } else { positive }.to_ascii_uppercase();
        let total = (degrees.abs() * TENTHS_PER_DEGREE as f64).round() as u64;
        let (whole, minutes) = (total / TENTHS_PER_DEGREE, total % TENTHS_PER_DEGREE / TENTHS_PER_MINUTE);
        let tenths = total % TENTHS_PER_MINUTE;
        format!("{whole}°{minutes:02}′{:02}.{}″ {letter}", tenths / 10, tenths % 10)
    }
}

/// In lower case, with marks for words, so that the only letters left are a `d` and the hemisphere's.
fn abbreviated(text: &str) -> String {
    let words =
        [("north", "n"), ("south", "s"), ("east", "e"), ("west", "w"), ("deg", "°"), ("min", "'"), ("sec", "\"")];
    let text = words.iter().fold(text.trim().to_lowercase(), |text, (word, mark)| text.replace(word, mark));
    let Some((degrees, after)) = text.split_once('m') else { return text };
    // In 40d16m23s the first s after the minutes marks seconds, not south.
    let has_seconds = after.contains(|c: char| c.is_ascii_digit());
    format!("{degrees} {}", if has_seconds { after.replacen('s', " ", 1) } else { after.to_owned() })
}

/// The hemisphere's letter, from either end, and the rest.
fn split_hemisphere(text: &str) -> (Option<char>, &str) {
    let compass = ['n', 's', 'e', 'w'];
    match (text.strip_prefix(compass), text.strip_suffix(compass)) {
        (Some(rest), _) => (text.chars().next(), rest.trim()),
        (_, Some(rest)) => (text.chars().last(), rest.trim()),
        _ => (None, text),
    }
}

/// Degrees from one, two or three unsigned parts. With a hemisphere, as in 401623N, they may be packed together.
fn magnitude(text: &str, may_be_packed: bool) -> Option<f64> {
    let parts: Vec<&str> =
        text.split(|c: char| c.is_whitespace() || MARKS.contains(c)).filter(|part| !part.is_empty()).collect();
    let parts = match parts[..] {
        [only] if may_be_packed => unpacked(only),
        _ => parts,
    };
    match parts.iter().map(|part| number(part).filter(|x| *x >= 0.0)).collect::<Option<Vec<f64>>>()?[..] {
        [degrees] => Some(degrees),
        [degrees, minutes] if degrees.fract() == 0.0 && minutes < 60.0 => Some(degrees + minutes / 60.0),
        [degrees, minutes, seconds] => sexagesimal(degrees, minutes, seconds),
        _ => None,
    }
}

/// The three parts of `401623.5`. Any other text is one part.
fn unpacked(text: &str) -> Vec<&str> {
    let digits = text.find('.').unwrap_or(text.len());
    if !text.is_ascii() || !PACKED_DIGITS.contains(&digits) {
        return vec![text];
    }
    let (degrees, rest) = text.split_at(digits - "MMSS".len());
    let (minutes, seconds) = rest.split_at("MM".len());
    vec![degrees, minutes, seconds]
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
}
