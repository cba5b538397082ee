//! A study's map, as the library offers it.

use std::io::{self, Write};
use std::path::Path;

use super::bundle::Bundle;
use super::gis::{geojson, kml, layers};
use super::map::{page, svg};
use super::mapped::Mapped;
use super::staging::Folder;
use crate::error::{Result, quoted};
use crate::station::Station;
use crate::study::{Drawing, Region, Report, Study};

/// A study's result with its contours and overlaps drawn, ready to be written in any format.
///
/// The writers do not buffer, so give them a [`BufWriter`](std::io::BufWriter) for a file.
///
/// ```
/// use fmcontour::{Map, Options, Records, Station, Study};
///
/// let study = Study::new(Records::sample()?, Options::default());
/// let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml")?.stations[0];
/// let map = Map::of_check(&study, proposal)?;
/// assert_eq!(map.report().map(|report| report.verdict), Some(fmcontour::Outcome::Prohibited));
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
    study: &'a Study,
    subject: Subject,
    drawing: Drawing,
}

#[derive(Debug)]
enum Subject {
    Check(Report, Box<Station>),
    Scan(Report),
}

impl<'a> Map<'a> {
    /// Makes [`Study::check`]'s report of a proposal, and draws it.
    pub fn of_check(study: &'a Study, proposal: &Station) -> Result<Self> {
        let report = study.check(proposal)?;
        let drawing = report.draw()?;
        Ok(Self { study, subject: Subject::Check(report, Box::new(proposal.clone())), drawing })
    }

    /// Makes [`Study::scan`]'s report of a region, and draws it.
    ///
    /// ```
    /// use fmcontour::{Map, Options, Position, Records, Region, Study};
    ///
    /// let study = Study::new(Records::sample()?, Options::default());
    /// let harrisburg = Region::near(Position::new(40.2732, -76.8867)?, 15.0)?;
    /// let mut stations = Vec::new();
    /// Map::of_scan(&study, Some(&harrisburg))?.write_geojson("stations", &mut stations)?;
    /// assert!(String::from_utf8(stations)?.contains("WITF-FM"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_scan(study: &'a Study, region: Option<&Region>) -> Result<Self> {
        let report = study.scan(region)?;
        let drawing = report.draw()?;
        Ok(Self { study, subject: Subject::Scan(report), drawing })
    }

    /// The report, of a check or a scan.
    pub fn report(&self) -> Option<&Report> {
        match &self.subject {
            Subject::Check(report, _) | Subject::Scan(report) => Some(report),
        }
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
    /// Map::of_check(&study, proposal)?.save(&folder)?;
    /// assert!(std::fs::read_to_string(folder.path().join("report.json"))?.contains(r#""verdict": "clear""#));
    /// assert!(folder.path().join("exhibit.html").is_file());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let exhibit = match &self.subject {
            Subject::Check(report, _) => report.exhibit()?,
            Subject::Scan(_) => None,
        };
        let folder = Folder::new(folder.as_ref())?;
        Bundle { folder: &folder, prefix: String::new(), crs: None }.maps(&self.mapped(), exhibit.as_ref())?;
        let sources = self.study.records.sources.iter();
        folder.commit(&sources.filter_map(|source| source.path.as_deref()).collect::<Vec<_>>())
    }

    fn mapped(&self) -> Mapped<'_> {
        match &self.subject {
            Subject::Check(report, _) | Subject::Scan(report) => Mapped::of_report(report, &self.drawing),
        }
    }
}
