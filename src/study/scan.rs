//! What would `check` say of each station, if it applied today?

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::gaps::Gaps;
use super::judge::ContourPair;
use super::{Region, Report, Study};
use crate::contour::{Facility, Method};
use crate::error::{Result, in_order};
use crate::rules::{Check, IfOverlapping, Wanted};

/// What one applicant brings to a scan.
#[derive(Default)]
struct Share<'a> {
    /// Each with the applicant's place and the other's.
    pairs: Vec<(ContourPair<'a>, usize, usize)>,
    checks: Vec<Check>,
    gaps: Gaps,
}

/// Orders sites in strips, so that neighbours in the order use the same terrain.
fn spatial_key(facility: &Facility) -> (i32, i32) {
    let position = facility.station.position;
    let strip = (position.longitude / 2.0).floor() as i32;
    (strip, (position.latitude * 100.0) as i32 * if strip % 2 == 0 { 1 } else { -1 })
}

impl Study {
    /// Studies every station in a region, or in the files, and reports each finding once.
    ///
    /// Stations outside the region count where they meet one inside. Overlap between licensed
    /// stations is often grandfathered or waived, so a finding here does not make either unlawful.
    pub fn scan(&self, region: Option<&Region>) -> Result<Report> {
        let (rules, within_km) = (self.options.rules, self.options.within_km.unwrap_or(0.0));
        let inside: Vec<bool> = self
            .facilities
            .iter()
            .map(|facility| region.is_none_or(|region| region.holds(&facility.station)))
            .collect();
        let mut applicants: Vec<usize> = (0..self.facilities.len())
            .filter(|index| rules.lacks_rules_for(&self.facilities[*index].station).is_none())
            .collect();
        applicants.sort_by_cached_key(|index| spatial_key(&self.facilities[*index]));

        let tick = self.stage("Finding neighbours", applicants.len());
        let shares = in_order(
            applicants
                .par_iter()
                .with_max_len(64)
                .map(|index| self.share(*index, &inside, within_km))
                .inspect(|_| tick()),
        )?;
        let mut report = self.empty_report(within_km);
        let (mut pairs, mut gaps) = (Vec::new(), Gaps::default());
        for mut share in shares {
            pairs.append(&mut share.pairs);
            report.checks.append(&mut share.checks);
            gaps.merge(share.gaps);
        }
        let mut said = BTreeSet::new();
        report.checks.retain(|check| !check.is_gap() || said.insert((check.rule, check.message.clone())));
        self.drop_repeats(&mut pairs);

        let tick = self.stage("Comparing contours", pairs.len().div_ceil(256));
        let findings = in_order(pairs.par_chunks(256).with_max_len(1).inspect(|_| tick()).map(|chunk| {
            let mut findings = Vec::new();
            for (pair, applicant, other) in chunk {
                if let Some(judged) = self.judge(pair, within_km, None)? {
                    findings.push(self.finding(pair, judged, (Some(*applicant), Some(*other)))?);
                }
            }
            Ok(findings)
        }))?;
        report.findings.reserve_exact(findings.iter().map(Vec::len).sum());
        report.findings.extend(findings.into_iter().flatten());

        let mut drawn = vec![false; self.facilities.len()];
        pairs.iter().for_each(|&(_, applicant, other)| (drawn[applicant], drawn[other]) = (true, true));
        report.warnings = self.warnings(self.facilities.iter().zip(drawn).filter(|each| each.1).map(|each| each.0))?;
        report.scanned = applicants.into_iter().filter(|index| inside[*index]).collect();
        report.scanned.sort_unstable();
        report.applicants = report.scanned.len();
        report.not_studied = self.not_studied(&gaps);
        // An unusable record may itself be an applicant.
        for (listed, unusable) in report.not_studied.iter_mut().zip(&self.records.unusable) {
            let in_region = region.is_none_or(|region| region.holds(&unusable.record) || !unusable.position_known);
            listed.could_matter |= in_region && rules.lacks_rules_for(&unusable.record).is_none();
        }
        report.missing = gaps.messages();
        if report.scanned.is_empty() {
            report.missing.push(
                "No station here is of a kind that these rules cover, so nothing \
                 was scanned. Check the region and the station files."
                    .to_owned(),
            );
        }
        let not_checked =
            report.scanned.iter().flat_map(|index| rules.not_checked(&self.facilities[*index].station, true));
        report.not_checked = BTreeSet::from_iter(not_checked).into_iter().collect();
        Ok(report.conclude())
    }

    fn share(&self, index: usize, inside: &[bool], within_km: f64) -> Result<Share<'_>> {
        let applicant = &self.facilities[index];
        let mut neighbours = match self.options.method {
            Method::Fast => self.neighbours(applicant, within_km),
            Method::Plain => self.all_neighbours(applicant),
        };
        neighbours.retain(|other| inside[index] || inside[other.index]);
        let pairs = self
            .pairs(applicant, &neighbours, within_km)?
            .into_iter()
            .filter(|(pair, _)| pair.protection.if_overlapping != IfOverlapping::Secondary);
        let mut share = Share { pairs: pairs.map(|(pair, other)| (pair, index, other)).collect(), ..Share::default() };
        if inside[index] {
            share.checks = self.options.rules.checks(&self.application(applicant, &neighbours), Wanted::AllButClear)?;
            share.gaps = self.gaps(applicant, false)?;
        }
        Ok(share)
    }

    /// Two applicants may ask about the same two contours. The interferer's own question is kept.
    fn drop_repeats(&self, pairs: &mut Vec<(ContourPair<'_>, usize, usize)>) {
        let key = |(pair, applicant, other): &(ContourPair<'_>, usize, usize)| {
            (
                pair.protection.parties(*applicant, *other),
                pair.protection.interfering.dbu as i32,
                pair.protection.protected.dbu as i32,
            )
        };
        pairs.par_sort_by_cached_key(|each| (spatial_key(each.0.interferer), key(each), each.0.protection.incoming));
        pairs.dedup_by_key(|each| key(each));
    }
}
