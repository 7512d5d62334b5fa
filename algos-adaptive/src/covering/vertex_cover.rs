//! Vertex cover within a factor of two, from a maximal matching.
//!
//! Its ends touch every edge, and any cover needs one end of each of its edges.

use algos_single_pass::StoredQuery;
use algos_single_pass::covering::{self as single_pass, VertexCoverSketch};
use graph_stream::{Replay, Vertex};
use gsketch_traits::{Config, Error};

use crate::matching::{Matching, maximal_matching};
use crate::passes::hold_or_sketch;
use crate::solved::{Solved, reports_its_run};

/// Vertices that touch every edge, and a matching that shows half as many to be needed.
#[derive(Clone, Debug, PartialEq)]
pub struct VertexCover {
    members: Vec<Vertex>,
    matching: Matching,
}

/// A vertex cover at most twice the least: the ends of a [`maximal_matching`].
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, covering::vertex_cover};
///
/// let mut star: MemoryStream = (1..100).map(|v| Update::insert(0, v)).collect();
/// let cover = vertex_cover(&mut star, Config::new())?;
/// assert_eq!((cover.members()[0], cover.size(), cover.lower_bound()), (0, 2, 1));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`maximal_matching`].
pub fn vertex_cover(stream: &mut dyn Replay, config: Config) -> Result<VertexCover, Error> {
    let matching = maximal_matching(stream, config)?;
    let mut members: Vec<Vertex> =
        matching.edges().iter().flat_map(|edge| [edge.low(), edge.high()]).collect();
    members.sort_unstable();
    Ok(VertexCover { members, matching })
}

impl VertexCover {
    /// The vertices of the cover, in ascending order.
    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    /// The number of vertices in the cover.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// No cover has fewer vertices.
    pub fn lower_bound(&self) -> usize {
        self.matching.size()
    }
}

/// A least cover, if it has at most `k` vertices, and the number of all. It is exact if the graph fits
/// the budget, and else comes from a [`VertexCoverSketch`].
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, covering::small_vertex_cover};
///
/// let mut stars: MemoryStream = (2..9000).map(|leaf| Update::insert(leaf % 2, leaf)).collect();
/// let cover = small_vertex_cover(&mut stars, 3, Config::new())?;
/// assert_eq!(cover.answer().0.members(), Some(&[0, 1][..]));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// A faulty stream, and as [`VertexCoverSketch`].
pub fn small_vertex_cover(
    stream: &mut dyn Replay,
    k: usize,
    config: Config,
) -> Result<Solved<(single_pass::VertexCover, u64)>, Error> {
    let make = |config| VertexCoverSketch::new(k, config);
    make(config)?;
    hold_or_sketch(
        stream,
        config,
        StoredQuery::SmallCover(k),
        |graph| Ok((graph.small_vertex_cover(k)?, graph.vertices().len())),
        |passes, start| {
            Ok((passes.sketch(start, make, |it| it.vertex_cover())?, passes.vertices().len()))
        },
    )
}

reports_its_run!(VertexCover, matching.run);
