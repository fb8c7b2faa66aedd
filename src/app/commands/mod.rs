//! What changes the tasks, the plan or the link.

pub mod add;
pub mod cycle;
pub mod done;
pub mod link;
