//! A process's share of the input, a round of updates at a time.

use graph_io::{GraphReader, Labels};
use graph_stream::{Stream, StreamError, StreamExt, Update};

use crate::letters::BATCH;

/// A round of reading ends at a batch of updates, or when their labels take this much.
const ROUND_BYTES: usize = 3 << 19;

/// How many updates this process has read, and a sum of their hashes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Read {
    pub(super) updates: u64,
    pub(super) digest: u64,
}

impl Read {
    pub(super) fn hash(&mut self, updates: &[Update], labels: &Labels) {
        let hash = |update: &Update| {
            let [u, v] = <[_; 2]>::from(update.ends()).map(|end| labels.name(end).scatter());
            (u ^ v.rotate_left(23)).wrapping_mul(2 * (update.delta() as u32 as u64) + 1)
        };
        self.digest = updates.iter().map(hash).fold(self.digest, u64::wrapping_add);
    }
}

/// How far the passes have come.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) logs: bool,
    /// From zero.
    pub(super) pass: u64,
    pub(super) read: Read,
    /// What the first pass read, once it is over.
    pub(super) whole: Read,
}

pub(super) struct Rounds<'a> {
    pub(super) reader: &'a mut GraphReader,
    /// Read and not yet taken. Their ids are those of the reader's labels until more are read.
    pub(super) waiting: Vec<Update>,
    /// The updates to read at a time.
    pub(super) batch: usize,
}

impl<'a> Rounds<'a> {
    /// With the first block waiting, whatever the number of threads.
    pub(super) fn new(reader: &'a mut GraphReader) -> Result<Self, StreamError> {
        let mut rounds = Self { reader, waiting: Vec::new(), batch: BATCH };
        rounds.read(1, 1).map(|()| rounds)
    }

    /// At most `most` updates, and none only at the end.
    pub(super) fn next(&mut self, most: usize) -> Result<Vec<Update>, StreamError> {
        if self.waiting.is_empty() {
            self.read(self.batch.min(most), rayon::current_num_threads().min(8))?;
        }
        let rest = self.waiting.split_off(most.min(self.waiting.len()));
        Ok(std::mem::replace(&mut self.waiting, rest))
    }

    fn read(&mut self, updates: usize, blocks: usize) -> Result<(), StreamError> {
        let has_list = self.reader.labels().is_closed();
        if !has_list {
            self.reader.forget_labels();
        }
        loop {
            let blocks = self.reader.map_round(blocks, |block| block.updates().to_vec())?;
            blocks.iter().for_each(|block| self.waiting.extend_from_slice(block));
            let is_full = !has_list && self.reader.held_bytes() >= ROUND_BYTES;
            if blocks.is_empty() || self.waiting.len() >= if is_full { 1 } else { updates } {
                return Ok(());
            }
        }
    }
}
