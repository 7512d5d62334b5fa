//! A maximum matching of at most k edges.

use algos_single_pass::matching::{Matching, SmallMatchingSketch};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::connectivity::Solved;
use crate::held::hold_or_sketch;

/// A maximum matching, or one of more than `k` edges, and the number of vertices. In its one pass
/// a sparse graph is held, and a [`SmallMatchingSketch`] takes over from there.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, matching::small_matching};
///
/// let mut stars: MemoryStream = (2..9000).map(|leaf| Update::insert(leaf % 2, leaf)).collect();
/// assert_eq!(small_matching(&mut stars, 3, Config::new())?.answer().0.upper_bound(), Some(2));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty stream, and as [`SmallMatchingSketch`].
pub fn small_matching(
    stream: &mut dyn Replay,
    k: usize,
    config: Config,
) -> Result<Solved<(Matching, u64)>, Error> {
    let sketch = SmallMatchingSketch::new(k, config)?;
    hold_or_sketch((stream, sketch), |graph| graph.small_matching(k), SmallMatchingSketch::matching)
}
