//! How much of its community of licence a contour covers.

use crate::atlas::{Population, Shape};
use crate::units::grouped;

pub(super) struct Covered {
    pub(super) area_share: f64,
    /// The share of its people and their number, where any were counted.
    pub(super) people: Option<(f64, u64)>,
}

impl Covered {
    pub(super) fn of(community: &Shape, contour: &Shape, population: Option<&Population>) -> Self {
        let (mut covered, mut all) = (0, 0);
        for (centre, people) in population.into_iter().flat_map(|population| population.inside(community)) {
            all += u64::from(people);
            covered += if contour.contains(centre) { u64::from(people) } else { 0 };
        }
        Self {
            area_share: community.share_in(contour.index()),
            people: (all > 0).then(|| (covered as f64 / all as f64, all)),
        }
    }

    pub(super) fn text(&self) -> String {
        let of_people = self
            .people
            .map(|(share, all)| format!(" and an estimated {:.1}% of its {} people", 100.0 * share, grouped(all)));
        format!("{:.1}% of the community's area{}", 100.0 * self.area_share, of_people.unwrap_or_default())
    }
}
