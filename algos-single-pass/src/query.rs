//! What the queries of a stored graph take.

/// A query of a [`StoredGraph`](crate::StoredGraph), whose memory can be asked for ahead.
///
/// ```
/// use algos_single_pass::{Config, StoredGraph, StoredQuery, prelude::*};
///
/// let fed = |config| {
///     let mut graph = StoredGraph::new(false, config);
///     (0..5).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
///     graph
/// };
/// let needed = fed(Config::new()).sketch_bytes() + StoredQuery::Triangles.bytes(5, 10);
/// assert!(fed(Config::new().with_memory(needed)).triangles().is_ok());
/// assert!(fed(Config::new().with_memory(needed - 1)).triangles().is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoredQuery {
    /// [`triangles`](crate::StoredGraph::triangles).
    Triangles,
    /// [`degrees`](crate::StoredGraph::degrees).
    Degrees,
    /// [`densest`](crate::StoredGraph::densest).
    Densest,
    /// [`colouring`](crate::StoredGraph::colouring).
    Colouring,
    /// [`max_cut`](crate::StoredGraph::max_cut).
    MaxCut,
    /// [`min_cut`](crate::StoredGraph::min_cut).
    MinCut,
    /// [`matching_size`](crate::StoredGraph::matching_size).
    MatchingSize,
    /// [`small_matching`](crate::StoredGraph::small_matching) with this k.
    SmallMatching(usize),
    /// [`small_vertex_cover`](crate::StoredGraph::small_vertex_cover) with this k.
    SmallCover(usize),
}

impl StoredQuery {
    /// The most bytes that the query takes beside the graph, if updates have named so many
    /// `vertices` and left so many `edges`.
    pub const fn bytes(self, vertices: usize, edges: usize) -> usize {
        match self {
            Self::Triangles => 64 * vertices + 16 * edges,
            Self::Degrees => 48 * vertices,
            Self::Densest => 128 * vertices + 88 * edges,
            Self::Colouring => 40 * vertices + 16 * edges,
            Self::MaxCut => 56 * vertices + 64 * edges,
            Self::MinCut => 96 * vertices + 96 * edges,
            Self::MatchingSize => 96 * vertices + 32 * edges,
            Self::SmallMatching(k) | Self::SmallCover(k) => {
                let edges = kernel_edges(k, edges);
                let ends = if vertices < 2 * edges { vertices } else { 2 * edges };
                96 * ends + 32 * edges
            }
        }
    }
}

/// A graph is its own kernel up to so many edges for each unit of k².
const WHOLE_EDGES: usize = 256;

/// The most of a graph's `edges` that its kernel for `k` keeps. Unless that is all, no vertex keeps
/// more than 2k + 1, and so many edges of that degree hold a matching of more than k.
pub(crate) const fn kernel_edges(k: usize, edges: usize) -> usize {
    let square = k.saturating_add(1).saturating_pow(2);
    if edges <= square.saturating_mul(WHOLE_EDGES) { edges } else { 4 * square }
}
