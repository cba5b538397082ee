//! `fetch stations`: the nation's FM Query, and TV Query for channel 6.
//!
//! The nation is one request of 13 MB. A list cut by state would lack the neighbours across its
//! lines and borders, which is how a false "clear" comes about.
//!
//! Either list may fail alone. So each is kept by itself, and the file that studies read is joined from the two.

use std::path::{Path, PathBuf};

use super::client::Client;
use super::lists::List;
use super::servers::Server;
use super::summary::{FM, Miss, Summary, TV};
use crate::cache::{Cache, Kept};
use crate::error::{Error, Result};
use crate::input::stations::Reading;
use crate::input::{Member, am_query, fm_query_text};
use crate::station::{CHANNEL_200, Records, Service};
use crate::units::counted;

const BY_HAND: &str = "stations --from FILE";
/// The field of a record that holds its channel.
const CHANNEL_FIELD: usize = 4;

struct Query {
    name: &'static str,
    path: &'static str,
    kept: Kept,
    is_tv: bool,
}

const QUERIES: [Query; 2] = [
    Query { name: FM, path: "/fcc-bin/fmq?serv=&freq=0.0&fre2=107.9&list=4&size=9", kept: Kept::FmList, is_tv: false },
    Query { name: TV, path: "/fcc-bin/tvq?chan=6&cha2=6&serv=&list=4&size=9", kept: Kept::TvList, is_tv: true },
];

fn records_in(path: &Path) -> Result<String> {
    if am_query::daytime_rows(path).is_ok() {
        return Err(Error::file(path, "it holds AM Query's records. Give those to `fmcontour fetch am --from`"));
    }
    lists_in(path)
}

fn lists_in(path: &Path) -> Result<String> {
    Member::list(path)?.iter().map(fm_query_text).collect()
}

impl Query {
    fn gives(&self, line: &str) -> bool {
        let channel = line.split('|').nth(CHANNEL_FIELD).and_then(|field| field.trim().parse::<u16>().ok());
        self.is_tv == channel.map_or_else(|| !line.contains("MHz"), |channel| channel < CHANNEL_200)
    }

    /// The list that the cache holds, and the file that it is in. An earlier version wrote only the joined file.
    fn kept(&self, cache: &Cache) -> Option<(PathBuf, List)> {
        let [own, joined] = [self.kept, Kept::Stations].map(|kept| cache.path(kept));
        let date = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
        if date(&own) >= date(&joined) {
            return List::of_file(&own, lists_in).ok().map(|list| (own, list));
        }
        List::of_file(&joined, lists_in).ok()?.only(|line| self.gives(line)).map(|list| (joined, list))
    }

    fn store(&self, client: &Client<'_>, list: List, kept: &mut Option<List>) -> Result<String> {
        let size = list.replace(client, &client.cache.path(self.kept), kept.as_ref())?;
        *kept = Some(list);
        Ok(size)
    }

    fn download(&self, client: &Client<'_>, kept: &mut Option<List>) -> Result<String, Miss> {
        let address = client.address(Server::Fcc, self.path);
        let read = |path: &Path| match records_in(path)? {
            text if text.lines().any(|line| self.gives(line)) => Ok(List::downloaded(text)),
            _ => Err(Error::file(path, "it holds records of another service")),
        };
        let miss = |why: &dyn ToString| Miss::by_hand(why.to_string(), [&address], BY_HAND);
        let list = client.read(&address, read).map_err(|failure| miss(&failure))?;
        self.store(client, list, kept).map_err(|error| miss(&error))
    }
}

/// Each list's name, and if the cache holds it, its file and its number of records.
pub(super) fn held(cache: &Cache) -> [(&'static str, Option<(PathBuf, usize)>); 2] {
    QUERIES.map(|query| (query.name, query.kept(cache).map(|(path, list)| (path, list.count()))))
}

/// Stores the lists, from the FCC or from files saved by hand. Gives the records, if any are new.
pub(crate) fn fetch(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) -> Option<Records> {
    obtain(client, from, summary).map_err(|error| summary.add("Stations", Err(error.into()))).ok().flatten()
}

fn obtain(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) -> Result<Option<Records>> {
    let saved = List::of_files(from, records_in)?;
    if saved.is_empty() {
        (client.say)("Asking the FCC for every FM station and for TV channel 6. It takes a minute or two.");
    }
    let (mut lists, mut renewed) = (QUERIES.each_ref().map(|query| query.kept(client.cache).map(|kept| kept.1)), 0);
    for (query, kept) in QUERIES.iter().zip(&mut lists) {
        let outcome = match List::joined(saved.iter().filter_map(|list| list.only(|line| query.gives(line)))) {
            Some(list) => query.store(client, list, kept).map_err(Miss::from),
            None if saved.is_empty() => query.download(client, kept),
            None if kept.is_some() => continue,
            None => {
                let url = client.address(Server::Fcc, query.path).url;
                (client.say)(&format!("warning: The cache has no list of {} yet. It is at {url}", query.name));
                continue;
            }
        };
        renewed += usize::from(outcome.is_ok());
        summary.add(query.name, outcome);
    }
    // TV alone would pass for a country with no FM stations.
    let has_fm = lists[0].is_some();
    let joined = List::joined(lists.into_iter().flatten()).filter(|_| renewed > 0 && has_fm);
    let records = joined.map(|list| store_joined(client, &list)).transpose()?;
    if saved.is_empty() && renewed == QUERIES.len() {
        client.cache.note_whole_lists()?;
    }
    Ok(records)
}

fn store_joined(client: &Client<'_>, list: &List) -> Result<Records> {
    let (target, mut records) = (client.cache.path(Kept::Stations), Records::default());
    Reading::default().add(&target, list.text.as_bytes(), &mut records)?;
    list.store(&target)?;
    let channel_6 = records.stations.iter().filter(|station| station.service == Service::Tv).count();
    (client.say)(&format!("Stored {}, {channel_6} of them on TV channel 6.", counted(records.count(), "record")));
    Ok(records)
}
