//! Cutting a stream at exact numbers of updates.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_stream::{Block, BlockBuf, Stream, StreamError, StreamExt, Update, VertexSet, Visit};
use gsketch_traits::persist::digest_of;
use rayon::prelude::*;
use sketch_core::{FastHash, Seed};

use crate::saved::Counts;

/// Blocks read ahead at a time.
const ROUND_BLOCKS: usize = 16;

/// What has been read from a stream and not yet handed on.
#[derive(Default)]
pub(super) struct Feed {
    waiting: VecDeque<BlockBuf>,
    /// Updates of the first waiting block that are already taken.
    offset: usize,
    taken: u64,
    /// The digest, the deletions and the self-loops.
    digest: Option<(FastHash, [AtomicU64; 3])>,
}

#[cfg_attr(not(feature = "files"), allow(dead_code))]
impl Feed {
    /// A feed that also keeps a [`digest`](Self::digest).
    pub(super) fn with_digest() -> Self {
        Self {
            digest: Some((FastHash::new(Seed::default()), Default::default())),
            ..Self::default()
        }
    }

    pub(super) fn taken(&self) -> u64 {
        self.taken
    }

    /// A sum of hashes of the updates taken, whatever blocks they came in.
    pub(super) fn digest(&self) -> Option<u64> {
        self.digest.as_ref().map(|(_, sums)| sums[0].load(Ordering::Relaxed))
    }

    /// What was taken. Only a feed with a digest tells the updates apart.
    pub(super) fn counts(&self) -> Counts {
        let sum =
            |nth: usize| self.digest.as_ref().map_or(0, |it| it.1[nth].load(Ordering::Relaxed));
        Counts { updates: self.taken, deletions: sum(1), self_loops: sum(2) }
    }

    /// The next `count` updates of `source`, or as many as it has, as a stream of their own.
    pub(super) fn next<'a>(
        &'a mut self,
        source: &'a mut dyn Stream,
        count: u64,
    ) -> impl Stream + 'a {
        Segment { end: self.taken.saturating_add(count), feed: self, source }
    }

    fn note(&self, block: Block<'_>) {
        if let Some((hash, sums)) = &self.digest {
            let count = |is: fn(&&Update) -> bool| block.updates().iter().filter(is).count() as u64;
            let loops = count(|it| it.edge().is_loop() && it.delta() != 0);
            for (sum, more) in
                sums.iter().zip([digest_of(block, *hash), count(|it| it.delta() < 0), loops])
            {
                sum.fetch_add(more, Ordering::Relaxed);
            }
        }
    }
}

struct Segment<'a> {
    feed: &'a mut Feed,
    source: &'a mut dyn Stream,
    end: u64,
}

impl Stream for Segment<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let feed = &mut *self.feed;
        // Reading past the end of the segment would wait on a live pipe.
        if feed.waiting.is_empty() && feed.taken < self.end {
            feed.waiting =
                self.source.map_round(ROUND_BLOCKS, |block| BlockBuf::from(block))?.into();
        }
        let (mut round, mut used_up) = (Vec::new(), 0);
        for block in feed.waiting.iter().take(max_blocks) {
            if feed.taken == self.end {
                break;
            }
            let wanted = (self.end - feed.taken).try_into().unwrap_or(usize::MAX);
            let (now, later) = block.as_block().split_at(feed.offset).1.split_at(wanted);
            feed.taken += now.len() as u64;
            feed.offset = if later.is_empty() { 0 } else { feed.offset + now.len() };
            used_up += usize::from(later.is_empty());
            round.push(now);
        }
        round.par_iter().enumerate().for_each(|(place, &block)| {
            feed.note(block);
            visit(place, block);
        });
        let blocks = round.len();
        feed.waiting.drain(..used_up);
        Ok(blocks)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.source.declared_vertices()
    }

    fn is_weighted(&self) -> bool {
        self.source.is_weighted()
    }

    fn held_bytes(&self) -> usize {
        self.source.held_bytes()
    }
}
