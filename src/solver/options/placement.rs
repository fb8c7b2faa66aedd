//! A part in a place, and the starts that the rules forbid it because of another.

use std::ops::Range;

use crate::solver::constraints::capacity::Claim;
use crate::solver::constraints::travel::row_of;
use crate::solver::constraints::{Demand, Relation, Restriction, attention};
use crate::solver::model::Model;
use crate::solver::problem::Activity;
use crate::solver::span::{Slot, Span};
use crate::solver::team::Team;

/// Forbidden starts.
pub type Hole = Range<Slot>;

#[derive(Clone, Copy)]
pub struct Placement {
    pub activity: usize,
    pub span: Span,
    pub demand: Demand,
}

impl Placement {
    pub fn new(
        model: &Model,
        activity: usize,
        span: Span,
        location: Option<usize>,
        team: Team,
    ) -> Self {
        let demand = Demand {
            location: row_of(location),
            attention: model.activities[activity].attention,
            team,
        };
        Self {
            activity,
            span,
            demand,
        }
    }

    pub fn claim(&self) -> Claim {
        Claim {
            activity: self.activity,
            team: self.demand.team,
        }
    }

    pub fn duration(&self) -> Slot {
        self.span.len()
    }

    pub fn at(&self, start: Slot) -> Self {
        Self {
            span: Span::new(start, start + self.duration()),
            ..*self
        }
    }

    /// Where it would lack the attention or the time to travel, because of `taken` alone.
    pub fn clash(&self, model: &Model, taken: &Self) -> Option<Hole> {
        let shadow = model
            .spacing
            .shadow(taken.span, taken.demand, self.demand)?;
        Restriction::Outside(shadow)
            .forbidden_starts(self.duration())
            .next()
    }

    /// Where it cannot start, if `taken` has `relation` to it.
    pub fn holes(
        &self,
        model: &Model,
        taken: &Self,
        relation: Relation,
    ) -> impl Iterator<Item = Hole> + use<> {
        let restriction = relation.converse().restriction(taken.span, &model.days);
        restriction.forbidden_starts(self.duration())
    }

    /// The slots in which it holds a person's attention.
    pub fn held(&self, model: &Model, person: usize) -> Span {
        if self.demand.attention == 0 || !self.demand.team.has(person) {
            return Span::NONE;
        }
        attention::held(self.span, model.spacing.buffers[person])
    }

    /// A slot in which it, `others` and what is given need too much of a person's attention, though no two of them may
    /// clash.
    pub fn crowded(
        &self,
        model: &Model,
        person: usize,
        others: impl Iterator<Item = Self>,
    ) -> Option<Slot> {
        if !attention::is_partial(self.demand.attention) {
            return None;
        }
        let own = self.held(model, person);
        let others = others.map(|other| (other.held(model, person), other.demand.attention));
        let held = others.chain(model.given.partial_load[person].iter().copied());
        let mut changes = Vec::new();
        let load = attention::load(held.filter(|(span, _)| span.overlaps(own)), &mut changes);
        let first = attention::crowded(load, self.demand.attention).find(|span| span.overlaps(own));
        first.map(|span| span.start.max(own.start))
    }
}

/// Each activity that the parts of this one are related to, itself too, with its relation to that one.
pub fn relations(model: &Model, activity: usize) -> impl Iterator<Item = (usize, Relation)> {
    let spec = &model.activities[activity];
    let own =
        [Relation::Apart(spec.gap), Relation::Near(spec.span)].map(|relation| (activity, relation));
    let others = spec
        .constraints
        .iter()
        .map(|constraint| (constraint.other, constraint.relation));
    own.into_iter().chain(others)
}

/// Whether the activity may be done there.
pub fn is_at_place(activity: &Activity, location: Option<usize>) -> bool {
    location.map_or(activity.locations.is_empty(), |own| {
        activity.locations.contains(&own)
    })
}
