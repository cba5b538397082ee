//! The way out of this computer: its proxy, and the certificates that it trusts.

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy, Timeout};

/// A firewall that drops connections says nothing, and a server that is up takes far less than this to accept one.
const LONGEST_CONNECT: Duration = Duration::from_secs(30);
const PROXY_VARIABLES: [&str; 6] = ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];
const CERTIFICATE_FILE: &str = "SSL_CERT_FILE";

/// `timeout` is the longest that a server may stay silent. `warn` hears of settings that cannot be used.
pub(super) fn agent(timeout: Duration, warn: impl Fn(String)) -> Agent {
    for name in PROXY_VARIABLES {
        // The value may hold a password, so it is not shown.
        if std::env::var(name).is_ok_and(|value| !value.is_empty() && Proxy::new(&value).is_err()) {
            warn(format!("{name} is not a proxy's address, and is not used. Write it as http://HOST:PORT."));
        }
    }
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, which downloads of public data do not need")]
    let cryptography = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(cryptography).root_certs(roots(warn));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .proxy(Proxy::try_from_env())
        .http_status_as_error(false)
        .user_agent(concat!("fmcontour/", env!("CARGO_PKG_VERSION")))
        .accept("*/*")
        .timeout_resolve(Some(timeout.min(LONGEST_CONNECT)))
        .timeout_connect(Some(timeout.min(LONGEST_CONNECT)))
        .timeout_per_read(Some(timeout))
        .timeout_per_write(Some(timeout));
    config.build().into()
}

/// The system's roots, which hold an employer's own, and Mozilla's: Windows installs a public root only once
/// one of its own programs has needed it.
fn roots(warn: impl Fn(String)) -> RootCerts {
    let system = rustls_native_certs::load_native_certs();
    if let Some(file) = std::env::var_os(CERTIFICATE_FILE).filter(|file| !file.is_empty())
        && rustls_native_certs::load_certs_from_paths(Some(file.as_ref()), None).certs.is_empty()
    {
        warn(format!(
            "{CERTIFICATE_FILE} names {}, which cannot be read or holds no certificate in PEM (Base-64) form.",
            file.display()
        ));
    }
    let all = system.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    RootCerts::Specific(Arc::new(all.map(|root| Certificate::from_der(root).to_owned()).collect()))
}

/// Why a request got no reply.
pub(super) enum NoReply {
    /// The server took the request. Another try could help.
    Dropped(String),
    /// No request gets there now, but one may soon.
    Unreachable(String),
    /// No request will get there until a setting is changed.
    Barred(String),
}

pub(super) fn diagnose(agent: &Agent, url: &str, error: &ureq::Error) -> NoReply {
    let proxy = agent.config().proxy().filter(|proxy| url.parse().is_ok_and(|uri| !proxy.is_no_proxy(&uri)));
    let through =
        proxy.map(|proxy| format!(" through the proxy {}:{}", proxy.host(), proxy.port())).unwrap_or_default();
    if let Some(rustls::Error::InvalidCertificate(fault)) = tls_error(error) {
        return NoReply::Barred(format!(
            "the server's certificate is not trusted ({fault}). If your network inspects HTTPS, add its \
             certificate to the system's, or name a PEM file of it in {CERTIFICATE_FILE}"
        ));
    }
    let unreachable = || format!("the server could not be reached{through} ({error})");
    match error {
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
            NoReply::Barred("that is not a web address. Check --base-url".to_owned())
        }
        ureq::Error::ConnectProxyFailed(reply) if reply.contains("407") => {
            NoReply::Barred(format!("{}. Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT", unreachable()))
        }
        ureq::Error::HostNotFound
        | ureq::Error::ConnectionFailed
        | ureq::Error::ConnectProxyFailed(_)
        | ureq::Error::Timeout(Timeout::Resolve | Timeout::Connect) => NoReply::Unreachable(unreachable()),
        ureq::Error::Io(cause) if !took_the_request(cause) => NoReply::Unreachable(unreachable()),
        ureq::Error::Timeout(_) => NoReply::Dropped("the server stalled".to_owned()),
        _ => NoReply::Dropped(format!("the connection{through} broke ({error})")),
    }
}

fn tls_error(error: &ureq::Error) -> Option<&rustls::Error> {
    match error {
        ureq::Error::Rustls(cause) => Some(cause),
        ureq::Error::Io(cause) => cause.get_ref()?.downcast_ref(),
        _ => None,
    }
}

fn took_the_request(cause: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof};
    matches!(cause.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | TimedOut | UnexpectedEof)
}
