//! The steps that run cycles, and which checks follow each.

use std::cell::{Cell, RefCell};
use std::fs;

use tokio::sync::Notify;

use super::connection::{Connection, Deed};
use super::picture::{Picture, Shown};
use super::step::{Ask, Call, Fault, Hand};
use super::world::{Round, World};
use super::{Verdict, conduct, disk, ensure, promises, steadiness};
use crate::domain::cause::Policy;
use crate::domain::values::When;
use crate::planner::BlockRef;
use crate::sync::{Error, Mode, Report, Request, cycle};

/// How a cycle ended. It has no outcome if it was killed.
pub struct Ending {
    pub outcome: Option<Result<Report, Error>>,
    pub log: Vec<Deed>,
}

impl World {
    pub async fn ask(&mut self, ask: Ask, trouble: Option<(Call, Fault)>) -> Verdict {
        let request = match ask {
            Ask::Sync => Request::Sync,
            Ask::Replan(policy) => Request::Replan(policy),
            Ask::Move(task, at) => Request::Move {
                task: task.to_string(),
                block: BlockRef::Next,
                start: When::Exact(at.moment(self.now)),
            },
            Ask::Unpin(task) => Request::Unpin {
                task: task.to_string(),
                block: None,
            },
            Ask::Undo => Request::Undo,
            Ask::Purge => Request::Purge,
        };
        self.has_used_policy |= matches!(ask, Ask::Replan(policy) if policy != Policy::Best);
        self.round.has_lost_calendar |=
            matches!(trouble, Some((_, Fault::Meanwhile(Hand::DeleteCalendar))));
        let is_meddled_with = matches!(trouble, Some((_, Fault::Meanwhile(_))));
        self.round.is_unsteady |= ask != Ask::Sync || is_meddled_with;
        if ask == Ask::Undo
            || matches!(
                trouble,
                Some((
                    _,
                    Fault::Meanwhile(Hand::Undelete(_) | Hand::DeleteCalendar)
                ))
            )
        {
            self.turned_down.clear();
        }
        let is_plain = ask == Ask::Sync && !self.round.has_run && !self.round.has_switched;
        let ending = self.cycle(&request, Mode::Apply, trouble).await;
        conduct::judge(self, ask, &ending)?;
        if is_plain {
            conduct::holds_the_unseen(self, &ending)?;
        }
        for entry in &mut self.google.entries {
            entry.is_held &= !Shown::of(entry).is_some_and(|block| conduct::frees(ask, block.task));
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

    pub async fn settle(&mut self) -> Verdict {
        let is_fresh = !self.round.has_run;
        if self.round.has_forgotten && self.round.has_lost_calendar {
            self.round.before.clear();
        }
        // Now and then, to save time.
        let foreseen = match self.cycles % 3 {
            1 => Some(self.cycle(&Request::Sync, Mode::Preview, None).await),
            _ => None,
        };
        ensure!(
            foreseen.iter().all(|preview| preview.writes() == 0),
            "a preview changes nothing",
            "it wrote"
        );
        let first = self.cycle(&Request::Sync, Mode::Apply, None).await;
        conduct::judge(self, Ask::Sync, &first)?;
        let report = first.success()?;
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
                ensure!(
                    times(foreseen.success()?) == times(report),
                    "plan predicts sync",
                    "the blocks differ"
                );
            }
            if is_fresh && !self.round.has_switched {
                conduct::updates_in_place(&first)?;
            }
        }
        let second = self.cycle(&Request::Sync, Mode::Apply, None).await;
        let changes = second.success()?.changes.len();
        ensure!(
            second.writes() + changes == 0,
            "6: no change, no writes",
            "the second cycle was not idle"
        );

        let picture = Picture::of(self);
        promises::judge(&picture, report)?;
        steadiness::judge(&picture)?;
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
        for entry in &mut self.google.entries {
            entry.is_held = Shown::of(entry).is_some_and(|block| block.pinned);
        }
        Ok(())
    }

    async fn cycle(
        &mut self,
        request: &Request,
        mode: Mode,
        trouble: Option<(Call, Fault)>,
    ) -> Ending {
        let now = self.now;
        let primary = self.setup.primary;

        let target = self.google.target(primary).map(str::to_owned);
        for entry in self
            .google
            .entries
            .iter_mut()
            .filter(|entry| Some(&entry.calendar) == target.as_ref())
        {
            self.round.has_found_leftovers |= std::mem::take(&mut entry.is_left_behind);
        }
        let data = self.folder.path().to_owned();
        let config = data.join("config.toml");
        fs::write(&config, self.setup.config()).unwrap();
        let connection = Connection {
            google: RefCell::new(&mut self.google),
            folder: &data,
            config: &config,
            now,
            primary,
            trouble,
            log: RefCell::default(),
            calls: Cell::default(),
            killed: Notify::new(),
        };
        let environment = &connection;
        let mut cycle = Box::pin(cycle(&environment, request, mode));
        let outcome = tokio::select! {
            outcome = &mut cycle => Some(outcome),
            () = connection.killed.notified() => None,
        };
        if outcome.is_none() {
            self.folder = disk::as_killed(&data);
        } else if let Some((_, Fault::FullDisk)) = trouble {
            disk::make_room(&data).await;
        }
        drop(cycle);
        let ending = Ending {
            outcome,
            log: connection.log.into_inner(),
        };
        self.trace.extend(
            conduct::lines(&ending, mode)
                .into_iter()
                .map(|line| format!("    {line}")),
        );
        self.round.has_run |= mode == Mode::Apply;
        self.cycles += 1;
        ending
    }
}

impl Ending {
    pub fn writes(&self) -> usize {
        self.log
            .iter()
            .filter(|deed| !matches!(deed, Deed::Failed(..) | Deed::Struck(_)))
            .count()
    }

    pub fn success(&self) -> Verdict<&Report> {
        let report = self
            .outcome
            .iter()
            .flatten()
            .find(|report| report.failures.is_empty());
        report.ok_or(super::Breach {
            rule: "the next cycle settles",
            detail: "it failed".to_owned(),
        })
    }
}
