//! `--who`: one person of the plan.

use std::collections::BTreeSet;

use crate::app::Error;
use crate::domain::people::{ME, PersonId, Team};
use crate::domain::values::plain;
use crate::store::State;
use crate::text::people::keys;
use crate::text::suggest::did_you_mean;

/// Anyone whom `state` plans for, or has a block of. Letter case does not count.
pub fn person_named(name: &str, state: &State) -> Result<PersonId, Error> {
    let planned = state
        .settings
        .iter()
        .flat_map(|settings| settings.planning.people());
    let with_blocks = state.blocks.iter().flat_map(|block| block.who.iter());
    let all = BTreeSet::from_iter(
        planned
            .map(|person| &person.id)
            .chain(with_blocks)
            .chain([&ME]),
    );
    if let Some(&person) = all
        .iter()
        .find(|person| plain(person.as_str()) == plain(name))
    {
        return Ok(person.clone());
    }
    let advice =
        did_you_mean(name, all.iter().map(|person| person.as_str())).unwrap_or_else(|| {
            format!(
                "it is for {}",
                keys(&Team::from_iter(all.into_iter().cloned()))
            )
        });
    Err(Error::UnknownPerson {
        name: name.to_owned(),
        advice,
    })
}
