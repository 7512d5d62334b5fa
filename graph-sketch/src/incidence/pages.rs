//! A long array of words in pages of one size.

use std::ops::Range;

/// The words that start in a page.
const PAGE: usize = 8192;

/// The longest run that can be borrowed. A page repeats so many words of the next.
pub(super) const LONGEST_RUN: usize = 256;

/// Hundreds of arrays that grow in step would leave holes as large as themselves in the heap.
/// Full pages never move, and any that is freed fits the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Pages {
    pages: Vec<Vec<u32>>,
    len: usize,
}

impl Pages {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn bytes(&self) -> usize {
        self.pages.iter().map(|page| size_of_val(page) + 4 * page.capacity()).sum()
    }

    /// The words of `range`, which are at most [`LONGEST_RUN`].
    #[inline]
    pub(super) fn run(&self, range: Range<usize>) -> &[u32] {
        self.pages
            .get(range.start / PAGE)
            .map_or(&[], |page| &page[range.start % PAGE..][..range.len()])
    }

    /// Appends the words of `range` to `out`.
    #[inline]
    pub(super) fn copy_to(&self, mut range: Range<usize>, out: &mut Vec<u32>) {
        while !range.is_empty() {
            let words = &self.pages[range.start / PAGE][range.start % PAGE..];
            let count = words.len().min(range.len());
            out.extend_from_slice(&words[..count]);
            range.start += count;
        }
    }

    /// Keeps the first `kept` words, and puts `words` after them.
    pub(super) fn replace_from(&mut self, kept: usize, words: &[u32]) {
        self.len = kept + words.len();
        self.pages.resize_with(self.len.div_ceil(PAGE), Vec::new);
        for (nth, page) in
            self.pages.iter_mut().enumerate().skip(kept.saturating_sub(LONGEST_RUN) / PAGE)
        {
            let (start, end) = (nth * PAGE, self.len.min((nth + 1) * PAGE + LONGEST_RUN));
            page.truncate(kept.saturating_sub(start));
            if page.capacity() < end - start {
                // Only a small array is worth a snug page.
                let snug = (end - start + page.capacity() / 8).min(PAGE + LONGEST_RUN);
                page.reserve_exact(if nth < 8 { snug } else { PAGE + LONGEST_RUN } - page.len());
            }
            page.extend_from_slice(&words[start.max(kept) - kept..end.max(kept) - kept]);
        }
    }
}

#[cfg(test)]
mod tests {
    use sketch_core::{Random, Seed};

    use super::*;

    #[test]
    fn pages_agree_with_one_array() {
        let (mut rng, mut pages, mut plain) = (Seed::default().rng(), Pages::default(), Vec::new());
        for step in 0..400 {
            let kept = if step % 5 == 0 {
                rng.below(plain.len() as u64 + 1) as usize
            } else {
                plain.len()
            };
            let count = [rng.below(300) as usize, PAGE - kept % PAGE, 5 * PAGE / 2][step % 3];
            let words: Vec<u32> = (0..count).map(|_| rng.below(1 << 32) as u32).collect();
            pages.replace_from(kept, &words);
            plain.splice(kept.., words);
            let mut copied = Vec::new();
            pages.copy_to(kept / 2..plain.len(), &mut copied);
            assert!(copied == plain[kept / 2..]);
            for start in (PAGE - 1..plain.len()).step_by(PAGE).chain([plain.len()]) {
                let run = start..plain.len().min(start + LONGEST_RUN);
                assert_eq!(pages.run(run.clone()), &plain[run]);
            }
        }
    }
}
