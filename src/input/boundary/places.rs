//! Features into places. A town may be drawn as several features, and two towns may share a name.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use geo::{CoordsIter, MultiPolygon, Rect};

use super::identity;
use crate::atlas::{Place, bounds_of, split_state};
use crate::geodesy::KM_PER_DEGREE;
use crate::input::layer::Feature;
use crate::input::text::tidy;

/// Features that nothing else tells apart are parts of one town if they are this near each other.
const PART_GAP_KM: f64 = 10.0;

/// Everything in which the parts of one place agree.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    name: String,
    long_name: Option<String>,
    state: Option<&'static str>,
    id: Option<String>,
    kind: Vec<String>,
}

impl Identity {
    fn of(feature: &Feature) -> Self {
        let (name, named_state) =
            split_state(identity::name(feature).or(identity::first_text(feature)).unwrap_or_default());
        Self {
            name: tidy(name),
            long_name: identity::long_name(feature).map(tidy),
            state: identity::state(feature).or(named_state),
            id: identity::id(feature).map(tidy),
            kind: identity::kind(feature),
        }
    }
}

struct Group {
    identity: Identity,
    /// The numbers of its features.
    numbers: Vec<usize>,
    boundary: MultiPolygon,
    bounds: Rect,
}

pub(super) fn gather(path: &Path, features: Vec<Feature>, warnings: &mut Vec<String>) -> Vec<Place> {
    let groups = grouped(features);
    for group in groups.iter().filter(|group| group.identity.name.is_empty() && group.numbers.len() > 1) {
        warnings.push(format!(
            "{} has {} neighbouring features with no name, which were taken as one place. If they are not, name them.",
            path.file_name().unwrap_or_default().display(),
            group.numbers.len()
        ));
    }
    let place = |Group { identity, numbers, boundary, .. }| Place {
        name: identity.name,
        long_name: identity.long_name,
        stated_state: identity.state,
        id: identity.id.unwrap_or_else(|| format!("#{}", numbers[0])),
        boundary: Arc::new(boundary),
    };
    groups.into_iter().map(place).collect()
}

fn grouped(features: Vec<Feature>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut alike: HashMap<Identity, Vec<usize>> = HashMap::new();
    for (number, feature) in (1..).zip(features).filter(|(_, feature)| !feature.polygons.is_empty()) {
        let (identity, boundary) = (Identity::of(&feature), MultiPolygon(feature.polygons));
        let bounds = bounds_of(boundary.coords_iter());
        let candidates = alike.entry(identity.clone()).or_default();
        let is_whole = |group: &&usize| identity.id.is_some() || gap_km(groups[**group].bounds, bounds) <= PART_GAP_KM;
        if let Some(&whole) = candidates.iter().find(is_whole) {
            let group = &mut groups[whole];
            group.numbers.push(number);
            group.boundary.0.extend(boundary);
            group.bounds = bounds_of([group.bounds.min(), group.bounds.max(), bounds.min(), bounds.max()]);
        } else {
            candidates.push(groups.len());
            groups.push(Group { identity, numbers: vec![number], boundary, bounds });
        }
    }
    groups
}

/// The distance between two boxes in degrees, which is 0 if they meet.
fn gap_km(a: Rect, b: Rect) -> f64 {
    let east_deg = (a.min().x - b.max().x).max(b.min().x - a.max().x).max(0.0);
    let north_deg = (a.min().y - b.max().y).max(b.min().y - a.max().y).max(0.0);
    KM_PER_DEGREE * north_deg.hypot(east_deg * a.center().y.to_radians().cos())
}
