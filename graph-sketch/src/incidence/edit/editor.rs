//! What edits of both forms share: their limits, and the table of counts.

use crate::incidence::draft::Draft;
use crate::incidence::listed::{COUNT_BYTES, COUNTED};
use crate::kernel::{Changes, HalfEdge};

/// Each removal searches a list. Beyond so many of them, or so many bytes searched, sorting wins.
pub(super) const MOST_REMOVALS: usize = 1024;
pub(super) const MOST_SEARCHED: usize = 1 << 20;

/// The most bytes that each form may take.
#[derive(Clone, Copy, Debug)]
pub(in crate::incidence) struct Limits {
    pub(in crate::incidence) list: usize,
    pub(in crate::incidence) bitmap: usize,
}

impl Limits {
    pub(in crate::incidence) const NONE: Self = Self::both(usize::MAX / 2);

    pub(in crate::incidence) const fn both(bytes: usize) -> Self {
        Self { list: bytes, bitmap: bytes }
    }
}

/// How an edit in the present form ended.
pub(super) enum Edited {
    Done,
    /// Another form, or folding repeats, may be smaller or quicker.
    Doubtful,
    TooLarge,
}

/// A thread's working memory for exact edges.
#[derive(Default)]
pub(in crate::incidence) struct Editor {
    /// The table of the record in hand.
    pub(super) counted: Vec<HalfEdge>,
}

impl Editor {
    /// Applies all but the insertions. `take` removes a single, and says whether there was one.
    #[inline(always)]
    pub(super) fn remove_all(&mut self, changes: Changes<'_>, mut take: impl FnMut(u32) -> bool) {
        for &neighbour in changes.deleted() {
            if !self.recount(neighbour, -1) && !take(neighbour) {
                self.count(HalfEdge { neighbour, delta: -1 }, |_| false);
            }
        }
        for &half in changes.counted {
            if !self.recount(half.neighbour, half.delta) {
                self.count(half, &mut take);
            }
        }
    }

    /// Changes a count in the table, and says whether it was there.
    #[inline(always)]
    pub(super) fn recount(&mut self, neighbour: u32, delta: i32) -> bool {
        if self.counted.is_empty() {
            return false;
        }
        let Ok(place) = self.place(neighbour) else { return false };
        self.counted[place].delta = self.counted[place].delta.wrapping_add(delta);
        if self.counted[place].delta == 0 {
            self.counted.remove(place);
        }
        true
    }

    /// Puts a neighbour in the table, with the singles that `take` finds, unless some are left.
    pub(super) fn count(&mut self, mut half: HalfEdge, mut take: impl FnMut(u32) -> bool) {
        while half.delta != 0 && take(half.neighbour) {
            half.delta = half.delta.wrapping_add(1);
        }
        if let (Err(place), true) = (self.place(half.neighbour), half.delta != 0) {
            self.counted.insert(place, half);
        }
    }

    fn place(&self, neighbour: u32) -> Result<usize, usize> {
        self.counted.binary_search_by_key(&neighbour, |half| half.neighbour)
    }

    /// Ends the record whose tag is at `start`.
    #[inline]
    pub(super) fn finish(&self, start: usize, out: &mut Draft) {
        if !self.counted.is_empty() {
            out[start] |= COUNTED;
            for half in &self.counted {
                out.extend([half.neighbour.to_le_bytes(), half.delta.to_le_bytes()].as_flattened());
            }
            out.extend(&(self.counted.len() as u32).to_le_bytes());
        } else if out.len() == start + 1 {
            out.truncate(start);
        }
    }
}

#[inline]
pub(super) fn table_bytes(counts: usize) -> usize {
    if counts == 0 { 0 } else { COUNT_BYTES * counts + 4 }
}
