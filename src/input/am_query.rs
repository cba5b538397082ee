//! The text output of the FCC's AM Query, which gives the day and the night a row each.

use std::path::Path;

use super::archive::Member;
use super::fm_query::fields::{CALL_SIGN, CITY, FACILITY_ID, FREQUENCY, LICENSEE, STATE, STATUS};
use super::text::{decode, tidy};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::station::{AmStation, Records};
use crate::units::{counted, number, sexagesimal};

// The fields that are not FM Query's own. Field 0 is the empty one before the first bar.
const HOURS: usize = 5;
/// Each coordinate is a hemisphere, degrees, minutes and seconds.
const LATITUDE: usize = 19;
const LONGITUDE: usize = 23;

/// What one line of AM Query says.
enum Row {
    /// 74.1201(g) measures from the daytime site.
    Daytime(AmStation),
    /// Other hours, or an authorisation that is deleted.
    Other,
    /// It is cut short, or has no coordinates.
    Siteless,
}

/// `None` if the line is not of AM Query.
fn row(line: &str) -> Option<Row> {
    let line = Some(line.trim_start()).filter(|line| line.starts_with('|'))?;
    if !line.split('|').nth(FREQUENCY)?.trim_end().ends_with("kHz") {
        return None;
    }
    let fields: Vec<&str> = line.split('|').map(str::trim).collect();
    if fields.len() <= LICENSEE {
        return Some(Row::Siteless);
    }
    if !["DAY", "UNL"].contains(&fields[HOURS]) || fields[STATUS] == "DEL" {
        return Some(Row::Other);
    }
    let station = |position| AmStation {
        call_sign: tidy(fields[CALL_SIGN]),
        facility_id: fields[FACILITY_ID].parse().ok().filter(|id| *id > 0),
        position,
        city: tidy(fields[CITY]),
        state: tidy(fields[STATE]),
        status: tidy(fields[STATUS]),
    };
    Some(position(&fields).map(station).map_or(Row::Siteless, Row::Daytime))
}

fn position(fields: &[&str]) -> Option<Position> {
    let degrees = |first: usize, positive: &str, negative: &str| {
        let size = sexagesimal(number(fields[first + 1])?, number(fields[first + 2])?, number(fields[first + 3])?)?;
        let sign = [(positive, 1.0), (negative, -1.0)].into_iter().find(|sign| sign.0 == fields[first])?.1;
        // The FCC writes 0 for what is not given.
        (size != 0.0).then_some(sign * size)
    };
    Position::new(degrees(LATITUDE, "N", "S")?, degrees(LONGITUDE, "E", "W")?).ok()
}

/// Moves a text's AM rows into `records`. What is left keeps its line numbers, since lists may be joined in one file.
pub(super) fn take(path: &Path, text: String, records: &mut Records) -> String {
    if !text.contains("kHz") {
        return text;
    }
    let (mut rest, mut daytime, mut siteless, mut rows) = (String::new(), Vec::new(), Vec::new(), 0);
    for (index, line) in text.lines().enumerate() {
        let row = row(line);
        rows += usize::from(row.is_some());
        match row {
            None => rest += line,
            Some(Row::Daytime(station)) => daytime.push(station),
            Some(Row::Siteless) => siteless.push(index + 1),
            Some(Row::Other) => {}
        }
        rest.push('\n');
    }
    records.add_am(daytime, rows);
    records.warnings.extend(siteless.first().map(|line| {
        format!(
            "{}: left out {} with no coordinates, the first on line {line}. If one is \
             a fill-in's primary, download the file again.",
            path.file_name().unwrap_or_default().display(),
            counted(siteless.len(), "AM record")
        )
    }));
    rest
}

/// The daytime rows with a site, of a file that must be whole AM Query text.
pub(crate) fn daytime_rows(path: &Path) -> Result<String> {
    let mut rows = String::new();
    for member in Member::list(path)? {
        let text = decode(&member.name, &member.bytes()?)?;
        for (index, line) in text.lines().map(str::trim).enumerate().filter(|line| line.1.starts_with('|')) {
            if !line.ends_with('|') {
                return Err(Error::line(&member.name, index + 1, "a record is cut short. Download the file again"));
            } else if matches!(row(line), Some(Row::Daytime(_))) {
                rows.extend([line, "\n"]);
            }
        }
    }
    if rows.is_empty() {
        return Err(Error::file(path, "it holds no AM station. Save AM Query's pipe-delimited text output"));
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An invented station at 40 30 N, and some degrees west.
    fn line(call: &str, hours: &str, status: &str, west_deg: u8) -> String {
        format!(
            "|{call} |1230 kHz |AM | |{hours} |Hours |C |C |{status} |TOWN |PA |US |BL-1 |1.0 kW | | |- |77 \
             |N |40 |30 |0.0 |W |{west_deg} |0 |0.0 |INVENTED | 0.00 km | 0.00 mi | 0.00 deg |1 |a |b |\n"
        )
    }

    #[test]
    fn day_sites_are_kept_with_licences_first() {
        let text = [
            line("WDAY", "DAY", "CP", 75),
            line("WDAY", "NIG", "LIC", 76),
            "|WFM |89.9 MHz |\n".to_owned(),
            line("WDAY", "DAY", "LIC", 77),
            line("WGONE", "UNL", "DEL", 78),
            line("WLOST", "UNL", "LIC", 0),
            line("WALL", "UNL", "LIC", 79),
            line("WCUT", "UNL", "LIC", 80)[..100].to_owned(),
        ];
        let mut records = Records::default();
        let rest = take(Path::new("am.txt"), text.concat(), &mut records);
        assert_eq!(rest, "\n\n|WFM |89.9 MHz |\n\n\n\n\n\n");
        let kept = records.am_stations.iter().map(|am| (am.call_sign.as_str(), am.position.longitude));
        assert_eq!(Vec::from_iter(kept), [("WDAY", -77.0), ("WALL", -79.0), ("WDAY", -75.0)]);
        assert_eq!(records.count(), 7);
        assert!(records.warnings[0].contains("2 AM records with no coordinates, the first on line 6"));
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn real_rows_are_am_stations_and_no_neighbours() {
        let folder = std::env::var("FMCONTOUR_REFERENCE_DATA")
            .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
        let records = Records::read([Path::new(&folder).join("stations/amq_rows.txt")]).unwrap();
        assert_eq!((records.am_stations.len(), records.stations.len(), records.unusable.len()), (3, 0, 0));
        let ksub = &records.am_stations[1];
        assert_eq!([&ksub.call_sign, &ksub.city, &ksub.state, &ksub.status], ["KSUB", "CEDAR CITY", "UT", "LIC"]);
        assert_eq!(ksub.facility_id, Some(61384));
        assert!(ksub.position.distance_km(Position::wrapped(37.6975, -113.181_778)) < 0.001);
    }
}
