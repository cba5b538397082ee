//! An antenna's pattern in the vertical plane.

use std::f64::consts::PI;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use super::underside::{EdgePoint, Underside};
use crate::error::{Error, Result, quoted};
use crate::units::{counted, number, rounded};

/// Straight down. Straight up is minus this.
pub(crate) const NADIR_DEG: f64 = 90.0;
/// An outline traced in tenths of a degree strays by centimetres from a zone of 2 km.
const STEPS_A_DEGREE: i32 = 10;
/// No FM antenna has more bays, or has them nearer or further apart in wavelengths.
const BAYS: RangeInclusive<u32> = 1..=32;
const BAY_SPACINGS: RangeInclusive<f64> = 0.1..=2.0;
/// Under this, the sine in an array's factor is taken as 0, where all the bays add.
const IN_PHASE: f64 = 1e-9;
/// A field is written with this many decimals.
const DECIMALS: i32 = 6;

/// Relative field by the angle below the horizon, linear between the tabulated angles. At any angle outside them the
/// field is taken as full.
///
/// ```
/// use fmcontour::ElevationPattern;
///
/// let pattern: ElevationPattern = "0:1 30:0.5 60:0.1".parse()?;
/// assert_eq!((pattern.field(15.0), pattern.field(60.0), pattern.field(75.0)), (0.75, 0.1, 1.0));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ElevationPattern(Arc<Table>);

#[derive(Debug, PartialEq)]
struct Table {
    /// Degrees below the horizon, rising, each with its field.
    points: Vec<(f64, f64)>,
    /// Of a textbook pattern.
    bays: Option<Bays>,
    underside: Underside,
}

/// A vertical array, fed equally and in phase.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bays {
    pub(crate) count: u32,
    /// In wavelengths. One bay has none.
    pub(crate) spacing: Option<f64>,
}

impl ElevationPattern {
    /// The maker's pattern: degrees below the horizon, in any order, each with a relative field from 0 to 1. An angle
    /// above the horizon is negative.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let invalid = |message: String| Err(Error::Invalid(message));
        // Adding 0 turns -0 into 0, so that the two sort as one.
        let mut points: Vec<(f64, f64)> = points.into_iter().map(|(angle, field)| (angle + 0.0, field)).collect();
        if let Some(fault) = points.iter().find_map(|&(angle, field)| fault_of_point(angle, field)) {
            return invalid(fault);
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return invalid(format!("angle {} has two fields, {} and {}. Keep one", pair[0].0, pair[0].1, pair[1].1));
        }
        if points.len() < 2 || points.iter().all(|point| point.1 == 0.0) {
            return invalid(
                "an elevation pattern needs at least two angles and a field above 0. Give one value every degree \
                 from 0 to 90"
                    .to_owned(),
            );
        }
        if points.iter().all(|point| point.0 <= 0.0) {
            return invalid("no angle is below the horizon. Give those as positive degrees, from 0 to 90".to_owned());
        }
        Ok(Self::of_points(points, None))
    }

    /// The textbook pattern of equal bays, so many wavelengths apart. A showing on it is uncertain at best.
    ///
    /// ```
    /// // Two bays a wavelength apart cancel 30 degrees down.
    /// let pattern = fmcontour::ElevationPattern::of_bays(2, Some(1.0))?;
    /// assert!(pattern.field(0.0) == 1.0 && pattern.field(30.0) < 1e-9);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn of_bays(count: u32, spacing_wavelengths: Option<f64>) -> Result<Self> {
        let invalid = |message: String| Err(Error::Invalid(message));
        if !BAYS.contains(&count) {
            return invalid(format!("{count} is not a number of bays. Give {} to {}", BAYS.start(), BAYS.end()));
        }
        match spacing_wavelengths {
            None if count > 1 => {
                invalid(format!("{count} bays need their spacing. Give it in wavelengths, such as 0.5"))
            }
            Some(spacing) if !BAY_SPACINGS.contains(&spacing) => invalid(format!(
                "{spacing} is not a spacing of bays. Give it in wavelengths, from {} to {}",
                BAY_SPACINGS.start(),
                BAY_SPACINGS.end()
            )),
            spacing => {
                let bays = Bays { count, spacing };
                Ok(Self::of_points(every_step().map(|angle| (angle, bays.field(angle))).collect(), Some(bays)))
            }
        }
    }

    fn of_points(points: Vec<(f64, f64)>, bays: Option<Bays>) -> Self {
        let underside = Underside::of(&outline(&points));
        Self(Arc::new(Table { points, bays, underside }))
    }

    /// The relative field at an angle below the horizon.
    pub fn field(&self, depression_deg: f64) -> f64 {
        field(&self.0.points, depression_deg)
    }

    /// The pattern seen from the side, from straight down to straight up.
    pub(crate) fn outline(&self) -> Vec<EdgePoint> {
        outline(&self.0.points)
    }

    pub(crate) fn underside(&self) -> &Underside {
        &self.0.underside
    }

    pub(crate) fn bays(&self) -> Option<Bays> {
        self.0.bays
    }

    /// The first and the last tabulated angle.
    pub(crate) fn span_deg(&self) -> (f64, f64) {
        (self.0.points[0].0, self.0.points[self.0.points.len() - 1].0)
    }

    /// The greatest tabulated field.
    pub(crate) fn peak(&self) -> f64 {
        self.0.points.iter().map(|point| point.1).fold(0.0, f64::max)
    }

    /// What it is, and what it leaves out below the horizon.
    pub(crate) fn description(&self) -> String {
        match (self.bays(), self.span_deg()) {
            (Some(Bays { count, spacing }), _) => {
                let apart = spacing.filter(|_| count > 1).map(|spacing| format!(" at {spacing} wavelength spacing"));
                format!("the textbook pattern of {}{}", counted(count as usize, "bay"), apart.unwrap_or_default())
            }
            (None, (from, to)) if from > 0.0 || to < NADIR_DEG => {
                format!("the maker's elevation pattern, at full field outside its {from}° to {to}°")
            }
            (None, _) => "the maker's elevation pattern".to_owned(),
        }
    }

    /// As the station CSV takes it, unless it is the textbook's.
    pub(crate) fn text(&self) -> Option<String> {
        let pair = |&(angle, field): &(f64, f64)| format!("{}:{}", rounded(angle, DECIMALS), rounded(field, DECIMALS));
        self.bays().is_none().then(|| self.0.points.iter().map(pair).collect::<Vec<_>>().join(" "))
    }
}

/// Reads `0:1 30:0.5 90:0.1`: degrees below the horizon, each with its field.
impl FromStr for ElevationPattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let pair = |word: &str| {
            let parts = word.trim_end_matches([',', ';']).split_once(':');
            parts.and_then(|(angle, field)| number(angle).zip(number(field))).ok_or_else(|| {
                Error::Invalid(format!(
                    "{} is not part of an elevation pattern. Write the values themselves, as pairs of degrees below \
                     the horizon and relative field with spaces between: 0:1 30:0.5 90:0.1",
                    quoted(word)
                ))
            })
        };
        Self::new(text.split_whitespace().map(pair).collect::<Result<Vec<_>>>()?)
    }
}

impl Bays {
    /// The array's factor, times the cosine that one bay radiates.
    fn field(self, depression_deg: f64) -> f64 {
        let (sin, cos) = depression_deg.to_radians().sin_cos();
        let (half_phase, count) = (PI * self.spacing.unwrap_or_default() * sin, f64::from(self.count));
        let factor = if half_phase.sin().abs() < IN_PHASE {
            1.0
        } else {
            (count * half_phase).sin() / (count * half_phase.sin())
        };
        (cos * factor).abs().min(1.0)
    }
}

/// What is wrong with one angle and its field.
pub(crate) fn fault_of_point(angle_deg: f64, field: f64) -> Option<String> {
    if !(-NADIR_DEG..=NADIR_DEG).contains(&angle_deg) {
        return Some(format!(
            "{angle_deg} is not an angle below the horizon. Give degrees from 0 to 90, and not an azimuth pattern"
        ));
    }
    (!(0.0..=1.0).contains(&field)).then(|| format!("{field} is not a relative field. Give values from 0 to 1"))
}

fn every_step() -> impl Iterator<Item = f64> {
    let steps = NADIR_DEG as i32 * STEPS_A_DEGREE;
    (-steps..=steps).map(|step| f64::from(step) / f64::from(STEPS_A_DEGREE))
}

fn field(points: &[(f64, f64)], angle_deg: f64) -> f64 {
    let next = points.partition_point(|point| point.0 < angle_deg);
    match (next.checked_sub(1).map(|before| points[before]), points.get(next)) {
        (_, Some(at)) if at.0 == angle_deg => at.1,
        (Some(before), Some(after)) => before.1 + (after.1 - before.1) * (angle_deg - before.0) / (after.0 - before.0),
        _ => 1.0,
    }
}

/// Where the table ends short of the vertical, the outline steps out along that ray to full field.
fn outline(points: &[(f64, f64)]) -> Vec<EdgePoint> {
    let mut angles: Vec<f64> = every_step().chain(points.iter().map(|point| point.0)).collect();
    angles.sort_by(|a, b| b.total_cmp(a));
    angles.dedup();
    let (highest, lowest) = (points[0].0, points[points.len() - 1].0);
    let on_ray = |angle: f64| {
        let step_at = |end: f64| (angle == end && end.abs() < NADIR_DEG).then_some(1.0);
        let fields = [step_at(lowest), Some(field(points, angle)), step_at(highest)];
        fields.into_iter().flatten().map(move |field| EdgePoint::at(angle, field))
    };
    angles.into_iter().flat_map(on_ray).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_underside_of_full_field_is_a_circle() {
        for text in ["0:1 90:1", "-10:1 0:1 1:1"] {
            let pattern: ElevationPattern = text.parse().unwrap();
            for (out, down) in [(0.0, 1.0), (0.6, 0.8), (0.8, 0.6), (1.0, 0.0)] {
                assert!((pattern.underside().down(out) - down).abs() < 1e-5, "{text} at {out}");
            }
        }
    }

    /// The field of a lone bay is the cosine, a circle through the antenna. Two at half a wavelength give
    /// cos(90° sin θ) cos θ.
    #[test]
    fn textbook_patterns() {
        let one = ElevationPattern::of_bays(1, None).unwrap();
        assert!((one.underside().down(0.5) - 0.5).abs() < 1e-5 && (one.underside().down(0.1) - 0.3).abs() < 1e-5);
        let two = ElevationPattern::of_bays(2, Some(0.5)).unwrap();
        assert!((two.field(30.0) - 0.5f64.sqrt() * 0.75f64.sqrt()).abs() < 1e-9);
        for (count, spacing) in [(0, None), (33, Some(1.0)), (2, None), (2, Some(3.0)), (2, Some(f64::NAN))] {
            assert!(ElevationPattern::of_bays(count, spacing).is_err(), "{count}");
        }
    }

    #[test]
    fn bad_patterns_are_refused() {
        for text in
            ["", "0:1", "1 0.5", "0:0 90:0", "0:100 90:5", "0:0 90:-20", "0:1 180:1", "0:1 -90:0", "0:1 0:0.5 9:1"]
        {
            assert!(text.parse::<ElevationPattern>().is_err(), "{text}");
        }
        let pattern: ElevationPattern = "90:0.1, -5:0.9, 0:1".parse().unwrap();
        assert_eq!(pattern.text().unwrap(), "-5:0.9 0:1 90:0.1");
    }
}
