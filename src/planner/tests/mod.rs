//! The planner as a user meets it: a config, meetings and passing time go in, and blocks in clock time come out.

mod answers;
mod away;
mod budgets;
mod caps;
mod habits;
mod lengths;
mod margins;
mod pace;
mod people;
mod planted;
mod ranks;
mod repeats;
mod rules;
mod someday;
mod spare;
mod steadiness;
mod wishes;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::Europe::Berlin;

use super::*;
use crate::config;
use crate::config::Config;
use crate::domain::block;
use crate::domain::block::{Block, Outcome, inherit_ids};
use crate::domain::busy::Busy;
use crate::domain::cause::Policy;
use crate::domain::ids::IdSeed;
use crate::domain::people::PersonId;
use crate::domain::progress::Progress;
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, resolve};

/// "tue 10:00" in the week of Monday 2027-01-04, or "tue+1 10:00" in the next.
fn at(when: &str) -> Moment {
    let (day, clock) = when.split_once(' ').unwrap();
    let (day, weeks) = day.split_once('+').unwrap_or((day, "0"));
    let date = NaiveDate::from_isoywd_opt(
        2027,
        1 + weeks.parse::<u32>().unwrap(),
        day.parse().unwrap(),
    )
    .unwrap();
    resolve(Berlin.into(), date.and_time(clock.parse().unwrap()))
}

fn shown(span: Span) -> String {
    let [start, end] = [span.start, span.end].map(|moment| moment.with_timezone(&Berlin));
    let week = (start.to_utc() - at("mon 00:00")).num_weeks();
    let day = start.format("%a").to_string().to_lowercase()
        + &if week > 0 {
            format!("+{week}")
        } else {
            String::new()
        };
    format!("{day} {}-{}", start.format("%H:%M"), end.format("%H:%M"))
}

/// The tasks `b0`, `b1` and so on, each with these keys.
fn chores(count: usize, keys: &str) -> String {
    (0..count)
        .map(|n| format!("b{n} = {{ {keys} }}\n"))
        .collect()
}

struct Week {
    config: Config,
    now: Moment,
    busy: Vec<Busy>,
    unread: BTreeSet<PersonId>,
    outsiders: BTreeMap<String, SpanSet>,
    blocks: Vec<Block>,
    progress: Progress,
}

impl Week {
    /// `tasks` has one task a line, as `key = { duration = "1h" }`, and `top` the settings. It is 08:00 on Monday.
    fn new(top: &str, tasks: &str) -> Self {
        let (busy, unread, outsiders, blocks, progress) = Default::default();
        Self {
            config: Self::parse(top, tasks),
            now: at("mon 08:00"),
            busy,
            unread,
            outsiders,
            blocks,
            progress,
        }
    }

    fn planned(top: &str, tasks: &str) -> Self {
        let mut week = Self::new(top, tasks);
        week.plan();
        week
    }

    fn parse(top: &str, tasks: &str) -> Config {
        let text = format!("{top}\n[google]\napi_url = 'http://127.0.0.1:9/'\n[tasks]\n{tasks}");
        config::parse(text.as_bytes(), Path::new("config.toml"))
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// Replaces the config, plans, and gives the tasks whose blocks moved or went.
    fn edit(&mut self, top: &str, tasks: &str) -> Vec<String> {
        self.config = Self::parse(top, tasks);
        self.plan()
    }

    fn input(&self) -> PlanningInput<'_> {
        let Self {
            config,
            now,
            busy,
            unread,
            outsiders,
            blocks,
            progress,
        } = self;
        PlanningInput {
            now: *now,
            zone: Berlin.into(),
            settings: &config.settings.planning,
            tasks: &config.tasks,
            busy,
            unread,
            outsiders,
            blocks,
            progress,
            known: Span::new(Moment::MIN_UTC, Moment::MAX_UTC),
            id_seed: IdSeed::random(),
        }
    }

    fn meeting(&mut self, start: &str, end: &str) -> &mut Busy {
        self.busy.push(Busy {
            person: PersonId::default(),
            link: String::new(),
            span: Span::new(at(start), at(end)),
            title: "Meeting".into(),
            location: String::new(),
        });
        self.busy.last_mut().unwrap()
    }

    /// Gives the task of each block that moved or went.
    fn plan(&mut self) -> Vec<String> {
        self.plan_by(Approach::Keep {
            except: &BTreeSet::new(),
            fallback: &[],
        })
    }

    fn plan_by(&mut self, approach: Approach) -> Vec<String> {
        for block in self
            .blocks
            .iter_mut()
            .filter(|block| block.span.end <= self.now && block.outcome == Outcome::Open)
        {
            block.outcome = Outcome::Passed;
        }
        let mut plan = plan(&self.input(), approach).unwrap();
        let is_kept = |old: &&Block| plan.blocks.iter().any(|new| new.id == old.id);
        let moved = self
            .blocks
            .iter()
            .filter(|old| !is_kept(old))
            .map(|old| old.job.task.to_string())
            .collect();
        inherit_ids(&self.blocks, &mut plan.blocks);
        self.blocks = plan.blocks;
        self.progress.allotments = plan.allotments;
        self.progress.queue = plan.queue;
        self.progress.quotas = quotas(&self.input());
        moved
    }

    fn plan_at(&mut self, when: &str) -> Vec<String> {
        self.now = at(when);
        self.plan()
    }

    /// As the user would in the calendar.
    fn drag(&mut self, task: &str, number: usize, start: &str, end: &str) {
        let block = self
            .blocks
            .iter_mut()
            .filter(|block| block.job.task == task)
            .nth(number)
            .unwrap();
        block.span = Span::new(at(start), at(end));
        block.pinned = true;
        block::sort(&mut self.blocks);
    }

    fn own(&self, task: &str) -> Vec<&Block> {
        self.blocks
            .iter()
            .filter(|block| block.job.task == task)
            .collect()
    }

    fn times(&self, task: &str) -> Vec<String> {
        self.own(task)
            .into_iter()
            .map(|block| shown(block.span))
            .collect()
    }

    fn minutes(&self, task: &str) -> i64 {
        block::total(self.own(task)).num_minutes()
    }

    /// Of all blocks that start on a day, like "tue+1".
    fn minutes_on(&self, day: &str) -> i64 {
        let day = Span::day_of(Berlin.into(), at(&format!("{day} 12:00")));
        let on_it = self.blocks.iter().filter(|block| day.overlaps(&block.span));
        block::total(on_it).num_minutes()
    }

    fn end(&self, task: &str) -> Moment {
        block::hull(self.own(task)).unwrap().end
    }

    fn status(&self, task: &str) -> TaskStatus {
        assess(&self.input())
            .unwrap()
            .statuses
            .into_iter()
            .find(|status| status.task == task)
            .unwrap()
    }

    fn state(&self, task: &str) -> TaskState {
        self.status(task).state
    }

    fn warnings(&self) -> Vec<String> {
        assess(&self.input()).unwrap().warnings
    }

    /// Time passes, an hour and a bit at a time, and nothing moves or comes.
    #[track_caller]
    fn assert_steady_until(&mut self, when: &str) {
        let count = self.blocks.len();
        while self.now < at(when) {
            assert_eq!(
                (self.plan(), self.blocks.len()),
                (Vec::new(), count),
                "at {}",
                self.now
            );
            self.now += TimeDelta::minutes(73);
        }
    }
}
