//! The two ways in which Google's answer comes back: the browser calls on loopback, or the user pastes its address.

use std::time::Duration;

use axum::Router;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use subtle::ConstantTimeEq;
use tokio::net::TcpListener;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use url::form_urlencoded;

use super::error_reply::link_again;
use crate::net::Error;

/// How long the browser gets to fetch its last page.
const FAREWELL: Duration = Duration::from_secs(1);

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Code(String),
    /// An OAuth error code.
    ErrorReply(String),
}

pub struct Redirects {
    state: String,
    called: mpsc::Receiver<Answer>,
    pasted: mpsc::Receiver<String>,
    /// What the browser is shown, once the outcome is known.
    page: watch::Sender<String>,
    server: JoinSet<std::io::Result<()>>,
}

impl Redirects {
    pub fn listen(listener: TcpListener, state: String, pasted: mpsc::Receiver<String>) -> Self {
        let (call, called) = mpsc::channel(1);
        let page = watch::Sender::new(String::new());
        let expected = state.clone();
        let mut shown = page.subscribe();
        let mut closing = page.subscribe();
        let respond = move |RawQuery(query): RawQuery| async move {
            // Anything on this machine can call the port, so a stray request must not end the wait.
            let answer = read(&query.unwrap_or_default(), &expected)
                .map_err(|cause| (StatusCode::BAD_REQUEST, cause))?;
            let _ = call.try_send(answer);
            let _ = shown.changed().await;
            Ok::<_, (StatusCode, &str)>(shown.borrow().clone())
        };
        let serving = axum::serve(listener, Router::new().fallback(respond));
        let mut server = JoinSet::new();
        server.spawn(
            serving
                .with_graceful_shutdown(async move { closing.changed().await.unwrap_or(()) })
                .into_future(),
        );
        Self {
            state,
            called,
            pasted,
            page,
            server,
        }
    }

    /// The first answer that belongs to this login.
    pub async fn next(&mut self) -> Result<Answer, Error> {
        let mut pasting = true;
        let mut mistake = None;
        loop {
            let line = tokio::select! {
                Some(answer) = self.called.recv() => return Ok(answer),
                line = self.pasted.recv(), if pasting => line,
                else => return Err(link_again("the wait for Google's answer broke off")),
            };
            match (line, mistake) {
                (Some(line), _) if line.trim().is_empty() => {}
                (Some(line), _) => match read(query_of(&line), &self.state) {
                    Ok(answer) => return Ok(answer),
                    Err(cause) => {
                        tracing::warn!(
                            "{cause}; paste the whole address at which the browser ended up"
                        );
                        mistake = Some(cause);
                    }
                },
                (None, Some(cause)) => return Err(link_again(cause)),
                (None, None) => pasting = false,
            }
        }
    }

    /// Tells the browser how it went, and stops listening.
    pub async fn close(mut self, outcome: &Result<(), Error>) {
        self.page.send_replace(match outcome {
            Ok(()) => "Slotwise is linked to your calendar. You can close this tab.".into(),
            Err(error) => format!("Slotwise was not linked: {error}"),
        });
        let _ = tokio::time::timeout(FAREWELL, self.server.join_next()).await;
    }
}

fn query_of(pasted: &str) -> &str {
    let query = pasted
        .split_once('?')
        .map_or(pasted, |(_, query)| query)
        .trim();
    query
        .split(['#', '"', '\'', '>', ' '])
        .next()
        .unwrap_or(query)
}

fn read(query: &str, state: &str) -> Result<Answer, &'static str> {
    let value = |key: &str| {
        form_urlencoded::parse(query.as_bytes())
            .find(|(name, _)| name == key)
            .map(|pair| pair.1)
    };
    let refusal = value("error").map(|code| Answer::ErrorReply(code.into()));
    let answer = refusal.or_else(|| value("code").map(|code| Answer::Code(code.into())));
    let answer = answer.ok_or("that address holds no answer from Google")?;
    let is_ours =
        value("state").is_some_and(|given| given.as_bytes().ct_eq(state.as_bytes()).into());
    if is_ours {
        Ok(answer)
    } else {
        Err("that address belongs to another attempt to link (its state differs)")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_read_however_it_was_pasted() {
        let address = "http://127.0.0.1:1/?state=s&code=4%2Fa";
        for pasted in [
            format!(" {address}\r\n"),
            format!("'{address}'"),
            format!("{address}#"),
            address[7..].into(),
        ] {
            assert_eq!(
                read(query_of(&pasted), "s"),
                Ok(Answer::Code("4/a".into())),
                "{pasted}"
            );
        }
    }

    #[test]
    fn nothing_counts_without_the_right_state() {
        for query in [
            "code=a",
            "code=a&state=",
            "code=a&state=t",
            "error=access_denied&state=t",
            "state=s",
        ] {
            assert!(read(query, "s").is_err(), "{query}");
        }
        assert_eq!(
            read("error=access_denied&state=s", "s"),
            Ok(Answer::ErrorReply("access_denied".into()))
        );
    }
}
