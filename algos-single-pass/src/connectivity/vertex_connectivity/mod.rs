//! k-vertex-connectivity from forests of random induced subgraphs.
//!
//! Guha, McGregor and Tench, *Vertex and Hyperedge Connectivity in Dynamic Graph Streams*, with the
//! count of Assadi and Shah, *Tight Bounds for Vertex Connectivity in Dynamic Streams*. A subgraph
//! on one vertex in k often avoids any given k, and its forest then joins what they do not
//! separate.

mod answer;
mod subsets;

use graph_sketch::IncidenceSketch;
use graph_solvers::connectivity::thinned;
use graph_stream::{BLOCK_UPDATES, Block, Edge, Update, VertexSet};
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

pub use self::answer::VertexConnectivity;
use self::subsets::Subsets;
use super::bank::{Bank, decode_updates};
use super::peel::{canonical_forest, in_vertices};
use crate::StoredGraph;

/// About how many stored edges take the room of one vertex in one forest sketch.
const EDGES_PER_SKETCHED_VERTEX: u64 = 512;

/// Finds how many vertices must go to disconnect a graph, up to k.
///
/// It sketches a forest of each of about 33k² subgraphs, induced by random sets of one vertex in k.
/// Their union very likely has the graph's separators below k and no others. That takes some
/// 40k kilobytes per vertex, so the edges are kept exactly for as long as they take less.
///
/// ```
/// use algos_single_pass::{Config, connectivity::VertexConnectivitySketch, prelude::*};
///
/// let mut graph = VertexConnectivitySketch::new(2, Config::new())?;
/// (0..4).for_each(|v| graph.insert(v, (v + 1) % 4));
/// assert_eq!(graph.vertex_connectivity()?.value(), 2);
/// graph.delete(3, 0);
/// assert!(matches!(graph.vertex_connectivity()?.separator(), Some([1] | [2])));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct VertexConnectivitySketch {
    subsets: Subsets,
    named: VertexSet,
    declared: VertexSet,
    /// All the edges, until they move to the bank for good.
    exact: Option<StoredGraph>,
    bank: Bank<IncidenceSketch>,
}

impl VertexConnectivitySketch {
    /// An empty graph whose separators are kept below `k` vertices.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 32.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=32).contains(&k), "k", "from 1 to 32")?;
        Ok(Self {
            subsets: Subsets::new(k, &config),
            named: VertexSet::new(),
            declared: VertexSet::new(),
            exact: (!config.sketch_only()).then(|| StoredGraph::new(false, config)),
            bank: Bank::new(config),
        })
    }

    /// The cap on the connectivity.
    pub fn k(&self) -> usize {
        self.subsets.k
    }

    /// The vertex connectivity capped at k, with a smallest separator if that is below k.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn vertex_connectivity(&self) -> Result<VertexConnectivity, Error> {
        self.config().check_footprint(self)?;
        let mut vertices = self.named.clone();
        vertices.unite(&self.declared);
        let (k, named) = (self.k(), self.named.len() as usize);
        if let Some(graph) = &self.exact {
            graph.check(|_| Ok(()))?;
            let mut edges = Vec::new();
            if graph.trees().joins() + 1 == vertices.len() {
                let query = VertexConnectivity::query_bytes(named, 3 * k * named, k);
                self.config().check_memory(self.sketch_bytes() + query)?;
                edges = thin(graph, k);
            }
            return Ok(VertexConnectivity::new(&vertices, edges, k, Guarantee::Exact));
        }
        let query = VertexConnectivity::query_bytes(named, self.subsets.count / k * named, k);
        self.config().check_memory(self.sketch_bytes() + query)?;
        let sets: Vec<u64> = self.bank.keys().collect();
        let forests: Vec<_> = sets.into_par_iter().map(|set| self.forest_of(set)).collect();
        let edges = forests.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        let mut answer = VertexConnectivity::new(&vertices, edges, k, Guarantee::Exact);
        answer.guarantee = match answer.separator() {
            Some(_) if self.k() > 1 && self.config().paper_constants() => Guarantee::Probable,
            Some(_) if self.k() > 1 => Guarantee::Calibrated,
            _ => Guarantee::Certified,
        };
        Ok(answer)
    }

    fn forest_of(&self, set: u64) -> Result<Vec<Edge>, Error> {
        let sketch = self.bank.sketch(set);
        let snapshot = sketch.snapshot();
        snapshot.check_counts()?;
        let index = snapshot.index();
        let forest = canonical_forest(&snapshot.view(0), snapshot.guarantee())
            .map_err(|error| in_vertices(error, index))?;
        Ok(forest.edges().iter().map(|crossing| index.to_vertices(crossing.edge())).collect())
    }

    /// Applies updates whose vertices are already named.
    fn apply(&mut self, updates: &[Update]) {
        let Some(graph) = &mut self.exact else {
            // An update goes to dozens of sets, so few are routed at a time.
            for piece in updates.chunks(BLOCK_UPDATES / 2) {
                self.bank.absorb(self.subsets.route(piece));
            }
            return;
        };
        graph.absorb(Block::new(updates));
        let sketched_vertices = self.named.len() * (self.subsets.count / self.subsets.k) as u64;
        if updates.len() > 1
            && graph.edge_bound() as u64 > EDGES_PER_SKETCHED_VERTEX * sketched_vertices
        {
            self.stop_being_exact();
        }
    }

    fn stop_being_exact(&mut self) {
        let Some(graph) = self.exact.take() else { return };
        graph.replay(Sign::Plus, &mut |block| self.apply(block.updates()));
    }
}

/// A few edges for each vertex that have the same separators below `k`.
fn thin(graph: &StoredGraph, k: usize) -> Vec<Edge> {
    let (index, mut kept) = (graph.index(), Vec::new());
    graph.for_each(|entry| {
        kept.extend(index.to_nodes(entry.edge()));
        if kept.len() > 3 * k * index.len() {
            kept = thinned(index.len(), &kept, k);
        }
    });
    kept.into_iter().map(|edge| index.to_vertices(edge)).collect()
}

impl Footprint for VertexConnectivitySketch {
    fn sketch_bytes(&self) -> usize {
        let vertices = self.named.bytes() + self.declared.bytes();
        size_of::<Self>()
            + vertices
            + self.exact.as_ref().map_or(0, Footprint::sketch_bytes)
            + self.bank.bytes()
    }
}

impl GraphSketch for VertexConnectivitySketch {
    fn config(&self) -> &Config {
        self.bank.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.named.unite(&VertexSet::named_by(block));
        self.apply(block.updates());
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }
}

impl LinearSketch for VertexConnectivitySketch {
    type Update = Update;

    fn update(&mut self, update: Update) {
        self.absorb(Block::new(&[update]));
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("k", self.k(), other.k())?;
        self.bank.combine(&other.bank, sign)?;
        self.named.unite(&other.named);
        self.declare(&other.declared);
        if other.exact.is_none() {
            self.stop_being_exact();
        }
        other.exact.iter().for_each(|it| it.replay(sign, &mut |block| self.apply(block.updates())));
        Ok(())
    }
}

impl Persist for VertexConnectivitySketch {
    const KIND: &'static str = "vertex-connectivity";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.config().encode(out);
        out.usize(self.k());
        encode_vertices(&self.named, out);
        encode_vertices(&self.declared, out);
        out.bool(self.exact.is_some());
        match &self.exact {
            Some(graph) => graph.encode(out),
            None => self.bank.encode(out),
        }
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        let mut sketch = Self::new(input.usize()?, config)
            .map_err(|_| DecodeError::Damaged("its k is out of range"))?;
        (sketch.named, sketch.declared) = (decode_vertices(input)?, decode_vertices(input)?);
        let is_stored = input.bool()?;
        if is_stored && input.version() == 1 {
            sketch.absorb(Block::new(&decode_updates(input)?));
        } else if is_stored {
            sketch.exact.insert(StoredGraph::new(false, config)).decode_into(input)?;
        } else {
            (sketch.exact, sketch.bank) = (None, Bank::decode(input, config)?);
        }
        Ok(sketch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Leaving exact storage at k = 2 takes hundreds of millions of edges, so it is forced here.
    #[test]
    fn exact_and_sketched_halves_merge_either_way() {
        let half = |first: u32| {
            let mut sketch = VertexConnectivitySketch::new(2, Config::new()).unwrap();
            (first..first + 10).for_each(|v| sketch.insert(v, (v + 1) % 20));
            sketch
        };
        let (exact, mut sketched) = (half(0), half(10));
        sketched.stop_being_exact();
        for (ours, theirs) in [(&exact, &sketched), (&sketched, &exact)] {
            let mut cycle = ours.clone();
            cycle.add(theirs).unwrap();
            let answer = cycle.vertex_connectivity().unwrap();
            assert_eq!((answer.value(), answer.guarantee()), (2, Guarantee::Certified));
            cycle.subtract(theirs).unwrap();
            assert_eq!(cycle.vertex_connectivity().unwrap().value(), 0);
        }
    }
}
