//! The storage of an edge table: shards that are exact maps until a sketch is smaller.
//!
//! Shards fit a core's cache, are written in parallel, and are converted or decoded a few at a
//! time, so that a table is never held twice.

use graph_stream::{Edge, Weight};
use l0_sampler::{Key, SparseRecovery};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist, Sample, Sign};

use super::SampledEdge;
use super::batch::Batch;
use crate::Config;

/// An edge as a key, with or without its weight.
pub(super) trait EdgeKey: Key {
    fn pack(edge: Edge, weight: Weight) -> Self;
    fn unpack(self) -> Option<(Edge, Weight)>;
}

impl EdgeKey for u64 {
    #[inline]
    fn pack(edge: Edge, _: Weight) -> Self {
        edge.key()
    }

    fn unpack(self) -> Option<(Edge, Weight)> {
        Some((Edge::from_key(self).filter(|edge| !edge.is_loop())?, Weight::ONE))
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
}

#[derive(Clone, Debug)]
enum Shard<K> {
    Exact(FxHashMap<K, i64>),
    Sketch(Box<SparseRecovery<K>>),
}

/// What all the shards of a table have in common.
#[derive(Clone, Debug)]
struct Plan<K> {
    empty: SparseRecovery<K>,
    /// The capacity of the largest map that is no larger than the sketch.
    exact_limit: usize,
}

impl<K: EdgeKey> Shard<K> {
    const SLOT_BYTES: usize = size_of::<(K, i64)>() + 1;

    #[inline]
    fn update(&mut self, key: K, delta: i64, plan: &Plan<K>) {
        if let Self::Exact(map) = self
            && (map.len() < map.capacity() || Self::make_room(map, plan))
        {
            let count = map.entry(key).or_default();
            *count = count.wrapping_add(delta);
            if *count == 0 {
                map.remove(&key);
            }
        } else {
            self.sketch(plan).update((key, delta));
        }
    }

    /// Rebuilds a full map at twice its entries, unless that would outgrow the sketch.
    #[cold]
    fn make_room(map: &mut FxHashMap<K, i64>, plan: &Plan<K>) -> bool {
        let capacity = (2 * map.len()).max(1);
        if capacity <= plan.exact_limit {
            let full = std::mem::take(map);
            map.reserve(capacity);
            map.extend(full);
        }
        capacity <= plan.exact_limit
    }

    #[inline]
    fn sketch(&mut self, plan: &Plan<K>) -> &mut SparseRecovery<K> {
        if let Self::Exact(map) = self {
            let mut sketch = Box::new(plan.empty.clone());
            sketch.extend(map.drain());
            *self = Self::Sketch(sketch);
        }
        let Self::Sketch(sketch) = self else { unreachable!("it was just converted") };
        sketch
    }

    fn entries(&self) -> Option<Vec<SampledEdge>> {
        let counted: Vec<(K, i64)> = match self {
            Self::Exact(map) => map.iter().map(|(&key, &count)| (key, count)).collect(),
            Self::Sketch(sketch) => match sketch.recover() {
                Sample::Found(entries) => entries,
                Sample::Empty => Vec::new(),
                Sample::Failed => return None,
            },
        };
        let entry = |(key, copies): (K, i64)| {
            key.unpack().map(|(edge, weight)| SampledEdge::new(edge, weight, copies))
        };
        counted.into_iter().map(entry).collect()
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
        let slots = 1usize << (empty.max_bytes() / Shard::<K>::SLOT_BYTES).ilog2();
        let exact_limit = if config.sketch_only() { 0 } else { slots / 8 * 7 };
        let shards = vec![Shard::Exact(FxHashMap::default()); count];
        Self { plan: Plan { empty, exact_limit }, shards }
    }

    pub(super) fn update(&mut self, shard: u32, edge: Edge, weight: Weight, delta: i32) {
        self.shards[shard as usize].update(K::pack(edge, weight), delta.into(), &self.plan);
    }

    /// Applies the entries whose slots, counted from `first`, are these shards.
    pub(super) fn apply(&mut self, batches: &[Batch], first: u32) {
        let plan = &self.plan;
        self.shards.par_iter_mut().enumerate().for_each(|(place, shard)| {
            let slot = first + place as u32;
            let entries = batches.iter().flat_map(|batch| batch.run(slot..slot + 1));
            let mut updates = entries.map(|at| (K::pack(at.edge, at.weight), at.delta.into()));
            while let Shard::Exact(_) = shard {
                let Some((key, delta)) = updates.next() else { return };
                shard.update(key, delta, plan);
            }
            shard.sketch(plan).extend(updates);
        });
    }

    /// Adds or subtracts shards of the same plan.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        let plan = &self.plan;
        self.shards.par_iter_mut().zip(&other.shards).for_each(|(ours, theirs)| match theirs {
            Shard::Exact(map) => {
                for (&key, &count) in map {
                    ours.update(key, count.wrapping_mul(sign.apply(1)), plan);
                }
            }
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

    pub(super) fn is_exact(&self) -> bool {
        self.shards.iter().all(|shard| matches!(shard, Shard::Exact(_)))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let held = self.shards.iter().map(|shard| match shard {
            Shard::Exact(map) if map.capacity() == 0 => 0,
            Shard::Exact(map) => map.capacity().next_power_of_two() * Shard::<K>::SLOT_BYTES,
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
                Shard::Exact(map) => {
                    let mut entries: Vec<_> = map.iter().collect();
                    entries.sort_unstable();
                    out.list(entries, |out, (key, &count)| {
                        key.words().iter().for_each(|&word| out.u64(word));
                        out.i64(count);
                    });
                }
            }
        }
    }

    /// Replaces the contents by those that [`encode`](Self::encode) wrote.
    pub(super) fn decode(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for shard in &mut self.shards {
            *shard = if input.bool()? {
                let mut sketch = SparseRecovery::decode(input)?;
                DecodeError::unless(sketch.add(&self.plan.empty).is_ok(), "a shard is misshapen")?;
                Shard::Sketch(Box::new(sketch))
            } else {
                Shard::Exact(input.list(Self::decode_entry)?.into_iter().collect())
            };
        }
        Ok(())
    }

    fn decode_entry(input: &mut Decoder<'_>) -> Result<(K, i64), DecodeError> {
        let mut key = K::ZERO;
        for word in key.words_mut() {
            *word = input.u64()?;
        }
        let count = input.i64()?;
        DecodeError::unless(key.unpack().is_some() && count != 0, "an edge is out of range")?;
        Ok((key, count))
    }
}
