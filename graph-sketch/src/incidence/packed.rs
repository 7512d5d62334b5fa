//! The short lists of one shard's vertices, end to end.

use super::neighbours::position;
use super::pages::{LONGEST_RUN, Pages};
use crate::kernel::{HalfEdge, Kernel};

/// A list for each slot, with one entry per copy of an edge. A list costs four bytes besides its
/// entries, where one with an allocation of its own costs about sixty.
#[derive(Clone, Debug, Default)]
pub(super) struct Packed {
    ends: Vec<u32>,
    entries: Pages,
}

/// The list that is being rewritten, at the end of those before it.
pub(super) struct Draft<'a> {
    entries: &'a mut Vec<u32>,
    start: usize,
}

/// Makes room for `more`, with less to spare than doubling would leave.
pub(super) fn reserve_snugly<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more + items.len() / 8);
    }
}

impl Packed {
    /// The longest list that is kept here. Longer ones would be dear to copy.
    pub(super) const LIMIT: usize = LONGEST_RUN;

    pub(super) fn bytes(&self) -> usize {
        4 * self.ends.capacity() + self.entries.bytes()
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> &[u32] {
        self.entries.run(self.start(slot)..self.ends[slot] as usize)
    }

    /// Adds a slot.
    #[inline]
    pub(super) fn push(&mut self, list: &[u32]) {
        reserve_snugly(&mut self.ends, 1);
        if !list.is_empty() {
            self.entries.replace_from(self.entries.len(), list);
        }
        self.ends.push(self.entries.len() as u32);
    }

    /// Lets `edit` rewrite the list of each slot of `batches`, which ascend. All lists are copied,
    /// by way of `scratch`, so this is for many at a time.
    pub(super) fn rewrite<B>(
        &mut self,
        batches: impl Iterator<Item = (usize, B)>,
        scratch: &mut Vec<u32>,
        mut edit: impl FnMut(usize, B, Draft<'_>),
    ) {
        scratch.clear();
        // How far the slots and the old entries have been copied.
        let (mut slots, mut copied) = (0, 0);
        let shift = |ends: &mut [u32], by: usize| {
            ends.iter_mut().for_each(|end| *end = end.wrapping_add(by as u32));
        };
        for (slot, batch) in batches {
            let start = if slot == slots { copied } else { self.ends[slot - 1] as usize };
            let (end, moved) = (self.ends[slot] as usize, scratch.len().wrapping_sub(copied));
            shift(&mut self.ends[slots..slot], moved);
            self.entries.copy_to(copied..end, scratch);
            edit(slot, batch, Draft { entries: scratch, start: start.wrapping_add(moved) });
            self.ends[slot] = scratch.len().try_into().expect("a shard has room for its lists");
            (slots, copied) = (slot + 1, end);
        }
        if slots > 0 {
            shift(&mut self.ends[slots..], scratch.len().wrapping_sub(copied));
            self.entries.copy_to(copied..self.entries.len(), scratch);
            self.entries.replace_from(0, scratch);
        }
    }

    #[inline]
    fn start(&self, slot: usize) -> usize {
        slot.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }
}

impl Draft<'_> {
    /// Applies the updates of `owner`, whose self-loops are dropped, and returns those from the
    /// first that needs a count. It takes none if the list might pass `limit`.
    #[inline]
    pub(super) fn apply<'u>(
        &mut self,
        owner: u32,
        mut updates: &'u [HalfEdge],
        limit: usize,
        kernel: Kernel,
    ) -> &'u [HalfEdge] {
        if self.entries.len() - self.start + updates.len() > limit {
            return updates;
        }
        while let [HalfEdge { neighbour, delta }, ref later @ ..] = *updates {
            match delta {
                _ if neighbour == owner => {}
                1 => self.entries.push(neighbour),
                -1 => {
                    let list = &self.entries[self.start..];
                    let Some(place) = position(list, neighbour, kernel) else { break };
                    self.entries.swap_remove(self.start + place);
                }
                _ => break,
            }
            updates = later;
        }
        updates
    }

    /// Empties the list, and returns what it held.
    pub(super) fn take(self) -> Vec<u32> {
        let list = self.entries[self.start..].to_vec();
        self.entries.truncate(self.start);
        list
    }
}
