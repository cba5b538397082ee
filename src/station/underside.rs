//! The lower edge of an elevation pattern, seen from the side: all of it that can come near the ground.

/// A point of a pattern's outline, in units of the distance at which a relative field of 1 would put it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct EdgePoint {
    /// Out from the tower.
    pub(crate) out: f64,
    /// Below the antenna.
    pub(crate) down: f64,
}

impl EdgePoint {
    pub(crate) fn at(depression_deg: f64, field: f64) -> Self {
        let (sin, cos) = depression_deg.to_radians().sin_cos();
        Self { out: field * cos, down: field * sin }
    }

    fn down_towards(self, next: Self, out: f64) -> f64 {
        self.down + (next.down - self.down) * (out - self.out) / (next.out - self.out)
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Underside {
    /// Outwards. Where a lobe ends under a longer one, its tip comes first and then the point above that.
    edge: Vec<EdgePoint>,
    /// How far out each lobe is deepest, and how far out it ends.
    pub(crate) landmarks: Vec<f64>,
}

impl Underside {
    /// `outline` runs from straight down to straight up. The steepest ray that reaches a distance is the lowest there.
    pub(super) fn of(outline: &[EdgePoint]) -> Self {
        let mut edge = Vec::from_iter(outline.first().map(|nadir| EdgePoint { out: 0.0, ..*nadir }));
        for pair in outline.windows(2) {
            let (before, point, tip) = (pair[0], pair[1], edge[edge.len() - 1]);
            if point.out > tip.out {
                if before.out <= tip.out && before != tip {
                    edge.push(EdgePoint { out: tip.out, down: before.down_towards(point, tip.out) });
                }
                edge.push(point);
            }
        }
        let turns_up = |three: &&[EdgePoint]| {
            let (before, at, after) = (three[0], three[1], three[2]);
            at.down > after.down && (at.down >= before.down || at.out == after.out)
        };
        let landmarks = edge.windows(3).filter(turns_up).map(|three| three[1].out).collect();
        Self { edge, landmarks }
    }

    /// How far out it goes.
    pub(crate) fn reach(&self) -> f64 {
        self.edge.last().map_or(0.0, |tip| tip.out)
    }

    /// How far below the antenna it is, so far out. Beyond its reach, this is the depth of its tip.
    pub(crate) fn down(&self, out: f64) -> f64 {
        let next = self.edge.partition_point(|point| point.out < out);
        match (next.checked_sub(1), self.edge.get(next)) {
            (Some(before), Some(after)) => self.edge[before].down_towards(*after, out),
            (Some(last), None) => self.edge[last].down,
            (None, _) => self.edge[0].down,
        }
    }
}
