//! A value for every vertex, in memory that follows the vertices in use.

use std::cmp::Reverse;
use std::ops::Range;

use sketch_core::mix;

use crate::Vertex;
use crate::hint::{prefetch, try_reserve_huge};

/// An array up to this size has no spare capacity, and a larger one is freed in steps of it.
const SNUG_BYTES: usize = 2 << 20;

/// Marks an unused place among the scattered ids. This id's own value is kept apart.
const VACANT: Vertex = 0;

/// By default, an array is taken where one id in so many has a value.
const SPREAD: u32 = 4;

/// The scattered ids are counted in this many stretches to find where they are dense.
const STRETCHES: usize = 64;

/// A value for every vertex, which is the default until it is changed.
///
/// Where most ids lie close together their values are a plain array, wherever in the 32 bits that
/// is. Other ids go to a table that takes one cache miss, which [`prefetch`](Self::prefetch) hides.
///
/// ```
/// let mut degrees = graph_stream::VertexMap::<u32>::default();
/// *degrees.get_mut(4_000_000_000) += 1;
/// *degrees.get_mut(7) += 2;
/// assert!(degrees.iter().eq([(7, 2), (4_000_000_000, 1)]));
/// assert_eq!(degrees.get(8), 0);
/// ```
#[derive(Clone, Debug)]
pub struct VertexMap<T> {
    /// The values of the ids from `first`.
    array: Vec<T>,
    first: Vertex,
    /// The others, by linear probing in all but the last place, which is that of [`VACANT`].
    scattered: Vec<(Vertex, T)>,
    scattered_count: usize,
    spread: u32,
}

impl<T: Copy + Default + PartialEq> Default for VertexMap<T> {
    fn default() -> Self {
        Self::with_spread(SPREAD)
    }
}

impl<T: Copy + Default + PartialEq> VertexMap<T> {
    /// A map that takes an array where at least one id in `spread` has a value. The default is
    /// four; more costs memory on ids with gaps, and saves time on ids that arrive in random order.
    pub fn with_spread(spread: u32) -> Self {
        Self { array: Vec::new(), first: 0, scattered: Vec::new(), scattered_count: 0, spread }
    }

    /// The value of `vertex`.
    #[inline(always)]
    pub fn get(&self, vertex: Vertex) -> T {
        match self.array.get(self.place(vertex)) {
            Some(&value) => value,
            None => self.get_scattered(vertex),
        }
    }

    /// The value of `vertex`, to change.
    #[inline(always)]
    pub fn get_mut(&mut self, vertex: Vertex) -> &mut T {
        let place = self.place(vertex);
        if place < self.array.len() { &mut self.array[place] } else { self.claim(vertex) }
    }

    /// Starts fetching the value of `vertex` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, vertex: Vertex) {
        match self.array.get(self.place(vertex)) {
            Some(value) => prefetch(value),
            None => prefetch(self.scattered.as_ptr().wrapping_add(self.home(vertex))),
        }
    }

    /// The values that are not the default, in ascending order of their vertices.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, T)> + '_ {
        let [below, above] = self.sorted_scattered();
        let array = self.array.iter().enumerate().filter(|(_, value)| **value != T::default());
        let array = array.map(|(place, &value)| (self.first + place as Vertex, value));
        below.into_iter().chain(array).chain(above)
    }

    /// In ascending order, every vertex whose value is not the default now, and some others. The
    /// map may change meanwhile.
    pub fn candidates(&self) -> impl Iterator<Item = Vertex> + use<T> {
        let [below, above] =
            self.sorted_scattered().map(|side| side.into_iter().map(|entry| entry.0));
        below.chain(self.span().map(|vertex| vertex as Vertex)).chain(above)
    }

    /// As [`iter`](Self::iter), but frees the memory on the way.
    pub fn drain(self, mut visit: impl FnMut(Vertex, T)) {
        let Self { mut array, first, mut scattered, .. } = self;
        scattered.retain(|entry| entry.1 != T::default());
        scattered.sort_unstable_by_key(|entry| Reverse(entry.0));
        let above =
            Vec::from_iter(scattered.drain(..scattered.partition_point(|entry| entry.0 >= first)));
        drain_back(scattered, |(vertex, value)| visit(vertex, value));
        array.reverse();
        let mut vertex = first;
        drain_back(array, |value| {
            if value != T::default() {
                visit(vertex, value);
            }
            vertex = vertex.wrapping_add(1);
        });
        drain_back(above, |(vertex, value)| visit(vertex, value));
    }

    /// About how many bytes the map takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.array[..]) + size_of_val(&self.scattered[..])
    }

    /// The peak bytes of a default map while it gains so many `vertices`, in any order, whose ids are
    /// spread evenly over `span` ids. It is generous where they are about dense enough for an
    /// array. Ids in clumps can take more: up to four values each, beside the table.
    pub const fn bytes_for(vertices: usize, span: u64) -> usize {
        Self::bytes_with_spread(SPREAD, vertices, span)
    }

    /// As [`bytes_for`](Self::bytes_for), for a map made [`with_spread`](Self::with_spread).
    pub const fn bytes_with_spread(spread: u32, vertices: usize, span: u64) -> usize {
        // The table is rebuilt whenever it is full, beside a list of what it held, until those ids
        // are dense enough for the array.
        let (entry, mut places, mut moved) = (size_of::<(Vertex, T)>(), 0, 0);
        while capacity(spread, places) < vertices {
            moved = capacity(spread, places);
            if span <= spread as u64 * moved as u64 {
                return Self::array_bytes(span) + entry * moved;
            }
            places = places_for(spread, moved);
        }
        // Ids that are about dense enough can be split between the table and an array.
        let is_borderline = span - span / 4 <= spread as u64 * vertices as u64;
        entry * (places + 1 + moved) + if is_borderline { Self::array_bytes(span) } else { 0 }
    }

    const fn array_bytes(span: u64) -> usize {
        size_of::<T>() * (span + 2 * margin(span)) as usize
    }

    /// A default map for so many `vertices` within `ids`, which has its array if they are dense.
    pub(crate) fn expecting(vertices: usize, ids: Range<u64>) -> Self {
        let mut map = Self::default();
        if ids.end - ids.start <= u64::from(SPREAD) * vertices as u64 {
            map.cover(ids, &mut Vec::new());
        }
        map
    }

    /// As [`bytes_for`](Self::bytes_for), for a map that is [`expecting`](Self::expecting) them.
    pub(crate) const fn expected_bytes(vertices: usize, span: u64) -> usize {
        if span <= SPREAD as u64 * vertices as u64 {
            Self::array_bytes(span)
        } else {
            Self::bytes_for(vertices, span)
        }
    }

    /// The most ids that have a value outside the array. [`VACANT`] may be one, and is not counted.
    pub(crate) fn most_scattered(&self) -> usize {
        self.scattered_count + 1
    }

    /// The first id of the array, and its values.
    pub(crate) fn array(&self) -> (Vertex, &[T]) {
        (self.first, &self.array)
    }

    #[inline(always)]
    fn place(&self, vertex: Vertex) -> usize {
        vertex.wrapping_sub(self.first) as usize
    }

    fn span(&self) -> Range<u64> {
        self.first.into()..u64::from(self.first) + self.array.len() as u64
    }

    #[inline(always)]
    fn home(&self, vertex: Vertex) -> usize {
        (mix::scramble(vertex.into()) >> 32) as usize & self.scattered.len().wrapping_sub(2)
    }

    /// Where `vertex` is among the scattered ids, or else where it belongs.
    #[inline(always)]
    fn probe(&self, vertex: Vertex) -> usize {
        if vertex == VACANT {
            return self.scattered.len() - 1;
        }
        let mut place = self.home(vertex);
        while (self.scattered[place].0 != vertex) & (self.scattered[place].0 != VACANT) {
            place = (place + 1) & (self.scattered.len() - 2);
        }
        place
    }

    #[inline(never)]
    fn get_scattered(&self, vertex: Vertex) -> T {
        if self.scattered.is_empty() { T::default() } else { self.scattered[self.probe(vertex)].1 }
    }

    #[inline(never)]
    fn claim(&mut self, vertex: Vertex) -> &mut T {
        if self.scattered_count >= capacity(self.spread, self.scattered.len().saturating_sub(1)) {
            self.rebuild();
            return self.get_mut(vertex);
        }
        let place = self.probe(vertex);
        let (owner, value) = &mut self.scattered[place];
        self.scattered_count += usize::from(*owner != vertex);
        *owner = vertex;
        value
    }

    /// Moves the array over the ids that have become dense, and makes room for more scattered ones.
    #[cold]
    fn rebuild(&mut self) {
        let mut loose = std::mem::take(&mut self.scattered);
        loose.retain(|entry| entry.1 != T::default());
        loose.shrink_to_fit();
        if let Some(wanted) = self.densest_span(&loose) {
            self.cover(wanted, &mut loose);
        }
        let left = loose.iter().filter(|entry| self.place(entry.0) >= self.array.len()).count();
        let places = places_for(self.spread, left);
        lengthen(&mut self.scattered, places + 1, (VACANT, T::default()));
        self.scattered_count = 0;
        for (nth, &(vertex, value)) in loose.iter().enumerate() {
            loose.get(nth + 32).inspect(|later| self.prefetch(later.0));
            *self.get_mut(vertex) = value;
        }
    }

    /// The span of ids, dense enough for an array, that holds the most values. It either takes in
    /// the present array or holds twice as many.
    fn densest_span(&self, loose: &[(Vertex, T)]) -> Option<Range<u64>> {
        let ids = || loose.iter().map(|entry| entry.0);
        let (least, greatest) = (ids().min()?, ids().max()?);
        let shift =
            (u32::BITS - (greatest - least).leading_zeros()).saturating_sub(STRETCHES.ilog2());
        let mut stretches = vec![(0, u64::MAX, 0); STRETCHES];
        for id in ids() {
            let (count, start, end) = &mut stretches[((id - least) >> shift) as usize];
            (*count, *start, *end) =
                (*count + 1, (*start).min(id.into()), (*end).max(u64::from(id) + 1));
        }
        stretches.retain(|&(count, ..)| count > 0);
        let held = self.array.iter().filter(|&&value| value != T::default()).count() as u64;
        let (mut best, mut most, ours) = (None, held, self.span());
        for (nth, &(_, start, _)) in stretches.iter().enumerate() {
            let mut count = 0;
            for &(more, _, end) in &stretches[nth..] {
                count += more;
                let widened = (start.min(ours.start)..end.max(ours.end), count + held);
                for (span, values) in
                    [Some(widened), (count > 2 * held).then_some((start..end, count))]
                        .into_iter()
                        .flatten()
                {
                    if values > most && span.end - span.start <= u64::from(self.spread) * values {
                        (best, most) = (Some(span), values);
                    }
                }
            }
        }
        best
    }

    /// Makes the array span `wanted`, and adds to `loose` the values that it no longer holds.
    fn cover(&mut self, wanted: Range<u64>, loose: &mut Vec<(Vertex, T)>) {
        if wanted.start > self.span().start || wanted.end < self.span().end || self.array.is_empty()
        {
            loose.reserve_exact(self.iter().count());
            loose.extend(self.iter());
            (self.array, self.first) = (Vec::new(), wanted.start as Vertex);
        }
        let (ours, margin) = (self.span(), margin(wanted.end - wanted.start));
        let grows_down = wanted.start < ours.start || ours.is_empty();
        let start = if grows_down { wanted.start.saturating_sub(margin) } else { ours.start };
        let end = if wanted.end > ours.end { (wanted.end + margin).min(1 << 32) } else { ours.end };
        let (length, held, lead) =
            ((end - start) as usize, self.array.len(), (ours.start - start) as usize);
        lengthen(&mut self.array, length, T::default());
        if lead > 0 {
            self.array[..lead + held].rotate_right(lead);
        }
        self.first = start as Vertex;
    }

    /// The scattered values that are not the default, in order: those below the array and above it.
    pub(crate) fn sorted_scattered(&self) -> [Vec<(Vertex, T)>; 2] {
        let used = self.scattered.iter().filter(|entry| entry.1 != T::default());
        let mut sides: [Vec<_>; 2] = used.partition(|entry| entry.0 < self.first).into();
        sides.iter_mut().for_each(|side| side.sort_unstable_by_key(|entry: &(Vertex, T)| entry.0));
        sides
    }
}

/// The scattered ids that so many `places` may hold.
#[inline]
const fn capacity(spread: u32, places: usize) -> usize {
    // While a table is in the cache, a second probe is most of its cost. A map that may spend
    // this much on an array may spend it on avoiding that.
    let is_roomy = spread >= 16 && 1 << 14 <= places && places <= 1 << 19;
    places / 4 * if is_roomy { 1 } else { 3 }
}

/// The places of a table with room for a third more than so many `ids`.
const fn places_for(spread: u32, ids: usize) -> usize {
    let mut places = 4;
    while capacity(spread, places) < ids + ids / 3 + 1 {
        places *= 2;
    }
    places
}

/// The room at each end of an array, which serves ids that are handed out in order.
const fn margin(span: u64) -> u64 {
    span / 16 + 8
}

fn lengthen<I: Copy>(items: &mut Vec<I>, length: usize, filler: I) {
    let more = length - items.len();
    if length * size_of::<I>() <= SNUG_BYTES || try_reserve_huge(items, more).is_err() {
        items.reserve_exact(more);
    }
    items.resize(length, filler);
}

/// Visits `items` from the last, and frees their memory on the way.
fn drain_back<I>(mut items: Vec<I>, mut visit: impl FnMut(I)) {
    while !items.is_empty() {
        let kept = items.len().saturating_sub(SNUG_BYTES / size_of::<I>().max(1));
        items.drain(kept..).rev().for_each(&mut visit);
        items.shrink_to_fit();
    }
}
