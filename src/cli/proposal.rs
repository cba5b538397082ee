//! The flags that describe a proposal.

use std::path::PathBuf;

use clap::Args;

use super::community::Community;
use super::console;
use super::data::{Data, Extras};
use super::showing::Showing;
use super::values::{self, GivenPattern};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::input::{PatternFile, sample, tidy};
use crate::station::{Antenna, Class, Service, Station};
use crate::units::{parse_channel, power_text};

#[derive(Args)]
#[command(next_help_heading = "Proposal")]
pub(super) struct Tuning {
    /// The channel, such as 210
    #[arg(long, value_parser = parse_channel)]
    channel: Option<u16>,
    /// Or the frequency, such as 89.9
    #[arg(long, value_name = "MHZ", conflicts_with = "channel", value_parser = values::frequency)]
    frequency: Option<u16>,
}

impl Tuning {
    pub(super) fn channel(&self) -> Option<u16> {
        self.channel.or(self.frequency)
    }
}

/// Where a proposal's antenna is, and whose it is.
#[derive(Args)]
#[command(next_help_heading = "Proposal")]
pub(super) struct Siting {
    /// A TOML file or a station table, which the flags below amend. With --sample: clear,
    /// prohibited, directional or channel-200
    #[arg(long, value_name = "FILE")]
    pub(super) proposal: Option<PathBuf>,
    /// Latitude, such as 40.2732 or "40 16 23.5 N"
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::latitude)]
    lat: Option<f64>,
    /// Longitude, such as -76.8867 or "76 53 12.1 W"
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::longitude)]
    lon: Option<f64>,
    /// The antenna's height above sea level, such as 410m or 1345ft
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = values::height)]
    rcamsl: Option<f64>,
    /// Or its height above ground
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = values::height)]
    agl: Option<f64>,
    /// Or its height above average terrain
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = values::height)]
    haat: Option<f64>,
    /// FM for full service, FX for a translator, or FL for LPFM [default: FM]
    #[arg(long)]
    service: Option<Service>,
    /// The class [default: derived from the power and height, and never D]
    #[arg(long)]
    class: Option<Class>,
    /// A name for the proposal [default: NEW]
    #[arg(long, value_name = "NAME")]
    call_sign: Option<String>,
    /// Its town, such as "Hays, KS". A vacant allotment there, on its channel, is taken as its own
    #[arg(long, value_name = "TOWN, ST", value_parser = values::town)]
    city: Option<(String, String)>,
    /// Ask for contour protection (73.215) where the spacing is short
    #[arg(long)]
    contour_protection: bool,
    /// The licensed station that this changes
    #[arg(long, value_name = "CALL|FACILITY")]
    modifies: Option<String>,
    /// The primary station of a fill-in translator
    #[arg(long, value_name = "CALL|FACILITY")]
    fill_in_for: Option<String>,
    #[command(flatten)]
    community: Community,
    /// A TV channel 6 station that has agreed in writing; may repeat
    #[arg(long, value_name = "CALL|FACILITY")]
    tv6_agreement: Vec<String>,
    #[command(flatten)]
    showing: Showing,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Proposal")]
pub(super) struct Power {
    /// Effective radiated power, such as 6kW or 250W
    #[arg(long, value_name = "POWER", allow_hyphen_values = true, value_parser = values::power)]
    erp: Option<f64>,
    /// Relative fields from north, azimuth:field pairs, or a file: a maker's table, .az, .ant, .msi or .pat
    #[arg(long, value_name = "VALUES|FILE", allow_hyphen_values = true, value_parser = values::pattern)]
    pattern: Option<GivenPattern>,
    /// Turn the pattern clockwise
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::angle)]
    rotation: Option<f64>,
}

/// Stands in for a channel or a power that a search is to find.
pub(super) const ANY_CHANNEL: u16 = 220;
pub(super) const ANY_KW: f64 = 0.1;

impl Siting {
    /// The proposals of the file or the flags. `power` is `None` where a search is to find it.
    pub(super) fn proposals(
        &self,
        data: &Data,
        channel: Option<u16>,
        power: Option<&Power>,
    ) -> Result<(Vec<Station>, Extras<'_>)> {
        let (reading, mut extras) = (data.reading()?, Extras::default());
        let built_in =
            self.proposal.as_deref().filter(|path| data.sample && !path.is_file()).and_then(sample::proposal);
        let mut stations = match (built_in, &self.proposal) {
            (Some(stations), _) => stations?,
            (None, Some(path)) => {
                let (stations, warnings) = reading.proposals(path)?;
                extras.warnings.extend(warnings);
                extras.files.push(("proposal", path));
                stations
            }
            (None, None) => vec![self.bare(channel, power)?],
        };
        for station in &mut stations {
            if self.lat.or(self.lon).is_some() {
                station.position = Position::new(
                    self.lat.unwrap_or(station.position.latitude),
                    self.lon.unwrap_or(station.position.longitude),
                )?;
                reading.shift(&mut station.position)?;
                // The radial heights were those of the old site.
                station.radial_haat_m.clear();
            }
            self.amend(station);
            station.channel = channel.unwrap_or(station.channel);
            power.map(|power| power.amend(station)).transpose()?;
        }
        extras.warnings.extend(power.and_then(|power| power.explain_file(&stations)));
        self.showing.amend(&mut stations, &mut extras)?;
        self.community.apply(data, &mut stations, &mut extras)?;
        Ok((stations, extras))
    }

    /// The one proposal of a search.
    pub(super) fn only(&self, data: &Data, channel: Option<u16>) -> Result<(Station, Extras<'_>)> {
        let (mut stations, extras) = self.proposals(data, channel, None)?;
        match (stations.pop(), stations.len()) {
            (Some(station), 0) => Ok((station, extras)),
            (_, more) => Err(Error::Invalid(format!(
                "--proposal holds {} proposals, and this command takes one. Give a file of one",
                more + 1
            ))),
        }
    }

    /// A station for the flags to amend, if they give all that it needs.
    fn bare(&self, channel: Option<u16>, power: Option<&Power>) -> Result<Station> {
        let needs = [
            (channel.is_some(), "--channel or --frequency"),
            (self.lat.is_some(), "--lat"),
            (self.lon.is_some(), "--lon"),
            (power.is_none_or(|power| power.erp.is_some()), "--erp"),
            (self.rcamsl.or(self.agl).or(self.haat).is_some(), "a height (--rcamsl, --agl or --haat)"),
        ];
        let missing: Vec<&str> = needs.iter().filter(|need| !need.0).map(|need| need.1).collect();
        if !missing.is_empty() {
            return Err(Error::Invalid(format!(
                "the proposal lacks {}. Give what it lacks, or give --proposal FILE",
                missing.join(", ")
            )));
        }
        Ok(Station::new("NEW", ANY_CHANNEL, Position::new(0.0, 0.0)?, ANY_KW))
    }

    fn amend(&self, station: &mut Station) {
        if self.rcamsl.or(self.agl).or(self.haat).is_some() {
            (station.rcamsl_m, station.agl_m, station.haat_m, station.radial_haat_m) =
                (self.rcamsl, self.agl, self.haat, Vec::new());
        }
        station.service = self.service.unwrap_or(station.service);
        station.class = self.class.or(station.class);
        station.contour_protection = self.contour_protection.then_some(true).or(station.contour_protection);
        if let Some(town) = &self.city {
            (station.city, station.state) = town.clone();
        }
        station.call_sign = tidy(self.call_sign.as_ref().unwrap_or(&station.call_sign));
        station.tv6_agreements.extend(self.tv6_agreement.iter().map(|name| tidy(name)));
        station.modifies = self.modifies.as_deref().map(tidy).or(station.modifies.take());
        station.fill_in_for = self.fill_in_for.as_deref().map(tidy).or(station.fill_in_for.take());
    }
}

/// A maker's table rounds its ERPs by less than this share.
const SAME_ERP: f64 = 0.02;

impl Power {
    /// Says how a pattern file was read. The result is a warning, if the file is for another ERP.
    fn explain_file(&self, stations: &[Station]) -> Option<String> {
        let Some(GivenPattern::File(name, file)) = &self.pattern else { return None };
        console::say(&format!("Read {name} as {}.", file.reading));
        let peak_kw = file.peak_erp_kw?;
        let other = stations.iter().find(|station| (station.erp_kw - peak_kw).abs() > SAME_ERP * peak_kw)?;
        let (tabulated, proposed) = (power_text(peak_kw), power_text(other.erp_kw));
        Some(format!(
            "{name} peaks at {tabulated}, but the proposal's ERP is {proposed}. Only the table's shape is used."
        ))
    }

    fn amend(&self, station: &mut Station) -> Result<()> {
        station.erp_kw = self.erp.unwrap_or(station.erp_kw);
        if let Some(GivenPattern::Values(pattern) | GivenPattern::File(_, PatternFile { pattern, .. })) = &self.pattern
        {
            station.set_pattern(pattern.clone());
        }
        match (self.rotation, &mut station.antenna) {
            (None, _) => {}
            (Some(degrees), Antenna::Known(pattern, _)) => *pattern = pattern.rotated(degrees)?,
            (Some(_), _) => {
                return Err(Error::Invalid(
                    "--rotation turns a pattern, and the proposal has none. Add --pattern".to_owned(),
                ));
            }
        }
        Ok(())
    }
}
