//! The most power that fits at one site on one channel.
//!
//! Contours give a quick estimate. The rules and the judge that `check` uses have the last word.

use crate::contour::{ContactPoints, Contour, ContourLevel, Facility, SitedContour, Surface, contact_points};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::{COVERAGE, MINIMUM, Neighbour, Verdict, Wanted};
use crate::station::{Service, around};
use crate::study::Study;
use crate::study::judge::{ContourPair, Levels};
use crate::study::proposal::Proposal;
use crate::units::{from_db, three_figures_down};

/// Held back from an estimate, to cover the chords between radials.
pub(in crate::study) const ESTIMATE_SLACK_DB: f64 = 0.02;

/// Room to keep beyond what the rules ask.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Clearance {
    pub(crate) km: f64,
    pub(crate) db: f64,
}

/// What keeps the power from rising.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::study) struct Limit {
    pub(in crate::study) rule: &'static str,
    /// The other record's place, where the rule is about two.
    pub(in crate::study) other: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::study) struct MaxPower {
    /// To three figures. It may be under the minimum.
    pub(in crate::study) ceiling_kw: f64,
    /// The ceiling, or 0 where nothing fits.
    pub(in crate::study) erp_kw: f64,
    /// `None` where the search's own ceiling was reached.
    pub(in crate::study) limit: Option<Limit>,
    /// The rule that so little power fails, if it fails one.
    pub(in crate::study) too_little: Option<&'static str>,
}

/// The powers that print in three figures are numbered, from 0 for 1 W.
fn power_kw(step: i32) -> f64 {
    f64::from(100 + step % 900) / 10f64.powi(5 - step / 900)
}

/// The greatest step at or under a power, or -1.
fn step_under(erp_kw: f64) -> i32 {
    if erp_kw < 0.001 {
        return -1;
    }
    let erp_kw = three_figures_down(erp_kw);
    let decade = (erp_kw.log10() + 3.0 + 1e-9).floor() as i32;
    900 * decade + (erp_kw * 10f64.powi(5 - decade)).round() as i32 - 100
}

/// The greatest step up to `top` that nothing blocks, or -1, and what blocks the next.
/// It strides out from a guess, and then bisects.
fn highest(guess: i32, top: i32, blocker: impl Fn(i32) -> Result<Option<Limit>>) -> Result<(i32, Option<Limit>)> {
    let (mut passes, mut fails, mut limit) = (-1, top + 1, None);
    let (mut next, mut stride) = (guess.clamp(0, top.max(0)), 4);
    while fails - passes > 1 {
        match blocker(next)? {
            None => (passes, next) = (next, next + stride),
            blocked => (fails, next, limit) = (next, next - stride, blocked),
        }
        stride *= 8;
        if next <= passes || next >= fails {
            (next, stride) = ((passes + fails) / 2, top);
        }
        // Exactly a class's maximum power is barred from above its reference height, but more is not.
        let at_class_maximum = fails - passes == 1 && fails < top && [6.0, 25.0, 50.0].contains(&power_kw(fails));
        if at_class_maximum && blocker(fails + 1)?.is_none() {
            (passes, next, fails, limit) = (fails + 1, top, top + 1, None);
        }
    }
    Ok((passes, limit))
}

/// The search at one site.
pub(in crate::study) struct Search<'a> {
    pub(in crate::study) study: &'a Study,
    pub(in crate::study) proposal: &'a Proposal<'a>,
    pub(in crate::study) clearance: Clearance,
    /// The strongest field from 1 kW on each contour met so far. Several channels meet the same one.
    seen: Vec<((usize, ContourLevel, Curve), Contact)>,
}

/// Where the applicant's contour first touches another.
#[derive(Debug, Clone, Copy)]
struct Contact {
    field_dbu: f64,
    /// Whether the estimate needs the judge: water may excuse it, or its shape is only approximate.
    rough: bool,
}

impl<'a> Search<'a> {
    pub(in crate::study) fn new(study: &'a Study, proposal: &'a Proposal<'a>, clearance: Clearance) -> Self {
        Self { study, proposal, clearance, seen: Vec::new() }
    }

    pub(in crate::study) fn variant(&self, channel: u16, erp_kw: f64) -> Facility {
        self.proposal.facility.varied(|station| (station.channel, station.erp_kw) = (channel, erp_kw))
    }

    /// The proposal at the power that a search found, if any fits.
    pub(in crate::study) fn fitted(&self, channel: u16, max_power: &MaxPower) -> Option<Facility> {
        (max_power.erp_kw > 0.0).then(|| self.variant(channel, max_power.erp_kw))
    }

    /// Nearest first, so that the tightest limits are met early and rule the rest out.
    pub(in crate::study) fn neighbours(&self, channel: u16, top_kw: f64) -> Vec<Neighbour<'a>> {
        let widest = self.variant(channel, top_kw * from_db(self.clearance.db));
        let mut neighbours =
            self.study.neighbours_of(self.proposal, &widest, self.clearance.km + 30.0 * self.clearance.db.min(1.0));
        neighbours.sort_by(|a, b| a.distance_km.total_cmp(&b.distance_km));
        neighbours
    }

    /// The first check that blocks a variant: of those that more power cures, or of the rest.
    fn failed_check(
        &self,
        variant: &Facility,
        neighbours: &[Neighbour<'_>],
        for_too_little: bool,
    ) -> Result<Option<Limit>> {
        let mut application = self.study.application_of(self.proposal, variant, neighbours);
        application.community = application.community.filter(|_| for_too_little);
        let checks = self.study.options.rules.checks(&application, Wanted::Blocking)?;
        let check =
            checks.iter().find(|check| !check.is_gap() && [MINIMUM, COVERAGE].contains(&check.rule) == for_too_little);
        Ok(check.map(|check| {
            let named = |other: &&Neighbour<'_>| {
                check.sites.last() == Some(&other.facility.station.position)
                    && check.other_call.as_ref() == Some(&other.facility.station.call_sign)
            };
            Limit { rule: check.rule, other: neighbours.iter().find(named).map(|other| other.index) }
        }))
    }

    /// What blocks a variant, leaving contours aside.
    pub(in crate::study) fn blocked_by_checks(
        &self,
        variant: &Facility,
        neighbours: &[Neighbour<'_>],
    ) -> Result<Option<Limit>> {
        self.failed_check(variant, neighbours, false)
    }

    pub(in crate::study) fn too_little(&self, variant: &Facility) -> Result<Option<&'static str>> {
        Ok(self.failed_check(variant, &[], true)?.map(|limit| limit.rule))
    }

    /// The forbidden pairs of a variant, with the chosen clearance in dB added to each interferer.
    pub(in crate::study) fn pairs<'b>(
        &self,
        variant: &'b Facility,
        neighbours: &[Neighbour<'b>],
    ) -> Result<Vec<(ContourPair<'b>, usize)>> {
        let mut pairs = self.study.pairs(variant, neighbours, self.clearance.km + 10.0 * self.clearance.db)?;
        pairs.retain(|(pair, _)| pair.protection.forbids());
        if self.clearance.db > 0.0 {
            pairs.iter_mut().for_each(|(pair, _)| {
                pair.protection.interfering = pair.protection.interfering.boosted(self.clearance.db + ESTIMATE_SLACK_DB)
            });
        }
        Ok(pairs)
    }

    /// What blocks a variant, exactly as `check` would find it, or breaks the clearance.
    pub(in crate::study) fn blocked(&self, variant: &Facility, neighbours: &[Neighbour<'_>]) -> Result<Option<Limit>> {
        for (pair, other) in self.pairs(variant, neighbours)? {
            let judged = self.study.judge(&pair, self.clearance.km, self.proposal.licensed)?;
            if judged.is_some_and(|judged| judged.verdict.blocks() || judged.verdict == Verdict::Clear) {
                return Ok(Some(Limit { rule: pair.protection.rule, other: Some(other) }));
            }
        }
        self.blocked_by_checks(variant, neighbours)
    }

    /// The most that the site allows with no neighbours at all, and the rule that says so.
    pub(in crate::study) fn ceiling(&self, channel: u16) -> Result<(f64, Option<Limit>)> {
        let station = &self.proposal.facility.station;
        // The 1983 rules make the class maximum binding only from channel 218, but a search keeps to it on all.
        let channel = if station.is_full_service() && channel > 200 { 220 } else { channel };
        // Class D is limited by its transmitter and not its ERP, so it keeps its own.
        let top = step_under(if station.is_class_d() {
            station.erp_kw
        } else if station.service == Service::Translator {
            0.251
        } else {
            101.0
        });
        let (step, limit) =
            highest(top, top, |step| self.blocked_by_checks(&self.variant(channel, power_kw(step)), &[]))?;
        Ok((if step < 0 { 0.0 } else { power_kw(step) }, limit))
    }

    /// The most power up to `ceiling` that fits. With `exact`, every answer is put to the judge;
    /// otherwise only those whose estimate is rough.
    pub(in crate::study) fn max_power(
        &mut self,
        channel: u16,
        (top_kw, top_limit): (f64, Option<Limit>),
        exact: bool,
    ) -> Result<MaxPower> {
        let top = step_under(top_kw);
        let neighbours = if top < 0 { Vec::new() } else { self.neighbours(channel, top_kw) };
        let (mut step, mut limit, mut rough) = (top, top_limit, exact);
        let strongest = self.variant(channel, top_kw.max(0.001));
        for (pair, other) in self.pairs(&strongest, &neighbours)? {
            if step < 0 {
                break;
            }
            let Some((most_dbk, is_rough)) = self.estimate(&pair, other, crate::units::to_db(power_kw(step)))? else {
                continue;
            };
            let under = step_under(from_db(most_dbk - ESTIMATE_SLACK_DB).min(1000.0));
            if under < step {
                (step, limit, rough) =
                    (under, Some(Limit { rule: pair.protection.rule, other: Some(other) }), rough || is_rough);
            }
        }
        let at = |step| self.variant(channel, power_kw(step));
        let (step, blocker) = if rough {
            highest(step, top, |step| self.blocked(&at(step), &neighbours))?
        } else {
            highest(step, step, |step| self.blocked_by_checks(&at(step), &neighbours))?
        };
        let limit = blocker.or(if rough { top_limit } else { limit });
        if step < 0 {
            return Ok(MaxPower { ceiling_kw: 0.0, erp_kw: 0.0, limit, too_little: None });
        }
        let too_little = self.too_little(&at(step))?;
        Ok(MaxPower {
            ceiling_kw: power_kw(step),
            erp_kw: if too_little.is_some() { 0.0 } else { power_kw(step) },
            limit,
            too_little,
        })
    }

    /// The greatest ERP in dBk that keeps a pair clear, unless it is plainly above `so_far_dbk`.
    fn estimate(&mut self, pair: &ContourPair<'_>, index: usize, so_far_dbk: f64) -> Result<Option<(f64, bool)>> {
        let (own, other) = pair.protection.parties(pair.interferer, pair.protected);
        let (own_level, other_level) = pair.protection.levels();
        let room_km = pair.distance_km - own.reach_km(own_level.boosted(so_far_dbk - own.erp_dbk))? - self.gap_km(pair);
        if room_km > other.rough_reach_km(other_level) || room_km > other.reach_km(other_level)? {
            return Ok(None);
        }
        let mut rough = self.proposal.licensed.is_some();
        let mut most_dbk = |levels: Levels| -> Result<f64> {
            let (own_level, other_level) = pair.protection.parties(levels.0, levels.1);
            let contact = self.contact(pair, (index, other_level, own_level.curve))?;
            rough |= contact.rough;
            Ok(own_level.dbu - own_level.boost_db - contact.field_dbu)
        };
        let most_dbk = match pair.guard_band()? {
            None => most_dbk(pair.levels())?,
            Some(band) => band
                .outer()
                .try_fold(f64::MAX, |least, levels| most_dbk(levels).map(|dbk| dbk.min(least)))?
                .max(most_dbk(band.full_power)?),
        };
        Ok(Some((most_dbk, rough)))
    }

    fn gap_km(&self, pair: &ContourPair<'_>) -> f64 {
        pair.guard_km().max(self.clearance.km)
    }

    /// Hands `work` the points where the applicant could first touch one of the other station's
    /// contours, widened by any gap to keep. `None` where the site is inside that.
    pub(in crate::study) fn approaching<T>(
        &self,
        pair: &ContourPair<'_>,
        other_level: ContourLevel,
        work: impl FnOnce(ContactPoints<'_>) -> T,
    ) -> Result<Option<T>> {
        let (own, other) = pair.protection.parties(pair.interferer, pair.protected);
        let (placed, gap_km) = (other.sited_contour(other_level)?, self.gap_km(pair) as f32);
        let widened =
            (gap_km > 0.0).then(|| Box::new(Contour::from_radii(placed.contour.radii_km.map(|km| km + gap_km))));
        Ok(contact_points(
            &own.site.frame,
            SitedContour { contour: widened.as_deref().unwrap_or(placed.contour), ..placed },
        )
        .map(work))
    }

    fn contact(&mut self, pair: &ContourPair<'_>, key: (usize, ContourLevel, Curve)) -> Result<Contact> {
        if let Some(known) = self.seen.iter().find(|known| known.0 == key) {
            return Ok(known.1);
        }
        let ((own, other), (_, level, curve)) = (pair.protection.parties(pair.interferer, pair.protected), key);
        let (heights, gains_db) = (own.heights()?, own.gains_db()?);
        let field_dbu = |azimuth: f64, km: f64| {
            curve.reaching_dbu(heights.charted_m(azimuth), km) + gains_db.map_or(0.0, |gains| around(gains, azimuth))
        };
        let strongest = self
            .approaching(pair, level, |points| points.strongest(field_dbu, |dbu| curve.bound_km(dbu, heights.max_m)))?;
        // From inside the other contour, no power is little enough.
        let (field_dbu, azimuth, km) = strongest.unwrap_or((f64::INFINITY, 0.0, 0.0));
        let at_sea = self.study.land_evidence().surface_at(own.site.frame.destination(azimuth, km)) == Surface::Water;
        let widened_unevenly =
            self.gap_km(pair) > 0.0 && other.contour(level).is_ok_and(|contour| contour.min_km < contour.max_km);
        let contact = Contact { field_dbu, rough: at_sea || widened_unevenly };
        self.seen.push((key, contact));
        Ok(contact)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_the_powers_of_three_figures() {
        assert_eq!([0, 899, 900, 1950, 4500].map(power_kw), [0.001, 0.009_99, 0.01, 0.25, 100.0]);
        assert!(
            (0..=4500)
                .all(|step| step_under(power_kw(step)) == step && step_under(power_kw(step) * 0.9999) == step - 1)
        );
    }

    #[test]
    fn the_search_finds_the_edge_from_any_guess() {
        let limit = Some(Limit { rule: "test", other: None });
        for edge in [-1, 0, 1, 777, 4499, 4500] {
            for guess in [-1, 0, 770, 777, 778, 4500] {
                assert_eq!(
                    highest(guess, 4500, |step| Ok(limit.filter(|_| step > edge))).unwrap(),
                    (edge, limit.filter(|_| edge < 4500))
                );
            }
        }
        let six_kw = step_under(6.0);
        assert_eq!(highest(six_kw, 4500, |step| Ok(limit.filter(|_| step == six_kw || step > 4000))).unwrap().0, 4000);
    }
}
