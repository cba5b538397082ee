//! `fmcontour channels`, `pattern` and `sites`: finding what fits.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::console::{self, Format, Printing, Saving};
use super::data::{Data, Extras};
use super::place::Place;
use super::proposal::{ANY_CHANNEL, ANY_KW, Siting, Tuning};
use super::showing::Showing;
use super::towers::TowerFile;
use super::values;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::output::json;
use crate::output::table::{self, csv};
use crate::output::{Map, Output};
use crate::station::{Band, Class, Service, Station};
use crate::study::{self, ChannelRow, Clearance, Rank};

#[derive(Args)]
struct Dial {
    /// Channels to try: reserved (201-220), commercial (221-300) or all [default: reserved for full service, else all]
    #[arg(long, help_heading = "Search")]
    band: Option<Band>,
}

#[derive(Args)]
pub(super) struct Channels {
    #[command(flatten)]
    siting: Siting,
    #[command(flatten)]
    dial: Dial,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
}

impl Channels {
    pub(super) fn run(self) -> Result<()> {
        let (site, extras) = self.siting.only(&self.data, Some(ANY_CHANNEL))?;

        let found = self.data.study(extras)?.channels_among(&site, self.dial.band)?;
        console::warn(&found.warnings);
        console::warn_of_grade(self.printing.format, &found.assumptions);
        console::print(|out| match self.printing.format {
            Format::Table => table::search::channels(out, &found),
            Format::Json => json(out, &found),
            Format::Csv => csv::write_flat(out, &ChannelRow::default(), &found.channels),
        })
    }
}

#[derive(Args)]
struct Goal {
    /// What to make greatest: people, area or first-service [default: people with a population, else area]
    #[arg(long, value_name = "GOAL", help_heading = "Search")]
    rank: Option<Rank>,
}

#[derive(Args)]
pub(super) struct Design {
    #[command(flatten)]
    siting: Siting,
    #[command(flatten)]
    tuning: Tuning,
    /// Keep this much clearance from every contour, such as 1km or 0.5dB
    #[arg(long, value_name = "KM|DB", allow_hyphen_values = true, value_parser = values::clearance)]
    margin: Option<Clearance>,
    #[command(flatten)]
    goal: Goal,
    /// Accepted as for check. The search finds the power
    #[arg(long, hide = true, value_parser = values::power)]
    erp: Option<f64>,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
    /// Write proposal.toml, pattern.svg and pattern.json into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write only these: proposal, svg, report [default: all]
    #[arg(long, value_name = "KINDS", requires = "out", value_delimiter = ',')]
    write: Vec<Output>,
}

impl Design {
    pub(super) fn run(self) -> Result<()> {
        let (station, mut extras) = self.siting.only(&self.data, self.tuning.channel())?;
        extras.options.rank = self.goal.rank;
        extras.warnings.extend(self.erp.map(|_| {
            "--erp was not used: the search finds the power. To hold it to a class, give --class.".to_owned()
        }));
        let inputs: Vec<_> = self.data.paths().into_iter().chain(extras.files.iter().map(|file| file.1)).collect();
        let design = self.data.study(extras)?.design(&station, self.margin.unwrap_or_default())?;
        if let Some(target) = &self.out {
            console::save(target, &self.write, &inputs, |bundle| bundle.design(&design))?;
        }
        console::warn_of_grade(self.printing.format, &design.assumptions);
        console::warn(
            design.warnings.iter().chain(design.reason.iter().filter(|_| self.printing.format == Format::Csv)),
        );
        console::print(|out| match self.printing.format {
            Format::Table => table::search::design(out, &design),
            Format::Json => json(out, &design),
            Format::Csv => table::search::design_csv(out, &design),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Proposal", group = ArgGroup::new("height").args(["agl", "haat", "towers"]).required(true).multiple(true))]
#[command(group = ArgGroup::new("dial").args(["channel", "frequency", "band"]))]
pub(super) struct Sites {
    /// The antenna's height above ground, such as 60m (needs terrain)
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = values::height)]
    agl: Option<f64>,
    /// Or its height above average terrain
    #[arg(long, value_name = "HEIGHT", conflicts_with = "agl", allow_hyphen_values = true, value_parser = values::height)]
    haat: Option<f64>,
    #[command(flatten)]
    towers: TowerFile,
    /// FM for full service, FX for a translator, or FL for LPFM
    #[arg(long, default_value = "FM")]
    service: Service,
    /// Hold it to this class [default: the largest that fits]
    #[arg(long)]
    class: Option<Class>,
    /// Ask for contour protection (73.215) where the spacing is short
    #[arg(long)]
    contour_protection: bool,
    #[command(flatten)]
    dial: Dial,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    place: Place,
    /// The spacing of the grid
    #[arg(long, value_name = "DISTANCE", default_value = "2km", help_heading = "Search", allow_hyphen_values = true, value_parser = values::distance)]
    step: f64,
    #[command(flatten)]
    goal: Goal,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

impl Sites {
    pub(super) fn run(self) -> Result<()> {
        let region = self.place.region()?.ok_or_else(|| {
            Error::Invalid("sites needs a region. Give --state, --bbox, --region, or --near with --radius".to_owned())
        })?;
        let mut template = Station {
            agl_m: self.agl,
            haat_m: self.haat,
            service: self.service,
            class: self.class,
            contour_protection: self.contour_protection.then_some(true),
            ..Station::new("NEW", ANY_CHANNEL, Position::new(0.0, 0.0)?, ANY_KW)
        };
        let mut extras = Extras::default();
        self.showing.amend(std::slice::from_mut(&mut template), &mut extras)?;
        let towers = self.towers.read(&self.data, &mut extras)?;
        let mut study = self.data.study(extras)?;
        study.options.rank = self.goal.rank;
        let siting =
            study::Siting { template, channel: self.tuning.channel(), band: self.dial.band, step_km: self.step };
        let sites = match &towers {
            Some(towers) => study.sites_on_towers(&region, &siting, towers)?,
            None => study.sites(&region, &siting)?,
        };
        let files = [self.place.region.as_deref(), self.towers.path(), self.showing.file()];
        let inputs: Vec<_> = self.data.paths().into_iter().chain(files.into_iter().flatten()).collect();
        self.saving.save(&inputs, |bundle| Map::of_sites(&sites)?.write_all(&bundle))?;
        console::warn(&sites.warnings);
        console::warn_of_grade(self.printing.format, &sites.assumptions);
        console::print(|out| match self.printing.format {
            Format::Table => table::search::sites(out, &sites),
            Format::Json => json(out, &sites),
            Format::Csv => csv::write_flat(out, &sites.blank_row(), &sites.sites),
        })
    }
}
