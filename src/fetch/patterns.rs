//! `fetch patterns`: three LMS tables, kept as one short list; or the FCC's contour points.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::download::{Download, failure};
use super::{Client, Kept, Server, store_gzipped};
use crate::error::{Error, Result};
use crate::input::patterns::{LIST_HEADER, Sources};
use crate::input::{Member, count_contours, lms};
use crate::output::staging::replace;
use crate::units::counted;

const CONTOURS: &str = "/bureaus/mb/databases/map/FM_service_contour_current.zip";
/// Today's tables may not exist yet.
const DAYS_BACK: i64 = 4;
/// The folders are dated in US Eastern time.
const EASTERN_HOURS_BEHIND: i64 = 5;

/// The licensed patterns, from the FCC or from files saved by hand.
pub(crate) fn licensed(client: &Client<'_>, from: &[PathBuf]) -> Result<()> {
    let downloads = if from.is_empty() { download_tables(client)? } else { Vec::new() };
    let blame = |error: Error| downloads.first().map_or(error.clone(), |download| download.rejected(&error));
    let paths: Vec<PathBuf> =
        downloads.iter().map(|download| download.path.clone()).chain(from.iter().cloned()).collect();
    let Some(tables) = Sources::find(&paths).and_then(|sources| sources.tables()).map_err(blame)? else {
        return Err(blame(Error::file(
            &paths[0],
            "it holds no LMS table. For the contour points file, add --source contours",
        )));
    };
    let patterns = lms::patterns(&tables, |_| true).map_err(blame)?;
    let mut list = format!("{LIST_HEADER}\n");
    let mut count = 0;
    for (filing, pattern) in patterns
        .iter()
        .filter(|each| !each.0.contains([',', '\n']))
        .filter_map(|(filing, pattern)| Some((filing, pattern.as_ref().ok()?)))
    {
        let _ = writeln!(list, "{filing},{}", pattern.text());
        count += 1;
    }
    if count == 0 {
        return Err(blame(Error::file(&paths[0], "the tables hold no directional pattern. Download them again")));
    }
    let target = client.cache.path(Kept::Patterns);
    store_gzipped(&target, list.as_bytes())?;
    let unusable = patterns.len() - count;
    (client.say)(&format!(
        "Stored {} in {}. Another {unusable} were incomplete or ambiguous, and stay unknown.",
        counted(count, "licensed pattern"),
        target.display()
    ));
    Ok(())
}

fn download_tables(client: &Client<'_>) -> Result<Vec<Download>> {
    let mut url = String::new();
    for days in 0..=DAYS_BACK {
        let day = (jiff::Timestamp::now() - jiff::SignedDuration::from_hours(EASTERN_HOURS_BEHIND + 24 * days))
            .strftime("%m-%d-%Y")
            .to_string();
        let by_hand = "`fmcontour fetch patterns --from FOLDER`, with app_location.zip, \
            app_antenna.zip and app_antenna_field_value.zip from there in FOLDER";
        let mut downloads = Vec::new();
        for (table, _) in lms::TABLES {
            url = client.url(Server::Lms, &format!("/dataentry/api/download/dbfile/{day}/{table}.zip"));
            let Some(download) = client.find(&url, by_hand)? else { break };
            downloads.push(download);
        }
        if downloads.len() == lms::TABLES.len() {
            return Ok(downloads);
        }
    }
    Err(failure(
        &url,
        &format!(
            "the server has no tables for today or the {DAYS_BACK} days before \
             (404). Try `fmcontour fetch patterns --source contours`"
        ),
    ))
}

/// The contour points file, which is kept as it came.
pub(crate) fn contours(client: &Client<'_>, from: Option<&Path>) -> Result<()> {
    let store = |path: &Path| {
        let counts: Vec<Result<usize>> = Member::list(path)?.iter().map(count_contours).collect();
        let count: usize = counts.iter().flatten().sum();
        if count == 0 {
            return Err(counts
                .into_iter()
                .find_map(Result::err)
                .unwrap_or_else(|| Error::file(path, "it holds no contour. Download it again")));
        }
        Ok((count, std::fs::read(path).map_err(|cause| Error::read(path, cause))?))
    };
    let (count, bytes) = client.obtain(
        from,
        &client.url(Server::Fcc, CONTOURS),
        "`fmcontour fetch patterns --source contours --from FILE`",
        store,
    )?;
    let target = client.cache.path(Kept::Contours);
    replace(&target, &bytes)?;
    (client.say)(&format!("Stored {} in {}.", counted(count, "published contour"), target.display()));
    Ok(())
}
