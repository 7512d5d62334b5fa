//! Updates that passed a filter, grouped by the shard that they go to.

use std::ops::Range;

use graph_stream::{Edge, Weight};

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) edge: Edge,
    pub(super) weight: Weight,
    pub(super) delta: i32,
    /// The shard, counted on through the tables of a sampler.
    pub(super) slot: u32,
}

/// Entries in order of slot.
#[derive(Debug)]
pub(super) struct Batch {
    entries: Vec<Entry>,
    slots: Range<u32>,
    /// Where the run of each of `slots` starts, and where the last ends.
    bounds: Vec<u32>,
}

impl Batch {
    pub(super) fn new(mut entries: Vec<Entry>) -> Self {
        let first = entries.iter().map(|entry| entry.slot).min().unwrap_or(0);
        let slots = first..entries.iter().map(|entry| entry.slot + 1).max().unwrap_or(0);
        let mut bounds = vec![0; slots.len() + 1];
        entries.iter().for_each(|entry| bounds[(entry.slot - first) as usize] += 1);
        (1..bounds.len()).for_each(|slot| bounds[slot] += bounds[slot - 1]);
        let unsorted = std::mem::take(&mut entries);
        entries.clone_from(&unsorted);
        for entry in unsorted.iter().rev() {
            let bound = &mut bounds[(entry.slot - first) as usize];
            *bound -= 1;
            entries[*bound as usize] = *entry;
        }
        Self { entries, slots, bounds }
    }

    pub(super) fn slots(&self) -> Range<u32> {
        self.slots.clone()
    }

    /// The entries of `slots`.
    pub(super) fn run(&self, slots: Range<u32>) -> &[Entry] {
        let bound = |slot: u32| {
            let place = slot.clamp(self.slots.start, self.slots.end) - self.slots.start;
            self.bounds[place as usize] as usize
        };
        &self.entries[bound(slots.start)..bound(slots.end)]
    }
}
