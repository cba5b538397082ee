//! 47 CFR 73.509(e) and 74.1204(d): overlap that lies entirely over water.

use crate::atlas::SHORE_DOUBT_KM;
use crate::contour::Surface;
use crate::rules::Verdict;

/// What the driest surface in an overlap means for it, unless that is land.
pub(crate) fn judge(paragraph: &str, driest: Surface) -> Option<(Verdict, String)> {
    match driest {
        Surface::Land => None,
        Surface::Water => Some((
            Verdict::Excused,
            format!(
                "The overlap lies entirely over water: {paragraph}. The base map lacks some islets, so look at a chart."
            ),
        )),
        Surface::Shore => Some((
            Verdict::Uncertain,
            format!(
                "The overlap may lie entirely over water ({paragraph}), but within \
                 {SHORE_DOUBT_KM} km of the shore the base map cannot tell. \
                 A better shoreline, given with --land, would settle it."
            ),
        )),
    }
}
