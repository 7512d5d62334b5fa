//! Numbering vertices from zero, as the binary stream needs them.

use graph_stream::{Vertex, VertexSet};

/// Each vertex's rank. It is kept by runs of ids, so billions of declared vertices cost nothing.
pub(super) struct Numbering {
    /// The first id of each run, and its number.
    runs: Vec<(Vertex, u32)>,
}

impl Numbering {
    pub(super) fn new(vertices: &VertexSet) -> Self {
        let runs = vertices.ranges().scan(0u32, |next, run| {
            let first = *next;
            *next = first.wrapping_add(run.end() - run.start()).wrapping_add(1);
            Some((*run.start(), first))
        });
        Self { runs: runs.collect() }
    }

    /// Whether every vertex keeps its id.
    pub(super) fn is_identity(&self) -> bool {
        matches!(self.runs[..], [] | [(0, 0)])
    }

    /// The number of a vertex of the set.
    pub(super) fn number(&self, vertex: Vertex) -> u32 {
        let run = self.runs.partition_point(|&(first, _)| first <= vertex).saturating_sub(1);
        self.runs
            .get(run)
            .map_or(vertex, |&(first, number)| number.wrapping_add(vertex.wrapping_sub(first)))
    }
}
