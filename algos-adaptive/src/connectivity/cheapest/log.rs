//! An exact record of updates, in which deletions cancel whenever it is tidied.

use std::hint::select_unpredictable;
use std::sync::Mutex;

use graph_stream::{Edge, Update, Vertex};
use gsketch_traits::Error;
use rayon::prelude::*;

/// An edge's updates share one of this many parts, so that a part is tidied within the cache.
const PARTS: usize = 256;

/// Entries in a page. Pages never move, so growing costs no copy and leaves no hole.
const PAGE: usize = 1024;

const NO_PANIC: &str = "nothing panics under this lock";

/// What an entry takes.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>();

/// One copy of an edge: added if its lesser end comes first, and otherwise deleted.
type Entry = [Vertex; 2];

pub(super) struct Log {
    parts: Vec<Part>,
}

#[derive(Clone, Default)]
struct Part {
    /// All that hold `len` entries are full, but for the last of them.
    pages: Vec<Vec<Entry>>,
    len: usize,
    counted: Vec<(Edge, i64)>,
}

#[inline]
fn scramble(edge: Edge) -> u64 {
    let product = edge.key().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ product >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl Part {
    /// In entries, of which a counted edge takes two.
    fn size(&self) -> usize {
        self.len + 2 * self.counted.len()
    }

    #[inline]
    fn push(&mut self, edge: Edge, delta: i64) {
        match delta.abs() {
            1 => self.push_one(edge, delta > 0),
            // Two copies take no more room than a count, and take it in the pages.
            2 => (0..2).for_each(|_| self.push_one(edge, delta > 0)),
            _ => self.counted.push((edge, delta)),
        }
    }

    #[inline]
    fn push_one(&mut self, edge: Edge, is_added: bool) {
        if self.len / PAGE == self.pages.len() {
            self.pages.push(Vec::with_capacity(if self.len == 0 { 0 } else { PAGE }));
        }
        let (low, high) = edge.ends();
        self.pages[self.len / PAGE].push(select_unpredictable(is_added, [low, high], [high, low]));
        self.len += 1;
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(Edge, i64)) {
        for page in &self.pages {
            page.iter().for_each(|&[u, v]| visit(Edge::new(u, v), if u < v { 1 } else { -1 }));
        }
        self.counted.iter().for_each(|&(edge, delta)| visit(edge, delta));
    }

    /// Replaces the contents by the `counts` that are not zero, in the same pages.
    fn refill(&mut self, counts: &[(Edge, i64)]) {
        self.pages.iter_mut().for_each(Vec::clear);
        self.counted.clear();
        self.len = 0;
        counts
            .iter()
            .filter(|count| count.1 != 0)
            .for_each(|&(edge, count)| self.push(edge, count));
        self.pages.truncate(self.len.div_ceil(PAGE));
        self.counted.shrink_to_fit();
    }

    /// Lists each edge with its net count. `places` is scratch for a table of where they are.
    fn count(&self, counts: &mut Vec<(Edge, i64)>, places: &mut Vec<u32>) {
        let mask = (4 * self.size()).next_power_of_two() - 1;
        places.clear();
        places.resize(mask + 1, 0);
        self.for_each(|edge, delta| {
            let mut at = (scramble(edge) >> 24) as usize & mask;
            while let Some(place) = places[at].checked_sub(1) {
                if let (known, count) = &mut counts[place as usize]
                    && *known == edge
                {
                    return *count += delta;
                }
                at = (at + 1) & mask;
            }
            counts.push((edge, delta));
            places[at] = counts.len() as u32;
        });
    }
}

impl Log {
    pub(super) fn new() -> Self {
        Self { parts: vec![Part::default(); PARTS] }
    }

    pub(super) fn bytes(&self) -> usize {
        ENTRY_BYTES * self.parts.iter().map(Part::size).sum::<usize>()
    }

    /// Records an update that is no self-loop.
    #[inline]
    pub(super) fn push(&mut self, update: Update) {
        let edge = update.edge();
        self.parts[(scramble(edge) >> (64 - PARTS.ilog2())) as usize]
            .push(edge, update.delta().into());
    }

    /// Leaves the net count of each edge, in no more room than its updates took.
    pub(super) fn tidy(&mut self) {
        self.rewrite(Part::count);
    }

    /// Leaves one copy of each present edge, once all updates are in.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] with the least edge that has a negative count.
    pub(super) fn close(&mut self) -> Result<(), Error> {
        let negative = Mutex::new(Vec::new());
        self.rewrite(|part, counts, places| {
            part.count(counts, places);
            counts.iter_mut().for_each(|(_, count)| *count = count.signum());
            let least = counts.iter().filter(|count| count.1 < 0).map(|count| count.0).min();
            negative.lock().expect(NO_PANIC).extend(least);
        });
        let least = negative.into_inner().expect(NO_PANIC).into_iter().min();
        least.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))
    }

    /// Forgets the edges that do not pass `keep`.
    pub(super) fn retain(&mut self, keep: impl Fn(Edge) -> bool + Sync) {
        self.rewrite(|part, counts, _| {
            part.for_each(|edge, count| counts.push((edge, count * i64::from(keep(edge)))))
        });
    }

    fn rewrite(&mut self, list: impl Fn(&Part, &mut Vec<(Edge, i64)>, &mut Vec<u32>) + Sync) {
        self.parts.par_iter_mut().with_min_len(16).for_each_init(
            Default::default,
            |(counts, places), part| {
                Vec::clear(counts);
                list(part, counts, places);
                part.refill(counts);
            },
        );
    }

    /// Visits the edges of a [closed](Self::close) log, a part at a time.
    pub(super) fn for_each(&self, mut visit: impl FnMut(&[Edge])) {
        let mut edges = Vec::new();
        for part in &self.parts {
            edges.clear();
            part.for_each(|edge, _| edges.push(edge));
            visit(&edges);
        }
    }
}
