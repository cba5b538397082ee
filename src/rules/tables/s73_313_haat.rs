//! 47 CFR 73.313(d): a station's one height above average terrain.

use crate::contour::{CARDINALS, Facility};
use crate::error::Result;

/// As the record states it, or else as the radials give it.
pub(crate) fn haat_m(facility: &Facility) -> Result<f64> {
    facility.station.haat_m.map_or_else(|| computed_haat_m(facility), Ok)
}

/// The mean of the eight radials that count.
pub(crate) fn computed_haat_m(facility: &Facility) -> Result<f64> {
    let mut counted_m: Vec<f64> = radials(facility)?.into_iter().flatten().collect();
    if counted_m.is_empty() {
        let heights = facility.heights()?;
        counted_m.extend(CARDINALS.map(|azimuth| f64::from(heights.haat_m[azimuth])));
    }
    Ok(counted_m.iter().sum::<f64>() / counted_m.len() as f64)
}

/// The azimuths of the radials that paragraph (d)(2) cuts short or drops.
pub(crate) fn cut_radials(facility: &Facility) -> Result<Vec<usize>> {
    let (heights, counted) = (facility.heights()?, radials(facility)?);
    let is_cut = |(counted_m, azimuth): &(Option<f64>, usize)| *counted_m != Some(heights.haat_m[*azimuth].into());
    Ok(counted.into_iter().zip(CARDINALS).filter(is_cut).map(|(_, azimuth)| azimuth).collect())
}

/// Each radial's HAAT by paragraph (d)(2), or none where it has no United States land.
fn radials(facility: &Facility) -> Result<Vec<Option<f64>>> {
    let heights = facility.heights()?;
    let mut radials = Vec::new();
    for (cardinal, azimuth) in facility.site.cardinals()?.iter().zip(CARDINALS) {
        let whole_m = f64::from(heights.haat_m[azimuth]);
        radials.push(if cardinal.is_cut(facility.erp_toward_dbk(azimuth as f64)?, whole_m) {
            heights.rcamsl_m.zip(cardinal.shortened_m).map(|(antenna_m, ground_m)| antenna_m - ground_m)
        } else {
            Some(whole_m)
        });
    }
    Ok(radials)
}
