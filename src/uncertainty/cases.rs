//! How a rule stands at best and at worst.

use super::{Cause, Verdict};
use crate::atlas::BORDER_DOUBT_KM;

/// How a rule stands in one case, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Compliance {
    Met,
    /// Met, with something that the applicant should know.
    Noted,
    /// Broken, but for one of its exceptions.
    Excepted,
    Broken,
}

/// How a rule stands in the best case that the data allow, and in the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cases {
    best: Compliance,
    worst: Compliance,
    /// Why the rule is broken at worst and not at best, where it is.
    cause: Option<Cause>,
}

impl Cases {
    pub(crate) const MET: Self = Self::sure(Compliance::Met);
    pub(crate) const NOTED: Self = Self::sure(Compliance::Noted);
    pub(crate) const EXCEPTED: Self = Self::sure(Compliance::Excepted);
    pub(crate) const BROKEN: Self = Self::sure(Compliance::Broken);

    const fn sure(compliance: Compliance) -> Self {
        Self { best: compliance, worst: compliance, cause: None }
    }

    pub(crate) const fn broken_if(broken: bool) -> Self {
        if broken { Self::BROKEN } else { Self::MET }
    }

    pub(crate) const fn noted_if(noted: bool) -> Self {
        if noted { Self::NOTED } else { Self::MET }
    }

    /// Met at best and broken at worst.
    pub(crate) const fn open(cause: Cause) -> Self {
        Self { best: Compliance::Met, worst: Compliance::Broken, cause: Some(cause) }
    }

    /// Of a distance to a border that must exceed `limit_km`.
    pub(crate) fn beyond_border(km: f64, limit_km: f64) -> Self {
        if (km - limit_km).abs() < BORDER_DOUBT_KM { Self::open(Cause::Border) } else { Self::broken_if(km < limit_km) }
    }

    /// Left open by a cause, if there is one.
    pub(crate) fn or_open(self, cause: Option<Cause>) -> Self {
        cause.map_or(self, Self::open)
    }

    pub(crate) fn cause(self) -> Option<Cause> {
        self.cause
    }

    /// Whether even the worst case passes.
    pub(crate) fn passes(self) -> bool {
        self.worst != Compliance::Broken
    }

    /// Whether even the best case fails.
    pub(crate) fn fails(self) -> bool {
        self.best == Compliance::Broken
    }

    pub(crate) fn verdict(self) -> Verdict {
        match self.worst {
            Compliance::Met => Verdict::Clear,
            Compliance::Noted => Verdict::Advisory,
            Compliance::Excepted => Verdict::Excused,
            Compliance::Broken if self.fails() => Verdict::Prohibited,
            Compliance::Broken => Verdict::Uncertain,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_agreeing_cases_give_a_sure_verdict() {
        let all = [Cases::MET, Cases::NOTED, Cases::EXCEPTED, Cases::open(Cause::Shore), Cases::BROKEN];
        assert_eq!(
            all.map(|cases| cases.verdict().to_string()),
            ["clear", "advisory", "excused", "uncertain", "prohibited"]
        );
        assert_eq!(all.map(Cases::passes), [true, true, true, false, false]);
        assert_eq!(all.map(Cases::fails), [false, false, false, false, true]);
    }

    #[test]
    fn a_border_is_good_to_three_kilometres() {
        let verdicts = [317.0, 317.1, 322.9, 323.0].map(|km| Cases::beyond_border(km, 320.0).verdict());
        assert_eq!(verdicts, [Verdict::Prohibited, Verdict::Uncertain, Verdict::Uncertain, Verdict::Clear]);
    }
}
