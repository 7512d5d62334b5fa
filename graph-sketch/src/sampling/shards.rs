//! The storage of an edge table: shards that store their edges until those are too many.
//!
//! Shards fit a core's cache, are written in parallel, and are converted or decoded a few at a
//! time, so that a table is never held twice.

use graph_stream::cancel::checkpoint;
use graph_stream::{Edge, Weight};
use gsketch_traits::persist::decode_like;
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use l0_sampler::{Key, SparseRecovery};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist, Sample, Sign};

use super::batch::{Batch, Entry};
use super::{PackedEdges, SampledEdge};
use crate::Config;

const LEAST_WAITING_BYTES: usize = 2048;

/// An edge as a key, with or without its weight.
pub(super) trait EdgeKey: Key {
    const IS_WEIGHTED: bool;
    fn pack(edge: Edge, weight: Weight) -> Self;
    fn unpack(self) -> Option<(Edge, Weight)>;
}

impl EdgeKey for u64 {
    const IS_WEIGHTED: bool = false;

    #[inline]
    fn pack(edge: Edge, _: Weight) -> Self {
        edge.key()
    }

    fn unpack(self) -> Option<(Edge, Weight)> {
        Some((Edge::from_key(self).filter(|edge| !edge.is_loop())?, Weight::ONE))
    }
}

impl EdgeKey for [u64; 2] {
    const IS_WEIGHTED: bool = true;

    #[inline]
    fn pack(edge: Edge, weight: Weight) -> Self {
        [edge.key(), weight.value().to_bits()]
    }

    fn unpack(self) -> Option<(Edge, Weight)> {
        Some((self[0].unpack()?.0, Weight::new(f64::from_bits(self[1]))?))
    }
}

type Shard<K> = Staged<PackedEdges, Cells<K>>;

/// The sketch of a shard. It takes next to no room while it is empty.
#[derive(Clone, Debug)]
struct Cells<K> {
    table: SparseRecovery<K>,
    /// The most entries that are stored. Storing is the slower, and is soon of no use beyond the capacity.
    exact_limit: usize,
    /// The bytes of updates that may always wait.
    least_waiting: usize,
}

impl<K: EdgeKey> Footprint for Cells<K> {
    fn sketch_bytes(&self) -> usize {
        self.table.sketch_bytes() - size_of_val(&self.table)
    }
}

impl<K: EdgeKey> Stage for Cells<K> {
    type Exact = PackedEdges;
    type Changes<'a> = &'a [SampledEdge];

    /// What is stored, with what may then wait, never outgrows the sketch.
    #[inline]
    fn store<'a>(
        &self,
        exact: &mut PackedEdges,
        changes: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        if self.exact_limit == 0 {
            return Some(changes).filter(|changes| !changes.is_empty());
        }
        exact.push_until(changes, self.least_waiting, |edges| {
            edges.edge_bound() > self.exact_limit
                || edges.sketch_bytes() > self.table.max_bytes() / 2
        })
    }

    fn replay(exact: &PackedEdges, sign: Sign, take: impl FnMut(&[SampledEdge])) {
        exact.replay(sign, take);
    }

    #[inline]
    fn apply(&mut self, changes: &[SampledEdge]) {
        let keyed = |entry: &SampledEdge| (K::pack(entry.edge(), entry.weight()), entry.copies());
        match changes {
            [entry] => self.table.update(keyed(entry)),
            _ => self.table.extend(changes.iter().map(keyed)),
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.table.combine(&other.table, sign).expect("the shards match");
    }
}

impl<K: EdgeKey> SavedStage for Cells<K> {
    const TAGS: [u8; 2] = [0, 1];

    fn write_exact(exact: &PackedEdges, out: &mut Encoder<'_>) {
        exact.encode(K::IS_WEIGHTED, out);
    }

    fn read_exact(
        &self,
        exact: &mut PackedEdges,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        PackedEdges::decode(K::IS_WEIGHTED, input).map(|read| *exact = read)
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        self.table.encode(out);
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        decode_like(&self.table, input).map(|read| self.table = read)
    }
}

#[inline]
fn absorb<K: EdgeKey>(shard: &mut Shard<K>, entry: &Entry) {
    let weight = if K::IS_WEIGHTED { entry.weight } else { Weight::ONE };
    shard.absorb(&[SampledEdge::new(entry.edge, weight, entry.delta.into())]);
}

fn entries<K: EdgeKey>(shard: &Shard<K>) -> Option<Vec<SampledEdge>> {
    checkpoint();
    if let Some(edges) = shard.exact() {
        return Some(edges.entries());
    }
    let entry = |(key, copies): (K, i64)| {
        key.unpack().map(|(edge, weight)| SampledEdge::new(edge, weight, copies))
    };
    match shard.sketch().table.recover() {
        Sample::Found(entries) => entries.into_iter().map(entry).collect(),
        Sample::Empty => Some(Vec::new()),
        Sample::Failed => None,
    }
}

/// There is at least one.
#[derive(Clone, Debug)]
pub(super) struct Shards<K>(Vec<Shard<K>>);

impl<K: EdgeKey> Shards<K> {
    pub(super) fn new(count: usize, capacity: usize, failure: f64, config: Config) -> Self {
        let table = SparseRecovery::new(capacity, failure.max(f64::MIN_POSITIVE), config.seed())
            .expect("the table bounds its capacity, and the settings their probability");
        let exact_limit = if config.sketch_only() { 0 } else { capacity + capacity / 4 + 8 };
        let least_waiting = (table.max_bytes() / 4).min(LEAST_WAITING_BYTES);
        let cells = Cells { table, exact_limit, least_waiting };
        Self(vec![Staged::new(Some(PackedEdges::default()), cells); count])
    }

    /// Applies an entry whose slot is one of these shards.
    pub(super) fn update(&mut self, entry: &Entry) {
        absorb(&mut self.0[entry.slot as usize], entry);
    }

    /// Applies the entries whose slots, counted from `first`, are these shards.
    pub(super) fn apply(&mut self, batches: &[Batch], first: u32) {
        self.0.par_iter_mut().enumerate().for_each(|(place, shard)| {
            let slot = first + place as u32;
            let mut entries = batches.iter().flat_map(|batch| batch.run(slot..slot + 1));
            while shard.exact().is_some() {
                let Some(entry) = entries.next() else { return };
                absorb(shard, entry);
            }
            let keyed = entries.map(|at| (K::pack(at.edge, at.weight), at.delta.into()));
            shard.sketch_mut().table.extend(keyed);
        });
    }

    /// Adds or subtracts shards of the same seed and shape.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        self.0.par_iter_mut().zip(&other.0).for_each(|(ours, theirs)| ours.combine(theirs, sign));
    }

    /// Appends every entry, unless a shard cannot be decoded or `out` would outgrow `limit`.
    pub(super) fn append_to(&self, out: &mut Vec<SampledEdge>, limit: usize) -> Option<()> {
        for some in self.0.chunks(self.0.len().div_ceil(8).max(2)) {
            let parts: Vec<_> = some.par_iter().map(entries).collect::<Option<_>>()?;
            if out.len() + parts.iter().map(Vec::len).sum::<usize>() > limit {
                return None;
            }
            parts.into_iter().for_each(|part| out.extend(part));
        }
        Some(())
    }

    /// At least the number of entries, if none is sketched.
    pub(super) fn stored_edges(&self) -> Option<usize> {
        self.0.iter().map(|shard| shard.exact().map(PackedEdges::edge_bound)).sum()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.0[..]) + self.0.iter().map(Footprint::sketch_bytes).sum::<usize>()
    }

    pub(super) fn max_heap_bytes(&self) -> usize {
        let cells = self.0[0].sketch().table.max_bytes() - size_of::<SparseRecovery<K>>();
        self.0.len() * (size_of::<Shard<K>>() + cells)
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        self.0.iter().for_each(|shard| shard.encode(out));
    }

    /// Fills these empty shards with what [`encode`](Self::encode) wrote.
    pub(super) fn decode(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.0.iter_mut().try_for_each(|shard| shard.decode_after(input.raw()?, input))
    }
}
