//! The edges that lie in no k-edge-connected subgraph.
//!
//! McGregor's slides *Solving Graph Problems via Sketching and Streaming*, on cut sparsification.
//! Edges across a cut of under k are recovered and subtracted, until no such cut is left.

use graph_solvers::cuts::{stall_bytes, strong_components, strong_components_bytes};
use graph_stream::{Edge, Update, VertexSet, WeightedEdge};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};

use super::levels::Levels;
use crate::StoredGraph;
use crate::parts::{fed_through, made_of, saved_as};

const MOST_K: usize = 1 << 20;

/// Finds the *weak* edges: the fewest whose removal leaves only components that are
/// k-edge-connected. There are under k n of them, and the sketch takes O(n (k + log n) log n) words.
///
/// ```
/// use algos_single_pass::{Config, Edge, cuts::WeakEdgesSketch, prelude::*};
///
/// let mut graph = WeakEdgesSketch::new(3, Config::new())?;
/// (0..10).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// (2..9).for_each(|u| graph.delete(u, 9));
/// assert_eq!(graph.weak_edges()?.edges(), [Edge::new(0, 9), Edge::new(1, 9)]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WeakEdgesSketch {
    k: usize,
    levels: Levels,
}

impl WeakEdgesSketch {
    /// An empty graph in which a cut of under `k` edges counts as weak.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 2^20.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=MOST_K).contains(&k), "k", "from 1 to 1048576")?;
        Ok(Self { k, levels: Levels::new(k as f64, false, config)? })
    }

    /// The connectivity that counts as strong.
    pub fn k(&self) -> usize {
        self.k
    }

    /// All the weak edges. Whatever is k-edge-connected in a sample is so in the graph, so sampling
    /// leaves nothing to chance here.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn weak_edges(&self) -> Result<WeakEdges, Error> {
        // Reading a level at a time pays only where most edges are never needed.
        let is_sparse =
            |graph: &&StoredGraph| graph.edge_bound() <= 2 * self.k * graph.named_count();
        if let Some(graph) = self.levels.stored().filter(is_sparse) {
            return self.of_whole(graph);
        }
        let reading = self.levels.read(&|_| self.k as f64)?;
        let index = &reading.index;
        let mut edges: Vec<Edge> =
            reading.between.iter().map(|e| index.to_vertices(e.edge())).collect();
        edges.sort_unstable();
        let vertices = self.levels.vertices();
        let components = reading.sampler.parts() as u64 + vertices.len() - index.len() as u64;
        Ok(WeakEdges { vertices, edges, components, guarantee: reading.guarantee })
    }

    fn of_whole(&self, graph: &StoredGraph) -> Result<WeakEdges, Error> {
        let size = graph.size();
        let (nodes, edges) = (size.nodes, size.edges);
        let solving = strong_components_bytes(nodes, edges) - stall_bytes(nodes, edges);
        graph.admit_bytes(size.numbered::<WeightedEdge>() + solving)?;
        let (index, edges) = graph.weighed(|_| 1.0);
        let least = strong_components(index.len(), &edges, self.k as f64);
        let is_weak = |edge: &Edge| least[edge.low() as usize] != least[edge.high() as usize];
        let weak = edges.into_iter().map(|edge| edge.edge()).filter(is_weak);
        let mut edges = Vec::from_iter(weak.map(|edge| index.to_vertices(edge)));
        edges.sort_unstable_by_key(|edge| edge.key());
        let (vertices, joined) =
            (self.levels.vertices(), (0..).zip(least).filter(|it| it.0 != it.1));
        let components = vertices.len() - joined.count() as u64;
        Ok(WeakEdges { vertices, edges, components, guarantee: Guarantee::Exact })
    }
}

fed_through!(WeakEdgesSketch, levels);
made_of!(WeakEdgesSketch, Update, [k: "k"], [levels.declared, levels.store]);
saved_as!(WeakEdgesSketch, "weak-edges", [k], [levels]);

/// The edges between the maximal k-edge-connected subgraphs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeakEdges {
    vertices: VertexSet,
    edges: Vec<Edge>,
    components: u64,
    guarantee: Guarantee,
}

impl WeakEdges {
    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The weak edges, in ascending order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// How many components their removal leaves, single vertices included.
    pub fn component_count(&self) -> u64 {
        self.components
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
