//! Vertex connectivity, as an answer.

use graph_solvers::connectivity::{separator_below, separator_below_bytes};
use graph_stream::{Edge, Vertex, VertexIndex, VertexSet};
use gsketch_traits::Guarantee;

use crate::sizes::{Size, array};

/// How many vertices must go to disconnect a graph or leave one vertex, up to a cap k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexConnectivity {
    value: usize,
    separator: Option<Vec<Vertex>>,
    vertices: u64,
    pub(super) guarantee: Guarantee,
}

impl VertexConnectivity {
    /// About the most bytes that finding the answer takes for a graph of this size.
    pub fn query_bytes(vertices: usize, edges: usize, k: usize) -> usize {
        // The edges are held between vertices and between nodes.
        let held = array::<Edge>(edges) + Size::new(vertices, edges).numbered::<Edge>();
        held + separator_below_bytes(vertices, edges, k)
    }

    /// The answer for a graph that has the same separators below `k` as `edges`.
    pub fn new(vertices: &VertexSet, edges: Vec<Edge>, k: usize, guarantee: Guarantee) -> Self {
        let index = VertexIndex::of_edges(edges.iter().copied());
        let separator = if (index.len() as u64) < vertices.len() {
            (vertices.len() > 1).then(Vec::new)
        } else {
            let edges: Vec<Edge> = edges.into_iter().filter_map(|e| index.to_nodes(e)).collect();
            let nodes = separator_below(index.len(), &edges, k);
            nodes.map(|nodes| nodes.into_iter().map(|node| index.vertex(node)).collect())
        };
        let value = separator.as_ref().map_or(k.min(index.len().saturating_sub(1)), Vec::len);
        Self { value, separator, vertices: vertices.len(), guarantee }
    }

    /// The answer for a graph of which `separator` is known to be a smallest.
    pub fn with_separator(
        vertices: &VertexSet,
        mut separator: Vec<Vertex>,
        guarantee: Guarantee,
    ) -> Self {
        separator.sort_unstable();
        let value = separator.len();
        Self { value, separator: Some(separator), vertices: vertices.len(), guarantee }
    }

    /// The size of a smallest separator, or k if that is less. A complete graph on n vertices has
    /// none, and counts as n − 1. Bad luck can make this too low, and never too high.
    pub fn value(&self) -> usize {
        self.value
    }

    /// A smallest set of vertices without which the others are disconnected, in ascending order,
    /// if there is one below k.
    pub fn separator(&self) -> Option<&[Vertex]> {
        self.separator.as_deref()
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// What stands behind this answer. A sketch can certify that there is no separator, but not
    /// that a set is one.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
