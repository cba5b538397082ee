//! A study's map, as the library offers it.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use super::bundle::Bundle;
use super::choice::{Choice, Output};
use super::gis::export::{self, Targets};
use super::gis::{kml, layers};
use super::map::{page, svg};
use super::mapped::Mapped;
use super::staging::Folder;
use crate::contour::{ContourLevel, Facility};
use crate::error::{Result, quoted};
use crate::station::Service;
use crate::study::{Design, Draft, Drawing, Report, Sites, Study};

/// A study's result with its contours and overlaps drawn, ready to be written in any format.
///
/// Of a scan with over 4,000 findings, the maps hold only the worst, and say so. The layers hold everything.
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
        export::write(&layer, None, Targets { geojson: Some(&mut out), ..Targets::default() }, &|| ())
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
        self.save_choice(folder.as_ref(), Choice::All)
    }

    /// As [`save`](Self::save), but only these kinds of file. One that the study does not have is an error.
    ///
    /// The other files that the last such study wrote there are removed, so that they cannot pass for this one's.
    ///
    /// ```
    /// use fmcontour::{Map, Options, Output, Records, Station, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let study = Study::new(Records::sample()?, Options::default());
    /// let proposal = &Station::read_proposals("fixtures/proposals/clear.toml")?.stations[0];
    /// Map::of_report(&study.check(proposal)?)?.save_only(&folder, &[Output::Project])?;
    /// let has = |name| folder.path().join(name).is_file();
    /// assert_eq!(["project.qgs", "contours.fgb", "contours.geojson"].map(has), [true, true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_only(&self, folder: impl AsRef<Path>, kinds: &[Output]) -> Result<()> {
        self.save_choice(folder.as_ref(), Choice::Only(kinds))
    }

    fn save_choice(&self, folder: &Path, choice: Choice<'_>) -> Result<()> {
        let folder = Folder::new(folder)?;
        self.write_all(&Bundle::new(&folder, choice))?;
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

    /// Draws a check or a scan, unless only its tables are wanted, and writes it.
    pub(crate) fn write_report(report: &Report, bundle: &Bundle<'_>) -> Result<()> {
        if bundle.choice.is_tables_only() { bundle.tables(report) } else { Map::of_report(report)?.write_all(bundle) }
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
        self.save_choice(folder.as_ref(), Choice::All)
    }

    /// As [`save`](Self::save), but only these of [`Output::Report`], [`Output::Proposal`] and [`Output::Svg`].
    ///
    /// ```
    /// use fmcontour::{Clearance, Options, Output, Records, Station, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let study = Study::new(Records::sample()?, Options::default());
    /// let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml")?.stations[0];
    /// study.design(proposal, Clearance::default())?.save_only(&folder, &[Output::Svg])?;
    /// assert_eq!(["pattern.svg", "proposal.toml"].map(|name| folder.path().join(name).is_file()), [true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_only(&self, folder: impl AsRef<Path>, kinds: &[Output]) -> Result<()> {
        self.save_choice(folder.as_ref(), Choice::Only(kinds))
    }

    fn save_choice(&self, folder: &Path, choice: Choice<'_>) -> Result<()> {
        let folder = Folder::new(folder)?;
        Bundle::new(&folder, choice).design(self)?;
        folder.commit(&[])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Position, Records, Station};

    fn text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
        let mut bytes = Vec::new();
        write(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn a_large_scan_has_every_layer_whole_and_maps_that_say_what_they_lack() {
        // Invented stations 2 km apart on one channel, each of which overlaps every other.
        let station = |place: u32| Station {
            haat_m: Some(30.0),
            ..Station::new(format!("S{place}"), 210, Position::wrapped(38.5 + 0.018 * f64::from(place), -98.0), 0.1)
        };
        let study = Study::new(Records::from_stations((0..8).map(station)).unwrap(), Options::default());
        let report = study.scan(None).unwrap();
        let mut draft = report.draft().unwrap();
        draft.most_findings = 3;
        let (whole, part) = (Map::of_report(&report).unwrap(), Map::new(Subject::Report(&report), draft).unwrap());
        for layer in whole.layers() {
            assert!(
                text(|out| whole.write_geojson(layer, out)) == text(|out| part.write_geojson(layer, out)),
                "{layer}"
            );
        }
        let maps = |map: &Map<'_>| {
            [text(|out| map.write_kml(out)), text(|out| map.write_svg(out)), text(|out| map.write_html(out))]
        };
        let (whole, part) = (maps(&whole), maps(&part));
        assert!(
            part.iter()
                .all(|map| map.contains("the worst 3 of its 56 findings, and leaves out 53 that are prohibited"))
        );
        assert!(!whole.iter().any(|map| map.contains("This study is large")));
        assert_eq!([&whole[0], &part[0]].map(|kml| kml.matches("<styleUrl>#prohibited").count()), [56, 3]);
        let [from, to] = report.findings[0].names();
        assert!(part[0].contains(&format!("{from} 40 dBu")) && part[0].contains(&format!("{to} 60 dBu")));
    }
}
