//! A sparse certificate, as an answer.

use graph_solvers::cuts::{min_cut_bytes, stall_bytes};
use graph_stream::{Edge, VertexSet, WeightedEdge};
use gsketch_traits::{Config, Guarantee};

use crate::sizes::{Size, array};

/// What k forests kept of a graph.
pub(crate) struct Kept {
    pub(crate) k: usize,
    pub(crate) edges: Vec<(Edge, u32)>,
    /// Whether the graph is known to have no other edges.
    pub(crate) complete: bool,
}

/// A subgraph of at most k(n − 1) edges that has every edge of each cut smaller than k, and at
/// least k edges of every other cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    k: usize,
    vertices: VertexSet,
    edges: Vec<(Edge, u32)>,
    multigraph: bool,
    complete: bool,
    guarantee: Guarantee,
}

impl Certificate {
    pub(crate) fn new(
        vertices: VertexSet,
        Kept { k, mut edges, complete }: Kept,
        config: &Config,
        guarantee: Guarantee,
    ) -> Self {
        edges.sort_unstable_by_key(|(edge, _)| edge.key());
        Self { k, vertices, edges, multigraph: config.multigraph(), complete, guarantee }
    }

    /// Takes distinct `edges` for a certificate of a simple graph, which they must be.
    pub fn of_simple_graph(
        k: usize,
        vertices: VertexSet,
        edges: impl IntoIterator<Item = Edge>,
        guarantee: Guarantee,
    ) -> Self {
        let kept =
            Kept { k, edges: edges.into_iter().map(|edge| (edge, 1)).collect(), complete: false };
        Self::new(vertices, kept, &Config::new(), guarantee)
    }

    /// About the most bytes that a certificate of this size takes together with a query of it.
    pub fn query_bytes(vertices: usize, edges: usize) -> usize {
        // A least cut takes more than the bridges do.
        let weighed = Size::new(vertices, edges).numbered::<WeightedEdge>();
        array::<(Edge, u32)>(edges) + weighed + min_cut_bytes(vertices, edges)
            - stall_bytes(vertices, edges)
    }

    /// The size up to which cuts are kept.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The edges in ascending order, each with its number of copies in the graph.
    pub fn edges(&self) -> &[(Edge, u32)] {
        &self.edges
    }

    /// The edges in ascending order, each with what it adds to a cut: its copies in a multigraph,
    /// and otherwise one.
    pub fn capacities(&self) -> impl Iterator<Item = (Edge, u32)> + '_ {
        self.edges.iter().map(|&(edge, copies)| (edge, if self.multigraph { copies } else { 1 }))
    }

    /// Whether this is known to be the whole graph.
    pub fn is_whole_graph(&self) -> bool {
        self.complete
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
