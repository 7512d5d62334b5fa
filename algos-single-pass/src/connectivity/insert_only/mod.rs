//! Connectivity under insertions, which needs no sketch: a few edges per vertex are kept exactly.
//!
//! McGregor, *Graph Stream Algorithms: A Survey*. An edge is kept only if the kept ones
//! do not yet give what it would: a path, one of either parity, k paths, or a short one.

mod bipartite;
mod certificate;
mod forest;
mod spanner;

use graph_solvers::connectivity::UnionFind;
use graph_stream::{Vertex, VertexMap, VertexSet};

pub use self::bipartite::InsertOnlyBipartite;
pub use self::certificate::InsertOnlyCertificate;
pub use self::forest::InsertOnlyForest;
pub use self::spanner::{InsertOnlySpanner, Spanner};

/// Numbers vertices as they are first seen, and remembers the declared ones.
#[derive(Clone, Debug)]
struct Numbering {
    /// One more than each vertex's node.
    nodes: VertexMap<u32>,
    ids: Vec<Vertex>,
    declared: VertexSet,
}

impl Default for Numbering {
    fn default() -> Self {
        Self { nodes: VertexMap::with_spread(16), ids: Vec::new(), declared: VertexSet::new() }
    }
}

impl Numbering {
    #[inline]
    fn node(&mut self, vertex: Vertex) -> u32 {
        let node = self.nodes.get_mut(vertex);
        if *node == 0 {
            self.ids.push(vertex);
            *node = self.ids.len() as u32;
        }
        *node - 1
    }

    fn len(&self) -> usize {
        self.ids.len()
    }

    fn vertices(&self) -> VertexSet {
        let mut vertices = VertexSet::from(&graph_stream::VertexMarks::of_values(&self.nodes));
        vertices.unite(&self.declared);
        vertices
    }

    fn bytes(&self) -> usize {
        self.nodes.bytes() + size_of_val(&self.ids[..]) + self.declared.bytes()
    }
}

#[inline]
fn grow(sets: &mut UnionFind, nodes: usize) {
    while sets.len() < nodes {
        sets.push();
    }
}
