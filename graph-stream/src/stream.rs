//! Streams that can be read once, and streams that can be replayed.

use std::error::Error;
use std::sync::Mutex;

use crate::{Block, BlockBuf, VertexSet};

/// About how many updates a stream puts in a block: few enough to stay in a core's cache.
pub const BLOCK_UPDATES: usize = 1 << 15;

/// Blocks per round for readers with no reason to choose. It is not taken from the thread count,
/// on which no result may depend.
const ROUND_BLOCKS: usize = 32;

/// What a stream calls with each block of a round and the block's place in that round.
pub type Visit<'a> = dyn Fn(usize, Block<'_>) + Sync + 'a;

/// Updates that can be read once, a round of blocks at a time.
///
/// A stream decodes the blocks of a round on the threads of the current [`rayon`] pool, and
/// hands each over on the thread that decoded it, so no single reader limits a consumer. Where
/// the blocks begin and end does not depend on the number of threads.
pub trait Stream: Send {
    /// Reads the next round: calls `visit` once for each of up to `max_blocks` blocks, in any
    /// order and perhaps at once, and returns how many. Zero means that the stream has ended.
    ///
    /// # Errors
    /// The first fault in stream order, after which the blocks of this round mean nothing.
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError>;

    /// The vertices known to exist even if no update names them. Complete once the stream ends.
    fn declared_vertices(&self) -> VertexSet {
        VertexSet::new()
    }

    /// Whether updates carry weights of their own.
    fn is_weighted(&self) -> bool {
        false
    }

    /// Whether an update could be a deletion. A stream that says no must never yield one.
    fn may_delete(&self) -> bool {
        true
    }

    /// The bytes that the stream keeps for its vertices, such as their labels. An algorithm that
    /// shares its memory budget with the stream asks for them as it reads.
    fn held_bytes(&self) -> usize {
        0
    }
}

/// A stream that can be read again from the start.
pub trait Replay: Stream {
    /// Goes back to the start; the same updates follow.
    ///
    /// # Errors
    /// When the source is gone or has changed. A change may also surface from [`Stream::read`].
    fn rewind(&mut self) -> Result<(), StreamError>;

    /// Whether [`rewind`](Self::rewind) can work once reading has begun, as it cannot on a pipe.
    fn can_rewind(&self) -> bool {
        true
    }

    /// Whether a pass that differs from the first is sure to end in an error, so that its reader
    /// need not compare them.
    fn detects_changes(&self) -> bool {
        false
    }
}

/// Ways to consume any [`Stream`].
pub trait StreamExt: Stream {
    /// Reads the next round and returns what `map` made of each block, in stream order. The
    /// result is empty once the stream has ended.
    ///
    /// # Errors
    /// As [`Stream::read`].
    fn map_round<T: Send>(
        &mut self,
        max_blocks: usize,
        map: impl Fn(Block<'_>) -> T + Sync,
    ) -> Result<Vec<T>, StreamError> {
        let slots: Vec<Mutex<Option<T>>> = (0..max_blocks).map(|_| Mutex::new(None)).collect();
        let blocks = self.read(max_blocks, &|place, block| {
            let mapped = map(block);
            *slots[place].lock().expect("nothing panics under this lock") = Some(mapped);
        })?;
        let filled = |slot: Mutex<Option<T>>| slot.into_inner().ok().flatten();
        Ok(slots.into_iter().take(blocks).filter_map(filled).collect())
    }

    /// Reads to the end. `map` runs on blocks in parallel; `fold` gets its results one by one in
    /// stream order. The results of 32 blocks are held at a time.
    ///
    /// # Errors
    /// The stream's first fault, or the first error from `fold`.
    fn map_fold<T: Send, E: From<StreamError>>(
        &mut self,
        map: impl Fn(Block<'_>) -> T + Sync,
        mut fold: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            let round = self.map_round(ROUND_BLOCKS, &map)?;
            if round.is_empty() {
                return Ok(());
            }
            round.into_iter().try_for_each(&mut fold)?;
        }
    }

    /// As [`map_fold`](Self::map_fold), but folds each round while the next is read, so that a
    /// slow `fold` leaves no thread idle. The results of up to 32 blocks are held at a time.
    ///
    /// # Errors
    /// The first error from `fold` or fault of the stream, in stream order.
    fn pipeline<T: Send, E: From<StreamError> + Send>(
        &mut self,
        map: impl Fn(Block<'_>) -> T + Sync,
        mut fold: impl FnMut(T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        // A caller outside the pool would sleep through each round, and the pool between them.
        rayon::scope(|_| {
            let blocks = (4 * rayon::current_num_threads()).min(ROUND_BLOCKS / 2);
            let mut round = self.map_round(blocks, &map)?;
            while !round.is_empty() {
                let (next, folded) = rayon::join(
                    || self.map_round(blocks, &map),
                    || round.into_iter().try_for_each(&mut fold),
                );
                folded?;
                round = next?;
            }
            Ok(())
        })
    }

    /// Reads to the end, giving `consume` each block in stream order.
    ///
    /// # Errors
    /// The stream's first fault, or the first error from `consume`.
    fn for_each_block<E: From<StreamError>>(
        &mut self,
        mut consume: impl FnMut(Block<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.map_fold(|block| BlockBuf::from(block), |block| consume(block.as_block()))
    }
}

impl<S: Stream + ?Sized> StreamExt for S {}

/// A stream could not be read. It shows as its cause does.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct StreamError(Box<dyn Error + Send + Sync>);

impl StreamError {
    /// Wraps the source's own error.
    pub fn new(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(cause.into())
    }

    /// The source's own error, if it is an `E`.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        self.0.downcast_ref()
    }
}
