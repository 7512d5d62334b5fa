//! A sample of the edges that pass a filter, however many they are.

mod levels;

use std::ops::RangeInclusive;

use graph_stream::{Block, Edge, Stream, StreamExt, Update, Weight};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Mismatch, Persist, Sign};

use self::levels::{Levels, level_of, rate_at};
use super::batch::{Batch, Entry};
use super::table::MAX_CAPACITY;
use super::{EdgeSample, EdgeTable, SamplerOfEdges, with_margin};
use crate::{Config, Error};

/// Sums over every update that passed the filter, whether or not a level kept it.
#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    copies: i64,
    /// A sample is complete exactly when it accounts for this.
    fingerprint: i128,
}

impl Totals {
    #[inline]
    fn record(&mut self, hash: u64, copies: i64) {
        self.add(Self { copies, fingerprint: i128::from(hash) * i128::from(copies) }, 1);
    }

    #[inline]
    fn add(&mut self, other: Self, times: i8) {
        self.copies = self.copies.wrapping_add(other.copies.wrapping_mul(times.into()));
        self.fingerprint =
            self.fingerprint.wrapping_add(other.fingerprint.wrapping_mul(times.into()));
    }
}

/// Samples the present edges in one pass, without knowing their number: all of them if they are
/// at most `target`, and otherwise from about half of `target` up to `target`.
///
/// An edge of importance q is included with probability min(1, rate · q), independently of other
/// edges, where the rate is the greatest power of two that fits. A plain filter is an importance
/// of zero or one. Parallel edges of different weights share their luck.
///
/// Edges are hashed to geometric levels, each an [`EdgeTable`] for half the target, so m edges
/// fill about log₂(m / target) + 3 tables. [`with_total`](Self::with_total) and
/// [`with_table_limit`](Self::with_table_limit) make do with fewer.
///
/// ```
/// use graph_sketch::{Config, sampling::EdgeSampler};
/// use graph_stream::{MemoryStream, Update};
///
/// let mut stream: MemoryStream = (1..=50_000).map(|v| Update::insert(0, v)).collect();
/// let mut sampler = EdgeSampler::new(1000, false, Config::new());
/// sampler.ingest(&mut stream, |edge, _weight| edge.high() % 2 == 0)?;
/// let sample = sampler.sample()?;
/// assert!((450..=1000).contains(&sample.len()) && !sample.is_complete());
/// assert!((sample.estimated_total() - 25_000.0).abs() < 4000.0);
/// # Ok::<(), graph_sketch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EdgeSampler {
    target: usize,
    weights_apart: bool,
    by_colour: bool,
    hash: FastHash,
    totals: Totals,
    levels: Levels,
}

impl EdgeSampler {
    /// The least target. With fewer, luck alone could leave a sample empty.
    pub const MIN_TARGET: usize = 32;

    /// An empty sampler. Unless `weighted`, weights are shown to filters and then dropped, and a
    /// filter or importance must then give parallel edges one value.
    pub fn new(target: usize, weighted: bool, config: Config) -> Self {
        let target = target.clamp(Self::MIN_TARGET, MAX_CAPACITY);
        // Only the last two or three levels of a sample are anywhere near full.
        let capacity = with_margin(target.div_ceil(2), config.failure_probability() / 4.0);
        Self {
            target,
            weights_apart: false,
            by_colour: false,
            hash: FastHash::new(config.seed().derive("edge level", 0)),
            totals: Totals::default(),
            levels: Levels::new(EdgeTable::new(capacity.min(target), weighted, config)),
        }
    }

    /// Promises that the importances of the edges left at the end, or their number when the
    /// sample is uniform, will sum to within `total`. Levels that cannot matter are then not kept.
    /// A start of zero and an end of infinity promise nothing. Call it before any update.
    ///
    /// Below the range the sample is too small; far above it, it cannot be decoded.
    #[must_use]
    pub fn with_total(mut self, total: RangeInclusive<f64>) -> Self {
        let level_for = |edges: usize, total: f64| level_of(edges as f64 / total.max(0.0)) + 1;
        let floor = if *total.start() > 0.0 { level_for(self.target, *total.start()) } else { 0 };
        self.levels.narrow(floor, level_for(self.target / 2, *total.end()));
        self
    }

    /// Holds at most the bytes of `tables` full tables, or of four if that is more, by giving up
    /// the fullest levels as the stream grows.
    ///
    /// A sample stays fair, but comes out small if the edges at their peak were over about
    /// 2^(`tables` − 4) times those left; see [`second_attempt`](Self::second_attempt). Which
    /// levels go depends on the order of updates. The limit is not saved.
    #[must_use]
    pub fn with_table_limit(mut self, tables: usize) -> Self {
        self.levels.limit(tables.max(4));
        self
    }

    /// Samples parallel edges of different weights independently. Call it before any update.
    #[must_use]
    pub fn with_weights_apart(self, weights_apart: bool) -> Self {
        Self { weights_apart, ..self }
    }

    /// Colours the vertices at random with 1/rate colours, and samples the edges whose ends match.
    /// Edges are then independent only in pairs, and a connected subgraph on k vertices survives
    /// with probability rate^(k − 1). Call it before any update.
    #[must_use]
    pub fn with_vertex_colours(self, by_colour: bool) -> Self {
        Self { by_colour, ..self }
    }

    /// The settings that the sampler was made with.
    pub fn config(&self) -> &Config {
        self.levels.empty().config()
    }

    /// The most entries in a sample.
    pub fn target(&self) -> usize {
        self.target
    }

    /// The bytes of one full level.
    pub fn table_bytes(&self) -> usize {
        self.levels.empty().max_bytes()
    }

    /// The most bytes held so far, buffers apart.
    pub fn peak_bytes(&self) -> usize {
        size_of::<Self>() + self.levels.peak_bytes()
    }

    /// Insertions less deletions among the updates that passed the filter. This is exact.
    pub fn net_copies(&self) -> i64 {
        self.totals.copies
    }

    /// Applies the updates of `block` whose edges pass `filter`, on this thread.
    pub fn absorb(&mut self, block: Block<'_>, filter: impl Fn(Edge, Weight) -> bool) {
        self.absorb_by(block, |edge, weight| f64::from(u8::from(filter(edge, weight))));
    }

    /// Applies the updates of `block` on this thread. Edges whose `importance` is not positive
    /// are left out.
    pub fn absorb_by(&mut self, block: Block<'_>, importance: impl Fn(Edge, Weight) -> f64) {
        let (entries, totals) = self.select(block, importance);
        self.totals.add(totals, 1);
        entries.iter().for_each(|entry| self.levels.update(entry));
    }

    /// Applies all the updates left in `stream` whose edges pass `filter`, on all threads.
    ///
    /// # Errors
    /// When the stream fails or, with no table limit, the sampler outgrows the memory budget.
    pub fn ingest(
        &mut self,
        stream: &mut dyn Stream,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<(), Error> {
        self.ingest_by(stream, |edge, weight| f64::from(u8::from(filter(edge, weight))))
    }

    /// Applies all the updates left in `stream`, on all threads. Edges whose `importance` is not
    /// positive are left out. Importances may span the whole range of an `f64`.
    ///
    /// # Errors
    /// As [`ingest`](Self::ingest).
    pub fn ingest_by(
        &mut self,
        stream: &mut dyn Stream,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<(), Error> {
        self.ingest_with(stream, &|sampler, block| sampler.select(block, &importance))
    }

    fn ingest_with(&mut self, stream: &mut dyn Stream, select: &Select<'_>) -> Result<(), Error> {
        loop {
            let round = stream.map_round(self.config().round_blocks(), |block| {
                let (entries, totals) = select(self, block);
                (Batch::new(entries), totals)
            })?;
            if round.is_empty() {
                return Ok(());
            }
            let (batches, totals): (Vec<_>, Vec<_>) = round.into_iter().unzip();
            totals.into_iter().for_each(|totals| self.totals.add(totals, 1));
            self.levels.apply(&batches);
            if !self.levels.is_limited() {
                self.config().check_reading(self, stream)?;
            }
        }
    }

    #[inline]
    fn select(
        &self,
        block: Block<'_>,
        importance: impl Fn(Edge, Weight) -> f64,
    ) -> (Vec<Entry>, Totals) {
        let (mut entries, mut totals) = (Vec::new(), Totals::default());
        let floor = self.levels.floor();
        for (update, weight) in block.iter() {
            let (edge, delta) = (update.edge(), update.delta());
            let importance = if edge.is_loop() { 0.0 } else { importance(edge, weight) };
            if importance > 0.0 {
                let (luck, identity) = self.hashes(edge, weight);
                totals.record(identity, delta.into());
                let unit = ((luck >> 12) as i64 as f64 + 0.5) / (1u64 << 52) as f64;
                let slot = level_of(unit / importance);
                if slot >= floor {
                    entries.push(Entry { edge, weight, delta, slot });
                }
            }
        }
        self.levels.assign_slots(&mut entries);
        (entries, totals)
    }

    /// The hash that decides an entry's level, and the one that tells it from other entries.
    #[inline]
    fn hashes(&self, edge: Edge, weight: Weight) -> (u64, u64) {
        let of_edge = self.hash.hash(edge.key());
        let identity = if self.levels.empty().is_weighted() {
            self.hash.hash(of_edge.wrapping_add(weight.value().to_bits()))
        } else {
            of_edge
        };
        let colour = |vertex| self.hash.hash(Edge::new(vertex, vertex).key());
        let luck = match (self.by_colour, self.weights_apart) {
            // This is small exactly when the two colours agree in their leading bits.
            (true, _) => colour(edge.low()) ^ colour(edge.high()),
            (false, true) => identity,
            (false, false) => of_edge,
        };
        (luck, identity)
    }

    /// The sample. Asking again gives the same one.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when a sampled count is negative, and [`Error::Undecodable`] when
    /// not even the sparsest level decodes.
    pub fn sample(&self) -> Result<EdgeSample, Error> {
        self.sample_at_most(self.target)
    }

    /// The sample that a lesser `target` would have given, which is part of the whole one.
    ///
    /// # Errors
    /// As [`sample`](Self::sample).
    pub fn sample_at_most(&self, target: usize) -> Result<EdgeSample, Error> {
        let (entries, level) = self.levels.decode(target.clamp(Self::MIN_TARGET, self.target))?;
        let mut found = Totals::default();
        for entry in &entries {
            found.record(self.hashes(entry.edge(), entry.weight()).1, entry.copies());
        }
        if found.fingerprint == self.totals.fingerprint && found.copies == self.totals.copies {
            return EdgeSample::complete(entries, level == 0 && self.levels.is_exact());
        }
        EdgeSample::at_rate(entries, rate_at(level))
    }

    /// If `sample`, which this sampler gave, is under an eighth of the target because levels were
    /// given up, an empty sampler that keeps the next levels instead. Feed it the same stream.
    pub fn second_attempt(&self, sample: &EdgeSample) -> Option<Self> {
        let few = !sample.is_complete() && 8 * sample.len() < self.target;
        let levels = few.then(|| self.levels.below_floor(self.target / 8))??;
        Some(Self { levels, totals: Totals::default(), ..*self })
    }
}

type Select<'a> = dyn Fn(&EdgeSampler, Block<'_>) -> (Vec<Entry>, Totals) + Sync + 'a;

impl SamplerOfEdges for EdgeSampler {
    fn empty(target: usize, weighted: bool, config: Config) -> Self {
        Self::new(target, weighted, config).with_weights_apart(weighted)
    }

    fn config(&self) -> &Config {
        self.config()
    }

    fn target(&self) -> usize {
        self.target
    }

    fn absorb_by(&mut self, block: Block<'_>, importance: impl Fn(Edge, Weight) -> f64) {
        self.absorb_by(block, importance);
    }

    fn sample_at_most(&self, target: usize) -> Result<EdgeSample, Error> {
        self.sample_at_most(target)
    }

    fn ingest_by(
        &mut self,
        stream: &mut dyn Stream,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<(), Error> {
        self.ingest_by(stream, importance)
    }

    fn with_total(self, total: RangeInclusive<f64>) -> Self {
        self.with_total(total)
    }

    fn with_table_limit(self, tables: usize) -> Self {
        self.with_table_limit(tables)
    }

    fn retry(&self, sample: &EdgeSample, is_uniform: bool) -> Option<Self> {
        let most = if is_uniform { self.net_copies() as f64 } else { f64::INFINITY };
        Some(self.second_attempt(sample)?.with_total(0.0..=most))
    }

    fn by_vertex_colours(self) -> Option<Self> {
        Some(self.with_vertex_colours(true))
    }

    fn most_edges(&self) -> f64 {
        self.net_copies() as f64
    }

    fn peak_bytes(&self) -> usize {
        self.peak_bytes()
    }

    fn stored_edges(&self) -> usize {
        self.levels.stored_edges()
    }
}

impl LinearSketch for EdgeSampler {
    type Update = (Update, Weight);

    /// Applies an update of importance one.
    fn update(&mut self, (update, weight): (Update, Weight)) {
        self.absorb(Block::weighted(&[update], &[weight]), |_, _| true);
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("target", self.target, other.target)?;
        Mismatch::check("weights apart", self.weights_apart, other.weights_apart)?;
        Mismatch::check("vertex colours", self.by_colour, other.by_colour)?;
        self.levels.combine(&other.levels, sign)?;
        self.totals.add(other.totals, sign.apply(1));
        Ok(())
    }
}

impl Footprint for EdgeSampler {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + self.levels.bytes()
    }
}

impl Persist for EdgeSampler {
    const KIND: &'static str = "edge-sampler";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.config().encode(out);
        out.usize(self.target);
        out.bool(self.levels.empty().is_weighted());
        out.bool(self.weights_apart);
        out.bool(self.by_colour);
        out.i64(self.totals.copies);
        out.raw(&self.totals.fingerprint.to_le_bytes());
        self.levels.encode(out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        let mut sampler = Self::new(input.usize()?, input.bool()?, config)
            .with_weights_apart(input.bool()?)
            .with_vertex_colours(input.bool()?);
        sampler.totals.copies = input.i64()?;
        sampler.totals.fingerprint = i128::from_le_bytes(input.raw()?);
        sampler.levels.read(input)?;
        Ok(sampler)
    }
}
