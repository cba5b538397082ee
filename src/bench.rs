//! The fast paths beside their plain twins, for `benches/`. Not a stable interface.

use crate::contour::{Contour, ContourLevel, Method, SitedContour, intersect};
use crate::geodesy::{Frame, RADIALS};
use crate::{Curve, Position, Result, Terrain};

fn method(plain: bool) -> Method {
    if plain { Method::Plain } else { Method::Fast }
}

/// One contour's radii, from its radial HAATs.
pub fn contour(
    haat_m: &[f32; RADIALS],
    erp_dbk: f64,
    field_dbu: f64,
    curve: Curve,
    plain: bool,
) -> Result<[f32; RADIALS]> {
    Ok(Contour::draw(ContourLevel::new(field_dbu, curve), haat_m, |_| erp_dbk, method(plain))?.radii_km)
}

/// The average terrain on every radial of a site: 18,360 samples.
pub fn average_terrain(terrain: &Terrain, site: Position, plain: bool) -> Result<[f64; RADIALS]> {
    if plain { terrain.average_plainly_m(site) } else { terrain.average_m(site) }
}

/// The area where two contours overlap.
pub fn overlap_km2(sites: [Position; 2], radii_km: [[f32; RADIALS]; 2], plain: bool) -> f64 {
    let (frames, contours) = (sites.map(Frame::at), radii_km.map(Contour::from_radii));
    let [a, b] = [0, 1].map(|side| SitedContour { frame: &frames[side], contour: &contours[side] });
    intersect(a, b, 0.0, method(plain)).map_or(0.0, |overlap| overlap.area_km2)
}
