//! The minimum spanning forest by sampling the edges that could still improve a forest.
//!
//! Karger, Klein and Tarjan, *A Randomized Linear-Time Algorithm to Find Minimum Spanning Trees*,
//! the sampling lemma. The forest of a sample at rate q is beaten by at most n/q edges in
//! expectation.

use graph_sketch::sampling::EdgeSampler;
use graph_solvers::connectivity::{self as solvers, PathMaxima};
use graph_stream::{Replay, WeightedEdge};
use gsketch_traits::{Config, Error, SampledEdge, SamplerOfEdges};

use super::light_edges::LightEdges;
use super::{MinimumForest, in_nodes, needs, sampled_edges, start};
use crate::held::hold_if_free;
use crate::passes::{Passes, most_behind};

/// A forest, and its table of path maxima for up to 2^28 nodes.
const BYTES_PER_VERTEX: usize = 160;

/// The minimum spanning forest, whatever the ties, signs and parallel edges.
///
/// Each pass samples the edges that join two trees of the forest so far or are lighter than the
/// path between their ends, and keeps the minimum forest of both (Karger, Klein and Tarjan). A
/// sample of B edges leaves about n/B of them, so room for n^(1+1/p) takes O(p) passes. It ends
/// on a complete sample, which proves the forest minimum.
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
    minimum_spanning_forest_on::<EdgeSampler>(stream, config)
}

/// As [`minimum_spanning_forest`], on any sampler.
///
/// # Errors
/// As that.
pub fn minimum_spanning_forest_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<MinimumForest, Error> {
    let (passes, sample) =
        start::<S>(stream, (BYTES_PER_VERTEX, size_of::<WeightedEdge>()), config)?;
    let (is_complete, index) = (sample.is_complete(), passes.index());
    improve::<S>(passes, sampled_edges(sample, &index).collect(), is_complete, None)
}

/// As [`minimum_spanning_forest`] on a weighted stream, but the first pass keeps the lightest edges.
/// That is far quicker than sampling, and unless they crowd together they leave little to improve.
pub(super) fn starting_light(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<MinimumForest, Error> {
    let needs = needs(BYTES_PER_VERTEX, size_of::<WeightedEdge>());
    let earlier = match hold_if_free(stream, true, config)? {
        Ok(graph) => {
            let (passes, sample) = Passes::of_whole(stream, graph, needs, config, |_, _| 1.0)?;
            let edges = sampled_edges(sample, &passes.index()).collect();
            return improve::<EdgeSampler>(passes, edges, true, None);
        }
        Err(earlier) => earlier,
    };
    let mut light = LightEdges::new(config.seed());
    let mut passes = Passes::start_with(stream, needs, config, |stream| {
        light.read(stream, BYTES_PER_VERTEX, &config)
    })?;
    let index = passes.index();
    let numbered = |edge: SampledEdge| in_nodes(&index, edge.edge(), edge.weight());
    let lightest = light.lightest.close()?.filter_map(numbered).collect();
    let mut edges = solvers::minimum_spanning_forest(index.len(), lightest);
    let mut improving = Vec::from_iter(light.sample.close()?.filter_map(numbered));
    passes.count_earlier(earlier);
    passes.note_bytes(light.peak_bytes());
    if light.lightest.is_complete() {
        passes.note_whole();
        return MinimumForest::new(edges, &passes);
    }
    let maxima = PathMaxima::new(index.len(), &edges);
    improving.retain(|&edge| maxima.is_improved_by(edge));
    let most = most_behind(improving.len(), light.sample.chance());
    edges.extend(improving);
    improve::<EdgeSampler>(passes, edges, false, Some(most))
}

/// Goes on from some present `edges` between nodes, which are all that matter if `is_complete`.
/// `most` is a likely bound on those that improve their forest.
fn improve<S: SamplerOfEdges>(
    mut passes: Passes<'_>,
    mut edges: Vec<WeightedEdge>,
    mut is_complete: bool,
    mut most: Option<f64>,
) -> Result<MinimumForest, Error> {
    let index = passes.index();
    loop {
        let forest = solvers::minimum_spanning_forest(index.len(), edges);
        if is_complete {
            return MinimumForest::new(forest, &passes);
        }
        let maxima = PathMaxima::new(index.len(), &forest);
        let improves = |edge, weight| {
            in_nodes(&index, edge, weight).is_some_and(|candidate| maxima.is_improved_by(candidate))
        };
        let few = passes.recover_few(most.take(), improves)?;
        let sample = few.map_or_else(|| passes.sample::<S>(improves), Ok)?;
        drop(maxima);
        (edges, is_complete) = (forest, sample.is_complete());
        edges.reserve_exact(sample.len());
        edges.extend(sampled_edges(sample, &index));
    }
}
