//! Keeping writes under Google's quota of 600 units a minute for each user.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::sync::Mutex;
use tokio::time::{Instant, sleep_until};

/// The rest of the quota is left for reads and retries.
const UNITS: usize = 500;
const WINDOW: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct RateLimiter {
    /// When each of the latest units was spent.
    spent: Mutex<VecDeque<Instant>>,
}

impl RateLimiter {
    /// Waits until `units` more fit into the last minute.
    pub async fn spend(&self, units: usize) {
        let mut spent = self.spent.lock().await;
        let excess = (spent.len() + units).saturating_sub(UNITS).min(spent.len());
        let free_at = spent.drain(..excess).next_back().map(|time| time + WINDOW);
        if let Some(free_at) = free_at.filter(|time| *time > Instant::now()) {
            tracing::debug!("pausing to stay within Google's quota");
            sleep_until(free_at).await;
        }
        spent.extend(std::iter::repeat_n(Instant::now(), units));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn writes_go_at_once_until_a_minute_is_full() {
        let rate_limiter = RateLimiter::default();
        let started = Instant::now();
        let mut minutes = [0; 3];
        for _ in 0..400 {
            rate_limiter.spend(3).await;
            minutes[started.elapsed().as_secs() as usize / 60] += 3;
        }
        assert_eq!(minutes, [498, 498, 204]);
        assert_eq!(started.elapsed().as_secs(), 120);
    }
}
