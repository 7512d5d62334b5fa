//! k-vertex-connectivity from forests of random induced subgraphs.
//!
//! Guha, McGregor and Tench, *Vertex and Hyperedge Connectivity in Dynamic Graph Streams*, with the
//! count of Assadi and Shah, *Tight Bounds for Vertex Connectivity in Dynamic Streams*. A subgraph
//! on one vertex in k often avoids any given k, and its forest then joins what they do not
//! separate.

mod answer;
mod subsets;

use graph_solvers::connectivity::thinned;
use graph_stream::{BLOCK_UPDATES, Block, Edge, Update, VertexSet};
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use gsketch_traits::{Config, CutSnapshot, Error, GraphSketch, Guarantee, SketchOfCuts};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Persist, Sign};

use self::subsets::Subsets;
use super::bank::{Bank, decode_updates};
use super::peel::{canonical_forest, in_vertices};
use crate::StoredGraph;
use crate::parts::{Part, Saved, made_of};

pub use self::answer::VertexConnectivity;

/// About how many stored edges take the room of one vertex in one forest sketch.
const EDGES_PER_SKETCHED_VERTEX: usize = 512;

/// Stored edges are thinned to k for each vertex whenever they come to so many times that.
const THINNED_AT: usize = 3;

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
pub struct VertexConnectivitySketchOn<S> {
    pub(crate) named: VertexSet,
    pub(crate) declared: VertexSet,
    pub(crate) store: Staged<StoredGraph, Subgraphs<S>>,
}

impl<S: SketchOfCuts> VertexConnectivitySketchOn<S> {
    /// An empty graph whose separators are kept below `k` vertices.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 32.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=32).contains(&k), "k", "from 1 to 32")?;
        let subgraphs = Subgraphs { subsets: Subsets::new(k, &config), bank: Bank::new(config) };
        let exact = (!config.sketch_only()).then(|| StoredGraph::new(false, config));
        Ok(Self {
            named: VertexSet::new(),
            declared: VertexSet::new(),
            store: Staged::new(exact, subgraphs),
        })
    }

    /// The cap on the connectivity.
    pub fn k(&self) -> usize {
        self.store.sketch().subsets.k
    }

    /// The vertex connectivity capped at k, with a smallest separator if that is below k.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn vertex_connectivity(&self) -> Result<VertexConnectivity, Error> {
        let mut vertices = self.named.clone();
        vertices.unite(&self.declared);
        let (k, named) = (self.k(), self.named.len() as usize);
        let check = |query| self.config().check_memory(self.sketch_bytes() + query);
        if let Some(graph) = self.store.exact() {
            graph.check(|_| Ok(()))?;
            let is_connected = graph.trees().joins() + 1 == vertices.len();
            let most_kept = graph.edge_bound().min(THINNED_AT * k * named);
            check(if is_connected {
                VertexConnectivity::query_bytes(named, most_kept, k)
            } else {
                0
            })?;
            let edges = if is_connected { thin(graph, k) } else { Vec::new() };
            return Ok(VertexConnectivity::new(&vertices, edges, k, Guarantee::Exact));
        }
        let Subgraphs { subsets, bank } = self.store.sketch();
        check(VertexConnectivity::query_bytes(named, subsets.count / k * named, k))?;
        let sets: Vec<u64> = bank.keys().collect();
        let forests: Vec<_> =
            sets.into_par_iter().map(|set| forest_of(&bank.sketch(set).snapshot())).collect();
        let edges = forests.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        let mut answer = VertexConnectivity::new(&vertices, edges, k, Guarantee::Exact);
        answer.guarantee = match answer.separator() {
            Some(_) if self.k() > 1 && self.config().paper_constants() => Guarantee::Probable,
            Some(_) if self.k() > 1 => Guarantee::Calibrated,
            _ => Guarantee::Certified,
        };
        Ok(answer)
    }
}

fn forest_of(snapshot: &impl CutSnapshot) -> Result<Vec<Edge>, Error> {
    snapshot.check_counts()?;
    let index = snapshot.index();
    let forest = canonical_forest(&snapshot.cuts(0, &[]), snapshot.guarantee())
        .map_err(|error| in_vertices(error, index))?;
    Ok(forest.edges().iter().map(|crossing| index.to_vertices(crossing.edge())).collect())
}

/// A few edges for each vertex that have the same separators below `k`.
fn thin(graph: &StoredGraph, k: usize) -> Vec<Edge> {
    let (index, mut kept) = (graph.index(), Vec::new());
    graph.for_each(|entry| {
        kept.extend(index.to_nodes(entry.edge()));
        if kept.len() > THINNED_AT * k * index.len() {
            kept = thinned(index.len(), &kept, k);
        }
    });
    kept.into_iter().map(|edge| index.to_vertices(edge)).collect()
}

impl<S: SketchOfCuts> GraphSketch for VertexConnectivitySketchOn<S> {
    fn config(&self) -> &Config {
        self.store.sketch().bank.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.named.unite(&VertexSet::named_by(block));
        self.store.absorb(block);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }
}

made_of!(VertexConnectivitySketchOn<S: SketchOfCuts>, Update, [k: "k"], [named, declared, store]);

/// A forest sketch of the subgraph that each random set induces.
#[derive(Clone, Debug)]
pub(crate) struct Subgraphs<S> {
    subsets: Subsets,
    bank: Bank<S>,
}

impl<S: SketchOfCuts> Footprint for Subgraphs<S> {
    fn sketch_bytes(&self) -> usize {
        self.bank.bytes()
    }
}

impl<S: SketchOfCuts> Stage for Subgraphs<S> {
    type Exact = StoredGraph;
    type Changes<'a> = Block<'a>;

    fn store<'a>(
        &self,
        graph: &mut StoredGraph,
        block: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        let per_vertex = EDGES_PER_SKETCHED_VERTEX * (self.subsets.count / self.subsets.k);
        // Single updates would spend their time on counting the edges.
        graph.store_until(block, |it| {
            block.len() > 1 && it.edge_bound() > per_vertex * it.named_count()
        })
    }

    /// The vertices go first, as they decide how many edges another store keeps.
    fn replay(graph: &StoredGraph, sign: Sign, mut take: impl FnMut(Block<'_>)) {
        graph.vertices().iter().for_each(|it| take(Block::new(&[Update::insert(it, it)])));
        graph.replay(sign, take);
    }

    fn apply(&mut self, block: Block<'_>) {
        // An update goes to dozens of sets, so few are routed at a time.
        for piece in block.updates().chunks(BLOCK_UPDATES / 2) {
            self.bank.absorb(self.subsets.route(piece));
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.bank.combine(&other.bank, sign);
    }
}

impl<S: SketchOfCuts + Persist> SavedStage for Subgraphs<S> {
    fn write_exact(graph: &StoredGraph, out: &mut Encoder<'_>) {
        graph.encode(out);
    }

    fn read_exact(
        &self,
        graph: &mut StoredGraph,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        match input.version() {
            1 => decode_updates(input).map(|updates| graph.absorb(Block::new(&updates))),
            _ => graph.decode_into(input),
        }
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        self.bank.write(out);
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.bank.read(input)
    }
}

#[cfg(test)]
mod tests {
    use sketch_core::LinearSketch;

    use super::*;
    use crate::connectivity::VertexConnectivitySketch;

    /// Leaving exact storage at k = 2 takes hundreds of millions of edges, so it is forced here.
    #[test]
    fn exact_and_sketched_halves_merge_either_way() {
        let half = |first: u32| {
            let mut sketch = VertexConnectivitySketch::new(2, Config::new()).unwrap();
            (first..first + 10).for_each(|v| sketch.insert(v, (v + 1) % 20));
            sketch
        };
        let (exact, mut sketched) = (half(0), half(10));
        sketched.store.sketch_mut();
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
