//! `agenda`: the stored plan.

use super::who::person_named;
use crate::app::{Error, Installation};
use crate::sync::Report;

pub struct StoredPlan {
    /// In the form of a cycle's answer, with what the last one had to say.
    pub report: Report,
    /// False before the first plan.
    pub exists: bool,
}

/// With no name, everybody's.
pub async fn run(installation: &Installation, who: Option<&str>) -> Result<StoredPlan, Error> {
    let state = installation.stored().await?;
    let mut report = Report::stored(&state, installation.clock.now());
    if let Some(name) = who {
        report.agenda.narrow_to(&person_named(name, &state)?);
    }
    Ok(StoredPlan {
        report,
        exists: state.busy.coverage.is_some() || !state.task_statuses.is_empty(),
    })
}
