//! Downloads from a server on loopback.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;

use super::*;

const HELLO: &str = "200 OK\r\ncontent-length: 5\r\n\r\nhello";

fn download(url: &Url) -> Download<'_> {
    Download {
        url,
        user_agent: "test",
        accept: "*/*",
        validators: None,
        max_bytes: 8,
    }
}

/// Downloads at most 8 bytes from a server that gives these replies in turn, and then says what it was asked.
async fn served(login: &str, replies: &[&str]) -> (Result<Outcome, String>, String) {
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
            let reply = reply.replacen("\r\n", "\r\nconnection: close\r\n", 1);
            stream
                .write_all(format!("HTTP/1.1 {reply}").as_bytes())
                .await
                .unwrap();
        }
        asked
    };
    let download = download(&url);
    tokio::join!(download.run(), serve)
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
    assert_eq!(
        body,
        Ok(Outcome::Changed(b"hello".into(), Validators::default()))
    );
    assert!(!asked.contains("referer"), "{asked}");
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
            "the server answered 302 Found",
        ),
        (&circle, "the server redirected more than 5 times"),
    ] {
        assert_eq!(served("", replies).await.0.unwrap_err(), cause);
    }
}

#[tokio::test]
async fn the_first_byte_may_take_most_of_a_minute() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap())
        .parse()
        .unwrap();
    let serve = async {
        let mut stream = BufReader::new(listener.accept().await.unwrap().0);
        while stream.read_line(&mut String::new()).await.unwrap() > 2 {}
        tokio::time::pause();
        tokio::time::advance(Duration::from_secs(50)).await;
        tokio::time::resume();
        stream
            .write_all(format!("HTTP/1.1 {HELLO}").as_bytes())
            .await
            .unwrap();
        drop(listener);
    };
    let download = download(&url);
    let (body, ()) = tokio::join!(download.run(), serve);
    assert!(matches!(body, Ok(Outcome::Changed(..))), "{body:?}");
}

#[tokio::test]
async fn a_short_wait_is_kept_and_a_long_one_reported() {
    let (body, _) = served("", &["429 No\r\nretry-after: 0\r\n\r\n", HELLO]).await;
    assert!(matches!(body, Ok(Outcome::Changed(..))));
    let (body, _) = served("", &["429 No\r\nretry-after: 3600\r\n\r\n"]).await;
    assert_eq!(body, Ok(Outcome::RateLimited(Duration::from_secs(3600))));
}
