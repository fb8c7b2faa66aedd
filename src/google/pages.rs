//! Reading a listing to its end, and no further than is sane.

use std::collections::HashSet;
use std::time::Duration;

use tokio::time::Instant;

use crate::net::Error;

const MAX_PAGES: usize = 2_000;
const MAX_ITEMS: usize = 100_000;
const MAX_MIB: u64 = 100;
const MAX_MINUTES: u64 = 5;
/// A longer token would not fit into an address.
const MAX_TOKEN: usize = 8_192;

pub struct Page<T> {
    pub content: T,
    pub items: usize,
    pub bytes: u64,
    pub next: Option<String>,
}

/// Every page. One may be short or empty while more follow: only the lack of a token ends a listing.
pub async fn all<T, F>(fetch: impl Fn(Option<String>) -> F) -> Result<Vec<T>, Error>
where
    F: Future<Output = Result<Page<T>, Error>>,
{
    up_to(MAX_ITEMS, fetch).await
}

/// The same for a listing that is refused once it has more than `max_items`.
pub async fn up_to<T, F>(
    max_items: usize,
    fetch: impl Fn(Option<String>) -> F,
) -> Result<Vec<T>, Error>
where
    F: Future<Output = Result<Page<T>, Error>>,
{
    match from_the_start(max_items, &fetch).await {
        // Google has dropped its place in the listing.
        Err(Error::Conflict) => from_the_start(max_items, &fetch).await,
        outcome => outcome,
    }
}

async fn from_the_start<T, F>(
    max_items: usize,
    fetch: &impl Fn(Option<String>) -> F,
) -> Result<Vec<T>, Error>
where
    F: Future<Output = Result<Page<T>, Error>>,
{
    let mut pages = Vec::new();
    let mut token = None;
    let mut seen = HashSet::new();
    let mut items = 0;
    let mut bytes = 0;
    let started = Instant::now();
    let excess = loop {
        let page = fetch(token).await?;
        pages.push(page.content);
        items += page.items;
        bytes += page.bytes;
        token = match page.next.filter(|next| !next.is_empty()) {
            _ if items > max_items => {
                break format!("has more than the limit of {max_items} entries");
            }
            None => return Ok(pages),
            _ if pages.len() >= MAX_PAGES => {
                break format!("has more than the limit of {MAX_PAGES} pages");
            }
            _ if bytes > MAX_MIB << 20 => {
                break format!("is larger than the limit of {MAX_MIB} MiB");
            }
            _ if started.elapsed() > Duration::from_secs(60 * MAX_MINUTES) => {
                break format!("takes longer than the limit of {MAX_MINUTES} minutes");
            }
            Some(next) if next.len() > MAX_TOKEN || !seen.insert(next.clone()) => {
                break "has pages that lead nowhere".into();
            }
            next => next,
        };
    };
    Err(Error::Unavailable(format!("Google's listing {excess}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error for endless pages of this size and delay, whose tokens grow by `step`.
    async fn endless(items: usize, bytes: u64, seconds: u64, step: u32) -> String {
        let fetch = |token: Option<String>| async move {
            tokio::time::sleep(Duration::from_secs(seconds)).await;
            let next = token.map_or(0, |token| token.parse::<u32>().unwrap() + step);
            Ok(Page {
                content: (),
                items,
                bytes,
                next: Some(next.to_string()),
            })
        };
        all(fetch).await.unwrap_err().to_string()
    }

    #[tokio::test(start_paused = true)]
    async fn a_listing_without_end_is_refused_with_the_limit_that_it_broke() {
        assert!(endless(0, 0, 0, 0).await.ends_with("lead nowhere"));
        assert!(endless(0, 0, 0, 1).await.ends_with("2000 pages"));
        assert!(endless(2500, 0, 0, 1).await.ends_with("100000 entries"));
        assert!(endless(1, 1 << 20, 0, 1).await.ends_with("100 MiB"));
        assert!(endless(1, 0, 10, 1).await.ends_with("5 minutes"));
    }
}
