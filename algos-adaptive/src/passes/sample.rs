//! What a pass gives an algorithm.

use algos_single_pass::StoredGraph;
use graph_stream::cancel::checkpoint;
use graph_stream::{Edge, VertexIndex, Weight};
use gsketch_traits::{EdgeSample, Error, SampledEdge};
use sketch_core::Footprint;

use super::log::Log;
use super::select::Rule;

/// [`Sample::for_batches`] gives at most this many batches.
const BATCHES: usize = 256;

/// Some or all of the present edges that passed a filter. Only a log forgets their copies.
pub(crate) struct Sample {
    edges: Edges,
    /// What an importance is multiplied by to give a chance; infinite when complete.
    pub(crate) rate: f64,
    /// Whether edges that came and went left it far smaller than its room.
    pub(super) is_short: bool,
}

enum Edges {
    Logged(Log),
    Listed(Vec<SampledEdge>),
    Stored(StoredGraph),
}

impl Sample {
    pub(super) fn logged(log: Log, is_short: bool) -> Self {
        Self { rate: rate_of(log.rule), edges: Edges::Logged(log), is_short }
    }

    /// Entries that were each taken at this `rate`.
    pub(super) fn listed(entries: Vec<SampledEdge>, rate: f64) -> Self {
        Self { edges: Edges::Listed(entries), rate, is_short: false }
    }

    pub(super) fn drawn(sample: EdgeSample) -> Self {
        // The chance of an edge that is not sure to be sampled is its importance times the rate.
        let probe = if sample.rate() < 1.0 { 1.0 } else { f64::MIN_POSITIVE };
        let rate =
            if sample.is_complete() { f64::INFINITY } else { sample.probability(probe) / probe };
        Self::listed(sample.into_entries(), rate)
    }

    pub(super) fn stored(graph: StoredGraph) -> Result<Self, Error> {
        graph.check(|_| Ok(()))?;
        Ok(Self { edges: Edges::Stored(graph), rate: f64::INFINITY, is_short: false })
    }

    /// Whether these are all the present edges that passed the filter.
    pub(crate) fn is_complete(&self) -> bool {
        self.rate == f64::INFINITY
    }

    /// That of each edge to be in a uniform sample.
    pub(crate) fn chance(&self) -> f64 {
        self.rate.min(1.0)
    }

    /// What tells the lightest edges from the fair part, if it has both.
    pub(crate) fn light_rule(&self) -> Option<Rule> {
        let Edges::Logged(log) = &self.edges else { return None };
        Some(log.rule).filter(|rule| rule.rank_limit > 0 && !rule.is_whole())
    }

    pub(crate) fn len(&self) -> usize {
        match &self.edges {
            Edges::Logged(log) => log.len(),
            Edges::Listed(entries) => entries.len(),
            Edges::Stored(graph) => graph.edge_bound(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match &self.edges {
            Edges::Logged(log) => log.bytes(),
            Edges::Listed(entries) => size_of_val(&entries[..]),
            Edges::Stored(graph) => graph.sketch_bytes(),
        }
    }

    /// A likely upper bound on the edges that a uniform sample is of.
    pub(crate) fn most(&self) -> f64 {
        if self.is_complete() { self.len() as f64 } else { most_behind(self.len(), self.rate) }
    }

    /// A likely lower bound on them.
    pub(super) fn fewest(&self) -> usize {
        let len = self.len() as f64;
        let is_fair = !self.is_complete() && self.light_rule().is_none();
        (if is_fair { (len - DEVIATIONS * len.sqrt()) / self.rate } else { len }) as usize
    }

    #[inline]
    pub(crate) fn for_each(&self, visit: impl FnMut(SampledEdge)) {
        match &self.edges {
            Edges::Logged(log) => log.for_each(visit),
            Edges::Listed(entries) => entries.iter().copied().for_each(visit),
            Edges::Stored(graph) => graph.for_each(visit),
        }
    }

    /// Visits the edges in batches of one size, but for the last.
    pub(crate) fn for_batches(&self, visit: &mut dyn FnMut(&[Edge])) {
        let (size, mut batch) = (self.len().div_ceil(BATCHES), Vec::new());
        self.for_each(|entry| {
            batch.push(entry.edge());
            if batch.len() == size {
                checkpoint();
                visit(&batch);
                batch.clear();
            }
        });
        visit(&batch);
    }

    /// Adds to `items` what `item` makes of each edge, as one between the nodes of `index`.
    pub(crate) fn append_to<T>(
        &self,
        items: &mut Vec<T>,
        index: &VertexIndex,
        mut item: impl FnMut(Edge, Weight) -> Option<T>,
    ) {
        items.reserve_exact(self.len());
        self.for_each(|entry| {
            items.extend(index.to_nodes(entry.edge()).and_then(|edge| item(edge, entry.weight())));
        });
    }
}

pub(super) fn rate_of(rule: Rule) -> f64 {
    if rule.is_whole() { f64::INFINITY } else { rule.chance() }
}

/// A count is this many standard deviations from its mean about once in 30,000 times.
const DEVIATIONS: f64 = 4.0;

/// A likely bound on the edges of which so many were `sampled`, each with `chance`. The last term
/// is for counts near zero.
pub(super) fn most_behind(sampled: usize, chance: f64) -> f64 {
    (sampled as f64 + DEVIATIONS * (sampled as f64).sqrt() + DEVIATIONS * DEVIATIONS) / chance
}
