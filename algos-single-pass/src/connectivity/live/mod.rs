//! Components that are current after every update.
//!
//! A spanning forest is kept as Euler tours (Henzinger and King, *Randomized Fully Dynamic Graph
//! Algorithms with Polylogarithmic Time per Operation*). When one of its edges goes, another comes from
//! lists of neighbours, or from the sum of one side's sketches (Kapron, King and Mountjoy, *Dynamic Graph
//! Connectivity in Polylogarithmic Worst Case Time*).

mod change;
mod graph;
mod lists;
mod names;
mod periodic;
mod probe;
mod repair;
mod rope;
mod tallies;
mod tallying;
mod tours;

use std::sync::OnceLock;

pub use change::{Change, Component, Event};
use graph::Graph;
use graph_stream::{Block, BlockBuf, Stream, StreamExt, Update, Vertex, VertexSet};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use names::Names;
pub use periodic::{Census, PeriodicComponents};
use rope::both;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist};

use super::ForestSketch;

/// Answers about components between any two updates, and tells which updates merged or split them.
///
/// It keeps a spanning forest, which an update repairs locally. Edges are listed exactly, but for
/// those between vertices of high degree, which are sketched. So the memory follows the vertices.
///
/// Until the first query or [`apply`](Self::apply), and for a long stream given to
/// [`ingest`](GraphSketch::ingest), it is a plain [`ForestSketch`] and as fast. The next query then
/// builds the forest, and each id goes to the component that has most of its vertices.
///
/// ```
/// use algos_single_pass::connectivity::{Event, LiveConnectivity};
/// use algos_single_pass::{Update, prelude::*};
///
/// let mut network = LiveConnectivity::default();
/// network.insert(1, 2);
/// network.insert(2, 3);
/// assert!(network.connected(1, 3)?);
/// let whole = network.component_of(3)?.unwrap();
///
/// let change = network.apply(Update::delete(2, 3))?.unwrap();
/// let [kept, parted] = change.parts();
/// assert_eq!((change.event(), kept.id(), kept.size()), (Event::Split, whole.id(), 2));
/// assert_eq!(network.component_of(3)?, Some(parted));
/// assert_eq!((network.members(1)?, network.component_count()?), (vec![1, 2], 2));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LiveConnectivity {
    // At least one of these is set, and an update goes to one and drops the other.
    graph: OnceLock<Graph>,
    sketch: OnceLock<ForestSketch>,
    /// What the components were called when the graph was dropped.
    former: Names,
    config: Config,
}

impl LiveConnectivity {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        ForestSketch::new(config).into()
    }

    /// Applies one update, and tells whether it merged or split components.
    ///
    /// # Errors
    /// As [`ForestSketch::forest`]: a cut that cannot be decoded is never taken for a split. The update
    /// counts all the same, so a later one can make up for a deletion that came too soon.
    #[inline]
    pub fn apply(&mut self, update: Update) -> Result<Option<Change>, Error> {
        if self.sketch.get().is_some()
            && let Err(error) = self.leave_sketch()
        {
            self.sketch_mut().update(update);
            return Err(error);
        }
        let graph = self.graph.get_mut().expect("one form is set");
        match graph.apply(update) {
            Ok(change) => self.config.check_footprint(graph).map(|()| change),
            Err(error) => {
                self.sketch_mut();
                Err(error)
            }
        }
    }

    /// Whether `u` and `v` are the same vertex or joined by a path.
    ///
    /// # Errors
    /// As [`ForestSketch::forest`], when the sketch has to be decoded.
    #[inline]
    pub fn connected(&self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        let graph = self.graph()?;
        let trees = both([u, v], |vertex| graph.tree_of(vertex));
        Ok(u == v || trees[0].is_some() && trees[0] == trees[1])
    }

    /// The component of `vertex`, if the graph has that vertex.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    pub fn component_of(&self, vertex: Vertex) -> Result<Option<Component>, Error> {
        Ok(self.graph()?.component_of(vertex))
    }

    /// The vertices of the component of `vertex` in ascending order, or none if it is unknown.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    pub fn members(&self, vertex: Vertex) -> Result<Vec<Vertex>, Error> {
        let graph = self.graph()?;
        let Some(tree) = graph.tree_of(vertex) else {
            return Ok(graph.component_of(vertex).map(|_| vertex).into_iter().collect());
        };
        let mut members = graph.tours.nodes_of(tree);
        members.iter_mut().for_each(|member| *member = graph.vertex(*member));
        members.sort_unstable();
        Ok(members)
    }

    /// The number of components.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    #[inline]
    pub fn component_count(&self) -> Result<u64, Error> {
        self.graph().map(Graph::component_count)
    }

    /// Every vertex of the graph.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    pub fn vertices(&self) -> Result<VertexSet, Error> {
        self.graph().map(Graph::all_vertices)
    }

    /// What stands behind the answers and changes so far: [`Exact`](Guarantee::Exact) until one has
    /// rested on a sketch or a fingerprint.
    ///
    /// # Errors
    /// As [`connected`](Self::connected).
    pub fn guarantee(&self) -> Result<Guarantee, Error> {
        self.graph().map(|graph| graph.guarantee)
    }

    /// The sketch, for merging or fuller answers. After an update it has to be made again, in time
    /// that follows the memory.
    pub fn sketch(&self) -> &ForestSketch {
        self.sketch.get_or_init(|| self.graph.get().expect("one form is set").to_sketch())
    }

    /// Takes `sketch` for the graph, as after a batch: the ids follow their vertices. That is how to go
    /// on after adding other sketches to a copy of [`sketch`](Self::sketch).
    pub fn replace_sketch(&mut self, sketch: ForestSketch) {
        if let Some(graph) = self.graph.take() {
            self.former = graph.names();
        }
        (self.config, self.sketch) = (*sketch.config(), sketch.into());
    }

    #[inline]
    fn graph(&self) -> Result<&Graph, Error> {
        let graph = self.graph.get().map_or_else(|| self.build(), Ok)?;
        self.config.check_footprint(graph).map(|()| graph)
    }

    #[cold]
    fn build(&self) -> Result<&Graph, Error> {
        let graph = Graph::of(self.sketch(), &self.former)?;
        Ok(self.graph.get_or_init(|| graph))
    }

    #[cold]
    fn leave_sketch(&mut self) -> Result<(), Error> {
        self.graph()?;
        (self.sketch, self.former) = Default::default();
        Ok(())
    }

    /// The sketch, as the only form.
    fn sketch_mut(&mut self) -> &mut ForestSketch {
        self.sketch();
        if let Some(graph) = self.graph.take() {
            self.former = graph.names();
        }
        self.sketch.get_mut().expect("it was just made")
    }
}

impl Default for LiveConnectivity {
    fn default() -> Self {
        Self::new(Config::new())
    }
}

impl From<ForestSketch> for LiveConnectivity {
    fn from(sketch: ForestSketch) -> Self {
        let (config, former) = (*sketch.config(), Names::default());
        Self { graph: OnceLock::new(), sketch: sketch.into(), former, config }
    }
}

impl From<LiveConnectivity> for ForestSketch {
    fn from(mut live: LiveConnectivity) -> Self {
        live.sketch();
        live.sketch.take().expect("it was just made")
    }
}

impl Footprint for LiveConnectivity {
    fn sketch_bytes(&self) -> usize {
        self.sketch.get().map_or(0, Footprint::sketch_bytes)
            + self.graph.get().map_or(0, Footprint::sketch_bytes)
            + self.former.bytes()
    }
}

impl GraphSketch for LiveConnectivity {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        let mut updates = block.updates();
        while self.graph.get().is_some()
            && let Some(&update) = updates.split_off_first()
        {
            // The next query meets the same error, unless it has been made up for.
            let _ = self.apply(update);
        }
        if !updates.is_empty() {
            self.sketch_mut().absorb(Block::new(updates));
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.sketch.get_mut().into_iter().for_each(|sketch| sketch.declare(vertices));
        self.graph.get_mut().into_iter().for_each(|graph| graph.declare(vertices));
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        // Repair goes on until it has cost about as much as building the forest again would.
        let mut repairs = self.graph.get().map_or(0, |graph| graph.sketch_bytes() / 128);
        while repairs > 0 && self.graph.get().is_some() {
            let round = stream.map_round(2, |block| BlockBuf::from(block))?;
            if round.is_empty() {
                self.declare(&stream.declared_vertices());
                return self.config.check_reading(self, stream);
            }
            for block in round.iter().map(BlockBuf::as_block) {
                let (repaired, rest) = block.split_at(repairs);
                repairs -= repaired.len();
                self.absorb(repaired);
                if !rest.is_empty() {
                    self.sketch_mut().absorb(rest);
                }
            }
        }
        self.sketch_mut().ingest(stream)
    }
}

impl Persist for LiveConnectivity {
    const KIND: &'static str = "live";

    fn encode(&self, out: &mut Encoder<'_>) {
        match (self.sketch.get(), self.graph.get()) {
            // A copy that is made only to be saved is not kept.
            (None, Some(graph)) => graph.to_sketch().encode(out),
            _ => self.sketch().encode(out),
        }
        self.graph.get().map(Graph::names).as_ref().unwrap_or(&self.former).encode(out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let sketch = ForestSketch::decode(input)?;
        let snapshot = sketch.cuts.snapshot();
        let former = Names::decode(input, |vertex| snapshot.index().node(vertex).is_some())?;
        drop(snapshot);
        Ok(Self { former, ..sketch.into() })
    }
}
