//! Nagamochi and Ibaraki's contraction of edges that no light cut crosses.

use std::collections::BinaryHeap;

use graph_stream::cancel::checkpoint_at;

use super::adjacency::{Adjacency, NONE};
use super::sweep::Sweep;
use crate::bytes::array;
use crate::connectivity::UnionFind;

/// A graph whose nodes are groups of the nodes of another.
pub(super) struct Contraction {
    pub(super) graph: Adjacency,
    /// For each node of the first graph; [`NONE`] once it has been dropped.
    pub(super) group_of: Vec<u32>,
}

impl Contraction {
    pub(super) fn new(graph: Adjacency) -> Self {
        Self { group_of: (0..graph.nodes() as u32).collect(), graph }
    }

    /// The peak bytes of a contraction during a phase or a [`Sweep`] of what is left. A sweep takes
    /// more than a phase's heap or its next graph.
    pub(super) const fn bytes_for(nodes: usize, edges: usize) -> usize {
        Adjacency::bytes_for(nodes, edges) + array::<u32>(nodes) + Sweep::bytes_for(nodes, edges)
    }

    /// The part of that which only a sweep takes, beyond a phase's next graph.
    pub(super) const fn stall_bytes(nodes: usize, edges: usize) -> usize {
        Sweep::bytes_for(nodes, edges) - Adjacency::bytes_for(nodes, edges)
    }

    /// Drops the `gone` groups and merges others that no cut lighter than `bound` separates.
    /// Tells whether the graph shrank enough for another phase to be worth its cost.
    pub(super) fn phase(&mut self, bound: f64, gone: &[bool]) -> bool {
        let before = self.graph.nodes();
        let mut sets = self.scan(bound, gone);
        let mut renamed = vec![NONE; before];
        let mut groups = 0;
        for node in (0..before).filter(|&node| !gone[node]) {
            let root = sets.find(node as u32) as usize;
            if renamed[root] == NONE {
                renamed[root] = groups;
                groups += 1;
            }
            renamed[node] = renamed[root];
        }
        self.graph = self.graph.quotient(&renamed, groups as usize);
        for group in self.group_of.iter_mut().filter(|group| **group != NONE) {
            *group = renamed[*group as usize];
        }
        self.graph.nodes() * 8 < before * 7
    }

    /// Visits nodes in order of their attachment to those visited. An edge that brings its head's
    /// attachment to `bound` has ends at least that well connected. Attachments beyond the bound
    /// need no ordering (Henzinger, Noe and Schulz), which spares the heap most of its work.
    fn scan(&self, bound: f64, gone: &[bool]) -> UnionFind {
        let mut sets = UnionFind::new(gone.len());
        let mut visited = gone.to_vec();
        let mut attachment = vec![0.0; gone.len()];
        let mut heap = BinaryHeap::new();
        for first in 0..gone.len() as u32 {
            heap.push((0, first));
            while let Some((_, node)) = heap.pop() {
                checkpoint_at(node as usize);
                if std::mem::replace(&mut visited[node as usize], true) {
                    continue;
                }
                for (head, weight) in self.graph.neighbours(node) {
                    if visited[head as usize] {
                        continue;
                    }
                    let attached: &mut f64 = &mut attachment[head as usize];
                    if *attached < bound {
                        *attached = bound.min(*attached + weight);
                        // Positive floats sort as their bits do.
                        heap.push((attached.to_bits(), head));
                    }
                    if *attached >= bound {
                        sets.union(node, head);
                    }
                }
            }
        }
        sets
    }
}
