//! What parsing a chunk yields.

use graph_stream::{Block, Update, Vertex, Weight};

use super::Note;
use crate::labels::Batch;
use crate::summary::Counts;
use crate::{Error, Labels};

#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub(super) updates: Vec<Update>,
    /// Empty, or one per update.
    pub(super) weights: Vec<Weight>,
    /// The labels of the ends that have no id yet.
    pub(super) labels: Batch,
    pub(crate) report: Report,
}

/// What the file as a whole needs to know about a chunk.
#[derive(Debug, Default)]
pub(crate) struct Report {
    /// Lines, or binary records.
    pub(crate) lines: u64,
    /// Whatever the format's header counts, where that is not updates.
    pub(crate) entries: u64,
    pub(crate) counts: Counts,
    /// The least and greatest vertex, in text.
    pub(crate) span: Option<(Vertex, Vertex)>,
    /// Sums to zero over an adjacency list that gives each edge at both its ends.
    pub(crate) imbalance: u64,
    pub(crate) notes: Vec<(Note, u64)>,
    /// The line and the change of each update to the watched edge.
    pub(crate) watched: Vec<(u64, i32)>,
}

impl Parsed {
    pub(super) fn reset(&mut self, keeps_updates: bool) {
        if !keeps_updates {
            self.updates.clear();
        }
        self.weights.clear();
        self.labels.clear();
        self.report = Report::default();
    }

    pub(crate) fn has_new_labels(&self) -> bool {
        !self.labels.is_empty()
    }

    /// Fills in the ends whose labels have ids already.
    pub(super) fn find_labels(&mut self, labels: &Labels) {
        self.labels.truncate(2 * self.updates.len());
        labels.find_all(&mut self.labels, |end, id| fill_in(&mut self.updates, end, id));
    }

    /// Gives the new labels their ids. Chunks must do so in stream order.
    pub(crate) fn admit_labels(
        &mut self,
        labels: &mut Labels,
        budget: Option<usize>,
    ) -> Result<(), Error> {
        labels.admit_all(&mut self.labels, budget, |end, id| fill_in(&mut self.updates, end, id))
    }

    /// The updates, which are counted into the report unless the parser has done that.
    pub(crate) fn finish(&mut self) -> Block<'_> {
        if self.report.counts.updates == 0 && !self.updates.is_empty() {
            let (mut least, mut greatest, mut deletions, mut loops) = (Vertex::MAX, 0, 0u32, 0u32);
            for update in &self.updates {
                let (low, high) = update.edge().ends();
                (least, greatest) = (least.min(low), greatest.max(high));
                deletions += u32::from(update.delta() < 0);
                loops += u32::from(low == high);
            }
            let updates = self.updates.len() as u64;
            self.report.counts =
                Counts { updates, deletions: deletions.into(), self_loops: loops.into() };
            self.report.span = Some((least, greatest));
        }
        match self.weights.is_empty() {
            true => Block::new(&self.updates),
            false => Block::weighted(&self.updates, &self.weights),
        }
    }
}

/// Sets an `end` of `updates`, counting two to each.
#[inline]
fn fill_in(updates: &mut [Update], end: u32, id: Vertex) {
    let update = &mut updates[end as usize / 2];
    let (u, v) = update.ends();
    let (u, v) = if end.is_multiple_of(2) { (id, v) } else { (u, id) };
    *update = Update::new(u, v, update.delta());
}
