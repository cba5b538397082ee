//! The flags that give a proposal's community of licence, and the boundaries of other towns.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::data::{Data, Extras};
use crate::atlas::{Place, Places, is_same_town, stated_state};
use crate::error::{Error, Result, quoted};
use crate::input::boundary::by_state;
use crate::station::Station;

#[derive(Args)]
pub(super) struct Community {
    /// The community of licence, for 73.515 or 73.315: a name such as "Shenandoah, PA", or a file of one place
    #[arg(long, value_name = "NAME|FILE")]
    community: Option<PathBuf>,
    /// Boundaries of named places, for --community and for a fill-in's primary: GeoJSON, a shapefile, KML or KMZ
    /// [default: the fetched places]
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
}

impl Community {
    /// Gives the proposals their community, if one was named. The places, the files and warnings go to `extras`.
    pub(super) fn apply<'a>(&'a self, data: &Data, proposals: &mut [Station], extras: &mut Extras<'a>) -> Result<()> {
        let has_fill_in = proposals.iter().any(|proposal| proposal.fill_in_for.is_some());
        let name = self.community.as_deref().filter(|community| !community.is_file()).map(Path::to_string_lossy);
        match self.places.as_deref() {
            Some(file) if has_fill_in || name.is_some() => {
                let places = Places::read(file)?;
                extras.files.push((if name.is_some() { "community" } else { "places" }, file));
                extras.warnings.extend_from_slice(places.warnings());
                extras.options.places = Some(Arc::new(places));
            }
            Some(file) => extras.warnings.push(format!(
                "--community names no place and the proposal is no fill-in, so {} was not used.",
                file.display()
            )),
            None => {}
        }
        let place = match (self.community.as_deref(), &name, &extras.options.places) {
            (None, ..) => return Ok(()),
            (_, Some(name), Some(places)) => places.find(name)?.clone(),
            (Some(community), Some(name), None) if !community.exists() => fetched(data, name, extras)?,
            (Some(file), ..) => of_file(file, extras)?,
        };
        let picked = name.map(|_| place.name().to_owned());
        extras.warnings.extend(picked.as_deref().map(|name| other_town(name, proposals)).transpose()?.flatten());
        for proposal in proposals {
            (proposal.community, proposal.community_name) = (Some(place.boundary.clone()), picked.clone());
        }
        Ok(())
    }
}

/// A warning if the one proposal names another town. Of several, that one would pass on the wrong boundary.
fn other_town(name: &str, proposals: &[Station]) -> Result<Option<String>> {
    let differs =
        |each: &&Station| each.fill_in_for.is_none() && !each.city.is_empty() && !is_same_town(&each.city, name);
    let Some(other) = proposals.iter().find(differs) else { return Ok(None) };
    let fact = format!("--community is {name}, but the city of {} is {}", other.name(), quoted(&other.city));
    if proposals.len() > 1 {
        return Err(Error::Invalid(format!(
            "{fact}. Leave --community out, or check each town's proposals by themselves"
        )));
    }
    Ok(Some(format!("{fact}. Only the coverage of {name} was tested.")))
}

fn of_file<'a>(file: &'a Path, extras: &mut Extras<'a>) -> Result<Place> {
    let places = Places::read(file)?;
    extras.files.push(("community", file));
    extras.warnings.extend_from_slice(places.warnings());
    Ok(places.only().map_err(|error| with_flags(&error, &places, file))?.clone())
}

/// The cache may hold only some states, so a name without its state could pass for the only one.
fn fetched(data: &Data, name: &str, extras: &mut Extras<'_>) -> Result<Place> {
    let refuse = |fix: &str| {
        Error::Invalid(format!(
            "--community {} is not a file. Check the path; or, to pick a place by name, {fix}",
            quoted(name)
        ))
    };
    let Some(folder) = data.fetched_places()? else {
        let fetch = if data.takes_fetched_data() { "run `fmcontour fetch places`, or " } else { "" };
        return Err(refuse(&format!(
            "{fetch}add --places and a file of boundaries, such as the Census Bureau's cb_2025_us_place_500k.zip"
        )));
    };
    let state = stated_state(name).ok_or_else(|| refuse("give its state too, as in \"Shenandoah, PA\""))?;
    let file = by_state::file(&folder, state);
    if !file.is_file() {
        return Err(refuse(&format!("run `fmcontour fetch places`: those fetched so far hold none in {state}")));
    }
    let place = Places::read(&file)?.find(name)?.clone();
    extras.found_files.push(("community", file));
    Ok(place)
}

/// The error for a file of several places, with the flags that pick its first.
fn with_flags(error: &Error, places: &Places, file: &Path) -> Error {
    let example = places.iter().next().map(|place| places.label(place)).unwrap_or_default();
    Error::Invalid(format!("{error}, as in: --community {example} --places \"{}\"", file.display()))
}
