//! 47 CFR 73.509 as of 1983: protection from interference.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::channel_6::require_records;
use crate::rules::check::Checks;
use crate::rules::nce::s73_509_overlap::reach_of_table;
use crate::rules::nce::s73_525_channel_6::{CHANNEL_200_DBU, PROTECTED, reach_of_channel_200};
use crate::rules::paragraph::Concerns;
use crate::rules::protection::{OUTRIGHT, adjacency};
use crate::rules::reach::FM_SERVICES;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, IfOverlapping, Paragraph, Protection, Reach};
use crate::station::{CHANNEL_200, RESERVED_CHANNELS, Service};

const A: &Paragraph = &Paragraph::checked("73.509(a)", "Overlap caused and received, channels 221-223 included");
const B: &Paragraph = &Paragraph::checked("73.509(b)", "Overlap that Class D causes on channels 221-300");
const C: &Paragraph = &Paragraph::checked("73.509(c)", "Overlap caused on channel 200");
const D: &Paragraph = &Paragraph::applied("73.509(d)", "Signal ratios");
const E: &Paragraph = &Paragraph::checked("73.509(e)", "Channel 200 against TV channel 6");
const OTHERS: &Paragraph = &Paragraph::not_checked("All others", "Spacing, borders and the rest")
    .left_to_applicant(Concerns::Edition, "Every rule but 73.509, 73.510(b) and 73.511 as they stood in 1983");

/// The ratios of (d)(3), 1:10, 1:2, 10:1 and 100:1, against 1 mV/m.
pub(crate) const INTERFERING_DBU: [f64; 4] = [40.0, 54.0, 80.0, 100.0];

pub(crate) struct ProtectionFromInterference;

impl Rule for ProtectionFromInterference {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C, D, E, OTHERS]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let services = if RESERVED_CHANNELS.contains(&channel) { &[Service::Fm] } else { FM_SERVICES };
        let mut reach = reach_of_table(INTERFERING_DBU, applicant, channel, services);
        reach.extend(reach_of_channel_200(channel));
        reach
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        let domestic =
            |if_overlapping| if other.station.is_foreign() { IfOverlapping::Foreign } else { if_overlapping };
        if applicant.station.channel == CHANNEL_200 && other.station.service == Service::Tv {
            out.push(Protection::caused(E, CHANNEL_200_DBU, PROTECTED, domestic(OUTRIGHT)));
        }
        let Some(dbu) = adjacency(applicant, other).map(|apart| INTERFERING_DBU[apart]) else { return Ok(()) };
        let (own, theirs) = (&applicant.station, &other.station);
        let (paragraph, if_caused) = if !own.in_reserved_band() {
            (B, OUTRIGHT)
        } else if own.channel == CHANNEL_200 && (theirs.channel != CHANNEL_200 || theirs.is_class_d()) {
            (C, OUTRIGHT)
        } else {
            (A, if theirs.is_full_service() { OUTRIGHT } else { IfOverlapping::Secondary })
        };
        out.push(Protection::caused(paragraph, dbu, ContourLevel::SERVICE, domestic(if_caused)));
        if own.is_full_service() {
            let if_received = if theirs.service == Service::Fm { OUTRIGHT } else { IfOverlapping::Secondary };
            out.push(Protection::received(A, dbu, domestic(if_received)));
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        if application.applicant.station.channel == CHANNEL_200 {
            require_records(E, application, out);
        }
        Ok(())
    }
}
