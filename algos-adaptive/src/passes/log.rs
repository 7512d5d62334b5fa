//! An exact record of the updates to a sample of the edges, in which deletions cancel whenever it
//! is tidied. When it stays full, its rule gets stricter, so each edge that is left has its true count.

use std::hint::select_unpredictable;
use std::sync::Mutex;

use graph_stream::cancel::checkpoint;
use graph_stream::{Edge, Vertex, Weight, WeightedEdge};
use gsketch_traits::{Error, SampledEdge};
use rayon::prelude::*;
use sketch_core::mix::scramble;

use super::select::{Rule, word_of};

/// An edge's updates share one of this many parts, so that a part is tidied within the cache.
const PARTS: usize = 256;

/// Entries in a page. Pages never move, so growing costs no copy and leaves no hole.
const PAGE: usize = 1024;

/// The median of this many entries is within a few percent of that of all.
const PROBED_ENTRIES: usize = 1024;

const NO_PANIC: &str = "nothing panics under this lock";

/// One copy of an edge of weight one: added if its lesser end comes first, and otherwise deleted.
type Entry = [Vertex; 2];

/// An edge of any weight, with any number of copies.
type Count = (WeightedEdge, i64);

pub(super) struct Log {
    parts: Vec<Part>,
    weighted: bool,
    pub(super) rule: Rule,
    /// The room that it had when its rule last got stricter.
    pub(super) outgrown_room: usize,
}

#[derive(Clone, Default)]
struct Part {
    /// All that hold `len` entries are full, but for the last of them.
    pages: Vec<Vec<Entry>>,
    len: usize,
    counted: Vec<Count>,
}

impl Part {
    #[inline(always)]
    fn push(&mut self, edge: WeightedEdge, delta: i64) {
        match delta.abs() {
            1 if edge.weight() == Weight::ONE => self.push_one(edge.edge(), delta > 0),
            // Two copies take less room than a count, and take it in the pages.
            2 if edge.weight() == Weight::ONE => {
                (0..2).for_each(|_| self.push_one(edge.edge(), delta > 0));
            }
            _ => self.counted.push((edge, delta)),
        }
    }

    #[cold]
    fn add_page(&mut self) {
        self.pages.push(Vec::with_capacity(if self.len == 0 { 0 } else { PAGE }));
    }

    #[inline(always)]
    fn push_one(&mut self, edge: Edge, is_added: bool) {
        if self.len / PAGE == self.pages.len() {
            self.add_page();
        }
        let (low, high) = edge.ends();
        self.pages[self.len / PAGE].push(select_unpredictable(is_added, [low, high], [high, low]));
        self.len += 1;
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(WeightedEdge, i64)) {
        for page in &self.pages {
            for &[u, v] in page {
                visit(Edge::new(u, v).into(), if u < v { 1 } else { -1 });
            }
        }
        self.counted.iter().for_each(|&(edge, delta)| visit(edge, delta));
    }

    /// Replaces the contents by the `counts` that are not zero, in the same pages.
    fn refill(&mut self, counts: &[Count]) {
        self.pages.iter_mut().for_each(Vec::clear);
        self.counted.clear();
        self.len = 0;
        for &(edge, count) in counts.iter().filter(|count| count.1 != 0) {
            self.push(edge, count);
        }
        self.pages.truncate(self.len.div_ceil(PAGE));
        self.counted.shrink_to_fit();
    }

    /// Lists each edge with its net count. `places` is scratch for a table of where they are.
    fn count(&self, counts: &mut Vec<Count>, places: &mut Vec<u32>) {
        places.clear();
        places.resize((4 * (self.len + self.counted.len())).next_power_of_two(), 0);
        self.for_each(
            #[inline(always)]
            |edge, delta| add_count(counts, places, edge, delta),
        );
    }
}

/// Adds to an edge's count. `places` has a power of two slots, each zero or one past an index.
#[inline(always)]
fn add_count(counts: &mut Vec<Count>, places: &mut [u32], edge: WeightedEdge, delta: i64) {
    let mask = places.len() - 1;
    let mut at = (scramble(word_of(edge)) >> 24) as usize & mask;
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
}

impl Log {
    pub(super) fn new(rule: Rule, weighted: bool) -> Self {
        Self { parts: vec![Part::default(); PARTS], weighted, rule, outgrown_room: 0 }
    }

    pub(super) const fn entry_bytes(weighted: bool) -> usize {
        if weighted { size_of::<Count>() } else { size_of::<Entry>() }
    }

    /// The most that a log with this `room` takes. It may run over by an eighth, and tidying it
    /// takes a little more.
    pub(super) const fn bytes_for(room: usize, weighted: bool) -> usize {
        (room + room / 4) * Self::entry_bytes(weighted)
    }

    pub(super) fn bytes(&self) -> usize {
        let bytes = |part: &Part| size_of::<Entry>() * part.len + size_of_val(&part.counted[..]);
        self.parts.iter().map(bytes).sum()
    }

    /// The number of entries, which once it is closed is that of the edges.
    pub(super) fn len(&self) -> usize {
        self.parts.iter().map(|part| part.len + part.counted.len()).sum()
    }

    /// The room that is in use.
    fn load(&self) -> usize {
        if self.weighted { self.len() } else { self.bytes() / size_of::<Entry>() }
    }

    /// Records an update that is no self-loop, if the rule keeps its edge.
    #[inline]
    pub(super) fn push(&mut self, edge: WeightedEdge, delta: i64) {
        if self.rule.keeps(edge) {
            let part = scramble(word_of(edge)) >> (u64::BITS - PARTS.ilog2());
            self.parts[part as usize].push(edge, delta);
        }
    }

    /// If it is over `room`, tidies it, and tightens the rule until a third of the room is free.
    pub(super) fn make_room(&mut self, room: usize) {
        if self.load() <= room {
            return;
        }
        self.rewrite(Part::count);
        while self.load() > room / 3 * 2 {
            self.tighten();
            let rule = self.rule;
            self.rewrite(|part, counts, _| {
                part.for_each(|edge, count| {
                    counts.push((edge, count * i64::from(rule.keeps(edge))))
                });
            });
            self.outgrown_room = room;
        }
    }

    /// Has the rule keep half of the entries, and if those are the lightest, a fair eighth as well.
    fn tighten(&mut self) {
        let (rule, mut probed) = (&mut self.rule, Vec::new());
        for part in &self.parts {
            if probed.len() < PROBED_ENTRIES {
                part.for_each(|edge, _| probed.push((rule.hash(edge), rule.rank(edge))));
            }
        }
        let (half, eighth) = (probed.len() / 2, probed.len() / 8);
        let drawn = if rule.rank_limit > 0 { eighth } else { half };
        let (_, &mut (hash, _), _) = probed.select_nth_unstable(drawn);
        let (_, &mut (_, rank), _) = probed.select_nth_unstable_by_key(half, |it| it.1);
        rule.most_hash = rule.most_hash.min(hash.saturating_sub(1));
        rule.rank_limit = rule.rank_limit.min(rank);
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
            let least = counts.iter().filter(|count| count.1 < 0).map(|it| it.0.edge()).min();
            negative.lock().expect(NO_PANIC).extend(least);
        });
        let least = negative.into_inner().expect(NO_PANIC).into_iter().min();
        least.map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))
    }

    fn rewrite(&mut self, list: impl Fn(&Part, &mut Vec<Count>, &mut Vec<u32>) + Sync) {
        self.parts.par_iter_mut().with_min_len(16).for_each_init(
            Default::default,
            |(counts, places), part| {
                checkpoint();
                Vec::clear(counts);
                list(part, counts, places);
                part.refill(counts);
            },
        );
    }

    /// Visits the edges of a [closed](Self::close) log, in an order that is all but random.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(SampledEdge)) {
        for part in &self.parts {
            checkpoint();
            part.for_each(|edge, _| visit(SampledEdge::new(edge.edge(), edge.weight(), 1)));
        }
    }
}
