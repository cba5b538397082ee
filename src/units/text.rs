//! Powers and counts as a report words them.

use super::figures::rounded;

/// `250 W` or `6 kW`.
pub(crate) fn power_text(erp_kw: f64) -> String {
    if erp_kw < 1.0 { format!("{} W", rounded(erp_kw * 1000.0, 3)) } else { format!("{} kW", rounded(erp_kw, 4)) }
}

/// `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `1 record` or `2 records`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}
