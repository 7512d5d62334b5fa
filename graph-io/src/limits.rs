//! The limits past which input is refused.

pub use graph_detect::limits::{FIELDS, GREATEST_WEIGHT, LEAST_WEIGHT};
pub use graph_labels::limits::{LABEL_BYTES, SIDE_ID, TEXT_LABELS};

/// The longest line, in bytes.
pub const LINE_BYTES: usize = 32 << 20;

/// The largest window that a zstd or xz file may ask for, in bytes.
pub const WINDOW_BYTES: usize = 256 << 20;
