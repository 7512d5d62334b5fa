//! The first step of grouping by vertex: a block of updates, split by shard.

use graph_stream::{Update, Vertex};

use crate::kernel::{HalfEdge, Kernel};

/// The ranges of vertices that threads take one at a time. Few enough that a write position for
/// each stays in the first-level cache, and enough to balance dozens of threads.
pub(super) const SHARDS: usize = 256;

/// The runs of shards whose updates wait and are applied together.
pub(super) const SECTORS: usize = 4;

pub(super) const SECTOR_SHARDS: usize = SHARDS / SECTORS;

/// Updates prepared at a time with vector instructions, for the scalar loops to follow.
const TILE: usize = 512;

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
    shards: Vec<[u8; 2]>,
    units: Vec<Unit>,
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
        kernel: Kernel,
        mut buffer: impl FnMut(usize) -> Vec<Unit>,
    ) -> [Chunk; SECTORS] {
        let mut counted: [Vec<_>; SECTORS] = Default::default();
        let starts = self.sort(updates, kernel).unwrap_or_else(|| {
            let (units, others): (Vec<Update>, Vec<Update>) =
                updates.iter().partition(|u| is_unit(u));
            for update in others {
                let (u, v) = update.ends();
                let delta = if u == v { 0 } else { update.delta() };
                for (owner, neighbour) in [(u, v), (v, u)] {
                    let half = HalfEdge { neighbour, delta };
                    counted[shard_of(owner) / SECTOR_SHARDS].push((owner, half));
                }
            }
            self.sort(&units, kernel).expect("these are all units")
        });
        std::array::from_fn(|sector| {
            let starts = &starts[sector * SECTOR_SHARDS..][..=SECTOR_SHARDS];
            let ours = &self.units[starts[0] as usize..starts[SECTOR_SHARDS] as usize];
            let (mut units, mut counted) =
                (buffer(ours.len()), std::mem::take(&mut counted[sector]));
            units.clear();
            units.extend_from_slice(ours);
            counted.sort_by_key(|&(owner, _)| shard_of(owner));
            counted.shrink_to_fit();
            Chunk { units, starts: std::array::from_fn(|nth| starts[nth] - starts[0]), counted }
        })
    }

    /// Puts the halves of `updates` in order of shard and returns where each starts, if all are units.
    fn sort(&mut self, updates: &[Update], kernel: Kernel) -> Option<[u32; SHARDS + 1]> {
        let count = updates.len();
        self.shards.resize(count.max(self.shards.len()), [0; 2]);
        self.units.resize((2 * count).max(self.units.len()), Unit::default());
        let (shards, units) = (&mut self.shards[..count], &mut self.units[..]);
        kernel.vectorised(
            #[inline(always)]
            || {
                let mut are_units = true;
                for (shards, update) in shards.iter_mut().zip(updates) {
                    let (u, v) = update.ends();
                    *shards = [shard_of(u) as u8, shard_of(v) as u8];
                    are_units &= is_unit(update);
                }
                are_units.then(
                    #[inline(always)]
                    || place(updates, shards, units),
                )
            },
        )
    }
}

#[inline(always)]
fn place(updates: &[Update], shards: &[[u8; 2]], units: &mut [Unit]) -> [u32; SHARDS + 1] {
    let mut counts = [[0u32; SHARDS]; 2];
    for &[first, second] in shards {
        counts[0][usize::from(first)] += 1;
        counts[1][usize::from(second)] += 1;
    }
    let mut starts = [0; SHARDS + 1];
    (0..SHARDS).for_each(|nth| starts[nth + 1] = starts[nth] + counts[0][nth] + counts[1][nth]);
    let (mut next, mut tile) = (starts, [[Unit::default(); 2]; TILE]);
    for (updates, shards) in updates.chunks(TILE).zip(shards.chunks(TILE)) {
        for (halves, update) in tile.iter_mut().zip(updates) {
            let ((u, v), sign) = (update.ends(), update.delta() as u32 >> 31);
            let half =
                |owner, neighbour| Unit { signed_local: local_of(owner) << 1 | sign, neighbour };
            *halves = [half(u, v), half(v, u)];
        }
        for (&unit, &shard) in tile.as_flattened().iter().zip(shards.as_flattened()) {
            let place = next[usize::from(shard)];
            next[usize::from(shard)] = place + 1;
            units[place as usize] = unit;
        }
    }
    starts
}
