//! The files that `--out` writes for each kind of study.

use std::io::{self, Write};

use rayon::prelude::*;

use super::choice::Choice;
use super::exhibit::{document, polar};
use super::gis::export::{self, Targets};
use super::gis::flatgeobuf::Indexed;
use super::gis::layers::{self, Layer};
use super::gis::system::Crs;
use super::gis::{kml, overview, qgis};
use super::json;
use super::map::{page, svg};
use super::mapped::Mapped;
use super::staging::{Author, Folder};
use super::table::{csv, station_file};
use super::text::{NAME_CHARS, clipped};
use crate::error::{Result, in_order};
use crate::station::Antenna;
use crate::study::{Design, Exhibit, Report, SitePoint, Sites};
use crate::terrain::write::{Cell, geotiff};
use crate::units::power_text;

/// Where one study's files go.
pub(crate) struct Bundle<'a> {
    folder: &'a Folder,
    /// Empty, or a subfolder's name and a slash.
    pub(crate) prefix: String,
    crs: Option<&'a Crs>,
    pub(super) choice: Choice<'a>,
}

type Job<'a> = (String, Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Sync + Send + 'a>);

fn job<'a>(name: impl Into<String>, write: impl Fn(&mut dyn Write) -> io::Result<()> + Sync + Send + 'a) -> Job<'a> {
    (name.into(), Box::new(write))
}

/// A layer's GeoJSON file, and its indexed copy.
fn files_of(layer: &str) -> [String; 2] {
    [format!("{layer}.geojson"), format!("{layer}.fgb")]
}

impl<'a> Bundle<'a> {
    pub(crate) fn new(folder: &'a Folder, choice: Choice<'a>) -> Self {
        Self { folder, prefix: String::new(), crs: None, choice }
    }

    pub(crate) fn in_system(self, crs: Option<&'a Crs>) -> Self {
        Self { crs, ..self }
    }

    /// Writes one file, if it is wanted.
    pub(crate) fn file(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.choice.wants(name) { self.folder.file(&format!("{}{name}", self.prefix), write) } else { Ok(()) }
    }

    fn write(&self, jobs: &[Job<'_>]) -> Result<()> {
        in_order(jobs.par_iter().with_max_len(1).map(|(name, write)| self.file(name, write))).map(drop)
    }

    /// The maps, the layers and their styles; and with a report or a site search, its tables.
    pub(crate) fn maps(&self, mapped: &Mapped<'_>, exhibit: Option<&Exhibit>) -> Result<()> {
        let layers = layers::all(mapped);
        let mut names: Vec<&str> = layers.iter().map(|layer| layer.name).collect();
        if mapped.grid_search().is_some() {
            names.insert(names.len() - 1, qgis::RASTER);
        }
        if qgis::has_overview(mapped) {
            names.insert(names.len() - 1, overview::NAME);
        }
        let mut jobs = vec![
            job("map.html", |out| page::write(out, mapped)),
            job("map.svg", |out| writeln!(out, "{}", svg::render(mapped, None)?)),
            job("study.kml", |out| kml::write(out, mapped)),
            job("project.qgs", |out| qgis::project(out, &names, mapped, self.crs)),
        ];
        jobs.extend(names.iter().map(|name| job(format!("{name}.qml"), |out| qgis::style(out, name, mapped))));
        if let Some(report) = mapped.report {
            jobs.extend(tables(report));
            jobs.extend(
                exhibit.map(|exhibit| job("exhibit.html", |out| document::write(out, mapped, report, exhibit))),
            );
        }
        if let Some(sites) = mapped.sites {
            jobs.push(job("sites.json", move |out| json(out, sites)));
            jobs.push(job("best_sites.csv", |out| csv::write_flat(out, &sites.blank_row(), &sites.sites)));
            let conditional = Some(&sites.conditional_sites).filter(|listed| !listed.is_empty());
            jobs.extend(conditional.map(|listed| {
                job("conditional_sites.csv", move |out| csv::write_flat(out, &sites.blank_row(), listed))
            }));
        }
        if let Some(sites) = mapped.grid_search() {
            jobs.push(job(format!("{}.tif", qgis::RASTER), |out| out.write_all(&geotiff(&sites.grid, &bands(sites))?)));
        }
        let files = jobs.iter().map(|job| job.0.clone()).chain(layers.iter().flat_map(|layer| files_of(layer.name)));
        self.choice.check(&Vec::from_iter(files))?;
        self.folder.sign(match (mapped.report, mapped.sites) {
            (Some(_), _) => Author::Report,
            (_, Some(_)) => Author::Sites,
            _ => Author::Contours,
        });
        let (written, drawn) = rayon::join(|| self.write(&jobs), || self.layers(&layers, mapped));
        written.and(drawn)
    }

    fn layers(&self, layers: &[Layer<'_>], mapped: &Mapped<'_>) -> Result<()> {
        let is_wanted = |layer: &&Layer<'_>| files_of(layer.name).iter().any(|file| self.choice.wants(file));
        let layers = Vec::from_iter(layers.iter().filter(is_wanted));
        let tick = mapped.draft.study.stage("Writing layers", layers.iter().map(|layer| layer.count).sum());
        let write = |layer: &&Layer<'_>| {
            self.layer(layer, layer.name == overview::OF_LAYER && qgis::has_overview(mapped), &tick)
        };
        in_order(layers.par_iter().with_max_len(1).map(write)).map(drop)
    }

    /// Drawing the features is the dear part, so all of a layer's files come from one pass.
    fn layer(&self, layer: &Layer<'_>, has_overview: bool, tick: &(dyn Fn() + Sync)) -> Result<()> {
        let [text, copy] = files_of(layer.name);
        let gather =
            |is_wanted: bool| is_wanted.then(|| Ok(Indexed::new(self.folder.scratch()?, layer.geometry()))).transpose();
        let has_copy = self.choice.wants(&copy);
        let (mut indexed, mut outlines) = (gather(has_copy)?, gather(has_copy && has_overview)?);
        let mut pass = |out: Option<&mut dyn Write>| {
            let geojson = out.map(|out| out as _);
            export::write(
                layer,
                self.crs,
                Targets { geojson, indexed: indexed.as_mut(), overview: outlines.as_mut() },
                tick,
            )
        };
        if self.choice.wants(&text) {
            self.file(&text, |out| pass(Some(out)))?;
        } else {
            pass(None).map_err(|cause| self.folder.unwritten(&format!("{}{copy}", self.prefix), cause))?;
        }
        for (name, gathered) in [(layer.name, indexed), (overview::NAME, outlines)] {
            let [_, copy] = files_of(name);
            gathered.map(|gathered| self.file(&copy, |out| gathered.write(out, name, self.crs))).transpose()?;
        }
        Ok(())
    }

    /// Only those of a report's files that need nothing drawn.
    pub(super) fn tables(&self, report: &Report) -> Result<()> {
        self.folder.sign(Author::Report);
        self.write(&tables(report))
    }

    pub(crate) fn design(&self, design: &Design) -> Result<()> {
        const FILES: [&str; 3] = ["pattern.json", "proposal.toml", "pattern.svg"];
        let [result, proposal, plot] = FILES;
        self.choice.check(&FILES)?;
        self.folder.sign(Author::Design);
        let mut jobs = vec![job(result, |out| json(out, design))];
        if let Some(station) = &design.proposal
            && let Antenna::Known(pattern, _) = &station.antenna
        {
            let caption = format!(
                "{}: {} on channel {}",
                clipped(&station.name(), NAME_CHARS),
                power_text(station.erp_kw),
                station.channel
            );
            jobs.push(job(proposal, |out| out.write_all(station_file::proposal(station)?.as_bytes())));
            jobs.push(job(plot, move |out| writeln!(out, "{}", polar::render(Some(pattern), &caption)?)));
        }
        self.write(&jobs)
    }
}

fn tables(report: &Report) -> [Job<'_>; 3] {
    [
        job("report.json", move |out| json(out, report)),
        job("findings.csv", |out| csv::write(out, &report.findings)),
        job("checks.csv", |out| csv::write(out, &report.checks)),
    ]
}

/// The bands of a site search's raster: the best of all channels, and then each channel's own.
fn bands(sites: &Sites) -> Vec<(String, Vec<f32>)> {
    let band = |name: String, value: &dyn Fn(&SitePoint) -> f32| {
        let mut cells = vec![f32::NO_DATA; sites.grid.columns * sites.grid.rows];
        sites.points.iter().for_each(|point| cells[point.cell] = value(point));
        (name, cells)
    };
    let mut bands = vec![
        band("max_erp_kw".to_owned(), &|point| point.best.max_erp_kw as f32),
        band("best_channel".to_owned(), &|point| {
            if point.best.max_erp_kw > 0.0 { point.best.channel.into() } else { 0.0 }
        }),
        band("incomplete".to_owned(), &|point| point.best.incomplete.into()),
    ];
    bands.extend(
        sites
            .channels
            .iter()
            .enumerate()
            .map(|(place, channel)| band(format!("max_erp_kw_{channel}"), &|point| point.erp_kw[place])),
    );
    bands
}
