//! `fetch patterns`: three LMS tables, kept as one short list; a fourth's 73.215 flags, where it has them; and the FCC's contour points.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use jiff::{SignedDuration, Timestamp};

use super::client::Client;
use super::download::{Download, Failure, reason};
use super::servers::{Address, Server};
use super::store::gzipped;
use super::summary::{FLAGS, LICENSED, Miss, PUBLISHED, Summary};
use crate::cache::Kept;
use crate::error::{Error, Result};
use crate::input::patterns::{LIST_HEADER, Sources};
use crate::input::protection_flags::{self, Flags};
use crate::input::{Member, count_contours, is_contour_points, lms};
use crate::output::staging::replace;
use crate::units::counted;

const CONTOURS: &str = "/bureaus/mb/databases/map/FM_service_contour_current.zip";
/// Today's tables may not exist yet, or may be half made.
const DAYS_BACK: i64 = 4;
/// The folders are dated in US Eastern time.
const EASTERN_HOURS_BEHIND: i64 = 5;

/// Which of the two sources to fetch.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Source {
    /// Both of these. Either one is enough
    Both,
    /// The licensed patterns
    Lms,
    /// The FCC's published contours, which give heights and approximate patterns
    Contours,
}

/// Stores the patterns, from the FCC or from files saved by hand.
pub(crate) fn fetch(client: &Client<'_>, source: Source, from: &[PathBuf], summary: &mut Summary<'_>) {
    match source {
        _ if !from.is_empty() => {
            import(client, source, from, summary).unwrap_or_else(|error| summary.add("Patterns", Err(error.into())))
        }
        Source::Both => summary.add_either([(LICENSED, licensed(client)), (PUBLISHED, published(client))]),
        Source::Lms => summary.add(LICENSED, licensed(client)),
        Source::Contours => summary.add(PUBLISHED, published(client)),
    }
}

/// Each file is known by its content.
fn import(client: &Client<'_>, source: Source, from: &[PathBuf], summary: &mut Summary<'_>) -> Result<()> {
    let found = Sources::find(from)?;
    let tables = if source == Source::Contours { Ok(None) } else { found.tables() }.transpose();
    let holds_contours =
        |file: &&PathBuf| Member::list(file).is_ok_and(|members| members.iter().any(is_contour_points));
    let mut contours = found.files.iter().filter(|file| source != Source::Lms && holds_contours(file));
    let (contours, another) = (contours.next(), contours.next());
    let has_flag_table = source != Source::Contours && (!found.flags.is_empty() || found.lacks_flag_column);
    if let Some(another) = another {
        return Err(Error::file(
            another,
            "this is a second contour points file, and the cache keeps one. Give just one",
        ));
    } else if tables.is_none() && contours.is_none() && !has_flag_table {
        let wanted = if source == Source::Contours { "contour points" } else { "LMS table" };
        return Err(Error::file(&from[0], format!("it holds no {wanted}. Check the file, or leave --source out")));
    }
    if has_flag_table {
        let flags = flags_of(&found, &from[0]).map_err(|error| reason(&error));
        // Beside other data the table is optional. Alone, it is all that was asked for.
        match (flags, tables.is_some() || contours.is_some()) {
            (Err(why), false) => return Err(Error::file(&from[0], format!("{why}, so there is nothing to store"))),
            (flags, _) => summary.add(FLAGS, store_flags(client, flags).map_err(Miss::from)),
        }
    }
    if let Some(tables) = tables {
        let stored = tables.and_then(|tables| PatternList::of(&tables, &from[0])?.store(client));
        summary.add(LICENSED, stored.map_err(Miss::from));
    }
    if let Some(file) = contours {
        summary.add(PUBLISHED, Contours::of(file).and_then(|contours| contours.store(client)).map_err(Miss::from));
    }
    Ok(())
}

/// The usable patterns of the LMS tables, a line each.
struct PatternList {
    text: String,
    /// What it holds and lacks, in words.
    size: String,
}

impl PatternList {
    fn of(tables: &[Member; 3], path: &Path) -> Result<Self> {
        let (mut text, mut usable, mut unusable, mut ragged) = (format!("{LIST_HEADER}\n"), 0, 0, false);
        for (filing, pattern) in lms::patterns(tables, |filing| !filing.contains([',', '\n']))? {
            match pattern {
                Ok(pattern) => {
                    let _ = writeln!(text, "{filing},{}", pattern.text());
                    usable += 1;
                }
                // Such a row's filing is not known for sure, so there is no telling how many they are.
                Err(why) if why == lms::RAGGED => ragged = true,
                Err(_) => unusable += 1,
            }
        }
        if usable == 0 {
            return Err(Error::file(path, "the tables hold no directional pattern. Download them again"));
        }
        let mut size = counted(usable, "pattern");
        if unusable > 0 {
            size += &format!(". Incomplete or ambiguous, and so unknown: {unusable}");
        }
        if ragged {
            size += ". Some rows have the wrong number of fields, so their patterns are unknown";
        }
        Ok(Self { text, size })
    }

    fn store(self, client: &Client<'_>) -> Result<String> {
        gzipped(&client.cache.path(Kept::Patterns), self.text.as_bytes(), SystemTime::now()).map(|()| self.size)
    }
}

/// The name of the LMS folder of so many days ago.
fn day(days_ago: i64) -> String {
    let then = Timestamp::now() - SignedDuration::from_hours(EASTERN_HOURS_BEHIND + 24 * days_ago);
    then.strftime("%m-%d-%Y").to_string()
}

fn table_address(client: &Client<'_>, day: &str, table: &str) -> Address {
    client.address(Server::Lms, &format!("/dataentry/api/download/dbfile/{day}/{table}.zip"))
}

fn table_addresses(client: &Client<'_>, day: &str) -> [Address; 3] {
    lms::TABLES.map(|(table, _)| table_address(client, day, table))
}

fn flags_of(found: &Sources, path: &Path) -> Result<Flags> {
    let flags = protection_flags::read(&found.flags, |_| true)?;
    if flags.is_empty() { Err(Error::file(path, "the table marks no filing")) } else { Ok(flags) }
}

fn flags_of_day(client: &Client<'_>, day: &str) -> Result<Flags, String> {
    let download = client.download(&table_address(client, day, protection_flags::TABLE));
    let download = download.map_err(|failure| failure.to_string().split(". ").next().unwrap_or_default().to_owned())?;
    let found = Sources::find(std::slice::from_ref(&download.path));
    found.and_then(|found| flags_of(&found, &download.path)).map_err(|error| reason(&error))
}

/// Having none is no failure. A filing's flag never changes, so earlier ones stay good.
fn store_flags(client: &Client<'_>, flags: Result<Flags, String>) -> Result<String> {
    let flags = match flags {
        Ok(flags) => flags,
        Err(why) => return Ok(format!("No new 73.215 flags, which a study can do without: {why}")),
    };
    gzipped(&client.cache.path(Kept::Flags), protection_flags::text(&flags).as_bytes(), SystemTime::now())?;
    Ok(format!("The 73.215 flag of {}", counted(flags.len(), "filing")))
}

fn patterns_of_day(client: &Client<'_>, day: &str) -> Result<PatternList, Failure> {
    let addresses = table_addresses(client, day);
    let downloads: Vec<Download> =
        addresses.iter().map(|address| client.download(address)).collect::<Result<_, _>>()?;
    let paths: Vec<PathBuf> = downloads.iter().map(|download| download.path.clone()).collect();
    let read = || {
        let tables = Sources::find(&paths)?.tables()?.ok_or_else(|| Error::file(&paths[0], "it holds no LMS table"))?;
        PatternList::of(&tables, &paths[0])
    };
    read().map_err(|error| Failure::rejected(&error))
}

/// The newest day's tables that can be had and read.
fn licensed(client: &Client<'_>) -> Result<String, Miss> {
    let mut telling = Failure::Absent;
    for day in (0..=DAYS_BACK).map(day) {
        match patterns_of_day(client, &day) {
            Ok(list) => {
                let patterns = list.store(client)?;
                return Ok(format!(
                    "From the tables of {day}: {patterns}. {}",
                    store_flags(client, flags_of_day(client, &day))?
                ));
            }
            Err(failure) if telling == Failure::Absent => telling = failure,
            Err(_) => {}
        }
    }
    let why = format!("for today and the {DAYS_BACK} days before, {telling}");
    Err(Miss::by_hand(why, &table_addresses(client, &day(1)), "patterns --from FOLDER"))
}

/// The contour points file, which is kept as it came.
struct Contours {
    count: usize,
    bytes: Vec<u8>,
}

impl Contours {
    fn of(path: &Path) -> Result<Self> {
        let members = Member::list(path)?;
        let count = members.iter().filter(|member| is_contour_points(member)).map(count_contours).sum::<Result<_>>()?;
        if count == 0 {
            return Err(Error::file(path, "it holds no contour. Download it again"));
        }
        Ok(Self { count, bytes: std::fs::read(path).map_err(|cause| Error::read(path, cause))? })
    }

    fn store(self, client: &Client<'_>) -> Result<String> {
        replace(&client.cache.path(Kept::Contours), &self.bytes).map(|()| counted(self.count, "contour"))
    }
}

fn published(client: &Client<'_>) -> Result<String, Miss> {
    let address = client.address(Server::Fcc, CONTOURS);
    let contours = client.read(&address, Contours::of);
    Ok(contours.map_err(|failure| Miss::by_hand(failure, [&address], "patterns --from FILE"))?.store(client)?)
}
