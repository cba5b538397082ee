//! What the sites of one small part of a grid share: their neighbours, in the order of the power that each could allow.
//!
//! At each site, a channel then needs only the first few. Its plain twin asks every neighbour at every site.

use std::borrow::Cow;
use std::cell::Cell;

use super::estimate::{greatest_levels, is_approximate, step_of};
use super::limit::Stance;
use super::power_steps::{LEAST_DBK, LEAST_KW, NO_STEP, STEP_DB};
use crate::contour::{Contour, ContourLevel, Facility, Method, SitedContour, Touch};
use crate::error::Result;
use crate::geodesy::Frame;
use crate::rules::{Comparison, Neighbour, Paragraph, Protection};
use crate::study::Study;
use crate::study::neighbours::Nearby;
use crate::study::proposal::Proposal;
use crate::uncertainty::Cause;
use crate::units::to_db;

/// Fewer sites than this are quicker to search one by one.
const FEWEST_SITES: usize = 4;

pub(super) struct Locality<'a> {
    study: &'a Study,
    centre: Frame,
    /// No site is further from the centre.
    spread_km: f64,
    /// The shortlists leave out what allows this much power.
    top_dbk: f64,
    targets: Vec<Target<'a>>,
    /// By channel. One that needs terrain that is lacking has none, as a site that does without it must not fail.
    shortlists: Vec<(u16, Shortlist<'a>)>,
}

/// A neighbour's contour that the applicant's must not touch. Several channels meet the same one.
struct Target<'a> {
    index: usize,
    other: &'a Facility,
    /// The applicant's contour, whose value does not matter here, and the neighbour's.
    levels: (ContourLevel, ContourLevel),
    gap_km: f64,
    /// Widened by that gap.
    contour: Cow<'a, Contour>,
    /// From the locality's centre.
    distance_km: f64,
    /// No site puts a stronger field on it from 1 kW.
    bound_dbu: f64,
    may_be_at_sea: bool,
}

/// One protection of one neighbour.
#[derive(Clone, Copy)]
struct Candidate {
    target: usize,
    paragraph: &'static Paragraph,
    /// The applicant's contour: the field that it may put on the target.
    allowed_dbu: f64,
    /// It allows at least this much power at every site, or it may allow none.
    least_dbk: f64,
    /// Its place among the neighbour's protections.
    place: usize,
    is_approximate: bool,
    /// A showing or an agreement could allow the overlap.
    is_conditional: bool,
}

#[derive(Default)]
struct Shortlist<'a> {
    /// The least power first, and then the nearest.
    candidates: Vec<Candidate>,
    /// The place among them of the last site's tightest, which is tried first. The answer is the same in any order.
    /// The second is that of a search that takes the conditions as met.
    favourites: [Cell<usize>; 2],
    /// Those whose estimates the rules may have to confirm.
    doubtful: Vec<Candidate>,
    /// The neighbours whose protections must be asked for at each site.
    varying: Vec<Nearby<'a>>,
    /// The neighbours that checks look at.
    checked: Vec<Nearby<'a>>,
}

/// The protection that allows the least power, and of those the nearest.
#[derive(Clone, Copy)]
pub(super) struct Tightest {
    pub(super) step: i32,
    pub(super) paragraph: &'static Paragraph,
    pub(super) other: usize,
    pub(super) distance_km: f64,
    pub(super) is_conditional: bool,
    place: usize,
}

/// What a shortlist says of one channel at one site.
pub(super) enum Shortlisted {
    Unlimited,
    Limited(Tightest),
    /// The rules may have to confirm an estimate.
    Undecided,
}

impl<'a> Locality<'a> {
    /// For one proposal at several sites, with at most `top_kw`. `None` where they are to be searched one by one.
    pub(super) fn of(study: &'a Study, sites: &[&Proposal<'_>], channels: &[u16], top_kw: f64) -> Option<Self> {
        let facilities = || sites.iter().map(|site| &site.facility);
        let highest = facilities().max_by(|a, b| a.highest_possible_m.total_cmp(&b.highest_possible_m))?;
        let doubts_terrain = |site| Cause::COARSE_TERRAIN.affects(site, study.caution).ok();
        let are_alike = facilities().all(|site| doubts_terrain(site) == doubts_terrain(highest));
        let is_new = sites[0].licence.is_none();
        if study.options.method == Method::Plain || sites.len() < FEWEST_SITES || !are_alike || !is_new {
            return None;
        }
        let centre = Frame::amid(facilities().map(|site| &site.site.frame));
        let spread_km = facilities().map(|site| site.site.frame.distance_km(&centre)).fold(0.0, f64::max);
        let mut locality =
            Self { study, centre, spread_km, top_dbk: to_db(top_kw), targets: Vec::new(), shortlists: Vec::new() };
        for &channel in channels {
            let strongest =
                highest.varied(|station| (station.channel, station.erp_kw) = (channel, top_kw.max(LEAST_KW)));
            let shortlist = locality.shortlist(&strongest);
            locality.shortlists.extend(shortlist.map(|shortlist| (channel, shortlist)));
        }
        Some(locality)
    }

    fn shortlist(&mut self, strongest: &Facility) -> Result<Shortlist<'a>> {
        let (rules, caution) = (self.study.rules_for(&strongest.station)?, self.study.caution);
        let (mut list, mut protections) = (Shortlist::default(), Vec::new());
        for nearby in self.study.nearby(strongest, &self.centre, self.spread_km)? {
            list.checked.extend(nearby.is_checked.then_some(nearby));
            if !nearby.is_fixed {
                list.varying.push(nearby);
                continue;
            }
            let Neighbour { facility: other, distance_km, .. } = nearby.neighbour;
            rules.protections(strongest, other, &mut protections)?;
            for (place, protection) in protections.iter().copied().filter(Protection::forbids).enumerate() {
                let distance_km = distance_km - self.spread_km;
                let comparison = Comparison { applicant: strongest, other, protection, distance_km, caution };
                if comparison.could_meet(0.0) {
                    list.candidates.push(self.candidate(&comparison, nearby.neighbour, place)?);
                }
            }
        }
        list.candidates.retain(|candidate| candidate.least_dbk < strongest.erp_dbk + STEP_DB);
        let distance_km = |candidate: &Candidate| self.targets[candidate.target].distance_km;
        list.candidates
            .sort_by(|a, b| a.least_dbk.total_cmp(&b.least_dbk).then(distance_km(a).total_cmp(&distance_km(b))));
        let is_doubtful = |each: &Candidate| each.is_approximate || self.targets[each.target].may_be_at_sea;
        list.doubtful = list.candidates.iter().copied().filter(is_doubtful).collect();
        Ok(list)
    }

    fn candidate(&mut self, comparison: &Comparison<'_>, neighbour: Neighbour<'a>, place: usize) -> Result<Candidate> {
        let ((own, theirs), gap_km) = (greatest_levels(comparison)?, comparison.guard_km());
        let levels = (own.of_any_value(), theirs);
        let is_same =
            |known: &Target<'_>| (known.index, known.levels, known.gap_km) == (neighbour.index, levels, gap_km);
        let target = self.targets.iter().position(is_same).unwrap_or(self.targets.len());
        if target == self.targets.len() {
            self.targets.push(self.target(comparison.applicant, neighbour, levels, gap_km)?);
        }
        let allowed_dbu = own.dbu - own.boost_db;
        Ok(Candidate {
            target,
            paragraph: comparison.protection.paragraph,
            allowed_dbu,
            least_dbk: (allowed_dbu - self.targets[target].bound_dbu).max(LEAST_DBK - STEP_DB),
            place,
            is_approximate: is_approximate(comparison, theirs, gap_km)?,
            is_conditional: comparison.condition().is_some(),
        })
    }

    fn target(
        &self,
        highest: &Facility,
        Neighbour { facility: other, index, distance_km }: Neighbour<'a>,
        levels: (ContourLevel, ContourLevel),
        gap_km: f64,
    ) -> Result<Target<'a>> {
        let drawn = other.contour(levels.1)?;
        let contour = if gap_km > 0.0 { Cow::Owned(drawn.widened(gap_km)) } else { Cow::Borrowed(drawn) };
        let sited = SitedContour { frame: &other.site.frame, contour: &contour };
        let least_km = sited.least_gap_km(&self.centre) - self.spread_km;
        let bound_dbu = levels.0.curve.bound_dbu(highest.highest_possible_m + levels.0.raised_m, least_km);
        let may_be_at_sea = !self.study.land_evidence().is_inland(&other.site, contour.max_km);
        Ok(Target { index, other, levels, gap_km, contour, distance_km, bound_dbu, may_be_at_sea })
    }
}

/// What is known of the strongest field from one site on one target.
#[derive(Clone, Copy)]
enum Known {
    AtMost(f64),
    Exactly(Touch),
}

/// One site of a locality.
pub(super) struct Visit<'a> {
    locality: &'a Locality<'a>,
    own: &'a Facility,
    /// By target.
    known: Vec<Known>,
}

impl<'a> Visit<'a> {
    pub(super) fn new(locality: &'a Locality<'a>, own: &'a Facility) -> Self {
        Self { locality, own, known: locality.targets.iter().map(|target| Known::AtMost(target.bound_dbu)).collect() }
    }

    fn shortlist(&self, channel: u16) -> Option<&'a Shortlist<'a>> {
        self.locality.shortlists.iter().find(|(listed, _)| *listed == channel).map(|(_, shortlist)| shortlist)
    }

    /// The neighbours that [`Self::tightest`] leaves out, nearest first.
    pub(super) fn varying(&self, channel: u16) -> Vec<Neighbour<'a>> {
        self.within_reach(self.shortlist(channel).map_or(&[], |list| &list.varying))
    }

    /// The neighbours that checks look at, nearest first.
    pub(super) fn checked(&self, channel: u16) -> Vec<Neighbour<'a>> {
        self.within_reach(self.shortlist(channel).map_or(&[], |list| &list.checked))
    }

    fn within_reach(&self, all: &[Nearby<'a>]) -> Vec<Neighbour<'a>> {
        let mut neighbours: Vec<_> = all.iter().filter_map(|nearby| nearby.seen_from(self.own)).collect();
        neighbours.sort_unstable_by(|a, b| a.distance_km.total_cmp(&b.distance_km).then(a.index.cmp(&b.index)));
        neighbours
    }

    /// What holds a channel under the step `top`, whose power is `top_dbk`.
    pub(super) fn tightest(&mut self, channel: u16, top: i32, top_dbk: f64, stance: Stance) -> Result<Shortlisted> {
        // Another band's ceiling may be higher than the one that the locality was made for.
        let list = self.shortlist(channel).filter(|_| top_dbk <= self.locality.top_dbk);
        let Some(list) = list else { return Ok(Shortlisted::Undecided) };
        let (mut tightest, mut under_dbk) = (None::<Tightest>, top_dbk + STEP_DB);
        let last_tightest = &list.favourites[usize::from(stance == Stance::Hopeful)];
        let (favourite, all) = (last_tightest.get(), list.candidates.iter().enumerate());
        for (place, candidate) in all.clone().skip(favourite).take(1).chain(all.filter(|each| each.0 != favourite)) {
            if candidate.least_dbk >= under_dbk && place != favourite {
                break;
            }
            if !stance.heeds(candidate.is_conditional)
                || tightest
                    .is_some_and(|tightest| tightest.step == NO_STEP && self.is_surely_beyond(candidate, &tightest))
            {
                continue;
            }
            let Some(touch) = self.touch(candidate, under_dbk)? else { continue };
            let most_dbk = candidate.allowed_dbu - touch.field_dbu;
            let found = self.limit(candidate, step_of(most_dbk));
            if tightest.map_or(found.step < top, |was| (found.step, found.order()) < (was.step, was.order())) {
                (tightest, under_dbk) = (Some(found), most_dbk.max(LEAST_DBK) + STEP_DB);
                last_tightest.set(place);
            }
        }
        let Some(tightest) = tightest else { return Ok(Shortlisted::Unlimited) };
        for candidate in list.doubtful.iter().filter(|candidate| stance.heeds(candidate.is_conditional)) {
            if !self.is_surely_beyond(candidate, &tightest)
                && self.limit(candidate, top).order() <= tightest.order()
                && let Some(touch) = self.touch(candidate, top_dbk + STEP_DB)?
                && (candidate.is_approximate || self.locality.study.land_evidence().is_at_sea(&self.own.site, touch))
            {
                return Ok(Shortlisted::Undecided);
            }
        }
        Ok(Shortlisted::Limited(tightest))
    }

    fn is_surely_beyond(&self, candidate: &Candidate, tightest: &Tightest) -> bool {
        self.locality.targets[candidate.target].distance_km - self.locality.spread_km > tightest.distance_km
    }

    fn limit(&self, &Candidate { target, paragraph, place, is_conditional, .. }: &Candidate, step: i32) -> Tightest {
        let Target { index, other, .. } = self.locality.targets[target];
        Tightest { step, paragraph, other: index, distance_km: self.own.distance_km(other), is_conditional, place }
    }

    /// Where the site touches a candidate's target, if that allows less than `under_dbk`.
    fn touch(&mut self, candidate: &Candidate, under_dbk: f64) -> Result<Option<Touch>> {
        let (known, floor_dbu) = (&mut self.known[candidate.target], candidate.allowed_dbu - under_dbk);
        if matches!(known, Known::AtMost(dbu) if *dbu > floor_dbu) {
            let Target { other, levels, contour, .. } = &self.locality.targets[candidate.target];
            let touch = self.own.touch(levels.0, SitedContour { frame: &other.site.frame, contour }, floor_dbu)?;
            *known = touch.map_or(Known::AtMost(floor_dbu), Known::Exactly);
        }
        Ok(match *known {
            Known::Exactly(touch) if touch.field_dbu > floor_dbu => Some(touch),
            _ => None,
        })
    }
}

impl Tightest {
    /// The order in which a plain search would meet it.
    fn order(&self) -> (f64, usize, usize) {
        (self.distance_km, self.other, self.place)
    }
}
