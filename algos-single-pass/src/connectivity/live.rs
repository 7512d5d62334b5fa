//! Connectivity queries between updates.

use std::sync::OnceLock;

use graph_solvers::connectivity::UnionFind;
use graph_stream::{Block, Edge, Stream, Update, Vertex, VertexSet};
use graph_traits::{Config, Error, GraphSketch};
use rustc_hash::{FxHashMap, FxHashSet};
use sketch_core::Footprint;

use super::ForestSketch;

/// A [`ForestSketch`] that keeps its last forest, so that most queries are a union-find look-up.
///
/// Insertions extend the forest. Deleting one of its edges drops it, and the next query decodes
/// the sketch again. [`ingest`](GraphSketch::ingest) drops it too, and so runs at full speed.
///
/// ```
/// use algos_single_pass::{connectivity::LiveConnectivity, prelude::*};
///
/// let mut network = LiveConnectivity::default();
/// network.insert(1, 2);
/// network.insert(2, 3);
/// assert!(network.connected(1, 3)?);
/// network.delete(2, 3);
/// assert!(!network.connected(1, 3)?);
/// assert_eq!(network.component_count()?, 2);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LiveConnectivity {
    sketch: ForestSketch,
    forest: OnceLock<KeptForest>,
}

impl LiveConnectivity {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        ForestSketch::new(config).into()
    }

    /// Whether `u` and `v` are the same vertex or joined by a path.
    ///
    /// # Errors
    /// As [`ForestSketch::forest`], when the sketch has to be decoded.
    pub fn connected(&self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        Ok(self.kept()?.connected(u, v))
    }

    /// The number of components.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    pub fn component_count(&self) -> Result<u64, Error> {
        self.kept().map(|forest| forest.vertex_count - forest.edges.len() as u64)
    }

    /// The sketch, for saving, merging or fuller answers.
    pub fn sketch(&self) -> &ForestSketch {
        &self.sketch
    }

    fn kept(&self) -> Result<&KeptForest, Error> {
        if let Some(forest) = self.forest.get() {
            return Ok(forest);
        }
        let decoded = self.sketch.any_forest()?;
        let vertices = decoded.components().vertices().clone();
        let mut kept =
            KeptForest { vertex_count: vertices.len(), vertices, ..KeptForest::default() };
        decoded.edges().iter().for_each(|&edge| kept.join(edge));
        Ok(self.forest.get_or_init(|| kept))
    }
}

impl From<ForestSketch> for LiveConnectivity {
    fn from(sketch: ForestSketch) -> Self {
        Self { sketch, forest: OnceLock::new() }
    }
}

impl From<LiveConnectivity> for ForestSketch {
    fn from(live: LiveConnectivity) -> Self {
        live.sketch
    }
}

impl Footprint for LiveConnectivity {
    fn sketch_bytes(&self) -> usize {
        self.sketch.sketch_bytes() + self.forest.get().map_or(0, KeptForest::bytes)
    }
}

impl GraphSketch for LiveConnectivity {
    fn config(&self) -> &Config {
        self.sketch.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.sketch.absorb(block);
        if let Some(forest) = self.forest.get_mut()
            && !block.updates().iter().all(|&update| forest.survives(update))
        {
            self.forest.take();
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.sketch.declare(vertices);
        self.forest.take();
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.forest.take();
        self.sketch.ingest(stream)
    }
}

#[derive(Clone, Debug, Default)]
struct KeptForest {
    vertices: VertexSet,
    vertex_count: u64,
    nodes: FxHashMap<Vertex, u32>,
    trees: UnionFind,
    edges: FxHashSet<Edge>,
}

impl KeptForest {
    fn connected(&self, u: Vertex, v: Vertex) -> bool {
        let root = |vertex| self.nodes.get(&vertex).map(|&node| self.trees.root(node));
        u == v || root(u).is_some_and(|tree| Some(tree) == root(v))
    }

    fn node(&mut self, vertex: Vertex) -> u32 {
        *self.nodes.entry(vertex).or_insert_with(|| {
            self.vertex_count += u64::from(self.vertices.insert(vertex));
            self.trees.push()
        })
    }

    fn join(&mut self, edge: Edge) {
        let ends = (self.node(edge.low()), self.node(edge.high()));
        if self.trees.union(ends.0, ends.1) {
            self.edges.insert(edge);
        }
    }

    /// Follows `update`, and tells whether this is still a spanning forest.
    fn survives(&mut self, update: Update) -> bool {
        let edge = update.edge();
        if update.delta() > 0 {
            self.join(edge);
            return true;
        }
        // A deletion between trees makes a count negative, and a later insertion would not join them.
        let ends = (self.node(edge.low()), self.node(edge.high()));
        self.trees.find(ends.0) == self.trees.find(ends.1) && !self.edges.contains(&edge)
    }

    fn bytes(&self) -> usize {
        self.vertices.bytes()
            + self.trees.bytes()
            + 10 * (self.nodes.capacity() + self.edges.capacity())
    }
}
