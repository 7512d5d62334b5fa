//! Mixers without a seed: a few instructions that scatter structured words, for hash tables, shards
//! and samples. Stored sketches and seeded answers depend on their values.
//!
//! Only [`finalise`] mixes every bit. Of the others, take the top bits.

/// 2^64 over the golden ratio, which spreads consecutive words most evenly (Fibonacci hashing).
pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
/// 2^32 over the golden ratio.
pub const GOLDEN_32: u32 = 0x9e37_79b9;
/// The greatest prime below [`GOLDEN_32`].
pub const GOLDEN_PRIME_32: u32 = 0x9e37_79b1;
/// The first factor of David Stafford's "Mix13".
pub const STAFFORD_1: u64 = 0xbf58_476d_1ce4_e5b9;
/// The second factor of "Mix13".
pub const STAFFORD_2: u64 = 0x94d0_49bb_1331_11eb;
/// The factor of the mixer known as "degski64".
pub const DEGSKI: u64 = 0xd6e8_feb8_6659_fd93;
/// The factor of Sebastiano Vigna's generator "xorshift64*".
pub const VIGNA: u64 = 0x2545_f491_4f6c_dd1d;

/// One of 2^`bits` places for `word`, by Fibonacci hashing. `bits` is from 1 to 32.
#[inline(always)]
pub const fn place(word: u32, bits: u32) -> usize {
    (word.wrapping_mul(GOLDEN_32) >> (u32::BITS - bits)) as usize
}

/// The exclusive or of the two halves of the whole product.
#[inline(always)]
pub const fn fold(word: u64, factor: u64) -> u64 {
    let product = word as u128 * factor as u128;
    product as u64 ^ (product >> 64) as u64
}

/// A permutation by two products, since one alone crowds words of some strides together.
#[inline(always)]
pub const fn scramble(word: u64) -> u64 {
    scramble_by(word, GOLDEN, STAFFORD_1)
}

/// As [`scramble`] with other odd factors, for an order that must be unrelated to that one.
#[inline(always)]
pub const fn scramble_by(word: u64, first: u64, second: u64) -> u64 {
    let product = word.wrapping_mul(first);
    (product ^ product >> 32).wrapping_mul(second)
}

/// "Mix13", the finaliser of SplitMix64: a permutation in which every bit depends on every other.
#[inline]
pub const fn finalise(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(STAFFORD_1);
    let word = (word ^ (word >> 27)).wrapping_mul(STAFFORD_2);
    word ^ (word >> 31)
}
