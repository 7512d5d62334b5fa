//! Sampling an edge for each pair of colours, under several random colourings of the vertices.
//!
//! Unlike a uniform sample, this finds a lone edge however many edges there are at hubs.
//!
//! A *layer* is one colouring, with a sampler for each *active* pair of colours. A *kernel* is a
//! subgraph that has the graph's matchings and vertex covers up to a size k. The source is Chitnis
//! et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*.

mod layer;

use graph_sketch::sampling::PackedEdges;
use graph_stream::{Block, Edge, VertexMarks, VertexSet, Weight};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Sign};

use self::layer::Layer;
pub(crate) use self::layer::LayerPlan;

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
/// What the search for a matching or a cover takes for each vertex and each edge.
pub(super) const QUERY_BYTES: (usize, usize) = (96, 32);

/// The entries of a map of counts, in ascending order.
pub(super) fn sorted<K: Copy + Ord>(counts: &FxHashMap<K, i64>) -> Vec<(K, i64)> {
    let mut entries: Vec<_> = counts.iter().map(|(&key, &count)| (key, count)).collect();
    entries.sort_unstable();
    entries
}

/// `count` added or subtracted. A forged count may be the one that cannot be negated.
pub(super) fn signed(count: i64, sign: Sign) -> i64 {
    count.wrapping_mul(sign.apply(1))
}

#[derive(Clone, Debug)]
pub(crate) struct PairSamplers {
    config: Config,
    layers: Vec<Layer>,
    /// The net counts, for as long as they take less room than full layers would.
    exact: Option<PackedEdges>,
    exact_limit: usize,
}

impl PairSamplers {
    pub(crate) fn new(plans: &[LayerPlan], config: Config) -> Self {
        let layer = |(nth, &plan)| Layer::new(plan, config.seed().derive("pair layer", nth));
        Self {
            config,
            layers: (0..).zip(plans).map(layer).collect(),
            exact: (!config.sketch_only()).then(PackedEdges::default),
            exact_limit: plans.iter().map(|plan| EDGES_PER_SAMPLER * plan.samplers()).sum::<f64>()
                as usize,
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
        self.exact.is_some()
    }

    fn apply(
        &mut self,
        mut changes: impl Iterator<Item = (Edge, i64)> + Clone + Sync,
        count: usize,
    ) {
        if let Some(exact) = &mut self.exact {
            let outgrown = changes.any(|(edge, delta)| {
                exact.push(edge, Weight::ONE, delta);
                exact.is_due(LEAST_WAITING_BYTES) && {
                    exact.settle();
                    exact.edge_bound() > self.exact_limit
                }
            });
            if !outgrown {
                return;
            }
            self.sketch();
        }
        let feed =
            |layer: &mut Layer| changes.clone().for_each(|(edge, by)| layer.update(edge, by));
        if count < PARALLEL_UPDATES {
            self.layers.iter_mut().for_each(feed);
        } else {
            self.layers.par_iter_mut().for_each(feed);
        }
    }

    /// Moves the exact counts, if there are any, into the layers.
    fn sketch(&mut self) {
        if let Some(exact) = self.exact.take() {
            let feed =
                |layer: &mut Layer| exact.for_each(|it| layer.update(it.edge(), it.copies()));
            self.layers.par_iter_mut().for_each(feed);
        }
    }

    /// Adds or subtracts samplers of the same plans and settings.
    pub(crate) fn combine(&mut self, other: &Self, sign: Sign) {
        if let Some(exact) = &other.exact {
            let entries = exact.entries();
            let changes = entries.iter().map(|it| (it.edge(), signed(it.copies(), sign)));
            return self.apply(changes, entries.len());
        }
        self.sketch();
        self.layers.iter_mut().zip(&other.layers).for_each(|(a, b)| a.combine(b, sign));
    }

    /// What a search of the edges takes. It is worked out only under a budget.
    pub(crate) fn query_bytes(&self) -> usize {
        let (mut edges, mut ends) = (0, VertexMarks::default());
        if self.config.memory().is_some() {
            self.for_each(|edge, _| {
                edges += 1;
                [edge.low(), edge.high()].into_iter().for_each(|end| ends.insert(end));
            });
        }
        QUERY_BYTES.0 * ends.len() + QUERY_BYTES.1 * edges
    }

    /// The distinct sampled edges, in ascending order, if the budget has room to search them.
    pub(crate) fn edges(&self) -> Result<Vec<Edge>, Error> {
        self.config.check_memory(self.sketch_bytes() + self.query_bytes())?;
        let (mut found, mut negative) = (Vec::new(), Vec::new());
        self.for_each(|edge, count| if count < 0 { &mut negative } else { &mut found }.push(edge));
        if let Some(&edge) = negative.iter().min() {
            return Err(Error::NegativeEdge(edge));
        }
        if found.is_empty() && !self.layers.iter().all(Layer::is_empty) {
            return Err(Error::Undecodable);
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// Visits the stored or sampled edges with their counts, some perhaps repeated.
    fn for_each(&self, mut visit: impl FnMut(Edge, i64)) {
        self.exact.iter().for_each(|exact| exact.for_each(|it| visit(it.edge(), it.copies())));
        self.layers.iter().flat_map(Layer::samples).for_each(|(edge, count)| visit(edge, count));
    }

    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        out.bool(self.is_exact());
        match &self.exact {
            Some(exact) => out.list(exact.entries(), |out, entry| {
                out.u64(entry.edge().key());
                out.i64(entry.copies());
            }),
            None => self.layers.iter().for_each(|layer| layer.encode(out)),
        }
    }

    /// Fills these empty samplers with what [`encode`](Self::encode) wrote.
    pub(crate) fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.exact = input.bool()?.then(PackedEdges::default);
        let Some(exact) = &mut self.exact else {
            return self.layers.iter_mut().try_for_each(|layer| layer.read(input));
        };
        for _ in 0..input.usize()? {
            let edge = Edge::from_key(input.u64()?).filter(|edge| !edge.is_loop());
            exact.push(
                edge.ok_or(DecodeError::Damaged("an edge is not one"))?,
                Weight::ONE,
                input.i64()?,
            );
        }
        exact.settle();
        Ok(())
    }
}

impl Footprint for PairSamplers {
    fn sketch_bytes(&self) -> usize {
        let layers: usize = self.layers.iter().map(Layer::bytes).sum();
        size_of::<Self>() + self.exact.as_ref().map_or(0, Footprint::sketch_bytes) + layers
    }
}

impl GraphSketch for PairSamplers {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        let changes = block.updates().iter().map(|update| (update.edge(), update.delta().into()));
        self.apply(changes.filter(|(edge, _)| !edge.is_loop()), block.len());
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

/// Implements the sketch traits for a struct of `samplers` and the given integer fields, which are
/// the leading arguments of its `new`.
macro_rules! pair_sketch {
    ($sketch:ident, $kind:literal, $($field:ident: $name:literal),+) => {
        const _: () = {
            use gsketch_traits::{Config, GraphSketch};
            use graph_stream::{Block, Update};
            use sketch_core::codec::{DecodeError, Decoder, Encoder};
            use sketch_core::{LinearSketch, Mismatch, Persist, Sign};

            crate::wrapper::fed_through!($sketch, samplers);

            impl LinearSketch for $sketch {
                type Update = Update;

                fn update(&mut self, update: Update) {
                    self.samplers.absorb(Block::new(&[update]));
                }

                fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
                    self.config().check_matches(other.config())?;
                    $(Mismatch::check($name, self.$field, other.$field)?;)+
                    self.samplers.combine(&other.samplers, sign);
                    Ok(())
                }
            }

            impl Persist for $sketch {
                const KIND: &'static str = $kind;

                fn encode(&self, out: &mut Encoder<'_>) {
                    self.config().encode(out);
                    $(out.u64(self.$field as u64);)+
                    self.samplers.encode(out);
                }

                fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                    let damaged = || DecodeError::Damaged("a parameter is out of range");
                    let config = Config::decode(input)?;
                    $(let $field = input.u64()?.try_into().map_err(|_| damaged())?;)+
                    let mut sketch = Self::new($($field,)+ config).map_err(|_| damaged())?;
                    sketch.samplers.read(input)?;
                    Ok(sketch)
                }
            }
        };
    };
}

pub(crate) use pair_sketch;
