//! Maximal matching by sampling the edges that could still be added.
//!
//! Lattanzi, Moseley, Suri and Vassilvitskii, *Filtering: A Method for Solving Graph Problems in
//! MapReduce*. A maximal matching of a sample at rate q leaves O(n/q) edges between free vertices.

use graph_sketch::sampling::EdgeSampler;
use graph_solvers::matching::Mates;
use graph_stream::Replay;
use gsketch_traits::{Config, Error, SamplerOfEdges};
use sketch_core::Random;

use super::Matching;
use crate::passes::{Needs, Passes};

/// A matching to which no edge can be added, and so at least half as large as any.
///
/// Each pass samples the edges between unmatched vertices and adds them greedily, until a sample
/// is complete. With room for n^(1+1/p) edges that takes O(p) passes.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, matching::maximal_matching};
///
/// let updates = [Update::insert(1, 2), Update::insert(2, 3), Update::delete(1, 2)];
/// let matching = maximal_matching(&mut MemoryStream::from_iter(updates), Config::new())?;
/// assert_eq!(matching.edges(), [(2, 3).into()]);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// When the stream fails, changes or visibly deletes an absent edge, a sample cannot be decoded,
/// or the memory budget is too small.
pub fn maximal_matching(stream: &mut dyn Replay, config: Config) -> Result<Matching, Error> {
    maximal_matching_on::<EdgeSampler>(stream, config)
}

/// As [`maximal_matching`], on any sampler.
///
/// # Errors
/// As that.
pub fn maximal_matching_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Matching, Error> {
    let (mut passes, mut sample) = Passes::start::<S>(stream, Needs::new(8, 0), config)?;
    let index = passes.index();
    let mut mates = Mates::new(index.len());
    loop {
        let complete = sample.is_complete();
        let mut entries = sample.into_entries();
        // In order of id, the last vertices would all be left for the next pass.
        passes.fresh_seed("greedy order").rng().shuffle(&mut entries);
        for edge in entries.into_iter().filter_map(|entry| index.to_nodes(entry.edge())) {
            mates.add(edge);
        }
        if complete {
            break;
        }
        sample =
            passes.sample::<S>(|edge, _| index.to_nodes(edge).is_some_and(|e| mates.admits(e)))?;
    }
    let edges: Vec<_> = mates.edges().map(|edge| index.to_vertices(edge)).collect();
    let upper_bound = (2 * edges.len()).min(index.len() / 2);
    Ok(Matching::new(edges, upper_bound as f64, &passes))
}
