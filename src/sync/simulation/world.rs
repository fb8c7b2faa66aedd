//! Carries out the steps of a script, and remembers what the promises depend on.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use tempfile::TempDir;

use super::google::{Entry, Google};
use super::setup::Setup;
use super::shown::{Shown, job_of};
use super::step::{Hand, Key, Setting, Step, ZONE};
use super::tally::Check;
use super::{Verdict, disk, user};
use crate::domain::time::{Moment, Span};
use crate::text::format;

pub struct World {
    pub now: Moment,
    /// The latest that the clock has shown.
    pub latest: Moment,
    pub setup: Setup,
    pub google: Google,
    pub round: Round,
    /// Blocks that the user surely deleted ahead of their time, as long as the database that knows of it lasts.
    pub turned_down: Vec<Shown>,
    /// Every block that has been in the calendar, at every time that it had.
    pub ever_shown: BTreeSet<(char, Span)>,
    /// Tasks that were edited after the first cycle.
    ever_edited: BTreeSet<char>,
    /// `passed` has been changed, so the calendar does not show which past blocks count.
    pub has_mixed_past: bool,
    pub has_changed_repeat: bool,
    /// The user has asked for a plan that need not be the best: by a policy, or the one that a purge brings back.
    pub may_fall_short: bool,
    /// The last step was to settle.
    is_settled: bool,
    pub cycles: usize,
    pub folder: TempDir,
    pub trace: Vec<String>,
}

/// What has happened since the last settled cycle.
#[derive(Default)]
pub struct Round {
    /// The blocks as they were then.
    pub before: Vec<Shown>,
    pub began: Moment,
    /// Tasks that the user edited, in the config or in the calendar.
    pub touched: BTreeSet<char>,
    /// Tasks that were for some time out of the config, done, or repeated differently.
    pub withdrawn: BTreeSet<char>,
    /// Any block may have had a reason to move: the user asked, or things changed again after a cycle had begun.
    pub is_unsteady: bool,
    pub has_run: bool,
    /// Blocks go again to a calendar in which some were left behind.
    pub has_found_leftovers: bool,
    /// Blocks were told to go to another calendar.
    pub has_switched: bool,
    /// The database was lost.
    pub has_forgotten: bool,
    pub has_lost_calendar: bool,
    /// A block is back from the bin, and only its stamp says so.
    pub has_undeleted: bool,
}

impl World {
    /// It starts four days before the clocks change.
    pub fn new() -> Self {
        let now = "2027-03-24T08:00:00+01:00".parse().unwrap();
        Self {
            now,
            latest: now,
            setup: Setup::default(),
            google: Google::new(),
            round: Round::default(),
            turned_down: Vec::new(),
            ever_shown: BTreeSet::new(),
            ever_edited: BTreeSet::new(),
            has_mixed_past: false,
            has_changed_repeat: false,
            may_fall_short: false,
            is_settled: false,
            cycles: 0,
            folder: disk::folder(),
            trace: Vec::new(),
        }
    }

    pub async fn take(&mut self, step: &Step) -> Verdict {
        self.trace
            .push(format!("{}  {step:?}", format::moment(*ZONE, self.now)));
        self.round.is_unsteady |= self.round.has_run && *step != Step::Settle;
        let was_settled = std::mem::replace(&mut self.is_settled, *step == Step::Settle);
        match *step {
            Step::Wait(minutes) => self.wait(TimeDelta::minutes(minutes)),
            Step::Set(task, key) => self.edit(task, Some(key)),
            Step::Remove(task) => self.edit(task, None),
            // With no database, nothing says where blocks went before.
            Step::Choose(Setting::Primary(_)) if self.round.has_forgotten => {}
            Step::LoseDatabase | Step::DamageDatabase(_) if self.round.has_switched => {}
            // Nor does anything say what was last written, if that is unrecorded and the stamp is gone too.
            Step::User(Hand::Strip(_))
                if self.round.has_run || self.round.has_forgotten || self.round.has_undeleted => {}
            Step::Upgrade if self.setup.is_beyond_first_release() => {}
            Step::Choose(setting) => self.choose(setting),
            Step::User(hand) => self.act(hand),
            Step::Run(ask) => self.ask(ask, None).await?,
            Step::Troubled(ask, call, fault) => self.ask(ask, Some((call, fault))).await?,
            Step::Overlap(ask, task, key) => self.overlap(ask, task, key).await?,
            Step::Upgrade => {
                disk::downgrade(self.folder.path()).await;
                if was_settled {
                    self.idle(Check::Upgrade).await?;
                }
            }
            Step::LoseDatabase => {
                self.folder = disk::folder();
                self.forget();
            }
            Step::DamageDatabase(how) => {
                disk::damage(self.folder.path(), how).await;
                self.forget();
            }
            Step::Settle => self.settle().await?,
        }
        self.ever_shown.extend(
            self.google
                .entries
                .iter()
                .filter_map(|entry| Some((job_of(entry)?.0, entry.span()))),
        );
        Ok(())
    }

    pub fn wait(&mut self, time: TimeDelta) {
        self.now += time;
        self.latest = self.latest.max(self.now);
        // Blocks that were missed are to come again, and their replacements go.
        self.round.is_unsteady |=
            time < TimeDelta::zero() && (self.setup.confirm || self.has_mixed_past);
        // Blocks that are to come again may be from before an edit.
        if time < TimeDelta::zero() {
            self.round.touched.extend(&self.ever_edited);
        }
        if !self.round.has_run {
            // A deletion that no cycle sees in time reads as that of a past block.
            self.turned_down.retain(|block| block.span.start > self.now);
        }
    }

    pub fn edit(&mut self, task: char, key: Option<Key>) {
        let before = self.setup.clone();
        match key {
            Some(key) => self.setup.set(task, key, self.now),
            None => drop(self.setup.tasks.remove(&task)),
        }
        let is_looks = matches!(key, Some(Key::Title(_) | Key::Trimmings(_)))
            && before.tasks.contains_key(&task);
        if !is_looks && before.tasks.get(&task) != self.setup.tasks.get(&task) {
            self.round.touched.insert(task);
            if self.cycles > 0 {
                self.ever_edited.insert(task);
            }
        }
        if matches!(key, None | Some(Key::Done(true) | Key::Repeat(_))) {
            self.round.withdrawn.insert(task);
            self.has_changed_repeat |= task == 'h' && self.cycles > 0;
        }
    }

    fn choose(&mut self, setting: Setting) {
        let before = self.setup.clone();
        self.setup.choose(setting);
        self.has_mixed_past |= self.cycles > 0 && before.confirm != self.setup.confirm;
        self.round.is_unsteady |=
            before.buffer < self.setup.buffer || before.max_per_day != self.setup.max_per_day;
        self.round.has_switched |= before.primary != self.setup.primary;
    }

    fn act(&mut self, hand: Hand) {
        self.round.has_lost_calendar |= hand == Hand::DeleteCalendar;
        if hand == Hand::DeleteCalendar && !self.round.touched.is_empty() {
            // Edits that no cycle has seen go with it.
            self.turned_down.clear();
        }
        let Some(entry) = user::act(&mut self.google, hand, self.setup.primary, self.now) else {
            return;
        };
        self.trace.push(format!("    to {}", entry.name()));
        let Some(block) = Shown::of(&Entry {
            is_deleted: false,
            ..entry
        }) else {
            return;
        };
        match hand {
            Hand::Rename(_) | Hand::Annotate(_) | Hand::Strip(_) => return,
            Hand::Delete(_)
                if !self.round.has_run
                    && !self.round.has_forgotten
                    && self.round.before.contains(&block)
                    && block.span.start > self.now =>
            {
                self.turned_down.push(block.clone());
            }
            Hand::Undelete(_) => {
                self.round.has_undeleted = true;
                self.turned_down.retain(|other| other.task != block.task);
            }
            _ => {}
        }
        self.round.touched.insert(block.task);
    }

    /// What only the database knew is gone.
    fn forget(&mut self) {
        self.round.has_forgotten = true;
        for entry in self
            .google
            .entries
            .iter_mut()
            .filter(|entry| entry.event.content.properties.is_empty())
        {
            self.round.is_unsteady |= entry.written.take().is_some();
        }
        self.turned_down.clear();
        let target = self.google.target(self.setup.primary).map(str::to_owned);
        for entry in self
            .google
            .entries
            .iter_mut()
            .filter(|entry| Some(&entry.calendar) != target.as_ref())
        {
            self.round.is_unsteady |= entry.is_block();
            entry.is_left_behind = true;
        }
    }
}
