//! Streams as a pass sees them: with some updates dropped, or with their memory watched.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use graph_stream::{Block, Stream, StreamError, Update, Visit};

/// Drops updates from a block, judging by their edges alone.
pub(super) type Filter<'a> = dyn Fn(&mut Vec<Update>) + Sync + 'a;

/// Updates that go through a filter together, few enough to stay in the first-level cache.
const TILE: usize = 1024;

/// The updates of `block` that `filter` keeps, and then `keep`.
pub(super) fn filtered(
    block: Block<'_>,
    filter: &Filter<'_>,
    keep: impl Fn(Update) -> bool,
) -> Vec<Update> {
    let (mut kept, mut tile) = (Vec::new(), Vec::new());
    for updates in block.updates().chunks(TILE) {
        tile.extend_from_slice(updates);
        filter(&mut tile);
        for &update in &tile {
            if keep(update) {
                kept.push(update);
            }
        }
        if kept.len() > TILE / 2 {
            kept.reserve_exact(block.len() - kept.len());
        }
        tile.clear();
    }
    kept
}

/// The updates that a filter keeps.
pub(super) struct Filtered<'a>(pub(super) &'a mut dyn Stream, pub(super) &'a Filter<'a>);

impl Stream for Filtered<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let filter = self.1;
        self.0.read(max_blocks, &|place, block| {
            visit(place, Block::new(&filtered(block, filter, |_| true)))
        })
    }
}

/// A stream that tells what it holds while it is borrowed for reading.
pub(super) struct Metered<'a>(pub(super) &'a mut dyn Stream, pub(super) &'a AtomicUsize);

impl Stream for Metered<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        self.0.read(max_blocks, visit).inspect(|_| self.1.store(self.0.held_bytes(), Relaxed))
    }
}
