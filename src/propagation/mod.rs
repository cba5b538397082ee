//! The FCC's propagation curves for FM and TV channel 6: 47 CFR 73.333, Figures 1 and 1a.

mod akima;
mod chart;
mod tables;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::LazyLock;

use chart::{Chart, Found, FoundAll, TOGETHER};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use crate::error::{Error, Result, quoted};
use crate::units::{field_db, to_db};
use crate::vectors;

/// The distances over which the FCC's CURVES program reads each chart.
const MEDIAN_KM: RangeInclusive<f64> = 1.5..=300.0;
const TENTH_KM: RangeInclusive<f64> = 15.0..=500.0;
static MEDIAN: LazyLock<Chart> = LazyLock::new(|| Chart::new(tables::F50_50, MEDIAN_KM));
static TENTH: LazyLock<Chart> = LazyLock::new(|| Chart::new(tables::F50_10, TENTH_KM));

/// A millimetre short of where the charts begin.
const LAST_FREE_SPACE_KM: f64 = 1.499_999;
/// Up to here F(50,50) may carry a contour further than F(50,10), which takes over at 15 km.
const JOIN_END_KM: f64 = 16.0;
/// The free-space field 1 km from 1 kW.
const FREE_SPACE_DBU: f64 = 106.92;
/// The free-space field 1 km from 1 W in a half-wave dipole.
const DIPOLE_VOLTS_PER_METRE: f64 = 7.014_271e-3;
const ONE_VOLT_PER_METRE_DBU: f64 = 120.0;
/// A lower HAAT counts as this: 47 CFR 73.313(e).
pub(crate) const LOWEST_HAAT_M: f64 = 30.0;
/// The top of the charts.
pub(crate) const HIGHEST_HAAT_M: f64 = 1600.0;
/// What [`Curve::bound_km`] allows for the two places where the charts are not monotonic: the slight sag of the
/// interpolation with height close in, and the join at 15 km.
const BOUND_FACTOR: f64 = 1.005;
const BOUND_SLACK_KM: f64 = 0.1;
/// From here on, more height never gives less field, but for rounding.
const RISING_FROM_KM: f64 = 25.0;
const ROUNDING_DB: f64 = 1e-6;
/// Nearer, it may give a little less. Just short of the join the field is flat, so slack in distance does not cover that.
const SAG_DB: f64 = 0.05;
/// The samples at which a first search starts: 45 km on F(50,10) and 21.5 km on F(50,50), as of a Class A station.
const FIRST_HINTS: [usize; 2] = [60, 40];

/// The height that the charts use for a HAAT.
#[inline]
pub(crate) fn charted_m(haat_m: f64) -> f64 {
    haat_m.clamp(LOWEST_HAAT_M, HIGHEST_HAAT_M)
}

/// The distance to a field from 1 kW in free space.
pub(crate) fn free_space_km(field_dbu: f64) -> f64 {
    let volts_per_metre = ((field_dbu - ONE_VOLT_PER_METRE_DBU) * (std::f64::consts::LN_10 / 20.0)).exp();
    DIPOLE_VOLTS_PER_METRE * 1000f64.sqrt() / volts_per_metre
}

/// One of the FCC's two field strength charts.
///
/// ```
/// use fmcontour::Curve;
///
/// // A Class A station at its limit reaches the 28 km of 47 CFR 73.211.
/// let km = Curve::F50_50.distance_km(6.0, 100.0, 60.0)?;
/// assert_eq!(km.round(), 28.0);
/// assert_eq!(Curve::F50_50.field_dbu(6.0, 100.0, km)?.round(), 60.0);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Curve {
    /// The field exceeded at half of places, half of the time. Protected contours use it.
    F50_50,
    /// The field exceeded at half of places, a tenth of the time. Interfering contours use it.
    F50_10,
}

impl Curve {
    /// The distance at which the field falls to `field_dbu`. HAAT is held to 30-1600 m.
    pub fn distance_km(self, erp_kw: f64, haat_m: f64, field_dbu: f64) -> Result<f64> {
        usable(erp_kw, haat_m, field_dbu)?;
        Lookup::new(self).distance_km(field_dbu - to_db(erp_kw), haat_m).ok_or_else(|| self.beyond_end(field_dbu))
    }

    /// The field at `distance_km`. HAAT is held to 30-1600 m.
    pub fn field_dbu(self, erp_kw: f64, haat_m: f64, distance_km: f64) -> Result<f64> {
        usable(erp_kw, haat_m, distance_km)?;
        if distance_km <= 0.0 || distance_km > self.end_km() {
            let end_km = self.end_km();
            return Err(Error::Invalid(format!(
                "{distance_km} km is off the {self} curve. Give a distance above 0 and up to {end_km} km"
            )));
        }
        Ok(self.field_from_1kw_dbu(haat_m, distance_km) + to_db(erp_kw))
    }

    pub(crate) fn end_km(self) -> f64 {
        match self {
            Self::F50_50 => MEDIAN.last_km,
            Self::F50_10 => TENTH.last_km,
        }
    }

    /// Past the end of the curve this gives the field at its end, which is never too weak.
    #[inline(always)]
    pub(crate) fn field_from_1kw_dbu(self, haat_m: f64, distance_km: f64) -> f64 {
        if distance_km < MEDIAN.first_km {
            return FREE_SPACE_DBU - field_db(distance_km);
        }
        let chart = if self == Self::F50_10 && distance_km >= TENTH.first_km { &TENTH } else { &MEDIAN };
        chart.surface.field_dbu(distance_km.min(chart.last_km), charted_m(haat_m))
    }

    /// The strongest field from 1 kW whose contour reaches a distance: the exact inverse of the
    /// distance lookup, which is linear between samples where the field itself is curved.
    #[inline(always)]
    pub(crate) fn reaching_dbu(self, haat_m: f64, distance_km: f64) -> f64 {
        if distance_km <= *MEDIAN_KM.start() {
            return self.field_from_1kw_dbu(haat_m, distance_km.min(LAST_FREE_SPACE_KM));
        }
        let chart: &Chart = if self == Self::F50_10 { &TENTH } else { &MEDIAN };
        let field_dbu = chart.field_placed_at(distance_km, charted_m(haat_m));
        if self == Self::F50_10 && distance_km < JOIN_END_KM {
            return field_dbu.max(MEDIAN.field_placed_at(distance_km, charted_m(haat_m)));
        }
        field_dbu
    }

    /// A distance that no contour exceeds at this power or less, and this height or less.
    pub(crate) fn bound_km(self, field_from_1kw_dbu: f64, haat_m: f64) -> f64 {
        Lookup::new(self)
            .distance_km(field_from_1kw_dbu, haat_m)
            .map_or(self.end_km(), |km| km * BOUND_FACTOR + BOUND_SLACK_KM)
    }

    /// Its inverse: a field from 1 kW that no contour exceeds at this distance or more, and this height or less.
    #[inline(always)]
    pub(crate) fn bound_dbu(self, haat_m: f64, distance_km: f64) -> f64 {
        let (km, slack_db) = if distance_km < RISING_FROM_KM {
            ((distance_km - BOUND_SLACK_KM) / BOUND_FACTOR, SAG_DB)
        } else {
            (distance_km, ROUNDING_DB)
        };
        if km > 0.0 { self.reaching_dbu(haat_m, km) + slack_db } else { f64::INFINITY }
    }

    pub(crate) fn beyond_end(self, field_dbu: f64) -> Error {
        let end_km = self.end_km();
        Error::Invalid(format!(
            "the {field_dbu} dBu contour lies beyond the end of the {self} curve, \
             at {end_km} km. Ask for a stronger field, or check the power"
        ))
    }
}

fn usable(erp_kw: f64, haat_m: f64, third: f64) -> Result<()> {
    if ![erp_kw, haat_m, third].iter().all(|x| x.is_finite()) {
        return Err(Error::Invalid(format!("{erp_kw}, {haat_m} and {third} must all be finite numbers")));
    }
    if erp_kw <= 0.0 {
        return Err(Error::Invalid(format!("an ERP of {erp_kw} kW has no field. Give a power above 0")));
    }
    Ok(())
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::F50_50 => "F(50,50)",
            Self::F50_10 => "F(50,10)",
        })
    }
}

impl FromStr for Curve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.replace(|c: char| "Ff(),./_- ".contains(c), "").as_str() {
            "5050" => Ok(Self::F50_50),
            "5010" => Ok(Self::F50_10),
            _ => Err(Error::Invalid(format!("{} is not a curve. Use 50,50 or 50,10", quoted(text)))),
        }
    }
}

/// A value for each of a few radials in a row.
type Few = [f64; TOGETHER];

/// A run of distance lookups on one curve, each starting where the last one ended.
pub(crate) struct Lookup {
    tenth: Option<&'static Chart>,
    median: &'static Chart,
    hints: [usize; 2],
    /// The last field that was sought in free space, and its distance.
    free_space: (f64, f64),
}

impl Lookup {
    #[inline]
    pub(crate) fn new(curve: Curve) -> Self {
        Self {
            tenth: (curve == Curve::F50_10).then(|| &*TENTH),
            median: &MEDIAN,
            hints: FIRST_HINTS,
            free_space: (f64::NAN, 0.0),
        }
    }

    /// The distance to a field from 1 kW, or `None` beyond the end of the curve.
    ///
    /// A field too strong for F(50,10) is sought on F(50,50), and then in free space.
    #[inline(always)]
    pub(crate) fn distance_km(&mut self, field_dbu: f64, haat_m: f64) -> Option<f64> {
        // The two charts have the same heights.
        let band = self.median.surface.band(charted_m(haat_m));
        let mut found = Found::Above;
        if let Some(tenth) = self.tenth {
            found = tenth.find(field_dbu, band, &mut self.hints[0]);
        }
        if found == Found::Above {
            found = self.median.find(field_dbu, band, &mut self.hints[1]);
        }
        self.settle(found, field_dbu)
    }

    /// The same for all of a contour's radials.
    pub(crate) fn distances_km<const N: usize>(
        &mut self,
        fields_dbu: &[f64; N],
        haat_m: &[f64; N],
    ) -> Option<[f64; N]> {
        const { assert!(N.is_multiple_of(TOGETHER)) };
        // One radial alone finds where the first few start.
        let mut km = [self.distance_km(fields_dbu[0], haat_m[0])?; N];
        dispatch!(vectors::level(), simd => {
            for ((km, fields_dbu), haat_m) in km.as_chunks_mut().0.iter_mut().zip(fields_dbu.as_chunks().0).zip(haat_m.as_chunks().0) {
                self.fill_km(simd, km, fields_dbu, haat_m)?;
            }
            Some(())
        })?;
        Some(km)
    }

    #[inline(always)]
    fn fill_km<S: Simd>(&mut self, simd: S, km: &mut Few, fields_dbu: &Few, haat_m: &Few) -> Option<()> {
        let heights_m = f64x8::load_array_ref(simd, haat_m).max(LOWEST_HAAT_M).min(HIGHEST_HAAT_M);
        let mut found = FoundAll::Unlike;
        if let Some(bands) = self.median.surface.bands_of(heights_m) {
            let fields_dbu = f64x8::load_array_ref(simd, fields_dbu);
            found = match self.tenth {
                Some(tenth) => tenth.find_together(fields_dbu, bands, &mut self.hints[0]),
                None => FoundAll::Above,
            };
            if matches!(found, FoundAll::Above) {
                found = self.median.find_together(fields_dbu, bands, &mut self.hints[1]);
            }
        }
        if let FoundAll::At(found_km) = found {
            *km = found_km.to_array();
            return Some(());
        }
        for ((km, field_dbu), haat_m) in km.iter_mut().zip(fields_dbu).zip(haat_m) {
            *km = match found {
                FoundAll::Above => self.settle(Found::Above, *field_dbu)?,
                _ => self.distance_km(*field_dbu, *haat_m)?,
            };
        }
        Some(())
    }

    /// The plain twin of [`Self::distance_km`].
    pub(crate) fn stepwise_km(&mut self, field_dbu: f64, haat_m: f64) -> Option<f64> {
        let mut found =
            self.tenth.into_iter().chain([self.median]).map(|chart| chart.find_stepwise(field_dbu, charted_m(haat_m)));
        self.settle(found.find(|found| *found != Found::Above).unwrap_or(Found::Above), field_dbu)
    }

    #[inline(always)]
    fn settle(&mut self, found: Found, field_dbu: f64) -> Option<f64> {
        match found {
            Found::At(km) => Some(km),
            Found::Below => None,
            Found::Above => {
                if self.free_space.0 != field_dbu {
                    self.free_space = (field_dbu, free_space_km(field_dbu).min(self.median.first_km));
                }
                Some(self.free_space.1)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn class_contours_are_those_of_73_211() {
        for (erp_kw, haat_m, km) in [
            (6.0, 100.0, 28.0),
            (25.0, 100.0, 39.0),
            (50.0, 150.0, 52.0),
            (100.0, 299.0, 72.0),
            (100.0, 450.0, 83.0),
            (100.0, 600.0, 92.0),
            (6.0, 240.0, 42.0),
            (25.0, 150.0, 46.0),
            (50.0, 472.0, 78.0),
        ] {
            assert_eq!(Curve::F50_50.distance_km(erp_kw, haat_m, 60.0).unwrap().round(), km);
        }
    }

    #[test]
    fn values_are_those_of_the_fcc_curves_program() {
        assert!((Curve::F50_50.distance_km(6.0, 100.0, 60.0).unwrap() - 28.294_93).abs() < 0.002);
        assert!((Curve::F50_50.distance_km(6.0, 100.0, 40.0).unwrap() - 67.938_41).abs() < 0.002);
        assert!((Curve::F50_10.field_dbu(0.008_67, 1210.3, 96.42).unwrap() - 31.058).abs() < 0.002);
    }

    /// From free space, through the F(50,50) curve that stands in under 15 km, to the far end of the chart.
    #[test]
    fn interfering_values_are_those_of_the_fcc_curves_program() {
        for (erp_kw, haat_m, dbu, km) in [
            (0.002_58, 186.4, 80.0, 1.126_66),
            (6.0, 100.0, 100.0, 2.751_07),
            (6.0, 100.0, 80.0, 9.095_68),
            (0.003_82, 103.1, 34.0, 21.881_41),
            (0.004_64, 230.1, 34.0, 34.532_17),
            (6.0, 100.0, 54.0, 43.735_42),
            (0.002_26, 1622.5, 40.0, 56.043_05),
            (6.0, 100.0, 40.0, 86.6637),
            (12.8, 179.1, 34.0, 142.048_58),
            (0.0329, 1347.0, 15.0, 182.712_92),
            (6.75, 219.4, 15.0, 239.809_73),
        ] {
            let found = Curve::F50_10.distance_km(erp_kw, haat_m, dbu).unwrap();
            assert!((found - km).abs() < 0.002, "{found} is not {km}");
        }
        for (erp_kw, haat_m, km, dbu) in [
            (0.0905, 124.2, 6.96, 68.3026),
            (9.51, 145.6, 22.64, 70.4243),
            (0.0192, 118.2, 81.03, 17.4959),
            (0.447, 170.3, 291.84, -6.2709),
        ] {
            let found = Curve::F50_10.field_dbu(erp_kw, haat_m, km).unwrap();
            assert!((found - dbu).abs() < 0.002, "{found} is not {dbu}");
        }
    }

    #[test]
    fn free_space_holds_close_in() {
        // A half-wave dipole gives 7.014 sqrt(W) / metres, in V/m: 70.14 m to 1 V/m from 100 W.
        assert!((Curve::F50_10.distance_km(0.1, 30.0, 120.0).unwrap() - 0.070_14).abs() < 1e-5);
        assert_eq!(Curve::F50_50.distance_km(1.0, 30.0, 100.0).unwrap(), 1.5);
    }

    #[test]
    fn no_lower_height_reaches_a_bound_on_the_field() {
        for curve in [Curve::F50_50, Curve::F50_10] {
            for km in (1..=2 * curve.end_km() as u32).map(|halves| f64::from(halves) / 2.0) {
                let mut strongest_dbu = f64::MIN;
                for haat_m in (0..=200).map(|step| LOWEST_HAAT_M * 1.02f64.powi(step)) {
                    strongest_dbu = strongest_dbu.max(curve.reaching_dbu(haat_m, km));
                    assert!(strongest_dbu <= curve.bound_dbu(haat_m, km), "{curve} at {km} km from {haat_m} m");
                }
            }
        }
    }

    #[test]
    fn off_the_chart_is_an_error() {
        assert!(Curve::F50_50.distance_km(100.0, 600.0, 5.0).unwrap_err().to_string().contains("beyond the end"));
        assert!(Curve::F50_10.field_dbu(1.0, 30.0, 501.0).is_err());
        assert!(Curve::F50_10.distance_km(0.0, 30.0, 60.0).is_err());
        assert!(Curve::F50_10.distance_km(1.0, f64::NAN, 60.0).is_err());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn hinted_search_matches_stepwise(looks in prop::collection::vec((-35.0..125.0, -50.0..1700.0), 3)) {
            for curve in [Curve::F50_50, Curve::F50_10] {
                let mut lookup = Lookup::new(curve);
                for &(field, haat) in &looks {
                    let (fast, plain) = (lookup.distance_km(field, haat), lookup.stepwise_km(field, haat));
                    prop_assert!((fast.unwrap_or(-1.0) - plain.unwrap_or(-1.0)).abs() < 1e-9);
                }
            }
        }

        #[test]
        fn a_run_of_lookups_matches_each_alone(field in -10.0..125.0, haat in -50.0..1700.0, drifts in prop::array::uniform24((-1.0..1.0f64, 0.9..1.1))) {
            let (fields, heights) = (drifts.map(|drift| field + 9.0 * drift.0.powi(5)), drifts.map(|drift| haat * drift.1));
            for curve in [Curve::F50_50, Curve::F50_10] {
                let alone: Option<Vec<f64>> = fields.iter().zip(heights).map(|(field, haat)| Lookup::new(curve).distance_km(*field, haat)).collect();
                prop_assert_eq!(Lookup::new(curve).distances_km(&fields, &heights).map(Vec::from), alone);
            }
        }

        #[test]
        fn more_power_shrinks_a_contour_only_at_the_join(field in 5.0..120.0, haat in 0.0..1700.0, more_db in 0.0..0.5) {
            for curve in [Curve::F50_50, Curve::F50_10] {
                let [less, more] = [field, field - more_db].map(|f| Lookup::new(curve).distance_km(f, haat).unwrap());
                let at_join = curve == Curve::F50_10 && (15.0..15.05).contains(&less);
                prop_assert!(more >= less - if at_join { 0.03 } else { 0.0 }, "{more} < {less}");
            }
        }

        #[test]
        fn reaching_inverts_the_lookup(km in 0.03..290.0, haat in 0.0..1700.0) {
            for curve in [Curve::F50_50, Curve::F50_10] {
                let field = curve.reaching_dbu(haat, km);
                let [weaker, stronger] = [field - 0.001, field + 0.001].map(|f| Lookup::new(curve).distance_km(f, haat).unwrap());
                prop_assert!(stronger < km && weaker > km - 0.03, "{stronger} {weaker}");
            }
        }

        #[test]
        fn the_bound_holds_for_less_power_and_height(field in 5.0..120.0, haat in 0.0..1700.0, share in 0.5..1.0, less_db in 0.0..0.05) {
            for curve in [Curve::F50_50, Curve::F50_10] {
                prop_assert!(Lookup::new(curve).distance_km(field + less_db, haat * share).unwrap() <= curve.bound_km(field, haat));
            }
        }
    }
}
