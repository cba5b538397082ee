//! What a search for sites is asked, and what it answers.

use serde::Serialize;

use super::mounting::Mounting;
use crate::rules::Edition;
use crate::station::{Band, Station};
use crate::study::{AreaToLocate, ChannelRow, Rank, Study};
use crate::terrain::write::Grid;
use crate::uncertainty::{Assumption, Grade};

const DEFAULT_STEP_KM: f64 = 2.0;

/// What [`Study::sites`] searches for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Siting {
    /// The service and height of the new station. Its position and power are not used, and its channel only to tell
    /// its band.
    pub template: Station,
    /// The one channel to try. `None` tries the whole band.
    pub channel: Option<u16>,
    /// With no one channel: the part of the dial to try, if not the template's own band.
    pub band: Option<Band>,
    /// The spacing of the grid.
    pub step_km: f64,
}

impl Siting {
    /// The whole band, on a grid of 2 km.
    pub fn new(template: Station) -> Self {
        Self { template, channel: None, band: None, step_km: DEFAULT_STEP_KM }
    }
}

/// One point of the grid, or one tower, on its best channel.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct SitePoint {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
    /// The nearest town, for a listed site.
    pub place: Option<String>,
    /// The height above average terrain there.
    pub haat_m: f64,
    /// The channel that allows the most power.
    #[serde(flatten)]
    pub best: ChannelRow,
    /// Ranked by [`Rank::FirstService`]: the people who would get their first noncommercial service.
    pub first_service_population: Option<u64>,
    /// And their second.
    pub second_service_population: Option<u64>,
    /// In a search of towers: which it is, and how high the antenna is on it.
    #[serde(flatten)]
    pub tower: Option<Box<Mounting>>,
    /// Its place in the grid, row by row.
    #[serde(skip)]
    pub(crate) cell: usize,
    /// The area and the people of another answer, where showings and agreements would bring more than any power here.
    #[serde(skip)]
    pub(crate) hoped_reach: Option<(f64, Option<u64>)>,
    /// For each channel searched.
    #[serde(skip)]
    pub(crate) erp_kw: Vec<f32>,
}

/// The result of [`Study::sites`]. It serialises as the program's JSON.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Sites {
    pub(crate) schema: u32,
    /// The rule edition.
    pub rules: Edition,
    pub(crate) service: &'static str,
    pub(crate) agl_m: Option<f64>,
    pub(crate) haat_m: Option<f64>,
    /// `None` in a search of towers, which has no grid.
    pub(crate) step_km: Option<f64>,
    /// The channels that were tried.
    pub channels: Vec<u16>,
    /// How many points of the grid are on United States land.
    pub points_studied: usize,
    /// At how many some power fits.
    pub points_open: usize,
    /// At how many of those the station files lack something.
    pub points_incomplete: usize,
    /// What the sites are ranked by.
    pub rank: Rank,
    /// The best distinct sites, best first.
    pub sites: Vec<SitePoint>,
    /// At how many points nothing fits outright, but something would on conditions.
    pub points_conditional: usize,
    /// The best distinct sites where showings and agreements would bring more power, each on the channel for that.
    pub conditional_sites: Vec<SitePoint>,
    /// For LPFM and the commercial channels: where each channel meets every spacing.
    pub areas: Vec<AreaToLocate>,
    /// Whether the answers are fit to file on.
    pub grade: Grade,
    /// The assumptions that could change one.
    pub assumptions: Vec<Assumption>,
    /// What a reader should know about the data.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) grid: Grid,
    /// Every point on United States land.
    #[serde(skip)]
    pub points: Vec<SitePoint>,
    /// What made it, and can draw it.
    #[serde(skip)]
    pub(crate) study: Study,
}

impl Sites {
    pub(crate) fn is_of_towers(&self) -> bool {
        self.step_km.is_none()
    }
}
