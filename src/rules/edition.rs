//! The editions of the rules.

use std::fmt;
use std::str::FromStr;

use super::commercial::s73_315_community::CITY_GRADE;
use super::nce::{s73_509_overlap, s73_525_channel_6};
use super::{Applicant, class_of, edition_1983, service_contour};
use crate::contour::{ContourLevel, Facility};
use crate::error::{Error, Result, quoted};
use crate::station::{CHANNEL_200, Service};

/// Which text of the rules applies.
///
/// ```
/// use fmcontour::Edition;
///
/// assert_eq!("1983".parse::<Edition>()?, Edition::Of1983);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// 47 CFR as of early 2025.
    #[default]
    Current,
    /// 47 CFR 73.509 to 73.511 as of 1983.
    Of1983,
}

impl Edition {
    /// The kinds of applicant whose rules it has in full.
    pub(super) fn applicants(self) -> &'static [Applicant] {
        match self {
            Self::Current => Applicant::ALL,
            Self::Of1983 => &[Applicant::Noncommercial, Applicant::ClassD],
        }
    }

    /// The contours that an applicant's maps show, whatever is found.
    pub(crate) fn own_levels(facility: &Facility) -> Result<Vec<ContourLevel>> {
        let mut levels = vec![ContourLevel::SERVICE];
        if Applicant::of(&facility.station) == Ok(Applicant::Commercial) {
            levels.extend([service_contour(&facility.station, class_of(facility)?), CITY_GRADE]);
        }
        Ok(levels)
    }

    /// The contours that this edition draws around a station: the protected one first.
    pub(crate) fn usual_levels(self, facility: &Facility) -> Vec<ContourLevel> {
        if facility.station.service == Service::Tv {
            return vec![s73_525_channel_6::PROTECTED];
        }
        let interfering_dbu = match self {
            Self::Current => s73_509_overlap::INTERFERING_DBU,
            Self::Of1983 => edition_1983::s73_509_overlap::INTERFERING_DBU,
        };
        let mut levels = vec![ContourLevel::SERVICE];
        levels.extend(interfering_dbu.map(ContourLevel::interfering));
        if facility.station.channel == CHANNEL_200 {
            levels.push(ContourLevel::interfering(s73_525_channel_6::CHANNEL_200_DBU));
        }
        levels.dedup();
        levels
    }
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
