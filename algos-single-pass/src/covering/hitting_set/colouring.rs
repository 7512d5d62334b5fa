//! One sampled set for each combination of colours.

use gsketch_traits::Error;
use l0_sampler::L0Sampler;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Persist, Sample, Sampler, Seed, Sign};

use super::small_set::{SetKey, SmallSet};
use crate::covering::members::table_bytes;

/// One column. A set that is alone in its class is always found, and those are the ones that an
/// answer depends on.
const SAMPLER_FAILURE: f64 = 0.5;

/// A random colouring of the vertices, with a sampler for each class of sets that it makes.
#[derive(Clone, Debug)]
pub(super) struct Colouring {
    hash: FastHash,
    colours: u64,
    empty: L0Sampler<SetKey>,
    classes: FxHashMap<u64, L0Sampler<SetKey>>,
    cell_bytes: usize,
}

impl Colouring {
    pub(super) fn new(colours: u64, seed: Seed) -> Self {
        let empty = L0Sampler::new(SAMPLER_FAILURE, seed.derive("sampler", 0));
        Self {
            hash: FastHash::new(seed.derive("colour", 0)),
            colours,
            empty: empty.expect("the failure probability is a fraction"),
            classes: FxHashMap::default(),
            cell_bytes: 0,
        }
    }

    pub(super) fn update(&mut self, set: SmallSet, count: i64) {
        self.change(self.class(set), |sampler| sampler.update((set.key(), count)));
    }

    /// Takes the sets class by class, so that each sampler is looked up and measured once.
    pub(super) fn update_all(&mut self, updates: &[(SmallSet, i64)]) {
        let mut by_class = FxHashMap::<u64, Vec<u32>>::default();
        for (place, &(set, _)) in (0..).zip(updates) {
            by_class.entry(self.class(set)).or_default().push(place);
        }
        for (class, places) in by_class {
            let own = places.into_iter().map(|place: u32| updates[place as usize]);
            self.change(class, |it| own.for_each(|(set, count)| it.update((set.key(), count))));
        }
    }

    /// A sum names a combination of colours whatever their order.
    #[inline]
    fn class(&self, set: SmallSet) -> u64 {
        let tag = |&member: &u32| self.hash.hash(!self.hash.below(member.into(), self.colours));
        set.members().iter().map(tag).fold(0, u64::wrapping_add)
    }

    /// `other` must have the same seed and colours.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        for (&class, theirs) in &other.classes {
            self.change(class, |ours| ours.combine(theirs, sign).expect("the seeds are equal"));
        }
    }

    fn change<T>(&mut self, class: u64, apply: impl FnOnce(&mut L0Sampler<SetKey>) -> T) -> T {
        let cell_bytes =
            |sampler: &L0Sampler<SetKey>| sampler.sketch_bytes() - size_of_val(sampler);
        let sampler = self.classes.entry(class).or_insert_with(|| self.empty.clone());
        self.cell_bytes = self.cell_bytes.saturating_sub(cell_bytes(sampler));
        let outcome = apply(sampler);
        if sampler.is_empty() {
            self.classes.remove(&class);
        } else {
            self.cell_bytes += cell_bytes(sampler);
        }
        outcome
    }

    /// A set with its net count from each class that gives one up.
    pub(super) fn samples(&self) -> impl Iterator<Item = Result<(SmallSet, i64), Error>> {
        self.classes.values().filter_map(|sampler| {
            let Sample::Found((key, count)) = sampler.sample() else { return None };
            Some(SmallSet::from_key(key).map(|set| (set, count)).ok_or(Error::Undecodable))
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        let table = table_bytes::<(u64, L0Sampler<SetKey>)>(self.classes.capacity());
        size_of::<Self>() + table + self.cell_bytes
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        let mut classes: Vec<_> = self.classes.iter().collect();
        classes.sort_unstable_by_key(|&(class, _)| class);
        out.list(classes, |out, (&class, sampler)| {
            out.u64(class);
            sampler.encode(out);
        });
    }

    /// Adds what [`encode`](Self::encode) wrote.
    pub(super) fn decode_into(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let (class, sampler) = (input.u64()?, L0Sampler::decode(input)?);
            let fits = self.change(class, |ours| ours.add(&sampler)).is_ok();
            DecodeError::unless(fits, "a sampler has another seed or shape")?;
        }
        Ok(())
    }
}
