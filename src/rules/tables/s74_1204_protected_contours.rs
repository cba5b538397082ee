//! 47 CFR 74.1204(a) and 73.215(a)(1): the contour that each class is protected to, and that the FCC publishes.

use crate::contour::ContourLevel;
use crate::station::{Class, Service, Station};

pub(crate) const COMMERCIAL_CLASS_B: ContourLevel = ContourLevel::protected(54.0);
pub(crate) const COMMERCIAL_CLASS_B1: ContourLevel = ContourLevel::protected(57.0);

/// The interfering contour against the protected one, from co-channel to the third adjacent.
pub(crate) const RATIOS_DB: [f64; 4] = [-20.0, -6.0, 40.0, 40.0];

pub(crate) fn service_contour(station: &Station, class: Option<Class>) -> ContourLevel {
    let is_commercial = matches!(station.service, Service::Fm | Service::Allotment) && !station.in_reserved_band();
    match class {
        Some(Class::B) if is_commercial => COMMERCIAL_CLASS_B,
        Some(Class::B1) if is_commercial => COMMERCIAL_CLASS_B1,
        _ => ContourLevel::SERVICE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("74.1204");
        let levels = [COMMERCIAL_CLASS_B, COMMERCIAL_CLASS_B1, ContourLevel::SERVICE, ContourLevel::SERVICE];
        assert_eq!(tables.iter().map(Vec::len).collect::<Vec<_>>(), [3, 3, 3, 2]);
        for (rows, protected) in tables.iter().zip(levels) {
            for (row, ratio_db) in rows.iter().zip(RATIOS_DB) {
                assert_eq!([numbers(&row[1])[1], numbers(&row[2])[1]], [protected.dbu + ratio_db, protected.dbu]);
            }
        }
    }
}
