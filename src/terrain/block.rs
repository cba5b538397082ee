//! A decoded piece of a raster.

/// A post with no height, among whole metres.
pub(super) const VOID: i16 = i16::MIN;

/// Decoded heights in metres, row by row.
#[derive(Debug)]
pub(super) enum Cells {
    /// A void is [`VOID`].
    Whole(Vec<i16>),
    /// A void is NaN.
    Real(Vec<f32>),
}

impl Cells {
    /// A void is NaN.
    #[inline]
    pub(super) fn get(&self, index: usize) -> f32 {
        match self {
            Self::Whole(cells) if cells[index] == VOID => f32::NAN,
            Self::Whole(cells) => f32::from(cells[index]),
            Self::Real(cells) => cells[index],
        }
    }

    /// Fills `out` with the cells from `first` on. A void is NaN.
    #[inline]
    pub(super) fn copy(&self, first: usize, out: &mut [f32]) {
        match self {
            Self::Whole(cells) => {
                for (out, cell) in out.iter_mut().zip(&cells[first..]) {
                    *out = if *cell == VOID { f32::NAN } else { f32::from(*cell) };
                }
            }
            Self::Real(cells) => out.copy_from_slice(&cells[first..][..out.len()]),
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Whole(cells) => cells.len(),
            Self::Real(cells) => cells.len(),
        }
    }

    /// A void is NaN.
    pub(super) fn set(&mut self, index: usize, height_m: f32) {
        match self {
            Self::Whole(cells) => cells[index] = if height_m.is_nan() { VOID } else { height_m as i16 },
            Self::Real(cells) => cells[index] = height_m,
        }
    }

    /// Sets each cell of a run that is void or under `floor_m` to a whole height.
    pub(super) fn raise(&mut self, range: std::ops::Range<usize>, floor_m: f32, to_m: f32) {
        match self {
            Self::Whole(cells) => {
                cells[range]
                    .iter_mut()
                    .for_each(|cell| *cell = if *cell >= floor_m as i16 { *cell } else { to_m as i16 });
            }
            Self::Real(cells) => {
                cells[range].iter_mut().for_each(|cell| *cell = if *cell >= floor_m { *cell } else { to_m })
            }
        }
    }

    // These two never stop early, so that they compile to vector instructions.

    pub(super) fn any_void_or_below(&self, floor_m: f32, range: std::ops::Range<usize>) -> bool {
        match self {
            Self::Whole(cells) => cells[range].iter().fold(i16::MAX, |least, cell| least.min(*cell)) < floor_m as i16,
            Self::Real(cells) => cells[range].iter().fold(false, |low, cell| low | cell.is_nan() | (*cell < floor_m)),
        }
    }

    pub(super) fn any_above(&self, ceiling_m: f32) -> bool {
        match self {
            Self::Whole(cells) => cells.iter().fold(VOID, |most, cell| most.max(*cell)) > ceiling_m as i16,
            Self::Real(cells) => cells.iter().fold(false, |high, cell| high | (*cell > ceiling_m)),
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
