//! What is assumed of calendars, and of the link.

use super::scratch::{delete_scratch_calendars, is_scratch};
use super::{Finding, Miss, Outcome, Probe, Scratch, expect};
use crate::calendar::backends::google::Google;
use crate::calendar::{Account, CalendarEntry};
use crate::google;

/// Room for Slotwise's own lines and the memo.
const DESCRIPTION_LENGTH: usize = 1024;

pub fn probes<'a>(scratch: &'a Scratch) -> [Probe<'a>; 3] {
    [
        (
            "new-calendar",
            "A new calendar is in the list at once, with its owner, description and zone",
            Box::pin(new_calendar(scratch)),
        ),
        (
            "memo",
            "A calendar's description can be changed, and keeps 1,024 characters",
            Box::pin(long_description(scratch)),
        ),
        (
            "dead-token",
            "A refresh token that is not alive gets invalid_grant",
            Box::pin(dead_token(scratch)),
        ),
    ]
}

async fn entry(scratch: &Scratch<'_>) -> Result<CalendarEntry, Miss> {
    let mut list = scratch.google.calendars().await?.into_iter();
    list.find(|entry| entry.id == scratch.calendar.id)
        .ok_or_else(|| Miss::Differs("the list lacks it".to_owned()))
}

async fn new_calendar(scratch: &Scratch<'_>) -> Outcome {
    let (listed, asked) = (entry(scratch).await?, &scratch.calendar);
    expect(listed.owned, "the account does not own it")?;
    expect(
        listed.description == asked.description,
        "its description differs",
    )?;
    expect(listed.zone == asked.zone, "its zone differs")
}

async fn long_description(scratch: &Scratch<'_>) -> Outcome {
    let calendar = &scratch.calendar;
    let lengthen = |old: &str| format!("{:_<DESCRIPTION_LENGTH$}", format!("{old}\nA-z9"));
    scratch
        .google
        .edit_description(&calendar.id, &lengthen)
        .await?;
    let held = entry(scratch).await?.description;
    let length = held.chars().count();
    expect(
        held == lengthen(&calendar.description),
        &format!("it came back changed, with {length} characters"),
    )
}

async fn dead_token(scratch: &Scratch<'_>) -> Outcome {
    match google::knows_dead_tokens(scratch.data_dir).await? {
        Some(knows) => expect(knows, "the sign-in service answered otherwise"),
        None => Err(Miss::Untried("a service account has no refresh token")),
    }
}

/// Deletes the calendars, which is the last probe.
pub async fn clean_up(google: &Google, made: &[CalendarEntry]) -> Finding {
    let outcome = async {
        delete_scratch_calendars(google, made).await?;
        expect(
            !google.calendars().await?.iter().any(is_scratch),
            "the list still has it",
        )
    };
    Finding {
        name: "clean-up",
        assumption: "The calendar of this trial can be deleted, and then leaves the list",
        outcome: outcome.await,
    }
}
