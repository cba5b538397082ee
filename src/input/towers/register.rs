//! The FCC's Antenna Structure Register: registrations in `RA.dat`, joined to their coordinates in `CO.dat`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Towers;
use crate::atlas::postal_code;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::input::archive::{Member, files_of};
use crate::input::text::{mixed, tidy};
use crate::station::Tower;
use crate::units::{Axis, counted, number};

/// Each row starts with its table's name.
const REGISTRATIONS: &str = "RA";
const COORDINATES: &str = "CO";
// The places of the fields that are read, in both tables.
const REGISTRATION: usize = 3;
const KEY: usize = 4;
// In RA.dat.
const STATUS: usize = 8;
const CITY: usize = 24;
const STATE: usize = 25;
const STRUCTURE: usize = 28;
const GROUND: usize = 29;
const OVERALL: usize = 30;
const TYPE: usize = 32;
// In CO.dat. A coordinate is four fields: degrees, minutes, seconds and a letter.
const COORDINATE_TYPE: usize = 5;
const LATITUDE: usize = 6;
const LONGITUDE: usize = 11;
const COORDINATE_FIELDS: usize = 4;

pub(super) const BUILT: &str = "C";
/// The coordinates of the structure itself.
const OF_STRUCTURE: &str = "T";

/// `None` unless the paths hold either table.
pub(super) fn read(path: &Path, more: &[PathBuf]) -> Result<Option<Towers>> {
    let mut members = Vec::new();
    for path in [path].into_iter().chain(more.iter().map(PathBuf::as_path)) {
        // A pipe cannot be read twice.
        for file in files_of(path)?.into_iter().filter(|file| file.is_file() || !file.exists()) {
            for member in Member::list(&file)? {
                members.push((member.start()?, member));
            }
        }
    }
    let table = |name: &str| {
        let is_it = |start: &str| start.strip_prefix(name).is_some_and(|rest| rest.starts_with('|'));
        Vec::from_iter(members.iter().filter(|member| is_it(&member.0)).map(|member| &member.1))
    };
    match (&table(REGISTRATIONS)[..], &table(COORDINATES)[..]) {
        ([], []) if !path.is_dir() => Ok(None),
        ([registrations], [coordinates]) => join(registrations, coordinates).map(Some),
        (registrations, coordinates) => {
            let (ra, co) = (registrations.len(), coordinates.len());
            let message = format!(
                "the register is one RA.dat and one CO.dat, and this has {ra} and {co}. Give the FCC's \
                 r_tower.zip, or a folder that holds just one of each"
            );
            Err(Error::file(path, message))
        }
    }
}

/// Calls `each` with the number and fields of every row of the table. A line break in a value makes a short row.
fn rows(member: &Member, table: &str, mut each: impl FnMut(usize, &[&str])) -> Result<()> {
    member.lines(|line, bytes| {
        let text = mixed(bytes);
        let fields = Vec::from_iter(text.split('|').map(str::trim));
        if fields[0] == table {
            each(line, &fields);
        }
        Ok(true)
    })
}

fn join(registrations: &Member, coordinates: &Member) -> Result<Towers> {
    let mut positions = HashMap::new();
    rows(coordinates, COORDINATES, |_, row| {
        if row.get(COORDINATE_TYPE) == Some(&OF_STRUCTURE) {
            positions.extend(position(row).map(|position| (row[KEY].to_owned(), position)));
        }
    })?;
    let (mut towers, mut unusable) = (Vec::new(), Vec::new());
    rows(registrations, REGISTRATIONS, |line, row| {
        if row.get(STATUS).is_none_or(|status| *status == BUILT) {
            match tower(row, &positions) {
                Some(tower) => towers.push(tower),
                None => unusable.push(line),
            }
        }
    })?;
    let warning = |first: &usize| {
        format!(
            "Left out of {}, for want of a usable position or height: {}, the first on line {first}.",
            registrations.name.file_name().unwrap_or_default().display(),
            counted(unusable.len(), "tower")
        )
    };
    Ok(Towers { towers, warnings: Vec::from_iter(unusable.first().map(warning)) })
}

fn position(row: &[&str]) -> Option<Position> {
    let degrees = |axis: Axis, first: usize| {
        let parts = row.get(first..first + COORDINATE_FIELDS).filter(|parts| !parts.contains(&""))?;
        axis.parse(&parts.join(" ")).ok().filter(|degrees| *degrees != 0.0)
    };
    Position::new(degrees(Axis::Latitude, LATITUDE)?, degrees(Axis::Longitude, LONGITUDE)?).ok()
}

fn tower(row: &[&str], positions: &HashMap<String, Position>) -> Option<Tower> {
    let structure_type = tidy(row.get(TYPE)?);
    // A bar in the address moves the later fields, which would put another number in a height's place.
    let is_in_place = (row[STATE].is_empty() || postal_code(row[STATE]).is_some()) && number(&structure_type).is_none();
    // The register writes 0 for a height that was not given.
    let height = |place: usize| number(row[place]).filter(|m| *m != 0.0);
    let tower = Tower {
        city: tidy(row[CITY]),
        state: tidy(row[STATE]),
        structure_type,
        overall_m: height(OVERALL),
        ground_m: height(GROUND),
        ..Tower::new(tidy(row[REGISTRATION]), *positions.get(row[KEY])?, height(STRUCTURE)?)
    };
    (is_in_place && tower.fault().is_none()).then_some(tower)
}
