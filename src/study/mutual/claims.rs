//! What each of some competing proposals can claim, in its worst case, as drawn and in its best.

use crate::atlas::{is_same_town, spelling_key, stated_state};
use crate::rules::{Claim, Preference, Served};
use crate::station::Station;
use crate::study::Report;

pub(super) struct Claims {
    pub(super) worst: Vec<Claim>,
    pub(super) drawn: Vec<Claim>,
    pub(super) best: Vec<Claim>,
    /// As drawn, with water counted in the area.
    pub(super) with_water: Vec<Claim>,
    /// Whether it is known of every two whether they are for one community.
    pub(super) knows_communities: bool,
}

/// By their names, or else by their boundaries. `None` where they have neither in common.
fn is_same_community(a: &Station, b: &Station) -> Option<bool> {
    let state =
        |station: &Station| stated_state(&station.city).map_or_else(|| station.state.to_uppercase(), str::to_owned);
    let is_same_state = state(a).is_empty() || state(b).is_empty() || state(a) == state(b);
    let are_named = [a, b].iter().all(|station| !spelling_key(&station.city).is_empty());
    let by_name = are_named.then(|| is_same_town(&a.city, &b.city) && is_same_state);
    by_name.or(a.community.as_ref().zip(b.community.as_ref()).map(|(a, b)| a == b))
}

impl Claims {
    /// `None` unless people were counted for them all.
    pub(super) fn of(reports: &[&Report]) -> Option<Self> {
        let stations: Vec<&Station> = reports.iter().map(|report| report.station.as_ref()).collect::<Option<_>>()?;
        let is_known =
            |own: usize| stations[..own].iter().all(|other| is_same_community(stations[own], other).is_some());
        let mut claims = Self {
            worst: Vec::new(),
            drawn: Vec::new(),
            best: Vec::new(),
            with_water: Vec::new(),
            knows_communities: (0..stations.len()).all(is_known),
        };
        for (own, report) in reports.iter().enumerate() {
            let same = stations[..own].iter().position(|other| is_same_community(stations[own], other) == Some(true));
            claims.add(report, same.map_or(own, |other| claims.drawn[other].community))?;
        }
        Some(claims)
    }

    fn add(&mut self, report: &Report, community: usize) -> Option<()> {
        let (fair, cover) = (report.fair_distribution.as_ref()?, report.proposal.as_ref()?.cover);
        let (counts, land_km2) = (fair.counts, cover.land_km2?);
        let claim = |served: Served, preference: Preference, scale: f64| Claim {
            community,
            preference,
            first: served.first,
            first_or_second: served.first_or_second(),
            population: served.population,
            area_km2: land_km2 * scale,
        };
        let drawn = claim(counts.drawn, counts.drawn.preference(), 1.0);
        self.worst.push(claim(counts.worst, fair.preference, counts.area_scales.0));
        self.best.push(claim(counts.best, fair.preference_at_best, counts.area_scales.1));
        self.with_water.push(Claim { area_km2: cover.area_km2, ..drawn });
        self.drawn.push(drawn);
        Some(())
    }

    /// Each extreme of one proposal, against each extreme of the others.
    pub(super) fn extremes(&self, own: usize) -> impl Iterator<Item = Vec<Claim>> {
        let sides = [&self.worst, &self.best];
        sides.into_iter().flat_map(move |others| {
            sides.map(|its| {
                let mut claims = others.clone();
                claims[own] = its[own];
                claims
            })
        })
    }
}
