//! Which channels are open at a site.

use rayon::prelude::*;
use serde::Serialize;

use super::clearance::Clearance;
use super::conditional::Answer;
use super::max_power::{Confirm, Search};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Result, in_order};
use crate::rules::{Edition, class_of};
use crate::station::{Antenna, Band, Station};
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
    /// Whether the station files lack something that could lower either power.
    pub incomplete: bool,
    /// How far the site is inside the spacing that limits it. At that power or the next, where the class decides.
    pub short_km: Option<f64>,
    /// The most power if every one of `conditions` succeeds. It is never below `max_erp_kw`.
    pub conditional_erp_kw: f64,
    /// The showings, waivers and agreements that the greater power needs.
    pub conditions: Vec<String>,
    /// The area inside the 60 dBu contour at the conditional power.
    pub conditional_area_km2: f64,
    /// The people there.
    pub conditional_population: Option<u64>,
    /// Of an LPFM channel that is open, outright or on conditions: the stations that may interfere with it.
    pub interference_received: Option<Vec<String>>,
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
        self.channels_among(site, None)
    }

    /// The same, over a chosen part of the dial.
    ///
    /// ```
    /// use fmcontour::{Band, Options, Position, Records, Station, Study};
    ///
    /// // An invented site.
    /// let mut site = Station::new("NEW", 201, Position::new(40.2732, -76.8867)?, 0.1);
    /// site.haat_m = Some(60.0);
    /// let found = Study::new(Records::sample()?, Options::default()).channels_in(&site, Band::All)?;
    /// assert_eq!((found.channels.len(), found.channels[99].rule), (100, "73.211(b)"));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn channels_in(&self, site: &Station, band: Band) -> Result<Channels> {
        self.channels_among(site, Some(band))
    }

    /// The channels of a band; or with none, those of the kind of applicant that a station is.
    pub(super) fn dial(&self, station: &Station, band: Option<Band>) -> Result<Vec<u16>> {
        let own = || self.rules_for(station).map(|rules| rules.applicant.band());
        Ok(band.map_or_else(own, |band| Ok(band.channels()))?.collect())
    }

    pub(crate) fn channels_among(&self, site: &Station, band: Option<Band>) -> Result<Channels> {
        let proposal = self.propose_for_search(&Station { antenna: Antenna::NonDirectional, ..site.clone() })?;
        let (channels, gaps) = self.channel_rows(&proposal, band)?;
        let StationSummary { latitude, longitude, service, rcamsl_m, haat_m, height_basis, .. } =
            self.summary(&proposal.facility)?;
        let mut warnings = self.gap_warnings(&gaps);
        warnings.append(&mut self.warnings([&proposal.facility])?);
        warnings.append(&mut self.hints(&proposal)?);
        let vary = |(channel, erp_kw)| {
            proposal.facility.varied(|station| (station.channel, station.erp_kw) = (channel, erp_kw))
        };
        let open = ChannelRow::best_answers(channels.iter()).into_iter().map(|(_, answer)| answer);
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
    pub(super) fn channel_rows(&self, proposal: &Proposal<'_>, band: Option<Band>) -> Result<(Vec<ChannelRow>, Gaps)> {
        let search = || Search::new(self, proposal, Clearance::default());
        let channels = self.dial(&proposal.facility.station, band)?;
        let ceilings = [search().ceiling(channels[0])?, search().ceiling(channels[channels.len() - 1])?];
        let found = in_order(channels.into_par_iter().map(|channel| {
            let (mut search, is_first) = (search(), ceilings[0].applicant.band().contains(&channel));
            let answer = search.answer(channel, ceilings[usize::from(!is_first)], Confirm::Every)?;
            search.row(&answer, Confirm::Every)
        }))?;
        Ok(Gaps::set_apart(found))
    }
}

impl ChannelRow {
    /// The channel and power of each row that is open, with its place; or if none is, of each that is on conditions.
    pub(super) fn best_answers<'a>(rows: impl Iterator<Item = &'a Self> + Clone) -> Vec<(usize, (u16, f64))> {
        let is_any_open = rows.clone().any(|row| row.max_erp_kw > 0.0);
        let answer = |row: &Self| (row.channel, if is_any_open { row.max_erp_kw } else { row.conditional_erp_kw });
        rows.map(answer).enumerate().filter(|(_, (_, erp_kw))| *erp_kw > 0.0).collect()
    }
}

impl Search<'_> {
    /// An answer in full, and what the files lack for it. Only a confirmed one is told what would interfere with it.
    pub(super) fn row(&self, answer: &Answer, confirm: Confirm) -> Result<(ChannelRow, Gaps)> {
        let Answer { channel, outright, conditional_kw } = *answer;
        let (study, limit) = (self.study, outright.limit);
        let other = limit.and_then(|limit| limit.other).map(|index| &study.facilities[index]);
        let (fitted, hoped) =
            (self.fitted(channel, &outright), answer.is_hopeful().then(|| self.variant(channel, conditional_kw)));
        let (area_km2, population) = self.reach_of(fitted.as_ref())?;
        let mut gaps = study.gaps_of_answer(self.proposal, fitted.as_ref())?;
        let mut row = ChannelRow {
            channel,
            frequency_mhz: frequency_mhz(channel),
            max_erp_kw: outright.erp_kw,
            limited_by: study.limit_text(&outright)?,
            rule: limit.map_or("", |limit| limit.paragraph.citation),
            limiting_call: other.map(|other| other.station.call_sign.clone()),
            limiting_pattern_basis: other
                .map(|other| other.antenna().map(|antenna| antenna.basis.name()))
                .transpose()?,
            class: fitted.as_ref().map(class_of).transpose()?.flatten().map(|class| class.to_string()),
            area_km2,
            population,
            short_km: limit.and_then(|limit| limit.short_km),
            conditional_erp_kw: conditional_kw,
            conditional_area_km2: area_km2,
            conditional_population: population,
            limiting: limit.and_then(|limit| limit.other),
            ..ChannelRow::default()
        };
        if let Some(hoped) = &hoped {
            row.conditions = self.conditions(hoped, &self.neighbours(channel, conditional_kw)?)?;
            (row.conditional_area_km2, row.conditional_population) = self.reach_of(Some(hoped))?;
            gaps.merge(study.gaps_of_answer(self.proposal, Some(hoped))?);
        }
        row.incomplete = !gaps.is_empty();
        if let Some(open) = hoped.or(fitted).filter(|_| confirm == Confirm::Every)
            && study.rules_for(&open.station)?.applicant.profile().is_told_of_interference
        {
            row.interference_received =
                Some(self.interference_received(&open, &self.neighbours(channel, conditional_kw)?)?);
        }
        Ok((row, gaps))
    }

    /// The area and the people inside a variant's 60 dBu contour.
    pub(super) fn reach_of(&self, variant: Option<&Facility>) -> Result<(f64, Option<u64>)> {
        let Some(variant) = variant else { return Ok((0.0, None)) };
        let contour = variant.contour(ContourLevel::SERVICE)?;
        let people = self.study.options.population.as_ref().map(|people| variant.people_inside(contour, people));
        Ok((rounded(contour.area_km2(), 1), people))
    }
}
