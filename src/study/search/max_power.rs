//! The most power that fits at one site on one channel.
//!
//! Contours give a quick estimate. The rules that `check` uses have the last word.

use super::clearance::Clearance;
use super::estimate::{ESTIMATE_SLACK_DB, Estimator, step_of};
use super::limit::{Limit, Stance};
use super::locality::{Locality, Shortlisted, Visit};
use super::power_steps::{LEAST_KW, NO_STEP, highest, power_kw, step_under};
use crate::advice::USE_CHECK;
use crate::contour::Facility;
use crate::error::{Error, Result};
use crate::rules::{Applicant, Application, Bound, Comparison, Neighbour, Paragraph, Wanted};
use crate::station::{CHANNEL_200, PatternBasis, Station};
use crate::study::Study;
use crate::study::proposal::Proposal;
use crate::uncertainty::Cases;
use crate::units::{from_db, power_text, to_db};

/// A neighbour's interfering contour grows by less than this for each dB of clearance.
const KM_PER_DB: f64 = 10.0;
/// How much further off neighbours are looked for, for the first dB of clearance.
const WIDER_SEARCH_KM: f64 = 30.0;

/// The most that a site allows with no neighbours at all, and the rule that says so.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ceiling {
    pub(super) erp_kw: f64,
    /// It holds on every channel of this applicant's band.
    pub(super) applicant: Applicant,
    step: i32,
    limit: Option<Limit>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct MaxPower {
    /// To three figures. It may be under the minimum.
    pub(super) ceiling_kw: f64,
    /// The ceiling, or 0 where nothing fits.
    pub(super) erp_kw: f64,
    /// `None` where the search's own ceiling was reached.
    pub(super) limit: Option<Limit>,
    /// The rule that so little power fails, if it fails one.
    pub(super) too_little: Option<&'static Paragraph>,
    pub(super) applicant: Applicant,
}

/// Which answers the rules must confirm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Confirm {
    Every,
    RoughOnly,
}

/// The search at one site.
pub(super) struct Search<'a> {
    pub(super) study: &'a Study,
    pub(super) proposal: &'a Proposal<'a>,
    pub(super) estimator: Estimator<'a>,
    pub(super) stance: Stance,
    clearance: Clearance,
    visit: Option<Visit<'a>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(study: &'a Study, proposal: &'a Proposal<'a>, clearance: Clearance) -> Self {
        Self {
            study,
            proposal,
            clearance,
            estimator: Estimator::new(study.land_evidence(), clearance.km),
            stance: Stance::AsFiled,
            visit: None,
        }
    }

    /// At one of a locality's sites, with no clearance.
    pub(super) fn within(study: &'a Study, proposal: &'a Proposal<'a>, locality: Option<&'a Locality<'a>>) -> Self {
        let visit = locality.map(|locality| Visit::new(locality, &proposal.facility));
        Self { visit, ..Self::new(study, proposal, Clearance::default()) }
    }

    pub(super) fn applicant(&self) -> Result<Applicant> {
        Ok(self.study.rules_for(&self.proposal.facility.station)?.applicant)
    }

    pub(super) fn variant(&self, channel: u16, erp_kw: f64) -> Facility {
        self.proposal.facility.varied(|station| (station.channel, station.erp_kw) = (channel, erp_kw))
    }

    /// The proposal at the power that a search found, if any fits.
    pub(super) fn fitted(&self, channel: u16, max_power: &MaxPower) -> Option<Facility> {
        (max_power.erp_kw > 0.0).then(|| self.variant(channel, max_power.erp_kw))
    }

    /// Nearest first, so that the tightest limits are met early and rule the rest out.
    pub(super) fn neighbours(&self, channel: u16, top_kw: f64) -> Result<Vec<Neighbour<'a>>> {
        let widest = self.variant(channel, top_kw * from_db(self.clearance.db));
        let within_km = self.clearance.km + WIDER_SEARCH_KM * self.clearance.db.min(1.0);
        let mut neighbours = self.study.neighbours_of(Some(self.proposal), &widest, within_km)?;
        neighbours.sort_by(|a, b| a.distance_km.total_cmp(&b.distance_km));
        Ok(neighbours)
    }

    pub(super) fn application<'b>(
        &'b self,
        variant: &'b Facility,
        neighbours: &'b [Neighbour<'b>],
    ) -> Result<Application<'b>> {
        let weighs_waivers = match self.stance {
            Stance::AsFiled => true,
            Stance::Outright => variant.station.elevation_pattern.is_some(),
            Stance::Hopeful => false,
        };
        let application = self.study.application(Some(self.proposal), variant, neighbours)?;
        Ok(Application { weighs_waivers, margin_db: self.clearance.db, ..application })
    }

    /// A check that blocks a variant: of those that more power cures, or of the rest. It is the first; or where
    /// spacing decides, the hardest to get round.
    fn failed_check(
        &self,
        variant: &Facility,
        neighbours: &[Neighbour<'_>],
        from_below: bool,
    ) -> Result<Option<Limit>> {
        let (rules, mut application) =
            (self.study.rules_for(&variant.station)?, self.application(variant, neighbours)?);
        // Covering the community is slow to test, and bounds the power only from below.
        application.community = application.community.filter(|_| from_below);
        let checks = rules.checks(&application, Wanted::Blocking)?;
        let limits = checks.iter().filter(|check| !check.is_gap()).filter_map(Limit::of_check).filter(|limit| {
            (limit.paragraph.bound == Bound::FromBelow) == from_below && self.stance.heeds(limit.is_conditional)
        });
        let by_spacing = rules.applicant.profile().is_limited_by_spacing;
        Ok(limits.reduce(|held, next| if by_spacing && next.is_harder_than(&held) { next } else { held }))
    }

    /// What blocks a variant, leaving contours aside.
    pub(super) fn blocked_by_checks(&self, variant: &Facility, neighbours: &[Neighbour<'_>]) -> Result<Option<Limit>> {
        self.failed_check(variant, neighbours, false)
    }

    pub(super) fn too_little(&self, variant: &Facility) -> Result<Option<&'static Paragraph>> {
        Ok(self.failed_check(variant, &[], true)?.map(|limit| limit.paragraph))
    }

    /// The comparisons that could forbid a variant, with the chosen clearance in dB added to each interferer.
    pub(super) fn comparisons<'b>(
        &self,
        variant: &'b Facility,
        neighbours: &[Neighbour<'b>],
    ) -> Result<Vec<(Comparison<'b>, usize)>> {
        let Clearance { km, db } = self.clearance;
        let mut comparisons = self.study.comparisons(variant, neighbours, km + KM_PER_DB * db)?;
        comparisons.retain(|(comparison, _)| self.heeds(comparison));
        comparisons.iter_mut().for_each(|(comparison, _)| *comparison = self.with_clearance(*comparison));
        Ok(comparisons)
    }

    fn heeds(&self, comparison: &Comparison<'_>) -> bool {
        comparison.protection.forbids() && self.stance.heeds(comparison.condition().is_some())
    }

    fn with_clearance<'b>(&self, mut comparison: Comparison<'b>) -> Comparison<'b> {
        if self.clearance.db > 0.0 {
            let protection = &mut comparison.protection;
            protection.interfering = protection.interfering.boosted(self.clearance.db + ESTIMATE_SLACK_DB);
        }
        comparison
    }

    /// What blocks a variant, exactly as `check` would find it, or breaks the clearance.
    pub(super) fn blocked(&self, variant: &Facility, neighbours: &[Neighbour<'_>]) -> Result<Option<Limit>> {
        self.study.go_on()?;
        let examiner = self.study.examiner(Some(self.proposal));
        for (comparison, other) in self.comparisons(variant, neighbours)? {
            let Some(ruling) = examiner.examine(&comparison, self.clearance.km)? else { continue };
            let inside_clearance = ruling.cases == Cases::MET && ruling.exception.is_none();
            if inside_clearance || !ruling.cases.passes() {
                return Ok(Some(Limit::of_overlap(&comparison, other)));
            }
        }
        self.blocked_by_checks(variant, neighbours)
    }

    pub(super) fn ceiling(&self, channel: u16) -> Result<Ceiling> {
        let applicant = self.study.rules_for(&Station { channel, ..self.proposal.facility.station.clone() })?.applicant;
        // The 1983 rules make the class maximum binding only at the top of the band, but a search keeps to it on all.
        let channel = if channel == CHANNEL_200 { channel } else { *applicant.band().end() };
        // One step past the most shows which rule sets it. A station with no limit on its ERP keeps its own.
        let own_kw = self.proposal.facility.station.erp_kw;
        let top = applicant.profile().greatest_erp_kw.map_or(step_under(own_kw), |most_kw| step_under(most_kw) + 1);
        let (step, limit) =
            highest(top, top, |step| self.blocked_by_checks(&self.variant(channel, power_kw(step)), &[]))?;
        Ok(Ceiling { erp_kw: power_kw(step), applicant, step, limit })
    }

    /// The most power up to the ceiling that fits.
    pub(super) fn max_power(&mut self, channel: u16, ceiling: Ceiling, confirm: Confirm) -> Result<MaxPower> {
        self.study.go_on()?;
        let top = ceiling.step;
        let shortlisted = if confirm == Confirm::RoughOnly { self.shortlisted(channel, ceiling)? } else { None };
        let (guess, neighbours) = match shortlisted {
            Some(found) => found,
            None => {
                let neighbours = if top == NO_STEP { Vec::new() } else { self.neighbours(channel, ceiling.erp_kw)? };
                (self.guess(channel, ceiling, &neighbours)?, neighbours)
            }
        };
        let at = |step| self.variant(channel, power_kw(step));
        // Where spacing decides, most channels are closed to any power at all.
        let tries_least = ceiling.applicant.profile().is_limited_by_spacing && guess.step != NO_STEP;
        let closed = if tries_least { self.blocked_by_checks(&at(0), &neighbours)? } else { None };
        let (step, limit) = if closed.is_some() {
            (NO_STEP, closed)
        } else if guess.is_rough || confirm == Confirm::Every {
            let (step, limit) = highest(guess.step, top, |step| self.blocked(&at(step), &neighbours))?;
            (step, limit.or(ceiling.limit))
        } else {
            let (step, limit) = highest(guess.step, guess.step, |step| self.blocked_by_checks(&at(step), &neighbours))?;
            (step, limit.or(guess.limit))
        };
        let (step, limit) =
            self.within_the_files(channel, step)?.map_or((step, limit), |step| (step, Some(Limit::FILES)));
        let too_little = if step == NO_STEP { None } else { self.too_little(&at(step))? };
        let ceiling_kw = power_kw(step);
        Ok(MaxPower {
            ceiling_kw,
            erp_kw: if too_little.is_some() { 0.0 } else { ceiling_kw },
            limit,
            too_little,
            applicant: ceiling.applicant,
        })
    }

    /// A strict answer may not rest on anything that the files lack.
    pub(super) fn lacks_records(&self, variant: &Facility) -> Result<Option<Limit>> {
        let lacks = self.study.options.strict && !self.study.gaps_of_answer(self.proposal, Some(variant))?.is_empty();
        Ok(lacks.then_some(Limit::FILES))
    }

    /// The step that a strict answer must back off to, if it must.
    fn within_the_files(&self, channel: u16, step: i32) -> Result<Option<i32>> {
        let lacks = |step| self.lacks_records(&self.variant(channel, power_kw(step)));
        if step == NO_STEP || lacks(step)?.is_none() {
            return Ok(None);
        }
        Ok(Some(highest(0, step - 1, lacks)?.0))
    }

    /// What [`Self::guess`] would give, and the neighbours that checks look at, if a locality can tell and no
    /// estimate is rough.
    fn shortlisted(&mut self, channel: u16, ceiling: Ceiling) -> Result<Option<(Guess, Vec<Neighbour<'a>>)>> {
        let Some(visit) = self.visit.as_mut().filter(|_| ceiling.step != NO_STEP) else { return Ok(None) };
        let mut guess = Guess::new(ceiling.step, ceiling.limit, false);
        let (tightest, varying) = match visit.tightest(channel, guess.step, guess.dbk, self.stance)? {
            Shortlisted::Undecided => return Ok(None),
            Shortlisted::Unlimited => (None, visit.varying(channel)),
            Shortlisted::Limited(tightest) => (Some(tightest), visit.varying(channel)),
        };
        if !varying.is_empty() {
            // A nearer neighbour may close the channel before a plain search would need what failed here.
            let Some(smooth) = self.guess(channel, ceiling, &varying).ok().filter(|guess| !guess.is_rough) else {
                return Ok(None);
            };
            guess = smooth;
        }
        let holder = varying.iter().find(|other| guess.limit.is_some_and(|limit| limit.other == Some(other.index)));
        let held = (guess.step, holder.map(|other| (other.distance_km, other.index)));
        if let Some(found) = tightest.filter(|found| (found.step, Some((found.distance_km, found.other))) < held) {
            let limit = Limit::of_contour(found.paragraph, found.other, found.is_conditional);
            guess = Guess::new(found.step, Some(limit), false);
        }
        let checked = self.visit.as_ref().filter(|_| guess.step != NO_STEP).map(|visit| visit.checked(channel));
        Ok(Some((guess, checked.unwrap_or_default())))
    }

    /// The least of the estimates against each neighbour. Most channels are closed by the nearest, and the rest are
    /// then never looked at.
    fn guess(&mut self, channel: u16, ceiling: Ceiling, neighbours: &[Neighbour<'_>]) -> Result<Guess> {
        let mut guess = Guess::new(ceiling.step, ceiling.limit, false);
        let strongest = self.variant(channel, ceiling.erp_kw.max(LEAST_KW));
        let (rules, caution, mut protections) =
            (self.study.rules_for(&strongest.station)?, self.study.caution, Vec::new());
        for &Neighbour { facility: other, index, distance_km } in neighbours {
            rules.protections(&strongest, other, &mut protections)?;
            for protection in protections.iter().copied() {
                if guess.step == NO_STEP {
                    return Ok(guess);
                }
                let comparison = Comparison { applicant: &strongest, other, protection, distance_km, caution };
                if self.heeds(&comparison) {
                    self.lower(&mut guess, &self.with_clearance(comparison), index)?;
                }
            }
        }
        Ok(guess)
    }

    fn lower(&mut self, guess: &mut Guess, comparison: &Comparison<'_>, other: usize) -> Result<()> {
        let Some(estimate) = self.estimator.estimate(comparison, other, guess.dbk)? else { return Ok(()) };
        let step = step_of(estimate.most_dbk);
        if step < guess.step {
            // An estimate knows nothing of the overlap that a licence already has.
            let is_rough = guess.is_rough || estimate.is_rough || self.proposal.licence.is_some();
            *guess = Guess::new(step, Some(Limit::of_overlap(comparison, other)), is_rough);
        }
        Ok(())
    }
}

struct Guess {
    step: i32,
    /// The power of that step.
    dbk: f64,
    limit: Option<Limit>,
    is_rough: bool,
}

impl Guess {
    fn new(step: i32, limit: Option<Limit>, is_rough: bool) -> Self {
        Self { step, dbk: to_db(power_kw(step)), limit, is_rough }
    }
}

impl Study {
    /// A proposal whose power a search is to find.
    pub(super) fn propose_for_search(&self, station: &Station) -> Result<Proposal<'_>> {
        if self.rules_for(station)?.applicant.profile().greatest_erp_kw.is_none() {
            let message = "Class D is limited by its transmitter and not its ERP, so \
                there is no power to search for";
            return Err(Error::Invalid(format!("{message}. {USE_CHECK}")));
        }
        self.propose(station)
    }

    /// `WXYZ, 73.509(a)`, and whatever else explains it.
    pub(super) fn limit_text(&self, max_power: &MaxPower) -> Result<String> {
        let mut text = match max_power.limit {
            None => "the proposal's own power".to_owned(),
            Some(Limit { paragraph: paragraph @ Paragraph { bound: Bound::Maximum(name), .. }, .. }) => {
                format!("{name}, {paragraph}")
            }
            Some(Limit { paragraph, other: None, .. }) => paragraph.to_string(),
            Some(Limit { paragraph, other: Some(index), by_contour, .. }) => {
                let other = &self.facilities[index];
                format!("{}{}, {paragraph}", other.station.name(), if by_contour { doubt_text(other)? } else { "" })
            }
        };
        if let Some(km) = max_power.limit.and_then(|limit| limit.short_km)
            && max_power.applicant.profile().is_limited_by_spacing
        {
            text += &format!("; {km} km short");
        }
        if let Some(paragraph) = max_power.too_little {
            text += &format!("; {} is too little for {paragraph}", power_text(max_power.ceiling_kw));
        }
        Ok(text)
    }
}

fn doubt_text(other: &Facility) -> Result<&'static str> {
    Ok(match other.antenna()?.basis {
        _ if other.wants_terrain() => " (no terrain)",
        PatternBasis::Unknown => " (pattern unknown, at full power)",
        PatternBasis::Recovered => " (pattern recovered)",
        _ => "",
    })
}
