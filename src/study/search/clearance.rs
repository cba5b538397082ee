//! The room that a search may be asked to keep.

use crate::error::{Error, Result};

/// Room to keep beyond what the rules ask.
///
/// ```
/// use fmcontour::Clearance;
///
/// assert_eq!(Clearance::of_db(0.5)?.db, 0.5);
/// assert!(Clearance::of_km(-1.0).is_err());
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Clearance {
    /// Between every two contours.
    pub km: f64,
    /// In every interferer's power.
    pub db: f64,
}

impl Clearance {
    /// A gap between the contours.
    pub fn of_km(km: f64) -> Result<Self> {
        Self { km, db: 0.0 }.checked()
    }

    /// A margin in power.
    pub fn of_db(db: f64) -> Result<Self> {
        Self { km: 0.0, db }.checked()
    }

    pub(super) fn checked(self) -> Result<Self> {
        match [self.km, self.db].into_iter().find(|amount| !(amount.is_finite() && *amount >= 0.0)) {
            Some(amount) => Err(Error::Invalid(format!("{amount} is not a clearance. Give 0 or more"))),
            None => Ok(self),
        }
    }
}
