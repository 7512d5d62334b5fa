//! A bit for every vertex.

use crate::{Block, Vertex, VertexMap};

/// So few strays add under a byte a vertex to a map's table.
const MARKS_PER_STRAY: usize = 64;

/// Words are an array where one in so many has a mark.
const SPREAD: u32 = 16;

/// A set of vertices that is quick to test and to add to, in a bit a vertex where ids are close.
/// A [`VertexSet`](crate::VertexSet) is the better one to keep.
#[derive(Clone, Debug)]
pub struct VertexMarks {
    words: VertexMap<u32>,
    len: usize,
    /// Of the marked vertices.
    least: Vertex,
    greatest: Vertex,
}

impl Default for VertexMarks {
    fn default() -> Self {
        Self { words: VertexMap::with_spread(SPREAD), len: 0, least: Vertex::MAX, greatest: 0 }
    }
}

/// The vertices that `word` marks, whose lowest bit stands for `first`.
#[inline]
pub(crate) fn bits_of(first: Vertex, word: u32) -> impl Iterator<Item = Vertex> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros())
}

impl VertexMarks {
    /// Marks the vertices whose values in `map` are not the default.
    pub fn of_values<T: Copy + Default + PartialEq>(map: &VertexMap<T>) -> Self {
        let (mut marks, (first, array)) = (Self::default(), map.array());
        let (head, aligned) = array.split_at((first.wrapping_neg() as usize % 32).min(array.len()));
        let mut start = first;
        for values in std::iter::once(head).chain(aligned.chunks(32)) {
            let bits = values
                .iter()
                .rfold(0, |later, &value| 2 * later + u32::from(value != T::default()));
            marks.insert_word(start / 32, bits << (start % 32));
            start = start.wrapping_add(values.len() as u32);
        }
        map.sorted_scattered().into_iter().flatten().for_each(|(vertex, _)| marks.insert(vertex));
        marks
    }

    /// Whether `vertex` is marked.
    #[inline(always)]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.words.get(vertex / 32) >> (vertex % 32) & 1 == 1
    }

    /// Marks `vertex`.
    #[inline(always)]
    pub fn insert(&mut self, vertex: Vertex) {
        self.insert_word(vertex / 32, 1 << (vertex % 32));
    }

    #[inline(always)]
    fn insert_word(&mut self, key: u32, bits: u32) {
        if bits != 0 {
            let word = self.words.get_mut(key);
            self.len += (bits & !*word).count_ones() as usize;
            *word |= bits;
            self.least = self.least.min(32 * key + bits.trailing_zeros());
            self.greatest = self.greatest.max(32 * key + bits.ilog2());
        }
    }

    /// The ends in `block` that are not marked, among some that are.
    pub fn missing_from(&self, block: Block<'_>) -> Vec<Vertex> {
        let ends = block.updates().iter().map(|update| update.ends());
        // Ids that are counted out leave no gaps, and then a range is quicker to test.
        let width = self.greatest.wrapping_sub(self.least);
        let is_within = |end: Vertex| end.wrapping_sub(self.least) <= width;
        if self.len == width as usize + 1
            && ends.clone().fold(true, |all, (u, v)| all & is_within(u) & is_within(v))
        {
            return Vec::new();
        }
        let mut missing = Vec::new();
        ends.filter(|&(u, v)| !(self.contains(u) & self.contains(v)))
            .for_each(|(u, v)| missing.extend([u, v]));
        missing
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

    /// The peak bytes of marking so many `vertices`, whose ids are spread evenly over `span` ids.
    pub const fn bytes_for(vertices: usize, span: u64) -> usize {
        let words = span / 32 + 2;
        let marked = if words < vertices as u64 { words as usize } else { vertices };
        VertexMap::<u32>::bytes_with_spread(SPREAD, marked, words)
    }

    /// The number of ids from the least marked one to the greatest. A few strays far from the rest
    /// are left out, since they cost a [`VertexMap`] next to nothing.
    pub fn span(&self) -> u64 {
        let whole = (u64::from(self.greatest) + 1).saturating_sub(self.least.into());
        let has_few_strays = 32 * self.words.most_scattered() <= self.len() / MARKS_PER_STRAY;
        if has_few_strays { whole.min(32 * self.words.array().1.len() as u64) } else { whole }
    }

    /// Each word that has a mark, with the vertex of its lowest bit, in ascending order.
    pub(crate) fn words(&self) -> impl Iterator<Item = (Vertex, u32)> + '_ {
        self.words.iter().map(|(key, word)| (32 * key, word))
    }
}
