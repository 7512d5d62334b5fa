//! Arithmetic modulo 2^32 − 5, on one word or on a [`Vector`] of them.

use crate::Vector;

/// The greatest prime below 2^32. It exceeds every count, so dividing by one always works;
/// modulo 2^32, an even count would lose the top bits.
pub const PRIME: u32 = u32::MAX - 4;

/// What a carry out of a word is worth: 2^32 modulo the prime.
pub const CARRY: u32 = 5;

/// The residue of `word`: if subtracting the prime wraps, the word was the smaller already.
#[inline(always)]
pub fn reduce<V: Vector>(word: V) -> V {
    word.least(word.minus(word.splat(PRIME)))
}

/// The residue `a` less `b`, which is at most the prime. A borrow wraps by 2^32, and adding the
/// prime wraps back.
#[inline(always)]
pub fn subtract<V: Vector>(a: V, b: V) -> V {
    a.if_at_least(b, a.minus(b), a.minus(b).plus(a.splat(PRIME)))
}

/// The residue of a signed `count`.
#[inline]
pub fn residue(count: impl Into<i64>) -> u32 {
    count.into().rem_euclid(PRIME.into()) as u32
}

/// The counts that have this residue. There are two only within four of ±2^31.
#[inline]
pub fn counts_of(residue: u32) -> impl Iterator<Item = i32> {
    [0, i64::from(PRIME)]
        .into_iter()
        .filter_map(move |wrap| (i64::from(residue) - wrap).try_into().ok())
}

/// The residue of the product.
#[inline]
pub fn multiply(a: u32, b: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(PRIME)) as u32
}

/// The inverse of a residue, by Euclid: quick for the usual counts near zero.
#[inline]
pub fn inverse(residue: u32) -> Option<u32> {
    if residue == 0 {
        return None;
    }
    let (mut remainders, mut factors) = ((PRIME, residue), (0, 1));
    while remainders.1 > 1 {
        let quotient = i64::from(remainders.0 / remainders.1);
        remainders = (remainders.1, remainders.0 % remainders.1);
        factors = (factors.1, factors.0 - quotient * factors.1);
    }
    Some(i64::rem_euclid(factors.1, PRIME.into()) as u32)
}
