//! One elevation file: where its posts are, and how to decode a block of them.

use std::path::PathBuf;

use geo::Coord;

use super::{geotiff, hgt};
use crate::atlas;
use crate::crs::Conversion;
use crate::error::Result;
use crate::geodesy::{Position, longitude_near};

#[derive(Debug)]
pub(super) struct Raster {
    pub(super) path: PathBuf,
    pub(super) format: Format,
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// The columns and rows of a block, which is decoded whole.
    pub(super) block: (usize, usize),
    /// The first post, and the signed step to the next column and row, in the raster's own units.
    pub(super) origin: Coord,
    pub(super) step: Coord,
    /// To and from the raster's own system, where that is not longitude and latitude.
    pub(super) projection: Option<[Conversion; 2]>,
}

#[derive(Debug)]
pub(super) enum Format {
    GeoTiff(geotiff::Values),
    Hgt { gzipped: bool },
}

/// Decoded heights in metres, row by row.
#[derive(Debug)]
pub(super) enum Cells {
    /// A void is `i16::MIN`.
    Whole(Vec<i16>),
    /// A void is NaN.
    Real(Vec<f32>),
}

impl Cells {
    /// A void is NaN.
    #[inline]
    pub(super) fn get(&self, index: usize) -> f32 {
        match self {
            Self::Whole(cells) if cells[index] == i16::MIN => f32::NAN,
            Self::Whole(cells) => f32::from(cells[index]),
            Self::Real(cells) => cells[index],
        }
    }

    /// Appends a run of cells. A void is NaN.
    pub(super) fn copy(&self, range: std::ops::Range<usize>, out: &mut Vec<f32>) {
        match self {
            Self::Whole(cells) => {
                out.extend(cells[range].iter().map(|cell| if *cell == i16::MIN { f32::NAN } else { f32::from(*cell) }))
            }
            Self::Real(cells) => out.extend_from_slice(&cells[range]),
        }
    }

    fn set_to_sea_level(&mut self, index: usize) {
        match self {
            Self::Whole(cells) => cells[index] = 0,
            Self::Real(cells) => cells[index] = 0.0,
        }
    }

    /// Whether any of these cells is void or below sea level.
    fn any_low(&self, range: std::ops::Range<usize>) -> bool {
        match self {
            Self::Whole(cells) => cells[range].iter().fold(false, |low, cell| low | (*cell < 0)),
            Self::Real(cells) => cells[range].iter().fold(false, |low, cell| low | cell.is_nan() | (*cell < 0.0)),
        }
    }
}

#[derive(Debug)]
pub(super) struct Block {
    pub(super) columns: usize,
    pub(super) cells: Cells,
}

impl Block {
    pub(super) fn bytes(&self) -> usize {
        match &self.cells {
            Cells::Whole(cells) => size_of_val(&cells[..]),
            Cells::Real(cells) => size_of_val(&cells[..]),
        }
    }
}

/// No land within [`SEA_FLOOR_REACH_KM`] of the sea lies lower than this, so anything lower there
/// is the floor of a bay that the base map counts as land.
const LOWEST_COAST_M: f32 = -10.0;
const SEA_FLOOR_REACH_KM: f64 = 15.0;

impl Raster {
    /// A position as a fractional column and row.
    #[inline]
    pub(super) fn locate(&self, position: Position) -> Option<Coord> {
        let point = match &self.projection {
            Some([forward, _]) => forward.apply(Coord { x: position.longitude, y: position.latitude })?,
            None => {
                let middle = self.origin.x + self.step.x * self.columns as f64 / 2.0;
                Coord { x: longitude_near(position.longitude, middle), y: position.latitude }
            }
        };
        Some(Coord { x: (point.x - self.origin.x) / self.step.x, y: (point.y - self.origin.y) / self.step.y })
    }

    /// Whether a fractional column and row lies in some post's cell.
    #[inline]
    pub(super) fn covers(&self, at: Coord) -> bool {
        let edge = 0.5 + 1e-6;
        at.x >= -edge
            && at.y >= -edge
            && at.x <= (self.columns - 1) as f64 + edge
            && at.y <= (self.rows - 1) as f64 + edge
    }

    pub(super) fn position(&self, column: f64, row: f64) -> Option<Position> {
        let point = Coord { x: self.origin.x + column * self.step.x, y: self.origin.y + row * self.step.y };
        self.projection.as_ref().map_or(Some(point), |[_, back]| back.apply(point)).map(Position::from_coord)
    }

    pub(super) fn blocks_across(&self) -> usize {
        self.columns.div_ceil(self.block.0)
    }

    pub(super) fn decode(&self, index: usize) -> Result<Block> {
        let first = (index % self.blocks_across() * self.block.0, index / self.blocks_across() * self.block.1);
        let (columns, rows) = (self.block.0.min(self.columns - first.0), self.block.1.min(self.rows - first.1));
        let mut cells = match &self.format {
            Format::GeoTiff(values) => geotiff::decode(&self.path, values, index, columns * rows)?,
            Format::Hgt { gzipped } => hgt::decode(&self.path, *gzipped, first.1 * columns, columns * rows)?,
        };
        for row in 0..rows {
            if cells.any_low(row * columns..(row + 1) * columns) {
                self.level_the_sea(&mut cells, row * columns, columns, (first.0, first.1 + row));
            }
        }
        Ok(Block { columns, cells })
    }

    /// In one row: no-data at sea and the sea floor become 0, while Death Valley stays negative.
    fn level_the_sea(&self, cells: &mut Cells, start: usize, columns: usize, first: (usize, usize)) {
        // A row of a geographic raster is a parallel, whose land is looked up once.
        let spans = self.projection.is_none().then(|| atlas::LAND.spans(self.origin.y + first.1 as f64 * self.step.y));
        let mut coastal: Option<(f64, bool)> = None;
        for column in 0..columns {
            let height = cells.get(start + column);
            if height >= 0.0 {
                continue;
            }
            let Some(at) = self.position((first.0 + column) as f64, first.1 as f64) else { continue };
            let land = match &spans {
                Some(spans) => spans
                    .get(spans.partition_point(|span| span.1 < at.longitude))
                    .is_some_and(|span| span.0 <= at.longitude),
                None => atlas::is_land(at),
            };
            let mut bay_floor = || {
                // One answer serves for a kilometre.
                if coastal.is_none_or(|(longitude, _)| (at.longitude - longitude).abs() > 0.01) {
                    coastal = Some((at.longitude, atlas::LAND.nearest_edge(at, SEA_FLOOR_REACH_KM).is_some()));
                }
                coastal.is_some_and(|answer| answer.1)
            };
            if !land || (height < LOWEST_COAST_M && bay_floor()) {
                cells.set_to_sea_level(start + column);
            }
        }
    }
}
