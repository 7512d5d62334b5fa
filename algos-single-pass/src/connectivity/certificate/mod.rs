//! The sparse certificate of k-edge-connectivity.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 3.2. Each
//! of k sketches gives a forest of the graph less the earlier forests, which linearity can
//! subtract. Their union keeps every cut up to k.

pub(super) mod answer;

use gsketch_traits::{Config, Crossing, CutSnapshot, Error, GraphSketch, Layers, SketchOfCuts};

use self::answer::{Certificate, Kept};
use super::peel::{canonical_forest, checked_snapshot, in_vertices};
use super::{Boruvka, Bridges, EdgeConnectivity};
use crate::parts::on_sketch_of_cuts;
use crate::sizes::array;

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
#[derive(Clone, Debug)]
pub struct CertificateSketchOn<S> {
    pub(crate) cuts: S,
}

impl<S: SketchOfCuts> CertificateSketchOn<S> {
    /// An empty graph whose cuts are kept up to `k` edges.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 4096.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Ok(Self { cuts: S::empty(Layers::Copies(k), config)? })
    }

    /// The size up to which cuts are kept.
    pub fn k(&self) -> usize {
        self.cuts.layers().copies()
    }

    /// The union of k spanning forests, each of the graph less the earlier ones.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn certificate(&self) -> Result<Certificate, Error> {
        let snapshot = checked_snapshot(&self.cuts, |nodes| {
            // A list takes at least a byte at each end of an edge.
            let edges = (self.k() * nodes).min(self.cuts.sketch_bytes());
            // The cuts hold what was found once more, at both its ends.
            let peeling = 3 * array::<Crossing>(edges) + Boruvka::bytes_for(nodes);
            peeling.max(Certificate::query_bytes(nodes, edges))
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

on_sketch_of_cuts!(CertificateSketchOn);
