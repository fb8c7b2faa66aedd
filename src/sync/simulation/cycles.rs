//! The steps that run cycles, and which checks follow each.

use std::cell::RefCell;
use std::path::PathBuf;

use super::connection::{Connection, Deed, Ending};
use super::google::Entry;
use super::phone::{LATER, MORE, asked, told};
use super::picture::Picture;
use super::shown::{Shown, job_of};
use super::step::{Ask, Call, Fault, Hand, Key};
use super::tally::{Check, count};
use super::world::{Round, World};
use super::{Verdict, conduct, disk, ensure, promises, steadiness, user};
use crate::config;
use crate::domain::block::Outcome;
use crate::domain::cause::Policy;

use crate::sync::{ErrorKind, Mode, Report, Request, cycle};

impl World {
    pub async fn ask(&mut self, ask: Ask, trouble: Option<(Call, Fault)>) -> Verdict {
        // Only a cycle that ends well tells which mark it took back.
        let trouble = if matches!(ask, Ask::Reopen(_)) {
            None
        } else {
            trouble
        };
        let fault = trouble.map(|(_, fault)| fault);
        let is_meddled_with = matches!(fault, Some(Fault::Meanwhile(_) | Fault::Slow(_)));
        self.round.is_unsteady |= is_meddled_with;
        self.round.has_lost_calendar |= fault == Some(Fault::Meanwhile(Hand::DeleteCalendar));
        if matches!(
            fault,
            Some(Fault::Meanwhile(Hand::Undelete(_) | Hand::DeleteCalendar))
        ) {
            self.turned_down.clear();
        }
        if let Some(Fault::Meanwhile(hand)) = fault {
            self.may_hide_restore(hand);
        }
        let is_plain = ask == Ask::Sync && !self.round.has_run && !self.round.has_switched;

        let request = self.request(ask);
        let ending = self.cycle(&request, Mode::Execute, trouble).await?;
        self.round.has_met_outage |=
            matches!(fault, Some(Fault::Outage(_))) && ending.success().is_err();
        self.judge(ask, &ending)?;
        if matches!(ask, Ask::Reopen(_)) && ending.success().is_ok() {
            self.tidy_reopened().await?;
        }
        if is_plain {
            conduct::holds_the_unseen(self, &ending)?;
        }
        // A purge makes no calendar for the blocks that have started.
        let has_calendar =
            self.google.target(self.setup.primary).is_some() || !self.round.has_lost_calendar;
        if let Ok(report) = ending.success()
            && !is_meddled_with
            && has_calendar
        {
            promises::agenda_is_the_calendar(&Picture::of(self), report)?;
            conduct::is_carried_out(&Picture::of(self), ask)?;
        }
        Ok(())
    }

    /// Starts a cycle and a sync together. The config is edited in the instant between them.
    pub async fn overlap(&mut self, ask: Ask, task: char, key: Key) -> Verdict {
        let ask = if matches!(ask, Ask::Reopen(_)) {
            Ask::Sync
        } else {
            ask
        };
        let request = self.request(ask);
        let (data, config) = self.prepare();
        let mut edited = self.setup.clone();
        self.has_changed_repeat |= matches!(key, Key::Repeat(_) | Key::Start(_));
        self.round.is_unsteady = true;

        let google = RefCell::new(&mut self.google);
        let [first, second] = [(); 2]
            .map(|()| Connection::new(&google, &data, &config, self.now, self.setup.primary));
        let ahead = async {
            let outcome = Box::pin(cycle(&&first, &request, Mode::Execute)).await;
            let left = config::load(&config).unwrap();
            edited.take_over(&left, self.now);
            edited.set(task, key, self.now);
            edited.save(&config);
            (outcome, left, second.calls.get())
        };
        let behind = async { Box::pin(cycle(&&second, &Request::Sync, Mode::Execute)).await };
        let ((ahead, left, early_calls), behind) = tokio::join!(biased; ahead, behind);
        let both = [
            (ahead, first, left),
            (behind, second, config::load(&config).unwrap()),
        ];
        let [first, second] = both.map(|(outcome, connection, config)| Ending {
            began: self.now,
            ended: self.now,
            outcome: Some(outcome),
            log: connection.log.into_inner(),
            config,
        });
        self.record(&first, ask == Ask::Sync, Mode::Execute)?;
        self.edit(task, Some(key));
        self.record(&second, true, Mode::Execute)?;
        // The second may use the leave that the first request gave.
        self.judge(ask, &first)?;
        self.judge(ask, &second)?;
        ensure!(
            early_calls == (0, 0),
            "cycles take turns",
            "the second did not wait"
        );
        second.success()?;
        if self.uncovers_a_meeting(&second) {
            return Ok(());
        }
        self.idle(Check::Overlap).await
    }

    /// An invitation hides a guest's own meeting at its time, which is news to the cycle after the one that takes it away.
    fn uncovers_a_meeting(&self, ending: &Ending) -> bool {
        let has_guests = |entry: &Entry| !entry.event.content.guests.is_empty();
        let is_users_invitation =
            |entry: &&Entry| !entry.is_deleted && !entry.is_block() && has_guests(entry);
        let invitations = self
            .google
            .entries
            .iter()
            .filter(is_users_invitation)
            .map(Entry::span);
        let theirs = Vec::from_iter(invitations.chain(self.google.theirs.clone()));
        ending.log.iter().any(|deed| match deed {
            Deed::Updated { before, .. } | Deed::Deleted(before, _) => {
                has_guests(before) && theirs.iter().any(|busy| busy.overlaps(&before.span()))
            }
            _ => false,
        })
    }

    /// What `ask` is to a cycle. Notes what it gives the plan leave to do.
    fn request(&mut self, ask: Ask) -> Request {
        self.round.is_unsteady |= ask != Ask::Sync;
        self.may_fall_short |=
            ask == Ask::Purge || matches!(ask, Ask::Replan(policy) if policy != Policy::Best);
        if matches!(ask, Ask::Undo | Ask::Restore(_)) {
            self.turned_down.clear();
            self.round.surely_later.clear();
        }
        if let Ask::Finish(task) = ask {
            self.google.pruned.push(task);
            self.round.withdrawn.insert(task);
            // The calendar does not show which occurrence this closes: one that has begun, or the next.
            let is_own = |entry: &&mut Entry| job_of(entry).is_some_and(|(own, _)| own == task);
            let mut own = Vec::from_iter(self.google.entries.iter_mut().filter(is_own));
            own.sort_by_key(|entry| entry.span());
            let next = own
                .iter()
                .position(|entry| !entry.is_deleted && entry.span().start > self.now);
            for (index, entry) in own.into_iter().enumerate() {
                entry.was_closed |= entry.span().start <= self.now || Some(index) == next;
            }
        }
        ask.request(self.now)
    }

    fn judge(&mut self, ask: Ask, ending: &Ending) -> Verdict {
        conduct::judge(self, ask, ending)?;
        let is_refused =
            matches!(&ending.outcome, Some(Err(error)) if error.kind() == ErrorKind::Impossible);
        self.may_fall_short |=
            matches!(ask, Ask::Move(..) | Ask::Undo | Ask::Restore(_)) && !is_refused;
        for entry in &mut self.google.entries {
            entry.is_held &= !Shown::of(entry).is_some_and(|block| conduct::frees(ask, block.task));
        }
        Ok(())
    }

    /// The user makes a tick of the mark that was taken back, and syncs, so that the calendar shows what counts.
    async fn tidy_reopened(&mut self) -> Verdict {
        let ticked = disk::ticked_blocks(self.folder.path()).await;
        for index in 0..self.google.entries.len() {
            let entry = &self.google.entries[index];
            if entry.mark == Some(Outcome::Finished) && ticked.contains(&entry.event.id) {
                self.google
                    .change(index, |entry| user::mark(entry, Some(Outcome::Ticked)));
            }
        }
        let ending = self.cycle(&Request::Sync, Mode::Execute, None).await?;
        self.judge(Ask::Sync, &ending)
    }

    /// A sync that must have nothing to do.
    pub async fn idle(&mut self, check: Check) -> Verdict {
        let has_run = self.round.has_run;
        let ending = self.cycle(&Request::Sync, Mode::Execute, None).await?;
        self.round.has_run = has_run;
        count(check);
        let changes = ending.success()?.changes.len();
        ensure!(
            ending.writes() + changes == 0,
            "6: no change, no writes",
            "the cycle was not idle"
        );
        Ok(())
    }

    pub async fn settle(&mut self) -> Verdict {
        let is_fresh = !self.round.has_run;
        if self.round.has_forgotten && self.round.has_lost_calendar {
            self.round.before.clear();
        }
        // Now and then, to save time.
        // A block of a habit grows only once it has been put off, in a pass that a preview does not have.
        let has_two_steps = [MORE, LATER]
            .iter()
            .all(|mark| self.google.marked(mark).contains(&'h'));
        let foreseen = match self.cycles % 3 {
            1 if !has_two_steps => Some(self.cycle(&Request::Sync, Mode::Preview, None).await?),
            _ => None,
        };
        ensure!(
            foreseen.iter().all(|preview| preview.writes() == 0),
            "a preview changes nothing",
            "it wrote"
        );
        let is_behind = is_fresh && self.is_plainly_behind();
        let first = self.cycle(&Request::Sync, Mode::Execute, None).await?;
        conduct::judge(self, Ask::Sync, &first)?;
        let report = first.success()?;
        if is_behind
            && self
                .backup
                .as_ref()
                .is_some_and(|backup| backup.was_settled)
        {
            count(Check::Behind);
            ensure!(
                conduct::says_behind(&first),
                "a backup is known for one",
                "it gave no warning"
            );
        }
        if !self.round.has_found_leftovers
            && !first
                .log
                .iter()
                .any(|deed| matches!(deed, Deed::Failed(..)))
        {
            let times = |report: &Report| {
                Vec::from_iter(report.agenda.blocks.iter().map(|b| (b.job.clone(), b.span)))
            };
            if let Some(foreseen) = foreseen {
                count(Check::Preview);
                ensure!(
                    times(foreseen.success()?) == times(report),
                    "plan predicts sync",
                    "the blocks differ"
                );
            }
            if is_fresh && !self.round.has_switched {
                conduct::updates_in_place(&first, self.google.target(self.setup.primary))?;
            }
        }
        let mut last = first;
        while self.uncovers_a_meeting(&last) {
            self.round.is_unsteady = true;
            last = self.cycle(&Request::Sync, Mode::Execute, None).await?;
            conduct::judge(self, Ask::Sync, &last)?;
        }
        let report = last.success()?;
        self.idle(Check::Idle).await?;

        // A block that has started is written to a new calendar as pinned, though its old event may not have shown that.
        let shown = Vec::from_iter(self.google.entries.iter().filter_map(Shown::of));
        for old in &mut self.round.before {
            let pinned = Shown {
                pinned: true,
                ..old.clone()
            };
            old.pinned |=
                self.round.has_lost_calendar && old.is_history(self.now) && shown.contains(&pinned);
        }
        let picture = Picture::of(self);
        promises::judge(&picture, report)?;
        steadiness::judge(&picture)?;
        asked::judge(&picture).await?;
        told::judge(&picture, report)?;
        let round = &self.round;
        let weathered = [
            (round.has_restored, Check::Backup),
            (round.has_forgotten && !round.has_restored, Check::Loss),
            (round.has_met_outage, Check::Outage),
        ];
        for (_, check) in weathered.into_iter().filter(|(was, _)| *was) {
            count(check);
        }
        let is_withdrawn = |task: &char| self.setup.tasks.get(task).is_none_or(|chore| chore.done);
        let withdrawn = self
            .round
            .withdrawn
            .iter()
            .copied()
            .filter(is_withdrawn)
            .collect();
        self.round = Round {
            before: picture.blocks,
            began: self.now,
            withdrawn,
            ..Round::default()
        };
        let marked = self.google.marked(MORE);
        self.google
            .instructions
            .owed
            .retain(|task| marked.contains(task));
        self.google.instructions.later_at.clear();
        for entry in &mut self.google.entries {
            entry.is_revived = false;
            entry.is_held = Shown::of(entry).is_some_and(|block| block.pinned);
        }
        Ok(())
    }

    /// Writes the config for a cycle. Returns the data folder and the config's path.
    fn prepare(&mut self) -> (PathBuf, PathBuf) {
        let target = self.google.target(self.setup.primary).map(str::to_owned);
        for entry in &mut self.google.entries {
            if Some(&entry.calendar) == target.as_ref() {
                self.round.has_found_leftovers |= std::mem::take(&mut entry.is_left_behind);
            }
        }
        let data = self.folder.path().to_owned();
        let config = data.join("config.toml");
        self.setup.save(&config);
        (data, config)
    }

    async fn cycle(
        &mut self,
        request: &Request,
        mode: Mode,
        trouble: Option<(Call, Fault)>,
    ) -> Verdict<Ending> {
        let (data, config) = self.prepare();
        let google = RefCell::new(&mut self.google);
        let connection = Connection {
            trouble,
            ..Connection::new(&google, &data, &config, self.now, self.setup.primary)
        };
        let ending = connection.run(request, mode, &mut self.folder).await;
        self.wait(ending.ended - ending.began);
        let before = self.setup.clone();
        self.record(&ending, *request == Request::Sync, mode)?;
        ensure!(
            mode == Mode::Execute
                || (before.tasks, before.receipts)
                    == (self.setup.tasks.clone(), self.setup.receipts.clone()),
            "a preview changes nothing",
            "it amended the config"
        );
        Ok(ending)
    }

    fn record(&mut self, ending: &Ending, is_sync: bool, mode: Mode) -> Verdict {
        let lines = conduct::lines(ending, mode).into_iter();
        self.trace.extend(lines.map(|line| format!("    {line}")));
        self.round.has_run |= mode == Mode::Execute;
        // Where only the memo shows a backup, that may be found in a later round, and costs its deletions.
        if conduct::says_behind(ending) {
            let before = &self.round.before;
            self.turned_down.retain(|block| !before.contains(block));
        }
        self.cycles += 1;
        count(Check::Cycle);
        // Notices in a calendar that blocks went to before are given up if Google turns that down.
        if ending
            .log
            .iter()
            .any(|deed| matches!(deed, Deed::Failed(..)))
        {
            let target = self.google.target(self.setup.primary).map(str::to_owned);
            for entry in self
                .google
                .entries
                .iter_mut()
                .filter(|entry| entry.is_notice())
            {
                entry.is_left_behind |= Some(&entry.calendar) != target.as_ref();
            }
        }
        self.allow_for_later(ending.began);
        self.read_back(ending)?;
        asked::judge_writes(self, is_sync, ending)
    }
}
