//! A proper colouring, when the greatest degree is not known beforehand.

use std::ops::RangeInclusive;

use algos_single_pass::colouring::{Colouring, ColouringSketch};
use algos_single_pass::{StoredGraph, StoredQuery};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};

use crate::counting::sketched_degrees;
use crate::passes::hold_or_sketch;
use crate::solved::Solved;

/// A colouring with at most Δ + 1 colours, or (1 + `epsilon`)Δ, and bounds on the greatest degree Δ.
///
/// A graph that fits the budget is coloured greedily. Otherwise two passes bound Δ, and a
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
/// A faulty or changed stream, one that neither fits nor can be read again, and as [`ColouringSketch`].
pub fn proper_colouring(
    stream: &mut dyn Replay,
    epsilon: Option<f64>,
    config: Config,
) -> Result<Solved<(Colouring, RangeInclusive<u64>)>, Error> {
    epsilon.map_or(Ok(()), |epsilon| Error::require_fraction("epsilon", epsilon))?;
    let counting = config.with_multigraph(false).derive("degrees", 0);
    let exact = |graph: &StoredGraph| {
        let colouring = graph.colouring()?;
        let degree = colouring.colour_limit() - 1;
        Ok((colouring, degree..=degree))
    };
    hold_or_sketch(stream, counting, StoredQuery::Colouring, exact, |passes, start| {
        let remedy = "given for so dense a graph in one pass";
        Error::require(passes.can_rewind(), "the greatest degree", remedy)?;
        let degrees = sketched_degrees(passes, start)?;
        let vertices = degrees.distribution().iter().filter(|it| it.0 > 0).map(|it| it.1).sum();
        let (least, most) = degrees.max_bounds().into_inner();
        drop(degrees);
        let mut attempt = |degree| {
            let make = |left: Config| {
                let config = left.memory().map_or(config, |bytes| config.with_memory(bytes));
                match epsilon {
                    Some(slack) => ColouringSketch::approximate(vertices, degree, slack, config),
                    None => ColouringSketch::new(vertices, degree, config),
                }
            };
            let start = passes.begin_storing()?;
            passes.sketch(start, make, |sketch| sketch.colouring())
        };
        let colouring = match attempt(least) {
            Err(Error::Undecodable | Error::Unsupported(_)) if least < most => attempt(most),
            colouring => colouring,
        };
        Ok((colouring?, least..=most))
    })
}
