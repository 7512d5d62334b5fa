//! The heaviest edge on a path of a forest, in constant time.

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checked, checkpoint, checkpoint_at};

use super::UnionFind;
use crate::bytes::{array, grown, max};

const NONE: u32 = u32::MAX;

/// Finds the heaviest edge between two nodes of a forest, in 4 log₂ n bytes per node.
///
/// Kruskal's algorithm lines the nodes up, each edge joining two rows end to end. The heaviest
/// edge between two nodes is then the latest joint between their places.
///
/// ```
/// use graph_stream::WeightedEdge;
///
/// let forest = [(0, 1, 2), (1, 2, 7)];
/// let forest = forest.map(|(u, v, weight)| WeightedEdge::new((u, v).into(), weight.into()));
/// let maxima = graph_solvers::connectivity::PathMaxima::new(4, &forest);
/// assert_eq!((maxima.between(0, 2), maxima.between(0, 3)), (Some(forest[1]), None));
/// ```
#[derive(Clone, Debug)]
pub struct PathMaxima<'a> {
    forest: &'a [WeightedEdge],
    place: Vec<u32>,
    /// The root of each node's tree.
    tree: Vec<u32>,
    /// `latest[j][i]` is the latest of the 2^j joints after place i. Trees are joined by `NONE`.
    latest: Vec<Vec<u32>>,
}

impl<'a> PathMaxima<'a> {
    /// Prepares for queries on `forest`, which lists its lightest edge first.
    ///
    /// # Panics
    /// When `forest` is out of order or has a cycle.
    pub fn new(nodes: usize, forest: &'a [WeightedEdge]) -> Self {
        assert!(forest.is_sorted(), "the forest is out of order");
        let mut trees = UnionFind::new(nodes);
        let mut row_ends: Vec<(u32, u32)> = (0..nodes as u32).map(|node| (node, node)).collect();
        let mut next = vec![(NONE, NONE); nodes];
        for (joint, edge) in (0..).zip(checked(forest)) {
            let (u, v) = edge.edge().ends();
            let [left, right] = [u, v].map(|end| row_ends[trees.find(end) as usize]);
            assert!(trees.union(u, v), "the forest has a cycle");
            next[left.1 as usize] = (right.0, joint);
            row_ends[trees.find(u) as usize] = (left.0, right.1);
        }
        let (mut place, mut joints) = (vec![0; nodes], Vec::with_capacity(nodes));
        for root in (0..nodes as u32).filter(|&node| trees.root(node) == node) {
            let mut node = row_ends[root as usize].0;
            while node != NONE {
                checkpoint_at(joints.len());
                place[node as usize] = joints.len() as u32;
                joints.push(next[node as usize].1);
                node = next[node as usize].0;
            }
        }
        let tree = (0..nodes as u32).map(|node| trees.find(node)).collect();
        drop((trees, row_ends, next));
        let mut latest = vec![joints];
        for level in 0..nodes.max(1).ilog2() as usize {
            checkpoint();
            let halves = latest[level].iter().zip(&latest[level][1 << level..]);
            latest.push(halves.map(|(first, second)| *first.max(second)).collect());
        }
        Self { forest, place, tree, latest }
    }

    /// The peak bytes of [`new`](Self::new).
    pub const fn bytes_for(nodes: usize) -> usize {
        let levels = (nodes | 1).ilog2() as usize + 1;
        let lining_up = UnionFind::bytes_for(nodes) + 2 * array::<(u32, u32)>(nodes);
        // The places, the trees and the first level, and then the other levels.
        3 * array::<u32>(nodes)
            + max(lining_up, (levels - 1) * array::<u32>(nodes) + grown::<Vec<u32>>(levels))
    }

    /// Whether `edge`, which is no loop, joins two trees or is lighter than one on the path between its ends.
    #[inline]
    pub fn is_improved_by(&self, edge: WeightedEdge) -> bool {
        let (u, v) = edge.edge().ends();
        self.tree[u as usize] != self.tree[v as usize]
            || self.forest.last().is_some_and(|&last| edge < last)
                && self.between(u, v).is_some_and(|heaviest| edge < heaviest)
    }

    /// The heaviest edge on the path between `u` and `v`, if they are distinct and have one.
    #[inline]
    pub fn between(&self, u: u32, v: u32) -> Option<WeightedEdge> {
        let (u, v) = (self.place[u as usize] as usize, self.place[v as usize] as usize);
        let level = u.abs_diff(v).checked_ilog2()?;
        let latest = &self.latest[level as usize];
        let joint = latest[u.min(v)].max(latest[u.max(v) - (1 << level)]);
        self.forest.get(joint as usize).copied()
    }
}
