//! A maximum matching of at most k edges.

use algos_single_pass::StoredQuery;
use algos_single_pass::matching::{Matching, SmallMatchingSketch};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::passes::hold_or_sketch;
use crate::solved::Solved;

/// A maximum matching, or one of more than `k` edges, and the number of vertices. It is exact if
/// the graph fits the budget, and else comes from a [`SmallMatchingSketch`].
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
    let make = |config| SmallMatchingSketch::new(k, config);
    make(config)?;
    hold_or_sketch(
        stream,
        config,
        StoredQuery::SmallMatching(k),
        |graph| Ok((graph.small_matching(k)?, graph.vertices().len())),
        |passes, start| {
            Ok((passes.sketch(start, make, |it| it.matching())?, passes.vertices().len()))
        },
    )
}
