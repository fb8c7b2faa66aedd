//! Ways in which the real Google might differ from what Slotwise assumes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quirk {
    ListsNoNewCalendar,
    CutsCalendarDescriptions,
    KeepsDeletedCalendars,
    CallsADeadTokenMalformed,
    ChoosesItsOwnIds,
    TakesAnyId,
    OverwritesOnInsert,
    CallsUnknownEventsDeleted,
    IgnoresPropertyFilters,
    CutsProperties,
    EscapesDescriptions,
    AddsDefaultReminders,
    IgnoresNulls,
    PatchesDespiteEtag,
    DeletesDespiteEtag,
    ForgetsDeletedEvents,
    HidesDeclinedEvents,
    RenamesMovedEvents,
    StripsMovedEvents,
}
