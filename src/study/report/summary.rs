//! The figures that a report gives of a station and of a contour.

use serde::Serialize;

use crate::atlas::Shape;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::geodesy::Position;
use crate::rules::{class_of, haat_m};
use crate::study::Study;
use crate::units::{frequency_mhz, rounded};

/// A station as it was studied, with what was worked out for it.
///
/// ```
/// use fmcontour::{Options, Position, Records, Station, Study};
///
/// // An invented station with the most that Class A allows, whose contour the FCC puts at 28.3 km.
/// let mut proposal = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 6.0);
/// proposal.haat_m = Some(100.0);
/// let studied = Study::new(Records::sample()?, Options::default()).check(&proposal)?.proposal.unwrap();
/// assert_eq!(studied.class.as_deref(), Some("A"));
/// assert!(((studied.cover.area_km2 / std::f64::consts::PI).sqrt() - 28.3).abs() < 0.05);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct StationSummary {
    /// The call sign.
    pub call_sign: String,
    /// The call sign, or something better where that is blank or `NEW`.
    pub(crate) name: String,
    pub(crate) facility_id: Option<u64>,
    pub(crate) service: &'static str,
    /// As given, or else as derived.
    pub class: Option<String>,
    /// The channel.
    pub channel: u16,
    pub(crate) frequency_mhz: f64,
    pub(crate) status: String,
    pub(crate) file_number: String,
    pub(crate) city: String,
    pub(crate) state: String,
    pub(crate) country: String,
    pub(crate) licensee: String,
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
    /// The effective radiated power.
    pub erp_kw: f64,
    /// The height above sea level, as given or as the terrain gives it.
    pub rcamsl_m: Option<f64>,
    pub(crate) agl_m: Option<f64>,
    /// The height above average terrain, as given or as the radials give it.
    pub haat_m: f64,
    /// Where its radial heights come from.
    pub height_basis: &'static str,
    /// Where its pattern comes from.
    pub pattern_basis: &'static str,
    pub(crate) modifies: Option<String>,
    pub(crate) fill_in_for: Option<String>,
    /// Of its 60 dBu contour; or for TV, its 40 dBu contour.
    #[serde(flatten)]
    pub cover: Coverage,
    /// Of a proposal that 47 CFR 73.7002 binds: the people in that contour with no other noncommercial station.
    pub first_service_population: Option<u64>,
    /// Those with exactly one. Both are as drawn, and need population data.
    pub second_service_population: Option<u64>,
}

/// What lies inside a contour. People are an estimate, and both they and land need population data.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// Its whole area.
    pub area_km2: f64,
    /// The part that is land.
    pub land_km2: Option<f64>,
    /// The people in it.
    pub population: Option<u64>,
}

impl StationSummary {
    pub(crate) fn position(&self) -> Position {
        Position::wrapped(self.latitude, self.longitude)
    }
}

impl Study {
    pub(crate) fn summary(&self, facility: &Facility) -> Result<StationSummary> {
        let station = facility.station.clone();
        Ok(StationSummary {
            name: station.name(),
            class: class_of(facility)?.map(|class| class.to_string()),
            frequency_mhz: frequency_mhz(station.channel),
            latitude: rounded(station.position.latitude, 7),
            longitude: rounded(station.position.longitude, 7),
            rcamsl_m: facility.heights()?.rcamsl_m.map(|m| rounded(m, 1)),
            haat_m: rounded(haat_m(facility)?, 1),
            height_basis: facility.height_basis()?.name(),
            pattern_basis: facility.antenna()?.basis.name(),
            cover: self.cover(facility, self.options.rules.usual_levels(facility)[0])?,
            first_service_population: None,
            second_service_population: None,
            service: station.service.code(),
            call_sign: station.call_sign,
            facility_id: station.facility_id,
            channel: station.channel,
            status: station.status,
            file_number: station.file_number,
            city: station.city,
            state: station.state,
            country: station.country,
            licensee: station.licensee,
            erp_kw: station.erp_kw,
            agl_m: station.agl_m,
            modifies: station.modifies,
            fill_in_for: station.fill_in_for,
        })
    }

    pub(crate) fn cover(&self, facility: &Facility, level: ContourLevel) -> Result<Coverage> {
        let area_km2 = facility.contour(level)?.area_km2();
        let shape = self.options.population.as_ref().map(|_| facility.shape(level)).transpose()?;
        Ok(self.cover_of(area_km2, shape))
    }

    pub(in crate::study) fn cover_of(&self, area_km2: f64, shape: Option<Shape>) -> Coverage {
        let counted = self.options.population.as_ref().zip(shape);
        Coverage {
            area_km2: rounded(area_km2, 3),
            land_km2: counted.as_ref().map(|(_, shape)| rounded(area_km2 * self.land_evidence().land_share(shape), 3)),
            population: counted.as_ref().map(|(people, shape)| people.count(shape)),
        }
    }
}
