//! Stations' patterns: finding each source among the paths, and joining it to the stations.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use super::archive::{Member, files_of};
use super::{contour_points, lms, protection_flags};
use crate::advice;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::rules::service_contour;
use crate::station::PublishedContour;
use crate::station::{Antenna, Pattern, PatternBasis, Records, Station};

/// The first line of the list of licensed patterns that `fetch` keeps.
pub(crate) const LIST_HEADER: &str = "lms_id,pattern";
/// A published contour centred further than this from the record's site is of another site.
const SAME_SITE_KM: f64 = 1.0;

#[derive(Default)]
pub(crate) struct Sources {
    tables: [Option<Member>; 3],
    lists: Vec<Member>,
    contours: Vec<Member>,
    /// The tables that tell 73.215 stations.
    pub(crate) flags: Vec<Member>,
    /// Whether there is such a table without that column.
    pub(crate) lacks_flag_column: bool,
    /// The files that hold them.
    pub(crate) files: Vec<PathBuf>,
}

impl Sources {
    pub(crate) fn find(paths: &[PathBuf]) -> Result<Self> {
        let mut sources = Self::default();
        for path in paths {
            let before = sources.files.len();
            for file in files_of(path)? {
                let mut useful = false;
                for member in Member::list(&file)? {
                    let start = member.start()?;
                    match lms::recognise(&start) {
                        Some(table) => sources.tables[table] = Some(member),
                        None if start.starts_with(LIST_HEADER) => sources.lists.push(member),
                        None if contour_points::recognise(&start) => sources.contours.push(member),
                        None if protection_flags::recognise(&start) => sources.flags.push(member),
                        None if protection_flags::is_named_so(&member) => sources.lacks_flag_column = true,
                        None => continue,
                    }
                    useful = true;
                }
                sources.files.extend(useful.then_some(file));
            }
            if sources.files.len() == before {
                return Err(Error::file(path, format!("it holds no antenna patterns. {}", advice::GIVE_PATTERNS)));
            }
        }
        Ok(sources)
    }

    /// The three LMS tables, unless there are none.
    pub(crate) fn tables(&self) -> Result<Option<[Member; 3]>> {
        match &self.tables {
            [Some(a), Some(b), Some(c)] => Ok(Some([a.clone(), b.clone(), c.clone()])),
            [None, None, None] => Ok(None),
            tables => {
                let missing: Vec<&str> =
                    tables.iter().zip(lms::TABLES).filter(|table| table.0.is_none()).map(|table| table.1.0).collect();
                Err(Error::Invalid(format!(
                    "{} has some LMS tables, but not {}. Add it, or \
                     give the folder or zip that holds all three",
                    advice::PATTERN_FILES,
                    missing.join(" or ")
                )))
            }
        }
    }

    /// Gives directional stations their licensed patterns, and every station its published contour and its
    /// 73.215 flag.
    pub(crate) fn apply(&self, records: &mut Records, with_terrain: bool) -> Result<()> {
        let lacks_pattern = |station: &Station| {
            matches!(station.antenna, Antenna::Unknown | Antenna::Known(_, PatternBasis::Recovered))
        };
        let wanted = by_filing(&records.stations, lacks_pattern);
        let mut licensed = self
            .tables()?
            .map(|tables| lms::patterns(&tables, |filing| wanted.contains_key(filing)))
            .transpose()?
            .unwrap_or_default();
        for list in &self.lists {
            read_list(list, |filing| wanted.contains_key(filing), &mut licensed)?;
        }
        let mut joined = licensed.len();
        for (filing, pattern) in licensed {
            for station in wanted[&filing].iter().copied() {
                match &pattern {
                    Ok(pattern) => {
                        records.stations[station].antenna = Antenna::Known(pattern.clone(), PatternBasis::Licensed)
                    }
                    Err(why) => records.warnings.push(format!(
                        "{}: its licensed pattern was not used: {why}.",
                        records.stations[station].name()
                    )),
                }
            }
        }
        joined += self.add_contours(records)?;
        self.add_flags(records)?;
        let has_patterns = self.tables.iter().flatten().chain(&self.lists).chain(&self.contours).next().is_some();
        if has_patterns && joined == 0 && records.stations.iter().any(|station| station.antenna == Antenna::Unknown) {
            records.warnings.push(
                "The patterns matched no directional station. They join on \
                 the LMS filing id, which older FM Query files lack."
                    .to_owned(),
            );
        }
        if !with_terrain
            && records.stations.iter().any(|station| {
                station.published.is_some() && station.antenna == Antenna::Unknown && station.radial_haat_m.is_empty()
            })
        {
            records.warnings.push(
                "A pattern cannot be recovered from a published contour without terrain. Give --terrain.".to_owned(),
            );
        }
        Ok(())
    }

    /// A flag that a station table gives stays.
    fn add_flags(&self, records: &mut Records) -> Result<()> {
        if self.flags.is_empty() {
            let warning = format!(
                "The LMS table {} has no 73.215 column, so no station's is known from it.",
                protection_flags::TABLE
            );
            records.warnings.extend(self.lacks_flag_column.then_some(warning));
            return Ok(());
        }
        let wanted =
            by_filing(&records.stations, |station| station.is_full_service() && station.contour_protection.is_none());
        for (filing, flag) in protection_flags::read(&self.flags, |filing| wanted.contains_key(filing))? {
            wanted[&filing].iter().for_each(|station| records.stations[*station].contour_protection = Some(flag));
        }
        Ok(())
    }

    /// Returns how many contours were of a record.
    fn add_contours(&self, records: &mut Records) -> Result<usize> {
        let wanted = by_filing(&records.stations, |station| station.is_fm_station() && !self.contours.is_empty());
        let mut joined = 0;
        let mut add = |key: &str, site: Position, radii_km| {
            joined += 1;
            for index in &wanted[key] {
                let station = &mut records.stations[*index];
                if station.position.distance_km(site) <= SAME_SITE_KM {
                    let field_dbu = service_contour(station, station.class).dbu;
                    station.published = Some(Arc::new(PublishedContour { field_dbu, radii_km }));
                } else if station.antenna != Antenna::NonDirectional {
                    let name = station.name();
                    records
                        .warnings
                        .push(format!("{name}: its published contour is of another site, and was not used."));
                }
            }
        };
        for member in &self.contours {
            contour_points::read(member, |key| wanted.contains_key(key), &mut add)?;
        }
        Ok(joined)
    }
}

/// The places of the chosen stations, by their LMS filing ids and their file numbers.
fn by_filing(stations: &[Station], chosen: impl Fn(&Station) -> bool) -> HashMap<String, Vec<usize>> {
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, station) in stations.iter().enumerate().filter(|(_, station)| chosen(station)) {
        for key in [&station.lms_id, &station.file_number].into_iter().filter(|key| !key.is_empty()) {
            places.entry(key.clone()).or_default().push(index);
        }
    }
    places
}

fn read_list(
    member: &Member,
    wanted: impl Fn(&str) -> bool,
    patterns: &mut BTreeMap<String, Result<Pattern, String>>,
) -> Result<()> {
    member.lines(|line, bytes| {
        if let Some((filing, text)) =
            String::from_utf8_lossy(bytes).split_once(',').filter(|row| line > 1 && wanted(row.0))
        {
            patterns
                .insert(filing.to_owned(), Ok(text.parse().map_err(|error| Error::line(&member.name, line, error))?));
        }
        Ok(true)
    })
}
