//! Spare time is for dated activities alone. Here that includes those that a dated one waits for.
//!
//! So a workday with a new part of an undated activity stays within its limit. Dated activities of a lower priority
//! are not counted there: they yield to that part, so they do need the spare time. The same holds for the days that
//! undated activities can reach, taken together, or dated ones would be packed into spare time to leave them others.

use std::ops::Range;

use crate::solver::problem::{Activity, Problem, TOP_PRIORITY, Workday};
use crate::solver::span::{FAR, Slot, Span, overlap};

const PRIORITIES: usize = TOP_PRIORITY as usize + 1;

/// One person's workdays, each known by its index.
pub struct Workdays<'a> {
    days: Vec<&'a Workday>,
    extents: Vec<Span>,
    /// By activity. `None` for one that takes no attention.
    standings: Vec<Option<Standing>>,
    /// How many days from the first are limited together, and to what.
    pooled_days: usize,
    pooled_limit: Slot,
}

#[derive(Clone, Copy)]
struct Standing {
    priority: usize,
    is_dated: bool,
}

/// What the parts take of each workday, and of the pooled ones.
#[derive(Clone)]
pub struct Loads {
    days: Vec<Load>,
    pool: Load,
}

/// In slots, and by priority.
#[derive(Clone, Copy, Default)]
struct Load {
    all: Slot,
    dated: [Slot; PRIORITIES],
    new_undated: [Slot; PRIORITIES],
}

impl<'a> Workdays<'a> {
    /// `reach` is the last slot that an undated activity could take, and `previous` are the parts that can stay, each
    /// with its activity.
    pub fn new(
        problem: &'a Problem,
        person: usize,
        serves_a_due_date: &[bool],
        reach: Slot,
        previous: impl Iterator<Item = (usize, Span)>,
    ) -> Self {
        let standing = |(activity, &is_dated): (&Activity, &bool)| {
            (activity.attention > 0).then_some(Standing {
                priority: activity.priority.into(),
                is_dated,
            })
        };
        let activities = problem.activities.iter().zip(serves_a_due_date);
        let days = Vec::from_iter(problem.workdays.iter().filter(|day| day.person == person));
        let mut workdays = Self {
            extents: days.iter().map(|day| day.extent()).collect(),
            days,
            standings: activities.map(standing).collect(),
            pooled_days: 0,
            pooled_limit: 0,
        };
        let is_pooled = |day: &&&Workday| day.limit.is_some() && day.extent().start < reach;
        let pooled = workdays.days.iter().take_while(is_pooled);

        // Spare time that previous parts have used is not made up for on other days.
        let mut loads = workdays.unused();
        for (activity, span) in previous {
            loads.count(&workdays, activity, span, false, 1);
        }
        let limits = pooled.clone().zip(&loads.days);
        let limits = limits.map(|(day, load)| day.limit.unwrap_or(0).max(load.all));
        workdays.pooled_limit = limits.fold(0, Slot::saturating_add).min(FAR);
        workdays.pooled_days = pooled.count();
        workdays
    }

    pub fn unused(&self) -> Loads {
        Loads {
            days: vec![Load::default(); self.days.len()],
            pool: Load::default(),
        }
    }

    pub fn have_limits(&self) -> bool {
        self.days.iter().any(|day| day.limit.is_some())
    }

    pub fn days(&self) -> &[&'a Workday] {
        &self.days
    }

    pub fn extent(&self, day: usize) -> Span {
        self.extents[day]
    }

    /// The days that a part of the activity at `span` may count towards.
    #[inline]
    pub fn on(&self, activity: usize, span: Span) -> Range<usize> {
        if self.extents.is_empty() || self.standings[activity].is_none() {
            return 0..0;
        }
        let first = self.extents.partition_point(|day| day.end <= span.start);
        let touched = self.extents[first..].iter();
        first..first + touched.take_while(|day| day.start < span.end).count()
    }

    #[inline]
    fn slots(&self, day: usize, span: Span) -> Slot {
        overlap(&self.days[day].hours, span)
    }
}

impl Loads {
    /// Counts a part, or with a `sign` of -1 takes it back.
    #[inline]
    pub fn count(
        &mut self,
        days: &Workdays,
        activity: usize,
        span: Span,
        is_new: bool,
        sign: Slot,
    ) {
        for day in days.on(activity, span) {
            let Some(standing) = days.standings[activity] else {
                return;
            };
            let slots = sign * days.slots(day, span);
            self.days[day].count(standing, is_new, slots);
            if day < days.pooled_days {
                self.pool.count(standing, is_new, slots);
            }
        }
    }

    /// The time in which too much would be planned with one more part.
    pub fn overfull(
        &self,
        days: &Workdays,
        activity: usize,
        span: Span,
        added: Added,
    ) -> Option<Span> {
        let standing = days.standings[activity]?;
        let mut pool = self.pool;
        for day in days.on(activity, span) {
            let Some(limit) = days.days[day].limit else {
                continue;
            };
            let slots = match added {
                Added::Already => 0,
                Added::New | Added::Previous => days.slots(day, span),
            };
            let mut load = self.days[day];
            load.count(standing, added == Added::New, slots);
            if load.exceeds(limit) {
                return Some(days.extents[day]);
            }
            if day < days.pooled_days {
                pool.count(standing, added == Added::New, slots);
            }
        }
        let last = days.pooled_days.checked_sub(1)?;
        pool.exceeds(days.pooled_limit)
            .then(|| days.extents[0].hull(days.extents[last]))
    }

    /// The slots that a day has left before its spare time. `None` if it has no limit.
    #[inline]
    pub fn room(&self, days: &Workdays, day: usize) -> Option<Slot> {
        Some((days.days[day].limit? - self.days[day].all).max(0))
    }

    /// The slots of spare time that one more part would use.
    #[inline]
    pub fn spare_for(&self, days: &Workdays, activity: usize, span: Span) -> Slot {
        let beyond = |day: usize| Some((days.slots(day, span) - self.room(days, day)?).max(0));
        days.on(activity, span).filter_map(beyond).sum()
    }
}

/// Which part is asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Added {
    New,
    Previous,
    /// One that has been counted.
    Already,
}

impl Load {
    #[inline]
    fn count(&mut self, standing: Standing, is_new: bool, slots: Slot) {
        self.all += slots;
        if standing.is_dated {
            self.dated[standing.priority] += slots;
        } else if is_new {
            self.new_undated[standing.priority] += slots;
        }
    }

    #[inline]
    fn exceeds(&self, limit: Slot) -> bool {
        let lowest = || self.new_undated.iter().position(|&slots| slots > 0);
        self.all > limit
            && lowest()
                .is_some_and(|lowest| self.all - self.dated[..lowest].iter().sum::<Slot>() > limit)
    }
}
