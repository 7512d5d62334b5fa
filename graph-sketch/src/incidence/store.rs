//! The shards of a sketch, and the updates that wait to enter them.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use graph_stream::{BLOCK_UPDATES, Stream, StreamExt, Update};
use rayon::prelude::*;

use super::chunk::{Chunk, SHARDS};
use super::shape::Shape;
use super::shard::{Scratch, Shard};
use super::sieve::Sieve;
use crate::Error;

/// Less waiting input than this is applied on the calling thread.
const PARALLEL_BYTES: usize = 1 << 17;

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

/// Updates that have arrived and are not yet in their shards.
#[derive(Clone, Debug, Default)]
pub(super) struct Backlog {
    loose: Vec<Update>,
    chunks: Vec<Chunk>,
    chunk_bytes: usize,
}

impl Backlog {
    pub(super) fn is_empty(&self) -> bool {
        self.loose.is_empty() && self.chunks.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        self.chunk_bytes + size_of::<Update>() * self.loose.capacity()
    }

    fn push(&mut self, chunk: Chunk) {
        self.chunk_bytes += chunk.bytes();
        self.chunks.push(chunk);
    }

    fn stage_loose(&mut self, shape: &Shape) {
        if !self.loose.is_empty() {
            let loose = std::mem::take(&mut self.loose);
            self.push(Chunk::new(&loose, Vec::new(), shape.config.kernel(), &mut Sieve::default()));
        }
    }

    fn take(&mut self, shape: &Shape) -> Vec<Chunk> {
        self.stage_loose(shape);
        std::mem::take(self).chunks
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
        let own_bytes = self.shards.iter().map(Shard::own_bytes).sum();
        Self::backlog_for(shape, self.bytes() - own_bytes, own_bytes)
    }

    /// How much input to gather before applying it. Each vertex's cells cross the memory bus once
    /// per gathering, so a fixed share of their size keeps that cost per update constant. Packed
    /// lists are only copied, so a smaller share of theirs will do.
    pub(super) fn backlog_for(shape: &Shape, packed_bytes: usize, own_bytes: usize) -> usize {
        let wanted = (packed_bytes / 8 + own_bytes / 3).clamp(8 << 20, 2 << 30);
        shape.config.memory().map_or(wanted, |budget| wanted.min(budget / 8))
    }

    pub(super) fn absorb(&mut self, backlog: &mut Backlog, shape: &Shape, updates: &[Update]) {
        for piece in updates.chunks(BLOCK_UPDATES) {
            backlog.loose.extend_from_slice(piece);
            if backlog.loose.len() >= BLOCK_UPDATES {
                backlog.stage_loose(shape);
                if backlog.bytes() >= self.backlog_limit(shape) {
                    self.flush(backlog, shape);
                }
            }
        }
    }

    pub(super) fn flush(&mut self, backlog: &mut Backlog, shape: &Shape) {
        self.apply(&backlog.take(shape), shape, usize::MAX, &Pool::default());
    }

    /// Flushes without rayon, for callers that hold a lock: a waiting rayon thread runs other
    /// tasks, and one of those might want the same lock.
    pub(super) fn flush_here(&mut self, backlog: &mut Backlog, shape: &Shape) {
        self.apply_here(&backlog.take(shape), shape);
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
    /// split blocks until the backlog is full, and then take whole shards. When they switch
    /// depends on the input alone.
    fn alternate(
        &mut self,
        backlog: &mut Backlog,
        shape: &Shape,
        stream: &mut dyn Stream,
    ) -> Result<(), Error> {
        backlog.stage_loose(shape);
        let (buffers, scratches) = (Pool::default(), Pool::<Scratch>::default());
        let mut block_bytes = 24 * BLOCK_UPDATES;
        loop {
            let room = self.backlog_limit(shape).saturating_sub(backlog.bytes());
            let blocks = room.div_ceil(block_bytes).clamp(1, 256);
            let round = stream.map_round(blocks, |block| {
                let (updates, kernel) = (block.updates(), shape.config.kernel());
                scratches
                    .with(|scratch| Chunk::new(updates, buffers.take(), kernel, &mut scratch.sieve))
            })?;
            let ended = round.is_empty();
            block_bytes = round.iter().map(Chunk::bytes).max().unwrap_or(block_bytes);
            let added: usize = round.iter().map(Chunk::bytes).sum();
            round.into_iter().for_each(|chunk| backlog.push(chunk));
            if ended || added + 4 * block_bytes > room {
                let waiting = backlog.bytes();
                let chunks = backlog.take(shape);
                let allowed =
                    shape.config.memory().map_or(usize::MAX, |all| all.saturating_sub(waiting));
                shape
                    .config
                    .check_memory(self.apply(&chunks, shape, allowed, &scratches) + waiting)?;
                chunks.into_iter().for_each(|chunk| buffers.give_back(chunk.into_buffer()));
            }
            if ended {
                return Ok(());
            }
        }
    }

    /// Applies `chunks` and returns the bytes then stored, giving up once they exceed `allowed`.
    fn apply(
        &mut self,
        chunks: &[Chunk],
        shape: &Shape,
        allowed: usize,
        scratches: &Pool<Scratch>,
    ) -> usize {
        if chunks.iter().map(Chunk::bytes).sum::<usize>() < PARALLEL_BYTES {
            self.apply_here(chunks, shape);
            return self.bytes();
        }
        let stored = AtomicUsize::new(self.bytes());
        let gave_up = AtomicUsize::new(0);
        // A thread keeps to its own shards, as freeing another's memory takes the allocator's lock.
        // Once they are done, it helps the others from their far ends.
        let share = self.kept.len().div_ceil(rayon::current_num_threads()).max(1);
        let shares = self.shards[self.kept.clone()].chunks_mut(share);
        let queues: Vec<_> = (self.kept.clone().step_by(share).zip(shares))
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

    fn apply_here(&mut self, chunks: &[Chunk], shape: &Shape) {
        let mut scratch = Scratch::default();
        for (number, shard) in self.kept.clone().zip(&mut self.shards[self.kept.clone()]) {
            shard.apply(number, chunks, shape, &mut scratch);
        }
    }
}
