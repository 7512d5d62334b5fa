//! Edge samples, triangles, degrees and the densest subgraph.
//!
//! Each sketch samples distinct edges, so repeats and both directions of an edge give the simple
//! graph's answer, and a graph that fits the sample gets an exact one. A negative count is seen
//! only when its edge is sampled.

pub(crate) mod confidence;
mod degrees;
mod densest;
mod edge_sample;
mod hubs;
mod triangles;

pub use degrees::{DegreeSketch, Degrees};
pub use densest::{DensestSketch, DensestSketchOn, DensestSubgraph};
pub use edge_sample::{EdgeSampleSketch, EdgeSampleSketchOn, RandomEdges};
pub use triangles::{TriangleSketch, Triangles};
