//! Which channels are open at a site, and what would cure a prohibited proposal.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use serde::Serialize;

use super::max_power::{Clearance, Limit, MaxPower, Search};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Result, in_order};
use crate::rules::classes::class_of;
use crate::rules::{Edition, Wanted};
use crate::station::{Antenna, PatternBasis, Service, Station};
use crate::study::gaps::Gaps;
use crate::study::proposal::Proposal;
use crate::study::{StationSummary, Study};
use crate::units::{frequency_mhz, power_text, rounded};

/// One channel at one site.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct ChannelRow {
    pub(crate) channel: u16,
    pub(crate) frequency_mhz: f64,
    /// Non-directional. 0 where nothing fits.
    pub(crate) max_erp_kw: f64,
    pub(crate) limited_by: String,
    pub(crate) rule: &'static str,
    pub(crate) limiting_call: Option<String>,
    pub(crate) limiting_pattern_basis: Option<&'static str>,
    pub(crate) class: Option<String>,
    pub(crate) area_km2: f64,
    pub(crate) population: Option<u64>,
    /// Whether the station files lack something that could lower it.
    pub(crate) incomplete: bool,
    /// The limiting station's place among the records.
    #[serde(skip)]
    pub(crate) limiting: Option<usize>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Channels {
    pub(crate) schema: u32,
    pub(crate) rules: Edition,
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
    pub(crate) service: &'static str,
    pub(crate) rcamsl_m: Option<f64>,
    pub(crate) haat_m: f64,
    pub(crate) height_basis: &'static str,
    pub(crate) channels: Vec<ChannelRow>,
    pub(crate) warnings: Vec<String>,
}

/// What would be accepted in place of a prohibited proposal.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Remedies {
    /// The most power that clears with the same channel and antenna. 0 where none does.
    pub(crate) max_erp_kw: Option<f64>,
    pub(crate) limited_by: String,
    /// Whether the station files lack something that could lower that power.
    pub(crate) incomplete: bool,
    /// The other channels where a non-directional antenna fits at the site, best first.
    pub(crate) open_channels: Vec<ChannelRow>,
    /// Why the search could not finish, if it could not.
    pub(crate) failure: Option<String>,
}

pub(in crate::study) fn band(service: Service) -> RangeInclusive<u16> {
    if service == Service::Translator { 201..=300 } else { 201..=220 }
}

impl Study {
    /// Each channel's greatest non-directional ERP at a station's site and height. Its own channel
    /// and power are not used.
    pub(crate) fn channels(&self, site: &Station) -> Result<Channels> {
        let proposal = self.propose(site)?;
        let (channels, gaps) = self.channel_rows(&proposal)?;
        let StationSummary { latitude, longitude, service, rcamsl_m, haat_m, height_basis, .. } =
            self.summary(&proposal.facility)?;
        let mut warnings = gaps;
        warnings.append(&mut self.warnings([&proposal.facility])?);
        warnings.extend(self.hints(&proposal)?.into_iter().filter(|hint| !hint.contains("--modifies")));
        let (schema, rules) = (crate::study::report::SCHEMA, self.options.rules);
        Ok(Channels { schema, rules, latitude, longitude, service, rcamsl_m, haat_m, height_basis, channels, warnings })
    }

    /// The rows, and what the files lack for them.
    fn channel_rows(&self, proposal: &Proposal<'_>) -> Result<(Vec<ChannelRow>, Vec<String>)> {
        let channels = band(proposal.facility.station.service);
        let ceiling = Search::new(self, proposal, Clearance::default()).ceiling(*channels.start())?;
        let rows = in_order(channels.into_par_iter().map(|channel| {
            let mut search = Search::new(self, proposal, Clearance::default());
            let max_power = search.max_power(channel, ceiling, true)?;
            let fitted = search.fitted(channel, &max_power);
            let missing_data = self.missing_data(proposal, fitted.as_ref())?;
            Ok((self.channel_row(channel, &max_power, fitted.as_ref(), !missing_data.is_empty())?, missing_data))
        }))?;
        let (mut all, mut channels) = (MissingData::default(), Vec::new());
        for (row, missing_data) in rows {
            channels.push(row);
            all.merge(missing_data);
        }
        Ok((channels, self.missing_data_warnings(&all)))
    }

    pub(in crate::study) fn channel_row(
        &self,
        channel: u16,
        max_power: &MaxPower,
        fitted: Option<&Facility>,
        incomplete: bool,
    ) -> Result<ChannelRow> {
        let other = max_power.limit.and_then(|limit| limit.other).map(|index| &self.facilities[index]);
        let contour = fitted.map(|fitted| fitted.contour(ContourLevel::SERVICE)).transpose()?;
        Ok(ChannelRow {
            channel,
            frequency_mhz: frequency_mhz(channel),
            max_erp_kw: max_power.erp_kw,
            limited_by: self.limit_text(max_power)?,
            rule: max_power.limit.map_or("", |limit| limit.rule),
            limiting_call: other.map(|other| other.station.call_sign.clone()),
            limiting_pattern_basis: other
                .map(|other| other.antenna().map(|antenna| antenna.basis.name()))
                .transpose()?,
            class: fitted.map(class_of).transpose()?.flatten().map(|class| class.to_string()),
            area_km2: contour.map_or(0.0, |contour| rounded(contour.area_km2(), 1)),
            population: fitted.zip(contour).and_then(|(fitted, contour)| self.people_in(fitted, contour)),
            incomplete,
            limiting: max_power.limit.and_then(|limit| limit.other),
        })
    }

    /// `WXYZ, 73.509(a)`, and whatever else explains it.
    pub(in crate::study) fn limit_text(&self, max_power: &MaxPower) -> Result<String> {
        let mut text = match max_power.limit {
            None => "the proposal's own power".to_owned(),
            Some(Limit { rule: rule @ ("73.511(b)" | "73.511"), .. }) => format!("class maximum, {rule}"),
            Some(Limit { rule: rule @ ("74.1235(a)" | "74.1235(b)"), .. }) => format!("translator maximum, {rule}"),
            Some(Limit { rule, other: None }) => rule.to_owned(),
            Some(Limit { rule, other: Some(index) }) => {
                let other = &self.facilities[index];
                let by_contour =
                    rule.starts_with("73.509") || ["74.1204(a)", "74.1205(c)", "73.525(f)"].contains(&rule);
                let doubt = match other.antenna()?.basis {
                    _ if !by_contour => "",
                    _ if other.wants_terrain() => " (no terrain)",
                    PatternBasis::Unknown => " (pattern unknown, at full power)",
                    PatternBasis::Recovered => " (pattern recovered)",
                    _ => "",
                };
                format!("{}{doubt}, {rule}", other.station.name())
            }
        };
        if let Some(rule) = max_power.too_little {
            text += &format!("; {} is too little for {rule}", power_text(max_power.ceiling_kw));
        }
        Ok(text)
    }

    pub(in crate::study) fn remedies(&self, proposal: &Proposal<'_>) -> Remedies {
        let mut remedies = Remedies::default();
        let mut search = || -> Result<()> {
            let own = &proposal.facility.station;
            let mut search = Search::new(self, proposal, Clearance::default());
            let max_power = search.max_power(own.channel, search.ceiling(own.channel)?, true)?;
            (remedies.max_erp_kw, remedies.limited_by) = (Some(max_power.erp_kw), self.limit_text(&max_power)?);
            remedies.incomplete =
                !self.missing_data(proposal, search.fitted(own.channel, &max_power).as_ref())?.is_empty();
            let facility = proposal.facility.varied(|station| {
                station.antenna = Antenna::NonDirectional;
                station.class = station.class.filter(|_| station.is_class_d());
            });
            remedies.open_channels = self.channel_rows(&Proposal { facility, ..*proposal })?.0;
            remedies.open_channels.retain(|row| row.max_erp_kw > 0.0 && row.channel != own.channel);
            remedies.open_channels.sort_by(|a, b| b.max_erp_kw.total_cmp(&a.max_erp_kw));
            Ok(())
        };
        // Other channels meet other stations, whose terrain may be missing. The verdict stands without them.
        let failure = search().err().map(|error| error.to_string());
        Remedies { failure, ..remedies }
    }

    /// What the files lack for one answer of a search. Where nothing fits, more stations could not change that.
    pub(in crate::study) fn missing_data(
        &self,
        proposal: &Proposal<'_>,
        fitted: Option<&Facility>,
    ) -> Result<MissingData> {
        let Some(fitted) = fitted else { return Ok(MissingData::default()) };
        let checks = self.options.rules.checks(&self.application_of(proposal, fitted, &[]), Wanted::Blocking)?;
        Ok(MissingData {
            gaps: self.gaps(fitted, true)?,
            channel_6: checks.into_iter().find(|check| check.is_gap()).map(|check| check.message),
        })
    }

    pub(in crate::study) fn missing_data_warnings(&self, missing_data: &MissingData) -> Vec<String> {
        self.gap_warnings(&missing_data.gaps).into_iter().chain(missing_data.channel_6.clone()).collect()
    }
}

/// Whatever would leave `check` unresolved on a search's answer.
#[derive(Debug, Default)]
pub(in crate::study) struct MissingData {
    gaps: Gaps,
    channel_6: Option<String>,
}

impl MissingData {
    pub(in crate::study) fn is_empty(&self) -> bool {
        self.gaps.is_empty() && self.channel_6.is_none()
    }

    pub(in crate::study) fn merge(&mut self, other: Self) {
        self.gaps.merge(other.gaps);
        self.channel_6 = self.channel_6.take().or(other.channel_6);
    }
}
