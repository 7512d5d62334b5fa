//! Maximal matching by sampling the edges that could still be added.
//!
//! Lattanzi, Moseley, Suri and Vassilvitskii, *Filtering: A Method for Solving Graph Problems in
//! MapReduce*. A maximal matching of a sample at rate q leaves O(n/q) edges between free vertices.

use graph_solvers::matching::Mates;
use graph_stream::cancel::checked;
use graph_stream::{Edge, Replay};
use gsketch_traits::{Config, Error, SamplerOfEdges};
use sketch_core::Random;

use super::Matching;
use crate::passes::{Holder, Needs, Passes, Size};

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
    by_filtering(stream, Holder::usual(&config), config)
}

/// As [`maximal_matching`], on any sampler.
///
/// # Errors
/// As that.
pub fn maximal_matching_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Matching, Error> {
    by_filtering(stream, Holder::sampler::<S>(), config)
}

fn by_filtering(
    stream: &mut dyn Replay,
    holder: Holder,
    config: Config,
) -> Result<Matching, Error> {
    let bytes = |size: Size| {
        let edges = size.edges.max(size.vertices / 2);
        size.index_bytes() + Mates::bytes_for(size.vertices) + size_of::<Edge>() * edges
    };
    let mut passes = Passes::new(stream, Needs::solving(holder, &bytes, &bytes), config);
    let mut sample = passes.start(&|_, _| 1.0)?;
    let index = passes.index();
    let mut mates = Mates::new(index.len());
    loop {
        let (complete, mut edges) = (sample.is_complete(), Vec::new());
        sample.append_to(&mut edges, &index, |edge, _| Some(edge));
        drop(sample);
        // In order of id, the last vertices would all be left for the next pass.
        let mut rng = passes.fresh_seed("greedy order").rng();
        for left in checked((1..=edges.len() as u64).rev()) {
            mates.add(edges.swap_remove(rng.below(left) as usize));
        }
        drop(edges);
        if complete {
            break;
        }
        sample = passes.sample(|edge, _| index.to_nodes(edge).is_some_and(|e| mates.admits(e)))?;
    }
    let edges: Vec<_> = mates.edges().map(|edge| index.to_vertices(edge)).collect();
    let upper_bound = (2 * edges.len()).min(index.len() / 2);
    Ok(Matching::new(edges, upper_bound as f64, &passes))
}
