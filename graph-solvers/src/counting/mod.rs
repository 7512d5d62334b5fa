//! Triangles, four-cycles and densest subgraphs.
//!
//! The edges must be distinct, and none a self-loop.

mod cycles;
mod densest;

pub use cycles::{
    count_four_cycles, count_triangles, count_triangles_bytes, triangles_per_edge,
    triangles_per_edge_bytes,
};
pub use densest::{DenseSet, densest_subgraph, densest_subgraph_bytes};

use graph_stream::Edge;
use graph_stream::cancel::checked;

/// The degree of each node.
pub fn degrees(nodes: usize, edges: &[Edge]) -> Vec<u32> {
    let mut degrees = vec![0; nodes];
    for edge in checked(edges) {
        degrees[edge.low() as usize] += 1;
        degrees[edge.high() as usize] += 1;
    }
    degrees
}
