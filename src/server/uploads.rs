//! Files that a user saved by hand and dropped on the page. They wait, under names of our own, for a fetch to take them.

use std::io::Write;
use std::path::PathBuf;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use axum::body::{Body, HttpBody};
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use serde_json::json;
use tempfile::TempDir;

use super::reply::{self, Refusal, Reply};
use super::session::locked;
use crate::error::quoted;
use crate::terrain::Tile;

/// Of all the files that wait. The whole LMS dump is 1.6 GB.
const MOST_BYTES: u64 = 4 << 30;
const MOST_FILES: usize = 64;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// A file, alone in a folder that goes when this does.
pub(super) struct Upload {
    _folder: TempDir,
    pub(super) path: PathBuf,
    bytes: u64,
}

#[derive(Default)]
pub(super) struct Uploads {
    waiting: Mutex<Vec<Upload>>,
    receiving: AtomicBool,
}

impl Uploads {
    pub(super) fn take(&self) -> Vec<Upload> {
        std::mem::take(&mut locked(&self.waiting))
    }
}

/// The one upload that may be under way.
struct Turn<'a>(&'a AtomicBool);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// What a file's name and date told, which its bytes do not.
#[derive(Default)]
struct Label {
    /// `hgt=N40W077`: where an `.hgt` file is.
    tile: Option<Tile>,
    /// `saved=SECONDS` since 1970. An old list of stations must not pass for today's.
    saved: Option<SystemTime>,
}

impl Label {
    fn of(address: &Uri) -> Result<Self, String> {
        let mut label = Self::default();
        for pair in address.query().into_iter().flat_map(|query| query.split('&')) {
            let seconds = pair.strip_prefix("saved=").and_then(|seconds| seconds.parse::<u32>().ok());
            match (pair.strip_prefix("hgt="), seconds) {
                (Some(tile), _) => label.tile = Some(tile.parse()?),
                (_, Some(seconds)) => label.saved = Some(UNIX_EPOCH + Duration::from_secs(seconds.into())),
                _ => return Err(format!("{} is not known. Give hgt=TILE or saved=SECONDS", quoted(pair))),
            }
        }
        Ok(label)
    }
}

fn too_much() -> Refusal {
    let message = format!("that is over {MOST_FILES} files or {} GB. Drop fewer at a time", MOST_BYTES >> 30);
    Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
}

async fn store(mut body: Body, label: Label, room_bytes: u64) -> Result<Upload, Refusal> {
    if body.size_hint().lower() > room_bytes {
        return Err(too_much());
    }
    let folder = tempfile::tempdir()?;
    let mut path = folder.path().join("the dropped file");
    let (mut file, mut bytes, mut start) = (std::fs::File::create(&path)?, 0, Vec::<u8>::new());
    while let Some(frame) = std::future::poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {
        let frame =
            frame.map_err(|_| Refusal::new(StatusCode::BAD_REQUEST, "the file was cut short. Drop it again"))?;
        let Ok(data) = frame.into_data() else { continue };
        bytes += data.len() as u64;
        if bytes > room_bytes {
            return Err(too_much());
        }
        start.extend(data.iter().take(GZIP_MAGIC.len() - start.len()));
        file.write_all(&data)?;
    }
    label.saved.map(|saved| file.set_modified(saved.min(SystemTime::now()))).transpose()?;
    drop(file);
    if let Some(tile) = label.tile {
        let named = path.with_file_name(format!("{tile}.hgt{}", if start == GZIP_MAGIC { ".gz" } else { "" }));
        std::fs::rename(std::mem::replace(&mut path, named), &path)?;
    }
    Ok(Upload { _folder: folder, path, bytes })
}

pub(super) async fn receive(State(uploads): State<Arc<Uploads>>, address: Uri, body: Body) -> Reply {
    let label = Label::of(&address).map_err(|why| Refusal::new(StatusCode::BAD_REQUEST, why))?;
    if uploads.receiving.swap(true, Ordering::Relaxed) {
        return Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, "another file is arriving. Wait for it to end"));
    }
    let _turn = Turn(&uploads.receiving);
    let sizes: Vec<u64> = locked(&uploads.waiting).iter().map(|upload| upload.bytes).collect();
    if sizes.len() >= MOST_FILES {
        return Err(too_much());
    }
    let upload = store(body, label, MOST_BYTES - sizes.iter().sum::<u64>()).await?;
    locked(&uploads.waiting).push(upload);
    reply::json(&json!({ "files": sizes.len() + 1 }))
}

pub(super) async fn discard(State(uploads): State<Arc<Uploads>>) -> Reply {
    drop(uploads.take());
    reply::json(&json!({ "files": 0 }))
}
