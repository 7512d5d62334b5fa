//! The lightest cut and a heavy one, by the cheapest sound method.

use algos_single_pass::StoredGraph;
use algos_single_pass::cuts::{CutSketch, MaxCut, MaxCutSketch, MinCut};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::connectivity::{Method, Solved, certificate, certificate_of_whole};
use crate::held::{Held, hold, hold_if_free};

/// A cut of fewer edges is found by as many forests.
const FORESTS: usize = 8;

/// The lightest cut, as [`CutSketch::min_cut`] gives it. In a simple graph without weights that can
/// be read again, a [`certificate`] first looks for a cut of a few edges, in far less memory.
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
    let sketch = CutSketch::new(epsilon, config)?;
    let is_plain = !stream.is_weighted() && !config.multigraph() && !config.sketch_only();
    let mut tried = None;
    if is_plain && stream.can_rewind() {
        let earlier = match hold_if_free(stream, false, config)? {
            Ok(graph) => {
                // Most sparse graphs are in pieces, which one forest shows.
                for forests in [1, FORESTS] {
                    let cut =
                        MinCut::of(&certificate_of_whole(&graph, forests)?.edge_connectivity());
                    if cut.is_some() {
                        return Ok(Solved::from_whole(cut, &graph));
                    }
                }
                return Solved::from_sketch(sketch, (graph, stream), CutSketch::min_cut);
            }
            Err(earlier) => earlier,
        };
        let mut solved =
            certificate(stream, FORESTS, config)?.map(|it| MinCut::of(&it.edge_connectivity()));
        solved.passes += earlier;
        if solved.answer.is_some() {
            return Ok(solved);
        }
        tried = Some(solved);
    }
    stream.rewind()?;
    let solved =
        Solved::from_sketch(sketch, (StoredGraph::new(false, config), stream), CutSketch::min_cut)?;
    Ok(tried.iter().fold(Solved { method: Method::Sketch, ..solved }, Solved::after))
}

/// A heavy cut: by search in the whole graph while that is sparse, and else in a [`MaxCutSketch`].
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
    let make = |vertices| MaxCutSketch::new(vertices, epsilon, config);
    make(0)?;
    match hold(stream, false, StoredGraph::MAX_CUT_BYTES, config)? {
        Held::Whole(graph) => Ok(Solved::from_whole(graph.max_cut()?, &graph)),
        Held::Start(start) => {
            Solved::from_sized_sketch(vertices, make, (start, stream), MaxCutSketch::max_cut)
        }
    }
}
