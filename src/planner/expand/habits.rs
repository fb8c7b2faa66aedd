//! A habit as occurrences that keep their identity while the horizon rolls.
//!
//! An occurrence is named by its period and a number, as in `weekly 2027-01-04T00:00#2`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::job::{Job, Period, Standing};
use super::owed::PeriodHours;
use super::periods::NamedPeriod;
use super::series::Series;
use crate::domain::block::Block;
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::progress::{Quota, WATCHED};
use crate::domain::status::TaskState;
use crate::domain::time::Span;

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

impl<'a> Series<'a, '_> {
    /// `periods` are sorted. An occurrence that time has left no room for gets no job, unless it is carried.
    pub fn shares(&self, periods: &[NamedPeriod]) -> Vec<Share<'a>> {
        let now = self.input.now;
        let Some(hours) = PeriodHours::new(self, periods) else {
            return Vec::new();
        };
        let current = periods.iter().find(|period| self.due(period) > now);
        let first_start = current.map_or(now, |period| period.span.start);
        let has_past = self
            .blocks
            .iter()
            .any(|block| block.span.start < first_start && block.is_worked());
        let mut known = self.known(periods);
        let share = |period: &NamedPeriod| {
            let known = known.remove(&period.name).unwrap_or_default();
            self.share(period, known, &hours, has_past)
        };
        let mut shares = Vec::from_iter(periods.iter().map(share));
        let mut carried = 0;
        for share in shares
            .iter_mut()
            .rev()
            .filter(|share| share.quota.span.end <= now)
        {
            carried += share.jobs.len();
            if carried > MAX_CARRIED {
                share.quota.is_carried = false;
                share.jobs.clear();
            }
        }
        shares
    }

    fn share(
        &self,
        period: &NamedPeriod,
        known: Known<'a>,
        hours: &PeriodHours,
        has_past: bool,
    ) -> Share<'a> {
        let (input, task) = (self.input, self.task);
        let times = self.habit.times as usize;
        let job = |(name, own): (&Option<Occurrence>, &Vec<&'a Block>)| {
            Job::new(input, task, name.clone(), own)
        };
        let mut jobs = Vec::from_iter(known.iter().map(job));
        // One whose blocks were all missed, or have to leave time off, is as good as a new one.
        let may_stay = |block: &&Block| !hours.is_off(block.span);
        jobs.retain(|job| {
            job.closure.is_some() || !job.fixed.is_empty() || job.movable.iter().any(may_stay)
        });
        jobs.sort_by_key(|job| {
            let first = job.blocks().map(|block| block.span).min();
            (job.closure.is_none() && job.fixed.is_empty(), first)
        });
        jobs.truncate(times);

        let mut quota = hours.quota(period, &jobs);
        let mut wanted = jobs.len() + hours.more_occurrences(period, &jobs);
        if quota.is_carried {
            wanted = wanted.max(quota.occurrences_in(quota.owed));
        }
        let names = (1..).map(|number| Some(Occurrence::new(&period.name, number)));
        let fresh = names.filter(|name| !known.contains_key(name));
        let fresh = fresh.take(wanted.min(times) - jobs.len());
        jobs.extend(fresh.map(|name| Job::new(input, task, name, &[])));

        self.deal_out(&mut quota, &mut jobs);
        jobs.sort_by(|a, b| a.id.cmp(&b.id));
        let life = self.life();
        let due = quota.span.end;
        for job in &mut jobs {
            job.window = Span::new(period.span.start.max(life.start), due.min(life.end));
            job.due = Some(job.window.end);
            if job.standing == Standing::Carried {
                let end = input.horizon_after(task, due.max(input.now));
                job.window.end = job.keeping_blocks(end, input.now);
            }
            job.period = Some(Period {
                span: period.span,
                by_days: period.by_days,
                has_past,
            });
        }
        Share {
            period: period.name.clone(),
            quota,
            jobs,
        }
    }

    /// Shares what is owed among the jobs, which gives each its standing and the quota what is short. Of a period that
    /// is over, it leaves the jobs that are carried.
    fn deal_out(&self, quota: &mut Quota, jobs: &mut Vec<Job<'a>>) {
        let now = self.input.now;
        let Quota { span, length, .. } = *quota;
        let is_over = span.end <= now;
        // One piece that was worked is the occurrence, however long it took.
        let is_met =
            |job: &Job| job.closure.is_some() || (!job.task.is_budget() && !job.worked().is_zero());
        let got = |job: &Job| {
            if is_met(job) {
                length
            } else {
                job.length().min(length)
            }
        };
        quota.short = (quota.owed - jobs.iter().map(got).sum()).max(TimeDelta::zero());

        jobs.sort_by_key(|job| {
            Reverse((
                got(job),
                job.blocks().any(|block| block.span.end > span.end),
            ))
        });
        let mut left = quota.owed;
        for job in jobs.iter_mut() {
            let owed = left.min(length);
            left -= owed;
            job.standing = match quota.is_carried {
                _ if is_met(job) || owed.is_zero() => Standing::Excused,
                true if is_over || owed == length => Standing::Carried,
                _ if owed == length || got(job) < owed => Standing::Owed,
                _ => Standing::Excused,
            };
            if is_over {
                // What it was never owed is as good as worked.
                job.earlier_work += self.task.duration.min - owed;
            } else if job.standing == Standing::Owed {
                job.owed = owed;
            }
        }
        if is_over {
            jobs.retain(|job| job.standing == Standing::Carried && job.state() != TaskState::Done);
            quota.is_carried &= !jobs.is_empty() || now < span.end + WATCHED;
        }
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
        let mut known = BTreeMap::from_iter(
            periods
                .iter()
                .map(|period| (period.name.clone(), Known::new())),
        );
        for (name, own) in by_name {
            let named = name.as_ref().map_or("", Occurrence::period);
            let stray = own.first().filter(|_| !known.contains_key(named));
            let lies_in = stray.and_then(|block| {
                periods
                    .iter()
                    .rfind(|period| period.span.contains(block.span.start))
            });
            // A name from before `repeat` was changed goes to the period that its blocks lie in.
            let period = match lies_in {
                Some(period) if self.periods.named(named).is_none() => &period.name,
                _ => named,
            };
            if let Some(of_period) = known.get_mut(period) {
                of_period.insert(name.clone(), own);
            }
        }
        known
    }
}
