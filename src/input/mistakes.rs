//! Likely mistakes in a user's own neighbours and people. Each would leave someone without protection, or
//! overstate a station a thousandfold.

use rayon::prelude::*;

use super::station_row::Parsed;
use crate::atlas;
use crate::geodesy::Position;
use crate::station::{Service, Station};
use crate::units::{WATTS_PER_KW, counted};

/// The limits of translators and LPFM stations are 0.25 and 0.1 kW. A whole number from here up is their power in watts.
const SURELY_WATTS_KW: f64 = 10.0;
/// The FCC lists a few translators above their limit, but none above this.
const MOST_SECONDARY_KW: f64 = 1.0;
/// 74.1235(c): a fifth of the most that any class has.
const MOST_BOOSTER_KW: f64 = 20.0;
/// A warning names this many more stations, and counts the rest.
const NAMED: usize = 5;

/// What is almost surely wrong with a neighbour. The site of one that is not studied counts too: it decides
/// whether that record could matter.
pub(super) fn in_neighbour(parsed: &Parsed) -> Option<String> {
    let station = parsed.station();
    in_position(station.position, &station.country).or_else(|| in_facilities(station))
}

fn in_facilities(station: &Station) -> Option<String> {
    let kw = station.erp_kw;
    station.impossible_facilities().or_else(|| {
        (is_secondary(station) && kw >= SURELY_WATTS_KW && kw.fract() == 0.0).then(|| {
            format!(
                "an ERP of {kw} kW is more than any translator or LPFM station has. If it is in watts, write {kw}W, or {} in kW",
                kw / WATTS_PER_KW
            )
        })
    })
}

fn is_secondary(station: &Station) -> bool {
    matches!(station.service, Service::Translator | Service::LowPower)
}

/// A site that a lost minus sign or a swap has put on the other side of the world.
pub(super) fn in_position(position: Position, country: &str) -> Option<String> {
    let Position { latitude, longitude } = position;
    if longitude <= 0.0 && latitude >= 0.0 {
        return None;
    }
    let neighbour = match country {
        "CA" => "Canada",
        "MX" => "Mexico",
        // A country may have been left blank, so a sign that would put the site on any of the map's land is wrong.
        _ => {
            let lands_on_map = atlas::region_at(Position::wrapped(latitude, -longitude)).is_some();
            return atlas::misplacement(position, lands_on_map);
        }
    };
    // All of both lies north and west, and further west than north.
    let (north, west) = (latitude.abs().min(longitude.abs()), -latitude.abs().max(longitude.abs()));
    Some(format!(
        "latitude {latitude}, longitude {longitude} is not in {neighbour}. West longitude is \
         negative: try latitude {north}, longitude {west}"
    ))
}

/// Warnings of what is odd but could be true.
pub(super) fn warnings(file: &str, rows: &[(usize, Parsed)]) -> impl Iterator<Item = String> {
    [too_strong, no_booster, astray].into_iter().filter_map(move |test| warning(file, rows, test))
}

fn too_strong(station: &Station) -> Option<String> {
    (is_secondary(station) && station.erp_kw > MOST_SECONDARY_KW)
        .then(|| format!("{} kW is far more than its service allows. Check that it is not in watts.", station.erp_kw))
}

fn no_booster(station: &Station) -> Option<String> {
    (station.service == Service::Booster && station.erp_kw > MOST_BOOSTER_KW).then(|| {
        format!("{} kW is more than any booster has, and boosters are left out. Check its service.", station.erp_kw)
    })
}

fn astray(station: &Station) -> Option<String> {
    if station.is_foreign() {
        return None;
    }
    let place = atlas::far_from_home(station.position, &station.city, &station.state)?;
    Some(format!("its site is {place}. Check its coordinates."))
}

/// What `test` says of the first station that fails it, and the names of the next few.
fn warning(file: &str, rows: &[(usize, Parsed)], test: fn(&Station) -> Option<String>) -> Option<String> {
    let failing = rows.par_iter().filter_map(|(line, parsed)| match parsed {
        Parsed::Whole(station) => Some((line, station, test(station)?)),
        Parsed::Lacking(_) => None,
    });
    let found: Vec<_> = failing.collect();
    let ((line, station, why), rest) = found.split_first()?;
    let names: Vec<String> = rest.iter().take(NAMED).map(|(_, station, _)| station.name()).collect();
    let more = match rest.len() {
        0 => String::new(),
        count @ ..=NAMED => format!(" Likewise {}: {}.", counted(count, "other"), names.join(", ")),
        count => format!(" Likewise {}, among them {}.", counted(count, "other"), names.join(", ")),
    };
    Some(format!("{file}, line {line}: {}: {why}{more}", station.name()))
}
