//! Inserts an activity as early as it can go.

use super::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Span};

/// Makes the activity whole from the earliest start that allows it.
pub fn place_early(
    solution: &mut Solution,
    inserter: &mut GreedyInsertion,
    activity: usize,
) -> bool {
    let spec = &solution.model.activities[activity];
    let insertion = InsertionParams {
        earliest: true,
        restore: false,
        ..InsertionParams::GREEDY
    };
    if inserter.insert_by(solution, activity, &insertion, FAR) {
        return true;
    }
    let mut gaps = Vec::new();
    if spec.span < FAR {
        solution.free_gaps(activity, Span::ALL, &mut gaps);
        gaps.sort_by_key(|gap| gap.span);
    }
    // A first part too far ahead of the rest breaks the activity's span, so later starts get a try.
    let mut starts = gaps.iter().flat_map(|gap| {
        [
            gap.span.start,
            gap.span.end - spec.longest.min(gap.span.len()),
        ]
    });
    starts.any(|start| {
        inserter.insert_by(
            solution,
            activity,
            &InsertionParams {
                range: Span::new(start, FAR),
                ..insertion
            },
            FAR,
        )
    })
}
