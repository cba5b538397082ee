//! Structures that an antenna could be put on.

use crate::geodesy::Position;

/// The tallest mast in the country is 628 m.
const TALLEST_M: f64 = 700.0;

/// A tower, pole or building that stands today.
///
/// ```
/// use fmcontour::{Position, Tower};
///
/// let mut tower = Tower::new("INVENTED", Position::new(40.8351, -76.2126)?, 60.0);
/// tower.ground_m = Some(540.0);
/// assert_eq!((tower.structure_m, tower.overall_m), (60.0, None));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tower {
    /// The FCC's registration number, or any name.
    pub registration: String,
    /// Where it stands.
    pub position: Position,
    /// Its town, as registered.
    pub city: String,
    /// The postal code of its state.
    pub state: String,
    /// The FCC's code for its type, such as `GTOWER` or `POLE`.
    pub structure_type: String,
    /// Its own height above the ground.
    pub structure_m: f64,
    /// The same, with whatever is mounted on top.
    pub overall_m: Option<f64>,
    /// The ground's height above sea level.
    pub ground_m: Option<f64>,
}

impl Tower {
    /// A tower of which only the place and the height are known.
    pub fn new(registration: impl Into<String>, position: Position, structure_m: f64) -> Self {
        Self {
            registration: registration.into(),
            position,
            city: String::new(),
            state: String::new(),
            structure_type: String::new(),
            structure_m,
            overall_m: None,
            ground_m: None,
        }
    }

    /// What is impossible about its heights.
    pub(crate) fn fault(&self) -> Option<String> {
        let Self { structure_m, overall_m, ground_m, .. } = *self;
        if !(structure_m > 0.0 && structure_m <= TALLEST_M) {
            return Some(format!(
                "no tower is {structure_m} m tall. Give its height above the ground, and write ft after it if it is in feet"
            ));
        }
        let odd_m = [overall_m, ground_m].into_iter().flatten().find(|m| !m.is_finite())?;
        Some(format!("{odd_m} is not a height. Give a finite number, or none"))
    }
}
