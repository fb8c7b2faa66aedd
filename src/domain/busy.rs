//! Time that someone else's event has taken.

use super::time::Span;
use crate::text::format::quoted;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Busy {
    pub span: Span,
    /// Empty where the calendar hides it.
    pub title: String,
    /// As the event has it, before it is matched to a place.
    pub location: String,
}

impl Busy {
    /// As it reads in a sentence.
    pub fn name(&self) -> String {
        if self.title.trim().is_empty() {
            "a meeting".to_owned()
        } else {
            quoted(&self.title)
        }
    }
}
