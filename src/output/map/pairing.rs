//! The colours of contours: the two that a rule compares share one.

use serde::Serialize;

use crate::contour::ContourLevel;
use crate::study::{Draft, Drawing, DrawnOverlap};
use crate::units::rounded;

/// Dark enough to label in, and apart from the verdicts' fills. The first is that of every protected contour by itself.
const COLOURS: [&str; 8] = ["#0072b2", "#8a3b8f", "#00755e", "#8c5a1e", "#c2185b", "#5f6d00", "#455a64", "#3f2fb0"];
/// The places among them of a proposal's protected contour, and of an interfering contour by itself.
const PROTECTED: usize = 0;
const INTERFERING: usize = 1;

/// A line of the legend.
#[derive(Debug, Serialize)]
pub(crate) struct Key {
    colour: &'static str,
    label: String,
}

pub(crate) struct Pairing {
    /// For each contour of the drawing.
    pub(crate) colours: Vec<&'static str>,
    /// What each colour compares, where there is a proposal.
    pub(crate) keys: Vec<Key>,
}

impl Pairing {
    fn unpaired(contours: usize) -> Self {
        Self { colours: vec![COLOURS[PROTECTED]; contours], keys: Vec::new() }
    }

    /// Pairs the contours of these findings.
    pub(crate) fn of(drawing: &Drawing, findings: &[DrawnOverlap]) -> Self {
        if drawing.findings.is_empty() {
            return Self::by_curve(drawing.contours.iter().map(|contour| contour.level));
        }
        let mut pairing = Self::unpaired(drawing.contours.len());
        if drawing.has_proposal {
            pairing.around_proposal(drawing, findings);
        } else {
            pairing.by_group(findings.iter().map(|finding| finding.contours));
        }
        pairing
    }

    /// Pairs the contours of a large draft, which has no proposal.
    pub(crate) fn of_draft(draft: &Draft<'_>) -> Self {
        if draft.findings.is_empty() {
            return Self::by_curve(draft.contours.iter().map(|contour| contour.1));
        }
        let mut pairing = Self::unpaired(draft.contours.len());
        pairing.by_group(draft.findings.iter().copied());
        pairing
    }

    fn by_curve(levels: impl Iterator<Item = ContourLevel>) -> Self {
        let colour = |level: ContourLevel| COLOURS[if level.is_protected() { PROTECTED } else { INTERFERING }];
        Self { colours: levels.map(colour).collect(), keys: Vec::new() }
    }

    /// Each of the proposal's contours has a colour, and gives it to all that it is compared with. As far as can be,
    /// a colour keeps its meaning from one study to the next.
    fn around_proposal(&mut self, drawing: &Drawing, findings: &[DrawnOverlap]) {
        let mut pairs: Vec<_> = findings.iter().map(|finding| Pair::of(drawing, finding)).collect();
        pairs.sort_by_key(|pair| (pair.usual_colour, pair.own));
        let mut owners: Vec<Option<usize>> = vec![None; COLOURS.len()];
        for pair in pairs {
            let place = owners.iter().position(|owner| *owner == Some(pair.own)).unwrap_or_else(|| {
                let free = (pair.usual_colour..COLOURS.len()).find(|place| owners[*place].is_none());
                let place = free.unwrap_or(COLOURS.len() - 1);
                owners[place] = Some(pair.own);
                let dbu = rounded(drawing.contours[pair.own].level.dbu, 1);
                self.keys.push(Key { colour: COLOURS[place], label: format!("Own {dbu} dBu, {}", pair.against) });
                place
            });
            (self.colours[pair.own], self.colours[pair.other]) = (COLOURS[place], COLOURS[place]);
        }
    }

    /// Contours that findings join, however indirectly, share a colour.
    fn by_group(&mut self, findings: impl Iterator<Item = [usize; 2]> + Clone) {
        let mut leaders: Vec<usize> = (0..self.colours.len()).collect();
        for contours in findings.clone() {
            let [a, b] = contours.map(|contour| leader(&mut leaders, contour));
            leaders[a] = b;
        }
        let (mut places, mut groups) = (vec![None; leaders.len()], 0..);
        for contour in findings.flatten() {
            let place = &mut places[leader(&mut leaders, contour)];
            *place = place.or_else(|| groups.next());
            self.colours[contour] = COLOURS[place.unwrap_or(PROTECTED) % COLOURS.len()];
        }
    }
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}

/// One of the proposal's contours, and a neighbour's that it is compared with.
struct Pair {
    own: usize,
    other: usize,
    usual_colour: usize,
    against: &'static str,
}

impl Pair {
    fn of(drawing: &Drawing, finding: &DrawnOverlap) -> Self {
        let [interfering, protected] = finding.contours;
        let [from, to] = finding.contours.map(|contour| drawing.contours[contour].station);
        if drawing.is_proposal(to) {
            return Self { own: protected, other: interfering, usual_colour: PROTECTED, against: "from any neighbour" };
        }
        let (from, to) = (&drawing.stations[from], &drawing.stations[to]);
        let (step, against) = match from.channel.abs_diff(to.channel) {
            _ if to.service == "TV" => (3, "to TV channel 6"),
            0 => (0, "to co-channel"),
            1 => (1, "to first-adjacent"),
            _ => (2, "to 2nd/3rd-adjacent"),
        };
        Self { own: interfering, other: protected, usual_colour: INTERFERING + step, against }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Records, Station, Study};

    #[test]
    fn a_solid_and_a_dashed_line_share_a_colour_just_where_a_rule_compares_them() {
        let study = Study::new(Records::sample().unwrap(), Options::default());
        let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml").unwrap().stations[0];
        let drawing = study.check(proposal).unwrap().draft().unwrap().draw().unwrap();
        let Pairing { colours, keys } = Pairing::of(&drawing, &drawing.findings);
        assert!(keys.len() >= 3);
        let (solid, dashed): (Vec<_>, Vec<_>) =
            (0..colours.len()).partition(|at| drawing.contours[*at].level.is_protected());
        for pair in dashed.iter().flat_map(|a| solid.iter().map(|b| [*a, *b])) {
            let compared = drawing.findings.iter().any(|finding| finding.contours == pair);
            assert_eq!(colours[pair[0]] == colours[pair[1]], compared, "{pair:?}");
        }
    }

    #[test]
    fn in_a_scan_each_compared_pair_shares_a_colour() {
        let drawing = Study::new(Records::sample().unwrap(), Options::default())
            .scan(None)
            .unwrap()
            .draft()
            .unwrap()
            .draw()
            .unwrap();
        let colours = Pairing::of(&drawing, &drawing.findings).colours;
        assert!(drawing.findings.iter().all(|finding| colours[finding.contours[0]] == colours[finding.contours[1]]));
        assert!(colours.iter().any(|colour| *colour != colours[0]));
    }
}
