//! An exact record of updates, in which deletions cancel whenever it is tidied.

use graph_sketch::Error;
use graph_stream::{Edge, Update, Vertex};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// An edge's updates share one of this many parts, so that a part is tidied within the cache.
const PARTS: usize = 256;

/// Entries in a page. Pages never move, so growing costs no copy and leaves no hole.
const PAGE: usize = 1024;

/// What an entry takes.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>();

/// One copy of an edge: added if its lesser end comes first, and otherwise deleted.
type Entry = [Vertex; 2];

pub(super) struct Log {
    parts: Vec<Part>,
    /// In entries, of which a counted edge takes two.
    size: usize,
}

#[derive(Clone, Default)]
struct Part {
    full: Vec<Vec<Entry>>,
    last: Vec<Entry>,
    counted: Vec<(Edge, i64)>,
}

impl Part {
    /// Returns the entries' worth of room that it took.
    #[inline]
    fn push(&mut self, edge: Edge, delta: i64) -> usize {
        if delta.abs() != 1 {
            self.counted.push((edge, delta));
            return 2;
        }
        if self.last.len() == PAGE {
            self.full.push(std::mem::replace(&mut self.last, Vec::with_capacity(PAGE)));
        }
        let (low, high) = edge.ends();
        self.last.push(std::hint::select_unpredictable(delta > 0, [low, high], [high, low]));
        1
    }

    fn for_each(&self, mut visit: impl FnMut(Edge, i64)) {
        for page in self.full.iter().chain([&self.last]) {
            page.iter().for_each(|&[u, v]| visit(Edge::new(u, v), if u < v { 1 } else { -1 }));
        }
        self.counted.iter().for_each(|&(edge, delta)| visit(edge, delta));
    }
}

impl Log {
    pub(super) fn new() -> Self {
        Self { parts: vec![Part::default(); PARTS], size: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        ENTRY_BYTES * self.size
    }

    /// Records an update that is no self-loop.
    #[inline]
    pub(super) fn push(&mut self, update: Update) {
        let edge = update.edge();
        let part = edge.key().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PARTS.ilog2());
        self.size += self.parts[part as usize].push(edge, update.delta().into());
    }

    /// Leaves the net count of each edge that passes `keep`, and returns how many are not zero.
    pub(super) fn tidy(&mut self, keep: impl Fn(Edge) -> bool + Sync) -> usize {
        let tidy = |counts: &mut FxHashMap<u64, i64>, part: &mut Part| {
            std::mem::take(part).for_each(|edge, delta| {
                if keep(edge) {
                    *counts.entry(edge.key()).or_default() += delta;
                }
            });
            let present = counts.drain().filter(|&(_, count)| count != 0);
            let edges = present.filter_map(|(key, count)| Some((Edge::from_key(key)?, count)));
            let totals = edges.fold((0, 0), |(edges, size), (edge, count)| {
                (edges + 1, size + part.push(edge, count))
            });
            part.counted.shrink_to_fit();
            totals
        };
        let totals = self.parts.par_iter_mut().with_min_len(8).map_init(FxHashMap::default, tidy);
        let (edges, size) = totals.reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        self.size = size;
        edges
    }

    /// Checks a [tidy](Self::tidy) log.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] with the least edge that has a negative count.
    pub(super) fn check_counts(&self) -> Result<(), Error> {
        let least_negative = |part: &Part| {
            let mut negative = Vec::new();
            part.for_each(|edge, count| negative.extend((count < 0).then_some(edge)));
            negative.into_iter().min()
        };
        let least = self.parts.par_iter().filter_map(least_negative).min();
        least.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))
    }

    /// Visits the edges of a [tidy](Self::tidy) log, a part at a time.
    pub(super) fn for_each(&self, mut visit: impl FnMut(&[Edge])) {
        let mut edges = Vec::new();
        for part in &self.parts {
            edges.clear();
            part.for_each(|edge, _| edges.push(edge));
            visit(&edges);
        }
    }
}
