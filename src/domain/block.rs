//! A block of work in the plan.
