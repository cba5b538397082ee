//! `fmcontour curve`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::{Map, Value};

use super::console::{self, Format, Printing};
use super::values;
use crate::error::{Error, Result};
use crate::input::curve_batch::{self, Question};
use crate::output::json;
use crate::output::table::csv;
use crate::propagation::{Curve, charted_m};
use crate::units::{number, power_text, rounded};

#[derive(Args)]
#[command(group = ArgGroup::new("question").args(["field", "distance", "batch"]).required(true))]
pub(super) struct Curves {
    /// Effective radiated power, such as 6kW or 250W
    #[arg(long, value_name = "POWER", conflicts_with = "batch", allow_hyphen_values = true, value_parser = values::power)]
    erp: Option<f64>,
    /// Height above average terrain, such as 100m or 328ft
    #[arg(long, value_name = "HEIGHT", conflicts_with = "batch", allow_hyphen_values = true, value_parser = values::height)]
    haat: Option<f64>,
    /// Find the distance to this field, such as 60 or 1mV/m
    #[arg(long, allow_hyphen_values = true, value_parser = values::field)]
    field: Option<f64>,
    /// Find the field at this distance, such as 28km
    #[arg(long, allow_hyphen_values = true, value_parser = values::distance)]
    distance: Option<f64>,
    /// Answer each row of a table with erp_kw, haat_m, curve, and field_dbu or distance_km
    #[arg(long, value_name = "FILE")]
    batch: Option<PathBuf>,
    /// 50,50 or 50,10
    #[arg(long, default_value = "50,50")]
    curve: Curve,
    #[command(flatten)]
    printing: Printing,
}

impl Curves {
    pub(super) fn run(self) -> Result<()> {
        if let Some(path) = &self.batch {
            let rows = curve_batch::answer(path, self.curve)?;
            return console::print(|out| match self.printing.format {
                Format::Csv => csv::append(out, &rows),
                Format::Json => json(out, &rows[1..].iter().map(|row| object(&rows[0], row)).collect::<Vec<_>>()),
                Format::Table => rows.iter().try_for_each(|row| {
                    writeln!(out, "{}", row.iter().map(|cell| format!("{cell:>12}")).collect::<Vec<_>>().join(" "))
                }),
            });
        }
        let (Some(erp_kw), Some(haat_m), Some(given)) = (self.erp, self.haat, self.field.or(self.distance)) else {
            return Err(Error::Invalid("a lookup needs a power and a height. Give --erp and --haat".to_owned()));
        };
        let (curve, wants_distance) = (self.curve, self.field.is_some());
        let answer = Question { erp_kw, haat_m, curve, given, wants_distance }.answer()?;
        let (field_dbu, distance_km) = if wants_distance { (given, answer) } else { (answer, given) };
        console::warn((charted_m(haat_m) != haat_m).then(|| {
            format!("The curves run from 30 to 1600 m, so a HAAT of {haat_m} m counts as {} m.", charted_m(haat_m))
        }));
        let header = ["erp_kw", "haat_m", "field_dbu", "curve", "distance_km"].map(String::from);
        let row = [
            erp_kw.to_string(),
            rounded(haat_m, 5).to_string(),
            format!("{field_dbu:.5}"),
            curve.to_string(),
            format!("{distance_km:.5}"),
        ];
        let facilities = format!("{curve}, from {} at {} m HAAT", power_text(erp_kw), rounded(haat_m, 1));
        console::print(|out| match self.printing.format {
            Format::Csv => csv::append(out, &[header, row]),
            Format::Json => json(out, &object(&header, &row)),
            Format::Table if wants_distance => {
                writeln!(out, "{distance_km:.3} km to {} dBu {facilities}", rounded(field_dbu, 2))
            }
            Format::Table => writeln!(out, "{field_dbu:.3} dBu at {} km {facilities}", rounded(distance_km, 3)),
        })
    }
}

fn object(header: &[String], row: &[String]) -> Map<String, Value> {
    header
        .iter()
        .cloned()
        .zip(row.iter().map(|cell| number(cell).map_or_else(|| cell.clone().into(), Value::from)))
        .collect()
}
