//! Ten fixed problems, on each of which the greedy start falls well short of what the search must reach.
//!
//! They come from the generators in `benches/solver`. Each floor is the worst of seeds 1 to 6, rounded down, so a
//! change that only draws other random numbers should keep it. Raise the floors when the search gets better.

use std::cmp::Reverse;

use super::{plan, verdict};
use crate::solver::{Algorithm, json};

const WORK: u64 = 3000;

/// Compared field by field, in this order.
#[derive(Debug, PartialEq, PartialOrd)]
struct Score {
    required: usize,
    /// From the highest priority down.
    on_time: [usize; 4],
    moves: Reverse<usize>,
    /// Without the cost of the moves.
    utility: f64,
}

fn score(problem: &str) -> Score {
    let problem = json::resolve(serde_json::from_str(problem).unwrap()).unwrap();
    let verdict = verdict(&problem, &plan(&problem, Algorithm::Best, WORK).parts);
    Score {
        required: verdict.standing.required,
        on_time: verdict.standing.tiers.map(|counts| counts.0),
        moves: Reverse(verdict.moved),
        utility: verdict.utility + problem.move_cost * verdict.moved as f64,
    }
}

macro_rules! floors {
    ($($name:ident: $required:expr, $on_time:expr, $moves:expr, $utility:expr;)*) => {$(
        #[test]
        fn $name() {
            let found = score(include_str!(concat!("problems/", stringify!($name), ".json")));
            let floor = Score { required: $required, on_time: $on_time, moves: Reverse($moves), utility: $utility };
            assert!(found >= floor, "{found:?} is below {floor:?}");
        }
    )*};
}

floors! {
    week_1: 0, [5, 7, 15, 3], 0, 1012.0;
    week_2: 0, [5, 6, 15, 4], 0, 423.0;
    overfull: 0, [3, 5, 15, 2], 0, 501.0;
    repair_1: 0, [6, 8, 14, 3], 10, 633.0;
    repair_2: 0, [2, 7, 15, 7], 14, 106.0;
    rich_1: 0, [0; 4], 0, 274.0;
    rich_2: 0, [0; 4], 0, 351.0;
    rich_3: 0, [0; 4], 0, 466.0;
    dense_1: 20, [0; 4], 0, 18.4;
    dense_2: 30, [0; 4], 0, 26.0;
}
