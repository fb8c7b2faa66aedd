//! Making requests go wrong.

use std::io;

use axum::body::Body;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures_util::stream;

use super::{Google, Refusal};

#[derive(Clone)]
pub enum Effect {
    /// The request is served as usual.
    None,
    /// One of Google's errors: a status and a reason.
    Error(u16, &'static str),
    /// A rate limit that asks for this many seconds of rest.
    RetryAfter(u32),
    /// This status and body, as from a proxy.
    Raw(u16, &'static str),
    /// A body without end.
    Flood,
    /// The request is served, and the connection breaks before the reply.
    Lost,
    /// The request is served, and no reply ever comes.
    Hang,
}

impl Effect {
    pub(super) fn lets_through(&self) -> bool {
        matches!(self, Self::None | Self::Lost | Self::Hang)
    }

    pub(super) async fn reply(self, answer: Option<Response>) -> Response {
        match self {
            Self::None => answer.unwrap(),
            Self::Error(status, reason) => Refusal(status, reason).into_response(),
            Self::RetryAfter(seconds) => (
                [("retry-after", seconds.to_string())],
                Refusal(429, "rateLimitExceeded"),
            )
                .into_response(),
            Self::Raw(status, body) => {
                (StatusCode::from_u16(status).unwrap(), body).into_response()
            }
            Self::Flood => Response::new(Body::from_stream(stream::repeat_with(|| {
                io::Result::Ok(&[b' '; 1 << 16][..])
            }))),
            Self::Lost => Response::new(Body::from_stream(stream::iter([Err::<&[u8], _>(
                io::Error::other("lost"),
            )]))),
            Self::Hang => std::future::pending().await,
        }
    }
}

type Action = Box<dyn FnOnce(&mut Google) + Send>;

pub struct Fault {
    on: &'static str,
    effect: Effect,
    skip: usize,
    times: usize,
    action: Option<Action>,
}

impl Fault {
    /// Strikes the next request that has `on` in its name, once.
    pub fn new(on: &'static str, effect: Effect) -> Self {
        Self {
            on,
            effect,
            skip: 0,
            times: 1,
            action: None,
        }
    }

    /// Does something just before the next such request is served, as a user might in the middle of a cycle.
    pub fn before(on: &'static str, action: impl FnOnce(&mut Google) + Send + 'static) -> Self {
        Self {
            action: Some(Box::new(action)),
            ..Self::new(on, Effect::None)
        }
    }

    /// Lets this many such requests pass first.
    pub fn after(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    pub fn times(self, times: usize) -> Self {
        Self { times, ..self }
    }

    pub fn always(self) -> Self {
        self.times(usize::MAX)
    }
}

impl Google {
    /// The effect of the first fault that is due for this request. A fault that is spent leaves the list.
    pub(super) fn strike(&mut self, name: &str) -> Effect {
        let is_due = |fault: &mut Fault| {
            name.contains(fault.on)
                && fault
                    .skip
                    .checked_sub(1)
                    .inspect(|left| fault.skip = *left)
                    .is_none()
        };
        let Some(index) = self.faults.iter_mut().position(is_due) else {
            return Effect::None;
        };
        let fault = &mut self.faults[index];
        fault.times -= 1;
        let effect = fault.effect.clone();
        let action = fault.action.take();
        self.faults.retain(|fault| fault.times > 0);
        if let Some(action) = action {
            action(self);
        }
        effect
    }
}
