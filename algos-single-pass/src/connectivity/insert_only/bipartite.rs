//! Bipartiteness under insertions.

use graph_solvers::connectivity::{UnionFind, sides_bytes};
use graph_stream::{Edge, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use sketch_core::Footprint;

use super::{Numbering, grow};
use crate::connectivity::Bipartiteness;
use crate::sizes::Size;

/// Keeps a spanning forest, and the first edge of each component that closes an odd cycle.
///
/// ```
/// use algos_single_pass::{connectivity::InsertOnlyBipartite, prelude::*};
///
/// let mut graph = InsertOnlyBipartite::default();
/// (0..4).for_each(|v| graph.insert(v, (v + 1) % 4));
/// assert!(graph.bipartiteness()?.is_bipartite());
/// graph.insert(0, 2);
/// assert!(!graph.bipartiteness()?.is_bipartite());
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct InsertOnlyBipartite {
    config: Config,
    numbering: Numbering,
    /// The components of the double cover, in which node i is 2i and 2i + 1.
    cover: UnionFind,
    edges: Vec<Edge>,
}

impl InsertOnlyBipartite {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    /// The two sides or an odd cycle.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn bipartiteness(&self) -> Result<Bipartiteness, Error> {
        let vertices = self.numbering.vertices();
        let size = Size::on(&vertices, 0).ends_of(self.edges.len());
        let query = size.numbered::<Edge>() + sides_bytes(size.nodes, size.edges);
        self.config().check_memory(self.sketch_bytes() + query)?;
        Ok(Bipartiteness::new(vertices, self.edges.clone(), Guarantee::Exact))
    }
}

impl InsertOnly for InsertOnlyBipartite {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        let [a, b] = [u, v].map(|end| 2 * self.numbering.node(end));
        grow(&mut self.cover, 2 * self.numbering.len());
        if u != v && self.cover.union(a, b + 1) {
            self.cover.union(a + 1, b);
            self.edges.push(Edge::new(u, v));
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.numbering.declared.unite(vertices);
    }
}

impl Footprint for InsertOnlyBipartite {
    fn sketch_bytes(&self) -> usize {
        let edges = size_of::<Edge>() * self.edges.capacity();
        size_of::<Self>() + self.numbering.bytes() + self.cover.bytes() + edges
    }
}
