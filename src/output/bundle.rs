//! The files that `--out` writes for each kind of study.

use geo::Coord;
use rayon::prelude::*;

use crate::error::{Result, in_order};
use crate::geodesy::Position;
use crate::output::exhibit::document as exhibit;
use crate::output::exhibit::polar;
use crate::output::gis::geojson::{self, Crs};
use crate::output::gis::kml;
use crate::output::gis::layers::{self, Layer};
use crate::output::gis::qgis;
use crate::output::json;
use crate::output::map::page;
use crate::output::map::scene::Scene;
use crate::output::map::svg;
use crate::output::staging::Folder;
use crate::output::table::csv;
use crate::output::table::station_file;
use crate::output::wording;
use crate::rules::{Check, Edition};
use crate::station::{Antenna, Source};
use crate::study::{Design, Drawing, Exhibit, Report, SitePoint, Sites};
use crate::terrain::write::{Cell, geotiff};
use crate::units::{counted, grouped, power_text};

/// A scan with more findings than this would be a thicket if every contour were drawn.
pub(super) const MOST_DRAWN_WHOLE: usize = 40;

/// Anything that has a map: a check, a scan, a site search, or contours alone.
pub(crate) struct Mapped<'a> {
    pub(crate) drawing: &'a Drawing,
    pub(crate) report: Option<&'a Report>,
    pub(crate) sites: Option<&'a Sites>,
    pub(crate) rules: Edition,
    pub(crate) inputs: &'a [Source],
    pub(crate) warnings: &'a [String],
}

impl<'a> Mapped<'a> {
    pub(crate) fn of_report(report: &'a Report, drawing: &'a Drawing) -> Self {
        Self {
            drawing,
            report: Some(report),
            sites: None,
            rules: report.rules,
            inputs: &report.inputs,
            warnings: &report.warnings,
        }
    }

    pub(super) fn title(&self) -> String {
        let contours = || format!("Contours of {}", counted(self.drawing.stations.len(), "station"));
        self.report.map(Report::subject).or(self.sites.map(Sites::subject)).unwrap_or_else(contours)
    }

    pub(super) fn reason(&self) -> String {
        self.report.map(Report::reason).or(self.sites.map(Sites::reason)).unwrap_or_default()
    }

    /// What the proposal covers, where people were counted.
    pub(super) fn coverage(&self) -> Option<String> {
        let cover = self.report?.proposal.as_ref()?.cover;
        Some(format!(
            "In the 60 dBu contour: about {} people, on {} km² of land.",
            grouped(cover.population?),
            grouped(cover.land_km2?.round() as u64)
        ))
    }

    pub(super) fn terrain(&self) -> String {
        wording::terrain_source(self.inputs, &self.drawing.stations)
    }

    pub(super) fn is_scan(&self) -> bool {
        self.report.is_some_and(|report| report.proposal.is_none())
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.is_scan() && self.drawing.findings.len() > MOST_DRAWN_WHOLE
    }

    pub(super) fn scene(&self) -> Scene {
        self.sites.map_or_else(
            || Scene::of(self.drawing),
            |sites| Scene::around(sites.points.iter().map(|point| Position::wrapped(point.latitude, point.longitude))),
        )
    }

    /// The checks that require a distance, each with its two sites.
    pub(super) fn spacings(&self) -> impl Iterator<Item = (&'a Check, [Position; 2])> {
        let checks =
            self.report.into_iter().flat_map(|report| &report.checks).filter(|check| check.required_km.is_some());
        checks.filter_map(|check| Some((check, check.sites[..].try_into().ok()?)))
    }

    /// From the top down.
    fn layers(&self) -> Vec<Layer<'a>> {
        let drawing = self.drawing;
        let mut all = vec![layers::stations(drawing)];
        let mut points: Vec<Coord> =
            drawing.stations.iter().map(|station| (station.longitude, station.latitude).into()).collect();
        match (self.report, self.sites) {
            (Some(report), _) => all.extend([
                layers::spacing(report),
                layers::contours(drawing),
                layers::interference(report, drawing),
                layers::overlaps(report, drawing),
            ]),
            (_, Some(sites)) => {
                all.insert(0, layers::sites("best_sites", &sites.sites));
                all.push(layers::sites("sites", &sites.points));
                points.extend(sites.points.iter().map(|point| Coord { x: point.longitude, y: point.latitude }));
            }
            _ => all.push(layers::contours(drawing)),
        }
        all.push(layers::base_map(points.into_iter()));
        all
    }
}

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
        let layers = mapped.layers();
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
            jobs.extend(exhibit.map(|exhibit| job("exhibit.html", |out| exhibit::write(out, mapped, report, exhibit))));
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
                wording::clipped(&station.name(), 24),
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
