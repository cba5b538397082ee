//! Which filings ask for contour protection under 47 CFR 73.215, by the LMS table `app_mm_application`.

use std::collections::BTreeMap;

use super::archive::Member;
use super::lms::{self, Record};
use crate::error::Result;

pub(crate) const TABLE: &str = "app_mm_application";
const FILING: &str = "aapp_application_id";
const FLAG: &str = "contour_215_protection_ind";

/// By LMS filing id. One that is not here is not known.
pub(crate) type Flags = BTreeMap<String, bool>;

pub(super) fn recognise(start: &str) -> bool {
    [FILING, FLAG].iter().all(|column| lms::has_column(start, column))
}

/// Whether a file is called after the table. The public one may lack the column.
pub(super) fn is_named_so(member: &Member) -> bool {
    member.name.file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains(TABLE))
}

/// Only a `Y` or an `N` that no other row of the filing puts in doubt is taken.
pub(crate) fn read(tables: &[Member], wanted: impl Fn(&str) -> bool) -> Result<Flags> {
    let mut flags: BTreeMap<String, Option<bool>> = BTreeMap::new();
    let mut note = |filing: &[u8], flag: Option<bool>| {
        if let Some(filing) = str::from_utf8(filing).ok().filter(|filing| !filing.is_empty() && wanted(filing)) {
            let known = flags.entry(filing.to_owned()).or_insert(flag);
            *known = known.filter(|_| *known == flag);
        }
    };
    for table in tables {
        lms::records(table, (TABLE, [FILING, FLAG, "", ""]), |record| match record {
            Record::Whole([filing, b"Y" | b"y", ..]) => note(filing, Some(true)),
            Record::Whole([filing, b"N" | b"n", ..]) => note(filing, Some(false)),
            Record::Whole([filing, ..]) => note(filing, None),
            Record::Ragged(filings) => filings.into_iter().for_each(|filing| note(filing, None)),
        })?;
    }
    Ok(flags.into_iter().filter_map(|(filing, flag)| Some((filing, flag?))).collect())
}

/// The table again, with just those two columns.
pub(crate) fn text(flags: &Flags) -> String {
    let rows = flags.iter().map(|(filing, flag)| format!("{filing}|{}|^|\n", if *flag { 'Y' } else { 'N' }));
    format!("{FILING}|{FLAG}|^|\n{}", String::from_iter(rows))
}
