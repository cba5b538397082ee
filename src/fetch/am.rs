//! `fetch am`: the nation's AM Query, of which the daytime rows are kept.

use std::path::PathBuf;

use super::client::Client;
use super::lists::List;
use super::servers::Server;
use super::summary::{AM, Miss, Summary};
use crate::cache::Kept;
use crate::input::am_query::daytime_rows;

const AM_QUERY: &str = "/fcc-bin/amq?state=&freq=530&fre2=1700&list=4&size=9";

/// Stores the list, from the FCC or from files saved by hand.
pub(crate) fn fetch(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) {
    summary.add(AM, obtain(client, from));
}

fn obtain(client: &Client<'_>, from: &[PathBuf]) -> Result<String, Miss> {
    let target = client.cache.path(Kept::Am);
    let store = |list: List| list.replace(client, &target, List::of_file(&target, daytime_rows).ok().as_ref());
    if let Some(list) = List::joined(List::of_files(from, daytime_rows)?) {
        return Ok(store(list)?);
    }
    let address = client.address(Server::Fcc, AM_QUERY);
    let miss = |why: &dyn ToString| Miss::by_hand(why.to_string(), [&address], "am --from FILE");
    let text = client.read(&address, daytime_rows).map_err(|failure| miss(&failure))?;
    store(List::downloaded(text)).map_err(|error| miss(&error))
}
