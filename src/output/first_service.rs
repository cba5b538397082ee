//! First and second service, as the maps show them.

use super::mapped::Mapped;
use crate::study::{Report, ServiceArea};
use crate::units::grouped;

impl ServiceArea {
    /// `First noncommercial service: 2,500 people`.
    pub(super) fn label(&self) -> String {
        let level = self.level.to_string();
        format!(
            "{}{} noncommercial service: {} people",
            level[..1].to_uppercase(),
            &level[1..],
            grouped(self.population)
        )
    }

    /// Its name in the palette.
    pub(super) fn style(&self) -> String {
        format!("{}_service", self.level)
    }
}

impl Mapped<'_> {
    /// The preference, and then what it rests on.
    pub(super) fn service_lines(&self) -> Vec<String> {
        self.report.map(Report::service_lines).unwrap_or_default()
    }
}

impl Report {
    pub(super) fn service_lines(&self) -> Vec<String> {
        self.fair_distribution
            .iter()
            .flat_map(|fair| [fair.message.clone()].into_iter().chain(fair.caveats()))
            .collect()
    }
}
