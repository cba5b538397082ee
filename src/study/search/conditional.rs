//! A search's two answers for a channel: what passes outright, and what would if showings and agreements succeeded.

use std::collections::BTreeMap;

use super::limit::Stance;
use super::max_power::{Ceiling, Confirm, MaxPower, Search};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{Application, Check, Condition, Neighbour, Wanted};

#[derive(Debug, Clone, Copy)]
pub(super) struct Answer {
    pub(super) channel: u16,
    pub(super) outright: MaxPower,
    /// Never less than the outright power.
    pub(super) conditional_kw: f64,
}

impl Answer {
    /// Whether the conditions would bring more power.
    pub(super) fn is_hopeful(&self) -> bool {
        self.conditional_kw > self.outright.erp_kw
    }
}

impl Search<'_> {
    /// `ceiling` is that of the first channel. A band whose applicant is of another kind has its own.
    pub(super) fn answers(&mut self, channels: &[u16], mut ceiling: Ceiling, confirm: Confirm) -> Result<Vec<Answer>> {
        let mut answers = Vec::with_capacity(channels.len());
        for &channel in channels {
            if !ceiling.applicant.band().contains(&channel) && channel != channels[0] {
                ceiling = self.ceiling(channel)?;
            }
            answers.push(self.answer(channel, ceiling, confirm)?);
        }
        Ok(answers)
    }

    pub(super) fn answer(&mut self, channel: u16, ceiling: Ceiling, confirm: Confirm) -> Result<Answer> {
        self.stance = Stance::Outright;
        let outright = self.max_power(channel, ceiling, confirm)?;
        let mut conditional_kw = outright.erp_kw;
        if outright.limit.is_some_and(|limit| limit.is_conditional) {
            self.stance = Stance::Hopeful;
            conditional_kw = conditional_kw.max(self.max_power(channel, ceiling, confirm)?.erp_kw);
            self.stance = Stance::Outright;
        }
        Ok(Answer { channel, outright, conditional_kw })
    }

    /// Each showing and agreement that a variant needs, in words.
    pub(super) fn conditions(&self, variant: &Facility, neighbours: &[Neighbour<'_>]) -> Result<Vec<String>> {
        // By the other station's name, since its licence and its permit take one showing.
        let mut needs: BTreeMap<(Condition, String), Option<f64>> = BTreeMap::new();
        let examiner = self.study.examiner(Some(self.proposal));
        for (comparison, _) in self.comparisons(variant, neighbours)? {
            if let Some(condition) = comparison.condition()
                && examiner.examine(&comparison, 0.0)?.is_some_and(|ruling| !ruling.cases.passes())
            {
                needs.entry((condition, comparison.other.station.name())).or_default();
            }
        }
        for check in self.checks(variant, neighbours, Wanted::Blocking)? {
            if let Some((condition, other)) = check.condition.zip(check.other) {
                let short_km = needs.entry((condition, self.study.facilities[other].station.name())).or_default();
                *short_km = short_km.iter().copied().chain(check.short_km()).reduce(f64::max);
            }
        }
        let text = |((condition, name), short_km): ((Condition, String), Option<f64>)| {
            condition.text(&name) + &short_km.map(|km| format!(" ({km} km short)")).unwrap_or_default()
        };
        Ok(needs.into_iter().map(text).collect())
    }

    /// The stations that may interfere with a variant, the deepest first.
    pub(super) fn interference_received(
        &self,
        variant: &Facility,
        neighbours: &[Neighbour<'_>],
    ) -> Result<Vec<String>> {
        let inside_km = |check: &Check| Some(check.no_interference_km? - check.actual_km?).filter(|km| *km > 0.0);
        let checks = self.checks(variant, neighbours, Wanted::All)?;
        let mut sources = Vec::from_iter(checks.iter().filter_map(|check| Some((inside_km(check)?, check))));
        sources.sort_by(|a, b| b.0.total_cmp(&a.0));
        let text = |(km, check): (f64, &Check)| {
            let channel = self.study.facilities[check.other?].station.channel;
            Some(format!("{} on {channel} ({km} km too near)", check.other_name))
        };
        Ok(sources.into_iter().filter_map(text).collect())
    }

    fn checks(&self, variant: &Facility, neighbours: &[Neighbour<'_>], wanted: Wanted) -> Result<Vec<Check>> {
        let application = Application { community: None, ..self.application(variant, neighbours)? };
        self.study.rules_for(&variant.station)?.checks(&application, wanted)
    }
}
