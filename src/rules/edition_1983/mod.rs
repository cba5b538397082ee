pub(crate) mod s73_509_overlap;
pub(crate) mod s73_511_power;
