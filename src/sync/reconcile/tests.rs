//! The decision table of `events`, row by row.
