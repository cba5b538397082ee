//! The kinds of applicant that there are rules for.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::profile::Profile;
use super::{commercial, lpfm, nce, translator};
use crate::error::{Error, quoted};
use crate::station::{Class, Service, Station};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Applicant {
    /// A full-service station in the reserved band.
    Noncommercial,
    ClassD,
    Translator,
    LowPower,
    /// A full-service station on channels 221-300, whoever owns it.
    Commercial,
}

impl Applicant {
    pub(crate) const ALL: &[Self] =
        &[Self::Noncommercial, Self::ClassD, Self::Translator, Self::LowPower, Self::Commercial];

    /// The kind of applicant that a station would be; or else what it is, in words.
    pub(crate) fn of(station: &Station) -> Result<Self, &'static str> {
        if station.is_foreign() {
            return Err("a foreign station");
        }
        match station.service {
            Service::Fm if station.class == Some(Class::LP1) => Ok(Self::LowPower),
            Service::Fm if station.is_class_d() => Ok(Self::ClassD),
            Service::Fm if station.in_reserved_band() => Ok(Self::Noncommercial),
            Service::Fm => Ok(Self::Commercial),
            Service::Translator => Ok(Self::Translator),
            Service::LowPower => Ok(Self::LowPower),
            Service::Booster => Err("a booster"),
            Service::Auxiliary => Err("an auxiliary antenna"),
            Service::Allotment => Err("an allotment"),
            Service::Tv => Err("a TV station"),
        }
    }

    pub(crate) fn profile(self) -> &'static Profile {
        match self {
            Self::Noncommercial => &nce::FULL_SERVICE,
            Self::ClassD => &nce::CLASS_D,
            Self::Translator => &translator::PROFILE,
            Self::LowPower => &lpfm::PROFILE,
            Self::Commercial => &commercial::PROFILE,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.profile().name
    }

    pub(crate) fn band(self) -> RangeInclusive<u16> {
        self.profile().band.clone()
    }
}

/// The kinds of station that a scan takes as applicants. By default they are `nce` and `translator`.
///
/// ```
/// use fmcontour::{Options, Records, Study};
///
/// let mut options = Options::default();
/// options.applicants = "lpfm,commercial".parse()?;
/// let report = Study::new(Records::sample()?, options).scan(None)?;
/// assert!(report.checks.iter().any(|check| check.rule.starts_with("73.207")));
/// assert!(report.findings.iter().all(|finding| finding.rule != "73.509(a)"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Applicants(u8);

impl Applicants {
    /// Every kind that there are rules for.
    pub const ALL: Self = Self((1 << Applicant::ALL.len()) - 1);

    fn of(kinds: impl IntoIterator<Item = Applicant>) -> Self {
        Self(kinds.into_iter().fold(0, |set, kind| set | 1 << kind as u8))
    }

    pub(crate) fn contains(self, kind: Applicant) -> bool {
        self.0 & Self::of([kind]).0 != 0
    }
}

impl Default for Applicants {
    fn default() -> Self {
        Self::of([Applicant::Noncommercial, Applicant::ClassD, Applicant::Translator])
    }
}

/// `all`, or any of `nce`, `translator`, `lpfm` and `commercial` with commas between.
impl FromStr for Applicants {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut kinds = Vec::new();
        for word in text.split(',').map(|word| word.trim().to_ascii_lowercase()) {
            let (before, is_named) = (kinds.len(), |kind: &Applicant| word == "all" || word == kind.profile().word);
            kinds.extend(Applicant::ALL.iter().copied().filter(is_named));
            if kinds.len() == before {
                let choices = "Use all, or any of nce, translator, lpfm and commercial";
                return Err(Error::Invalid(format!("{} is not a kind of applicant. {choices}", quoted(&word))));
            }
        }
        Ok(Self::of(kinds))
    }
}
