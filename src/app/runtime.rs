//! Threads for work that blocks, each with an async runtime of its own.

use std::{io, thread};

use tokio::sync::oneshot;

use super::Error;

/// The solver recurses, and the futures of a cycle are large.
pub const STACK_BYTES: usize = 16 << 20;

/// Runs `work` to its end on this thread.
pub fn block_on<T>(work: impl Future<Output = T>) -> Result<T, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let runtime = runtime.map_err(Error::Runtime)?;
    let outcome = runtime.block_on(work);
    // A lookup of a host name may still hang on its thread.
    runtime.shutdown_background();
    Ok(outcome)
}

/// Runs `work` on a new thread, so that this one goes on serving signals and requests.
///
/// If the returned future is dropped, `work` is dropped at its next wait.
pub async fn on_own_thread<T: Send + 'static>(
    work: impl AsyncFnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let (mut sender, receiver) = oneshot::channel();
    let run = move || {
        let unless_dropped = async {
            tokio::select! {
                outcome = work() => Some(outcome),
                () = sender.closed() => None,
            }
        };
        if let Some(outcome) = block_on(unless_dropped).unwrap_or_else(|error| Some(Err(error))) {
            // Nobody may be waiting any more.
            let _ = sender.send(outcome);
        }
    };
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(run)
        .map_err(Error::Runtime)?;
    receiver
        .await
        .map_err(|_| Error::Runtime(io::Error::other("a thread ended without an answer")))?
}
