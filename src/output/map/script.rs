//! The interactive map's script, which the workbench serves as modules and `map.html` holds in one piece.

macro_rules! modules {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("script/", $name)))),*] };
}

/// Each by its name, and after those that it imports.
pub(crate) const MODULES: &[(&str, &str)] = modules![
    "types.js",
    "dom.js",
    "plane.js",
    "view.js",
    "gestures.js",
    "pen.js",
    "tiles.js",
    "heat.js",
    "labels.js",
    "backdrop.js",
    "overlay.js",
    "legend.js",
    "map.js"
];
pub(crate) const STYLE: &str = include_str!("script/map.css");

/// A page that is one file cannot import. So the modules are joined, and their top-level names must all differ.
pub(super) fn for_page() -> String {
    let sources = MODULES.iter().map(|module| module.1).chain([include_str!("script/page.js")]);
    let lines = sources.flat_map(str::lines).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
