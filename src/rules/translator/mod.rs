pub(crate) mod s74_1204_overlap;
pub(crate) mod s74_1205_channel_6;
pub(crate) mod s74_1235_power;
