//! The flags that give a proposal's community of licence.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use geo::MultiPolygon;

use super::data::Extras;
use crate::atlas::Places;
use crate::error::{Error, Result, quoted};

#[derive(Args)]
pub(super) struct Community {
    /// The community of licence, for 73.515: a name in --places, such as "Shenandoah, PA", or a file of one place
    #[arg(long, value_name = "NAME|FILE")]
    community: Option<PathBuf>,
    /// Boundaries of named places: GeoJSON, a shapefile, KML or KMZ, plain or zipped
    #[arg(long, value_name = "FILE", requires = "community")]
    places: Option<PathBuf>,
}

impl Community {
    /// Its boundary, if one was given. The file and its warnings are added to `extras`.
    pub(super) fn boundary<'a>(&'a self, extras: &mut Extras<'a>) -> Result<Option<Arc<MultiPolygon>>> {
        let Some(community) = self.community.as_deref() else { return Ok(None) };
        let (file, name) = self.file_and_name(community)?;
        let places = Places::read(file)?;
        let place = match name {
            Some(name) => places.find(&name)?,
            None => places.only().map_err(|error| with_flags(&error, &places, file))?,
        };
        extras.files.push(("community", file));
        extras.warnings.extend_from_slice(places.warnings());
        if let Some(unused) = self.places.as_deref().filter(|places| *places != file) {
            extras.warnings.push(format!("--community is a file, so {} was not used.", unused.display()));
        }
        Ok(Some(place.boundary.clone()))
    }

    fn file_and_name<'a>(&'a self, community: &'a Path) -> Result<(&'a Path, Option<String>)> {
        let name = community.to_string_lossy().into_owned();
        match self.places.as_deref() {
            Some(places) if !community.is_file() => Ok((places, Some(name))),
            None if !community.exists() => Err(Error::Invalid(format!(
                "--community {} is not a file. Check the path; or, to pick a place by name, add --places \
                 and a file of boundaries, such as the Census Bureau's cb_2025_us_place_500k.zip",
                quoted(&name)
            ))),
            _ => Ok((community, None)),
        }
    }
}

/// The error for a file of several places, with the flags that pick its first.
fn with_flags(error: &Error, places: &Places, file: &Path) -> Error {
    let example = places.iter().next().map(|place| places.label(place)).unwrap_or_default();
    Error::Invalid(format!("{error}, as in: --community {example} --places \"{}\"", file.display()))
}
