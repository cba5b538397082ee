//! Numbers with units.

use super::decibel::{field_db, from_db};
use super::figures::number;
use crate::error::quoted;

/// The international foot.
pub(crate) const METRES_PER_FOOT: f64 = 0.3048;
/// The statute mile.
pub(crate) const KM_PER_MILE: f64 = 1.609_344;
pub(crate) const METRES_PER_KM: f64 = 1000.0;
pub(crate) const WATTS_PER_KW: f64 = 1000.0;
/// A field in dBu is measured from 1 µV/m, which is a thousandth of this.
const ONE_MV_PER_M_DBU: f64 = 60.0;

/// What a number measures. A bare number is in the first unit listed for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Power,
    Height,
    Distance,
    Field,
    Frequency,
    Angle,
}

/// Turns a number in some unit into the quantity's own unit.
pub(crate) type Unit = fn(f64) -> f64;

impl Quantity {
    /// The unit of that name, in any case.
    pub(crate) fn unit(self, name: &str) -> Option<Unit> {
        Some(match (self, name.to_lowercase().as_str()) {
            (_, "")
            | (Self::Power, "kw" | "kilowatt" | "kilowatts")
            | (Self::Height, "m" | "meter" | "meters" | "metre" | "metres")
            | (Self::Distance, "km")
            | (Self::Field, "dbu" | "dbµ" | "dbuv/m" | "dbµv/m")
            | (Self::Frequency, "mhz")
            | (Self::Angle, "deg" | "degrees" | "°") => |x| x,
            (Self::Power, "w" | "watt" | "watts") | (Self::Distance, "m") | (Self::Frequency, "khz") => |x| x / 1000.0,
            (Self::Power, "dbk") => from_db,
            (Self::Height, "ft" | "feet" | "foot" | "'") => |x| x * METRES_PER_FOOT,
            (Self::Distance, "mi" | "mile" | "miles") => |x| x * KM_PER_MILE,
            (Self::Field, "mv/m") => |x| ONE_MV_PER_M_DBU + field_db(x),
            (Self::Field, "uv/m" | "µv/m") => field_db,
            _ => return None,
        })
    }

    fn examples(self) -> &'static str {
        match self {
            Self::Power => "a power such as 6kW or 250W",
            Self::Height => "a height such as 100m or 328ft",
            Self::Distance => "a distance such as 28km or 60mi",
            Self::Field => "a field such as 60dBu or 1mV/m",
            Self::Frequency => "a frequency such as 89.9MHz",
            Self::Angle => "an angle in degrees such as 45",
        }
    }

    /// A number with an optional unit.
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        self.parse_in(text, |x| x)
    }

    /// As [`Self::parse`], where a bare number is in `bare`.
    pub(crate) fn parse_in(self, text: &str, bare: Unit) -> Result<f64, String> {
        let text = text.trim();
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let unit = match text[digits.len()..].trim() {
            "" => Some(bare),
            name => self.unit(name),
        };
        number(digits).zip(unit).map(|(value, unit)| unit(value)).filter(|value| value.is_finite()).ok_or_else(|| {
            format!("{} is not a finite number with a known unit. Write {}", quoted(text), self.examples())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_units() {
        for (quantity, text, value) in [
            (Quantity::Power, "250W", 0.25),
            (Quantity::Power, "6 kW", 6.0),
            (Quantity::Power, "7.5E-5", 0.000_075),
            (Quantity::Power, "20dBk", 100.0),
            (Quantity::Height, "-328ft", -99.9744),
            (Quantity::Distance, "60mi", 96.560_64),
            (Quantity::Field, "1mV/m", 60.0),
            (Quantity::Field, "100 uV/m", 40.0),
        ] {
            assert!((quantity.parse(text).unwrap() - value).abs() < 1e-9, "{text}");
        }
        for text in ["", "NaN", "inf", "1e999", "6km", "kW", "1,5"] {
            assert!(Quantity::Power.parse(text).is_err(), "{text}");
        }
    }
}
