//! Tries what the cycle assumes of Google, in a calendar that is made for that. Nothing that it says is private.

mod calendars;
mod events;
mod requests;
mod scratch;

use std::pin::Pin;

pub use self::calendars::clean_up;
pub use self::scratch::{SCRATCH_NAME, Scratch, is_scratch, make_scratch_calendars};
use crate::calendar::Error;

pub struct Finding {
    pub name: &'static str,
    pub assumption: &'static str,
    pub outcome: Outcome,
}

pub type Outcome = Result<(), Miss>;

/// Why an assumption was not seen to hold.
pub enum Miss {
    /// What Google did instead.
    Differs(String),
    /// Why this link cannot try it.
    Untried(&'static str),
    /// Why Google gave no answer to go by.
    Unanswered(&'static str),
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        match error {
            // Their words may name a proxy or a file.
            Error::Unavailable(_) => Self::Unanswered("Google could not be reached"),
            Error::Unlinked(_) => Self::Unanswered("the link to Google has ended"),
            Error::QuotaSpent => Self::Unanswered("Google's usage limit is spent"),
            Error::OutOfScope => Self::Differs("it answered that a permission is lacking".into()),
            Error::NotFound => Self::Differs("it answered that there is no such thing".into()),
            Error::Conflict => Self::Differs("it answered with a conflict".into()),
            Error::Refused(cause) => Self::Differs(cause),
        }
    }
}

fn expect(holds: bool, otherwise: &str) -> Outcome {
    holds
        .then_some(())
        .ok_or_else(|| Miss::Differs(otherwise.to_owned()))
}

/// For a request that must be turned down with an error that `is_right`.
fn expect_refusal<T>(
    reply: Result<T, Error>,
    is_right: impl Fn(&Error) -> bool,
    otherwise: &str,
) -> Outcome {
    match reply {
        Ok(_) => expect(false, otherwise),
        Err(error) if is_right(&error) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// A name, an assumption, and the trial of it.
type Probe<'a> = (
    &'static str,
    &'static str,
    Pin<Box<dyn Future<Output = Outcome> + 'a>>,
);

/// Adds each finding as it is made, so that an interrupt keeps those so far.
pub async fn run(scratch: &Scratch<'_>, findings: &mut Vec<Finding>) {
    let probes = calendars::probes(scratch).into_iter();
    for (name, assumption, trial) in probes.chain(events::probes(scratch)) {
        findings.push(Finding {
            name,
            assumption,
            outcome: trial.await,
        });
    }
}
