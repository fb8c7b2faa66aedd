//! What stands between the user and a good cycle, as far as that can be told offline.

use super::{Error, Installation, input};
use crate::config::Config;
use crate::domain::time::Moment;
use crate::store::State;
use crate::{config, google, planner};

/// Refuses habits that make too many occurrences, which the file alone does not show.
pub fn check_limits(config: &Config, now: Moment) -> Result<(), Error> {
    planner::reach(&input(config, &State::default(), now))?;
    Ok(())
}

/// Each says what to do. None means that all is well.
pub fn troubles(installation: &Installation, state: &State) -> Vec<String> {
    let mut troubles = Vec::new();
    match config::load(&installation.config) {
        Err(error) if error.is_missing() => troubles.push(Error::from(error).to_string()),
        Err(_) => troubles.push(format!(
            "{} is broken, so edits to it are not planned; `slotwise check` shows where",
            installation.config.display()
        )),
        Ok(config) if config.google.is_some() && !google::is_linked(&installation.data) => {
            return vec![
                "no Google account is linked; run `slotwise link --client-secret FILE`".to_owned(),
            ];
        }
        Ok(config) => troubles.extend(
            check_limits(&config, installation.clock.now())
                .err()
                .map(|error| error.to_string()),
        ),
    }
    troubles.extend(
        state
            .health
            .iter()
            .flat_map(|health| health.failures.clone()),
    );
    troubles.dedup();
    troubles
}
