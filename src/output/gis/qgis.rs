//! A style beside each layer, and a project that opens them all in order.

use std::io::{self, Write};

use serde_json::json;

use super::overview;
use super::system::Crs;
use crate::crs::GEOGRAPHIC;
use crate::output::map::heat::{Heat, bands};
use crate::output::map::scene::Scene;
use crate::output::mapped::Mapped;
use crate::output::palette::palette;
use crate::output::template;

/// The name under which the site search's raster is styled and listed.
pub(crate) const RASTER: &str = "max_erp";

/// The scale from which a large scan's contours show, at which a screen is some 200 km wide. Further out they would
/// hide its overlaps.
const CONTOURS_FROM: u32 = 750_000;
/// The scale at which a large study's overview gives way to its overlaps and stations.
const DETAIL_FROM: u32 = 1_500_000;

/// The furthest and the closest scale at which a layer shows, if it does not at all of them. Zero is no limit.
fn scales(layer: &str, mapped: &Mapped<'_>) -> Option<[u32; 2]> {
    let is_large = mapped.draft.is_large();
    match layer {
        "contours" if is_large || mapped.is_crowded() => Some([CONTOURS_FROM, 0]),
        "stations" | overview::OF_LAYER if has_overview(mapped) => Some([DETAIL_FROM, 0]),
        overview::NAME => Some([0, DETAIL_FROM]),
        _ => None,
    }
}

pub(crate) fn has_overview(mapped: &Mapped<'_>) -> bool {
    mapped.draft.is_large() && mapped.is_crowded()
}

pub(crate) fn style(out: &mut dyn Write, layer: &str, mapped: &Mapped<'_>) -> io::Result<()> {
    template::write(
        out,
        "layer.qml",
        &json!({ "name": layer, "large": mapped.draft.is_large(), "colours": palette(), "bands": mapped.sites.map(bands) }),
    )
}

/// `layers` is from the top down.
pub(crate) fn project(out: &mut dyn Write, layers: &[&str], mapped: &Mapped<'_>, crs: Option<&Crs>) -> io::Result<()> {
    let scene = Scene::of(mapped);
    let bounds = mapped.sites.map_or_else(|| scene.overview(mapped.drawing), |sites| Heat::new(&scene, sites).bounds);
    // On the study's own plane, contours are round and the antimeridian is no edge.
    let plane = format!(
        "+proj=aeqd +lat_0={} +lon_0={} +datum=WGS84 +units=m +no_defs",
        scene.centre.latitude, scene.centre.longitude
    );
    let extent = [bounds.min().x, bounds.min().y, bounds.max().x, bounds.max().y].map(|km| (km * 1000.0).round());
    let layer = |name: &&str| {
        let hidden = (*name == "sites" && mapped.grid_search().is_some())
            || (mapped.is_crowded() && ["interference", "spacing"].contains(name));
        json!({
            "name": name,
            "raster": *name == RASTER,
            "hidden": hidden,
            "scales": scales(name, mapped),
            "crs": crs.filter(|_| *name != RASTER).map_or(GEOGRAPHIC, |crs| &crs.code),
        })
    };
    let layers: Vec<_> = layers.iter().map(layer).collect();
    template::write(
        out,
        "project.qgs",
        &json!({
            "title": mapped.title(),
            "large": mapped.draft.is_large(),
            "plane": plane,
            "extent": extent,
            "layers": layers,
            "colours": palette(),
            "bands": mapped.sites.map(bands),
        }),
    )
}
