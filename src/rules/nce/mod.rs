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

use super::profile::{Alteration, Major, OF_STATION, Profile};
use super::tables::s73_211_classes::GREATEST_KW;
use crate::station::RESERVED_CHANNELS;

pub(super) const FULL_SERVICE: Profile = Profile {
    name: "noncommercial",
    word: "nce",
    band: RESERVED_CHANNELS,
    greatest_erp_kw: Some(GREATEST_KW),
    is_limited_by_direction: false,
    is_limited_by_spacing: false,
    is_told_of_interference: false,
    changes: (OF_STATION, major_for_full_service),
};

pub(super) const CLASS_D: Profile =
    Profile { name: "Class D", greatest_erp_kw: None, changes: (OF_STATION, major_for_class_d), ..FULL_SERVICE };

fn major_for_full_service(change: &Alteration<'_>) -> Major {
    Major { by_channel: !change.is_to_related_channel(), by_move: change.moves_away, ..Major::default() }
}

fn major_for_class_d(change: &Alteration<'_>) -> Major {
    let (was, is) = (&change.was.city, &change.is.city);
    let by_community = !was.is_empty() && !is.is_empty() && !was.eq_ignore_ascii_case(is);
    Major { by_channel: !change.is_to_adjacent_channel(), by_community, by_move: change.moves_away }
}
pub(super) mod s73_7003_points;
