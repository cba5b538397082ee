//! 47 CFR 73.807(a)-(e): an LPFM station's spacing to domestic stations.

use super::s73_807_separations::{A, B, C, CLASS_D_KM, Protected, lists_no_haat, service_km, widest_km};
use super::s73_807_waiver::{self as waiver, E};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::reach::ADJACENT;
use crate::rules::rule::Rule;
use crate::rules::spacing::{LISTED_KM, distance_text, margin_text};
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::{Applicant, Application, Condition, Distance, Neighbour, Paragraph, Reach};
use crate::station::{Class, Service};
use crate::uncertainty::{AssumptionKind, Cases, Cause, Extreme};

const SECTION: &Paragraph = &Paragraph::applied("73.807", "LPFM spacing, by the formula of 73.208").left_to_applicant(
    Concerns::Edition,
    "The 2026 amendment of the LPFM rules (FCC 26-14), whose text was not available",
);
const A_2: &Paragraph =
    &Paragraph::checked("73.807(a)(2)", "Spacing on the third adjacent channel to a radio reading service");
const D: &Paragraph =
    &Paragraph::checked("73.807(d)", "A short-spaced station that moves no closer, with `--modifies`");
const THIRD_ADJACENT_COMPLAINTS: &Paragraph =
    &Paragraph::advisory("73.810", "A shortfall on the third adjacent channel, which brings stricter remedies");
const ANTENNAS: &Paragraph = &Paragraph::not_checked("73.816", "The exhibits for a directional LPFM antenna");
const INPUT_SIGNALS: &Paragraph = &Paragraph::not_checked("73.827", "Interference to a translator's input")
    .left_to_applicant(
        Concerns::Applicant,
        "73.827, the input signals of translators within 10 km; and 73.860, ownership",
    );

const SECOND_ADJACENT: usize = 2;
const THIRD_ADJACENT: usize = 3;
const PROTECTED_SERVICES: &[Service] = &[Service::Fm, Service::Translator, Service::LowPower, Service::Allotment];

const NO_CLOSER: &str = "The licensed site is no further off, and 73.807(d) lets a move keep or improve that. If the \
    licence rests on a waiver, the FCC may ask for its showing again.";
const NO_CLOSER_BUT_INTERFERES: &str = "The licensed site is no further off, which 73.807(d) allows. But the showing \
    fails, so a licence that rests on a waiver would lose it.";
const ALLOWED_ON_THIRD: &str =
    "That is allowed on the third adjacent channel, but 73.810(a) then bars any actual interference.";
const UNLESS_READING_SERVICE: &str = "That is allowed on the third adjacent channel, unless the station carries a \
    radio reading service: 73.807(a)(2). 73.810(a) then bars any actual interference.";
const READING_SERVICE: &str = "It carries a radio reading service, so the third adjacent channel is protected too.";

pub(crate) struct LowPowerSpacing;

impl Rule for LowPowerSpacing {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION, A, A_2, B, C, D, E, THIRD_ADJACENT_COMPLAINTS, ANTENNAS, INPUT_SIGNALS]
    }

    /// The station files need hold only what could block it. What could interfere with it is looked for further off.
    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let required = |apart: u16| Some(Distance::Spacing(widest_km(apart.into()).0));
        let listed = |apart: u16| Some(Distance::Spacing(listed_within_km(apart.into())));
        [
            Reach::around(channel, &ADJACENT, PROTECTED_SERVICES, required),
            Reach::around(channel, &ADJACENT, &[], listed),
        ]
        .concat()
    }

    fn assumes(&self) -> &'static [AssumptionKind] {
        &[AssumptionKind::ReadingServices, AssumptionKind::NoAllotments]
    }

    fn reads_terrain_of(&self, applicant: &Facility, other: &Facility) -> bool {
        let Some(apart) = domestic_adjacency(applicant, other) else { return false };
        let km = rounded_km(applicant.station.position, other.station.position);
        let widest_km = match other.station.service {
            Service::Translator => Protected::LargeTranslator.required_km(apart),
            _ if apart == SECOND_ADJACENT => widest_km(apart).0,
            _ => 0.0,
        };
        km < widest_km || (lists_no_haat(&other.station) && is_near(other, apart, km))
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let before = out.list.len();
        for other in application.neighbours {
            if let Some(separation) = Separation::between(application, other, out.wants(Cases::NOTED))? {
                separation.report(out)?;
            }
        }
        if out.list.len() == before {
            out.add(SECTION, Cases::MET, || {
                format!("Every station and allotment clears its spacing by {LISTED_KM} km or more, and none would interfere.")
            });
        }
        Ok(())
    }
}

fn listed_within_km(apart: usize) -> f64 {
    let (required_km, no_interference_km) = widest_km(apart);
    no_interference_km.max(required_km + LISTED_KM)
}

/// Whether any row that a record could take would list it.
fn is_near(other: &Facility, apart: usize, km: f64) -> bool {
    let largest = Protected::LargeTranslator;
    km < match other.station.service {
        Service::Translator => largest.no_interference_km(apart).max(largest.required_km(apart) + LISTED_KM),
        _ => listed_within_km(apart),
    }
}

fn domestic_adjacency(applicant: &Facility, other: &Facility) -> Option<usize> {
    let (station, apart) = (&other.station, applicant.station.channel.abs_diff(other.station.channel));
    let is_protected = PROTECTED_SERVICES.contains(&station.service) && !station.is_foreign();
    (is_protected && ADJACENT.contains(&apart)).then_some(apart.into())
}

/// The applicant's distance to one neighbour, and the row of the tables for it.
struct Separation<'a> {
    application: &'a Application<'a>,
    other: &'a Neighbour<'a>,
    apart: usize,
    protected: Protected,
    actual_km: f64,
}

impl<'a> Separation<'a> {
    /// `None` where the neighbour is too far to matter; or, if near misses are wanted, to list.
    fn between(application: &'a Application<'a>, other: &'a Neighbour<'a>, near_misses: bool) -> Result<Option<Self>> {
        let (applicant, theirs) = (application.applicant, other.facility);
        let Some(apart) = domestic_adjacency(applicant, theirs) else { return Ok(None) };
        let actual_km = rounded_km(applicant.station.position, theirs.station.position);
        if !is_near(theirs, apart, actual_km) || (!near_misses && actual_km >= widest_km(apart).0) {
            return Ok(None);
        }
        let protected = Protected::of(theirs, applicant.site.zone(), apart, 0.0)?;
        let listed_km = protected.no_interference_km(apart).max(protected.required_km(apart) + LISTED_KM);
        let is_listed = protected.required_km(apart) > 0.0 && actual_km < listed_km;
        let separation = Self { application, other, apart, protected, actual_km };
        // A neighbour whose row is in doubt may be short by the other row from further off than its own lists it.
        Ok((is_listed || separation.doubt()?.is_some()).then_some(separation))
    }

    fn is_short_of(&self, protected: Protected) -> bool {
        self.actual_km < protected.required_km(self.apart)
    }

    fn report(&self, out: &mut Checks<'_>) -> Result<()> {
        let (is_short, doubt) = (self.is_short_of(self.protected), self.doubt()?);
        let (mut cases, mut note) = if is_short || doubt.is_some() { self.if_short()? } else { self.if_met(out)? };
        let showing = if self.apart == SECOND_ADJACENT && self.application.weighs_waivers && !cases.passes() {
            waiver::weigh_showing(self.application, self.other, (&mut cases, &mut note), out.wants_messages())?
        } else {
            None
        };
        if let Some((cause, why)) = doubt.filter(|_| !cases.passes()) {
            (cases, note) = (Cases::open(cause), format!("{why} {note}"));
        }
        let required_km = self.protected.required_km(self.apart);
        let paragraph = if self.apart == THIRD_ADJACENT && !cases.passes() { A_2 } else { self.protected.paragraph() };
        let check = out.add_distance(paragraph, cases, self.other, (Some(required_km), self.actual_km), || {
            let facts = distance_text(&self.other.facility.station, self.actual_km);
            let margin = margin_text(self.actual_km - required_km);
            format!("{facts}. LPFM needs {required_km} km from {}: {margin}. {note}", self.protected)
                .trim_end()
                .to_owned()
        });
        if let Some(check) = check {
            check.no_interference_km = Some(self.protected.no_interference_km(self.apart));
            (check.showing_clearance_m, check.showing) = (showing.as_ref().map(|made| made.clearance_m()), showing);
            check.condition = (self.apart == SECOND_ADJACENT).then_some(Condition::Waiver);
        }
        Ok(())
    }

    /// What could put the neighbour in a row that gives another result.
    fn doubt(&self) -> Result<Option<(Cause, String)>> {
        let (Application { applicant, caution, .. }, other) = (*self.application, self.other.facility);
        let is_short = self.is_short_of(self.protected);
        let is_class_d = other.station.is_class_d() && self.protected == Protected::Class(Class::D);
        if is_class_d
            && !is_short
            && self.is_short_of(Protected::Class(Class::A))
            && service_km(other, 0.0)? > CLASS_D_KM
        {
            let why = "Its 60 dBu contour is over 5 km unless it is rounded, so the FCC may protect it as Class A.";
            return Ok(Some((Cause::Discretion, why.to_owned())));
        }
        let may_be_large =
            other.station.service == Service::Translator && lists_no_haat(&other.station) && other.wants_terrain();
        if may_be_large && !is_short && self.is_short_of(Protected::LargeTranslator) {
            return Ok(Some((
                Cause::NoTerrain,
                "It lists no HAAT, so its row is not known. Give --terrain to settle it.".to_owned(),
            )));
        }
        let (cause, extreme) = (Cause::COARSE_TERRAIN, if is_short { Extreme::Least } else { Extreme::Greatest });
        if !lists_no_haat(&other.station) || !cause.affects(other, caution)? {
            return Ok(None);
        }
        let raised_m = Cause::shift(&[cause], other, caution, extreme)?.raised_m;
        let differs = self.is_short_of(Protected::of(other, applicant.site.zone(), self.apart, raised_m)?) != is_short;
        differs.then(|| Ok((cause, cause.explain(&[other], caution)?))).transpose()
    }

    fn if_short(&self) -> Result<(Cases, String)> {
        let (cases, note) = match self.apart {
            THIRD_ADJACENT => self.on_third_adjacent(),
            _ => (Cases::BROKEN, ""),
        };
        Ok(if !cases.passes() && self.is_no_closer() {
            self.if_no_closer()?
        } else if self.apart == SECOND_ADJACENT && self.application.weighs_waivers {
            waiver::weigh(self.application, self.other)?
        } else {
            (cases, note.to_owned())
        })
    }

    /// Paragraph (d) speaks only of distance, so it cannot excuse interference that the applicant's own showing finds.
    fn if_no_closer(&self) -> Result<(Cases, String)> {
        let Separation { application, other, .. } = *self;
        let is_weighed =
            self.apart == SECOND_ADJACENT && application.weighs_waivers && !application.is_within_licence();
        Ok(if is_weighed && waiver::is_refuted(application, other)? {
            (Cases::open(Cause::UnrecordedFact), NO_CLOSER_BUT_INTERFERES.to_owned())
        } else {
            (Cases::EXCEPTED, NO_CLOSER.to_owned())
        })
    }

    /// Paragraph (a)(2).
    fn on_third_adjacent(&self) -> (Cases, &'static str) {
        let (station, kind) = (&self.other.facility.station, AssumptionKind::ReadingServices);
        match station.reading_service {
            Some(true) if station.service == Service::Fm => (Cases::BROKEN, READING_SERVICE),
            None if station.service == Service::Fm => {
                let doubt = self.application.caution.doubts(kind).then_some(Cause::Assumed(kind));
                (Cases::NOTED.or_open(doubt), UNLESS_READING_SERVICE)
            }
            _ => (Cases::NOTED, ALLOWED_ON_THIRD),
        }
    }

    /// Paragraph (d).
    fn is_no_closer(&self) -> bool {
        let (channel, theirs) = (self.application.applicant.station.channel, self.other.facility.station.position);
        self.application.licensed.is_some_and(|licensed| {
            licensed.station.channel == channel && rounded_km(licensed.station.position, theirs) <= self.actual_km
        })
    }

    /// A spacing that is met may still bring interference, or rest on how a translator is sorted.
    fn if_met(&self, out: &Checks<'_>) -> Result<(Cases, String)> {
        if !(self.application.is_proposal && out.wants(Cases::NOTED)) {
            return Ok((Cases::MET, String::new()));
        }
        let clean_km = self.protected.no_interference_km(self.apart);
        let received = (self.actual_km < clean_km)
            .then(|| format!("It may interfere with the LPFM station, which is within {clean_km} km of it."));
        let notes = Vec::from_iter(received.into_iter().chain(self.by_longest_radial()?));
        Ok((Cases::noted_if(!notes.is_empty()), notes.join(" ")))
    }

    fn by_longest_radial(&self) -> Result<Option<String>> {
        let other = self.other.facility;
        if other.station.service != Service::Translator || !self.is_short_of(Protected::LargeTranslator) {
            return Ok(None);
        }
        let Ok(heights) = other.heights() else {
            return Ok(Some("Its longest radial was not tried, for want of its terrain.".to_owned()));
        };
        let km = match other.station.antenna.exact_pattern() {
            Some(_) => other.contour(ContourLevel::SERVICE)?.max_km,
            None => Curve::F50_50.distance_km(other.station.erp_kw, heights.max_m, ContourLevel::SERVICE.dbu)?,
        };
        let row = Protected::translator_reaching(km);
        Ok(self.is_short_of(row).then(|| {
            format!(
                "By its longest radial, of {km:.1} km, it would need {} km, and this would fail. The FCC has sorted \
                 translators by their one HAAT.",
                row.required_km(self.apart)
            )
        }))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::contour::{HeightBasis, Method, Site};
    use crate::geodesy::{KM_PER_DEGREE, Position};
    use crate::station::Station;

    fn facility(service: Service, channel: u16, haat_m: Option<f64>, km_north: f64) -> Facility {
        let position = Position::wrapped(38.0 + km_north / KM_PER_DEGREE, -98.0);
        let station = Station { service, haat_m, rcamsl_m: Some(600.0), ..Station::new("NEW", channel, position, 0.1) };
        Facility::new(station, Arc::new(Site::new(position, HeightBasis::Uniform, None, Method::Fast)))
    }

    /// A waiver draws a station within Class C's 93 km, and a longest radial matters within a translator's 39 km.
    #[test]
    fn terrain_is_asked_for_just_where_a_check_reads_it() {
        let applicant = facility(Service::LowPower, 250, Some(30.0), 0.0);
        for (service, channel, haat_m, within_km) in [
            (Service::Fm, 252, Some(100.0), 93.0),
            (Service::Translator, 250, Some(100.0), 39.0),
            (Service::Translator, 250, None, 67.0),
            (Service::Fm, 250, None, 203.0),
        ] {
            let reads = |km| LowPowerSpacing.reads_terrain_of(&applicant, &facility(service, channel, haat_m, km));
            assert_eq!([within_km - 1.0, within_km].map(reads), [true, false], "{service} on {channel}");
        }
        assert!(!LowPowerSpacing.reads_terrain_of(&applicant, &facility(Service::Fm, 250, Some(100.0), 10.0)));
    }
}
