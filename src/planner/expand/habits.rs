//! A habit as occurrences that keep their identity while the horizon rolls, and what each of its periods is owed.
//!
//! An occurrence is named by its period and a number, as in `weekly 2027-01-04T00:00#2`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::job::{Job, Period, Standing};
use super::periods::{NamedPeriod, Periods};
use super::room::Room;
use crate::domain::block::Block;
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::{Quota, WATCHED};
use crate::domain::status::TaskState;
use crate::domain::task::{Habit, Task};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;

/// Of one habit. Those that were due before them go.
const MAX_CARRIED: usize = 100;

/// One period, as it stands.
pub struct Share<'a> {
    pub period: String,
    pub quota: Quota,
    /// Of a period that is over, only those that are carried.
    pub jobs: Vec<Job<'a>>,
}

/// By name, the occurrences of one period that have blocks or were closed.
type Known<'a> = BTreeMap<Option<Occurrence>, Vec<&'a Block>>;

pub struct Series<'a, 'b> {
    input: &'b PlanningInput<'a>,
    task: &'a Task,
    habit: &'a Habit,
    /// The task's, sorted.
    blocks: &'b [&'a Block],
    periods: Periods<'a>,
    /// By its `start` and `due`.
    bounds: Span,
}

/// What holds for all the periods that are looked at together.
struct Setting {
    hours: SpanSet,
    time_off: SpanSet,
    /// One of them has the hours for an occurrence. Otherwise the habit is at fault, and not a period that lacks them.
    ever_fits: bool,
    has_past: bool,
}

impl<'a, 'b> Series<'a, 'b> {
    pub fn new(
        input: &'b PlanningInput<'a>,
        task: &'a Task,
        habit: &'a Habit,
        blocks: &'b [&'a Block],
    ) -> Self {
        let periods = Periods::new(input, task, habit, blocks);
        Self {
            input,
            task,
            habit,
            blocks,
            bounds: periods.bounds(),
            periods,
        }
    }

    /// What is left of the habit's time, as far as anything is planned.
    fn life(&self) -> Span {
        let now = self.input.now;
        Span::new(
            self.bounds.start.max(now),
            self.bounds.end.min(now + MAX_HORIZON),
        )
    }

    fn due(&self, period: &NamedPeriod) -> Moment {
        period.span.end.min(self.bounds.end)
    }

    /// Those that end after `from`, for as long as the habit holds. Each is cut to that time.
    pub fn periods_after(&self, from: Moment) -> impl Iterator<Item = NamedPeriod> {
        let bounds = self.bounds;
        let from = from.max(bounds.start);
        let all = self.periods.after(from);
        all.take_while(move |_| !self.task.done && from < bounds.end)
            .map_while(move |period| {
                let span = period.span.intersection(&bounds)?;
                Some(NamedPeriod { span, ..period })
            })
    }

    /// The periods that are under way or start inside the horizon, or `None` if there are more than `max`.
    ///
    /// Where the horizon has been shortened or the clock set back, they go on for as long as the blocks do.
    pub fn current(&self, max: usize) -> Option<Vec<NamedPeriod>> {
        let PlanningInput { now, progress, .. } = *self.input;
        let is_planned = |period: Span| {
            let earlier = |block: &&Block| block.span.start < period.start;
            let mut later = self.blocks[self.blocks.partition_point(earlier)..].iter();
            // Look 7 days past the period, so that one without blocks does not end the series.
            later
                .find(|block| !block.pinned && !progress.is_carried(block))
                .is_some_and(|block| block.span.start < period.end + TimeDelta::days(7))
        };
        let life = self.life();
        if self.task.done || life.is_empty() {
            return Some(Vec::new());
        }
        let until = now + self.input.settings.horizon;
        let is_wanted = |period: &NamedPeriod| {
            let start = period.span.start;
            start < life.end && (start < until || is_planned(period.span))
        };
        let wanted = self.periods.after(life.start).take_while(is_wanted);
        Some(Vec::from_iter(wanted.take(max + 1))).filter(|periods| periods.len() <= max)
    }

    /// The periods that are over, and whose blocks may still change or are carried.
    pub fn past(&self) -> Vec<NamedPeriod> {
        let PlanningInput { now, progress, .. } = *self.input;
        if self.task.done {
            return Vec::new();
        }
        // Under another `timezone`, a period may be over sooner than was recorded.
        let lately = Span::new(now - WATCHED, now + TimeDelta::days(2));
        let is_of_interest = |quota: &Quota| {
            let end = quota.span.end;
            lately.contains(end) || (quota.is_carried && now - MAX_HORIZON < end && end <= now)
        };
        let recorded = progress.quotas_of(&self.task.id);
        let recorded = recorded.filter_map(|(name, quota)| is_of_interest(quota).then_some(name));
        // The calendar tells of carried work that a new database does not know.
        let to_come = self
            .blocks
            .iter()
            .filter(|block| self.task.carries() && !block.is_history(now));
        let shown = to_come.filter_map(|block| Some(block.job.occurrence.as_ref()?.period()));
        let names: BTreeSet<&str> = recorded.chain(shown).collect();
        let periods = names
            .into_iter()
            .filter_map(|name| self.periods.named(name));
        let is_over =
            |period: &NamedPeriod| period.span.overlaps(&self.bounds) && self.due(period) <= now;
        let mut past = Vec::from_iter(periods.filter(is_over));
        past.sort_by_key(|period| period.span);
        past
    }

    /// `periods` are sorted. An occurrence that time has left no room for gets no job, unless it is carried.
    pub fn shares(&self, periods: &[NamedPeriod]) -> Vec<Share<'a>> {
        let Some(setting) = self.setting(periods) else {
            return Vec::new();
        };
        let mut known = self.known(periods);
        let share = |period: &NamedPeriod| {
            let known = known.remove(&period.name).unwrap_or_default();
            self.share(period, known, &setting)
        };
        let mut shares = Vec::from_iter(periods.iter().map(share));
        let mut carried = 0;
        for share in shares.iter_mut().rev() {
            if share.quota.span.end <= self.input.now {
                carried += share.jobs.len();
            }
            if carried > MAX_CARRIED {
                share.quota.is_carried = false;
                share.jobs.clear();
            }
        }
        shares
    }

    fn setting(&self, periods: &[NamedPeriod]) -> Option<Setting> {
        let now = self.input.now;
        let itinerary = self.input.itinerary();
        let all = periods.first()?.span.hull(&periods.last()?.span);
        let hours = itinerary.hours_on_or_off(&self.task.hours, all);
        let time_off = itinerary.time_off(&self.task.hours);
        let fits = |period: &NamedPeriod| self.room(period, &hours, self.rest(period)).holds_one();
        let current = periods.iter().find(|period| self.due(period) > now);
        let first_start = current.map_or(now, |period| period.span.start);
        let is_past = |block: &&Block| block.span.start < first_start && block.is_worked();
        Some(Setting {
            ever_fits: periods.iter().any(fits),
            has_past: self.blocks.iter().any(is_past),
            hours: hours.without(&time_off),
            time_off,
        })
    }

    /// The time of the period in which a block could still be put.
    fn rest(&self, period: &NamedPeriod) -> Span {
        let life = self.life();
        let start = period.span.start.max(life.start).max(self.input.soonest());
        Span::new(start, period.span.end.min(life.end))
    }

    fn room(&self, period: &NamedPeriod, hours: &SpanSet, time: Span) -> Room<'_> {
        Room {
            input: self.input,
            task: self.task,
            hours: hours.within(time),
            by_days: period.by_days,
        }
    }

    /// How many occurrences the period should get in `time`, beside `jobs`: all, unless it lacks some of its hours.
    fn fitting(
        &self,
        period: &NamedPeriod,
        time: Span,
        length: TimeDelta,
        jobs: &[Job],
        setting: &Setting,
    ) -> usize {
        let room = self.room(period, &setting.hours, time);
        let is_whole = time == period.span && !setting.time_off.overlaps(time);
        if is_whole && (room.holds_one() || !setting.ever_fits) {
            return self.habit.times as usize;
        }
        // The time that a skipped or finished occurrence gave up is not for a new one.
        let closed = jobs
            .iter()
            .filter(|job| job.closure.is_some() && job.fixed.is_empty());
        room.occurrences(length, jobs)
            .saturating_sub(closed.count())
    }

    fn share(&self, period: &NamedPeriod, known: Known<'a>, setting: &Setting) -> Share<'a> {
        let (input, task) = (self.input, self.task);
        let recorded = input
            .progress
            .quotas
            .get(&(task.id.clone(), period.name.clone()));
        let job = |(name, own): (&Option<Occurrence>, &Vec<&'a Block>)| {
            Job::new(input, task, name.clone(), own)
        };
        let mut jobs = Vec::from_iter(known.iter().map(job));
        // One whose blocks were all missed, or have to leave time off, is as good as a new one.
        let may_stay = |block: &&Block| !setting.time_off.overlaps(block.span);
        jobs.retain(|job| {
            job.closure.is_some() || !job.fixed.is_empty() || job.movable.iter().any(may_stay)
        });
        jobs.sort_by_key(|job| {
            let first = job.blocks().map(|block| block.span).min();
            (job.closure.is_none() && job.fixed.is_empty(), first)
        });
        let mut quota = self.quota(period, recorded, &jobs, setting);
        let times = self.habit.times.max(quota.times) as usize;
        jobs.truncate(times);

        let least = if task.is_budget() {
            task.min_block()
        } else {
            task.duration.min
        };
        let mut lacking = self.fitting(period, self.rest(period), least, &jobs, setting);
        if quota.is_carried {
            lacking = lacking.max((quota.times as usize).saturating_sub(jobs.len()));
        }
        let names = (1..).map(|number| Some(Occurrence::new(&period.name, number)));
        let fresh = names.filter(|name| !known.contains_key(name));
        let fresh = fresh.take(lacking.min(times - jobs.len()));
        jobs.extend(fresh.map(|name| Job::new(input, task, name, &[])));

        self.settle(period, &mut quota, &mut jobs, setting);
        Share {
            period: period.name.clone(),
            quota,
            jobs,
        }
    }

    /// But for what is short.
    fn quota(
        &self,
        period: &NamedPeriod,
        recorded: Option<&Quota>,
        jobs: &[Job],
        setting: &Setting,
    ) -> Quota {
        let now = self.input.now;
        let due = self.due(period);
        let opened = period.span.start.max(self.bounds.start);
        let first_seen = recorded.map_or(self.input.soonest(), |quota| quota.span.start);
        let span = Span::new(first_seen.clamp(opened, due), due);
        let is_off = setting.time_off.overlaps(period.span);
        let has_block =
            |job: &Job, test: &dyn Fn(Span) -> bool| job.blocks().any(|block| test(block.span));
        let begun = jobs
            .iter()
            .filter(|job| has_block(job, &|block| block.start < span.start));
        let length = self.task.duration.min;
        let times = begun.count() + self.fitting(period, span, length, &[], setting);
        let is_late = self.task.carries()
            && jobs
                .iter()
                .any(|job| has_block(job, &|block| block.end > due));
        let times = if is_late && !is_off {
            times.max(jobs.len())
        } else {
            times
        };
        let mut quota = Quota {
            span,
            times: self.habit.times.min(times.try_into().unwrap_or(u32::MAX)),
            length,
            short: TimeDelta::zero(),
            is_carried: self.task.carries(),
        };
        // What was owed in the past does not grow with the config. Only time off that is added later excuses it.
        if let Some(recorded) = recorded.filter(|_| due <= now) {
            quota.times = if is_off {
                recorded.times.min(quota.times)
            } else {
                recorded.times
            };
            quota.length = length.min(recorded.length);
            quota.is_carried &= recorded.is_carried || now < due + Quota::NOTICED;
        }
        quota
    }

    /// Gives each job its time and its standing, and the quota what is short. Of a period that is over, it leaves the
    /// jobs that are carried.
    fn settle(
        &self,
        period: &NamedPeriod,
        quota: &mut Quota,
        jobs: &mut Vec<Job<'a>>,
        setting: &Setting,
    ) {
        let now = self.input.now;
        let life = self.life();
        let due = quota.span.end;
        let is_over = due <= now;
        let length = quota.length;
        let short = |job: &Job| match job.closure {
            Some(_) => TimeDelta::zero(),
            None => (length - job.length()).max(TimeDelta::zero()),
        };
        // Those that have most are the ones that were owed.
        jobs.sort_by_key(|job| {
            let is_late = job.blocks().any(|block| block.span.end > due);
            (short(job), Reverse(is_late))
        });
        let owed = quota.times as usize;
        let unmade = owed.saturating_sub(jobs.len()) as i32;
        quota.short = length * unmade + jobs.iter().take(owed).map(short).sum();
        for (index, job) in jobs.iter_mut().enumerate() {
            let start = period.span.start.max(life.start);
            let standing = match index < owed {
                true if quota.is_carried => Standing::Carried,
                true => Standing::Owed,
                false => Standing::Excused,
            };
            job.window = Span::new(start, due.min(life.end));
            job.due = Some(if is_over { due } else { job.window.end });
            if standing == Standing::Carried {
                job.window.end = job.keeping_blocks(self.input.horizon_after(due.max(now)), now);
            }
            job.period = Some(Period {
                span: period.span,
                by_days: period.by_days,
                has_past: setting.has_past,
            });
            job.standing = standing;
        }
        if is_over {
            jobs.retain(|job| {
                job.standing == Standing::Carried
                    && job.state() != TaskState::Done
                    && job.worked() < length
            });
            quota.is_carried &= !jobs.is_empty() || now < due + WATCHED;
        }
        jobs.sort_by(|a, b| a.id.cmp(&b.id));
    }

    /// By the name of their period.
    fn known(&self, periods: &[NamedPeriod]) -> BTreeMap<String, Known<'a>> {
        let mut by_name: BTreeMap<&Option<Occurrence>, Vec<&Block>> = BTreeMap::new();
        for block in self.blocks {
            by_name
                .entry(&block.job.occurrence)
                .or_default()
                .push(block);
        }
        let first = JobId {
            task: self.task.id.clone(),
            occurrence: None,
        };
        let closed = self.input.progress.closed.range(first..);
        for (id, _) in closed.take_while(|(id, _)| id.task == self.task.id) {
            by_name.entry(&id.occurrence).or_default();
        }
        let mut known: BTreeMap<String, Known> = BTreeMap::new();
        for (name, own) in by_name {
            let named = name.as_ref().map_or("", Occurrence::period);
            let lies_in = own.first().and_then(|block| {
                let start = block.span.start;
                let next = periods.partition_point(|period| period.span.end <= start);
                periods
                    .get(next)
                    .filter(|period| period.span.contains(start))
            });
            // A name from before `repeat` was changed goes to the period that its blocks lie in.
            let period = match lies_in {
                Some(period) if period.name != named && self.periods.named(named).is_none() => {
                    &period.name
                }
                _ => named,
            };
            known
                .entry(period.to_owned())
                .or_default()
                .insert(name.clone(), own);
        }
        known
    }
}
