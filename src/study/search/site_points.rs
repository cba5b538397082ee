//! A piece of a site search, for a map that fills in as it goes.

use rayon::prelude::*;

use crate::atlas;
use crate::error::{Error, Result};
use crate::station::{Antenna, Station};
use crate::study::{SitePoint, Study};
use crate::terrain::write::Grid;

#[derive(Default)]
pub(crate) struct SitePoints {
    /// Those on United States land that have an answer.
    pub(crate) points: Vec<SitePoint>,
    /// Why some have none. A view often runs past the terrain, and the rest of it is still worth seeing.
    pub(crate) first_failure: Option<Error>,
}

impl Study {
    /// What [`Study::sites`] finds at each point of a grid: on the station's channel, or on any of its band.
    pub(crate) fn site_points(&self, grid: &Grid, station: &Station, any_channel: bool) -> Result<SitePoints> {
        let band = self.rules_for(station)?.applicant.band();
        let channels: Vec<u16> = if any_channel { band.collect() } else { vec![station.channel] };
        let on_land = |cell: &usize| atlas::is_domestic_land(grid.position(*cell));
        let cells: Vec<usize> = (0..grid.columns * grid.rows).filter(on_land).collect();
        let template = Station { antenna: Antenna::NonDirectional, radial_haat_m: Vec::new(), ..station.clone() };
        let mut found = SitePoints::default();
        let at =
            |cell: &usize| self.propose_for_search(&Station { position: grid.position(*cell), ..template.clone() });
        let note = |found: &mut SitePoints, error: Error| _ = found.first_failure.get_or_insert(error);
        let Some(template) = cells.iter().find_map(|cell| at(cell).map_err(|error| note(&mut found, error)).ok())
        else {
            return Ok(found);
        };
        let search = |cells: &Vec<usize>| self.sites_together(&template, grid, cells, &channels);
        for outcome in grid.localities(cells).par_iter().flat_map_iter(search).collect::<Vec<_>>() {
            match outcome {
                Ok((point, _)) => found.points.push(point),
                Err(error) => note(&mut found, error),
            }
        }
        found.points.sort_by_cached_key(|point| point.cell);
        self.go_on().map(|()| found)
    }
}
