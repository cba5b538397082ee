//! Radial heights worked back from a contour that the FCC publishes, and so from the FCC's own terrain.

use super::heights::CARDINALS;
use crate::geodesy::RADIALS;
use crate::propagation::{Curve, HIGHEST_HAAT_M, LOWEST_HAAT_M, Lookup, charted_m};
use crate::station::{Pattern, PublishedContour, field_db};

/// Heights further than this from the terrain's or the record's, on average, are those of other facilities.
const AGREEMENT_M: f64 = 15.0;
/// Within this distance the field is that of free space, whatever the height.
const FREE_SPACE_KM: f64 = 1.5;
/// A radius may fall short of the 30 m contour by this much, for the rounding of its point and of the ERP.
const ROUNDING_KM: f64 = 0.02;
const ROUNDING_SHARE: f64 = 0.01;
/// A height is taken once its field is this near: about a metre of distance.
const SETTLED_DB: f64 = 0.0002;
const MOST_STEPS: usize = 40;
/// Doubling the height adds about 6 dB, which is this much for each unit of its logarithm.
const DB_PER_LOG_HEIGHT: f64 = 8.7;

/// What one radial of a published contour says of its height.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Radial {
    /// At 30 m, the true height may be anything less.
    Height(f64),
    /// It ends in free space.
    Silent,
    /// No height puts the contour there.
    Impossible,
}

/// What the heights must agree with.
pub(super) enum Witness<'a> {
    Terrain(&'a [f32; RADIALS]),
    ListedHaat(f64),
}

impl Radial {
    /// The height from which the field of 1 kW falls to `field_dbu` at a distance. `guess_m` only speeds the search.
    pub(super) fn of(field_dbu: f64, km: f64, guess_m: f64) -> Self {
        let excess_db = |haat_m: f64| Curve::F50_50.reaching_dbu(haat_m, km) - field_dbu;
        if excess_db(LOWEST_HAAT_M) >= 0.0 || km <= FREE_SPACE_KM {
            let least_km = Lookup::new(Curve::F50_50).distance_km(field_dbu, LOWEST_HAAT_M).unwrap_or(f64::MAX);
            return match km {
                _ if km < least_km * (1.0 - ROUNDING_SHARE) - ROUNDING_KM => Self::Impossible,
                ..=FREE_SPACE_KM => Self::Silent,
                _ => Self::Height(LOWEST_HAAT_M),
            };
        }
        // Secant steps on the logarithm of the height, kept inside what is known to be too low and too high.
        let (mut low, mut high) = (LOWEST_HAAT_M.ln(), HIGHEST_HAAT_M.ln());
        let (mut at, mut slope, mut last) = (charted_m(guess_m).ln(), DB_PER_LOG_HEIGHT, None);
        for _ in 0..MOST_STEPS {
            let db = excess_db(at.exp());
            if db.abs() < SETTLED_DB {
                return Self::Height(at.exp());
            }
            *(if db < 0.0 { &mut low } else { &mut high }) = at;
            if let Some((last_at, last_db)) = last.replace((at, db)) {
                slope = (db - last_db) / (at - last_at);
            }
            at = Some(at - db / slope).filter(|next| low < *next && *next < high).unwrap_or((low + high) / 2.0);
        }
        Self::Impossible
    }
}

/// The HAAT on each radial, unless the contour is of other facilities or leaves a height untold.
pub(super) fn heights_m(
    published: &PublishedContour,
    erp_dbk: f64,
    pattern: Option<&Pattern>,
    witness: &Witness<'_>,
) -> Option<[f32; RADIALS]> {
    let fields = pattern.map(Pattern::by_degree);
    let (mut heights, mut last_m) = ([0.0; RADIALS], LOWEST_HAAT_M);
    for (azimuth, height) in heights.iter_mut().enumerate() {
        let from_1kw_dbu =
            published.field_dbu - erp_dbk - fields.as_ref().map_or(0.0, |fields| field_db(fields[azimuth]));
        last_m = match (Radial::of(from_1kw_dbu, published.radii_km[azimuth].into(), last_m), witness) {
            (Radial::Height(haat_m), _) => haat_m,
            (Radial::Silent, Witness::Terrain(terrain_m)) => terrain_m[azimuth].into(),
            (Radial::Silent, Witness::ListedHaat(_)) | (Radial::Impossible, _) => return None,
        };
        *height = last_m as f32;
    }
    witness.agrees_with(&heights).then_some(heights)
}

impl Witness<'_> {
    fn agrees_with(&self, heights: &[f32; RADIALS]) -> bool {
        let charted = |haat_m: f32| charted_m(haat_m.into());
        match *self {
            Self::Terrain(terrain_m) => {
                let total_m: f64 =
                    heights.iter().zip(terrain_m).map(|(ours, theirs)| (charted(*ours) - charted(*theirs)).abs()).sum();
                total_m / RADIALS as f64 <= AGREEMENT_M
            }
            Self::ListedHaat(listed_m) => {
                let cardinals = CARDINALS.map(|azimuth| charted(heights[azimuth]));
                let over_m = cardinals.iter().sum::<f64>() / cardinals.len() as f64 - listed_m;
                // A radial at the floor may be far lower, and so may account for any excess.
                over_m >= -AGREEMENT_M && (over_m <= AGREEMENT_M || cardinals.contains(&LOWEST_HAAT_M))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 47 CFR 73.211 and the FCC's CURVES program put 6 kW at 100 m at 28.3 km.
    #[test]
    fn a_distance_gives_back_its_height() {
        let from_1kw_dbu = 60.0 - crate::units::to_db(6.0);
        let Radial::Height(haat_m) = Radial::of(from_1kw_dbu, 28.3, 900.0) else { panic!() };
        assert!((haat_m - 100.0).abs() < 0.5, "{haat_m}");
        let floor_km = Curve::F50_50.distance_km(6.0, 30.0, 60.0).unwrap();
        assert_eq!(Radial::of(from_1kw_dbu, floor_km - 0.01, 100.0), Radial::Height(30.0));
        assert_eq!(Radial::of(from_1kw_dbu, floor_km - 0.5, 100.0), Radial::Impossible);
        assert_eq!(Radial::of(from_1kw_dbu, 150.0, 100.0), Radial::Impossible);
        assert_eq!(Radial::of(110.0, 0.7, 100.0), Radial::Silent);
    }

    /// A separate computation accepts 247. It does not say what it allows for rounding, so ours may be a few short.
    #[test]
    #[ignore = "needs the reference data"]
    fn most_real_contours_agree_with_the_terrain() {
        let folder = std::env::var("FMCONTOUR_REFERENCE_DATA").unwrap();
        let terrain = crate::Terrain::open([format!("{folder}/terrain/dted0_conus_30s.tif")]).unwrap();
        let stations =
            crate::Records::read([format!("{folder}/expected/fcc_published_stations.csv")]).unwrap().stations;
        let radii = std::fs::read_to_string(format!("{folder}/expected/fcc_published_radii.csv")).unwrap();
        let is_accepted = |(call_sign, radii_km): (&str, &str)| {
            let station = stations.iter().find(|station| station.call_sign == call_sign).unwrap();
            let radii_km = Vec::from_iter(radii_km.split(' ').map(|km| km.parse::<f32>().unwrap())).try_into().unwrap();
            let own_m = terrain
                .average_m(station.position)
                .unwrap()
                .map(|ground_m| (station.rcamsl_m.unwrap() - ground_m) as f32);
            let published = PublishedContour { field_dbu: 60.0, radii_km };
            heights_m(&published, crate::units::to_db(station.erp_kw), None, &Witness::Terrain(&own_m)).is_some()
        };
        let accepted = radii.lines().skip(1).filter(|line| is_accepted(line.split_once(',').unwrap())).count();
        println!("{accepted} of {} published contours are accepted", stations.len());
        assert!((242..=247).contains(&accepted));
    }

    #[test]
    fn heights_must_agree_with_a_witness_to_fifteen_metres() {
        for (other_m, agrees) in [(84.0, false), (86.0, true), (114.0, true), (116.0, false)] {
            assert_eq!(Witness::Terrain(&[other_m; RADIALS]).agrees_with(&[100.0; RADIALS]), agrees);
            assert_eq!(Witness::ListedHaat(other_m.into()).agrees_with(&[100.0; RADIALS]), agrees);
        }
        assert!(Witness::ListedHaat(-60.0).agrees_with(&[30.0; RADIALS]));
    }
}
