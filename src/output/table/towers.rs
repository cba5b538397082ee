//! A site on a tower, in words.

use crate::study::{Mounting, SitePoint, Sites};
use crate::units::rounded;

impl Mounting {
    /// `Tower 1000131 (POLE, 31 m) in SPRINGFIELD, IL: antenna 21 m AGL, 199 m RCAMSL.`
    pub(crate) fn text(&self) -> String {
        let Self { registration, city, state, structure_type, structure_m, agl_m, rcamsl_m, .. } = self;
        let listed = |parts: [&str; 2]| Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
        let (kind, town) = (listed([structure_type, &format!("{structure_m} m")]), listed([city, state]));
        let town = if town.is_empty() { town } else { format!(" in {town}") };
        format!("Tower {registration} ({kind}){town}: antenna {} m AGL, {rcamsl_m} m RCAMSL.", rounded(*agl_m, 2))
    }
}

impl SitePoint {
    /// Its tower and a space, or nothing.
    pub(crate) fn tower_lead(&self) -> String {
        self.tower.as_ref().map(|tower| tower.text() + " ").unwrap_or_default()
    }
}

impl Sites {
    /// A row that has every column of its rows.
    pub(crate) fn blank_row(&self) -> SitePoint {
        SitePoint { tower: self.is_of_towers().then(Box::default), ..SitePoint::default() }
    }
}
