//! What would `check` say of each station, if it applied today?

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::gaps::Gaps;
use super::grading::Subject;
use super::reciprocal::without_reciprocals;
use super::{Finding, NotStudied, Region, Report, Study};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::rules::{Check, Comparison, IfOverlapping, Wanted};

/// The most applicants, and the number of comparisons, that one thread takes at a time.
const APPLICANTS_A_TASK: usize = 64;
const COMPARISONS_A_TASK: usize = 256;
/// Sites are taken in strips of longitude this wide, and along each in this many steps a degree.
const STRIP_DEG: f64 = 2.0;
const STEPS_A_DEGREE: f64 = 100.0;

const NOTHING_SCANNED: &str = "No station here is of a kind that these rules cover, so nothing \
    was scanned. Check the region and the station files.";

/// A comparison, with the places of its two stations among the records.
struct Question<'a> {
    comparison: Comparison<'a>,
    applicant: usize,
    other: usize,
}

/// What one or more applicants bring to a scan.
#[derive(Default)]
struct Share<'a> {
    questions: Vec<Question<'a>>,
    checks: Vec<Check>,
    gaps: Gaps,
}

/// Orders sites up one strip and down the next, so that neighbours in the order use the same terrain.
fn spatial_key(facility: &Facility) -> (i32, i32) {
    let position = facility.station.position;
    let strip = (position.longitude / STRIP_DEG).floor() as i32;
    (strip, (position.latitude * STEPS_A_DEGREE) as i32 * if strip % 2 == 0 { 1 } else { -1 })
}

impl Study {
    /// Studies every station in a region, or in the files, and reports each finding once.
    ///
    /// Stations outside the region count where they meet one inside. Overlap between licensed
    /// stations is often grandfathered or waived, so a finding here does not make either unlawful.
    pub fn scan(&self, region: Option<&Region>) -> Result<Report> {
        let within_km = self.options.within_km.unwrap_or(0.0);
        let holds = |facility: &Facility| region.is_none_or(|region| region.holds(&facility.station));
        let inside: Vec<bool> = self.facilities.iter().map(holds).collect();
        let applicants = self.applicants();
        let Share { questions, checks, gaps } = self.gather(&applicants, &inside, within_km)?;

        let mut report = Report::empty(self, within_km);
        report.checks = without_reciprocals(checks);
        report.findings = self.answer(&questions, within_km)?;
        report.warnings = self.warnings(self.drawn_for(&questions))?;
        report.scanned = applicants.into_iter().filter(|index| inside[*index]).collect();
        report.scanned.sort_unstable();
        report.applicants = report.scanned.len();
        report.warnings.extend(self.rule_book.lacks(self.options.applicants));
        report.not_studied = self.not_scanned(&gaps, region);
        report.missing = gaps.messages();
        report.missing.extend(report.scanned.is_empty().then(|| NOTHING_SCANNED.to_owned()));
        let mut not_checked = BTreeSet::new();
        for station in report.scanned.iter().map(|index| &self.facilities[*index].station) {
            not_checked.extend(self.rules_for(station)?.not_checked(station, false));
        }
        report.not_checked = not_checked.into_iter().collect();
        let subjects =
            report.scanned.iter().map(|index| Subject { applicant: &self.facilities[*index], proposal: None });
        report.assumptions = self.assumptions(&Vec::from_iter(subjects));
        Ok(report.conclude())
    }

    /// The places of the records that there are rules for.
    pub(super) fn applicants(&self) -> Vec<usize> {
        let has_rules =
            |index: &usize| self.rule_book.has_rules_for(&self.facilities[*index].station, self.options.applicants);
        let mut applicants: Vec<usize> = (0..self.shown).filter(has_rules).collect();
        applicants.sort_by_cached_key(|index| spatial_key(&self.facilities[*index]));
        applicants
    }

    /// Every applicant's share, with nothing said twice.
    fn gather(&self, applicants: &[usize], inside: &[bool], within_km: f64) -> Result<Share<'_>> {
        let tick = self.stage("Finding neighbours", applicants.len());
        let each = applicants.par_iter().with_max_len(APPLICANTS_A_TASK);
        let mut all = Share::default();
        for mut share in in_order(each.map(|index| self.share(*index, inside, within_km)).inspect(|_| tick()))? {
            all.questions.append(&mut share.questions);
            all.checks.append(&mut share.checks);
            all.gaps.merge(share.gaps);
        }
        let mut said = BTreeSet::new();
        all.checks.retain(|check| !check.is_gap() || said.insert((check.rule, check.message.clone())));
        drop_repeats(&mut all.questions);
        Ok(all)
    }

    fn share(&self, index: usize, inside: &[bool], within_km: f64) -> Result<Share<'_>> {
        let applicant = &self.facilities[index];
        let mut neighbours = self.neighbours_of(None, applicant, within_km)?;
        neighbours.retain(|other| inside[index] || inside[other.index]);
        let comparisons = self.comparisons(applicant, &neighbours, within_km)?.into_iter();
        let questions = comparisons
            .filter(|(comparison, _)| !matches!(comparison.protection.if_overlapping, IfOverlapping::Secondary))
            .map(|(comparison, other)| Question { comparison, applicant: index, other });
        let mut share = Share { questions: questions.collect(), ..Share::default() };
        if inside[index] {
            let application = self.application(None, applicant, &neighbours)?;
            share.checks = self.rules_for(&applicant.station)?.checks(&application, Wanted::AllButClear)?;
            share.gaps = self.gaps(None, applicant)?;
        }
        Ok(share)
    }

    fn answer(&self, questions: &[Question<'_>], within_km: f64) -> Result<Vec<Finding>> {
        let examiner = self.examiner(None);
        let answer = |questions: &[Question<'_>]| {
            let mut findings = Vec::new();
            for Question { comparison, applicant, other } in questions {
                if let Some(ruling) = examiner.examine(comparison, within_km)? {
                    findings.push(self.finding(&examiner, comparison, ruling, (Some(*applicant), Some(*other)))?);
                }
            }
            Ok(findings)
        };
        let tick = self.stage("Comparing contours", questions.len().div_ceil(COMPARISONS_A_TASK));
        let batches =
            in_order(questions.par_chunks(COMPARISONS_A_TASK).with_max_len(1).inspect(|_| tick()).map(answer))?;
        let mut findings = Vec::with_capacity(batches.iter().map(Vec::len).sum());
        findings.extend(batches.into_iter().flatten());
        Ok(findings)
    }

    fn drawn_for(&self, questions: &[Question<'_>]) -> impl Iterator<Item = &Facility> {
        let mut drawn = vec![false; self.facilities.len()];
        for question in questions {
            (drawn[question.applicant], drawn[question.other]) = (true, true);
        }
        self.facilities.iter().zip(drawn).filter_map(|(facility, drawn)| drawn.then_some(facility))
    }

    /// In a scan, an unusable record may itself be an applicant.
    fn not_scanned(&self, gaps: &Gaps, region: Option<&Region>) -> Vec<NotStudied> {
        let mut records = self.not_studied(gaps);
        for (listed, unusable) in records.iter_mut().zip(&self.records.unusable) {
            let in_region = region.is_none_or(|region| region.holds(&unusable.record) || !unusable.position_known);
            listed.could_matter |= in_region && self.rule_book.has_rules_for(&unusable.record, self.options.applicants);
        }
        records
    }
}

/// Two applicants may ask about the same two contours. The interferer's own question is kept.
fn drop_repeats(questions: &mut Vec<Question<'_>>) {
    let contours = |Question { comparison: Comparison { protection, .. }, applicant, other }: &Question<'_>| {
        (protection.parties(*applicant, *other), protection.interfering.dbu as i32, protection.protected.dbu as i32)
    };
    questions.par_sort_by_cached_key(|each| {
        (spatial_key(each.comparison.contours().interferer), contours(each), each.comparison.protection.incoming)
    });
    questions.dedup_by_key(|each| contours(each));
}
