//! Triangles, degrees and the densest subgraph: exact if the graph fits, and else from a sketch.
//!
//! A graph fits if it and its solver take no more than the memory budget, or 1 GiB when none is given.
//! Any stream will do, and one that can be read again may get one more pass to measure the answer.

use algos_single_pass::counting::{DegreeSketch, DensestSketch, TriangleSketch};
pub use algos_single_pass::counting::{Degrees, DensestSubgraph, Triangles};
use algos_single_pass::{StoredGraph, StoredQuery};
use graph_stream::{Edge, Replay, Vertex, VertexMap, VertexMarks};
use gsketch_traits::{Config, Error};
use sketch_core::Footprint;

use crate::passes::{Passes, Sample, hold_or_sketch, in_pool};
use crate::solved::Solved;

/// Bytes of a budget for each edge that a sketch samples.
const BYTES_PER_SAMPLED_EDGE: usize = 512;

/// The most edges at the vertices whose degrees are measured.
const MEASURED_EDGES: usize = 1 << 21;

/// Bytes of a budget for each edge at a hub.
const MEASURED_EDGE_BYTES: usize = 64;

fn affordable(edges: usize, config: &Config) -> usize {
    (config.memory().unwrap_or(usize::MAX) / BYTES_PER_SAMPLED_EDGE).clamp(32, edges)
}

/// The number of triangles and the transitivity. After a sketch, one more pass counts those on the edges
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
    let make = |config| {
        TriangleSketch::new(affordable(TriangleSketch::DEFAULT_SAMPLE_SIZE, &config), config)
    };
    make(config)?;
    hold_or_sketch(
        stream,
        config,
        StoredQuery::Triangles,
        StoredGraph::triangles,
        |passes, start| {
            let sketch = passes.sketch(start, make, Ok)?;
            let room = MEASURED_EDGES.max(2 * sketch.vertex_count() as usize);
            let room =
                room.min(config.memory().map_or(usize::MAX, |all| all / MEASURED_EDGE_BYTES));
            // The sketch grows with the budget, so what its queries ask for may not be enough.
            let hubs = if passes.can_rewind() {
                sketch.hubs(room).map_err(Error::midway)?
            } else {
                Vec::new()
            };
            passes.keep(sketch.sketch_bytes());
            let answer = match edges_at(passes, &hubs, 1)? {
                Some(sample) => {
                    let mut edges = Vec::with_capacity(sample.len());
                    sample.for_each(|entry| edges.push(entry.edge()));
                    sketch.triangles_given(&hubs, &edges)
                }
                None => sketch.triangles(),
            };
            answer.map_err(Error::midway)
        },
    )
}

/// Every vertex's degree. After a sketch, one more pass measures those that could be the greatest.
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
    hold_or_sketch(stream, config, StoredQuery::Degrees, StoredGraph::degrees, sketched_degrees)
}

pub(crate) fn sketched_degrees(
    passes: &mut Passes<'_>,
    start: StoredGraph,
) -> Result<Degrees, Error> {
    let make =
        |config| DegreeSketch::new(affordable(DegreeSketch::DEFAULT_SAMPLE_SIZE, &config), config);
    let degrees = passes.sketch(start, make, |sketch| sketch.degrees().map_err(Error::midway))?;
    let suspects =
        degrees.greatest_candidates(affordable(MEASURED_EDGES, &passes.config) as u64 * 2);
    let Some(sample) = edges_at(passes, &suspects, 1)? else { return Ok(degrees) };
    let mut counts = VertexMap::<u32>::default();
    sample.for_each(|entry| {
        <[_; 2]>::from(entry.edge().ends()).into_iter().for_each(|end| *counts.get_mut(end) += 1);
    });
    let measured = Vec::from_iter(suspects.into_iter().map(|it| (it, counts.get(it).into())));
    Ok(degrees.with_measured(&measured))
}

/// A set whose edges per vertex are within 1 + `epsilon` of the most. After a sketch, one more pass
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
    DensestSketch::new(0, epsilon, config)?;
    let exact = |graph: &StoredGraph| graph.densest(epsilon);
    hold_or_sketch(stream, config, StoredQuery::Densest, exact, |passes, mut start| {
        let vertices = passes.vertex_bound(vertices, &mut start)?;
        let make = |config| DensestSketch::new(vertices, epsilon, config);
        let found = passes.sketch(start, make, |sketch| sketch.densest())?;
        let members = if found.sampling_rate() < 1.0 { found.members() } else { &[] };
        Ok(match edges_at(passes, members, 2)? {
            Some(inside) => found.with_measured(inside.len() as u64),
            None => found,
        })
    })
}

/// One pass: the edges that have so many `ends` among `vertices`. An estimate holds without them, so
/// there are none if the stream cannot be read again or the budget has no room.
fn edges_at(
    passes: &mut Passes<'_>,
    vertices: &[Vertex],
    ends: u8,
) -> Result<Option<Sample>, Error> {
    if vertices.is_empty() || !passes.can_rewind() || passes.check(passes.least_bytes()).is_err() {
        return Ok(None);
    }
    let mut marks = VertexMarks::default();
    vertices.iter().for_each(|&vertex| marks.insert(vertex));
    let count =
        |edge: Edge| u8::from(marks.contains(edge.low())) + u8::from(marks.contains(edge.high()));
    in_pool(|| passes.recover_updates(&|updates| updates.retain(|it| count(it.edge()) >= ends)))
}
