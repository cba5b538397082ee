pub(crate) mod s73_501_channel_200;
pub(crate) mod s73_507_spacing;
pub(crate) mod s73_509_overlap;
pub(crate) mod s73_510_antenna;
pub(crate) mod s73_511_power;
pub(crate) mod s73_515_community;
pub(crate) mod s73_525_channel_6;
