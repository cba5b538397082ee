//! `fetch towers`: the FCC's register of antenna structures, of which the built ones are kept as a table.

use std::path::PathBuf;
use std::time::SystemTime;

use super::client::Client;
use super::lists::is_much_shorter;
use super::servers::Server;
use super::store::gzipped;
use super::summary::{Miss, Summary, TOWERS};
use crate::cache::Kept;
use crate::error::{Error, Result};
use crate::input::towers::{self, COLUMNS, Towers};
use crate::station::Tower;
use crate::units::counted;

const REGISTER: &str = "/download/pub/uls/complete/r_tower.zip";

/// Stores the towers, from the FCC or from files saved by hand.
pub(crate) fn fetch(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) {
    summary.add(TOWERS, obtain(client, from));
}

fn obtain(client: &Client<'_>, from: &[PathBuf]) -> Result<String, Miss> {
    if let [path, more @ ..] = from {
        return Ok(store(client, &towers::read(path, more)?)?);
    }
    let address = client.address(Server::Uls, REGISTER);
    let miss = |why: &dyn ToString| Miss::by_hand(why.to_string(), [&address], "towers --from FILE");
    let found = client.read(&address, |path| Tower::read_all(path)).map_err(|failure| miss(&failure))?;
    store(client, &found).map_err(|error| miss(&error))
}

fn store(client: &Client<'_>, Towers { towers, warnings }: &Towers) -> Result<String> {
    let (target, size) = (client.cache.path(Kept::Towers), counted(towers.len(), "built tower"));
    let earlier = if client.settings.force { 0 } else { Tower::read_all(&target).map_or(0, |kept| kept.towers.len()) };
    if is_much_shorter(towers.len(), earlier) {
        return Err(Error::Invalid(format!(
            "the new register holds {size}, where the one fetched earlier holds {earlier}. It may be cut short, so \
             the earlier one is kept. Try again later, or give --force"
        )));
    }
    gzipped(&target, &table(towers).map_err(|cause| Error::write(&target, cause))?, SystemTime::now())?;
    warnings.iter().for_each(|warning| (client.say)(&format!("warning: {warning}")));
    Ok(size)
}

fn table(towers: &[Tower]) -> std::io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    for Tower { registration, position, city, state, structure_type, structure_m, overall_m, ground_m } in towers {
        let (latitude, longitude) = (position.latitude, position.longitude);
        writer.serialize((
            registration,
            latitude,
            longitude,
            city,
            state,
            structure_type,
            structure_m,
            overall_m,
            ground_m,
        ))?;
    }
    writer.into_inner().map_err(std::io::Error::other)
}
