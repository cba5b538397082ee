//! 47 CFR 73.509: prohibited overlap.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::protection::{Exceptions, adjacency};
use crate::rules::reach::{ADJACENT, FM_SERVICES};
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Distance, IfOverlapping, Paragraph, Protection, Reach};
use crate::station::Service;

const A: &Paragraph = &Paragraph::checked("73.509(a)", "Overlap that full service causes and receives");
const B: &Paragraph = &Paragraph::checked("73.509(b)", "Overlap that Class D causes");
const C: &Paragraph = &Paragraph::applied("73.509(c)", "How contours are drawn");
const D: &Paragraph = &Paragraph::checked("73.509(d)", "Existing overlap, with `--modifies`");
const E: &Paragraph = &Paragraph::checked("73.509(e)", "Overlap over water");

/// Tables 1 and 2: against 1 mV/m, from co-channel to the third adjacent.
pub(crate) const INTERFERING_DBU: [f64; 4] = [40.0, 54.0, 100.0, 100.0];

const PROHIBITED: IfOverlapping =
    IfOverlapping::Prohibited(&Exceptions { water: Some(E), existing: Some(D), ..Exceptions::NONE });

pub(crate) struct ProhibitedOverlap;

impl Rule for ProhibitedOverlap {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C, D, E]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let services = if applicant == Applicant::ClassD { FM_SERVICES } else { &[Service::Fm] };
        reach_of_table(INTERFERING_DBU, applicant, channel, services)
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        let Some(dbu) = adjacency(applicant, other).map(|apart| INTERFERING_DBU[apart]) else { return Ok(()) };
        if other.station.is_foreign() {
            return Ok(());
        }
        if applicant.station.is_class_d() {
            out.push(Protection::caused(B, dbu, ContourLevel::SERVICE, PROHIBITED));
            return Ok(());
        }
        let if_overlapping = match (other.station.is_full_service(), other.station.in_reserved_band()) {
            (true, true) => PROHIBITED,
            // Full-service stations on channels 221-223 are protected by distance instead: 73.507.
            (true, false) => return Ok(()),
            _ => IfOverlapping::Secondary,
        };
        out.push(Protection::caused(A, dbu, ContourLevel::SERVICE, if_overlapping));
        out.push(Protection::received(A, dbu, if_overlapping));
        Ok(())
    }
}

/// Overlap caused on each adjacent channel; and, unless the applicant is Class D, overlap received.
pub(crate) fn reach_of_table(
    interfering_dbu: [f64; 4],
    applicant: Applicant,
    channel: u16,
    services: &'static [Service],
) -> Vec<Reach> {
    let dbu = |apart: u16| interfering_dbu[usize::from(apart)];
    let mut reach =
        Reach::around(channel, &ADJACENT, services, |apart| Some(Distance::caused(dbu(apart), ContourLevel::SERVICE)));
    if applicant != Applicant::ClassD {
        reach.extend(Reach::around(channel, &ADJACENT, services, |apart| Some(Distance::received(dbu(apart)))));
    }
    reach.into_iter().map(Reach::fixed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("73.509");
        assert_eq!(tables.len(), 2);
        for rows in tables {
            assert_eq!([0, 1, 2, 2].map(|row| numbers(&rows[row][1])[1]), INTERFERING_DBU);
            assert!(rows.iter().all(|row| numbers(&row[2])[1] == ContourLevel::SERVICE.dbu));
        }
    }
}
