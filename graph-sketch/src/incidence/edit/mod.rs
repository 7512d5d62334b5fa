//! Changing a [`Listed`], and keeping it in the smaller of its two forms.

mod bitmap;
mod list;

use std::iter::repeat_n;

use self::bitmap::{BITMAP_HEADER, start_bitmap, window_of};
use self::list::append;
pub(super) use self::list::update_plainly;
use super::draft::Draft;
use super::listed::{COUNT_BYTES, COUNTED, Listed, Singles, width_of};
use crate::kernel::{Changes, HalfEdge, Routines};

/// Each removal searches a list. Beyond so many of them, or so many bytes searched, sorting wins.
const MOST_REMOVALS: usize = 1024;
const MOST_SEARCHED: usize = 1 << 20;

/// The most bytes that each form may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) list: usize,
    pub(super) bitmap: usize,
}

impl Limits {
    pub(super) const NONE: Self = Self::both(usize::MAX / 2);

    pub(super) const fn both(bytes: usize) -> Self {
        Self { list: bytes, bitmap: bytes }
    }
}

/// How an edit in the present form ended.
enum Edited {
    Done,
    /// Another form, or folding repeats, may be smaller or quicker.
    Doubtful,
    TooLarge,
}

/// A thread's working memory for exact edges.
#[derive(Default)]
pub(super) struct Editor {
    /// The table of the record in hand.
    counted: Vec<HalfEdge>,
}

impl Editor {
    /// Writes `old` with `changes` applied, and says so, unless that would pass the `limits`.
    pub(super) fn update(
        &mut self,
        old: Listed<'_>,
        changes: Changes<'_>,
        (limits, kernel): (Limits, Routines),
        out: &mut Draft,
    ) -> bool {
        let start = out.len();
        self.counted.clear();
        if old.counted().len() > 0 {
            self.counted.extend(old.counted());
        }
        let edited = match old.singles {
            Singles::List { width, entries } => {
                self.edit_list(old, (width, entries), changes, (limits, kernel), out)
            }
            Singles::Bitmap { first, bits } => {
                self.edit_bitmap(old, (first, bits), changes, (limits, kernel), out)
            }
        };
        if matches!(edited, Edited::Done) {
            self.finish(start, out);
            return true;
        }
        out.truncate(start);
        matches!(edited, Edited::Doubtful)
            && self.write(old.owner, old.iter().chain(changes.iter()), limits, out)
    }

    /// Writes the sum of `halves`, none of them a self-loop, in its smallest form within `limits`,
    /// and says whether there is one. The bytes depend on the net counts alone.
    #[inline(never)]
    pub(super) fn write(
        &mut self,
        owner: u32,
        halves: impl Iterator<Item = HalfEdge>,
        limits: Limits,
        out: &mut Draft,
    ) -> bool {
        let (net, start) = (net_counts(halves), out.len());
        let width = width_of(net.iter().fold(0, |bits, half| bits | half.neighbour ^ owner));
        let is_listed = |half: &&HalfEdge| (1..=(COUNT_BYTES / width) as i32).contains(&half.delta);
        let (listed, mapped) = (net.iter().filter(is_listed), net.iter().filter(|h| h.delta == 1));
        let copies: usize = listed.clone().map(|half| half.delta as usize).sum();
        let list_bytes = 1 + width * copies + table_bytes(net.len() - listed.clone().count());
        let window = mapped.clone().next().zip(mapped.clone().next_back());
        let window = window.map(|(low, high)| window_of(low.neighbour, high.neighbour));
        let bitmap = window.filter(|&(_, length)| {
            let bytes = BITMAP_HEADER + length + table_bytes(net.len() - mapped.clone().count());
            bytes <= limits.bitmap && (bytes < list_bytes || list_bytes > limits.list)
        });
        self.counted.clear();
        if let Some((first, length)) = bitmap {
            let bits = start_bitmap(first, length, out);
            for place in mapped.map(|half| (half.neighbour - first) as usize) {
                bits[place / 8] |= 1 << (place % 8);
            }
            self.counted.extend(net.iter().filter(|half| half.delta != 1));
        } else if list_bytes <= limits.list || net.is_empty() {
            out.extend(&[width as u8]);
            let copies = listed.flat_map(|half| repeat_n(half.neighbour, half.delta as usize));
            append(&Vec::from_iter(copies), owner, width, out);
            self.counted.extend(net.iter().filter(|half| !is_listed(half)));
        } else {
            return false;
        }
        self.finish(start, out);
        true
    }

    /// Applies all but the insertions. `take` removes a single, and says whether there was one.
    #[inline(always)]
    fn remove_all(&mut self, changes: Changes<'_>, mut take: impl FnMut(u32) -> bool) {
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
    fn recount(&mut self, neighbour: u32, delta: i32) -> bool {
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
    fn count(&mut self, mut half: HalfEdge, mut take: impl FnMut(u32) -> bool) {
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
    fn finish(&self, start: usize, out: &mut Draft) {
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

/// The counts that are not zero, in order of neighbour.
fn net_counts(halves: impl Iterator<Item = HalfEdge>) -> Vec<HalfEdge> {
    let mut net = Vec::new();
    halves.for_each(|half| net.push(half));
    net.sort_unstable_by_key(|half| half.neighbour);
    net.dedup_by(|later, kept| {
        let is_same = later.neighbour == kept.neighbour;
        kept.delta = kept.delta.wrapping_add(if is_same { later.delta } else { 0 });
        is_same
    });
    net.retain(|half| half.delta != 0);
    net
}

#[inline]
fn table_bytes(counts: usize) -> usize {
    if counts == 0 { 0 } else { COUNT_BYTES * counts + 4 }
}
