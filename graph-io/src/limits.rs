//! The limits past which input is refused.

pub use graph_labels::limits::{LABEL_BYTES, SIDE_ID, TEXT_LABELS};

/// The longest line, in bytes.
pub const LINE_BYTES: usize = 32 << 20;

/// The most fields in a row of a table, or labels in a set.
pub const FIELDS: usize = 1 << 20;

/// The least magnitude of a weight other than zero.
pub const LEAST_WEIGHT: f64 = 1e-290;

/// The greatest magnitude of a weight, low enough that no sum of weights overflows.
pub const GREATEST_WEIGHT: f64 = 1e290;

/// The largest window that a zstd or xz file may ask for, in bytes.
pub const WINDOW_BYTES: usize = 256 << 20;
