//! Triangles, degrees and the densest subgraph: exact while the graph is sparse, and else from a sketch.
//!
//! A graph is sparse up to 2^21 edges, or 40 for each vertex, if the memory budget has room for it.
//! Any stream will do, and one that can be read again may get a second pass to measure the answer.

use algos_single_pass::StoredGraph;
use algos_single_pass::counting::{DegreeSketch, DensestSketch, TriangleSketch};
pub use algos_single_pass::counting::{Degrees, DensestSubgraph, Triangles};
use graph_stream::{Edge, Replay, Vertex, VertexMap, VertexMarks};
use gsketch_traits::{Config, Error, GraphSketch};
use sketch_core::Footprint;

use crate::connectivity::{Method, Solved, visit_edges};
use crate::held::{Held, hold};

/// Bytes of a budget for each edge that a sketch samples.
const BYTES_PER_SAMPLED_EDGE: usize = 512;

/// The most edges at the vertices whose degrees are measured.
const MEASURED_EDGES: usize = 1 << 21;

/// Bytes of a budget for each edge at a hub.
const MEASURED_EDGE_BYTES: usize = 64;

fn affordable(edges: usize, config: &Config) -> usize {
    (config.memory().unwrap_or(usize::MAX) / BYTES_PER_SAMPLED_EDGE).clamp(32, edges)
}

/// The number of triangles and the transitivity. After a sketch, a second pass counts those on the edges
/// between hubs.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, counting::triangles};
///
/// let book = (2..1000).flat_map(|page| [Update::insert(0, page), Update::insert(1, page)]);
/// let mut stream: MemoryStream = book.chain([Update::insert(0, 1)]).collect();
/// assert_eq!(triangles(&mut stream, Config::new())?.answer().estimate(), 998.0);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, and as [`TriangleSketch`].
pub fn triangles(stream: &mut dyn Replay, config: Config) -> Result<Solved<Triangles>, Error> {
    let sketch =
        TriangleSketch::new(affordable(TriangleSketch::DEFAULT_SAMPLE_SIZE, &config), config)?;
    let start = match hold(stream, false, StoredGraph::TRIANGLES_BYTES, config)? {
        Held::Whole(graph) => return Ok(Solved::from_whole(graph.triangles()?, &graph)),
        Held::Start(start) => start,
    };
    let filled = Solved::filling(sketch, (start, stream))?;
    let (sketch, mut edges) = (&filled.answer, Vec::new());
    let room = MEASURED_EDGES.max(2 * sketch.vertex_count() as usize);
    let room = room.min(config.memory().map_or(usize::MAX, |bytes| bytes / MEASURED_EDGE_BYTES));
    let hubs = if stream.can_rewind() { sketch.hubs(room)? } else { Vec::new() };
    if hubs.is_empty() {
        return sketch.triangles().map(|answer| filled.map(|_| answer));
    }
    let marks = marks_of(&hubs);
    let touches = |edge: Edge| marks.contains(edge.low()) || marks.contains(edge.high());
    let left = config.memory().map(|bytes| bytes.saturating_sub(sketch.sketch_bytes()) / 2);
    let config = left.map_or(config, |bytes| config.with_memory(bytes));
    let measured = match visit_edges(stream, &touches, config, &mut |edge| edges.push(edge)) {
        // The bounds hold without it.
        Err(Error::OverBudget { .. } | Error::Outgrown { .. }) => {
            Solved { answer: false, method: filled.method, passes: 1, peak_bytes: 0 }
        }
        other => other?,
    };
    let answer = sketch.triangles_given(if measured.answer { &hubs } else { &[] }, &edges)?;
    let peak_bytes = filled.peak_bytes.max(sketch.sketch_bytes() + measured.peak_bytes);
    Ok(Solved { answer, method: Method::SampleAndCheck, passes: 1 + measured.passes, peak_bytes })
}

/// Every vertex's degree. After a sketch, a second pass measures those that could be the greatest.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, counting::degrees};
///
/// let mut stream = MemoryStream::from_iter([Update::new(0, 1, 50_000), Update::insert(1, 2)]);
/// assert_eq!(degrees(&mut stream, Config::new())?.answer().max(), 2);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, and as [`DegreeSketch`].
pub fn degrees(stream: &mut dyn Replay, config: Config) -> Result<Solved<Degrees>, Error> {
    match hold(stream, false, StoredGraph::DEGREES_BYTES, config)? {
        Held::Whole(graph) => Ok(Solved::from_whole(graph.degrees()?, &graph)),
        Held::Start(start) => degrees_after(start, stream),
    }
}

pub(crate) fn degrees_after(
    start: StoredGraph,
    stream: &mut dyn Replay,
) -> Result<Solved<Degrees>, Error> {
    let config = *start.config();
    let sketch = DegreeSketch::new(affordable(DegreeSketch::DEFAULT_SAMPLE_SIZE, &config), config)?;
    let mut solved = Solved::from_sketch(sketch, (start, stream), DegreeSketch::degrees)?;
    let suspects =
        solved.answer.greatest_candidates(affordable(MEASURED_EDGES, &config) as u64 * 2);
    if suspects.is_empty() || !stream.can_rewind() {
        return Ok(solved);
    }
    let (marks, mut counts) = (marks_of(&suspects), VertexMap::<u32>::default());
    let touches = |edge: Edge| marks.contains(edge.low()) || marks.contains(edge.high());
    let measured = visit_edges(stream, &touches, config, &mut |edge| {
        let ends = [edge.low(), edge.high()].into_iter().filter(|&end| marks.contains(end));
        ends.for_each(|end| *counts.get_mut(end) += 1);
    })?;
    if measured.answer {
        let degrees = Vec::from_iter(suspects.into_iter().map(|it| (it, counts.get(it).into())));
        solved.answer = solved.answer.with_measured(&degrees);
    }
    Ok(Solved { method: Method::SampleAndCheck, ..solved.after(&measured) })
}

/// A set whose edges per vertex are within 1 + `epsilon` of the most. After a sketch, a second pass
/// measures it. `vertices` sizes that sketch, and if need be a pass counts them.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, counting::densest_subgraph};
///
/// let kite = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)];
/// let mut stream = MemoryStream::from_iter(kite.map(|(u, v)| Update::insert(u, v)));
/// assert_eq!(densest_subgraph(&mut stream, 0.1, None, Config::new())?.answer().density(), 1.5);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, and as [`DensestSketch`]. Also when a sketch is needed and the
/// vertices can neither be known nor counted.
pub fn densest_subgraph(
    stream: &mut dyn Replay,
    epsilon: f64,
    vertices: Option<u64>,
    config: Config,
) -> Result<Solved<DensestSubgraph>, Error> {
    let make = |vertices| DensestSketch::new(vertices, epsilon, config);
    make(0)?;
    let mut solved = match hold(stream, false, StoredGraph::DENSEST_BYTES, config)? {
        Held::Whole(graph) => return Ok(Solved::from_whole(graph.densest(epsilon)?, &graph)),
        Held::Start(start) => {
            Solved::from_sized_sketch(vertices, make, (start, stream), DensestSketch::densest)?
        }
    };
    if solved.answer.sampling_rate() == 1.0 || !stream.can_rewind() {
        return Ok(solved);
    }
    let (marks, mut edges) = (marks_of(solved.answer.members()), 0);
    let is_inside = |edge: Edge| marks.contains(edge.low()) && marks.contains(edge.high());
    let measured = visit_edges(stream, &is_inside, config, &mut |_| edges += 1)?;
    if measured.answer {
        solved.answer = solved.answer.with_measured(edges);
    }
    Ok(Solved { method: Method::SampleAndCheck, ..solved.after(&measured) })
}

fn marks_of(vertices: &[Vertex]) -> VertexMarks {
    let mut marks = VertexMarks::default();
    vertices.iter().for_each(|&vertex| marks.insert(vertex));
    marks
}
