//! 47 CFR 73.313(d): a station's one height above average terrain.

use crate::contour::{CARDINALS, Facility};
use crate::error::Result;

/// As the record states it, or else as the radials give it.
pub(crate) fn haat_m(facility: &Facility) -> Result<f64> {
    facility.station.haat_m.map_or_else(|| computed_haat_m(facility), Ok)
}

/// The mean of the eight radials that count.
pub(crate) fn computed_haat_m(facility: &Facility) -> Result<f64> {
    let mut counted_m = radials(facility)?;
    if counted_m.iter().all(Option::is_none) {
        let heights = facility.heights()?;
        counted_m = CARDINALS.map(|azimuth| Some(heights.haat_m[azimuth].into()));
    }
    Ok(counted_m.iter().flatten().sum::<f64>() / counted_m.iter().flatten().count() as f64)
}

/// The azimuths of the radials that paragraph (d)(2) cuts short or drops.
pub(crate) fn cut_radials(facility: &Facility) -> Result<Vec<usize>> {
    let (heights, counted) = (facility.heights()?, radials(facility)?);
    let surveyed = facility.site.cardinals()?.len();
    let is_cut = |(counted_m, azimuth): &(Option<f64>, usize)| *counted_m != Some(heights.haat_m[*azimuth].into());
    Ok(counted.into_iter().zip(CARDINALS).take(surveyed).filter(is_cut).map(|(_, azimuth)| azimuth).collect())
}

/// Each radial's HAAT by paragraph (d)(2), or none where it has no United States land or there is no terrain.
fn radials(facility: &Facility) -> Result<[Option<f64>; CARDINALS.len()]> {
    let (heights, mut radials) = (facility.heights()?, [None; CARDINALS.len()]);
    for ((radial, cardinal), azimuth) in radials.iter_mut().zip(facility.site.cardinals()?).zip(CARDINALS) {
        let whole_m = f64::from(heights.haat_m[azimuth]);
        *radial = if cardinal.may_be_cut() && cardinal.is_cut(facility.erp_toward_dbk(azimuth as f64)?, whole_m) {
            heights.rcamsl_m.zip(cardinal.shortened_m).map(|(antenna_m, ground_m)| antenna_m - ground_m)
        } else {
            Some(whole_m)
        };
    }
    Ok(radials)
}
