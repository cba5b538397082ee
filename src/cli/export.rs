//! `fmcontour export`, and the flags that choose stations.

use clap::Args;
use rayon::prelude::*;

use super::console;
use super::data::{Data, Extras};
use super::place::Place;
use crate::contour::Facility;
use crate::error::{Error, Result, in_order, quoted};
use crate::output::table::csv;
use crate::output::table::station_file::StationRow;
use crate::station::{Station, Unusable};
use crate::study::Study;

const PARTIAL: &str = "This table has only some of the FCC's stations. A study takes it as complete, but is graded \
    screening for that.";

#[derive(Args)]
pub(super) struct Choice {
    /// Only this call sign or facility id; may repeat
    #[arg(long, value_name = "SIGN", value_delimiter = ',')]
    call: Vec<String>,
    #[command(flatten)]
    place: Place,
}

pub(super) struct Chosen<'a> {
    pub(super) facilities: Vec<&'a Facility>,
    /// One for each chosen record that cannot be used.
    pub(super) warnings: Vec<String>,
    /// The records that cannot be used, and that are or could be among those chosen.
    unusable: Vec<&'a Unusable>,
}

impl Choice {
    fn names(&self, station: &Station) -> bool {
        self.call.is_empty() || self.call.iter().any(|name| station.answers_to(name))
    }

    pub(super) fn of<'a>(&self, study: &'a Study) -> Result<Chosen<'a>> {
        let region = self.place.region()?;
        let chosen =
            |station: &Station| self.names(station) && region.as_ref().is_none_or(|region| region.holds(station));
        let facilities: Vec<&Facility> = study.studied().iter().filter(|facility| chosen(&facility.station)).collect();
        let unusable = || study.records.unusable.iter().filter(|unusable| chosen(&unusable.record));
        if let Some(name) =
            self.call.iter().find(|name| !facilities.iter().any(|facility| facility.station.answers_to(name)))
        {
            let why = unusable()
                .find(|unusable| unusable.record.answers_to(name))
                .map(|unusable| format!("was not studied: {}", unusable.reason));
            let why = why.unwrap_or_else(|| {
                "is not among the stations that are studied. Give a \
                 call sign or facility id as the station files do"
                    .to_owned()
            });
            return Err(Error::Invalid(format!("--call {} {why}", quoted(name))));
        }
        let may_be_chosen =
            |each: &&Unusable| chosen(&each.record) || (!each.position_known && self.names(&each.record));
        Ok(Chosen {
            facilities,
            warnings: unusable()
                .map(|unusable| format!("{} was not studied: {}.", unusable.record.name(), unusable.reason))
                .collect(),
            unusable: study.records.unusable.iter().filter(may_be_chosen).collect(),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Stations")]
pub(super) struct Export {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    data: Data,
}

impl Export {
    pub(super) fn run(self) -> Result<()> {
        let study = self.data.study(Extras::default())?;
        let Chosen { facilities, warnings, unusable } = self.choice.of(&study)?;
        let mut rows = in_order(facilities.par_iter().map(|facility| StationRow::self_contained(facility)))?;
        rows.extend(unusable.into_iter().map(StationRow::unusable));
        let is_partial = study.lacks_stations() || rows.len() < study.studied().len() + study.records.unusable.len();
        rows.iter_mut().for_each(|row| row.partial_list = is_partial.then_some(true));
        console::warn(
            warnings.into_iter().chain(study.warnings(facilities)?).chain(is_partial.then(|| PARTIAL.to_owned())),
        );
        console::print(|out| csv::write(out, &rows))
    }
}
