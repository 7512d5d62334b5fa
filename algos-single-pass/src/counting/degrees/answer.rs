//! The degrees of a graph, and their distribution.

use std::collections::BTreeMap;

use graph_stream::{Vertex, VertexSet};
use graph_traits::Guarantee;

/// The answer of a [`DegreeSketch`](super::DegreeSketch).
#[derive(Clone, Debug, PartialEq)]
pub struct Degrees {
    /// In ascending order of vertex.
    pub(super) nonzero: Vec<(Vertex, u64)>,
    pub(super) vertices: VertexSet,
    pub(super) uneven_share: f64,
    pub(super) relative_error: f64,
    pub(super) guarantee: Guarantee,
}

impl Degrees {
    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// The degree of `vertex`, if the graph has it.
    pub fn degree_of(&self, vertex: Vertex) -> Option<u64> {
        let place = self.nonzero.binary_search_by_key(&vertex, |entry| entry.0);
        self.vertices.contains(vertex).then(|| place.map_or(0, |place| self.nonzero[place].1))
    }

    /// Every vertex with its degree, in ascending order of vertex.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u64)> + '_ {
        let mut nonzero = self.nonzero.iter().copied().peekable();
        self.vertices
            .iter()
            .map(move |vertex| nonzero.next_if(|entry| entry.0 == vertex).unwrap_or((vertex, 0)))
    }

    /// Each degree that occurs, ascending, with the number of vertices that have it.
    pub fn distribution(&self) -> Vec<(u64, u64)> {
        let mut vertices_with =
            BTreeMap::from([(0, self.vertex_count() - self.nonzero.len() as u64)]);
        self.nonzero.iter().for_each(|entry| *vertices_with.entry(entry.1).or_default() += 1);
        vertices_with.into_iter().filter(|&(_, vertices)| vertices > 0).collect()
    }

    /// The greatest degree; zero if there is no vertex.
    pub fn max(&self) -> u64 {
        self.nonzero.iter().map(|entry| entry.1).max().unwrap_or(0)
    }

    /// The mean degree; zero if there is no vertex.
    pub fn mean(&self) -> f64 {
        let sum: u128 = self.nonzero.iter().map(|entry| u128::from(entry.1)).sum();
        sum as f64 / self.vertex_count().max(1) as f64
    }

    /// The standard error of the [`mean`](Self::mean) that comes from sampling. It leaves out the
    /// bias of rough degrees, so trust it only while the [`uneven_share`](Self::uneven_share) is
    /// small.
    pub fn standard_error(&self) -> f64 {
        self.mean() * self.relative_error
    }

    /// The share of the sampled edges that have other than the commonest number of copies, or zero
    /// when the degrees are exact. An edge with very many copies can spoil degrees though this is
    /// near zero: those of its ends if it is not sampled, and everyone's a little if it is.
    pub fn uneven_share(&self) -> f64 {
        self.uneven_share
    }

    /// Exact for a multigraph. Otherwise exact or certified when the whole graph was recovered,
    /// and else calibrated.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
