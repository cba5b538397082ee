//! What a study takes on trust, and the grade that follows.

use std::fmt;

use serde::Serialize;

/// Whether an answer is fit to file on.
///
/// ```
/// use fmcontour::{AssumptionKind, Grade, Options, Records, Study};
///
/// let report = Study::new(Records::sample()?, Options::default()).scan(None)?;
/// assert_eq!((report.grade, report.assumptions[0].kind), (Grade::Screening, AssumptionKind::Sample));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// No assumption counts.
    Filing,
    /// It rests on the user's word or on coarse data.
    #[default]
    Screening,
}

/// Something that a study takes on trust.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AssumptionKind {
    /// The built-in sample stands for all stations.
    Sample,
    /// The fetched stations are still current, after over 30 days.
    StaleStations,
    /// A station has one HAAT on every radial.
    UniformHeights,
    /// Terrain with posts over 10 arc-seconds apart gives the right heights.
    CoarseTerrain,
    /// The records that were left out by status do not matter.
    Status,
    /// Station files that look cut are whole.
    AssumeComplete,
    /// There is no TV channel 6 station near, as the files hold none.
    #[serde(rename = "no_channel_6")]
    NoChannel6,
    /// Each block group's people live at its centre.
    BlockGroups,
    /// A population file of part of a state holds everyone who matters.
    PartialPopulation,
    /// No station that an LPFM proposal is short of on the third adjacent channel has a radio reading service.
    ReadingServices,
    /// No vacant allotment is near an LPFM or commercial proposal, as FM Query files hold no allotment at all.
    NoAllotments,
    /// A station has the class, service and country that a station table states, though its facilities or site do not fit.
    StatedClasses,
    /// A station table that was exported from part of the FCC's lists holds every station that matters.
    PartialList,
}

/// An assumption that counts: it could change a result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// Which it is.
    pub kind: AssumptionKind,
    /// What is assumed, and what would cure it.
    pub message: String,
}

/// The assumptions that a study will not make. What they could change is left open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Caution(u16);

impl Grade {
    pub(crate) fn of(assumptions: &[Assumption]) -> Self {
        if assumptions.is_empty() { Self::Filing } else { Self::Screening }
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Filing => "filing",
            Self::Screening => "screening",
        })
    }
}

impl AssumptionKind {
    /// Those whose effect on each result can be tried.
    pub(crate) const TESTABLE: [Self; 10] = [
        Self::UniformHeights,
        Self::CoarseTerrain,
        Self::Status,
        Self::AssumeComplete,
        Self::NoChannel6,
        Self::BlockGroups,
        Self::PartialPopulation,
        Self::ReadingServices,
        Self::NoAllotments,
        Self::StatedClasses,
    ];

    /// In a few words.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sample => "sample stations",
            Self::StaleStations => "old station data",
            Self::UniformHeights => "one HAAT all round",
            Self::CoarseTerrain => "coarse terrain",
            Self::Status => "records left out by status",
            Self::AssumeComplete => "station files assumed complete",
            Self::NoChannel6 => "no TV channel 6 records",
            Self::BlockGroups => "people by block group",
            Self::PartialPopulation => "people of part of a state",
            Self::ReadingServices => "no list of radio reading services",
            Self::NoAllotments => "no allotment records",
            Self::StatedClasses => "classes that do not fit their facilities",
            Self::PartialList => "a table of some stations",
        }
    }

    /// In a few words.
    pub(crate) fn cure(self) -> &'static str {
        match self {
            Self::Sample | Self::StaleStations | Self::AssumeComplete | Self::NoAllotments | Self::PartialList => {
                "fetch today's stations"
            }
            Self::UniformHeights => "give terrain",
            Self::CoarseTerrain => "fetch fine terrain",
            Self::Status => "study every status",
            Self::NoChannel6 => "add TV Query",
            Self::BlockGroups => "count by census block",
            Self::PartialPopulation => "count whole states",
            Self::ReadingServices => "ask those stations",
            Self::StatedClasses => "check those classes",
        }
    }
}

/// That a count of people rests on these, if there are any.
pub(crate) fn screening_line(kinds: &[AssumptionKind]) -> Option<String> {
    let names = Vec::from_iter(kinds.iter().map(|kind| kind.name()));
    (!names.is_empty()).then(|| format!("The count is for screening only: {}.", names.join(", ")))
}

impl Caution {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const STRICT: Self = Self(u16::MAX);

    pub(crate) const fn only(kind: AssumptionKind) -> Self {
        Self(1 << kind as u16)
    }

    pub(crate) const fn doubts(self, kind: AssumptionKind) -> bool {
        self.0 & Self::only(kind).0 != 0
    }
}
