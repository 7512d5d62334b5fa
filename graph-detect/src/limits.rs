//! The limits past which a row is refused.

/// The most fields in a row of a table, or labels in a set.
pub const FIELDS: usize = 1 << 20;

/// The least magnitude of a weight other than zero.
pub const LEAST_WEIGHT: f64 = 1e-290;

/// The greatest magnitude of a weight, low enough that no sum of weights overflows.
pub const GREATEST_WEIGHT: f64 = 1e290;
