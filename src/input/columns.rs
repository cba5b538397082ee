//! The columns of the station CSV, under their own names and those that people give them.

use csv::StringRecord;

use crate::error::quoted;
use crate::units::{Quantity, Unit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    CallSign,
    Latitude,
    Longitude,
    Erp,
    Channel,
    Frequency,
    Rcamsl,
    Agl,
    Haat,
    RadialHaat,
    Service,
    Class,
    Status,
    FacilityId,
    FileNumber,
    City,
    State,
    Country,
    Licensee,
    Pattern,
    Rotation,
    Directional,
    PatternBasis,
    LmsId,
    Modifies,
    FillInFor,
    Tv6Agreement,
    ContourProtection,
    ReadingService,
    LowPowerTv,
    ElevationPattern,
    Bays,
    BaySpacing,
    OccupiedHeight,
    CoarseRadials,
    PartialList,
    /// Read by people and not by the program.
    Note,
}

/// Each column's own name, and its other names run together in lower case.
const NAMES: &[(Key, &str, &[&str])] = &[
    (Key::CallSign, "call_sign", &["callsign", "call", "callletters", "station"]),
    (Key::Latitude, "latitude", &["latitude", "lat", "y"]),
    (Key::Longitude, "longitude", &["longitude", "lon", "long", "lng", "x"]),
    (Key::Erp, "erp_kw", &["erp", "effectiveradiatedpower"]),
    (Key::Channel, "channel", &["channel", "chan", "ch"]),
    (Key::Frequency, "frequency_mhz", &["frequency", "freq"]),
    (
        Key::Rcamsl,
        "rcamsl_m",
        &["rcamsl", "amsl", "coramsl", "heightamsl", "heightabovesealevel", "heightabovemeansealevel"],
    ),
    (Key::Agl, "agl_m", &["agl", "rcagl", "coragl", "heightagl", "heightaboveground"]),
    (Key::Haat, "haat_m", &["haat", "heightaboveaverageterrain"]),
    (Key::RadialHaat, "radial_haat_m", &["radialhaat", "radialhaats"]),
    (Key::Service, "service", &["service"]),
    (Key::Class, "class", &["class", "stationclass"]),
    (Key::Status, "status", &["status"]),
    (Key::FacilityId, "facility_id", &["facilityid", "facid", "facility"]),
    (Key::FileNumber, "file_number", &["filenumber", "fileno"]),
    (Key::City, "city", &["city", "community", "cityoflicense"]),
    (Key::State, "state", &["state"]),
    (Key::Country, "country", &["country"]),
    (Key::Licensee, "licensee", &["licensee", "applicant"]),
    (Key::Pattern, "pattern", &["pattern", "antennapattern"]),
    (Key::Rotation, "rotation_deg", &["rotation"]),
    (Key::Directional, "directional", &["directional", "da"]),
    (Key::PatternBasis, "pattern_basis", &["patternbasis"]),
    (Key::LmsId, "lms_id", &["lmsid", "lmsfilingid", "lmsapplicationid"]),
    (Key::Modifies, "modifies", &["modifies"]),
    (Key::FillInFor, "fill_in_for", &["fillinfor"]),
    (Key::Tv6Agreement, "tv6_agreement", &["tv6agreement", "tv6agreements"]),
    (Key::ContourProtection, "contour_protection", &["contourprotection", "73215"]),
    (Key::ReadingService, "reading_service", &["readingservice", "radioreadingservice"]),
    (Key::LowPowerTv, "low_power_tv", &["lowpowertv"]),
    (Key::ElevationPattern, "elevation_pattern", &["elevationpattern"]),
    (Key::Bays, "bays", &["bays"]),
    (Key::BaySpacing, "bay_spacing", &["bayspacing"]),
    (Key::OccupiedHeight, "occupied_height_m", &["occupiedheight"]),
    (Key::CoarseRadials, "coarse_radials", &["coarseradials"]),
    (Key::PartialList, "partial_list", &["partiallist"]),
    (Key::Note, "note", &["note", "notes", "comment", "comments", "fid", "id"]),
];
pub(super) const KEYS: usize = NAMES.len();
/// A longer cell is prose, and not worth testing as a name.
const LONGEST_HEADER: usize = 60;

impl Key {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub(super) fn quantity(self) -> Option<Quantity> {
        Some(match self {
            Self::Erp => Quantity::Power,
            Self::Frequency => Quantity::Frequency,
            Self::Rcamsl | Self::Agl | Self::Haat | Self::RadialHaat | Self::OccupiedHeight => Quantity::Height,
            Self::Rotation => Quantity::Angle,
            _ => return None,
        })
    }

    /// The unit that a header gives after the column's name.
    fn unit(self, word: &str) -> Option<Unit> {
        match (self, word) {
            (_, "") | (Self::Latitude, "n" | "north") | (Self::Longitude, "e" | "east") => Some(|x| x),
            (Self::Latitude | Self::Longitude, "deg" | "degrees" | "dd" | "decimal" | "dms" | "nad83" | "wgs84") => {
                Some(|x| x)
            }
            (Self::Longitude, "w" | "west") | (Self::Latitude, "s" | "south") => Some(|x| -x.abs()),
            _ => self.quantity()?.unit(word),
        }
    }
}

/// A prime after the name of a height means feet, as in `HAAT (')`.
pub(super) fn with_feet_spelt(header: &str) -> String {
    let name = header.trim_end_matches([')', ']', ' ']);
    let is_height = ["haat", "amsl", "agl", "height", "structure", "overall", "ground", "elevation"]
        .iter()
        .any(|height| name.to_lowercase().contains(height));
    name.strip_suffix(['\'', '’', '′'])
        .filter(|_| is_height)
        .map_or_else(|| header.to_owned(), |name| format!("{name} ft"))
}

/// A header's words, in lower case.
pub(super) fn words(header: &str) -> Vec<String> {
    header.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Polarisation {
    Horizontal,
    Vertical,
}

/// The columns that a column of units is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Key(Key),
    Quantity(Quantity),
    /// It is headed only `Units`.
    Unstated,
}

impl Scope {
    /// Of two columns of units that are about one column, the narrower counts.
    pub(super) fn breadth(self) -> u8 {
        match self {
            Self::Key(_) => 0,
            Self::Unstated => 1,
            Self::Quantity(_) => 2,
        }
    }
}

/// What a column holds.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// `unit` is the one that its header gives.
    Value { key: Key, unit: Option<Unit>, polarisation: Option<Polarisation> },
    /// The unit of another column's number in the same row.
    Unit(Scope),
}

/// The column that a header's words name when they are run together, and any unit that follows its name.
fn named(whole: &str) -> Option<(Key, Option<Unit>)> {
    NAMES.iter().find_map(|(key, _, names)| {
        let rests =
            names.iter().filter_map(|name| whole.strip_prefix(name).filter(|rest| name.len() > 1 || rest.is_empty()));
        let unit = |rest: &str| key.unit(rest).or_else(|| key.unit(rest.strip_prefix("in")?));
        rests.into_iter().find_map(|rest| Some((*key, Some(unit(rest)?).filter(|_| !rest.is_empty()))))
    })
}

/// The column that a header names, and its unit. An error is a known column in a unit that is not.
pub(super) fn identify(header: &str) -> Result<Option<(Key, Unit)>, String> {
    Ok(match role(header)? {
        Some(Role::Value { key, unit, polarisation: None }) => Some((key, unit.unwrap_or(|x| x))),
        _ => None,
    })
}

/// An error is a known column in a unit that is not.
pub(super) fn role(header: &str) -> Result<Option<Role>, String> {
    let header = &with_feet_spelt(header);
    if header.len() > 2 * LONGEST_HEADER {
        return Ok(None);
    }
    let words = words(header);
    let plain = named(&words.concat()).map(|(key, unit)| Role::Value { key, unit, polarisation: None });
    if let Some(role) = plain.or_else(|| polarised(&words)).or_else(|| of_units(&words)) {
        return Ok(Some(role));
    }
    let Some((before, _)) = header.split_once(['(', '[']) else { return Ok(None) };
    match role(before)? {
        Some(Role::Value { key, unit: None, .. })
            if key.quantity().is_some() || matches!(key, Key::Latitude | Key::Longitude) =>
        {
            Err(format!(
                "the header {} gives a unit that is not known. Name the column {}, or use kW, W, m, ft, MHz or degrees",
                quoted(header),
                key.name()
            ))
        }
        found => Ok(found),
    }
}

/// `ERP H`, `Vertical HAAT (ft)` or `herp`.
fn polarised(words: &[String]) -> Option<Role> {
    let whole: String = words.iter().map(String::as_str).filter(|word| !word.starts_with("pol")).collect();
    let spellings = [
        (Polarisation::Horizontal, ["horizontal", "horiz", "horz", "hor", "hpol", "h"]),
        (Polarisation::Vertical, ["vertical", "vert", "ver", "vt", "vpol", "v"]),
    ];
    spellings.into_iter().find_map(|(polarisation, spellings)| {
        let mut rests = spellings
            .into_iter()
            .flat_map(|word| whole.match_indices(word))
            .map(|(at, word)| [&whole[..at], &whole[at + word.len()..]].concat());
        let (key, unit) = rests.find_map(|rest| {
            named(&rest).filter(|(key, _)| matches!(key, Key::Erp | Key::Rcamsl | Key::Agl | Key::Haat))
        })?;
        Some(Role::Value { key, unit, polarisation: Some(polarisation) })
    })
}

/// `ERP Units`, `Height unit` or `Units`.
fn of_units(words: &[String]) -> Option<Role> {
    let whole = words.concat();
    let about =
        ["units", "unit", "uom"].into_iter().find_map(|word| whole.strip_suffix(word).or(whole.strip_prefix(word)))?;
    Some(Role::Unit(match about.trim_start_matches("of") {
        "" => Scope::Unstated,
        "power" => Scope::Quantity(Quantity::Power),
        "height" | "heights" | "ht" | "elevation" | "length" => Scope::Quantity(Quantity::Height),
        name => Scope::Key(named(name).map(|(key, _)| key).filter(|key| key.quantity().is_some())?),
    }))
}

pub(super) fn recognise(row: &StringRecord) -> usize {
    row.iter().filter(|cell| cell.len() < LONGEST_HEADER && !matches!(role(cell), Ok(None))).count()
}

pub(super) fn all_names() -> String {
    NAMES.iter().map(|column| column.1).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_carry_their_units() {
        assert!(NAMES.iter().enumerate().all(|(place, column)| column.0 as usize == place && identify(column.1).unwrap().unwrap().0 == column.0));
        for (header, key, hundred) in [
            ("ERP (W)", Key::Erp, 0.1),
            ("erpKw", Key::Erp, 100.0),
            ("HAAT in feet", Key::Haat, 30.48),
            (" Lat ", Key::Latitude, 100.0),
            ("Longitude (°W)", Key::Longitude, -100.0),
            ("Call Sign", Key::CallSign, 100.0),
        ] {
            let (found, unit) = identify(header).unwrap().unwrap();
            assert!(found == key && (unit(100.0) - hundred).abs() < 1e-9, "{header}");
        }
        assert!(identify("ERP (dBW)").is_err() && identify("Lat (NAD27)").is_err());
        assert!(identify("Height").unwrap().is_none());
    }
}
