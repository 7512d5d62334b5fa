//! The state of a search that spreads from the ends of an edge that was cut.

use rustc_hash::FxHashSet;

use super::tours::{Node, Tree};

/// A breadth-first search that can pause.
#[derive(Clone, Debug, Default)]
pub(super) struct Probe {
    /// Each node that was reached, with its tree.
    pub(super) queue: Vec<(Node, Tree)>,
    pub(super) reached: FxHashSet<Node>,
    /// The place in the queue, and in that node's list.
    pub(super) next: (usize, usize),
    /// The looks of all probes, less those of the sweeps that they were taken to justify.
    pub(super) credit: usize,
}

impl Probe {
    pub(super) fn reach(&mut self, node: Node, tree: Tree) {
        if self.reached.insert(node) {
            self.queue.push((node, tree));
        }
    }
}
