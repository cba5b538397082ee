//! Latitudes and longitudes, in their many spellings.

use super::figures::number;
use crate::error::quoted;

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
