//! Matching size from edges in random order.
//!
//! Kapralov, Khanna and Sudan, *Approximating Matching Size from Random Streams*, the main theorem.
//!
//! Vertices are peeled off in rounds of falling degree. Many edges that survive a low threshold
//! hold a large matching, and the peeled vertices with the surviving edges make a vertex cover.

use std::collections::BTreeSet;

use graph_solvers::matching::matching_among;
use graph_stream::{Edge, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;

use super::MatchingSize;
use super::peeling::{Probe, Rounds};
use crate::sizes::map_bytes;

/// The opening edges that are followed, for each bit in the number of edges.
const PROBES_PER_BIT: usize = 128;
/// How far a judged degree may be from the true one, on average over the probes.
const SLACK: f64 = 2.0;

/// Coarse bounds on the size of a maximum matching in any graph, in polylogarithmic space, if the
/// edges come in uniformly random order and their number is known.
///
/// The bounds are far apart when the stream ends before degrees as low as the graph's can be told
/// apart, or when most of the matching lies in a tiny share of the edges. Copies of an edge must
/// be shuffled like any other edges.
///
/// ```
/// use algos_single_pass::{Config, matching::InsertOnlyRandomOrderMatchingSize, prelude::*};
/// use sketch_core::{Random, Seed};
///
/// let mut edges: Vec<_> = (0..20).flat_map(|hub| (20..5020).map(move |v| (hub, v))).collect();
/// Seed::new(1).rng().shuffle(&mut edges);
/// let mut summary = InsertOnlyRandomOrderMatchingSize::new(100_000, Config::new());
/// edges.into_iter().for_each(|(u, v)| summary.insert(u, v));
/// let size = summary.matching_size()?;
/// assert!(size.lower_bound() == 20 && size.upper_bound() < 1000);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyRandomOrderMatchingSize {
    config: Config,
    rounds: Rounds,
    seen: u64,
    /// The first edges, which are a uniform sample.
    opening: Vec<Edge>,
    probes: Vec<Probe>,
    /// The probes that watch each vertex.
    watchers: FxHashMap<Vertex, BTreeSet<usize>>,
    /// Each watching probe, by the end of its window.
    deadlines: BTreeSet<(u64, usize)>,
}

impl InsertOnlyRandomOrderMatchingSize {
    /// No edges yet, of a stream of `edges` insertions, self-loops and copies included.
    pub fn new(edges: u64, config: Config) -> Self {
        Self {
            config,
            rounds: Rounds { edges },
            seen: 0,
            opening: Vec::new(),
            probes: Vec::new(),
            watchers: FxHashMap::default(),
            deadlines: BTreeSet::new(),
        }
    }

    /// Bounds on the size, once the whole stream has been seen.
    ///
    /// # Errors
    /// When the insertions were not as many as stated, or their order is visibly not random.
    pub fn matching_size(&self) -> Result<MatchingSize, Error> {
        self.config().check_footprint(self)?;
        if self.seen != self.rounds.edges {
            let (seen, stated) = (self.seen, self.rounds.edges);
            return Err(Error::Unsupported(format!("{seen} edges came, not the {stated} stated")));
        }
        let in_opening = matching_among(&self.opening).len();
        if self.opening.len() as u64 == self.seen {
            return Ok(MatchingSize::exactly(in_opening, Guarantee::Exact));
        }
        if self.looks_ordered() {
            return Err(Error::Unsupported("the edges are not in random order".into()));
        }
        let per_probe = self.seen as f64 / self.opening.len() as f64;
        let lower = (per_probe * self.matched_share()).max(in_opening as f64);
        let upper = (per_probe * self.covering_share()).min(self.seen as f64);
        Ok(MatchingSize::between(lower, upper, Guarantee::Calibrated))
    }

    /// Among edges whose ends have degree at most d, one in 2d can be matched.
    fn matched_share(&self) -> f64 {
        let deepest = self.probes.iter().map(Probe::survived).max().unwrap_or(0);
        let share = |round| {
            let count = self.probes.iter().filter(|probe| probe.survived() >= round).count() as f64;
            (count - 3.0 * count.sqrt()) / (2.0 * SLACK * self.rounds.threshold(round).max(1.0))
        };
        (1..=deepest).map(share).fold(0.0, f64::max)
    }

    /// A vertex peeled at threshold d covers d edges, each shared with one other at most. An edge
    /// that survived takes a vertex of its own, and so may each edge of a kind that no probe hit.
    fn covering_share(&self) -> f64 {
        let share = |probe: &Probe| match probe.watch() {
            None => (2.0 * SLACK / self.rounds.threshold(probe.survived() + 1)).min(1.0),
            Some(_) => 1.0,
        };
        let total: f64 = self.probes.iter().map(share).sum();
        total + 3.0 * total.sqrt() + 9.0
    }

    /// In a sorted or crawled file, an edge meets the next far more often than it meets one far off.
    fn looks_ordered(&self) -> bool {
        let meet = |(a, b): &(&Edge, &Edge)| {
            [a.low(), a.high()].iter().any(|end| [b.low(), b.high()].contains(end))
        };
        let half = self.opening.len() / 2;
        let meetings =
            |gap| self.opening[..half].iter().zip(&self.opening[gap..]).filter(meet).count();
        meetings(1) > 2 * meetings(half) + 32
    }

    /// Changes a probe, and files it under what it then watches.
    fn advance(&mut self, number: usize, change: impl FnOnce(&mut Probe)) {
        if let Some((vertex, deadline)) = self.probes[number].watch() {
            self.deadlines.remove(&(deadline, number));
            let watchers = self.watchers.get_mut(&vertex).expect("a watching probe is filed");
            watchers.remove(&number);
            if watchers.is_empty() {
                self.watchers.remove(&vertex);
            }
        }
        change(&mut self.probes[number]);
        self.file(number);
    }

    fn file(&mut self, number: usize) {
        if let Some((vertex, deadline)) = self.probes[number].watch() {
            self.deadlines.insert((deadline, number));
            self.watchers.entry(vertex).or_default().insert(number);
        }
    }
}

impl InsertOnly for InsertOnlyRandomOrderMatchingSize {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        self.seen += 1;
        let (edge, place) = (Edge::new(u, v), self.seen);
        if !edge.is_loop() {
            let watching = |end, other| {
                self.watchers.get(&end).into_iter().flatten().map(move |&number| (number, other))
            };
            for (number, other) in watching(u, v).chain(watching(v, u)).collect::<Vec<_>>() {
                self.advance(number, |probe| probe.meet(other, place));
            }
        }
        while let Some(&(_, number)) = self.deadlines.first().filter(|first| first.0 <= place) {
            self.advance(number, |probe| probe.expire(place));
        }
        if self.opening.len() < PROBES_PER_BIT * (self.rounds.edges | 1 << 8).ilog2() as usize {
            self.opening.push(edge);
            if !edge.is_loop() {
                self.probes.push(Probe::new(edge, place));
                self.file(self.probes.len() - 1);
            }
        }
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

impl Footprint for InsertOnlyRandomOrderMatchingSize {
    fn sketch_bytes(&self) -> usize {
        // A probe is filed in two trees, and may have a node of one to itself.
        let filing = 128 * self.probes.len() + map_bytes(&self.watchers);
        let probes: usize = self.probes.iter().map(Probe::bytes).sum();
        size_of::<Self>() + self.opening.capacity() * size_of::<Edge>() + probes + filing
    }
}
