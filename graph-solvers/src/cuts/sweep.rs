//! Flows from each node in turn to all those before it.
//!
//! Contraction stalls on cycles, ladders and tori, where every degree is about the minimum cut.
//! Taken in scattered order, the nodes soon have part of the sink close by, so searches stay short.

use graph_stream::cancel::checkpoint_at;
use sketch_core::mix;

use super::adjacency::Adjacency;
use crate::bytes::array;
use crate::lists::ordered_by;

/// A flow this close to its limit has only rounding left to find.
const ROUNDING: f64 = 1e-12;

pub(super) struct Sweep {
    /// Its weights are the capacities left.
    residual: Adjacency,
    twin: Vec<usize>,
    in_sink: Vec<bool>,
    /// The arc by which the last search came to each node that it reached.
    entry: Vec<Option<usize>>,
    reached: Vec<u32>,
}

impl Sweep {
    /// Starts with node zero alone as the sink.
    pub(super) fn new(graph: &Adjacency) -> Self {
        let mut twin = vec![0; graph.heads.len()];
        let residual = Adjacency::build(graph.nodes(), graph.edges(), |forward, backward| {
            (twin[forward], twin[backward]) = (backward, forward);
        });
        let mut in_sink = vec![false; graph.nodes()];
        in_sink[0] = true;
        Self {
            residual,
            twin,
            in_sink,
            entry: vec![None; graph.nodes()],
            reached: Vec::with_capacity(graph.nodes()),
        }
    }

    pub(super) const fn bytes_for(nodes: usize, edges: usize) -> usize {
        // The sources, the nodes reached, and the side of a cut.
        let lists = 3 * array::<u32>(nodes);
        Adjacency::bytes_for(nodes, edges)
            + array::<usize>(2 * edges)
            + array::<bool>(nodes)
            + array::<Option<usize>>(nodes)
            + lists
    }

    /// The other nodes, spread by the golden ratio.
    pub(super) fn sources(&self) -> impl Iterator<Item = u32> + use<> {
        // Node zero comes first.
        ordered_by(self.in_sink.len(), |node| node.wrapping_mul(mix::GOLDEN_32)).into_iter().skip(1)
    }

    pub(super) fn in_sink(&self, node: u32) -> bool {
        self.in_sink[node as usize]
    }

    pub(super) fn join_sink(&mut self, node: u32) {
        self.in_sink[node as usize] = true;
    }

    /// The weight and the near side of the lightest cut between `source` and the sink, if that is
    /// below `limit`. The source must join the sink before the next call.
    pub(super) fn cut_below(&mut self, source: u32, limit: f64) -> Option<(f64, Vec<u32>)> {
        let mut flow = 0.0;
        while flow < limit * (1.0 - ROUNDING) {
            let pushed = self.push_on_shortest_paths(source, limit - flow);
            if pushed == 0.0 {
                return Some((flow, self.reached.clone()));
            }
            flow += pushed;
        }
        None
    }

    fn push_on_shortest_paths(&mut self, source: u32, wanted: f64) -> f64 {
        self.reached.drain(..).for_each(|node| self.entry[node as usize] = None);
        self.reached.push(source);
        let mut pushed = 0.0;
        let mut level = 0..1;
        while pushed == 0.0 && !level.is_empty() {
            for place in level.clone() {
                checkpoint_at(place);
                for arc in self.residual.arcs(self.reached[place]) {
                    let head = self.residual.heads[arc];
                    if self.residual.weights[arc] <= 0.0 || head == source {
                        continue;
                    }
                    if self.in_sink(head) {
                        let amount = self.augment(arc, wanted - pushed);
                        pushed += amount;
                        if pushed >= wanted {
                            return pushed;
                        } else if amount == 0.0 {
                            break;
                        }
                    } else if self.entry[head as usize].is_none() {
                        self.entry[head as usize] = Some(arc);
                        self.reached.push(head);
                    }
                }
            }
            level = level.end..self.reached.len();
        }
        pushed
    }

    /// Pushes up to `most` along the search's path that ends with the arc `last`.
    fn augment(&mut self, last: usize, most: f64) -> f64 {
        let (heads, left) = (&self.residual.heads, &mut self.residual.weights);
        let before = |&arc: &usize| self.entry[heads[self.twin[arc]] as usize];
        let path = || std::iter::successors(Some(last), before);
        let amount = path().fold(most, |amount, arc| amount.min(left[arc]));
        for arc in path() {
            left[arc] -= amount;
            left[self.twin[arc]] += amount;
        }
        amount
    }
}
