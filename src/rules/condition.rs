//! What an applicant could bring that would lift a prohibition.

/// A showing or an agreement. A search says what would pass if each succeeded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Condition {
    /// That nobody is where a translator would interfere: 74.1204(d).
    Showing,
    /// Of an LPFM station's spacing on the second adjacent channel: 73.807(e).
    Waiver,
    Channel6Agreement,
    /// Of a foreign station's country.
    Concurrence,
}

impl Condition {
    /// `other` names the station that it is about.
    pub(crate) fn text(self, other: &str) -> String {
        match self {
            Self::Showing => format!("74.1204(d) showing for {other}"),
            Self::Waiver => format!("73.807(e) second-adjacent waiver for {other}"),
            Self::Channel6Agreement => format!("written agreement of {other} on TV channel 6"),
            Self::Concurrence => format!("foreign concurrence for {other}"),
        }
    }
}
