//! What would `check` say of each station, if it applied today?

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::gaps::Gaps;
use super::grading::Subject;
use super::neighbours::Purpose;
use super::reciprocal::without_reciprocals;
use super::sweep::{Questions, Scope};
use super::{NotStudied, PackedReport, Region, Report, Study};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::rules::{Check, Wanted};

/// The most applicants that one thread takes at a time.
const APPLICANTS_A_TASK: usize = 64;
/// Sites are taken in strips of longitude this wide, and along each in this many steps a degree.
const STRIP_DEG: f64 = 2.0;
const STEPS_A_DEGREE: f64 = 100.0;

const NOTHING_SCANNED: &str = "No station here is of a kind that these rules cover, so nothing \
    was scanned. Check the region and the station files.";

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
        self.scan_packed(region)?.unpack()
    }

    /// The same scan, for when there may be millions of findings.
    pub fn scan_packed(&self, region: Option<&Region>) -> Result<PackedReport> {
        let within_km = self.options.within_km.unwrap_or(0.0);
        let holds = |facility: &Facility| region.is_none_or(|region| region.holds(&facility.station));
        let inside: Vec<bool> = self.facilities.iter().map(holds).collect();
        let applicants = self.applicants();
        let scope = Scope { is_applicant: self.marked(applicants.iter().copied()), inside, within_km };
        let questions = self.all_questions(&applicants, &scope)?;
        let is_compared =
            self.marked(questions.iter().flat_map(|each| each.others().flat_map(|other| [each.applicant, other])));
        let (checks, gaps) = self.all_checks(&scope, &is_compared)?;
        let findings = self.sweep(questions, within_km)?;

        let mut report = Report::empty(self, within_km);
        report.checks = without_reciprocals(checks);
        report.warnings =
            self.warnings(self.facilities.iter().zip(is_compared).filter(|each| each.1).map(|each| each.0))?;
        report.scanned = applicants.into_iter().filter(|index| scope.inside[*index]).collect();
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
        Ok(PackedReport::new(report, findings, spatial_key))
    }

    /// The places of the records that there are rules for.
    pub(super) fn applicants(&self) -> Vec<usize> {
        let has_rules =
            |index: &usize| self.rule_book.has_rules_for(&self.facilities[*index].station, self.options.applicants);
        let mut applicants: Vec<usize> = (0..self.shown).filter(has_rules).collect();
        applicants.sort_by_cached_key(|index| spatial_key(&self.facilities[*index]));
        applicants
    }

    /// For each record, whether its place is among these.
    fn marked(&self, places: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut marks = vec![false; self.facilities.len()];
        places.for_each(|index| marks[index] = true);
        marks
    }

    fn all_questions(&self, applicants: &[usize], scope: &Scope) -> Result<Vec<Questions>> {
        let tick = self.stage("Finding neighbours", applicants.len());
        let each = applicants.par_iter().with_max_len(APPLICANTS_A_TASK);
        in_order(each.map(|index| self.questions(*index, scope)).inspect(|_| tick()))
    }

    /// Every applicant's checks, with nothing said twice. The same pass over the ground reads the terrain of each station
    /// that is to be compared.
    fn all_checks(&self, scope: &Scope, is_compared: &[bool]) -> Result<(Vec<Check>, Gaps)> {
        let is_checked = |index: usize| scope.is_applicant[index] && scope.inside[index];
        let stations = (0..self.facilities.len()).filter(|index| is_compared[*index] || is_checked(*index));
        let mut found = self.over_the_ground(stations.collect(), is_compared, |index| {
            let found = is_checked(index).then(|| self.checks_of(index, scope)).transpose()?;
            Ok(found
                .filter(|(checks, gaps)| !(checks.is_empty() && gaps.is_empty()))
                .map(|found| (index, Box::new(found))))
        })?;
        found.sort_by_cached_key(|(index, _)| (spatial_key(&self.facilities[*index]), *index));
        let (mut checks, mut gaps, mut said) = (Vec::new(), Gaps::default(), BTreeSet::new());
        for (its_checks, its_gaps) in found.into_iter().map(|(_, found)| *found) {
            checks.extend(
                its_checks
                    .into_iter()
                    .filter(|check| !check.is_gap() || said.insert((check.rule, check.message.clone()))),
            );
            gaps.merge(its_gaps);
        }
        Ok((checks, gaps))
    }

    fn checks_of(&self, index: usize, scope: &Scope) -> Result<(Vec<Check>, Gaps)> {
        let (applicant, neighbours) = (&self.facilities[index], self.scan_neighbours(index, scope, Purpose::Checks)?);
        let application = self.application(None, applicant, &neighbours)?;
        let mut checks = self.rules_for(&applicant.station)?.checks(&application, Wanted::AllButClear)?;
        checks.shrink_to_fit();
        Ok((checks, self.gaps(None, applicant)?))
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
