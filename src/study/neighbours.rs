//! The R-trees, one a channel, that find which records a station could meet.

use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Study;
use crate::contour::UNIFORM_GUARD_KM;
use crate::contour::{ContourLevel, Facility, HeightBasis};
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
    pub(super) fn new(facilities: &[Facility]) -> Self {
        let mut members = vec![Vec::new(); 301];
        for (index, facility) in facilities.iter().enumerate() {
            members[usize::from(facility.station.channel)].push(index);
        }
        Self { trees: members.iter().map(|_| OnceLock::new()).collect(), members }
    }

    fn tree(&self, facilities: &[Facility], channel: u16) -> Option<&Tree> {
        let members = self.members.get(usize::from(channel)).filter(|members| !members.is_empty())?;
        Some(self.trees[usize::from(channel)].get_or_init(|| {
            let stations = || {
                members
                    .iter()
                    .map(|index| &facilities[*index])
                    .filter(|facility| facility.station.service != Service::Allotment)
            };
            // One lookup, of the strongest signal from the greatest height, bounds them all.
            let highest_m = stations().map(|facility| facility.highest_possible_m).fold(0.0, f64::max);
            let reach_km = [0, 1, 2, 3].map(|apart| {
                let levels = stations()
                    .filter_map(|facility| Some((facility, widest_levels(&facility.station, channel + apart)?)));
                let weakest = levels.fold((f64::MAX, f64::MAX), |least, (facility, (interfering, protected))| {
                    (
                        facility.needed_from_1kw_dbu(interfering).min(least.0),
                        facility.needed_from_1kw_dbu(protected).min(least.1),
                    )
                });
                (Curve::F50_10.bound_km(weakest.0, highest_m), Curve::F50_50.bound_km(weakest.1, highest_m))
            });
            let sites =
                members.iter().map(|index| GeomWithData::new(facilities[*index].site.frame.up, *index)).collect();
            Tree {
                sites: RTree::bulk_load(sites),
                reach_km,
                any_uniform: stations().any(|facility| facility.site.basis == HeightBasis::Uniform),
            }
        }))
    }
}

impl Study {
    /// Every record that any rule could relate to an applicant, in the order of the files.
    /// `within_km` is the widest gap of interest.
    pub(super) fn neighbours(&self, applicant: &Facility, within_km: f64) -> Vec<Neighbour<'_>> {
        let reach_km = |level: ContourLevel| applicant.rough_reach_km(level);
        let mut found = Vec::new();
        let (station, site) = (&applicant.station, applicant.site.frame.up);
        for channel in related_channels(station.channel) {
            let Some(tree) = self.index.tree(&self.facilities, channel) else { continue };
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
                let facility = &self.facilities[near.data];
                if !std::ptr::eq(facility, applicant) && !facility.station.same_facility(station) {
                    found.push(Neighbour { facility, index: near.data, distance_km: applicant.distance_km(facility) });
                }
            }
        }
        found.sort_unstable_by_key(|neighbour| neighbour.index);
        found
    }

    /// The plain twin of [`Self::neighbours`]: every other record on a related channel.
    pub(super) fn all_neighbours(&self, applicant: &Facility) -> Vec<Neighbour<'_>> {
        let mut others: Vec<usize> = related_channels(applicant.station.channel)
            .flat_map(|channel| self.index.members[usize::from(channel)].clone())
            .collect();
        others.sort_unstable();
        let others = others.into_iter().map(|index| (index, &self.facilities[index]));
        others
            .filter(|(_, facility)| {
                !std::ptr::eq(*facility, applicant) && !facility.station.same_facility(&applicant.station)
            })
            .map(|(index, facility)| Neighbour { facility, index, distance_km: applicant.distance_km(facility) })
            .collect()
    }
}
