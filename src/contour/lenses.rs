//! The area that two contours share, traced from the places where their boundaries cross.

use geo::{Coord, MultiPolygon};

use super::Contour;
use super::incursion::Crossing;
use super::projected::ProjectedContour;
use super::radial::polygon;
use crate::geodesy::RADIALS;

/// Each piece is bounded in turn by the other contour, from where that enters to where it leaves, and by this one from
/// there to the next crossing. `None` where they do not cross, or anywhere only touch.
pub(super) fn lenses(crossings: &[Crossing], other: &ProjectedContour<'_>, own: &Contour) -> Option<MultiPolygon> {
    let next_on_other = successors(crossings, |crossing| crossing.along_other)?;
    let next_on_own = successors(crossings, |crossing| crossing.along_own)?;
    let mut waiting = Vec::from_iter(crossings.iter().map(|crossing| crossing.entering == Some(true)));
    let mut pieces = Vec::new();
    while let Some(mut at) = waiting.iter().position(|is_waiting| *is_waiting) {
        let mut ring: Vec<Coord> = Vec::with_capacity(RADIALS);
        while std::mem::take(&mut waiting[at]) {
            let (enters, leaves) = (crossings[at], crossings[next_on_other[at]]);
            at = next_on_own[next_on_other[at]];
            ring.push(enters.point);
            other.extend_with(&mut ring, between(enters.along_other, leaves.along_other));
            ring.push(leaves.point);
            ring.extend(between(leaves.along_own, crossings[at].along_own).map(|vertex| own.edge(vertex).0));
        }
        pieces.push(polygon(ring));
    }
    (!pieces.is_empty()).then_some(MultiPolygon(pieces))
}

/// The place of each crossing's next along one boundary, if entries and exits take turns there.
fn successors(crossings: &[Crossing], along: impl Fn(&Crossing) -> f64) -> Option<Vec<usize>> {
    let (mut order, mut next) = (Vec::from_iter(0..crossings.len()), vec![0; crossings.len()]);
    order.sort_unstable_by(|a, b| along(&crossings[*a]).total_cmp(&along(&crossings[*b])));
    for (&place, &after) in order.iter().zip(order.iter().cycle().skip(1)) {
        let (a, b) = (&crossings[place], &crossings[after]);
        if a.entering? == b.entering? || along(a) == along(b) {
            return None;
        }
        next[place] = after;
    }
    Some(next)
}

/// The vertices that a boundary passes, clockwise from one place along it to another.
fn between(from: f64, to: f64) -> impl Iterator<Item = usize> {
    (from as usize + 1..to as usize + 1 + if to < from { RADIALS } else { 0 }).map(|vertex| vertex % RADIALS)
}
