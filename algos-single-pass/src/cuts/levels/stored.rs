//! The levels of a graph that is stored whole, a few at a time.

use std::collections::{BTreeMap, BTreeSet};

use graph_solvers::cuts::StrengthSampler;
use graph_stream::{Edge, VertexIndex};
use gsketch_traits::Error;
use gsketch_traits::sparsifier::check_weight;

use super::star::{Found, LevelRules, Spoke};
use crate::StoredGraph;
use crate::sizes::array;

/// Going through the graph once fetches levels until they have so many edges between parts.
const FETCHED_EDGES: usize = 1 << 19;

/// The numbered vertices, and the sampler that has put them in parts.
type Parts<'a> = (&'a VertexIndex, &'a StrengthSampler);

pub(super) struct StoredLevels<'a> {
    graph: &'a StoredGraph,
    rules: &'a LevelRules,
    /// For each level that is not fetched, its edges between parts when they were last counted.
    counts: BTreeMap<u32, usize>,
    fetched: BTreeMap<u32, Vec<Found>>,
}

impl<'a> StoredLevels<'a> {
    /// What the levels that are fetched together take.
    pub(super) fn fetched_bytes(graph: &StoredGraph) -> usize {
        array::<Found>(graph.edge_bound().min(FETCHED_EDGES))
    }

    /// Checks every edge on the way.
    pub(super) fn new(graph: &'a StoredGraph, rules: &'a LevelRules) -> Result<Self, Error> {
        graph.check(|entry| check_weight(entry.weighted()))?;
        let mut levels = Self { graph, rules, counts: BTreeMap::new(), fetched: BTreeMap::new() };
        levels.fetch(0, None);
        Ok(levels)
    }

    pub(super) fn levels(&self) -> BTreeSet<u32> {
        self.counts.keys().copied().collect()
    }

    /// The edges of `level` that lie between parts, in ascending order. Levels must ascend.
    pub(super) fn take(&mut self, level: u32, parts: Parts<'_>) -> Vec<Found> {
        if self.counts.contains_key(&level) {
            let mut total = 0;
            let together = self.counts.iter().take_while(|(_, count)| {
                total += *count;
                total <= FETCHED_EDGES.max(2 * parts.0.len())
            });
            let last = together.last().map_or(level, |(&last, _)| last);
            self.fetch(last + 1, Some(parts));
        }
        let mut found = self.fetched.remove(&level).unwrap_or_default();
        found.retain(|&(owner, spoke)| separates(parts, spoke.edge(owner).edge()));
        found.sort_unstable_by_key(|&(owner, spoke)| spoke.edge(owner));
        found
    }

    /// Fetches the remaining levels below `end`, and counts the others again.
    fn fetch(&mut self, end: u32, parts: Option<Parts<'_>>) {
        let first = self.counts.keys().next().copied().unwrap_or(0);
        let folded = self.graph.fold_parts(|(found, counts): &mut (Vec<_>, Vec<usize>), entry| {
            let (edge, weight) = (entry.edge(), entry.weight());
            if weight.value() == 0.0 || parts.is_some_and(|parts| !separates(parts, edge)) {
                return;
            }
            let level = self.rules.level(entry.weighted());
            if level >= end {
                counts.resize(counts.len().max(level as usize + 1), 0);
                counts[level as usize] += 1;
            } else if level >= first {
                found.push((
                    level,
                    edge.low(),
                    Spoke { other: edge.high(), weight, copies: entry.copies() as i32 },
                ));
            }
        });
        self.counts.clear();
        for (found, counts) in folded {
            for (level, owner, spoke) in found {
                self.fetched.entry(level).or_default().push((owner, spoke));
            }
            for (level, count) in (0..).zip(counts).filter(|it| it.1 > 0) {
                *self.counts.entry(level).or_default() += count;
            }
        }
    }
}

#[inline]
fn separates((index, sampler): Parts<'_>, edge: Edge) -> bool {
    index.to_nodes(edge).is_some_and(|edge| sampler.separates(edge))
}
