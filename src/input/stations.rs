//! Station files and proposal files, of any format.

use std::path::{Path, PathBuf};

use geo::Coord;
use rayon::prelude::*;

use super::archive::{self, Member};
use super::fm_query::Listing;
use super::station_row::{Layout, Parsed};
use super::table::Table;
use super::{am_query, columns, document, fm_query, geojson, mistakes, text, toml_proposal, workbook};
use crate::advice;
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
    FmQuery(Listing),
}

fn recognise(path: &Path, bytes: &[u8]) -> Result<Content> {
    let rows = |table, numbering| Ok(Content::Rows(Rows { table, numbering }));
    if workbook::is_workbook(bytes) {
        return recognise_zip(path, bytes);
    }
    let text = text::decode(path, bytes)?;
    if let Some(listing) = Listing::in_text(path, &text)? {
        Ok(Content::FmQuery(listing))
    } else if geojson::recognise(&text) && !document::is_rich_text(&text) {
        rows(geojson::table(path, &text)?, Numbering::Features)
    } else if toml_proposal::recognise(&text) && !text.trim_start().starts_with('<') {
        rows(toml_proposal::table(path, &text)?, Numbering::Keys(text))
    } else {
        let table = Table::from_text(path, &text, columns::recognise, LEAST_COLUMNS)?;
        rows(table.ok_or_else(|| not_stations(path, &hint(&text)))?, Numbering::Lines)
    }
}

/// A workbook, or a word processor's file.
fn recognise_zip(path: &Path, bytes: &[u8]) -> Result<Content> {
    let table = Table::read(path, bytes, columns::recognise, LEAST_COLUMNS);
    // Reading a workbook again is slow, so a table is tried as FM Query only if it has a bearing, as each record does.
    let has_bearing =
        |table: &Table| table.rows.iter().flat_map(|(_, row)| row).any(|cell| cell.trim_end().ends_with("deg"));
    if !matches!(&table, Ok(Some(table)) if !has_bearing(table))
        && let Some(listing) = Listing::in_zip(path, bytes)?
    {
        return Ok(Content::FmQuery(listing));
    }
    Ok(Content::Rows(Rows { table: table?.ok_or_else(|| not_stations(path, ""))?, numbering: Numbering::Lines }))
}

/// What text that holds no stations seems to be.
fn hint(text: &str) -> String {
    if text.trim_start().starts_with('<') {
        "It is a web page or XML: in FM Query, choose the pipe-delimited text output. ".to_owned()
    } else if document::is_rich_text(text) {
        "It is rich text: save it as plain text. ".to_owned()
    } else if text.lines().take(2).any(|line| line.contains("|^")) {
        format!("It looks like an LMS table or contour points, {}. ", advice::TABLES_ARE_PATTERNS)
    } else if fm_query::resembles(text) {
        "It looks like FM Query whose columns or lines were changed: save that again, and do not edit it. ".to_owned()
    } else {
        String::new()
    }
}

fn not_stations(path: &Path, hint: &str) -> Error {
    let message = format!(
        "this is not a station file. {hint}Give FM Query or TV Query text, or a table whose \
         header has call_sign, latitude, longitude, erp_kw, channel and a height"
    );
    Error::file(path, message)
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
            Err((place, message)) => Err(self.fault(*number, Some(place), &message)),
        };
        let name = self.table.path.file_name().unwrap_or_default().display();
        let warning = (!layout.unknown.is_empty())
            .then(|| format!("{name}: these columns are not known, and were not used: {}.", layout.unknown.join(", ")));
        Ok((in_order(self.table.rows.par_iter().map(parse))?, warning))
    }

    /// The rows as neighbours, with any warnings added to `warnings`.
    fn neighbours(&self, warnings: &mut Vec<String>) -> Result<Vec<Numbered>> {
        let (mut rows, unknown_columns) = self.parse()?;
        let name = self.table.path.file_name().unwrap_or_default().display().to_string();
        for (number, parsed) in &mut rows {
            if let Some(fault) = mistakes::in_neighbour(parsed) {
                return Err(self.fault(*number, None, &fault));
            }
            if let Parsed::Lacking(unusable) = parsed {
                unusable.reason += &format!(" ({name}, line {number})");
            }
        }
        warnings.extend(unknown_columns.into_iter().chain(mistakes::warnings(&name, &rows)));
        Ok(rows)
    }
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
        records.warnings.extend(text::encoding_warning(path, bytes));
        match recognise(path, bytes)? {
            Content::FmQuery(mut listing) => {
                listing.text = am_query::take(path, listing.text, records);
                let (listed, warning) = listing.read(path)?;
                records.warnings.extend(warning);
                records.coverage.has_fm_query |= listed.iter().any(|each| each.parsed.station().service != Service::Tv);
                self.keep(listed.into_iter().map(|record| (record.parsed, record.nad27)), records)
            }
            Content::Rows(rows) => {
                let parsed = rows.neighbours(&mut records.warnings)?;
                self.keep(parsed.into_iter().map(|(_, parsed)| (parsed, true)), records)
            }
        }
    }

    /// Each record comes with whether its site may be in NAD27.
    fn keep(&self, found: impl ExactSizeIterator<Item = (Parsed, bool)>, records: &mut Records) -> Result<()> {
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
