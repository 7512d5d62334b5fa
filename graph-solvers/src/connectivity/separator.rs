//! Small sets of nodes that disconnect a graph.

use std::cmp::Reverse;

use graph_stream::Edge;
use graph_stream::cancel::checked;
use sketch_core::mix;

use super::search_forest::SearchForest;
use crate::bytes::{array, max, min};
use crate::cuts::{ArcId, FlowNetwork};
use crate::lists::{Lists, ordered_by, simple};

/// A smallest set of nodes without which the others are disconnected, in ascending order, if it
/// has fewer than `cap`. A complete graph has none, and a disconnected one has the empty set.
///
/// This is Even's algorithm, on a subgraph of fewer than `cap` edges per node.
///
/// ```
/// use graph_solvers::connectivity::separator_below;
///
/// let bow_tie = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)].map(Into::into);
/// assert_eq!(separator_below(5, &bow_tie, 3), Some(vec![2]));
/// assert_eq!(separator_below(5, &bow_tie, 1), None);
/// ```
pub fn separator_below(nodes: usize, edges: &[Edge], cap: usize) -> Option<Vec<u32>> {
    let cap = cap.min(nodes.saturating_sub(1));
    let edges = thinned(nodes, edges, cap);
    let neighbours = Lists::neighbours(nodes, edges.iter().copied());
    // Hubs go first and the rest are scattered, so that a flow soon meets an earlier node.
    let scattered = |node: u32| node.wrapping_mul(mix::GOLDEN_PRIME_32);
    let order = ordered_by(nodes, |node| (Reverse(neighbours.of(node).len()), scattered(node)));

    // A separator below the cap splits the first nodes, or else parts them from a later one.
    let (first, later) = order.split_at(cap);
    let mut search = Search::new(nodes, &edges, cap);
    for (place, &node) in first.iter().enumerate() {
        first[..place].iter().for_each(|&other| search.cut_off(node, entry(other)));
    }
    first.iter().for_each(|&node| search.drain(node));
    for &node in checked(later) {
        let drained = neighbours.of(node).iter().filter(|&&v| search.drained[v as usize]);
        if drained.count() < search.bound {
            search.cut_off(node, entry(nodes as u32));
        }
        search.drain(node);
    }
    search.smallest
}

/// The peak bytes of [`separator_below`].
pub const fn separator_below_bytes(nodes: usize, edges: usize, cap: usize) -> usize {
    let kept = thinned_edges(nodes, edges, cap);
    let graph =
        array::<Edge>(kept) + Lists::<u32>::bytes_for(nodes, 2 * kept) + array::<u32>(nodes);
    let search = FlowNetwork::bytes_for(2 * nodes + 1, 2 * (nodes + kept))
        + array::<ArcId>(nodes)
        + array::<bool>(nodes);
    max(thinned_bytes(nodes, edges, cap), graph + search)
}

/// The union of `cap` breadth-first forests, each of what the earlier ones left. It has the same
/// separators below `cap` (Cheriyan, Kao and Thurimella).
pub fn thinned(nodes: usize, edges: &[Edge], cap: usize) -> Vec<Edge> {
    let mut left = simple(edges);
    let mut kept = Vec::with_capacity(thinned_edges(nodes, left.len(), cap));
    for _ in 0..cap {
        let mut uses = SearchForest::new(nodes, &left).uses.into_iter();
        kept.extend(left.extract_if(.., |_| uses.next() == Some(true)));
    }
    kept
}

/// The peak bytes of [`thinned`].
pub const fn thinned_bytes(nodes: usize, edges: usize, cap: usize) -> usize {
    array::<Edge>(edges + thinned_edges(nodes, edges, cap)) + SearchForest::bytes_for(nodes, edges)
}

const fn thinned_edges(nodes: usize, edges: usize, cap: usize) -> usize {
    min(edges, nodes.saturating_mul(cap))
}

fn entry(node: u32) -> u32 {
    2 * node
}

fn exit(node: u32) -> u32 {
    2 * node + 1
}

/// A network in which each node passes one unit, and a last node is a sink for any of them.
struct Search {
    network: FlowNetwork,
    drains: Vec<ArcId>,
    drained: Vec<bool>,
    /// The size to beat.
    bound: usize,
    smallest: Option<Vec<u32>>,
}

impl Search {
    fn new(nodes: usize, edges: &[Edge], bound: usize) -> Self {
        let mut network = FlowNetwork::with_capacity(2 * nodes + 1, 2 * (nodes + edges.len()));
        let add_node = |node| {
            network.add_arc(entry(node), exit(node), 1);
            network.add_arc(exit(node), entry(nodes as u32), 0)
        };
        let drains = (0..nodes as u32).map(add_node).collect();
        for edge in checked(edges) {
            network.add_arc(exit(edge.low()), entry(edge.high()), u64::MAX);
            network.add_arc(exit(edge.high()), entry(edge.low()), u64::MAX);
        }
        Self { network, drains, drained: vec![false; nodes], bound, smallest: None }
    }

    fn drain(&mut self, node: u32) {
        self.network.set_capacity(self.drains[node as usize], u64::MAX);
        self.drained[node as usize] = true;
    }

    fn cut_off(&mut self, node: u32, sink: u32) {
        let flow = self.network.max_flow(exit(node), sink, Some(self.bound as u64));
        if let Some(side) = flow.source_side() {
            let is_full = |node: &u32| side.binary_search(&exit(*node)).is_err();
            self.smallest = Some(side.iter().map(|half| half / 2).filter(is_full).collect());
            self.bound = flow.value() as usize;
        }
    }
}
