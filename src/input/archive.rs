//! Opening files that may be gzipped or zipped, within the stated limits.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use sha2::{Digest, Sha256};
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::limits;
use crate::station::Source;

const ZIP_SIGNATURE: &[u8] = b"PK";
const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Large enough that a read from the system costs little beside the work on its bytes.
const BUFFER_BYTES: usize = 64 << 10;
/// Enough to recognise a file by. The longest first line, that of the contour points, is 8 kB.
const START_BYTES: u64 = 16 << 10;
/// A zip with one of these is a workbook or a word processor's file.
const DOCUMENT_PARTS: [&str; 4] = ["xl/workbook.xml", "xl/workbook.bin", "word/document.xml", "content.xml"];
/// A file that unpacks to more is measured before it is kept, so that refusing it takes little memory.
const UNMEASURED_BYTES: u64 = 32 << 20;
const BYTES_PER_MB: u64 = 1 << 20;

/// A plain file, or one file inside a zip.
#[derive(Debug, Clone)]
pub(crate) struct Member {
    file: PathBuf,
    entry: Option<usize>,
    /// What messages call it.
    pub(super) name: PathBuf,
}

impl Member {
    /// The files that a path holds. A workbook or a document is a zip too, but counts as one file.
    pub(crate) fn list(path: &Path) -> Result<Vec<Self>> {
        if path.is_dir() {
            return Err(Error::file(path, "this is a folder. Name the files in it"));
        }
        let whole = vec![Self { file: path.to_owned(), entry: None, name: path.to_owned() }];
        let mut start = Vec::new();
        // A pipe can be read only once, so it is not sniffed.
        if path.exists() && !path.is_file() {
            return Ok(whole);
        }
        File::open(path)
            .and_then(|file| file.take(ZIP_SIGNATURE.len() as u64).read_to_end(&mut start))
            .map_err(|cause| Error::read(path, cause))?;
        if start != ZIP_SIGNATURE {
            return Ok(whole);
        }
        let mut archive = open_zip(path).map_err(|cause| Error::read(path, cause))?;
        let mut members = Vec::new();
        for entry in 0..archive.len() {
            let file = archive.by_index_raw(entry).map_err(|cause| Error::read(path, cause))?;
            let name = String::from_utf8_lossy(file.name_raw()).into_owned();
            if DOCUMENT_PARTS.contains(&name.as_str()) {
                return Ok(whole);
            }
            let hidden = name.split('/').any(|part| part.starts_with('.') || part == "__MACOSX");
            if !file.is_dir() && !hidden {
                members.push(Self {
                    file: path.to_owned(),
                    entry: Some(entry),
                    name: format!("{}:{name}", path.display()).into(),
                });
            }
        }
        if members.is_empty() {
            return Err(Error::file(path, "this zip holds no file. Download or make it again"));
        }
        Ok(members)
    }

    /// Hands the unpacked bytes to `work`, which sees an error once they pass `limit`.
    fn open<T>(&self, limit: u64, work: impl FnOnce(&mut dyn BufRead) -> Result<T>) -> Result<T> {
        let failed = |cause: io::Error| unreadable(&self.name, cause);
        let mut archive;
        let raw: Box<dyn Read + '_> = match self.entry {
            None => Box::new(File::open(&self.file).map_err(failed)?),
            Some(entry) => {
                archive = open_zip(&self.file).map_err(failed)?;
                let file = archive.by_index(entry).map_err(|cause| failed(cause.into()))?;
                if file.size() > limit {
                    return Err(failed(too_large(limit)));
                }
                Box::new(file)
            }
        };
        let mut raw = BufReader::with_capacity(BUFFER_BYTES, raw);
        let gzipped = raw.fill_buf().map_err(failed)?.starts_with(GZIP_SIGNATURE);
        let inner: Box<dyn Read + '_> = if gzipped { Box::new(MultiGzDecoder::new(raw)) } else { Box::new(raw) };
        work(&mut BufReader::with_capacity(BUFFER_BYTES, Limited { inner, limit, seen: 0 }))
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let failed = |cause| unreadable(&self.name, cause);
        let mut bytes = Vec::new();
        // A pipe cannot be read twice.
        let most = if self.file.is_file() { UNMEASURED_BYTES } else { u64::MAX };
        let unread = self.open(limits::FILE_BYTES, |reader| {
            if (reader.take(most).read_to_end(&mut bytes).map_err(failed)? as u64) < most {
                return Ok(0);
            }
            if self.stated_size().is_some_and(|size| size > limits::FILE_BYTES) {
                let message = format!(
                    "by its stated size, {}. Check that it is the right file, and that its download finished",
                    too_large(limits::FILE_BYTES)
                );
                return Err(Error::file(&self.name, message));
            }
            io::copy(reader, &mut io::sink()).map_err(failed)
        })?;
        if unread > 0 {
            bytes = Vec::with_capacity((most + unread) as usize);
            self.open(limits::FILE_BYTES, |reader| reader.read_to_end(&mut bytes).map_err(failed))?;
        }
        Ok(bytes)
    }

    /// A plain file's size, or the size that ends a gzip file. That is of its last member, and wraps at 4 GiB.
    fn stated_size(&self) -> Option<u64> {
        let mut file = File::open(&self.file).ok().filter(|_| self.entry.is_none())?;
        let (mut signature, mut size) = ([0; GZIP_SIGNATURE.len()], [0; size_of::<u32>()]);
        file.read_exact(&mut signature).ok()?;
        if signature != GZIP_SIGNATURE {
            return Some(file.metadata().ok()?.len());
        }
        file.seek(SeekFrom::End(-(size.len() as i64))).and_then(|_| file.read_exact(&mut size)).ok()?;
        Some(u32::from_le_bytes(size).into())
    }

    /// Calls `each` with the number and bytes of every line, until it returns `false`. Only one line is held.
    pub(super) fn lines(&self, mut each: impl FnMut(usize, &[u8]) -> Result<bool>) -> Result<()> {
        self.open(limits::STREAM_BYTES, |reader| {
            let mut line = Vec::new();
            for number in 1.. {
                line.clear();
                let length = reader
                    .take(limits::LINE_BYTES as u64 + 1)
                    .read_until(b'\n', &mut line)
                    .map_err(|cause| unreadable(&self.name, cause))?;
                if length > limits::LINE_BYTES {
                    return Err(line_too_long(&self.name, number));
                }
                if length == 0 || !each(number, line.strip_prefix(UTF_8_MARK).unwrap_or(&line))? {
                    break;
                }
            }
            Ok(())
        })
    }

    /// The start of the file, as text.
    pub(super) fn start(&self) -> Result<String> {
        self.open(limits::STREAM_BYTES, |reader| {
            let mut bytes = Vec::new();
            reader.take(START_BYTES).read_to_end(&mut bytes).map_err(|cause| Error::read(&self.name, cause))?;
            Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
        })
    }
}

/// The bytes of a path that must hold one file.
pub(super) fn only_file(path: &Path) -> Result<(PathBuf, Vec<u8>)> {
    match &Member::list(path)?[..] {
        [member] => Ok((member.name.clone(), member.bytes()?)),
        members => {
            Err(Error::file(path, format!("this zip holds {} files. Unzip it and name the one to use", members.len())))
        }
    }
}

/// A folder's files in order, or else the path itself.
pub(super) fn files_of(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut files = entries.map_err(|cause| Error::read(path, cause))?;
    files.retain(|file| file.is_file());
    files.sort();
    Ok(files)
}

fn open_zip(path: &Path) -> io::Result<ZipArchive<BufReader<File>>> {
    Ok(ZipArchive::new(BufReader::new(File::open(path)?))?)
}

pub(super) fn too_large(limit: u64) -> io::Error {
    let message = format!("it unpacks to more than the limit of {} MB, far more than real data", limit / BYTES_PER_MB);
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// A failure to read, which is no sign of damage if the file is only too large.
pub(super) fn unreadable(path: &Path, cause: io::Error) -> Error {
    if cause.kind() == io::ErrorKind::FileTooLarge {
        return Error::file(path, format!("{cause}. Check that it is the right file, or split it"));
    }
    Error::read(path, cause)
}

pub(super) fn line_too_long(path: &Path, line: usize) -> Error {
    Error::line(
        path,
        line,
        format!(
            "the line is longer than the limit of {} MB. Check that this is the right file",
            limits::LINE_BYTES as u64 / BYTES_PER_MB
        ),
    )
}

struct Limited<R> {
    inner: R,
    limit: u64,
    seen: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.seen += count as u64;
        if self.seen > self.limit { Err(too_large(self.limit)) } else { Ok(count) }
    }
}

/// A file's name and date. Hashing reads it all, so that is done only where it will be shown.
pub(crate) fn source(role: &'static str, path: &Path, hashed: bool) -> Source {
    let modified = path
        .metadata()
        .and_then(|metadata| metadata.modified())
        .ok()
        .and_then(|time| jiff::Timestamp::try_from(time).ok());
    let hash = || {
        let (mut file, mut hasher) = (BufReader::with_capacity(BUFFER_BYTES, File::open(path).ok()?), Sha256::new());
        while let chunk @ [_, ..] = file.fill_buf().ok()? {
            let length = chunk.len();
            hasher.update(chunk);
            file.consume(length);
        }
        Some(hex(hasher))
    };
    Source {
        role,
        name: path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().replace(char::is_control, " "),
        date: modified.map(|time| time.strftime("%Y-%m-%d").to_string()),
        sha256: (hashed && path.is_file()).then(hash).flatten(),
        path: std::path::absolute(path).ok(),
    }
}

pub(super) fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
