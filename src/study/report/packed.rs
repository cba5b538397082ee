//! A scan's findings in a tenth of the room. What the two stations' records say is put back as each is read.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::finding::Measures;
use super::{Outcome, Report, margin_m};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::rules::{Comparison, Protection};
use crate::study::{Finding, Study};

/// Findings are unpacked in parallel, this many at a time.
const BATCH: usize = 4096;

/// Two records by their places, and a protection by its place among those that the rules give for them.
#[derive(Debug, Clone, Copy)]
pub(in crate::study) struct Question {
    pub(in crate::study) applicant: u32,
    pub(in crate::study) other: u32,
    pub(in crate::study) place: u16,
}

#[derive(Debug, Clone)]
pub(in crate::study) struct Packed {
    question: Question,
    /// For sorting: whether the other record is the interferer, and the two contours' values.
    incoming: bool,
    values_dbu: [i16; 2],
    measures: Measures,
}

impl Packed {
    pub(in crate::study) fn new(question: Question, protection: &Protection, measures: Measures) -> Self {
        let values_dbu = [protection.interfering.dbu as i16, protection.protected.dbu as i16];
        Self { question, incoming: protection.incoming, values_dbu, measures }
    }
}

/// The result of [`Study::scan_packed`]: a [`Report`] whose findings are made only as they are read.
///
/// ```
/// use fmcontour::{Options, Records, Study};
///
/// let study = Study::new(Records::sample()?, Options::default());
/// let (packed, whole) = (study.scan_packed(None)?, study.scan(None)?);
/// assert_eq!(packed.without_findings().verdict, whole.verdict);
/// let worst = packed.batches().next().unwrap()?.remove(0);
/// assert_eq!((worst.margin_km, &worst.protected_call), (whole.findings[0].margin_km, &whole.findings[0].protected_call));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PackedReport {
    report: Report,
    findings: Vec<Packed>,
}

impl PackedReport {
    /// Puts the worst first, and gives the verdict. Equal findings go by their interferers' `order`.
    pub(in crate::study) fn new<K: Ord>(
        report: Report,
        mut findings: Vec<Packed>,
        order: impl Fn(&Facility) -> K + Sync,
    ) -> Self {
        let how_bad =
            |Packed { measures, .. }: &Packed| (Reverse(measures.cases.verdict()), margin_m(measures.margin_km));
        let whose = |&Packed { question: Question { applicant, other, .. }, incoming, values_dbu, .. }: &Packed| {
            let (interferer, protected) = if incoming { (other, applicant) } else { (applicant, other) };
            (order(&report.study.facilities[interferer as usize]), interferer, protected, values_dbu)
        };
        findings.par_sort_unstable_by(|a, b| how_bad(a).cmp(&how_bad(b)).then_with(|| whose(a).cmp(&whose(b))));
        let mut report = report.conclude();
        report.verdict = report.verdict.max(Outcome::of(findings.first().map(|worst| worst.measures.cases.verdict())));
        Self { report, findings }
    }

    /// All else that the scan found. Its verdict counts the findings, though its list of them is empty.
    pub fn without_findings(&self) -> &Report {
        &self.report
    }

    /// The findings, worst first, a few thousand at a time.
    pub fn batches(&self) -> impl Iterator<Item = Result<Vec<Finding>>> {
        let study = &self.report.study;
        self.findings.chunks(BATCH).map(|batch| {
            in_order(batch.par_iter().map_init(Vec::new, |protections, packed| study.unpack(packed, protections)))
        })
    }

    /// The report with all its findings.
    pub fn unpack(self) -> Result<Report> {
        let mut findings = Vec::with_capacity(self.findings.len());
        for batch in self.batches() {
            findings.append(&mut batch?);
        }
        Ok(Report { findings, ..self.report })
    }
}

impl Study {
    /// `protections` is room to work in.
    pub(in crate::study) fn comparison<'a>(
        &self,
        Question { applicant, other, place }: Question,
        facility: impl Fn(usize) -> &'a Facility,
        protections: &mut Vec<Protection>,
    ) -> Result<Comparison<'a>> {
        let (applicant, other) = (facility(applicant as usize), facility(other as usize));
        self.rules_for(&applicant.station)?.protections(applicant, other, protections)?;
        let (protection, distance_km) = (protections[usize::from(place)], applicant.distance_km(other));
        Ok(Comparison { applicant, other, protection, distance_km, caution: self.caution })
    }

    fn unpack(&self, Packed { question, measures, .. }: &Packed, protections: &mut Vec<Protection>) -> Result<Finding> {
        let comparison = self.comparison(*question, |index| &self.facilities[index], protections)?;
        self.describe(&comparison, measures, (Some(question.applicant as usize), Some(question.other as usize)))
    }
}
