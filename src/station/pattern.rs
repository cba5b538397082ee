//! Directional antenna patterns.

use std::str::FromStr;
use std::sync::Arc;

use crate::error::{Error, Result, quoted};
use crate::geodesy::RADIALS;
use crate::units::{number, rounded};

/// Relative field by azimuth, linear between the tabulated azimuths.
///
/// ```
/// use fmcontour::Pattern;
///
/// let pattern = "1 0.5 0.25 0.5".parse::<Pattern>()?.rotated(90.0)?;
/// assert_eq!(pattern.field(90.0), 1.0);
/// assert_eq!(pattern.field(45.0), 0.75);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    /// Azimuths from 0 up to 360, rising, each with its field.
    points: Arc<[(f64, f64)]>,
}

impl Pattern {
    /// A pattern from azimuths in degrees, in any order, each with a relative field from 0 to 1.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let invalid = |message: String| Err(Error::Invalid(message));
        let mut points: Vec<(f64, f64)> = points.into_iter().collect();
        for (azimuth, field) in &mut points {
            if !(-360.0..=720.0).contains(azimuth) {
                return invalid(format!("{azimuth} is not an azimuth. Give degrees from 0 to 360"));
            }
            if !(0.0..=1.0).contains(field) {
                return invalid(format!(
                    "{field} is not a relative field. Give values from 0 to 1, not dB or percentages"
                ));
            }
            if !(0.0..360.0).contains(azimuth) {
                *azimuth = azimuth.rem_euclid(360.0) % 360.0;
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return invalid(format!("azimuth {} has two fields, {} and {}. Keep one", pair[0].0, pair[0].1, pair[1].1));
        }
        if points.len() < 2 || points.iter().all(|point| point.1 == 0.0) {
            return invalid(
                "a pattern needs at least two azimuths and a field above 0. Give one value every 10 degrees".to_owned(),
            );
        }
        Ok(Self { points: points.into() })
    }

    /// A pattern from evenly spaced fields, starting at north.
    pub(crate) fn even(fields: &[f64]) -> Result<Self> {
        Self::new(fields.iter().enumerate().map(|(i, field)| (i as f64 * 360.0 / fields.len() as f64, *field)))
    }

    /// The same pattern, turned clockwise.
    pub fn rotated(&self, rotation_deg: f64) -> Result<Self> {
        if !(-360.0..=360.0).contains(&rotation_deg) {
            return Err(Error::Invalid(format!("{rotation_deg} is not a rotation. Give degrees from -360 to 360")));
        }
        Self::new(self.points.iter().map(|(azimuth, field)| (azimuth + rotation_deg, *field)))
    }

    /// The relative field towards an azimuth.
    pub fn field(&self, azimuth_deg: f64) -> f64 {
        let azimuth = azimuth_deg.rem_euclid(360.0);
        self.between(self.points.partition_point(|point| point.0 <= azimuth), azimuth)
    }

    /// The field at an azimuth that lies just before point `next`.
    fn between(&self, next: usize, azimuth: f64) -> f64 {
        let (first, last) = (self.points[0], self.points[self.points.len() - 1]);
        let before = if next == 0 { (last.0 - 360.0, last.1) } else { self.points[next - 1] };
        let after = self.points.get(next).copied().unwrap_or((first.0 + 360.0, first.1));
        before.1 + (after.1 - before.1) * (azimuth - before.0) / (after.0 - before.0)
    }

    pub(crate) fn by_degree(&self) -> [f64; RADIALS] {
        let mut next = 0;
        std::array::from_fn(|azimuth| {
            next += self.points[next..].iter().take_while(|point| point.0 <= azimuth as f64).count();
            self.between(next, azimuth as f64)
        })
    }

    /// The tabulated azimuths, rising, each with its field.
    pub(crate) fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The two neighbouring azimuths that are furthest apart, and how far.
    pub(crate) fn widest_gap(&self) -> (f64, f64, f64) {
        let pairs = self.points.iter().zip(self.points.iter().cycle().skip(1));
        let gaps = pairs.map(|(from, to)| (from.0, to.0, (to.0 - from.0).rem_euclid(360.0)));
        gaps.max_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or_default()
    }

    pub(crate) fn peak(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(0.0, f64::max)
    }

    /// From the strongest direction to the weakest. Infinite if a field is 0.
    pub(crate) fn depth_db(&self) -> f64 {
        20.0 * (self.peak() / self.points.iter().map(|point| point.1).fold(1.0, f64::min)).log10()
    }

    /// The greatest change over any 10 degrees, and where those degrees start.
    ///
    /// The ratio of two linear functions is monotonic, so it peaks with one end on a tabulated azimuth.
    pub(crate) fn steepest_db(&self) -> (f64, f64) {
        let ratio = |from: f64| {
            let (a, b) = (self.field(from), self.field(from + 10.0));
            (if a == b { 1.0 } else { a.max(b) / a.min(b) }, from.rem_euclid(360.0))
        };
        let starts = self.points.iter().flat_map(|point| [point.0, point.0 - 10.0]);
        let (ratio, from) = starts.map(ratio).fold((1.0, 0.0), |most, next| if next.0 > most.0 { next } else { most });
        (20.0 * ratio.log10(), from)
    }

    /// As the station CSV takes it.
    pub(crate) fn text(&self) -> String {
        let step = 360.0 / self.points.len() as f64;
        let even = self.points.iter().enumerate().all(|(i, point)| point.0 == i as f64 * step);
        let word = |&(azimuth, field): &(f64, f64)| {
            let field = rounded(field, 6);
            if even { field.to_string() } else { format!("{}:{field}", rounded(azimuth, 6)) }
        };
        self.points.iter().map(word).collect::<Vec<_>>().join(" ")
    }
}

/// Reads `1 0.5 0.4 0.5`, which goes round from north in equal steps, or `0:1 90:0.5 180:0.4`.
impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bad = |word: &str| {
            Error::Invalid(format!(
                "{} is not part of a pattern. Write relative fields (1 0.8 0.5 0.8) \
                 or azimuth:field pairs (0:1 90:0.8), separated by spaces",
                quoted(word)
            ))
        };
        let words = text.split_whitespace().map(|word| word.trim_end_matches([',', ';']));
        if !text.contains(':') {
            return Self::even(&words.map(|word| number(word).ok_or_else(|| bad(word))).collect::<Result<Vec<_>>>()?);
        }
        let pair = |word: &str| {
            word.split_once(':')
                .and_then(|(azimuth, field)| number(azimuth).zip(number(field)))
                .ok_or_else(|| bad(word))
        };
        Self::new(words.map(pair).collect::<Result<Vec<_>>>()?)
    }
}

/// A relative field in dB. A field of 0 is taken as very faint, so that its gain is finite.
pub(crate) fn field_db(field: f64) -> f64 {
    const FAINTEST_FIELD: f64 = 1e-6;
    field.max(FAINTEST_FIELD).ln() * (20.0 / std::f64::consts::LN_10)
}

/// The value at an azimuth from 0 to 360, linear between evenly spaced values that start at north.
#[inline]
pub(crate) fn around<T: Copy + Into<f64>>(values: &[T], azimuth_deg: f64) -> f64 {
    let place = azimuth_deg * (values.len() as f64 / 360.0);
    let index = (place as u32 as usize).min(values.len() - 1);
    let (before, after) = (values[index].into(), values[if index + 1 == values.len() { 0 } else { index + 1 }].into());
    before + (after - before) * (place - index as f64)
}

/// What a record says of its antenna.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Antenna {
    NonDirectional,
    /// Directional, with a pattern that the record does not give.
    Unknown,
    Known(Pattern, PatternBasis),
}

impl Antenna {
    /// Its pattern, unless that was recovered: it then carries the terrain's noise, and its shape proves nothing.
    pub(crate) fn exact_pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Known(pattern, PatternBasis::Given | PatternBasis::Licensed) => Some(pattern),
            _ => None,
        }
    }
}

/// Where a station's pattern came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PatternBasis {
    NonDirectional,
    Given,
    Licensed,
    Recovered,
    Unknown,
}

impl PatternBasis {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NonDirectional => "non-directional",
            Self::Given => "given",
            Self::Licensed => "licensed",
            Self::Recovered => "recovered",
            Self::Unknown => "unknown",
        }
    }
}

/// The service contour that the FCC published for a record.
#[derive(Debug)]
pub(crate) struct PublishedContour {
    pub(crate) field_dbu: f64,
    pub(crate) radii_km: [f32; RADIALS],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_linear_round_the_circle() {
        let pattern: Pattern = "350:1 10:0.5 180:0.5".parse().unwrap();
        assert_eq!(pattern.field(0.0), 0.75);
        assert!(pattern.by_degree().iter().enumerate().all(|(azimuth, field)| *field == pattern.field(azimuth as f64)));
        assert_eq!(pattern.text().parse::<Pattern>().unwrap(), pattern);
    }

    #[test]
    fn the_steepest_ten_degrees_may_start_between_points() {
        // From 80 to 90 degrees the field falls from 0.5556 to 0.5.
        let (db, from) = "1 0.5 1 1".parse::<Pattern>().unwrap().steepest_db();
        assert!((db - 20.0 * (10f64 / 9.0).log10()).abs() < 1e-9 && (from == 80.0 || from == 90.0));
    }

    #[test]
    fn bad_patterns_are_refused() {
        for text in ["", "1", "0 0", "1 -3 -6", "100 50", "0:1 0:0.5 90:1", "0:1 0.5", "1 x"] {
            assert!(text.parse::<Pattern>().is_err(), "{text}");
        }
    }
}
