//! The sparse certificate of k-edge-connectivity.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 3.2. Each
//! of k sketches gives a forest of the graph less the earlier forests, which linearity can
//! subtract. Their union keeps every cut up to k.

use graph_sketch::IncidenceSketch;
use graph_stream::{Edge, VertexSet};
use gsketch_traits::{Config, CutSnapshot, Error, GraphSketch, Guarantee, Layers, SketchOfCuts};

use super::peel::{canonical_forest, checked_snapshot, in_vertices};
use super::{Bridges, EdgeConnectivity};
use crate::wrapper::on_sketch_of_cuts;

/// Keeps enough of a graph to know every cut up to k edges (Ahn, Guha and McGregor, theorem 3.2).
///
/// It is k independent forest sketches that share one pass and one grouping of the updates.
///
/// ```
/// use algos_single_pass::{Config, connectivity::CertificateSketch, prelude::*};
///
/// let mut graph = CertificateSketch::new(2, Config::new())?;
/// (0..50).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// assert!(graph.certificate()?.edges().len() <= 2 * 49);
/// graph.insert(49, 50);
/// assert_eq!(graph.edge_connectivity()?.value(), 1);
/// assert_eq!(graph.bridges()?.edges(), [(49, 50).into()]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
pub type CertificateSketch = CertificateSketchOn<IncidenceSketch>;

/// A [`CertificateSketch`] on any sketch of cuts.
#[derive(Clone, Debug)]
pub struct CertificateSketchOn<S> {
    incidence: S,
}

impl CertificateSketch {
    /// The sketch in which each vertex is its `id`, if [that can be had](IncidenceSketch::renumbered).
    pub fn renumbered(
        &self,
        id: &dyn Fn(graph_stream::Vertex) -> graph_stream::Vertex,
    ) -> Option<Self> {
        Some(Self { incidence: self.incidence.renumbered(id)? })
    }
}

impl<S: SketchOfCuts> CertificateSketchOn<S> {
    /// An empty graph whose cuts are kept up to `k` edges.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 4096.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Ok(Self { incidence: S::empty(Layers::Copies(k), config)? })
    }

    /// The size up to which cuts are kept.
    pub fn k(&self) -> usize {
        self.incidence.layers().copies()
    }

    /// The union of k spanning forests, each of the graph less the earlier ones.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn certificate(&self) -> Result<Certificate, Error> {
        let snapshot = checked_snapshot(&self.incidence, |nodes| {
            // A list takes at least a byte at each end of an edge.
            let edges = (self.k() * nodes).min(self.incidence.sketch_bytes());
            64 * nodes + Certificate::query_bytes(nodes, edges)
        })?;
        let (index, guarantee) = (snapshot.index(), snapshot.guarantee());
        let mut found = Vec::new();
        let mut complete = false;
        for copy in 0..self.k() {
            let forest = canonical_forest(&snapshot.cuts(copy, &found), guarantee)
                .map_err(|error| in_vertices(error, index))?;
            if forest.edges().is_empty() {
                complete = true;
                break;
            }
            // Taking every copy at once keeps later forests on other edges, which serves the
            // simple graph and the multigraph alike.
            found.extend_from_slice(forest.edges());
        }
        let edges = found.iter().map(|kept| (index.to_vertices(kept.edge()), kept.copies() as u32));
        let kept = Kept { k: self.k(), edges: edges.collect(), complete };
        Ok(Certificate::new(snapshot.vertices(), kept, self.config(), guarantee))
    }

    /// The edge connectivity capped at k, with a least cut if that is below k.
    ///
    /// # Errors
    /// As [`certificate`](Self::certificate).
    pub fn edge_connectivity(&self) -> Result<EdgeConnectivity, Error> {
        Ok(self.certificate()?.edge_connectivity())
    }

    /// The bridges and the 2-edge-connected components.
    ///
    /// # Errors
    /// As [`certificate`](Self::certificate), and when k is one.
    pub fn bridges(&self) -> Result<Bridges, Error> {
        self.certificate()?.bridges()
    }
}

on_sketch_of_cuts!(CertificateSketchOn, incidence, "certificate", Layers::Copies(_));

/// What k forests kept of a graph.
pub(super) struct Kept {
    pub(super) k: usize,
    pub(super) edges: Vec<(Edge, u32)>,
    /// Whether the graph is known to have no other edges.
    pub(super) complete: bool,
}

/// A subgraph of at most k(n − 1) edges that has every edge of each cut smaller than k, and at
/// least k edges of every other cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    k: usize,
    vertices: VertexSet,
    edges: Vec<(Edge, u32)>,
    multigraph: bool,
    complete: bool,
    guarantee: Guarantee,
}

impl Certificate {
    pub(super) fn new(
        vertices: VertexSet,
        Kept { k, mut edges, complete }: Kept,
        config: &Config,
        guarantee: Guarantee,
    ) -> Self {
        edges.sort_unstable_by_key(|(edge, _)| edge.key());
        Self { k, vertices, edges, multigraph: config.multigraph(), complete, guarantee }
    }

    /// Takes distinct `edges` for a certificate of a simple graph, which they must be.
    pub fn of_simple_graph(
        k: usize,
        vertices: VertexSet,
        edges: impl IntoIterator<Item = Edge>,
        guarantee: Guarantee,
    ) -> Self {
        let kept =
            Kept { k, edges: edges.into_iter().map(|edge| (edge, 1)).collect(), complete: false };
        Self::new(vertices, kept, &Config::new(), guarantee)
    }

    /// About the most bytes that a certificate of this size takes together with a query of it.
    pub fn query_bytes(vertices: usize, edges: usize) -> usize {
        48 * vertices + 96 * edges
    }

    /// The size up to which cuts are kept.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The graph's edge connectivity capped at k, with a least cut if that is below k.
    pub fn edge_connectivity(&self) -> EdgeConnectivity {
        EdgeConnectivity::of(self)
    }

    /// The graph's bridges and 2-edge-connected components.
    ///
    /// # Errors
    /// When k is one.
    pub fn bridges(&self) -> Result<Bridges, Error> {
        Error::require(self.k >= 2, "k", "at least 2 to find bridges")?;
        Ok(Bridges::of(self))
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The edges in ascending order, each with its number of copies in the graph.
    pub fn edges(&self) -> &[(Edge, u32)] {
        &self.edges
    }

    /// The edges in ascending order, each with what it adds to a cut: its copies in a multigraph,
    /// and otherwise one.
    pub fn capacities(&self) -> impl Iterator<Item = (Edge, u32)> + '_ {
        self.edges.iter().map(|&(edge, copies)| (edge, if self.multigraph { copies } else { 1 }))
    }

    /// Whether this is known to be the whole graph.
    pub fn is_whole_graph(&self) -> bool {
        self.complete
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
