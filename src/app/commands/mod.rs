//! What changes the tasks, the plan, the link or the account.

pub mod action;
pub mod add;
pub mod cycle;
pub mod doctor;
pub mod done;
pub mod edit;
pub mod editing;
pub mod fix;
pub mod link;
pub mod remove;
pub mod secret;
pub mod tick;
pub mod tidy;
