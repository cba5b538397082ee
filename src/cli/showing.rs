//! The flags of a showing that nobody is interfered with.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console;
use super::data::Extras;
use super::values;
use crate::advice;
use crate::error::Result;
use crate::input::{ElevationFile, tidy};
use crate::station::{ElevationPattern, Station};

#[derive(Args)]
#[command(next_help_heading = "Showing, for a translator or LPFM on a second or third adjacent channel")]
pub(super) struct Showing {
    /// The maker's table of degrees below the horizon and relative field, or angle:field pairs
    #[arg(long, value_name = "FILE|VALUES", allow_hyphen_values = true, value_parser = elevation_pattern)]
    elevation_pattern: Option<Given>,
    /// Or the number of bays, for a textbook pattern that is uncertain at best
    #[arg(long, value_name = "COUNT", conflicts_with = "elevation_pattern")]
    bays: Option<u32>,
    /// Their spacing in wavelengths, such as 0.5
    #[arg(long, value_name = "WAVELENGTHS", requires = "bays", conflicts_with = "elevation_pattern")]
    bay_spacing: Option<f64>,
    /// The highest place nearby where people may be, above the ground, such as 10m
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = values::height)]
    occupied_height: Option<f64>,
}

#[derive(Clone)]
enum Given {
    Values(ElevationPattern),
    File(PathBuf, ElevationFile),
}

fn elevation_pattern(text: &str) -> Result<Given, String> {
    let is_values = text.contains(':') && !text.contains(|c: char| c.is_alphabetic() && c != 'e');
    let given = if is_values && !Path::new(text).exists() {
        text.replace(',', " ").parse().map(Given::Values)
    } else {
        ElevationFile::read(text).map(|file| Given::File(text.into(), file))
    };
    given.map_err(|error| advice::for_program(&error))
}

impl Showing {
    /// Gives each station what the flags say, and says how a file was read.
    pub(super) fn amend<'a>(&'a self, stations: &mut [Station], extras: &mut Extras<'a>) -> Result<()> {
        let pattern = match &self.elevation_pattern {
            Some(Given::Values(pattern)) => Some(pattern.clone()),
            Some(Given::File(path, file)) => {
                console::say(&format!("Read {} as {}.", tidy(&path.to_string_lossy()), file.reading));
                extras.files.push(("elevation pattern", path));
                Some(file.pattern.clone())
            }
            None => self.bays.map(|count| ElevationPattern::of_bays(count, self.bay_spacing)).transpose()?,
        };
        for station in stations {
            station.elevation_pattern = pattern.clone().or(station.elevation_pattern.take());
            station.occupied_height_m = self.occupied_height.or(station.occupied_height_m);
        }
        Ok(())
    }

    /// The file that was read, which no output may replace.
    pub(super) fn file(&self) -> Option<&Path> {
        if let Some(Given::File(path, _)) = &self.elevation_pattern { Some(path) } else { None }
    }
}
