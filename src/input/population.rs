//! Centres of population: the Census Bureau's file, or any table of points with a population.

use std::path::Path;

use rayon::prelude::*;

use super::archive;
use super::columns::{self, Key, words};
use super::table::Table;
use crate::advice;
use crate::atlas::Population;
use crate::error::{Error, Result, in_order, quoted};
use crate::geodesy::Position;
use crate::units::{Axis, Unit, number};

/// A point's count must fit in 32 bits.
const MOST_PEOPLE: f64 = 4e9;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Latitude,
    Longitude,
    People,
}

const COLUMNS: [Column; 3] = [Column::Latitude, Column::Longitude, Column::People];

fn column(header: &str) -> Option<(Column, Unit)> {
    match (columns::identify(header), words(header).concat().as_str()) {
        (Ok(Some((Key::Latitude, unit))), _) => Some((Column::Latitude, unit)),
        (Ok(Some((Key::Longitude, unit))), _) => Some((Column::Longitude, unit)),
        (_, "intptlat" | "intptlat20") => Some((Column::Latitude, |x| x)),
        (_, "intptlon" | "intptlong" | "intptlon20") => Some((Column::Longitude, |x| x)),
        (_, "population" | "pop" | "people" | "pop20" | "pop100" | "totalpopulation") => Some((Column::People, |x| x)),
        _ => None,
    }
}

pub(crate) fn read(path: &Path) -> Result<Population> {
    Ok(Population::new(points(path)?))
}

pub(crate) fn points(path: &Path) -> Result<Vec<(Position, u32)>> {
    let (name, bytes) = archive::only_file(path)?;
    let refuse = || {
        Error::file(
            &name,
            format!("it has no rows under columns of latitude, longitude and population. {}", advice::GIVE_POPULATION),
        )
    };
    let table = Table::read(&name, &bytes, |row| row.iter().filter_map(column).count(), COLUMNS.len())?
        .filter(|table| !table.rows.is_empty())
        .ok_or_else(refuse)?;
    let find =
        |which: Column| {
            table.header.1.iter().enumerate().find_map(|(place, header)| {
                column(header).filter(|found| found.0 == which).map(|found| (place, found.1))
            })
        };
    let [Some(latitude), Some(longitude), Some(people)] = COLUMNS.map(find) else { return Err(refuse()) };
    in_order(table.rows.par_iter().map(|(line, row)| {
        let cell = |place: usize| row.get(place).unwrap_or_default().trim();
        let degrees = |axis: Axis, (place, unit): (usize, Unit)| axis.parse(&cell(place).replace(',', ".")).map(unit);
        let parse = || {
            let position = Position::new(degrees(Axis::Latitude, latitude)?, degrees(Axis::Longitude, longitude)?)
                .map_err(|error| error.to_string())?;
            let text = super::cells::Mark::Point.plain(cell(people.0))?;
            let count = number(&text).filter(|count| count.fract() == 0.0 && (0.0..MOST_PEOPLE).contains(count));
            Ok((
                position,
                count.ok_or_else(|| format!("{} is not a population. Give a whole number", quoted(cell(people.0))))?
                    as u32,
            ))
        };
        parse().map_err(|message: String| Error::line(&name, *line, message))
    }))
}
