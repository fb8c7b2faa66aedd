//! Runs the scripts of many seeds, and cuts one that fails down to the steps that matter.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::catch_unwind;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use super::tally::{self, Check};
use super::{Breach, Verdict};

pub trait Life {
    type Step: Copy + Debug + PartialEq;
    /// The step that checks every promise.
    const SETTLE: Self::Step;
    /// The lives that every test run has.
    const RUNS: u64;

    fn script(seed: u64) -> Vec<Self::Step>;
    fn begin() -> Self;
    async fn take(&mut self, step: &Self::Step) -> Verdict;
    fn trace(&self) -> &[String];
}

struct Run {
    verdict: Verdict,
    trace: String,
}

/// Every script ends by settling.
fn run<L: Life>(steps: &[L::Step]) -> Run {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap();
    let mut world = L::begin();
    let verdict = catch_unwind(std::panic::AssertUnwindSafe(|| {
        runtime.block_on(async {
            for step in steps
                .iter()
                .chain((steps.last() != Some(&L::SETTLE)).then_some(&L::SETTLE))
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
        trace: world.trace().join("\n") + "\n",
    }
}

/// Leaves out steps for as long as the same rule is broken.
fn shrink<L: Life>(mut steps: Vec<L::Step>, rule: &str) -> Vec<L::Step> {
    for size in [16, 8, 4, 2, 1, 1] {
        let mut end = steps.len();
        while let Some(start) = end.checked_sub(size) {
            let fewer = [&steps[..start], &steps[end..]].concat();
            if run::<L>(&fewer)
                .verdict
                .is_err_and(|breach| breach.rule == rule)
            {
                steps = fewer;
            }
            end = start;
        }
    }
    steps
}

pub fn story<L: Life>(steps: &[L::Step]) -> Option<String> {
    let Run { verdict, trace } = run::<L>(steps);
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

/// `floors` are the least counts of checks in the lives that every test run has.
pub fn live<L: Life>(floors: &[(Check, usize)]) {
    let seed = setting("SLOTWISE_SEED");
    let first = seed.unwrap_or(0);
    let runs = setting("SLOTWISE_RUNS").unwrap_or(if seed.is_some() { 1 } else { L::RUNS });
    let next = AtomicU64::new(first);

    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let broken = seeds
            .take_while(|seed| seed - first < runs)
            .filter_map(|seed| {
                let run = run::<L>(&L::script(seed));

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
        let story = story::<L>(&shrink::<L>(L::script(seeds[0]), rule)).unwrap_or_default();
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
    if first == 0 && runs >= L::RUNS {
        for &(check, floor) in floors {
            let count = tally.get(&check).copied().unwrap_or(0);
            assert!(count >= floor, "{check:?} was checked only {count} times");
        }
    }
}
