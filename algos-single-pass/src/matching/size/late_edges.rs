//! Matching size at bounded arboricity under insertions, by counting late edges.
//!
//! McGregor and Vorotnikova, *A Simple, Space-Efficient, Streaming Algorithm for Matchings in Low
//! Arboricity Graphs*.
//!
//! An edge is *late* while at most α other edges have arrived after it at each of its ends. With
//! arboricity α there are from one to α + 2 late edges for each edge of a maximum matching
//!. A repeat counts as the edge moving to the end of the stream, which
//! leaves a stream of the simple graph.

use graph_stream::{Edge, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use rustc_hash::FxHashMap;
use sketch_core::{FastHash, Footprint};

use super::{MatchingSize, require_arboricity};
use crate::sizes::map_bytes;

/// Bounds the size of a maximum matching within a factor of about α + 2 in a graph of arboricity
/// α, holding O(1/ε²) edges and their neighbours. A planar graph has arboricity at most three.
///
/// The lower bound holds for any graph. The upper bound rests on the arboricity, which so little
/// space cannot check.
///
/// ```
/// use algos_single_pass::{Config, matching::InsertOnlyMatchingSize, prelude::*};
///
/// let mut summary = InsertOnlyMatchingSize::new(1, 0.2, Config::new())?;
/// (1..100_000).for_each(|v| summary.insert(v - 1, v));
/// let size = summary.matching_size()?;
/// assert!((size.lower_bound()..=size.upper_bound()).contains(&50_000));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyMatchingSize {
    config: Config,
    arboricity: usize,
    epsilon: f64,
    capacity: usize,
    hash: FastHash,
    /// An edge is sampled if its hash starts with this many zeros.
    halvings: u32,
    /// The sampled late edges.
    sample: FxHashMap<Edge, ()>,
    ends: FxHashMap<Vertex, End>,
    /// The most late edges that there have been, as estimated at the time.
    peak: f64,
}

/// An end of sampled edges.
#[derive(Clone, Debug, Default)]
struct End {
    /// The last α + 1 distinct neighbours, oldest first.
    recent: Vec<Vertex>,
    sampled_edges: usize,
}

impl InsertOnlyMatchingSize {
    /// No edges yet, of a graph whose arboricity is at most `arboricity`. Sampling widens each
    /// bound by a share `epsilon`.
    ///
    /// # Errors
    /// Unless `arboricity` is from 1 to 2^20 and `epsilon` strictly between zero and one.
    pub fn new(arboricity: usize, epsilon: f64, config: Config) -> Result<Self, Error> {
        require_arboricity(arboricity)?;
        Error::require_fraction("epsilon", epsilon)?;
        // Chernoff's bound over 2^64 prefixes, or else about five standard errors at half full.
        let nats = 46.0 - config.failure_probability().ln();
        let factor = if config.paper_constants() { 12.0 * nats.ceil() } else { 50.0 };
        Ok(Self {
            config,
            arboricity,
            epsilon,
            capacity: (factor / (epsilon * epsilon)) as usize,
            hash: FastHash::new(config.seed().derive("late edge", 0)),
            halvings: 0,
            sample: FxHashMap::default(),
            ends: FxHashMap::default(),
            peak: 0.0,
        })
    }

    /// Bounds on the size.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn matching_size(&self) -> Result<MatchingSize, Error> {
        self.config().check_footprint(self)?;
        let (error, guarantee) = match (self.halvings, self.config.paper_constants()) {
            (0, _) => (0.0, Guarantee::Exact),
            (_, true) => (self.epsilon, Guarantee::Probable),
            (_, false) => (self.epsilon, Guarantee::Calibrated),
        };
        let lower = self.peak / ((self.arboricity as f64 + 2.0) * (1.0 + error));
        Ok(MatchingSize::between(lower, self.peak / (1.0 - error), guarantee))
    }

    fn is_sampled(&self, edge: Edge) -> bool {
        self.hash.hash(edge.key()).leading_zeros() >= self.halvings
    }

    /// Makes `neighbour` the latest at `vertex`, and drops the edge that is then no longer late.
    fn note(&mut self, vertex: Vertex, neighbour: Vertex) {
        let Some(End { recent, .. }) = self.ends.get_mut(&vertex) else { return };
        recent.retain(|&other| other != neighbour);
        let oldest = (recent.len() > self.arboricity).then(|| recent.remove(0));
        recent.push(neighbour);
        if let Some(oldest) = oldest {
            self.forget(Edge::new(vertex, oldest));
        }
    }

    fn forget(&mut self, edge: Edge) {
        if self.sample.remove(&edge).is_some() {
            for vertex in [edge.low(), edge.high()] {
                let end = self.ends.get_mut(&vertex).expect("a sampled edge has its ends");
                end.sampled_edges -= 1;
                if end.sampled_edges == 0 {
                    self.ends.remove(&vertex);
                }
            }
        }
    }
}

impl InsertOnly for InsertOnlyMatchingSize {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        let edge = Edge::new(u, v);
        if edge.is_loop() {
            return;
        }
        if self.is_sampled(edge) && self.sample.insert(edge, ()).is_none() {
            [u, v].into_iter().for_each(|end| self.ends.entry(end).or_default().sampled_edges += 1);
        }
        self.note(u, v);
        self.note(v, u);
        while self.sample.len() > self.capacity {
            self.halvings += 1;
            let dropped = self.sample.keys().copied().filter(|&edge| !self.is_sampled(edge));
            dropped.collect::<Vec<_>>().into_iter().for_each(|edge| self.forget(edge));
        }
        self.peak = self.peak.max(self.sample.len() as f64 * (1_u128 << self.halvings) as f64);
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

impl Footprint for InsertOnlyMatchingSize {
    fn sketch_bytes(&self) -> usize {
        let recent = self.ends.values().map(|end| end.recent.capacity() * size_of::<Vertex>());
        size_of::<Self>() + map_bytes(&self.sample) + map_bytes(&self.ends) + recent.sum::<usize>()
    }
}
