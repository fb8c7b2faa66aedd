//! Finds the most valuable piece in a gap, by looking only where its value can peak.

use super::{Filler, Style};
use crate::solver::model::Job;
use crate::solver::objective::preference::Wish;
use crate::solver::part::Piece;
use crate::solver::problem::Relation;
use crate::solver::solution::{Board, Gap};
use crate::solver::span::{Slot, Span};

/// The best piece seen so far.
#[derive(Clone, Copy)]
pub struct Choice {
    pub value: f64,
    pub piece: Piece,
    pub gap: usize,
}

/// One search for a job's next piece.
pub struct Quest<'a> {
    pub index: usize,
    pub job: &'a Job,
    pub style: &'a Style,
    pub placed: Slot,
    pub aim: Slot,
    /// The piece must make up the aim by itself.
    pub exact: bool,
    pub best: Option<Choice>,
}

impl Filler {
    /// Lists the wishes that depend on the next piece's time, and their turns.
    pub(super) fn find_turns(&mut self, board: &Board, quest: &Quest) {
        self.turns.clear();
        self.pulls.clear();
        self.most_pull = 0.0;
        let model = board.model;
        let job = quest.index;
        let paired = 2.0 * f64::from(quest.placed) / f64::from(quest.aim);
        let shapes = quest.job.shapes.iter().map(|&(rule, utility)| Wish {
            a: job,
            b: job,
            rule,
            utility: utility * paired,
        });
        for wish in quest
            .job
            .wishes
            .iter()
            .map(|&wish| model.wishes[wish])
            .chain(shapes)
        {
            let rule = wish.rule;
            let theirs = board.pieces(wish.other(job));
            if theirs.is_empty() || rule.relation == Relation::Implies {
                continue;
            }
            self.pulls.push(wish);
            self.most_pull += wish.utility.max(0.0);
            for p in theirs {
                match rule.relation {
                    Relation::Before => self.turns.extend([p.start, p.end]),
                    Relation::MinDistance => self
                        .turns
                        .extend([p.start - rule.distance + 1, p.end + rule.distance - 1]),
                    Relation::MaxDistance => self
                        .turns
                        .extend([p.end - 1 - rule.distance, p.start + rule.distance + 1]),
                    _ => {}
                }
            }
        }
    }

    pub(super) fn weigh_gap(&mut self, board: &mut Board, quest: &mut Quest, gap: usize) {
        let span = self.gaps[gap].span;
        if quest.style.earliest && quest.best.is_some_and(|best| best.piece.start < span.start) {
            return;
        }
        self.weigh_room(board, quest, gap, span, span.len());
        if !quest.job.daily {
            return;
        }
        for (day, slots) in board.model.days_of(span) {
            let start = board.model.days[day].start;
            let end = board.model.days[day].end;
            let room = if quest.job.attention > 0 {
                board.day_room(day)
            } else {
                slots
            };
            if slots < span.len() || room < slots.min(quest.job.longest) {
                self.weigh_room(
                    board,
                    quest,
                    gap,
                    span.meet(Span::new(start, end)),
                    room.min(slots),
                );
            }
            if slots < span.len() {
                // Pieces that cross the day's ends, with as much inside the day as its cap allows.
                for edge in [
                    Span::new(end - room.min(slots), span.end),
                    Span::new(span.start, start + room.min(slots)),
                ] {
                    self.weigh_room(board, quest, gap, span.meet(edge), span.meet(edge).len());
                }
                self.weigh_room(
                    board,
                    quest,
                    gap,
                    span.meet(Span::new(end, span.end)),
                    span.end - end,
                );
            }
        }
    }

    /// Weighs pieces of at most `room` slots inside `span`, at each start at which their value can peak.
    fn weigh_room(
        &mut self,
        board: &mut Board,
        quest: &mut Quest,
        gap: usize,
        span: Span,
        room: Slot,
    ) {
        let Some(len) = quest.size(room.min(span.len())) else {
            return;
        };
        let Gap {
            free, site, detour, ..
        } = self.gaps[gap];
        let last = span.end - len;
        let job = quest.job;
        let style = quest.style;
        let noise = if style.noise > 0.0 {
            style.noise * self.dice.unit()
        } else {
            0.0
        };
        let weight = f64::from(quest.aim) / f64::from(len);
        let base = noise + quest.size_value(len) + job.sites[site].utility
            - weight * style.detour_price * f64::from(detour);
        board.work += 2;
        if !style.earliest
            && quest
                .best
                .is_some_and(|best| base + job.curve.peak(span, len) + self.most_pull <= best.value)
        {
            return;
        }
        let mut weigh = |start: Slot| {
            let piece = Piece::new(start, len, site);
            board.work += 2;
            let slid = (free.start - start).max(0) + (piece.end - free.end).max(0);
            let bar = quest.best.map_or(f64::MIN, |best| best.value);
            let value = if style.earliest {
                f64::from(len) / f64::from(job.longest + 1) - f64::from(start)
            } else {
                let mut value = base - weight * style.slide_price * f64::from(slid)
                    + job.curve.mean(piece.span())
                    + self.most_pull;
                for wish in &self.pulls {
                    if value <= bar {
                        return;
                    }
                    let theirs = board.pieces(wish.other(quest.index));
                    value += wish.earned(quest.index, &[piece], theirs) - wish.utility.max(0.0);
                    board.work += 1 + theirs.len() as u64;
                }
                value
            };
            if value > bar && (!job.daily || board.keeps_days(quest.index, piece)) {
                quest.best = Some(Choice { value, piece, gap });
            }
        };
        let first = free.start.clamp(span.start, last);
        let second = (free.end - len).clamp(span.start, last);
        weigh(first);
        if second != first {
            weigh(second);
        }
        for turn in job.curve.bends(span).chain(self.turns.iter().copied()) {
            [turn - len, turn]
                .into_iter()
                .filter(|start| (span.start..=last).contains(start))
                .for_each(&mut weigh);
        }
    }
}

impl Quest<'_> {
    /// The length of the next piece in so much room: one that keeps the aim in reach, if there is one.
    fn size(&self, room: Slot) -> Option<Slot> {
        let job = self.job;
        let placed = self.placed;
        if self.exact {
            return Some(self.aim - placed).filter(|&len| len <= room);
        }
        let wanted = room.min(self.style.size.max(job.shortest));
        if self.style.earliest && self.aim == job.most {
            return job.next_size(placed, room, job.least, job.most);
        }
        job.next_size(placed, wanted, self.aim, self.aim)
            .or_else(|| {
                let enough = (self.aim - placed).max(job.shortest);
                job.next_size(placed, room.min(enough), job.least, job.most)
            })
    }

    /// What the piece's length is worth, as if all of the job were placed like it.
    fn size_value(&self, len: Slot) -> f64 {
        let job = self.job;
        let rest = self.aim - self.placed;
        if !job.splits {
            return job.per_slot * f64::from(len);
        }
        if job.part_cost == 0.0 {
            return 0.0;
        }
        let spare = f64::from(job.pieces_for(rest - len) + 1 - job.pieces_for(rest));
        -job.part_cost * f64::from(self.aim) * spare / f64::from(len)
    }
}
