//! The reference workloads that published figures are measured on.

use std::fmt;

use rustc_hash::FxHashSet;
use sketch_core::mix::{GOLDEN_PRIME_32, finalise};

use super::Generator;
use super::generator::{Action, lag_bytes, table_bytes, with_deletions};
use super::pairs::feistel;
use crate::{Edge, Vertex};

/// A reference stream. Its updates are promised not to change between releases.
///
/// In all but [`Chain`](Self::Chain), nine vertices in ten share a group, the rest fall into 40
/// more, and every edge between groups is deleted again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Workload {
    /// 2^12 vertices and 4.8 million updates.
    Small,
    /// 2^15 vertices and 28 million updates that leave only long paths: Borůvka's worst case.
    Chain,
    /// 2^19 vertices with power-law degrees, and 19 million updates.
    Sparse,
    /// 2^15 vertices and 190 million updates.
    Dense,
    /// 2^17 vertices and 380 million updates.
    Wide,
}

impl Workload {
    /// Every workload.
    pub const ALL: &[Self] = &[Self::Small, Self::Chain, Self::Sparse, Self::Dense, Self::Wide];

    /// The seed behind the published figures.
    pub const REFERENCE_SEED: u64 = 1;

    /// The name, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Small => "small",
            Self::Chain => "chain",
            Self::Sparse => "sparse",
            Self::Dense => "dense",
            Self::Wide => "wide",
        }
    }

    /// The workload with this [`name`](Self::name), if any.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|workload| workload.name() == name)
    }

    /// The number of vertices.
    pub const fn vertices(self) -> u32 {
        1 << match self {
            Self::Small => 12,
            Self::Chain | Self::Dense => 15,
            Self::Wide => 17,
            Self::Sparse => 19,
        }
    }

    /// The updates that `seed` selects.
    pub fn generate(self, seed: u64) -> Generator {
        let (vertices, draws, key) = (self.vertices(), self.random_edges(), finalise(seed));
        let hash = move |vertex: Vertex| finalise(key ^ u64::from(vertex));
        let group = move |vertex| match hash(vertex) {
            bits if bits % 10 == 0 => 1 + (bits >> 32) % 40,
            _ => 0,
        };
        let by_group = move |(u, v)| (Action::insertion(group(u) == group(v)), (u, v));
        match self {
            Self::Chain => {
                let busy = uniform_pairs(vertices, key).filter(|(u, v)| v - u > 1).take(draws);
                let links = (1..vertices).filter(move |&v| hash(v) % 4096 != 0);
                let lent = busy.map(|ends| (Action::Lend, ends));
                let kept = links.map(|v| (Action::Keep, (v - 1, v)));
                let steps = with_deletions(lent.chain(kept), draws);
                Generator::new(vertices, vertices.into(), lag_bytes(draws), steps)
            }
            Self::Sparse => {
                let insertions = power_law_pairs(vertices, key).take(draws).map(by_group);
                let held = lag_bytes(draws / 8) + table_bytes(draws);
                Generator::new(vertices, draws as u64, held, with_deletions(insertions, draws / 8))
            }
            Self::Small | Self::Dense | Self::Wide => {
                let insertions = uniform_pairs(vertices, key).take(draws).map(by_group);
                let held = lag_bytes(draws / 8);
                Generator::new(vertices, draws as u64, held, with_deletions(insertions, draws / 8))
            }
        }
    }

    const fn random_edges(self) -> usize {
        match self {
            Self::Small => 4_000_000,
            Self::Chain => 14_000_000,
            Self::Sparse => 16_000_000,
            Self::Dense => 160_000_000,
            Self::Wide => 320_000_000,
        }
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Distinct uniform pairs, lesser end first. `vertices` is a power of two.
fn uniform_pairs(vertices: u32, key: u64) -> impl Iterator<Item = (Vertex, Vertex)> {
    (0..).map(move |place| feistel(place, vertices.ilog2(), key)).filter(|(u, v)| u < v)
}

/// Distinct pairs among a few hubs and a long tail, scattered over the ids.
fn power_law_pairs(vertices: u32, key: u64) -> impl Iterator<Item = (Vertex, Vertex)> {
    let draw = move |place: u64| {
        let unit = (finalise(key.wrapping_add(place)) >> 11) as f64 / (1u64 << 53) as f64;
        let rank = (unit * unit * unit * f64::from(vertices)) as u32;
        rank.wrapping_mul(GOLDEN_PRIME_32) % vertices
    };
    let mut seen = FxHashSet::default();
    (0..)
        .map(move |place| (draw(2 * place), draw(2 * place + 1)))
        .filter(move |&(u, v)| u != v && seen.insert(Edge::new(u, v).key()))
}
