//! `today`: the block now, the next ones, and what is tight or late. It needs only the database, and
//! looks for the schedule in the config only if the plan is over a day old.

use chrono::TimeDelta;
use serde::Serialize;

use super::status::{ALWAYS_FRESH, settings, stale_from};
use super::who::person_named;
use crate::app::json::{BlockJson, TimeJson};
use crate::app::{Error, Installation};
use crate::config;
use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::people::ME;
use crate::domain::time::{Moment, Span, Zone};
use crate::store::TaskLine;
use crate::sync::Agenda;

pub struct Today {
    pub agenda: Agenda,
    /// That of a trip, if the person is on one.
    pub zone: Zone,
    /// Several, where they share attention.
    pub current: Vec<Block>,
    /// The rest of today's, or else the first to come.
    pub next: Vec<Block>,
    /// `None` before the first cycle.
    pub last_success: Option<Moment>,
    /// The age of the plan, if it is out of date.
    pub stale_age: Option<TimeDelta>,
}

#[derive(Serialize)]
pub struct TodayJson<'a> {
    now: Vec<TitledJson<'a>>,
    next: Vec<TitledJson<'a>>,
    /// Those that are tight, late or left out.
    tasks: Vec<&'a TaskLine>,
    last_success: Option<TimeJson>,
}

#[derive(Serialize)]
struct TitledJson<'a> {
    #[serde(flatten)]
    block: BlockJson,
    title: &'a str,
}

/// With no name, everybody's.
pub async fn run(installation: &Installation, who: Option<&str>) -> Result<Today, Error> {
    let state = installation.stored().await?;
    let mut agenda = Agenda::of(&state, installation.clock.now());
    let person = who.map(|name| person_named(name, &state)).transpose()?;
    if let Some(person) = &person {
        agenda.narrow_to(person);
    }
    let now = agenda.now;
    let away = state
        .settings
        .as_ref()
        .map_or(&[][..], |settings| &settings.planning.away);
    let itinerary = Itinerary::of_person(agenda.zone, away, person.as_ref().unwrap_or(&ME));
    let zone = itinerary.zone_at(now);
    let open = agenda
        .blocks
        .iter()
        .filter(|block| !block.is_worked() && block.counts())
        .cloned();
    let (current, mut next): (Vec<_>, Vec<_>) = open.partition(|block| block.span.start <= now);
    let today = Span::day_of(zone, now);
    next.truncate(
        next.partition_point(|block| block.span.start < today.end)
            .max(1),
    );
    let last_success = state.health.as_ref().and_then(|health| health.last_success);
    let is_stale = |&at: &Moment| {
        now - at > ALWAYS_FRESH && {
            let config = config::load(&installation.config);
            now > stale_from(at, settings(&config, &state), agenda.zone)
        }
    };
    Ok(Today {
        stale_age: last_success.filter(is_stale).map(|at| now - at),
        agenda,
        zone,
        current,
        next,
        last_success,
    })
}

impl Today {
    pub fn json<'a>(&'a self) -> TodayJson<'a> {
        let titled = |block: &'a Block| TitledJson {
            block: BlockJson::new(self.zone, block, self.agenda.has_others),
            title: self.agenda.title(&block.job.task),
        };
        let tasks = self.agenda.tasks.iter();
        TodayJson {
            now: self.current.iter().map(titled).collect(),
            next: self.next.iter().map(titled).collect(),
            tasks: tasks
                .filter(|task| task.is_tight || task.is_at_risk())
                .collect(),
            last_success: self.last_success.map(|at| TimeJson::new(self.zone, at)),
        }
    }
}
