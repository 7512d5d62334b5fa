//! The order of labels, and the least label of each group of vertices.

use std::cmp::Ordering;

use graph_stream::{Vertex, VertexMap};

use crate::digits::is_canonical_integer;
use crate::interner::Interner;
use crate::key::Key;
use crate::label::Label;
use crate::labels::Labels;

/// Members whose labels are fetched together.
const BATCH: usize = 64;

#[inline]
pub(crate) fn compare_keys(left: Key<'_>, right: Key<'_>) -> Ordering {
    if let Some((left, right)) = left.as_integer().zip(right.as_integer()) {
        return left.cmp(&right);
    }
    if let (Key::Text(left), Key::Text(right)) = (left, right)
        && !is_canonical_integer(left)
        && !is_canonical_integer(right)
    {
        return left.cmp(right);
    }
    let [mut ours, mut theirs] = [itoa::Buffer::new(); 2];
    Label::parse(left.spell(&mut ours)).cmp(&Label::parse(right.spell(&mut theirs)))
}

impl Labels {
    /// Orders two vertices by their [labels](Label).
    #[inline]
    pub fn compare(&self, left: Vertex, right: Vertex) -> Ordering {
        if self.is_ordered_by_id() {
            return left.cmp(&right);
        }
        if self.two_sided {
            return self.label(left).cmp(&self.label(right));
        }
        compare_keys(self.key(left), self.key(right))
    }

    /// Whether ids sort as their labels do, which holds when there is no text.
    #[inline]
    pub fn is_ordered_by_id(&self) -> bool {
        self.stored.len() == 0
    }

    /// Given each vertex with the least id of its group, a function from that id to the member
    /// with the least label. It takes four bytes a vertex, or none if ids sort as labels do.
    pub fn least_members<I: IntoIterator<Item = (Vertex, Vertex)>>(
        &self,
        members: I,
    ) -> impl Fn(Vertex) -> Vertex + Sync + use<I> {
        // How far above the least id that member is.
        let mut gaps = VertexMap::<u32>::with_spread(32);
        let mut members = members.into_iter().filter(|(vertex, group)| vertex != group);
        let mut batch = Vec::new();
        while !self.is_ordered_by_id() {
            batch.clear();
            batch.extend(members.by_ref().take(BATCH).inspect(|&(_, group)| gaps.prefetch(group)));
            self.prefetch(batch.iter().map(|&(_, group)| group + gaps.get(group)));
            for &(vertex, group) in &batch {
                if self.compare(vertex, group + gaps.get(group)).is_lt() {
                    *gaps.get_mut(group) = vertex - group;
                }
            }
            if batch.len() < BATCH {
                break;
            }
        }
        move |group| group + gaps.get(group)
    }

    /// Starts fetching the labels of a few dozen `vertices` into the cache.
    #[inline]
    pub fn prefetch(&self, vertices: impl Iterator<Item = Vertex> + Clone) {
        if !self.is_ordered_by_id() {
            let numbers = vertices.filter_map(|vertex| self.ids.number_of(vertex));
            numbers.clone().for_each(|number| self.stored.prefetch_word(number));
            numbers.for_each(|number| Interner::prefetch_text(self.stored.get(number)));
        }
    }

    /// The key of a vertex. In a two-sided graph, one that needs no entry has its id for that.
    #[inline]
    pub(crate) fn key(&self, vertex: Vertex) -> Key<'_> {
        self.ids
            .number_of(vertex)
            .map_or(Key::Unsigned(vertex.into()), |number| self.stored.get(number))
    }
}
