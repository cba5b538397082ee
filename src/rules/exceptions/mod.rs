pub(crate) mod existing_overlap;
pub(crate) mod water;
