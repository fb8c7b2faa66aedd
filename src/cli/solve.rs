//! `slotwise solve`: runs the solver on a problem file and prints the plan.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::solver::{self, Algorithm, Budget, DAEMON_WORK, Problem, Search};

const ALGORITHMS: [(&str, Algorithm); 7] = [
    ("best", Algorithm::Best),
    ("swo-2007", Algorithm::Swo2007),
    ("swo", Algorithm::Swo),
    ("swo-hc", Algorithm::SwoHc),
    ("swo-sa", Algorithm::SwoSa),
    ("earliest-due", Algorithm::EarliestDue),
    ("earliest-start", Algorithm::EarliestStart),
];

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The problem, as JSON
    file: PathBuf,
    /// How to search
    #[arg(long, default_value = "best", value_parser = ALGORITHMS.map(|(name, _)| name), ignore_case = true)]
    algorithm: String,
    /// Search for this long, such as 100ms or 2s
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, conflicts_with = "iterations")]
    time_limit: Option<Duration>,
    /// Do at most this much work; with the same seed, that gives the same plan on any machine
    #[arg(long, value_name = "N", default_value_t = DAEMON_WORK)]
    iterations: u64,
    /// Where the random choices start
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// The plan as JSON, or what went wrong.
pub fn run(args: &Args) -> Result<String, String> {
    let began = Instant::now();
    let file = args.file.display();
    let bytes = std::fs::read(&args.file).map_err(|error| format!("cannot read {file}: {error}"))?;
    let problem = parse(&bytes).map_err(|error| format!("{file}: {error}"))?;
    let named = ALGORITHMS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&args.algorithm));
    let search = Search {
        algorithm: named.map_or(Algorithm::Best, |&(_, algorithm)| algorithm),
        budget: args
            .time_limit
            .map_or(Budget::Work(args.iterations), |t| Budget::Time(t.saturating_sub(began.elapsed()))),
        seed: args.seed,
    };
    let plan = solver::solve(&problem, &search).map_err(|invalid| format!("{file}: {invalid}"))?;
    serde_json::to_string(&plan).map_err(|error| error.to_string())
}

fn parse(bytes: &[u8]) -> Result<Problem, String> {
    let (text, _, _) = encoding_rs::UTF_8.decode(bytes);
    // Tracking the path is slow, so it is done only once the file is known to be wrong.
    serde_json::from_str(&text).map_err(|error| {
        let traced = serde_path_to_error::deserialize::<_, Problem>(&mut serde_json::Deserializer::from_str(&text));
        traced.map_or_else(|traced| traced.to_string(), |_| error.to_string())
    })
}
