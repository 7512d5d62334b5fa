//! What a colouring sketch returns.

use graph_solvers::colouring::greedy_colouring;
use graph_solvers::counting::degrees;
use graph_stream::{Vertex, VertexIndex, VertexSet};
use gsketch_traits::{Error, Guarantee};

use crate::{StoredGraph, StoredQuery};

/// A colour for each vertex, such that no edge joins two of one colour. The colours are numbered
/// from zero with no gap.
#[derive(Clone, Debug, PartialEq)]
pub struct Colouring {
    pub(super) vertices: VertexSet,
    /// The vertices that updates named. The others have no edges, and colour zero.
    pub(super) named: VertexIndex,
    pub(super) by_node: Vec<u32>,
    pub(super) colours: u64,
    pub(super) colour_limit: u64,
    pub(super) kept_edges: usize,
    pub(super) guarantee: Guarantee,
}

impl Colouring {
    /// The colour of `vertex`, if it is one of the graph's.
    pub fn colour_of(&self, vertex: Vertex) -> Option<u32> {
        let named = self.named.node(vertex).map(|node| self.by_node[node as usize]);
        named.or_else(|| self.vertices.contains(vertex).then_some(0))
    }

    /// Each vertex with its colour, in ascending order of vertex.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u32)> + '_ {
        self.vertices.iter().filter_map(|vertex| Some((vertex, self.colour_of(vertex)?)))
    }

    /// The number of colours used.
    pub fn colour_count(&self) -> u64 {
        self.colours
    }

    /// The most colours that the sketch was allowed: Δ + 1, or (1 + ε)Δ if that is more.
    pub fn colour_limit(&self) -> u64 {
        self.colour_limit
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// The number of edges that the sketch had to keep.
    pub fn kept_edges(&self) -> usize {
        self.kept_edges
    }

    /// What stands behind the colouring being proper: never less than a certificate.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

impl StoredGraph {
    /// What [`colouring`](Self::colouring) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const COLOURING_BYTES: (usize, usize) = (40, 16);

    /// A greedy colouring, whose limit is one more than the greatest degree.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn colouring(&self) -> Result<Colouring, Error> {
        self.admit(StoredQuery::Colouring)?;
        let ((named, edges), vertices) = (self.on_nodes(), self.vertices());
        let greatest = |values: &[u32]| values.iter().copied().max().map_or(0, u64::from);
        let colour_limit = greatest(&degrees(named.len(), &edges)) + 1;
        let by_node = greedy_colouring(named.len(), &edges);
        let colours = (greatest(&by_node) + 1).min(vertices.len());
        Ok(Colouring {
            vertices,
            named,
            by_node,
            colours,
            colour_limit,
            kept_edges: edges.len(),
            guarantee: self.guarantee(),
        })
    }
}
