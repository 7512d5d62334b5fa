//! Hopcroft and Karp's bipartite matching, with König's vertex cover.

use graph_stream::cancel::checkpoint_at;

use super::NONE;
use crate::lists::Lists;

/// A maximum matching of a bipartite graph, and a vertex cover of the same size.
#[derive(Clone, Debug)]
pub struct BipartiteMatching {
    right_of: Vec<u32>,
    left_of: Vec<u32>,
    /// For a left node, the matched edges on a shortest alternating path from a free left node.
    depth: Vec<u32>,
}

/// A maximum matching between the nodes `0..left` and the separate nodes `0..right`, in
/// O(m√n) time. Each edge is a left node and a right node.
///
/// ```
/// let found = graph_solvers::matching::bipartite_matching(2, 2, &[(0, 0), (0, 1), (1, 0)]);
/// assert_eq!(found.pairs().collect::<Vec<_>>(), [(0, 1), (1, 0)]);
/// assert!(found.covers(0, 0));
/// ```
///
/// # Panics
/// When an edge names a node out of range.
pub fn bipartite_matching(left: usize, right: usize, edges: &[(u32, u32)]) -> BipartiteMatching {
    BipartiteMatching::of(&Lists::new(left, edges.iter().copied()), right)
}

impl BipartiteMatching {
    /// For the right `neighbours` of each left node.
    pub(crate) fn of(neighbours: &Lists<u32>, right: usize) -> Self {
        let none = vec![NONE; neighbours.iter().len()];
        let mut found = Self { right_of: none.clone(), left_of: vec![NONE; right], depth: none };
        while found.layer(neighbours) {
            found.augment_along_layers(neighbours);
        }
        found
    }

    /// The right node matched to a left node.
    pub fn right_of(&self, left: u32) -> Option<u32> {
        Some(self.right_of[left as usize]).filter(|&right| right != NONE)
    }

    /// The left node matched to a right node.
    pub fn left_of(&self, right: u32) -> Option<u32> {
        Some(self.left_of[right as usize]).filter(|&left| left != NONE)
    }

    /// The matched pairs of left and right node, in ascending order.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        (0..).zip(self.right_of.iter().copied()).filter(|&(_, right)| right != NONE)
    }

    /// Counts the matched pairs, which are as many as the nodes of the cover.
    pub fn size(&self) -> usize {
        self.pairs().count()
    }

    /// Whether a left node is in the cover.
    pub fn cover_has_left(&self, left: u32) -> bool {
        self.depth[left as usize] == NONE
    }

    /// Whether a right node is in the cover.
    pub fn cover_has_right(&self, right: u32) -> bool {
        self.left_of(right).is_some_and(|left| !self.cover_has_left(left))
    }

    /// Whether the cover holds an end of this edge, which need not be one of the graph's.
    pub fn covers(&self, left: u32, right: u32) -> bool {
        self.cover_has_left(left) || self.cover_has_right(right)
    }

    /// Sets the depths, and tells whether an augmenting path exists.
    fn layer(&mut self, neighbours: &Lists<u32>) -> bool {
        let mut queue = self.free_left_nodes();
        self.depth.fill(NONE);
        queue.iter().for_each(|&left| self.depth[left as usize] = 0);
        let (mut next, mut augmentable) = (0, false);
        while let Some(&left) = queue.get(next) {
            checkpoint_at(next);
            next += 1;
            for &right in neighbours.of(left) {
                match self.left_of(right) {
                    None => augmentable = true,
                    Some(mate) if self.depth[mate as usize] == NONE => {
                        self.depth[mate as usize] = self.depth[left as usize] + 1;
                        queue.push(mate);
                    }
                    Some(_) => {}
                }
            }
        }
        augmentable
    }

    /// Augments along paths that go one layer down at each step, trying each edge once.
    fn augment_along_layers(&mut self, neighbours: &Lists<u32>) {
        let mut tried = vec![0; self.right_of.len()];
        let mut path = Vec::new();
        for root in self.free_left_nodes() {
            path.push(root);
            while let Some(&left) = path.last() {
                checkpoint_at(left as usize);
                let Some(&right) = neighbours.of(left).get(tried[left as usize]) else {
                    path.pop();
                    continue;
                };
                tried[left as usize] += 1;
                match self.left_of(right) {
                    None => {
                        path.drain(..).rfold(right, |right, left| {
                            self.left_of[right as usize] = left;
                            std::mem::replace(&mut self.right_of[left as usize], right)
                        });
                    }
                    Some(mate) if self.depth[mate as usize] == self.depth[left as usize] + 1 => {
                        path.push(mate);
                    }
                    Some(_) => {}
                }
            }
        }
    }

    fn free_left_nodes(&self) -> Vec<u32> {
        (0..self.right_of.len() as u32).filter(|&left| self.right_of(left).is_none()).collect()
    }
}
