//! Which of a table's angles are below the horizon. Makers differ: some count those as positive, and some as negative.

use super::signs::Said;
use crate::error::{Error, Result};
use crate::station::{ElevationPattern, NADIR_DEG};

const AS_POSITIVE: &str = ", the positive ones being below the horizon";
const AS_NEGATIVE: &str = ", the negative ones being below the horizon";
const AS_EITHER: &str = ". It does not say which sign is below the horizon, so the greater field of the two is used";
/// A table that runs to 90 degrees on one side, and no further than this on the other, has the sky on that other.
const MOST_SKY_DEG: f64 = 30.0;

/// The pattern, and words for how its signs were read. `notes` are the file's lines of text, in lower case.
pub(super) fn below_horizon(points: &[(f64, f64)], notes: &[String]) -> Result<(ElevationPattern, &'static str)> {
    let turned = |sign: f64| ElevationPattern::new(points.iter().map(|(angle, field)| (sign * angle, *field)));
    let (least, most) = points.iter().fold((0.0, 0.0), |(least, most), point| (point.0.min(least), point.0.max(most)));
    let is_all_above =
        |positive_is_down, is_of_a_sign| if positive_is_down { most == 0.0 && is_of_a_sign } else { least == 0.0 };
    let positive_is_down = match Said::in_lines(notes) {
        Some(Said::Plainly { positive_is_down, is_of_a_sign }) if is_all_above(positive_is_down, is_of_a_sign) => {
            return Err(Error::Invalid(
                "its words put all its angles above the horizon. Give those below it".to_owned(),
            ));
        }
        _ if most == 0.0 => Some(false),
        _ if least == 0.0 => return Ok((turned(1.0)?, "")),
        Some(Said::Plainly { positive_is_down, .. }) => Some(positive_is_down),
        None if most.max(-least) == NADIR_DEG && most.min(-least) <= MOST_SKY_DEG => Some(most == NADIR_DEG),
        _ => None,
    };
    Ok(match positive_is_down {
        Some(true) => (turned(1.0)?, AS_POSITIVE),
        Some(false) => (turned(-1.0)?, AS_NEGATIVE),
        None => {
            let (one, other) = (turned(1.0)?, turned(-1.0)?);
            let angles =
                points.iter().flat_map(|point| [point.0, -point.0]).filter(|angle| angle.abs() <= most.min(-least));
            (ElevationPattern::new(angles.map(|angle| (angle, one.field(angle).max(other.field(angle)))))?, AS_EITHER)
        }
    })
}
