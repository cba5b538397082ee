//! 47 CFR 73.215: contour protection, for an applicant that is short of 73.207's spacing and asks for it.

use super::s73_207_spacing::{WITH_CONTOURS, is_domestic_assignment, is_own_allotment, widest};
use crate::atlas::Zone;
use crate::contour::{ContourLevel, ContourPair, Facility};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::exceptions::Exception;
use crate::rules::protection::Exceptions;
use crate::rules::reach::ADJACENT;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_207_separations::DOMESTIC;
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::tables::s73_211_classes::{Classification, at_class_maximum};
use crate::rules::tables::s74_1204_protected_contours::RATIOS_DB;
use crate::rules::{Applicant, Application, Comparison, Examiner, IfOverlapping, Neighbour, Paragraph};
use crate::rules::{Protection, Reach, class_of, service_contour};
use crate::station::{COMMERCIAL_CHANNELS, Class, Service};
use crate::uncertainty::{Cases, Cause, Caution, Extreme};

const A: &Paragraph =
    &Paragraph::checked("73.215(a)", "Overlap with short-spaced stations, with `--contour-protection`");
const B: &Paragraph = &Paragraph::checked("73.215(b)", "Neighbours at their class maximum, unless they too use 73.215");

const CARIBBEAN_CLASSES: [Class; 3] = [Class::A, Class::B1, Class::B];
/// Paragraph (a)(4): the protected contours in Puerto Rico and the Virgin Islands, in dBu. By channels apart, then by
/// the interferer's class, then by the protected station's. The interfering contours keep the usual ratios to them.
#[rustfmt::skip]
const CARIBBEAN_DBU: [[[u8; 3]; 3]; 3] = [
    [[66, 61, 60], [63, 59, 58], [65, 61, 61]],
    [[67, 62, 65], [63, 60, 60], [68, 62, 63]],
    [[67, 60, 64], [59, 60, 64], [54, 54, 64]],
];

const AS_BUILT: Exceptions =
    Exceptions { existing: Some(A), existing_if: Some("the FCC lets the licence keep it"), ..Exceptions::NONE };
const AS_PRESUMED: Exceptions = Exceptions { own: Some((B, if_it_uses_73_215)), ..AS_BUILT };

const SETTLE_IT: &str = "Give that record's contour_protection, or the LMS tables, to settle it.";

pub(crate) struct ContourProtection;

impl Rule for ContourProtection {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, WITH_CONTOURS]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let spaced = Reach::around(channel, &ADJACENT, &[Service::Fm, Service::Allotment], widest).into_iter();
        let spaced =
            spaced.filter(|reach| applicant == Applicant::Commercial || COMMERCIAL_CHANNELS.contains(&reach.channel));
        spaced.map(|reach| Reach { compares_contours: true, ..reach }).collect()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        let Some(as_built) = protections_as_built(applicant, other)? else { return Ok(()) };
        let is_presumed = model(other)? != Model::AsBuilt;
        for protection in as_built {
            out.push(if is_presumed { presumed(protection, other)? } else { protection });
        }
        Ok(())
    }

    /// A neighbour that may be a 73.215 station is drawn as presumed, and its own facilities could reach further.
    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Application { applicant, caution, .. } = *application;
        for neighbour @ &Neighbour { facility: other, distance_km, .. } in application.neighbours {
            let Some(as_built) = protections_as_built(applicant, other)? else { continue };
            let contours = |protection| Comparison { applicant, other, protection, distance_km, caution }.contours();
            for protection in as_built {
                if model(other)? == Model::Unknown
                    && !contours(presumed(protection, other)?).overlaps()?
                    && may_overlap(&contours(protection), caution)?
                {
                    let distances = (None, rounded_km(applicant.station.position, other.station.position));
                    out.add_distance(B, Cases::open(Cause::UnrecordedFact), neighbour, distances, || {
                        let name = other.station.name();
                        format!("If {name} is a 73.215 station, its own facilities count, and may overlap. {SETTLE_IT}")
                    });
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The facilities at which paragraph (b)(2) has a neighbour drawn.
#[derive(PartialEq)]
enum Model {
    AsBuilt,
    ClassMaximum,
    /// The files do not say whether it is a 73.215 station.
    Unknown,
}

fn model(other: &Facility) -> Result<Model> {
    let station = &other.station;
    let is_over_maximum = || Classification::of(other).map(|its| its.facilities.exceed(its.limits));
    Ok(match station.contour_protection {
        _ if station.service == Service::Allotment => Model::ClassMaximum,
        _ if station.in_reserved_band() => Model::AsBuilt,
        _ if is_over_maximum()? => Model::ClassMaximum,
        Some(true) => Model::AsBuilt,
        Some(false) => Model::ClassMaximum,
        None => Model::Unknown,
    })
}

/// The overlap caused and the overlap received, if the applicant asks for them and is short-spaced to this neighbour.
fn protections_as_built(applicant: &Facility, other: &Facility) -> Result<Option<[Protection; 2]>> {
    let (ours, theirs) = (&applicant.station, &other.station);
    let apart = ours.channel.abs_diff(theirs.channel);
    let is_spaced = ADJACENT.contains(&apart) && !(ours.in_reserved_band() && theirs.in_reserved_band());
    if ours.contour_protection != Some(true)
        || !is_spaced
        || !is_domestic_assignment(theirs)
        || is_own_allotment(applicant, other)
    {
        return Ok(None);
    }
    let Some(their_class) = class_of(other)? else { return Ok(None) };
    // Spacing may go by the stated class or the derived one, so either can make it short.
    let derived = Classification::of(applicant)?.derived();
    let (stated, actual_km) = (ours.class.unwrap_or(derived), rounded_km(ours.position, theirs.position));
    let is_short = |own| DOMESTIC.required_km(own, their_class, apart).is_some_and(|km| actual_km < km);
    if !(is_short(stated) || is_short(derived)) {
        return Ok(None);
    }
    let own = (applicant, if stated.is_smaller_than(derived) { derived } else { stated });
    let protecting = |protected, interferer| {
        let level = protected_level(protected, interferer, apart.into());
        Protection::caused(A, level.dbu + RATIOS_DB[usize::from(apart)], level, IfOverlapping::Prohibited(&AS_BUILT))
    };
    let its = (other, their_class);
    Ok(Some([protecting(its, own), Protection { incoming: true, ..protecting(own, its) }]))
}

/// Paragraphs (a)(1) and (a)(4). Each station comes with its class.
fn protected_level(protected: (&Facility, Class), interferer: (&Facility, Class), apart: usize) -> ContourLevel {
    let place = |(facility, class): (&Facility, Class)| {
        CARIBBEAN_CLASSES.iter().position(|each| *each == class).filter(|_| facility.site.zone() == Zone::Caribbean)
    };
    match place(interferer).zip(place(protected)) {
        Some((row, column)) => {
            ContourLevel::protected(CARIBBEAN_DBU[apart.min(CARIBBEAN_DBU.len() - 1)][row][column].into())
        }
        None => service_contour(&protected.0.station, Some(protected.1)),
    }
}

/// The same two contours, with the neighbour at its class maximum.
fn presumed(as_built: Protection, other: &Facility) -> Result<Protection> {
    let (ours, theirs) = as_built.levels();
    let (interfering, protected) = as_built.parties(ours, at_class_maximum(theirs, other)?);
    Ok(Protection { interfering, protected, if_overlapping: IfOverlapping::Prohibited(&AS_PRESUMED), ..as_built })
}

fn may_overlap(contours: &ContourPair<'_>, caution: Caution) -> Result<bool> {
    Ok(contours.at(Extreme::Greatest, caution)?.overlap(contours.guard_km(caution))?.is_some())
}

/// An overlap with a presumed neighbour is left open if that may be a 73.215 station, whose own contour is clear.
fn if_it_uses_73_215(_: &Examiner<'_>, comparison: &Comparison<'_>) -> Result<Option<Exception>> {
    let note = format!("{} is drawn non-directional at its class maximum: {B}.", comparison.other.station.name());
    let presumed = comparison.contours();
    let as_built = ContourPair {
        interfering: presumed.interfering.at_own_facilities(),
        protected_level: presumed.protected_level.at_own_facilities(),
        ..presumed
    };
    if model(comparison.other)? == Model::Unknown {
        let drawn = as_built.overlap(as_built.guard_km(comparison.caution))?;
        let overlaps = drawn.as_ref().is_some_and(|overlap| overlap.exists());
        if !overlaps || as_built.doubt(drawn.as_ref(), comparison.caution)?.is_some() {
            let note =
                format!("{note} If it is a 73.215 station, its own facilities count, and may clear. {SETTLE_IT}");
            return Ok(Some(Exception::new(Cases::open(Cause::UnrecordedFact), note)));
        }
    }
    Ok(Some(Exception::new(Cases::BROKEN, note)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the rows' protected contours, as the rule prints them.
    #[test]
    fn each_part_of_the_table_has_the_sum_of_the_rule_text() {
        assert_eq!(CARIBBEAN_DBU.map(|rows| rows.concat().into_iter().map(u16::from).sum::<u16>()), [554, 570, 546]);
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let table = &rule_tables("73.215")[0];
        let printed = table.iter().filter(|row| row[0].starts_with("Class")).map(|row| numbers(&row[1..].join(" ")));
        let ours = CARIBBEAN_DBU.iter().zip(RATIOS_DB).flat_map(|(rows, ratio_db)| {
            rows.map(|row| row.map(|dbu| [f64::from(dbu) + ratio_db, f64::from(dbu)]).concat())
        });
        assert_eq!(Vec::from_iter(printed), Vec::from_iter(ours));
    }
}
