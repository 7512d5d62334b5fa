//! The size of a maximum matching.

use algos_single_pass::StoredGraph;
use algos_single_pass::matching::{MatchingSize, MatchingSizeSketch};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::connectivity::Solved;
use crate::held::{Held, count_vertices, hold};

/// The size of a maximum matching, and the number of vertices. It is exact while the graph is sparse.
/// Otherwise a pass counts the vertices, and a [`MatchingSizeSketch`] gives bounds.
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
    let make = |vertices| MatchingSizeSketch::new(vertices, arboricity, epsilon, config);
    make(0)?;
    let mut start = match hold(stream, false, StoredGraph::MATCHING_BYTES, config)? {
        Held::Whole(graph) => {
            return Ok(Solved::from_whole(
                (graph.matching_size()?, graph.vertices().len()),
                &graph,
            ));
        }
        Held::Start(start) => start,
    };
    let vertices = count_vertices(&mut start, stream)?;
    let solved =
        Solved::from_sketch(make(vertices)?, (start, stream), MatchingSizeSketch::matching_size)?;
    Ok(Solved { passes: 2, ..solved.map(|size| (size, vertices)) })
}
