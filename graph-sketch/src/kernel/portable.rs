//! The backend for any CPU.

use sketch_core::field::p32::{CARRY, reduce};

use super::cell::{Cell, Tally};
use super::vector::{Backend, InstructionSet, Wide};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl InstructionSet for Portable {
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn equal_bytes(self, bytes: &[u8; 64], wanted: u8) -> u64 {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
        bytes.as_chunks().0.iter().rfold(0, |later, &eight| {
            let differences = u64::from_le_bytes(eight) ^ u64::from_le_bytes([wanted; 8]);
            let zeros = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
            // The product moves the top bit of each byte into the top byte.
            later << 8 | (zeros >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    }
}

impl Backend<8> for Portable {
    type Vector = Wide<u32, 8>;

    type Products = u64;

    #[inline(always)]
    fn vector(self, lanes: [u32; 8]) -> Self::Vector {
        Wide(lanes)
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [u32; 8] {
        vector.0
    }

    #[inline(always)]
    fn store_cells(self, [a, b, c, d]: [Self::Vector; 4], cells: &mut [Cell; 8]) {
        *cells = std::array::from_fn(|lane| Cell([a.0[lane], b.0[lane], c.0[lane], d.0[lane]]));
    }

    #[inline(always)]
    fn widen(self, subtrahend: &Cell) -> Tally {
        Tally(subtrahend.0.map(u64::from))
    }

    #[inline(always)]
    fn add(self, tally: &mut Tally, other: Tally) {
        tally.0 = std::array::from_fn(|lane| tally.0[lane].wrapping_add(other.0[lane]));
    }

    #[inline(always)]
    fn no_products(self) -> u64 {
        0
    }

    #[inline(always)]
    fn add_products(self, sum: u64, a: Self::Vector, b: Self::Vector) -> u64 {
        (0..8).fold(sum, |sum, lane| sum + u64::from(a.0[lane]) * u64::from(b.0[lane]))
    }

    #[inline(always)]
    fn total(self, sum: u64) -> u64 {
        sum
    }

    #[inline(always)]
    fn settle(self, cells: &mut [Cell], tallies: &mut [Tally]) {
        for (cell, tally) in cells.iter_mut().zip(tallies) {
            let Tally(words) = std::mem::take(tally);
            let low = Cell(words.map(|word| reduce(word as u32)));
            *cell = cell.minus(low).minus(Cell(words.map(|word| (word >> 32) as u32 * CARRY)));
        }
    }
}
