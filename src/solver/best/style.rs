//! How and where a step fills, drawn by chance so that no two steps are alike.

use super::lane::{Goal, Lane};
use crate::solver::fill::Style;
use crate::solver::model::{FAR, Span};
use crate::solver::problem::Slot;

/// In a line of over twice so many nodes, a step looks at two stretches of this many.
const WIDE: usize = 70;

impl Lane<'_> {
    pub fn choose_style(&mut self, job: usize) {
        let slides = if self.is_selective() {
            1.0
        } else if self.goal == Goal::Utility {
            0.4
        } else {
            0.6
        };
        let rules = &self.board.model.jobs[job];
        let travel_price = self.travel_price();
        let dice = &mut self.filler.dice;
        let scale = if self.goal == Goal::Utility {
            self.heat
        } else {
            self.outlook.jobs[job].swing.max(1e-3)
        };
        let price = (self.outlook.jobs[job].swing + scale) / f64::from(rules.least);
        self.style = Style {
            earliest: self.goal != Goal::Utility && dice.chance(0.1),
            restore: dice.chance(0.95),
            slide: dice.chance(slides),
            frugal: dice.chance(if self.goal == Goal::Room { 0.9 } else { 0.3 }),
            size: if dice.chance(0.12) {
                dice.between(rules.shortest, rules.longest)
            } else {
                Slot::MAX
            },
            noise: scale * dice.scale(0.1, 8.0) * 0.6,
            detour_price: price * dice.scale(0.01, 1.0) + travel_price,
            slide_price: price * dice.scale(0.001, 0.1),
            ..Style::GREEDY
        };
        self.widen(job);
    }

    /// Lets this step look at all of a short line, and else at a long stretch where the job is or could be.
    fn widen(&mut self, job: usize) {
        self.style.focus = Style::GREEDY.focus;
        if self.board.line().len() > 2 * WIDE && self.filler.dice.chance(0.98) {
            let range = self.board.model.jobs[job].range;
            let dice = &mut self.filler.dice;
            let other = dice.between(range.start, range.end);
            let own = dice
                .pick(self.board.pieces(job))
                .map_or(other, |piece| piece.start);
            self.focus(own, other, WIDE / 2);
        }
        self.wide = self.style.focus;
    }

    /// Most steps look only near the time that they have changed.
    pub fn narrow(&mut self, first: Slot, second: Slot) {
        if self
            .filler
            .dice
            .chance(if self.is_selective() { 0.2 } else { 0.8 })
        {
            let nodes = self.filler.dice.scale(2.0, 12.0) as usize;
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
        self.style.focus = if a.end < b.start {
            [a, b]
        } else {
            [a.hull(b), Span::NONE]
        };
    }
}
