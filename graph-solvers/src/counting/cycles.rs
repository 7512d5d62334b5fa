//! Short cycles, by Chiba and Nishizeki's method: with nodes ranked by degree, scanning the
//! neighbours of each edge's lesser end takes O(m·√m) time in all.

use graph_stream::Edge;
use graph_stream::cancel::{checked, checkpoint};
use rayon::prelude::*;

use super::degrees;
use crate::bytes::array;
use crate::lists::ordered_by;

/// A graph whose nodes are renumbered in ascending order of degree.
struct Ranked {
    rank: Vec<u32>,
    starts: Vec<usize>,
    /// Each node's neighbours, ascending.
    neighbours: Vec<u32>,
}

impl Ranked {
    fn new(nodes: usize, edges: &[Edge]) -> Self {
        let degrees = degrees(nodes, edges);
        let order = ordered_by(nodes, |node| degrees[node as usize]);
        let (mut rank, mut starts, mut end) = (vec![0; nodes], Vec::with_capacity(nodes + 1), 0);
        for (place, node) in checked(order).enumerate() {
            rank[node as usize] = place as u32;
            end += degrees[node as usize] as usize;
            starts.push(end);
        }
        starts.push(end);
        let mut neighbours = vec![0; end];
        for edge in checked(edges) {
            let (u, v) = (rank[edge.low() as usize], rank[edge.high() as usize]);
            for (from, to) in [(u, v), (v, u)] {
                starts[from as usize] -= 1;
                neighbours[starts[from as usize]] = to;
            }
        }
        checked(starts.windows(2)).for_each(|run| neighbours[run[0]..run[1]].sort_unstable());
        Self { rank, starts, neighbours }
    }

    /// The peak bytes of the graph and of [`map_nodes`](Self::map_nodes), for results of type `T`.
    const fn bytes_for<T>(nodes: usize, edges: usize, threads: usize) -> usize {
        let graph = array::<u32>(nodes + 2 * edges) + array::<usize>(nodes + 1);
        graph + array::<T>(nodes) + threads * array::<u32>(nodes)
    }

    fn around(&self, node: u32) -> &[u32] {
        &self.neighbours[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The neighbours of `node` that rank below `bound`.
    fn below(&self, node: u32, bound: u32) -> &[u32] {
        let around = self.around(node);
        &around[..around.partition_point(|&other| other < bound)]
    }

    /// What `visit` makes of each node, given a counter per node that it must leave at zero.
    fn map_nodes<T: Send>(&self, visit: impl Fn(u32, &mut [u32]) -> T + Sync) -> Vec<T> {
        let nodes = self.rank.len();
        // Each piece of work allocates its counters, so the pieces are kept few.
        let pieces = (0..nodes).into_par_iter().with_min_len(nodes / 256 + 1);
        let pieces = pieces.inspect(|_| checkpoint());
        pieces.map_init(|| vec![0; nodes], |marks, node| visit(node as u32, marks)).collect()
    }
}

fn mark(marks: &mut [u32], nodes: &[u32], value: u32) {
    nodes.iter().for_each(|&node| marks[node as usize] = value);
}

fn marked(marks: &[u32], nodes: &[u32]) -> u32 {
    nodes.iter().map(|&node| marks[node as usize]).sum()
}

/// The number of triangles.
///
/// ```
/// let diamond = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)].map(Into::into);
/// assert_eq!(graph_solvers::counting::count_triangles(4, &diamond), 2);
/// ```
pub fn count_triangles(nodes: usize, edges: &[Edge]) -> u64 {
    let graph = Ranked::new(nodes, edges);
    let under_each = graph.map_nodes(|top, marks| {
        let lower = graph.below(top, top);
        mark(marks, lower, 1);
        let closed = lower.iter().map(|&middle| marked(marks, graph.below(middle, middle)));
        let triangles: u64 = closed.map(u64::from).sum();
        mark(marks, lower, 0);
        triangles
    });
    under_each.into_iter().sum()
}

/// The peak bytes of [`count_triangles`], and of [`count_four_cycles`], on so many `threads`.
pub const fn count_triangles_bytes(nodes: usize, edges: usize, threads: usize) -> usize {
    Ranked::bytes_for::<u64>(nodes, edges, threads)
}

/// For each of `edges`, the number of triangles that it is in.
pub fn triangles_per_edge(nodes: usize, edges: &[Edge]) -> Vec<u32> {
    let graph = Ranked::new(nodes, edges);
    let to_lower: Vec<Vec<u32>> = graph.map_nodes(|top, marks| {
        mark(marks, graph.around(top), 1);
        let lower = graph.below(top, top).iter();
        let shared = lower.map(|&other| marked(marks, graph.around(other))).collect();
        mark(marks, graph.around(top), 0);
        shared
    });
    let of_edge = |edge: &Edge| {
        let ranked = Edge::new(graph.rank[edge.low() as usize], graph.rank[edge.high() as usize]);
        to_lower[ranked.high() as usize][graph.below(ranked.high(), ranked.low()).len()]
    };
    let mut counts = Vec::with_capacity(edges.len());
    counts.extend(checked(edges).map(of_edge));
    counts
}

/// The peak bytes of [`triangles_per_edge`] on so many `threads`.
pub const fn triangles_per_edge_bytes(nodes: usize, edges: usize, threads: usize) -> usize {
    // Each count is held by rank, and then in the order of the edges.
    Ranked::bytes_for::<Vec<u32>>(nodes, edges, threads) + 2 * array::<u32>(edges)
}

/// The number of cycles through four nodes, with or without chords.
pub fn count_four_cycles(nodes: usize, edges: &[Edge]) -> u128 {
    let graph = Ranked::new(nodes, edges);
    let under_each = graph.map_nodes(|top, paths| {
        let opposites = || graph.below(top, top).iter().map(|&middle| graph.below(middle, top));
        let mut cycles = 0u64;
        opposites().flatten().for_each(|&opposite| {
            cycles += u64::from(paths[opposite as usize]);
            paths[opposite as usize] += 1;
        });
        opposites().for_each(|run| mark(paths, run, 0));
        cycles
    });
    under_each.into_iter().map(u128::from).sum()
}
