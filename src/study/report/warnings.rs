//! What a reader should know about the stations that a study drew.

use crate::contour::Facility;
use crate::error::Result;
use crate::station::{PatternBasis, Service};
use crate::study::Study;
use crate::units::counted;

impl Study {
    /// Census blocks are read as they are needed, so damage to them is known only after counting.
    pub(crate) fn counts_are_sound(&self) -> Result<()> {
        self.options.population.as_ref().map_or(Ok(()), |people| people.soundness())
    }

    pub(crate) fn warnings<'a>(&self, drawn: impl IntoIterator<Item = &'a Facility>) -> Result<Vec<String>> {
        self.counts_are_sound()?;
        let mut warnings = self.records.warnings.clone();
        let (mut uniform, mut unknown) = (0, 0);
        for facility in drawn.into_iter().filter(|facility| facility.station.service != Service::Allotment) {
            let antenna = facility.antenna()?;
            uniform += usize::from(facility.is_uniform());
            unknown += usize::from(antenna.basis == PatternBasis::Unknown);
            warnings.extend(antenna.warning.iter().map(|warning| format!("{}: {warning}.", facility.station.name())));
        }
        if uniform > 0 {
            let stations = counted(uniform, "station");
            warnings.push(format!(
                "{stations} had one HAAT on every radial, so the contours are \
                 approximate. Give --terrain, or run `fmcontour fetch terrain`."
            ));
        }
        if unknown > 0 {
            let stations = counted(unknown, "directional station");
            warnings.push(format!(
                "{stations} had no pattern, and so full power all round. \
                 Give --patterns, or run `fmcontour fetch patterns`."
            ));
        }
        Ok(warnings)
    }
}
