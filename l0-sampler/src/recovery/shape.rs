//! How many cells a recovery table needs.

use crate::error::{ParameterError, trials};

/// Cells per key above which peeling a large table succeeds, for three rows and up.
const THRESHOLDS: [f64; 8] = [1.222, 1.295, 1.425, 1.570, 1.719, 1.870, 2.020, 2.168];
pub(super) const MAX_ROWS: usize = THRESHOLDS.len() + 2;
const MAX_CAPACITY: usize = 1 << 30;

/// Each key goes to one cell of each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TableSize {
    pub(super) rows: usize,
    pub(super) width: usize,
}

impl TableSize {
    /// The smallest table that peels `capacity` keys. Peeling stalls in two ways, and each gets
    /// part of the failure probability: two keys share all their cells, which small tables
    /// risk, or the load strays over the threshold.
    pub(super) fn new(capacity: usize, failure_probability: f64) -> Result<Self, ParameterError> {
        ParameterError::unless(capacity <= MAX_CAPACITY, "the capacity", "at most 2^30")?;
        // Beyond this a fingerprint is likelier to collide than peeling to stall.
        let bits = trials(0.5, failure_probability)?.min(64);
        let keys = capacity as f64;
        let least_placements = keys * (keys - 1.0) / 2.0 * (4u128 << bits) as f64;
        let margin = keys.sqrt() * (1.0 + (bits as f64).sqrt());
        let shapes = (3..).zip(THRESHOLDS).map(|(rows, threshold)| {
            let mut width = ((threshold * keys + margin) / rows as f64) as usize + 1;
            while (0..rows).map(|_| width as f64).product::<f64>() < least_placements {
                width += width / 32 + 1;
            }
            Self { rows, width }
        });
        // A row costs time on every update, so it has to save a twentieth of the cells.
        let cost = |shape: &Self| shape.cells() as u64 * (16 + shape.rows as u64);
        Ok(shapes.min_by_key(cost).expect("there are thresholds"))
    }

    /// The cell of `row` that the top half of `bits` selects.
    #[inline]
    pub(super) fn place(self, row: usize, bits: u64) -> usize {
        row * self.width + (((bits >> 32) * self.width as u64) >> 32) as usize
    }

    #[inline]
    pub(super) fn cells(self) -> usize {
        self.rows.saturating_mul(self.width)
    }
}
