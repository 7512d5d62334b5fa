//! Sharing a budget between the labels, the algorithm and a sample.

use graph_stream::Stream;
use gsketch_traits::{Error, SampledEdge};

use super::engine::Passes;
use super::log::Log;
use super::needs::Holder;
use super::sampler::table_limit;
use crate::defaults::{EdgeSampler, EdgeTable};

/// Without p, a log that is read through takes this much, or three times the least if that is more.
pub(super) const LOG_BYTES: usize = 32 << 20;

/// Without p, a first sample for a solver has this many edges, or four times the least.
const SOLVED_EDGES: usize = 1 << 19;

/// With fewer, luck alone could leave a sample empty.
pub(super) const LEAST_EDGES: usize = 64;

/// A table that comes back empty shows that a rate twelve times as high would fit this many edges.
pub(super) const LEAST_TABLE_EDGES: usize = 256;

/// The entries of a log that take the room of one edge in a table and in what that gives back.
pub(super) const TABLE_ENTRIES: usize = 6;

impl Passes<'_> {
    /// States the bytes that the algorithm keeps from now on. One that solves its samples states
    /// only what is over its needs.
    pub(crate) fn keep(&mut self, bytes: usize) {
        self.kept_bytes = bytes;
    }

    /// Counts `bytes` that the algorithm holds now towards the peak, and against the budget.
    pub(crate) fn note(&mut self, bytes: usize) -> Result<(), Error> {
        self.note_peak(bytes);
        self.check(bytes).map_err(Error::midway)
    }

    pub(crate) fn note_peak(&mut self, bytes: usize) {
        self.run.peak_bytes = self.run.peak_bytes.max(self.named.bytes() + bytes);
    }

    /// Fails unless `bytes` fit beside the labels and the marks of the vertices.
    pub(crate) fn check(&self, bytes: usize) -> Result<(), Error> {
        self.config.check_memory(self.with_labels(bytes))
    }

    pub(super) fn with_labels(&self, bytes: usize) -> usize {
        bytes.saturating_add(self.held_bytes() + self.named.bytes())
    }

    /// What the algorithm holds of its own, with a sample of so many `edges`.
    pub(super) fn own_bytes(&self, edges: usize) -> usize {
        let stated = (self.needs.sampling)(self.size(edges));
        if self.needs.is_solved { stated + self.kept_bytes } else { stated.max(self.kept_bytes) }
    }

    /// What a pass takes, beside the labels, if `holder` has room for so many `edges`.
    pub(crate) fn pass_bytes(&self, holder: Holder, edges: usize) -> usize {
        let (weighted, listed) = (self.needs.weighted, size_of::<SampledEdge>() * edges);
        let sample = match holder {
            Holder::Log => Log::bytes_for(edges, weighted),
            Holder::Table => EdgeTable::new(edges, weighted, self.config).max_bytes() + listed,
            Holder::Sampler(_) => {
                let table = EdgeSampler::new(edges, weighted, self.config).table_bytes();
                table_limit(&self.config) * table + size_of::<EdgeSampler>() + listed
            }
        };
        sample.saturating_add(self.own_bytes(edges))
    }

    fn least_edges(&self) -> usize {
        LEAST_EDGES.max((self.needs.least_per_vertex * self.named.len() as f64).ceil() as usize)
    }

    /// The least with which passes make progress, beside the labels.
    pub(crate) fn least_bytes(&self) -> usize {
        let usual = self.pass_bytes(self.needs.holder, self.least_edges());
        usual.max(self.pass_bytes(Holder::Table, LEAST_TABLE_EDGES))
    }

    /// The most edges in the algorithm's next sample.
    pub(crate) fn edge_budget(&self) -> usize {
        self.room(self.needs.holder)
    }

    /// The most edges that `holder` may have room for.
    pub(crate) fn room(&self, holder: Holder) -> usize {
        if let Some(room) = self.fixed_room {
            return room;
        }
        let least = self.least_edges();
        let wanted = self.wanted_edges(holder, least).max(least);
        let Some(budget) = self.config.memory() else { return wanted };
        // What goes beyond the least leaves an eighth of the budget for reading the stream.
        let share = |edges| if edges <= least { budget } else { budget - budget / 8 };
        let (mut fits, mut too_many) = (LEAST_EDGES, wanted + 1);
        while fits + 1 < too_many {
            let middle = fits.midpoint(too_many);
            if self.with_labels(self.pass_bytes(holder, middle)) <= share(middle) {
                fits = middle;
            } else {
                too_many = middle;
            }
        }
        fits
    }

    /// A sampler is sized before the vertices are known, and must fit whatever they turn out to be.
    pub(super) fn first_sampler_room(&self) -> usize {
        self.edge_budget().min(self.config.memory().map_or(usize::MAX, |_| self.least_edges()))
    }

    fn wanted_edges(&self, holder: Holder, least: usize) -> usize {
        // No machine holds more, and their bytes cannot overflow.
        const MOST_EDGES: usize = usize::MAX >> (usize::BITS / 2 - 4);
        if let Some(p) = self.config.p() {
            return MOST_EDGES.min((self.named.len() as f64).powf(1.0 + 1.0 / p) as usize);
        }
        if self.needs.is_solved {
            let fills_budget = self.first.is_some() && self.config.memory().is_some();
            return if fills_budget { MOST_EDGES } else { SOLVED_EDGES.max(4 * least) };
        }
        let entries = (LOG_BYTES / Log::entry_bytes(self.needs.weighted)).max(3 * least);
        if matches!(holder, Holder::Table) { entries / TABLE_ENTRIES } else { entries }
    }

    /// The room of a log during the first pass, once there has to be a second. A small sample
    /// prepares that as well as a large one.
    pub(super) fn overflowed_room(&self) -> usize {
        let small = (LOG_BYTES / 4 / Log::entry_bytes(false)).max(3 * self.least_edges());
        let is_chosen = self.needs.is_solved || self.config.p().is_some();
        self.room(Holder::Log).min(if is_chosen { usize::MAX } else { small })
    }
}
