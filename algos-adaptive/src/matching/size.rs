//! The size of a maximum matching.

use algos_single_pass::StoredQuery;
use algos_single_pass::matching::{MatchingSize, MatchingSizeSketch};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::passes::hold_or_sketch;
use crate::solved::Solved;

/// The size of a maximum matching, and the number of vertices. It is exact if the graph fits the
/// budget. Otherwise a pass counts the vertices, and a [`MatchingSizeSketch`] gives bounds.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, matching::matching_size};
///
/// let mut path: MemoryStream = (1..100).map(|v| Update::insert(v - 1, v)).collect();
/// let (size, vertices) = matching_size(&mut path, 1, 0.25, Config::new())?.into_answer();
/// assert_eq!((size.lower_bound(), size.upper_bound(), vertices), (50, 50, 100));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty stream, and as the sketch. Also when that is needed and the stream cannot be read again.
pub fn matching_size(
    stream: &mut dyn Replay,
    arboricity: usize,
    epsilon: f64,
    config: Config,
) -> Result<Solved<(MatchingSize, u64)>, Error> {
    MatchingSizeSketch::new(0, arboricity, epsilon, config)?;
    hold_or_sketch(
        stream,
        config,
        StoredQuery::MatchingSize,
        |graph| Ok((graph.matching_size()?, graph.vertices().len())),
        |passes, mut start| {
            let vertices = passes.count_vertices(&mut start)?;
            let make = |config| MatchingSizeSketch::new(vertices, arboricity, epsilon, config);
            Ok((passes.sketch(start, make, |sketch| sketch.matching_size())?, vertices))
        },
    )
}
