//! 47 CFR 73.807(a)-(c): the tables of minimum distances, and the row that each neighbour takes.

use std::fmt;

use crate::atlas::Zone;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::tables::s73_211_classes::class_reaching;
use crate::rules::{Paragraph, class_of, computed_haat_m, haat_m};
use crate::station::{Class, Service, Station};

pub(super) const A: &Paragraph = &Paragraph::checked(
    "73.807(a)",
    "Spacing to stations and allotments, with superpower stations at their real class",
);
pub(super) const B: &Paragraph = &Paragraph::checked("73.807(b)", "Spacing in Puerto Rico and the Virgin Islands");
pub(super) const C: &Paragraph = &Paragraph::checked("73.807(c)", "Spacing to translators, by their 60 dBu distance");

/// The note to (a) and (b): a Class D station whose contour goes further is protected as Class A.
pub(super) const CLASS_D_KM: f64 = 5.0;
/// Paragraph (c): the 60 dBu distances that part its three rows.
const LARGE_TRANSLATOR_KM: f64 = 13.3;
const SMALL_TRANSLATOR_KM: f64 = 7.3;

/// What a row of the tables protects.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Protected {
    Class(Class),
    Caribbean(Class),
    LargeTranslator,
    MiddleTranslator,
    SmallTranslator,
}

/// Kilometres, as the tables print them: co-channel required, and for no interference received; the same two for the
/// first adjacent channel; and required on the second and third. 0 is none.
#[rustfmt::skip]
const ROWS: [(Protected, [u16; 5]); 16] = [
    (Protected::Class(Class::LP1), [24, 24, 14, 14, 0]),
    (Protected::Class(Class::D), [24, 24, 13, 13, 6]),
    (Protected::Class(Class::A), [67, 92, 56, 56, 29]),
    (Protected::Class(Class::B1), [87, 119, 74, 74, 46]),
    (Protected::Class(Class::B), [112, 143, 97, 97, 67]),
    (Protected::Class(Class::C3), [78, 119, 67, 67, 40]),
    (Protected::Class(Class::C2), [91, 143, 80, 84, 53]),
    (Protected::Class(Class::C1), [111, 178, 100, 111, 73]),
    (Protected::Class(Class::C0), [122, 193, 111, 130, 84]),
    (Protected::Class(Class::C), [130, 203, 120, 142, 93]),
    (Protected::Caribbean(Class::A), [80, 111, 70, 70, 42]),
    (Protected::Caribbean(Class::B1), [95, 128, 82, 82, 53]),
    (Protected::Caribbean(Class::B), [138, 179, 123, 123, 92]),
    (Protected::LargeTranslator, [39, 67, 28, 35, 21]),
    (Protected::MiddleTranslator, [32, 51, 21, 26, 14]),
    (Protected::SmallTranslator, [26, 30, 15, 16, 8]),
];

/// The columns for each number of channels apart.
const REQUIRED: [usize; 4] = [0, 2, 4, 4];
const NO_INTERFERENCE: [usize; 4] = [1, 3, 4, 4];

impl Protected {
    fn km(self, column: usize) -> f64 {
        ROWS.iter().find(|row| row.0 == self).map_or(0.0, |row| row.1[column].into())
    }

    pub(super) fn required_km(self, apart: usize) -> f64 {
        self.km(REQUIRED[apart])
    }

    pub(super) fn no_interference_km(self, apart: usize) -> f64 {
        self.km(NO_INTERFERENCE[apart])
    }

    pub(super) fn paragraph(self) -> &'static Paragraph {
        match self {
            Self::Class(_) => A,
            Self::Caribbean(_) => B,
            Self::LargeTranslator | Self::MiddleTranslator | Self::SmallTranslator => C,
        }
    }

    pub(super) fn translator_reaching(km: f64) -> Self {
        if km >= LARGE_TRANSLATOR_KM {
            Self::LargeTranslator
        } else if km > SMALL_TRANSLATOR_KM {
            Self::MiddleTranslator
        } else {
            Self::SmallTranslator
        }
    }

    /// The row that asks the most of an applicant in this zone, if the neighbour's antenna is higher by so much.
    pub(super) fn of(other: &Facility, zone: Zone, apart: usize, raised_m: f64) -> Result<Self> {
        let station = &other.station;
        if station.service == Service::Translator {
            return Ok(Self::translator_reaching(service_km(other, raised_m)?));
        }
        if station.service == Service::LowPower {
            return Ok(Self::Class(Class::LP1));
        }
        let class = class_of(other)?.unwrap_or(Class::C);
        let may_be_superpower = station.service == Service::Fm && (station.in_reserved_band() || class == Class::D);
        let by_reach = if may_be_superpower {
            superpower_class(other, class, service_km(other, raised_m)?.round())
        } else {
            class
        };
        let in_caribbean = [class, by_reach].map(Self::Caribbean).into_iter().filter(|_| zone == Zone::Caribbean);
        let rows = [class, by_reach].map(Self::Class).into_iter().chain(in_caribbean);
        Ok(rows.max_by(|a, b| a.required_km(apart).total_cmp(&b.required_km(apart))).unwrap_or(Self::Class(class)))
    }
}

/// The most that any row requires, and the furthest that any row's interference reaches.
pub(super) fn widest_km(apart: usize) -> (f64, f64) {
    let most = |column: usize| ROWS.iter().map(|row| row.1[column]).max().map_or(0.0, f64::from);
    (most(REQUIRED[apart]), most(NO_INTERFERENCE[apart]))
}

/// FM Query prints a HAAT of 0 where it has none, and tables that are pasted from it keep that.
pub(super) fn lists_no_haat(station: &Station) -> bool {
    station.haat_m.is_none_or(|m| m == 0.0 && station.rcamsl_m.or(station.agl_m).is_some())
}

/// The 60 dBu distance at full ERP and the station's one HAAT, which is how the FCC sorts translators.
pub(super) fn service_km(other: &Facility, raised_m: f64) -> Result<f64> {
    let haat_m = if lists_no_haat(&other.station) { computed_haat_m(other)? } else { haat_m(other)? };
    Curve::F50_50.distance_km(other.station.erp_kw, haat_m + raised_m, ContourLevel::SERVICE.dbu)
}

/// The note to (a) and (b): the class that a station's reference distance gives it, if that is above its own.
fn superpower_class(other: &Facility, class: Class, reference_km: f64) -> Class {
    match (class, class_reaching(reference_km, other.site.zone())) {
        (Class::D, _) if reference_km <= CLASS_D_KM => class,
        // The note lets a Class B station rise only to C1 or C.
        (Class::B, Class::C0) => Class::C,
        (_, by_reach) if class.is_smaller_than(by_reach) => by_reach,
        _ => class,
    }
}

impl fmt::Display for Protected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(Class::LP1) => write!(f, "another LPFM station"),
            Self::Class(class) => write!(f, "Class {class}"),
            Self::Caribbean(class) => write!(f, "Class {class} in Puerto Rico or the Virgin Islands"),
            Self::LargeTranslator => write!(f, "a translator that reaches {LARGE_TRANSLATOR_KM} km or more"),
            Self::MiddleTranslator => {
                write!(f, "a translator that reaches from {SMALL_TRANSLATOR_KM} to {LARGE_TRANSLATOR_KM} km")
            }
            Self::SmallTranslator => write!(f, "a translator that reaches {SMALL_TRANSLATOR_KM} km or less"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn every_column_has_the_sum_of_the_rule_text() {
        assert_eq!(
            [0, 1, 2, 3, 4].map(|column| ROWS.iter().map(|row| row.1[column]).sum::<u16>()),
            [1256, 1804, 1071, 1140, 721]
        );
    }

    #[test]
    fn a_translator_on_a_line_takes_the_row_that_the_rule_gives_it() {
        let required_km = [7.3, 7.301, 13.299, 13.3].map(|km| Protected::translator_reaching(km).required_km(0));
        assert_eq!(required_km, [26.0, 32.0, 32.0, 39.0]);
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let printed = rule_tables("73.807")[..3].concat();
        assert_eq!(printed.len(), ROWS.len());
        for ((protected, km), row) in ROWS.into_iter().zip(printed) {
            if let Protected::Class(class) | Protected::Caribbean(class) = protected {
                assert_eq!(class, row[0].replace("LPFM", "LP1").parse().unwrap());
            }
            assert_eq!(km.map(f64::from), [1, 2, 3, 4, 5].map(|i| numbers(&row[i]).first().copied().unwrap_or(0.0)));
        }
    }
}
