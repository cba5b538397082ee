//! The FCC's services and classes.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, quoted};

/// The kind of station.
///
/// ```
/// use fmcontour::Service;
///
/// assert_eq!("translator".parse::<Service>()?, Service::Translator);
/// assert_eq!(Service::Translator.to_string(), "FX");
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Service {
    /// `FM`: a full-service or Class D station.
    Fm,
    /// `FX`: a translator.
    Translator,
    /// `FL`: a low power FM station.
    LowPower,
    /// `FB`: a booster.
    Booster,
    /// `FS`: an auxiliary antenna.
    Auxiliary,
    /// `FA` or `FR`: an allotment, which counts for spacing only.
    Allotment,
    /// `TV`: a television station or translator.
    Tv,
}

impl Service {
    /// Whether it transmits in the FM band, on a channel of its own.
    pub(crate) fn is_in_fm_band(self) -> bool {
        matches!(self, Self::Fm | Self::Translator | Self::LowPower)
    }

    pub(crate) fn code(self) -> &'static str {
        match self {
            Self::Fm => "FM",
            Self::Translator => "FX",
            Self::LowPower => "FL",
            Self::Booster => "FB",
            Self::Auxiliary => "FS",
            Self::Allotment => "FA",
            Self::Tv => "TV",
        }
    }
}

impl fmt::Display for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

impl FromStr for Service {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_ascii_uppercase().as_str() {
            "FM" => Self::Fm,
            "FX" | "TRANSLATOR" => Self::Translator,
            "FL" | "LPFM" => Self::LowPower,
            "FB" | "BOOSTER" => Self::Booster,
            "FS" | "AUXILIARY" => Self::Auxiliary,
            "FA" | "FR" => Self::Allotment,
            "TV" => Self::Tv,
            _ => {
                return Err(Error::Invalid(format!(
                    "{} is not a service. Use FM, FX, FL, FB, FS, FA or TV",
                    quoted(text)
                )));
            }
        })
    }
}

/// A station's class.
///
/// ```
/// assert_eq!("Class b1".parse::<fmcontour::Class>()?, fmcontour::Class::B1);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants are the FCC's own letters")]
pub enum Class {
    A,
    B1,
    B,
    C3,
    C2,
    C1,
    C0,
    C,
    D,
    /// Low power FM.
    LP1,
    /// Canada's smallest class.
    A1,
    /// Mexico's 6 kW class.
    AA,
}

impl Class {
    const ALL: [Self; 12] = [
        Self::A,
        Self::B1,
        Self::B,
        Self::C3,
        Self::C2,
        Self::C1,
        Self::C0,
        Self::C,
        Self::D,
        Self::LP1,
        Self::A1,
        Self::AA,
    ];

    /// By the reach of their maximum facilities, from Class D up.
    pub(crate) fn is_smaller_than(self, other: Self) -> bool {
        let rank = |class| match class {
            Self::D | Self::LP1 => 0,
            Self::A1 | Self::A | Self::AA => 1,
            Self::B1 | Self::C3 => 2,
            Self::B | Self::C2 => 3,
            Self::C1 => 4,
            Self::C0 => 5,
            Self::C => 6,
        };
        rank(self) < rank(other)
    }

    fn code(self) -> &'static str {
        ["A", "B1", "B", "C3", "C2", "C1", "C0", "C", "D", "LP1", "A1", "AA"][self as usize]
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let upper = text.trim().to_ascii_uppercase();
        let code = match upper.trim_start_matches("CLASS").trim() {
            "L1" | "LP" | "LP100" => "LP1",
            code => code,
        };
        Self::ALL.into_iter().find(|class| class.code() == code).ok_or_else(|| {
            Error::Invalid(format!(
                "{} is not a class. Use A, B1, B, C3, C2, C1, C0, C, D or LP1, or leave it blank",
                quoted(text)
            ))
        })
    }
}
