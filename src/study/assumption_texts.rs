//! What a report says of each assumption that counts.

use std::collections::BTreeSet;

use crate::uncertainty::AssumptionKind;

/// A message names this many stations at most.
const MOST_NAMED: usize = 5;

pub(super) fn some_of(names: &BTreeSet<String>) -> String {
    let text = Vec::from_iter(names.iter().take(MOST_NAMED).cloned()).join(", ");
    if names.len() > MOST_NAMED { format!("{text} and {} more", names.len() - MOST_NAMED) } else { text }
}

pub(super) fn message(kind: AssumptionKind, detail: &str) -> String {
    let named = |lead: &str| if detail.is_empty() { String::new() } else { format!("{lead}{detail}") };
    match kind {
        AssumptionKind::UniformHeights => format!(
            "One HAAT is used on every radial{}, which can put a contour many km out. Give --terrain, or run \
             `fmcontour fetch terrain`.",
            named(" for ")
        ),
        AssumptionKind::CoarseTerrain => format!(
            "The terrain is coarse, and its error in the radial HAATs or under a showing could change a result{}. Run \
             `fmcontour fetch terrain` for the FCC's own, or give --strict to keep that margin.",
            named(": ")
        ),
        AssumptionKind::Status => {
            format!("--status left out a record that would change the verdict{}. Leave --status out.", named(": "))
        }
        AssumptionKind::AssumeComplete => format!(
            "--assume-complete waived station files that look cut{}. Run `fmcontour fetch stations`.",
            named(": they hold no record ")
        ),
        AssumptionKind::NoChannel6 => {
            "The station files hold no TV channel 6 record, so its protection was not studied. Add a \
            TV Query file, or run `fmcontour fetch stations`."
                .to_owned()
        }
        AssumptionKind::PartialPopulation => format!(
            "The population file holds only part of a state, and a result rests on the count{}. Give whole states with --population.",
            named(": ")
        ),
        AssumptionKind::ReadingServices => format!(
            "There is no list of radio reading services, and the site is short on the third adjacent channel{}. Ask \
             each station, and give its answer in a station table's reading_service.",
            named(" of ")
        ),
        AssumptionKind::NoAllotments => {
            "The FM Query files hold no allotment (FA or FR), and a vacant one could close \
            this channel. Run `fmcontour fetch stations`."
                .to_owned()
        }
        AssumptionKind::StatedClasses => format!(
            "A station table gives a class, service or country that the station's power, height or site may not fit, and \
             one that does would block this{}. Check it, or run `fmcontour fetch stations`.",
            named(": ")
        ),
        AssumptionKind::Sample | AssumptionKind::StaleStations | AssumptionKind::PartialList => detail.to_owned(),
        AssumptionKind::BlockGroups => format!(
            "People are counted by block group, and a result rests on the count{}. Run `fmcontour fetch blocks` for the place, or give census blocks with --population.",
            named(": ")
        ),
    }
}
