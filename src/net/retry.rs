//! Trying again: which failures pass, how long to wait, and when to stop.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use backon::{ExponentialBuilder, Retryable};
use chrono::{DateTime, Utc};
use hyper::header::RETRY_AFTER;
use hyper::{HeaderMap, StatusCode};
use tokio::time::Instant;

/// The longest wait for a reply.
pub const REQUEST_TIME: Duration = Duration::from_secs(15);
/// All that failures, and the waits after them, may cost.
const ALLOWANCE: Duration = Duration::from_secs(60);
/// No wait eats into this last part of the allowance, so the calls that follow still get one try each.
const RESERVE: Duration = Duration::from_secs(5);

/// Why one try failed.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure<E> {
    /// The same request may succeed later; `wait` is how much later, if the server said.
    Transient {
        cause: String,
        wait: Option<Duration>,
    },
    Permanent(E),
}

impl<E> Failure<E> {
    pub fn transient(cause: impl Into<String>) -> Self {
        Self::Transient {
            cause: cause.into(),
            wait: None,
        }
    }

    pub fn timed_out() -> Self {
        Self::transient("no reply came in time")
    }
}

impl<E> From<E> for Failure<E> {
    fn from(error: E) -> Self {
        Self::Permanent(error)
    }
}

pub fn is_transient(status: StatusCode) -> bool {
    matches!(status.as_u16(), 408 | 429 | 500 | 502..)
}

/// The wait that a reply asks for, in seconds or as a date.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
    let until_date = || {
        (DateTime::parse_from_rfc2822(text).ok()?.to_utc() - Utc::now())
            .to_std()
            .ok()
    };
    text.parse()
        .ok()
        .map(Duration::from_secs)
        .or_else(until_date)
}

/// One minute to spend on failures, shared by many calls, so that an outage is waited out once.
pub struct RetryBudget {
    try_time: Duration,
    max_retries: usize,
    spent: Mutex<Spent>,
}

#[derive(Default)]
struct Spent {
    time: Duration,
    last_cause: String,
}

impl Default for RetryBudget {
    fn default() -> Self {
        Self::new(REQUEST_TIME, usize::MAX)
    }
}

impl RetryBudget {
    pub fn new(try_time: Duration, max_retries: usize) -> Self {
        Self {
            try_time,
            max_retries,
            spent: Mutex::default(),
        }
    }

    pub fn max_retries(&self) -> usize {
        self.max_retries
    }

    /// Runs `attempt`, each time under a time-out, until it succeeds, fails for good, or the budget runs out.
    /// `what` is logged.
    pub async fn retry<T, E, F>(
        &self,
        what: &str,
        mut attempt: impl FnMut() -> F,
    ) -> Result<T, Failure<E>>
    where
        F: Future<Output = Result<T, Failure<E>>>,
    {
        let backoff = ExponentialBuilder::new()
            .with_min_delay(Duration::from_millis(250))
            .with_max_delay(Duration::from_secs(8))
            .with_max_times(self.max_retries)
            .with_jitter();
        (|| self.once(attempt()))
            .retry(backoff)
            .adjust(|failure, delay| match failure {
                Failure::Transient { cause, wait } => {
                    let delay = self.afford(delay?, *wait)?;
                    tracing::info!(
                        "{what}: {cause}; trying again in {:.1} s",
                        delay.as_secs_f32()
                    );
                    Some(delay)
                }
                Failure::Permanent(_) => None,
            })
            .await
    }

    /// Whether failures have cost so little that a try which is unlikely to help can be afforded too.
    pub fn is_fresh(&self) -> bool {
        self.spent().time < RESERVE
    }

    async fn once<T, E>(
        &self,
        attempt: impl Future<Output = Result<T, Failure<E>>>,
    ) -> Result<T, Failure<E>> {
        let left = ALLOWANCE.saturating_sub(self.spent().time);
        if left.is_zero() {
            return Err(Failure::transient(self.spent().last_cause.clone()));
        }
        let started = Instant::now();
        // A try that may take longer than the allowance has that much more.
        let limit = self
            .try_time
            .min(left + self.try_time.saturating_sub(ALLOWANCE));
        let outcome = tokio::time::timeout(limit, attempt).await;
        let outcome = outcome.unwrap_or_else(|_| Err(Failure::timed_out()));
        if let Err(Failure::Transient { cause, .. }) = &outcome {
            let mut spent = self.spent();
            spent.time += started.elapsed();
            spent.last_cause.clone_from(cause);
        }
        outcome
    }

    /// Books the wait before the next try, if there is time for it.
    fn afford(&self, delay: Duration, asked: Option<Duration>) -> Option<Duration> {
        let mut spent = self.spent();
        let left = (ALLOWANCE - RESERVE).saturating_sub(spent.time);
        let asked = asked.unwrap_or_default();
        if asked > left {
            // The server wants to be left alone for longer than we wait, and that goes for other calls too.
            spent.time = ALLOWANCE;
        }
        let delay = Some(delay.max(asked)).filter(|delay| *delay <= left)?;
        spent.time += delay;
        Some(delay)
    }

    fn spent(&self) -> MutexGuard<'_, Spent> {
        self.spent.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::future::{pending, ready};

    use super::*;

    type Outcome = Result<(), Failure<&'static str>>;

    /// The times, on the paused clock, at which a call that always ends in `outcome` is tried.
    async fn tries(retry_budget: &RetryBudget, outcome: impl Fn() -> Outcome) -> Vec<Instant> {
        let mut times = Vec::new();
        let attempt = || async { outcome() };
        let _ = retry_budget
            .retry("test", || (times.push(Instant::now()), attempt()).1)
            .await;
        times
    }

    fn asks_to_wait(seconds: u64) -> Outcome {
        Err(Failure::Transient {
            cause: "busy".into(),
            wait: Some(Duration::from_secs(seconds)),
        })
    }

    #[tokio::test(start_paused = true)]
    async fn waits_grow_up_to_a_cap_and_differ_from_run_to_run() {
        let mut runs = Vec::new();
        for _ in 0..2 {
            let times = tries(&RetryBudget::default(), || Err(Failure::transient("down"))).await;
            let waits: Vec<_> = times
                .windows(2)
                .map(|pair| (pair[1] - pair[0]).as_millis())
                .collect();
            assert!(
                (250..=501).contains(&waits[0]) && waits[5] >= 8000,
                "{waits:?}"
            );
            assert!(waits.iter().all(|wait| *wait <= 16_001), "{waits:?}");
            runs.push(waits);
        }
        assert_ne!(runs[0], runs[1]);
    }

    #[tokio::test(start_paused = true)]
    async fn many_failing_or_hanging_calls_share_one_minute() {
        for hangs in [false, true] {
            let retry_budget = RetryBudget::default();
            let started = Instant::now();
            for _ in 0..50 {
                let attempt = || async {
                    if hangs {
                        pending().await
                    } else {
                        Outcome::Err(Failure::transient("down"))
                    }
                };
                assert!(matches!(
                    retry_budget.retry("test", attempt).await,
                    Err(Failure::Transient { .. })
                ));
            }
            assert!(
                (39..=60).contains(&started.elapsed().as_secs()),
                "{:?}",
                started.elapsed()
            );
        }
    }

    #[tokio::test(start_paused = true)]
    async fn one_call_that_keeps_failing_does_not_stop_the_next() {
        let retry_budget = RetryBudget::default();
        tries(&retry_budget, || Err(Failure::transient("down"))).await;
        assert_eq!(
            retry_budget.retry("test", || ready(Outcome::Ok(()))).await,
            Ok(())
        );
    }

    #[tokio::test(start_paused = true)]
    async fn a_lasting_failure_is_tried_once() {
        assert_eq!(
            tries(&RetryBudget::default(), || Err("no".into()))
                .await
                .len(),
            1
        );
    }

    #[tokio::test(start_paused = true)]
    async fn the_wait_that_a_server_asks_for_is_kept() {
        let times = tries(&RetryBudget::default(), || asks_to_wait(20)).await;
        assert_eq!(
            times
                .iter()
                .map(|time| (*time - times[0]).as_secs())
                .collect::<Vec<_>>(),
            [0, 20, 40]
        );

        let retry_budget = RetryBudget::default();
        assert_eq!(
            tries(&retry_budget, || asks_to_wait(u64::MAX)).await.len(),
            1
        );
        assert_eq!(
            retry_budget.retry("test", || ready(Outcome::Ok(()))).await,
            Err(Failure::transient("busy"))
        );
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let read = |text: &str| {
            retry_after(&HeaderMap::from_iter([(
                RETRY_AFTER,
                text.parse().unwrap(),
            )]))
        };
        assert_eq!(read("7"), Some(Duration::from_secs(7)));
        assert!(read("Tue, 31 Dec 2999 23:59:59 GMT").is_some_and(|wait| wait > ALLOWANCE));
        assert_eq!(
            [
                read("Fri, 31 Dec 1999 23:59:59 GMT"),
                read("-1"),
                read("soon")
            ],
            [None; 3]
        );
    }
}
