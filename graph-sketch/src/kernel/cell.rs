//! The sixteen bytes that a set of edges is summed into.

use sketch_core::Sign;
use sketch_core::field::p32::{PRIME, inverse, multiply, subtract};

/// Σ count · word for each of the three words of the edges' codewords, and Σ count, as residues.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(16))]
pub(crate) struct Cell(pub(crate) [u32; 4]);

impl Cell {
    pub(crate) const ZERO: Self = Self([0; 4]);

    /// The cell of one edge whose count has the given residue.
    pub(super) fn of([a, b, c]: [u32; 3], count: u32) -> Self {
        Self([a, b, c, 1]).times(count)
    }

    pub(crate) fn times(self, factor: u32) -> Self {
        Self(self.0.map(|word| multiply(word, factor)))
    }

    #[inline(always)]
    pub(crate) fn from_bytes(bytes: &[u8; 16]) -> Self {
        Self(std::array::from_fn(|word| u32::from_le_bytes(bytes.as_chunks().0[word])))
    }

    #[inline(always)]
    pub(crate) fn to_bytes(self) -> [u8; 16] {
        let mut bytes = [0; 16];
        bytes.copy_from_slice(self.0.map(u32::to_le_bytes).as_flattened());
        bytes
    }

    /// The residues of the count and the codeword, supposing that the cell holds one edge.
    pub(super) fn as_single(self) -> Option<(u32, [u32; 3])> {
        let [words @ .., count] = self.0;
        let factor = inverse(count)?;
        Some((count, words.map(|word| multiply(word, factor))))
    }

    /// Whether every word is a residue, as it is unless the cell came from a forged file.
    pub(crate) fn is_reduced(self) -> bool {
        self.0.iter().all(|&word| word < PRIME)
    }

    /// `self` − `other`. A word of `other` may also equal the prime.
    #[inline(always)]
    pub(crate) fn minus(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| subtract(self.0[lane], other.0[lane])))
    }

    /// What to subtract in order to apply `self` with `sign`.
    #[inline(always)]
    pub(crate) fn subtrahend(self, sign: Sign) -> Self {
        match sign {
            Sign::Plus => Self(std::array::from_fn(|lane| PRIME.wrapping_sub(self.0[lane]))),
            Sign::Minus => self,
        }
    }
}

/// A batch's subtrahends for one cell, summed without a modulus: one instruction per update and
/// column instead of three, in memory that is always in the cache.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Tally(pub(super) [u64; 4]);

#[cfg(test)]
mod tests {
    use sketch_core::field::p32::{counts_of, reduce, residue};

    use super::*;

    #[test]
    fn a_single_edge_comes_back_at_any_count() {
        fn property(words: (u32, u32, u32), count: i32, shift: u8) -> bool {
            let (codeword, count) = (<[u32; 3]>::from(words).map(reduce), count << (shift % 32));
            let found = Cell::of(codeword, residue(count)).as_single();
            found.map_or(count == 0, |(residue, words)| {
                words == codeword && counts_of(residue).any(|c| c == count)
            })
        }
        testkit::check(5000, 100, property as fn(_, _, _) -> bool);
    }

    #[test]
    fn cells_add_as_their_counts_do() {
        fn property(words: (u32, u32, u32), a: i32, b: i32) -> bool {
            let (of, a, b) = (|count| Cell::of(words.into(), residue(count)), a / 2, b / 2);
            of(a).minus(of(b).subtrahend(Sign::Plus)) == of(a + b)
                && of(a).minus(of(b).subtrahend(Sign::Minus)) == of(a - b)
        }
        testkit::check(5000, 100, property as fn(_, _, _) -> bool);
    }
}
