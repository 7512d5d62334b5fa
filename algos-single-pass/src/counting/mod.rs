//! Edge samples, triangles, degrees and the densest subgraph.
//!
//! Each sketch samples distinct edges, so repeats and both directions of an edge give the simple
//! graph's answer, and a graph that fits the sample gets an exact one. A negative count is seen
//! only when its edge is sampled.

pub(crate) mod confidence;
pub(crate) mod degrees;
mod densest;
mod edge_sample;
mod hubs;
mod triangles;

pub use degrees::{DegreeSketchOn, Degrees};
pub use densest::{DensestSketchOn, DensestSubgraph};
pub use edge_sample::{EdgeSampleSketchOn, RandomEdges};
pub use triangles::{TriangleSketchOn, Triangles};

pub use crate::defaults::{DegreeSketch, DensestSketch, EdgeSampleSketch, TriangleSketch};
