//! Sampling an edge for each pair of colours, under several random colourings of the vertices.
//!
//! Unlike a uniform sample, this finds a lone edge however many edges there are at hubs.
//!
//! A *layer* is one colouring, with a sampler for each *active* pair of colours. A *kernel* is a
//! subgraph that has the graph's matchings and vertex covers up to a size k. The source is Chitnis
//! et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*.

use graph_stream::cancel::sort;
use graph_stream::{Block, Edge, VertexMarks, VertexSet, Weight};
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee, SampledEdge};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Seed, Sign};
use smallvec::SmallVec;

use crate::blocks::PackedEdges;
use crate::parts::Part;
use crate::samplers::Samplers;
use crate::sizes::Size;

/// Shorter blocks are not worth handing to other threads.
const PARALLEL_UPDATES: usize = 1024;
/// The greatest k. Its square is beyond any machine.
const MAX_LIMIT: usize = 1 << 24;

/// How a kernel is sized: its colours for each unit of k, and how often a layer then misses an edge
/// that the kernel needs. This is the proof's.
const PROVED: (u64, f64) = (100, 0.5);
/// The same, as measured.
const MEASURED: (u64, f64) = (4, 0.4);
/// The proof needs this many edges for each unit of k²: all between vertices of degree under 10k,
/// and some at the others.
const PROVED_EDGES: f64 = 22.0;
/// A sampler that has had its share of them takes at least the room of this many stored edges.
const EDGES_PER_SAMPLER: f64 = 24.0;
/// The bytes of stored updates that may always wait.
const LEAST_WAITING_BYTES: usize = 1 << 12;

/// The parameters of a layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LayerPlan {
    pub(crate) colours: u64,
    /// The share of the pairs of colours that are sampled at all.
    pub(crate) active: f64,
    /// How often a sampler of several edges may give none.
    pub(crate) failure: f64,
}

impl LayerPlan {
    /// Every pair has a sampler of one column: more layers are a better use of space than more
    /// columns.
    pub(crate) fn full(colours: u64) -> Self {
        Self { colours, active: 1.0, failure: 0.5 }
    }

    /// How many samplers the layer can come to have, on average.
    fn samplers(self) -> f64 {
        self.active * self.colours as f64 * (self.colours + 1) as f64 / 2.0
    }
}

#[derive(Clone, Debug)]
struct Layer {
    colours: u64,
    colouring: FastHash,
    activity: FastHash,
    /// A pair is active if its hash is at most this.
    active_up_to: u64,
    samplers: Samplers<u64>,
}

impl Layer {
    fn new(plan: LayerPlan, seed: Seed) -> Self {
        Self {
            colours: plan.colours,
            colouring: FastHash::new(seed.derive("colour", 0)),
            activity: FastHash::new(seed.derive("active", 0)),
            active_up_to: (plan.active * u64::MAX as f64) as u64,
            samplers: Samplers::new(plan.failure, seed),
        }
    }

    #[inline]
    fn update(&mut self, edge: Edge, delta: i64) {
        let colour = |vertex: u32| self.colouring.below(vertex.into(), self.colours) as u32;
        let pair = Edge::new(colour(edge.low()), colour(edge.high())).key();
        if self.activity.hash(pair) <= self.active_up_to {
            self.samplers.change(pair, |sampler| sampler.update((edge.key(), delta)));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Layers {
    all: Vec<Layer>,
    /// So many stored edges take less room than full layers would.
    exact_limit: usize,
}

impl Footprint for Layers {
    fn sketch_bytes(&self) -> usize {
        self.all.iter().map(|layer| size_of_val(layer) + layer.samplers.heap_bytes()).sum()
    }
}

impl Stage for Layers {
    type Exact = PackedEdges;
    type Changes<'a> = &'a [SampledEdge];

    fn store<'a>(
        &self,
        exact: &mut PackedEdges,
        changes: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        exact
            .push_until(changes, LEAST_WAITING_BYTES, |edges| edges.edge_bound() > self.exact_limit)
    }

    fn replay(exact: &PackedEdges, sign: Sign, take: impl FnMut(&[SampledEdge])) {
        exact.replay(sign, take);
    }

    fn apply(&mut self, changes: &[SampledEdge]) {
        let feed =
            |layer: &mut Layer| changes.iter().for_each(|it| layer.update(it.edge(), it.copies()));
        if changes.len() < PARALLEL_UPDATES {
            self.all.iter_mut().for_each(feed);
        } else {
            self.all.par_iter_mut().for_each(feed);
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.all
            .iter_mut()
            .zip(&other.all)
            .for_each(|(a, b)| a.samplers.combine(&b.samplers, sign));
    }
}

impl SavedStage for Layers {
    fn write_exact(exact: &PackedEdges, out: &mut Encoder<'_>) {
        exact.encode(false, out);
    }

    fn read_exact(
        &self,
        exact: &mut PackedEdges,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        PackedEdges::decode(false, input).map(|read| *exact = read)
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        self.all.iter().for_each(|layer| layer.samplers.encode(out));
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.all.iter_mut().try_for_each(|layer| layer.samplers.decode_into(input))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PairSamplers {
    config: Config,
    pub(crate) store: Staged<PackedEdges, Layers>,
}

impl PairSamplers {
    pub(crate) fn new(plans: &[LayerPlan], config: Config) -> Self {
        let layer = |(nth, &plan)| Layer::new(plan, config.seed().derive("pair layer", nth));
        let exact_limit: f64 = plans.iter().map(|plan| EDGES_PER_SAMPLER * plan.samplers()).sum();
        let layers = Layers {
            all: (0..).zip(plans).map(layer).collect(),
            exact_limit: exact_limit as usize,
        };
        Self {
            config,
            store: Staged::new((!config.sketch_only()).then(PackedEdges::default), layers),
        }
    }

    /// Samplers whose edges have the graph's matchings and vertex covers of up to `limit`.
    ///
    /// That takes `needed(limit + 1)` particular edges, and enough layers to miss none.
    pub(crate) fn kernel(
        limit: usize,
        needed: fn(f64) -> f64,
        config: Config,
    ) -> Result<Self, Error> {
        Error::require((1..=MAX_LIMIT).contains(&limit), "k", "from 1 to 16777216")?;
        let k = limit as u64 + 1;
        let ((colours, missed), needed) = if config.paper_constants() {
            (PROVED, PROVED_EDGES * (k * k) as f64)
        } else {
            (MEASURED, needed(k as f64))
        };
        let still_missed = std::iter::successors(Some(needed), |edges| Some(edges * missed));
        let tolerated = config.failure_probability().max(f64::MIN_POSITIVE);
        let layers = still_missed.take_while(|&edges| edges > tolerated).count();
        Ok(Self::new(&vec![LayerPlan::full(colours * k); layers], config))
    }

    /// What stands behind an answer from a [`kernel`](Self::kernel).
    pub(crate) fn kernel_guarantee(&self) -> Guarantee {
        match (self.is_exact(), self.config.paper_constants()) {
            (true, _) => Guarantee::Exact,
            (false, true) => Guarantee::Probable,
            (false, false) => Guarantee::Calibrated,
        }
    }

    /// Whether [`edges`](Self::edges) is the whole graph.
    pub(crate) fn is_exact(&self) -> bool {
        self.store.exact().is_some()
    }

    /// The size of the graph of the [`edges`](Self::edges). It is worked out only under a budget.
    pub(crate) fn size(&self) -> Size {
        let (mut edges, mut ends) = (0, VertexMarks::default());
        if self.config.memory().is_some() {
            self.for_each(|edge, _| {
                edges += 1;
                [edge.low(), edge.high()].into_iter().for_each(|end| ends.insert(end));
            });
        }
        Size::new(ends.len(), edges)
    }

    /// The distinct sampled edges in ascending order, if the budget has the `query_bytes` to search them.
    pub(crate) fn edges(&self, query_bytes: fn(Size) -> usize) -> Result<Vec<Edge>, Error> {
        self.config.check_memory(self.sketch_bytes() + query_bytes(self.size()))?;
        let (mut found, mut negative) = (Vec::new(), Vec::new());
        self.for_each(|edge, count| if count < 0 { &mut negative } else { &mut found }.push(edge));
        if let Some(&edge) = negative.iter().min() {
            return Err(Error::NegativeEdge(edge));
        }
        if found.is_empty() && !self.store.sketch().all.iter().all(|it| it.samplers.is_empty()) {
            return Err(Error::Undecodable);
        }
        sort(&mut found);
        found.dedup();
        Ok(found)
    }

    /// Visits the stored or sampled edges with their counts, some perhaps repeated.
    fn for_each(&self, mut visit: impl FnMut(Edge, i64)) {
        self.store.exact().inspect(|exact| exact.for_each(|it| visit(it.edge(), it.copies())));
        for (key, count) in self.store.sketch().all.iter().flat_map(|it| it.samplers.samples()) {
            Edge::from_key(key).inspect(|&edge| visit(edge, count));
        }
    }
}

impl GraphSketch for PairSamplers {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        let edges = block.updates().iter().filter(|update| !update.edge().is_loop());
        let changes = edges.map(|it| SampledEdge::new(it.edge(), Weight::ONE, it.delta().into()));
        self.store.absorb(&changes.collect::<SmallVec<[_; 1]>>());
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

impl Footprint for PairSamplers {
    fn sketch_bytes(&self) -> usize {
        self.store.bytes()
    }
}
