//! The second step of grouping by vertex: one shard's vertices, which one thread updates.

use graph_stream::Vertex;
use rustc_hash::FxHashMap;
use sketch_core::Sign;

use super::chunk::{Chunk, Narrow, local_of, vertex_of};
use super::shape::Shape;
use super::sieve::Sieve;
use super::sort::{batches, count, counts_to_starts, distribute};
use super::vertex::{Context, VertexState};
use crate::kernel::{HalfEdge, MAX_BATCH, Workspace};

/// The vertices of one shard, each in the slot that it was given on first sight.
#[derive(Clone, Debug, Default)]
pub(super) struct Shard {
    /// Slots by local id, as far as the ids are dense enough for a table.
    table: Vec<u32>,
    beyond_table: FxHashMap<u32, u32>,
    locals: Vec<u32>,
    states: Vec<VertexState>,
    heap_bytes: usize,
}

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    ends: Vec<u32>,
    pub(super) sieve: Sieve,
    halves: Vec<HalfEdge>,
    space: Workspace,
}

const VACANT: u32 = u32::MAX;

/// With fewer updates for each vertex, the groups are too short to fill vectors.
const SIFTED_FROM: usize = 32;

impl Shard {
    /// What a vertex costs besides its edges, allowing for spare capacity.
    pub(super) const VERTEX_BYTES: usize = 2 * (size_of::<VertexState>() + 8);

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + 4 * (self.table.capacity() + self.locals.capacity())
            + 10 * self.beyond_table.capacity()
            + size_of::<VertexState>() * self.states.capacity()
            + self.heap_bytes
    }

    /// The vertices and their states, given that this is shard number `shard`.
    pub(super) fn iter(&self, shard: usize) -> impl Iterator<Item = (Vertex, &VertexState)> {
        self.locals.iter().map(move |&local| vertex_of(shard, local)).zip(&self.states)
    }

    pub(super) fn get(&self, vertex: Vertex) -> Option<&VertexState> {
        let local = local_of(vertex);
        let tabled = self.table.get(local as usize).filter(|&&slot| slot != VACANT);
        tabled.or_else(|| self.beyond_table.get(&local)).map(|&slot| &self.states[slot as usize])
    }

    /// Gives a new vertex its state.
    pub(super) fn restore(&mut self, vertex: Vertex, state: VertexState) {
        let slot = self.slot(local_of(vertex));
        self.change(slot, |empty| *empty = state);
    }

    /// Sorts this shard's part of `chunks` by vertex, and updates each vertex with its batch.
    pub(super) fn apply(
        &mut self,
        shard: usize,
        chunks: &[Chunk],
        shape: &Shape,
        scratch: &mut Scratch,
    ) {
        let total: usize = chunks.iter().map(|chunk| chunk.len_in(shard)).sum();
        if total == 0 {
            return;
        }
        let narrow_locals = |most: usize, chunk: &Chunk| Some(most.max(chunk.narrow_locals()?));
        match chunks.iter().try_fold(0, narrow_locals) {
            Some(locals) if locals <= total => {
                self.apply_narrow(shard, chunks, locals, shape, scratch)
            }
            _ => self.apply_any(shard, chunks, total, shape, scratch),
        }
    }

    pub(super) fn combine(&mut self, shard: usize, other: &Self, shape: &Shape, sign: Sign) {
        let space = &mut Workspace::default();
        for (vertex, theirs) in other.iter(shard) {
            let slot = self.slot(local_of(vertex));
            self.change(slot, |ours| {
                ours.combine(&mut Context { shape, vertex, space }, theirs, sign)
            });
        }
    }

    /// The usual case: a stable sort of packed words, straight by local id.
    fn apply_narrow(
        &mut self,
        shard: usize,
        chunks: &[Chunk],
        locals: usize,
        shape: &Shape,
        scratch: &mut Scratch,
    ) {
        let Scratch { sieve, halves, space, .. } = scratch;
        let kernel = shape.config.kernel();
        let total = chunks.iter().map(|chunk| chunk.len_in(shard)).sum();
        let mut update = |local: usize, words: &[u32]| {
            let slot = self.slot(local as u32);
            for words in words.chunks(MAX_BATCH) {
                halves.resize(words.len().max(halves.len()), HalfEdge::default());
                let pairs = halves.iter_mut().zip(words);
                kernel.vectorised(
                    #[inline(always)]
                    || pairs.for_each(|(half, &word)| *half = Narrow(word).half()),
                );
                self.update(shard, slot, &halves[..words.len()], shape, space);
            }
        };
        let runs = chunks.iter().enumerate().map(|(nth, chunk)| {
            chunks.get(nth + 2).inspect(|later| later.prefetch(shard));
            chunk.words_in(shard)
        });
        let load = sieve.load::<1>(total);
        if let Some(sifter) = kernel.sifter().filter(|_| total >= SIFTED_FROM * locals) {
            runs.fold(0, |start, words| {
                load.items[0][start..][..words.len()].copy_from_slice(words);
                start + words.len()
            });
            let bits = Narrow::LOCAL_AT..Narrow::LOCAL_AT + locals.next_power_of_two().ilog2();
            load.group(sifter, bits, 0, &mut |local, load| {
                update(local, &load.items[0][..load.count]);
            });
        } else {
            let ([sorted], mut ends) = (load.items, [0u32; Narrow::LOCALS]);
            runs.for_each(|words| count(words, &mut ends, |word| Narrow(word).local()));
            counts_to_starts(&mut ends[..locals]);
            for words in chunks.iter().map(|chunk| chunk.words_in(shard)) {
                distribute(words, words, &mut ends, sorted, |word| Narrow(word).local());
            }
            batches(&ends[..locals], sorted).for_each(|(local, words)| update(local, words));
        }
    }

    /// A stable counting sort by slot, which works for any ids and deltas.
    fn apply_any(
        &mut self,
        shard: usize,
        chunks: &[Chunk],
        total: usize,
        shape: &Shape,
        scratch: &mut Scratch,
    ) {
        let Scratch { ends, halves, space, .. } = scratch;
        ends.clear();
        ends.resize(self.states.len(), 0);
        for (nth, chunk) in chunks.iter().enumerate() {
            chunks.get(nth + 1).inspect(|next| next.prefetch(shard));
            chunk.for_each_in(shard, |local, _| match ends.get_mut(self.slot(local)) {
                Some(count) => *count += 1,
                None => ends.push(1),
            });
        }
        counts_to_starts(ends);
        halves.resize(total.max(halves.len()), HalfEdge::default());
        let (ends, sorted) = (&mut ends[..], &mut halves[..]);
        for chunk in chunks {
            chunk.for_each_in(shard, |local, half| {
                let end = &mut ends[self.slot(local)];
                sorted[*end as usize] = half;
                *end += 1;
            });
        }
        for (slot, updates) in batches(ends, sorted) {
            self.update(shard, slot, updates, shape, space);
        }
    }

    fn update(
        &mut self,
        shard: usize,
        slot: usize,
        updates: &[HalfEdge],
        shape: &Shape,
        space: &mut Workspace,
    ) {
        self.states.get(slot + 2).inspect(|later| later.prefetch());
        let vertex = vertex_of(shard, self.locals[slot]);
        self.change(slot, |state| state.apply(&mut Context { shape, vertex, space }, updates));
    }

    fn change(&mut self, slot: usize, change: impl FnOnce(&mut VertexState)) {
        let state = &mut self.states[slot];
        self.heap_bytes -= state.heap_bytes();
        change(state);
        self.heap_bytes += state.heap_bytes();
    }

    #[inline]
    fn slot(&mut self, local: u32) -> usize {
        match self.table.get(local as usize) {
            Some(&slot) if slot != VACANT => slot as usize,
            _ => self.untabled_slot(local) as usize,
        }
    }

    #[inline(never)]
    fn untabled_slot(&mut self, local: u32) -> u32 {
        let slot = self.beyond_table.get(&local).copied().unwrap_or_else(|| {
            self.locals.push(local);
            self.states.push(VertexState::default());
            self.locals.len() as u32 - 1
        });
        if (local as usize) < self.table.len().max(16 * self.locals.len()) {
            self.table.resize(self.table.len().max(local as usize + 1), VACANT);
            self.table[local as usize] = slot;
            self.beyond_table.remove(&local);
        } else {
            self.beyond_table.insert(local, slot);
        }
        slot
    }
}
