//! Other coordinate reference systems, by way of PROJ. Without the `proj` feature, every use is refused.

use geo::Coord;

use crate::error::{Error, Result, quoted};

/// Longitude and latitude, as the rest of the program holds them.
pub(crate) const GEOGRAPHIC: &str = "EPSG:4326";

/// A conversion between two systems. Either way, x is east and y is north.
#[derive(Debug, Clone)]
pub(crate) struct Conversion {
    from: String,
    to: String,
}

impl Conversion {
    /// `purpose` says what needs it, for the message when it cannot be had.
    pub(crate) fn new(from: &str, to: &str, purpose: &str) -> Result<Self> {
        let conversion = Self { from: from.to_owned(), to: to.to_owned() };
        backend::with(&conversion, |_| ()).map_err(|why| Error::Invalid(format!("{purpose} {why}")))?;
        Ok(conversion)
    }

    /// The converted point, unless it lies outside the system's domain.
    pub(crate) fn apply(&self, point: Coord) -> Option<Coord> {
        backend::with(self, |convert| convert(point))
            .ok()
            .flatten()
            .filter(|point| point.x.is_finite() && point.y.is_finite())
    }
}

/// The systems of longitude and latitude that lie within a few metres of [`GEOGRAPHIC`], by EPSG code.
const NEARLY_GEOGRAPHIC: [u32; 10] = [
    4326, // WGS 84
    4979, // WGS 84, with heights
    4269, // NAD83
    4152, // NAD83(HARN)
    4759, // NAD83(NSRS2007)
    6318, // NAD83(2011)
    6319, // NAD83(2011), with heights
    6322, // NAD83(PA11), of the Pacific plate
    6325, // NAD83(MA11), of the Mariana plate
    4617, // NAD83(CSRS), of Canada
];

/// Whether an EPSG code is longitude and latitude on WGS 84, NAD83 or one of NAD83's realisations.
pub(crate) fn is_geographic(epsg: u32) -> bool {
    NEARLY_GEOGRAPHIC.contains(&epsg)
}

/// The datums of [`NEARLY_GEOGRAPHIC`], as well-known text names them, in lower case and without marks.
const NEARLY_WGS_84: [&str; 7] =
    ["wgs84", "wgs1984", "worldgeodeticsystem1984", "nad83", "nad1983", "northamerican1983", "northamericandatum1983"];

/// As [`is_geographic`], for a system in well-known text, such as a `.prj` file holds.
pub(crate) fn describes_geographic(description: &str) -> bool {
    let plain = description.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let is_projected = plain.contains("projcs") || plain.contains("projcrs");
    let is_geographic = plain.contains("geogcs") || plain.contains("geogcrs");
    // A datum's shift is written TOWGS84, whatever the datum is.
    let plain = plain.replace("towgs84", "");
    is_geographic && !is_projected && NEARLY_WGS_84.iter().any(|datum| plain.contains(datum))
}

/// The metres in the unit of height of a system in well-known text, if it has heights.
pub(crate) fn vertical_unit_m(description: &str) -> Option<f64> {
    let vertical = ["VERTCS[", "VERT_CS[", "VERTCRS["].iter().find_map(|start| description.split_once(start))?.1;
    let after_name = vertical.split_once("UNIT[")?.1.split_once("\",")?.1;
    after_name.split([',', ']']).next()?.trim().parse().ok()
}

/// What a message calls a system: its code, or the name with which its well-known text starts.
fn title(system: &str) -> String {
    system.split('"').nth(1).map_or_else(|| system.replace(char::is_control, " "), quoted)
}

type Convert<'a> = &'a dyn Fn(Coord) -> Option<Coord>;

#[cfg(feature = "proj")]
mod backend {
    use std::cell::RefCell;

    use proj::Proj;

    use super::{Conversion, Convert, Coord, title};

    thread_local! {
        /// PROJ objects may not cross threads, so each thread makes its own.
        static MADE: RefCell<Vec<(Conversion, Proj)>> = const { RefCell::new(Vec::new()) };
    }

    pub(super) fn with<T>(wanted: &Conversion, work: impl FnOnce(Convert<'_>) -> T) -> Result<T, String> {
        MADE.with_borrow_mut(|made| {
            let found = made.iter().position(|(have, _)| have.from == wanted.from && have.to == wanted.to);
            if found.is_none() {
                let unknown = |cause: &dyn std::fmt::Display| {
                    format!(
                        "needs a conversion from {} to {}, which PROJ does not \
                         know ({cause}). Use a code such as EPSG:26918",
                        title(&wanted.from),
                        title(&wanted.to)
                    )
                };
                made.push((
                    wanted.clone(),
                    Proj::new_known_crs(&wanted.from, &wanted.to, None).map_err(|cause| unknown(&cause))?,
                ));
            }
            let proj = &made[found.unwrap_or(made.len() - 1)].1;
            Ok(work(&|point| proj.convert((point.x, point.y)).ok().map(Coord::from)))
        })
    }
}

#[cfg(not(feature = "proj"))]
mod backend {
    use super::{Conversion, Convert, title};

    pub(super) fn with<T>(wanted: &Conversion, _: impl FnOnce(Convert<'_>) -> T) -> Result<T, String> {
        Err(format!(
            "needs a conversion from {} to {}, and this build lacks the `proj` feature. \
             Install CMake, a C++ compiler and \
             SQLite, then run `cargo install --locked --path . --features proj` in the source folder",
            title(&wanted.from),
            title(&wanted.to)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn well_known_text_tells_the_datum_and_the_unit_of_height() {
        let nad83 = r#"GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983"],UNIT["Degree",0.01745]]"#;
        let nad27 = r#"GEOGCS["NAD27",DATUM["North_American_Datum_1927",TOWGS84[-8,160,176]]]"#;
        let utm = format!(r#"PROJCS["NAD_1983_UTM_Zone_18N",{nad83}]"#);
        assert_eq!([nad83, nad27, &utm].map(describes_geographic), [true, false, false]);
        let in_feet = format!(r#"{nad83},VERTCS["NAVD_1988",VDATUM["NAVD_1988"],UNIT["Foot",0.3048]]"#);
        assert_eq!([nad83, &in_feet].map(vertical_unit_m), [None, Some(0.3048)]);
    }
}
