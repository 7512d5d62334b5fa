//! What an edge sketch gives back.

use graph_stream::{Edge, Weight, WeightedEdge};
use rayon::prelude::*;

use crate::{Error, Guarantee};

/// An edge of one weight with its net count, ordered by edge and then by weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SampledEdge {
    edge: Edge,
    weight: Weight,
    copies: i64,
}

impl SampledEdge {
    /// `copies` of `edge` with this `weight`.
    pub fn new(edge: Edge, weight: Weight, copies: i64) -> Self {
        Self { edge, weight, copies }
    }

    /// The edge.
    pub fn edge(self) -> Edge {
        self.edge
    }

    /// The weight, which is [`Weight::ONE`] from an unweighted sketch.
    pub fn weight(self) -> Weight {
        self.weight
    }

    /// The edge with its weight.
    pub fn weighted(self) -> WeightedEdge {
        WeightedEdge::new(self.edge, self.weight)
    }

    /// Insertions less deletions: never zero, and positive in an [`EdgeSample`].
    pub fn copies(self) -> i64 {
        self.copies
    }
}

/// Some or all of the present edges that passed a filter. Each edge is in it with a known
/// [`probability`](Self::probability), whatever its number of copies.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeSample {
    entries: Vec<SampledEdge>,
    /// What an importance is multiplied by to give a probability; infinite when complete.
    rate: f64,
    exact: bool,
}

impl EdgeSample {
    /// All the edges that passed the filter. `is_exact` says that none was sketched.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one has a negative count.
    pub fn complete(entries: Vec<SampledEdge>, is_exact: bool) -> Result<Self, Error> {
        Self::new(entries, f64::INFINITY, is_exact)
    }

    /// Some edges, each taken with probability min(1, `rate` · its importance).
    ///
    /// # Errors
    /// As [`complete`](Self::complete).
    pub fn at_rate(entries: Vec<SampledEdge>, rate: f64) -> Result<Self, Error> {
        Self::new(entries, rate, false)
    }

    fn new(mut entries: Vec<SampledEdge>, rate: f64, exact: bool) -> Result<Self, Error> {
        entries.shrink_to_fit();
        entries.par_sort_unstable();
        match entries.iter().find(|entry| entry.copies < 0) {
            Some(entry) => Err(Error::NegativeEdge(entry.edge)),
            None => Ok(Self { entries, rate, exact }),
        }
    }

    /// The sample in ascending order. Parallel edges of different weights are neighbours.
    pub fn entries(&self) -> &[SampledEdge] {
        &self.entries
    }

    /// Gives up the [`entries`](Self::entries).
    pub fn into_entries(self) -> Vec<SampledEdge> {
        self.entries
    }

    /// The distinct edges, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.entries.chunk_by(|a, b| a.edge == b.edge).map(|parallel| parallel[0].edge)
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether these are all the present edges that passed the filter.
    pub fn is_complete(&self) -> bool {
        self.rate == f64::INFINITY
    }

    /// Whether the sample is complete and nothing was sketched.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// The chance that an edge of this positive importance had: one when the sample is complete.
    pub fn probability(&self, importance: f64) -> f64 {
        (self.rate * importance).min(1.0)
    }

    /// The chance that each edge had in a uniform sample: one when complete.
    pub fn rate(&self) -> f64 {
        self.probability(1.0)
    }

    /// For a uniform sample, an estimate of how many entries a complete one would have. For
    /// others, sum the reciprocal of each entry's [`probability`](Self::probability).
    pub fn estimated_total(&self) -> f64 {
        self.len() as f64 / self.rate()
    }

    /// Exact or certified when the sample is complete, and otherwise probable.
    pub fn guarantee(&self) -> Guarantee {
        match (self.exact, self.is_complete()) {
            (true, _) => Guarantee::Exact,
            (false, true) => Guarantee::Certified,
            (false, false) => Guarantee::Probable,
        }
    }
}
