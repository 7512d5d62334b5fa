//! Disjoint sets.

use crate::bytes::array;

/// A partition of the nodes `0..len` that can only get coarser.
///
/// ```
/// let mut sets = graph_solvers::connectivity::UnionFind::new(3);
/// sets.union(0, 2);
/// assert_eq!(sets.find(0), sets.find(2));
/// assert_eq!(sets.count(), 2);
/// ```
#[derive(Clone, Debug, Default)]
pub struct UnionFind {
    parent: Vec<u32>,
    size: Vec<u32>,
    count: usize,
}

impl UnionFind {
    /// `len` nodes, each alone.
    pub fn new(len: usize) -> Self {
        Self { parent: (0..len as u32).collect(), size: vec![1; len], count: len }
    }

    /// Adds a node, alone, and returns it.
    pub fn push(&mut self) -> u32 {
        let node = self.parent.len() as u32;
        self.parent.push(node);
        self.size.push(1);
        self.count += 1;
        node
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.parent.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.parent.is_empty()
    }

    /// The number of sets.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The representative of `node`'s set, shortening the path to it.
    #[inline]
    pub fn find(&mut self, node: u32) -> u32 {
        root_in(&mut self.parent, node)
    }

    /// As [`find`](Self::find), through a shared reference, in at most log₂ `len` steps.
    #[inline]
    pub fn root(&self, mut node: u32) -> u32 {
        while self.parent[node as usize] != node {
            node = self.parent[node as usize];
        }
        node
    }

    /// The number of nodes in `node`'s set.
    pub fn size_of(&self, node: u32) -> usize {
        self.size[self.root(node) as usize] as usize
    }

    /// Joins the sets of `a` and `b`, and tells whether they were two.
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a) as usize, self.find(b) as usize);
        if a == b {
            return false;
        }
        let (large, small) = if self.size[a] >= self.size[b] { (a, b) } else { (b, a) };
        self.parent[small] = large as u32;
        self.size[large] += self.size[small];
        self.count -= 1;
        true
    }

    /// The bytes held.
    pub fn bytes(&self) -> usize {
        4 * (self.parent.capacity() + self.size.capacity())
    }

    /// The bytes of a [`new`](Self::new) one of so many `nodes`.
    pub const fn bytes_for(nodes: usize) -> usize {
        2 * array::<u32>(nodes)
    }
}

/// The root above `node`, where a root is its own parent. The path to it is halved on the way.
#[inline]
pub(crate) fn root_in(parents: &mut [u32], mut node: u32) -> u32 {
    loop {
        let parent = parents[node as usize];
        let grandparent = parents[parent as usize];
        if parent == grandparent {
            return parent;
        }
        parents[node as usize] = grandparent;
        node = grandparent;
    }
}
