//! One download: with progress, resumption, a time limit and retries.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use indicatif::ProgressBar;
use sha2::{Digest, Sha256};
use ureq::Agent;
use ureq::tls::TlsConfig;

use super::Cache;
use crate::error::{Error, Result};

/// No file that is fetched comes near this.
const LARGEST_BYTES: u64 = 4 << 30;
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// Enough to pass the longest wait, and too few to overflow.
const MOST_DOUBLINGS: u32 = 10;
/// A partial file is named by this much of its address's hash.
const NAME_BYTES: usize = 8;

/// The publishers' servers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Server {
    Fcc,
    Lms,
    Usgs,
    Tiles,
    Census,
}

impl Server {
    /// Each one's name for `--base-url`, and its address.
    pub(crate) const ALL: [(Self, &str, &str); 5] = [
        (Self::Fcc, "fcc", "https://transition.fcc.gov"),
        (Self::Lms, "lms", "https://enterpriseefiling.fcc.gov"),
        (Self::Usgs, "usgs", "https://prd-tnm.s3.amazonaws.com"),
        (Self::Tiles, "tiles", "https://s3.amazonaws.com"),
        (Self::Census, "census", "https://www2.census.gov"),
    ];
}

pub(crate) struct Client<'a> {
    agent: Agent,
    pub(super) cache: &'a Cache,
    /// Addresses that replace a server's, or with `None` every server's. The last that applies wins.
    bases: Vec<(Option<Server>, String)>,
    retries: u32,
    progress: ProgressBar,
    /// Tells the user what is going on.
    pub(super) say: &'a dyn Fn(&str),
}

/// A whole download, which is deleted when dropped.
pub(super) struct Download {
    pub(super) path: PathBuf,
    pub(super) url: String,
}

impl Download {
    pub(super) fn rename(&mut self, name: &str) -> Result<()> {
        let renamed = self.path.with_file_name(name);
        fs::rename(&self.path, &renamed).map_err(|cause| Error::write(&renamed, cause))?;
        let _ = fs::remove_file(self.path.with_extension("version"));
        self.path = renamed;
        Ok(())
    }

    /// A reader's complaint about the file, as a fault of the download.
    pub(super) fn rejected(&self, error: &Error) -> Error {
        let why = match error {
            Error::File { message, .. } => message.split(". ").next().unwrap_or_default().to_owned(),
            other => other.to_string(),
        };
        failure(&self.url, &format!("the reply is not the data: {why}. The server may be down, so try again later"))
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        let _ = fs::remove_file(self.path.with_extension("version"));
    }
}

pub(super) fn failure(url: &str, why: &str) -> Error {
    Error::Download { url: url.to_owned(), message: format!("{why}. Data fetched earlier is untouched") }
}

/// Why one attempt did not give the file.
enum Setback {
    Absent,
    Refused,
    /// Another try could help.
    Passing(String),
    Lasting(String),
}

impl<'a> Client<'a> {
    /// `timeout` is the longest that a server may stay silent.
    pub(crate) fn new(
        cache: &'a Cache,
        bases: Vec<(Option<Server>, String)>,
        timeout: Duration,
        retries: u32,
        progress: ProgressBar,
        say: &'a dyn Fn(&str),
    ) -> Self {
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, which downloads of public data do not need"
        )]
        let cryptography = Arc::new(rustls::crypto::ring::default_provider());
        let config = Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(cryptography).build())
            .http_status_as_error(false)
            .user_agent(concat!("fmcontour/", env!("CARGO_PKG_VERSION")))
            .accept("*/*")
            .timeout_resolve(Some(timeout))
            .timeout_connect(Some(timeout))
            .timeout_per_read(Some(timeout))
            .timeout_per_write(Some(timeout));
        Self { agent: config.build().into(), cache, bases, retries, progress, say }
    }

    pub(super) fn url(&self, server: Server, path: &str) -> String {
        let given = self.bases.iter().rev().find(|base| base.0.is_none_or(|which| which == server));
        format!("{}{path}", given.map_or(Server::ALL[server as usize].2, |base| base.1.trim_end_matches('/')))
    }

    /// Reads a file that was saved by hand, or else the download.
    pub(super) fn obtain<T>(
        &self,
        from: Option<&Path>,
        url: &str,
        by_hand: &str,
        read: impl Fn(&Path) -> Result<T>,
    ) -> Result<T> {
        if let Some(path) = from {
            return read(path);
        }
        let download = self.get(url, by_hand)?;
        read(&download.path).map_err(|error| download.rejected(&error))
    }

    /// As [`Self::find`], where the file must exist.
    pub(super) fn get(&self, url: &str, by_hand: &str) -> Result<Download> {
        self.find(url, by_hand)?.ok_or_else(|| {
            failure(url, "the server has no such file (404). If it has moved, give --base-url or --from")
        })
    }

    /// `None` if the server has no such file. `by_hand` is the command that takes a copy saved from a browser.
    pub(super) fn find(&self, url: &str, by_hand: &str) -> Result<Option<Download>> {
        let name: String = Sha256::digest(url).iter().take(NAME_BYTES).map(|byte| format!("{byte:02x}")).collect();
        let path = self.cache.partial().join(name);
        for attempt in 0.. {
            let outcome = self.attempt(url, &path);
            self.progress.finish_and_clear();
            match outcome {
                Ok(()) => break,
                Err(Setback::Absent) => return Ok(None),
                Err(Setback::Refused) => {
                    return Err(failure(
                        url,
                        &format!(
                            "the server refused (403), as it often does to programs. Open that \
                             address in a browser, save the file, and run {by_hand}"
                        ),
                    ));
                }
                Err(Setback::Passing(why)) if attempt < self.retries => {
                    let wait = (FIRST_WAIT * (1 << attempt.min(MOST_DOUBLINGS))).min(LONGEST_WAIT);
                    (self.say)(&format!("{why}. Trying again in {:.1} s.", wait.as_secs_f64()));
                    std::thread::sleep(wait);
                }
                Err(Setback::Passing(why)) => {
                    return Err(failure(
                        url,
                        &format!("{why}. Run the command again later, and it will resume where it can"),
                    ));
                }
                Err(Setback::Lasting(why)) => return Err(failure(url, &why)),
            }
        }
        Ok(Some(Download { path, url: url.to_owned() }))
    }

    fn attempt(&self, url: &str, path: &Path) -> Result<(), Setback> {
        // A part is resumed only if the server can confirm that the file has not changed since.
        let version_path = path.with_extension("version");
        let held = fs::read_to_string(&version_path)
            .ok()
            .zip(path.metadata().ok().map(|metadata| metadata.len()).filter(|bytes| *bytes > 0));
        let mut request = self.agent.get(url);
        if let Some((version, bytes)) = &held {
            request = request.header("Range", format!("bytes={bytes}-")).header("If-Range", version);
        }
        self.progress.reset();
        self.progress.unset_length();
        self.progress
            .set_message(url.rsplit('/').next().and_then(|name| name.split('?').next()).unwrap_or_default().to_owned());
        let response = request.call().map_err(|error| match error {
            ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
                Setback::Lasting("that is not a web address. Check --base-url".to_owned())
            }
            ureq::Error::Timeout(_) => Setback::Passing("the server stalled".to_owned()),
            other => Setback::Passing(format!("the server could not be reached ({other})")),
        })?;
        let header = |name: &str| response.headers().get(name).and_then(|value| value.to_str().ok()).map(str::to_owned);
        let local = |cause: io::Error| {
            Setback::Lasting(format!(
                "{} cannot be written: {cause}. Check the cache folder's free space",
                path.display()
            ))
        };
        let start = match (response.status().as_u16(), held) {
            (200, _) => 0,
            (206, Some((_, bytes)))
                if header("content-range").is_some_and(|range| range.starts_with(&format!("bytes {bytes}-"))) =>
            {
                bytes
            }
            (206 | 416, _) => {
                let _ = fs::remove_file(&version_path);
                return Err(Setback::Passing("the server could not resume".to_owned()));
            }
            (404 | 410, _) => return Err(Setback::Absent),
            (401 | 403, _) => return Err(Setback::Refused),
            (status @ (408 | 429 | 500..), _) => return Err(Setback::Passing(format!("the server answered {status}"))),
            (status, _) => {
                return Err(Setback::Lasting(format!(
                    "the server answered {status}. Check --base-url, or give --from"
                )));
            }
        };
        let mut file = File::options().create(true).append(true).open(path).map_err(local)?;
        if start == 0 {
            let _ = fs::remove_file(&version_path);
            File::create(path).map_err(local)?;
            if let Some(version) =
                header("etag").filter(|tag| !tag.starts_with("W/")).or_else(|| header("last-modified"))
            {
                fs::write(&version_path, version).map_err(local)?;
            }
        }
        if let Some(bytes) = header("content-length").and_then(|text| text.parse::<u64>().ok()) {
            self.progress.set_length(start.saturating_add(bytes));
        }
        self.progress.set_position(start);
        let mut body = self.progress.wrap_read(response.into_body().into_reader().take(LARGEST_BYTES));
        let mut buffer = vec![0; crate::output::BUFFER_BYTES];
        loop {
            match body.read(&mut buffer) {
                Ok(0) if self.progress.position() >= LARGEST_BYTES => {
                    return Err(Setback::Lasting("the reply is over 4 GB, far more than the real file".to_owned()));
                }
                Ok(0) => return Ok(()),
                Ok(count) => io::Write::write_all(&mut file, &buffer[..count]).map_err(local)?,
                Err(cause) => {
                    return Err(Setback::Passing(format!(
                        "the reply stalled or was cut off after {} bytes ({cause})",
                        self.progress.position()
                    )));
                }
            }
        }
    }
}
