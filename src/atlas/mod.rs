//! Land, states, borders, places and people.

mod area;
mod border;
mod gazetteer;
mod home;
mod lakes;
mod land;
pub(crate) mod layers;
mod misplacement;
mod place_name;
mod places;
mod population;
mod regions;
mod shape;
mod states;
pub(crate) mod strips;
mod towns;
mod zones;

use std::sync::LazyLock;

pub(crate) use area::{Area, bounds_of};
pub(crate) use border::{BORDER_DOUBT_KM, Country, HORIZON_KM};
pub(crate) use gazetteer::{Gazetteer, PlacesByState};
pub(crate) use home::far_from_home;
pub(crate) use lakes::{highest_water_m, water_level_m};
pub(crate) use land::{LAND, SHORE_DOUBT_KM, inland_km, is_land, near_shore};
pub(crate) use misplacement::misplacement;
pub(crate) use place_name::{is_same_town, spelling_key, split_state, stated_state};
pub use places::{Place, Places};
pub use population::Population;
pub(crate) use population::{Spread, StateBlocks};
pub(crate) use regions::{is_domestic_land, is_state, region_at, state, state_among, states_in, states_within};
pub(crate) use shape::Shape;
pub(crate) use states::{postal_code, postal_code_of_fips, state_name};
pub(crate) use towns::{describe, find_place, towns_starting};
pub(crate) use zones::{Bank, Zone};

/// Builds the indexes that nearly every study needs, so that a spare thread can do it while files are read.
pub(crate) fn prepare() {
    LazyLock::force(&LAND);
    LazyLock::force(&regions::REGIONS);
    // Many runs never ask about a border, so nothing waits for these.
    rayon::spawn(border::prepare);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geodesy::Position;

    #[test]
    fn land_and_country_are_known() {
        for (latitude, longitude, region) in [
            (40.27, -76.89, Some("PA")),
            (13.45, 144.78, Some("GU")),
            (-14.31, -170.75, Some("AS")),
            (18.2, -66.5, Some("PR")),
            (52.9, 173.0, Some("AK")),
            (19.6, -155.5, Some("HI")),
            (36.25, -116.82, Some("CA")),
            (43.7, -79.4, Some("Canada")),
            (31.6, -106.45, Some("Mexico")),
            (42.2, -81.0, None),
            (43.0, -87.0, None),
            (47.5, -87.5, None),
            (38.0, -73.0, None),
        ] {
            let position = Position::wrapped(latitude, longitude);
            assert_eq!(region_at(position), region, "{position:?}");
            assert_eq!(is_land(position), region.is_some(), "{position:?}");
        }
    }

    /// `docs/accuracy.md` gives what this prints.
    #[test]
    #[ignore = "needs the reference data"]
    fn people_live_on_the_base_map_s_land() {
        let folder = std::env::var("FMCONTOUR_REFERENCE_DATA")
            .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
        let mut centres =
            crate::input::population::points(&std::path::Path::new(&folder).join("census/CenPop2020_Mean_BG.txt.gz"))
                .unwrap();
        centres.retain(|centre| centre.1 > 0);
        let afloat: Vec<Position> = centres.iter().map(|centre| centre.0).filter(|at| !is_land(*at)).collect();
        let beyond = |km: f64| afloat.iter().filter(|at| LAND.nearest_edge(**at, km).is_none()).count();
        let abroad =
            centres.iter().filter(|centre| region_at(centre.0).is_some_and(|region| !is_state(region))).count();
        println!(
            "{} centres: {} in water, {} by over 1 km, {} by over 3 km; {abroad} abroad",
            centres.len(),
            afloat.len(),
            beyond(1.0),
            beyond(SHORE_DOUBT_KM)
        );
        assert!(afloat.len() * 100 < centres.len() && beyond(SHORE_DOUBT_KM) * 5000 < centres.len());
    }

    #[test]
    fn neighbouring_states_and_towns_are_found() {
        let harrisburg = find_place("harrisburg", "pa").unwrap();
        assert!(harrisburg.distance_km(Position::wrapped(40.2732, -76.8867)) < 2.0);
        // The Mason-Dixon line, at 39.72 N, is 62 km south.
        assert_eq!(states_within(harrisburg, 60.0, |_| true), ["PA"]);
        assert_eq!(states_within(harrisburg, 64.0, |state| state != "PA"), ["MD"]);
        assert_eq!(describe(harrisburg).unwrap(), "Harrisburg, PA");
    }
}
