//! What a plan is worth to the user, as utilities.
//!
//! The solver ranks priority, lateness and moves ahead of all this. From the most weighty: time beyond the least
//! length, stated preferences, and then a day that a person would choose, which includes being early.

use chrono::TimeDelta;

use super::grid::Grid;
use super::lengths::Lengths;
use super::workdays::USEFUL;
use super::{EncodeOptions, pace};
use crate::domain::block::{Block, hull};
use crate::domain::task::{Priority, Strength, Task, TimePreference};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs::{RelatedPair, Relation};
use crate::planner::expand::spreads::spreads;
use crate::planner::expand::{margin, pairs};
use crate::solver::{
    Activity, ActivityId, Day, LongParts, Preference, Problem, Proximity, RelationKind, Segment,
    Shape,
};

// Each is for an hour of work at the lowest priority.
const EARLY_PER_DAY: f64 = 0.003;
const EARLY_PER_DAY_OF_MARGIN: f64 = 1.0;
const PREFERENCE: f64 = 10.0;
const EXTRA: f64 = 200.0;

// Each of these is worth starting so many days sooner: a habit's distance to another occurrence, its usual hour, and
// long blocks for long work.
const SPREAD_DAYS: f64 = 8.0;
const STEADY_DAYS: f64 = 3.0;
const LONG_BLOCK_DAYS: f64 = 2.0;
/// Of a switch, and of an hour in slivers, on a full day.
const SWITCH: f64 = 0.004;
const SLIVER: f64 = 0.012;
/// Who has an hour more to do counts as starting an hour later, for a task of normal priority.
const LOAD_PER_HOUR: f64 = 4.0 * EARLY_PER_DAY / 24.0;
/// A `someday` task has no rank, so this is what an hour of it is worth.
const SOMEDAY: f64 = 1e4;

/// As a multiple of a wish. Within a period it is a rule.
const GAP_ACROSS_PERIODS: f64 = 4.0;

/// A block of at least this length is long.
pub const LONG_BLOCK: TimeDelta = TimeDelta::minutes(90);
/// A longer job weighs no more than one of so many hours.
const MAX_WEIGHED_HOURS: f64 = 40.0;
/// How much a near due time, and an early place in the list of tasks, add to the worth of being early.
const DUE_BONUS: f64 = 0.9;
const ORDER_BONUS: f64 = 0.05;
/// How many times less being early counts with `time = "any"`, and with a preference for a time of day.
const INDIFFERENT: f64 = 100.0;
const WITHIN_DAY: f64 = 20.0;
/// The share of a preference that a slope towards a side earns, and one that only approaches a date.
const LEANING: f64 = 0.5;
const APPROACH: f64 = 0.25;
const FORTNIGHT: TimeDelta = TimeDelta::days(14);

pub struct Weights {
    /// Its hours of work, so that an hour of one task weighs as much as an hour of another.
    hours: f64,
    /// Doubles with each level.
    priority: f64,
    /// The worth of doing an hour of its work a day sooner. It grows fourfold with each level of priority, and up to
    /// twofold as the due time nears.
    haste: f64,
    /// The same, inside its margin.
    urgency: f64,
    preference: f64,
}

impl Weights {
    pub fn new(input: &PlanningInput, jobs: &[Job], index: usize, options: &EncodeOptions) -> Self {
        let job = &jobs[index];
        let hours = hours(job.lacking().max(input.settings.slot)).min(MAX_WEIGHED_HOURS);
        let priority = f64::from(1 << (level(job.task) - 1));
        let nearness = job
            .due
            .map_or(0.0, |due| 1.0 - fortnights(due - input.now).clamp(0.0, 1.0));
        let order_in_file = 1.0 - index as f64 / jobs.len() as f64;
        let strength = match job.task.prefer.strength {
            Strength::Low => 1.0,
            Strength::Normal => 3.0,
            Strength::High => 9.0,
        };
        // In a longer window, being early adds up to more, and a preference must still outrank it.
        let preference =
            PREFERENCE * strength * hours * priority * fortnights(job.window.length()).max(1.0);
        let haste = EARLY_PER_DAY
            * priority
            * priority
            * (1.0 + DUE_BONUS * nearness + ORDER_BONUS * order_in_file);
        let unstated = |worth: f64| if options.only_wishes { 0.0 } else { worth };
        Self {
            hours,
            priority,
            haste: unstated(haste),
            urgency: unstated(EARLY_PER_DAY_OF_MARGIN * priority),
            preference,
        }
    }

    /// The worth of this much time beyond the least.
    pub fn length(&self, extra: TimeDelta) -> f64 {
        EXTRA * self.priority * hours(extra)
    }

    /// The worth of staying with the one who has it, where a block has to move in any case.
    pub fn staying(&self) -> f64 {
        self.preference
    }

    /// The worth of placing a `someday` task.
    pub fn someday(&self) -> f64 {
        SOMEDAY * self.hours
    }

    /// For an activity whose parts can be long, or not.
    pub fn long_parts(&self, lengths: Lengths, grid: &Grid) -> Option<LongParts> {
        let length = grid.slots_for(LONG_BLOCK);
        let sizes = lengths.sizes?;
        (sizes.min < length && length <= sizes.max.min(lengths.duration.min)).then(|| LongParts {
            length,
            cost: LONG_BLOCK_DAYS * self.haste * hours(grid.length(1)),
        })
    }

    /// The worth of so many days of being early, for a habit's rhythm. It is no less for a short one.
    fn rhythm(&self, days: f64) -> f64 {
        days * self.haste * self.hours.max(1.0)
    }

    /// One more block is worth starting an hour's work six hours sooner. One below the task's size is a last resort.
    pub fn part_cost(&self, lengths: Lengths) -> f64 {
        match lengths.sizes {
            None => 0.0,
            Some(_) if lengths.allows_short_part => PREFERENCE * self.priority,
            Some(_) => self.haste / 4.0,
        }
    }
}

/// The solver's priority. A `someday` task has that of `low` where a higher one waits for it.
pub fn level(task: &Task) -> u8 {
    task.priority.max(Priority::Low) as u8
}

pub fn shape(grid: &Grid) -> Shape {
    Shape {
        switch_cost: SWITCH,
        sliver_cost: SLIVER * hours(grid.length(1)),
        useful: grid.slots_for(USEFUL),
    }
}

/// For each square of a slot in a person's load.
pub fn balance_cost(grid: &Grid) -> f64 {
    LOAD_PER_HOUR * hours(grid.length(1)).powi(2) / 2.0
}

fn hours(length: TimeDelta) -> f64 {
    length.as_seconds_f64() / 3600.0
}

fn fortnights(length: TimeDelta) -> f64 {
    hours(length) / hours(FORTNIGHT)
}

/// Adds a value that runs evenly from `first` to `last` over `span`, as far as that lies in the job's window.
fn slope(activity: &mut Activity, job: &Job, grid: &Grid, span: Span, [first, last]: [f64; 2]) {
    let Some(shown) = span.intersection(&job.window) else {
        return;
    };
    let start = grid.floor(shown.start).max(0);
    let end = grid.floor(shown.end).min(grid.horizon());
    let at = |slot| {
        first
            + (last - first)
                * (hours(grid.moment(slot) - span.start) / hours(span.length())).clamp(0.0, 1.0)
    };
    if start < end {
        activity.time_utility.push(Segment {
            start,
            end,
            at_start: at(start),
            at_end: at(end),
        });
    }
}

/// Adds the preferences that concern `job` alone.
pub fn add_own(
    activity: &mut Activity,
    input: &PlanningInput,
    job: &Job,
    weights: &Weights,
    days: &[Day],
    grid: &Grid,
) {
    add_times(activity, input, job, weights, grid);
    if job.task.prefer.time == Some(TimePreference::Even) {
        activity.pace = pace::even(activity, days, weights.preference * LEANING);
    }
    add_spread_and_places(activity, input, job, weights.preference, grid);
}

/// Adds all that depends on when the job is done: being early, and its preferences for hours and dates.
fn add_times(
    activity: &mut Activity,
    input: &PlanningInput,
    job: &Job,
    weights: &Weights,
    grid: &Grid,
) {
    let prefer = &job.task.prefer;
    let zone = input.zone;
    let preference = weights.preference;
    let window = Span::new(grid.moment(grid.floor(job.window.start)), job.window.end);
    let until = |end: Moment| Span::new(window.start, end);
    let from = |start: Moment| Span::new(start, window.end);
    let mut add = |span, values| slope(activity, job, grid, span, values);

    let early = weights.haste * weights.hours * hours(window.length()) / 24.0;
    match prefer.time {
        None | Some(TimePreference::Even) => add(window, [early, 0.0]),
        Some(TimePreference::Any) => add(window, [early / INDIFFERENT, 0.0]),
        Some(TimePreference::Early) => add(window, [preference * LEANING, 0.0]),
        Some(TimePreference::Late) => {
            let due = job.due.unwrap_or(window.end).min(window.end);
            add(until(due), [0.0, preference * LEANING]);
            add(from(due), [preference * LEANING; 2]);
        }
        Some(time @ (TimePreference::EarlyInDay | TimePreference::LateInDay)) => {
            add(window, [early / WITHIN_DAY, 0.0]);
            for (_, day) in input.itinerary_of(job.task).days(window) {
                add(
                    day,
                    if time == TimePreference::EarlyInDay {
                        [preference * LEANING, 0.0]
                    } else {
                        [0.0, preference * LEANING]
                    },
                );
            }
        }
    }

    // It has no rank that would keep it on time.
    if let Some(due) = job.due.filter(|_| job.is_someday) {
        add(until(due), [weights.someday() * LEANING; 2]);
    }
    // Inside its margin, each hour sooner is one more for a mishap.
    if let Some((aim, due)) = margin::aim(job, input).zip(job.due) {
        let inside = Span::new(aim.max(window.start), due.max(window.start));
        let urgency = weights.urgency * weights.hours * hours(inside.length()) / 24.0;
        add(until(inside.start), [urgency; 2]);
        add(inside, [urgency, 0.0]);
    }
    for span in prefer.hours.iter().flat_map(|hours| {
        input
            .hours(job.task, hours, window)
            .iter()
            .collect::<Vec<_>>()
    }) {
        add(span, [preference; 2]);
    }
    // A date that cannot be kept is still approached.
    if let Some(start) = prefer.start.map(|start| start.as_start(zone)) {
        add(until(start), [0.0, preference * APPROACH]);
        add(from(start), [preference; 2]);
    }
    if let Some(due) = prefer.due.map(|due| due.as_due(zone)) {
        add(until(due), [preference; 2]);
        add(from(due.max(window.start)), [preference * APPROACH, 0.0]);
    }
    for (span, value) in prefer
        .gap
        .into_iter()
        .flat_map(|gap| preferred_time(input, Relation::Apart(gap), job, Side::Own))
    {
        add(span, [value * preference; 2]);
    }
    for (span, value) in prefer
        .within
        .into_iter()
        .flat_map(|max| preferred_time(input, Relation::Near(max), job, Side::Own))
    {
        add(span, [value * preference; 2]);
    }
}

fn add_spread_and_places(
    activity: &mut Activity,
    input: &PlanningInput,
    job: &Job,
    preference: f64,
    grid: &Grid,
) {
    let prefer = &job.task.prefer;
    if activity.splits() {
        activity.spread = prefer.gap.map(|gap| Proximity {
            distance: grid.slots_for(gap) + 1,
            utility: preference,
        });
        activity.compact = prefer.within.map(|max| Proximity {
            distance: (grid.slots_within(max) - 1).max(0),
            utility: preference,
        });
    }
    if !prefer.places.is_empty() {
        let is_preferred =
            |place: &usize| prefer.places.contains(&input.settings.places[*place].name);
        activity.location_utility = activity
            .locations
            .iter()
            .map(|place| if is_preferred(place) { preference } else { 0.0 })
            .collect();
    }
}

/// Adds the preference of an occurrence for the `times` that start at its habit's usual hour.
pub fn add_usual_times(
    activity: &mut Activity,
    job: &Job,
    times: &[Span],
    weights: &Weights,
    grid: &Grid,
) {
    for &span in times {
        slope(activity, job, grid, span, [weights.rhythm(STEADY_DAYS); 2]);
    }
}

/// Adds the preference that the job should keep out of `time`.
pub fn add_avoided(
    activity: &mut Activity,
    job: &Job,
    time: &SpanSet,
    weights: &Weights,
    grid: &Grid,
) {
    for span in time.iter() {
        slope(activity, job, grid, span, [-weights.preference; 2]);
    }
}

/// Adds the preference of an occurrence to keep its `gap` to the `fixed` blocks that its habit has in other periods.
pub fn add_gap_to(
    activity: &mut Activity,
    job: &Job,
    fixed: &[&Block],
    weights: &Weights,
    grid: &Grid,
) {
    let Some((period, gap)) = job.period.zip(pairs::stated_gap(job)) else {
        return;
    };
    let cost = -GAP_ACROSS_PERIODS * weights.preference;
    let others = fixed
        .iter()
        .filter(|block| block.counts() && block.job != job.id);
    // The farther the better, where it cannot be kept.
    for Block { span, .. } in others.filter(|block| !period.span.covers(&block.span)) {
        slope(
            activity,
            job,
            grid,
            Span::new(span.start - gap, span.start),
            [cost, 2.0 * cost],
        );
        slope(
            activity,
            job,
            grid,
            Span::new(span.end, span.end + gap),
            [2.0 * cost, cost],
        );
    }
}

/// Adds the preference that `block`, which has to change, should start where it does.
pub fn add_stay(activity: &mut Activity, job: &Job, block: &Block, weights: &Weights, grid: &Grid) {
    let longest = activity
        .parts
        .map_or(activity.duration.max, |parts| parts.size.max);
    let grown = Span::new(block.span.start, block.span.start + grid.length(longest));
    slope(
        activity,
        job,
        grid,
        block.span.hull(&grown),
        [weights.preference, weights.preference * LEANING],
    );
}

/// Which job of a pair is being placed: the one that has the preference, or the one that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Own,
    Other,
}

/// The time that a preference favours (1) or shuns (-1), given the worked and pinned blocks of its other side.
fn preferred_time(
    input: &PlanningInput,
    relation: Relation,
    other: &Job,
    side: Side,
) -> Vec<(Span, f64)> {
    let Some(theirs) = hull(other.dated_blocks(input.now)) else {
        return Vec::new();
    };
    match relation {
        Relation::After if side == Side::Own => {
            vec![(Span::new(input.now, theirs.end), -1.0)]
        }
        Relation::After => vec![(Span::new(input.now, theirs.start), 1.0)],
        Relation::Apart(length) => other
            .dated_blocks(input.now)
            .map(|block| (block.span.widened(length), -1.0))
            .collect(),
        Relation::Near(length) => {
            vec![(Span::new(theirs.end - length, theirs.start + length), 1.0)]
        }
        Relation::Needs | Relation::Excludes | Relation::OtherDay => Vec::new(),
    }
}

/// Adds the preferences between jobs.
pub fn add_pairs(
    problem: &mut Problem,
    input: &PlanningInput,
    jobs: &[Job],
    activity_of: &[Option<ActivityId>],
    options: &EncodeOptions,
    grid: &Grid,
) {
    let weights = |pair: &RelatedPair| Weights::new(input, jobs, pair.own, options);
    let stated = pairs::preferences(jobs).into_iter();
    let stated = stated.map(|pair| (pair, weights(&pair).preference));
    let gaps = pairs::gaps_across_periods(jobs).into_iter();
    let gaps = gaps.map(|pair| (pair, GAP_ACROSS_PERIODS * weights(&pair).preference));
    let spreads = spreads(input, jobs).into_iter();
    // Keeping one distance may put off the later occurrences by as much as a period, taken together.
    let days = |pair: &RelatedPair| {
        jobs[pair.own]
            .period
            .map_or(0.0, |period| hours(period.span.length()) / 24.0)
    };
    let spreads = spreads.map(|pair| (pair, weights(&pair).rhythm(SPREAD_DAYS.max(days(&pair)))));
    for (
        RelatedPair {
            relation,
            own,
            other,
        },
        utility,
    ) in stated.chain(gaps).chain(spreads)
    {
        for (job, anchor, side) in [(own, other, Side::Own), (other, own, Side::Other)] {
            let Some(activity) = activity_of[job] else {
                continue;
            };
            for (span, value) in preferred_time(input, relation, &jobs[anchor], side) {
                slope(
                    &mut problem.activities[activity.index()],
                    &jobs[job],
                    grid,
                    span,
                    [value * utility; 2],
                );
            }
        }
        // Distances are between slots, whose starts lie one slot farther apart than the nearest ends.
        let (kind, a, b, distance) = match relation {
            Relation::After => (RelationKind::Before, other, own, None),
            Relation::Needs => (RelationKind::Implies, own, other, None),
            Relation::Apart(length) => (
                RelationKind::MinDistance,
                own,
                other,
                Some(grid.slots_for(length) + 1),
            ),
            Relation::Near(length) => (
                RelationKind::MaxDistance,
                own,
                other,
                Some((grid.slots_within(length) - 1).max(0)),
            ),
            Relation::Excludes | Relation::OtherDay => continue,
        };
        if let Some((a, b)) = activity_of[a].zip(activity_of[b]) {
            problem.preferences.push(Preference {
                kind,
                a,
                b,
                distance,
                utility,
            });
        }
    }
}
