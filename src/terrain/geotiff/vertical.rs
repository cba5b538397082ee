//! How a GeoTIFF's values become metres above sea level. It can declare its unit in many places, which must agree.

use tiff::tags::Tag;

use super::header::Header;
use super::notes::Notes;
use super::placement::esri_description;
use crate::crs;
use crate::error::{Result, quoted};
use crate::terrain::geokeys::{self, USER_DEFINED};
use crate::terrain::layout::Layout;
use crate::terrain::refusal::Refusal;
use crate::terrain::source::Source;
use crate::units::METRES_PER_FOOT;

/// The US survey foot is longer than the international one by 2 parts in a million, or 1 cm on the highest summit.
const FOOT_WORDS: [&str; 6] = ["ft", "foot", "feet", "ftus", "usft", "sft"];
const METRIC_WORDS: [(f64, &[&str]); 4] = [
    (1.0, &["m", "metre", "meter", "masl", "mamsl"]),
    (0.1, &["dm", "decimetre", "decimeter"]),
    (0.01, &["cm", "centimetre", "centimeter"]),
    (0.001, &["mm", "millimetre", "millimeter"]),
];
/// What programs write where they know no unit.
const NO_UNIT: [&str; 5] = ["", "unknown", "unspecified", "undefined", "none"];
/// Units within this share of each other are the same: the two feet, or one measured on the sphere.
const SAME_UNIT: f64 = 0.02;

/// Every EPSG system of heights in feet. All others are in metres.
const HEIGHTS_IN_FEET: [u16; 9] = [5702, 5754, 6130, 6131, 6132, 6360, 8050, 8052, 8228];
/// Those that measure downwards in North America: from NAVD88, NGVD29, mean sea level and the tides.
const DEPTHS: [u16; 9] = [5715, 5831, 5861, 5866, 6357, 6358, 6359, 8051, 8053];
/// Those that measure from the ellipsoid: WGS 84, NAD83(2011), and GeoTIFF 1.0's own codes for the same.
const ELLIPSOIDAL: [u16; 4] = [4979, 6319, 5019, 5030];

pub(super) struct Scaling {
    pub(super) metres_per_value: f64,
    pub(super) offset_m: f64,
    /// Whether the file declares a unit. If not, it is taken to be metres.
    pub(super) has_unit: bool,
}

pub(super) fn scaling(header: &mut Header<'_>, notes: &Notes) -> Result<Scaling, Refusal> {
    let (source, system) =
        (header.source, header.keys.get(geokeys::VERTICAL_TYPE).filter(|code| ![0, USER_DEFINED].contains(code)));
    require_sea_level(source, system)?;
    let declared = declared_units(header, notes, system)?;
    if let Some([(first, _), (second, _)]) = declared.windows(2).find(|pair| !is_same_unit(pair[0].1, pair[1].1)) {
        let name = source.gdal_name();
        return Err(source
            .refuse(format!(
                "it gives its heights two units: {first} and {second}. Copy it without either by `gdal_translate \
                 -a_srs EPSG:4269 {name} terrain.tif`, and give the right one by `gdal_edit.py -unsetmd -units ft terrain.tif` or `-units m`"
            ))
            .into());
    }
    let unit_m = declared.first().map_or(1.0, |unit| unit.1);
    // With a vertical system, GDAL keeps the scale and the offset as the third axis of the placement.
    let (tied_scale, tied_offset) =
        match (&header.reals(Tag::ModelPixelScaleTag)[..], &header.reals(Tag::ModelTiepointTag)[..]) {
            (&[_, _, scale], &[_, _, value, _, _, height, ..]) if scale != 0.0 && has_vertical_keys(header) => {
                (scale, height - value * scale)
            }
            _ => (1.0, 0.0),
        };
    let (scale, offset) = (notes.scale.unwrap_or(tied_scale), notes.offset.unwrap_or(tied_offset));
    if !scale.is_normal() || !offset.is_finite() {
        return Err(source.unreadable(format!("its scale is {scale} and its offset {offset}")).into());
    }
    Ok(Scaling {
        metres_per_value: unit_m * scale,
        offset_m: unit_m * offset,
        has_unit: !declared.is_empty() || system.is_some(),
    })
}

fn has_vertical_keys(header: &Header<'_>) -> bool {
    [geokeys::VERTICAL_TYPE, geokeys::VERTICAL_UNITS].iter().any(|key| header.keys.get(*key).is_some())
}

fn require_sea_level(source: &Source, system: Option<u16>) -> Result<(), Refusal> {
    match system {
        Some(code) if DEPTHS.contains(&code) => {
            Err(Refusal::NotHeights(format!("it holds depths (EPSG:{code}), and not heights. Give an elevation raster")))
        }
        Some(code) if ELLIPSOIDAL.contains(&code) => Err(source
            .refuse(format!(
                "it says that its heights are above the ellipsoid (vertical code {code}), which is tens of metres from sea \
                 level. Convert them with `gdalwarp -s_srs EPSG:4979 -t_srs EPSG:4326+5773 {0} terrain.tif`. If they are above \
                 sea level already, run `gdal_translate -a_srs EPSG:4326 {0} terrain.tif`",
                source.gdal_name()
            ))
            .into()),
        _ => Ok(()),
    }
}

/// Each declaration as a message would quote it, and its unit in metres.
///
/// A system in metres declares nothing: lidar in feet commonly has NAVD88's code in metres, and its unit beside that.
fn declared_units(header: &mut Header<'_>, notes: &Notes, system: Option<u16>) -> Result<Vec<(String, f64)>, Refusal> {
    let mut units = Vec::new();
    if let Some(code) = system.filter(|code| HEIGHTS_IN_FEET.contains(code)) {
        units.push((format!("the feet of EPSG:{code}"), METRES_PER_FOOT));
    }
    match header.keys.get(geokeys::VERTICAL_UNITS) {
        None | Some(0 | USER_DEFINED) => {}
        Some(geokeys::METRE) => units.push(("metres".to_owned(), 1.0)),
        Some(geokeys::FOOT | geokeys::US_SURVEY_FOOT) => units.push(("feet".to_owned(), METRES_PER_FOOT)),
        Some(code) => return Err(unknown_unit(header.source, &format!("EPSG:{code}"))),
    }
    for text in notes.units.iter().filter(|text| !NO_UNIT.contains(&text.trim().to_lowercase().as_str())) {
        units.push((quoted(text), unit_named(text).ok_or_else(|| unknown_unit(header.source, &quoted(text)))?));
    }
    for description in esri_description(header).iter().chain(&notes.system) {
        units.extend(crs::vertical_unit_m(description).map(|unit_m| (format!("a unit of {unit_m} m"), unit_m)));
    }
    let citation = header.key_text(geokeys::VERTICAL_CITATION);
    let in_feet = notes.descriptions.iter().chain([&citation]).filter(|text| mentions_feet(text));
    units.extend(in_feet.map(|text| (quoted(text), METRES_PER_FOOT)));
    Ok(units)
}

fn unknown_unit(source: &Source, unit: &str) -> Refusal {
    Refusal::NotHeights(format!(
        "its values are in {unit}, which is not a known unit of height. If they are \
         heights, give their unit with `gdal_edit.py -unsetmd -units m {}` or `-units ft`",
        source.gdal_name()
    ))
}

fn is_same_unit(a_m: f64, b_m: f64) -> bool {
    (a_m / b_m - 1.0).abs() < SAME_UNIT
}

/// The metres in the first unit that a text names.
fn unit_named(text: &str) -> Option<f64> {
    text.to_lowercase().split(|c: char| !c.is_alphabetic()).find_map(|word| {
        let metric =
            METRIC_WORDS.iter().find(|unit| unit.1.contains(&word) || unit.1.contains(&word.trim_end_matches('s')));
        if FOOT_WORDS.contains(&word) { Some(METRES_PER_FOOT) } else { metric.map(|unit| unit.0) }
    })
}

/// Whether free text ends in feet, as "Elevation (ft)" does and "Ft Collins" and "3 ft grid" do not.
fn mentions_feet(text: &str) -> bool {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [.., size, _] if size.len() <= "100".len() && size.parse::<u8>().is_ok() && !text.ends_with(')') => false,
        [.., last] => FOOT_WORDS.contains(&last),
        [] => false,
    }
}

/// As `dem_ft_2020` and `demFeet` are, and `ft_collins` and `dem_3_ft` are not.
fn is_named_for_feet(words: &[impl AsRef<str>]) -> bool {
    let words = Vec::from_iter(words.iter().map(AsRef::as_ref));
    let is_run_together = |word: &&str| word.ends_with("feet") && word.starts_with(char::is_alphabetic);
    let may_be_fort = |place: usize| {
        words[place] == "ft" && words.get(place + 1).is_some_and(|next| next.chars().all(char::is_alphabetic))
    };
    (0..words.len()).any(|last| !may_be_fort(last) && mentions_feet(&words[..=last].join(" ")))
        || words.first().is_some_and(is_run_together)
}

/// A raster that declares no unit is in metres, unless something about it suggests feet.
pub(super) fn require_no_hint_of_feet(source: &Source, layout: &Layout) -> Result<()> {
    let map_unit_m = 1000.0 * layout.spacing_km() / layout.step.y.abs();
    let hint = if layout.projection.is_some() && is_same_unit(map_unit_m, METRES_PER_FOOT) {
        "its map coordinates are feet"
    } else if is_named_for_feet(&source.words()) {
        "its name speaks of feet"
    } else {
        return Ok(());
    };
    Err(source.refuse(format!(
        "{hint}, but it does not declare the unit of its heights. Do so with `gdal_edit.py -units ft {}` or `-units m`",
        source.gdal_name()
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_known_in_their_usual_spellings() {
        for feet in ["ft", "Feet", "US survey foot", "Foot_US", "ftUS", "us-ft", "feet above MSL"] {
            assert_eq!(unit_named(feet), Some(0.3048), "{feet}");
        }
        for (text, unit_m) in
            [("m", Some(1.0)), ("Meters", Some(1.0)), ("m a.s.l.", Some(1.0)), ("cm", Some(0.01)), ("degrees", None)]
        {
            assert_eq!(unit_named(text), unit_m, "{text}");
        }
    }

    #[test]
    fn a_name_may_speak_of_feet_anywhere() {
        let names = ["demfeet", "dem feet wgs84", "dem ft 2020", "ft collins", "dem ft collins", "dem 3 ft 2020"];
        assert_eq!(
            names.map(|name| is_named_for_feet(&Vec::from_iter(name.split(' ')))),
            [true, true, true, false, false, false]
        );
    }

    #[test]
    fn a_fort_or_a_cell_size_is_not_a_unit() {
        let texts = [
            "Elevation (ft)",
            "NAVD88 height (ftUS)",
            "NAVD 88 (feet)",
            "dem feet",
            "Ft Collins",
            "dem 3ft",
            "dem 3 ft",
        ];
        assert_eq!(texts.map(mentions_feet), [true, true, true, true, false, false, false]);
    }
}
