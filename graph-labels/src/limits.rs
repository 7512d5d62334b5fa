//! The limits past which labels are refused.

/// The longest label, in bytes.
pub const LABEL_BYTES: usize = 64 << 10;

/// The most labels that are not integers below 2^32.
pub const TEXT_LABELS: usize = 1 << 28;

/// The greatest id on either side of a two-sided graph.
pub const SIDE_ID: u32 = (1 << 31) - 1;
