//! Keys of one or several words, and sums of them.

use std::fmt::Debug;
use std::hash::Hash;

use sketch_core::FastHash;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::field::p64::{self, GAP, PRIME};

/// The index of a vector's entry: a `u64`, or `[u64; N]` where one word is too few. Every value
/// is allowed. Each word adds eight bytes to a cell.
pub trait Key: Words + Copy + Debug + Ord + Hash + Send + Sync {}

impl Key for u64 {}
impl<const N: usize> Key for [u64; N] {}

/// The words of a key. Being out of reach, it seals [`Key`].
pub trait Words {
    const ZERO: Self;
    fn words(&self) -> &[u64];
    fn words_mut(&mut self) -> &mut [u64];
}

impl Words for u64 {
    const ZERO: Self = 0;

    #[inline]
    fn words(&self) -> &[u64] {
        std::slice::from_ref(self)
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        std::slice::from_mut(self)
    }
}

impl<const N: usize> Words for [u64; N] {
    const ZERO: Self = [0; N];

    #[inline]
    fn words(&self) -> &[u64] {
        self
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        self
    }
}

#[inline]
pub(crate) fn digest(hash: FastHash, key: &impl Key) -> u64 {
    key.words().iter().fold(0, |state: u64, &word| hash.hash(state.wrapping_add(word)))
}

/// A sum of `count · key`, word by word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KeySum<K>(K);

impl<K: Key> KeySum<K> {
    pub(crate) const ZERO: Self = Self(K::ZERO);

    #[inline]
    pub(crate) fn of(mut key: K, count: i64) -> Self {
        key.words_mut().iter_mut().for_each(|word| *word = p64::scale(*word, count));
        Self(key)
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self::of(self.0, -1)
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Self) {
        for (ours, &theirs) in self.0.words_mut().iter_mut().zip(other.0.words()) {
            *ours = p64::add(*ours, theirs);
        }
    }

    /// The key, of those that give this sum when scaled by `count`, that `confirm` accepts.
    pub(crate) fn solve(mut self, count: i64, confirm: impl Fn(&K) -> bool) -> Option<K> {
        if count == 0 {
            return None;
        }
        self.0.words_mut().iter_mut().for_each(|word| *word = p64::divide(*word, count));
        let mut key = self.0;
        // A word below GAP has a twin above the modulus; count through the choices in binary.
        while !confirm(&key) {
            let next = key.words().iter().position(|&word| word < GAP)?;
            key.words_mut()[..next].copy_from_slice(&self.0.words()[..next]);
            key.words_mut()[next] += PRIME;
        }
        Some(key)
    }

    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        self.0.words().iter().for_each(|&word| out.u64(word));
    }

    pub(crate) fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let mut sum = K::ZERO;
        for word in sum.words_mut() {
            *word = input.u64()?;
            DecodeError::unless(*word < PRIME, "a sum is out of range")?;
        }
        Ok(Self(sum))
    }
}

pub(crate) fn encode_width<K: Key>(out: &mut Encoder<'_>) {
    out.usize(K::ZERO.words().len());
}

pub(crate) fn check_width<K: Key>(input: &mut Decoder<'_>) -> Result<(), DecodeError> {
    DecodeError::unless(input.usize()? == K::ZERO.words().len(), "its keys have another width")
}
