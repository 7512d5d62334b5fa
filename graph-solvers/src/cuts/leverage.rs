//! Spectral sparsification in memory (Spielman and Srivastava).

use graph_stream::cancel::checked;
use graph_stream::{Weight, WeightedEdge};

use super::{Laplacian, Resistances};
use crate::bytes::array;

/// Keeps each edge with probability `oversampling` times its weight times its effective
/// resistance, if that is under one, and divides its weight by that probability. About
/// `oversampling` edges are left per node. `uniform` must draw numbers between zero and one.
/// If no more than a sixteenth of the edges could go, all are kept.
///
/// Gives nothing if [`Laplacian::solve`] would, or if a weight overflows.
///
/// ```
/// use testkit::{Random, Seed, families};
///
/// let clique: Vec<_> = families::clique(0..100).into_iter().map(Into::into).collect();
/// let mut rng = Seed::default().rng();
/// let kept = graph_solvers::cuts::sample_by_leverage(100, &clique, 10.0, &mut || rng.unit());
/// assert!((850..1150).contains(&kept.unwrap().len()));
/// ```
///
/// # Panics
/// When a weight is negative.
pub fn sample_by_leverage(
    nodes: usize,
    edges: &[WeightedEdge],
    oversampling: f64,
    uniform: &mut dyn FnMut() -> f64,
) -> Option<Vec<WeightedEdge>> {
    let mut degrees = vec![0.0; nodes];
    for edge in checked(edges) {
        degrees[edge.edge().low() as usize] += edge.weight().value();
        degrees[edge.edge().high() as usize] += edge.weight().value();
    }
    // A resistance is at least the reciprocal of either end's degree.
    let surely_kept = |edge: &WeightedEdge| {
        let (u, v) = edge.edge().ends();
        oversampling * edge.weight().value() >= degrees[u as usize].min(degrees[v as usize])
    };
    // The solves are not worth their time for so few edges.
    if edges.iter().filter(|edge| !surely_kept(edge)).count() <= edges.len() / 16 {
        return Some(edges.to_vec());
    }
    let laplacian = Laplacian::new(nodes, edges, 0.0);
    let mut random_byte = || (uniform() * 256.0) as u8;
    let resistances = Resistances::new(&laplacian, Resistances::DIMENSIONS, &mut random_byte)?;
    drop(laplacian);
    let mut kept = Vec::with_capacity(edges.len());
    for edge in checked(edges) {
        let ((u, v), weight) = (edge.edge().ends(), edge.weight().value());
        let estimated = || (oversampling * weight * resistances.between(u, v)).min(1.0);
        let chance = if surely_kept(edge) { 1.0 } else { estimated() };
        if uniform() < chance {
            kept.push(WeightedEdge::new(edge.edge(), Weight::new(weight / chance)?));
        }
    }
    kept.shrink_to_fit();
    Some(kept)
}

/// The peak bytes of [`sample_by_leverage`].
pub const fn sample_by_leverage_bytes(nodes: usize, edges: usize) -> usize {
    // The edges that are kept take the place of the Laplacian.
    array::<f64>(nodes) + Resistances::bytes_for(nodes, edges, Resistances::DIMENSIONS)
}
