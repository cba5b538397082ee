//! Stations that a caller made, held to what a row of a station table is held to.

use super::mistakes;
use super::station_row::{Parsed, country, status};
use super::text::tidy;
use crate::error::{Error, Result};
use crate::station::{Records, Service, Station};
use crate::units::parse_channel;

impl Records {
    /// Records from plain values, treated as the rows of a station table are.
    ///
    /// A value that no station could have is an error. A station that only lacks something, such as a height, is
    /// listed in [`Report::not_studied`](crate::Report::not_studied) and keeps a study that it could affect from being
    /// clear. Copies are kept once. The list is trusted to hold every neighbour.
    ///
    /// ```
    /// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
    ///
    /// // Two invented 6 kW stations on one channel, 56 km apart.
    /// let station = |call_sign, latitude| -> fmcontour::Result<Station> {
    ///     let mut station = Station::new(call_sign, 210, Position::new(latitude, -98.0)?, 6.0);
    ///     station.haat_m = Some(100.0);
    ///     Ok(station)
    /// };
    /// let study = Study::new(Records::from_stations([station("OLD", 38.5)?])?, Options::default());
    /// assert_eq!(study.check(&station("NEW", 39.0)?)?.verdict, Outcome::Prohibited);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn from_stations(stations: impl IntoIterator<Item = Station>) -> Result<Self> {
        let mut records = Self::default();
        for (number, station) in (1usize..).zip(stations) {
            let name = format!("station {number} ({})", tidy(&station.name()));
            match checked(station).map_err(|fault| Error::Invalid(fault).of_station(&name))? {
                Parsed::Whole(station) => records.add(station),
                Parsed::Lacking(unusable) => records.add_unusable(unusable),
            }
        }
        if records.count() == 0 {
            return Err(Error::Invalid(
                "there is no station, so anything would be clear. Give at least one".to_owned(),
            ));
        }
        records.settle();
        Ok(records)
    }
}

fn checked(mut station: Station) -> Result<Parsed, String> {
    tidy_texts(&mut station)?;
    station.facility_id = station.facility_id.filter(|id| *id > 0);
    check_channel(&station)?;
    check_amounts(&station)?;
    let blanks = [
        (station.call_sign.is_empty(), "call_sign"),
        (station.class.is_none() && station.service == Service::Allotment, "class"),
    ];
    let parsed = Parsed::of(station, &blanks);
    mistakes::in_neighbour(&parsed).map_or(Ok(parsed), Err)
}

fn tidy_texts(station: &mut Station) -> Result<(), String> {
    let Station { call_sign, file_number, city, licensee, modifies, fill_in_for, .. } = station;
    for text in [call_sign, file_number, city, licensee].into_iter().chain(modifies).chain(fill_in_for) {
        *text = tidy(text);
    }
    station.status = status(&tidy(&station.status));
    station.state = tidy(&station.state).to_uppercase();
    station.country = match tidy(&station.country).as_str() {
        "" => String::new(),
        text => country(text)?,
    };
    Ok(())
}

fn check_channel(station: &Station) -> Result<(), String> {
    let channel = station.channel;
    if station.service == Service::Tv {
        let known = super::station_row::TV_CHANNELS.contains(&channel);
        return if known { Ok(()) } else { Err(format!("{channel} is not a TV channel. Use 6")) };
    }
    match parse_channel(&channel.to_string()) {
        Ok(parsed) if parsed == channel => Ok(()),
        _ => Err(format!("{channel} is not an FM channel. Use one from 200 to 300")),
    }
}

fn check_amounts(station: &Station) -> Result<(), String> {
    if station.erp_kw < 0.0 {
        return Err(format!("erp_kw is {}, which is negative. Give the power in kW", station.erp_kw));
    }
    let single = [
        ("erp_kw", Some(station.erp_kw)),
        ("rcamsl_m", station.rcamsl_m),
        ("agl_m", station.agl_m),
        ("haat_m", station.haat_m),
    ];
    let radials = station.radial_haat_m.iter().map(|haat_m| ("radial_haat_m", *haat_m));
    let mut amounts = single.into_iter().filter_map(|(name, value)| Some((name, value?))).chain(radials);
    match amounts.find(|(_, value)| !value.is_finite()) {
        Some((name, value)) => Err(format!("{name} is {value}. Give a finite number")),
        None => Ok(()),
    }
}
