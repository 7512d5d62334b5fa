//! Grouping words by a few of their bits, one bit at a time.
//!
//! A vector separates sixteen words in the time that a counting sort takes to place one, so even
//! eight passes cost less than counting and placing. Order is kept within each group.

use std::ops::Range;

use crate::kernel::{Planes, SIFT_SLACK, Sifter};

/// Words in a cache line.
const LINE: usize = 16;

/// The sifter's slack, and room to start each of 32 levels on a cache line.
const SLACK: usize = SIFT_SLACK + 33 * LINE;

/// A thread's working memory for grouping.
#[derive(Default)]
pub(super) struct Sieve(Vec<u32>);

impl Sieve {
    /// Room for `count` items, which the caller is to fill in.
    pub(super) fn load<const PLANES: usize>(&mut self, count: usize) -> Load<'_, PLANES> {
        let plane = count.next_multiple_of(LINE) + SLACK;
        let length = 2 * PLANES * plane + LINE;
        if self.0.len() < length {
            self.0 = vec![0; length + length / 8];
        }
        let skipped = self.0.as_ptr().addr().wrapping_neg() / 4 % LINE;
        let mut planes = self.0[skipped..].chunks_exact_mut(plane);
        let mut next = || std::array::from_fn(|_| planes.next().expect("there is room for all"));
        Load { items: next(), spare: next(), count }
    }
}

/// Items that are being grouped.
pub(super) struct Load<'a, const PLANES: usize> {
    /// Each plane goes on for at least [`SIFT_SLACK`] words after the items.
    pub(super) items: Planes<'a, PLANES>,
    spare: Planes<'a, PLANES>,
    pub(super) count: usize,
}

impl<const PLANES: usize> Load<'_, PLANES> {
    /// Visits in ascending order each value that `bits` take in the items' first words, appended to
    /// `prefix`, with the items that have it.
    pub(super) fn group(
        mut self,
        sifter: Sifter,
        mut bits: Range<u32>,
        mut prefix: usize,
        visit: &mut impl FnMut(usize, Load<'_, PLANES>),
    ) {
        while self.count > 0 {
            let Some(bit) = bits.next_back() else { return visit(prefix, self) };
            let sifted = sifter.sift(&mut self.items, &mut self.spare, self.count, bit);
            self.count -= sifted;
            // The sifted items have left just the room that they need to be sifted again.
            let vacated = self.count.next_multiple_of(LINE);
            let items = self.spare.each_mut().map(|plane| &mut **plane);
            let spare = self.items.each_mut().map(|plane| &mut plane[vacated..]);
            Load { items, spare, count: sifted }.group(sifter, bits.clone(), 2 * prefix, visit);
            prefix = 2 * prefix + 1;
        }
    }
}

impl<'a> Load<'a, 2> {
    /// The items' second words alone.
    pub(super) fn second(self) -> Load<'a, 1> {
        let ([_, items], [_, spare]) = (self.items, self.spare);
        Load { items: [items], spare: [spare], count: self.count }
    }
}

#[cfg(test)]
mod tests {
    use sketch_core::{Random, Seed};

    use super::*;
    use crate::Kernel;

    #[test]
    fn grouping_is_a_stable_sort() {
        let mut sieve = Sieve::default();
        for sifter in Kernel::available().filter_map(Kernel::sifter) {
            for count in (0..200).chain([5000]) {
                let mut rng = Seed::new(count.into()).rng();
                let low = rng.below(32) as u32;
                let bits = low..low + rng.below(u64::from(33 - low)) as u32;
                // Lopsided keys leave the least room to spare.
                let (ones, zeros) = [(0, !0), (!1 << low, !0), (0, 1 << low)][count as usize % 3];
                let mut draw = |place| ((rng.below(1 << 32) as u32 | ones) & zeros, place);
                let mut expected: Vec<(u32, u32)> = (0..count).map(&mut draw).collect();
                let load = sieve.load::<2>(expected.len());
                for (at, &item) in expected.iter().enumerate() {
                    (load.items[0][at], load.items[1][at]) = item;
                }
                let key = |word: u32| (word >> low) as usize % (1 << bits.len());
                let mut found = Vec::new();
                load.group(sifter, bits.clone(), 0, &mut |value, Load { items, count, .. }| {
                    assert!(count > 0 && items[0][..count].iter().all(|&word| key(word) == value));
                    found.extend((0..count).map(|at| (items[0][at], items[1][at])));
                });
                expected.sort_by_key(|item| key(item.0));
                assert_eq!(found, expected, "{count} items by bits {bits:?}");
            }
        }
    }
}
