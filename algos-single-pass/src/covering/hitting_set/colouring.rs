//! One sampled set for each combination of colours, under several random colourings.

use gsketch_traits::staged::{SavedStage, Stage};
use gsketch_traits::{Config, Error};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Sign};

use super::small_set::{SetKey, SmallSet};
use crate::counts::Counts;
use crate::samplers::Samplers;

/// One column. A set that is alone in its class is always found, and those are the ones that an
/// answer depends on.
const SAMPLER_FAILURE: f64 = 0.5;

/// A stored set takes about this fraction of the bytes of a sampler in use.
const SETS_PER_SAMPLER: f64 = 8.0;

/// A random colouring of the vertices, with a sampler for each class of sets that it makes.
#[derive(Clone, Debug)]
struct Colouring {
    hash: FastHash,
    colours: u64,
    samplers: Samplers<SetKey>,
}

impl Colouring {
    fn update(&mut self, (set, count): (SmallSet, i64)) {
        self.samplers.change(self.class(set), |sampler| sampler.update((set.key(), count)));
    }

    /// Takes the sets class by class, so that each sampler is looked up and measured once.
    fn update_all(&mut self, updates: &[(SmallSet, i64)]) {
        let mut by_class = FxHashMap::<u64, Vec<u32>>::default();
        for (place, &(set, _)) in (0..).zip(updates) {
            by_class.entry(self.class(set)).or_default().push(place);
        }
        for (class, places) in by_class {
            let own = places.into_iter().map(|place: u32| updates[place as usize]);
            self.samplers
                .change(class, |it| own.for_each(|(set, count)| it.update((set.key(), count))));
        }
    }

    /// A sum names a combination of colours whatever their order.
    #[inline]
    fn class(&self, set: SmallSet) -> u64 {
        let tag = |&member: &u32| self.hash.hash(!self.hash.below(member.into(), self.colours));
        set.members().iter().map(tag).fold(0, u64::wrapping_add)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Colourings {
    all: Vec<Colouring>,
    most_stored: usize,
}

impl Colourings {
    pub(super) fn new(k: usize, max_set_size: usize, config: Config) -> Self {
        // With this many colours, a set avoids the colours of k other vertices one time in e or more.
        let colours = (k * max_set_size + 1) as u64;
        // A colouring hides a given set at most about two times in three. The last term is for there
        // being up to k^d sets that matter, each of which is then hidden less often.
        let target = config.failure_probability().max(1e-18);
        let hidden = std::iter::successors(Some(1.0), |chance| Some(chance * 2.0 / 3.0));
        let for_one_set = hidden.take_while(|&chance| chance > target).count();
        let repeats = for_one_set + max_set_size * k.ilog2() as usize / 2;
        let colouring = |nth| {
            let seed = config.seed().derive("hitting set", nth as u64);
            let samplers = Samplers::new(SAMPLER_FAILURE, seed.derive("sampler", 0));
            Colouring { hash: FastHash::new(seed.derive("colour", 0)), colours, samplers }
        };
        let choose = |classes, nth: usize| classes * (colours as f64 + nth as f64) / nth as f64;
        let classes = (1..=max_set_size).fold(1.0, choose);
        let most_stored = (SETS_PER_SAMPLER * classes * repeats as f64) as usize;
        Self { all: (0..repeats).map(colouring).collect(), most_stored }
    }

    /// A set with its net count from each class that gives one up, some perhaps repeated.
    pub(super) fn samples(&self) -> Result<Vec<(SmallSet, i64)>, Error> {
        let keys = self.all.iter().flat_map(|colouring| colouring.samplers.samples());
        let sets: Option<Vec<_>> =
            keys.map(|(key, count)| Some((SmallSet::from_key(key)?, count))).collect();
        let is_empty = self.all.iter().all(|colouring| colouring.samplers.is_empty());
        sets.filter(|sets| is_empty || !sets.is_empty()).ok_or(Error::Undecodable)
    }
}

impl Footprint for Colourings {
    fn sketch_bytes(&self) -> usize {
        self.all.iter().map(|it| size_of_val(it) + it.samplers.heap_bytes()).sum()
    }
}

impl Stage for Colourings {
    type Exact = Counts<SmallSet>;
    type Changes<'a> = &'a [(SmallSet, i64)];

    fn store<'a>(
        &self,
        exact: &mut Self::Exact,
        mut changes: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        while exact.len() <= self.most_stored {
            let &(set, count) = changes.split_off_first()?;
            exact.add(set, count);
        }
        Some(changes)
    }

    fn replay(exact: &Self::Exact, sign: Sign, mut take: impl FnMut(Self::Changes<'_>)) {
        take(&Vec::from_iter(exact.signed(sign)));
    }

    fn apply(&mut self, changes: Self::Changes<'_>) {
        match *changes {
            [change] => self.all.iter_mut().for_each(|colouring| colouring.update(change)),
            _ => self.all.par_iter_mut().for_each(|colouring| colouring.update_all(changes)),
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.all
            .iter_mut()
            .zip(&other.all)
            .for_each(|(a, b)| a.samplers.combine(&b.samplers, sign));
    }
}

impl SavedStage for Colourings {
    fn write_exact(exact: &Self::Exact, out: &mut Encoder<'_>) {
        out.list(exact.sorted(), |out, (set, count)| {
            set.key().into_iter().for_each(|word| out.u64(word));
            out.i64(count);
        });
    }

    fn read_exact(
        &self,
        exact: &mut Self::Exact,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let set = SmallSet::from_key([input.u64()?, input.u64()?, input.u64()?]);
            exact.add(set.ok_or(DecodeError::Damaged("a set is out of order"))?, input.i64()?);
            DecodeError::unless(exact.len() <= self.most_stored, "it stores too many sets")?;
        }
        Ok(())
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        self.all.iter().for_each(|colouring| colouring.samplers.encode(out));
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.all.iter_mut().try_for_each(|colouring| colouring.samplers.decode_into(input))
    }
}
