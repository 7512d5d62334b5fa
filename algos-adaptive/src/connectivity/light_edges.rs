//! A first pass that keeps the lightest edges, whose forest is where Kruskal's algorithm starts.

use graph_stream::{Block, Edge, Stream, StreamExt, VertexMarks, Weight, WeightedEdge};
use graph_traits::{Config, Error};
use rayon::prelude::*;

/// Without a budget the log has this many entries, or so many for each vertex if that is more.
const FREE_ENTRIES: usize = 1 << 20;
const ENTRIES_PER_VERTEX: usize = 16;
const LEAST_ENTRIES: usize = 64;

/// An edge with one weight, and some copies of it.
type Entry = (WeightedEdge, i64);

/// Edges of one weight are in a scrambled order, so that the first of them are a fair sample.
#[inline]
fn rank(edge: WeightedEdge) -> (Weight, u64) {
    let product = edge.edge().key().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (edge.weight(), (product ^ product >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9))
}

/// All updates to the edges below a bound, which falls whenever they are too many.
#[derive(Default)]
pub(super) struct LightEdges {
    entries: Vec<Entry>,
    bound: Option<(Weight, u64)>,
    pub(super) peak_bytes: usize,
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
                let light = all.filter(|&(edge, _)| self.admits(edge) && !edge.edge().is_loop());
                (named.missing_from(block), Vec::from_iter(light))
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
                entries.into_iter().for_each(|entry| self.push(entry, room));
            }
        }
    }

    #[inline]
    fn admits(&self, edge: WeightedEdge) -> bool {
        self.bound.is_none_or(|bound| edge.weight() <= bound.0 && rank(edge) < bound)
    }

    fn push(&mut self, entry: Entry, room: usize) {
        if self.entries.len() >= room {
            self.tidy();
            if self.entries.len() > room / 4 * 3 {
                self.bound = Some(rank(self.entries[room / 2].0));
                self.entries.truncate(room / 2);
            }
        }
        if self.admits(entry.0) {
            self.entries.push(entry);
        }
    }

    fn tidy(&mut self) {
        self.peak_bytes = self.peak_bytes.max(size_of_val(&self.entries[..]));
        self.entries.par_sort_unstable_by_key(|entry| rank(entry.0));
        self.entries.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        self.entries.retain(|entry| entry.1 != 0);
    }

    /// Whether no edge was left out.
    pub(super) fn is_complete(&self) -> bool {
        self.bound.is_none()
    }

    /// Hands over those that are present.
    pub(super) fn close(&mut self) -> Result<impl Iterator<Item = WeightedEdge> + use<>, Error> {
        self.tidy();
        let negative: Option<Edge> =
            self.entries.iter().filter(|it| it.1 < 0).map(|it| it.0.edge()).min();
        negative.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))?;
        Ok(std::mem::take(&mut self.entries).into_iter().map(|entry| entry.0))
    }
}
