//! What the queries of a stored graph take.

use graph_solvers::colouring::greedy_colouring_bytes;
use graph_solvers::counting::{count_triangles_bytes, densest_subgraph_bytes};
use graph_solvers::covering::minimum_vertex_cover_bytes;
use graph_solvers::cuts::{max_cut_bytes, min_cut_bytes};
use graph_solvers::matching::{matching_among_bytes, maximum_matching_bytes};
use graph_stream::{Edge, VertexMap, WeightedEdge};

use crate::counting::degrees::answer::Degree;
use crate::sizes::{Size, array};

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
    /// `vertices` and left so many `edges`. Ids with wide gaps take more, which
    /// [`StoredGraph::query_bytes`](crate::StoredGraph::query_bytes) knows.
    pub fn bytes(self, vertices: usize, edges: usize) -> usize {
        self.bytes_at(Size::new(vertices, edges))
    }

    pub(crate) fn bytes_at(self, size: Size) -> usize {
        let Size { nodes, edges, span } = size;
        let (plain, weighed) = (size.numbered::<Edge>(), size.numbered::<WeightedEdge>());
        match self {
            Self::Triangles => {
                let degrees = array::<u32>(nodes);
                plain + degrees + count_triangles_bytes(nodes, edges, rayon::current_num_threads())
            }
            Self::Degrees => {
                VertexMap::<u64>::bytes_with_spread(DEGREES_SPREAD, nodes, span)
                    + array::<Degree>(nodes)
            }
            Self::Densest => plain + densest_subgraph_bytes(nodes, edges),
            Self::Colouring => plain + greedy_colouring_bytes(nodes, edges),
            Self::MaxCut => weighed + max_cut_bytes(nodes, edges),
            Self::MinCut => weighed + min_cut_bytes(nodes, edges),
            Self::MatchingSize => plain + maximum_matching_bytes(nodes, edges),
            Self::SmallMatching(k) => matching_bytes(size.ends_of(kernel_edges(k, edges))),
            Self::SmallCover(k) => cover_bytes(size.ends_of(kernel_edges(k, edges))),
        }
    }
}

/// A kernel of this size, and the search for its greatest matching.
pub(crate) fn matching_bytes(Size { nodes, edges, .. }: Size) -> usize {
    array::<Edge>(edges) + matching_among_bytes(nodes, edges)
}

/// The same for its least cover. Branches are left out, as the reductions leave them few edges.
pub(crate) fn cover_bytes(Size { nodes, edges, .. }: Size) -> usize {
    array::<Edge>(edges) + minimum_vertex_cover_bytes(nodes, edges, 0)
}

/// Degrees are counted in an array where one id in so many is a vertex.
pub(crate) const DEGREES_SPREAD: u32 = 8;

/// A graph is its own kernel up to so many edges for each unit of k².
const WHOLE_EDGES: usize = 256;

/// The most of a graph's `edges` that its kernel for `k` keeps. Unless that is all, no vertex keeps
/// more than 2k + 1, and so many edges of that degree hold a matching of more than k.
pub(crate) const fn kernel_edges(k: usize, edges: usize) -> usize {
    let square = k.saturating_add(1).saturating_pow(2);
    if edges <= square.saturating_mul(WHOLE_EDGES) { edges } else { 4 * square }
}
