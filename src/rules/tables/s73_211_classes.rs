//! 47 CFR 73.210 and 73.211: the classes of station, and their limits.

use super::s73_313_haat::{computed_haat_m, haat_m};
use crate::atlas::Zone;
use crate::contour::{CARDINALS, ContourLevel, Facility};
use crate::error::Result;
use crate::propagation::Curve;
use crate::station::{Antenna, Class, Service, Station};
use crate::units::{power_text, to_db};

/// Paragraph (a)(1)(i).
pub(crate) const LEAST_KW: f64 = 0.1;
/// Paragraph (a)(3): the reference distance that allows less power than that.
pub(crate) const LEAST_KM: f64 = 6.0;
/// The most that any class has.
pub(crate) const GREATEST_KW: f64 = C.erp_kw;
/// The most that a translator or an LPFM station may have. Class D's 10 W transmitter gives no antenna so much.
pub(crate) const SECONDARY_KW: f64 = 0.25;
/// Rounding and older rules leave real stations a little over their class, but not by this factor.
const FAR_BEYOND: f64 = 1.15;
/// A zone line that passes through a city moves to take it in, so a stated class decides this near one.
const ZONE_DOUBT_KM: f64 = 10.0;

/// A row of the tables in 73.211(b).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) class: Class,
    pub(crate) erp_kw: f64,
    pub(crate) haat_m: f64,
    pub(crate) distance_km: f64,
}

const fn limits(class: Class, erp_kw: f64, haat_m: f64, distance_km: f64) -> Limits {
    Limits { class, erp_kw, haat_m, distance_km }
}

const A: Limits = limits(Class::A, 6.0, 100.0, 28.0);
const C: Limits = limits(Class::C, 100.0, 600.0, 92.0);
const ZONE_I: &[Limits] = &[A, limits(Class::B1, 25.0, 100.0, 39.0), limits(Class::B, 50.0, 150.0, 52.0)];
const ZONE_II: &[Limits] = &[
    A,
    limits(Class::C3, 25.0, 100.0, 39.0),
    limits(Class::C2, 50.0, 150.0, 52.0),
    limits(Class::C1, 100.0, 299.0, 72.0),
    limits(Class::C0, 100.0, 450.0, 83.0),
    C,
];
const CARIBBEAN: &[Limits] =
    &[limits(Class::A, 6.0, 240.0, 42.0), limits(Class::B1, 25.0, 150.0, 46.0), limits(Class::B, 50.0, 472.0, 78.0)];

/// A zone's classes, smallest first.
fn ladder(zone: Zone) -> &'static [Limits] {
    match zone {
        Zone::One | Zone::OneA => ZONE_I,
        Zone::Two => ZONE_II,
        Zone::Caribbean => CARIBBEAN,
    }
}

pub(crate) fn zone_has(zone: Zone, class: Class) -> bool {
    ladder(zone).iter().any(|limits| limits.class == class)
}

/// The limits of a class, whether or not the zone allows it.
pub(crate) fn limits_of(class: Class, zone: Zone) -> Option<Limits> {
    [ladder(zone), ZONE_I, ZONE_II].into_iter().flatten().find(|limits| limits.class == class).copied()
}

/// The smallest class whose contour reaches so far: one of the zone's own, or else one of Zone II.
pub(crate) fn class_reaching(km: f64, zone: Zone) -> Class {
    [ladder(zone), ZONE_II].into_iter().flatten().find(|limits| km <= limits.distance_km).unwrap_or(&C).class
}

/// A contour as it would be with the class's greatest ERP all round, from its reference HAAT: 73.215(b)(2).
pub(crate) fn at_class_maximum(level: ContourLevel, facility: &Facility) -> Result<ContourLevel> {
    let limits = class_of(facility)?.and_then(|class| limits_of(class, facility.site.zone()));
    let Some(limits) = limits else { return Ok(level) };
    Ok(level.presumed(to_db(limits.erp_kw) - facility.erp_dbk, limits.haat_m - haat_m(facility)?))
}

/// Gives a domestic allotment the facilities that it stands for, so that it can be drawn.
pub(crate) fn presume_facilities(record: &mut Station) {
    let zone = if ["PR", "VI"].contains(&record.state.as_str()) { Zone::Caribbean } else { Zone::Two };
    if record.service == Service::Allotment && !record.is_foreign() {
        let limits = record.class.and_then(|class| limits_of(class, zone)).unwrap_or(A);
        (record.erp_kw, record.haat_m, record.antenna) = (limits.erp_kw, Some(limits.haat_m), Antenna::NonDirectional);
        (record.rcamsl_m, record.agl_m, record.radial_haat_m) = (None, None, Vec::new());
    }
}

/// A proposal at the greatest facilities of its class, or with none of the smallest. One that is not full service is
/// LPFM, whose spacings do not go by its facilities.
pub(crate) fn largest_of_class(proposal: Station) -> Station {
    let limits = match proposal.is_full_service() {
        true => proposal.class.and_then(|class| limits_of(class, Zone::Two)).unwrap_or(A),
        false => Limits { class: Class::LP1, erp_kw: LEAST_KW, ..A },
    };
    let (class, haat_m) = (Some(limits.class), Some(limits.haat_m));
    Station { class, erp_kw: limits.erp_kw, haat_m, rcamsl_m: None, agl_m: None, radial_haat_m: Vec::new(), ..proposal }
}

/// Whether a domestic station has more power than even the class above its own allows. Class B is left out, as
/// many are grandfathered far over it.
pub(crate) fn has_far_more_than_its_class(station: &Station) -> bool {
    let most_kw = match station.class {
        Some(Class::D) => SECONDARY_KW,
        Some(Class::A) => ZONE_I[1].erp_kw,
        Some(Class::B1 | Class::C3) => ZONE_I[2].erp_kw,
        _ => f64::MAX,
    };
    station.service == Service::Fm && !station.is_foreign() && station.erp_kw > most_kw
}

/// The full-service class that a record's facilities give it, where what a user's table states is in doubt: they are
/// far beyond its class or its service, or its class is of Zone II and the site is not. The FCC's own lists are believed.
pub(crate) fn likelier_class(record: &Facility) -> Option<Class> {
    let station = Some(&record.station).filter(|station| !station.is_listed && !station.is_foreign())?;
    let at = |haat_m| PowerAndHeight::at(station.erp_kw, haat_m).ok();
    let facilities = || at(greatest_haat_m(record));
    if station.is_fm_station() && !station.is_full_service() {
        let found = (station.erp_kw > SECONDARY_KW * FAR_BEYOND).then(facilities)??;
        return Some(found.class(record.site.zone()).class);
    }
    // A class that is derived from a stated HAAT is no better than that.
    let is_stated = station.class.is_some() || station.haat_m.is_some();
    let is_assignment = matches!(station.service, Service::Fm | Service::Allotment);
    let stated = (is_stated && is_assignment).then(|| class_of(record))?.ok()??;
    let highest_m = record.highest_possible_m.max(station.haat_m.unwrap_or(0.0));
    let is_astray = !zone_has(Zone::One, stated) && zone_of(record) != Zone::Two;
    // Zone II's table is the strictest, so most records need no terrain to pass it.
    if !is_astray && !at(highest_m)?.are_far_beyond(limits_of(stated, Zone::Two)?) {
        return None;
    }
    let (zone, found) = (zone_of(record), facilities()?);
    let (limits, derived) = (limits_of(stated, zone)?, found.class(zone));
    let is_larger = derived.distance_km > limits.distance_km || (is_astray && derived.class != Class::A);
    (is_larger && (is_astray || found.are_far_beyond(limits))).then_some(derived.class)
}

/// The greater of a record's stated HAAT and that of its other heights. With neither, it is as high as it could be.
fn greatest_haat_m(record: &Facility) -> f64 {
    let station = &record.station;
    let has_others = station.rcamsl_m.or(station.agl_m).is_some() || !station.radial_haat_m.is_empty();
    let by_others = has_others.then(|| computed_haat_m(record).ok()).flatten();
    station.haat_m.into_iter().chain(by_others).reduce(f64::max).unwrap_or(record.highest_possible_m)
}

/// The largest station that the classes allow.
pub(crate) fn largest_station() -> Limits {
    C
}

/// Whether a power is some class's maximum, which paragraph (b)(1)(ii) bars from above its reference height.
pub(crate) fn is_class_maximum(erp_kw: f64) -> bool {
    ZONE_II.iter().any(|limits| limits.erp_kw == erp_kw)
}

/// A station's power and height, and the reference distance of 73.211(b)(1)(i).
#[derive(Debug, Clone, Copy)]
pub(crate) struct PowerAndHeight {
    pub(crate) erp_kw: f64,
    haat_m: f64,
    pub(crate) distance_km: f64,
}

impl PowerAndHeight {
    pub(crate) fn of(facility: &Facility) -> Result<Self> {
        Self::at(facility.peak_erp_kw(), haat_m(facility)?)
    }

    fn at(erp_kw: f64, haat_m: f64) -> Result<Self> {
        let distance_km = Curve::F50_50.distance_km(erp_kw, haat_m, ContourLevel::SERVICE.dbu)?.round();
        Ok(Self { erp_kw, haat_m, distance_km })
    }

    /// 73.211(b)(1)(ii) and (b)(2). HAAT is licensed in whole metres.
    pub(crate) fn exceed(&self, limits: Limits) -> bool {
        let too_high = self.haat_m.round() > limits.haat_m;
        self.erp_kw > limits.erp_kw
            || (too_high && (self.erp_kw == limits.erp_kw || self.distance_km > limits.distance_km))
    }

    fn are_far_beyond(&self, limits: Limits) -> bool {
        self.erp_kw > limits.erp_kw * FAR_BEYOND || self.distance_km > limits.distance_km * FAR_BEYOND
    }

    /// Whether they meet 73.211(a) for the class above `lower`.
    fn outgrow(&self, lower: Limits) -> bool {
        self.erp_kw > lower.erp_kw
            || self.distance_km > lower.distance_km
            || (self.erp_kw == GREATEST_KW && self.haat_m.round() > lower.haat_m)
    }

    /// 73.210(b). Facilities beyond the zone's largest class are given that class.
    pub(crate) fn class(&self, zone: Zone) -> Limits {
        let ladder = ladder(zone);
        ladder.iter().copied().find(|limits| !self.outgrow(*limits)).unwrap_or(ladder[ladder.len() - 1])
    }

    pub(crate) fn against(&self, limits: Limits) -> String {
        format!(
            "{} at {:.0} m HAAT has a reference distance of {} km. Class {} \
             allows {} at {} m, or less power from higher up to {} km.",
            power_text(self.erp_kw),
            self.haat_m.round() + 0.0,
            self.distance_km,
            limits.class,
            power_text(limits.erp_kw),
            limits.haat_m,
            limits.distance_km
        )
    }
}

/// An applicant's facilities, the class that they are held to, and its zone.
pub(crate) struct Classification {
    pub(crate) facilities: PowerAndHeight,
    pub(crate) limits: Limits,
    pub(crate) zone: Zone,
}

impl Classification {
    pub(crate) fn of(applicant: &Facility) -> Result<Self> {
        let (facilities, zone) = (PowerAndHeight::of(applicant)?, zone_of(applicant));
        let beyond_every_class = ladder(zone).last().is_some_and(|largest| facilities.exceed(*largest));
        let stated = applicant.station.class.and_then(|class| limits_of(class, zone)).filter(|_| !beyond_every_class);
        Ok(Self { facilities, limits: stated.unwrap_or_else(|| facilities.class(zone)), zone })
    }

    pub(crate) fn derived(&self) -> Class {
        self.facilities.class(self.zone).class
    }

    /// Whether the zone has a class, and the facilities are within it.
    pub(crate) fn allows(&self, class: Class) -> bool {
        ladder(self.zone).iter().any(|limits| limits.class == class && !self.facilities.exceed(*limits))
    }
}

/// The site's zone, and then those at a distance from it.
pub(crate) fn zones_around(facility: &Facility, km: f64) -> impl Iterator<Item = Zone> {
    let beside = CARDINALS.iter().map(move |azimuth| Zone::at(facility.site.frame.destination(*azimuth as f64, km)));
    std::iter::once(facility.site.zone()).chain(beside)
}

/// The site's zone, or one beside it that allows the stated class.
fn zone_of(applicant: &Facility) -> Zone {
    let Some(stated) = applicant.station.class else { return applicant.site.zone() };
    let mut zones = zones_around(applicant, ZONE_DOUBT_KM);
    zones.find(|zone| zone_has(*zone, stated)).unwrap_or(applicant.site.zone())
}

/// The class of an FM station or allotment: as given, or else derived, never as D.
pub(crate) fn class_of(facility: &Facility) -> Result<Option<Class>> {
    let station = &facility.station;
    // No domestic table has a row for these, so a station that bore one would escape its spacing.
    let unlisted = matches!(station.class, Some(Class::A1 | Class::AA | Class::LP1)) && !station.is_foreign();
    match station.service {
        Service::Allotment if unlisted || (station.class == Some(Class::D) && !station.is_foreign()) => {
            return Ok(Some(Class::A));
        }
        Service::Fm if unlisted || station.class.is_none() => {}
        _ => return Ok(station.class),
    }
    Ok(Some(PowerAndHeight::of(facility)?.class(facility.site.zone()).class))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    #[test]
    fn each_class_distance_is_where_the_curves_put_it() {
        for limits in [ZONE_I, ZONE_II, CARIBBEAN].concat() {
            let km = Curve::F50_50.distance_km(limits.erp_kw, limits.haat_m, 60.0).unwrap();
            assert_eq!(km.round(), limits.distance_km, "{limits:?}");
        }
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("73.211");
        for (rows, zone, count) in [(&tables[0], Zone::Two, 8), (&tables[1], Zone::Caribbean, 3)] {
            assert_eq!(rows.len(), count);
            for row in rows {
                let limits = limits_of(row[0].parse().unwrap(), zone).unwrap();
                assert_eq!([limits.erp_kw, limits.haat_m, limits.distance_km], [1, 2, 3].map(|i| numbers(&row[i])[0]));
            }
        }
    }
}
