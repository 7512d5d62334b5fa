//! Maximum cut.

use std::collections::VecDeque;

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checked, checkpoint_at};

use super::Cut;
use super::adjacency::{Adjacency, NONE};
use crate::bytes::array;
use crate::lists::Lists;

/// Components of up to this many nodes are solved by trying every cut.
const ENUMERATED_NODES: usize = 18;

/// A move must gain this share of its node's degree, so that rounding cannot cause a cycle.
const LEAST_GAIN: f64 = 1e-9;

/// A heavy cut, and how heavy any cut can be.
#[derive(Clone, Debug, PartialEq)]
pub struct MaxCut {
    cut: Cut,
    slack: f64,
}

impl MaxCut {
    /// The cut, which holds at least half of the total weight.
    pub fn cut(&self) -> &Cut {
        &self.cut
    }

    /// A weight that no cut exceeds. It equals the cut's when that is known to be a maximum.
    pub fn upper_bound(&self) -> f64 {
        self.cut.weight() + self.slack
    }
}

/// A maximum cut of each component that is bipartite or has at most 18 nodes, and of each other
/// component a cut that no single move improves.
///
/// ```
/// use graph_stream::Edge;
///
/// let triangle = [(0, 1), (1, 2), (0, 2)].map(|ends| Edge::from(ends).into());
/// let best = graph_solvers::cuts::max_cut(3, &triangle);
/// assert_eq!((best.cut().weight(), best.upper_bound()), (2.0, 2.0));
/// ```
///
/// # Panics
/// When a weight is negative.
pub fn max_cut(nodes: usize, edges: &[WeightedEdge]) -> MaxCut {
    let graph = Adjacency::new(nodes, edges);
    let mut marked = vec![false; nodes];
    let mut scratch = vec![NONE; nodes];
    let mut slack = 0.0;
    for members in graph.components().iter() {
        let component = graph.induced(members, &mut scratch);
        let mut sides = greedy(&component);
        improve(&component, &mut sides);
        let uncut = component.edges().filter(|&((u, v), _)| sides[u as usize] == sides[v as usize]);
        let uncut: f64 = uncut.map(|(_, weight)| weight).sum();
        if uncut > 0.0 && members.len() <= ENUMERATED_NODES {
            sides = enumerate(&component);
        } else {
            slack += uncut;
        }
        members.iter().zip(sides).for_each(|(&node, side)| marked[node as usize] = side);
    }
    MaxCut { cut: Cut::of(&marked, edges), slack }
}

/// The peak bytes of [`max_cut`].
pub const fn max_cut_bytes(nodes: usize, edges: usize) -> usize {
    // The graph and one of its components, with their sides, and the queue with its marks.
    2 * Adjacency::bytes_for(nodes, edges)
        + Lists::<u32>::bytes_for(nodes, nodes)
        + 2 * array::<u32>(nodes)
        + 3 * array::<bool>(nodes)
}

/// What moving `node` across would add to the cut among the nodes that have a side.
fn gain(graph: &Adjacency, sides: &[bool], node: u32) -> f64 {
    let signed = |(head, weight): (u32, f64)| {
        sides
            .get(head as usize)
            .map(|&side| if side == sides[node as usize] { weight } else { -weight })
    };
    graph.neighbours(node).filter_map(signed).sum()
}

/// Places the nodes in order. In breadth-first order this cuts all of a bipartite graph.
fn greedy(graph: &Adjacency) -> Vec<bool> {
    let mut sides = Vec::with_capacity(graph.nodes());
    for node in checked(0..graph.nodes()) {
        sides.push(false);
        sides[node] = gain(graph, &sides, node as u32) > 0.0;
    }
    sides
}

fn improve(graph: &Adjacency, sides: &mut [bool]) {
    let mut queue: VecDeque<u32> = (0..graph.nodes() as u32).collect();
    let mut queued = vec![true; graph.nodes()];
    while let Some(node) = queue.pop_front() {
        checkpoint_at(node as usize);
        queued[node as usize] = false;
        if gain(graph, sides, node) > LEAST_GAIN * graph.degree(node) {
            sides[node as usize] ^= true;
            let heads = graph.neighbours(node).map(|(head, _)| head);
            queue.extend(heads.filter(|&v| !std::mem::replace(&mut queued[v as usize], true)));
        }
    }
}

/// Walks a Gray code, so that each cut is one move from the last.
fn enumerate(graph: &Adjacency) -> Vec<bool> {
    let mut sides = vec![false; graph.nodes()];
    let (mut weight, mut best) = (0.0, (0.0, 0));
    for step in 1..1u32 << (graph.nodes() - 1) {
        let node = step.trailing_zeros();
        weight += gain(graph, &sides, node);
        sides[node as usize] ^= true;
        if weight > best.0 {
            best = (weight, step ^ step >> 1);
        }
    }
    (0..graph.nodes()).map(|node| best.1 >> node & 1 == 1).collect()
}
