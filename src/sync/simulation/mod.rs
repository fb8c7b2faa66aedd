//! Seeded lives of one installation: the real cycle and database against a calendar in memory.
//!
//! A `script` is a list of `step`s, which a `world` carries out. `conduct` judges each cycle's writes, and once a
//! cycle has settled, `promises`, `rules` and `steadiness` judge the `picture` that the calendar shows. `phone`
//! judges marks, captures and notices. `tally` counts how often each had something to judge.
//!
//! `SLOTWISE_RUNS` sets the number of runs, and `SLOTWISE_SEED` the first seed; a seed alone is one run, with its
//! trace. A script that fails is cut down to the steps that matter, in a form that can be pasted into `cases`.

mod cases;
mod conduct;
mod connection;
mod cycles;
mod disk;
mod google;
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

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use self::step::Step;
use self::world::World;

/// The lives that every test run has.
const RUNS: u64 = 200;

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

struct Run {
    verdict: Verdict,
    trace: String,
}

/// Every script ends by settling.
fn run(steps: &[Step]) -> Run {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap();
    let mut world = World::new();
    let verdict = catch_unwind(std::panic::AssertUnwindSafe(|| {
        runtime.block_on(async {
            for step in steps
                .iter()
                .chain((steps.last() != Some(&Step::Settle)).then_some(&Step::Settle))
            {
                world.take(step).await?;
            }
            Ok(())
        })
    }));
    let panicked = |_| {
        Err(Breach {
            rule: "nothing panics",
            detail: "its message is above".to_owned(),
        })
    };
    Run {
        verdict: verdict.unwrap_or_else(panicked),
        trace: world.trace.join("\n") + "\n",
    }
}

/// Leaves out steps for as long as the same rule is broken.
fn shrink(mut steps: Vec<Step>, rule: &str) -> Vec<Step> {
    for size in [16, 8, 4, 2, 1, 1] {
        let mut end = steps.len();
        while let Some(start) = end.checked_sub(size) {
            let fewer = [&steps[..start], &steps[end..]].concat();
            if run(&fewer).verdict.is_err_and(|breach| breach.rule == rule) {
                steps = fewer;
            }
            end = start;
        }
    }
    steps
}

fn story(steps: &[Step]) -> Option<String> {
    let Run { verdict, trace } = run(steps);
    verdict
        .err()
        .map(|Breach { rule, detail }| format!("{steps:?}\n{trace}BROKEN: {rule}: {detail}\n"))
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| {
        value
            .parse()
            .unwrap_or_else(|_| panic!("{name} is not a whole number"))
    })
}

#[test]
fn the_promises_hold_in_seeded_lives() {
    let seed = setting("SLOTWISE_SEED");
    let first = seed.unwrap_or(0);
    let runs = setting("SLOTWISE_RUNS").unwrap_or(if seed.is_some() { 1 } else { RUNS });
    let next = AtomicU64::new(first);

    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let broken = seeds
            .take_while(|seed| seed - first < runs)
            .filter_map(|seed| {
                let run = run(&script::of_seed(seed));

                if runs == 1 {
                    println!("{}", run.trace);
                }
                let breach = run.verdict.err()?;
                // Ids are random, so running it again need not show the same.
                println!("seed {seed}: {}: {}", breach.rule, breach.detail);
                Some((breach.rule, seed))
            });
        (broken.collect::<Vec<_>>(), tally::take())
    };
    let mut broken: BTreeMap<&str, Vec<u64>> = BTreeMap::new();
    let mut tally = tally::Tally::new();
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        for worker in Vec::from_iter((0..cores).map(|_| scope.spawn(work))) {
            let (own, counts) = worker.join().unwrap();
            for (rule, seed) in own {
                broken.entry(rule).or_default().push(seed);
            }
            for (check, count) in counts {
                *tally.entry(check).or_default() += count;
            }
        }
    });
    println!("{runs} runs: {tally:?}");
    for (rule, seeds) in &mut broken {
        seeds.sort_unstable();
        let story = story(&shrink(script::of_seed(seeds[0]), rule)).unwrap_or_default();
        println!(
            "\n{} runs broke \"{rule}\", first {:?}:\n{story}",
            seeds.len(),
            &seeds[..seeds.len().min(12)]
        );
    }
    assert!(
        broken.is_empty(),
        "broken: {:?}; SLOTWISE_SEED runs one seed again",
        broken.keys()
    );
    if first == 0 && runs >= RUNS {
        for (check, floor) in tally::FLOORS {
            let count = tally.get(&check).copied().unwrap_or(0);
            assert!(count >= floor, "{check:?} was checked only {count} times");
        }
    }
}
