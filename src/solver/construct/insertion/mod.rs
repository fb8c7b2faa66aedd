//! Gives an activity the parts that it lacks, greedily, one at a time.

mod evaluate;

use self::evaluate::{Candidate, InsertionQuery};
use crate::solver::model::{ActivitySpec, PreviousPart};
use crate::solver::objective::preference::PairPreference;
use crate::solver::part::{Part, total};
use crate::solver::rng::Rng;
use crate::solver::solution::{Gap, Solution};
use crate::solver::span::{FAR, Slot, Span};
use crate::solver::team::Team;

const MAX_GAP_ATTEMPTS: usize = 3;

/// How parts are chosen.
#[derive(Clone, Copy, Debug)]
pub struct InsertionParams {
    /// New parts lie inside this.
    pub range: Span,
    /// And inside one of these, which lie apart.
    pub focus: [Span; 2],
    /// Take the earliest part, not the most valuable.
    pub earliest: bool,
    /// Take previous parts where they fit.
    pub restore: bool,
    pub slide: bool,
    /// Stop at the least length.
    pub min_duration_only: bool,
    /// No part is longer than this, if it can be helped.
    pub size: Slot,
    pub rules: Rules,
    /// An activity that has a choice does not go to these people.
    pub barred: Team,
    /// Up to this much utility is added to each choice, by chance.
    pub noise: f64,
    /// The utility that a slot of travel is taken to cost, and a slot by which a neighbour slides.
    pub detour_price: f64,
    pub slide_price: f64,
    /// The same for a slot of spare time.
    pub spare_price: f64,
}

/// Which of an activity's rules new parts keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    Usual,
    /// The usual ones for as long as a part is found, and then the squeezed ones.
    Mixed,
    Squeezed,
}

/// Above any wish, and below a day of margin.
pub const SPARE_PRICE: f64 = 1e4;
/// Above that, and above being late. It is for activities whose end another part decides.
pub const PROHIBITIVE_SPARE_PRICE: f64 = 1e10;

impl InsertionParams {
    pub const GREEDY: Self = Self {
        range: Span::ALL,
        focus: [Span::ALL, Span::NONE],
        earliest: false,
        restore: true,
        slide: false,
        min_duration_only: false,
        size: Slot::MAX,
        rules: Rules::Usual,
        barred: Team::NOBODY,
        noise: 0.0,
        detour_price: 0.0,
        slide_price: 0.0,
        spare_price: SPARE_PRICE,
    };

    /// The least length, as early as it can go.
    pub const PACKED: Self = Self {
        earliest: true,
        restore: false,
        min_duration_only: true,
        ..Self::GREEDY
    };

    #[inline]
    fn bars(&self, spec: &ActivitySpec, mode: usize) -> bool {
        spec.has_choice() && spec.modes[mode].team.meets(self.barred)
    }
}

#[derive(Clone)]
pub struct GreedyInsertion {
    pub rng: Rng,
    gaps: Vec<Gap>,
    /// Slots at which a preference of the activity starts or stops being met.
    breakpoints: Vec<Slot>,
    /// The preferences that depend on where the next part goes, and the most that they can earn.
    active_preferences: Vec<PairPreference>,
    max_preference_utility: f64,
}

impl GreedyInsertion {
    pub fn new(rng: Rng) -> Self {
        Self {
            rng,
            gaps: Vec::new(),
            breakpoints: Vec::new(),
            active_preferences: Vec::new(),
            max_preference_utility: 0.0,
        }
    }

    /// Makes the activity whole, inside its target if it can. Fails without a change.
    pub fn insert(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
    ) -> bool {
        let spec = &solution.model.activities[activity];
        let has_more = !spec
            .target
            .contains(spec.range.intersection(insertion.range));
        self.insert_by(solution, activity, insertion, spec.target.end)
            || (has_more && self.insert_by(solution, activity, insertion, FAR))
    }

    /// Makes a dated activity whole inside its target, by its squeezed rules if it has any. Fails without a change.
    pub fn insert_squeezing(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
    ) -> bool {
        let spec = &solution.model.activities[activity];
        if spec.squeezed.is_none() || !spec.is_dated || spec.target.end > spec.due {
            return false;
        }
        [
            (Rules::Mixed, false),
            (Rules::Squeezed, false),
            (Rules::Squeezed, true),
        ]
        .into_iter()
        .any(|(rules, earliest)| {
            let squeezing = InsertionParams {
                rules,
                earliest,
                min_duration_only: true,
                size: Slot::MAX,
                ..*insertion
            };
            self.insert_by(solution, activity, &squeezing, spec.target.end)
        })
    }

    /// Makes the activity whole with parts that end by `end`. Fails without a change.
    pub fn insert_by(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
        end: Slot,
    ) -> bool {
        let mark = solution.mark();
        let spec = &solution.model.activities[activity];
        let is_free_to_choose = spec.has_choice() && !solution.is_placed(activity);
        let mut insertion = *insertion;
        while self.add_parts(solution, activity, &insertion, end) < spec.min_duration {
            // Its first part has settled who does it, and another may have room for all.
            let tried = solution.team_of(activity).filter(|_| is_free_to_choose);
            solution.undo_to(mark);
            match tried {
                Some(team) => insertion.barred = insertion.barred.union(team),
                None => return false,
            }
        }
        true
    }

    /// Gives a budget what fits, and says whether it has any time then. Any other activity gets nothing.
    pub fn fill_budget(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
    ) -> bool {
        solution.model.activities[activity].is_budget
            && self.add_parts(solution, activity, insertion, FAR) > 0
    }

    /// Adds parts that end by `end` for as long as it wants and finds any. Gives the slots that it then has.
    fn add_parts(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
        end: Slot,
    ) -> Slot {
        let spec = &solution.model.activities[activity];
        if solution.is_excluded(activity) {
            return 0;
        }
        let is_barred = |old: &PreviousPart| insertion.bars(spec, old.part.mode);
        if insertion.restore && !spec.previous_parts.iter().any(is_barred) {
            restore_frozen(solution, activity, end);
            restore_unfrozen(solution, activity, end);
        }
        let insertion = InsertionParams {
            range: insertion.range.intersection(spec.until(end)),
            ..*insertion
        };
        let aim = if insertion.min_duration_only || (spec.per_slot <= 0.0 && !insertion.earliest) {
            spec.min_duration
        } else {
            spec.max_duration
        };
        let mut placed = total(solution.parts(activity));
        let stages: &[&ActivitySpec] = match insertion.rules {
            Rules::Usual => &[spec],
            Rules::Mixed => &[spec, spec.loosest()],
            Rules::Squeezed => &[spec.loosest()],
        };
        for &spec in stages {
            while placed < aim && (placed == 0 || spec.splits) {
                let mut query = InsertionQuery {
                    index: activity,
                    spec,
                    insertion: &insertion,
                    placed,
                    aim,
                    exact: false,
                    best: None,
                };
                let Some(part) = self.add_part(solution, &mut query) else {
                    break;
                };
                placed += part.len();
            }
        }
        placed
    }

    /// Adds the most valuable part of this length that ends by `end`.
    pub fn add_sized(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        len: Slot,
        end: Slot,
    ) -> bool {
        let placed = total(solution.parts(activity));
        let spec = &solution.model.activities[activity];
        if len < spec.shortest {
            return false;
        }
        let insertion = &InsertionParams {
            range: spec.until(end),
            ..InsertionParams::GREEDY
        };
        let mut query = InsertionQuery {
            index: activity,
            spec,
            insertion,
            placed,
            aim: placed + len,
            exact: true,
            best: None,
        };
        self.add_part(solution, &mut query).is_some()
    }

    fn add_part(&mut self, solution: &mut Solution, query: &mut InsertionQuery) -> Option<Part> {
        let spec = query.spec;
        let insertion = query.insertion;
        spec.next_size(
            query.placed,
            spec.longest,
            spec.min_duration,
            spec.max_duration,
        )?;
        self.gaps.clear();
        for range in insertion
            .focus
            .map(|span| span.intersection(insertion.range))
            .into_iter()
            .filter(|range| range.len() > 0)
        {
            if insertion.slide {
                solution.sliding_gaps(query.index, spec, range, &mut self.gaps);
            }
            if !insertion.slide || spec.attention < 100 {
                solution.free_gaps_under(query.index, spec, range, &mut self.gaps);
            }
        }
        if insertion.barred != Team::NOBODY {
            self.gaps.retain(|gap| !insertion.bars(spec, gap.mode));
        }
        if self.gaps.is_empty() {
            return None;
        }
        self.find_breakpoints(solution, query);
        // The sooner a good part is seen, the more gaps need no closer look.
        if spec.rises && !insertion.earliest {
            self.gaps.reverse();
        }
        // Sliding gaps are estimates, so the next best gets a try too.
        for _ in 0..MAX_GAP_ATTEMPTS {
            (0..self.gaps.len()).for_each(|gap| self.evaluate_gap(solution, query, gap));
            let Candidate { part, gap, .. } = query.best.take()?;
            let Some(index) = self.gaps.swap_remove(gap).index else {
                debug_assert!(solution.clone().fits(query.index, part));
                solution.add(query.index, part);
                return Some(part);
            };
            if solution.slide_in(query.index, part, index) {
                return Some(part);
            }
        }
        None
    }
}

/// Adds the activity's frozen previous parts that end by `end`, fit, and leave a valid total in reach.
pub fn restore_frozen(solution: &mut Solution, activity: usize, end: Slot) {
    restore(solution, activity, end, |previous| previous.frozen);
}

/// The same, for its other previous parts that it would cost a move to lose.
pub fn restore_unfrozen(solution: &mut Solution, activity: usize, end: Slot) {
    restore(solution, activity, end, |previous| {
        !previous.frozen && previous.weight > 0
    });
}

fn restore(
    solution: &mut Solution,
    activity: usize,
    end: Slot,
    is_wanted: fn(&PreviousPart) -> bool,
) {
    let spec = &solution.model.activities[activity];
    for previous in &spec.previous_parts {
        if is_wanted(previous) && spec.until(end).contains(previous.part.span()) {
            solution.try_add_within_total(activity, previous.part);
        }
    }
}
