//! The first step of grouping by vertex: a block of updates, split by shard.

use std::borrow::Cow;
use std::slice::IterMut;

use graph_stream::{Update, Vertex};
use sketch_core::mix;

use crate::kernel::{HalfEdge, Routines, prefetch};

/// The ranges of vertices that threads take one at a time. Few enough that a write position for
/// each stays in the first-level cache, and enough to balance dozens of threads.
pub(super) const SHARDS: usize = 256;

/// The runs of shards whose updates wait and are applied together.
pub(super) const SECTORS: usize = 8;

pub(super) const SECTOR_SHARDS: usize = SHARDS / SECTORS;

/// Updates prepared at a time with vector instructions, for the scalar loops to follow.
const TILE: usize = 128;

/// The shard of `vertex`. Every bit has a say, so that strided ids spread evenly too.
#[inline(always)]
pub(super) fn shard_of(vertex: Vertex) -> usize {
    usize::from(vertex as u8 ^ (local_of(vertex).wrapping_mul(mix::GOLDEN_PRIME_32) >> 24) as u8)
}

/// What tells `vertex` from the others in its shard. Consecutive ids stay consecutive.
#[inline(always)]
pub(super) fn local_of(vertex: Vertex) -> u32 {
    vertex >> 8
}

#[inline]
pub(super) fn vertex_of(shard: usize, local: u32) -> Vertex {
    local << 8 | (shard ^ shard_of(local << 8)) as u32
}

/// One end's part of an insertion or deletion of one copy.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(8))]
pub(super) struct Unit {
    /// The owner's local id, above a bit that is set in a deletion.
    pub(super) signed_local: u32,
    pub(super) neighbour: Vertex,
}

/// Both halves of each update of a block that belong to one sector, in stream order within each shard.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    units: Vec<Unit>,
    starts: [u32; SECTOR_SHARDS + 1],
    /// The other halves with their owners, in order of shard. That of a self-loop changes nothing.
    counted: Vec<(Vertex, HalfEdge)>,
}

impl Chunk {
    pub(super) fn units(&self, shard: usize) -> &[Unit] {
        let nth = shard % SECTOR_SHARDS;
        &self.units[self.starts[nth] as usize..self.starts[nth + 1] as usize]
    }

    pub(super) fn counted(&self, shard: usize) -> &[(Vertex, HalfEdge)] {
        let before = |shard| self.counted.partition_point(|&(owner, _)| shard_of(owner) < shard);
        &self.counted[before(shard)..before(shard + 1)]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.units.is_empty() && self.counted.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.units[..]) + size_of_val(&self.counted[..])
    }

    pub(super) fn into_buffer(self) -> Vec<Unit> {
        self.units
    }
}

/// A thread's working memory for splitting blocks.
#[derive(Default)]
pub(super) struct Splitter {
    /// The shards of the ends of each update.
    shards: Vec<[u8; 2]>,
}

#[inline(always)]
fn is_unit(update: &Update) -> bool {
    (update.delta().wrapping_add(1) & !2 == 0) & (update.ends().0 != update.ends().1)
}

impl Splitter {
    /// Splits at most a few blocks' worth of `updates`. `buffer` gives room for so many units.
    pub(super) fn split(
        &mut self,
        updates: &[Update],
        kernel: Routines,
        mut buffer: impl FnMut(usize) -> Vec<Unit>,
    ) -> [Chunk; SECTORS] {
        let (mut updates, mut others) = (Cow::Borrowed(updates), Vec::new());
        while !self.find_shards(&updates, kernel) {
            let units;
            (units, others) = updates.iter().partition(|update| is_unit(update));
            updates = Cow::Owned(units);
        }
        let counts = count(&self.shards);
        let mut chunks: [Chunk; SECTORS] = std::array::from_fn(|sector| {
            let mut starts = [0; SECTOR_SHARDS + 1];
            for nth in 0..SECTOR_SHARDS {
                starts[nth + 1] = starts[nth] + counts[sector * SECTOR_SHARDS + nth];
            }
            let mut units = buffer(starts[SECTOR_SHARDS] as usize);
            units.resize(starts[SECTOR_SHARDS] as usize, Unit::default());
            Chunk { units, starts, counted: Vec::new() }
        });
        let mut left = chunks.each_mut().map(|chunk| &mut chunk.units[..]);
        let rooms = std::array::from_fn(|shard| {
            let room = left[shard / SECTOR_SHARDS].split_off_mut(..counts[shard] as usize);
            room.expect("the counts add up").iter_mut()
        });
        kernel.vectorised(
            #[inline(always)]
            || place(&updates, &self.shards, rooms),
        );
        for update in others {
            let (u, v) = update.ends();
            let delta = if u == v { 0 } else { update.delta() };
            for (owner, neighbour) in [(u, v), (v, u)] {
                let counted = &mut chunks[shard_of(owner) / SECTOR_SHARDS].counted;
                counted.push((owner, HalfEdge { neighbour, delta }));
            }
        }
        for chunk in &mut chunks {
            chunk.counted.sort_by_key(|&(owner, _)| shard_of(owner));
            chunk.counted.shrink_to_fit();
        }
        chunks
    }

    /// Notes the shards of `updates`, and says whether all of them are units.
    fn find_shards(&mut self, updates: &[Update], kernel: Routines) -> bool {
        self.shards.resize(updates.len(), [0; 2]);
        let shards = &mut self.shards[..];
        kernel.vectorised(
            #[inline(always)]
            || {
                let mut are_units = true;
                for (shards, update) in shards.iter_mut().zip(updates) {
                    let (u, v) = update.ends();
                    *shards = [shard_of(u) as u8, shard_of(v) as u8];
                    are_units &= is_unit(update);
                }
                are_units
            },
        )
    }
}

fn count(shards: &[[u8; 2]]) -> [u32; SHARDS] {
    // Two tables, so that an increment seldom waits for the one before.
    let mut counts = [[0; SHARDS]; 2];
    for &[first, second] in shards {
        counts[0][usize::from(first)] += 1;
        counts[1][usize::from(second)] += 1;
    }
    std::array::from_fn(|shard| counts[0][shard] + counts[1][shard])
}

/// Puts each half in the room of its shard.
#[inline(always)]
fn place(updates: &[Update], shards: &[[u8; 2]], mut rooms: [IterMut<'_, Unit>; SHARDS]) {
    let mut tile = [[Unit::default(); 2]; TILE];
    for (updates, shards) in updates.chunks(TILE).zip(shards.chunks(TILE)) {
        for (halves, update) in tile.iter_mut().zip(updates) {
            let ((u, v), sign) = (update.ends(), update.delta() as u32 >> 31);
            let half =
                |owner, neighbour| Unit { signed_local: local_of(owner) << 1 | sign, neighbour };
            *halves = [half(u, v), half(v, u)];
        }
        let (units, shards) = (tile[..shards.len()].as_flattened(), shards.as_flattened());
        let put = |place: Option<&mut Unit>, unit| {
            let place = place.expect("the halves were counted");
            // No CPU follows this many streams by itself.
            prefetch(std::ptr::from_ref(place).wrapping_byte_add(64));
            *place = unit;
        };
        let ((steps, rest), (shard_steps, other_shards)) =
            (units.as_chunks::<4>(), shards.as_chunks::<4>());
        // Loads before stores: one that follows a write to a random place can wait to learn where.
        for (&units, &shards) in steps.iter().zip(shard_steps) {
            let places = shards.map(|shard| rooms[usize::from(shard)].next());
            places.into_iter().zip(units).for_each(|(place, unit)| put(place, unit));
        }
        for (&unit, &shard) in rest.iter().zip(other_shards) {
            put(rooms[usize::from(shard)].next(), unit);
        }
    }
}
