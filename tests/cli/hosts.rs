//! Servers on loopback besides Google: a feed, TLS in front of another server, and a proxy.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::HeaderMap;
use axum::response::Response;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::ServerConfig;
use rustls::pki_types::PrivatePkcs8KeyDer;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, copy_bidirectional};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{Builder, Runtime};
use tokio_rustls::TlsAcceptor;

/// What a server was asked, in order.
pub type Log<T> = Arc<Mutex<Vec<T>>>;

/// They stop when this is dropped.
pub struct Hosts(Runtime);

impl Hosts {
    pub fn new() -> Self {
        Self(
            Builder::new_multi_thread()
                .worker_threads(1)
                .enable_all()
                .build()
                .unwrap(),
        )
    }

    fn listen(&self) -> (TcpListener, u16) {
        let listener = self.0.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let port = listener.local_addr().unwrap().port();
        (listener, port)
    }

    /// `answer` gets the headers, and how many requests came before.
    pub fn feed(
        &self,
        answer: impl Fn(&HeaderMap, usize) -> Response + Clone + Send + Sync + 'static,
    ) -> (u16, Log<HeaderMap>) {
        let (listener, port) = self.listen();
        let log = Log::default();
        let shared = Arc::clone(&log);
        let handler = async move |headers: HeaderMap| {
            let mut log = shared.lock().unwrap();
            let reply = answer(&headers, log.len());
            log.push(headers);
            reply
        };
        self.0
            .spawn(axum::serve(listener, Router::new().fallback(handler)).into_future());
        (port, log)
    }

    /// TLS 1.2 and no other, as `localhost`, in front of the server at `inner`. Also gives its issuer's certificate.
    pub fn tls(&self, inner: u16) -> (u16, String) {
        let mut authority = CertificateParams::default();
        authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        authority
            .distinguished_name
            .push(DnType::CommonName, "Test issuer");
        let issuer = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        let leaf = CertificateParams::new(["localhost".to_owned()]).unwrap();
        let leaf = leaf.signed_by(&key, &issuer).unwrap();
        #[expect(deprecated, reason = "as in the client")]
        let provider = rustls::crypto::ring::default_provider();
        let config = ServerConfig::builder_with_provider(provider.into())
            .with_protocol_versions(&[&rustls::version::TLS12])
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(
                vec![leaf.into()],
                PrivatePkcs8KeyDer::from(key.serialize_der()).into(),
            );
        let acceptor = TlsAcceptor::from(Arc::new(config.unwrap()));
        let port = self.serve(move |client| {
            let accepting = acceptor.accept(client);
            async move {
                let mut server = TcpStream::connect(("127.0.0.1", inner)).await?;
                copy_bidirectional(&mut accepting.await?, &mut server).await
            }
        });
        (port, issuer.pem())
    }

    /// It notes each request whole, and leads every tunnel to `inner`.
    pub fn proxy(&self, inner: u16) -> (u16, Log<String>) {
        let log = Log::default();
        let shared = Arc::clone(&log);
        let port = self.serve(move |client| {
            let log = Arc::clone(&shared);
            async move {
                let mut client = BufReader::new(client);
                let mut request = String::new();
                while client.read_line(&mut request).await? > 2 {}
                log.lock().unwrap().push(request);
                let mut server = TcpStream::connect(("127.0.0.1", inner)).await?;
                client.write_all(b"HTTP/1.1 200 OK\r\n\r\n").await?;
                copy_bidirectional(&mut client, &mut server).await
            }
        });
        (port, log)
    }

    fn serve<F>(&self, handle: impl Fn(TcpStream) -> F + Send + 'static) -> u16
    where
        F: Future<Output = std::io::Result<(u64, u64)>> + Send + 'static,
    {
        let (listener, port) = self.listen();
        self.0.spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(handle(client));
            }
        });
        port
    }
}
