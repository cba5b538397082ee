//! Where a raster's bytes are: in a file, a gzipped file or a zip.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::limits;

const GZIP_SIGNATURE: &[u8] = &[0x1f, 0x8b];
const ZIP_SIGNATURE: &[u8] = b"PK";
/// Enough of a file's start to tell its format.
const SIGNATURE_BYTES: u64 = 16;

#[derive(Debug, Clone)]
pub(super) struct Source {
    pub(super) file: PathBuf,
    packing: Packing,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Packing {
    None,
    Gzip,
    /// The member's name.
    Zip(String),
}

pub(super) trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

impl Source {
    /// A file whose packing is taken from its name, without opening it.
    pub(super) fn named(path: &Path) -> Self {
        let gzipped = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
        Self { file: path.to_owned(), packing: if gzipped { Packing::Gzip } else { Packing::None } }
    }

    /// A file whose packing is taken from its content, or `None` for a zip.
    pub(super) fn single(path: &Path) -> Result<Option<Self>> {
        let plain = Self { file: path.to_owned(), packing: Packing::None };
        // An .hgt tile has no signature, so it may start with any bytes.
        let start = if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("hgt")) {
            Vec::new()
        } else {
            plain.start()?
        };
        let packing = if start.starts_with(GZIP_SIGNATURE) { Packing::Gzip } else { Packing::None };
        Ok((!start.starts_with(ZIP_SIGNATURE)).then_some(Self { packing, ..plain }))
    }

    /// The files in a zip by name, less the hidden ones.
    pub(super) fn members(path: &Path) -> Result<Vec<Self>> {
        let mut names = member_names(path).map_err(|cause| Error::read(path, cause))?;
        let hidden = |part: &str| part.is_empty() || part == "__MACOSX" || (part.starts_with('.') && part != ".");
        names.retain(|name| !name.split('/').any(hidden));
        names.sort();
        Ok(names.into_iter().map(|name| Self { file: path.to_owned(), packing: Packing::Zip(name) }).collect())
    }

    /// What messages call it.
    pub(super) fn name(&self) -> PathBuf {
        match &self.packing {
            Packing::Zip(member) => format!("{}:{member}", self.file.display()).into(),
            _ => self.file.clone(),
        }
    }

    /// What GDAL's programs call it, in quotes.
    pub(super) fn gdal_name(&self) -> String {
        let file = self.file.display();
        match &self.packing {
            Packing::None => format!("\"{file}\""),
            Packing::Gzip => format!("\"/vsigzip/{file}\""),
            Packing::Zip(member) => format!("\"/vsizip/{file}/{member}\""),
        }
    }

    /// Its name once unpacked, without folders and in lower case.
    pub(super) fn file_name(&self) -> String {
        let path = if let Packing::Zip(member) = &self.packing { Path::new(member) } else { &self.file };
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.strip_suffix(".gz").filter(|_| !matches!(self.packing, Packing::Zip(_))).unwrap_or(&name).to_owned()
    }

    pub(super) fn extension(&self) -> String {
        self.file_name().rsplit_once('.').map(|parts| parts.1.to_owned()).unwrap_or_default()
    }

    /// The words of its name, without the extension.
    pub(super) fn words(&self) -> Vec<String> {
        let name = self.file_name();
        let stem = name.rsplit_once('.').map_or(name.as_str(), |parts| parts.0);
        stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    /// Whether it can be read only from its start.
    pub(super) fn is_packed(&self) -> bool {
        self.packing != Packing::None
    }

    pub(super) fn refuse(&self, message: impl std::fmt::Display) -> Error {
        Error::file(self.name(), message)
    }

    pub(super) fn unreadable(&self, cause: impl std::fmt::Display) -> Error {
        Error::read(self.name(), cause)
    }

    /// The file beside this one whose name is longer by `ending`, if there is one.
    pub(super) fn sidecar(&self, ending: &str) -> Result<Option<Self>> {
        if let Packing::Zip(member) = &self.packing {
            let wanted = Packing::Zip(format!("{member}{ending}"));
            return Ok(Self::members(&self.file)?.into_iter().find(|other| other.packing == wanted));
        }
        // A raster that was gzipped may have left it under the earlier name.
        let before_packing = self.file.extension().is_some_and(|end| end == "gz").then(|| self.file.with_extension(""));
        let mut beside = [self.file.clone()].into_iter().chain(before_packing).map(|raster| {
            let mut file = raster.into_os_string();
            file.push(ending);
            file
        });
        Ok(beside.find(|file| Path::new(file).is_file()).map(|file| Self { file: file.into(), packing: Packing::None }))
    }

    /// Its first bytes, unpacked.
    pub(super) fn start(&self) -> Result<Vec<u8>> {
        self.first_bytes(SIGNATURE_BYTES)
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let bytes = self.first_bytes(limits::FILE_BYTES + 1)?;
        if bytes.len() as u64 > limits::FILE_BYTES {
            let limit_mb = limits::FILE_BYTES >> 20;
            return Err(self.refuse(format!("it unpacks to more than the limit of {limit_mb} MB. Unpack it first")));
        }
        Ok(bytes)
    }

    fn first_bytes(&self, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream(0, |reader| reader.take(most).read_to_end(&mut bytes))?;
        Ok(bytes)
    }

    /// The size that it claims to have once unpacked.
    pub(super) fn size(&self) -> Result<u64> {
        let size = || -> io::Result<u64> {
            match &self.packing {
                Packing::None => Ok(self.file.metadata()?.len()),
                Packing::Zip(member) => Ok(open_zip(&self.file)?.by_name(member)?.size()),
                // A gzip file ends with it.
                Packing::Gzip => {
                    let (mut file, mut size) = (File::open(&self.file)?, [0; size_of::<u32>()]);
                    file.seek(SeekFrom::End(-(size.len() as i64)))?;
                    file.read_exact(&mut size)?;
                    Ok(u32::from_le_bytes(size).into())
                }
            }
        };
        size().map_err(|cause| self.unreadable(cause))
    }

    /// Hands `work` the unpacked bytes from `offset` on.
    pub(super) fn stream<T>(&self, offset: u64, work: impl FnOnce(&mut dyn Read) -> io::Result<T>) -> Result<T> {
        let stream = || -> io::Result<T> {
            let mut archive;
            let mut reader: Box<dyn Read + '_> = match &self.packing {
                Packing::None => {
                    let mut file = File::open(&self.file)?;
                    file.seek(SeekFrom::Start(offset))?;
                    return work(&mut file);
                }
                Packing::Gzip => Box::new(GzDecoder::new(BufReader::new(File::open(&self.file)?))),
                Packing::Zip(member) => {
                    archive = open_zip(&self.file)?;
                    Box::new(archive.by_name(member)?)
                }
            };
            io::copy(&mut reader.by_ref().take(offset), &mut io::sink())?;
            work(&mut reader)
        };
        stream().map_err(|cause| self.unreadable(cause))
    }

    /// A packed file is unpacked into memory. None stays open, so a folder of tiles never runs out of file handles.
    pub(super) fn open(&self) -> Result<Box<dyn Seekable>> {
        if self.is_packed() {
            return Ok(Box::new(io::Cursor::new(self.bytes()?)));
        }
        Ok(Box::new(BufReader::new(File::open(&self.file).map_err(|cause| self.unreadable(cause))?)))
    }
}

fn open_zip(path: &Path) -> io::Result<ZipArchive<BufReader<File>>> {
    Ok(ZipArchive::new(BufReader::new(File::open(path)?))?)
}

fn member_names(path: &Path) -> io::Result<Vec<String>> {
    let mut archive = open_zip(path)?;
    (0..archive.len())
        .map(|entry| Ok(String::from_utf8_lossy(archive.by_index_raw(entry)?.name_raw()).into_owned()))
        .collect()
}
