//! The library's readers of one file at a time. [`Loader`](super::Loader) reads a whole study's.

use std::path::{Path, PathBuf};

use geo::MultiPolygon;

use super::pattern_file::PatternFile;
use super::patterns::Sources;
use super::stations::Reading;
use super::{archive, boundary, population};
use crate::atlas::{Places, Population};
use crate::contour::Shoreline;
use crate::error::Result;
use crate::station::{Pattern, Records, Station};
use crate::study::Region;

/// What [`Station::read_proposals`] found in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Proposals {
    /// One or more, in the file's order.
    pub stations: Vec<Station>,
    /// What was not understood and so not used, such as a misspelt column.
    pub warnings: Vec<String>,
}

impl Station {
    /// Reads a TOML proposal, or a station table of proposals. One that is not complete is an error.
    ///
    /// ```
    /// let proposals = fmcontour::Station::read_proposals("fixtures/proposals/channel-200.toml")?;
    /// assert_eq!(proposals.stations[0].channel, 200);
    /// assert!(proposals.warnings.is_empty());
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn read_proposals(path: impl AsRef<Path>) -> Result<Proposals> {
        let (stations, warnings) = Reading::default().proposals(path.as_ref())?;
        Ok(Proposals { stations, warnings })
    }
}

impl Pattern {
    /// Reads a maker's table or a planning program's file. [`PatternFile::read`] also says how it was understood.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("antenna.csv");
    /// std::fs::write(&path, "azimuth,dB\n0,0\n90,-6\n180,-20\n270,-6\n")?;
    /// assert!((fmcontour::Pattern::read(path)?.field(180.0) - 0.1).abs() < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(PatternFile::read(path)?.pattern)
    }
}

impl Records {
    /// Gives directional stations their patterns, from the FCC's three LMS tables, its contour points file or the
    /// cache's list. Each path may be a folder or a zip. The table `app_mm_application` among them gives
    /// [`Station::contour_protection`]. Contour points are of use only in a study with terrain.
    ///
    /// ```
    /// use fmcontour::{Curve, Options, Records, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let [stations, patterns] = ["stations.csv", "patterns.csv"].map(|name| folder.path().join(name));
    /// // An invented station that sends a quarter of its 24 kW to the south.
    /// let header = "call_sign,channel,latitude,longitude,erp_kw,haat_m,directional,lms_id";
    /// std::fs::write(&stations, format!("{header}\nOLD,210,38.5,-98,24,100,true,a1"))?;
    /// std::fs::write(&patterns, "lms_id,pattern\na1,1 1 0.5 1")?;
    /// let mut records = Records::read([stations])?;
    /// records.read_patterns([patterns])?;
    ///
    /// let station = records.stations()[0].clone();
    /// let km = Study::new(records, Options::default()).contour_km(&station, 60.0, Curve::F50_50)?;
    /// assert_eq!(km[180].round(), 28.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_patterns(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let sources = Sources::find(&paths)?;
        sources.apply(self, true)?;
        self.sources.extend(sources.files.iter().map(|path| archive::source("patterns", path, false)));
        Ok(())
    }
}

impl Population {
    /// Reads the Census Bureau's centres of population, or any table of latitude, longitude and population.
    ///
    /// ```
    /// use fmcontour::{Population, geo::Rect};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("villages.csv");
    /// std::fs::write(&path, "lat,lon,pop\n40.8,-76.2,300\n41.5,-76.2,50\n")?;
    /// let county = Rect::new((-76.5, 40.5), (-76.0, 41.0)).to_polygon();
    /// assert_eq!(Population::read(path)?.count_in(&county.into()), 300);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        population::read(path.as_ref())
    }
}

impl Shoreline {
    /// Reads land polygons from any file that [`Places::read`] takes. The rest of the box around them, or of a
    /// GeoJSON file's `bbox`, is water.
    ///
    /// ```
    /// use fmcontour::{Position, Shoreline};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("island.geojson");
    /// std::fs::write(&path, r#"{"type": "Polygon", "coordinates": [[[-73, 38], [-72, 38], [-72, 39], [-73, 38]]]}"#)?;
    /// let shoreline = Shoreline::read(path)?;
    /// assert!(shoreline.is_land(Position::new(38.2, -72.2)?) && !shoreline.is_land(Position::new(38.8, -72.8)?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let land = boundary::areas(path.as_ref())?;
        Ok(Self::new(&land.polygons, land.extent))
    }
}

impl Region {
    /// The area inside all the polygons of any file that [`Places::read`] takes.
    ///
    /// ```
    /// use fmcontour::{Options, Records, Region, Study};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("harrisburg.geojson");
    /// let ring = "[[-77, 40.2], [-76.7, 40.2], [-76.7, 40.4], [-77, 40.4], [-77, 40.2]]";
    /// std::fs::write(&path, format!(r#"{{"type": "Polygon", "coordinates": [{ring}]}}"#))?;
    ///
    /// let report = Study::new(Records::sample()?, Options::default()).scan(Some(&Region::read(path)?))?;
    /// assert!(report.findings.iter().any(|finding| finding.protected_call == "WITF-FM"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::drawn(boundary::areas(path.as_ref())?.polygons))
    }
}

/// Reads the boundary of a file's one place, in degrees of longitude and latitude. [`Places`] picks one of several.
///
/// ```
/// use fmcontour::geo::Area;
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("town.geojson");
/// std::fs::write(&path, r#"{"type": "Polygon", "coordinates": [[[-77, 40], [-76, 40], [-76, 41], [-77, 40]]]}"#)?;
/// assert_eq!(fmcontour::read_boundary(path)?.unsigned_area(), 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_boundary(path: impl AsRef<Path>) -> Result<MultiPolygon> {
    Ok(Places::read(path)?.only()?.boundary().clone())
}
