//! Time that an event has taken which is not Slotwise's.

use super::people::PersonId;
use super::time::Span;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Busy {
    pub span: Span,
    /// Whose time it takes.
    pub person: PersonId,
    /// Empty where the calendar hides it, and for anyone but the user.
    pub title: String,
    /// As the event has it, before it is matched to a place.
    pub location: String,
    /// The web address at which its calendar shows it, or nothing.
    pub link: String,
}
