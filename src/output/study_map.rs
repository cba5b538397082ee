//! A study's map, as the library offers it.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use super::bundle::Bundle;
use super::gis::{geojson, kml, layers};
use super::map::{page, svg};
use super::mapped::Mapped;
use super::staging::Folder;
use crate::contour::{ContourLevel, Facility};
use crate::error::{Result, quoted};
use crate::station::Service;
use crate::study::{Design, Draft, Drawing, Report, Sites, Study};

/// A study's result with its contours and overlaps drawn, ready to be written in any format.
///
/// The writers do not buffer, so give them a [`BufWriter`](std::io::BufWriter) for a file.
///
/// ```
/// use fmcontour::{Map, Options, Records, Station, Study};
///
/// let study = Study::new(Records::sample()?, Options::default());
/// let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml")?.stations[0];
/// let report = study.check(proposal)?;
/// let map = Map::of_report(&report)?;
/// assert_eq!(map.layers(), ["stations", "spacing", "contours", "interference", "overlaps", "base_map"]);
///
/// let mut overlaps = Vec::new();
/// map.write_geojson("overlaps", &mut overlaps)?;
/// let overlaps: serde_json::Value = serde_json::from_slice(&overlaps)?;
/// assert_eq!(overlaps["features"][0]["properties"]["verdict"], "prohibited");
///
/// let [mut svg, mut html, mut kml] = [const { Vec::new() }; 3];
/// map.write_svg(&mut svg)?;
/// map.write_html(&mut html)?;
/// map.write_kml(&mut kml)?;
/// for file in [svg, html, kml] {
///     assert!(String::from_utf8(file)?.contains(" 60 dBu"));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Map<'a> {
    subject: Subject<'a>,
    draft: Draft<'a>,
    drawing: Drawing,
}

#[derive(Debug)]
enum Subject<'a> {
    Report(&'a Report),
    Sites(&'a Sites),
    /// Contours alone, with the warnings about them.
    Contours(&'a [String]),
}

impl<'a> Map<'a> {
    fn new(subject: Subject<'a>, draft: Draft<'a>) -> Result<Self> {
        Ok(Self { subject, drawing: draft.draw()?, draft })
    }

    /// Draws a check or a scan.
    pub fn of_report(report: &'a Report) -> Result<Self> {
        Self::new(Subject::Report(report), report.draft()?)
    }

    /// Draws a site search, with the stations that limit it.
    ///
    /// ```
    /// use fmcontour::{Map, Options, Position, Records, Region, Siting, Station, Study};
    ///
    /// let (study, centre) = (Study::new(Records::sample()?, Options::default()), Position::new(40.8351, -76.2126)?);
    /// let mut station = Station::new("NEW", 201, centre, 0.1);
    /// station.haat_m = Some(90.0);
    /// let sites = study.sites(&Region::near(centre, 5.0)?, &Siting::new(station))?;
    ///
    /// let mut layer = Vec::new();
    /// Map::of_sites(&sites)?.write_geojson("best_sites", &mut layer)?;
    /// let layer: serde_json::Value = serde_json::from_slice(&layer)?;
    /// assert_eq!(layer["features"][0]["geometry"]["coordinates"][1], sites.sites[0].latitude);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_sites(sites: &'a Sites) -> Result<Self> {
        let limiting: BTreeSet<usize> = sites.points.iter().filter_map(|point| point.best.limiting).collect();
        let stations: Vec<_> = limiting
            .iter()
            .map(|index| &sites.study.facilities[*index])
            .filter(|facility| facility.station.service != Service::Allotment)
            .map(|facility| (facility, Vec::new()))
            .collect();
        Self::new(Subject::Sites(sites), Draft::of_contours(&sites.study, &stations))
    }

    pub(crate) fn of_contours(
        study: &'a Study,
        wanted: &[(&'a Facility, Vec<ContourLevel>)],
        warnings: &'a [String],
    ) -> Result<Self> {
        Self::new(Subject::Contours(warnings), Draft::of_contours(study, wanted))
    }

    /// The names that [`Self::write_geojson`] takes, from the top layer down.
    pub fn layers(&self) -> Vec<&'static str> {
        layers::all(&self.mapped()).iter().map(|layer| layer.name).collect()
    }

    /// One of the [`layers`](Self::layers) as RFC 7946 GeoJSON. Any other name is invalid input.
    pub fn write_geojson(&self, layer: &str, mut out: impl Write) -> io::Result<()> {
        let Some(layer) = layers::all(&self.mapped()).into_iter().find(|each| each.name == layer) else {
            let message = format!("this map has no layer {}. Use one of {}", quoted(layer), self.layers().join(", "));
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        };
        geojson::write(&mut out, &layer, None)
    }

    /// The map on a letter page, fit for a filing.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "{}", svg::render(&self.mapped(), None)?)
    }

    /// The interactive map: one page that needs no network.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        page::write(&mut out, &self.mapped())
    }

    /// The stations, contours and overlaps, for Google Earth.
    pub fn write_kml(&self, mut out: impl Write) -> io::Result<()> {
        kml::write(&mut out, &self.mapped())
    }

    /// Writes every map, layer and table into a folder, and of a check its exhibit too.
    ///
    /// Earlier files are replaced only once all the new ones are whole, and never a file that the study read.
    ///
    /// ```
    /// use fmcontour::{Map, Options, Records, Station, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let study = Study::new(Records::sample()?, Options::default());
    /// let proposal = &Station::read_proposals("fixtures/proposals/clear.toml")?.stations[0];
    /// Map::of_report(&study.check(proposal)?)?.save(&folder)?;
    /// assert!(std::fs::read_to_string(folder.path().join("report.json"))?.contains(r#""verdict": "clear""#));
    /// assert!(folder.path().join("exhibit.html").is_file());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = Folder::new(folder.as_ref())?;
        self.write_all(&Bundle { folder: &folder, prefix: String::new(), crs: None })?;
        let sources = self.draft.study.records.sources.iter();
        folder.commit(&sources.filter_map(|source| source.path.as_deref()).collect::<Vec<_>>())
    }

    /// What the workbench draws of a check.
    pub(crate) fn live(&self) -> serde_json::Value {
        super::map::live::data(&self.mapped())
    }

    /// The exhibit of a check. Nothing else has one.
    pub(crate) fn write_exhibit(&self, out: &mut dyn Write) -> io::Result<()> {
        let Subject::Report(report) = self.subject else { return Ok(()) };
        let exhibit = report.exhibit().map_err(io::Error::other)?;
        exhibit.map_or(Ok(()), |exhibit| super::exhibit::document::write(out, &self.mapped(), report, &exhibit))
    }

    pub(crate) fn write_all(&self, bundle: &Bundle<'_>) -> Result<()> {
        let mapped = self.mapped();
        bundle.maps(&mapped, mapped.report.map(Report::exhibit).transpose()?.flatten().as_ref())
    }

    fn mapped(&self) -> Mapped<'_> {
        let (report, sites, warnings) = match self.subject {
            Subject::Report(report) => (Some(report), None, &report.warnings[..]),
            Subject::Sites(sites) => (None, Some(sites), &sites.warnings[..]),
            Subject::Contours(warnings) => (None, None, warnings),
        };
        let (rules, inputs) = (self.draft.study.options.rules, &self.draft.study.records.sources);
        let ground = self.draft.study.options.terrain.as_deref();
        Mapped { draft: &self.draft, drawing: &self.drawing, report, sites, ground, rules, inputs, warnings }
    }
}

impl Design {
    /// Writes `pattern.json` into a folder, and where a pattern fits, `proposal.toml` and `pattern.svg` too.
    ///
    /// ```
    /// use fmcontour::{Clearance, Options, Records, Station, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let study = Study::new(Records::sample()?, Options::default());
    /// let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml")?.stations[0];
    /// let design = study.design(proposal, Clearance::default())?;
    /// design.save(&folder)?;
    /// assert_eq!(Station::read_proposals(folder.path().join("proposal.toml"))?.stations[0].erp_kw, design.erp_kw);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = Folder::new(folder.as_ref())?;
        Bundle { folder: &folder, prefix: String::new(), crs: None }.design(self)?;
        folder.commit(&[])
    }
}
