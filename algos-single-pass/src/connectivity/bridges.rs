//! The bridges of a certificate.

use std::iter::repeat_n;

use graph_solvers::connectivity::{Partition, bridges};
use graph_stream::{Edge, VertexIndex};
use gsketch_traits::{Error, Guarantee};

use super::{Certificate, Components};

/// The edges that lie on no cycle, and the pieces that are left without them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bridges {
    edges: Vec<Edge>,
    components: Components,
}

impl Certificate {
    /// The graph's bridges and 2-edge-connected components.
    ///
    /// # Errors
    /// When k is one.
    pub fn bridges(&self) -> Result<Bridges, Error> {
        Error::require(self.k() >= 2, "k", "at least 2 to find bridges")?;
        let index = VertexIndex::of_edges(self.edges().iter().map(|&(edge, _)| edge));
        let copies = self.capacities().flat_map(|(edge, n)| repeat_n(edge, n.min(2) as _));
        let edges: Vec<Edge> = copies.filter_map(|edge| index.to_nodes(edge)).collect();
        let found = bridges(index.len(), &edges);
        let mut pieces = Partition::default();
        // Both lists ascend.
        let (mut edges, mut next) = (edges, found.iter().peekable());
        edges.retain(|edge| next.next_if_eq(&edge).is_none());
        edges.iter_mut().for_each(|edge| *edge = index.to_vertices(*edge));
        pieces.join_all(&edges, |_| ());
        let edges = found.into_iter().map(|edge| index.to_vertices(edge)).collect();
        let vertices = self.vertices().clone();
        Ok(Bridges { edges, components: Components::new(vertices, pieces, self.guarantee()) })
    }
}

impl Bridges {
    /// The bridges, in ascending order. In a multigraph, an edge with two copies is not one.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The 2-edge-connected components.
    pub fn components(&self) -> &Components {
        &self.components
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.components.vertex_count()
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.components.guarantee()
    }
}
