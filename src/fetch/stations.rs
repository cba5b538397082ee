//! `fetch stations`: the nation's FM Query, and TV Query for channel 6.
//!
//! The nation is one request of 13 MB. A list cut by state would lack the neighbours across its
//! lines and borders, which is how a false "clear" comes about.

use std::path::{Path, PathBuf};

use super::{Client, Kept, Server, store_gzipped};
use crate::error::{Error, Result};
use crate::input::{Member, fm_query_text};
use crate::station::{Records, Service};
use crate::units::counted;

const FM_QUERY: &str = "/fcc-bin/fmq?serv=&list=4&size=9";
const TV_QUERY: &str = "/fcc-bin/tvq?chan=6&cha2=6&serv=&list=4&size=9";
/// A list that has lost more than this share of its records was probably cut off between two lines.
const MOST_SHRINKAGE: f64 = 0.1;

fn records_in(path: &Path) -> Result<String> {
    Member::list(path)?.iter().map(fm_query_text).collect()
}

/// Stores the lists, from the FCC or from files saved by hand. With `force`, even much shorter ones.
pub(crate) fn fetch(client: &Client<'_>, from: &[PathBuf], force: bool) -> Result<Records> {
    let mut text = from.iter().map(|path| records_in(path)).collect::<Result<String>>()?;
    if from.is_empty() {
        let urls = [FM_QUERY, TV_QUERY].map(|path| client.url(Server::Fcc, path));
        let by_hand = format!(
            "`fmcontour fetch stations --from fm.txt --from tv.txt`. The two lists are {} and {}",
            urls[0], urls[1]
        );
        (client.say)("Asking the FCC for every FM station and for TV channel 6. It takes a minute or two.");
        for url in &urls {
            let download = client.get(url, &by_hand)?;
            text += &records_in(&download.path).map_err(|error| download.rejected(&error))?;
        }
    }
    let target = client.cache.path(Kept::Stations);
    let mut records = Records::default();
    crate::input::stations::Reading::default().add(&target, text.as_bytes(), &mut records)?;
    let earlier = client
        .cache
        .get(Kept::Stations)
        .filter(|_| !force)
        .and_then(|path| records_in(&path).ok())
        .map_or(0, |text| text.lines().count());
    if (records.count() as f64) < earlier as f64 * (1.0 - MOST_SHRINKAGE) {
        return Err(Error::Invalid(format!(
            "the new lists hold {}, where those fetched earlier hold {earlier}. They may be \
             cut short, so the earlier ones are kept. Try again later, or give --force",
            counted(records.count(), "record")
        )));
    }
    store_gzipped(&target, text.as_bytes())?;
    let channel_6 = records.stations.iter().filter(|station| station.service == Service::Tv).count();
    (client.say)(&format!(
        "Stored {}, {channel_6} of them on TV channel 6, in {}.",
        counted(records.count(), "record"),
        target.display()
    ));
    Ok(records)
}
