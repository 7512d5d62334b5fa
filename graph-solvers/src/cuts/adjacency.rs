//! Weighted neighbour lists in one array.

use std::ops::Range;

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checked, checkpoint_at};

use crate::bytes::array;
use crate::lists::Lists;

/// The group of a node that belongs to none.
pub(super) const NONE: u32 = u32::MAX;

/// Each edge is two arcs, and the arcs that leave a node are consecutive.
#[derive(Clone, Debug)]
pub(super) struct Adjacency {
    starts: Vec<usize>,
    pub(super) heads: Vec<u32>,
    pub(super) weights: Vec<f64>,
}

impl Adjacency {
    /// Leaves out self-loops and edges of weight zero.
    pub(super) fn new(nodes: usize, edges: &[WeightedEdge]) -> Self {
        assert!(edges.iter().all(|edge| edge.weight().value() >= 0.0), "a weight is negative");
        let edges = edges.iter().map(|edge| (edge.edge().ends(), edge.weight().value()));
        Self::build(nodes, edges.filter(|&((u, v), weight)| u != v && weight > 0.0), |_, _| ())
    }

    /// Tells `paired` where the two arcs of each edge went.
    pub(super) fn build(
        nodes: usize,
        edges: impl Iterator<Item = ((u32, u32), f64)> + Clone,
        mut paired: impl FnMut(usize, usize),
    ) -> Self {
        let mut starts = vec![0; nodes + 1];
        for ((u, v), _) in checked(edges.clone()) {
            starts[u as usize + 1] += 1;
            starts[v as usize + 1] += 1;
        }
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut heads, mut weights) = (vec![0; starts[nodes]], vec![0.0; starts[nodes]]);
        let mut free = starts.clone();
        for ((u, v), weight) in checked(edges) {
            let [forward, backward] = [(u, v), (v, u)].map(|(tail, head)| {
                let arc = free[tail as usize];
                free[tail as usize] += 1;
                (heads[arc], weights[arc]) = (head, weight);
                arc
            });
            paired(forward, backward);
        }
        Self { starts, heads, weights }
    }

    /// The bytes held. Building takes as many again as a graph with no edges.
    pub(super) const fn bytes_for(nodes: usize, edges: usize) -> usize {
        array::<usize>(nodes + 1) + array::<u32>(2 * edges) + array::<f64>(2 * edges)
    }

    /// No nodes yet, and room for so many.
    fn with_capacity(nodes: usize, arcs: usize) -> Self {
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        Self { starts, heads: Vec::with_capacity(arcs), weights: Vec::with_capacity(arcs) }
    }

    pub(super) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn arcs(&self, node: u32) -> Range<usize> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    #[inline]
    pub(super) fn neighbours(&self, node: u32) -> impl Iterator<Item = (u32, f64)> + Clone + '_ {
        let arcs = self.arcs(node);
        self.heads[arcs.clone()].iter().copied().zip(self.weights[arcs].iter().copied())
    }

    /// Each edge once.
    pub(super) fn edges(&self) -> impl Iterator<Item = ((u32, u32), f64)> + Clone + '_ {
        (0..self.nodes() as u32).flat_map(|u| {
            checkpoint_at(u as usize);
            self.neighbours(u).filter(move |&(v, _)| u < v).map(move |(v, weight)| ((u, v), weight))
        })
    }

    pub(super) fn degree(&self, node: u32) -> f64 {
        self.neighbours(node).fold(0.0, |sum, (_, weight)| sum + weight)
    }

    /// The nodes of each component, in breadth-first order from its least.
    pub(super) fn components(&self) -> Lists<u32> {
        let mut seen = vec![false; self.nodes()];
        let mut is_new = |&node: &u32| !std::mem::replace(&mut seen[node as usize], true);
        let (mut starts, mut order) =
            (Vec::with_capacity(self.nodes() + 1), Vec::with_capacity(self.nodes()));
        for done in checked(0..self.nodes()) {
            if done == order.len() {
                let previous = starts.last().map_or(0, |&start| order[start]);
                order.extend((previous..).find(&mut is_new));
                starts.push(done);
            }
            order.extend(self.heads[self.arcs(order[done])].iter().copied().filter(&mut is_new));
        }
        starts.push(order.len());
        Lists::from_runs(starts, order)
    }

    /// Makes one node of each group, merges parallel edges, and drops the nodes in [`NONE`].
    pub(super) fn quotient(&self, group_of: &[u32], groups: usize) -> Self {
        let grouped = group_of.iter().copied().zip(0u32..).filter(|&(group, _)| group != NONE);
        let members = Lists::new(groups, grouped);
        let mut graph = Self::with_capacity(groups, self.heads.len());
        let mut arc_to = vec![usize::MAX; groups];
        for (tail, group) in (0..).zip(members.iter()) {
            let first = graph.heads.len();
            for (head, weight) in checked(group).flat_map(|&node| self.neighbours(node)) {
                let head = group_of[head as usize];
                if head == tail || head == NONE {
                    continue;
                }
                let arc = &mut arc_to[head as usize];
                if (first..graph.heads.len()).contains(arc) {
                    graph.weights[*arc] += weight;
                } else {
                    *arc = graph.heads.len();
                    graph.heads.push(head);
                    graph.weights.push(weight);
                }
            }
            graph.starts.push(graph.heads.len());
        }
        graph.heads.shrink_to_fit();
        graph.weights.shrink_to_fit();
        graph
    }

    /// The subgraph on `members`, numbered in their order. `place` is scratch space of one
    /// [`NONE`] per node, and is left so.
    pub(super) fn induced(&self, members: &[u32], place: &mut [u32]) -> Self {
        (0..).zip(members).for_each(|(at, &node)| place[node as usize] = at);
        let most = members.iter().map(|&node| self.arcs(node).len()).sum();
        let mut graph = Self::with_capacity(members.len(), most);
        for &node in checked(members) {
            for (head, weight) in self.neighbours(node).filter(|n| place[n.0 as usize] != NONE) {
                graph.heads.push(place[head as usize]);
                graph.weights.push(weight);
            }
            graph.starts.push(graph.heads.len());
        }
        members.iter().for_each(|&node| place[node as usize] = NONE);
        graph
    }
}
