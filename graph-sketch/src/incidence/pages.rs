//! The records of one shard's vertices, end to end in pages of one size.

use std::ops::Range;

use super::draft::Draft;
use crate::kernel::prefetch;

/// Hundreds of arrays that grow in step would leave holes as large as themselves in the heap,
/// whereas any page that is freed fits the next.
const PAGE: usize = 32 << 10;

/// A record for each slot, which costs four bytes besides its own and has no spare capacity.
#[derive(Clone, Debug, Default)]
pub(super) struct Pages {
    /// By slot, where its record ends in its page. Later slots have empty records.
    ends: Vec<u32>,
    pages: Vec<Page>,
    page_bytes: usize,
}

/// The records from slot `first` to the next page's. Only a page of one record exceeds [`PAGE`].
#[derive(Clone, Debug)]
struct Page {
    first: usize,
    bytes: Vec<u8>,
}

/// A thread's working memory for rewriting pages.
#[derive(Default)]
pub(super) struct Bindery {
    draft: Draft,
    spare: Vec<Vec<u8>>,
}

/// A record that is being replaced.
pub(super) struct Revision<'a> {
    pub(super) old: &'a [u8],
    /// The records after it, which are worth fetching.
    pub(super) upcoming: &'a [u8],
    /// Gains the new record.
    pub(super) out: &'a mut Draft,
}

/// Makes room for `more`, with less to spare than doubling would leave.
pub(super) fn reserve_snugly<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more + items.len() / 8);
    }
}

impl Pages {
    pub(super) fn bytes(&self) -> usize {
        4 * self.ends.capacity() + size_of::<Page>() * self.pages.capacity() + self.page_bytes
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> &[u8] {
        let Some(&end) = self.ends.get(slot) else { return &[] };
        let page = &self.pages[self.pages.partition_point(|page| page.first <= slot) - 1];
        let start = if slot == page.first { 0 } else { self.ends[slot - 1] };
        &page.bytes[start as usize..end as usize]
    }

    /// The record of each slot that there is.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.pages.iter().enumerate().flat_map(|(nth, page)| {
            let end = self.pages.get(nth + 1).map_or(self.ends.len(), |next| next.first);
            let mut start = 0;
            let ends = self.ends[page.first..end].iter().map(|&end| end as usize);
            ends.map(move |end| &page.bytes[std::mem::replace(&mut start, end)..end])
        })
    }

    /// Grows to `slots`, and lets `revise` replace the record of each slot of `batches`, which
    /// ascend. Every page that has one is copied, so this is cheapest for many at a time.
    #[inline]
    pub(super) fn rewrite<B>(
        &mut self,
        slots: usize,
        mut batches: impl Iterator<Item = (usize, B)>,
        bindery: &mut Bindery,
        mut revise: impl FnMut(usize, B, Revision<'_>),
    ) {
        self.lengthen(slots);
        let count = self.pages.len();
        let old_pages = std::mem::replace(&mut self.pages, Vec::with_capacity(count + 1));
        let (mut old_pages, mut next) = (old_pages.into_iter().peekable(), batches.next());
        // The draft holds the records from this slot.
        let mut first = 0;
        while let Some(page) = old_pages.next() {
            let end = old_pages.peek().map_or(slots, |next| next.first);
            let is_changed = next.as_ref().is_some_and(|&(slot, _)| slot < end);
            // An unchanged page takes in what is left over before it, if that fits.
            if !is_changed && (first == page.first || bindery.draft.len() + page.bytes.len() > PAGE)
            {
                self.bind(first..page.first, true, bindery);
                self.pages.push(page);
                first = end;
                continue;
            }
            // How far the slots and the bytes of the old page have been copied.
            let (mut done, mut copied) = (page.first, 0);
            while let Some((slot, batch)) = next.take_if(|&mut (slot, _)| slot < end) {
                next = batches.next();
                // A page is too short for the CPU to see the records coming in time.
                (4..7).for_each(|line| {
                    prefetch(page.bytes.as_ptr().wrapping_add(copied + 128 * line))
                });
                if done < slot {
                    copied = self.copy(&page.bytes, copied, done..slot, &mut bindery.draft);
                }
                let (old, later) = page.bytes[copied..].split_at(self.ends[slot] as usize - copied);
                let upcoming = &later[..later.len().min(old.len())];
                revise(slot, batch, Revision { old, upcoming, out: &mut bindery.draft });
                self.ends[slot] = bindery.draft.len().try_into().expect("a record is under 4 GiB");
                (done, copied) = (slot + 1, copied + old.len());
                if bindery.draft.len() > PAGE {
                    first = self.bind(first..done, false, bindery);
                }
            }
            if done < end {
                self.copy(&page.bytes, copied, done..end, &mut bindery.draft);
            }
            self.page_bytes -= page.bytes.capacity();
            if page.bytes.capacity() == PAGE && bindery.spare.len() < 4 {
                bindery.spare.push(page.bytes);
            }
            first = self.bind(first..end, false, bindery);
        }
        self.bind(first..slots, true, bindery);
    }

    fn lengthen(&mut self, slots: usize) {
        if self.pages.is_empty() && slots > 0 {
            self.pages.push(Page { first: 0, bytes: Vec::new() });
        }
        let (more, end) = (slots - self.ends.len(), self.ends.last().copied().unwrap_or(0));
        reserve_snugly(&mut self.ends, more);
        self.ends.resize(slots, end);
    }

    /// Drafts the unchanged records of `slots`, which begin at `start` of `page`. Returns their end.
    #[inline]
    fn copy(&mut self, page: &[u8], start: usize, slots: Range<usize>, draft: &mut Draft) -> usize {
        let (end, moved) = (self.ends[slots.end - 1] as usize, draft.len().wrapping_sub(start));
        self.ends[slots].iter_mut().for_each(|end| *end = end.wrapping_add(moved as u32));
        draft.extend(&page[start..end]);
        end
    }

    /// Makes pages of the drafted `slots`: of `all`, or else only full ones. Returns the first
    /// slot that is left.
    fn bind(&mut self, mut slots: Range<usize>, all: bool, bindery: &mut Bindery) -> usize {
        let (Bindery { draft, spare }, mut bound) = (bindery, 0);
        while !slots.is_empty() && (all || draft.len() - bound > PAGE) {
            let ends = &mut self.ends[slots.clone()];
            let count = ends.partition_point(|&end| end as usize <= bound + PAGE).max(1);
            let records = &draft[bound..ends[count - 1] as usize];
            let mut bytes = match (PAGE - PAGE / 16..=PAGE).contains(&records.len()) {
                true => spare.pop().unwrap_or_else(|| Vec::with_capacity(PAGE)),
                false => Vec::with_capacity(records.len()),
            };
            bytes.clear();
            bytes.extend_from_slice(records);
            ends[..count].iter_mut().for_each(|end| *end -= bound as u32);
            (bound, self.page_bytes) = (bound + records.len(), self.page_bytes + bytes.capacity());
            self.pages.push(Page { first: slots.start, bytes });
            slots.start += count;
        }
        if bound > 0 {
            self.ends[slots.clone()].iter_mut().for_each(|end| *end -= bound as u32);
            draft.skip(bound);
        }
        slots.start
    }
}

#[cfg(test)]
mod tests {
    use sketch_core::{Random, Seed};

    use super::*;

    #[test]
    fn pages_agree_with_separate_records_and_stay_tight() {
        let (mut rng, mut bindery) = (Seed::default().rng(), Bindery::default());
        let (mut pages, mut plain) = (Pages::default(), Vec::<Vec<u8>>::new());
        for step in 0..300u64 {
            plain.resize(plain.len() + rng.below(8) as usize, Vec::new());
            let rarity = [1, 2, 40, 400][step as usize % 4];
            let mut batches = Vec::new();
            for slot in 0..plain.len() {
                if rng.below(rarity) == 0 {
                    let most = if rng.below(300) == 0 { 3 * PAGE } else { [1, 2000][slot % 2] };
                    batches.push((slot, vec![step as u8; rng.below(most as u64) as usize]));
                }
            }
            pages.rewrite(plain.len(), batches.into_iter(), &mut bindery, |slot, new, revision| {
                revision.out.extend(&new);
                assert!(revision.old == std::mem::replace(&mut plain[slot], new));
            });
            assert!(pages.iter().eq(plain.iter().map(Vec::as_slice)));
            assert!(plain.iter().enumerate().all(|(slot, record)| pages.get(slot) == record));
            let held: usize = plain.iter().map(|record| 5 + record.len()).sum();
            assert!((held * 99 / 100..held * 8 / 7 + 200).contains(&(pages.bytes() + 100)));
        }
    }
}
