//! Changes to the edges of one vertex.

/// A change to the copies of the edge from some owner to `neighbour`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct HalfEdge {
    pub(crate) neighbour: u32,
    pub(crate) delta: i32,
}

/// Changes in no order. No neighbour is the owner, and no delta is zero.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes<'a> {
    /// Neighbours that gain a copy, and then those that lose one.
    pub(crate) units: &'a [u32],
    /// How many of `units` gain.
    pub(crate) insertions: usize,
    /// Changes of any size.
    pub(crate) counted: &'a [HalfEdge],
}

impl<'a> Changes<'a> {
    pub(crate) fn inserted(self) -> &'a [u32] {
        &self.units[..self.insertions]
    }

    pub(crate) fn deleted(self) -> &'a [u32] {
        &self.units[self.insertions..]
    }

    pub(crate) fn is_empty(self) -> bool {
        self.units.is_empty() && self.counted.is_empty()
    }

    /// Whether there is anything but insertions of one copy.
    pub(crate) fn may_remove(self) -> bool {
        self.insertions < self.units.len() || !self.counted.is_empty()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = HalfEdge> + 'a {
        let with = |delta| move |&neighbour| HalfEdge { neighbour, delta };
        let units = self.inserted().iter().map(with(1)).chain(self.deleted().iter().map(with(-1)));
        units.chain(self.counted.iter().copied())
    }
}

/// Owned [`Changes`].
#[derive(Clone, Debug, Default)]
pub(crate) struct ChangeList {
    units: Vec<u32>,
    insertions: usize,
    counted: Vec<HalfEdge>,
}

impl ChangeList {
    #[inline]
    pub(crate) fn changes(&self) -> Changes<'_> {
        Changes { units: &self.units, insertions: self.insertions, counted: &self.counted }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.units.clear();
        self.insertions = 0;
        self.counted.clear();
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, half: HalfEdge) {
        match half.delta {
            0 => {}
            -1 | 1 => {
                let last = self.units.len();
                self.units.push(half.neighbour);
                // The deletions have no order to keep.
                self.units.swap(self.insertions, last);
                self.insertions += usize::from(half.delta == 1);
            }
            _ => self.counted.push(half),
        }
    }
}

impl Extend<HalfEdge> for ChangeList {
    #[inline]
    fn extend<I: IntoIterator<Item = HalfEdge>>(&mut self, halves: I) {
        halves.into_iter().for_each(|half| self.push(half));
    }
}

impl FromIterator<HalfEdge> for ChangeList {
    fn from_iter<I: IntoIterator<Item = HalfEdge>>(halves: I) -> Self {
        let mut list = Self::default();
        list.extend(halves);
        list
    }
}
