//! A scan's comparisons, a channel at a time, so that only the contours of a few channels are ever held.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::Study;
use super::neighbours::Purpose;
use super::report::packed::{Packed, Question};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::rules::{Comparison, IfOverlapping, Neighbour, Protection};

/// The most applicants that one thread takes at a time.
const APPLICANTS_A_TASK: usize = 16;

/// The comparisons of one applicant that bounds alone cannot clear.
pub(super) struct Questions {
    pub(super) applicant: usize,
    /// Each other record's place, and the protection's among those that the rules give for the two.
    asked: Box<[(u32, u16)]>,
}

impl Questions {
    pub(super) fn others(&self) -> impl Iterator<Item = usize> {
        self.asked.iter().map(|(other, _)| *other as usize)
    }
}

/// What a scan covers, by each record's place.
pub(super) struct Scope {
    pub(super) inside: Vec<bool>,
    pub(super) is_applicant: Vec<bool>,
    pub(super) within_km: f64,
}

/// Whether a scan lists it, if the contours meet. Overlap with a secondary station is that station's own finding.
fn is_asked(comparison: &Comparison<'_>, within_km: f64) -> bool {
    !matches!(comparison.protection.if_overlapping, IfOverlapping::Secondary) && comparison.could_meet(within_km)
}

fn values(protection: &Protection) -> (i32, i32) {
    (protection.interfering.dbu as i32, protection.protected.dbu as i32)
}

impl Study {
    /// The neighbours of a record under scan. One of the two must be inside.
    pub(super) fn scan_neighbours(&self, index: usize, scope: &Scope, purpose: Purpose) -> Result<Vec<Neighbour<'_>>> {
        let applicant = &self.facilities[index];
        let mut neighbours = self.neighbours_for(purpose, applicant, scope.within_km)?;
        neighbours.retain(|other| {
            (scope.inside[index] || scope.inside[other.index])
                && !other.facility.station.same_facility(&applicant.station)
        });
        Ok(neighbours)
    }

    pub(super) fn questions(&self, index: usize, scope: &Scope) -> Result<Questions> {
        let (applicant, caution) = (&self.facilities[index], self.caution);
        let (rules, mut protections, mut asked) = (self.rules_for(&applicant.station)?, Vec::new(), Vec::new());
        for Neighbour { facility: other, index, distance_km } in
            self.scan_neighbours(index, scope, Purpose::Contours)?
        {
            rules.protections(applicant, other, &mut protections)?;
            let first = asked.len();
            for (&protection, place) in protections.iter().zip(0..) {
                let comparison = Comparison { applicant, other, protection, distance_km, caution };
                let is_repeat = |&(_, earlier): &(u32, u16)| {
                    let earlier = &protections[usize::from(earlier)];
                    (earlier.incoming, values(earlier)) == (protection.incoming, values(&protection))
                };
                if is_asked(&comparison, scope.within_km)
                    && !asked[first..].iter().any(is_repeat)
                    && !(scope.is_applicant[index] && self.interferer_asks(&comparison, scope.within_km)?)
                {
                    asked.push((index as u32, place));
                }
            }
        }
        Ok(Questions { applicant: index, asked: asked.into() })
    }

    /// Two applicants may ask about the same two contours. The interferer's own question is kept.
    fn interferer_asks(&self, received: &Comparison<'_>, within_km: f64) -> Result<bool> {
        let (applicant, other, mut protections) = (received.other, received.applicant, Vec::new());
        if received.protection.incoming {
            self.rules_for(&applicant.station)?.protections(applicant, other, &mut protections)?;
        }
        let mut same =
            protections.into_iter().filter(|its| !its.incoming && values(its) == values(&received.protection));
        Ok(same.any(|protection| is_asked(&Comparison { applicant, other, protection, ..*received }, within_km)))
    }

    /// Contours are drawn on copies of the stations, and each copy goes once the last channel that needs it is done.
    pub(super) fn sweep(&self, mut all: Vec<Questions>, within_km: f64) -> Result<Vec<Packed>> {
        let channel = |questions: &Questions| self.facilities[questions.applicant].station.channel;
        all.retain(|questions| !questions.asked.is_empty());
        all.sort_by_cached_key(channel);
        let mut last_channels = vec![0; self.facilities.len()];
        for questions in &all {
            questions.others().chain([questions.applicant]).for_each(|index| last_channels[index] = channel(questions));
        }
        let mut copies: Vec<OnceLock<Box<Facility>>> = self.facilities.iter().map(|_| OnceLock::new()).collect();
        let (mut found, tick) = (Vec::new(), self.stage("Comparing contours", all.len()));
        for of_channel in all.chunk_by(|a, b| channel(a) == channel(b)) {
            let copy = |index: usize| &**copies[index].get_or_init(|| Box::new(self.facilities[index].undrawn()));
            let each = of_channel.par_iter().with_max_len(APPLICANTS_A_TASK).inspect(|_| tick());
            found
                .extend(in_order(each.map(|questions| self.answer(questions, copy, within_km)))?.into_iter().flatten());
            let done = channel(&of_channel[0]);
            copies
                .iter_mut()
                .zip(&last_channels)
                .filter(|(_, last)| **last == done)
                .for_each(|(copy, _)| _ = copy.take());
        }
        Ok(found)
    }

    fn answer<'a>(
        &self,
        questions: &Questions,
        copy: impl Fn(usize) -> &'a Facility,
        within_km: f64,
    ) -> Result<Vec<Packed>> {
        let (examiner, mut found, mut protections) = (self.examiner(None), Vec::new(), Vec::new());
        for &(other, place) in &questions.asked {
            let question = Question { applicant: questions.applicant as u32, other, place };
            let comparison = self.comparison(question, &copy, &mut protections)?;
            if let Some(ruling) = examiner.examine(&comparison, within_km)? {
                found.push(Packed::new(
                    question,
                    &comparison.protection,
                    self.measure(&examiner, &comparison, ruling)?,
                ));
            }
        }
        Ok(found)
    }
}
