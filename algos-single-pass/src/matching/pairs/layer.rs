//! One colouring of the vertices, with a sampler for each pair of colours that has an edge.

use std::collections::hash_map::Entry;

use graph_stream::Edge;
use l0_sampler::L0Sampler;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Persist, Sample, Sampler, Seed, Sign};

use crate::maps::map_bytes;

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
    pub(super) fn samplers(self) -> f64 {
        self.active * self.colours as f64 * (self.colours + 1) as f64 / 2.0
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    colours: u64,
    colouring: FastHash,
    activity: FastHash,
    /// A pair is active if its hash is at most this.
    active_up_to: u64,
    empty: L0Sampler,
    /// None is empty.
    samplers: FxHashMap<u64, L0Sampler>,
    cell_bytes: usize,
}

impl Layer {
    pub(super) fn new(plan: LayerPlan, seed: Seed) -> Self {
        Self {
            colours: plan.colours,
            colouring: FastHash::new(seed.derive("colour", 0)),
            activity: FastHash::new(seed.derive("active", 0)),
            active_up_to: (plan.active * u64::MAX as f64) as u64,
            empty: L0Sampler::new(plan.failure, seed).expect("a plan's failure is a fraction"),
            samplers: FxHashMap::default(),
            cell_bytes: 0,
        }
    }

    #[inline]
    pub(super) fn update(&mut self, edge: Edge, delta: i64) {
        let colour = |vertex: u32| self.colouring.below(vertex.into(), self.colours) as u32;
        let pair = Edge::new(colour(edge.low()), colour(edge.high())).key();
        if self.activity.hash(pair) <= self.active_up_to {
            self.change(pair, |sampler| sampler.update((edge.key(), delta)));
        }
    }

    #[inline]
    fn change(&mut self, pair: u64, change: impl FnOnce(&mut L0Sampler)) {
        let cell_bytes = |sampler: &L0Sampler| sampler.sketch_bytes() - size_of::<L0Sampler>();
        let mut slot = match self.samplers.entry(pair) {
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

    /// Adds or subtracts a layer of the same plan and seed.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        for (&pair, theirs) in &other.samplers {
            self.change(pair, |ours| ours.combine(theirs, sign).expect("the layers match"));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.samplers.is_empty()
    }

    /// An edge and its count from each sampler that gives one, in no particular order.
    pub(super) fn samples(&self) -> impl Iterator<Item = (Edge, i64)> + '_ {
        self.samplers.values().filter_map(|sampler| match sampler.sample() {
            Sample::Found((key, count)) => Some((Edge::from_key(key)?, count)),
            Sample::Empty | Sample::Failed => None,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + map_bytes(&self.samplers) + self.cell_bytes
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        let mut samplers: Vec<_> = self.samplers.iter().collect();
        samplers.sort_unstable_by_key(|&(&pair, _)| pair);
        out.list(samplers, |out, (&pair, sampler)| {
            out.u64(pair);
            sampler.encode(out);
        });
    }

    /// Adds what [`encode`](Self::encode) wrote.
    pub(super) fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let (pair, stored) = (input.u64()?, L0Sampler::decode(input)?);
            let mut matches = false;
            self.change(pair, |sampler| matches = sampler.add(&stored).is_ok());
            DecodeError::unless(matches, "a sampler does not belong to it")?;
        }
        Ok(())
    }
}
