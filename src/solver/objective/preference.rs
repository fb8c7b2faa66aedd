//! Preferences between two jobs, with closed forms for the shares of slot pairs.

use crate::solver::part::{Piece, total};
use crate::solver::problem::Relation;
use crate::solver::span::Slot;

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub relation: Relation,
    pub distance: Slot,
}

/// A preference.
#[derive(Clone, Copy, Debug)]
pub struct Wish {
    pub a: usize,
    pub b: usize,
    pub rule: Rule,
    pub utility: f64,
}

impl Wish {
    pub fn other(&self, job: usize) -> usize {
        if self.a == job { self.b } else { self.a }
    }

    /// What it earns when `job` has the pieces `own`, and the other job `theirs`.
    #[inline]
    pub fn earned(&self, job: usize, own: &[Piece], theirs: &[Piece]) -> f64 {
        self.utility
            * if self.a == job {
                self.rule.share(own, theirs)
            } else {
                self.rule.share(theirs, own)
            }
    }
}

impl Rule {
    /// How far the rule is met, from 0 to 1.
    #[inline]
    pub fn share(self, a: &[Piece], b: &[Piece]) -> f64 {
        if self.relation == Relation::Implies {
            return f64::from(a.is_empty() || !b.is_empty());
        }
        if a.is_empty() || b.is_empty() {
            return 0.0;
        }
        // The furthest that a slot of `b` lies ahead of a slot of `a`, and the least.
        let most = b[b.len() - 1].end - 1 - a[0].start;
        let least = b[0].start + 1 - a[a.len() - 1].end;
        let nearest = least.max(-most);
        let furthest = most.max(-least);
        let (all, none) = match self.relation {
            Relation::Before => (least > 0, most <= 0),
            Relation::MaxDistance => (furthest <= self.distance, nearest > self.distance),
            _ => (nearest >= self.distance, furthest < self.distance),
        };
        if all || none {
            f64::from(all)
        } else {
            self.partial_share(a, b)
        }
    }

    fn partial_share(self, a: &[Piece], b: &[Piece]) -> f64 {
        let mut met = 0;
        for &p in a {
            for &q in b {
                met += match self.relation {
                    Relation::Before => ahead(p, q, 1),
                    Relation::MaxDistance => {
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
fn ahead(p: Piece, q: Piece, lead: Slot) -> i64 {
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
