//! Opens a connection to a host, straight or through the proxy's tunnel.

use hyper::Uri;
use hyper_rustls::MaybeHttpsStream;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::client::legacy::connect::proxy::Tunnel;
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;
use tower_service::Service;

use super::proxy::proxy_for;
use super::tls;

/// It is encrypted where the proxy itself has an https address.
pub type Stream = MaybeHttpsStream<TokioIo<TcpStream>>;
pub type ConnectError = Box<dyn std::error::Error + Send + Sync>;

pub async fn connect(to: Uri) -> Result<Stream, ConnectError> {
    let mut tcp = HttpConnector::new();
    tcp.enforce_http(false);
    tcp.set_nodelay(true);
    let Some(proxy) = proxy_for(&to.to_string().parse()?)? else {
        return Ok(Stream::Http(tcp.call(to).await?));
    };
    let mut tunnel = Tunnel::new(proxy.intercept.uri().clone(), tls::over(tcp));
    if let Some(login) = proxy.intercept.basic_auth() {
        tunnel = tunnel.with_auth(login.clone());
    }
    Ok(tunnel.call(to).await?)
}
