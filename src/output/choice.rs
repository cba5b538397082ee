//! Which of a study's files to write.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, quoted};

/// A kind of file, for [`Map::save_only`](crate::Map::save_only) and [`Design::save_only`](crate::Design::save_only).
/// It parses from its name in lower case.
///
/// ```
/// use fmcontour::Output;
///
/// assert_eq!("geojson".parse::<Output>()?, Output::Geojson);
/// assert!("shapefile".parse::<Output>().unwrap_err().to_string().contains("geojson, fgb, project"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// `map.html` and `map.svg`.
    Map,
    /// `map.html` alone.
    Html,
    /// `map.svg`, or a design's polar plot.
    Svg,
    /// `study.kml`.
    Kml,
    /// Each layer as GeoJSON.
    Geojson,
    /// Each layer as FlatGeobuf.
    Fgb,
    /// The QGIS project, with the styles, the FlatGeobuf layers and the raster that it opens.
    Project,
    /// A site search's GeoTIFF.
    Raster,
    /// The result as JSON.
    Report,
    /// Its tables as CSV.
    Csv,
    /// A check's exhibit.
    Exhibit,
    /// A design as a proposal's file.
    Proposal,
}

impl Output {
    const ALL: [Self; 12] = [
        Self::Map,
        Self::Html,
        Self::Svg,
        Self::Kml,
        Self::Geojson,
        Self::Fgb,
        Self::Project,
        Self::Raster,
        Self::Report,
        Self::Csv,
        Self::Exhibit,
        Self::Proposal,
    ];

    /// A file's name decides its kinds, so a new file needs no entry here.
    fn covers(self, file: &str) -> bool {
        let (stem, extension) = file.rsplit_once('.').unwrap_or((file, ""));
        match self {
            Self::Map => stem == "map",
            Self::Html => file == "map.html",
            Self::Svg | Self::Kml | Self::Geojson | Self::Fgb | Self::Csv => extension == self.to_string(),
            Self::Project => ["qgs", "qml", "fgb", "tif"].contains(&extension),
            Self::Raster => extension == "tif",
            Self::Report => extension == "json",
            Self::Exhibit => extension == "html" && stem != "map",
            Self::Proposal => extension == "toml",
        }
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Output {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(word.trim())).ok_or_else(|| {
            Error::Invalid(format!("{} is not a kind of file. Choose from {}", quoted(word), listed(Self::ALL)))
        })
    }
}

fn listed(kinds: impl IntoIterator<Item = Output>) -> String {
    Vec::from_iter(kinds.into_iter().map(|kind| kind.to_string())).join(", ")
}

/// The files that are wanted of a study.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Choice<'a> {
    All,
    Only(&'a [Output]),
}

impl Choice<'_> {
    pub(crate) fn wants(self, file: &str) -> bool {
        match self {
            Self::All => true,
            Self::Only(kinds) => kinds.iter().any(|kind| kind.covers(file)),
        }
    }

    /// Whether nothing need be drawn.
    pub(super) fn is_tables_only(self) -> bool {
        matches!(self, Self::Only(kinds) if kinds.iter().all(|kind| matches!(kind, Output::Report | Output::Csv)))
    }

    /// Refuses a kind of which this study has no file.
    pub(super) fn check(self, files: &[impl AsRef<str>]) -> Result<()> {
        let Self::Only(kinds) = self else { return Ok(()) };
        let exists = |kind: &Output| files.iter().any(|file| kind.covers(file.as_ref()));
        let fault = match kinds.iter().find(|kind| !exists(kind)) {
            Some(kind) => format!("this study has no \"{kind}\" to write"),
            None if kinds.is_empty() => "no kind of file was chosen".to_owned(),
            None => return Ok(()),
        };
        Err(Error::Invalid(format!("{fault}. Choose from {}", listed(Output::ALL.into_iter().filter(exists)))))
    }
}
