//! iCalendar in and out.
