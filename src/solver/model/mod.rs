//! A valid problem, compiled for search: indices for ids, fixed time out of the domains, ranks as numbers.

mod activity;
mod fixed;

pub use self::activity::{Former, Job};
use super::constraints::{Bond, Tie};
use super::objective::preference::{Rule, Wish};
use super::objective::score::{Rank, Score};
use super::part::Piece;
use super::problem::{ActivityId, Day, Part, Problem, Relation, TOP_PRIORITY};
use super::span;
use super::span::{Slot, Span};

/// The pieces of each job, by start.
pub type Layout = Vec<Vec<Piece>>;

/// In place of a separation: the two may overlap.
pub const UNBOUND: Slot = -1;

pub struct Model<'a> {
    pub problem: &'a Problem,
    pub jobs: Vec<Job>,
    pub wishes: Vec<Wish>,
    pub buffer: Slot,
    /// No two pieces have to be further apart than this for travel or buffer.
    pub reach: Slot,
    /// Fixed time that leaves some attention free.
    pub partial_load: Vec<(Span, i32)>,
    pub days: &'a [Day],
    pub capped: bool,
    /// What keeping a former piece earns, and what it adds if that is firm.
    pub kept: Score,
    pub firm_rank: Rank,
    places: usize,
    travel: Vec<Slot>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut previous = vec![Vec::new(); problem.activities.len()];
        problem
            .previous
            .iter()
            .for_each(|p| previous[p.activity.index()].push(p));
        let mut fixed = fixed::FixedTime::new(problem);
        let jobs = problem
            .activities
            .iter()
            .zip(&previous)
            .map(|(activity, previous)| {
                let (sites, formers) = fixed.sites(activity, previous);
                Job::new(activity, sites, formers)
            });
        let jobs = jobs.collect();
        let travel = travel_table(&problem.travel);
        let mut model = Self {
            problem,
            jobs,
            wishes: Vec::new(),
            buffer: problem.buffer,
            reach: travel.iter().copied().fold(problem.buffer, Slot::max),
            partial_load: fixed
                .load
                .into_iter()
                .filter(|&(_, load)| load < 100)
                .collect(),
            days: &problem.days,
            capped: problem.days.iter().any(|day| day.cap.is_some()),
            kept: Score::of(problem.move_cost),
            firm_rank: 0,
            places: problem.travel.len() + 1,
            travel,
        };
        model.add_links();
        model.add_ranks();
        model
    }

    fn add_links(&mut self) {
        for c in &self.problem.constraints {
            let a = c.a.index();
            let b = c.b.index();
            let distance = c.distance.unwrap_or(0);
            let (forth, back) = match c.relation {
                Relation::Before => (Bond::Before, Bond::After),
                Relation::MinDistance => (Bond::Apart(distance), Bond::Apart(distance)),
                Relation::MaxDistance => (Bond::Near(distance), Bond::Near(distance)),
                Relation::DifferentDays => (Bond::OtherDay, Bond::OtherDay),
                Relation::Implies => {
                    self.jobs[a].needs.push(b);
                    self.jobs[b].needed_by.push(a);
                    continue;
                }
                Relation::Excludes => {
                    self.jobs[a].rivals.push(b);
                    self.jobs[b].rivals.push(a);
                    continue;
                }
            };
            self.jobs[a].ties.push(Tie {
                other: b,
                bond: forth,
            });
            self.jobs[b].ties.push(Tie {
                other: a,
                bond: back,
            });
        }
        for (i, p) in self.problem.preferences.iter().enumerate() {
            let a = p.a.index();
            let b = p.b.index();
            let rule = Rule {
                relation: p.relation,
                distance: p.distance.unwrap_or(0),
            };
            self.wishes.push(Wish {
                a,
                b,
                rule,
                utility: p.utility,
            });
            self.jobs[a].wishes.push(i);
            self.jobs[b].wishes.push(i);
        }
        for job in &mut self.jobs {
            job.daily = (self.capped && job.attention > 0)
                || job.ties.iter().any(|tie| tie.bond == Bond::OtherDay);
        }
    }

    /// Each count's unit outweighs all that the counts below it can add up to.
    fn add_ranks(&mut self) {
        let activities = &self.problem.activities;
        let mut unit: Rank = 1;
        for priority in 1..=TOP_PRIORITY {
            let base = activities.iter().filter(|a| a.priority == priority).count() as Rank + 1;
            for (job, _) in self
                .jobs
                .iter_mut()
                .zip(activities)
                .filter(|(_, a)| a.priority == priority)
            {
                job.placed_rank = unit;
                job.on_time_rank = unit * base;
            }
            unit *= base * base;
        }
        self.firm_rank = unit;
        for (job, _) in self
            .jobs
            .iter_mut()
            .zip(activities)
            .filter(|(_, a)| a.required)
        {
            job.placed_rank += unit;
            self.firm_rank += unit;
        }
    }

    /// Slots from one place to another, or [`UNBOUND`] if they are not apart.
    #[inline]
    pub fn travel(&self, from: usize, to: usize) -> Slot {
        self.travel[from * self.places + to]
    }

    /// The time that is open to any job.
    pub fn open_time(&self) -> Vec<Span> {
        let mut open = self
            .jobs
            .iter()
            .flat_map(|job| &job.sites)
            .flat_map(|site| &site.windows)
            .copied()
            .collect();
        span::unite(&mut open);
        open
    }

    pub fn day_of(&self, slot: Slot) -> Option<usize> {
        let i = self.days.partition_point(|day| day.end <= slot);
        self.days.get(i).filter(|day| day.start <= slot).map(|_| i)
    }

    /// Each day that `span` touches, with its slots on that day.
    pub fn days_of(&self, span: Span) -> impl Iterator<Item = (usize, Slot)> + use<'a> {
        let first = self.days.partition_point(|day| day.end <= span.start);
        let days = (first..)
            .zip(&self.days[first..])
            .take_while(move |(_, day)| day.start < span.end);
        days.map(move |(i, day)| (i, span.meet(Span::new(day.start, day.end)).len()))
    }

    /// A job's share of the score, without the wishes that link it to others.
    pub fn score(&self, job: usize, pieces: &[Piece]) -> Score {
        let (job, Some(last)) = (&self.jobs[job], pieces.last()) else {
            return Score::default();
        };
        let mut score = Score::of(job.utility(pieces));
        score.rank = job.placed_rank
            + if last.end <= job.due {
                job.on_time_rank
            } else {
                0
            };
        if !job.formers.is_empty() {
            for former in pieces.iter().filter_map(|&piece| job.former(piece)) {
                score += Score {
                    rank: if former.firm { self.firm_rank } else { 0 },
                    ..self.kept
                };
            }
        }
        score
    }

    pub fn plan_parts(&self, layout: &Layout) -> Vec<Part> {
        let mut all = Vec::new();
        for (index, (rules, pieces)) in self.jobs.iter().zip(layout).enumerate() {
            all.extend(pieces.iter().map(|piece| Part {
                activity: ActivityId::new(index),
                start: piece.start,
                duration: piece.len(),
                location: rules.sites[piece.site].place.checked_sub(1),
            }));
        }
        all.sort_by_key(|part| part.start);
        all
    }
}

fn travel_table(rows: &[Vec<Slot>]) -> Vec<Slot> {
    let places = rows.len() + 1;
    let mut table = vec![UNBOUND; places * places];
    for (from, row) in rows.iter().enumerate() {
        for (to, &slots) in row
            .iter()
            .enumerate()
            .filter(|&(to, &slots)| slots > 0 || rows[to][from] > 0)
        {
            table[(from + 1) * places + to + 1] = slots;
        }
    }
    table
}
