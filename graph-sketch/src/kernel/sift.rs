//! Separating words by one bit, a vector at a time.

use super::vector::InstructionSet;

/// Words that are read before any of them is written.
const STEP: usize = 64;

/// How far past its words a [`Sifter`] may read and write.
pub(crate) const SIFT_SLACK: usize = STEP;

/// An instruction set that can pack chosen lanes together.
pub(super) trait Compress<const LANES: usize>: InstructionSet {
    /// A bit for each lane in which the given bit is set.
    fn lanes_with(self, words: [u32; LANES], bit: u32) -> u32;

    /// The chosen lanes in order, and then anything.
    fn compress(self, words: [u32; LANES], lanes: u32) -> [u32; LANES];
}

/// Items of `PLANES` words each, with a slice per word.
pub(crate) type Planes<'a, const PLANES: usize> = [&'a mut [u32]; PLANES];

/// Of the first `count` items, keeps those whose first word has `bit` set at the start of `items`,
/// and puts the others in `sifted`, both in order. Returns the number sifted.
#[inline(always)]
pub(super) fn sift<const LANES: usize, const PLANES: usize>(
    backend: impl Compress<LANES>,
    items: &mut Planes<'_, PLANES>,
    sifted: &mut Planes<'_, PLANES>,
    count: usize,
    bit: u32,
) -> usize {
    assert!(items.iter().chain(&*sifted).all(|plane| plane.len() >= count + SIFT_SLACK));
    let items = items.each_mut().map(|plane| plane.as_mut_ptr());
    let sifted = sifted.each_mut().map(|plane| plane.as_mut_ptr());
    let mut ends = [0; 2];
    for start in (0..count - count % STEP).step_by(STEP) {
        // SAFETY: the step lies within `count`, and the ends add up to `start`.
        unsafe { step(backend, [sifted, items], &mut ends, start, u64::MAX, bit) };
    }
    if !count.is_multiple_of(STEP) {
        let (start, wanted) = (count - count % STEP, (1 << (count % STEP)) - 1);
        // SAFETY: as above, with the slack that was asserted.
        unsafe { step(backend, [sifted, items], &mut ends, start, wanted, bit) };
    }
    ends[0]
}

/// Appends the `wanted` ones of the [`STEP`] items at `start` in `sides[1]` to their sides.
///
/// # Safety
/// Every plane must have `start + STEP` words, and neither end may exceed `start`.
#[inline(always)]
unsafe fn step<const LANES: usize, const PLANES: usize>(
    backend: impl Compress<LANES>,
    sides: [[*mut u32; PLANES]; 2],
    ends: &mut [usize; 2],
    start: usize,
    wanted: u64,
    bit: u32,
) {
    // All loads first: a load after a write to a computed place waits to learn where.
    let mut loaded = [[0; STEP]; PLANES];
    for plane in 0..PLANES {
        // SAFETY: the caller vouches for these words.
        loaded[plane] = unsafe { sides[1][plane].add(start).cast::<[u32; STEP]>().read() };
    }
    for nth in 0..STEP / LANES {
        let wanted = (wanted >> (nth * LANES)) as u32 & ((1 << LANES) - 1);
        let set = backend.lanes_with(loaded[0].as_chunks().0[nth], bit);
        for (side, lanes) in [(0, !set & wanted), (1, set & wanted)] {
            for plane in 0..PLANES {
                let words = backend.compress(loaded[plane].as_chunks().0[nth], lanes);
                // SAFETY: an end is at most `start + nth * LANES`, so this lies within the step.
                unsafe { sides[side][plane].add(ends[side]).cast::<[u32; LANES]>().write(words) };
            }
        }
        let kept = (set & wanted).count_ones() as usize;
        *ends = [ends[0] + wanted.count_ones() as usize - kept, ends[1] + kept];
    }
}
