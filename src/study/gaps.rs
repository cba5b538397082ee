//! What the station files lack, and whether it could matter. This is the guard against a false "clear".

use std::collections::BTreeSet;

use super::proposal::Proposal;
use super::{NotStudied, Study};
use crate::atlas::{self, Country};
use crate::contour::{ContourLevel, Facility, HeightBasis};
use crate::error::Result;
use crate::geodesy::EARTH_RADIUS_KM;
use crate::propagation::{Curve, HIGHEST_HAAT_M};
use crate::rules::{BindingRules, Comparison, Distance, Neighbour, Reach, Wanted, largest_station};
use crate::station::{CHANNEL_200, Service, Station, Unusable};

/// A station that is not in the files is taken to be Class C at its maximum, whose 60 dBu and 40
/// dBu contours reach this far.
const UNSEEN_PROTECTED_KM: f64 = 92.0;
const UNSEEN_INTERFERING_KM: f64 = 198.0;
/// Files with no FM station this near the proposal are of somewhere else.
const LONELY_KM: f64 = 400.0;
/// A power above this is no station's, and so tells nothing.
const CREDIBLE_KW: f64 = 1000.0;
/// The most that a translator or an LPFM station may have.
const SECONDARY_KW: f64 = 0.25;
/// An unusable record's position may be this far out.
const POSITION_SLACK_KM: f64 = 5.0;

/// The gaps that touch one or more applicants.
#[derive(Debug, Default)]
pub(super) struct Gaps {
    regions: BTreeSet<&'static str>,
    channels: BTreeSet<u16>,
    services: BTreeSet<Service>,
    lonely: bool,
    /// What a rule says of the want of TV channel 6 records. A report has that among its checks.
    channel_6: Option<String>,
    /// Places among the unusable records.
    records: BTreeSet<usize>,
}

impl Gaps {
    pub(super) fn merge(&mut self, mut other: Self) {
        self.regions.append(&mut other.regions);
        self.channels.append(&mut other.channels);
        self.services.append(&mut other.services);
        self.records.append(&mut other.records);
        self.lonely |= other.lonely;
        self.channel_6 = self.channel_6.take().or(other.channel_6);
    }

    /// Many answers, and all their gaps as one.
    pub(super) fn set_apart<T>(found: Vec<(T, Self)>) -> (Vec<T>, Self) {
        let (mut answers, mut all) = (Vec::with_capacity(found.len()), Self::default());
        for (answer, gaps) in found {
            answers.push(answer);
            all.merge(gaps);
        }
        (answers, all)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.regions.is_empty()
            && self.channels.is_empty()
            && self.services.is_empty()
            && self.records.is_empty()
            && !self.lonely
            && self.channel_6.is_none()
    }

    pub(super) fn messages(&self) -> Vec<String> {
        fn listed<T: ToString>(one: &str, items: &BTreeSet<T>) -> Option<String> {
            let names: Vec<String> = items.iter().map(T::to_string).collect();
            (!names.is_empty()).then(|| format!("{one} {}", names.join(", ")))
        }
        let cuts: Vec<String> =
            [listed("in", &self.regions), listed("on channel", &self.channels), listed("of service", &self.services)]
                .into_iter()
                .flatten()
                .collect();
        let mut messages = Vec::new();
        if self.lonely {
            messages.push(format!(
                "None of the FM stations read is within {LONELY_KM} km of the \
                 site. Check its coordinates, or add stations for its area."
            ));
        }
        if !cuts.is_empty() {
            messages.push(format!(
                "The FM Query files look cut: they hold no record {}, and such a station could \
                 matter. Add them, run `fmcontour fetch stations`, or give --assume-complete.",
                cuts.join("; none ")
            ));
        }
        messages
    }
}

impl Study {
    pub(super) fn gaps(&self, applicant: &Facility, is_proposal: bool) -> Result<Gaps> {
        let rules = self.rules_for(&applicant.station)?;
        let mut gaps = Gaps { lonely: is_proposal && self.is_lonely(applicant), ..Gaps::default() };
        for (index, unusable) in self.records.unusable.iter().enumerate() {
            if self.could_matter(applicant, rules, unusable)? {
                gaps.records.insert(index);
            }
        }
        if self.records.coverage.has_fm_query && !self.options.assume_complete {
            self.add_cuts(applicant, rules, &mut gaps)?;
        }
        Ok(gaps)
    }

    /// Whatever would leave `check` unresolved on a search's answer. Where nothing fits, no record could change that.
    pub(super) fn gaps_of_answer(&self, proposal: &Proposal<'_>, fitted: Option<&Facility>) -> Result<Gaps> {
        let Some(fitted) = fitted else { return Ok(Gaps::default()) };
        let checks =
            self.rules_for(&fitted.station)?.checks(&self.application_of(proposal, fitted, &[]), Wanted::Blocking)?;
        let channel_6 = checks.into_iter().find(|check| check.is_gap()).map(|check| check.message);
        Ok(Gaps { channel_6, ..self.gaps(fitted, true)? })
    }

    fn is_lonely(&self, applicant: &Facility) -> bool {
        let (least_cos, site) = ((LONELY_KM / EARTH_RADIUS_KM).cos(), applicant.site.frame.up);
        let near =
            |other: &Facility| other.site.frame.up.iter().zip(site).map(|(a, b)| a * b).sum::<f64>() >= least_cos;
        !self.facilities.iter().any(|other| other.station.is_fm_station() && near(other))
    }

    /// The channels, services, states and countries within the rules' reach that the FM Query files lack.
    fn add_cuts(&self, applicant: &Facility, rules: &BindingRules, gaps: &mut Gaps) -> Result<()> {
        let (station, coverage) = (&applicant.station, &self.records.coverage);
        let mut reach_km = 0f64;
        for reach in rules.reach_at(station.erp_kw) {
            let mut services = reach.services.iter().filter(|service| service.is_in_fm_band()).peekable();
            // Whole files may hold nothing on channel 200.
            if services.peek().is_some() && reach.channel != CHANNEL_200 && !coverage.channels.contains(&reach.channel)
            {
                gaps.channels.insert(reach.channel);
            }
            gaps.services.extend(services.filter(|service| !coverage.services.contains(service)));

            if reach.channel == station.channel {
                reach_km = reach_km.max(to_unseen_station_km(applicant, reach)?);
            }
        }
        gaps.regions
            .extend(atlas::states_within(station.position, reach_km, |state| !coverage.regions.contains(state)));
        let protected = |country: &Country| rules.reach.iter().any(|reach| reach.countries.contains(country));
        let unseen =
            Country::BOTH.into_iter().filter(protected).filter(|country| !coverage.regions.contains(country.name()));
        gaps.regions.extend(unseen.filter(|country| applicant.site.border_km(*country) < reach_km).map(Country::name));
        Ok(())
    }

    fn could_matter(&self, applicant: &Facility, rules: &BindingRules, unusable: &Unusable) -> Result<bool> {
        let (station, record) = (&applicant.station, &unusable.record);
        if record.same_facility(station) {
            return Ok(false);
        }
        let channel = if unusable.channel_known { Some(record.channel) } else { worst_channel(station, rules, record) };
        let Some(channel) = channel.filter(|channel| rules.reach.iter().any(|reach| reach.channel == *channel)) else {
            return Ok(false);
        };
        let largest = Station { channel, position: station.position, ..largest_of(record) };
        let Some(range_km) = self.range_km(applicant, rules, largest)? else { return Ok(false) };
        if unusable.position_known {
            return Ok(station.position.distance_km(record.position) <= range_km);
        }
        // A transmitter may stand well outside its community's state.
        let states =
            atlas::states_within(station.position, range_km + UNSEEN_PROTECTED_KM, |state| state == record.state);
        Ok(record.is_foreign() || atlas::state(&record.state).is_none() || !states.is_empty())
    }

    /// How far off a station could block the applicant, found by asking the rules about it on the applicant's site.
    fn range_km(&self, applicant: &Facility, rules: &BindingRules, station: Station) -> Result<Option<f64>> {
        let other = &self.options.facility(station, HeightBasis::Uniform);
        let (mut protections, mut ranges_km) = (Vec::new(), Vec::new());
        rules.protections(applicant, other, &mut protections)?;
        for protection in protections.into_iter().filter(|protection| protection.forbids()) {
            let pair = Comparison { applicant, other, protection, distance_km: 0.0 }.contours();
            ranges_km
                .push(pair.interferer.reach_km(pair.interfering)? + pair.protected.reach_km(pair.protected_level)?);
        }
        let neighbours = [Neighbour { facility: other, index: 0, distance_km: 0.0 }];
        let checks = rules.checks(&self.application(applicant, &neighbours), Wanted::Blocking)?;
        ranges_km.extend(checks.iter().filter_map(|check| check.required_km));
        Ok(ranges_km.into_iter().reduce(f64::max).map(|km| km + POSITION_SLACK_KM))
    }

    pub(super) fn not_studied(&self, gaps: &Gaps) -> Vec<NotStudied> {
        let describe = |(index, Unusable { record, reason, channel_known, .. }): (usize, &Unusable)| NotStudied {
            call_sign: record.call_sign.clone(),
            facility_id: record.facility_id,
            reason: reason.clone(),
            could_matter: gaps.records.contains(&index),
            service: record.service.code(),
            channel: channel_known.then_some(record.channel),
            city: record.city.clone(),
            state: record.state.clone(),
        };
        self.records.unusable.iter().enumerate().map(describe).collect()
    }

    /// Everything that the files lack, for an answer that has no list of unusable records.
    pub(super) fn gap_warnings(&self, gaps: &Gaps) -> Vec<String> {
        let records = gaps.records.iter().map(|index| &self.records.unusable[*index]);
        let records = records.map(|Unusable { record, reason, .. }| {
            format!("{} could matter, but was not studied: {reason}.", record.name())
        });
        gaps.messages().into_iter().chain(records).chain(gaps.channel_6.clone()).collect()
    }
}

/// How far off a station that the files lack could still meet the applicant's contour.
fn to_unseen_station_km(applicant: &Facility, reach: &Reach) -> Result<f64> {
    let Distance::Contours { own, theirs } = reach.distance else { return Ok(0.0) };
    Ok(match theirs.curve {
        Curve::F50_50 if theirs == ContourLevel::SERVICE => applicant.reach_km(own)? + UNSEEN_PROTECTED_KM,
        Curve::F50_50 => 0.0,
        _ => applicant.reach_km(own)? + UNSEEN_INTERFERING_KM,
    })
}

/// The channel nearest to the applicant's own on which the rules look for such a record.
fn worst_channel(applicant: &Station, rules: &BindingRules, record: &Station) -> Option<u16> {
    if record.is_fm_station() {
        return Some(applicant.channel);
    }
    let looked_for =
        |reach: &&Reach| reach.services.contains(&record.service) || !reach.countries.is_empty() && record.is_foreign();
    rules
        .reach
        .iter()
        .filter(looked_for)
        .map(|reach| reach.channel)
        .min_by_key(|channel| channel.abs_diff(applicant.channel))
}

/// The largest station that an unusable record could be.
fn largest_of(record: &Station) -> Station {
    let most_kw = match record.service {
        Service::Translator | Service::LowPower => SECONDARY_KW,
        _ => largest_station().erp_kw,
    };
    Station {
        erp_kw: if record.erp_kw > 0.0 && record.erp_kw < CREDIBLE_KW { record.erp_kw } else { most_kw },
        haat_m: Some(HIGHEST_HAAT_M),
        rcamsl_m: None,
        agl_m: None,
        class: record.class.or(Some(largest_station().class)),
        ..record.clone()
    }
}
