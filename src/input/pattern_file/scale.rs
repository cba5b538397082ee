//! The ways of stating an antenna's strength, and the relative field that each gives.

use crate::units::{WATTS_PER_KW, from_db, rounded};

/// Listed from the most direct. Of several columns that agree, the first in this order is used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    Field,
    FieldPercent,
    Decibels,
    /// Decibels down from the peak, written without a minus sign.
    Loss,
    Power,
    PowerPercent,
    /// dBk, dBd and the like, whose peak may be anything.
    Level,
    Kilowatts,
    Watts,
    /// An ERP or a power gain with no unit.
    AnyPower,
    /// A field strength, such as mV/m.
    AnyField,
}

const PER_CENT: f64 = 100.0;

impl Scale {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Field => "relative field",
            Self::FieldPercent => "field in per cent",
            Self::Decibels => "relative dB",
            Self::Loss => "dB of attenuation",
            Self::Power => "relative power",
            Self::PowerPercent => "power in per cent",
            Self::Level => "levels in dB",
            Self::Kilowatts => "ERP in kW",
            Self::Watts => "ERP in watts",
            Self::AnyPower => "power",
            Self::AnyField => "field strength",
        }
    }

    /// Whether its values say nothing of the peak, which is then taken as a relative field of 1.
    pub(super) fn is_absolute(self) -> bool {
        self >= Self::Level
    }

    /// The scale of values under no heading, or under one that fits either: fields, or else dB from 0 downwards.
    pub(super) fn of_bare(values: impl Iterator<Item = f64> + Clone) -> Self {
        let mut again = values.clone();
        if values.into_iter().all(|value| value <= 0.0) && again.any(|value| value < 0.0) {
            Self::Decibels
        } else {
            Self::Field
        }
    }

    /// In proportion to the field. Not a number if the value is a negative power.
    pub(super) fn field(self, value: f64) -> f64 {
        match self {
            Self::Field | Self::AnyField => value,
            Self::FieldPercent => value / PER_CENT,
            Self::Decibels | Self::Level => from_db(value).sqrt(),
            Self::Loss => from_db(-value.abs()).sqrt(),
            Self::Power | Self::Kilowatts | Self::Watts | Self::AnyPower => value.sqrt(),
            Self::PowerPercent => (value / PER_CENT).sqrt(),
        }
    }

    /// The ERP that a field of this scale stands for, if it is one of ERP.
    pub(super) fn erp_kw(self, field: f64) -> Option<f64> {
        const DECIMALS: i32 = 9;
        let kw = match self {
            Self::Kilowatts => field * field,
            Self::Watts => field * field / WATTS_PER_KW,
            _ => return None,
        };
        Some(rounded(kw, DECIMALS))
    }
}
