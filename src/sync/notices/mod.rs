//! After the passes: brings the notices in the calendar in line with how the cycle went.
//!
//! The calendar alone says which notices there are, so a lost reply or database doubles none.

mod board;
mod wording;

use std::collections::BTreeSet;

use self::board::Board;
use self::wording::Fixes;
use super::environment::Environment;
use super::error::{Attempt, Error};
use super::event::notice::{Notice, WORDING};
use super::fetch::imports::Reach;
use super::fetch::{Inputs, directory, fetch_stored};
use super::reconcile::reconcile;
use super::report::Report;
use super::request::Request;
use super::trouble::Trouble;
use crate::calendar::{self, Account, Content, Event};
use crate::domain::people::ME;
use crate::planner;
use crate::planner::Why;
use crate::store::Store;

/// Fixes take many runs of the scheduler, so past this many tasks in all they are found for the first alone.
const SMALL_PLAN: usize = 20;
const MAX_TASKS_WITH_FIXES: usize = 3;

/// The end of a cycle.
pub struct Occasion<'a, E> {
    pub environment: &'a E,
    pub report: &'a Report,
    pub error: Option<&'a Error>,
    pub is_purge: bool,
}

impl<E: Environment> Occasion<'_, E> {
    /// `fetched` is what the last pass has read, if it got that far. Returns warnings.
    pub async fn show(
        &self,
        store: &mut Store,
        fetched: Option<(Inputs, Option<E::Account>)>,
    ) -> Result<Vec<String>, Error> {
        let (inputs, account) = match fetched {
            Some(fetched) => fetched,
            None => self.fetch_without_calendars(store).await?,
        };
        let Some((google, account)) = inputs.setup.settings.google.as_ref().zip(account) else {
            return Ok(Vec::new());
        };
        let mut calendars = store.calendars(&ME).await?;
        let target = directory::target(&calendars, google.into()).cloned();
        let wanted_in = target.clone().filter(|_| google.notices && !self.is_purge);
        let remote = inputs
            .reading
            .as_ref()
            .and_then(|reading| reading.remotes.get(&ME));
        let listed = remote.map_or(&[][..], |remote| &remote.notices);

        let board = |calendar| Board {
            account: &account,
            calendar,
        };

        let noticed = calendars.noticed.clone();
        let mut warnings = Vec::new();
        if let Some(former) = noticed.as_ref().filter(|&id| Some(id) != target.as_ref()) {
            warnings.extend(leave(&board(former)).await?);
        }
        // A database that was lost does not know of those that are listed.
        if let Some(target) = target.as_ref().filter(|_| wanted_in.is_none())
            && (noticed.as_ref() == Some(target) || !listed.is_empty())
        {
            board(target).clear(listed.to_vec()).await.map_err(failed)?;
        }
        if calendars.noticed != wanted_in {
            calendars.noticed.clone_from(&wanted_in);
            store.save_calendars(&ME, &calendars).await?;
        }
        if let Some(calendar) = &wanted_in {
            self.post(&board(calendar), listed.to_vec(), &inputs, store)
                .await?;
        }
        Ok(warnings)
    }

    async fn fetch_without_calendars(
        &self,
        store: &mut Store,
    ) -> Result<(Inputs, Option<E::Account>), Error> {
        let inputs = fetch_stored(
            self.environment,
            store,
            &Request::Sync,
            None,
            Reach::Database,
        )
        .await?;
        let account = inputs.open_account(self.environment).map_err(failed)?;
        Ok((inputs, account))
    }

    async fn post(
        &self,
        board: &Board<'_, E::Account>,
        mut held: Vec<Event>,
        inputs: &Inputs,
        store: &mut Store,
    ) -> Result<(), Error> {
        // With the one that lies ahead out of sight, both may be anywhere.
        if !held
            .iter()
            .any(|event| Notice::of(event) == Some(Notice::Ahead))
        {
            held = board.search(held).await.map_err(failed)?;
        }
        let today = inputs.today();
        let of_kind = |notice| {
            Vec::from_iter(
                held.iter()
                    .filter(|event| Notice::of(event) == Some(notice)),
            )
        };
        let put = async |notice: Notice, old: Option<&Event>, content: Content| {
            board
                .put(old, &notice.new_id(inputs.id_seed), &content)
                .await
                .map_err(failed)
        };

        let mut spare = of_kind(Notice::Ahead);
        let (old, content) = (spare.pop(), wording::ahead(today));
        if self.is_outdated(old, &content) {
            put(Notice::Ahead, old, content).await?;
        }

        let mut own = of_kind(Notice::Trouble);
        let troubles = self.troubles(inputs);
        if !troubles.is_empty() {
            let old = own.pop();
            if self.is_outdated(old, &wording::trouble(today, &troubles, &Fixes::new())) {
                let fixes = self.fixes(&troubles, store).await;
                put(
                    Notice::Trouble,
                    old,
                    wording::trouble(today, &troubles, &fixes),
                )
                .await?;
            }
        }
        for event in spare.into_iter().chain(own) {
            board.remove(event).await.map_err(failed)?;
        }
        Ok(())
    }

    fn troubles(&self, inputs: &Inputs) -> Vec<Trouble> {
        let Some(error) = self.error else {
            return self.report.lasting_troubles();
        };
        let at_risk = Trouble::of_tasks(&inputs.stored.task_statuses);
        let failing = Trouble::failing(&[error.brief()]);
        [failing].into_iter().chain(at_risk).collect()
    }

    /// The reasons of tasks name amounts that shrink as time passes, which alone is not worth a write.
    fn is_outdated(&self, old: Option<&Event>, wanted: &Content) -> bool {
        let Some(old) = old else { return true };
        let differs = |(key, value): (&String, &String)| {
            old.content.properties.get(key) != Some(value)
                && (key != WORDING || self.report.has_news)
        };
        old.content.time != wanted.time || wanted.properties.iter().any(differs)
    }

    /// As `why` finds them, in a plan that is current. The notice can do without.
    async fn fixes(&self, troubles: &[Trouble], store: &mut Store) -> Fixes {
        let at_risk = troubles.iter().filter_map(|trouble| trouble.task.as_ref());
        let is_small = self.report.agenda.tasks.len() <= SMALL_PLAN;
        let at_risk = Vec::from_iter(at_risk.take(if is_small { MAX_TASKS_WITH_FIXES } else { 1 }));
        if at_risk.is_empty() || self.error.is_some() {
            return Fixes::new();
        }
        let Ok(inputs) = fetch_stored(
            self.environment,
            store,
            &Request::Sync,
            None,
            Reach::Database,
        )
        .await
        else {
            return Fixes::new();
        };
        let observed = reconcile(&inputs);
        let input = observed.input();
        let tasks = input
            .tasks
            .iter()
            .filter(|task| at_risk.contains(&&task.id));
        let fixes = |task| planner::why(&input, input.blocks, task, &BTreeSet::new()).ok();
        let found = tasks.filter_map(fixes);
        let located = |mut why: Why| {
            inputs.setup.locate(&mut why.fixes);
            (why.status.task, why.fixes)
        };
        found.map(located).collect()
    }
}

/// Clears a calendar that blocks no longer go to. Gives a warning if that is not allowed, as asking again would not help.
async fn leave(board: &Board<'_, impl Account>) -> Result<Option<String>, Error> {
    use calendar::Error::{NotFound, OutOfScope, Refused};
    match board.clear(Vec::new()).await {
        Ok(()) | Err(NotFound) => Ok(None),
        Err(error @ (Refused(_) | OutOfScope)) => Ok(Some(format!(
            "notices are left in the calendar that blocks went to before, for you to delete: {error}"
        ))),
        Err(error) => Err(failed(error)),
    }
}

fn failed(error: calendar::Error) -> Error {
    Attempt::Notices.failed(error)
}
