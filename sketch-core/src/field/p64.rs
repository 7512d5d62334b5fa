//! Arithmetic modulo 2^64 − 59, the greatest prime that fits a word.
//!
//! No nonzero `i64` is a multiple of it, so a sum of `count · word` can always be divided by its
//! count. Modulo 2^64 an even count would lose the word's top bits.

use std::hint::select_unpredictable;

/// The words below this stand also for themselves plus the modulus.
pub const GAP: u64 = 59;
/// The order of the field.
pub const PRIME: u64 = GAP.wrapping_neg();

/// The sum of two residues.
#[inline]
pub fn add(left: u64, right: u64) -> u64 {
    // `left + GAP` fits, and adding `right` carries exactly when the sum reaches the modulus.
    let (sum, carried) = (left + GAP).overflowing_add(right);
    sum.wrapping_sub(select_unpredictable(carried, 0, GAP))
}

/// The residue of `count · word`.
#[inline]
pub fn scale(word: u64, count: i64) -> u64 {
    // 2^64 ≡ GAP. The first fold leaves under 2^70, and the second under 2^64 + 2^12.
    let fold = |wide: u128| (wide >> 64) * u128::from(GAP) + u128::from(wide as u64);
    let product = match count.unsigned_abs() {
        1 => word,
        magnitude => fold(fold(fold(u128::from(word) * u128::from(magnitude)))) as u64,
    };
    let product = if product >= PRIME { product - PRIME } else { product };
    select_unpredictable((count < 0) & (product != 0), PRIME - product, product)
}

/// The residue that gives `sum` when scaled by the nonzero `count`.
#[inline]
pub fn divide(sum: u64, count: i64) -> u64 {
    let (sum, divisor) = (scale(sum, count.signum()), count.unsigned_abs());
    if divisor == 1 {
        return sum;
    }
    // Euclid's algorithm inverts the modulus modulo the divisor: a step or two for small counts.
    let (mut remainders, mut factors) = ((divisor, PRIME % divisor), (0i128, 1i128));
    while remainders.1 > 1 {
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 - quotient * remainders.1);
        factors = (factors.1, factors.0 - i128::from(quotient) * factors.1);
    }
    // Adding the modulus this many times makes the sum a multiple of the divisor.
    let wraps = (-factors.1 * i128::from(sum % divisor)).rem_euclid(divisor.into()) as u128;
    ((u128::from(sum) + wraps * u128::from(PRIME)) / u128::from(divisor)) as u64
}
