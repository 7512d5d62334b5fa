//! Components and a spanning forest, by the cheapest method that is sound for the input.
//!
//! Sampling and contracting is the adaptivity of Ahn, Guha and McGregor ("Analyzing graph structure
//! via linear measurements"): each pass measures only what the earlier ones left open. A sample that
//! takes each edge with probability q leaves at most n/q edges between its components in
//! expectation (Karger, Klein and Tarjan's sampling lemma), so room for kn edges divides the open
//! edges by about k in each pass.

mod filtering;
mod giant;
mod log;
mod room;
mod sampling;
mod separators;
mod streams;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use algos_single_pass::connectivity::{Components, Forest, ForestSketch, SeededForest};
use graph_sketch::Opening;
use graph_solvers::connectivity::Partition;
use graph_stream::{Block, Edge, Replay, Stream, StreamExt, Update, VertexMarks};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

pub(crate) use self::filtering::certificate_of_whole;
pub use self::filtering::{bipartiteness, certificate};
use self::giant::{Tallies, Verdict};
use self::log::Log;
use self::sampling::Sampling;
pub use self::separators::vertex_connectivity;
use self::streams::Metered;
use crate::solved::{Method, Solved};

/// The connected components, by the cheapest sound [`Method`]:
///
/// - union-find, if the stream [cannot delete](Stream::may_delete);
/// - an exact log, if it [can be read again](Replay::can_rewind), which turns into sampling and
///   contracting once it outgrows both 32 MiB and 48 bytes a vertex, or the budget;
/// - otherwise, or if [`Config::sketch_only`], the one-pass sketch.
///
/// ```
/// use algos_adaptive::connectivity::{Method, components};
/// use algos_adaptive::{Config, MemoryStream, Update};
///
/// let updates = [Update::insert(1, 2), Update::insert(2, 3), Update::delete(1, 2)];
/// let found = components(&mut MemoryStream::from_iter(updates), Config::new())?;
/// assert_eq!((found.answer().count(), found.method()), (2, Method::ExactLog));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, too small a budget, and [`Error::Undecodable`] from the sketch.
/// [`Error::NegativeEdge`] when one is seen: always by the log, and when sampling if it is sampled
/// or lies between two components. An unseen one cannot change the answer.
pub fn components(stream: &mut dyn Replay, config: Config) -> Result<Solved<Components>, Error> {
    components_by(Method::for_components(stream, &config), stream, config)
}

/// As [`components`], starting with a chosen method. [`Method::SampleAndContract`] takes the least
/// room with which it makes progress, about two edges a vertex.
///
/// # Errors
/// As [`components`]; also [`Error::Deletion`] from union-find.
pub fn components_by(
    method: Method,
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<Components>, Error> {
    match method {
        Method::UnionFind => by_union_find(stream, config),
        Method::Sketch => by_sketch(stream, config, ForestSketch::components),
        _ => in_pool(|| by_contracting(Sampling::new(stream, method, 5, config), &config)),
    }
}

fn by_union_find(stream: &mut dyn Replay, config: Config) -> Result<Solved<Components>, Error> {
    let (mut trees, mut lone) = (Partition::default(), VertexMarks::default());
    stream.rewind()?;
    let peak_bytes = read_insertions(stream, &config, &mut lone, &mut |edges| {
        trees.join_all(edges, |_| ());
        trees.bytes()
    })?;
    let mut vertices = stream.declared_vertices();
    vertices.unite(&(&lone).into());
    let answer = Components::new(vertices, trees, Guarantee::Exact);
    Ok(Solved { answer, method: Method::UnionFind, passes: 1, peak_bytes })
}

fn by_contracting(
    mut sampling: Sampling<'_>,
    config: &Config,
) -> Result<Solved<Components>, Error> {
    let (mut trees, mut verdict, mut may_tally) = (Partition::default(), Verdict::Exact, true);
    let mut sample = sampling.sample(0, &|_| ())?;
    loop {
        sample.edges.for_each(|edges| trees.join_all(edges, |_| ()));
        sampling.note_bytes(trees.bytes() + sample.edges.bytes())?;
        drop(sample.edges);
        if sample.is_complete && verdict != Verdict::Negative {
            break;
        }
        // Only a sample can name a negative edge.
        may_tally &= verdict != Verdict::Negative;
        trees.flatten();
        let tallies = Tallies::new(&trees, sampling.named(), config).filter(|_| may_tally);
        sample = sampling.sample(
            trees.bytes() + tallies.as_ref().map_or(0, Tallies::bytes),
            &|updates| {
                trees.retain_crossing(updates, Update::ends);
                tallies.iter().for_each(|tallies| tallies.divert(&trees, updates));
            },
        )?;
        verdict = tallies.map_or(Verdict::Exact, |tallies| tallies.settle(&mut trees));
    }
    let tallied = if verdict == Verdict::Exact { Guarantee::Exact } else { Guarantee::Certified };
    let answer = Components::new(sampling.vertices(), trees, sampling.guarantee().max(tallied));
    Ok(sampling.finish(answer))
}

/// The spanning forest of [`ForestSketch::forest`], edge for edge, by the cheapest sound [`Method`].
/// So it depends on the seed and the final graph alone.
///
/// The log or the samples give the forest's [`Opening`], and only the few edges that this leaves
/// between trees are sketched. Without deletions that takes two passes and no log.
///
/// ```
/// use algos_adaptive::connectivity::spanning_forest;
/// use algos_adaptive::{Config, MemoryStream, Update};
///
/// let triangle = [Update::insert(1, 2), Update::insert(2, 3), Update::insert(3, 1)];
/// let found = spanning_forest(&mut MemoryStream::from_iter(triangle), Config::new())?;
/// assert_eq!(found.answer().edges().len(), 2);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`components`].
pub fn spanning_forest(stream: &mut dyn Replay, config: Config) -> Result<Solved<Forest>, Error> {
    spanning_forest_by(Method::for_forest(stream, &config), stream, config)
}

/// As [`spanning_forest`], starting with a chosen method as [`components_by`] does.
///
/// # Errors
/// As [`components`]; also [`Error::Parameter`] for union-find, whose forest depends on the order.
pub fn spanning_forest_by(
    method: Method,
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<Forest>, Error> {
    Error::require(method != Method::UnionFind, "the method", "one that ignores the order")?;
    if method == Method::Sketch {
        return by_sketch(stream, config, ForestSketch::forest);
    }
    in_pool(|| by_opening(method, stream, config))
}

fn by_opening(
    method: Method,
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<Forest>, Error> {
    let needs_log = method == Method::ExactLog || stream.may_delete();
    let (mut sampling, mut opening) =
        (Sampling::new(stream, method, 24, config), Opening::new(config));
    // A log that has at least the edges between the trees of the opening.
    let mut log = None;
    if needs_log {
        log = offer_samples(&mut sampling, &mut opening)?;
    } else {
        sampling.read_insertions(|edges| {
            opening.offer(edges);
            opening.sketch_bytes()
        })?;
    }
    let (start, mut rest) = (SeededForest::from(opening), ForestSketch::new(config));
    let crossing = |updates: &mut Vec<Update>| start.retain_crossing(updates);
    if needs_log && log.is_none() {
        // Edges that come and go between the trees would take a sketch for each of their ends.
        log = sampling.recover(start.sketch_bytes(), &crossing)?;
    }
    match log {
        Some(log) => log.for_each(|edges| {
            let mut updates =
                Vec::from_iter(edges.iter().map(|edge| Update::insert(edge.low(), edge.high())));
            crossing(&mut updates);
            rest.absorb(Block::new(&updates));
        }),
        None => sampling.read(&crossing, |stream| rest.ingest(stream))?,
    }
    sampling.note_bytes(start.sketch_bytes() + rest.sketch_bytes())?;
    let forest = rest.forest_from(start, sampling.vertices(), sampling.guarantee())?;
    Ok(sampling.finish(forest))
}

/// Offers samples of the edges that could still change `opening`, until none could. Returns the
/// first sample if that holds the whole graph.
fn offer_samples(sampling: &mut Sampling<'_>, opening: &mut Opening) -> Result<Option<Log>, Error> {
    let mut sample = sampling.sample(0, &|_| ())?;
    loop {
        sample.edges.for_each(|edges| opening.offer(edges));
        sampling.note_bytes(opening.sketch_bytes() + sample.edges.bytes())?;
        if sample.is_complete {
            return Ok((sampling.passes() == 1).then_some(sample.edges));
        }
        drop(sample);
        sample =
            sampling.sample(opening.sketch_bytes(), &|updates| opening.retain_relevant(updates))?;
    }
}

/// One pass, which gives `visit` each present edge that `is_wanted` if those are few enough for a
/// sample, and tells whether they were.
pub(crate) fn visit_edges(
    stream: &mut dyn Replay,
    is_wanted: &(dyn Fn(Edge) -> bool + Sync),
    config: Config,
    visit: &mut (dyn FnMut(Edge) + Send),
) -> Result<Solved<bool>, Error> {
    in_pool(|| {
        let mut sampling = Sampling::new(stream, Method::ExactLog, 32, config);
        let sample = sampling.sample(0, &|updates| updates.retain(|it| is_wanted(it.edge())))?;
        if sample.is_complete {
            sample.edges.for_each(|edges| edges.iter().copied().for_each(&mut *visit));
        }
        Ok(sampling.finish(sample.is_complete))
    })
}

/// Runs `work` on one thread of the pool. A caller outside it would sleep through each round, and
/// a log that was freed by one thread is not reused by another.
fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| work())
}

fn by_sketch<A>(
    stream: &mut dyn Replay,
    config: Config,
    query: fn(&ForestSketch) -> Result<A, Error>,
) -> Result<Solved<A>, Error> {
    let mut sketch = ForestSketch::new(config);
    stream.rewind()?;
    sketch.ingest(stream)?;
    let peak_bytes = sketch.sketch_bytes();
    config.check_memory(peak_bytes + stream.held_bytes())?;
    Ok(Solved { answer: query(&sketch)?, method: Method::Sketch, passes: 1, peak_bytes })
}

/// Gives `take` the edges of a stream without deletions while more are being read, and marks in
/// `lone` the ends of the updates that add no edge. `take` returns the bytes that it holds, and this
/// the most that were held.
fn read_insertions(
    stream: &mut dyn Stream,
    config: &Config,
    lone: &mut VertexMarks,
    take: &mut (dyn FnMut(&[Edge]) -> usize + Send),
) -> Result<usize, Error> {
    let split = |block: Block<'_>| {
        let mut edges: Vec<Edge> = block.updates().iter().map(|update| update.edge()).collect();
        let adds = |update: &Update| (update.delta() > 0) & !update.edge().is_loop();
        let mut others = Vec::new();
        if !block.updates().iter().fold(true, |all, update| all & adds(update)) {
            let (added, rest): (Vec<Update>, _) =
                block.updates().iter().partition(|update| adds(update));
            (edges, others) = (added.into_iter().map(Update::edge).collect(), rest);
        }
        (edges, others)
    };
    let (stream_bytes, mut peak_bytes) = (AtomicUsize::new(0), 0);
    Metered(stream, &stream_bytes).pipeline(split, |(edges, others): (_, Vec<Update>)| {
        for other in others {
            if other.delta() < 0 {
                return Err(Error::Deletion(other.edge()));
            }
            <[_; 2]>::from(other.ends()).into_iter().for_each(|end| lone.insert(end));
        }
        peak_bytes = peak_bytes.max(take(&edges) + lone.bytes());
        config.check_memory(peak_bytes + stream_bytes.load(Relaxed))
    })?;
    Ok(peak_bytes)
}
