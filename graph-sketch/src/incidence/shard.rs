//! The second step of grouping by vertex: one shard's vertices, which one thread updates.

use std::ops::Range;

use graph_stream::{Vertex, VertexMap};
use sketch_core::Sign;

use super::chunk::{Chunk, Narrow, local_of, vertex_of};
use super::neighbours::Listed;
use super::packed::{Packed, reserve_snugly};
use super::shape::Shape;
use super::sieve::Sieve;
use super::sort::{batches, count, counts_to_starts, distribute};
use super::vertex::{Context, Stored, VertexState, signed};
use crate::kernel::{HalfEdge, MAX_BATCH, Workspace, prefetch};

/// The vertices of one shard, each in the slot that it was given on first sight.
///
/// A vertex starts as a [`Packed`] list, and gets a state of its own once it needs more.
#[derive(Clone, Debug, Default)]
pub(super) struct Shard {
    /// One more than each vertex's slot, by its local id.
    slots: VertexMap<u32>,
    locals: Vec<u32>,
    packed: Packed,
    own: OwnStates,
}

/// The states of the vertices that are not packed.
#[derive(Clone, Debug, Default)]
struct OwnStates {
    /// By slot, one more than the place of its state, or zero. It ends at the last that has one.
    places: Vec<u32>,
    states: Vec<VertexState>,
    heap_bytes: usize,
}

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    ends: Vec<u32>,
    pub(super) sieve: Sieve,
    halves: Vec<HalfEdge>,
    deferred: Deferred,
    lists: Vec<u32>,
    space: Workspace,
}

/// Batches for packed vertices, which wait until they can be applied in order of slot.
#[derive(Default)]
struct Deferred {
    halves: Vec<HalfEdge>,
    batches: Vec<(usize, Range<usize>)>,
}

impl Deferred {
    fn push(&mut self, slot: usize, halves: impl Iterator<Item = HalfEdge>) {
        let start = self.halves.len();
        self.halves.extend(halves);
        self.batches.push((slot, start..self.halves.len()));
    }

    fn drain(&mut self, apply: impl FnOnce(&mut dyn Iterator<Item = (usize, &[HalfEdge])>)) {
        self.batches.sort_unstable_by_key(|&(slot, _)| slot);
        apply(&mut self.batches.drain(..).map(|(slot, range)| (slot, &self.halves[range])));
        self.halves.clear();
    }
}

impl OwnStates {
    #[inline]
    fn place(&self, slot: usize) -> Option<usize> {
        (*self.places.get(slot)? as usize).checked_sub(1)
    }

    fn add(&mut self, slot: usize, state: VertexState) -> usize {
        self.heap_bytes += state.heap_bytes();
        reserve_snugly(&mut self.states, 1);
        self.states.push(state);
        let more = (slot + 1).saturating_sub(self.places.len());
        reserve_snugly(&mut self.places, more);
        self.places.resize(self.places.len() + more, 0);
        self.places[slot] = self.states.len() as u32;
        self.states.len() - 1
    }

    /// Starts fetching the state that is usually updated two after that of `slot`.
    #[inline]
    fn prefetch_after(&self, slot: usize) {
        self.place(slot + 2).inspect(|&later| self.states[later].prefetch());
        self.place(slot + 4).inspect(|&later| prefetch(&self.states[later]));
    }

    fn change(&mut self, place: usize, change: impl FnOnce(&mut VertexState)) {
        let state = &mut self.states[place];
        self.heap_bytes -= state.heap_bytes();
        change(state);
        self.heap_bytes += state.heap_bytes();
    }
}

/// With fewer updates for each vertex, the groups are too short to fill vectors.
const SIFTED_FROM: usize = 32;

/// Among so few vertices, packing saves little, and a list that passes this length may well
/// grow into a sketch, whose cells then reuse its allocation.
const FEW_VERTICES: usize = 1024;
const LIMIT_AMONG_FEW: usize = 6;

impl Shard {
    /// What a vertex with at most `degree` neighbours costs besides them, with spare capacity.
    pub(super) fn vertex_bytes(shape: &Shape, degree: u64) -> u64 {
        let own = if degree <= packed_limit(shape).min(LIMIT_AMONG_FEW) as u64 {
            0
        } else {
            2 * size_of::<VertexState>()
        };
        24 + own as u64
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.packed_bytes() + self.own_bytes()
    }

    /// The bytes of the vertices that have a state of their own.
    pub(super) fn own_bytes(&self) -> usize {
        let OwnStates { places, states, heap_bytes } = &self.own;
        4 * places.capacity() + size_of::<VertexState>() * states.capacity() + heap_bytes
    }

    fn packed_bytes(&self) -> usize {
        self.slots.bytes() + 4 * self.locals.capacity() + self.packed.bytes()
    }

    /// The vertices and their vectors, given that this is shard number `shard`.
    pub(super) fn iter(&self, shard: usize) -> impl Iterator<Item = (Vertex, Stored<'_>)> {
        let locals = self.locals.iter().enumerate();
        locals.map(move |(slot, &local)| (vertex_of(shard, local), self.stored(slot)))
    }

    /// As [`iter`](Self::iter), for those that may be heavy or have a count other than one.
    pub(super) fn unpacked(&self, shard: usize) -> impl Iterator<Item = (Vertex, Stored<'_>)> {
        let slots = (0..self.own.places.len()).filter(|&slot| self.own.place(slot).is_some());
        slots.map(move |slot| (vertex_of(shard, self.locals[slot]), self.stored(slot)))
    }

    pub(super) fn get(&self, vertex: Vertex) -> Option<Stored<'_>> {
        let slot = self.slots.get(local_of(vertex)).checked_sub(1)?;
        Some(self.stored(slot as usize))
    }

    #[inline]
    fn stored(&self, slot: usize) -> Stored<'_> {
        match self.own.place(slot) {
            Some(place) => self.own.states[place].stored(),
            None => Stored::Light(Listed::of(self.packed.get(slot))),
        }
    }

    /// Gives a new vertex its state.
    pub(super) fn restore(&mut self, vertex: Vertex, state: VertexState, shape: &Shape) {
        let singles = state.stored().listed(0).as_singles();
        match singles.filter(|list| state.stored().is_light() && list.len() <= packed_limit(shape))
        {
            Some(list) => _ = self.add_slot(local_of(vertex), list),
            None => {
                let slot = self.add_slot(local_of(vertex), &[]);
                self.own.add(slot, state);
            }
        }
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
                self.apply_narrow(shard, chunks, (locals, total), shape, scratch)
            }
            _ => self.apply_any(shard, chunks, total, shape, scratch),
        }
    }

    pub(super) fn combine(&mut self, shard: usize, other: &Self, shape: &Shape, sign: Sign) {
        let Scratch { deferred, lists, space, .. } = &mut Scratch::default();
        for (vertex, theirs) in other.iter(shard) {
            let slot = self.slot(local_of(vertex));
            match theirs {
                Stored::Light(listed) => deferred.push(slot, signed(listed, sign)),
                Stored::Heavy(layers) => {
                    let place = self.own.place(slot).unwrap_or_else(|| {
                        // An empty batch clears the packed list.
                        deferred.push(slot, [].into_iter());
                        self.own
                            .add(slot, VertexState::Light(self.packed.get(slot).to_vec().into()))
                    });
                    let at = &mut Context { shape, vertex, space };
                    self.own.change(place, |ours| ours.combine(at, layers, sign));
                }
            }
        }
        deferred.drain(|batches| self.update_all(shard, batches, shape, lists, space));
    }

    /// The usual case: a stable sort of packed words, straight by local id.
    fn apply_narrow(
        &mut self,
        shard: usize,
        chunks: &[Chunk],
        (locals, total): (usize, usize),
        shape: &Shape,
        scratch: &mut Scratch,
    ) {
        let Scratch { sieve, halves, deferred, lists, space, .. } = scratch;
        let kernel = shape.config.kernel();
        let mut update = |local: usize, words: &[u32]| {
            let slot = self.slot(local as u32);
            let Some(place) = self.own.place(slot) else {
                return deferred.push(slot, words.iter().map(|&word| Narrow(word).half()));
            };
            self.own.prefetch_after(slot);
            let at = &mut Context { shape, vertex: vertex_of(shard, local as u32), space };
            for words in words.chunks(MAX_BATCH) {
                halves.resize(words.len().max(halves.len()), HalfEdge::default());
                let pairs = halves.iter_mut().zip(words);
                kernel.vectorised(
                    #[inline(always)]
                    || pairs.for_each(|(half, &word)| *half = Narrow(word).half()),
                );
                self.own.change(place, |state| state.apply(at, &halves[..words.len()]));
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
        deferred.drain(|batches| self.update_all(shard, batches, shape, lists, space));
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
        let Scratch { ends, halves, lists, space, .. } = scratch;
        // Until the lists are rewritten, their scratch memory holds the slot of each half.
        lists.clear();
        for (nth, chunk) in chunks.iter().enumerate() {
            chunks.get(nth + 2).inspect(|later| later.prefetch(shard));
            chunk.for_each_in(shard, |local, _| self.slots.prefetch(local));
            chunk.for_each_in(shard, |local, _| lists.push(self.slot(local) as u32));
        }
        ends.clear();
        ends.resize(self.locals.len(), 0);
        lists.iter().for_each(|&slot| ends[slot as usize] += 1);
        counts_to_starts(ends);
        halves.resize(total.max(halves.len()), HalfEdge::default());
        let (ends, sorted, mut slots) = (&mut ends[..], &mut halves[..], lists.iter());
        for chunk in chunks {
            chunk.for_each_in(shard, |_, half| {
                let end = &mut ends[*slots.next().expect("there is one for each") as usize];
                sorted[*end as usize] = half;
                *end += 1;
            });
        }
        self.update_all(shard, batches(ends, sorted), shape, lists, space);
    }

    /// Applies each batch to its slot. The slots ascend.
    fn update_all<'a>(
        &mut self,
        shard: usize,
        batches: impl Iterator<Item = (usize, &'a [HalfEdge])>,
        shape: &Shape,
        lists: &mut Vec<u32>,
        space: &mut Workspace,
    ) {
        let (mut limit, kernel) = (packed_limit(shape), shape.config.kernel());
        if self.locals.len() <= FEW_VERTICES {
            limit = limit.min(LIMIT_AMONG_FEW);
        }
        self.packed.rewrite(batches, lists, |slot, mut updates, mut list| {
            let (vertex, place) = (vertex_of(shard, self.locals[slot]), self.own.place(slot));
            if place.is_none() {
                updates = list.apply(vertex, updates, limit, kernel);
                if updates.is_empty() {
                    return;
                }
            }
            self.own.prefetch_after(slot);
            let list = list.take();
            let place =
                place.unwrap_or_else(|| self.own.add(slot, VertexState::Light(list.into())));
            self.own
                .change(place, |state| state.apply(&mut Context { shape, vertex, space }, updates));
        });
    }

    #[inline]
    fn slot(&mut self, local: u32) -> usize {
        match self.slots.get(local) {
            0 => self.add_slot(local, &[]),
            after => after as usize - 1,
        }
    }

    #[inline]
    fn add_slot(&mut self, local: u32, list: &[u32]) -> usize {
        reserve_snugly(&mut self.locals, 1);
        self.locals.push(local);
        self.packed.push(list);
        *self.slots.get_mut(local) = self.locals.len() as u32;
        self.locals.len() - 1
    }
}

fn packed_limit(shape: &Shape) -> usize {
    Packed::LIMIT.min(shape.light_limit())
}
