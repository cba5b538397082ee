//! Centres of population: the Census Bureau's file, or any table of points with a population.

use std::path::Path;

use csv::StringRecord;
use rayon::prelude::*;

use super::cells::{Mark, given};
use super::columns::words;
use super::coordinates::{self, Coordinates};
use super::table::Table;
use super::{archive, census_blocks, mistakes};
use crate::advice;
use crate::atlas::Population;
use crate::error::{Error, Result, in_order, quoted};
use crate::geodesy::Position;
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

pub(crate) fn points(path: &Path) -> Result<Vec<(Position, u32)>> {
    if let Some(blocks) = census_blocks::read(path)? {
        return Ok(blocks);
    }
    let (name, bytes) = archive::only_file(path)?;
    let refuse = || {
        Error::file(
            &name,
            format!("it has no rows under columns of latitude, longitude and population. {}", advice::GIVE_POPULATION),
        )
    };
    let mut table = Table::read(&name, &bytes, recognise, LEAST_COLUMNS)?.ok_or_else(refuse)?;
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

/// A table of states, counties and blocks together counts everyone several times, so only its blocks are kept.
fn keep_one_level(table: &mut Table) -> Result<()> {
    let Some(place) = table.header.1.iter().position(|name| words(name) == ["sumlev"]) else { return Ok(()) };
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
        Ok(Self { header, coordinates, counts, mark })
    }

    fn point(&self, row: &StringRecord) -> Result<(Position, u32), String> {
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
        Ok((position, people))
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
