//! Sampling edges between vertices by their effective resistances.

use graph_solvers::cuts::sample_by_leverage;
use graph_stream::{VertexIndex, WeightedEdge};
use sketch_core::{Random, Seed};

/// Samples `edges` down, to as many for each vertex as `factor` makes of the number of their ends.
/// Tells whether any was left to chance, unless rounding defeats the solver.
pub(super) fn sample_down(
    edges: &mut Vec<WeightedEdge>,
    factor: impl FnOnce(u64) -> f64,
    seed: Seed,
) -> Option<bool> {
    let index = VertexIndex::of_edges(edges.iter().map(|edge| edge.edge()));
    for edge in edges.iter_mut() {
        *edge = WeightedEdge::new(index.to_nodes(edge.edge())?, edge.weight());
    }
    let mut rng = seed.rng();
    let kept =
        sample_by_leverage(index.len(), edges, factor(index.len() as u64), &mut || rng.unit())?;
    let sampled = kept != *edges;
    let restored =
        |edge: WeightedEdge| WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight());
    *edges = kept.into_iter().map(restored).collect();
    edges.shrink_to_fit();
    Some(sampled)
}
