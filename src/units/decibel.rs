//! Power ratios in decibels.

pub(crate) fn to_db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub(crate) fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}
