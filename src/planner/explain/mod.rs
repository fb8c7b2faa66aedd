//! Why a plan is as it is: the state of each task, reasons, the causes of changes, and fixes.

pub mod assessment;
pub mod capacity;
pub mod causes;
mod circumstances;
mod cushion;
pub mod fixes;
pub mod gains;
mod in_place;
mod margin_effects;
mod obstacles;
pub mod reasons;
pub mod violations;
mod warnings;
pub mod whose;
pub mod why;
