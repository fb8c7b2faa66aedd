//! HTTP for everything that Slotwise talks to, with retries and limits.
//!
//! Downloads use reqwest. The crates for Google take only hyper's client, which has the same proxies and certificates.

pub mod address;
mod byte_limit;
mod connect;
pub mod download;
mod error;
mod no_reply;
mod proxy;
mod retry;
mod tls;

use hyper::body::Body;
use hyper_rustls::HttpsConnector;
use hyper_util::client::legacy;
use hyper_util::rt::TokioExecutor;

pub use self::byte_limit::ByteLimit;
pub use self::error::Error;
pub use self::no_reply::no_reply;
pub use self::retry::{Failure, REQUEST_TIME, RetryBudget, is_transient, retry_after};

pub type Connector = HttpsConnector<ByteLimit>;
pub type Client<B = String> = legacy::Client<Connector, B>;

pub const AGENT: &str = concat!("slotwise/", env!("CARGO_PKG_VERSION"));

/// A client with connections of its own, which close when it is dropped.
pub fn client<B: Body<Data: Send> + Send>(limit: ByteLimit) -> Client<B> {
    legacy::Client::builder(TokioExecutor::new()).build(tls::over(limit))
}
