//! Net counts under keys, stored exactly.

use std::hash::Hash;

use graph_stream::Vertex;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Sign};

use crate::parts::{Part, Saved};
use crate::sizes::map_bytes;

/// A key is forgotten when its count comes to zero.
#[derive(Clone, Debug)]
pub(crate) struct Counts<K>(FxHashMap<K, i64>);

impl<K> Default for Counts<K> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Copy + Ord + Hash> Counts<K> {
    #[inline]
    pub(crate) fn add(&mut self, key: K, delta: i64) {
        let count = self.0.entry(key).or_default();
        *count = count.wrapping_add(delta);
        if *count == 0 {
            self.0.remove(&key);
        }
    }

    pub(crate) fn get(&self, key: K) -> i64 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The keys with their counts or those negated, in no particular order.
    pub(crate) fn signed(&self, sign: Sign) -> impl Iterator<Item = (K, i64)> + '_ {
        self.0.iter().map(move |(&key, count)| (key, count.wrapping_mul(sign.apply(1))))
    }

    pub(crate) fn sorted(&self) -> Vec<(K, i64)> {
        let mut entries = Vec::from_iter(self.signed(Sign::Plus));
        graph_stream::cancel::sort(&mut entries);
        entries
    }
}

impl<K> Footprint for Counts<K> {
    fn sketch_bytes(&self) -> usize {
        map_bytes(&self.0)
    }
}

impl Part for Counts<Vertex> {
    fn bytes(&self) -> usize {
        self.sketch_bytes()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        other.signed(sign).for_each(|(vertex, count)| self.add(vertex, count));
        Ok(())
    }
}

impl Saved for Counts<Vertex> {
    fn write(&self, out: &mut Encoder<'_>) {
        out.list(self.sorted(), |out, (vertex, count)| {
            out.u32(vertex);
            out.i64(count);
        });
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            self.add(input.u32()?, input.i64()?);
        }
        Ok(())
    }
}
