//! Finding the one layer that a path holds, and telling its format.

use std::path::{Path, PathBuf};

use super::{kml, shapefile};
use crate::error::{Error, Result};
use crate::input::archive::Member;
use crate::input::layer::Layer;
use crate::input::{geojson, text};

/// The files of a zip that are layers. The rest are their sidecars, pictures and notes.
const LAYER_EXTENSIONS: [&str; 7] = ["shp", "kml", "kmz", "geojson", "json", "gpkg", "gml"];
/// Formats that are known by their first bytes, but not read.
const UNREAD: [(&[u8], &str); 3] =
    [(b"SQLite format 3", "a GeoPackage"), (b"fgb", "FlatGeobuf"), (b"PAR1", "GeoParquet")];

pub(super) fn layer(path: &Path) -> Result<Layer> {
    if extension(path) == "gdb" {
        return Err(unread(path, "a file geodatabase"));
    }
    let members = Member::list(path)?;
    let layers: Vec<&Member> =
        members.iter().filter(|file| LAYER_EXTENSIONS.contains(&extension(&file.name).as_str())).collect();
    let main = match (&members[..], &layers[..]) {
        ([only], _) | (_, &[only]) => only,
        (_, []) if members.iter().any(|file| extension(&file.name) == "gdbtable") => {
            return Err(unread(path, "a file geodatabase"));
        }
        (_, []) => {
            return Err(Error::file(path, "this zip holds no .shp, .kml or .geojson file. Give a polygon layer"));
        }
        _ if layers.iter().all(|file| extension(&file.name) == "kml") => return linked_kml(&layers),
        _ => {
            let names: Vec<_> = layers.iter().map(|file| file.name.display().to_string()).collect();
            let message =
                format!("this zip holds several layers: {}. Unzip it and name the one to use", names.join(", "));
            return Err(Error::file(path, message));
        }
    };
    if ["dbf", "shx", "prj", "cpg"].contains(&extension(&main.name).as_str()) {
        return Err(Error::file(&main.name, "this is one part of a shapefile. Name the .shp file, or the whole zip"));
    }
    let bytes = main.bytes()?;
    if shapefile::recognise(&bytes) {
        return shapefile::layer(&main.name, &bytes, |ending| sidecar(path, &members, main, ending));
    }
    text_layer(&main.name, &bytes)
}

/// A KMZ may keep its placemarks in several files, which its first one links to.
fn linked_kml(files: &[&Member]) -> Result<Layer> {
    let names: Vec<String> = files.iter().map(|file| file.name.display().to_string()).collect();
    let mut layer = Layer::default();
    for file in files {
        let text = text::decode(&file.name, &file.bytes()?)?;
        layer.features.append(&mut kml::layer(&file.name, &text, &names)?.features);
    }
    Ok(layer)
}

fn text_layer(name: &Path, bytes: &[u8]) -> Result<Layer> {
    if let Some((_, format)) = UNREAD.iter().find(|format| bytes.starts_with(format.0)) {
        return Err(unread(name, format));
    }
    if bytes.starts_with(b"PK") {
        return Err(Error::file(name, "this is a workbook, or a zip inside a zip. Give the polygon layer itself"));
    }
    match text::decode(name, bytes) {
        Ok(text) if geojson::recognise(&text) => geojson::layer(name, &text),
        Ok(text) if kml::recognise(&text) => kml::layer(name, &text, &[]),
        Err(empty) if bytes.trim_ascii().is_empty() => Err(empty),
        _ => Err(Error::file(name, format!("it is not GeoJSON, a shapefile, KML or KMZ. {}", convert(name)))),
    }
}

/// The name and bytes of the file that differs from the `.shp` only in its extension: in the same zip, or beside it.
fn sidecar(path: &Path, members: &[Member], main: &Member, ending: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
    let names = [ending.to_owned(), ending.to_uppercase()].map(|ending| main.name.with_extension(ending));
    let beside =
        names.iter().find(|name| main.name == path && name.is_file()).map(|name| Member::list(name)).transpose()?;
    let found = members.iter().chain(beside.iter().flatten()).find(|file| names.contains(&file.name));
    found.map(|file| Ok((file.name.clone(), file.bytes()?))).transpose()
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn unread(path: &Path, format: &str) -> Error {
    Error::file(path, format!("it is {format}, which is not read. {}", convert(path)))
}

fn convert(path: &Path) -> String {
    format!("Convert it with `ogr2ogr -t_srs EPSG:4326 area.geojson \"{}\"`", path.display())
}
