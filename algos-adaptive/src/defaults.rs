//! The sketches that the algorithms run on, unless the caller names others.

pub(crate) use graph_sketch::Opening;
pub(crate) use graph_sketch::sampling::{EdgeSampler, EdgeTable, PackedEdges};
