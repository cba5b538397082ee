//! One pass over a layer, which feeds every file that is wanted of it.

use std::io::{self, Write};

use super::flatgeobuf::Indexed;
use super::geojson::{self, Collection};
use super::layers::{Feature, Layer};
use super::overview;
use super::system::Crs;
use crate::output::batches::in_batches;

/// Features are made in parallel, this many at a time, and then written in their order.
const BATCH: usize = 128;

/// Where a layer goes.
#[derive(Default)]
pub(crate) struct Targets<'a> {
    pub(crate) geojson: Option<&'a mut dyn Write>,
    pub(crate) indexed: Option<&'a mut Indexed>,
    pub(crate) overview: Option<&'a mut Indexed>,
}

/// A feature in each form that is wanted.
struct Piece {
    text: Option<Vec<u8>>,
    outline: Option<Feature>,
    feature: Feature,
}

/// `tick` is called once for each of the layer's count.
pub(crate) fn write(
    layer: &Layer<'_>,
    crs: Option<&Crs>,
    Targets { geojson, mut indexed, mut overview }: Targets<'_>,
    tick: &(dyn Fn() + Sync),
) -> io::Result<()> {
    let mut collection = geojson.map(|out| Collection::begin(out, layer.name, crs)).transpose()?;
    let (wants_text, wants_outline) = (collection.is_some(), overview.is_some());
    let piece = |index: usize| -> io::Result<Option<Piece>> {
        tick();
        let Some(mut feature) = (layer.feature)(index).map_err(io::Error::other)? else { return Ok(None) };
        if let Some(crs) = crs {
            feature.0 = crs.convert(&feature.0)?;
        }
        let text = wants_text.then(|| geojson::encoded(&feature)).transpose()?;
        Ok(Some(Piece { text, outline: wants_outline.then(|| overview::of(&feature)), feature }))
    };
    for piece in in_batches(layer.count, BATCH, piece) {
        let Some(Piece { text, outline, feature }) = piece? else { continue };
        collection.as_mut().zip(text).map(|(file, text)| file.add(&text)).transpose()?;
        overview.as_mut().zip(outline).map(|(file, outline)| file.add(&outline)).transpose()?;
        indexed.as_mut().map(|file| file.add(&feature)).transpose()?;
    }
    collection.map_or(Ok(()), Collection::finish)
}
