//! Station files and proposal files, of any format.

use std::path::{Path, PathBuf};

use geo::Coord;
use rayon::prelude::*;

use super::archive::{self, Member};
use super::station_row::{Layout, Parsed};
use super::table::Table;
use super::{am_query, columns, fm_query, geojson, text, toml_proposal, workbook};
use crate::advice;
use crate::atlas;
use crate::crs::{Conversion, GEOGRAPHIC};
use crate::error::{Error, Result, in_order};
use crate::geodesy::Position;
use crate::station::{Records, Service, Station};

/// A header is a row with at least this many known column names.
const LEAST_COLUMNS: usize = 3;
const NAD27: &str = "EPSG:4267";

/// How the files are to be read.
#[derive(Debug, Default)]
pub(crate) struct Reading {
    /// From NAD27, for users' own files and the FCC's older ones.
    pub(crate) datum: Option<Conversion>,
}

/// What a table's row numbers count.
enum Numbering {
    Lines,
    Features,
    /// A TOML file, which is one row whose cells each have a line.
    Keys(String),
}

/// A row as it was understood, after its number.
type Numbered = (usize, Parsed);

struct Rows {
    table: Table,
    numbering: Numbering,
}

enum Content {
    Rows(Rows),
    FmQuery(String),
}

fn recognise(path: &Path, bytes: &[u8]) -> Result<Content> {
    let rows = |table, numbering| Ok(Content::Rows(Rows { table, numbering }));
    let mut hint = String::new();
    let table = if workbook::is_workbook(bytes) {
        Table::read(path, bytes, columns::recognise, LEAST_COLUMNS)?
    } else {
        let text = text::decode(path, bytes)?;
        if fm_query::recognise(&text) {
            return Ok(Content::FmQuery(text));
        } else if geojson::recognise(&text) {
            return rows(geojson::table(path, &text)?, Numbering::Features);
        } else if toml_proposal::recognise(&text) {
            return rows(toml_proposal::table(path, &text)?, Numbering::Keys(text));
        } else if text.trim_start().starts_with('<') {
            hint = "It is a web page or XML: in FM Query, choose the pipe-delimited text output. ".to_owned();
        } else if text.lines().take(2).any(|line| line.contains("|^")) {
            hint = format!("It looks like an LMS table or contour points, {}. ", advice::TABLES_ARE_PATTERNS);
        }
        Table::from_text(path, &text, columns::recognise, LEAST_COLUMNS)?
    };
    let Some(table) = table else {
        return Err(Error::file(
            path,
            format!(
                "this is not a station file. {hint}Give FM Query or TV Query text, or a table whose \
                 header has call_sign, latitude, longitude, erp_kw, channel and a height"
            ),
        ));
    };
    rows(table, Numbering::Lines)
}

impl Rows {
    fn fault(&self, number: usize, column: Option<usize>, message: &str) -> Error {
        let path = &self.table.path;
        let name = column.map(|column| text::tidy(&self.table.header.1[column]));
        let message = name.as_ref().map_or_else(|| message.to_owned(), |name| format!("{name}: {message}"));
        match &self.numbering {
            Numbering::Lines => Error::line(path, number, message),
            Numbering::Features => Error::file(path, format!("feature {number}: {message}")),
            Numbering::Keys(text) => name.map_or_else(
                || Error::file(path, &message),
                |key| Error::line(path, toml_proposal::line_of(text, &key), &message),
            ),
        }
    }

    /// Each row with its number, and a warning of any columns that were not understood.
    fn parse(&self) -> Result<(Vec<Numbered>, Option<String>)> {
        if self.table.rows.is_empty() {
            return Err(Error::file(
                &self.table.path,
                "it holds no station. Add one, or check that it was saved whole",
            ));
        }
        let layout = Layout::of(&self.table)?;
        let parse = |(number, row): &(usize, csv::StringRecord)| match layout.parse(row) {
            Ok(parsed) => Ok((*number, parsed)),
            Err((key, message)) => Err(self.fault(*number, layout.place(key), &message)),
        };
        let name = self.table.path.file_name().unwrap_or_default().display();
        let warning = (!layout.unknown.is_empty())
            .then(|| format!("{name}: these columns are not known, and were not used: {}.", layout.unknown.join(", ")));
        Ok((in_order(self.table.rows.par_iter().map(parse))?, warning))
    }
}

/// A station placed in Asia by a lost minus sign would protect nothing.
pub(super) fn misplaced(station: &Station) -> Option<String> {
    let suspect = !station.is_foreign() && (station.position.longitude > 0.0 || station.position.latitude < 0.0);
    suspect.then(|| atlas::misplacement(station.position, false)).flatten()
}

impl Reading {
    pub(crate) fn new(nad27: bool) -> Result<Self> {
        let datum = nad27.then(|| Conversion::new(NAD27, GEOGRAPHIC, &advice::NAD27.to_string()));
        Ok(Self { datum: datum.transpose()? })
    }

    pub(crate) fn shift(&self, position: &mut Position) -> Result<()> {
        if let Some(datum) = &self.datum {
            let shifted = datum.apply(Coord { x: position.longitude, y: position.latitude }).map(Position::from_coord);
            *position = shifted.ok_or_else(|| {
                Error::Invalid(format!(
                    "{}, {} cannot be converted from NAD27. Check it",
                    position.latitude, position.longitude
                ))
            })?;
        }
        Ok(())
    }

    pub(crate) fn stations(&self, paths: &[PathBuf]) -> Result<Records> {
        let mut records = Records::default();
        for path in paths {
            for member in Member::list(path)? {
                self.add(&member.name, &member.bytes()?, &mut records)?;
            }
            records.sources.push(archive::source("stations", path, true));
        }
        records.settle();
        Ok(records)
    }

    pub(crate) fn add(&self, path: &Path, bytes: &[u8], records: &mut Records) -> Result<()> {
        let mut found = Vec::new();
        records.warnings.extend(text::encoding_warning(path, bytes));
        match recognise(path, bytes)? {
            Content::FmQuery(text) => {
                let text = am_query::take(path, text, records);
                found.extend(fm_query::read(path, &text)?.into_iter().map(|record| (record.parsed, record.nad27)));
                records.coverage.has_fm_query |= found.iter().any(|found| found.0.station().service != Service::Tv);
            }
            Content::Rows(rows) => {
                let (parsed, warning) = rows.parse()?;
                records.warnings.extend(warning);
                found.reserve(parsed.len());
                for (number, mut parsed) in parsed {
                    match &mut parsed {
                        Parsed::Lacking(unusable) => {
                            unusable.reason +=
                                &format!(" ({}, line {number})", path.file_name().unwrap_or_default().display())
                        }
                        Parsed::Whole(station) => {
                            if let Some(fault) = misplaced(station) {
                                return Err(rows.fault(number, None, &fault));
                            }
                        }
                    }
                    found.push((parsed, true));
                }
            }
        }
        records.stations.reserve(found.len());
        for (parsed, may_be_nad27) in found {
            match parsed {
                Parsed::Whole(mut station) => {
                    if may_be_nad27 {
                        self.shift(&mut station.position)?;
                    }
                    records.add(station);
                }
                Parsed::Lacking(unusable) => records.add_unusable(unusable),
            }
        }
        Ok(())
    }

    /// The proposals of a file, and any warnings about it.
    pub(crate) fn proposals(&self, path: &Path) -> Result<(Vec<Station>, Vec<String>)> {
        let (name, bytes) = archive::only_file(path)?;
        self.proposals_in(&name, &bytes)
    }

    pub(super) fn proposals_in(&self, path: &Path, bytes: &[u8]) -> Result<(Vec<Station>, Vec<String>)> {
        let Content::Rows(rows) = recognise(path, bytes)? else {
            return Err(Error::file(
                path,
                "this is FM Query text, which lists existing stations. A \
                 proposal is a TOML file or a row of the station CSV",
            ));
        };
        let (parsed, warning) = rows.parse()?;
        let whole = |(number, parsed)| match parsed {
            Parsed::Lacking(unusable) => {
                Err(rows.fault(number, None, &format!("the proposal is not complete: {}", unusable.reason)))
            }
            Parsed::Whole(mut station) => match station.fault_as_proposal() {
                Some(fault) => Err(rows.fault(number, None, &fault)),
                None => self.shift(&mut station.position).map(|()| station),
            },
        };
        Ok((
            parsed.into_iter().map(whole).collect::<Result<_>>()?,
            warning.into_iter().chain(text::encoding_warning(path, bytes)).collect(),
        ))
    }
}

impl Parsed {
    fn station(&self) -> &Station {
        match self {
            Self::Whole(station) => station,
            Self::Lacking(unusable) => &unusable.record,
        }
    }
}

impl Records {
    /// Reads station files: FM Query and TV Query text, or the station table as CSV, `.xlsx` or
    /// GeoJSON points. Each may be plain, `.gz` or `.zip`. A record in two files is kept once.
    ///
    /// ```
    /// let records = fmcontour::Records::read(["fixtures/stations.csv"])?;
    /// let witf = records.stations().iter().find(|station| station.call_sign == "WITF-FM");
    /// assert_eq!(witf.map(|station| station.channel), Some(208));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn read(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Reading::default().stations(&paths.into_iter().map(|path| path.as_ref().to_owned()).collect::<Vec<_>>())
    }
}
