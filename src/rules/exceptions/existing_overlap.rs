//! 47 CFR 73.509(d) and 74.1204(c): a change to a station that already overlaps.

use crate::rules::Verdict;

/// The rule gives no number for "significantly closer". A move of more than this is left uncertain.
const CLOSER_KM: f64 = 0.5;
/// Growth below this is rounding: the last figure that is printed.
const GROWTH_KM2: f64 = 0.001;

/// One overlap, as licensed and as proposed.
pub(crate) struct Change {
    pub(crate) before_km2: f64,
    pub(crate) after_km2: f64,
    /// How much nearer the overlap comes to the site of the station that receives it.
    pub(crate) closer_km: f64,
}

pub(crate) fn judge(paragraph: &str, change: &Change) -> (Verdict, String) {
    let Change { before_km2, after_km2, closer_km } = *change;
    if before_km2 == 0.0 {
        return (
            Verdict::Prohibited,
            format!("The licensed facility has no such overlap, so {paragraph} does not cover it."),
        );
    }
    let areas = format!("{before_km2:.3} km² as licensed and {after_km2:.3} km² as proposed");
    if after_km2 > before_km2 + GROWTH_KM2 {
        (Verdict::Prohibited, format!("The overlap grows, so {paragraph} does not cover it: {areas}."))
    } else if closer_km > CLOSER_KM {
        let moved = format!("it moves {closer_km:.2} km closer to the station that receives it");
        (
            Verdict::Uncertain,
            format!(
                "The overlap does not grow ({areas}), but {moved}. The FCC \
                 decides whether that is significant: {paragraph}(3)."
            ),
        )
    } else {
        (
            Verdict::Excused,
            format!(
                "The overlap exists already and does not grow: {areas}. \
                 {paragraph} covers it if no other overlap grows or is new."
            ),
        )
    }
}
