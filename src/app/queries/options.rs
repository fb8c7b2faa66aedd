//! `options`: every start that a block could take, and which others would slide.

use chrono::{NaiveDate, TimeDelta};
use serde::Serialize;

use crate::app::json::{BlockJson, SpanJson, who};
use crate::app::{Error, Installation};
use crate::domain::ids::TaskId;
use crate::domain::people::Team;
use crate::domain::time::{Zone, date_of};
use crate::domain::values::When;
use crate::planner;
use crate::planner::{BlockOptions, BlockRef, Opening};
use crate::sync::{Reach, Request, reconcile, starting_point};

pub struct Options {
    pub zone: Zone,
    pub slot: TimeDelta,
    pub found: BlockOptions,
    pub has_others: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Options"))]
pub struct OptionsJson<'a> {
    task: &'a TaskId,
    block: Option<BlockJson>,
    options: Vec<OpeningJson<'a>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Opening"))]
struct OpeningJson<'a> {
    #[serde(flatten)]
    span: SpanJson,
    slides: Vec<&'a str>,
    /// Those whose blocks slide, in a plan for several people.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    whose: Option<Team>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    moves: Option<Vec<SlideJson<'a>>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Slide"))]
struct SlideJson<'a> {
    task: &'a TaskId,
    from: SpanJson,
    to: SpanJson,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
}

pub async fn run(
    installation: &Installation,
    task: &str,
    block: &BlockRef,
) -> Result<Options, Error> {
    let inputs = installation.inputs_to_plan_from().await?;
    let task = inputs.setup.task(task)?;
    let intended = starting_point(reconcile(&inputs), &Request::Sync)?;
    Ok(Options {
        zone: inputs.zone,
        has_others: inputs.setup.settings.planning.has_others(),
        slot: inputs.setup.settings.planning.slot,
        found: planner::openings(&intended.input(), task, block)?,
    })
}

/// Why `move` would refuse this start, if it would.
pub async fn obstacle(
    installation: &Installation,
    task: &str,
    block: &BlockRef,
    start: When,
) -> Result<Option<String>, Error> {
    let inputs = installation.inputs_to_plan_from().await?;
    let task = inputs.setup.task(task)?;
    let intended = starting_point(reconcile(&inputs), &Request::Sync)?;
    let start = start.as_start(inputs.zone);
    match planner::move_block(&intended.input(), task, block, start) {
        Ok(_) => Ok(None),
        Err(error @ planner::Error::NoOpening { .. }) => Ok(Some(error.to_string())),
        Err(error) => Err(error.into()),
    }
}

impl Options {
    pub fn json(&self) -> OptionsJson<'_> {
        let opening = |opening| OpeningJson {
            slides: Opening::sliding_tasks(opening),
            span: SpanJson::new(self.zone, opening.span),
            moves: None,
            whose: opening.whose_slide().filter(|_| self.has_others),
        };
        OptionsJson {
            task: &self.found.job.task,
            block: self
                .found
                .block
                .as_ref()
                .map(|block| BlockJson::new(self.zone, block, self.has_others)),
            options: self.found.openings.iter().map(opening).collect(),
        }
    }

    /// Each option also says from where to where blocks would slide.
    pub fn json_with_moves(&self) -> OptionsJson<'_> {
        let mut json = self.json();
        for (option, opening) in json.options.iter_mut().zip(&self.found.openings) {
            let slides = opening.slides.iter().map(|(block, to)| SlideJson {
                task: &block.job.task,
                from: SpanJson::new(self.zone, block.span),
                to: SpanJson::new(self.zone, *to),
                who: who(&block.who, self.has_others),
            });
            option.moves = Some(slides.collect());
        }
        json
    }
}

/// The date that a time without one is on, in the zone of the plan.
pub async fn today(installation: &Installation) -> Result<NaiveDate, Error> {
    let inputs = installation.inputs_within(Reach::Database).await?;
    Ok(date_of(inputs.zone, inputs.now))
}
