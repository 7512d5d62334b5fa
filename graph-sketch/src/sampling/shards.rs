//! The storage of an edge table: shards that store their edges until those are too many.
//!
//! Shards fit a core's cache, are written in parallel, and are converted or decoded a few at a
//! time, so that a table is never held twice.

use graph_stream::{Edge, Weight};
use l0_sampler::{Key, SparseRecovery};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist, Sample, Sign};

use super::batch::Batch;
use super::{PackedEdges, SampledEdge};
use crate::Config;

const LEAST_WAITING_BYTES: usize = 2048;

/// An edge as a key, with or without its weight.
pub(super) trait EdgeKey: Key {
    fn pack(edge: Edge, weight: Weight) -> Self;
    fn unpack(self) -> Option<(Edge, Weight)>;
    /// What a key keeps of `weight`.
    fn kept(weight: Weight) -> Weight;
}

impl EdgeKey for u64 {
    #[inline]
    fn pack(edge: Edge, _: Weight) -> Self {
        edge.key()
    }

    fn unpack(self) -> Option<(Edge, Weight)> {
        Some((Edge::from_key(self).filter(|edge| !edge.is_loop())?, Weight::ONE))
    }

    #[inline]
    fn kept(_: Weight) -> Weight {
        Weight::ONE
    }
}

impl EdgeKey for [u64; 2] {
    #[inline]
    fn pack(edge: Edge, weight: Weight) -> Self {
        [edge.key(), weight.value().to_bits()]
    }

    fn unpack(self) -> Option<(Edge, Weight)> {
        Some((self[0].unpack()?.0, Weight::new(f64::from_bits(self[1]))?))
    }

    #[inline]
    fn kept(weight: Weight) -> Weight {
        weight
    }
}

#[derive(Clone, Debug)]
enum Shard<K> {
    Exact(PackedEdges),
    Sketch(Box<SparseRecovery<K>>),
}

/// What all the shards of a table have in common.
#[derive(Clone, Debug)]
struct Plan<K> {
    empty: SparseRecovery<K>,
    /// The most entries that are stored. Storing is the slower, and is soon of no use beyond the capacity.
    exact_limit: usize,
    /// The bytes of updates that may always wait.
    least_waiting: usize,
}

impl<K: EdgeKey> Shard<K> {
    #[inline]
    fn update(&mut self, edge: Edge, weight: Weight, delta: i64, plan: &Plan<K>) {
        match self {
            Self::Exact(edges) if plan.exact_limit > 0 => {
                edges.push(edge, K::kept(weight), delta);
                if edges.is_due(plan.least_waiting) {
                    self.settle(plan);
                }
            }
            _ => self.sketch(plan).update((K::pack(edge, weight), delta)),
        }
    }

    /// What is stored, with what may then wait, never outgrows the sketch.
    fn settle(&mut self, plan: &Plan<K>) {
        if let Self::Exact(edges) = self {
            edges.settle();
            if edges.edge_bound() > plan.exact_limit
                || edges.sketch_bytes() > plan.empty.max_bytes() / 2
            {
                self.sketch(plan);
            }
        }
    }

    #[inline]
    fn sketch(&mut self, plan: &Plan<K>) -> &mut SparseRecovery<K> {
        if let Self::Exact(edges) = self {
            let mut sketch = Box::new(plan.empty.clone());
            sketch.extend(
                edges.entries().iter().map(|it| (K::pack(it.edge(), it.weight()), it.copies())),
            );
            *self = Self::Sketch(sketch);
        }
        let Self::Sketch(sketch) = self else { unreachable!("it was just converted") };
        sketch
    }

    fn entries(&self) -> Option<Vec<SampledEdge>> {
        let entry = |(key, copies): (K, i64)| {
            key.unpack().map(|(edge, weight)| SampledEdge::new(edge, weight, copies))
        };
        match self {
            Self::Exact(edges) => Some(edges.entries()),
            Self::Sketch(sketch) => match sketch.recover() {
                Sample::Found(entries) => entries.into_iter().map(entry).collect(),
                Sample::Empty => Some(Vec::new()),
                Sample::Failed => None,
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Shards<K> {
    plan: Plan<K>,
    shards: Vec<Shard<K>>,
}

impl<K: EdgeKey> Shards<K> {
    pub(super) fn new(count: usize, capacity: usize, failure: f64, config: Config) -> Self {
        let empty = SparseRecovery::new(capacity, failure.max(f64::MIN_POSITIVE), config.seed())
            .expect("the table bounds its capacity, and the settings their probability");
        let exact_limit = if config.sketch_only() { 0 } else { capacity + capacity / 4 + 8 };
        let least_waiting = (empty.max_bytes() / 4).min(LEAST_WAITING_BYTES);
        let shards = vec![Shard::Exact(PackedEdges::default()); count];
        Self { plan: Plan { empty, exact_limit, least_waiting }, shards }
    }

    pub(super) fn update(&mut self, shard: u32, edge: Edge, weight: Weight, delta: i32) {
        self.shards[shard as usize].update(edge, weight, delta.into(), &self.plan);
    }

    /// Applies the entries whose slots, counted from `first`, are these shards.
    pub(super) fn apply(&mut self, batches: &[Batch], first: u32) {
        let plan = &self.plan;
        self.shards.par_iter_mut().enumerate().for_each(|(place, shard)| {
            let slot = first + place as u32;
            let mut entries = batches.iter().flat_map(|batch| batch.run(slot..slot + 1));
            while let Shard::Exact(_) = shard {
                let Some(at) = entries.next() else { return };
                shard.update(at.edge, at.weight, at.delta.into(), plan);
            }
            shard
                .sketch(plan)
                .extend(entries.map(|at| (K::pack(at.edge, at.weight), at.delta.into())));
        });
    }

    /// Adds or subtracts shards of the same plan.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        let plan = &self.plan;
        self.shards.par_iter_mut().zip(&other.shards).for_each(|(ours, theirs)| match theirs {
            Shard::Exact(edges) => edges.for_each(|it| {
                ours.update(it.edge(), it.weight(), it.copies().wrapping_mul(sign.apply(1)), plan);
            }),
            Shard::Sketch(sketch) => ours.sketch(plan).combine(sketch, sign).expect("one plan"),
        });
    }

    /// Appends every entry, unless a shard cannot be decoded or `out` would outgrow `limit`.
    pub(super) fn append_to(&self, out: &mut Vec<SampledEdge>, limit: usize) -> Option<()> {
        for some in self.shards.chunks(self.shards.len().div_ceil(8).max(2)) {
            let parts: Vec<_> = some.par_iter().map(Shard::entries).collect::<Option<_>>()?;
            if out.len() + parts.iter().map(Vec::len).sum::<usize>() > limit {
                return None;
            }
            parts.into_iter().for_each(|part| out.extend(part));
        }
        Some(())
    }

    pub(super) fn stored_edges(&self) -> Option<usize> {
        let stored = |shard: &Shard<K>| match shard {
            Shard::Exact(edges) => Some(edges.edge_bound()),
            Shard::Sketch(_) => None,
        };
        self.shards.iter().map(stored).sum()
    }

    pub(super) fn is_exact(&self) -> bool {
        self.shards.iter().all(|shard| matches!(shard, Shard::Exact(_)))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let held = self.shards.iter().map(|shard| match shard {
            Shard::Exact(edges) => edges.sketch_bytes(),
            Shard::Sketch(sketch) => sketch.sketch_bytes(),
        });
        size_of_val(&self.shards[..]) + held.sum::<usize>()
    }

    pub(super) fn max_heap_bytes(&self) -> usize {
        self.shards.len() * (size_of::<Shard<K>>() + self.plan.empty.max_bytes())
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        for shard in &self.shards {
            out.bool(matches!(shard, Shard::Sketch(_)));
            match shard {
                Shard::Sketch(sketch) => sketch.encode(out),
                Shard::Exact(edges) => out.list(edges.entries(), |out, entry| {
                    K::pack(entry.edge(), entry.weight())
                        .words()
                        .iter()
                        .for_each(|&it| out.u64(it));
                    out.i64(entry.copies());
                }),
            }
        }
    }

    /// Replaces the contents by those that [`encode`](Self::encode) wrote.
    pub(super) fn decode(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for shard in &mut self.shards {
            if input.bool()? {
                let mut sketch = SparseRecovery::decode(input)?;
                DecodeError::unless(sketch.add(&self.plan.empty).is_ok(), "a shard is misshapen")?;
                *shard = Shard::Sketch(Box::new(sketch));
            } else {
                let mut edges = PackedEdges::default();
                for entry in input.list(Self::decode_entry)? {
                    edges.push(entry.edge(), entry.weight(), entry.copies());
                }
                edges.settle();
                *shard = Shard::Exact(edges);
            }
        }
        Ok(())
    }

    fn decode_entry(input: &mut Decoder<'_>) -> Result<SampledEdge, DecodeError> {
        let mut key = K::ZERO;
        for word in key.words_mut() {
            *word = input.u64()?;
        }
        let count = input.i64()?;
        let entry = key.unpack().map(|(edge, weight)| SampledEdge::new(edge, weight, count));
        entry.filter(|_| count != 0).ok_or(DecodeError::Damaged("an edge is out of range"))
    }
}
