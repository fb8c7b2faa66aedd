//! `slotwise solve`: runs the solver on a problem file and prints the plan.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::solver;
use crate::solver::{Algorithm, Budget, DAEMON_WORK, Moves, Plan, PlanPart, Problem, Search, json};

const ALGORITHMS: [(&str, Algorithm); 8] = [
    ("best", Algorithm::Best),
    ("best-unpromoted", Algorithm::Unpromoted),
    ("swo-2007", Algorithm::Swo2007),
    ("swo", Algorithm::Swo),
    ("swo-hc", Algorithm::SwoHc),
    ("swo-sa", Algorithm::SwoSa),
    ("earliest-due", Algorithm::EarliestDue),
    ("earliest-start", Algorithm::EarliestStart),
];

/// Of the budget, for the lower bound on moves.
const BOUND_SHARE: f64 = 0.15;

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
    /// Search by a count of work, which is more for large problems; with the same seed, that gives the same plan on any machine
    #[arg(long, value_name = "N", default_value_t = DAEMON_WORK)]
    iterations: u64,
    /// Where the random choices start
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Do not search, but check and score the plan in this file
    #[arg(long, value_name = "PLAN", conflicts_with_all = ["algorithm", "time_limit", "iterations", "seed"])]
    check: Option<PathBuf>,
}

#[derive(Deserialize)]
struct GivenPlan {
    parts: Vec<PlanPart<String>>,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    plan: Plan<String>,
    /// Only where there was a previous plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Moves>,
}

/// The plan as JSON, or what went wrong.
pub fn run(args: &Args) -> Result<String, String> {
    let began = Instant::now();
    let file = args.file.display();
    let problem =
        json::resolve(read(&args.file)?).map_err(|invalid| format!("{file}: {invalid}"))?;
    if let Some(plan) = &args.check {
        return judge(&problem, plan);
    }
    let named = ALGORITHMS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&args.algorithm));
    let is_repair = !problem.previous.is_empty();
    let whole = args
        .time_limit
        .map_or(Budget::Work(args.iterations), |time| {
            Budget::Time(time.saturating_sub(began.elapsed()))
        });
    let search = Search {
        algorithm: named.map_or(Algorithm::Best, |&(_, algorithm)| algorithm),
        // Work for the bound comes on top, so that the plan is the one that the daemon would make.
        budget: match whole {
            Budget::Time(_) if is_repair => whole.share(1.0 - BOUND_SHARE),
            _ => whole,
        },
        seed: args.seed,
    };
    let in_file = |invalid| format!("{file}: {invalid}");
    let plan = solver::solve(&problem, &search).map_err(in_file)?;
    let moves = is_repair.then(|| solver::moves(&problem, &plan, whole.share(BOUND_SHARE)));
    let answer = Answer {
        plan: json::named(&problem, &plan),
        moves: moves.transpose().map_err(in_file)?,
    };
    serde_json::to_string(&answer).map_err(|error| error.to_string())
}

fn judge(problem: &Problem, plan: &Path) -> Result<String, String> {
    let broken = |faults: String| format!("{} breaks the rules:\n  {faults}", plan.display());
    let verdict = json::resolve_parts(problem, &read::<GivenPlan>(plan)?.parts)
        .and_then(|parts| solver::check(problem, &parts))
        .map_err(|unsound| broken(unsound.to_string()))?;
    if !verdict.faults.is_empty() {
        return Err(broken(verdict.faults.join("\n  ")));
    }
    serde_json::to_string(&verdict).map_err(|error| error.to_string())
}

fn read<T: DeserializeOwned>(file: &Path) -> Result<T, String> {
    let bytes =
        std::fs::read(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
    let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);
    // Tracking the path is slow, so it is done only once the file is known to be wrong.
    serde_json::from_str(&text).map_err(|error| {
        let traced = serde_path_to_error::deserialize::<_, T>(
            &mut serde_json::Deserializer::from_str(&text),
        );
        format!(
            "{}: {}",
            file.display(),
            traced.map_or_else(|traced| traced.to_string(), |_| error.to_string())
        )
    })
}
