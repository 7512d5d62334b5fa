//! Kruskal's algorithm.

use graph_stream::cancel::{retain, sort};
use graph_stream::{Weight, WeightedEdge};

use super::UnionFind;

/// The minimum spanning forest, lightest edge first. Ties go to the lesser edge, so it is unique.
///
/// ```
/// use graph_solvers::connectivity::{minimum_spanning_forest, total_weight};
/// use graph_stream::WeightedEdge;
///
/// let edges = [(0, 1, 5), (1, 2, -1), (0, 2, 3)];
/// let edges = edges.map(|(u, v, weight)| WeightedEdge::new((u, v).into(), weight.into()));
/// let forest = minimum_spanning_forest(3, edges.to_vec());
/// assert_eq!(total_weight(forest.iter().map(|edge| edge.weight())), Some(2.0));
/// ```
pub fn minimum_spanning_forest(nodes: usize, mut edges: Vec<WeightedEdge>) -> Vec<WeightedEdge> {
    sort(&mut edges);
    let mut trees = UnionFind::new(nodes);
    retain(&mut edges, |edge| trees.union(edge.edge().low(), edge.edge().high()));
    edges.shrink_to_fit();
    edges
}

/// The peak bytes of [`minimum_spanning_forest`], which works within the edges that it is given.
pub const fn minimum_spanning_forest_bytes(nodes: usize) -> usize {
    UnionFind::bytes_for(nodes)
}

/// The sum of `weights`, with the rounding errors added back (Neumaier), unless it overflows.
pub fn total_weight(weights: impl IntoIterator<Item = Weight>) -> Option<f64> {
    let (mut sum, mut lost) = (0.0f64, 0.0);
    for term in weights.into_iter().map(Weight::value) {
        let (large, small) = if sum.abs() >= term.abs() { (sum, term) } else { (term, sum) };
        sum = large + small;
        lost += (large - sum) + small;
    }
    Some(sum + lost).filter(|total| total.is_finite())
}
