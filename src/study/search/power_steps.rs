//! The powers that print in three figures, numbered from 0 for 1 W, and the search for the greatest that passes.

use crate::error::Result;
use crate::rules::is_class_maximum;
use crate::units::three_figures_down;

/// Stands for less than 1 W: no power at all.
pub(super) const NO_STEP: i32 = -1;
/// The power of step 0, and its logarithm.
pub(super) const LEAST_KW: f64 = 0.001;
const LEAST_DECADE: i32 = -3;
pub(super) const LEAST_DBK: f64 = 10.0 * LEAST_DECADE as f64;
/// Each decade has the figures from 100 to 999.
const FIRST_FIGURES: i32 = 100;
const STEPS_A_DECADE: i32 = 900;
/// No step is this far above the last.
pub(super) const STEP_DB: f64 = 0.05;
/// Keeps a power of ten in its own decade, despite floating point.
const EPSILON: f64 = 1e-9;
/// A guess is seldom more than a few steps out, so the search strides out from it before it bisects.
const FIRST_STRIDE: i32 = 4;
const STRIDE_GROWTH: i32 = 8;

/// What turns a decade's kilowatts into three whole figures.
fn scale(decade: i32) -> f64 {
    10f64.powi(FIRST_FIGURES.ilog10() as i32 - LEAST_DECADE - decade)
}

pub(super) fn power_kw(step: i32) -> f64 {
    if step == NO_STEP { 0.0 } else { f64::from(FIRST_FIGURES + step % STEPS_A_DECADE) / scale(step / STEPS_A_DECADE) }
}

/// The greatest step at or under a power.
pub(super) fn step_under(erp_kw: f64) -> i32 {
    if erp_kw < LEAST_KW {
        return NO_STEP;
    }
    let erp_kw = three_figures_down(erp_kw);
    let decade = (erp_kw.log10() - f64::from(LEAST_DECADE) + EPSILON).floor() as i32;
    STEPS_A_DECADE * decade + (erp_kw * scale(decade)).round() as i32 - FIRST_FIGURES
}

/// The greatest step up to `top` that nothing blocks, and what blocks the next.
pub(super) fn highest<T>(guess: i32, top: i32, blocker: impl Fn(i32) -> Result<Option<T>>) -> Result<(i32, Option<T>)> {
    let mut edge = edge_above(NO_STEP, guess, top, &blocker)?;
    // Exactly a class's maximum power is barred from above its reference height, but more is not.
    while edge.0 + 1 < top && is_class_maximum(power_kw(edge.0 + 1)) && blocker(edge.0 + 2)?.is_none() {
        edge = edge_above(edge.0 + 2, top, top, &blocker)?;
    }
    Ok(edge)
}

/// The last step that passes before one that fails, given one that passes.
fn edge_above<T>(
    mut passes: i32,
    guess: i32,
    top: i32,
    blocker: impl Fn(i32) -> Result<Option<T>>,
) -> Result<(i32, Option<T>)> {
    let (mut fails, mut blocked_by) = (top + 1, None);
    let (mut next, mut stride) = (guess.clamp(0, top.max(0)), FIRST_STRIDE);
    while fails - passes > 1 {
        match blocker(next)? {
            None => (passes, next) = (next, next + stride),
            blocked => (fails, next, blocked_by) = (next, next - stride, blocked),
        }
        stride *= STRIDE_GROWTH;
        let overshot = next <= passes || next >= fails;
        if overshot {
            // A stride of the whole range always overshoots, so from here on it bisects.
            (next, stride) = ((passes + fails) / 2, top);
        }
    }
    Ok((passes, blocked_by))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_the_powers_of_three_figures() {
        assert_eq!([NO_STEP, 0, 899, 900, 1950, 4500].map(power_kw), [0.0, 0.001, 0.009_99, 0.01, 0.25, 100.0]);
        assert!(
            (0..=4500)
                .all(|step| step_under(power_kw(step)) == step && step_under(power_kw(step) * 0.9999) == step - 1)
        );
    }

    #[test]
    fn the_search_finds_the_edge_from_any_guess() {
        for edge in [-1, 0, 1, 777, 4499, 4500] {
            for guess in [-1, 0, 770, 777, 778, 4500] {
                let found = highest(guess, 4500, |step| Ok((step > edge).then_some(step))).unwrap();
                assert_eq!(found, (edge, (edge < 4500).then_some(edge + 1)));
            }
        }
        let six_kw = step_under(6.0);
        assert_eq!(highest(six_kw, 4500, |step| Ok((step == six_kw || step > 4000).then_some(()))).unwrap().0, 4000);
    }
}
