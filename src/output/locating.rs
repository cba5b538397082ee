//! A site search as its maps show it: the ranked sites, and the area to locate in.

use crate::study::{AreaToLocate, ChannelRow, SitePoint, Sites};
use crate::units::{grouped, power_text};

/// An area under this is given to two decimals.
const SMALL_KM2: f64 = 10.0;

impl Sites {
    /// The best sites; or where nothing fits outright, the best on conditions.
    pub(super) fn ranked(&self) -> &[SitePoint] {
        if self.sites.is_empty() { &self.conditional_sites } else { &self.sites }
    }

    /// Those of one channel, the larger first: the best site's, or if the grid found none, that with the most room.
    pub(super) fn featured_areas(&self) -> Vec<&AreaToLocate> {
        let room = |area: &&AreaToLocate| (!area.conditional, area.area_km2.to_bits());
        let roomiest = || self.areas.iter().max_by_key(room).map(|area| area.channel);
        let channel = self.ranked().first().map(|site| site.best.channel).or_else(roomiest);
        self.areas.iter().rev().filter(|area| Some(area.channel) == channel).collect()
    }
}

impl AreaToLocate {
    pub(super) fn label(&self) -> String {
        let km2 =
            if self.area_km2 < SMALL_KM2 { self.area_km2.to_string() } else { grouped(self.area_km2.round() as u64) };
        let class = if self.class == "LP1" { String::new() } else { format!(", Class {},", self.class) };
        let outcome = if self.conditional { "is open on conditions" } else { "meets every spacing" };
        format!("Channel {}{class} {outcome}: {km2} km²{}", self.channel, if self.incomplete { "*" } else { "" })
    }

    /// Its name in the palette.
    pub(super) fn style(&self) -> &'static str {
        if self.conditional { "conditional_area" } else { "open_area" }
    }
}

impl ChannelRow {
    /// The power that a site is ranked for, in words, with the area and the people that it covers.
    pub(super) fn offer(&self) -> (String, f64, Option<u64>) {
        if self.max_erp_kw > 0.0 {
            return (power_text(self.max_erp_kw), self.area_km2, self.population);
        }
        (
            format!("{} on conditions", power_text(self.conditional_erp_kw)),
            self.conditional_area_km2,
            self.conditional_population,
        )
    }

    /// ` 250 W with: …`, or nothing.
    pub(super) fn conditions_text(&self) -> String {
        if self.conditions.is_empty() {
            return String::new();
        }
        format!(" {} with: {}.", power_text(self.conditional_erp_kw), self.conditions.join("; "))
    }
}
