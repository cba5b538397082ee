//! The rasters that a path holds: a file, a zip or a folder. Whatever may be terrain is used or named.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::raster::Raster;
use super::refusal::Refusal;
use super::source::Source;
use super::{recognise, twins};
use crate::advice::GIVE_RASTER;
use crate::error::{Error, Result};

/// How deep a folder is searched. A limit ends a circle of links.
const FOLDER_DEPTH: usize = 6;
/// A download of many tiles has several masks for each. A message gives the reasons for this many, and names the rest.
const MOST_EXPLAINED: usize = 3;
const BARE_BYTES: &str = "its cells are single bytes, like those of a mask or a hillshade";

/// Finest first. What is left out or in doubt is added to `warnings`.
pub(super) fn rasters(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Raster>> {
    let sources = if path.is_dir() {
        sources_in(path, FOLDER_DEPTH)?
    } else if let Some(source) = Source::single(path)? {
        return Ok(vec![named(source, warnings)?]);
    } else {
        Source::members(path)?
    };
    let Survey { mut rasters, unreadable } = Survey::of(path, sources, warnings)?;
    rasters.sort_by(|a, b| a.layout.spacing_km().total_cmp(&b.layout.spacing_km()));
    unreadable.into_iter().next().map_or(Ok(rasters), |(_, error)| Err(error))
}

/// The files of a folder that may be terrain, for work that goes on past one that cannot be read.
pub(super) fn files(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let Survey { rasters, unreadable } = Survey::of(folder, sources_in(folder, FOLDER_DEPTH)?, warnings)?;
    let files = rasters.into_iter().map(|raster| raster.source.file).chain(unreadable.into_iter().map(|file| file.0));
    Ok(files.collect::<BTreeSet<_>>().into_iter().collect())
}

/// What may be terrain in a folder or a zip.
struct Survey {
    rasters: Vec<Raster>,
    unreadable: Vec<(PathBuf, Error)>,
}

impl Survey {
    fn of(path: &Path, sources: Vec<Source>, warnings: &mut Vec<String>) -> Result<Self> {
        let (mut rasters, mut unreadable, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for source in sources {
            match found(source.clone()) {
                Ok(raster) => rasters.extend(raster),
                Err(Refusal::NotHeights(why)) => left_out.push((source.name(), why)),
                Err(Refusal::Unreadable(error)) => unreadable.push((source.file, error)),
            }
        }
        if rasters.is_empty() && unreadable.is_empty() {
            let why = if left_out.is_empty() { GIVE_RASTER.to_string() } else { explained(&left_out) };
            return Err(Error::file(path, format!("it holds no GeoTIFF of heights and no .hgt tile. {why}")));
        }
        if !left_out.is_empty() {
            warnings.push(format!("Left out of the terrain: {}.", explained(&left_out)));
        }
        twins::require_agreement(&rasters)?;
        Ok(Self { rasters, unreadable })
    }
}

/// A file that the user named, and so takes for terrain.
fn named(source: Source, warnings: &mut Vec<String>) -> Result<Raster> {
    let name = source.name();
    let raster = Raster::open(source).map_err(|refusal| match refusal {
        Refusal::NotHeights(why) => Error::file(&name, why),
        Refusal::Unreadable(error) => error,
    })?;
    if raster.is_bare_bytes() {
        warnings.push(format!("{} was read as heights, but {BARE_BYTES}. Check that it is terrain.", name.display()));
    }
    Ok(raster)
}

/// A file among others. One that cannot be terrain, such as a text or a picture, is `None`.
fn found(source: Source) -> Result<Option<Raster>, Refusal> {
    if !recognise::is_named_as_raster(&source) {
        return recognise::unread(&source, &[]).map_or(Ok(None), |why| Err(Refusal::NotHeights(why)));
    }
    match Raster::open(source)? {
        raster if raster.is_bare_bytes() => {
            Err(Refusal::NotHeights(format!("{BARE_BYTES}. If it does hold heights, give it by itself")))
        }
        raster => Ok(Some(raster)),
    }
}

fn explained(left_out: &[(PathBuf, String)]) -> String {
    let (first, rest) = left_out.split_at(left_out.len().min(MOST_EXPLAINED));
    let mut sentences: Vec<String> = first.iter().map(|(name, why)| format!("{}: {why}", name.display())).collect();
    if !rest.is_empty() {
        let names: Vec<_> = rest.iter().map(|file| file.0.file_name().unwrap_or_default().to_string_lossy()).collect();
        sentences.push(format!("For like reasons, {}", names.join(", ")));
    }
    sentences.join(". ")
}

/// Every file that is not hidden, by name, with each zip's members in its place.
fn sources_in(folder: &Path, depth: usize) -> Result<Vec<Source>> {
    let listing = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = listing.map_err(|cause| Error::read(folder, cause))?;
    entries.retain(|path| !path.file_name().unwrap_or_default().to_string_lossy().starts_with('.'));
    entries.sort();
    let mut sources = Vec::new();
    for path in entries {
        if path.is_dir() && depth > 0 {
            sources.append(&mut sources_in(&path, depth - 1)?);
        } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip")) {
            sources.append(&mut Source::members(&path)?);
        } else {
            sources.push(Source::named(&path));
        }
    }
    Ok(sources)
}
