//! First and second service, as the maps show them.

use serde_json::{Value, json};

use super::mapped::Mapped;
use crate::atlas::Shape;
use crate::study::{Report, ServiceArea, Sites};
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
    /// Each area with its key, and its outline in a map's own terms.
    pub(super) fn service_areas(&self, outline: impl Fn(&Shape) -> Value) -> Vec<Value> {
        let area =
            |area: &ServiceArea| json!({ "style": area.style(), "label": area.label(), "paths": outline(&area.shape) });
        let to_locate = self.sites.into_iter().flat_map(Sites::featured_areas);
        let to_locate = to_locate
            .map(|area| json!({ "style": area.style(), "label": area.label(), "paths": outline(&area.shape()) }));
        self.drawing.service.iter().map(area).chain(to_locate).collect()
    }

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
