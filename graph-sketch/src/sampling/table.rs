//! Recovery of all the edges that pass a filter.

use graph_stream::{Block, Edge, Stream, StreamExt, Update, Weight};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Mismatch, Persist, Sign};

use super::batch::{Batch, Entry};
use super::shards::Shards;
use super::{EdgeSample, SampledEdge, with_margin};
use crate::{Config, Error};

/// About how many edges a shard takes, which keeps it within a core's cache.
const SHARD_EDGES: usize = 1 << 14;
const MAX_SHARDS: usize = 256;
/// More edges than a machine holds.
pub(super) const MAX_CAPACITY: usize = usize::MAX >> (usize::BITS / 2 - 4);

#[derive(Clone, Debug)]
enum Storage {
    Unweighted(Shards<u64>),
    Weighted(Shards<[u64; 2]>),
}

/// Evaluates an expression on the shards, whichever keys they have.
macro_rules! on_shards {
    ($storage:expr, $shards:ident => $body:expr) => {
        match $storage {
            Storage::Unweighted($shards) => $body,
            Storage::Weighted($shards) => $body,
        }
    };
}

/// Gives back every edge fed to it, with its net count, if at most `capacity` are left. Any
/// number may come and go before then.
///
/// It [stores](super::PackedEdges) the edges until they exceed the capacity, unless [`Config::sketch_only`]. It takes memory as it
/// fills, up to [`max_bytes`](Self::max_bytes): for a large table, 23 bytes per unit of capacity,
/// or 35 with weights.
///
/// ```
/// use graph_sketch::{Config, sampling::EdgeTable};
/// use graph_stream::{Edge, MemoryStream, Update};
///
/// let inserted = (1..1000).map(|v| Update::insert(0, v));
/// let mut stream: MemoryStream = inserted.chain((4..1000).map(|v| Update::delete(v, 0))).collect();
/// let mut table = EdgeTable::new(10, false, Config::new());
/// table.ingest(&mut stream, |edge, _weight| edge.high() != 2)?;
/// let left = table.recover()?.expect("at most ten are left");
/// assert!(left.edges().eq([Edge::new(0, 1), Edge::new(0, 3)]));
/// # Ok::<(), graph_sketch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EdgeTable {
    config: Config,
    capacity: usize,
    shard_count: u32,
    shard_hash: FastHash,
    storage: Storage,
}

impl EdgeTable {
    /// An empty table. If `weighted`, an edge takes a unit of capacity for each distinct weight
    /// that it has; if not, weights are shown to filters and then dropped.
    pub fn new(capacity: usize, weighted: bool, config: Config) -> Self {
        let capacity = capacity.min(MAX_CAPACITY);
        let count = (capacity / SHARD_EDGES).clamp(1, MAX_SHARDS);
        // A shard fails by drawing too many edges or by not peeling.
        let failure = config.failure_probability() / (2 * count - 1) as f64;
        let each = match count {
            1 => capacity,
            _ => with_margin(capacity.div_ceil(count), failure),
        };
        let storage = if weighted {
            Storage::Weighted(Shards::new(count, each, failure, config))
        } else {
            Storage::Unweighted(Shards::new(count, each, failure, config))
        };
        let shard_hash = FastHash::new(config.seed().derive("edge shard", 0));
        Self { config, capacity, shard_count: count as u32, shard_hash, storage }
    }

    /// The settings that the table was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The most entries that can be recovered.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Whether weights are kept.
    pub fn is_weighted(&self) -> bool {
        matches!(self.storage, Storage::Weighted(_))
    }

    /// Whether nothing has been sketched.
    pub fn is_exact(&self) -> bool {
        on_shards!(&self.storage, shards => shards.stored_edges().is_some())
    }

    /// At least the number of entries if all are stored, and else zero. They take several times their
    /// bytes once they are recovered.
    pub fn stored_edges(&self) -> usize {
        on_shards!(&self.storage, shards => shards.stored_edges().unwrap_or(0))
    }

    /// The most bytes that the table will ever hold. An empty table holds next to none.
    pub fn max_bytes(&self) -> usize {
        size_of::<Self>() + on_shards!(&self.storage, shards => shards.max_heap_bytes())
    }

    /// Applies the updates of `block` whose edges pass `filter`, on this thread.
    pub fn absorb(&mut self, block: Block<'_>, filter: impl Fn(Edge, Weight) -> bool) {
        for (update, weight) in block.iter() {
            if !update.edge().is_loop() && filter(update.edge(), weight) {
                self.update((update, weight));
            }
        }
    }

    /// Applies all the updates left in `stream` whose edges pass `filter`, on all threads.
    ///
    /// # Errors
    /// When the stream fails or the table outgrows the memory budget.
    pub fn ingest(
        &mut self,
        stream: &mut dyn Stream,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<(), Error> {
        self.ingest_with(stream, &|table, block| {
            let mut entries = Vec::with_capacity(block.len());
            for (update, weight) in block.iter() {
                let (edge, delta) = (update.edge(), update.delta());
                if !edge.is_loop() && filter(edge, weight) {
                    entries.push(Entry { edge, weight, delta, slot: table.shard_of(edge, weight) });
                }
            }
            Batch::new(entries)
        })
    }

    fn ingest_with(
        &mut self,
        stream: &mut dyn Stream,
        select: &(dyn Fn(&Self, Block<'_>) -> Batch + Sync),
    ) -> Result<(), Error> {
        loop {
            let round =
                stream.map_round(self.config.round_blocks(), |block| select(self, block))?;
            if round.is_empty() {
                return Ok(());
            }
            self.apply(&round, 0);
            // Only a table that may fill is sure to be large enough.
            if self.config.check_reading(self, stream).is_err() {
                let most = self.max_bytes().max(self.sketch_bytes());
                self.config.check_memory(most + stream.held_bytes())?;
            }
        }
    }

    /// Checks that the table can be allocated. Without exact storage it takes all its memory at
    /// once, whatever the graph.
    ///
    /// # Errors
    /// [`Error::Parameter`] when that would be over 16 GiB.
    pub fn check_size(&self) -> Result<(), Error> {
        let fits = !self.config.sketch_only() || self.max_bytes() as u64 <= 16 << 30;
        Error::require(
            fits,
            "sketch-only",
            "off for so many vertices, as a table would take over 16 GiB",
        )
    }

    /// All the present edges, as a complete sample. `None` means that they exceed the capacity
    /// or, at most with [`Config::failure_probability`], that the table was unlucky.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when a net count is negative.
    pub fn recover(&self) -> Result<Option<EdgeSample>, Error> {
        let complete = |entries| EdgeSample::complete(entries, self.is_exact());
        self.entries().map(complete).transpose()
    }

    /// As [`recover`](Self::recover), but negative counts, which a shard of a stream may have,
    /// are given like any other.
    pub fn entries(&self) -> Option<Vec<SampledEdge>> {
        let mut entries = Vec::new();
        self.append_to(&mut entries, self.capacity)?;
        entries.sort_unstable();
        Some(entries)
    }

    pub(super) fn append_to(&self, out: &mut Vec<SampledEdge>, limit: usize) -> Option<()> {
        on_shards!(&self.storage, shards => shards.append_to(out, limit))
    }

    pub(super) fn apply(&mut self, batches: &[Batch], first_slot: u32) {
        on_shards!(&mut self.storage, shards => shards.apply(batches, first_slot));
    }

    pub(super) fn shard_count(&self) -> u32 {
        self.shard_count
    }

    #[inline]
    pub(super) fn shard_of(&self, edge: Edge, weight: Weight) -> u32 {
        if self.shard_count == 1 {
            return 0;
        }
        let salt =
            if self.is_weighted() { self.shard_hash.hash(weight.value().to_bits()) } else { 0 };
        self.shard_hash.below(edge.key().wrapping_add(salt), self.shard_count.into()) as u32
    }

    pub(super) fn encode_contents(&self, out: &mut Encoder<'_>) {
        on_shards!(&self.storage, shards => shards.encode(out));
    }

    /// This empty table, filled with what [`encode_contents`](Self::encode_contents) wrote.
    pub(super) fn decode_contents(mut self, input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        on_shards!(&mut self.storage, shards => shards.decode(input))?;
        Ok(self)
    }

    pub(super) fn check_matches(&self, other: &Self) -> Result<(), Mismatch> {
        self.config.check_matches(&other.config)?;
        Mismatch::check("capacity", self.capacity, other.capacity)?;
        Mismatch::check("weighted", self.is_weighted(), other.is_weighted())
    }
}

impl LinearSketch for EdgeTable {
    type Update = (Update, Weight);

    fn update(&mut self, (update, weight): (Update, Weight)) {
        let edge = update.edge();
        if !edge.is_loop() {
            let entry =
                Entry { edge, weight, delta: update.delta(), slot: self.shard_of(edge, weight) };
            on_shards!(&mut self.storage, shards => shards.update(&entry));
        }
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.check_matches(other)?;
        match (&mut self.storage, &other.storage) {
            (Storage::Unweighted(ours), Storage::Unweighted(theirs)) => ours.combine(theirs, sign),
            (Storage::Weighted(ours), Storage::Weighted(theirs)) => ours.combine(theirs, sign),
            _ => unreachable!("both keep weights or neither does"),
        }
        Ok(())
    }
}

impl Footprint for EdgeTable {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + on_shards!(&self.storage, shards => shards.heap_bytes())
    }
}

impl Persist for EdgeTable {
    const KIND: &'static str = "edge-table";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.config.encode(out);
        out.usize(self.capacity);
        out.bool(self.is_weighted());
        self.encode_contents(out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        Self::new(input.usize()?, input.bool()?, config).decode_contents(input)
    }
}
