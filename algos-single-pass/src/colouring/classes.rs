//! (1 + ε)Δ colours by random classes with palettes of their own.
//!
//! Bera and Ghosh, *Coloring in Graph Streams*. Only the edges inside a class can clash, and each
//! vertex has few of those.

use graph_solvers::colouring::greedy_colouring;
use graph_stream::{Edge, Vertex, VertexIndex};
use gsketch_traits::Config;
use sketch_core::FastHash;

use super::whole_ln;

#[derive(Clone, Copy, Debug)]
pub(super) struct Classes {
    hash: FastHash,
    count: u64,
}

impl Classes {
    /// One class, which keeps every edge and never needs over Δ + 1 colours.
    pub(super) fn single(config: Config) -> Self {
        Self { hash: FastHash::new(config.seed().derive("colour class", 0)), count: 1 }
    }

    pub(super) fn new(vertices: u64, max_degree: u64, epsilon: f64, config: Config) -> Self {
        // The theorem bounds every vertex's degree in its class. Greedy comes near that degree
        // only on cliques, so by default the union bound is over as many of those as fit.
        let events = if config.paper_constants() {
            vertices as f64 / config.failure_probability()
        } else {
            8.0 * vertices as f64 / (max_degree + 1) as f64
        };
        let class_degree = (2.0 + epsilon) * f64::from(whole_ln(events)) / (epsilon * epsilon);
        let count = (max_degree as f64 / (class_degree + 2.0 / epsilon)) as u64;
        Self { count: count.max(1), ..Self::single(config) }
    }

    /// The chance that the ends of an edge could clash.
    pub(super) fn rate(&self) -> f64 {
        1.0 / self.count as f64
    }

    #[inline]
    pub(super) fn may_clash(&self, edge: Edge) -> bool {
        self.count == 1 || self.of(edge.low()) == self.of(edge.high())
    }

    /// A colour for each node, given the edges that could clash.
    pub(super) fn colour(&self, index: &VertexIndex, edges: &[Edge]) -> Vec<u64> {
        let shades = greedy_colouring(index.len(), edges);
        let colour = |(&vertex, shade)| self.of(vertex) << 32 | u64::from(shade);
        index.vertices().iter().zip(shades).map(colour).collect()
    }

    #[inline]
    fn of(&self, vertex: Vertex) -> u64 {
        self.hash.below(vertex.into(), self.count)
    }
}
