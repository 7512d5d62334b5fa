//! What the engine promises of every algorithm: its answer, method, passes and bytes.

mod algorithms;
mod holding;
mod passes;
mod sweep;

use algos_adaptive::{Edge, MemoryStream, Replay, Stream, StreamError, Update};
use graph_stream::Visit;

/// The bytes of the labels that come only with the last block.
const LATE_LABELS: usize = 1000;

/// A stream that keeps labels, and which may be a pipe.
struct Source {
    updates: MemoryStream,
    labels: usize,
    /// Those that have never been read.
    new_blocks: usize,
    is_pipe: bool,
}

impl Source {
    fn file(updates: &MemoryStream, labels: usize) -> Self {
        let new_blocks = updates.clone().read(usize::MAX, &|_, _| ()).unwrap();
        Self { updates: updates.clone(), labels, new_blocks, is_pipe: false }
    }

    fn pipe(updates: &MemoryStream) -> Self {
        Self { is_pipe: true, ..Self::file(updates, 0) }
    }
}

impl Stream for Source {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let blocks = self.updates.read(max_blocks, visit)?;
        self.new_blocks = self.new_blocks.saturating_sub(blocks);
        Ok(blocks)
    }

    fn is_weighted(&self) -> bool {
        self.updates.is_weighted()
    }

    fn may_delete(&self) -> bool {
        self.updates.may_delete()
    }

    fn held_bytes(&self) -> usize {
        self.labels.saturating_sub(if self.new_blocks > 0 { LATE_LABELS } else { 0 })
    }
}

impl Replay for Source {
    fn rewind(&mut self) -> Result<(), StreamError> {
        assert!(!self.is_pipe || self.updates.passes() == 0, "a pipe was rewound");
        self.updates.rewind()
    }

    fn can_rewind(&self) -> bool {
        !self.is_pipe
    }
}

fn insertions(edges: &[Edge]) -> impl DoubleEndedIterator<Item = Update> + '_ {
    edges.iter().map(|edge| Update::insert(edge.low(), edge.high()))
}

/// The updates that leave `kept`, after all of `passing` have come and gone.
fn with_churn(kept: &[Edge], passing: &[Edge]) -> Vec<Update> {
    let deletions = insertions(passing).map(Update::inverse);
    insertions(passing).chain(insertions(kept)).chain(deletions).collect()
}
