//! The rules of 47 CFR, one file a section. They name the contours to compare, and draw none.

use edition_1983::s73_509_overlap as overlap_1983;
use edition_1983::s73_511_power as power_1983;
pub(crate) use exceptions::existing_overlap;
use general::s73_207_borders as border;
use nce::s73_501_channel_200 as channel_200;
use nce::s73_509_overlap as overlap;
use nce::s73_510_antenna as antenna;
use nce::s73_511_power as power;
use nce::s73_515_community as community;
use nce::s73_525_channel_6 as channel_6;
pub(crate) use tables::s73_211_classes as classes;
mod edition_1983;
mod exceptions;
mod general;
mod nce;
mod protection;
mod tables;
mod translator;
use nce::s73_507_spacing as spacing;
use tables::s73_207_separations as separations;
use translator::s74_1204_overlap as translator_overlap;
use translator::s74_1205_channel_6 as translator_channel_6;
use translator::s74_1235_power as translator_power;
mod check;
pub(crate) use exceptions::water;

use std::fmt;
use std::str::FromStr;

pub(crate) use antenna::{DEEPEST_DB, STEEPEST_DB};
use check::Checks;
pub(crate) use check::Wanted;
pub use check::{Check, Verdict};
pub(crate) use community::COVERAGE;
pub(crate) use power::MINIMUM;
pub(crate) use protection::{Exceptions, IfOverlapping, Protection};
pub(crate) use separations::widest_km;

use crate::atlas::{Population, Shape};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Error, Result, quoted};
use crate::station::{Class, Service, Station};

/// One section's part in a study. Either function may do nothing.
pub(crate) struct Rule {
    /// Adds the contours of the applicant and one other station that the section compares.
    protections: fn(&Facility, &Facility, &mut Vec<Protection>) -> Result<()>,
    /// Adds its other results.
    checks: fn(&Application<'_>, &mut Checks<'_>) -> Result<()>,
}

impl Rule {
    const NOTHING: Self = Self { protections: |_, _, _| Ok(()), checks: |_, _| Ok(()) };
}

const CURRENT_STATIONS: &[Rule] = &[
    overlap::RULE,
    channel_200::RULE,
    channel_6::RULE,
    antenna::RULE,
    power::RULE,
    spacing::RULE,
    border::RULE,
    community::RULE,
];
const CURRENT_TRANSLATORS: &[Rule] = &[
    translator_overlap::RULE,
    translator_channel_6::RULE,
    translator_power::RULE,
    channel_200::RULE,
    channel_6::RULE,
    border::RULE,
];
const OF_1983: &[Rule] = &[overlap_1983::RULE, antenna::RULE_1983, power_1983::RULE];

/// Which text of the rules applies.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// 47 CFR as of early 2025.
    #[default]
    Current,
    /// 47 CFR 73.509 to 73.511 as of 1983.
    Of1983,
}

/// Another record near the applicant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour<'a> {
    pub(crate) facility: &'a Facility,
    /// Its place among the study's records.
    pub(crate) index: usize,
    pub(crate) distance_km: f64,
}

/// What the rules may ask about one applicant.
#[derive(Clone, Copy)]
pub(crate) struct Application<'a> {
    pub(crate) applicant: &'a Facility,
    pub(crate) neighbours: &'a [Neighbour<'a>],
    /// A record under scan may rest on facts that the files do not hold. A proposal states its own.
    pub(crate) is_proposal: bool,
    /// The licensed facility that the proposal changes.
    pub(crate) licensed: Option<&'a Facility>,
    /// A fill-in translator's primary station, if the files hold it.
    pub(crate) primary: Option<&'a Facility>,
    pub(crate) has_channel_6: bool,
    pub(crate) community: Option<&'a Shape>,
    pub(crate) population: Option<&'a Population>,
}

impl Edition {
    fn rules(self, applicant: &Station) -> &'static [Rule] {
        match (self, applicant.service) {
            (Self::Of1983, _) => OF_1983,
            (Self::Current, Service::Translator) => CURRENT_TRANSLATORS,
            (Self::Current, _) => CURRENT_STATIONS,
        }
    }

    /// What kind of applicant this is, if the edition has no rules for it.
    pub(crate) fn lacks_rules_for(self, applicant: &Station) -> Option<&'static str> {
        Some(match applicant.service {
            _ if applicant.is_foreign() => "a foreign station",
            Service::Fm if applicant.class == Some(Class::LP1) => "a low power FM (LPFM) station, which 73.807 governs",
            Service::Fm if applicant.is_class_d() || applicant.in_reserved_band() => return None,
            Service::Fm => "a commercial full-service station on channels 221-300, which 73.207 and 73.215 govern",
            Service::Translator if self == Self::Current => return None,
            Service::Translator => "a translator, for which the 1983 edition has no rule",
            Service::LowPower => "a low power FM (LPFM) station, which 73.807 governs",
            Service::Booster => "a booster",
            Service::Auxiliary => "an auxiliary antenna",
            Service::Allotment => "an allotment",
            Service::Tv => "a TV station",
        })
    }

    pub(crate) fn protections(self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        out.clear();
        self.rules(&applicant.station).iter().try_for_each(|rule| (rule.protections)(applicant, other, out))
    }

    pub(crate) fn checks(self, application: &Application<'_>, wanted: Wanted) -> Result<Vec<Check>> {
        let mut checks = Checks::new(application.applicant, wanted);
        self.rules(&application.applicant.station)
            .iter()
            .try_for_each(|rule| (rule.checks)(application, &mut checks))?;
        Ok(checks.list)
    }

    /// The distance within which a record on a channel counts for spacing, whatever its contours.
    pub(crate) fn spacing_range_km(self, applicant: &Station, channel: u16) -> Option<f64> {
        if self == Self::Of1983 {
            return None;
        }
        if channel == 6 {
            return channel_6::affected_within_km(applicant.channel);
        }
        let apart = applicant.channel.abs_diff(channel);
        let exempt = applicant.service == Service::Translator
            && (apart <= 3 || !translator_overlap::needs_if_spacing(applicant));
        widest_km(apart).filter(|_| !exempt)
    }

    /// The services that the applicant must protect.
    pub(crate) fn protected_services(self, applicant: &Station) -> &'static [Service] {
        let any = match self {
            Self::Current => !applicant.is_full_service(),
            Self::Of1983 => applicant.channel == 200 || applicant.channel > 220,
        };
        if any { &[Service::Fm, Service::Translator, Service::LowPower] } else { &[Service::Fm] }
    }

    /// The FM channels on which the applicant must protect something. Channel 200 is nearly empty,
    /// so a file without it proves nothing.
    pub(crate) fn protected_channels(self, applicant: &Station) -> impl Iterator<Item = u16> {
        let channel = applicant.channel;
        let by_if =
            self == Self::Current && (applicant.is_full_service() || translator_overlap::needs_if_spacing(applicant));
        related_channels(channel).filter(move |other| *other > 200 && (other.abs_diff(channel) <= 3 || by_if))
    }

    /// What an applicant of this kind must still settle elsewhere.
    pub(crate) fn not_checked(self, applicant: &Station, with_community: bool) -> Vec<&'static str> {
        let (current, translator, full) =
            (self == Self::Current, applicant.service == Service::Translator, applicant.is_full_service());
        let items = [
            (!current, "Every rule but 73.509, 73.510(b) and 73.511 as they stood in 1983"),
            (current && full && !with_community, "73.515 coverage of the community: give --community"),
            (
                current && !translator && applicant.in_reserved_band(),
                "73.525(c) and (e), the channel 6 population study",
            ),
            (
                current && applicant.channel.abs_diff(206) <= 3,
                "73.501 note 2, the United Nations' use of channel 206 in New York",
            ),
            (applicant.is_class_d(), "73.506 and 73.512, Class D's 10 W transmitter limit and its choice of channel"),
            (translator, "74.1204(f) listener complaints, and 74.1232 eligibility"),
            (current, "Treaty contours towards Canada and Mexico"),
            (current, "Quiet zones, tower registration, RF exposure and all non-technical rules"),
        ];
        items.into_iter().filter(|item| item.0).map(|item| item.1).collect()
    }

    /// The contours that this edition draws around a station: the protected one first.
    pub(crate) fn usual_levels(self, facility: &Facility) -> Vec<ContourLevel> {
        if facility.station.service == Service::Tv {
            return vec![channel_6::PROTECTED];
        }
        let interfering = if self == Self::Current { overlap::INTERFERING_DBU } else { overlap_1983::INTERFERING_DBU };
        let mut levels = vec![ContourLevel::SERVICE];
        levels.extend(interfering.map(ContourLevel::interfering));
        levels
            .extend((facility.station.channel == 200).then_some(ContourLevel::interfering(channel_6::CHANNEL_200_DBU)));
        levels.dedup();
        levels
    }
}

/// The channels that any rule relates to one: adjacent, an intermediate frequency away, and TV channel 6.
pub(crate) fn related_channels(channel: u16) -> impl Iterator<Item = u16> {
    let steps = [-54, -53, -3, -2, -1, 0, 1, 2, 3, 53, 54].into_iter();
    let fm = steps.filter_map(move |step| channel.checked_add_signed(step)).filter(|other| (200..=300).contains(other));
    fm.chain((channel <= 220).then_some(6))
}

/// The widest contours that any rule draws around a station, interfering and protected, when it
/// meets one so many channels away. They size the search for neighbours.
pub(crate) fn widest_levels(station: &Station, other_channel: u16) -> Option<(ContourLevel, ContourLevel)> {
    let (channel, apart) = (station.channel, station.channel.abs_diff(other_channel));
    let interfering_dbu = match (channel, other_channel) {
        (6, _) => return Some((ContourLevel::interfering(200.0), channel_6::PROTECTED)),
        (200, 6) => channel_6::CHANNEL_200_DBU,
        (_, 6) => 54.0,
        _ => *[34.0, 48.0, 80.0, 94.0].get(usize::from(apart))?,
    };
    let protected = match station.service {
        // An unlicensed LPFM record may be raised from 1 W to 100 W.
        Service::LowPower if !station.is_licensed() => {
            ContourLevel::SERVICE.boosted((-10.0 - crate::units::to_db(station.erp_kw)).max(0.0))
        }
        Service::Fm if channel > 220 => ContourLevel::protected(54.0),
        _ => ContourLevel::SERVICE,
    };
    Some((ContourLevel::interfering(interfering_dbu), protected))
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Current => "current",
            Self::Of1983 => "1983",
        })
    }
}

impl FromStr for Edition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "current" => Ok(Self::Current),
            "1983" => Ok(Self::Of1983),
            _ => Err(Error::Invalid(format!("{} is not a rule edition. Use current or 1983", quoted(text)))),
        }
    }
}

impl serde::Serialize for Edition {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
