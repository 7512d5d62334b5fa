//! Edmonds' maximum-weight matching, with its dual solution.
//!
//! The duals are always feasible and matched edges always tight. Each free node of positive
//! potential is the root of a tree, which grows until it is matched or a potential reaches zero.

mod agenda;
mod blossoms;
mod dual;
mod link;
mod search;

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checked, checkpoint_at};

use self::blossoms::Blossoms;
use self::dual::Scale;
pub use self::dual::WeightedDual;
use self::link::Arc;
use self::search::Search;
use crate::lists::Lists;

/// A matching of greatest weight, in ascending order of edge, and the dual that proves it so.
///
/// Loops and edges of no positive weight are ignored, and of parallel edges the heaviest counts.
/// Weights are rounded up to multiples of about 2^−55 of the greatest, so the dual is a true bound
/// and whole numbers are solved exactly.
///
/// ```
/// use graph_stream::{Edge, Weight, WeightedEdge};
///
/// let path = [(0, 1, 2), (1, 2, 5), (2, 3, 2)]
///     .map(|(u, v, weight)| WeightedEdge::new(Edge::new(u, v), Weight::from(weight)));
/// let (matched, dual) = graph_solvers::matching::maximum_weight_matching(4, &path);
/// assert_eq!((matched, dual.value()), (vec![path[1]], 5.0));
/// ```
///
/// # Panics
/// When an edge names a node out of range.
pub fn maximum_weight_matching(
    nodes: usize,
    edges: &[WeightedEdge],
) -> (Vec<WeightedEdge>, WeightedDual) {
    let useful = edges.iter().filter(|edge| edge.weight().value() > 0.0 && !edge.edge().is_loop());
    let scale =
        Scale::fitting(useful.clone().map(|edge| edge.weight().value()).fold(0.0, f64::max));
    let arcs = useful.clone().flat_map(|edge| {
        let ((u, v), weight) = (edge.edge().ends(), scale.units(edge.weight().value()));
        [(u, Arc { to: v, weight }), (v, Arc { to: u, weight })]
    });
    let arcs = Lists::new(nodes, arcs);

    let mut blossoms = Blossoms::new(feasible_potentials(nodes, &arcs));
    Search::run(&arcs, &mut blossoms);
    let dual = WeightedDual::new(&blossoms, scale);
    let mates = blossoms.into_mates();

    let mut heaviest = vec![None; nodes];
    for &edge in
        checked(useful).filter(|edge| mates[edge.edge().low() as usize] == edge.edge().high())
    {
        let slot = &mut heaviest[edge.edge().low() as usize];
        *slot = Some(edge).max(*slot);
    }
    (heaviest.into_iter().flatten().collect(), dual)
}

/// The peak bytes of [`maximum_weight_matching`].
pub const fn maximum_weight_matching_bytes(nodes: usize, edges: usize) -> usize {
    Lists::<Arc>::bytes_for(nodes, 2 * edges)
        + Blossoms::bytes_for(nodes)
        + Search::bytes_for(nodes)
}

/// Half of each node's heaviest edge, then lowered until an edge is tight.
fn feasible_potentials(nodes: usize, arcs: &Lists<Arc>) -> Vec<i64> {
    let half_heaviest = |node| arcs.of(node).iter().map(|arc| arc.weight / 2).fold(0, i64::max);
    let mut potentials: Vec<i64> = (0..nodes as u32)
        .inspect(|&node| checkpoint_at(node as usize))
        .map(half_heaviest)
        .collect();
    for node in checked(0..nodes) {
        let needs = arcs.of(node as u32).iter().map(|arc| arc.weight - potentials[arc.to as usize]);
        potentials[node] = needs.fold(0, i64::max);
    }
    potentials
}
