//! The scattered writes of the update loop: from each lane to its bucket in every column.

use sketch_core::{Vector, Word};

use super::cell::{Cell, Tally};
use super::code::{ALL_ROWS, ROW_BUCKETS, bucket_in};
use super::vector::Backend;

/// Columns whose cells are written in one sweep over the edges.
pub(super) const SWEEP: usize = 2;

const MOST_LANES: usize = 32;

/// Lanes that are written without a branch between them.
const STRIDE: usize = 8;

/// What the vectors have worked out for each of their lanes.
#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Group {
    subtrahends: [Cell; MOST_LANES],
    /// Where each lane goes in each column of a sweep. It is in bytes from the first tally.
    targets: [[u32; MOST_LANES]; SWEEP],
}

/// Writes a group to its tallies, [`SWEEP`] columns at a time.
pub(super) struct Sweep<'a> {
    /// One for each column.
    factors: &'a [u32],
    /// A tally for each column of every bucket that a hash can give.
    tallies: *mut Tally,
    group: &'a mut Group,
}

impl<'a> Sweep<'a> {
    /// Makes `tallies` long enough for every bucket in a column for each of `factors`.
    #[inline(always)]
    pub(super) fn new(
        factors: &'a [u32],
        tallies: &'a mut Vec<Tally>,
        group: &'a mut Group,
    ) -> Self {
        tallies.resize(ALL_ROWS * ROW_BUCKETS * factors.len(), Tally::default());
        Self { factors, tallies: tallies.as_mut_ptr(), group }
    }

    /// Sets what each lane subtracts from its cells, given a vector per word.
    #[inline(always)]
    pub(super) fn load<const LANES: usize, B: Backend<LANES>>(
        &mut self,
        backend: B,
        words: [B::Vector; 4],
    ) {
        backend.store_cells(words, first_lanes(&mut self.group.subtrahends));
    }

    /// Points each lane at its buckets in the `nth` sweep, and returns its deepest.
    #[inline(always)]
    pub(super) fn aim<const LANES: usize, B: Backend<LANES>>(
        &mut self,
        backend: B,
        placement: [B::Vector; 2],
        nth: usize,
    ) -> B::Vector {
        let mut depths = placement[0].splat(0);
        let bucket_bytes = depths.splat((self.factors.len() * size_of::<Tally>()) as u32);
        for (&factor, targets) in self.factors[nth * SWEEP..].iter().zip(&mut self.group.targets) {
            let buckets = bucket_in(placement, factor);
            depths = depths.greatest(buckets);
            *first_lanes(targets) = backend.store(buckets.times(bucket_bytes));
        }
        depths
    }

    /// Adds the `used` lanes, and perhaps some spare ones. The `nth` sweep must be the last aimed.
    #[inline(always)]
    pub(super) fn add<const LANES: usize>(
        &self,
        backend: impl Backend<LANES>,
        nth: usize,
        used: usize,
    ) {
        // Seeing how the group was written, the compiler would pick lanes out of registers.
        let Group { subtrahends, targets } = std::hint::black_box(&*self.group);
        let offsets_of = |lane: usize| targets.each_ref().map(|column| column[lane] as usize);
        for first in (0..LANES).step_by(STRIDE).take_while(|&first| first < used) {
            let mut next = offsets_of(first);
            for (lane, subtrahend) in (first..).zip(&subtrahends[first..first + STRIDE]) {
                // A lane ahead: a load after a write to a random place waits to learn where.
                let offsets = std::mem::replace(&mut next, offsets_of((lane + 1) % LANES));
                let subtrahend = backend.widen(subtrahend);
                for (column, offset) in (nth * SWEEP..self.factors.len()).zip(offsets) {
                    // SAFETY: `aim` pointed at the start of a bucket, which has a tally per column.
                    let tally = unsafe { &mut *self.tallies.byte_add(offset).add(column) };
                    backend.add(tally, subtrahend);
                }
            }
        }
    }
}

#[inline(always)]
fn first_lanes<T, const LANES: usize>(lanes: &mut [T; MOST_LANES]) -> &mut [T; LANES] {
    lanes.first_chunk_mut().expect("there is room for the widest vector")
}
