//! The colours that every map and page shares.

/// From the Okabe-Ito set, whose colours stay apart for colour-blind readers.
pub(crate) fn palette() -> serde_json::Value {
    serde_json::json!({
        "protected": "#0072b2",
        "interfering": "#8a3b8f",
        "interference": "#222222",
        "prohibited": "#d55e00",
        "uncertain": "#f0c800",
        "excused": "#009e73",
        "advisory": "#56b4e9",
        "clear": "#777777",
        "first_service": "#cc79a7",
        "second_service": "#edcddf",
        "open_area": "#0072b2",
        "conditional_area": "#a6d5f2",
        "water": "#dcebf4",
        "land": "#fdfcf8",
        "abroad": "#ebe9e4",
    })
}
