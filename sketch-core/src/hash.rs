//! Seeded hashes: one with a proof, and two built for speed.

use rand_core::Rng;

use crate::mix::finalise;
use crate::random::{Random, scale_below, scale_to_unit};
use crate::{Fp, Seed, Word};

/// A random polynomial over [`Fp`]: any `k` distinct keys get independent uniform values.
///
/// Keys are wider than the field, so two of them share a value with probability 2^−60 rather
/// than 2^−61.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KWiseHash {
    high_half_factor: Fp,
    coefficients: Vec<Fp>,
}

impl KWiseHash {
    /// The `k`-wise independent function that `seed` selects.
    pub fn new(k: usize, seed: Seed) -> Self {
        let mut rng = seed.rng();
        let mut draw = || Fp::new(rng.below(Fp::MODULUS));
        Self { high_half_factor: draw(), coefficients: (0..k).map(|_| draw()).collect() }
    }

    /// The value at `key`.
    #[inline]
    pub fn hash(&self, key: u64) -> Fp {
        let point = Fp::new(key & 0xffff_ffff) + Fp::new(key >> 32) * self.high_half_factor;
        self.coefficients.iter().fold(Fp::ZERO, |value, &coefficient| value * point + coefficient)
    }
}

/// A keyed permutation of 64-bit words that passes for a random function on structured keys.
///
/// It is not cryptographic: a stream chosen with knowledge of the seed can defeat it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FastHash([u64; 2]);

impl FastHash {
    /// The function that `seed` selects.
    pub fn new(seed: Seed) -> Self {
        let mut rng = seed.rng();
        Self([rng.next_u64(), rng.next_u64()])
    }

    /// The value at `key`.
    #[inline]
    pub fn hash(self, key: u64) -> u64 {
        finalise(finalise(key ^ self.0[0]).wrapping_add(self.0[1]))
    }

    /// The value at a key of two words.
    #[inline]
    pub fn hash_pair(self, first: u64, second: u64) -> u64 {
        self.hash(self.hash(first).wrapping_add(second))
    }

    /// The value at `key`, scaled to `0..bound`.
    #[inline]
    pub fn below(self, key: u64, bound: u64) -> u64 {
        scale_below(self.hash(key), bound)
    }

    /// The value at `key`, scaled to lie strictly between zero and one.
    #[inline]
    pub fn unit(self, key: u64) -> f64 {
        scale_to_unit(self.hash(key))
    }
}

/// A keyed, invertible scrambling of a pair of 32-bit words: the hash of the hot path.
///
/// It is a Feistel network of `ROUNDS` rounds that needs only the operations of a [`Word`], so that it
/// runs on sixteen lanes of AVX-512 as it does on one. Three rounds make both words depend fully on a
/// structured input. Like [`FastHash`], it is not cryptographic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairPermutation<const ROUNDS: usize>([u32; ROUNDS]);

impl<const ROUNDS: usize> PairPermutation<ROUNDS> {
    /// The permutation that `seed` selects.
    pub fn new(seed: Seed) -> Self {
        let mut rng = seed.rng();
        Self(std::array::from_fn(|_| rng.next_u32()))
    }

    /// The image of `pair`.
    #[inline(always)]
    pub fn apply<W: Word>(&self, pair: [W; 2]) -> [W; 2] {
        let mut pair = pair;
        for key in self.0 {
            pair = feistel_round(pair, key);
        }
        pair
    }

    /// The images of `pair` under `self` and `other`. A round mostly waits for its products, so
    /// taking rounds in turn gives both in about the time of one.
    #[inline(always)]
    pub fn apply_both<W: Word>(&self, other: &Self, pair: [W; 2]) -> [[W; 2]; 2] {
        let mut pairs = [pair; 2];
        for (ours, theirs) in self.0.into_iter().zip(other.0) {
            pairs = [feistel_round(pairs[0], ours), feistel_round(pairs[1], theirs)];
        }
        pairs
    }

    /// The pair whose image is `image`.
    #[inline]
    pub fn invert(&self, image: [u32; 2]) -> [u32; 2] {
        let [mut left, mut right] = image;
        for key in self.0.iter().rev() {
            (left, right) = (right.wrapping_sub(mix32(left ^ key)), left);
        }
        [left, right]
    }
}

#[inline(always)]
fn feistel_round<W: Word>([left, right]: [W; 2], key: u32) -> [W; 2] {
    [right, left.plus(mix32(right.xor(right.splat(key))))]
}

/// Chris Wellons's "lowbias32" finaliser.
#[inline(always)]
fn mix32<W: Word>(word: W) -> W {
    let word = word.xor(word.shift_right(16)).times(word.splat(0x7feb_352d));
    let word = word.xor(word.shift_right(15)).times(word.splat(0x846c_a68b));
    word.xor(word.shift_right(16))
}
