//! `fmcontour contours`.

use std::io;

use clap::Args;
use rayon::prelude::*;

use super::console::{self, Format, Printing, Saving};
use super::data::{Data, Extras};
use super::export::{Choice, Chosen};
use super::values;
use crate::contour::{ContourLevel, Facility};
use crate::error::{Error, Result, in_order};
use crate::output::Map;
use crate::output::json;
use crate::output::table::{self, csv};
use crate::propagation::Curve;
use crate::station::Service;
use crate::study::Radial;

/// The CSV is made this many contours at a time, so that a nation's radials are never held at once.
const CONTOURS_PER_BATCH: usize = 64;

#[derive(Args)]
#[command(next_help_heading = "Contours")]
pub(super) struct Contours {
    /// A contour value, such as 60 or 1mV/m; may repeat [default: those that the rules draw]
    #[arg(long, value_name = "FIELD", allow_hyphen_values = true, value_parser = values::field)]
    field: Vec<f64>,
    /// 50,50 or 50,10 [default with --field: 50,50]
    #[arg(long)]
    curve: Option<Curve>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

impl Contours {
    pub(super) fn run(self) -> Result<()> {
        let study = self.data.study(Extras::default())?;
        let Chosen { mut facilities, mut warnings, .. } = self.choice.of(&study)?;
        facilities.retain(|facility| facility.station.service != Service::Allotment);
        let levels = |facility: &Facility| -> Vec<ContourLevel> {
            if self.field.is_empty() {
                return study
                    .options
                    .rules
                    .usual_levels(facility)
                    .into_iter()
                    .filter(|level| self.curve.is_none_or(|curve| curve == level.curve))
                    .collect();
            }
            self.field.iter().map(|dbu| ContourLevel::new(*dbu, self.curve.unwrap_or(Curve::F50_50))).collect()
        };
        let wanted: Vec<(&Facility, Vec<ContourLevel>)> =
            facilities.iter().map(|facility| (*facility, levels(facility))).collect();
        let each: Vec<(&Facility, ContourLevel)> =
            wanted.iter().flat_map(|(facility, levels)| levels.iter().map(|level| (*facility, *level))).collect();
        if each.is_empty() {
            return Err(Error::Invalid("there is no contour to draw. Check --call, --curve and the region".to_owned()));
        }
        // Everything is drawn before anything is printed, so that an error leaves no half of a table.
        in_order(each.par_iter().map(|(facility, level)| facility.contour(*level).map(drop)))?;
        warnings.append(&mut study.warnings(facilities)?);
        self.saving
            .save(&self.data.paths(), |bundle| Map::of_contours(&study, &wanted, &warnings)?.write_all(&bundle))?;
        console::warn(&warnings);
        let outlines = || {
            in_order(each.par_iter().map(|(facility, level)| study.outline(facility, *level))).map_err(io::Error::other)
        };
        console::print(|out| match self.printing.format {
            Format::Table => table::search::contours(out, &outlines()?),
            Format::Json => json(out, &outlines()?),
            Format::Csv => {
                csv::write::<Radial>(out, &[])?;
                each.chunks(CONTOURS_PER_BATCH).try_for_each(|chunk| {
                    let radials = in_order(chunk.par_iter().map(|(facility, level)| facility.radials(*level)))
                        .map_err(io::Error::other)?;
                    csv::append(out, &radials.into_iter().flatten().collect::<Vec<_>>())
                })
            }
        })
    }
}
