//! Columns of values by azimuth, and the one pattern that they make.

use std::path::Path;

use super::heading::{Heading, Meaning, Polarisation};
use super::scale::Scale;
use crate::error::{Error, Result, quoted};
use crate::station::Pattern;
use crate::units::rounded;

/// Two columns of one scale are the same pattern if no relative field differs by more.
const SAME_FIELD: f64 = 0.01;
/// Columns of different scales are compared as relative power, and more loosely: makers round an ERP coarsely.
const SAME_POWER: f64 = 0.06;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) line: usize,
    pub(super) azimuth: f64,
    pub(super) value: f64,
}

/// One quantity, all the way round.
pub(super) struct Series {
    pub(super) heading: Heading,
    pub(super) points: Vec<Point>,
}

/// A pattern, and the words for how it was read.
pub(super) struct Reading {
    pub(super) pattern: Pattern,
    pub(super) how: String,
    /// The greatest ERP, if the values were ERPs.
    pub(super) peak_kw: Option<f64>,
}

impl Series {
    pub(super) fn new(meaning: Meaning, points: Vec<Point>) -> Self {
        Self { heading: Heading::implied(meaning), points }
    }

    fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.points.iter().map(|point| point.value)
    }

    /// The scale that its heading and its numbers show, or why they show two.
    fn scale(&self) -> Result<Scale, String> {
        let (greatest, bare) = (self.values().fold(f64::MIN, f64::max), Scale::of_bare(self.values()));
        let two_ways = |ways: &str| Err(format!("the column {} could be {ways}", quoted(&self.heading.text)));
        match self.heading.meaning {
            Meaning::Gain | Meaning::Power | Meaning::Stated(Scale::Power) if bare == Scale::Decibels => Ok(bare),
            Meaning::Gain => two_ways("field, power or dB. Head it \"relative field\", \"power gain\" or \"dBd\""),
            Meaning::Power if greatest < 1.0 => {
                two_ways("relative power or an ERP. Head it \"relative power\" or \"ERP (kW)\"")
            }
            Meaning::Power => Ok(Scale::AnyPower),
            Meaning::Stated(Scale::Loss) if greatest > 0.0 && self.values().any(|value| value < 0.0) => {
                Err("the attenuations are both above and below 0. Give them all as dB below the peak".to_owned())
            }
            // A spreadsheet shows 0.8 as 80%, and keeps 0.8.
            Meaning::Stated(Scale::FieldPercent) if greatest <= 1.0 => Ok(Scale::Field),
            Meaning::Stated(Scale::PowerPercent) if greatest <= 1.0 => Ok(Scale::Power),
            Meaning::Stated(Scale::Field) => Ok(bare),
            Meaning::Stated(scale) => Ok(scale),
            _ => Ok(bare),
        }
    }

    fn peak(&self, scale: Scale) -> f64 {
        self.values().map(|value| scale.field(value)).fold(0.0, f64::max)
    }

    /// The pattern in which a field of `unity` is a relative field of 1.
    fn pattern(&self, path: &Path, scale: Scale, unity: f64) -> Result<Pattern> {
        let field = |point: &Point| scale.field(point.value) / unity;
        if let Some(Point { line, value, .. }) = self.points.iter().find(|point| !(0.0..=1.0).contains(&field(point))) {
            let message = match scale {
                Scale::Field | Scale::Decibels => format!(
                    "{value} could be a gain, a loss or a percentage. Give relative fields from 0 to 1, or dB from 0 \
                     downwards, or head the column \"field (%)\", \"attenuation\", \"dBd\" or \"ERP (kW)\""
                ),
                _ => format!("{value} is out of range for {}. Correct it, or the column's heading", scale.name()),
            };
            return Err(Error::line(path, *line, message));
        }
        Pattern::new(self.points.iter().map(|point| (point.azimuth, field(point))))
            .map_err(|error| Error::file(path, error))
    }

    fn azimuths(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|point| point.azimuth)
    }

    fn check_agrees(&self, path: &Path, scale: Scale, (other, other_scale): (&Self, Scale)) -> Result<()> {
        let (ours, theirs) =
            (self.pattern(path, scale, self.peak(scale))?, other.pattern(path, other_scale, other.peak(other_scale))?);
        let differs = |point: &&Point| {
            let (a, b) = (ours.field(point.azimuth), theirs.field(point.azimuth));
            if scale == other_scale { (a - b).abs() > SAME_FIELD } else { (a * a - b * b).abs() > SAME_POWER }
        };
        let Some(point) = other.points.iter().find(differs) else { return Ok(()) };
        let message = format!(
            "the columns {} and {} give different patterns at {}°. Keep one, or head them H and V if they are polarisations",
            quoted(&self.heading.text),
            quoted(&other.heading.text),
            point.azimuth
        );
        Err(Error::line(path, point.line, message))
    }
}

/// Each polarisation's most direct column, and of those the greatest at each azimuth, as 47 CFR 73.316(c) asks.
pub(super) fn combine(path: &Path, all: &[Series]) -> Result<Reading> {
    let (used, scale) = choose(path, all)?;
    let unity =
        if scale.is_absolute() { used.iter().map(|series| series.peak(scale)).fold(0.0, f64::max) } else { 1.0 };
    // One polarisation may be zero all round.
    let radiating = used.iter().filter(|series| used.len() == 1 || series.peak(scale) > 0.0);
    let patterns = radiating.map(|series| series.pattern(path, scale, unity)).collect::<Result<Vec<_>>>()?;
    let pattern = match &patterns[..] {
        [only] => only.clone(),
        _ => {
            let greatest = |azimuth: f64| patterns.iter().map(|pattern| pattern.field(azimuth)).fold(0.0, f64::max);
            let points = used.iter().flat_map(|series| series.azimuths()).map(|azimuth| (azimuth, greatest(azimuth)));
            Pattern::new(points).map_err(|error| Error::file(path, error))?
        }
    };
    let names: Vec<String> = used
        .iter()
        .filter(|series| !series.heading.text.is_empty())
        .map(|series| quoted(&series.heading.text))
        .collect();
    let mut how = match &names[..] {
        [] => scale.name().to_owned(),
        [name] => format!("{} from the column {name}", scale.name()),
        _ => format!("{}, the greater of the columns {}", scale.name(), names.join(" and ")),
    };
    if scale.is_absolute() {
        const DECIMALS: i32 = 4;
        let peak = used.iter().flat_map(|series| series.values()).fold(f64::MIN, f64::max);
        how += &format!(", relative to its peak of {}", rounded(peak, DECIMALS));
    }
    Ok(Reading { pattern, how, peak_kw: scale.erp_kw(unity) })
}

/// A column for each polarisation, all of one scale. Every other column must tell the same story.
fn choose<'a>(path: &Path, all: &'a [Series]) -> Result<(Vec<&'a Series>, Scale)> {
    let scaled: Vec<(&Series, Scale)> = all.iter().filter_map(|series| Some((series, series.scale().ok()?))).collect();
    if scaled.is_empty() {
        let why = all.iter().find_map(|series| series.scale().err());
        return Err(Error::file(
            path,
            why.unwrap_or_else(|| "no column holds a field, dB or a power. Head one so".to_owned()),
        ));
    }
    let mut polarisations: Vec<Polarisation> = all.iter().map(|series| series.heading.polarisation).collect();
    polarisations.sort();
    polarisations.dedup();
    let of = |polarisation: Polarisation| {
        scaled.iter().filter(move |(series, _)| series.heading.polarisation == polarisation)
    };
    let in_scale = |scale: Scale| -> Option<Vec<&Series>> {
        polarisations
            .iter()
            .map(|polarisation| of(*polarisation).find(|found| found.1 == scale).map(|found| found.0))
            .collect()
    };
    let (used, scale) = scaled.iter().filter_map(|(_, scale)| Some((in_scale(*scale)?, *scale))).min_by_key(|found| found.1).ok_or_else(|| {
        Error::file(path, "its polarisations are not given in one scale. Keep an H and a V column of one kind, or a single column")
    })?;
    for series in used.iter().filter(|series| series.peak(scale) > 0.0) {
        for (other, other_scale) in of(series.heading.polarisation).filter(|other| !std::ptr::eq(other.0, *series)) {
            series.check_agrees(path, scale, (other, *other_scale))?;
        }
    }
    Ok((used, scale))
}
