//! Ratios in decibels.

pub(crate) fn to_db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub(crate) fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}
/// Power goes as the square of field, so a ratio of fields counts double.
pub(crate) fn field_db(field_ratio: f64) -> f64 {
    20.0 * field_ratio.log10()
}
