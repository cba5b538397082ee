//! Centres of population: the Census Bureau's file, or any table of points with a population.

use std::path::{Path, PathBuf};

use csv::StringRecord;
use rayon::prelude::*;

use super::cells::{Mark, given};
use super::columns::words;
use super::coordinates::{self, Coordinates};
use super::table::Table;
use super::{archive, block_file, census_blocks, mistakes};
use crate::advice;
use crate::atlas::strips::Centre;
use crate::atlas::{Population, postal_code, postal_code_of_fips};
use crate::error::{Error, Result, in_order, quoted};
use crate::units::number;

/// A latitude, a longitude and a population.
const LEAST_COLUMNS: usize = 3;
/// A point's count must fit in 32 bits.
const MOST_PEOPLE: f64 = 4e9;
/// Names for the count, run together in lower case. Where a table has one of these, any other count is not used.
const PLAIN_NAMES: [&str; 6] = ["population", "pop", "people", "pop20", "pop100", "totalpopulation"];
/// The total in the tables of the censuses of 2020, 2010 and 2000, and of the American Community Survey.
const CENSUS_NAMES: [&str; 7] = ["p1001n", "p0010001", "p001001", "dp10001c", "b01003001e", "b01001001e", "b01003e1"];
/// Names that a year may follow.
const YEARLY_NAMES: [&str; 7] = ["pop", "population", "totpop", "totalpop", "poptotal", "totalpopulation", "persons"];

/// The Census Bureau's name for the column that gives the state.
pub(crate) const STATE_COLUMN: &str = "statefp";
/// The layout of a large, regular table is taken from this many lines, which is more than any test of it looks at.
const HEAD_LINES: usize = 2000;
/// Its rows are read in parallel, in pieces of about this size.
const PIECE_BYTES: usize = 256 << 10;

/// A centre, and its state where the file gives that.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    pub(crate) centre: Centre,
    pub(crate) state: Option<&'static str>,
}

fn is_plain_count(header: &str) -> bool {
    PLAIN_NAMES.contains(&words(header).concat().as_str())
}

fn is_count(header: &str) -> bool {
    let name = words(header).concat();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    // POP65 is an age, not a year.
    let is_year = matches!(&name.as_bytes()[stem.len()..], [] | [b'0'..=b'2', b'0'] | [b'2', b'0', _, _]);
    is_plain_count(header) || CENSUS_NAMES.contains(&name.as_str()) || (YEARLY_NAMES.contains(&stem) && is_year)
}

fn recognise(row: &StringRecord) -> usize {
    let is_coordinate = |name: &str| coordinates::whole(name).is_some() || coordinates::part(name).is_some();
    let counts = usize::from(row.iter().any(is_count));
    counts * (1 + row.iter().filter(|name| is_coordinate(name)).count())
}

pub(crate) fn read(path: &Path) -> Result<Population> {
    Ok(Population::new(points(path)?))
}

pub(crate) fn points(path: &Path) -> Result<Vec<Centre>> {
    Ok(located(path)?.into_iter().map(|point| point.centre).collect())
}

pub(crate) fn located(path: &Path) -> Result<Vec<Located>> {
    let blocks = match block_file::open(path)? {
        Some(stored) => Some(stored.strips.all()?),
        None => census_blocks::read(path)?.map(|download| download.blocks),
    };
    if let Some(blocks) = blocks {
        return Ok(blocks.into_iter().map(|centre| Located { centre, state: None }).collect());
    }
    let (name, bytes) = archive::only_file(path)?;
    regular_table(&name, &bytes).map_or_else(|| any_table(name, &bytes), Ok)
}

/// A shortcut for a large CSV that a program wrote, which holds one row at a time. `None` at the first thing that is
/// irregular or wrong: [`any_table`] then decides.
fn regular_table(name: &Path, bytes: &[u8]) -> Option<Vec<Located>> {
    let text = str::from_utf8(bytes).ok().filter(|text| !['"', '#', '\0'].iter().any(|mark| text.contains(*mark)))?;
    let head = &bytes[..=text.match_indices('\n').nth(HEAD_LINES)?.0];
    let table = Table::read(name, head, recognise, LEAST_COLUMNS).ok()??;
    let layout = Layout::of(&table).ok()?;
    if table.header.0 != 1 || level_column(&table).is_some() || layout.coordinates.lacking().is_some() {
        return None;
    }
    let read_piece = |piece: &str| {
        let mut row = StringRecord::new();
        let read_line = |line: &str| {
            row.clear();
            row.extend(line.split(','));
            (row.len() == layout.header.len()).then(|| layout.point(&row).ok())?
        };
        piece.lines().map(read_line).collect::<Option<Vec<_>>>()
    };
    let pieces: Vec<_> = pieces(text.split_once('\n')?.1).into_par_iter().map(read_piece).collect::<Option<_>>()?;
    Some(pieces.concat())
}

/// The text in runs of whole lines.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(end) = text.bytes().skip(PIECE_BYTES).position(|byte| byte == b'\n') {
        let (piece, rest) = text.split_at(PIECE_BYTES + end + 1);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
}

fn any_table(name: PathBuf, bytes: &[u8]) -> Result<Vec<Located>> {
    let refuse = || {
        Error::file(
            &name,
            format!("it has no rows under columns of latitude, longitude and population. {}", advice::GIVE_POPULATION),
        )
    };
    let mut table = Table::read(&name, bytes, recognise, LEAST_COLUMNS)?.ok_or_else(refuse)?;
    // data.census.gov puts a row of labels, such as "!!Total:", under the names.
    if table.rows.first().is_some_and(|(_, row)| row.as_slice().contains("!!")) {
        table.rows.remove(0);
    }
    keep_one_level(&mut table)?;
    let layout = Layout::of(&table).map_err(|message| Error::line(&name, table.header.0, message))?;
    if table.rows.is_empty() || layout.coordinates.lacking().is_some() {
        return Err(refuse());
    }
    in_order(table.rows.par_iter().map(|(line, row)| layout.point(row).map_err(|why| Error::line(&name, *line, why))))
}

fn level_column(table: &Table) -> Option<usize> {
    table.header.1.iter().position(|name| words(name) == ["sumlev"])
}

/// A table of states, counties and blocks together counts everyone several times, so only its blocks are kept.
fn keep_one_level(table: &mut Table) -> Result<()> {
    let Some(place) = level_column(table) else { return Ok(()) };
    let first = table.rows.first().and_then(|(_, row)| given(row, place));
    let Some((line, _)) = table.rows.iter().find(|(_, row)| given(row, place) != first) else { return Ok(()) };
    let line = *line;
    table.rows.retain(|(_, row)| given(row, place) == Some(census_blocks::BLOCK_LEVEL));
    if table.rows.is_empty() {
        return Err(Error::line(
            &table.path,
            line,
            "SUMLEV changes here, so people would be counted twice. Keep the rows of one level",
        ));
    }
    Ok(())
}

struct Layout<'a> {
    header: &'a StringRecord,
    coordinates: Coordinates,
    /// One or more, which must agree.
    counts: Vec<usize>,
    state: Option<usize>,
    mark: Mark,
}

impl<'a> Layout<'a> {
    fn of(table: &'a Table) -> Result<Self, String> {
        let (header, coordinates) = (&table.header.1, Coordinates::of(table, is_count)?);
        let wanted = if header.iter().any(is_plain_count) { is_plain_count } else { is_count };
        let counts = (0..header.len()).filter(|place| wanted(&header[*place])).collect();
        let mark = match Mark::of(table, &coordinates.places().collect::<Vec<_>>(), &[]) {
            Mark::Comma => Mark::Comma,
            Mark::Point | Mark::Unknown => Mark::Point,
        };
        let state = header.iter().position(|name| words(name) == [STATE_COLUMN]);
        Ok(Self { header, coordinates, counts, state, mark })
    }

    fn point(&self, row: &StringRecord) -> Result<Located, String> {
        let first = self.counts[0];
        let position =
            self.coordinates.read(row).map_err(|(_, why)| why)?.filter(|at| at.latitude != 0.0 || at.longitude != 0.0);
        let position = position
            .ok_or_else(|| "its latitude or longitude is blank or 0. Fill it in, or delete the row".to_owned())?;
        if let Some(fault) = mistakes::in_position(position, "") {
            return Err(fault);
        }
        let people = self.count(row, first)?;
        for place in self.counts[1..].iter().copied() {
            if self.count(row, place)? != people {
                let (one, other) = (quoted(&self.header[first]), quoted(&self.header[place]));
                return Err(format!("columns {one} and {other} both give the population, and they differ. Keep one"));
            }
        }
        let state = self.state.and_then(|place| given(row, place));
        let state = state.and_then(|code| code.parse().map_or_else(|_| postal_code(code), postal_code_of_fips));
        Ok(Located { centre: (position, people), state })
    }

    fn count(&self, row: &StringRecord, place: usize) -> Result<u32, String> {
        let cell = given(row, place).unwrap_or_default();
        let count = number(&self.mark.plain(cell)?);
        let count = count.filter(|count| count.fract() == 0.0 && (0.0..MOST_PEOPLE).contains(count));
        count
            .map(|count| count as u32)
            .ok_or_else(|| format!("{} is not a population. Give a whole number", quoted(cell)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(points: Vec<Located>) -> Vec<(Centre, Option<&'static str>)> {
        points.into_iter().map(|point| (point.centre, point.state)).collect()
    }

    #[test]
    fn the_shortcut_reads_what_the_plain_way_does_or_gives_way_to_it() {
        let row = |k: u32| format!("42,{k:060},{},+40.{k:07},-076.{:07}\r\n", k % 90, 3 * k);
        let text = format!("\u{feff}STATEFP,GEOID,POP,LATITUDE,LONGITUDE\r\n{}", String::from_iter((0..4000).map(row)));
        let name = Path::new("people.csv");
        let quick = plain(regular_table(name, text.as_bytes()).unwrap());
        assert_eq!((quick.len(), quick[3999].0.1, quick[3999].1), (4000, 3999 % 90, Some("PA")));
        assert_eq!(quick, plain(any_table(name.to_owned(), text.as_bytes()).unwrap()));
        for last in ["42,1,5,40.1", "42,1,5,40.1,76.1\n", "# 42,1,5,40.1,-76.1\n", "42,\"1,5,40.1,-76.1\n", "\n\n"] {
            assert!(regular_table(name, (text.clone() + last).as_bytes()).is_none(), "{last}");
        }
    }
}
