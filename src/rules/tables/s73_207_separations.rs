//! 47 CFR 73.207 and 73.215(e): the tables of minimum distances.

use crate::rules::Distance;
use crate::rules::reach::{ADJACENT, INTERMEDIATE_FREQUENCY};
use crate::rules::spacing::LISTED_KM;
use crate::station::Class::{self, A, A1, AA, B, B1, C, C0, C1, C2, C3};

/// The channels apart that the tables have a distance for.
pub(crate) const SPACED: [u16; 6] = [0, 1, 2, 3, 53, 54];

/// Kilometres between two classes: co-channel; 200, 400 and 600 kHz apart; and 10.6 or 10.8 MHz apart.
pub(crate) struct Table(&'static [(Class, Class, [u16; 5])]);

/// 73.207(b), Table 1.
#[rustfmt::skip]
pub(crate) const DOMESTIC: Table = Table(&[
    (A, A, [115, 72, 31, 31, 10]), (A, B1, [143, 96, 48, 48, 12]), (A, B, [178, 113, 69, 69, 15]),
    (A, C3, [142, 89, 42, 42, 12]), (A, C2, [166, 106, 55, 55, 15]), (A, C1, [200, 133, 75, 75, 22]),
    (A, C0, [215, 152, 86, 86, 25]), (A, C, [226, 165, 95, 95, 29]),
    (B1, B1, [175, 114, 50, 50, 14]), (B1, B, [211, 145, 71, 71, 17]), (B1, C3, [175, 114, 50, 50, 14]),
    (B1, C2, [200, 134, 56, 56, 17]), (B1, C1, [233, 161, 77, 77, 24]), (B1, C0, [248, 180, 87, 87, 27]),
    (B1, C, [259, 193, 105, 105, 31]),
    (B, B, [241, 169, 74, 74, 20]), (B, C3, [211, 145, 71, 71, 17]), (B, C2, [241, 169, 74, 74, 20]),
    (B, C1, [270, 195, 79, 79, 27]), (B, C0, [272, 214, 89, 89, 31]), (B, C, [274, 217, 105, 105, 35]),
    (C3, C3, [153, 99, 43, 43, 14]), (C3, C2, [177, 117, 56, 56, 17]), (C3, C1, [211, 144, 76, 76, 24]),
    (C3, C0, [226, 163, 87, 87, 27]), (C3, C, [237, 176, 96, 96, 31]),
    (C2, C2, [190, 130, 58, 58, 20]), (C2, C1, [224, 158, 79, 79, 27]), (C2, C0, [239, 176, 89, 89, 31]),
    (C2, C, [249, 188, 105, 105, 35]),
    (C1, C1, [245, 177, 82, 82, 34]), (C1, C0, [259, 196, 94, 94, 37]), (C1, C, [270, 209, 105, 105, 41]),
    (C0, C0, [270, 207, 96, 96, 41]), (C0, C, [281, 220, 105, 105, 45]),
    (C, C, [290, 241, 105, 105, 48]),
]);

/// 73.207(b), Table 2.
#[rustfmt::skip]
pub(crate) const CANADIAN: Table = Table(&[
    (A1, A1, [78, 45, 24, 20, 4]), (A1, A, [131, 78, 44, 40, 7]), (A1, B1, [164, 98, 57, 53, 9]),
    (A1, B, [190, 117, 71, 67, 12]), (A1, C1, [223, 148, 92, 88, 19]), (A1, C, [227, 162, 103, 99, 26]),
    (A, A, [151, 98, 51, 42, 10]), (A, B1, [184, 119, 64, 55, 12]), (A, B, [210, 137, 78, 69, 15]),
    (A, C1, [243, 168, 99, 90, 22]), (A, C, [247, 182, 110, 101, 29]),
    (B1, B1, [197, 131, 70, 57, 24]), (B1, B, [223, 149, 84, 71, 24]), (B1, C1, [256, 181, 108, 92, 40]),
    (B1, C, [259, 195, 116, 103, 40]),
    (B, B, [237, 164, 94, 74, 24]), (B, C1, [271, 195, 115, 95, 40]), (B, C, [274, 209, 125, 106, 40]),
    (C1, C1, [292, 217, 134, 101, 48]), (C1, C, [302, 230, 144, 111, 48]),
    (C, C, [306, 241, 153, 113, 48]),
]);

/// 73.207(b), Table 3.
#[rustfmt::skip]
pub(crate) const MEXICAN: Table = Table(&[
    (A, A, [100, 61, 25, 25, 8]), (A, AA, [111, 68, 31, 31, 9]), (A, B1, [138, 88, 48, 48, 11]),
    (A, B, [163, 105, 65, 65, 14]), (A, C1, [196, 129, 74, 74, 21]), (A, C, [210, 161, 94, 94, 28]),
    (AA, AA, [115, 72, 31, 31, 10]), (AA, B1, [143, 96, 48, 48, 12]), (AA, B, [178, 125, 69, 69, 15]),
    (AA, C1, [200, 133, 75, 75, 22]), (AA, C, [226, 165, 95, 95, 29]),
    (B1, B1, [175, 114, 50, 50, 14]), (B1, B, [211, 145, 71, 71, 17]), (B1, C1, [233, 161, 77, 77, 24]),
    (B1, C, [259, 193, 96, 96, 31]),
    (B, B, [237, 164, 65, 65, 20]), (B, C1, [270, 195, 79, 79, 27]), (B, C, [270, 215, 98, 98, 35]),
    (C1, C1, [245, 177, 82, 82, 34]), (C1, C, [270, 209, 102, 102, 41]),
    (C, C, [290, 228, 105, 105, 48]),
]);

/// 73.215(e). It offers nothing at 10.6 or 10.8 MHz.
#[rustfmt::skip]
pub(crate) const WITH_CONTOUR_PROTECTION: Table = Table(&[
    (A, A, [92, 49, 25, 25, 0]), (A, B1, [119, 72, 42, 42, 0]), (A, B, [143, 96, 63, 63, 0]),
    (A, C3, [119, 72, 36, 36, 0]), (A, C2, [143, 89, 49, 49, 0]), (A, C1, [178, 111, 69, 69, 0]),
    (A, C0, [193, 130, 80, 80, 0]), (A, C, [203, 142, 89, 89, 0]),
    (B1, B1, [143, 96, 44, 44, 0]), (B1, B, [178, 114, 65, 65, 0]), (B1, C3, [143, 96, 44, 44, 0]),
    (B1, C2, [175, 114, 50, 50, 0]), (B1, C1, [200, 134, 71, 71, 0]), (B1, C0, [215, 153, 81, 81, 0]),
    (B1, C, [233, 165, 99, 99, 0]),
    (B, B, [211, 145, 68, 68, 0]), (B, C3, [178, 114, 65, 65, 0]), (B, C2, [211, 145, 68, 68, 0]),
    (B, C1, [241, 169, 73, 73, 0]), (B, C0, [266, 195, 83, 83, 0]), (B, C, [268, 195, 99, 99, 0]),
    (C3, C3, [142, 89, 37, 37, 0]), (C3, C2, [166, 106, 50, 50, 0]), (C3, C1, [200, 133, 70, 70, 0]),
    (C3, C0, [215, 152, 81, 81, 0]), (C3, C, [226, 165, 90, 90, 0]),
    (C2, C2, [177, 117, 52, 52, 0]), (C2, C1, [211, 144, 73, 73, 0]), (C2, C0, [227, 163, 83, 83, 0]),
    (C2, C, [237, 176, 96, 96, 0]),
    (C1, C1, [224, 158, 76, 76, 0]), (C1, C0, [239, 176, 88, 88, 0]), (C1, C, [249, 188, 99, 99, 0]),
    (C0, C0, [259, 196, 90, 90, 0]), (C0, C, [270, 207, 99, 99, 0]),
    (C, C, [270, 209, 99, 99, 0]),
]);

pub(crate) fn column(channels_apart: u16) -> Option<usize> {
    let adjacent = ADJACENT.iter().position(|apart| *apart == channels_apart);
    adjacent.or(INTERMEDIATE_FREQUENCY.contains(&channels_apart).then_some(ADJACENT.len()))
}

impl Table {
    pub(crate) fn required_km(&self, a: Class, b: Class, channels_apart: u16) -> Option<f64> {
        let row = self.0.iter().find(|row| (row.0, row.1) == (a, b) || (row.0, row.1) == (b, a))?;
        Some(f64::from(row.2[column(channels_apart)?])).filter(|km| *km > 0.0)
    }
}

/// How far the tables reach. None requires more than the distance between two Canadian Class C stations.
pub(crate) fn widest(channels_apart: u16) -> Option<Distance> {
    CANADIAN.required_km(C, C, channels_apart).map(|km| Distance::Spacing(km + LISTED_KM))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    #[test]
    fn every_table_is_whole_and_within_the_widest() {
        for (table, classes) in [(DOMESTIC, 8), (CANADIAN, 6), (MEXICAN, 6), (WITH_CONTOUR_PROTECTION, 8)] {
            assert_eq!(table.0.len(), classes * (classes + 1) / 2);
            for &(a, b, _) in table.0 {
                assert!(
                    SPACED.into_iter().all(|apart| table.required_km(b, a, apart) <= CANADIAN.required_km(C, C, apart))
                );
            }
        }
    }

    /// The sums are of the columns as the rules print them.
    #[test]
    fn every_column_has_the_sum_of_the_rule_text() {
        let sums = |table: Table| [0, 1, 2, 3, 4].map(|column| table.0.iter().map(|row| row.2[column]).sum::<u16>());
        assert_eq!(sums(DOMESTIC), [7916, 5677, 2765, 2765, 906]);
        assert_eq!(sums(CANADIAN), [4665, 3264, 1936, 1647, 541]);
        assert_eq!(sums(MEXICAN), [4240, 3004, 1480, 1480, 470]);
        assert_eq!(sums(WITH_CONTOUR_PROTECTION), [7164, 4975, 2546, 2546, 0]);
        assert_eq!(
            SPACED.map(|apart| DOMESTIC.required_km(B, B, apart)),
            [241.0, 169.0, 74.0, 74.0, 20.0, 20.0].map(Some)
        );
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let (of_207, of_215) = (rule_tables("73.207"), rule_tables("73.215"));
        // The column of the text for each of `SPACED`.
        for (table, rows, columns) in [
            (DOMESTIC, &of_207[0], [1, 2, 3, 3, 4, 4]),
            (CANADIAN, &of_207[1], [1, 2, 3, 4, 5, 5]),
            (MEXICAN, &of_207[2], [1, 2, 3, 3, 4, 4]),
            (WITH_CONTOUR_PROTECTION, &of_215[1], [1, 2, 3, 3, 4, 4]),
        ] {
            assert_eq!(rows.len(), table.0.len());
            for row in rows {
                let (a, b) = row[0].split_once("to").unwrap();
                let required = SPACED.map(|apart| table.required_km(a.parse().unwrap(), b.parse().unwrap(), apart));
                assert_eq!(required, columns.map(|column| row.get(column).map(|cell| numbers(cell)[0])), "{row:?}");
            }
        }
    }
}
