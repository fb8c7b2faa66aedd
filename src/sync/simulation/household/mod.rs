//! The life of three people who share tasks. Each has meetings and a calendar of their own.

mod cases;
mod promises;
mod setup;
mod step;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use chrono::TimeDelta;
use tempfile::TempDir;

use self::setup::Setup;
use self::step::{Edit, PEOPLE, Person, Pick, Step};
use super::connection::{Connection, Ending};
use super::google::{Google, meeting};
use super::life::Life;
use super::shown::Shown;
use super::step::{Ask, Call, Fault, START, ZONE};
use super::tally::{Check, count};
use super::{Verdict, conduct, disk, ensure, user};
use crate::calendar::{Content, Time};
use crate::domain::block::{Block, Outcome};
use crate::domain::cause::Policy;
use crate::domain::time::{Moment, Span};
use crate::sync::{Mode, Report};
use crate::text::format;

pub struct Household {
    now: Moment,
    setup: Setup,
    google: Google,
    /// The tasks that have named other people, or lost someone, since their first cycle.
    reassigned: BTreeSet<char>,
    /// A plan was asked for that need not be the best.
    may_fall_short: bool,
    round: Round,
    folder: TempDir,
    trace: Vec<String>,
}

/// What has happened since the last settled cycle.
#[derive(Default)]
struct Round {
    /// By block, the last edit to any of its copies, as long as nothing can have overruled it.
    edits: BTreeMap<String, Wanted>,
    /// By block, how often its copies were edited.
    edit_counts: BTreeMap<String, usize>,
    has_run: bool,
    /// Writes may be owed since then.
    first_fault: Option<Moment>,
    /// A request has failed, and its writes may still be owed.
    owes_a_request: bool,
    /// A fault has left the copies of a block apart.
    has_parted: bool,
}

#[derive(Clone, Copy, Debug)]
enum Wanted {
    At(Span),
    Gone,
    Ticked(Span),
}

/// A person's event of a block.
#[derive(Clone, Debug, PartialEq)]
struct Copy {
    /// Among the entries of the account.
    index: usize,
    person: Person,
    block: String,
    shown: Shown,
}

impl Life for Household {
    type Step = Step;
    const SETTLE: Step = Step::Settle;
    const RUNS: u64 = 60;

    fn script(seed: u64) -> Vec<Step> {
        step::of_seed(seed)
    }

    fn trace(&self) -> &[String] {
        &self.trace
    }

    fn begin() -> Self {
        let mut household = Self {
            now: *START,
            setup: Setup::default(),
            google: Google::new(),
            reassigned: BTreeSet::new(),
            may_fall_short: false,
            round: Round::default(),
            folder: disk::folder(),
            trace: Vec::new(),
        };
        household.share_all();
        household
    }

    async fn take(&mut self, step: &Step) -> Verdict {
        self.trace
            .push(format!("{}  {step:?}", format::moment(*ZONE, self.now)));
        match *step {
            Step::Wait(minutes) => self.now += TimeDelta::minutes(minutes),
            Step::Set(task, chore) => self.reconfigure(|setup| {
                setup.tasks.insert(task, chore);
                setup.done.remove(&task);
            }),
            Step::Remove(task) => self.reconfigure(|setup| _ = setup.tasks.remove(&task)),
            Step::Absent(person, is_absent) => {
                self.reconfigure(|setup| setup.is_absent[person] = is_absent)
            }
            Step::Hidden(person, is_hidden) => setup::share(&mut self.google, person, !is_hidden),
            Step::Meet(person, at, minutes) => self.meet(person, at.span(self.now, minutes)),
            Step::MeetOn(pick) => {
                if let Some(copy) = self.pick(pick) {
                    self.meet(copy.person, copy.shown.span);
                }
            }
            Step::Edit(pick, edit) => {
                if let Some(copy) = self.pick(pick) {
                    self.edit(copy, edit);
                }
            }
            // As the command does it.
            Step::Run(Ask::Finish(task), trouble) if self.setup.is_single(task) => {
                self.reconfigure(|setup| _ = setup.done.insert(task));
                self.cycle(Ask::Sync, trouble).await?;
            }
            Step::Run(ask, trouble) => _ = self.cycle(ask, trouble).await?,
            Step::Rebuild => self.rebuild().await?,
            Step::Settle => _ = self.settle().await?,
        }
        Ok(())
    }
}

impl Household {
    /// In order of time.
    fn copies(&self) -> Vec<Copy> {
        let entries = self.google.entries.iter().enumerate();
        let mut copies = Vec::from_iter(entries.filter_map(|(index, entry)| {
            Some(Copy {
                index,
                person: setup::owner(&self.google, entry)?,
                block: entry.block_id().to_owned(),
                shown: Shown::of(entry)?,
            })
        }));
        copies.sort_by_key(|copy| (copy.shown.span, copy.shown.job(), copy.person));
        copies
    }

    fn pick(&self, Pick(person, which): Pick) -> Option<Copy> {
        let mut own = self.copies();
        own.retain(|copy| {
            copy.person == person
                && !copy.shown.is_history(self.now)
                && !self.setup.is_absent[person]
        });
        own.get(which % own.len().max(1)).cloned()
    }

    fn is_hidden(&self, person: Person) -> bool {
        !self.setup.is_absent[person] && !self.google.has(&setup::busy_calendar(person))
    }

    fn share_all(&mut self) {
        (1..PEOPLE.len()).for_each(|person| setup::share(&mut self.google, person, true));
    }

    fn reconfigure(&mut self, change: impl FnOnce(&mut Setup)) {
        let named = |setup: &Setup, task: char| {
            (
                setup.people_of(task),
                setup.tasks.get(&task).map(|chore| chore.is_one_of),
            )
        };
        let before = Vec::from_iter(
            self.setup
                .tasks
                .keys()
                .map(|&task| (task, named(&self.setup, task))),
        );
        change(&mut self.setup);
        let changed = before
            .into_iter()
            .filter(|(task, old)| *old != named(&self.setup, *task));
        self.reassigned.extend(changed.map(|(task, _)| task));
        self.round.edits.clear();
        self.round.has_run = true;
    }

    fn meet(&mut self, person: Person, span: Span) {
        let id = self.google.fresh();
        let content = Content {
            title: setup::secret(person),
            ..meeting(span)
        };
        drop(
            self.google
                .add(&setup::busy_calendar(person), &id, &content),
        );
    }

    fn edit(&mut self, copy: Copy, edit: Edit) {
        let minutes = copy.shown.span.length().num_minutes();
        let wanted = match edit {
            Edit::Drag(at) if at.moment(self.now) == copy.shown.span.start => return,
            Edit::Drag(at) => Wanted::At(at.span(self.now, minutes)),
            Edit::Delete => Wanted::Gone,
            Edit::Tick => Wanted::Ticked(copy.shown.span),
        };
        self.trace
            .push(format!("    to {}", self.google.entries[copy.index].name()));
        self.google.change(copy.index, |entry| match wanted {
            Wanted::At(span) => entry.event.content.time = Time::Exact(span),
            Wanted::Gone => entry.is_deleted = true,
            Wanted::Ticked(_) => user::mark(entry, Some(Outcome::Ticked)),
        });
        // A copy that is dragged back to where it was shows no edit.
        let written = self.google.entries[copy.index].written.as_ref();
        let is_back = matches!(wanted, Wanted::At(span) if written.is_some_and(|own| own.time == Time::Exact(span)));
        *self
            .round
            .edit_counts
            .entry(copy.block.clone())
            .or_default() += 1;
        if is_back
            || !self.setup.is_open_for(copy.shown.task, copy.person)
            || self.round.owes_a_request
            || (self.round.has_run && matches!(wanted, Wanted::Gone))
        {
            self.round.edits.remove(&copy.block);
        } else {
            self.round.edits.insert(copy.block, wanted);
        }
    }

    async fn cycle(&mut self, ask: Ask, trouble: Option<(Call, Fault)>) -> Verdict<Ending> {
        let data = self.folder.path().to_owned();
        let config = data.join("config.toml");
        fs::write(&config, self.setup.config()).unwrap();
        let before = self.copies();
        let google = RefCell::new(&mut self.google);
        let connection = Connection {
            trouble,
            ..Connection::new(&google, &data, &config, self.now, false)
        };
        let ending = connection
            .run(&ask.request(self.now), Mode::Execute, &mut self.folder)
            .await;
        self.now = ending.ended;
        let lines = conduct::lines(&ending, Mode::Execute).into_iter();
        self.trace.extend(lines.map(|line| format!("    {line}")));
        count(Check::Cycle);
        if ask != Ask::Sync {
            self.round.edits.clear();
            self.round.owes_a_request |= ending.success().is_err();
        }
        self.may_fall_short |= ask == Ask::Replan(Policy::EarliestStart);
        // Their edit may be seen only by a later cycle, and then counts as the last.
        if (0..PEOPLE.len()).any(|person| self.is_hidden(person)) {
            let counts = &self.round.edit_counts;
            self.round.edits.retain(|block, _| counts[block] == 1);
        }
        self.round.has_run = true;
        self.round.has_parted |= promises::are_parted(&self.copies());
        promises::judge_cycle(self, &before, ask, &ending)?;
        if trouble.is_some() {
            self.round.first_fault.get_or_insert(ending.began);
        }
        Ok(ending)
    }

    async fn settle(&mut self) -> Verdict<Report> {
        self.share_all();
        self.cycle(Ask::Sync, None).await?.success()?;
        let idle = self.cycle(Ask::Sync, None).await?;
        let changes = idle.success()?.changes.len();
        ensure!(
            idle.writes() + changes == 0,
            "6: no change, no writes",
            "the cycle was not idle"
        );
        let report = idle.outcome.unwrap().unwrap();
        promises::judge_plan(self, &report)?;
        self.round = Round::default();
        Ok(report)
    }

    async fn rebuild(&mut self) -> Verdict {
        let present = Vec::from_iter(self.setup.present().map(|person| PEOPLE[person]));
        let blocks = |report: Report| {
            let copies = |block: Block| {
                let own = present.iter().filter(|&&name| block.who.has(&name.into()));
                Vec::from_iter(
                    own.map(|&name| (block.id.clone(), block.job.clone(), block.span, name)),
                )
            };
            BTreeSet::from_iter(report.agenda.blocks.into_iter().flat_map(copies))
        };
        let at_risk = |report: &Report| {
            let tasks = report.agenda.tasks.iter().filter(|task| task.is_at_risk());
            BTreeSet::from_iter(tasks.map(|task| task.id.clone()))
        };
        let report = self.settle().await?;
        let were_at_risk = at_risk(&report);
        let before = blocks(report);
        self.folder = disk::folder();
        let report = self.settle().await?;
        // The search starts afresh, and may find room where it had found none.
        let may_gain = !were_at_risk.is_subset(&at_risk(&report))
            || (self.may_fall_short && !were_at_risk.is_empty());
        if may_gain || promises::has_work_of_leavers_alone(self) {
            return Ok(());
        }
        let after = blocks(report);
        count(Check::Loss);
        let is_to_come = |(_, _, span, _): &&(_, _, Span, _)| span.start > self.now;
        let lost = before
            .iter()
            .filter(is_to_come)
            .find(|block| !after.contains(block));
        ensure!(
            lost.is_none(),
            "the calendars rebuild the database",
            "{lost:?} is not as it was"
        );
        Ok(())
    }
}
