//! Which channels are open at a site.

use rayon::prelude::*;
use serde::Serialize;

use super::max_power::{Clearance, Confirm, MaxPower, Search};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Result, in_order};
use crate::rules::{Edition, class_of};
use crate::station::{Antenna, Station};
use crate::study::gaps::Gaps;
use crate::study::proposal::Proposal;
use crate::study::{StationSummary, Study};
use crate::uncertainty::{Assumption, Grade};
use crate::units::{frequency_mhz, rounded};

/// One channel at one site.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct ChannelRow {
    /// The channel.
    pub channel: u16,
    /// Its frequency.
    pub frequency_mhz: f64,
    /// The most non-directional power that fits. 0 where none does.
    pub max_erp_kw: f64,
    /// What keeps it from rising, in words.
    pub limited_by: String,
    /// The paragraph that does.
    pub rule: &'static str,
    /// The station that does, if one does.
    pub limiting_call: Option<String>,
    /// Where that station's pattern comes from.
    pub limiting_pattern_basis: Option<&'static str>,
    /// The class at that power.
    pub class: Option<String>,
    /// The area inside the 60 dBu contour at that power.
    pub area_km2: f64,
    /// The people there.
    pub population: Option<u64>,
    /// Whether the station files lack something that could lower it.
    pub incomplete: bool,
    /// The limiting station's place among the records.
    #[serde(skip)]
    pub(crate) limiting: Option<usize>,
}

/// The result of [`Study::channels`]. It serialises as the program's JSON.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Channels {
    pub(crate) schema: u32,
    /// The rule edition.
    pub rules: Edition,
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
    pub(crate) service: &'static str,
    /// The height above sea level, as given or as the terrain gives it.
    pub rcamsl_m: Option<f64>,
    /// The height above average terrain.
    pub haat_m: f64,
    pub(crate) height_basis: &'static str,
    /// Every channel of the band, in order.
    pub channels: Vec<ChannelRow>,
    /// Whether the answers are fit to file on.
    pub grade: Grade,
    /// The assumptions that could change one.
    pub assumptions: Vec<Assumption>,
    /// What a reader should know about the data.
    pub warnings: Vec<String>,
}

impl Study {
    /// Each channel's greatest non-directional ERP at a station's site and height. Its own power and pattern are
    /// not used, and its channel only to tell its band.
    ///
    /// ```
    /// use fmcontour::{Options, Position, Records, Station, Study};
    ///
    /// // An invented site in Harrisburg, where WITF-FM is on channel 208.
    /// let mut site = Station::new("NEW", 201, Position::new(40.2732, -76.8867)?, 0.1);
    /// site.haat_m = Some(60.0);
    /// let found = Study::new(Records::sample()?, Options::default()).channels(&site)?;
    /// let row = found.channels.iter().find(|row| row.channel == 208).unwrap();
    /// assert_eq!((found.channels.len(), row.max_erp_kw, row.rule), (20, 0.0, "73.509(a)"));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn channels(&self, site: &Station) -> Result<Channels> {
        let proposal = self.propose_for_search(&Station { antenna: Antenna::NonDirectional, ..site.clone() })?;
        let (channels, gaps) = self.channel_rows(&proposal)?;
        let StationSummary { latitude, longitude, service, rcamsl_m, haat_m, height_basis, .. } =
            self.summary(&proposal.facility)?;
        let mut warnings = self.gap_warnings(&gaps);
        warnings.append(&mut self.warnings([&proposal.facility])?);
        warnings.append(&mut self.hints(&proposal)?);
        let open = channels.iter().filter(|row| row.max_erp_kw > 0.0);
        let vary = |row: &ChannelRow| {
            proposal.facility.varied(|station| (station.channel, station.erp_kw) = (row.channel, row.max_erp_kw))
        };
        let assumptions = self.assumptions_of_answers(&proposal, &Vec::from_iter(open.map(vary)));
        let grade = Grade::of(&assumptions);
        let (schema, rules) = (crate::study::report::SCHEMA, self.options.rules);
        Ok(Channels {
            schema,
            rules,
            latitude,
            longitude,
            service,
            rcamsl_m,
            haat_m,
            height_basis,
            channels,
            grade,
            assumptions,
            warnings,
        })
    }

    /// The rows, and what the files lack for them.
    pub(super) fn channel_rows(&self, proposal: &Proposal<'_>) -> Result<(Vec<ChannelRow>, Gaps)> {
        let search = || Search::new(self, proposal, Clearance::default());
        let band = search().applicant()?.band();
        let ceiling = search().ceiling(*band.start())?;
        let found = in_order(band.into_par_iter().map(|channel| {
            let mut search = search();
            let max_power = search.max_power(channel, ceiling, Confirm::Every)?;
            let fitted = search.fitted(channel, &max_power);
            let gaps = self.gaps_of_answer(proposal, fitted.as_ref())?;
            Ok((self.channel_row(channel, &max_power, fitted.as_ref(), !gaps.is_empty())?, gaps))
        }))?;
        Ok(Gaps::set_apart(found))
    }

    pub(super) fn channel_row(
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
            rule: max_power.limit.map_or("", |limit| limit.paragraph.citation),
            limiting_call: other.map(|other| other.station.call_sign.clone()),
            limiting_pattern_basis: other
                .map(|other| other.antenna().map(|antenna| antenna.basis.name()))
                .transpose()?,
            class: fitted.map(class_of).transpose()?.flatten().map(|class| class.to_string()),
            area_km2: contour.map_or(0.0, |contour| rounded(contour.area_km2(), 1)),
            population: fitted
                .zip(contour)
                .and_then(|(fitted, contour)| Some(fitted.people_inside(contour, self.options.population.as_ref()?))),
            incomplete,
            limiting: max_power.limit.and_then(|limit| limit.other),
        })
    }
}
