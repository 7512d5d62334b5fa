//! The multi-pass matchings, and the vertex cover made of one, against petgraph and brute force.

mod maximal;
mod maximum;
mod small;
mod weighted;

use std::collections::BTreeSet;

use algos_adaptive::{Config, Edge};
use testkit::Oracle;

/// Samples of two edges a vertex, the least allowed.
fn tight(seed: u64, sketch_only: bool) -> Config {
    Config::new().with_seed(seed).with_sketch_only(sketch_only).with_p(1000.0).unwrap()
}

/// Left vertex i is joined to the right vertices from i on. Its one perfect matching is made of
/// edges that a uniform sample rarely has. A star beside it makes n/2 a useless bound.
fn half_graph(side: u32) -> Vec<Edge> {
    let half = (0..side).flat_map(|i| (i..side).map(move |j| Edge::new(i, side + j)));
    half.chain((1..side).map(|leaf| Edge::new(2 * side, 2 * side + leaf))).collect()
}

fn optimum(oracle: &Oracle) -> usize {
    petgraph::algo::maximum_matching(&oracle.graph()).len()
}

/// Asserts that `edges` are sorted, present and disjoint, and returns their ends.
fn matched_vertices(oracle: &Oracle, edges: &[Edge]) -> BTreeSet<u32> {
    let ends: BTreeSet<u32> = edges.iter().flat_map(|edge| [edge.low(), edge.high()]).collect();
    assert!(edges.is_sorted() && edges.iter().all(|&edge| oracle.copies(edge) > 0));
    assert_eq!(ends.len(), 2 * edges.len());
    ends
}
