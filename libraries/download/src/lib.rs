//! Fetch a URL over HTTP or HTTPS, through any proxy that the environment names.

use std::io::Read;
use std::time::Duration;

use ureq::Proxy;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
const BODY_TIMEOUT: Duration = Duration::from_secs(20 * 60);

/// Why a URL could not be fetched.
#[derive(Debug, PartialEq)]
pub enum Error {
    Status(u16),
    TooLarge { limit: u64 },
    Transport(String),
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Error::Status(status) => write!(formatter, "the server answered with status {status}"),
            Error::TooLarge { limit } => write!(formatter, "it is larger than the limit of {limit} bytes"),
            Error::Transport(cause) => formatter.write_str(cause),
        }
    }
}

impl std::error::Error for Error {}

/// Whether `location` is something for [`fetch`], rather than a file's name.
pub fn is_url(location: &str) -> bool {
    location.starts_with("http://") || location.starts_with("https://")
}

/// The content at `url`, which may have at most `limit` bytes. Redirections are followed, but never from HTTPS to HTTP.
///
/// This blocks, so an editor that has a user calls it on another thread.
pub fn fetch(url: &str, limit: u64) -> Result<Vec<u8>, Error> {
    let is_secure = url.starts_with("https:");
    let configuration = ureq::Agent::config_builder()
        .user_agent(concat!("Tenon/", env!("CARGO_PKG_VERSION")))
        .proxy(if is_local(url) { None } else { Proxy::try_from_env() })
        .tls_config(TlsConfig::builder().root_certs(if is_secure { roots() } else { RootCerts::WebPki }).build())
        .https_only(is_secure)
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_recv_body(Some(BODY_TIMEOUT))
        .timeout_global(Some(CONNECT_TIMEOUT + BODY_TIMEOUT));
    let response = configuration.build().new_agent().get(url).call().map_err(|error| match error {
        ureq::Error::StatusCode(status) => Error::Status(status),
        other => Error::Transport(other.to_string()),
    })?;
    if response.body().content_length().is_some_and(|length| length > limit) {
        return Err(Error::TooLarge { limit });
    }
    let (mut reader, mut content) = (response.into_body().into_reader().take(limit.saturating_add(1)), Vec::new());
    reader.read_to_end(&mut content).map_err(|error| Error::Transport(error.to_string()))?;
    if content.len() as u64 > limit { Err(Error::TooLarge { limit }) } else { Ok(content) }
}

/// A proxy would take such a host to be itself.
fn is_local(url: &str) -> bool {
    url.parse::<ureq::http::Uri>().is_ok_and(|uri| matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")))
}

/// The authorities that the system trusts, or Mozilla's on a system that lists none.
fn roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs().certs;
    if found.is_empty() {
        RootCerts::WebPki
    } else {
        found.iter().map(|it| Certificate::from_der(it).to_owned()).into()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use super::{Error, fetch};

    fn fetch_answer(answer: &'static str) -> Result<Vec<u8>, Error> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            let (stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            write!(&stream, "HTTP/1.1 {answer}")
        });
        fetch(&url, 4)
    }

    #[test]
    fn only_a_whole_answer_within_the_limit_is_taken() {
        assert_eq!(fetch_answer("200 OK\r\nContent-Length: 4\r\n\r\nfour").unwrap(), b"four");
        assert_eq!(fetch_answer("404 Not Found\r\nContent-Length: 0\r\n\r\n"), Err(Error::Status(404)));
        assert_eq!(fetch_answer("200 OK\r\nContent-Length: 5\r\n\r\n"), Err(Error::TooLarge { limit: 4 }));
        assert_eq!(fetch_answer("200 OK\r\nConnection: close\r\n\r\nendless"), Err(Error::TooLarge { limit: 4 }));
        assert!(matches!(fetch_answer("200 OK\r\nContent-Length: 4\r\n\r\nfo"), Err(Error::Transport(_))));
    }
}
