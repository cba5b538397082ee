//! What the station files lack, and whether it could matter. This is the guard against a false "clear".

use std::collections::BTreeSet;

use super::assumption_texts::{message, some_of};
use super::cuts::Uncovered;
use super::proposal::{Proposal, is_own_record};
use super::{NotStudied, Study};
use crate::atlas;
use crate::contour::{Facility, HeightBasis};
use crate::error::{Error, Result};
use crate::geodesy::EARTH_RADIUS_KM;
use crate::propagation::HIGHEST_HAAT_M;
use crate::rules::{Application, BindingRules, Comparison, Neighbour, Reach, SECONDARY_KW, Wanted, largest_station};
use crate::station::{Service, Station, Unusable};
use crate::uncertainty::AssumptionKind;

/// Files with no FM station this near the proposal are of somewhere else.
const LONELY_KM: f64 = 400.0;
/// A power above this is no station's, and so tells nothing.
const CREDIBLE_KW: f64 = 1000.0;
/// An unusable record's position may be this far out.
const POSITION_SLACK_KM: f64 = 5.0;

pub(super) const NO_PERMITS: &str = "The FCC's lists look cut by status: they hold no permit or application, and one \
    could matter. Run `fmcontour fetch stations`.";

pub(super) const PARTIAL_LIST: &str = "A station table was exported from part of the FCC's lists, so it may lack a neighbour. Run \
    `fmcontour fetch stations`; or, if you know it to be complete here, delete its column partial_list.";

const BEYOND_SAMPLE: &str = "The sample is of the reserved band, and holds almost no station above 91.9 MHz. Run \
    `fmcontour fetch stations`.";

/// The gaps that touch one or more applicants.
#[derive(Debug, Default)]
pub(super) struct Gaps {
    pub(super) uncovered: Uncovered,
    /// The names of unusable records that were left out by their status.
    pub(super) hidden_records: BTreeSet<String>,
    /// The neighbours whose stated class is in doubt, and matters.
    reclassed: BTreeSet<String>,
    lonely: bool,
    beyond_sample: bool,
    no_permits: bool,
    partial_list: bool,
    /// What a rule says of the want of TV channel 6 records. A report has that among its checks.
    channel_6: Option<String>,
    /// Places among the unusable records.
    records: BTreeSet<usize>,
}

impl Gaps {
    pub(super) fn merge(&mut self, mut other: Self) {
        self.uncovered.merge(other.uncovered);
        self.hidden_records.append(&mut other.hidden_records);
        self.reclassed.append(&mut other.reclassed);
        self.records.append(&mut other.records);
        self.lonely |= other.lonely;
        self.beyond_sample |= other.beyond_sample;
        self.no_permits |= other.no_permits;
        self.partial_list |= other.partial_list;
        self.channel_6 = self.channel_6.take().or(other.channel_6);
    }

    /// Many answers, and all their gaps as one.
    pub(super) fn set_apart<T>(found: Vec<(T, Self)>) -> (Vec<T>, Self) {
        let (mut answers, mut all) = (Vec::with_capacity(found.len()), Self::default());
        for (answer, gaps) in found {
            answers.push(answer);
            all.merge(gaps);
        }
        (answers, all)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.uncovered == Uncovered::default()
            && self.hidden_records.is_empty()
            && self.reclassed.is_empty()
            && self.records.is_empty()
            && !self.lonely
            && !self.beyond_sample
            && !self.no_permits
            && !self.partial_list
            && self.channel_6.is_none()
    }

    pub(super) fn messages(&self) -> Vec<String> {
        let mut messages = Vec::new();
        if self.lonely {
            messages.push(format!(
                "None of the FM stations read is within {LONELY_KM} km of the \
                 site. Check its coordinates, or add stations for its area."
            ));
        }
        messages.extend(self.beyond_sample.then(|| BEYOND_SAMPLE.to_owned()));
        if let Some(cuts) = self.uncovered.text() {
            messages.push(format!(
                "The FCC's lists look cut: they hold no record {cuts}, and such a station could \
                 matter. Add them, run `fmcontour fetch stations`, or give --assume-complete."
            ));
        }
        messages.extend(self.no_permits.then(|| NO_PERMITS.to_owned()));
        messages.extend(self.partial_list.then(|| PARTIAL_LIST.to_owned()));
        let hidden = |name| format!("{name} could matter, but cannot be studied, and --status left it out.");
        messages.extend(self.hidden_records.iter().map(hidden));
        let reclassed = (!self.reclassed.is_empty()).then(|| some_of(&self.reclassed));
        messages.extend(reclassed.map(|names| message(AssumptionKind::StatedClasses, &names)));
        messages
    }
}

impl Study {
    pub(super) fn gaps(&self, proposal: Option<&Proposal<'_>>, applicant: &Facility) -> Result<Gaps> {
        let rules = self.rules_for(&applicant.station)?;
        let mut gaps = Gaps { lonely: proposal.is_some() && self.is_lonely(applicant), ..Gaps::default() };
        gaps.beyond_sample = proposal.is_some() && self.is_beyond_sample(&applicant.station, rules);
        gaps.no_permits = self.caution.doubts(AssumptionKind::Status) && self.records.coverage.lacks_permits();
        gaps.partial_list = self.has_partial_list && self.caution.doubts(AssumptionKind::PartialList);
        let could_matter = |unusable: &Unusable| {
            Ok::<_, Error>(
                !is_own_record(proposal, applicant, &unusable.record)
                    && self.could_matter(applicant, rules, unusable)?,
            )
        };
        for (index, unusable) in self.records.unusable.iter().enumerate() {
            gaps.records.extend(could_matter(unusable)?.then_some(index));
        }
        for unusable in self.records.hidden_unusable.iter().filter(|_| self.caution.doubts(AssumptionKind::Status)) {
            gaps.hidden_records.extend(could_matter(unusable)?.then(|| unusable.record.name()));
        }
        if !self.options.assume_complete || self.caution.doubts(AssumptionKind::AssumeComplete) {
            gaps.uncovered = self.uncovered(applicant, rules)?;
        }
        let doubts_classes = self.has_table_records && self.caution.doubts(AssumptionKind::StatedClasses);
        if let Some(proposal) = proposal.filter(|_| doubts_classes) {
            gaps.reclassed = self.blocking_if_reclassed(proposal, applicant)?;
        }
        let kind = AssumptionKind::NoAllotments;
        if self.caution.doubts(kind) && self.lacks_allotments() && rules.assumes(kind) {
            gaps.uncovered.add_service(Service::Allotment);
        }
        Ok(gaps)
    }

    /// Every commercial channel would look open. Unless the study is strict, that lowers only a translator's grade.
    fn is_beyond_sample(&self, proposal: &Station, rules: &BindingRules) -> bool {
        let counts = rules.applicant.profile().is_limited_by_spacing || self.caution.doubts(AssumptionKind::Sample);
        self.records.has_only_sample_above_reserved_band && !proposal.in_reserved_band() && counts
    }

    /// Whole lists may hold none, so this is no proof of a cut.
    pub(super) fn lacks_allotments(&self) -> bool {
        self.records.coverage.cuts().is_some() && !self.records.coverage.has_allotments
    }

    /// Whatever would leave `check` unresolved on a search's answer. Where nothing fits, no record could change that.
    pub(super) fn gaps_of_answer(&self, proposal: &Proposal<'_>, fitted: Option<&Facility>) -> Result<Gaps> {
        let Some(fitted) = fitted else { return Ok(Gaps::default()) };
        let checks = self
            .rules_for(&fitted.station)?
            .checks(&self.application(Some(proposal), fitted, &[])?, Wanted::Blocking)?;
        let channel_6 = checks.into_iter().find(|check| check.is_gap()).map(|check| check.message);
        Ok(Gaps { channel_6, ..self.gaps(Some(proposal), fitted)? })
    }

    pub(super) fn is_lonely(&self, applicant: &Facility) -> bool {
        let (least_cos, site) = ((LONELY_KM / EARTH_RADIUS_KM).cos(), applicant.site.frame.up);
        let near =
            |other: &Facility| other.site.frame.up.iter().zip(site).map(|(a, b)| a * b).sum::<f64>() >= least_cos;
        !self.studied().iter().any(|other| other.station.is_fm_station() && near(other))
    }

    fn could_matter(&self, applicant: &Facility, rules: &BindingRules, unusable: &Unusable) -> Result<bool> {
        let (station, record) = (&applicant.station, &unusable.record);
        let channel = if unusable.channel_known { Some(record.channel) } else { worst_channel(station, rules, record) };
        let reaches_it = |reach: &Reach| Some(reach.channel) == channel && (record.is_foreign() || !reach.abroad_only);
        let Some(channel) = channel.filter(|_| rules.reach.iter().any(reaches_it)) else {
            return Ok(false);
        };
        let largest = Station { channel, position: station.position, ..largest_of(record) };
        let Some(range_km) = self.range_km(applicant, rules, largest)? else { return Ok(false) };
        if unusable.position_known {
            return Ok(station.position.distance_km(record.position) <= range_km);
        }
        // A transmitter may stand well outside its community's state.
        let states = atlas::states_within(station.position, range_km + largest_station().distance_km, |state| {
            state == record.state
        });
        Ok(record.is_foreign() || atlas::state(&record.state).is_none() || !states.is_empty())
    }

    /// How far off a station could block the applicant, found by asking the rules about it on the applicant's site.
    fn range_km(&self, applicant: &Facility, rules: &BindingRules, station: Station) -> Result<Option<f64>> {
        let other = &self.options.facility(station, HeightBasis::Uniform);
        let (mut protections, mut ranges_km) = (Vec::new(), Vec::new());
        rules.protections(applicant, other, &mut protections)?;
        for protection in protections.into_iter().filter(|protection| protection.forbids()) {
            let pair = Comparison { applicant, other, protection, distance_km: 0.0, caution: self.caution }.contours();
            ranges_km
                .push(pair.interferer.reach_km(pair.interfering)? + pair.protected.reach_km(pair.protected_level)?);
        }
        let neighbours = [Neighbour { facility: other, index: 0, distance_km: 0.0 }];
        // Grounds for a waiver at this site say nothing of another. Nor do its contours, so the whole spacing counts.
        let by_spacing =
            applicant.station.contour_protection.map(|_| applicant.varied(|own| own.contour_protection = None));
        let applicant = by_spacing.as_ref().unwrap_or(applicant);
        let application = Application { weighs_waivers: false, ..self.application(None, applicant, &neighbours)? };
        let checks = rules.checks(&application, Wanted::Blocking)?;
        // A check with no distance of its own is about sharing the site.
        ranges_km
            .extend(checks.iter().filter(|check| check.other.is_some()).map(|check| check.required_km.unwrap_or(0.0)));
        Ok(ranges_km.into_iter().reduce(f64::max).map(|km| km + POSITION_SLACK_KM))
    }

    pub(super) fn not_studied(&self, gaps: &Gaps) -> Vec<NotStudied> {
        let describe = |(index, Unusable { record, reason, channel_known, .. }): (usize, &Unusable)| NotStudied {
            call_sign: record.call_sign.clone(),
            facility_id: record.facility_id,
            reason: reason.clone(),
            could_matter: gaps.records.contains(&index),
            service: record.service.code(),
            channel: channel_known.then_some(record.channel),
            city: record.city.clone(),
            state: record.state.clone(),
        };
        self.records.unusable.iter().enumerate().map(describe).collect()
    }

    /// Everything that the files lack, for an answer that has no list of unusable records.
    pub(super) fn gap_warnings(&self, gaps: &Gaps) -> Vec<String> {
        let records = gaps.records.iter().map(|index| &self.records.unusable[*index]);
        let records = records.map(|Unusable { record, reason, .. }| {
            format!("{} could matter, but was not studied: {reason}.", record.name())
        });
        gaps.messages().into_iter().chain(records).chain(gaps.channel_6.clone()).collect()
    }
}

/// The channel nearest to the applicant's own on which the rules look for such a record.
fn worst_channel(applicant: &Station, rules: &BindingRules, record: &Station) -> Option<u16> {
    if record.is_fm_station() {
        return Some(applicant.channel);
    }
    let looked_for =
        |reach: &&Reach| reach.services.contains(&record.service) || !reach.countries.is_empty() && record.is_foreign();
    rules
        .reach
        .iter()
        .filter(looked_for)
        .map(|reach| reach.channel)
        .min_by_key(|channel| channel.abs_diff(applicant.channel))
}

/// The largest station that an unusable record could be.
pub(super) fn largest_of(record: &Station) -> Station {
    let most_kw = match record.service {
        Service::Translator | Service::LowPower => SECONDARY_KW,
        _ => largest_station().erp_kw,
    };
    Station {
        erp_kw: if record.erp_kw > 0.0 && record.erp_kw < CREDIBLE_KW { record.erp_kw } else { most_kw },
        haat_m: Some(HIGHEST_HAAT_M),
        rcamsl_m: None,
        agl_m: None,
        class: record.class.or(Some(largest_station().class)),
        ..record.clone()
    }
}
