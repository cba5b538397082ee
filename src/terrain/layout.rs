//! Where a raster's posts are on the Earth, and how they are grouped in blocks.

use geo::Coord;

use crate::crs::Conversion;
use crate::geodesy::{Position, longitude_near};

/// A post's cell reaches half a step from it. A hair more leaves no crack between rasters that abut.
const CELL_REACH: f64 = 0.5 + 1e-6;

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// The size of a block, which is decoded whole.
    pub(super) block_columns: usize,
    pub(super) block_rows: usize,
    /// The first post, and the signed step to the next column and row, in the raster's own units.
    pub(super) origin: Coord,
    pub(super) step: Coord,
    /// To and from the raster's own system, where that is not longitude and latitude.
    pub(super) projection: Option<[Conversion; 2]>,
}

/// The posts of one block. Those at the right and bottom edges may be fewer than a whole block's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) left: usize,
    pub(super) top: usize,
    pub(super) columns: usize,
    pub(super) rows: usize,
}

impl Layout {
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
        at.x >= -CELL_REACH
            && at.y >= -CELL_REACH
            && at.x <= (self.columns - 1) as f64 + CELL_REACH
            && at.y <= (self.rows - 1) as f64 + CELL_REACH
    }

    /// As [`Self::locate`], if the raster covers the position.
    #[inline]
    pub(super) fn covering(&self, position: Position) -> Option<Coord> {
        self.locate(position).filter(|at| self.covers(*at))
    }

    pub(super) fn position(&self, column: f64, row: f64) -> Option<Position> {
        let point = Coord { x: self.origin.x + column * self.step.x, y: self.origin.y + row * self.step.y };
        self.projection.as_ref().map_or(Some(point), |[_, back]| back.apply(point)).map(Position::from_coord)
    }

    pub(super) fn corners(&self, Extent { left, top, columns, rows }: Extent) -> [Option<Position>; 4] {
        let (right, bottom) = (left + columns - 1, top + rows - 1);
        [(left, top), (right, top), (left, bottom), (right, bottom)].map(|(x, y)| self.position(x as f64, y as f64))
    }

    /// Whether the two have the same posts, to within a cell.
    pub(super) fn has_grid_of(&self, other: &Self) -> bool {
        let last = |layout: &Self| {
            layout.origin + Coord { x: layout.step.x * layout.columns as f64, y: layout.step.y * layout.rows as f64 }
        };
        let meet = |a: Coord, b: Coord| (a.x - b.x).abs() < self.step.x.abs() && (a.y - b.y).abs() < self.step.y.abs();
        (self.columns, self.rows) == (other.columns, other.rows)
            && meet(self.origin, other.origin)
            && meet(last(self), last(other))
    }

    /// The distance from one row to the next.
    pub(super) fn spacing_km(&self) -> f64 {
        self.position(0.0, 0.0).zip(self.position(0.0, 1.0)).map_or(f64::INFINITY, |(a, b)| a.distance_km(b))
    }

    pub(super) fn blocks_across(&self) -> usize {
        self.columns.div_ceil(self.block_columns)
    }

    pub(super) fn blocks(&self) -> usize {
        self.blocks_across() * self.rows.div_ceil(self.block_rows)
    }

    /// The block that holds a post. Blocks are counted row by row.
    pub(super) fn block_at(&self, column: usize, row: usize) -> usize {
        row / self.block_rows * self.blocks_across() + column / self.block_columns
    }

    pub(super) fn extent(&self, block: usize) -> Extent {
        let left = block % self.blocks_across() * self.block_columns;
        let top = block / self.blocks_across() * self.block_rows;
        Extent {
            left,
            top,
            columns: self.block_columns.min(self.columns - left),
            rows: self.block_rows.min(self.rows - top),
        }
    }
}
