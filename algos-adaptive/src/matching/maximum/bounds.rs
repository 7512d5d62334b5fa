//! Upper bounds that a sample proves about the whole graph.
//!
//! An edge whose importance reaches the threshold, which is one over the sample's rate, is in it for
//! certain. So every edge that was left out is known to be less important than that.

use graph_stream::{Edge, VertexIndex, Weight};

use super::dual::Dual;
use crate::passes::Sample;

/// A margin for the few roundings in a bound.
const ROUNDING: f64 = 1.0 + 16.0 * f64::EPSILON;

/// The most that a matching can gain from edges that are each worth less than `worth`.
fn from_edges_below<D: Dual>(worth: f64, nodes: usize) -> f64 {
    if D::WEIGHTED || worth > 1.0 { worth * (nodes / 2) as f64 } else { 0.0 }
}

/// From a sample by shortfall: the dual's value, and what a matching could make of the shortfalls.
pub(super) fn by_repair<D: Dual>(dual: &D, sample: &Sample, index: &VertexIndex) -> f64 {
    let threshold = sample.rate.recip();
    let mut above = Vec::new();
    sample.append_to(&mut above, index, |edge, weight| {
        let excess = dual.shortfall(edge, weight) - if D::WEIGHTED { threshold } else { 0.0 };
        Some(D::item(edge, Weight::new(excess)?))
    });
    let (_, repair) = D::solve(index.len(), &above, &[]);
    (dual.value() + repair.value() + from_edges_below::<D>(threshold, index.len())) * ROUNDING
}

/// How many of `duals` leave some of an edge unpaid.
#[inline]
pub(super) fn violations<D: Dual>(duals: &[D], edge: Edge, weight: Weight) -> usize {
    duals.iter().filter(|dual| dual.shortfall(edge, weight) > 0.0).count()
}

/// From a sample by worth times `factors[violations]`: the mean of R duals, scaled by R/(R − f),
/// pays for every edge that violates at most f of them.
pub(super) fn by_averaging<D: Dual>(
    duals: &[D],
    factors: &[f64],
    sample: &Sample,
    index: &VertexIndex,
) -> f64 {
    // By violations, a strict bound on the worth of any edge.
    let mut below: Vec<f64> = factors.iter().map(|factor| sample.rate.recip() / factor).collect();
    sample.for_each(|entry| {
        if let Some(edge) = index.to_nodes(entry.edge()) {
            let below = &mut below[violations(duals, edge, entry.weight())];
            *below = below.max(D::worth(entry.weight()).next_up());
        }
    });
    let total = duals.iter().fold(0.0, |total: f64, dual| (total + dual.value()).next_up());
    let (mut bound, mut unpaid) = (f64::INFINITY, 0.0_f64);
    for paid_up_to in (0..duals.len()).rev() {
        unpaid = unpaid.max(below[paid_up_to + 1]);
        let scaled = total / (duals.len() - paid_up_to) as f64;
        bound = bound.min(scaled + from_edges_below::<D>(unpaid, index.len()));
    }
    bound * ROUNDING
}
