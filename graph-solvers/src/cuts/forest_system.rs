//! Systems whose off-diagonal entries form a heaviest forest of a graph, solved in linear time.

use std::cmp::Reverse;

use graph_stream::cancel::{checked, retain, sort};

use super::adjacency::Adjacency;
use crate::bytes::{array, max, min};
use crate::connectivity::UnionFind;
use crate::lists::Lists;

/// The bits of a weight, which sort as it does, the lesser end, and which of its arcs the edge is.
type Ranked = (Reverse<u64>, u32, u32);

#[derive(Clone, Debug)]
pub(super) struct ForestSystem {
    /// Parents come before their children.
    steps: Vec<Step>,
}

/// The elimination of one node.
#[derive(Clone, Copy, Debug)]
struct Step {
    node: u32,
    /// A root is its own parent, with a share of zero.
    parent: u32,
    share: f64,
    inverse_pivot: f64,
}

impl ForestSystem {
    /// The forest with the graph's whole diagonal, and the forest alone.
    pub(super) fn pair(graph: &Adjacency, ridge: f64) -> (Self, Self) {
        let nodes = graph.nodes();
        let mut edges = Vec::with_capacity(graph.heads.len() / 2);
        for u in checked(0..nodes as u32) {
            let later = (0u32..).zip(graph.neighbours(u)).filter(|&(_, (v, _))| u < v);
            edges.extend(later.map(|(nth, (_, weight))| (Reverse(weight.to_bits()), u, nth)));
        }
        sort::<Ranked>(&mut edges);
        let unpacked = |(Reverse(bits), u, nth): Ranked| {
            ((u, graph.heads[graph.arcs(u).start + nth as usize]), f64::from_bits(bits))
        };
        // The diagonal beyond the forest's is kept apart, so that no pivot is a difference.
        let mut excess = vec![ridge; nodes];
        let mut sets = UnionFind::new(nodes);
        retain(&mut edges, |&mut edge| {
            let ((u, v), weight) = unpacked(edge);
            let joins = sets.union(u, v);
            if !joins {
                excess[u as usize] += weight;
                excess[v as usize] += weight;
            }
            joins
        });
        let forest = Adjacency::build(nodes, edges.iter().copied().map(unpacked), |_, _| ());
        drop((edges, sets));
        (Self::factor(&forest, excess), Self::factor(&forest, vec![ridge; nodes]))
    }

    pub(super) const fn bytes_for(nodes: usize) -> usize {
        array::<Step>(nodes)
    }

    /// The peak bytes of [`pair`](Self::pair).
    pub(super) const fn pair_bytes(nodes: usize, edges: usize) -> usize {
        let choosing =
            array::<Ranked>(edges) + UnionFind::bytes_for(nodes) + Adjacency::bytes_for(nodes, 0);
        let factoring = 2 * Self::bytes_for(nodes)
            + Lists::<u32>::bytes_for(nodes, nodes)
            + 2 * array::<bool>(nodes);
        Adjacency::bytes_for(nodes, min(nodes, edges))
            + array::<f64>(nodes)
            + max(choosing, factoring)
    }

    fn factor(forest: &Adjacency, mut excess: Vec<f64>) -> Self {
        let nodes = forest.nodes();
        let mut eliminated = vec![false; nodes];
        let mut steps = Vec::with_capacity(nodes);
        for &node in checked(forest.components().iter().flatten().rev()) {
            let link = forest.neighbours(node).find(|&(head, _)| !eliminated[head as usize]);
            let (parent, weight) = link.unwrap_or((node, 0.0));
            let pivot = excess[node as usize] + weight;
            let inverse_pivot = if pivot > 0.0 { pivot.recip() } else { 0.0 };
            let share = weight * inverse_pivot;
            excess[parent as usize] += share * excess[node as usize];
            eliminated[node as usize] = true;
            steps.push(Step { node, parent, share, inverse_pivot });
        }
        steps.reverse();
        Self { steps }
    }

    /// Solves in place, for `N` vectors at once.
    pub(super) fn apply<const N: usize>(&self, values: &mut [[f64; N]]) {
        for step in checked(self.steps.iter().rev()) {
            let own = values[step.node as usize];
            let parent = &mut values[step.parent as usize];
            (0..N).for_each(|lane| parent[lane] += step.share * own[lane]);
        }
        for step in checked(&self.steps) {
            let parent = values[step.parent as usize];
            let own = &mut values[step.node as usize];
            for lane in 0..N {
                own[lane] = own[lane] * step.inverse_pivot + step.share * parent[lane];
            }
        }
    }
}
