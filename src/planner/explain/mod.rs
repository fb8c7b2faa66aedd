//! Why a plan is as it is: the state of each task, reasons, the causes of changes, and fixes.

pub mod assessment;
pub mod capacity;
pub mod causes;
pub mod fixes;
mod obstacles;
pub mod reasons;
pub mod violations;
mod warnings;
pub mod why;
