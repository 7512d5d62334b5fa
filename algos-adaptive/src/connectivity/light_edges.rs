//! A first pass that keeps the lightest edges, where Kruskal's algorithm starts, and a fair sample.

use graph_stream::{Block, Stream, StreamExt, VertexMarks, Weight, WeightedEdge};
use graph_traits::{Config, Error};
use rayon::prelude::*;

/// Without a budget the lightest edges are this many, or so many for each vertex if that is more.
const FREE_ENTRIES: usize = 1 << 20;
const ENTRIES_PER_VERTEX: usize = 16;
const LEAST_ENTRIES: usize = 256;

/// They are this many times the sample.
const SAMPLES: usize = 4;

/// An edge with one weight, and some copies of it.
type Entry = (WeightedEdge, i64);

/// A weight or none, a scrambled edge, and its weight. No two entries have the same.
type Rank = (Weight, u64, Weight);

/// All updates to the edges that rank below a bound, which falls whenever they are too many.
#[derive(Default)]
pub(super) struct Least<const BY_WEIGHT: bool> {
    entries: Vec<Entry>,
    bound: Option<Rank>,
    peak_bytes: usize,
}

impl<const BY_WEIGHT: bool> Least<BY_WEIGHT> {
    #[inline]
    fn rank(edge: WeightedEdge) -> Rank {
        let product = edge.edge().key().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let luck = (product ^ product >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (if BY_WEIGHT { edge.weight() } else { Weight::ONE }, luck, edge.weight())
    }

    #[inline]
    fn admits(&self, edge: WeightedEdge) -> bool {
        self.bound.is_none_or(|bound| {
            let rank = Self::rank(edge);
            (if BY_WEIGHT { rank.0 <= bound.0 } else { rank.1 <= bound.1 }) && rank < bound
        })
    }

    fn push(&mut self, entry: Entry, room: usize) {
        if self.entries.len() >= room {
            self.tidy();
            if self.entries.len() > room / 4 * 3 {
                self.bound = Some(Self::rank(self.entries[room / 2].0));
                self.entries.truncate(room / 2);
            }
        }
        if self.admits(entry.0) {
            self.entries.push(entry);
        }
    }

    fn tidy(&mut self) {
        self.peak_bytes = self.peak_bytes.max(size_of_val(&self.entries[..]));
        self.entries.par_sort_unstable_by_key(|entry| Self::rank(entry.0));
        self.entries.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        self.entries.retain(|entry| entry.1 != 0);
    }

    /// Hands over the edges that are present.
    pub(super) fn close(
        &mut self,
    ) -> Result<impl Iterator<Item = WeightedEdge> + use<BY_WEIGHT>, Error> {
        self.tidy();
        let negative = self.entries.iter().filter(|it| it.1 < 0).map(|it| it.0.edge()).min();
        negative.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))?;
        Ok(std::mem::take(&mut self.entries).into_iter().map(|entry| entry.0))
    }
}

#[derive(Default)]
pub(super) struct LightEdges {
    pub(super) lightest: Least<true>,
    pub(super) sample: Least<false>,
}

impl LightEdges {
    /// Reads `stream` to its end, leaving so many bytes of the budget for each vertex.
    pub(super) fn read(
        &mut self,
        stream: &mut dyn Stream,
        per_vertex: usize,
        config: &Config,
    ) -> Result<(), Error> {
        let mut named = VertexMarks::default();
        loop {
            let select = |block: Block<'_>| {
                let all = block.iter().map(|(update, weight)| {
                    (WeightedEdge::new(update.edge(), weight), i64::from(update.delta()))
                });
                let wanted = all.filter(|&(edge, _)| {
                    (self.lightest.admits(edge) || self.sample.admits(edge))
                        && !edge.edge().is_loop()
                });
                (named.missing_from(block), Vec::from_iter(wanted))
            };
            let round = stream.map_round(config.round_blocks().min(8), select)?;
            if round.is_empty() {
                return Ok(());
            }
            for (unmarked, entries) in round {
                unmarked.into_iter().for_each(|vertex| named.insert(vertex));
                let wanted = FREE_ENTRIES.max(ENTRIES_PER_VERTEX * named.len());
                let spare = |budget: usize| {
                    budget.saturating_sub(stream.held_bytes() + per_vertex * named.len())
                };
                let affordable =
                    config.memory().map_or(usize::MAX, |it| spare(it) / 2 / size_of::<Entry>());
                let room = wanted.min(affordable).max(LEAST_ENTRIES);
                for entry in entries {
                    self.lightest.push(entry, room);
                    self.sample.push(entry, room / SAMPLES);
                }
            }
        }
    }

    /// Whether the lightest edges are all.
    pub(super) fn is_complete(&self) -> bool {
        self.lightest.bound.is_none()
    }

    /// That of each edge to be in the sample.
    pub(super) fn chance(&self) -> f64 {
        self.sample.bound.map_or(1.0, |bound| bound.1 as f64 / u64::MAX as f64)
    }

    pub(super) fn peak_bytes(&self) -> usize {
        self.lightest.peak_bytes + self.sample.peak_bytes
    }
}
