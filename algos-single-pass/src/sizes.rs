//! The bytes of the structures that sketches and their queries are built from.

use graph_stream::{VertexIndex, VertexSet};
use rustc_hash::FxHashMap;

pub(crate) const fn array<T>(len: usize) -> usize {
    len * size_of::<T>()
}

/// A hash table with room for `capacity` entries. It is at most 7/8 full, and has a byte beside each.
pub(crate) fn table_bytes<T>(capacity: usize) -> usize {
    capacity * 8 / 7 * (size_of::<T>() + 1)
}

pub(crate) fn map_bytes<K, V>(map: &FxHashMap<K, V>) -> usize {
    table_bytes::<(K, V)>(map.capacity())
}

/// The size of a graph that a query works on.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
    /// How many ids lie from the least vertex to the greatest.
    pub(crate) span: u64,
}

impl Size {
    /// A graph whose ids leave no gaps.
    pub(crate) const fn new(nodes: usize, edges: usize) -> Self {
        Self { nodes, edges, span: nodes as u64 }
    }

    /// A graph on `vertices`.
    pub(crate) fn on(vertices: &VertexSet, edges: usize) -> Self {
        Self { nodes: vertices.len() as usize, edges, span: vertices.span() }
    }

    /// A subgraph of so many `edges` and their ends.
    pub(crate) fn ends_of(self, edges: usize) -> Self {
        Self { nodes: self.nodes.min(2 * edges), edges, ..self }
    }

    /// The vertices numbered, and a `T` for each edge.
    pub(crate) const fn numbered<T>(self) -> usize {
        VertexIndex::bytes_for(self.nodes, self.span) + array::<T>(self.edges)
    }
}
