//! The command that gives the same report as the page.

use serde_json::Value;

use super::session::Session;
use crate::input::json_proposal::Fields;

/// The keys of a proposal that have flags, in the order in which they read best.
const FLAGS: [(&str, &str); 18] = [
    ("call_sign", "--call-sign"),
    ("service", "--service"),
    ("class", "--class"),
    ("channel", "--channel"),
    ("latitude", "--lat"),
    ("longitude", "--lon"),
    ("erp_kw", "--erp"),
    ("agl_m", "--agl"),
    ("haat_m", "--haat"),
    ("rcamsl_m", "--rcamsl"),
    ("modifies", "--modifies"),
    ("fill_in_for", "--fill-in-for"),
    ("pattern", "--pattern"),
    ("rotation_deg", "--rotation"),
    ("elevation_pattern", "--elevation-pattern"),
    ("bays", "--bays"),
    ("bay_spacing", "--bay-spacing"),
    ("occupied_height_m", "--occupied-height"),
];

/// A value as it is typed, if it means the same in every shell and cannot be taken for a flag.
fn argument(value: &Value) -> Option<String> {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || " .:-".contains(c));
    let starts_well = text.starts_with(|c: char| c.is_ascii_alphanumeric())
        || text.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    (is_plain && starts_well).then(|| if text.contains(' ') { format!("\"{text}\"") } else { text })
}

/// `None` unless flags can say all of it.
fn proposal_flags(fields: &Fields) -> Option<Vec<String>> {
    let given = FLAGS.iter().filter_map(|(key, flag)| Some((flag, fields.get(*key)?)));
    let flags = given.map(|(flag, value)| Some(format!("{flag} {}", argument(value)?))).collect::<Option<Vec<_>>>()?;
    (flags.len() == fields.len()).then_some(flags)
}

/// `None` where `--datum nad27` is needed for the files, as it would shift the proposal too.
pub(super) fn command(session: &Session, fields: &Fields, strict: bool) -> Option<String> {
    let mut words = vec!["fmcontour check".to_owned()];
    words.extend_from_slice(&session.settings.data_flags);
    let switches = [(session.loaded().sample, "--sample"), (strict, "--strict")];
    words.extend(switches.iter().filter(|switch| switch.0).map(|switch| switch.1.to_owned()));
    words.extend(proposal_flags(fields).unwrap_or_else(|| vec!["--proposal proposal.toml".to_owned()]));
    (!session.settings.nad27).then(|| words.join(" "))
}
