//! The R-trees, one a channel, that find which records a station could meet.

use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Study;
use crate::contour::UNIFORM_GUARD_KM;
use crate::contour::{HeightBasis, Level, Signal};
use crate::geodesy::EARTH_RADIUS_KM;
use crate::propagation::Curve;
use crate::rules::{Neighbour, related_channels, widest_levels};
use crate::station::Service;

/// Covers the gap between 73.208's distances and the sphere's, and the rounding of the former.
const SPACING_SLACK_KM: f64 = 3.0;

#[derive(Debug)]
pub(super) struct Index {
    /// By channel number.
    members: Vec<Vec<usize>>,
    trees: Vec<OnceLock<Tree>>,
}

/// Sites as unit vectors, so that neither the antimeridian nor high latitudes need care.
#[derive(Debug)]
struct Tree {
    sites: RTree<GeomWithData<[f64; 3], usize>>,
    /// The furthest that any of its contours reaches, interfering and protected, by channels apart.
    reach_km: [(f64, f64); 4],
    any_uniform: bool,
}

impl Index {
    pub(super) fn new(signals: &[Signal]) -> Self {
        let mut members = vec![Vec::new(); 301];
        for (index, signal) in signals.iter().enumerate() {
            members[usize::from(signal.station.channel)].push(index);
        }
        Self { trees: members.iter().map(|_| OnceLock::new()).collect(), members }
    }

    fn tree(&self, signals: &[Signal], channel: u16) -> Option<&Tree> {
        let members = self.members.get(usize::from(channel)).filter(|members| !members.is_empty())?;
        Some(self.trees[usize::from(channel)].get_or_init(|| {
            let stations = || {
                members
                    .iter()
                    .map(|index| &signals[*index])
                    .filter(|signal| signal.station.service != Service::Allotment)
            };
            // One lookup, of the strongest signal from the greatest height, bounds them all.
            let highest_m = stations().map(|signal| signal.highest_possible_m).fold(0.0, f64::max);
            let reach_km = [0, 1, 2, 3].map(|apart| {
                let levels =
                    stations().filter_map(|signal| Some((signal, widest_levels(&signal.station, channel + apart)?)));
                let weakest = levels.fold((f64::MAX, f64::MAX), |least, (signal, (interfering, protected))| {
                    (
                        signal.needed_from_1kw_dbu(interfering).min(least.0),
                        signal.needed_from_1kw_dbu(protected).min(least.1),
                    )
                });
                (Curve::F50_10.bound_km(weakest.0, highest_m), Curve::F50_50.bound_km(weakest.1, highest_m))
            });
            let sites = members.iter().map(|index| GeomWithData::new(signals[*index].site.frame.up, *index)).collect();
            Tree {
                sites: RTree::bulk_load(sites),
                reach_km,
                any_uniform: stations().any(|signal| signal.site.basis == HeightBasis::Uniform),
            }
        }))
    }
}

impl Study {
    /// Every record that any rule could relate to an applicant, in the order of the files.
    /// `within_km` is the widest gap of interest.
    pub(super) fn neighbours(&self, applicant: &Signal, within_km: f64) -> Vec<Neighbour<'_>> {
        let reach_km = |level: Level| applicant.rough_reach_km(level);
        let mut found = Vec::new();
        let (station, site) = (&applicant.station, applicant.site.frame.up);
        for channel in related_channels(station.channel) {
            let Some(tree) = self.index.tree(&self.signals, channel) else { continue };
            let by_contour = widest_levels(station, channel).map(|(interfering, protected)| {
                let theirs = tree.reach_km[usize::from(station.channel.abs_diff(channel)).min(3)];
                let guard_km = if tree.any_uniform || applicant.wants_terrain() { UNIFORM_GUARD_KM } else { 0.0 };
                let incoming = if station.is_full_service() { reach_km(protected) + theirs.0 } else { 0.0 };
                (reach_km(interfering) + theirs.1).max(incoming) + within_km.max(guard_km)
            });
            let by_spacing = self.options.rules.spacing_range_km(station, channel).map(|km| km + SPACING_SLACK_KM);
            let Some(radius_km) = by_contour.into_iter().chain(by_spacing).reduce(f64::max) else { continue };
            // A chord is shorter than its arc, so this misses nothing.
            for near in tree.sites.locate_within_distance(site, (radius_km / EARTH_RADIUS_KM).powi(2)) {
                let signal = &self.signals[near.data];
                if !std::ptr::eq(signal, applicant) && !signal.station.same_facility(station) {
                    found.push(Neighbour { signal, index: near.data, distance_km: applicant.distance_km(signal) });
                }
            }
        }
        found.sort_unstable_by_key(|neighbour| neighbour.index);
        found
    }

    /// The plain twin of [`Self::neighbours`]: every other record on a related channel.
    pub(super) fn all_neighbours(&self, applicant: &Signal) -> Vec<Neighbour<'_>> {
        let mut others: Vec<usize> = related_channels(applicant.station.channel)
            .flat_map(|channel| self.index.members[usize::from(channel)].clone())
            .collect();
        others.sort_unstable();
        let others = others.into_iter().map(|index| (index, &self.signals[index]));
        others
            .filter(|(_, signal)| {
                !std::ptr::eq(*signal, applicant) && !signal.station.same_facility(&applicant.station)
            })
            .map(|(index, signal)| Neighbour { signal, index, distance_km: applicant.distance_km(signal) })
            .collect()
    }
}
