//! Approximate distances under insertions.

use std::sync::OnceLock;

use graph_solvers::connectivity::{HopGraph, HopSearch};
use graph_stream::{Edge, Vertex, VertexIndex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use sketch_core::Footprint;

use super::Numbering;
use crate::sizes::array;

/// Keeps an edge unless the kept ones join its ends in at most 2t − 1 hops. They then have no cycle
/// of 2t edges or fewer, and so number at most n^(1+1/t) + n. Weights are ignored.
///
/// ```
/// use algos_single_pass::{Config, connectivity::InsertOnlySpanner, prelude::*};
///
/// let mut graph = InsertOnlySpanner::new(2, Config::new())?;
/// (0..50).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// let spanner = graph.spanner()?;
/// assert_eq!((spanner.edges().len(), spanner.distance(7, 9)), (49, Some(2)));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlySpanner {
    config: Config,
    stretch: u32,
    numbering: Numbering,
    kept: HopGraph,
    search: HopSearch,
}

impl InsertOnlySpanner {
    /// An empty graph whose distances are kept within a factor 2`t` − 1.
    ///
    /// # Errors
    /// Unless `t` is from 1 to 64.
    pub fn new(t: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=64).contains(&t), "t", "from 1 to 64")?;
        let (numbering, kept, search) = Default::default();
        Ok(Self { config, stretch: 2 * t as u32 - 1, numbering, kept, search })
    }

    /// The edges kept so far.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn spanner(&self) -> Result<Spanner, Error> {
        self.config()
            .check_memory(self.sketch_bytes() + array::<Edge>(self.kept.edges().count()))?;
        let ids = &self.numbering.ids;
        let in_ids = |edge: Edge| Edge::new(ids[edge.low() as usize], ids[edge.high() as usize]);
        let mut edges: Vec<Edge> = self.kept.edges().map(in_ids).collect();
        edges.sort_unstable();
        let vertices = self.numbering.vertices();
        Ok(Spanner { stretch: self.stretch, vertices, edges, on_nodes: OnceLock::new() })
    }
}

impl InsertOnly for InsertOnlySpanner {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        let [u, v] = [u, v].map(|end| self.numbering.node(end));
        if !self.search.is_within(&self.kept, u, v, self.stretch) {
            self.kept.add(Edge::new(u, v));
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.numbering.declared.unite(vertices);
    }
}

impl Footprint for InsertOnlySpanner {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + self.numbering.bytes() + self.kept.bytes() + self.search.bytes()
    }
}

/// A subgraph in which no distance is more than [`stretch`](Self::stretch) times the graph's.
#[derive(Clone, Debug)]
pub struct Spanner {
    stretch: u32,
    vertices: VertexSet,
    edges: Vec<Edge>,
    /// Made for the first distance.
    on_nodes: OnceLock<(VertexIndex, HopGraph)>,
}

impl Spanner {
    /// The edges, in ascending order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The factor 2t − 1.
    pub fn stretch(&self) -> u32 {
        self.stretch
    }

    /// The fewest hops from `u` to `v` in the spanner, which is from one to
    /// [`stretch`](Self::stretch) times as many as in the graph. `None` if neither has a path.
    pub fn distance(&self, u: Vertex, v: Vertex) -> Option<u32> {
        if u == v {
            return Some(0);
        }
        let (index, graph) = self.on_nodes.get_or_init(|| {
            let (index, mut graph) =
                (VertexIndex::of_edges(self.edges.iter().copied()), HopGraph::default());
            self.edges.iter().filter_map(|&edge| index.to_nodes(edge)).for_each(|it| graph.add(it));
            (index, graph)
        });
        HopSearch::default().distance(graph, index.node(u)?, index.node(v)?, u32::MAX)
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// What stands behind the stretch: always [`Guarantee::Exact`].
    pub fn guarantee(&self) -> Guarantee {
        Guarantee::Exact
    }
}
