//! Inserts a job as early as it can go.

use super::insertion::{Filler, Style};
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Span};

/// Makes the job whole from the earliest start that allows it.
pub fn place_early(board: &mut Board, filler: &mut Filler, job: usize) -> bool {
    let rules = &board.model.jobs[job];
    let style = Style {
        earliest: true,
        restore: false,
        ..Style::GREEDY
    };
    if filler.fill_by(board, job, &style, FAR) {
        return true;
    }
    let mut gaps = Vec::new();
    if rules.span < FAR {
        board.free_gaps(job, Span::ALL, &mut gaps);
        gaps.sort_by_key(|gap| gap.span);
    }
    // A first piece too far ahead of the rest breaks the job's span, so later starts get a try.
    let mut starts = gaps.iter().flat_map(|gap| {
        [
            gap.span.start,
            gap.span.end - rules.longest.min(gap.span.len()),
        ]
    });
    starts.any(|start| {
        filler.fill_by(
            board,
            job,
            &Style {
                range: Span::new(start, FAR),
                ..style
            },
            FAR,
        )
    })
}
