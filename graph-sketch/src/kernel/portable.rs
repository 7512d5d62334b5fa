//! The backend for any CPU.

use super::batch::HalfEdge;
use super::cell::{CARRY, Cell, Tally, reduce};
use super::vector::{Backend, InstructionSet, Wide};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl InstructionSet for Portable {
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Backend<8> for Portable {
    type Vector = Wide<u32, 8>;

    type Products = u64;

    #[inline(always)]
    fn load(self, halves: &[HalfEdge]) -> [Self::Vector; 2] {
        let halves: [_; 8] = HalfEdge::padded(halves);
        [Wide(halves.map(|half| half.neighbour)), Wide(halves.map(|half| half.delta as u32))]
    }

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
    fn store_addresses(self, base: usize, offsets: Self::Vector, addresses: &mut [usize; 8]) {
        *addresses = offsets.0.map(|offset| base + offset as usize);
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
