//! Keeping writes under Google's quota of 600 units a minute for each user, from one cycle to the next too.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use tokio::sync::Mutex;
use tokio::time::{Instant, sleep};

use crate::domain::time::Moment;
use crate::files::{Readers, replace};

/// The rest of the quota is left for reads and retries.
const UNITS: usize = 500;
const WINDOW: TimeDelta = TimeDelta::seconds(60);
const FILE: &str = "google-writes.json";

/// It leaves what it has spent in the data folder when it is dropped. Cycles take turns, so no two write at once.
pub struct RateLimiter {
    path: PathBuf,
    /// One instant, by the installation's clock and by one that cannot jump.
    opened_at: Moment,
    opened: Instant,
    /// When each of the latest units was spent. Empty until the first write.
    spent: Mutex<VecDeque<Moment>>,
}

impl RateLimiter {
    pub fn open(data_dir: &Path, now: Moment) -> Self {
        Self {
            path: data_dir.join(FILE),
            opened_at: now,
            opened: Instant::now(),
            spent: Mutex::default(),
        }
    }

    /// Waits until `units` more fit into the last minute.
    pub async fn spend(&self, units: usize) {
        let mut spent = self.spent.lock().await;
        if spent.is_empty() {
            *spent = self.earlier();
        }
        let excess = (spent.len() + units).saturating_sub(UNITS).min(spent.len());
        if let Some(last) = spent.drain(..excess).next_back()
            && let Ok(wait) = (last + WINDOW - self.now()).to_std()
        {
            tracing::debug!("pausing to stay within Google's quota");
            sleep(wait).await;
        }
        spent.extend(std::iter::repeat_n(self.now(), units));
    }

    fn now(&self) -> Moment {
        self.opened_at + self.opened.elapsed()
    }

    /// What earlier cycles spent in the last minute. Without the file, Google's own refusals are still retried.
    fn earlier(&self) -> VecDeque<Moment> {
        let json = fs::read(&self.path).unwrap_or_default();
        let times: Vec<Moment> = serde_json::from_slice(&json).unwrap_or_default();
        let recent = times
            .into_iter()
            .filter(|time| (*time - self.now()).abs() < WINDOW);
        recent.map(|time| time.min(self.now())).collect()
    }
}

impl Drop for RateLimiter {
    fn drop(&mut self) {
        let spent = self.spent.get_mut();
        let json = serde_json::to_vec(spent).unwrap_or_default();
        if !spent.is_empty()
            && let Err(error) = replace(&self.path, &json, Readers::Owner)
        {
            tracing::debug!("cannot write {}: {error}", self.path.display());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn writes_go_at_once_until_a_minute_is_full_in_one_cycle_or_many() {
        for cycles in [1, 8] {
            let folder = tempfile::tempdir().unwrap();
            let started = Instant::now();
            let mut minutes = [0; 3];
            for _ in 0..cycles {
                let limiter =
                    RateLimiter::open(folder.path(), Moment::UNIX_EPOCH + started.elapsed());
                for _ in 0..400 / cycles {
                    limiter.spend(3).await;
                    minutes[started.elapsed().as_secs() as usize / 60] += 3;
                }
            }
            assert_eq!(minutes, [498, 498, 204]);
            assert_eq!(started.elapsed().as_secs(), 120);
        }
    }
}
