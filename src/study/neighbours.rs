//! The R-trees, one a channel, that find which records lie within the rules' reach of a station.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use rstar::primitives::GeomWithData;
use rstar::{AABB, PointDistance, RTree};

use super::Study;
use crate::contour::{ContourLevel, Facility, HeightBasis, Method};
use crate::error::Result;
use crate::geodesy::{EARTH_RADIUS_KM, Frame};
use crate::rules::{BindingRules, Comparison, Distance, Neighbour, Reach, RuleBook};
use crate::station::{FM_CHANNELS, Service};
use crate::uncertainty::{AssumptionKind, Caution, UNIFORM_GUARD_KM};
use crate::units::to_db;

/// Covers the gap between 73.208's distances and the sphere's, and the rounding of the former.
const SPACING_SLACK_KM: f64 = 3.0;

const DOMESTIC: usize = 0;
const FOREIGN: usize = 1;

pub(super) struct Index {
    /// By channel number: the domestic records, and the foreign ones, which other rules reach.
    members: Vec<[Vec<usize>; 2]>,
    trees: Vec<OnceLock<[Tree; 2]>>,
    /// By entry of the rule book.
    ranges: Vec<OnceLock<Vec<Range>>>,
}

/// Sites as unit vectors, so that neither the antimeridian nor high latitudes need care.
struct Tree {
    sites: RTree<GeomWithData<[f64; 3], usize>>,
    /// The strongest signal from the greatest height bounds every contour on the channel.
    strongest_dbk: f64,
    highest_m: f64,
    any_uniform: bool,
}

/// How far off the records of one channel may be, and still matter to one kind of applicant.
struct Range {
    channel: u16,
    /// [`DOMESTIC`] or [`FOREIGN`].
    side: usize,
    /// Each of the applicant's contours, with the furthest that the contours compared with it reach.
    contours: Vec<(ContourLevel, f64)>,
    spacing_km: Option<f64>,
    /// Whether any rule compares contours here, and whether [`Reach::is_fixed`] holds of all that do.
    compares_contours: bool,
    is_fixed: bool,
}

/// Which of the rules' work neighbours are wanted for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Any,
    Contours,
    Checks,
}

/// A record near several sites.
#[derive(Clone, Copy)]
pub(super) struct Nearby<'a> {
    /// As their centre sees it.
    pub(super) neighbour: Neighbour<'a>,
    /// Whether its protections are the same at each.
    pub(super) is_fixed: bool,
    /// Whether any check may look at it.
    pub(super) is_checked: bool,
    /// On the unit sphere: how far off it may be from one of them, and still matter.
    chord: f64,
}

impl<'a> Nearby<'a> {
    /// As one of the sites sees it, if it is within reach of that one.
    pub(super) fn seen_from(&self, site: &Facility) -> Option<Neighbour<'a>> {
        let other = self.neighbour.facility;
        (site.site.frame.up.distance_2(&other.site.frame.up) <= self.chord.powi(2))
            .then(|| Neighbour { distance_km: site.distance_km(other), ..self.neighbour })
    }
}

impl Index {
    pub(super) fn new(facilities: &[Facility]) -> Self {
        let mut members = vec![[Vec::new(), Vec::new()]; usize::from(*FM_CHANNELS.end()) + 1];
        for (index, facility) in facilities.iter().enumerate() {
            let side = if facility.station.is_foreign() { FOREIGN } else { DOMESTIC };
            members[usize::from(facility.station.channel)][side].push(index);
        }
        let ranges = (0..RuleBook::ENTRIES).map(|_| OnceLock::new()).collect();
        Self { trees: members.iter().map(|_| OnceLock::new()).collect(), members, ranges }
    }

    fn trees(&self, facilities: &[Facility], channel: u16) -> &[Tree; 2] {
        let channel = usize::from(channel);
        self.trees[channel]
            .get_or_init(|| self.members[channel].each_ref().map(|members| Tree::new(facilities, members)))
    }

    fn ranges(&self, facilities: &[Facility], rules: &BindingRules) -> &[Range] {
        self.ranges[rules.entry].get_or_init(|| {
            let channels: BTreeSet<u16> = rules.reach.iter().map(|reach| reach.channel).collect();
            let all = channels.into_iter().flat_map(|channel| [(channel, DOMESTIC), (channel, FOREIGN)]);
            let held = all.filter(|(channel, side)| !self.members[usize::from(*channel)][*side].is_empty());
            let ranges = held
                .map(|(channel, side)| Range::new(channel, side, &self.trees(facilities, channel)[side], &rules.reach));
            ranges.filter(|range| range.spacing_km.is_some() || !range.contours.is_empty()).collect()
        })
    }
}

impl Tree {
    fn new(facilities: &[Facility], members: &[usize]) -> Self {
        let all = members.iter().map(|index| &facilities[*index]);
        let mut stations = all.filter(|facility| facility.station.service != Service::Allotment);
        let sites = members.iter().map(|index| GeomWithData::new(facilities[*index].site.frame.up, *index)).collect();
        Self {
            sites: RTree::bulk_load(sites),
            strongest_dbk: stations.clone().map(|facility| facility.erp_dbk).fold(f64::MIN, f64::max),
            highest_m: stations.clone().map(|facility| facility.highest_possible_m).fold(0.0, f64::max),
            any_uniform: stations
                .any(|facility| facility.site.basis == HeightBasis::Uniform || facility.station.is_foreign()),
        }
    }

    fn each_within(&self, centre: [f64; 3], chord: f64, mut visit: impl FnMut(usize)) {
        // A box is quicker to search than a ball.
        let around = AABB::from_corners(centre.map(|axis| axis - chord), centre.map(|axis| axis + chord));
        _ = self.sites.locate_in_envelope_int(around, |site| {
            if site.geom().distance_2(&centre) <= chord.powi(2) {
                visit(site.data);
            }
            ControlFlow::<()>::Continue(())
        });
    }

    /// A distance that no station's contour of this level exceeds.
    fn reach_km(&self, level: ContourLevel, assumed_erp_kw: f64) -> f64 {
        level.curve.bound_km(level.dbu - self.strongest_dbk.max(to_db(assumed_erp_kw)), self.highest_m)
    }
}

impl Range {
    fn new(channel: u16, side: usize, tree: &Tree, reach: &[Reach]) -> Self {
        let mut range =
            Self { channel, side, contours: Vec::new(), spacing_km: None, compares_contours: false, is_fixed: true };
        for reach in reach.iter().filter(|reach| reach.channel == channel && (side == FOREIGN || !reach.abroad_only)) {
            range.compares_contours |= reach.compares_contours;
            range.is_fixed &= reach.is_fixed || !reach.compares_contours;
            match reach.distance {
                Distance::Contours { own, theirs } => {
                    range.contours.push((own, tree.reach_km(theirs, reach.assumed_erp_kw)));
                }
                Distance::Spacing(km) => range.spacing_km = Some(km.max(range.spacing_km.unwrap_or(km))),
            }
        }
        range
    }

    fn serves(&self, purpose: Purpose) -> bool {
        match purpose {
            Purpose::Any => true,
            Purpose::Contours => self.compares_contours,
            Purpose::Checks => !self.is_fixed || self.spacing_km.is_some(),
        }
    }

    fn radius_km(&self, applicant: &Facility, gap_km: f64) -> f64 {
        let by_contour =
            self.contours.iter().map(|(own, theirs_km)| applicant.rough_reach_km(*own) + theirs_km + gap_km);
        by_contour.chain(self.spacing_km.map(|km| km + SPACING_SLACK_KM)).fold(0.0, f64::max)
    }
}

impl Study {
    /// Every record that any rule could relate to an applicant, in the order of the files.
    /// `within_km` is the widest gap of interest.
    pub(super) fn neighbours(&self, applicant: &Facility, within_km: f64) -> Result<Vec<Neighbour<'_>>> {
        self.neighbours_for(Purpose::Any, applicant, within_km)
    }

    pub(super) fn neighbours_for(
        &self,
        purpose: Purpose,
        applicant: &Facility,
        within_km: f64,
    ) -> Result<Vec<Neighbour<'_>>> {
        let mut found = Vec::new();
        let mut add = |index: usize| {
            let facility = &self.facilities[index];
            if self.is_visible(index) && !std::ptr::eq(facility, applicant) {
                found.push(Neighbour { facility, index, distance_km: applicant.distance_km(facility) });
            }
        };
        for range in self.index.ranges(&self.facilities, self.rules_for(&applicant.station)?) {
            if self.options.method == Method::Plain {
                self.index.members[usize::from(range.channel)][range.side].iter().copied().for_each(&mut add);
                continue;
            }
            if !range.serves(purpose) {
                continue;
            }
            let tree = &self.index.trees(&self.facilities, range.channel)[range.side];
            let chord = self.chord(applicant, range, tree, within_km);
            tree.each_within(applicant.site.frame.up, chord, &mut add);
        }
        found.sort_unstable_by_key(|neighbour| neighbour.index);
        Ok(found)
    }

    /// The same for any applicant that is no stronger or higher than this one, and within `spread_km` of a centre.
    pub(super) fn nearby(&self, strongest: &Facility, centre: &Frame, spread_km: f64) -> Result<Vec<Nearby<'_>>> {
        let mut found = Vec::new();
        for range in self.index.ranges(&self.facilities, self.rules_for(&strongest.station)?) {
            let tree = &self.index.trees(&self.facilities, range.channel)[range.side];
            let (chord, is_fixed) = (self.chord(strongest, range, tree, 0.0), range.is_fixed);
            let near = tree.sites.locate_within_distance(centre.up, (chord + spread_km / EARTH_RADIUS_KM).powi(2));
            found.extend(near.map(|near| near.data).filter(|index| self.is_visible(*index)).map(|index| {
                let facility = &self.facilities[index];
                let neighbour = Neighbour { facility, index, distance_km: centre.distance_km(&facility.site.frame) };
                Nearby { neighbour, is_fixed, is_checked: range.serves(Purpose::Checks), chord }
            }));
        }
        Ok(found)
    }

    /// Whether a facility counts. Those that their status left out follow the studied ones, and then rival proposals.
    fn is_visible(&self, index: usize) -> bool {
        index < self.shown || self.rivals.shows(index).unwrap_or(self.caution.doubts(AssumptionKind::Status))
    }

    /// How far to search a tree, on the unit sphere. A chord is shorter than its arc, so this misses nothing.
    fn chord(&self, applicant: &Facility, range: &Range, tree: &Tree, within_km: f64) -> f64 {
        // The guard also covers what any antenna could gain from being a little higher.
        let is_guarded = tree.any_uniform || applicant.is_uniform() || self.caution != Caution::NONE;
        let guard_km = if is_guarded { UNIFORM_GUARD_KM } else { 0.0 };
        range.radius_km(applicant, within_km.max(guard_km)) / EARTH_RADIUS_KM
    }

    /// The comparisons that bounds alone cannot clear, each with the other station's place.
    pub(super) fn comparisons<'a>(
        &self,
        applicant: &'a Facility,
        neighbours: &[Neighbour<'a>],
        within_km: f64,
    ) -> Result<Vec<(Comparison<'a>, usize)>> {
        let rules = self.rules_for(&applicant.station)?;
        let (mut comparisons, mut protections) = (Vec::new(), Vec::new());
        for &Neighbour { facility: other, index, distance_km } in neighbours {
            rules.protections(applicant, other, &mut protections)?;
            let all = protections.iter().map(|&protection| Comparison {
                applicant,
                other,
                protection,
                distance_km,
                caution: self.caution,
            });
            comparisons.extend(all.filter(|comparison| comparison.could_meet(within_km)).map(|each| (each, index)));
        }
        Ok(comparisons)
    }
}
