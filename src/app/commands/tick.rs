//! `tick`: one block was worked, or was not.

use crate::domain::cause::Verdict;
use crate::sync::{AnyBlock, Request};

/// `None` if both `missed` and `undo` are asked for.
pub fn request(task: String, block: AnyBlock, missed: bool, undo: bool) -> Option<Request> {
    let verdict = match (missed, undo) {
        (false, false) => Verdict::Worked,
        (true, false) => Verdict::Missed,
        (false, true) => Verdict::Withdrawn,
        (true, true) => return None,
    };
    Some(Request::Tick {
        task,
        block,
        verdict,
    })
}
