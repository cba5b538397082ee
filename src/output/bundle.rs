//! The files that `--out` writes for each kind of study.

use rayon::prelude::*;

use super::exhibit::{document, polar};
use super::gis::geojson::{self, Crs};
use super::gis::{kml, layers, qgis};
use super::json;
use super::map::{page, svg};
use super::mapped::Mapped;
use super::staging::Folder;
use super::table::{csv, station_file};
use super::text::{NAME_CHARS, clipped};
use crate::error::{Result, in_order};
use crate::station::Antenna;
use crate::study::{Design, Exhibit, SitePoint, Sites};
use crate::terrain::write::{Cell, geotiff};
use crate::units::power_text;

/// Where one study's files go.
pub(crate) struct Bundle<'a> {
    pub(crate) folder: &'a Folder,
    /// Empty, or a subfolder's name and a slash.
    pub(crate) prefix: String,
    pub(crate) crs: Option<&'a Crs>,
}

type Job<'a> = (String, Box<dyn Fn(&mut dyn std::io::Write) -> std::io::Result<()> + Sync + Send + 'a>);

fn job<'a>(
    name: impl Into<String>,
    write: impl Fn(&mut dyn std::io::Write) -> std::io::Result<()> + Sync + Send + 'a,
) -> Job<'a> {
    (name.into(), Box::new(write))
}

impl Bundle<'_> {
    fn write(&self, jobs: Vec<Job<'_>>) -> Result<()> {
        in_order(
            jobs.par_iter()
                .with_max_len(1)
                .map(|(name, write)| self.folder.file(&format!("{}{name}", self.prefix), write)),
        )
        .map(drop)
    }

    /// The maps, the layers and their styles; and with a report or a site search, its tables.
    pub(crate) fn maps(&self, mapped: &Mapped<'_>, exhibit: Option<&Exhibit>) -> Result<()> {
        let layers = layers::all(mapped);
        let mut names: Vec<&str> = layers.iter().map(|layer| layer.name).collect();
        if mapped.sites.is_some() {
            names.insert(names.len() - 1, qgis::RASTER);
        }
        let mut jobs = vec![
            job("map.html", |out| page::write(out, mapped)),
            job("map.svg", |out| writeln!(out, "{}", svg::render(mapped, None)?)),
            job("study.kml", |out| kml::write(out, mapped)),
            job("project.qgs", |out| qgis::project(out, &names, mapped, self.crs)),
        ];
        jobs.extend(
            layers
                .iter()
                .map(|layer| job(format!("{}.geojson", layer.name), |out| geojson::write(out, layer, self.crs))),
        );
        jobs.extend(names.iter().map(|name| job(format!("{name}.qml"), |out| qgis::style(out, name, mapped))));
        if let Some(report) = mapped.report {
            jobs.push(job("report.json", move |out| json(out, report)));
            jobs.push(job("findings.csv", |out| csv::write(out, &report.findings)));
            jobs.push(job("checks.csv", |out| csv::write(out, &report.checks)));
            jobs.extend(
                exhibit.map(|exhibit| job("exhibit.html", |out| document::write(out, mapped, report, exhibit))),
            );
        }
        if let Some(sites) = mapped.sites {
            jobs.push(job("sites.json", move |out| json(out, sites)));
            jobs.push(job("best_sites.csv", |out| csv::write_flat(out, &SitePoint::default(), &sites.sites)));
            jobs.push(job(format!("{}.tif", qgis::RASTER), |out| out.write_all(&geotiff(&sites.grid, &bands(sites))?)));
        }
        self.write(jobs)
    }

    pub(crate) fn design(&self, design: &Design) -> Result<()> {
        let mut jobs = vec![job("pattern.json", |out| json(out, design))];
        if let Some(station) = &design.proposal
            && let Antenna::Known(pattern, _) = &station.antenna
        {
            let caption = format!(
                "{}: {} on channel {}",
                clipped(&station.name(), NAME_CHARS),
                power_text(station.erp_kw),
                station.channel
            );
            jobs.push(job("proposal.toml", |out| out.write_all(station_file::proposal(station)?.as_bytes())));
            jobs.push(job("pattern.svg", move |out| writeln!(out, "{}", polar::render(Some(pattern), &caption)?)));
        }
        self.write(jobs)
    }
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
