//! Seeded lives of one installation: the real cycle and database against a calendar in memory.
//!
//! A `script` is a list of `step`s, which a `world` carries out. `conduct` judges each cycle's writes, and once a
//! cycle has settled, `promises`, `rules` and `steadiness` judge the `picture` that the calendar shows. `phone`
//! judges marks, captures and notices. `tally` counts how often each had something to judge. A `household` is a life of several
//! people, with steps and promises of its own.
//!
//! `SLOTWISE_RUNS` sets the number of runs, and `SLOTWISE_SEED` the first seed; a seed alone is one run, with its
//! trace. A script that fails is cut down to the steps that matter, in a form that can be pasted into `cases`.

mod cases;
mod conduct;
mod connection;
mod cycles;
mod disk;
mod google;
mod household;
mod life;
mod periods;
mod phone;
mod picture;
mod promises;
mod rules;
mod script;
mod setup;
mod shown;
mod steadiness;
mod step;
mod tally;
mod user;
mod world;

use self::household::Household;
use self::world::World;

/// A promise that was broken, and how.
#[derive(Clone, Debug)]
struct Breach {
    rule: &'static str,
    detail: String,
}

type Verdict<T = ()> = Result<T, Breach>;

macro_rules! ensure {
    ($holds:expr, $rule:literal, $($detail:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::sync::simulation::Breach { rule: $rule, detail: format!($($detail)+) });
        }
    };
}
use ensure;

#[test]
fn the_promises_hold_in_seeded_lives() {
    life::live::<World>(&tally::FLOORS);
}

#[test]
fn the_promises_hold_in_seeded_lives_of_several_people() {
    life::live::<Household>(&tally::HOUSEHOLD_FLOORS);
}
