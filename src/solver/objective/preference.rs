//! Preferences between two activities, with closed forms for the shares of slot pairs.

use crate::solver::part::{Part, total};
use crate::solver::problem::RelationKind;
use crate::solver::span::Slot;

#[derive(Clone, Copy, Debug)]
pub struct SoftRelation {
    pub kind: RelationKind,
    pub distance: Slot,
}

/// A preference of the problem, with indices for its activities.
#[derive(Clone, Copy, Debug)]
pub struct PairPreference {
    pub a: usize,
    pub b: usize,
    pub relation: SoftRelation,
    pub utility: f64,
}

impl PairPreference {
    pub fn other(&self, activity: usize) -> usize {
        if self.a == activity { self.b } else { self.a }
    }

    /// What it earns when `activity` has the parts `own`, and the other activity `theirs`.
    #[inline]
    pub fn earned(&self, activity: usize, own: &[Part], theirs: &[Part]) -> f64 {
        self.utility
            * if self.a == activity {
                self.relation.share(own, theirs)
            } else {
                self.relation.share(theirs, own)
            }
    }
}

impl SoftRelation {
    /// How far the rule is met, from 0 to 1.
    #[inline]
    pub fn share(self, a: &[Part], b: &[Part]) -> f64 {
        if self.kind == RelationKind::Implies {
            return f64::from(a.is_empty() || !b.is_empty());
        }
        if a.is_empty() || b.is_empty() {
            return 0.0;
        }
        // The furthest that a slot of `b` lies ahead of a slot of `a`, and the least.
        let max = b[b.len() - 1].end - 1 - a[0].start;
        let min = b[0].start + 1 - a[a.len() - 1].end;
        let nearest = min.max(-max);
        let furthest = max.max(-min);
        let (all, none) = match self.kind {
            RelationKind::Before => (min > 0, max <= 0),
            RelationKind::MaxDistance => (furthest <= self.distance, nearest > self.distance),
            _ => (nearest >= self.distance, furthest < self.distance),
        };
        if all || none {
            f64::from(all)
        } else {
            self.partial_share(a, b)
        }
    }

    fn partial_share(self, a: &[Part], b: &[Part]) -> f64 {
        let mut met = 0;
        for &p in a {
            for &q in b {
                met += match self.kind {
                    RelationKind::Before => ahead(p, q, 1),
                    RelationKind::MaxDistance => {
                        ahead(p, q, -self.distance) - ahead(p, q, self.distance + 1)
                    }
                    _ if self.distance == 0 => i64::from(p.len()) * i64::from(q.len()),
                    _ => ahead(p, q, self.distance) + ahead(q, p, self.distance),
                };
            }
        }
        met as f64 / (f64::from(total(a)) * f64::from(total(b)))
    }
}

/// The pairs of a slot t of `p` and a slot u of `q` with u - t >= `lead`.
fn ahead(p: Part, q: Part, lead: Slot) -> i64 {
    if q.end - p.start <= lead {
        return 0;
    }
    if q.start - p.end >= lead {
        return i64::from(p.len()) * i64::from(q.len());
    }
    let triangle = |width: Slot| {
        let side = i64::from((width - lead).max(0));
        side * (side + 1) / 2
    };
    triangle(q.end - p.start) - triangle(q.end - p.end) - triangle(q.start - p.start)
}
