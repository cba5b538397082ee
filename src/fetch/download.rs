//! One try at one download, which resumes an earlier try where it can.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::ProgressBar;
use ureq::http::Response;
use ureq::{Agent, Body};

use super::network::{self, NoReply};
use crate::error::Error;

/// No file that is fetched comes near this.
const LARGEST_BYTES: u64 = 4 << 30;

/// Why there is no file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Failure {
    Absent,
    Refused,
    /// Another try could help.
    Passing(String),
    /// Another try could help, but no other file of this server would fare better.
    Unreachable(String),
    Lasting(String),
}

/// A reader's complaint, without the file's name or the fix.
pub(super) fn reason(error: &Error) -> String {
    match error {
        Error::File { message, .. } => message.split(". ").next().unwrap_or_default().to_owned(),
        other => other.to_string(),
    }
}

impl Failure {
    /// A reader's complaint about a file, as a fault of the server's.
    pub(super) fn rejected(error: &Error) -> Self {
        let why = reason(error);
        Self::Lasting(format!("the reply is not the data: {why}. The server may be down, so try again later"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => write!(f, "the server has no such file (404). If it has moved, give --base-url"),
            Self::Refused => write!(f, "the server refused (403), as it often does to programs"),
            Self::Passing(why) | Self::Unreachable(why) => {
                write!(f, "{why}. Run the command again later, and it will resume where it can")
            }
            Self::Lasting(why) => write!(f, "{why}"),
        }
    }
}

/// A whole download, which is deleted when dropped.
pub(super) struct Download {
    pub(super) path: PathBuf,
}

impl Download {
    pub(super) fn rename(&mut self, name: &str) -> Result<(), Failure> {
        let renamed = self.path.with_file_name(name);
        fs::rename(&self.path, &renamed).map_err(|cause| unwritable(&renamed, &cause))?;
        self.path = renamed;
        Ok(())
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

fn unwritable(path: &Path, cause: &io::Error) -> Failure {
    Failure::Lasting(format!("{} cannot be written: {cause}. Check the cache folder's free space", path.display()))
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

pub(super) fn go_on(cancelled: &AtomicBool) -> Result<(), Failure> {
    if cancelled.load(Ordering::Relaxed) { Err(Failure::Lasting("it was cancelled".to_owned())) } else { Ok(()) }
}

/// Fills `path`. What a failed try leaves there, the next one resumes.
pub(super) fn attempt(
    agent: &Agent,
    url: &str,
    path: &Path,
    progress: &ProgressBar,
    cancelled: &AtomicBool,
) -> Result<Download, Failure> {
    // A part is resumed only if the server can confirm that the file has not changed since.
    let version_path = path.with_extension("version");
    let held_bytes = path.metadata().ok().map(|metadata| metadata.len()).filter(|bytes| *bytes > 0);
    let held = fs::read_to_string(&version_path).ok().zip(held_bytes);
    let mut request = agent.get(url);
    if let Some((version, bytes)) = &held {
        request = request.header("Range", format!("bytes={bytes}-")).header("If-Range", version);
    }
    let response = request.call().map_err(|error| match network::diagnose(agent, url, &error) {
        NoReply::Dropped(why) => Failure::Passing(why),
        NoReply::Unreachable(why) => Failure::Unreachable(why),
        NoReply::Barred(why) => Failure::Lasting(why),
    })?;
    // Once cancelled, the files may be another try's.
    go_on(cancelled)?;
    let start = first_byte(&response, held.map(|held| held.1), &version_path)?;
    let open = || match start {
        0 => begin(&response, path, &version_path),
        _ => File::options().append(true).open(path),
    };
    let file = open().map_err(|cause| unwritable(path, &cause))?;
    if let Some(bytes) = header(&response, "content-length").and_then(|text| text.parse::<u64>().ok()) {
        progress.set_length(start.saturating_add(bytes));
    }
    progress.set_position(start);
    receive(response.into_body(), file, path, progress, cancelled)?;
    let _ = fs::remove_file(&version_path);
    Ok(Download { path: path.to_owned() })
}

/// Where in the file the reply's body starts.
fn first_byte(response: &Response<Body>, held_bytes: Option<u64>, version_path: &Path) -> Result<u64, Failure> {
    let resumes =
        |bytes| header(response, "content-range").is_some_and(|is| is.starts_with(&format!("bytes {bytes}-")));
    match (response.status().as_u16(), held_bytes) {
        (200, _) => Ok(0),
        (206, Some(bytes)) if resumes(bytes) => Ok(bytes),
        (206 | 416, _) => {
            let _ = fs::remove_file(version_path);
            Err(Failure::Passing("the server could not resume".to_owned()))
        }
        (404 | 410, _) => Err(Failure::Absent),
        (401 | 403, _) => Err(Failure::Refused),
        (status @ (408 | 429 | 500..), _) => Err(Failure::Passing(format!("the server answered {status}"))),
        (status, _) => Err(Failure::Lasting(format!("the server answered {status}. Check --base-url"))),
    }
}

/// An empty file, and beside it the version that a later try may resume.
fn begin(response: &Response<Body>, path: &Path, version_path: &Path) -> io::Result<File> {
    let _ = fs::remove_file(version_path);
    let file = File::create(path)?;
    let strong_tag = header(response, "etag").filter(|tag| !tag.starts_with("W/"));
    if let Some(version) = strong_tag.or_else(|| header(response, "last-modified")) {
        fs::write(version_path, version)?;
    }
    Ok(file)
}

fn receive(
    body: Body,
    mut file: File,
    path: &Path,
    progress: &ProgressBar,
    cancelled: &AtomicBool,
) -> Result<(), Failure> {
    let mut body = progress.wrap_read(body.into_reader().take(LARGEST_BYTES));
    let mut buffer = vec![0; crate::output::BUFFER_BYTES];
    loop {
        let read = body.read(&mut buffer);
        go_on(cancelled)?;
        match read {
            Ok(0) if progress.position() >= LARGEST_BYTES => {
                return Err(Failure::Lasting("the reply is over 4 GB, far more than the real file".to_owned()));
            }
            Ok(0) => return Ok(()),
            Ok(count) => file.write_all(&buffer[..count]).map_err(|cause| unwritable(path, &cause))?,
            Err(cause) => {
                let bytes = progress.position();
                return Err(Failure::Passing(format!(
                    "the reply stalled or was cut off after {bytes} bytes ({cause})"
                )));
            }
        }
    }
}
