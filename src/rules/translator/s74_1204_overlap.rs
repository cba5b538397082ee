//! 47 CFR 74.1204: what a translator must protect.

use super::s74_1204_borders::stays_out_of_canada;
use super::s74_1204_fill_in::{self as fill_in, E};
use crate::atlas::Country;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::check::Checks;
use crate::rules::lpfm::s73_811_power as lpfm_limits;
use crate::rules::paragraph::Concerns;
use crate::rules::protection::{Exceptions, adjacency};
use crate::rules::reach::{ADJACENT, FM_SERVICES, INTERMEDIATE_FREQUENCY};
use crate::rules::rule::Rule;
use crate::rules::spacing::Spacing;
use crate::rules::tables::s73_207_separations::{DOMESTIC, widest};
use crate::rules::tables::s74_1204_protected_contours::{COMMERCIAL_CLASS_B, RATIOS_DB};
use crate::rules::{Applicant, Application, Distance, IfOverlapping, Neighbour, Paragraph, Protection, Reach};
use crate::rules::{class_of, haat_m, service_contour};
use crate::station::{COMMERCIAL_CHANNELS, Class, Service};
use crate::uncertainty::{Cases, Cause};
use crate::units::to_db;

const A: &Paragraph = &Paragraph::checked("74.1204(a)", "Overlap that a translator causes");
const B: &Paragraph = &Paragraph::applied("74.1204(b)", "How contours are drawn");
const C: &Paragraph = &Paragraph::checked("74.1204(c)", "Existing overlap, with `--modifies`");
const D: &Paragraph =
    &Paragraph::checked("74.1204(d)", "Overlap over water, and the showing that nobody is interfered with");
const F: &Paragraph = &Paragraph::not_checked("74.1204(f)", "Listener complaints")
    .left_to_applicant(Concerns::Applicant, "74.1204(f) listener complaints, and 74.1232 eligibility");
const G: &Paragraph = &Paragraph::checked("74.1204(g)", "Spacing to 53 and 54 channels away, from 100 W");
const J: &Paragraph = &Paragraph::not_checked("74.1204(j)", "Translators from before June 1991");

/// Paragraph (g) exempts translators with less.
const IF_SPACING_FROM_KW: f64 = 0.1;

const CO_OR_FIRST_ADJACENT: Exceptions = Exceptions { water: Some(D), existing: Some(C), ..Exceptions::NONE };
const SECOND_OR_THIRD_ADJACENT: Exceptions = Exceptions { showing: Some(D), ..CO_OR_FIRST_ADJACENT };
const FILL_IN: Exceptions = Exceptions { own: Some((E, fill_in::exception)), ..CO_OR_FIRST_ADJACENT };

pub(crate) struct TranslatorOverlap;

impl Rule for TranslatorOverlap {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C, D, E, F, G, J]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let protecting = |protected: ContourLevel, services| {
            let distance =
                |apart: u16| Some(Distance::caused(protected.dbu + RATIOS_DB[usize::from(apart)], protected));
            Reach::around(channel, &ADJACENT, services, distance).into_iter().map(Reach::fixed)
        };
        let any_class = protecting(ContourLevel::SERVICE, FM_SERVICES)
            .map(|reach| Reach { assumed_erp_kw: lpfm_limits::MOST_KW, ..reach });
        let class_b =
            protecting(COMMERCIAL_CLASS_B, &[Service::Fm]).filter(|reach| COMMERCIAL_CHANNELS.contains(&reach.channel));
        let spaced = Reach::around(channel, &INTERMEDIATE_FREQUENCY, &[Service::Fm], widest);
        let spaced = spaced.into_iter().map(|reach| Reach { from_erp_kw: IF_SPACING_FROM_KW, ..reach });
        any_class.chain(class_b).chain(spaced).collect()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        let Some(apart) = adjacency(applicant, other) else { return Ok(()) };
        let theirs = &other.station;
        let protected = match theirs.service {
            _ if theirs.is_foreign() => return Ok(()),
            Service::LowPower if apart > 1 => return Ok(()),
            Service::LowPower if !theirs.is_licensed() => at_maximum_facilities(other)?,
            Service::Fm if !theirs.in_reserved_band() => service_contour(theirs, class_of(other)?),
            _ => ContourLevel::SERVICE,
        };
        let is_primary = theirs.is_primary_of(&applicant.station);
        let if_overlapping = match apart {
            1.. if is_primary => IfOverlapping::Prohibited(&FILL_IN),
            0 | 1 => IfOverlapping::Prohibited(&CO_OR_FIRST_ADJACENT),
            _ => IfOverlapping::Prohibited(&SECOND_OR_THIRD_ADJACENT),
        };
        out.push(Protection::caused(A, protected.dbu + RATIOS_DB[apart], protected, if_overlapping));
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        if application.applicant.station.erp_kw < IF_SPACING_FROM_KW {
            out.add(G, Cases::MET, || {
                "Under 100 W, a translator needs no spacing to stations 53 or 54 channels away.".to_owned()
            });
            return Ok(());
        }
        let mut listed = false;
        for other in application.neighbours {
            listed |= check_if_spacing(application, other, out)?;
        }
        if !listed {
            out.add(G, Cases::MET, || "No station 53 or 54 channels away is near its minimum spacing.".to_owned());
        }
        Ok(())
    }
}

/// The note to (a)(4), with 73.811(a): 100 W at 30 m, or the power that reaches 5.6 km from higher up.
fn at_maximum_facilities(lpfm: &Facility) -> Result<ContourLevel> {
    let haat_m = haat_m(lpfm)?;
    let most_dbk = if haat_m <= lpfm_limits::REFERENCE_HAAT_M {
        to_db(lpfm_limits::MOST_KW)
    } else {
        (ContourLevel::SERVICE.dbu - Curve::F50_50.reaching_dbu(haat_m, lpfm_limits::MOST_KM))
            .max(to_db(lpfm_limits::LEAST_KW))
    };
    Ok(ContourLevel::SERVICE.boosted((most_dbk - lpfm.erp_dbk).max(0.0)).at_full_power())
}

/// Paragraph (g), which counts a translator as Class A. Says whether the spacing was near enough to list.
fn check_if_spacing(application: &Application<'_>, other: &Neighbour<'_>, out: &mut Checks<'_>) -> Result<bool> {
    let theirs = &other.facility.station;
    let apart = theirs.channel.abs_diff(application.applicant.station.channel);
    if !INTERMEDIATE_FREQUENCY.contains(&apart) || !theirs.is_full_service() {
        return Ok(false);
    }
    if Country::of_code(&theirs.country) == Some(Country::Canada)
        && stays_out_of_canada(application.applicant, application.caution)?
    {
        return Ok(false);
    }
    let class = match class_of(other.facility)? {
        Some(Class::A1 | Class::AA) => Class::A,
        class => class.unwrap_or(Class::C),
    };
    let Some(required_km) = DOMESTIC.required_km(Class::A, class, apart) else { return Ok(false) };
    // Mexico's agreement lets nothing reduce the distance. Another country may accept less.
    let negotiable = theirs.is_foreign() && Country::of_code(&theirs.country) != Some(Country::Mexico);
    let if_short = if negotiable { Cases::open(Cause::Discretion) } else { Cases::BROKEN };
    let spacing = Spacing { paragraph: G, other, classes: (Class::A, class), required_km };
    Ok(spacing.report(application, out, |_| (if_short, "Under 100 W a translator is exempt.")))
}
