//! Exact net counts of some of a vertex's edges.

use sketch_core::codec::{DecodeError, Decoder, Encoder};

use crate::kernel::{HalfEdge, Kernel, prefetch};

/// A multiset of neighbours in about four bytes each. No neighbour is in both of its parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Neighbours {
    /// One entry per copy, unordered, so that an insertion is a push.
    singles: Vec<u32>,
    /// Negative and repeated counts, sorted by neighbour and never zero.
    #[expect(clippy::box_collection, reason = "most vertices have none, and so save 16 bytes")]
    counted: Option<Box<Vec<HalfEdge>>>,
}

/// A borrowed multiset of neighbours, in the two parts of [`Neighbours`].
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    singles: &'a [u32],
    counted: &'a [HalfEdge],
}

impl<'a> Listed<'a> {
    /// One entry per copy.
    pub(super) fn of(singles: &'a [u32]) -> Self {
        Self { singles, counted: &[] }
    }

    /// The entries, if none has a count.
    pub(super) fn as_singles(self) -> Option<&'a [u32]> {
        self.counted.is_empty().then_some(self.singles)
    }

    /// Entries that sum to the net counts. Only a neighbour with a positive count can recur.
    pub(super) fn iter(self) -> impl Iterator<Item = HalfEdge> + 'a {
        let singles = self.singles.iter().map(|&neighbour| HalfEdge { neighbour, delta: 1 });
        singles.chain(self.counted.iter().copied())
    }

    pub(super) fn copies(self, neighbour: u32) -> i32 {
        match self.counted.binary_search_by_key(&neighbour, |half| half.neighbour) {
            Ok(place) => self.counted[place].delta,
            Err(_) => self.singles.iter().filter(|&&other| other == neighbour).count() as i32,
        }
    }

    pub(super) fn first_negative(self) -> Option<u32> {
        self.counted.iter().find(|half| half.delta < 0).map(|half| half.neighbour)
    }

    pub(super) fn encode(self, out: &mut Encoder<'_>) {
        let mut singles = self.singles.to_vec();
        singles.sort_unstable();
        out.list(singles, Encoder::u32);
        out.list(self.counted, |out, half| {
            out.u32(half.neighbour);
            out.u32(half.delta as u32);
        });
    }
}

impl From<Vec<u32>> for Neighbours {
    fn from(singles: Vec<u32>) -> Self {
        Self { singles, counted: None }
    }
}

impl Neighbours {
    /// The size in four-byte words.
    pub(super) fn words(&self) -> usize {
        self.singles.len() + 2 * self.counted().len()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let counted = self.counted.as_ref().map_or(0, |counted| 24 + 8 * counted.capacity());
        4 * self.singles.capacity() + counted
    }

    pub(super) fn listed(&self) -> Listed<'_> {
        Listed { singles: &self.singles, counted: self.counted() }
    }

    /// Starts fetching the ends of the list, where searches start and insertions go.
    pub(super) fn prefetch(&self) {
        let ends = self.singles.as_ptr_range();
        prefetch(ends.start);
        prefetch(ends.end);
    }

    /// Applies the updates of `owner`, whose self-loops are dropped. Repeats are folded whenever
    /// the list doubles or passes `limit` words.
    pub(super) fn apply(&mut self, owner: u32, updates: &[HalfEdge], limit: usize, kernel: Kernel) {
        let before = self.singles.len();
        let is_insertion = |half: &HalfEdge| (half.delta == 1) & (half.neighbour != owner);
        if self.counted.is_none() && updates.iter().fold(true, |all, half| all & is_insertion(half))
        {
            self.make_room(updates.len(), limit);
            self.singles.extend(updates.iter().map(|half| half.neighbour));
        } else {
            if self.singles.capacity() - before < updates.len() {
                self.make_room(greatest_growth(updates), limit);
            }
            for &half in updates.iter().filter(|half| half.neighbour != owner) {
                if half.delta == 1 && self.counted.is_none() {
                    self.singles.push(half.neighbour);
                } else {
                    self.apply_one(half, kernel);
                }
            }
        }
        let doubled = (self.singles.len() | 15).ilog2() > (before | 15).ilog2();
        if (doubled || self.words() > limit) && self.seems_repetitive(kernel) {
            self.fold_repeats();
        }
        // Under churn, every list would otherwise keep the greatest size that it ever had.
        let length = self.singles.len();
        if length < before && self.singles.capacity() > length + length / 3 + 4 {
            // Shrinking in place would leave the heap full of slivers.
            let mut snug = Vec::with_capacity(length + 2);
            snug.append(&mut self.singles);
            self.singles = snug;
        }
    }

    fn make_room(&mut self, growth: usize, limit: usize) {
        let length = self.singles.len();
        if self.singles.capacity() - length < growth {
            // Doubling would waste a third of a sparse graph's memory, but a list that grows by
            // leaps will soon be a sketch anyway.
            let leaps = (4 * (growth & !31)).min(limit.saturating_sub(length + growth));
            self.singles.reserve_exact(growth + leaps.max(2 + length / 6));
        }
    }

    fn apply_one(&mut self, half: HalfEdge, kernel: Kernel) {
        let HalfEdge { neighbour, mut delta } = half;
        let place = self.counted().binary_search_by_key(&neighbour, |half| half.neighbour);
        match place {
            Ok(_) => {}
            Err(_) if delta == 1 => return self.singles.push(neighbour),
            Err(_) => {
                while delta != 0
                    && let Some(single) = position(&self.singles, neighbour, kernel)
                {
                    self.singles.swap_remove(single);
                    delta = delta.wrapping_add(1);
                }
            }
        }
        if delta == 0 {
            return;
        }
        let counted = self.counted.get_or_insert_default();
        match place {
            Ok(place) if counted[place].delta == delta.wrapping_neg() => {
                counted.remove(place);
            }
            Ok(place) => counted[place].delta = counted[place].delta.wrapping_add(delta),
            Err(place) => counted.insert(place, HalfEdge { neighbour, delta }),
        }
        if counted.is_empty() {
            self.counted = None;
        }
    }

    /// Whether any of a few entries is worth a count: far cheaper than sorting to find out.
    fn seems_repetitive(&self, kernel: Kernel) -> bool {
        const PROBES: usize = 4;
        let singles = &self.singles[..];
        kernel.vectorised(
            #[inline(always)]
            || {
                let mut most = 0;
                for probe in singles.iter().rev().step_by((singles.len() / PROBES) | 1) {
                    most = most.max(singles.iter().map(|id| u32::from(id == probe)).sum());
                }
                most > 2
            },
        )
    }

    fn fold_repeats(&mut self) {
        let mut singles = std::mem::take(&mut self.singles);
        let mut counted = self.counted.take().unwrap_or_default();
        singles.sort_unstable();
        for run in singles.chunk_by(|a, b| a == b) {
            // Two copies take no more room than a count.
            if run.len() <= 2 {
                self.singles.extend_from_slice(run);
            } else {
                counted.push(HalfEdge { neighbour: run[0], delta: run.len() as i32 });
            }
        }
        counted.sort_by_key(|half| half.neighbour);
        counted.shrink_to_fit();
        self.singles.shrink_to_fit();
        self.counted = (!counted.is_empty()).then_some(counted);
    }

    fn counted(&self) -> &[HalfEdge] {
        self.counted.as_ref().map_or(&[], |counted| counted)
    }

    pub(super) fn decode(input: &mut Decoder<'_>, owner: u32) -> Result<Self, DecodeError> {
        let singles = input.list(Decoder::u32)?;
        let counted = input
            .list(|input| Ok(HalfEdge { neighbour: input.u32()?, delta: input.u32()? as i32 }))?;
        let sound = singles.is_sorted()
            && counted.is_sorted_by(|a, b| a.neighbour < b.neighbour)
            && counted.iter().all(|half| singles.binary_search(&half.neighbour).is_err());
        let list = Self { singles, counted: (!counted.is_empty()).then(|| Box::new(counted)) };
        let sound =
            sound && list.listed().iter().all(|half| half.neighbour != owner && half.delta != 0);
        DecodeError::unless(sound, "a list of neighbours is malformed")?;
        Ok(list)
    }
}

/// The most entries that `updates` add at any point, if each deletion finds its edge.
fn greatest_growth(updates: &[HalfEdge]) -> usize {
    let (mut net, mut greatest) = (0, 0);
    for half in updates {
        net += half.delta.signum();
        greatest = greatest.max(net);
    }
    greatest as usize
}

/// Where `wanted` is. Testing whole runs without an early exit lets the search vectorise.
#[inline]
pub(super) fn position(ids: &[u32], wanted: u32, kernel: Kernel) -> Option<usize> {
    kernel.vectorised(
        #[inline(always)]
        || {
            let (runs, _) = ids.as_chunks::<16>();
            let holds =
                |run: &[u32; 16]| run.iter().fold(false, |found, &id| found | (id == wanted));
            let start = 16 * runs.iter().position(holds).unwrap_or(runs.len());
            ids[start..].iter().position(|&id| id == wanted).map(|place| start + place)
        },
    )
}
