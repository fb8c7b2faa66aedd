//! Fetching a file from an address whose path and query may be a secret.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hyper::Request;
use hyper::header::{AUTHORIZATION, LOCATION, USER_AGENT};
use percent_encoding::percent_decode_str;
use url::{Position, Url};

use super::retry::REQUEST_TIME;
use super::{
    AGENT, ByteLimit, Client, Failure, RetryBudget, client, is_transient, no_reply, read_body,
    retry_after,
};

const MAX_REDIRECTS: usize = 5;
const MAX_RETRIES: usize = 4;
/// A large file may take this long, so long as it keeps coming.
const DOWNLOAD_TIME: Duration = Duration::from_secs(60);

/// The body at an `http` or `https` address. No error or log shows more of the address than its host.
pub async fn download(url: &Url, max_bytes: usize) -> Result<Vec<u8>, String> {
    let client = client(ByteLimit::new(usize::MAX));
    let what = format!("downloading from {}", url.host_str().unwrap_or_default());
    let retry_budget = RetryBudget::new(DOWNLOAD_TIME, MAX_RETRIES);
    let outcome = retry_budget
        .retry(&what, || fetch(&client, url.clone(), max_bytes))
        .await;
    outcome.map_err(|(Failure::Transient { cause, .. } | Failure::Permanent(cause))| cause)
}

async fn fetch(
    client: &Client,
    mut url: Url,
    max_bytes: usize,
) -> Result<Vec<u8>, Failure<String>> {
    for _ in 0..=MAX_REDIRECTS {
        let reply = tokio::time::timeout(REQUEST_TIME, client.request(request(&url)?)).await;
        let reply = reply
            .map_err(|_| Failure::timed_out())?
            .map_err(|error| no_reply(&error))?;
        let status = reply.status();
        let headers = reply.headers();
        if status.is_redirection()
            && let Some(location) = headers.get(LOCATION)
        {
            url = redirected(&url, &String::from_utf8_lossy(location.as_bytes()))?;
            continue;
        }
        let cause = format!("the server answered {status}");
        return match status.as_u16() {
            200 | 203 => Ok(read_body(reply.into_body(), max_bytes)
                .await?
                .ok_or_else(|| too_large(max_bytes))?),
            _ if is_transient(status) => Err(Failure::Transient {
                cause,
                wait: retry_after(headers),
            }),
            _ => Err(cause.into()),
        };
    }
    Err(format!("the server redirected more than {MAX_REDIRECTS} times").into())
}

fn request(url: &Url) -> Result<Request<String>, String> {
    if !matches!(url.scheme(), "http" | "https") {
        return Err("the address is neither https nor http".into());
    }
    let address = format!(
        "{}://{}",
        url.scheme(),
        &url[Position::BeforeHost..Position::AfterQuery]
    );
    let mut request = Request::get(address).header(USER_AGENT, AGENT);
    if !url.username().is_empty() {
        let login = format!("{}:{}", url.username(), url.password().unwrap_or_default());
        let login: Vec<u8> = percent_decode_str(&login).collect();
        request = request.header(AUTHORIZATION, format!("Basic {}", STANDARD.encode(login)));
    }
    request
        .body(String::new())
        .map_err(|_| "the address is not valid".into())
}

fn redirected(from: &Url, location: &str) -> Result<Url, String> {
    let to = from
        .join(location)
        .map_err(|_| "the server redirected to an address that is not valid")?;
    if from.scheme() == "https" && to.scheme() != "https" {
        return Err("the server redirected from https to an address that is not encrypted".into());
    }
    Ok(to)
}

fn too_large(max_bytes: usize) -> String {
    match max_bytes >> 20 {
        0 => format!("it is larger than the limit of {max_bytes} bytes"),
        mebibytes => format!("it is larger than the limit of {mebibytes} MiB"),
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
    use tokio::net::TcpListener;

    use super::*;

    const HELLO: &str = "200 OK\r\ncontent-length: 5\r\n\r\nhello";

    /// Downloads at most 8 bytes from a server that gives these replies in turn, and then says what it was asked.
    async fn served(login: &str, replies: &[&'static str]) -> (Result<Vec<u8>, String>, String) {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!(
            "http://{login}{}/secret.ics?key=secret",
            listener.local_addr().unwrap()
        )
        .parse()
        .unwrap();
        let serve = async {
            let mut asked = String::new();
            for reply in replies {
                let mut stream = BufReader::new(listener.accept().await.unwrap().0);
                while stream.read_line(&mut asked).await.unwrap() > 2 {}
                let reply = format!(
                    "HTTP/1.1 {}",
                    reply.replacen("\r\n", "\r\nconnection: close\r\n", 1)
                );
                stream.write_all(reply.as_bytes()).await.unwrap();
            }
            asked
        };
        tokio::join!(download(&url, 8), serve)
    }

    #[tokio::test]
    async fn redirects_are_followed_and_passing_errors_retried() {
        let cut_short = "200 OK\r\ncontent-length: 5\r\n\r\nhe";
        let (body, asked) = served(
            "",
            &[
                "503 No\r\n\r\n",
                cut_short,
                "302 Go\r\nlocation: /b\r\n\r\n",
                HELLO,
            ],
        )
        .await;
        assert_eq!(body.unwrap(), b"hello");
        assert!(
            asked.contains("GET /secret.ics?key=secret ") && asked.contains("GET /b "),
            "{asked}"
        );
    }

    #[tokio::test]
    async fn a_login_in_the_address_is_sent_as_a_header() {
        let (_, asked) = served("ana:p%40ss@", &[HELLO]).await;
        assert!(
            asked.contains(&format!("Basic {}", STANDARD.encode("ana:p@ss"))),
            "{asked}"
        );
    }

    #[tokio::test]
    async fn lasting_errors_name_the_cause_and_not_the_address() {
        let circle = ["302 Go\r\nlocation: /secret\r\n\r\n"; MAX_REDIRECTS + 1];
        for (replies, cause) in [
            (
                &["404 No\r\n\r\nsecret"][..],
                "the server answered 404 Not Found",
            ),
            (
                &["200 OK\r\ncontent-length: 999999\r\n\r\n"],
                "it is larger than the limit of 8 bytes",
            ),
            (
                &["200 OK\r\n\r\nnine char"],
                "it is larger than the limit of 8 bytes",
            ),
            (
                &["302 Go\r\nlocation: file:///secret\r\n\r\n"],
                "the address is neither https nor http",
            ),
            (&circle, "the server redirected more than 5 times"),
        ] {
            assert_eq!(served("", replies).await.0.unwrap_err(), cause);
        }
    }

    #[test]
    fn https_is_never_left_for_http() {
        let from = "https://127.0.0.1/a".parse().unwrap();
        assert!(redirected(&from, "http://127.0.0.1/a").is_err());
        assert_eq!(
            redirected(&from, "b").unwrap().as_str(),
            "https://127.0.0.1/b"
        );
    }
}
