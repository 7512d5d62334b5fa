//! Set cover in one pass.
//!
//! Assadi, Khanna and Li, *Tight Bounds for Single-Pass Streaming Complexity of the Set Cover
//! Problem*, the upper bound. Each t consecutive sets are stored as their union, and a cover by
//! unions costs at most t times the best.

use fixedbitset::FixedBitSet;
use graph_solvers::covering::{Search, greedy_coverage, minimum_set_cover};
use graph_stream::{Vertex, VertexSet};
use gsketch_traits::{Config, Error, Guarantee};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;

use super::members::POLISHING_EFFORT;
use crate::sizes::table_bytes;

/// The exact search spells the unions out, so it is tried only up to this many members in all.
const MOST_MEMBERS_TO_SEARCH: u64 = 1 << 20;

/// Covers all the members of m sets over n vertices with few of the sets, in Õ(mn/t + n) bits.
///
/// It keeps the union of each run of t sets, covers with those, and answers with the sets of the
/// chosen runs. That is within t times the optimum where an exact search finishes, and otherwise
/// within t·(1 + ln n).
///
/// ```
/// use algos_single_pass::Config;
/// use algos_single_pass::covering::InsertOnlySetCover;
///
/// let mut summary = InsertOnlySetCover::new(2, Config::new())?;
/// for set in [&[1, 2][..], &[2], &[1, 2, 3], &[4]] {
///     summary.insert(set)?;
/// }
/// assert_eq!(summary.set_cover()?.sets(), [2, 3]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlySetCover {
    config: Config,
    run_len: u64,
    /// Vertices are numbered as they arrive, so that unions compress whatever the ids.
    nodes: FxHashMap<Vertex, u32>,
    largest_set: usize,
    /// Whether each set added to the union of its run.
    contributed: FixedBitSet,
    unions: Vec<VertexSet>,
    union_bytes: usize,
    open_union: Vec<u32>,
    in_open_union: FixedBitSet,
}

impl InsertOnlySetCover {
    /// An empty summary that joins runs of `t` sets. With `t` = 1 it stores every set.
    ///
    /// # Errors
    /// When `t` is zero.
    pub fn new(t: usize, config: Config) -> Result<Self, Error> {
        Error::require(t > 0, "t", "at least 1")?;
        Ok(Self {
            config,
            run_len: t as u64,
            nodes: FxHashMap::default(),
            largest_set: 0,
            contributed: FixedBitSet::new(),
            unions: Vec::new(),
            union_bytes: 0,
            open_union: Vec::new(),
            in_open_union: FixedBitSet::new(),
        })
    }

    /// The settings that the summary was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Adds the next set.
    ///
    /// # Errors
    /// When the summary has outgrown its memory budget.
    pub fn insert(&mut self, members: &[Vertex]) -> Result<(), Error> {
        let before = self.open_union.len();
        self.in_open_union.grow(self.nodes.len() + members.len());
        for &member in members {
            let next = self.nodes.len() as u32;
            let node = *self.nodes.entry(member).or_insert(next);
            if !self.in_open_union.put(node as usize) {
                self.open_union.push(node);
            }
        }
        self.largest_set = self.largest_set.max(members.len());
        let place = self.contributed.len();
        self.contributed.grow(place + 1);
        self.contributed.set(place, self.open_union.len() > before);
        if (place as u64 + 1).is_multiple_of(self.run_len) {
            self.open_union.iter().for_each(|&node| self.in_open_union.remove(node as usize));
            // The copy has no spare capacity.
            let union = VertexSet::from_iter(self.open_union.drain(..)).clone();
            // Each stretch of 2^16 nodes that it touches has a header besides.
            let stretches = (1 + (self.nodes.len() >> 16)).min(union.len() as usize);
            self.union_bytes += union.bytes() + 32 * stretches;
            self.unions.push(union);
        }
        self.config.check_memory(self.sketch_bytes())
    }

    /// Sets that together hold every vertex seen so far.
    ///
    /// # Errors
    /// Never, as there is nothing to decode.
    pub fn set_cover(&self) -> Result<SetCover, Error> {
        self.config().check_footprint(self)?;
        let open: VertexSet = self.open_union.iter().copied().collect();
        let unions: Vec<&VertexSet> = self.unions.iter().chain([&open]).collect();
        let nodes = self.nodes.len();
        let greedy = greedy_coverage(nodes, unions.len(), |run| unions[run].iter(), usize::MAX);
        let mut runs = greedy.places().to_vec();

        // The runs of an optimal cover's sets cover too, so bounds on runs are bounds on sets.
        let largest_union = unions.iter().map(|union| union.len()).fold(1, u64::max);
        let mut least = (runs.len() as f64 / (1.0 + (largest_union as f64).ln())).ceil() as usize;
        if unions.iter().map(|union| union.len()).sum::<u64>() <= MOST_MEMBERS_TO_SEARCH {
            let spelt: Vec<Vec<u32>> = unions.iter().map(|union| union.iter().collect()).collect();
            match minimum_set_cover(nodes, &spelt, runs.len().saturating_sub(1), POLISHING_EFFORT) {
                Search::Found(fewer) => {
                    runs = fewer.into_iter().map(|run| run as usize).collect();
                    least = runs.len();
                }
                Search::TooLarge => least = runs.len(),
                Search::GaveUp { at_least } => least = least.max(at_least),
            }
        }
        let sets_of = |run: usize| {
            let first = run as u64 * self.run_len;
            first..first.saturating_add(self.run_len).min(self.contributed.len() as u64)
        };
        let sets = runs.into_iter().flat_map(sets_of);
        Ok(SetCover {
            sets: sets.filter(|&set| self.contributed.contains(set as usize)).collect(),
            vertices: nodes as u64,
            lower_bound: least.max(nodes.div_ceil(self.largest_set.max(1))) as u64,
        })
    }
}

impl Footprint for InsertOnlySetCover {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>()
            + table_bytes::<(Vertex, u32)>(self.nodes.capacity())
            + (self.contributed.len() + self.in_open_union.len()) / 8
            + self.unions.capacity() * size_of::<VertexSet>()
            + self.union_bytes
            + self.open_union.capacity() * size_of::<u32>()
    }
}

/// Sets that together hold every vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetCover {
    sets: Vec<u64>,
    vertices: u64,
    lower_bound: u64,
}

impl SetCover {
    /// The places of the sets in the stream, in ascending order.
    pub fn sets(&self) -> &[u64] {
        &self.sets
    }

    /// The number of vertices covered.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// No cover has fewer sets than this.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// Exact: nothing is random, so the cover and its bound hold for certain.
    pub fn guarantee(&self) -> Guarantee {
        Guarantee::Exact
    }
}
