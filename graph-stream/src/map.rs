//! A value for every vertex, in memory that follows the vertices in use.

use crate::Vertex;
use crate::hint::{prefer_huge_pages, prefetch};

/// A window holds the ids that agree above this many bits.
const WINDOW_BITS: u32 = 24;
const WINDOW: usize = 1 << WINDOW_BITS;

/// A window of this size takes all its address space at once, so that it never moves again.
const SETTLED_BYTES: usize = 4 << 20;

/// Marks an unused place among the scattered ids. This id itself is always in a window.
const VACANT: Vertex = 0;

/// A value for every vertex, which is the default until it is changed.
///
/// Where ids lie close together the values are a plain array, wherever in the 32 bits that is. Other
/// ids go to a table with one probe's worth of cache misses, which [`prefetch`](Self::prefetch) hides.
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
    /// The values of the first ids of each window.
    windows: Vec<Vec<T>>,
    /// The others, by linear probing. Its length is zero or a power of two.
    scattered: Vec<(Vertex, T)>,
    scattered_count: usize,
    spread: usize,
}

impl<T: Copy + Default + PartialEq> Default for VertexMap<T> {
    fn default() -> Self {
        Self::with_spread(4)
    }
}

#[inline(always)]
fn split(vertex: Vertex) -> (usize, usize) {
    ((vertex >> WINDOW_BITS) as usize, vertex as usize % WINDOW)
}

fn join(window: usize, place: usize) -> Vertex {
    (window << WINDOW_BITS | place) as Vertex
}

impl<T: Copy + Default + PartialEq> VertexMap<T> {
    /// A map that takes an array wherever at least one id in `spread` has a value. The default is
    /// four; more costs memory on ids with gaps, and saves time on ids that arrive in random order.
    pub fn with_spread(spread: usize) -> Self {
        Self { windows: Vec::new(), scattered: Vec::new(), scattered_count: 0, spread }
    }

    /// The value of `vertex`.
    #[inline(always)]
    pub fn get(&self, vertex: Vertex) -> T {
        match self.in_window(vertex) {
            Some(&value) => value,
            None if self.scattered.is_empty() => T::default(),
            None => self.scattered[self.probe(vertex)].1,
        }
    }

    /// The value of `vertex`, to change.
    #[inline(always)]
    pub fn get_mut(&mut self, vertex: Vertex) -> &mut T {
        if self.in_window(vertex).is_none() {
            return self.claim(vertex);
        }
        let (window, place) = split(vertex);
        &mut self.windows[window][place]
    }

    /// Starts fetching the value of `vertex` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, vertex: Vertex) {
        match self.in_window(vertex) {
            Some(value) => prefetch(value),
            None => prefetch(self.scattered.as_ptr().wrapping_add(self.home(vertex))),
        }
    }

    /// The values that are not the default, in ascending order of their vertices.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, T)> + '_ {
        let mut scattered = self.scattered_by_window().into_iter();
        let windows = (0..self.windows.len().max(scattered.len())).flat_map(move |window| {
            let values = self.windows.get(window).map_or(&[][..], Vec::as_slice).iter().enumerate();
            let values = values.map(move |(place, &value)| (join(window, place), value));
            values.chain(scattered.next().unwrap_or_default())
        });
        windows.filter(|&(_, value)| value != T::default())
    }

    /// Visits the values that are not the default in descending order of their vertices, and
    /// frees their memory on the way.
    pub fn drain_descending(mut self, mut visit: impl FnMut(Vertex, T)) {
        let mut scattered = self.scattered_by_window();
        self.scattered = Vec::new();
        scattered.resize_with(scattered.len().max(self.windows.len()), Vec::new);
        self.windows.resize_with(scattered.len(), Vec::new);
        for (window, (mut values, beyond)) in
            self.windows.into_iter().zip(scattered).enumerate().rev()
        {
            beyond.into_iter().rev().for_each(|(vertex, value)| visit(vertex, value));
            while !values.is_empty() {
                let kept = values.len().saturating_sub(SETTLED_BYTES / size_of::<T>().max(1));
                for (place, value) in (kept..values.len()).zip(values.drain(kept..)).rev() {
                    if value != T::default() {
                        visit(join(window, place), value);
                    }
                }
                values.shrink_to_fit();
            }
        }
    }

    /// About how many bytes the map takes.
    pub fn bytes(&self) -> usize {
        let values: usize = self.windows.iter().map(|values| size_of_val(&values[..])).sum();
        size_of_val(&self.windows[..]) + values + size_of_val(&self.scattered[..])
    }

    #[inline(always)]
    fn in_window(&self, vertex: Vertex) -> Option<&T> {
        let (window, place) = split(vertex);
        self.windows.get(window)?.get(place)
    }

    #[inline(always)]
    fn home(&self, vertex: Vertex) -> usize {
        // One product alone crowds ids of some strides together.
        let mixed = u64::from(vertex).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed >> 32) as usize & self.scattered.len().wrapping_sub(1)
    }

    /// Where `vertex` is among the scattered ids, or else where it belongs.
    #[inline(always)]
    fn probe(&self, vertex: Vertex) -> usize {
        let mut place = self.home(vertex);
        while ![vertex, VACANT].contains(&self.scattered[place].0) {
            place = (place + 1) & (self.scattered.len() - 1);
        }
        place
    }

    #[inline(never)]
    fn claim(&mut self, vertex: Vertex) -> &mut T {
        if vertex == VACANT {
            self.rebuild(true);
            return &mut self.windows[0][0];
        }
        if 4 * self.scattered_count >= 3 * self.scattered.len() {
            self.rebuild(false);
            return self.get_mut(vertex);
        }
        let place = self.probe(vertex);
        let (owner, value) = &mut self.scattered[place];
        self.scattered_count += usize::from(*owner == VACANT);
        *owner = vertex;
        value
    }

    /// Extends the windows that have become dense, and makes room for more scattered ids.
    #[cold]
    fn rebuild(&mut self, needs_zero: bool) {
        let mut old = std::mem::take(&mut self.scattered);
        old.retain(|&(vertex, value)| vertex != VACANT && value != T::default());
        old.shrink_to_fit();
        let mut census = [(0, 0); 1 << (32 - WINDOW_BITS)];
        for (window, place) in old.iter().map(|&(vertex, _)| split(vertex)) {
            let (count, reach) = &mut census[window];
            (*count, *reach) = (*count + 1, (*reach).max(place + 1));
        }
        for (window, &(count, reach)) in census.iter().enumerate().filter(|(_, seen)| seen.0 > 0) {
            let values = self.windows.get(window).into_iter().flatten();
            if reach
                <= self.spread * (count + values.filter(|&&value| value != T::default()).count())
            {
                // The margin serves ids that are handed out in order.
                self.extend(window, (reach + reach / 16 + 16).min(WINDOW));
            }
        }
        if needs_zero {
            self.extend(0, 1);
        }
        let left = old.iter().filter(|&&(vertex, _)| self.in_window(vertex).is_none()).count();
        let length = (2 * left).next_power_of_two().max(4);
        self.scattered.reserve_exact(length);
        prefer_huge_pages(&self.scattered);
        self.scattered.resize(length, (VACANT, T::default()));
        self.scattered_count = 0;
        for (nth, &(vertex, value)) in old.iter().enumerate() {
            old.get(nth + 16).inspect(|later| self.prefetch(later.0));
            *self.get_mut(vertex) = value;
        }
    }

    fn extend(&mut self, window: usize, length: usize) {
        self.windows.resize_with(self.windows.len().max(window + 1), Vec::new);
        let values = &mut self.windows[window];
        let Some(more) = length.checked_sub(values.len()) else { return };
        if length * size_of::<T>() <= SETTLED_BYTES
            || values.try_reserve_exact(WINDOW - values.len()).is_err()
        {
            values.reserve_exact(more);
        }
        prefer_huge_pages(values);
        values.resize(length, T::default());
    }

    /// The scattered values that are not the default, in order. They follow those of their window.
    fn scattered_by_window(&self) -> Vec<Vec<(Vertex, T)>> {
        let mut windows: Vec<Vec<_>> = Vec::new();
        for &entry in self.scattered.iter().filter(|entry| entry.1 != T::default()) {
            let (window, _) = split(entry.0);
            windows.resize_with(windows.len().max(window + 1), Vec::new);
            windows[window].push(entry);
        }
        windows.iter_mut().for_each(|entries| entries.sort_unstable_by_key(|entry| entry.0));
        windows
    }
}

/// A set of vertices that is quick to test and to add to, in a bit a vertex where ids are close.
/// A [`VertexSet`](crate::VertexSet) is the better one to keep.
#[derive(Clone, Debug)]
pub struct VertexMarks {
    words: VertexMap<u32>,
    len: usize,
}

impl Default for VertexMarks {
    fn default() -> Self {
        Self { words: VertexMap::with_spread(16), len: 0 }
    }
}

/// The key of the word that holds the mark of `vertex`, in the same window.
#[inline(always)]
fn word_of(vertex: Vertex) -> Vertex {
    let (window, place) = split(vertex);
    join(window, place / 32)
}

/// The vertices that `word` marks, whose lowest bit stands for `first`.
#[inline]
pub(crate) fn bits_of(first: Vertex, word: u32) -> impl Iterator<Item = Vertex> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros())
}

impl VertexMarks {
    /// Whether `vertex` is marked.
    #[inline(always)]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.words.get(word_of(vertex)) >> (vertex % 32) & 1 == 1
    }

    /// Marks `vertex`.
    #[inline(always)]
    pub fn insert(&mut self, vertex: Vertex) {
        let (word, bit) = (self.words.get_mut(word_of(vertex)), 1 << (vertex % 32));
        self.len += usize::from(*word & bit == 0);
        *word |= bit;
    }

    /// Starts fetching the mark of `vertex` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, vertex: Vertex) {
        self.words.prefetch(word_of(vertex));
    }

    /// The number of marked vertices.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no vertex is marked.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The marked vertices in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.words().flat_map(|(first, word)| bits_of(first, word))
    }

    /// About how many bytes the marks take.
    pub fn bytes(&self) -> usize {
        self.words.bytes()
    }

    /// Each word that has a mark, with the vertex of its lowest bit, in ascending order.
    pub(crate) fn words(&self) -> impl Iterator<Item = (Vertex, u32)> + '_ {
        self.words.iter().map(|(key, word)| (join(split(key).0, 32 * split(key).1), word))
    }
}
