//! A log that keeps the lightest or the luckiest edges. It is far quicker than a sampler, but edges
//! that come and go leave it smaller.

use graph_stream::{Block, Stream, StreamExt, VertexMarks, Weight, WeightedEdge};
use gsketch_traits::{Config, Error, SampledEdge};
use rayon::prelude::*;
use sketch_core::Seed;

/// An edge with one weight, and some copies of it.
pub(crate) type Entry = (WeightedEdge, i64);

/// A weight or none, a scrambled edge, and its weight. No two entries have the same.
type Rank = (Weight, u64, Weight);

/// All updates to the edges that rank below a bound, which falls whenever they are too many.
pub(crate) struct Least<const BY_WEIGHT: bool> {
    key: u64,
    entries: Vec<Entry>,
    bound: Option<Rank>,
    peak_bytes: usize,
}

impl<const BY_WEIGHT: bool> Least<BY_WEIGHT> {
    pub(crate) fn new(seed: Seed) -> Self {
        let key = seed.derive("least edges", BY_WEIGHT.into()).value();
        Self { key, entries: Vec::new(), bound: None, peak_bytes: 0 }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.bound.is_none()
    }

    pub(crate) fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    #[inline]
    fn rank(key: u64, edge: WeightedEdge) -> Rank {
        let product = (edge.edge().key() ^ key).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let luck = (product ^ product >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (if BY_WEIGHT { edge.weight() } else { Weight::ONE }, luck, edge.weight())
    }

    #[inline]
    pub(crate) fn admits(&self, edge: WeightedEdge) -> bool {
        self.bound.is_none_or(|bound| {
            let rank = Self::rank(self.key, edge);
            (if BY_WEIGHT { rank.0 <= bound.0 } else { rank.1 <= bound.1 }) && rank < bound
        })
    }

    pub(crate) fn push(&mut self, entry: Entry, room: usize) {
        if self.entries.len() >= room {
            self.tidy();
            if self.entries.len() > room / 4 * 3 {
                self.bound = Some(Self::rank(self.key, self.entries[room / 2].0));
                self.entries.truncate(room / 2);
            }
        }
        if self.admits(entry.0) {
            self.entries.push(entry);
        }
    }

    fn tidy(&mut self) {
        self.peak_bytes = self.peak_bytes.max(size_of_val(&self.entries[..]));
        self.entries.par_sort_unstable_by_key(|entry| Self::rank(self.key, entry.0));
        self.entries.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        self.entries.retain(|entry| entry.1 != 0);
    }

    /// Hands over the edges that are present.
    pub(crate) fn close(
        &mut self,
    ) -> Result<impl Iterator<Item = SampledEdge> + use<BY_WEIGHT>, Error> {
        self.tidy();
        let negative = self.entries.iter().filter(|it| it.1 < 0).map(|it| it.0.edge()).min();
        negative.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))?;
        Ok(std::mem::take(&mut self.entries)
            .into_iter()
            .map(|(edge, copies)| SampledEdge::new(edge.edge(), edge.weight(), copies)))
    }
}

impl Least<false> {
    /// That of each edge to be kept.
    pub(crate) fn chance(&self) -> f64 {
        self.bound.map_or(1.0, |bound| (bound.1 as f64 + 1.0) / u64::MAX as f64)
    }
}

/// Reads `stream` to its end, and gives `take` its updates, with the bytes that it holds and the
/// number of vertices so far. Only those to edges that are `wanted` are sure to be among them.
pub(crate) fn read_into<L: Sync>(
    logs: &mut L,
    (stream, config): (&mut dyn Stream, &Config),
    wanted: impl Fn(&L, WeightedEdge) -> bool + Sync,
    mut take: impl FnMut(&mut L, Vec<Entry>, (usize, usize)),
) -> Result<(), Error> {
    let mut named = VertexMarks::default();
    loop {
        let select = |block: Block<'_>| {
            let all = block.iter().map(|(update, weight)| {
                (WeightedEdge::new(update.edge(), weight), i64::from(update.delta()))
            });
            let entries = all.filter(|&(edge, _)| wanted(logs, edge) && !edge.edge().is_loop());
            (named.missing_from(block), Vec::from_iter(entries))
        };
        let round = stream.map_round(config.round_blocks().min(8), select)?;
        if round.is_empty() {
            return Ok(());
        }
        for (unmarked, entries) in round {
            unmarked.into_iter().for_each(|vertex| named.insert(vertex));
            take(logs, entries, (stream.held_bytes(), named.len()));
        }
    }
}
