//! The built-in sample. `fixtures/README.md` says what it holds.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::archive::hex;
use super::stations::Reading;
use crate::error::Result;
use crate::station::{Records, Source, Station};

const STATIONS: &[u8] = include_bytes!("../../fixtures/stations.csv");

/// The invented proposals, by the names that `--proposal` takes with `--sample`.
pub(crate) const PROPOSALS: [(&str, &[u8]); 4] = [
    ("clear", include_bytes!("../../fixtures/proposals/clear.toml")),
    ("prohibited", include_bytes!("../../fixtures/proposals/prohibited.toml")),
    ("directional", include_bytes!("../../fixtures/proposals/directional.toml")),
    ("channel-200", include_bytes!("../../fixtures/proposals/channel-200.toml")),
];

pub(crate) fn add_stations(records: &mut Records) -> Result<()> {
    let is_commercial = |record: &Station| record.is_fm_station() && !record.in_reserved_band();
    records.has_only_sample_above_reserved_band = !records.stations.iter().any(is_commercial);
    Reading::default().add(Path::new("sample"), STATIONS, records)?;
    records.settle();
    let sha256 = Some(hex(Sha256::new_with_prefix(STATIONS)));
    records.sources.push(Source {
        role: "stations",
        name: "the built-in sample".to_owned(),
        date: Some("2023".to_owned()),
        sha256,
        path: None,
    });
    records.has_sample = true;
    records.warnings.push(
        "The sample holds only some Pennsylvania stations of 2023. It is for trying the program, not for filing."
            .to_owned(),
    );
    Ok(())
}

pub(crate) fn proposal(name: &Path) -> Option<Result<Vec<Station>>> {
    let (_, bytes) = PROPOSALS.iter().find(|proposal| Path::new(proposal.0) == name)?;
    Some(Reading::default().proposals_in(name, bytes).map(|read| read.0))
}

/// The proposal that the workbench opens the sample on: the prohibited one, by its radials' heights alone.
pub(crate) fn example() -> Result<toml::Table> {
    let text = String::from_utf8_lossy(PROPOSALS[1].1);
    let mut keys: toml::Table = text.parse().map_err(|cause| crate::error::Error::file("sample", cause))?;
    keys.retain(|key, _| !["licensee", "city", "state", "rcamsl_m"].contains(&key));
    Ok(keys)
}

impl Records {
    /// Real stations of central and eastern Pennsylvania, whose contours need no terrain. They are
    /// for trying the library: many stations are left out.
    ///
    /// ```
    /// let records = fmcontour::Records::sample()?;
    /// let witf = records.stations().iter().find(|station| station.call_sign == "WITF-FM");
    /// assert_eq!(witf.map(|station| station.channel), Some(208));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn sample() -> Result<Self> {
        let mut records = Self::default();
        add_stations(&mut records)?;
        Ok(records)
    }
}
