//! What pivoting returns.

use graph_stream::{Vertex, VertexSet};

use super::pivoting::Pivoting;
use crate::passes::Passes;
use crate::solved::{Run, reports_its_run};

/// Vertices of which no two are adjacent, and to which no other can be added.
#[derive(Clone, Debug, PartialEq)]
pub struct IndependentSet {
    vertices: VertexSet,
    /// Ascending. The members are not listed, as billions of declared vertices may be among them.
    outside: Vec<Vertex>,
    run: Run,
}

impl IndependentSet {
    pub(super) fn new(pivoting: &Pivoting, passes: &Passes<'_>) -> Self {
        Self {
            vertices: passes.vertices(),
            outside: pivoting.taken().map(|(vertex, _)| vertex).collect(),
            run: passes.run(),
        }
    }

    /// Whether `vertex` is a member.
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.vertices.contains(vertex) && self.outside.binary_search(&vertex).is_err()
    }

    /// The members in ascending order. Every vertex without an edge is one.
    pub fn members(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.vertices.iter().filter(|&vertex| self.contains(vertex))
    }

    /// The number of members.
    pub fn size(&self) -> u64 {
        self.vertices.len() - self.outside.len() as u64
    }
}

/// A partition of the vertices into clusters, each a pivot with some of its neighbours. The
/// guarantee is that pivoting gives these. Their factor of three holds on average over seeds, not for each.
#[derive(Clone, Debug, PartialEq)]
pub struct Clustering {
    pivots: IndependentSet,
    /// The pivot of each vertex outside `pivots`, in the same order.
    pivot_of: Vec<Vertex>,
}

impl Clustering {
    /// Every taken vertex must know its pivot.
    pub(super) fn new(pivoting: &Pivoting, passes: &Passes<'_>) -> Self {
        let pivot_of = pivoting.taken().map(|(_, pivot)| pivot.expect("it was looked up"));
        Self { pivots: IndependentSet::new(pivoting, passes), pivot_of: pivot_of.collect() }
    }

    /// The pivot of the cluster of `vertex`, if that is one of the graph's.
    pub fn pivot_of(&self, vertex: Vertex) -> Option<Vertex> {
        match self.pivots.outside.binary_search(&vertex) {
            Ok(place) => Some(self.pivot_of[place]),
            Err(_) => self.pivots.vertices.contains(vertex).then_some(vertex),
        }
    }

    /// Each vertex with its pivot, in ascending order of vertex.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.pivots.vertices.iter().filter_map(|vertex| Some((vertex, self.pivot_of(vertex)?)))
    }

    /// The number of clusters.
    pub fn count(&self) -> u64 {
        self.pivots.size()
    }

    /// The number of vertices in the largest cluster.
    pub fn largest(&self) -> u64 {
        let mut pivots = self.pivot_of.clone();
        pivots.sort_unstable();
        let sizes = pivots.chunk_by(|a, b| a == b).map(|taken| taken.len() as u64 + 1);
        sizes.max().unwrap_or(self.count().min(1))
    }
}

reports_its_run!(IndependentSet, run);
reports_its_run!(Clustering, pivots.run);
