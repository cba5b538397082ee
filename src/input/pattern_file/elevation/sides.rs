//! Which of a table's angles are below the horizon. Makers differ: some count those as positive, and some as negative.

use super::super::heading::has_word;
use crate::error::{Error, Result};
use crate::station::{ElevationPattern, NADIR_DEG};

const AS_POSITIVE: &str = ", the positive ones being below the horizon";
const AS_NEGATIVE: &str = ", the negative ones being below the horizon";
const AS_EITHER: &str = ". It does not say which sign is below the horizon, so the greater field of the two is used";
/// A table that runs to 90 degrees on one side, and no further than this on the other, has the sky on that other.
const MOST_SKY_DEG: f64 = 30.0;
/// Words by which a line that speaks of the horizon is more than a heading.
const HINTS_OF_SIGN: [&str; 6] = ["neg", "ve", "sign", "less", "tilt", "note"];

/// The pattern, and words for how its signs were read. `notes` are the file's lines of text, in lower case.
pub(super) fn below_horizon(points: &[(f64, f64)], notes: &[String]) -> Result<(ElevationPattern, &'static str)> {
    let turned = |sign: f64| ElevationPattern::new(points.iter().map(|(angle, field)| (sign * angle, *field)));
    let (least, most) = points.iter().fold((0.0, 0.0), |(least, most), point| (point.0.min(least), point.0.max(most)));
    let speaks_of_above = notes.iter().any(|note| has_word(note, &["above"]));
    let is_all_above = |positive_is_down| if positive_is_down { most == 0.0 && speaks_of_above } else { least == 0.0 };
    let positive_is_down = match stated_sign(notes) {
        Some(stated) if is_all_above(stated) => {
            return Err(Error::Invalid(
                "its words put all its angles above the horizon. Give those below it".to_owned(),
            ));
        }
        _ if most == 0.0 => Some(false),
        _ if least == 0.0 => return Ok((turned(1.0)?, "")),
        None if most.max(-least) == NADIR_DEG && most.min(-least) <= MOST_SKY_DEG => Some(most == NADIR_DEG),
        stated => stated,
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

/// Whether the file says that positive angles are below the horizon, if it says one thing plainly.
fn stated_sign(notes: &[String]) -> Option<bool> {
    let says = |note: &String| {
        let (below, above) = (has_word(note, &["below", "depression"]), has_word(note, &["above"]));
        let negative = has_word(note, &["negative", "minus"]) || note.contains("(-)");
        let positive = has_word(note, &["positive", "plus"]) || note.contains("(+)");
        let of_angles = has_word(note, &["horizon", "horizontal", "depression"]) && (below || above);
        // With no word for its sign, only a plain heading means the positive angles. A line that names both sides or
        // both signs could mean either.
        let is_heading =
            !has_word(note, &HINTS_OF_SIGN) && !note.contains(|c: char| c.is_ascii_digit() || "-−<>".contains(c));
        let names_one_sign = if negative || positive { negative != positive } else { is_heading };
        of_angles.then(|| (below != above && names_one_sign).then_some(below != negative))
    };
    let mut said = notes.iter().filter_map(says);
    let first = said.next()?;
    first.filter(|_| said.all(|other| other == first))
}
