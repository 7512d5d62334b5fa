//! The shards of a sketch, and how updates reach them.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use graph_stream::cancel::checkpoint;
use graph_stream::hint::release_free_memory;
use graph_stream::{BLOCK_UPDATES, Stream, StreamExt, Update};
use rayon::prelude::*;

use super::backlog::Backlog;
use super::chunk::{Chunk, SECTOR_SHARDS, SECTORS, SHARDS, Unit};
use super::shape::Shape;
use super::shard::{Scratch, Shard};
use crate::Error;

/// Less waiting input than this is applied on the calling thread.
const PARALLEL_BYTES: usize = 1 << 17;

/// After so many sectors, the page faults that follow a release of memory are a small cost.
const RELEASED_FROM: usize = 8 * SECTORS;

const UNPOISONED: &str = "nothing panics under this lock";

/// Memory that threads borrow in turn, so that its pages are faulted in once.
#[derive(Default)]
struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    fn take(&self) -> T {
        self.0.lock().expect(UNPOISONED).pop().unwrap_or_default()
    }

    fn give_back(&self, item: T) {
        self.0.lock().expect(UNPOISONED).push(item);
    }

    fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let mut item = self.take();
        let result = work(&mut item);
        self.give_back(item);
        result
    }
}

impl Pool<Vec<Unit>> {
    /// A buffer with room for `count` units and little more.
    fn snug(&self, count: usize) -> Vec<Unit> {
        let buffer = self.take();
        match (count..=count + count / 4).contains(&buffer.capacity()) {
            true => buffer,
            false => Vec::with_capacity(count + count / 32),
        }
    }
}

/// Every vertex's state.
#[derive(Clone, Debug)]
pub(super) struct Store {
    pub(super) shards: Vec<Shard>,
    /// The shards that take updates: all, unless this is one part of a sketch.
    pub(super) kept: Range<usize>,
}

impl Store {
    pub(super) fn new() -> Self {
        Self { shards: vec![Shard::default(); SHARDS], kept: 0..SHARDS }
    }

    pub(super) fn bytes(&self) -> usize {
        self.shards.iter().map(Shard::bytes).sum()
    }

    fn backlog_limit(&self, shape: &Shape) -> usize {
        let sketched_bytes = self.shards.iter().map(|shard| shard.census().sketched_bytes).sum();
        Self::backlog_for(shape, self.bytes() - sketched_bytes, sketched_bytes)
    }

    /// How much input to gather. Each vertex's cells cross the memory bus once for each batch, so
    /// a fixed share of their size keeps that cost per update constant. Lists are only copied, so
    /// a smaller share of theirs will do.
    pub(super) fn backlog_for(shape: &Shape, exact_bytes: usize, sketched_bytes: usize) -> usize {
        let wanted = (exact_bytes / 10 + sketched_bytes / 2).clamp(10 << 20, 2 << 30);
        shape.config.memory().map_or(wanted, |budget| wanted.min(budget / 8))
    }

    pub(super) fn absorb(&mut self, backlog: &mut Backlog, shape: &Shape, updates: &[Update]) {
        for piece in updates.chunks(BLOCK_UPDATES) {
            backlog.loose.extend_from_slice(piece);
            if backlog.loose.len() >= BLOCK_UPDATES {
                backlog.split_loose(shape.kernel);
                while backlog.bytes() >= self.backlog_limit(shape)
                    && let Some((sector, chunks)) = backlog.take_fullest()
                {
                    self.apply(sector, &chunks, shape, usize::MAX, &Pool::default());
                }
            }
        }
    }

    pub(super) fn flush(&mut self, backlog: &mut Backlog, shape: &Shape) {
        backlog.split_loose(shape.kernel);
        let scratches = Pool::default();
        while let Some((sector, chunks)) = backlog.take_fullest() {
            checkpoint();
            self.apply(sector, &chunks, shape, usize::MAX, &scratches);
        }
    }

    /// Flushes without rayon, for callers that hold a lock: a waiting rayon thread runs other
    /// tasks, and one of those might want the same lock.
    pub(super) fn flush_here(&mut self, backlog: &mut Backlog, shape: &Shape) {
        backlog.split_loose(shape.kernel);
        let mut scratch = Scratch::default();
        while let Some((sector, chunks)) = backlog.take_fullest() {
            self.apply_here(sector, &chunks, shape, &mut scratch);
        }
    }

    /// Applies all of `stream`, from within the pool: a caller outside it would sleep through each
    /// step, and the pool between them.
    pub(super) fn ingest(
        &mut self,
        backlog: &mut Backlog,
        shape: &Shape,
        stream: &mut dyn Stream,
    ) -> Result<(), Error> {
        rayon::scope(|_| self.alternate(backlog, shape, stream))
    }

    /// Alternates two parallel steps, neither with a lock around its work: threads decode and
    /// split blocks until the backlog is full, and then take the shards of its fullest sector. When
    /// they switch depends on the input alone.
    fn alternate(
        &mut self,
        backlog: &mut Backlog,
        shape: &Shape,
        stream: &mut dyn Stream,
    ) -> Result<(), Error> {
        let kernel = shape.kernel;
        backlog.split_loose(kernel);
        let (buffers, scratches) = (Pool::<Vec<Unit>>::default(), Pool::<Scratch>::default());
        let (mut block_bytes, mut ended, mut turns) = (24 * BLOCK_UPDATES, false, 0);
        while !(ended && backlog.is_empty()) {
            checkpoint();
            let room = self.backlog_limit(shape).saturating_sub(backlog.bytes());
            if !ended && (room >= block_bytes || backlog.is_empty()) {
                let round = stream.map_round((room / block_bytes).clamp(1, 256), |block| {
                    scratches.with(|scratch| {
                        scratch.splitter.split(block.updates(), kernel, |count| buffers.snug(count))
                    })
                })?;
                ended = round.is_empty();
                let sizes = round.iter().map(|chunks| chunks.iter().map(Chunk::bytes).sum());
                block_bytes = sizes.max().unwrap_or(block_bytes);
                round.into_iter().for_each(|chunks| backlog.push(chunks));
                continue;
            }
            let others = backlog.bytes() + stream.held_bytes();
            turns += 1;
            let (sector, chunks) = backlog.take_fullest().expect("something waits");
            let allowed =
                shape.config.memory().map_or(usize::MAX, |all| all.saturating_sub(others));
            let stored = self.apply(sector, &chunks, shape, allowed, &scratches);
            shape.config.check_memory(stored + others)?;
            // Any that the last round left were too many, or it is the end.
            *buffers.0.lock().expect(UNPOISONED) =
                chunks.into_iter().filter(|_| !ended).map(Chunk::into_buffer).collect();
        }
        if turns >= RELEASED_FROM {
            // The query's arrays are too large to reuse what the backlog leaves in the heap.
            drop((buffers, scratches));
            release_free_memory();
        }
        shape.config.check_memory(self.bytes() + stream.held_bytes())
    }

    /// The shards of `sector` that take updates.
    fn kept_in(&self, sector: usize) -> Range<usize> {
        let within = |shard: usize| shard.clamp(self.kept.start, self.kept.end);
        within(sector * SECTOR_SHARDS)..within((sector + 1) * SECTOR_SHARDS)
    }

    /// Applies the `chunks` of a sector and returns the bytes then stored, giving up once they
    /// exceed `allowed`.
    fn apply(
        &mut self,
        sector: usize,
        chunks: &[Chunk],
        shape: &Shape,
        allowed: usize,
        scratches: &Pool<Scratch>,
    ) -> usize {
        let kept = self.kept_in(sector);
        if kept.is_empty() || chunks.iter().map(Chunk::bytes).sum::<usize>() < PARALLEL_BYTES {
            scratches.with(|scratch| self.apply_here(sector, chunks, shape, scratch));
            return self.bytes();
        }
        let stored = AtomicUsize::new(self.bytes());
        let gave_up = AtomicUsize::new(0);
        // A thread keeps to its own shards, as freeing another's memory takes the allocator's lock.
        // Once they are done, it helps the others from their far ends.
        let share = kept.len().div_ceil(rayon::current_num_threads());
        let shares = self.shards[kept.clone()].chunks_mut(share);
        let queues: Vec<_> = (kept.step_by(share).zip(shares))
            .map(|(first, shards)| Mutex::new((first..first + shards.len()).zip(shards)))
            .collect();
        let next = || {
            let own = rayon::current_thread_index().unwrap_or(0);
            let queue =
                |offset: usize| queues[(own + offset) % queues.len()].lock().expect(UNPOISONED);
            (0..queues.len()).find_map(|offset| match offset {
                0 => queue(0).next(),
                _ => queue(offset).next_back(),
            })
        };
        (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
            scratches.with(|scratch| {
                while let Some((number, shard)) = next() {
                    let (before, all_before) = (shard.bytes(), stored.load(Ordering::Relaxed));
                    if all_before > allowed {
                        gave_up.fetch_max(all_before, Ordering::Relaxed);
                        return;
                    }
                    shard.apply(number, chunks, shape, scratch);
                    stored.fetch_add(shard.bytes().wrapping_sub(before), Ordering::Relaxed);
                }
            });
        });
        // Shards can shrink, and that must not hide that others were skipped.
        stored.into_inner().max(gave_up.into_inner())
    }

    fn apply_here(
        &mut self,
        sector: usize,
        chunks: &[Chunk],
        shape: &Shape,
        scratch: &mut Scratch,
    ) {
        for number in self.kept_in(sector) {
            self.shards[number].apply(number, chunks, shape, scratch);
        }
    }
}
