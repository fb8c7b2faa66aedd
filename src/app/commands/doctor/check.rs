//! What one check has found.

use serde::Serialize;

#[derive(Serialize)]
pub struct Check {
    pub name: &'static str,
    pub verdict: Grade,
    /// It may name files, calendars and people.
    pub finding: String,
    /// What to do. Every fault has one.
    pub fix: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    Ok,
    /// Slotwise works, and there is something to know or a step to take.
    Note,
    Fault,
    Skipped,
}

impl Check {
    pub(super) fn ok(name: &'static str, finding: impl ToString) -> Self {
        Self {
            name,
            verdict: Grade::Ok,
            finding: finding.to_string(),
            fix: None,
        }
    }

    pub(super) fn note(name: &'static str, finding: impl ToString, fix: impl ToString) -> Self {
        Self {
            verdict: Grade::Note,
            fix: Some(fix.to_string()),
            ..Self::ok(name, finding)
        }
    }

    pub(super) fn fault(name: &'static str, finding: impl ToString, fix: impl ToString) -> Self {
        Self {
            verdict: Grade::Fault,
            ..Self::note(name, finding, fix)
        }
    }

    pub(super) fn unknown(name: &'static str, why: &str) -> Self {
        Self {
            verdict: Grade::Skipped,
            ..Self::ok(name, why)
        }
    }

    pub(super) fn skipped(name: &'static str) -> Self {
        Self::unknown(name, "not tried, because of a fault above")
    }

    pub fn is_fault(&self) -> bool {
        self.verdict == Grade::Fault
    }
}
