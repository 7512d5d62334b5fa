//! A stream over updates held in memory.

use rayon::prelude::*;

use crate::{BLOCK_UPDATES, BlockBuf, Replay, Stream, StreamError, VertexSet, Visit};

/// A replayable stream of updates held in memory. Collect one from updates, or from pairs of
/// update and weight.
#[derive(Clone, Debug, Default)]
pub struct MemoryStream {
    updates: BlockBuf,
    declared: VertexSet,
    position: usize,
    passes: usize,
}

impl MemoryStream {
    /// Declares vertices that exist even if no update names them.
    #[must_use]
    pub fn with_vertices(self, declared: impl Into<VertexSet>) -> Self {
        Self { declared: declared.into(), ..self }
    }

    /// How many times the first update has been read.
    pub fn passes(&self) -> usize {
        self.passes
    }
}

impl<T> FromIterator<T> for MemoryStream
where
    BlockBuf: FromIterator<T>,
{
    fn from_iter<I: IntoIterator<Item = T>>(updates: I) -> Self {
        Self { updates: updates.into_iter().collect(), ..Self::default() }
    }
}

impl Stream for MemoryStream {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let (_, unread) = self.updates.as_block().split_at(self.position);
        let (round, _) = unread.split_at(max_blocks.saturating_mul(BLOCK_UPDATES));
        let blocks = round.len().div_ceil(BLOCK_UPDATES);
        (0..blocks).into_par_iter().for_each(|place| {
            let (_, from_here) = round.split_at(place * BLOCK_UPDATES);
            visit(place, from_here.split_at(BLOCK_UPDATES).0);
        });
        self.passes += usize::from(self.position == 0 && blocks > 0);
        self.position += round.len();
        Ok(blocks)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.declared.clone()
    }

    fn is_weighted(&self) -> bool {
        self.updates.as_block().is_weighted()
    }

    fn may_delete(&self) -> bool {
        self.updates.as_block().updates().iter().any(|update| update.delta() < 0)
    }
}

impl Replay for MemoryStream {
    fn rewind(&mut self) -> Result<(), StreamError> {
        self.position = 0;
        Ok(())
    }
}
