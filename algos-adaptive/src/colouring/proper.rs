//! A proper colouring, when the greatest degree is not known beforehand.

use std::ops::RangeInclusive;

use algos_single_pass::StoredGraph;
use algos_single_pass::colouring::{Colouring, ColouringSketch};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::connectivity::Solved;
use crate::counting::degrees_after;
use crate::held::{Held, hold};

/// A colouring with at most Δ + 1 colours, or (1 + `epsilon`)Δ, and bounds on the greatest degree Δ.
///
/// A sparse graph is held and coloured greedily. Otherwise two passes bound Δ, and a
/// [`ColouringSketch`] is sized by the lower bound, or by the upper if that fails.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, colouring::proper_colouring};
///
/// let mut stream = MemoryStream::from_iter([Update::new(0, 1, 50_000), Update::insert(1, 2)]);
/// let (colouring, max_degree) = proper_colouring(&mut stream, None, Config::new())?.into_answer();
/// assert_eq!((colouring.colour_count(), max_degree), (2, 2..=2));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty or changed stream, a dense one that cannot be read again, and as [`ColouringSketch`].
pub fn proper_colouring(
    stream: &mut dyn Replay,
    epsilon: Option<f64>,
    config: Config,
) -> Result<Solved<(Colouring, RangeInclusive<u64>)>, Error> {
    epsilon.map_or(Ok(()), |epsilon| Error::require_fraction("epsilon", epsilon))?;
    let counting = config.with_multigraph(false).derive("degrees", 0);
    let counted = match hold(stream, false, StoredGraph::COLOURING_BYTES, counting)? {
        Held::Whole(graph) => {
            let colouring = graph.colouring()?;
            let degree = colouring.colour_limit() - 1;
            return Ok(Solved::from_whole((colouring, degree..=degree), &graph));
        }
        Held::Start(start) => {
            Error::require(
                stream.can_rewind(),
                "the greatest degree",
                "given for so dense a graph in one pass",
            )?;
            degrees_after(start, stream)?
        }
    };
    let vertices = counted.answer.distribution().iter().filter(|it| it.0 > 0).map(|it| it.1).sum();
    let mut counted = counted.map(|degrees| degrees.max_bounds());
    let mut attempt = |degree| {
        let sketch = match epsilon {
            Some(slack) => ColouringSketch::approximate(vertices, degree, slack, config),
            None => ColouringSketch::new(vertices, degree, config),
        };
        stream.rewind()?;
        Solved::from_sketch(
            sketch?,
            (StoredGraph::new(false, config), stream),
            ColouringSketch::colouring,
        )
    };
    let (least, most) = counted.answer.clone().into_inner();
    let solved = match attempt(least) {
        Err(Error::Undecodable | Error::Unsupported(_)) if least < most => {
            counted.passes += 1;
            attempt(most)
        }
        solved => solved,
    };
    Ok(solved?.after(&counted).map(|colouring| (colouring, least..=most)))
}
