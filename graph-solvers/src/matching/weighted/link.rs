//! Edges with a direction.

use crate::matching::NONE;

/// One direction of an edge, with its weight in units. Packed, as arcs are most of the memory.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Arc {
    pub(super) to: u32,
    pub(super) weight: i64,
}

/// An edge with a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub(super) from: u32,
    pub(super) to: u32,
}

impl Link {
    pub(super) const ABSENT: Self = Self { from: NONE, to: NONE };

    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}
