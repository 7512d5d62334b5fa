//! One sampled key from each class, as the kernels of Chitnis et al. need for each colouring.

use std::collections::hash_map::Entry;

use graph_stream::cancel::checked;
use gsketch_traits::persist::decode_like;
use l0_sampler::{Key, L0Sampler};
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist, Sample, Sampler, Seed, Sign};

use crate::sizes::map_bytes;

#[derive(Clone, Debug)]
pub(crate) struct Samplers<K> {
    empty: L0Sampler<K>,
    /// None is empty.
    by_class: FxHashMap<u64, L0Sampler<K>>,
    cell_bytes: usize,
}

impl<K: Key> Samplers<K> {
    /// `failure` is how often a class of several keys may give none. A lone key is always found.
    pub(crate) fn new(failure: f64, seed: Seed) -> Self {
        let empty = L0Sampler::new(failure, seed).expect("the failure probability is a fraction");
        Self { empty, by_class: FxHashMap::default(), cell_bytes: 0 }
    }

    #[inline]
    pub(crate) fn change(&mut self, class: u64, change: impl FnOnce(&mut L0Sampler<K>)) {
        let cell_bytes = |sampler: &L0Sampler<K>| sampler.sketch_bytes() - size_of_val(sampler);
        let mut slot = match self.by_class.entry(class) {
            Entry::Occupied(slot) => slot,
            Entry::Vacant(slot) => slot.insert_entry(self.empty.clone()),
        };
        self.cell_bytes -= cell_bytes(slot.get());
        change(slot.get_mut());
        if slot.get().is_empty() {
            slot.remove();
        } else {
            self.cell_bytes += cell_bytes(slot.get());
        }
    }

    /// Adds or subtracts samplers of the same seed and shape.
    pub(crate) fn combine(&mut self, other: &Self, sign: Sign) {
        for (&class, theirs) in &other.by_class {
            self.change(class, |ours| ours.combine(theirs, sign).expect("the samplers match"));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_class.is_empty()
    }

    /// A key and its count from each class that gives one, in no particular order.
    pub(crate) fn samples(&self) -> impl Iterator<Item = (K, i64)> + '_ {
        checked(self.by_class.values()).filter_map(|sampler| match sampler.sample() {
            Sample::Found(entry) => Some(entry),
            Sample::Empty | Sample::Failed => None,
        })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        map_bytes(&self.by_class) + self.cell_bytes
    }

    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        let mut samplers = Vec::from_iter(&self.by_class);
        samplers.sort_unstable_by_key(|&(&class, _)| class);
        out.list(samplers, |out, (&class, sampler)| {
            out.u64(class);
            sampler.encode(out);
        });
    }

    /// Adds what [`encode`](Self::encode) wrote.
    pub(crate) fn decode_into(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let (class, saved) = (input.u64()?, decode_like(&self.empty, input)?);
            self.change(class, |ours| ours.add(&saved).expect("it was just checked"));
        }
        Ok(())
    }
}
