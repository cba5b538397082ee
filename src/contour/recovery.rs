//! Antenna patterns worked back from the contours that the FCC publishes.

use super::heights::Heights;
use super::published::Radial;
use crate::geodesy::RADIALS;
use crate::propagation::Curve;
use crate::station::{Pattern, PublishedContour};
use crate::units::to_db;

/// A recovered peak further than this from full power means that the contour is of other facilities.
const PEAK_TOLERANCE_DB: f64 = 1.5;
/// A licensed pattern further than this from the recovered one, as a root mean square, is reported.
const AGREEMENT_DB: f64 = 2.0;
/// Nulls deeper than about this are compared as equal, since a contour says little of their depth.
const NULL_FIELD: f64 = 0.03;
const NULL_DB: f64 = -30.0;

/// The relative field in dB, on each radial, that puts the contour where it was published.
pub(super) fn gains_db(published: &PublishedContour, erp_kw: f64, haat_m: &[f32; RADIALS]) -> [f64; RADIALS] {
    let needed_dbu = published.field_dbu - to_db(erp_kw);
    std::array::from_fn(|k| needed_dbu - Curve::F50_50.reaching_dbu(haat_m[k].into(), published.radii_km[k].into()))
}

/// The pattern, held to 1.0 at most; or why there is none.
pub(super) fn pattern(gains_db: &[f64; RADIALS]) -> Result<Pattern, String> {
    let peak_db = gains_db.iter().copied().fold(f64::MIN, f64::max);
    let pattern = Pattern::even(&gains_db.map(|db| 10f64.powf(db.min(0.0) / 20.0))).ok();
    pattern.filter(|_| peak_db.abs() <= PEAK_TOLERANCE_DB).ok_or_else(|| {
        format!(
            "its published contour peaks {peak_db:+.1} dB from its power, so \
             it is of other facilities. The pattern stays unknown"
        )
    })
}

/// Where even full power falls short of the published contour, the FCC's height is greater than ours, and is taken.
pub(super) fn lifted(published: &PublishedContour, erp_kw: f64, heights: &Heights) -> Heights {
    let (needed_dbu, gains_db) = (published.field_dbu - to_db(erp_kw), gains_db(published, erp_kw, &heights.haat_m));
    let haat_m = std::array::from_fn(|k| {
        let own_m = heights.haat_m[k];
        match (gains_db[k] > 0.0).then(|| Radial::of(needed_dbu, published.radii_km[k].into(), own_m.into())) {
            Some(Radial::Height(haat_m)) => own_m.max(haat_m as f32),
            _ => own_m,
        }
    });
    Heights::new(heights.basis, haat_m, heights.rcamsl_m)
}

/// How a licensed pattern disagrees with the published contour, if it does.
pub(super) fn disagreement(licensed: &Pattern, gains_db: &[f64; RADIALS]) -> Option<String> {
    let licensed_db = licensed.by_degree().map(|field| 20.0 * field.max(NULL_FIELD).log10());
    let error_db = |turn: usize| {
        let squares: f64 =
            (0..RADIALS).map(|k| (licensed_db[k] - gains_db[(k + turn) % RADIALS].max(NULL_DB)).powi(2)).sum();
        (squares / RADIALS as f64).sqrt()
    };
    let as_read = error_db(0);
    if as_read <= AGREEMENT_DB {
        return None;
    }
    let best = (0..RADIALS).min_by(|a, b| error_db(*a).total_cmp(&error_db(*b)))?;
    let cause = if error_db(best) <= AGREEMENT_DB {
        format!("It would agree if turned {best}° clockwise, so check its rotation")
    } else {
        "The contour may be of other facilities".to_owned()
    };
    Some(format!("its licensed pattern disagrees with its published contour by {as_read:.1} dB. {cause}"))
}
