//! `agenda`: the stored plan.

use chrono::NaiveDate;

use crate::app::{Error, Installation};
use crate::domain::time::date_of;
use crate::sync::{Reach, Report};

pub struct StoredPlan {
    /// In the form of a cycle's answer, with what the last one had to say.
    pub report: Report,
    /// False before the first plan.
    pub exists: bool,
}

pub async fn run(installation: &Installation) -> Result<StoredPlan, Error> {
    let state = installation.stored().await?;
    Ok(StoredPlan {
        report: Report::stored(&state, installation.clock.now()),
        exists: state.busy.coverage.is_some() || !state.task_statuses.is_empty(),
    })
}

/// In the zone of the plan.
pub async fn today(installation: &Installation) -> Result<NaiveDate, Error> {
    let inputs = installation.inputs_within(Reach::Database).await?;
    Ok(date_of(inputs.zone, inputs.now))
}
