//! `why`: the reason for a task's state, and the fixes that were tried and work.

use serde::Serialize;

use super::sources::OriginJson;
use crate::app::json::{BlockJson, SpanJson, TimeJson};
use crate::app::{Error, Installation};
use crate::domain::block::Block;
use crate::domain::ids::TaskId;
use crate::domain::people::Team;
use crate::domain::status::TaskState;
use crate::domain::time::Zone;
use crate::planner;
use crate::planner::{Fix, Why};
use crate::sync::{Request, next_plan, reconcile, starting_point};
use crate::text::change;

pub struct Explanation {
    pub zone: Zone,
    pub why: Why,
    pub has_others: bool,
    /// `None` for a task of the config.
    pub origin: Option<OriginJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Why"))]
pub struct ExplanationJson<'a> {
    task: &'a TaskId,
    state: TaskState,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    tight: bool,
    reason: &'a str,
    lines: &'a [String],
    fixes: &'a [Fix],
    blocks: Vec<MovedBlockJson>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: &'a Option<OriginJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "MovedBlock"))]
struct MovedBlockJson {
    #[serde(flatten)]
    block: BlockJson,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    last_move: Option<LastMoveJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "LastMove"))]
struct LastMoveJson {
    at: TimeJson,
    from: SpanJson,
    cause: String,
    /// Those who had it, if it has changed hands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    taken_from: Option<Team>,
}

/// It speaks of the plan that the next cycle would make, which is the stored one unless something has changed.
pub async fn run(installation: &Installation, task: &str) -> Result<Explanation, Error> {
    let inputs = installation.inputs_to_plan_from().await?;
    let task = inputs.setup.task(task)?;
    let intended = starting_point(reconcile(&inputs), &Request::Sync)?;
    let blocks = next_plan(&intended)?.plan.blocks;
    let afresh = intended.tasks_with_changed_preferences();
    let mut why = planner::why(&intended.input(), &blocks, task, &afresh)?;
    inputs.setup.locate(&mut why.fixes);
    let record = inputs.setup.imports.record(task);
    Ok(Explanation {
        zone: inputs.zone,
        has_others: inputs.setup.settings.planning.has_others(),
        why,
        origin: record.map(|record| OriginJson::new(&task.source, &record.item)),
    })
}

impl Explanation {
    pub fn json(&self) -> ExplanationJson<'_> {
        let Self { zone, why, .. } = self;
        let block = |block: &Block| MovedBlockJson {
            block: BlockJson::new(*zone, block, self.has_others),
            last_move: block.last_move.as_ref().map(|last| LastMoveJson {
                at: TimeJson::new(*zone, last.at),
                from: SpanJson::new(*zone, last.from),
                cause: change::cause(*zone, &last.cause, &block.who),
                taken_from: last.taken_from.clone(),
            }),
        };
        ExplanationJson {
            task: &why.status.task,
            state: why.status.state,
            tight: why.status.is_tight,
            reason: &why.reason,
            lines: &why.lines,
            fixes: &why.fixes,
            origin: &self.origin,
            blocks: why.blocks.iter().map(block).collect(),
        }
    }
}
