//! What a bidder gains and pays in a draft: exactly for given parts, and slot by slot to choose a new one.

use super::Negotiation;
use crate::solver::constraints::{Relation, Restriction};
use crate::solver::model::{Assignment, Model};
use crate::solver::objective::preference::SoftRelation;
use crate::solver::objective::utility;
use crate::solver::part::{Part, total};
use crate::solver::problem::RelationKind;
use crate::solver::span::{FAR, Slot, Span};

impl Negotiation<'_> {
    /// Of the activity's parts in the draft, before their costs.
    pub(super) fn worth(&self, activity: usize) -> f64 {
        let spec = &self.model.activities[activity];
        let parts = &self.draft[activity];
        // Fewer parts leave more room.
        let for_parts = self.params.part_price * self.terms.temperature * parts.len() as f64;
        let preferences = spec.preferences.iter().map(|&index| {
            let preference = &self.model.preferences[index];
            preference.earned(activity, parts, &self.draft[preference.other(activity)])
        });
        utility::earned(spec, parts) + preferences.sum::<f64>() - for_parts
    }

    /// Of one more part.
    pub(super) fn cost(&self, activity: usize, part: Part) -> f64 {
        let overlap = self.congestion.cost(activity, part);
        let breach = self.breach(activity, part, &self.draft[activity]);
        f64::from(self.terms.overlap_price * overlap + self.terms.breach_price * breach)
    }

    /// The slots of the part that break a link, or a rule towards `siblings`. Far ones count more.
    pub(super) fn breach(&self, activity: usize, part: Part, siblings: &[Part]) -> f32 {
        let (mut slots, mut distance) = (0, 0.0);
        restrictions(
            self.model,
            &self.draft,
            activity,
            siblings,
            |restriction| match restriction {
                Restriction::Inside(span) => {
                    slots += part.len() - span.intersection(part.span()).len().max(0);
                    distance += (span.start - part.start).max(part.end - span.end).max(0) as f32;
                }
                Restriction::Outside(span) => slots += span.intersection(part.span()).len().max(0),
                Restriction::StartsOutside(_) => {
                    slots += part.len() * Slot::from(!restriction.allows(part.span()))
                }
            },
        );
        slots as f32 + distance * part.len() as f32 * self.params.breach_slope
    }

    /// Values each slot of `range` for a part of `len` slots in this mode, of an activity that will have `all` slots.
    pub(super) fn appraise(
        &mut self,
        activity: usize,
        mode: usize,
        range: Span,
        len: Slot,
        all: Slot,
    ) {
        let spec = &self.model.activities[activity];
        let values = &mut self.values;
        values.reset(range);
        let terms = self.terms;
        self.congestion.charge(
            values,
            activity,
            spec.demand(mode),
            len,
            terms.overlap_price,
        );
        let slope = terms.breach_price * self.params.breach_slope;
        restrictions(
            self.model,
            &self.draft,
            activity,
            &self.draft[activity],
            |restriction| values.restrict(restriction, terms.breach_price, slope),
        );
        self.appraise_utility(activity, 1.0 / all as f32);
        let others = spec.constraints.len() + spec.preferences.len() + self.draft[activity].len();
        self.work += 10 + 3 * others as u64 + range.len() as u64 / 8;
    }

    /// A slot is this `share` of the activity. For preferences, each other part counts as lying at its middle.
    fn appraise_utility(&mut self, activity: usize, share: f32) {
        let spec = &self.model.activities[activity];
        let values = &mut self.values;
        for (span, value, slope) in spec.time_utility.lines(values.range()) {
            values.add_line(span, span.start, value as f32 * share, slope as f32 * share);
        }
        let mut prefer = |relation: SoftRelation,
                          is_first: bool,
                          theirs: &[Part],
                          per_pair: f32| {
            for other in theirs {
                let middle = other.start.midpoint(other.end);
                let near = Span::new(middle - relation.distance, middle + relation.distance);
                let gain = per_pair * other.len() as f32;
                match relation.kind {
                    RelationKind::Before if is_first => values.add(Span::new(middle, FAR), -gain),
                    RelationKind::Before => values.add(Span::new(0, middle), -gain),
                    RelationKind::MinDistance => values.add(near, -gain),
                    RelationKind::MaxDistance => values.add(near, gain),
                    _ => {}
                }
            }
        };
        for &index in &spec.preferences {
            let preference = &self.model.preferences[index];
            let theirs = &self.draft[preference.other(activity)];
            let per_pair = preference.utility as f32 * share / total(theirs).max(1) as f32;
            prefer(
                preference.relation,
                preference.a == activity,
                theirs,
                per_pair,
            );
        }
        for &(relation, utility) in &spec.self_preferences {
            prefer(
                relation,
                true,
                &self.draft[activity],
                2.0 * utility as f32 * share * share,
            );
        }
    }
}

/// What the parts of linked activities, and `siblings`, leave to a part of this one.
#[inline]
fn restrictions(
    model: &Model,
    draft: &Assignment,
    activity: usize,
    siblings: &[Part],
    mut each: impl FnMut(Restriction),
) {
    let spec = &model.activities[activity];
    for constraint in &spec.constraints {
        for other in &draft[constraint.other] {
            each(constraint.relation.restriction(other.span(), &model.days));
        }
    }
    for sibling in siblings {
        each(Relation::Apart(spec.gap).restriction(sibling.span(), &[]));
        if spec.span < FAR {
            each(Relation::Near(spec.span).restriction(sibling.span(), &[]));
        }
    }
}
