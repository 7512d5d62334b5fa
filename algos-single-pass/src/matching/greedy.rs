//! Maximal matching under insertions.
//!
//! McGregor, *Graph Stream Algorithms: A Survey*. An edge is taken if both its ends are
//! free, and then blocks at most two of a greatest matching.

use graph_stream::{Edge, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;

use super::Matching;
use crate::sizes::map_bytes;

/// Keeps each edge whose ends are both unmatched, and so at least half as many as any matching.
///
/// ```
/// use algos_single_pass::{Config, matching::InsertOnlyMatching, prelude::*};
///
/// let mut greedy = InsertOnlyMatching::new(Config::new());
/// [(2, 3), (1, 2), (3, 4)].into_iter().for_each(|(u, v)| greedy.insert(u, v));
/// let matching = greedy.matching()?;
/// assert_eq!((matching.size(), matching.upper_bound()), (1, Some(2)));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyMatching {
    config: Config,
    mates: FxHashMap<Vertex, Vertex>,
}

impl InsertOnlyMatching {
    /// No edges.
    pub fn new(config: Config) -> Self {
        Self { config, mates: FxHashMap::default() }
    }

    /// A matching to which no edge can be added.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn matching(&self) -> Result<Matching, Error> {
        self.config().check_footprint(self)?;
        let pairs = self.mates.iter().filter(|(vertex, mate)| vertex < mate);
        let mut edges: Vec<Edge> = pairs.map(|(&vertex, &mate)| Edge::new(vertex, mate)).collect();
        edges.sort_unstable();
        Ok(Matching { edges, upper_bound: Some(self.mates.len()), guarantee: Guarantee::Exact })
    }
}

impl InsertOnly for InsertOnlyMatching {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        if u != v && !self.mates.contains_key(&u) && !self.mates.contains_key(&v) {
            self.mates.extend([(u, v), (v, u)]);
        }
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

impl Footprint for InsertOnlyMatching {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + map_bytes(&self.mates)
    }
}
