//! What the update loop needs from an instruction set.

use sketch_core::{Vector, Word};

use super::cell::{Cell, Tally};

/// An instruction set that this CPU has.
pub(super) trait InstructionSet: Copy {
    /// Runs `work`, of which whatever is inlined may use these instructions.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    /// The bits of `cell` that `mask` has. Left to itself, the compiler splits the cell up.
    #[inline(always)]
    fn masked(self, cell: Cell, mask: Cell) -> Cell {
        Cell(std::array::from_fn(|word| cell.0[word] & mask.0[word]))
    }

    /// A bit for each of `bytes` that is `wanted`.
    fn equal_bytes(self, bytes: &[u8; 64], wanted: u8) -> u64;
}

/// An instruction set with vectors of `LANES` lanes, at most 32.
pub(super) trait Backend<const LANES: usize>: InstructionSet {
    type Vector: Vector;

    /// Sums of 64 bits.
    type Products: Copy;

    /// Up to `LANES` words, and then zeros.
    #[inline(always)]
    fn load(self, words: &[u32]) -> Self::Vector {
        self.vector(words.first_chunk().copied().unwrap_or_else(|| {
            let mut lanes = [0; LANES];
            lanes[..words.len()].copy_from_slice(words);
            lanes
        }))
    }

    fn vector(self, lanes: [u32; LANES]) -> Self::Vector;

    fn store(self, vector: Self::Vector) -> [u32; LANES];

    /// Writes a cell per lane, given a vector per word.
    fn store_cells(self, words: [Self::Vector; 4], cells: &mut [Cell; LANES]);

    fn widen(self, subtrahend: &Cell) -> Tally;

    fn add(self, tally: &mut Tally, other: Tally);

    fn no_products(self) -> Self::Products;

    /// Adds the whole product of each lane to one of the sums.
    fn add_products(self, sums: Self::Products, a: Self::Vector, b: Self::Vector)
    -> Self::Products;

    fn total(self, sums: Self::Products) -> u64;

    /// Subtracts each tally from its cell and zeroes it. The cells are whole rows.
    fn settle(self, cells: &mut [Cell], tallies: &mut [Tally]);
}

/// Several vectors as one. Their operations interleave, so that each hides the others' latency.
#[derive(Clone, Copy)]
pub(super) struct Wide<V, const COUNT: usize>(pub(super) [V; COUNT]);

/// Defines methods that apply to each of the vectors in turn.
macro_rules! each {
    ($($method:ident($($vector:ident),* $(; $scalar:ident)?))+) => {$(
        #[inline(always)]
        fn $method(mut self $(, $vector: Self)* $(, $scalar: u32)?) -> Self {
            for nth in 0..COUNT {
                self.0[nth] = self.0[nth].$method($($vector.0[nth],)* $($scalar)?);
            }
            self
        }
    )+};
}

impl<V: Word, const COUNT: usize> Word for Wide<V, COUNT> {
    each!(splat(; value) plus(other) times(other) xor(other) shift_right(; bits));
}

impl<V: Vector, const COUNT: usize> Vector for Wide<V, COUNT> {
    each!(minus(other) least(other) greatest(other) if_at_least(bound, yes, no) float_bits());

    #[inline(always)]
    fn lanes_at_least(self, bound: Self) -> u32 {
        let mut bits = 0;
        for nth in 0..COUNT {
            bits |= self.0[nth].lanes_at_least(bound.0[nth]) << (nth * size_of::<V>() / 4);
        }
        bits
    }
}
