//! k-edge-connectivity under insertions.

use graph_solvers::connectivity::UnionFind;
use graph_stream::{Edge, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;

use super::{Numbering, grow};
use crate::connectivity::certificate::answer::Kept;
use crate::connectivity::{Bridges, Certificate, EdgeConnectivity};
use crate::sizes::map_bytes;

/// Puts each edge in the first of k forests in which it closes no cycle, or else drops it.
///
/// ```
/// use algos_single_pass::{Config, connectivity::InsertOnlyCertificate, prelude::*};
///
/// let mut graph = InsertOnlyCertificate::new(3, Config::new())?;
/// (0..9).for_each(|v| graph.insert(v, (v + 1) % 9));
/// assert_eq!(graph.edge_connectivity()?.value(), 2);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyCertificate {
    config: Config,
    k: usize,
    numbering: Numbering,
    /// Each forest joins only what the one before it does, and is made when first needed.
    forests: Vec<UnionFind>,
    copies: FxHashMap<Edge, u32>,
    complete: bool,
}

impl InsertOnlyCertificate {
    /// An empty graph whose cuts are kept up to `k` edges.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 4096.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=4096).contains(&k), "k", "from 1 to 4096")?;
        let (numbering, forests, copies) = Default::default();
        Ok(Self { config, k, numbering, forests, copies, complete: true })
    }

    /// The union of the forests.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn certificate(&self) -> Result<Certificate, Error> {
        let query = Certificate::query_bytes(self.numbering.len(), self.copies.len());
        self.config().check_memory(self.sketch_bytes() + query)?;
        let edges = self.copies.iter().map(|(&edge, &copies)| (edge, copies)).collect();
        let kept = Kept { k: self.k, edges, complete: self.complete };
        Ok(Certificate::new(self.numbering.vertices(), kept, &self.config, Guarantee::Exact))
    }

    /// The edge connectivity capped at k, with a least cut if that is below k.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn edge_connectivity(&self) -> Result<EdgeConnectivity, Error> {
        Ok(self.certificate()?.edge_connectivity())
    }

    /// The bridges and the 2-edge-connected components.
    ///
    /// # Errors
    /// When k is one.
    pub fn bridges(&self) -> Result<Bridges, Error> {
        self.certificate()?.bridges()
    }
}

impl InsertOnly for InsertOnlyCertificate {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        let [a, b] = [u, v].map(|end| self.numbering.node(end));
        if u == v {
            return;
        }
        if let Some(copies) = self.copies.get_mut(&Edge::new(u, v)) {
            *copies = copies.saturating_add(1);
            return;
        }
        let nodes = a.max(b) as usize + 1;
        let joins = |forest: &UnionFind| nodes <= forest.len() && forest.root(a) == forest.root(b);
        if self.forests.get(self.k - 1).is_some_and(joins) {
            self.complete = false;
            return;
        }
        let first_free = self.forests.partition_point(joins);
        if first_free == self.forests.len() {
            self.forests.push(UnionFind::default());
        }
        grow(&mut self.forests[first_free], nodes);
        self.forests[first_free].union(a, b);
        self.copies.insert(Edge::new(u, v), 1);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.numbering.declared.unite(vertices);
    }
}

impl Footprint for InsertOnlyCertificate {
    fn sketch_bytes(&self) -> usize {
        let forests: usize = self.forests.iter().map(UnionFind::bytes).sum();
        size_of::<Self>() + self.numbering.bytes() + forests + map_bytes(&self.copies)
    }
}
