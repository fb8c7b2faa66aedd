//! How and where a step fills, drawn by chance so that no two steps are alike.

use super::params::Goal;
use super::worker::Lane;
use crate::solver::construct::insertion::Style;
use crate::solver::span::{FAR, Slot, Span};

impl Lane<'_> {
    pub fn choose_style(&mut self, job: usize) {
        let params = &self.params.neighbourhood;
        let slides = if self.is_selective() {
            1.0
        } else {
            params.slide_chance.of(self.goal)
        };
        let rules = &self.board.model.jobs[job];
        let travel_price = self.travel_price();
        let dice = &mut self.filler.dice;
        let scale = if self.goal == Goal::Utility {
            self.heat
        } else {
            self.outlook.jobs[job].swing.max(params.min_scale)
        };
        let price = (self.outlook.jobs[job].swing + scale) / f64::from(rules.least);
        self.step.style = Style {
            earliest: self.goal != Goal::Utility && dice.chance(params.earliest_chance),
            restore: dice.chance(params.restore_chance),
            slide: dice.chance(slides),
            frugal: dice.chance(params.min_duration_chance.of(self.goal)),
            size: if dice.chance(params.size_cap_chance) {
                dice.between(rules.shortest, rules.longest)
            } else {
                Slot::MAX
            },
            noise: scale * dice.log_uniform(&params.noise) * params.noise_factor,
            detour_price: price * dice.log_uniform(&params.detour_price) + travel_price,
            slide_price: price * dice.log_uniform(&params.slide_price),
            ..Style::GREEDY
        };
        self.widen(job);
    }

    /// Lets this step look at all of a short line, and else at a long stretch where the job is or could be.
    fn widen(&mut self, job: usize) {
        let params = &self.params.neighbourhood;
        self.step.style.focus = Style::GREEDY.focus;
        if self.board.line().len() > 2 * params.wide_parts
            && self.filler.dice.chance(params.wide_chance)
        {
            let range = self.board.model.jobs[job].range;
            let dice = &mut self.filler.dice;
            let other = dice.between(range.start, range.end);
            let own = dice
                .pick(self.board.pieces(job))
                .map_or(other, |piece| piece.start);
            self.focus(own, other, params.wide_parts / 2);
        }
        self.step.wide = self.step.style.focus;
    }

    /// Most steps look only near the time that they have changed.
    pub fn narrow(&mut self, first: Slot, second: Slot) {
        let params = &self.params.neighbourhood;
        if self.filler.dice.chance(if self.is_selective() {
            params.selective_narrow_chance
        } else {
            params.narrow_chance
        }) {
            let nodes = self.filler.dice.log_uniform(&params.narrow_parts) as usize;
            self.focus(first, second, nodes);
        }
    }

    /// Looks at so many nodes on either side of two slots.
    fn focus(&mut self, first: Slot, second: Slot, nodes: usize) {
        let line = self.board.line();
        let [a, b] = [first.min(second), first.max(second)].map(|slot| {
            let index = self.board.index_at(slot);
            let start = index
                .checked_sub(nodes + 1)
                .map_or(0, |index| line[index].piece.start);
            Span::new(
                start,
                line.get(index + nodes).map_or(FAR, |node| node.piece.end),
            )
        });
        self.step.style.focus = if a.end < b.start {
            [a, b]
        } else {
            [a.hull(b), Span::NONE]
        };
    }
}
