//! Connections that break off a reply which is too long, as the crates for Google read every body whole.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};

use futures_util::future::BoxFuture;
use hyper::Uri;
use hyper_util::client::legacy::connect::{Connected, Connection};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tower_service::Service;

use super::connect::{ConnectError, Stream, connect};

/// Opens connections on which at most `max_bytes` may arrive for each request.
#[derive(Clone)]
pub struct ByteLimit {
    max_bytes: usize,
    overran: Arc<AtomicBool>,
}

impl ByteLimit {
    pub fn new(max_bytes: usize) -> Self {
        Self {
            max_bytes,
            overran: Arc::default(),
        }
    }

    /// Whether a reply was broken off since this was last asked.
    pub fn overran(&self) -> bool {
        self.overran.swap(false, Ordering::Relaxed)
    }
}

impl Service<Uri> for ByteLimit {
    type Response = TokioIo<LimitedStream>;
    type Error = ConnectError;
    type Future = BoxFuture<'static, Result<Self::Response, Self::Error>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, uri: Uri) -> Self::Future {
        let limit = self.clone();
        Box::pin(async {
            Ok(TokioIo::new(LimitedStream {
                stream: TokioIo::new(connect(uri).await?),
                limit,
                arrived: 0,
            }))
        })
    }
}

pub struct LimitedStream {
    stream: TokioIo<Stream>,
    limit: ByteLimit,
    /// Bytes since the last write, which under HTTP/1 are one reply.
    arrived: usize,
}

impl AsyncRead for LimitedStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        into: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if self.arrived > self.limit.max_bytes {
            self.limit.overran.store(true, Ordering::Relaxed);
            return Poll::Ready(Err(io::Error::other("the reply is too long")));
        }
        let before = into.filled().len();
        ready!(Pin::new(&mut self.stream).poll_read(context, into))?;
        self.arrived = self.arrived.saturating_add(into.filled().len() - before);
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for LimitedStream {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.arrived = 0;
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

impl Connection for LimitedStream {
    fn connected(&self) -> Connected {
        self.stream.inner().connected()
    }
}
