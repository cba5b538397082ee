//! What a record says of itself that cannot be so, and that would cost it its protection.

use crate::atlas::{self, Country};
use crate::rules::LPFM_MOST_KW;
use crate::station::{Class, Records, Service, Station};

/// A record with no country and no state of ours, whose site is in Canada or Mexico, is that country's.
pub(super) fn place_abroad(records: &mut Records) {
    let unplaced = |station: &&mut Station| station.country.is_empty() && atlas::state(&station.state).is_none();
    for station in records.stations.iter_mut().chain(&mut records.hidden).filter(unplaced) {
        let region = atlas::region_at(station.position);
        let is_its_country = |code: &&str| Country::of_code(code).is_some_and(|country| region == Some(country.name()));
        if let Some((code, name)) = ["CA", "MX"].into_iter().find(is_its_country).zip(region) {
            code.clone_into(&mut station.country);
            records
                .warnings
                .push(format!("{} has no country and stands in {name}, so it is taken as foreign.", station.name()));
        }
    }
}

/// A domestic FM record with the class and the power of an LPFM station is one.
pub(super) fn recognise_low_power(records: &mut Records) {
    let is_low_power = |station: &&mut Station| {
        (station.service, station.class) == (Service::Fm, Some(Class::LP1))
            && station.erp_kw <= LPFM_MOST_KW
            && !station.is_foreign()
    };
    for station in records.stations.iter_mut().chain(&mut records.hidden).filter(is_low_power) {
        station.service = Service::LowPower;
        records.warnings.push(format!("{} is of service FM and Class LP1, so it is taken as LPFM.", station.name()));
    }
}
