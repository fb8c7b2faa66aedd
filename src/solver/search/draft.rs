//! Fresh starts for a worker: it makes a draft that may break rules, and then a real plan that is near to it.

use std::cmp::Reverse;

use super::negotiation::{Bidder, Negotiation, may_bid};
use super::relaxation::relax;
use super::worker::Worker;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::insertion::InsertionParams;
use crate::solver::model::Assignment;
use crate::solver::span::{FAR, Span};

impl Worker<'_> {
    /// Goes on from a new draft, even if that is worse for now. For variety, its relaxation takes time utilities to be
    /// off by a factor of up to `noise`.
    pub fn restart_from_draft(&mut self, stop: StoppingCriterion, temperature: f64, noise: f64) {
        self.go_to_best();
        self.temperature = temperature;
        let (solution, rng) = (&mut self.solution, &mut self.inserter.rng);
        let params = &self.params.relaxation;
        let share = stop.share(solution.work, params.share);
        let relaxation = relax(solution, self.bounds, params, noise, rng, share);
        let stretches = match self.negotiate(&relaxation, stop) {
            Some(draft) => self.take_what_fits(&draft),
            None => {
                for &(activity, _) in &relaxation {
                    self.solution.clear(activity);
                }
                relaxation
            }
        };
        self.complete_near(stretches, stop);
        self.best.is_challenged = true;
        self.take_stock();
    }

    /// Those that are placed bid within the margin that they have, and optional ones that are out bid too.
    fn negotiate(
        &mut self,
        relaxation: &[(usize, Span)],
        stop: StoppingCriterion,
    ) -> Option<Assignment> {
        let solution = &self.solution;
        let bidder = |&(activity, _): &(usize, Span)| {
            let spec = &solution.model.activities[activity];
            let may_join = !spec.has_rank() && spec.presence.excludes.is_empty();
            let range = spec
                .range
                .intersection(spec.until(spec.aim(solution.parts(activity))));
            let takes_part = may_bid(spec) && (may_join || solution.is_placed(activity));
            takes_part.then_some(Bidder {
                activity,
                range,
                stake: self.bounds.activities[activity].stake(),
            })
        };
        let bidders = Vec::from_iter(relaxation.iter().filter_map(bidder));
        let params = &self.params.negotiation;
        let stop = stop.share(solution.work, params.share);
        let rng = self.inserter.rng.fork();
        let mut negotiation = Negotiation::new(solution, params, bidders, rng, stop)?;
        negotiation.start_from(relaxation);
        let (draft, work) = negotiation.run(stop);
        self.solution.work = work;
        Some(draft)
    }

    /// Takes on the parts of the draft that fit, if need be by sliding others. Returns the activities that are left
    /// short, each with its stretch in the draft.
    fn take_what_fits(&mut self, draft: &Assignment) -> Vec<(usize, Span)> {
        let solution = &mut self.solution;
        let specs = &solution.model.activities;
        let mut changed = Vec::from_iter(0..draft.len());
        changed.retain(|&activity| solution.parts(activity) != draft[activity]);
        changed.sort_by_key(|&activity| Reverse(specs[activity].shortest));
        changed
            .iter()
            .for_each(|&activity| solution.clear(activity));
        for &activity in &changed {
            for &part in &draft[activity] {
                if solution.is_within_total(activity, part) && !solution.try_add(activity, part) {
                    let index = solution.timeline_of(activity, part).index_by_middle(part);
                    solution.slide_in(activity, part, index);
                }
            }
        }
        changed.retain(|&activity| !solution.is_whole(activity));
        let stretch = |activity: usize| {
            let spans = draft[activity].iter().map(|part| part.span());
            Some((activity, spans.reduce(Span::hull)?))
        };
        changed.into_iter().filter_map(stretch).collect()
    }

    /// Commits a plan in which each of these activities lies as near to its stretch as there is room, longest parts
    /// first.
    fn complete_near(&mut self, mut stretches: Vec<(usize, Span)>, stop: StoppingCriterion) {
        let insertion = InsertionParams {
            min_duration_only: true,
            detour_price: self.travel_price() * self.params.relaxation.travel_price_factor,
            ..InsertionParams::GREEDY
        };
        let specs = &self.solution.model.activities;
        stretches.sort_by_key(|&(activity, _)| {
            Reverse((specs[activity].shortest, specs[activity].min_duration))
        });
        for (activity, stretch) in stretches {
            if stop.is_overdue() {
                break;
            }
            let near = |times| {
                let margin = (stretch.len() / 2 + 1).saturating_mul(times).min(FAR);
                InsertionParams {
                    range: stretch.widened(margin, margin),
                    slide: times > 1,
                    ..insertion
                }
            };
            let end = specs[activity].target.end;
            for times in [1, 2, 4, 16, FAR] {
                if self
                    .inserter
                    .insert_by(&mut self.solution, activity, &near(times), end)
                {
                    break;
                }
            }
        }
        self.solution.drop_broken();
        self.solution.commit();
    }
}
