//! Carries out the steps of a script, and remembers what the promises depend on.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use tempfile::TempDir;

use super::disk::Backup;
use super::google::{Entry, Google};
use super::life::Life;
use super::phone::LATER;
use super::setup::{HORIZON, Setup};
use super::shown::{Shown, job_of};
use super::step::{At, Every, Fault, Hand, Key, START, Setting, Step, ZONE};
use super::tally::Check;
use super::{Verdict, disk, script, user};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::text::format;

pub struct World {
    pub now: Moment,
    /// The latest that the clock has shown.
    pub latest: Moment,
    pub setup: Setup,
    pub google: Google,
    pub round: Round,
    /// Blocks that the user surely deleted ahead of their time, as long as the database or the memo knows of it.
    pub turned_down: Vec<Shown>,
    /// Every block that has been in the calendar, at every time that it had.
    pub ever_shown: BTreeSet<(char, Span)>,
    /// Tasks that were edited, or had a block resized, after the first cycle.
    pub ever_edited: BTreeSet<char>,
    /// `passed` has been changed, so the calendar does not show which past blocks count.
    pub has_mixed_past: bool,
    /// The habit's periods have changed, or what deleting its blocks means.
    pub has_changed_repeat: bool,
    /// Every time that a meeting or time off has taken, for however long.
    pub ever_busy: BTreeSet<Span>,
    /// Past blocks may have been counted by a version that did not know of covering.
    pub has_upgraded: bool,
    /// The user has asked for a plan that need not be the best: by a policy or a move, an earlier one, or the one that a purge brings back.
    pub may_fall_short: bool,
    /// A database was lost or restored, and an event may yet turn up that a later one wrote.
    pub has_doubtful_database: bool,
    pub has_ever_lost_calendar: bool,
    pub backup: Option<Backup>,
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
    /// The database was lost, or put back from a backup.
    pub has_forgotten: bool,
    pub has_restored: bool,
    pub has_met_outage: bool,
    pub has_lost_calendar: bool,
    /// A block is back from the bin, and only its stamp says so.
    pub has_undeleted: bool,
    /// Tasks that were marked for later, with nothing since that could take that back.
    pub surely_later: BTreeSet<char>,
}

impl Life for World {
    type Step = Step;
    const SETTLE: Step = Step::Settle;
    const RUNS: u64 = 200;

    fn script(seed: u64) -> Vec<Step> {
        script::of_seed(seed)
    }

    fn trace(&self) -> &[String] {
        &self.trace
    }

    fn begin() -> Self {
        let now = *START;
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
            ever_busy: BTreeSet::new(),
            has_upgraded: false,
            may_fall_short: false,
            has_doubtful_database: false,
            has_ever_lost_calendar: false,
            backup: None,
            is_settled: false,
            cycles: 0,
            folder: disk::folder(),
            trace: Vec::new(),
        }
    }

    async fn take(&mut self, step: &Step) -> Verdict {
        self.trace
            .push(format!("{}  {step:?}", format::moment(*ZONE, self.now)));
        self.round.is_unsteady |= self.round.has_run && *step != Step::Settle;
        let hand = match *step {
            Step::User(hand) | Step::Troubled(_, _, Fault::Meanwhile(hand)) => Some(hand),
            _ => None,
        };
        self.has_ever_lost_calendar |= hand == Some(Hand::DeleteCalendar);
        // The mark may go before a cycle has seen it.
        if let Some(Hand::Delete(_) | Hand::AllDay(_) | Hand::DeleteCalendar) = hand {
            self.round.surely_later.clear();
        }
        let was_settled = std::mem::replace(&mut self.is_settled, *step == Step::Settle);
        match *step {
            Step::Wait(minutes) => self.wait(TimeDelta::minutes(minutes)),
            Step::Set(task, key) => self.edit(task, Some(key)),
            Step::Remove(task) => self.edit(task, None),
            // With no database, nothing says where blocks went before. Nor is the bin of that calendar watched.
            Step::Choose(Setting::Primary(_))
                if self.round.has_forgotten || self.round.has_undeleted => {}
            // Marks and captures stay in a calendar that blocks no longer go to.
            Step::Choose(Setting::Primary(_)) if self.google.has_open_instruction() => {}
            Step::LoseDatabase | Step::DamageDatabase(_) | Step::RestoreBackup
                if self.round.has_switched => {}
            // Nor does anything say what was last written, if that is unrecorded and the stamp is gone too.
            Step::User(Hand::Strip(_))
                if self.round.has_run || self.round.has_forgotten || self.round.has_undeleted => {}
            // A backup cannot find an event that it has never seen, and that no cycle has seen go out of sight.
            Step::User(Hand::Drag(_, At(days, _)))
            | Step::Troubled(_, _, Fault::Meanwhile(Hand::Drag(_, At(days, _))))
                if self.round.has_restored && days > HORIZON.num_days() => {}
            Step::Upgrade
                if self.setup.is_beyond_first_release()
                    || self.round.has_restored
                    || disk::has_covered_block(self.folder.path()).await => {}
            Step::Choose(setting) => self.choose(setting),
            Step::User(hand) => self.act(hand),
            Step::Run(ask) => self.ask(ask, None).await?,
            Step::Troubled(ask, call, fault) => self.ask(ask, Some((call, fault))).await?,
            Step::Overlap(ask, task, key) => self.overlap(ask, task, key).await?,
            Step::Upgrade => {
                disk::downgrade(self.folder.path()).await;
                self.google.downgrade();
                self.backup = None;
                self.has_upgraded = true;
                // Blocks that the clock has brought back may be against settings that version 0.1 did not store.
                if was_settled && self.now == self.latest {
                    self.idle(Check::Upgrade).await?;
                }
            }
            Step::LoseDatabase => {
                self.folder = disk::folder();
                self.lose();
            }
            Step::DamageDatabase(how) => {
                disk::damage(self.folder.path(), how).await;
                self.lose();
            }
            // It would be a backup of a backup.
            Step::BackUp if self.round.has_forgotten => {}
            Step::BackUp => {
                self.backup = Some(Backup::take(
                    self.folder.path(),
                    &self.google,
                    self.latest,
                    was_settled,
                ));
            }
            Step::RestoreBackup => self.restore(),
            Step::Settle => self.settle().await?,
        }
        let users = self
            .google
            .entries
            .iter()
            .filter(|entry| !entry.is_block() && !entry.is_in_bin && !entry.is_notice());
        self.ever_busy
            .extend(users.map(Entry::span).chain(self.setup.time_off()));
        self.ever_shown.extend(
            self.google
                .entries
                .iter()
                .filter_map(|entry| Some((job_of(entry)?.0, entry.span()))),
        );
        Ok(())
    }
}

impl World {
    pub fn wait(&mut self, time: TimeDelta) {
        self.now += time;
        self.latest = self.latest.max(self.now);
        let may_have_missed = self.setup.confirm
            || self
                .setup
                .tasks
                .keys()
                .any(|&task| self.setup.confirms(task))
            || self
                .ever_shown
                .iter()
                .any(|(_, span)| self.was_ever_covered(*span));
        // Blocks that were missed are to come again, and their replacements go.
        self.round.is_unsteady |=
            time < TimeDelta::zero() && (may_have_missed || self.has_mixed_past);
        // Blocks that are to come again may be from before an edit.
        if time < TimeDelta::zero() {
            self.google.may_lack_memo = true;
            self.round.surely_later.clear();
            self.round.touched.extend(&self.ever_edited);
        }
        // A deletion that no cycle sees in time reads as that of a past block.
        let before = &self.round.before;
        self.turned_down
            .retain(|block| block.span.start > self.now || !before.contains(block));
    }

    pub fn was_ever_covered(&self, span: Span) -> bool {
        SpanSet::from_iter(self.ever_busy.iter().copied()).covers(span)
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
        self.has_mixed_past |=
            self.cycles > 0 && before.confirms(task) != self.setup.confirms(task);
        // Whoever shares a cap with it may have to give way.
        self.round.is_unsteady |= before.caps(task) != self.setup.caps(task);
        let periods = |setup: &Setup| {
            let chore = setup.tasks.get(&task)?;
            let anchor = (chore.repeat == Some(Every::ThreeDays)).then(|| chore.anchor());
            Some((anchor, chore.is_budget(), chore.carries))
        };
        let has_other_periods =
            periods(&before).is_some_and(|old| Some(old) != periods(&self.setup));
        if has_other_periods || matches!(key, None | Some(Key::Done(true) | Key::Repeat(_))) {
            self.round.withdrawn.insert(task);
            self.google.may_lack_memo |= task == 'h' && self.cycles > 0;
            self.has_changed_repeat |= task == 'h' && self.cycles > 0;
        }
    }

    fn choose(&mut self, setting: Setting) {
        let before = self.setup.clone();
        self.setup.choose(setting, self.now);
        self.has_mixed_past |= self.cycles > 0 && before.confirm != self.setup.confirm;
        self.round.is_unsteady |=
            before.buffer < self.setup.buffer || before.max_per_day != self.setup.max_per_day;
        // It may change how many occurrences a period is owed.
        if (before.time_off, before.trip) != (self.setup.time_off, self.setup.trip) {
            self.round.touched.insert('h');
        }
        self.google.may_lack_memo |= self.setup.primary;
        self.round.has_switched |= before.primary != self.setup.primary;
    }

    fn act(&mut self, hand: Hand) {
        self.round.has_lost_calendar |= hand == Hand::DeleteCalendar;
        let has_unsaved = !self.round.touched.is_empty() || self.round.has_forgotten;
        if hand == Hand::DeleteCalendar && has_unsaved {
            // Edits that no cycle has seen go with it, and so does the memo.
            self.turned_down.clear();
        }
        self.may_hide_restore(hand);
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
            Hand::Later(_) => drop(self.round.surely_later.insert(block.task)),
            Hand::Resize(..) | Hand::More(_) => drop(self.ever_edited.insert(block.task)),
            Hand::Undelete(_) => {
                self.round.has_undeleted = true;
                self.turned_down.retain(|other| other.task != block.task);
            }
            _ => {}
        }
        self.round.touched.insert(block.task);
    }

    fn lose(&mut self) {
        // Here a cycle takes no time, so two databases could give the same generation to different writes.
        self.backup
            .take_if(|backup| self.now < backup.taken + TimeDelta::minutes(5));
        self.round.has_restored = false;
        self.forget();
    }

    fn restore(&mut self) {
        let target = self.google.target(self.setup.primary);
        let is_usable = |backup: &&Backup| backup.is_beyond_doubt(&self.google, target, self.now);
        let Some(backup) = self.backup.as_ref().filter(is_usable) else {
            return;
        };
        self.folder = backup.copy();
        self.round.has_restored = true;
        self.forget();
        if !self.is_plainly_behind() {
            self.believe_backup();
        }
    }

    pub fn is_plainly_behind(&self) -> bool {
        let target = self.google.target(self.setup.primary);
        let is_seen = |entry: &Entry| {
            let span = entry.span();
            Some(&*entry.calendar) == target
                && self.now - user::RECENT < span.end
                && span.start < self.now + HORIZON
        };
        let backup = self.backup.as_ref().filter(|_| self.round.has_restored);
        backup.is_some_and(|backup| backup.is_plainly_behind(&self.google, is_seen))
    }

    /// The user may take away the only event that shows a backup to be behind.
    pub fn may_hide_restore(&mut self, hand: Hand) {
        let takes_away = matches!(
            hand,
            Hand::Delete(_) | Hand::AllDay(_) | Hand::Drag(..) | Hand::DeleteCalendar
        );
        if takes_away && self.round.has_restored {
            self.believe_backup();
        }
    }

    /// Where nothing shows that a backup is behind, what it was about to write is written, and what has been deleted
    /// since counts as deleted by the user.
    fn believe_backup(&mut self) {
        self.turned_down.clear();
        self.round.is_unsteady = true;
        self.may_fall_short = true;
        self.google
            .pruned
            .extend(self.ever_shown.iter().map(|(task, _)| *task));
        if self
            .backup
            .as_ref()
            .is_some_and(|backup| !backup.was_settled)
        {
            for entry in &mut self.google.entries {
                entry.is_held = false;
            }
        }
    }

    /// What only the database knew is gone.
    fn forget(&mut self) {
        self.round.has_forgotten = true;
        self.has_doubtful_database = true;
        // The calendar does not show which blocks had passed before the clock went back.
        self.round.is_unsteady |= self.now < self.latest;
        let has_memo = !self.google.may_lack_memo && !self.round.has_lost_calendar;
        if self.round.has_run && (!has_memo || self.round.has_restored || self.round.is_unsteady) {
            self.round.surely_later.clear();
        }
        // Only the database knows that a `later` which is still on has acted.
        for task in self.google.marked(LATER) {
            *self.google.instructions.laters.entry(task).or_default() += 1;
        }
        let before = &self.round.before;
        self.turned_down
            .retain(|block| has_memo && !before.contains(block));

        let target = self.google.target(self.setup.primary).map(str::to_owned);
        let backup = self.backup.as_ref().filter(|_| self.round.has_restored);
        for entry in &mut self.google.entries {
            if backup.is_some_and(|backup| backup.knows(entry)) {
                continue;
            }
            if entry.event.content.properties.is_empty() {
                self.round.is_unsteady |= entry.written.take().is_some();
            }
            if Some(&entry.calendar) != target.as_ref() {
                self.round.is_unsteady |= entry.is_block();
                entry.is_left_behind = true;
            }
        }
    }
}
