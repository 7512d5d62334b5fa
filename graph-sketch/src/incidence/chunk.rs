//! The first step of grouping by vertex: a block of updates, split by shard.

use graph_stream::{Update, Vertex};

use super::sieve::Sieve;
use super::split::{count_and_place, sift};
use crate::kernel::{HalfEdge, Kernel, prefetch};

/// The ranges of vertices that threads take one at a time. Few enough that a write position for
/// each stays in the first-level cache, and enough to balance dozens of threads.
pub(super) const SHARDS: usize = 1 << SHARD_BITS;

pub(super) const SHARD_BITS: u32 = 8;

/// With fewer updates, the groups are too short to fill vectors.
const SIFTED_FROM: usize = 16 * SHARDS;

/// Ids below this pack into one word with a neighbour and a sign.
pub(super) const NARROW_ID_BITS: u32 = 19;

/// The shard of `vertex`. Every bit has a say, so that strided ids spread evenly too.
#[inline(always)]
pub(super) fn shard_of(vertex: Vertex) -> usize {
    usize::from(vertex as u8 ^ (local_of(vertex).wrapping_mul(0x9e37_79b1) >> 24) as u8)
}

/// What tells `vertex` from the others in its shard. Consecutive ids stay consecutive.
#[inline(always)]
pub(super) fn local_of(vertex: Vertex) -> u32 {
    vertex >> 8
}

pub(super) fn vertex_of(shard: usize, local: u32) -> Vertex {
    local << 8 | (shard ^ shard_of(local << 8)) as u32
}

/// A half-edge whose ids are small and whose delta is ±1, with its owner's local id, in one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Narrow(pub(super) u32);

impl Narrow {
    /// The lowest bit of the local id.
    pub(super) const LOCAL_AT: u32 = NARROW_ID_BITS + 1;

    /// The local ids that fit.
    pub(super) const LOCALS: usize = 1 << (31 - NARROW_ID_BITS);

    #[inline(always)]
    pub(super) fn new(owner: Vertex, neighbour: Vertex, delta: i32) -> Self {
        Self(local_of(owner) << Self::LOCAL_AT | neighbour << 1 | (delta as u32) >> 31)
    }

    #[inline(always)]
    pub(super) fn local(self) -> usize {
        (self.0 >> Self::LOCAL_AT) as usize
    }

    #[inline(always)]
    pub(super) fn half(self) -> HalfEdge {
        HalfEdge {
            neighbour: self.0 >> 1 & ((1 << NARROW_ID_BITS) - 1),
            delta: 1 - 2 * (self.0 & 1) as i32,
        }
    }
}

/// The words of a half, which are as few as all the halves of a chunk allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    /// A [`Narrow`].
    One = 1,
    /// The local id above the sign of a delta of ±1, and the neighbour.
    Two = 2,
    /// Local id, neighbour and delta.
    Three = 3,
}

/// Both halves of each update of a block, in stream order within each shard.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    words: Vec<u32>,
    width: Width,
    /// When the words are narrow, a bound on the local ids.
    narrow_locals: Option<usize>,
    starts: [u32; SHARDS + 1],
}

impl Chunk {
    /// Splits at most a few blocks' worth of `updates`, reusing the memory of `words`.
    pub(super) fn new(
        updates: &[Update],
        mut words: Vec<u32>,
        kernel: Kernel,
        sieve: &mut Sieve,
    ) -> Self {
        let (id_bits, delta_bits) = kernel.vectorised(
            #[inline(always)]
            || {
                updates.iter().fold((0, 0), |(ids, deltas), update| {
                    let (u, v) = update.ends();
                    (ids | u | v, deltas | update.delta().wrapping_add(1))
                })
            },
        );
        let width = match (delta_bits & !2, id_bits >> NARROW_ID_BITS) {
            (0, 0) => Width::One,
            (0, _) => Width::Two,
            _ => Width::Three,
        };
        let narrow = width == Width::One;
        words.clear();
        words.reserve_exact(updates.len() * 2 * width as usize);
        let starts = match kernel.sifter().filter(|_| narrow && updates.len() >= SIFTED_FROM) {
            Some(sifter) => {
                let id_width = (id_bits | 0xff).ilog2() + 1;
                sift(updates, id_width, &mut words, kernel, sifter, sieve)
            }
            None => kernel.vectorised(
                #[inline(always)]
                || count_and_place(updates, width, &mut words),
            ),
        };
        Self {
            words,
            width,
            narrow_locals: narrow.then_some(local_of(id_bits) as usize + 1),
            starts,
        }
    }

    /// A bound on the local ids, if every half is [`Narrow`].
    pub(super) fn narrow_locals(&self) -> Option<usize> {
        self.narrow_locals
    }

    pub(super) fn len_in(&self, shard: usize) -> usize {
        (self.starts[shard + 1] - self.starts[shard]) as usize
    }

    /// The words of the halves in `shard`.
    pub(super) fn words_in(&self, shard: usize) -> &[u32] {
        let width = self.width as usize;
        &self.words[width * self.starts[shard] as usize..width * self.starts[shard + 1] as usize]
    }

    /// Starts fetching the halves in `shard`: too short a run for the CPU to see it coming.
    pub(super) fn prefetch(&self, shard: usize) {
        self.words_in(shard).iter().step_by(16).take(20).for_each(|word| prefetch(word));
    }

    /// Visits the halves in `shard`, each with its owner's local id.
    #[inline]
    pub(super) fn for_each_in(&self, shard: usize, mut visit: impl FnMut(u32, HalfEdge)) {
        let words = self.words_in(shard);
        match self.width {
            Width::One => words
                .iter()
                .for_each(|&word| visit(Narrow(word).local() as u32, Narrow(word).half())),
            Width::Two => words.as_chunks().0.iter().for_each(|&[signed, neighbour]| {
                visit(signed >> 1, HalfEdge { neighbour, delta: 1 - 2 * (signed & 1) as i32 });
            }),
            Width::Three => words.as_chunks().0.iter().for_each(|&[local, neighbour, delta]| {
                visit(local, HalfEdge { neighbour, delta: delta as i32 });
            }),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.words.len() + size_of::<Self>()
    }

    pub(super) fn into_buffer(self) -> Vec<u32> {
        self.words
    }
}
