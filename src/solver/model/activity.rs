//! An activity in the form that the search reads.

use crate::solver::constraints::Tie;
use crate::solver::objective::curve::Curve;
use crate::solver::objective::preference::Rule;
use crate::solver::objective::score::Rank;
use crate::solver::part::Piece;
use crate::solver::problem::{Activity, Relation};
use crate::solver::span::{FAR, Slot, Span};

/// One place at which a job may be done.
#[derive(Clone, Debug)]
pub struct Site {
    /// A row of the model's travel table, in which zero is anywhere.
    pub place: usize,
    pub utility: f64,
    /// The domain, less the notice and all that fixed time rules out at this place.
    pub windows: Vec<Span>,
}

impl Site {
    pub fn window_around(&self, span: Span) -> Option<Span> {
        let first = self.windows.partition_point(|window| window.end < span.end);
        self.windows
            .get(first)
            .copied()
            .filter(|window| window.start <= span.start)
    }
}

/// A previous part that the job's own rules and fixed time still allow.
#[derive(Clone, Copy, Debug)]
pub struct Former {
    pub piece: Piece,
    pub firm: bool,
}

#[derive(Clone, Debug)]
pub struct Job {
    /// The least and the most that its pieces add up to.
    pub least: Slot,
    pub most: Slot,
    /// The bounds of one piece.
    pub shortest: Slot,
    pub longest: Slot,
    pub splits: bool,
    pub gap: Slot,
    pub span: Slot,
    pub attention: i32,
    /// [`FAR`] when being late does not lower its rank.
    pub due: Slot,
    /// The utility at the least length, and that of each further slot.
    pub base: f64,
    pub per_slot: f64,
    pub part_cost: f64,
    pub curve: Curve,
    /// Whether the curve ends higher than it starts.
    pub rises: bool,
    /// Spread and compactness, each with its utility.
    pub shapes: Vec<(Rule, f64)>,
    pub sites: Vec<Site>,
    /// From its first usable slot to its last.
    pub range: Span,
    /// Sorted by piece.
    pub formers: Vec<Former>,
    /// The constraints on when it is placed.
    pub ties: Vec<Tie>,
    /// Jobs that it implies, that imply it, and that it excludes.
    pub needs: Vec<usize>,
    pub needed_by: Vec<usize>,
    pub rivals: Vec<usize>,
    /// Indices of the model's wishes that name it.
    pub wishes: Vec<usize>,
    /// Whether caps or `different_days` bind it.
    pub daily: bool,
    pub placed_rank: Rank,
    pub on_time_rank: Rank,
}

impl Job {
    /// Its links and ranks are the model's to add.
    pub(super) fn new(activity: &Activity, sites: Vec<Site>, formers: Vec<Former>) -> Self {
        let least = activity.duration.min;
        let most = activity.duration.max;
        let low = activity.utility.at_min;
        let high = activity.utility.at_max;
        let size = activity.part_sizes();
        let ends = sites.iter().flat_map(|site| {
            site.windows
                .first()
                .into_iter()
                .chain(site.windows.last())
                .copied()
        });
        let range = ends
            .chain(formers.iter().map(|former| former.piece.span()))
            .reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end)))
            .unwrap_or_default();
        let shapes = [
            (activity.spread, Relation::MinDistance),
            (activity.compact, Relation::MaxDistance),
        ]
        .into_iter()
        .filter_map(|(wish, relation)| {
            wish.map(|w| {
                (
                    Rule {
                        relation,
                        distance: w.distance,
                    },
                    w.utility,
                )
            })
        });
        let curve = Curve::new(&activity.time_utility, range);
        Self {
            least,
            most,
            shortest: size.min.min(most + 1),
            longest: size.max.min(most),
            splits: activity.parts.is_some(),
            gap: activity.parts.map_or(0, |parts| parts.min_gap),
            span: activity
                .parts
                .and_then(|parts| parts.max_span)
                .unwrap_or(FAR),
            attention: activity.attention.into(),
            due: match activity.due {
                Some(due) if activity.priority > 0 => due.clamp(0, FAR),
                _ => FAR,
            },
            base: if least == most { high } else { low },
            per_slot: if least == most {
                0.0
            } else {
                (high - low) / f64::from(most - least)
            },
            part_cost: activity.parts.map_or(0.0, |parts| parts.cost),
            rises: range.len() > 0
                && curve.mean(Span::new(range.end - 1, range.end))
                    > curve.mean(Span::new(range.start, range.start + 1)),
            curve,
            shapes: shapes.collect(),
            sites,
            range,
            formers,
            ties: Vec::new(),
            needs: Vec::new(),
            needed_by: Vec::new(),
            rivals: Vec::new(),
            wishes: Vec::new(),
            daily: false,
            placed_rank: 0,
            on_time_rank: 0,
        }
    }

    pub fn former(&self, piece: Piece) -> Option<&Former> {
        self.formers
            .binary_search_by_key(&piece, |former| former.piece)
            .ok()
            .map(|i| &self.formers[i])
    }

    /// The fewest pieces that hold so many slots.
    pub fn pieces_for(&self, slots: Slot) -> Slot {
        if slots <= self.longest {
            Slot::from(slots > 0)
        } else {
            (slots + self.longest - 1) / self.longest
        }
    }

    /// Whether further pieces, or none, can bring `placed` slots to a total from `least` to `most`.
    pub fn can_reach(&self, placed: Slot, least: Slot, most: Slot) -> bool {
        let pieces = self.pieces_for(least - placed);
        placed + pieces * self.shortest <= most
            && (self.splits || pieces <= Slot::from(placed == 0))
    }

    /// The longest next piece, of at most `room` slots, after which a total from `least` to `most` is in reach.
    #[inline]
    pub fn next_size(&self, placed: Slot, room: Slot, least: Slot, most: Slot) -> Option<Slot> {
        let size = room.min(self.longest).min(most - placed);
        if size < self.shortest {
            return None;
        }
        let size = size.min(most - placed - self.pieces_for(least - placed - size) * self.shortest);
        (size >= self.shortest && self.can_reach(placed + size, least, most)).then_some(size)
    }

    /// What the job earns by itself with these pieces.
    pub fn utility(&self, pieces: &[Piece]) -> f64 {
        if pieces.is_empty() {
            return 0.0;
        }
        let mut slots = 0;
        let mut earned = 0.0;
        for piece in pieces {
            slots += piece.len();
            earned += self.curve.sum(piece.span())
                + self.sites[piece.site].utility * f64::from(piece.len());
        }
        let mut utility =
            self.base + self.per_slot * f64::from(slots - self.least) + earned / f64::from(slots);
        for (rule, worth) in &self.shapes {
            utility += worth * rule.share(pieces, pieces);
        }
        utility - self.part_cost * (pieces.len() - 1) as f64
    }
}
