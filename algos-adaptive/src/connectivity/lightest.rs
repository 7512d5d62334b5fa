//! The minimum spanning forest by the cheapest sound method.

use graph_solvers::connectivity::{self as solvers, PathMaxima};
use graph_stream::{Edge, Replay, StreamExt, VertexIndex, VertexMarks, VertexSet, WeightedEdge};
use gsketch_traits::{Config, Error, Guarantee};

use super::sample_and_filter::starting_light;
use super::{Method, MinimumForest, Solved, in_nodes, minimum_spanning_forest};

/// The forest, its path maxima and the numbering, with room for as many edges again.
const BYTES_PER_VERTEX: usize = 224;

/// The minimum spanning forest: in one pass if the stream cannot delete, and otherwise as
/// [`minimum_spanning_forest`], starting from the lightest edges.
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
        let must_sample = !stream.is_weighted() || config.sketch_only() || config.p().is_some();
        let answer =
            if must_sample { minimum_spanning_forest } else { starting_light }(stream, config)?;
        return Ok(answer.into());
    }
    stream.rewind()?;
    let (mut named, mut forest, mut has_ended) = (VertexMarks::default(), Vec::new(), false);
    let (mut index, mut needed) = (VertexIndex::default(), 0);
    while !has_ended {
        let (maxima, mut lighter) = (PathMaxima::new(index.len(), &forest), Vec::new());
        let may_join = |candidate: WeightedEdge| {
            let in_nodes = in_nodes(&index, candidate.edge(), candidate.weight());
            !candidate.edge().is_loop() && in_nodes.is_none_or(|it| maxima.is_improved_by(it))
        };
        while !has_ended && lighter.len() < (2 * named.len()).max(1 << 16) {
            let round = stream.map_round(config.round_blocks().min(8), |block| {
                let added = block.iter().filter(|(update, _)| update.delta() > 0);
                let edges = added.map(|(update, weight)| WeightedEdge::new(update.edge(), weight));
                (named.missing_from(block), Vec::from_iter(edges.filter(|&edge| may_join(edge))))
            })?;
            has_ended = round.is_empty();
            for (unmarked, edges) in round {
                unmarked.into_iter().for_each(|vertex| named.insert(vertex));
                needed = BYTES_PER_VERTEX * named.len() + stream.held_bytes();
                // Past the budget the vertices are only counted, so that the error can say what is needed.
                lighter.extend(edges.into_iter().filter(|_| config.check_memory(needed).is_ok()));
            }
        }
        drop(maxima);
        config.check_memory(needed)?;
        lighter
            .extend(forest.drain(..).map(|edge| with_ends(edge, index.to_vertices(edge.edge()))));
        index = named.iter().collect();
        let edges = lighter.into_iter().filter_map(|it| in_nodes(&index, it.edge(), it.weight()));
        forest = solvers::minimum_spanning_forest(index.len(), edges.collect());
    }
    let mut vertices = VertexSet::from(&named);
    vertices.unite(&stream.declared_vertices());
    let peak_bytes = BYTES_PER_VERTEX * named.len();
    let run = Solved { answer: (), method: Method::UnionFind, passes: 1, peak_bytes };
    Ok(MinimumForest::of(forest, &index, (vertices.len(), Guarantee::Exact), run)?.into())
}

fn with_ends(edge: WeightedEdge, ends: Edge) -> WeightedEdge {
    WeightedEdge::new(ends, edge.weight())
}
