//! Ceilings on input, far above real data. `docs/inputs.md` lists them for users.

/// The longest line of a text file. A contour points line, the longest real one, is 8 kB.
pub(crate) const LINE_BYTES: usize = 1 << 20;
/// A file that is read whole, once unpacked. The nation's FM Query is 13 MB.
pub(crate) const FILE_BYTES: u64 = 512 << 20;
/// A file that is streamed, once unpacked. The largest LMS table is under 1 GB.
pub(crate) const STREAM_BYTES: u64 = 16 << 30;
/// Records in one station file. The nation has about 35,000.
pub(crate) const RECORDS: usize = 1_000_000;
/// Cells along one side of a raster. The globe at 1 arc-second is 1,296,000 wide.
pub(crate) const RASTER_SIDE: usize = 2_000_000;
/// Cells in one tile or strip of a raster. A whole 1-arc-second tile has 13 million.
pub(crate) const BLOCK_CELLS: usize = 64 << 20;
/// Points in the grid of a site search. Kansas at 2 km has 54,000.
pub(crate) const GRID_POINTS: usize = 4_000_000;
