//! Components and a spanning forest, by the cheapest method that is sound for the input.
//!
//! Sampling and contracting is the adaptivity of Ahn, Guha and McGregor ("Analyzing graph structure
//! via linear measurements"): each pass measures only what the earlier ones left open. A sample that
//! takes each edge with probability q leaves at most n/q edges between its components in
//! expectation (Karger, Klein and Tarjan's sampling lemma), so room for kn edges divides the open
//! edges by about k in each pass.

use algos_single_pass::connectivity::{Components, Forest, ForestSketch, SeededForest};
use graph_solvers::connectivity::Partition;
use graph_stream::{Block, Edge, Replay, Update, VertexMap};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::giant::{Tallies, Verdict};
use crate::defaults::Opening;
use crate::passes::{Needs, Passes, Sample, Size, by_sketch, in_pool};
use crate::solved::{Method, Solved};

/// The connected components, by the cheapest sound [`Method`]:
///
/// - union-find, if the stream [cannot delete](graph_stream::Stream::may_delete);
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
        Method::Sketch => by_sketch(stream, config, new_sketch, ForestSketch::components),
        _ => in_pool(|| by_contracting(stream, sized_for(method, config))),
    }
}

fn new_sketch(config: Config) -> Result<ForestSketch, Error> {
    Ok(ForestSketch::new(config))
}

/// No p is too large, so the largest asks for the least room.
fn sized_for(method: Method, config: Config) -> Config {
    let least = config.with_p(f64::MAX).ok().filter(|_| method == Method::SampleAndContract);
    least.unwrap_or(config)
}

fn by_union_find(stream: &mut dyn Replay, config: Config) -> Result<Solved<Components>, Error> {
    let (mut passes, mut trees) = (Passes::once(stream, config), Partition::default());
    passes.read_insertions(&mut |edges| {
        trees.join_all(edges, |_| ());
        trees.bytes()
    })?;
    Ok(passes.finish(Components::new(passes.vertices(), trees, Guarantee::Exact)))
}

fn by_contracting(stream: &mut dyn Replay, config: Config) -> Result<Solved<Components>, Error> {
    let bytes = |size: Size| Partition::bytes_for(size.vertices, size.span);
    let mut passes = Passes::new(stream, Needs::reading(&bytes), config);
    let (mut trees, mut verdict, mut may_tally) = (Partition::default(), Verdict::Exact, true);
    let mut sample = passes.sample_all()?;
    loop {
        sample.for_batches(&mut |edges| trees.join_all(edges, |_| ()));
        passes.note(trees.bytes() + sample.bytes())?;
        if sample.is_complete() && verdict != Verdict::Negative {
            break;
        }
        drop(sample);
        // Only a sample can name a negative edge.
        may_tally &= verdict != Verdict::Negative;
        trees.flatten();
        let tallies = Tallies::new(&trees, passes.size(0).vertices, &config).filter(|tallies| {
            passes.keep(trees.bytes() + tallies.bytes());
            may_tally && passes.check(passes.least_bytes()).is_ok()
        });
        passes.keep(trees.bytes() + tallies.as_ref().map_or(0, Tallies::bytes));
        sample = passes.sample_updates(&|updates| {
            trees.retain_crossing(updates, Update::ends);
            tallies.iter().for_each(|tallies| tallies.divert(&trees, updates));
        })?;
        verdict = tallies.map_or(Verdict::Exact, |tallies| tallies.settle(&mut trees));
    }
    drop(sample);
    let tallied = if verdict == Verdict::Exact { Guarantee::Exact } else { Guarantee::Certified };
    Ok(passes.finish(Components::new(passes.vertices(), trees, passes.guarantee.max(tallied))))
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
        return by_sketch(stream, config, new_sketch, ForestSketch::forest);
    }
    in_pool(|| by_opening(method, stream, config))
}

fn by_opening(
    method: Method,
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<Forest>, Error> {
    let needs_log = method == Method::ExactLog || stream.may_delete();
    let mut rest = ForestSketch::new(config);
    let empty_bytes = rest.sketch_bytes();
    let bytes = |size: Size| {
        // The opening has four words for a vertex, and the forest's edges take its place.
        let opening = VertexMap::<[u32; 4]>::bytes_with_spread(16, size.vertices, size.span);
        opening + size_of::<Edge>() * size.vertices + empty_bytes
    };
    let mut passes = Passes::new(stream, Needs::reading(&bytes), sized_for(method, config));
    let mut opening = Opening::new(config);
    // A sample that has at least the edges between the trees of the opening.
    let mut between = None;
    if needs_log {
        between = offer_samples(&mut passes, &mut opening)?;
    } else {
        passes
            .read_insertions(&mut |edges| {
                opening.offer(edges);
                opening.sketch_bytes()
            })
            .map_err(Error::midway)?;
    }
    let start = SeededForest::from(opening);
    let crossing = |updates: &mut Vec<Update>| start.retain_crossing(updates);
    if needs_log && between.is_none() {
        // Edges that come and go between the trees would take a sketch for each of their ends.
        passes.keep(start.sketch_bytes());
        between = passes.recover_updates(&crossing)?;
    }
    match between {
        Some(sample) => sample.for_batches(&mut |edges| {
            let mut updates =
                Vec::from_iter(edges.iter().map(|edge| Update::insert(edge.low(), edge.high())));
            crossing(&mut updates);
            rest.absorb(Block::new(&updates));
        }),
        None => passes.feed(&mut rest, &crossing).map_err(Error::midway)?,
    }
    passes.note(start.sketch_bytes() + rest.sketch_bytes())?;
    let forest = rest.forest_from(start, passes.vertices(), passes.guarantee);
    Ok(passes.finish(forest.map_err(Error::midway)?))
}

/// Offers samples of the edges that could still change `opening`, until none could. Returns the
/// first sample if that holds the whole graph.
fn offer_samples(passes: &mut Passes<'_>, opening: &mut Opening) -> Result<Option<Sample>, Error> {
    let mut sample = passes.sample_all()?;
    loop {
        sample.for_batches(&mut |edges| opening.offer(edges));
        passes.note(opening.sketch_bytes() + sample.bytes())?;
        if sample.is_complete() {
            return Ok((passes.count() == 1).then_some(sample));
        }
        drop(sample);
        passes.keep(opening.sketch_bytes());
        sample = passes.sample_updates(&|updates| opening.retain_relevant(updates))?;
    }
}
