//! The random sets of vertices whose induced subgraphs are sketched.

use fixedbitset::FixedBitSet;
use graph_stream::{Update, Vertex};
use gsketch_traits::Config;
use rustc_hash::FxHashMap;
use sketch_core::FastHash;

use crate::connectivity::bank::Routed;

/// Numbered sets, each of which has each vertex with probability 1/k.
#[derive(Clone, Debug)]
pub(super) struct Subsets {
    pub(super) k: usize,
    pub(super) count: usize,
    hash: FastHash,
}

impl Subsets {
    pub(super) fn new(k: usize, config: &Config) -> Self {
        // A bound on ln(1/δ) read from the exponent, as logarithms differ between platforms.
        let halvings = 1023 - (config.failure_probability().to_bits() >> 52) as usize;
        let surety = (7 * halvings).div_ceil(10);
        let count = match k {
            1 => 1,
            // A set has both ends of an edge and none of k − 1 other vertices at least once in
            // ek² times. There are fewer than n^(k + 1) such choices, and ln n is below 23.
            _ if config.paper_constants() => 3 * k * k * (23 * (k + 1) + surety),
            // Enough for every pair of 100,000 vertices to share a set.
            _ => k * k * (23 + surety),
        };
        Self { k, count, hash: FastHash::new(config.seed().derive("vertex subsets", 0)) }
    }

    /// Sends each update to the sets that have both its ends.
    pub(super) fn route(&self, updates: &[Update]) -> Routed {
        let (mut routed, mut known) = (Routed::default(), FxHashMap::default());
        for update in updates.iter().filter(|update| !update.edge().is_loop()) {
            let (u, v) = update.ends();
            for end in [u, v] {
                known.entry(end).or_insert_with(|| self.sets_with(end));
            }
            for set in known[&u].intersection(&known[&v]) {
                routed.entry(set as u64).or_default().push(*update);
            }
        }
        routed
    }

    fn sets_with(&self, vertex: Vertex) -> FixedBitSet {
        let draw = |set| self.hash.below((set as u64) << 32 | u64::from(vertex), self.k as u64);
        (0..self.count).filter(|&set| draw(set) == 0).collect()
    }
}
