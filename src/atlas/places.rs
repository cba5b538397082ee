//! Towns and their boundaries, by name and state.

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use geo::{Centroid, MultiPolygon};

use super::land::SHORE_DOUBT_KM;
use super::place_name::{spelling_key, split_state};
use super::regions::{is_state, nearest_region, states_within};
use super::states::postal_code;
use crate::error::{Error, Result, quoted};
use crate::geodesy::Position;
use crate::units::{counted, grouped};

/// A message lists this many places, and counts the rest.
const MOST_LISTED: usize = 12;
/// Stands for the name of a place that has none.
const UNNAMED: &str = "unnamed";

/// A town, or any other area with a name. It displays as `Shenandoah, PA`.
#[derive(Debug, Clone)]
pub struct Place {
    pub(crate) name: String,
    /// With its legal kind, as in `Shenandoah borough`, where the file has that.
    pub(crate) long_name: Option<String>,
    pub(crate) stated_state: Option<&'static str>,
    pub(crate) id: String,
    pub(crate) boundary: Arc<MultiPolygon>,
}

impl Place {
    /// Its name without the state, or `unnamed`.
    pub fn name(&self) -> &str {
        if self.name.is_empty() { UNNAMED } else { &self.name }
    }

    /// The postal code of the state that its file gives, or else of the one that it lies in.
    pub fn state(&self) -> Option<&'static str> {
        self.stated_state.or_else(|| nearest_region(self.centre()?, SHORE_DOUBT_KM).filter(|region| is_state(region)))
    }

    /// Its Census GEOID, or else its first feature's number, as in `#3`. It tells namesakes apart.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its polygons, in degrees of longitude and latitude.
    pub fn boundary(&self) -> &MultiPolygon {
        &self.boundary
    }

    fn centre(&self) -> Option<Position> {
        self.boundary.centroid().map(|point| Position::from_coord(point.0))
    }

    /// Beside a state line the base map cannot tell, so a place with no stated state may be in both.
    fn may_be_in(&self, state: &str) -> bool {
        let nearby =
            || self.centre().is_some_and(|at| !states_within(at, SHORE_DOUBT_KM, |code| code == state).is_empty());
        self.stated_state.map_or_else(nearby, |stated| stated == state)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.state().map_or(Ok(()), |state| write!(f, ", {state}"))
    }
}

/// The places of a boundary file, by name and state. [`Places::read`] makes it.
///
/// ```
/// use fmcontour::Places;
///
/// // Two invented towns.
/// let places = Places::read("fixtures/areas/places.geojson")?;
/// let town = places.find("MADEUP, Pennsylvania")?;
/// assert_eq!((town.name(), town.state(), town.id()), ("Madeup", Some("PA"), "#1"));
/// assert_eq!(town.boundary().0[0].exterior()[0].x_y(), (-76.22, 40.81));
///
/// assert_eq!(places.named("Elsewhere", Some("OH")).count(), 0);
/// assert_eq!(places.iter().map(|place| place.to_string()).collect::<Vec<_>>(), ["Madeup, PA", "Elsewhere, PA"]);
/// assert!(places.only().is_err() && places.warnings().is_empty());
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Places {
    file: PathBuf,
    places: Vec<Place>,
    /// The places that have each [`spelling_key`].
    index: HashMap<String, Vec<usize>>,
    warnings: Vec<String>,
}

impl Places {
    pub(crate) fn new(file: PathBuf, places: Vec<Place>, warnings: Vec<String>) -> Self {
        let mut index: HashMap<String, Vec<usize>> = HashMap::new();
        for (number, place) in places.iter().enumerate() {
            let mut keys: Vec<String> =
                place.long_name.as_deref().into_iter().chain([place.name()]).map(spelling_key).collect();
            keys.dedup();
            keys.into_iter().for_each(|key| index.entry(key).or_default().push(number));
        }
        Self { file, places, index, warnings }
    }

    /// Every place, in the file's order.
    pub fn iter(&self) -> impl Iterator<Item = &Place> {
        self.places.iter()
    }

    /// What the file holds that was left out or is in doubt.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Every place of that name, in that state if one is given by postal code or name.
    /// Case, accents, punctuation and the short forms of Saint, Mount and Fort do not count.
    pub fn named(&self, name: &str, state: Option<&str>) -> impl Iterator<Item = &Place> + use<'_> {
        let state = state.map(|state| postal_code(state).unwrap_or_default());
        let namesakes = self.index.get(&spelling_key(name)).into_iter().flatten().map(|number| &self.places[*number]);
        namesakes.filter(move |place| state.is_none_or(|state| place.may_be_in(state)))
    }

    /// The one place that a text means: `Shenandoah, PA`, `Shenandoah`, `Liberty, PA (4243064)` or `4243064`.
    /// If there is none, or more than one, the error lists what may be meant.
    pub fn find(&self, text: &str) -> Result<&Place> {
        let (text, found) = (text.trim(), self.matching(text.trim()));
        let message = match found[..] {
            [place] => return Ok(place),
            [] => format!("it holds no place {}. {}", quoted(text), self.suggestion(text)),
            _ => format!(
                "{} may be any of {}: {}. Give one of these",
                quoted(text),
                counted(found.len(), "place"),
                self.listed(&found)
            ),
        };
        Err(Error::file(&self.file, message))
    }

    /// The place of a file that holds just one.
    pub fn only(&self) -> Result<&Place> {
        let [place] = &self.places[..] else {
            let all: Vec<&Place> = self.iter().collect();
            let message = format!("it holds {}: {}. Pick one by name", counted(all.len(), "place"), self.listed(&all));
            return Err(Error::file(&self.file, message));
        };
        Ok(place)
    }

    /// The text, in quotes, by which [`Self::find`] finds that place.
    pub(crate) fn label(&self, place: &Place) -> String {
        let has_namesake = self.named(place.name(), place.state()).nth(1).is_some();
        if has_namesake { format!("\"{place} ({})\"", place.id) } else { format!("\"{place}\"") }
    }

    fn matching(&self, text: &str) -> Vec<&Place> {
        let by_name = |text: &str| {
            let (name, state) = split_state(text);
            self.named(name, state).collect::<Vec<_>>()
        };
        let with_id = || {
            let (name, id) = text.strip_suffix(')')?.rsplit_once('(')?;
            Some(by_name(name).into_iter().filter(|place| place.id == id).collect())
        };
        let without_comma = || text.rsplit_once(' ').map(|(name, state)| self.named(name, Some(state)).collect());
        let by_id = || self.iter().filter(|place| place.id == text).collect();
        let readings = [Some(by_name(text)), with_id(), without_comma(), Some(by_id())];
        readings.into_iter().flatten().find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// The places whose names hold the one that was asked for, or else whatever the file has.
    fn suggestion(&self, text: &str) -> String {
        let key = spelling_key(split_state(text).0);
        let alike: Vec<&Place> = self.iter().filter(|place| spelling_key(place.name()).contains(&key)).collect();
        if alike.is_empty() {
            format!("Give one of those that it has: {}", self.listed(&self.iter().collect::<Vec<_>>()))
        } else {
            format!("Give one of the nearest that it has: {}", self.listed(&alike))
        }
    }

    fn listed(&self, places: &[&Place]) -> String {
        let labels: Vec<String> = places.iter().take(MOST_LISTED).map(|place| self.label(place)).collect();
        match places.len() - labels.len() {
            0 => labels.join(", "),
            more => format!("{} and {} more", labels.join(", "), grouped(more as u64)),
        }
    }
}
