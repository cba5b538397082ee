pub(crate) mod s73_207_separations;
pub(crate) mod s73_211_classes;
