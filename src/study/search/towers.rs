//! Which of the towers in a region a new station can go on.

use std::collections::BTreeSet;

use geo::Coord;
use rayon::prelude::*;

use super::max_power::Confirm;
use super::mounting::Mounting;
use super::pick::Pick;
use super::sites::{LISTED, SQUARE_DEG};
use crate::advice::{GIVE_TERRAIN, TOWER_HEIGHT};
use crate::atlas::{self, SHORE_DOUBT_KM};
use crate::error::{Error, Result, in_order, quoted};
use crate::geodesy::Position;
use crate::station::{Station, Tower};
use crate::study::gaps::Gaps;
use crate::study::proposal::Proposal;
use crate::study::{Region, SitePoint, Sites, Siting, Study};
use crate::terrain::Terrain;
use crate::terrain::write::Grid;
use crate::units::{counted, rounded};

/// The register's ground and the terrain's may differ by this, and by a slope of 1 in 10 over the posts' spacing.
const SAME_GROUND_M: f64 = 10.0;
const RISE_M_PER_KM: f64 = 100.0;
/// A map of towers shows as much around each as it would of a grid's cell of this size.
const SURROUNDINGS_DEG: f64 = 0.1;

/// A tower in the region, and each height to try on it.
struct Candidate {
    /// Of the one point where it stands.
    grid: Grid,
    mountings: Vec<Mounting>,
}

fn grid_at(Position { latitude, longitude }: Position) -> Grid {
    let step = Coord { x: SURROUNDINGS_DEG, y: -SURROUNDINGS_DEG };
    Grid { columns: 1, rows: 1, origin: Coord { x: longitude, y: latitude }, step }
}

impl Study {
    /// The most non-directional power on each tower in a region. The study needs terrain.
    ///
    /// With an `agl_m` in the template, the towers that are as tall are tried at that height. With no height, each is
    /// tried at its top and lower down, and the best by the study's ranking is kept. `step_km` is not used.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use fmcontour::{Options, Position, Records, Region, Siting, Station, Study, Terrain, Tower};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// // An invented plain at 500 m, with an invented tower on it, far from any station.
    /// let (tile, site) = (folder.path().join("N38W099.hgt"), Position::new(38.5, -98.5)?);
    /// std::fs::write(&tile, 500_i16.to_be_bytes().repeat(121 * 121))?;
    /// let mut options = Options::default();
    /// options.terrain = Some(Arc::new(Terrain::open([tile])?));
    /// let study = Study::new(Records::sample()?, options);
    ///
    /// let (region, siting) = (Region::near(site, 5.0)?, Siting::new(Station::new("NEW", 201, site, 0.1)));
    /// let best = study.sites_on_towers(&region, &siting, &[Tower::new("T1", site, 90.0)])?.sites.remove(0);
    /// assert_eq!((best.best.max_erp_kw, best.tower.unwrap().rcamsl_m), (100.0, 590.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sites_on_towers(&self, region: &Region, siting: &Siting, towers: &[Tower]) -> Result<Sites> {
        let terrain = self.terrain_for_towers(&siting.template)?;
        let (towers, mut warnings) = standing_in(region, towers)?;
        let candidates = candidates(&towers, terrain, siting.template.agl_m)?;
        let Some(first) = candidates.first() else {
            return Err(Error::Invalid(format!(
                "of {} in the region, none is tall enough. Give a lower {TOWER_HEIGHT}, or none",
                counted(towers.len(), "tower")
            )));
        };
        let station = Station { position: first.grid.position(0), ..first.mountings[0].carrying(&siting.template) };
        let (template, channels) = self.template_of(station, siting)?;

        let tick = self.stage("Searching towers", candidates.len());
        let search =
            |candidate| self.best_mounting(&template, candidate, &channels, Confirm::RoughOnly, Pick::Outright);
        let (points, gaps) = Gaps::set_apart(in_order(candidates.par_iter().map(search).inspect(|_| tick()))?);
        let best = |pick| self.best_towers(&template, points.iter().zip(&candidates).collect(), &channels, pick);
        let lists = [best(Pick::Outright)?, best(Pick::Conditional)?];
        warnings.extend(BTreeSet::from_iter(lists.iter().flatten().filter_map(|site| ground_warning(site, terrain))));

        let grid = grid_at(first.grid.position(0));
        let mut found = self.sites_found(siting, &template, channels, grid, (points, gaps), lists)?;
        found.step_km = None;

        found.warnings.append(&mut warnings);
        self.with_areas(found, region, &template.facility.station)
    }

    /// In the order of the study's ranking. The rules confirm each.
    fn best_towers(
        &self,
        template: &Proposal<'_>,
        mut found: Vec<(&SitePoint, &Candidate)>,
        channels: &[u16],
        pick: Pick,
    ) -> Result<Vec<SitePoint>> {
        found.retain(|(point, _)| pick.is_open(point));
        found.sort_by(|a, b| pick.order(self.rank(), a.0, b.0));
        let mut sites = Vec::new();
        for (_, candidate) in found {
            let (site, _) = self.best_mounting(template, candidate, channels, Confirm::Every, pick)?;
            let place = atlas::describe(candidate.grid.position(0));
            sites.extend(pick.is_open(&site).then_some(SitePoint { place, ..site }));
            if sites.len() == LISTED {
                break;
            }
        }
        sites.sort_by(|a, b| pick.order(self.rank(), a, b));
        Ok(sites)
    }

    fn terrain_for_towers(&self, template: &Station) -> Result<&Terrain> {
        let fault = if template.haat_m.or(template.rcamsl_m).is_some() || !template.radial_haat_m.is_empty() {
            format!("a height on a tower is above the ground. Give only {TOWER_HEIGHT}, or no height")
        } else if let Some(terrain) = &self.options.terrain {
            return Ok(terrain);
        } else {
            format!("the HAAT on a tower cannot be computed without terrain. {GIVE_TERRAIN}")
        };
        Err(Error::Invalid(fault))
    }

    /// Of heights that rank alike, the highest needs the least power.
    fn best_mounting(
        &self,
        template: &Proposal<'_>,
        candidate: &Candidate,
        channels: &[u16],
        confirm: Confirm,
        pick: Pick,
    ) -> Result<(SitePoint, Gaps)> {
        let try_at = |mounting: &Mounting| {
            let (site, gaps) =
                self.site(&self.mounted(template, Some(mounting)), &candidate.grid, 0, channels, confirm, pick)?;
            Ok((SitePoint { tower: Some(Box::new(mounting.clone())), ..site }, gaps))
        };
        let mut found: Vec<(SitePoint, Gaps)> = candidate.mountings.iter().map(try_at).collect::<Result<_>>()?;
        found.sort_by(|a, b| pick.order(self.rank(), &a.0, &b.0));
        Ok(found.swap_remove(0))
    }
}

/// The region's towers, in an order that keeps fine terrain in the cache, and a warning of those at sea or abroad.
fn standing_in<'a>(region: &Region, towers: &'a [Tower]) -> Result<(Vec<&'a Tower>, Vec<String>)> {
    let is_at_home = |tower: &&Tower| {
        let is_ashore = || !atlas::states_within(tower.position, SHORE_DOUBT_KM, |_| true).is_empty();
        atlas::is_domestic_land(tower.position) || is_ashore()
    };
    let inside = towers.par_iter().filter(|tower| region.contains_ashore(tower.position));
    let (mut home, away): (Vec<&Tower>, Vec<&Tower>) = inside.partition(is_at_home);
    if let Some((tower, fault)) = home.iter().find_map(|tower| Some((tower, tower.fault()?))) {
        return Err(Error::Invalid(fault).of_station(&name(tower)));
    }
    if home.is_empty() {
        let all = counted(towers.len(), "tower");
        return Err(Error::Invalid(format!(
            "of {all}, none is on United States land in the region. Give a larger one"
        )));
    }
    home.sort_by_key(|tower| [tower.position.latitude, tower.position.longitude].map(|deg| (deg / SQUARE_DEG) as i32));
    let warning = |first: &&Tower| {
        let count = counted(away.len(), "tower");
        format!("Left out, for standing off the base map's United States land: {count}, such as {}.", name(first))
    };
    Ok((home, Vec::from_iter(away.first().map(warning))))
}

fn name(tower: &Tower) -> String {
    format!("tower {}", quoted(&tower.registration))
}

/// Those that are tall enough.
fn candidates(towers: &[&Tower], terrain: &Terrain, wanted_m: Option<f64>) -> Result<Vec<Candidate>> {
    in_order(towers.par_iter().filter_map(|tower| {
        let heights_m = Some(tower.heights_m(wanted_m)).filter(|heights_m| !heights_m.is_empty())?;
        let grid = grid_at(tower.position);
        let terrain_m = terrain.height_m(grid.position(0)).map_err(|error| error.of_station(&name(tower)));
        let mountings = |terrain_m| heights_m.into_iter().map(|agl_m| Mounting::new(tower, terrain_m, agl_m)).collect();
        Some(terrain_m.map(|terrain_m| Candidate { grid, mountings: mountings(terrain_m) }))
    }))
}

fn ground_warning(site: &SitePoint, terrain: &Terrain) -> Option<String> {
    let Mounting { registration, ground_m, terrain_m, .. } = site.tower.as_deref()?;
    let spacing_km = terrain.spacing_km(Position::wrapped(site.latitude, site.longitude)).unwrap_or_default();
    let ground_m = ground_m.filter(|m| (m - terrain_m).abs() > SAME_GROUND_M + RISE_M_PER_KM * spacing_km)?;
    Some(format!(
        "Tower {registration} is listed on ground {} m high, where the terrain has {terrain_m} m. The higher was \
         used. Its coordinates or that height may be wrong: ask its owner.",
        rounded(ground_m, 1)
    ))
}
