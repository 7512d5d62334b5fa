//! The building blocks of `graph-sketch` that are neither a sampler nor a sketch of cuts, and so are
//! used by name.

pub use graph_sketch::Opening;
pub(crate) use graph_sketch::sampling::{EdgeTable, PackedEdges};
pub(crate) use graph_sketch::{DirectSketch, Fingerprint};
