pub(crate) mod s73_207_borders;
