//! Time that someone else's event has taken.

use super::time::Span;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Busy {
    pub span: Span,
    /// Empty where the calendar hides it.
    pub title: String,
    /// As the event has it, before it is matched to a place.
    pub location: String,
    /// The web address at which its calendar shows it, or nothing.
    pub link: String,
}
