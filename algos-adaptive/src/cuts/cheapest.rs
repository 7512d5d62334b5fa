//! The lightest cut and a heavy one, by the cheapest sound method.

use algos_single_pass::cuts::{CutSketch, MaxCut, MaxCutSketch, MinCut};
use algos_single_pass::{StoredGraph, StoredQuery};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};
use sketch_core::Footprint;

use crate::connectivity::{certificate, certificate_bytes, certificate_of_whole};
use crate::passes::{Held, Needs, Passes, hold_or_sketch};
use crate::solved::{Method, Solved};

/// A cut of fewer edges is found by as many forests.
const FORESTS: usize = 8;

/// The lightest cut: exact if the graph fits the budget with its solver, and else as
/// [`CutSketch::min_cut`] gives it. In a simple graph without weights that can be read again, a
/// [`certificate`] first looks for a cut of a few edges, in far less memory.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, cuts::min_cut};
///
/// let mut ring: MemoryStream = (0..9).map(|v| Update::insert(v, (v + 1) % 9)).collect();
/// assert_eq!(min_cut(&mut ring, 0.2, Config::new())?.into_answer().unwrap().weight(), 2.0);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, and as [`CutSketch`].
pub fn min_cut(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Solved<Option<MinCut>>, Error> {
    let make = |config| CutSketch::new(epsilon, config);
    make(config)?;
    let sketched = |passes: &mut Passes<'_>, start| passes.sketch(start, make, |it| it.min_cut());
    let mut earlier = Solved::begun((), Method::ExactLog);
    if !stream.is_weighted() && !config.multigraph() && !config.sketch_only() && stream.can_rewind()
    {
        let mut passes = Passes::new(stream, Needs::holding(&|_| 0), config);
        let held = if passes.may_hold() { Some(passes.hold_start(true)?) } else { None };
        if let Some(Held::Whole(graph)) = held {
            let cut = match of_whole(&mut passes, &graph)? {
                Some(cut) => cut,
                None => {
                    // The sketch stores the graph again, so without room for both it reads the stream.
                    let has_room = passes.check(2 * graph.sketch_bytes()).is_ok();
                    let start = Some(graph).filter(|_| has_room);
                    let start = start.map_or_else(|| passes.begin_storing(), Ok)?;
                    sketched(&mut passes, start).map_err(Error::midway)?
                }
            };
            return Ok(passes.finish(cut));
        }
        drop(held);
        earlier = passes.finish(());
        match certificate(stream, FORESTS, config) {
            Ok(found) => {
                let found = found.map(|it| MinCut::of(&it.edge_connectivity())).after(&earlier);
                if found.answer.is_some() {
                    return Ok(found);
                }
                earlier = found.map(|_| ());
            }
            // A graph of few edges can fit where its certificate might not.
            Err(Error::OverBudget { .. }) => earlier.passes += 1,
            Err(error) => return Err(error),
        }
    }
    let solved =
        hold_or_sketch(stream, config, StoredQuery::MinCut, StoredGraph::min_cut, sketched);
    Ok(solved?.after(&earlier))
}

/// The answer by the first exact way that finds it and fits beside `graph`.
fn of_whole(passes: &mut Passes<'_>, graph: &StoredGraph) -> Result<Option<Option<MinCut>>, Error> {
    let size = passes.size(graph.edge_bound());
    let mut take = |bytes: usize| {
        let fits = passes.has_room(size.edges, graph.sketch_bytes() + bytes);
        fits.then(|| passes.note_peak(graph.sketch_bytes() + bytes)).is_some()
    };
    // Most sparse graphs are in pieces, which one forest shows.
    for forests in [1, FORESTS] {
        if take(certificate_bytes(size, forests))
            && let Some(cut) =
                MinCut::of(&certificate_of_whole(graph, forests)?.edge_connectivity())
        {
            return Ok(Some(Some(cut)));
        }
    }
    take(graph.query_bytes(StoredQuery::MinCut)).then(|| graph.min_cut()).transpose()
}

/// A heavy cut: by search in the whole graph if that fits the budget, and else in a [`MaxCutSketch`].
/// `vertices` sizes the sketch, and if need be a pass counts them.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, cuts::max_cut};
///
/// let mut ring: MemoryStream = (0..9).map(|v| Update::insert(v, (v + 1) % 9)).collect();
/// assert_eq!(max_cut(&mut ring, 0.1, None, Config::new())?.answer().size(), 8.0);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty stream, and as [`MaxCutSketch`]. Also when a sketch is needed and the vertices can
/// neither be known nor counted.
pub fn max_cut(
    stream: &mut dyn Replay,
    epsilon: f64,
    vertices: Option<u64>,
    config: Config,
) -> Result<Solved<MaxCut>, Error> {
    MaxCutSketch::new(0, epsilon, config)?;
    hold_or_sketch(
        stream,
        config,
        StoredQuery::MaxCut,
        StoredGraph::max_cut,
        |passes, mut start| {
            let vertices = passes.vertex_bound(vertices, &mut start)?;
            let make = |config| MaxCutSketch::new(vertices, epsilon, config);
            passes.sketch(start, make, |sketch| sketch.max_cut())
        },
    )
}
