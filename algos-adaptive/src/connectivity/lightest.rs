//! The minimum spanning forest by the cheapest sound method.

use graph_solvers::connectivity::{self as solvers, PathMaxima};
use graph_stream::{Replay, StreamExt, VertexIndex, WeightedEdge};
use gsketch_traits::{Config, Error};

use super::MinimumForest;
use super::sample_and_filter::{in_nodes, kruskal_bytes, minimum_spanning_forest};
use crate::passes::{Needs, Passes};
use crate::solved::{Method, Solved};

/// New edges wait to be merged into the forest until they are twice the vertices, or this many.
const LEAST_WAITING: usize = 1 << 12;

/// The minimum spanning forest: in one pass if the stream cannot delete, and otherwise as
/// [`minimum_spanning_forest`].
///
/// ```
/// use algos_adaptive::connectivity::{Method, minimum_forest};
/// use algos_adaptive::{Config, MemoryStream, Update, Weight};
///
/// let updates = [(1, 2, 4), (2, 3, -1), (1, 3, 2)];
/// let updates = updates.map(|(u, v, weight)| (Update::insert(u, v), Weight::from(weight)));
/// let found = minimum_forest(&mut MemoryStream::from_iter(updates), Config::new())?;
/// assert_eq!((found.answer().weight(), found.method()), (1.0, Method::UnionFind));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`minimum_spanning_forest`].
pub fn minimum_forest(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<MinimumForest>, Error> {
    if stream.may_delete() || !stream.is_weighted() || config.sketch_only() {
        return minimum_spanning_forest(stream, config).map(Solved::from);
    }
    let needs = Needs { method: Method::UnionFind, ..Needs::reading(&|_| 0) };
    let mut passes = Passes::new(stream, needs, config);
    let waiting = |passes: &Passes<'_>| (2 * passes.size(0).vertices).max(LEAST_WAITING);
    let needed = |passes: &Passes<'_>| {
        let size = passes.size(0);
        kruskal_bytes(passes.size(size.updates.min(size.vertices + waiting(passes))))
    };
    passes.begin()?;
    let (mut index, mut forest, mut has_ended) = (VertexIndex::default(), Vec::new(), false);
    while !has_ended {
        // The path maxima only save time, so they wait for room.
        let with_maxima = needed(&passes) + PathMaxima::bytes_for(index.len());
        let maxima =
            passes.check(with_maxima).is_ok().then(|| PathMaxima::new(index.len(), &forest));
        let may_join = |candidate: WeightedEdge| {
            let in_nodes = in_nodes(&index, candidate.edge(), candidate.weight());
            !candidate.edge().is_loop()
                && in_nodes
                    .zip(maxima.as_ref())
                    .is_none_or(|(it, maxima)| maxima.is_improved_by(it))
        };
        let mut lighter = Vec::new();
        while !has_ended && lighter.len() < waiting(&passes) {
            let round = passes.map_round(config.round_blocks().min(8), |block| {
                let added = block.iter().filter(|(update, _)| update.delta() > 0);
                let edges = added.map(|(update, weight)| WeightedEdge::new(update.edge(), weight));
                Vec::from_iter(edges.filter(|&edge| may_join(edge)))
            })?;
            has_ended = round.is_empty();
            // Past the budget the vertices are only counted, so that the error can say what is needed.
            if passes.check(needed(&passes)).is_ok() {
                lighter.extend(round.into_iter().flatten());
            }
        }
        passes.note_peak(maxima.map_or(0, |_| with_maxima).max(needed(&passes)));
        passes.check(needed(&passes))?;
        let in_ids =
            |edge: WeightedEdge| WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight());
        lighter.extend(std::mem::take(&mut forest).into_iter().map(in_ids));
        index = passes.index();
        let edges = lighter.into_iter().filter_map(|it| in_nodes(&index, it.edge(), it.weight()));
        forest = solvers::minimum_spanning_forest(index.len(), edges.collect());
    }
    MinimumForest::new(forest, &index, &passes).map(Solved::from)
}
