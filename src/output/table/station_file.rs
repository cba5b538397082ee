//! Stations written back out: as the station CSV, and as a proposal file.

use serde::Serialize;

use crate::contour::{Facility, HeightBasis};
use crate::error::Result;
use crate::station::{Antenna, ElevationPattern, Pattern, PatternBasis, Service, Station, Unusable};
use crate::units::rounded;

/// A row of the station CSV.
#[derive(Debug, Default, Serialize)]
pub(crate) struct StationRow {
    call_sign: String,
    facility_id: Option<u64>,
    service: &'static str,
    class: Option<String>,
    status: Option<String>,
    channel: Option<u16>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    erp_kw: Option<f64>,
    rcamsl_m: Option<f64>,
    agl_m: Option<f64>,
    haat_m: Option<f64>,
    city: Option<String>,
    state: Option<String>,
    country: Option<String>,
    licensee: Option<String>,
    file_number: Option<String>,
    lms_id: Option<String>,
    modifies: Option<String>,
    fill_in_for: Option<String>,
    pattern_basis: &'static str,
    pattern: Option<String>,
    radial_haat_m: Option<String>,
    tv6_agreement: Option<String>,
    contour_protection: Option<bool>,
    reading_service: Option<bool>,
    low_power_tv: Option<bool>,
    elevation_pattern: Option<String>,
    bays: Option<u32>,
    bay_spacing: Option<f64>,
    occupied_height_m: Option<f64>,
    note: Option<String>,
    coarse_radials: Option<bool>,
    pub(crate) partial_list: Option<bool>,
}

fn spaced(values: impl Iterator<Item = f64>) -> Option<String> {
    Some(values.map(|value| value.to_string()).collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty())
}

impl StationRow {
    /// Exactly as it was given.
    pub(crate) fn of(station: &Station) -> Self {
        let text = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
        let (basis, pattern) = match &station.antenna {
            Antenna::NonDirectional => (PatternBasis::NonDirectional, None),
            Antenna::Unknown => (PatternBasis::Unknown, None),
            Antenna::Known(pattern, basis) => (*basis, Some(pattern)),
        };
        let bays = station.elevation_pattern.as_ref().and_then(ElevationPattern::bays);
        Self {
            call_sign: station.call_sign.clone(),
            facility_id: station.facility_id,
            service: station.service.code(),
            class: station.class.map(|class| class.to_string()),
            status: text(&station.status),
            channel: Some(station.channel),
            latitude: Some(station.position.latitude),
            longitude: Some(station.position.longitude),
            erp_kw: Some(station.erp_kw),
            rcamsl_m: station.rcamsl_m,
            agl_m: station.agl_m,
            haat_m: station.haat_m,
            city: text(&station.city),
            state: text(&station.state),
            country: text(&station.country),
            licensee: text(&station.licensee),
            file_number: text(&station.file_number),
            lms_id: text(&station.lms_id),
            modifies: station.modifies.clone(),
            fill_in_for: station.fill_in_for.clone(),
            tv6_agreement: text(&station.tv6_agreements.join(" ")),
            contour_protection: station.contour_protection,
            reading_service: station.reading_service,
            low_power_tv: station.is_low_power_tv.then_some(true),
            elevation_pattern: station.elevation_pattern.as_ref().and_then(ElevationPattern::text),
            bays: bays.map(|bays| bays.count),
            bay_spacing: bays.and_then(|bays| bays.spacing),
            occupied_height_m: station.occupied_height_m,
            pattern_basis: basis.name(),
            pattern: pattern.map(Pattern::text),
            radial_haat_m: spaced(station.radial_haat_m.iter().copied()),
            note: None,
            coarse_radials: (station.has_coarse_radials && !station.radial_haat_m.is_empty()).then_some(true),
            partial_list: None,
        }
    }

    /// With its site to the 11 cm of six decimals.
    fn rounded(station: &Station) -> Self {
        let [latitude, longitude] =
            [station.position.latitude, station.position.longitude].map(|deg| Some(rounded(deg, 6)));
        Self { latitude, longitude, ..Self::of(station) }
    }

    /// A record that was not studied. Unless it lacks only terrain, a cell that a study needs is left blank, so that a
    /// study of the table cannot take it for whole either.
    pub(crate) fn unusable(unusable: &Unusable) -> Self {
        let Unusable { record, channel_known, position_known, reason, lacks_only_terrain } = unusable;
        let mut row = Self { note: Some(format!("Not studied: {reason}")), ..Self::rounded(record) };
        row.channel = row.channel.filter(|_| *channel_known);
        // An allotment needs no power.
        if !position_known || (record.service == Service::Allotment && record.class.is_some()) {
            (row.latitude, row.longitude) = (None, None);
        }
        if !lacks_only_terrain {
            (row.erp_kw, row.rcamsl_m, row.agl_m, row.haat_m, row.radial_haat_m) = Default::default();
        }
        row
    }

    /// With its radial HAATs and any recovered pattern, so that it draws the same contours with no other file.
    pub(crate) fn self_contained(facility: &Facility) -> Result<Self> {
        let mut row = Self::rounded(&facility.station);
        if facility.station.service == Service::Allotment {
            return Ok(row);
        }
        if matches!(facility.height_basis()?, HeightBasis::Published | HeightBasis::Terrain) {
            row.radial_haat_m = spaced(facility.heights()?.haat_m.iter().map(|m| rounded(f64::from(*m), 1)));
            row.coarse_radials = facility.is_on_coarse_terrain()?.then_some(true);
        }
        let antenna = facility.antenna()?;
        if let Some(pattern) = antenna.pattern.as_ref().filter(|_| row.pattern.is_none()) {
            (row.pattern_basis, row.pattern) =
                (antenna.basis.name(), spaced(pattern.by_degree().into_iter().map(|field| rounded(field, 3))));
        }
        Ok(row)
    }
}

/// A TOML proposal, ready for `check`.
pub(crate) fn proposal(station: &Station) -> std::io::Result<String> {
    toml::to_string(&StationRow::of(station)).map_err(std::io::Error::other)
}
