//! One shard's vertices, which one thread updates.

use fixedbitset::FixedBitSet;
use graph_stream::Vertex;
use sketch_core::Sign;

use super::chunk::{Chunk, Splitter, local_of, vertex_of};
use super::group::{Grouped, Slots};
use super::pages::{Bindery, Pages, Revision};
use super::shape::Shape;
use super::vertex::{Stored, Workbench, is_plain, is_sketched};

/// The vertices of one shard, and their records.
#[derive(Clone, Debug, Default)]
pub(super) struct Shard {
    slots: Slots,
    pages: Pages,
    census: Census,
}

/// What the records hold, so that few questions need to walk them.
#[derive(Clone, Debug, Default)]
pub(super) struct Census {
    /// The bytes of the vertices that have cells.
    pub(super) sketched_bytes: usize,
    /// The slots whose records are not [plain](is_plain). It ends soon after the last.
    others: FixedBitSet,
    /// Whether some list was read back from cells, and so rests on their check bits.
    pub(super) has_recovered: bool,
}

impl Census {
    #[inline(always)]
    fn replace(&mut self, slot: usize, old: &[u8], new: &[u8]) {
        if !(is_plain(old) & is_plain(new)) {
            let sketched = |record: &[u8]| if is_sketched(record) { record.len() } else { 0 };
            self.sketched_bytes = self.sketched_bytes + sketched(new) - sketched(old);
            self.others.grow((slot + 1).next_power_of_two());
            self.others.set(slot, !is_plain(new));
        }
    }
}

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) splitter: Splitter,
    grouped: Grouped,
    bindery: Bindery,
    bench: Workbench,
}

impl Shard {
    /// What a vertex costs besides its record, at the most, with spare capacity.
    pub(super) const VERTEX_BYTES: u64 = 32;

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.slots.bytes() + self.pages.bytes() + self.census.others.len() / 8
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.slots.locals().len()
    }

    pub(super) fn census(&self) -> &Census {
        &self.census
    }

    pub(super) fn note_recovery(&mut self, has_recovered: bool) {
        self.census.has_recovered |= has_recovered;
    }

    /// The vertices, given that this is shard number `shard`.
    pub(super) fn vertices(&self, shard: usize) -> impl Iterator<Item = Vertex> {
        self.slots.locals().iter().map(move |&local| vertex_of(shard, local))
    }

    /// The vectors, given that this is shard number `shard` of a sketch with so many `columns`.
    pub(super) fn iter(&self, shard: usize, columns: usize) -> impl Iterator<Item = Stored<'_>> {
        let records = self.vertices(shard).zip(self.pages.iter());
        records.map(move |(vertex, record)| Stored { vertex, columns, record })
    }

    /// As [`iter`](Self::iter), for those that have cells or a table of counts.
    pub(super) fn unusual(&self, shard: usize, columns: usize) -> impl Iterator<Item = Stored<'_>> {
        self.census.others.ones().map(move |slot| {
            let vertex = vertex_of(shard, self.slots.locals()[slot]);
            Stored { vertex, columns, record: self.pages.get(slot) }
        })
    }

    #[inline]
    pub(super) fn get(&self, vertex: Vertex, columns: usize) -> Option<Stored<'_>> {
        let record = self.pages.get(self.slots.get(local_of(vertex))?);
        Some(Stored { vertex, columns, record })
    }

    /// Adds vertices that are new, with their records.
    pub(super) fn restore<'a>(
        &mut self,
        records: impl Iterator<Item = (Vertex, &'a [u8])>,
        scratch: &mut Scratch,
    ) {
        let Self { slots, pages, census } = self;
        let slotted = records.map(|(vertex, record)| (slots.get_or_add(local_of(vertex)), record));
        let slotted = Vec::from_iter(slotted).into_iter();
        pages.rewrite(
            slots.locals().len(),
            slotted,
            &mut scratch.bindery,
            |slot, new, revision| {
                census.replace(slot, revision.old, new);
                revision.out.extend(new);
            },
        );
    }

    /// Sorts this shard's part of `chunks` by vertex, and updates each vertex with its batch.
    pub(super) fn apply(
        &mut self,
        shard: usize,
        chunks: &[Chunk],
        shape: &Shape,
        Scratch { grouped, bindery, bench, .. }: &mut Scratch,
    ) {
        let is_ours = |chunk: &Chunk| chunk.units(shard).len() + chunk.counted(shard).len() > 0;
        if chunks.iter().any(is_ours) {
            grouped.fill(shard, chunks, &mut self.slots);
            self.revise(shard, grouped.batches(), bindery, |vertex, changes, revision| {
                bench.update(shape, vertex, changes, revision)
            });
        }
    }

    /// Adds or subtracts `other`, which has `their_columns`: no fewer than `shape`.
    pub(super) fn combine(
        &mut self,
        shard: usize,
        (other, their_columns): (&Self, usize),
        shape: &Shape,
        sign: Sign,
    ) {
        let Scratch { bindery, bench, .. } = &mut Scratch::default();
        let theirs = other.iter(shard, their_columns);
        let slotted = theirs.map(|theirs| (self.slots.get_or_add(local_of(theirs.vertex)), theirs));
        let mut slotted = Vec::from_iter(slotted.filter(|(_, theirs)| !theirs.record.is_empty()));
        slotted.sort_unstable_by_key(|&(slot, _)| slot);
        self.note_recovery(other.census.has_recovered);
        self.revise(shard, slotted.into_iter(), bindery, |_, theirs, revision| {
            bench.combine(shape, (theirs, sign), revision)
        });
    }

    /// Lets `revise` replace the record of each slot of `batches`, which ascend, and say whether it
    /// read a list back from cells.
    #[inline]
    fn revise<B>(
        &mut self,
        shard: usize,
        batches: impl Iterator<Item = (usize, B)>,
        bindery: &mut Bindery,
        mut revise: impl FnMut(Vertex, B, Revision<'_>) -> bool,
    ) {
        let (locals, census) = (self.slots.locals(), &mut self.census);
        self.pages.rewrite(locals.len(), batches, bindery, |slot, batch, revision| {
            let Revision { old, upcoming, out } = revision;
            let (vertex, start) = (vertex_of(shard, locals[slot]), out.len());
            census.has_recovered |= revise(vertex, batch, Revision { old, upcoming, out });
            census.replace(slot, old, &out[start..]);
        });
    }
}
