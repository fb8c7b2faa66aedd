//! Why a job that is on time is where it is.

use super::cushion;
use super::reasons::Reasoner;
use crate::domain::task::{Preferences, TimePreference};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::expand::job::Job;
use crate::planner::expand::margin;
use crate::solver::{self, Algorithm, Budget, Search};
use crate::text::{format, people};

const FIRST_FIT: Search = Search {
    algorithm: Algorithm::EarliestStart,
    budget: Budget::Work(0),
    seed: 1,
};

impl Reasoner<'_> {
    pub fn in_place(&self, index: usize) -> Vec<String> {
        let input = &self.input;
        let job = &self.jobs[index];
        let Some(next) = job.next_block() else {
            return vec!["it has no block to come".to_owned()];
        };
        let when = format::moment(input.zone, next.span.start);
        let mut lines = vec![match next {
            _ if next.span.end <= input.now => format!("its block at {when} waits for a tick"),
            _ if next.span.start <= input.now => format!("its block at {when} has started"),
            _ if let Some(person) = job.held_for => {
                format!(
                    "its block at {when} is held, as {} cannot be read",
                    format::calendar_of(person)
                )
            }
            _ if next.pinned => format!(
                "{} pinned its next block at {when}",
                people::actor(&next.who)
            ),
            _ => format!("its next block is at {when}"),
        }];
        if job.movable.contains(&next) {
            lines.extend(self.why_not_sooner(index, next.span.start));
        }
        if let Some((end, due)) = job
            .last_open_end()
            .zip(job.due)
            .filter(|(end, due)| end <= due)
        {
            lines.push(match due - end {
                lead if lead.is_zero() => "it ends just as it is due".to_owned(),
                lead => format!("it ends {} before it is due", format::interval(lead)),
            });
        }
        if let Some(aim) = margin::aim(job, input) {
            lines.extend(cushion::margin_lines(
                input,
                job,
                aim,
                &self.capacity(job, aim.max(input.soonest())),
            ));
        }
        let people = input.settings.members(&next.who);
        lines.extend(people.filter_map(|person| cushion::spare_line(input, job, person)));
        if job.is_squeezed() {
            lines.push("it was squeezed into what was left, so as not to be late".to_owned());
        }
        lines
    }

    /// On the time before a job ends, or in its window if it is left out, that it leaves to occurrences beyond the horizon.
    pub fn kept_for_habits(&self, index: usize) -> Option<String> {
        let job = &self.jobs[index];
        let end = job.last_open_end().unwrap_or(job.window.end);
        if end <= self.input.now + self.input.settings.horizon {
            return None;
        }
        let encoding = self.encoding();
        let activity = encoding.problem.activity(encoding.activity_of[index]?);
        let kept = activity.squeeze.as_ref()?.domain.iter();
        let kept: SpanSet = kept
            .map(|span| encoding.grid.span(span.start, span.len()))
            .collect();
        let own: SpanSet = job.blocks().map(|block| block.span).collect();
        let left = kept
            .without(&own)
            .length_within(Span::new(self.input.now, end));
        (!left.is_zero()).then(|| {
            format!(
                "it leaves {} to habits beyond the horizon",
                format::amount(left)
            )
        })
    }

    fn why_not_sooner(&self, index: usize, start: Moment) -> Vec<String> {
        let job = &self.jobs[index];
        if let Some(line) = self.against_free_time(index, start) {
            return vec![line];
        }
        let capacity = self.capacity(job, start);
        if let Some((_, other)) = self.awaited(index, &capacity) {
            return vec![format!("it starts after {other}")];
        }
        if capacity.free.is_empty() && capacity.is_unhindered() {
            let bound = match job.period {
                _ if job.window.start <= self.input.soonest() => "",
                Some(period) if period.span.start == job.window.start => " in that period",
                _ => " from its `start` on",
            };
            return vec![format!("that is the first time in its hours{bound}")];
        }
        let mut lines = capacity.lines();
        lines[0].insert_str(0, "before that, ");
        lines
    }

    /// What speaks against the earliest time that the others leave the job. `None` if that is no sooner than `start`.
    fn against_free_time(&self, index: usize, start: Moment) -> Option<String> {
        let job = &self.jobs[index];
        let solve = |is_free: &dyn Fn(&Job) -> bool, keeps_spare: bool| {
            let mut encoding = self.encoding().clone();
            let id = encoding.activity_of[index]?;
            encoding.hold_all_but(is_free);
            if !keeps_spare {
                encoding.problem.workdays.clear();
            }
            let plan = solver::solve(&encoding.problem, &FIRST_FIT).ok()?;
            let first = plan.parts.iter().find(|part| part.activity == id)?;
            Some((encoding.grid.moment(first.start), plan.score))
        };
        let is_own = |other: &Job| other.id == job.id;
        let (soonest, _) = solve(&is_own, false).filter(|&(soonest, _)| soonest < start)?;
        let (_, present) = solve(&|_| false, true)?;
        let sooner = solve(&is_own, true)
            .filter(|&(first, score)| first < start && score.spare >= present.spare);
        let unstated = Preferences::default();
        let is_even = job.task.prefer
            == Preferences {
                time: Some(TimePreference::Even),
                ..unstated.clone()
            };
        Some(match sooner {
            None => format!(
                "it could start {}, but that would take spare time",
                format::moment(self.input.zone, soonest)
            ),
            Some((_, score)) if score.utility >= present.utility => {
                "there is time sooner, but blocks do not move just to be earlier".to_owned()
            }
            Some(_) if job.task.prefer != unstated && !is_even => {
                "that suits its wishes better than the time that is free sooner".to_owned()
            }
            Some(_) if job.period.is_some() => {
                "that keeps the habit at a steady hour, and spread over its period".to_owned()
            }
            Some(_) if is_even && job.movable.len() > 1 => {
                "that keeps an even pace, in long blocks".to_owned()
            }
            Some(_) => "the time that is free sooner would break up the work or the day".to_owned(),
        })
    }
}
