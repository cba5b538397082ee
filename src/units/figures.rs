//! Reading and rounding plain numbers.

/// Keeps a value that is exact in decimal, but a hair low in binary, from losing its last figure.
const BINARY_SLACK: f64 = 1e-9;

/// A finite number, which may have a typographic minus.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value = match text.strip_prefix(['−', '–']) {
        Some(rest) => rest.parse::<f64>().ok().map(|x| -x),
        None => text.parse().ok(),
    };
    value.filter(|x| x.is_finite())
}

/// Rounded to that many decimals, and never negative zero.
#[inline]
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// Rounded down to three significant figures, so that a limit still holds as printed.
pub(crate) fn three_figures_down(value: f64) -> f64 {
    if value <= 0.0 {
        return 0.0;
    }
    let whole_figures = value.log10().floor() as i32 + 1;
    let scale = 10f64.powi((3 - whole_figures).max(0));
    (value * scale + BINARY_SLACK).floor() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_round_down() {
        assert_eq!([0.12399, 6.0, 99.99, 100.0, 0.1].map(three_figures_down), [0.123, 6.0, 99.9, 100.0, 0.1]);
    }
}
