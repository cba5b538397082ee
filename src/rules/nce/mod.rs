//! Part 73, Subpart D: noncommercial educational FM stations.

pub(super) mod s73_501_channels;
pub(super) mod s73_506_class_d;
pub(super) mod s73_507_spacing;
pub(super) mod s73_509_overlap;
pub(super) mod s73_510_antenna;
pub(super) mod s73_511_power;
pub(super) mod s73_515_community;
pub(super) mod s73_525_channel_6;
pub(super) mod s73_7002_fair_distribution;
pub(super) mod s73_7003_points;
