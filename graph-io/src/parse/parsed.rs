//! What parsing a chunk yields.

use graph_labels::reading::Batch;
use graph_stream::{Block, Update, Vertex, Weight};

use super::Note;
use crate::summary::Counts;
use crate::{Error, Labels, ReadOptions};

#[derive(Debug, Default)]
pub(crate) struct Parsed {
    /// One that adds no copies stands for its two vertices.
    pub(super) updates: Vec<Update>,
    pub(super) has_idle_updates: bool,
    /// For spelling a label.
    pub(super) room: Vec<u8>,
    /// Empty, or one per update.
    pub(super) weights: Vec<Weight>,
    pub(super) times: Vec<Weight>,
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
    /// How many updates only list a vertex.
    pub(super) declarations: u64,
    pub(crate) declared: Option<std::ops::RangeInclusive<Vertex>>,
    /// For each [`Tally`](super::Tally), its first line and its count.
    pub(crate) tallies: [Option<(u64, u64)>; 2],
    /// Whether a missing end was a word, and not an empty field.
    pub(crate) has_marker: bool,
    /// Whether an id such as `7.0` was read as an integer.
    pub(crate) has_rewritten: bool,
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
        self.times.clear();
        self.labels.clear();
        (self.report, self.has_idle_updates) = (Report::default(), false);
    }

    /// Takes the edges out of the updates that weigh too little, and leaves the weights that are passed on.
    pub(super) fn apply_weights(&mut self, options: &ReadOptions) {
        if let Some(least) = options.content.min_weight {
            for (update, weight) in self.updates.iter_mut().zip(&self.weights) {
                let ((u, v), is_kept) = (update.ends(), weight.value() >= least);
                *update = Update::new(u, v, update.delta() * i32::from(is_kept));
                self.has_idle_updates |= !is_kept;
            }
        }
        if !options.content.passes_on_weights() {
            self.weights.clear();
        }
        if options.content.time.is_some() {
            std::mem::swap(&mut self.weights, &mut self.times);
        }
        self.has_idle_updates &= !options.keeps_idle_updates;
    }

    /// Turns each update that adds no copies into self-loops, which every algorithm takes for
    /// vertices.
    fn spell_out_idle_updates(&mut self) {
        for at in 0..self.updates.len() {
            if self.updates[at].delta() == 0 {
                let (u, v) = self.updates[at].ends();
                self.updates[at] = Update::insert(u, u);
                self.updates.extend((u != v).then(|| Update::insert(v, v)));
                self.weights.get_mut(at).into_iter().for_each(|weight| *weight = Weight::ONE);
            }
        }
        if !self.weights.is_empty() {
            self.weights.resize(self.updates.len(), Weight::ONE);
        }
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
                loops += u32::from((low == high) & (update.delta() != 0));
            }
            let updates = self.updates.len() as u64 - self.report.declarations;
            self.report.counts =
                Counts { updates, deletions: deletions.into(), self_loops: loops.into() };
            self.report.span = Some((least, greatest));
        }
        if std::mem::take(&mut self.has_idle_updates) {
            self.spell_out_idle_updates();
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
