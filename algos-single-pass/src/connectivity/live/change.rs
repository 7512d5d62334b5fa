//! What an update did to the components.

use std::fmt;

use graph_stream::{Update, Vertex};

/// A component as it was at some moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Component {
    pub(super) id: u64,
    pub(super) size: u64,
}

impl Component {
    /// What a new vertex is. No other id is below 2^32.
    pub(super) fn first_of(vertex: Vertex) -> Self {
        Self { id: vertex.into(), size: 1 }
    }

    /// A number that stays with the larger part through merges and splits, and once given up is
    /// never used again. It says nothing about which vertices are members.
    pub fn id(self) -> u64 {
        self.id
    }

    /// The number of vertices.
    pub fn size(self) -> u64 {
        self.size
    }
}

/// The two ways in which components change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// An insertion joined two components. A new vertex is one.
    Merge,
    /// A deletion parted one.
    Split,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Merge { "merge" } else { "split" })
    }
}

/// A merge or a split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    event: Event,
    ends: (Vertex, Vertex),
    parts: [Component; 2],
}

impl Change {
    #[inline]
    pub(super) fn new(event: Event, update: Update, parts: [Component; 2]) -> Self {
        Self { event, ends: update.ends(), parts }
    }

    /// Which of the two it is.
    pub fn event(&self) -> Event {
        self.event
    }

    /// The update's source and target.
    pub fn ends(&self) -> (Vertex, Vertex) {
        self.ends
    }

    /// The components of the source and the target while they are apart: before a merge, or after
    /// a split.
    pub fn parts(&self) -> [Component; 2] {
        self.parts
    }

    /// The component that the two are together. It has the larger part's id, or of equal parts the
    /// lesser id.
    #[inline]
    pub fn whole(&self) -> Component {
        let [a, b] = self.parts;
        Component {
            id: if (a.size, b.id) > (b.size, a.id) { a.id } else { b.id },
            size: a.size + b.size,
        }
    }
}
