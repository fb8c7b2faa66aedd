//! Gives a job the pieces that it lacks, greedily, one at a time.

use super::board::{Board, Gap};
use super::dice::Dice;
use super::model::{Job, Piece, Span, Wish, total};
use super::problem::{Relation, Slot};

/// How pieces are chosen.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// New pieces lie inside this.
    pub range: Span,
    /// And inside one of these, which lie apart.
    pub focus: [Span; 2],
    /// Take the earliest piece, not the most valuable.
    pub earliest: bool,
    /// Take former pieces where they fit.
    pub restore: bool,
    pub slide: bool,
    /// Stop at the least length.
    pub frugal: bool,
    /// No piece is longer than this, if it can be helped.
    pub size: Slot,
    /// Up to this much utility is added to each choice, by chance.
    pub noise: f64,
    /// The utility that a slot of travel is taken to cost, and a slot by which a neighbour slides.
    pub detour_price: f64,
    pub slide_price: f64,
}

impl Style {
    pub const GREEDY: Self = Self {
        range: Span::ALL,
        focus: [Span::ALL, Span::NONE],
        earliest: false,
        restore: true,
        slide: false,
        frugal: false,
        size: Slot::MAX,
        noise: 0.0,
        detour_price: 0.0,
        slide_price: 0.0,
    };
}

/// The best piece seen so far.
#[derive(Clone, Copy)]
struct Choice {
    value: f64,
    piece: Piece,
    gap: usize,
}

/// One search for a job's next piece.
struct Quest<'a> {
    index: usize,
    job: &'a Job,
    style: &'a Style,
    placed: Slot,
    aim: Slot,
    /// The piece must make up the aim by itself.
    exact: bool,
    best: Option<Choice>,
}

#[derive(Clone)]
pub struct Filler {
    pub dice: Dice,
    gaps: Vec<Gap>,
    /// Slots at which a wish of the job starts or stops being met.
    turns: Vec<Slot>,
    /// The wishes that depend on where the next piece goes, and the most that they can earn.
    pulls: Vec<Wish>,
    most_pull: f64,
}

impl Filler {
    pub fn new(dice: Dice) -> Self {
        Self { dice, gaps: Vec::new(), turns: Vec::new(), pulls: Vec::new(), most_pull: 0.0 }
    }

    /// Makes the job whole, on time if it can. Fails without a change.
    pub fn fill(&mut self, board: &mut Board, job: usize, style: &Style) -> bool {
        self.fill_by(board, job, style, board.model.jobs[job].due)
            || (board.model.jobs[job].due < style.range.end.min(board.model.jobs[job].range.end)
                && self.fill_by(board, job, style, Slot::MAX))
    }

    /// Makes the job whole with pieces that end by `end`. Fails without a change.
    pub fn fill_by(&mut self, board: &mut Board, job: usize, style: &Style, end: Slot) -> bool {
        let rules = &board.model.jobs[job];
        if board.has_rival(job) {
            return false;
        }
        let mark = board.mark();
        if style.restore {
            restore(board, job, end, true);
            if board.model.kept.value > 0 {
                restore(board, job, end, false);
            }
        }
        let style = Style { range: style.range.meet(Span::new(0, end)), ..*style };
        let aim = if style.frugal || (rules.per_slot <= 0.0 && !style.earliest) { rules.least } else { rules.most };
        let mut placed = total(board.pieces(job));
        while placed < aim && (placed == 0 || rules.splits) {
            let mut quest = Quest { index: job, job: rules, style: &style, placed, aim, exact: false, best: None };
            let Some(piece) = self.add_piece(board, &mut quest) else { break };
            placed += piece.len();
        }
        if placed < rules.least {
            board.undo_to(mark);
        }
        placed >= rules.least
    }

    /// Adds the most valuable piece of this length that ends by `end`.
    pub fn add_sized(&mut self, board: &mut Board, job: usize, len: Slot, end: Slot) -> bool {
        let (placed, style) = (total(board.pieces(job)), &Style { range: Span::new(0, end), ..Style::GREEDY });
        let rules = &board.model.jobs[job];
        let mut quest = Quest { index: job, job: rules, style, placed, aim: placed + len, exact: true, best: None };
        self.add_piece(board, &mut quest).is_some()
    }

    fn add_piece(&mut self, board: &mut Board, quest: &mut Quest) -> Option<Piece> {
        let (job, style) = (quest.job, quest.style);
        job.next_size(quest.placed, job.longest, job.least, job.most)?;
        self.gaps.clear();
        for range in style.focus.map(|span| span.meet(style.range)).into_iter().filter(|range| range.len() > 0) {
            if style.slide {
                board.sliding_gaps(quest.index, range, &mut self.gaps);
            }
            if !style.slide || job.attention < 100 {
                board.free_gaps(quest.index, range, &mut self.gaps);
            }
        }
        if self.gaps.is_empty() {
            return None;
        }
        self.find_turns(board, quest);
        // The sooner a good piece is seen, the more gaps need no closer look.
        if job.rises && !style.earliest {
            self.gaps.reverse();
        }
        // Sliding gaps are estimates, so the next best gets a try too.
        for _ in 0..3 {
            (0..self.gaps.len()).for_each(|gap| self.weigh_gap(board, quest, gap));
            let Choice { piece, gap, .. } = quest.best.take()?;
            let Some(index) = self.gaps.swap_remove(gap).index else {
                debug_assert!(board.clone().fits(quest.index, piece));
                board.add(quest.index, piece);
                return Some(piece);
            };
            if board.squeeze(quest.index, piece, index) {
                return Some(piece);
            }
        }
        None
    }

    /// Lists the wishes that depend on the next piece's time, and their turns.
    fn find_turns(&mut self, board: &Board, quest: &Quest) {
        self.turns.clear();
        self.pulls.clear();
        self.most_pull = 0.0;
        let (model, job) = (board.model, quest.index);
        let paired = 2.0 * f64::from(quest.placed) / f64::from(quest.aim);
        let shapes =
            quest.job.shapes.iter().map(|&(rule, utility)| Wish { a: job, b: job, rule, utility: utility * paired });
        for wish in quest.job.wishes.iter().map(|&wish| model.wishes[wish]).chain(shapes) {
            let (rule, theirs) = (wish.rule, board.pieces(wish.other(job)));
            if theirs.is_empty() || rule.relation == Relation::Implies {
                continue;
            }
            self.pulls.push(wish);
            self.most_pull += wish.utility.max(0.0);
            for p in theirs {
                match rule.relation {
                    Relation::Before => self.turns.extend([p.start, p.end]),
                    Relation::MinDistance => {
                        self.turns.extend([p.start - rule.distance + 1, p.end + rule.distance - 1])
                    }
                    Relation::MaxDistance => {
                        self.turns.extend([p.end - 1 - rule.distance, p.start + rule.distance + 1])
                    }
                    _ => {}
                }
            }
        }
    }

    fn weigh_gap(&mut self, board: &mut Board, quest: &mut Quest, gap: usize) {
        let span = self.gaps[gap].span;
        if quest.style.earliest && quest.best.is_some_and(|best| best.piece.start < span.start) {
            return;
        }
        self.weigh_room(board, quest, gap, span, span.len());
        if !quest.job.daily {
            return;
        }
        for (day, slots) in board.model.days_of(span) {
            let (start, end) = (board.model.days[day].start, board.model.days[day].end);
            let room = if quest.job.attention > 0 { board.day_room(day) } else { slots };
            if slots < span.len() || room < slots.min(quest.job.longest) {
                self.weigh_room(board, quest, gap, span.meet(Span::new(start, end)), room.min(slots));
            }
            if slots < span.len() {
                // Pieces that cross the day's ends, with as much inside the day as its cap allows.
                for edge in [Span::new(end - room.min(slots), span.end), Span::new(span.start, start + room.min(slots))]
                {
                    self.weigh_room(board, quest, gap, span.meet(edge), span.meet(edge).len());
                }
                self.weigh_room(board, quest, gap, span.meet(Span::new(end, span.end)), span.end - end);
            }
        }
    }

    /// Weighs pieces of at most `room` slots inside `span`, at each start at which their value can peak.
    fn weigh_room(&mut self, board: &mut Board, quest: &mut Quest, gap: usize, span: Span, room: Slot) {
        let Some(len) = quest.size(room.min(span.len())) else { return };
        let (Gap { free, site, detour, .. }, last) = (self.gaps[gap], span.end - len);
        let (job, style) = (quest.job, quest.style);
        let noise = if style.noise > 0.0 { style.noise * self.dice.unit() } else { 0.0 };
        let weight = f64::from(quest.aim) / f64::from(len);
        let base =
            noise + quest.size_value(len) + job.sites[site].utility - weight * style.detour_price * f64::from(detour);
        board.work += 2;
        if !style.earliest
            && quest.best.is_some_and(|best| base + job.curve.peak(span, len) + self.most_pull <= best.value)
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
                let mut value =
                    base - weight * style.slide_price * f64::from(slid) + job.curve.mean(piece.span()) + self.most_pull;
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
        let (first, second) = (free.start.clamp(span.start, last), (free.end - len).clamp(span.start, last));
        weigh(first);
        if second != first {
            weigh(second);
        }
        for turn in job.curve.bends(span).chain(self.turns.iter().copied()) {
            [turn - len, turn].into_iter().filter(|start| (span.start..=last).contains(start)).for_each(&mut weigh);
        }
    }
}

impl Quest<'_> {
    /// The length of the next piece in so much room: one that keeps the aim in reach, if there is one.
    fn size(&self, room: Slot) -> Option<Slot> {
        let (job, placed) = (self.job, self.placed);
        if self.exact {
            return Some(self.aim - placed).filter(|&len| len <= room);
        }
        let wanted = room.min(self.style.size.max(job.shortest));
        if self.style.earliest && self.aim == job.most {
            return job.next_size(placed, room, job.least, job.most);
        }
        job.next_size(placed, wanted, self.aim, self.aim).or_else(|| {
            let enough = (self.aim - placed).max(job.shortest);
            job.next_size(placed, room.min(enough), job.least, job.most)
        })
    }

    /// What the piece's length is worth, as if all of the job were placed like it.
    fn size_value(&self, len: Slot) -> f64 {
        let (job, rest) = (self.job, self.aim - self.placed);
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

/// Adds the job's firm, or its other, former pieces that end by `end`, fit, and leave a valid total in reach.
pub fn restore(board: &mut Board, job: usize, end: Slot, firm: bool) {
    let rules = &board.model.jobs[job];
    for former in rules.formers.iter().filter(|former| former.firm == firm && former.piece.end <= end) {
        if rules.can_reach(total(board.pieces(job)) + former.piece.len(), rules.least, rules.most) {
            board.try_add(job, former.piece);
        }
    }
}
