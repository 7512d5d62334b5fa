//! Sums over the nodes of a tree, which tell whether an edge leaves it and where to look.
//!
//! They are kept only while searches would be long without them, since they slow every update.

use std::ops::AddAssign;

use graph_stream::VertexMap;

use super::rope::Block;
use super::tours::Node;
use crate::blocks::Fingerprint;

/// What a node or a block has. The counts stop at their greatest value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    /// Of all the edges, listed or sketched.
    pub(super) fingerprint: Fingerprint,
    /// The ends of spare edges.
    pub(super) spare: u32,
    /// The ends of the spare edges that cross zones.
    pub(super) suspects: u32,
    /// The nodes that have cells.
    pub(super) sketched: u32,
    pub(super) is_known: bool,
}

impl AddAssign for Tally {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.fingerprint += other.fingerprint;
        self.spare = self.spare.saturating_add(other.spare);
        self.suspects = self.suspects.saturating_add(other.suspects);
        self.sketched = self.sketched.saturating_add(other.sketched);
    }
}

/// The tallies, and the *zones*: sets of nodes that a long search found few edges between.
///
/// Such a cut tends to matter again. So edges between zones are never sketched, and are looked at first.
#[derive(Clone, Debug)]
pub(super) struct Tallies {
    /// Once a node's is known, each update keeps it current.
    pub(super) of_nodes: VertexMap<Tally>,
    /// Current where the block is marked as summed.
    pub(super) of_blocks: VertexMap<Tally>,
    pub(super) is_in_use: bool,
    pub(super) zones: VertexMap<u64>,
    pub(super) last_zone: u64,
    /// The spare edges that cross zones.
    pub(super) suspects: usize,
    /// The looks that searches took or would have taken, less some for each update.
    pub(super) need: usize,
}

impl Default for Tallies {
    fn default() -> Self {
        Self {
            of_nodes: VertexMap::with_spread(8),
            of_blocks: VertexMap::with_spread(8),
            is_in_use: false,
            zones: VertexMap::with_spread(8),
            last_zone: 0,
            suspects: 0,
            need: 0,
        }
    }
}

impl Tallies {
    pub(super) fn bytes(&self) -> usize {
        self.of_nodes.bytes() + self.of_blocks.bytes() + self.zones.bytes()
    }

    #[inline]
    pub(super) fn of_node(&self, node: Node) -> Tally {
        self.of_nodes.get(node)
    }

    #[inline]
    pub(super) fn of_block(&self, block: Block) -> Tally {
        self.of_blocks.get(block)
    }

    #[inline]
    pub(super) fn crosses_zones(&self, [a, b]: [Node; 2]) -> bool {
        self.last_zone > 0 && self.zones.get(a) != self.zones.get(b)
    }
}
