//! The minimum spanning forest by sampling the edges that could still improve a forest.
//!
//! Karger, Klein and Tarjan, *A Randomized Linear-Time Algorithm to Find Minimum Spanning Trees*,
//! the sampling lemma. The forest of a sample at rate q is beaten by at most n/q edges in
//! expectation.

use graph_solvers::connectivity::{self as solvers, PathMaxima};
use graph_stream::{Edge, Replay, VertexIndex, Weight, WeightedEdge};
use gsketch_traits::{Config, Error, SamplerOfEdges};

use super::MinimumForest;
use crate::passes::{Holder, Needs, Passes, Sample, Size, require_weights};

/// A sample may have half as many edges for each vertex, and must outnumber a forest to narrow the search.
pub(super) const LEAST_PER_VERTEX: f64 = 4.0;

/// The minimum spanning forest, whatever the ties, signs and parallel edges.
///
/// Each pass samples the edges that join two trees of the forest so far or are lighter than the
/// path between their ends, and keeps the minimum forest of both (Karger, Klein and Tarjan). A
/// sample of B edges leaves about n/B of them, so room for n^(1+1/p) takes O(p) passes. It ends
/// on a complete sample, which proves the forest minimum. The first sample is mostly the lightest
/// edges, which unless they crowd together leave little to improve.
///
/// ```
/// use algos_adaptive::connectivity::minimum_spanning_forest;
/// use algos_adaptive::{Config, MemoryStream, Update, Weight};
///
/// let updates = [(1, 2, 4), (2, 3, -1), (1, 3, 2)];
/// let updates = updates.map(|(u, v, weight)| (Update::insert(u, v), Weight::from(weight)));
/// let forest = minimum_spanning_forest(&mut MemoryStream::from_iter(updates), Config::new())?;
/// assert_eq!((forest.weight(), forest.passes()), (1.0, 1));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// When the stream has no weights, fails, changes or visibly deletes an absent edge, a sample
/// cannot be decoded, the memory budget is too small, or the weight overflows.
pub fn minimum_spanning_forest(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<MinimumForest, Error> {
    by_filtering(stream, Holder::usual(&config), config)
}

/// As [`minimum_spanning_forest`], on any sampler.
///
/// # Errors
/// As that.
pub fn minimum_spanning_forest_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<MinimumForest, Error> {
    by_filtering(stream, Holder::sampler::<S>(), config)
}

fn by_filtering(
    stream: &mut dyn Replay,
    holder: Holder,
    config: Config,
) -> Result<MinimumForest, Error> {
    require_weights(stream)?;
    let sampling = |size: Size| {
        let with_forest = Size { edges: size.edges + size.vertices, ..size };
        kruskal_bytes(with_forest) + PathMaxima::bytes_for(size.vertices)
    };
    let mut needs = Needs::solving(holder, &sampling, &kruskal_bytes);
    (needs.weighted, needs.starts_light, needs.least_per_vertex) = (true, true, LEAST_PER_VERTEX);
    let mut passes = Passes::new(stream, needs, config);
    let mut sample = passes.start(&|_, _| 1.0)?;
    let (index, mut edges) = (passes.index(), Vec::new());
    loop {
        let is_complete = sample.is_complete();
        if let Some(rule) = sample.light_rule() {
            let mut others = Vec::new();
            sample.for_each(|entry| {
                let list = if rule.is_light(entry.weighted()) { &mut edges } else { &mut others };
                list.extend(in_nodes(&index, entry.edge(), entry.weight()));
            });
            edges = solvers::minimum_spanning_forest(index.len(), edges);
            let maxima = PathMaxima::new(index.len(), &edges);
            others.retain(|&edge| maxima.is_improved_by(edge));
            passes.foresee(others.len(), sample.chance());
            drop((sample, maxima));
            edges = solvers::minimum_spanning_forest(index.len(), [edges, others].concat());
        } else {
            edges = merged(edges, sample, &index);
        }
        if is_complete {
            return MinimumForest::new(edges, &index, &passes);
        }
        let maxima = PathMaxima::new(index.len(), &edges);
        sample = passes.sample(|edge, weight| {
            in_nodes(&index, edge, weight).is_some_and(|candidate| maxima.is_improved_by(candidate))
        })?;
    }
}

/// The minimum forest of `edges`, which are between nodes, and those of `sample`.
pub(super) fn merged(
    mut edges: Vec<WeightedEdge>,
    sample: Sample,
    index: &VertexIndex,
) -> Vec<WeightedEdge> {
    sample.append_to(&mut edges, index, |edge, weight| Some(WeightedEdge::new(edge, weight)));
    drop(sample);
    solvers::minimum_spanning_forest(index.len(), edges)
}

/// What Kruskal's algorithm takes, with its edges and the numbering.
pub(super) fn kruskal_bytes(size: Size) -> usize {
    let solver = solvers::minimum_spanning_forest_bytes(size.vertices);
    size.index_bytes() + size_of::<WeightedEdge>() * size.edges + solver
}

/// Nodes are in the order of their vertices, so ties between edges break the same way.
#[inline]
pub(super) fn in_nodes(index: &VertexIndex, edge: Edge, weight: Weight) -> Option<WeightedEdge> {
    Some(WeightedEdge::new(index.to_nodes(edge)?, weight))
}
