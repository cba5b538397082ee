//! Whose terrain a study will read, worked out without reading any.

use std::collections::BTreeSet;

use super::gaps::Gaps;
use super::proposal::Proposal;
use super::{Region, Study};
use crate::contour::{Facility, HeightBasis};
use crate::error::Result;
use crate::geodesy::{KM_PER_DEGREE, Position};
use crate::station::{COMMERCIAL_CHANNELS, RESERVED_CHANNELS, Service, Station};

/// A station whose facilities are not yet chosen is taken to be this large: Class B or C2 at its maximum.
const UNCHOSEN_KW: f64 = 50.0;
const UNCHOSEN_HAAT_M: f64 = 150.0;
/// On a commercial channel it is taken to be a translator at its maximum.
const UNCHOSEN_TRANSLATOR_KW: f64 = 0.25;
/// It is tried at points this far apart, and the gap that `check` lists covers what lies between.
const PROBE_KM: f64 = 30.0;

impl Region {
    /// Points that cover it, its middle among them.
    pub(crate) fn probes(&self) -> Vec<Position> {
        let (bounds, step) = (self.bounds(), PROBE_KM / KM_PER_DEGREE);
        let along =
            |low: f64, span: f64| (0..=(span / step).ceil() as usize).map(move |i| low + (i as f64 * step).min(span));
        let grid = along(bounds.min().y, bounds.height())
            .flat_map(|y| along(bounds.min().x, bounds.width()).map(move |x| Position::wrapped(y, x)));
        grid.filter(|point| self.contains(*point)).chain([Position::from_coord(bounds.center())]).collect()
    }
}

impl Study {
    /// The sites whose terrain `check` will read for a proposal, once its own is there.
    pub(crate) fn sites_for_proposal(&self, proposal: &Station) -> Result<Vec<Position>> {
        let proposal = self.propose(proposal)?;
        let mut sites = self.positions(self.drawn_with(&proposal.facility, |_| true));
        // The station that it changes is drawn on terrain, whatever the FCC publishes.
        sites.extend(proposal.licensed().map(|licensed| licensed.station.position));
        Ok(sites)
    }

    /// The sites whose terrain a new station at any of these points could need.
    pub(crate) fn sites_for_search(&self, points: &[Position], channel: Option<u16>) -> Vec<Position> {
        let drawn = self.unchosen(points, channel).flat_map(|probe| self.drawn_with(&probe, |_| true)).collect();
        self.positions(drawn)
    }

    /// The same for a proposal whose own ground is not yet known. Under 73.215 its class decides whom it meets, so it
    /// is tried too as if it stood on the sea.
    pub(crate) fn sites_for_unmeasured(&self, proposal: &Station) -> Vec<Position> {
        let sites = self.sites_for_search(&[proposal.position], Some(proposal.channel));
        if proposal.contour_protection != Some(true) {
            return sites;
        }
        let heights_m = [proposal.haat_m, proposal.agl_m, proposal.rcamsl_m];
        let haat_m = heights_m.into_iter().flatten().fold(UNCHOSEN_HAAT_M, f64::max);
        let level = self.options.facility(Station { haat_m: Some(haat_m), ..proposal.clone() }, HeightBasis::Uniform);
        [sites, self.positions(self.drawn_with(&level, |_| true))].concat()
    }

    /// What the station lists lack for these proposals, and for a new station at any of these points.
    pub(crate) fn list_gaps(
        &self,
        proposals: &[Station],
        points: &[Position],
        channel: Option<u16>,
    ) -> Result<Vec<String>> {
        let mut gaps = Gaps::default();
        let proposals = proposals.iter().map(|proposal| {
            let level = Station { haat_m: proposal.haat_m.or(Some(UNCHOSEN_HAAT_M)), ..proposal.clone() };
            self.options.facility(level, HeightBasis::Uniform)
        });
        for applicant in proposals.chain(self.unchosen(points, channel)) {
            let proposal = Proposal { facility: applicant, licence: None, primary: None, community: None };
            gaps.merge(self.gaps(Some(&proposal), &proposal.facility)?);
        }
        Ok(gaps.messages())
    }

    /// The sites whose terrain a scan of the region will read.
    pub(crate) fn sites_for_scan(&self, region: &Region) -> Vec<Position> {
        let mut drawn = BTreeSet::new();
        for index in self.applicants() {
            let applicant = &self.facilities[index];
            let inside = region.holds(&applicant.station);
            let mut met = self.drawn_with(applicant, |other| inside || region.holds(other));
            drawn.extend((inside || !met.is_empty()).then_some(index));
            drawn.append(&mut met);
        }
        self.positions(drawn)
    }

    /// A new station at each of these points, on this channel or on each reserved one.
    fn unchosen(&self, points: &[Position], channel: Option<u16>) -> impl Iterator<Item = Facility> {
        let probe = |point: Position, channel| {
            let mut probe =
                Station { haat_m: Some(UNCHOSEN_HAAT_M), ..Station::new("NEW", channel, point, UNCHOSEN_KW) };
            if COMMERCIAL_CHANNELS.contains(&channel) {
                (probe.service, probe.erp_kw) = (Service::Translator, UNCHOSEN_TRANSLATOR_KW);
            }
            self.options.facility(probe, HeightBasis::Uniform)
        };
        let channels = channel.map_or(RESERVED_CHANNELS, |channel| channel..=channel);
        points.iter().flat_map(move |point| channels.clone().map(move |channel| probe(*point, channel)))
    }

    fn drawn_with(&self, applicant: &Facility, wanted: impl Fn(&Station) -> bool) -> BTreeSet<usize> {
        let within_km = super::check::DEFAULT_WITHIN_KM;
        let neighbours =
            self.neighbours(applicant, within_km).into_iter().flatten().filter(|other| wanted(&other.facility.station));
        // A record with neither a class nor a HAAT needs terrain for its class, and an error here
        // is the want of terrain too.
        let unclassed =
            |station: &Station| station.service == Service::Fm && station.class.is_none() && station.haat_m.is_none();
        let needed = neighbours.filter(|other| {
            unclassed(&other.facility.station)
                || self
                    .rules_for(&applicant.station)
                    .is_ok_and(|rules| rules.reads_terrain_of(applicant, other.facility))
                || !self.comparisons(applicant, &[*other], within_km).is_ok_and(|pairs| pairs.is_empty())
        });
        needed.map(|other| other.index).collect()
    }

    fn positions(&self, drawn: BTreeSet<usize>) -> Vec<Position> {
        let facilities = drawn.into_iter().map(|index| &self.facilities[index]);
        facilities.filter(|facility| facility.needs_terrain()).map(|facility| facility.station.position).collect()
    }
}
