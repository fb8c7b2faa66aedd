//! What changes the tasks, the plan, the link or the account.

pub mod add;
pub mod cycle;
pub mod doctor;
pub mod done;
pub mod link;
