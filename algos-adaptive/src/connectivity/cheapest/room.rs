//! How large a sample may be.

use graph_stream::VertexMarks;
use gsketch_traits::{Config, Error};

use super::log::ENTRY_BYTES;

/// A log may hold this many entries, or so many for each vertex if that is more.
pub(super) const FREE_ENTRIES: usize = 4 << 20;
const ENTRIES_PER_VERTEX: usize = 6;

/// With fewer entries for each vertex, a pass might settle next to nothing.
const LEAST_ENTRIES_PER_VERTEX: usize = 2;
const LEAST_ENTRIES: usize = 64;

/// What decides the size of a sample.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) config: Config,
    /// Whether a log gets only the least room that makes progress.
    pub(super) is_frugal: bool,
    /// What the caller needs for each vertex beside a sample.
    pub(super) vertex_bytes: usize,
    /// What it holds during this pass.
    pub(super) held: usize,
}

impl Room {
    /// The entries that a log may hold beside a stream that holds `stream_bytes`. Without a budget
    /// that is at least `free`.
    ///
    /// # Errors
    /// [`Error::OverBudget`] unless the least log fits.
    pub(super) fn entries(
        &self,
        free: usize,
        vertices: &VertexMarks,
        stream_bytes: usize,
    ) -> Result<usize, Error> {
        let least = LEAST_ENTRIES.max(LEAST_ENTRIES_PER_VERTEX * vertices.len());
        let wanted = match self.config.p() {
            _ if self.is_frugal => least,
            Some(p) => (vertices.len() as f64).powf(1.0 + 1.0 / p) as usize,
            None => free.max(ENTRIES_PER_VERTEX * vertices.len()),
        };
        // A log may run over by an eighth, and tidying it takes a little more.
        let entry_bytes = ENTRY_BYTES + ENTRY_BYTES / 4;
        let beside =
            stream_bytes + vertices.bytes() + self.held.max(self.vertex_bytes * vertices.len());
        self.config.check_memory(beside + entry_bytes * least)?;
        let affordable =
            self.config.memory().map_or(usize::MAX, |budget| (budget - beside) / entry_bytes);
        Ok(wanted.min(affordable).max(least))
    }
}
