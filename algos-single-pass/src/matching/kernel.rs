//! Matchings and small vertex covers of a graph that is stored whole.

use graph_solvers::matching::{matching_among, maximum_matching};
use graph_stream::{Edge, VertexMap};
use gsketch_traits::Error;

use super::{Matching, MatchingSize};
use crate::covering::VertexCover;
use crate::query::kernel_edges;
use crate::{StoredGraph, StoredQuery};

impl StoredGraph {
    /// What [`matching_size`](Self::matching_size) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const MATCHING_BYTES: (usize, usize) = (96, 32);

    /// The size of a maximum matching.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn matching_size(&self) -> Result<MatchingSize, Error> {
        self.admit(StoredQuery::MatchingSize)?;
        let (index, edges) = self.on_nodes();
        Ok(MatchingSize::exactly(maximum_matching(index.len(), &edges).0.size(), self.guarantee()))
    }

    /// As [`SmallMatchingSketch::matching`](super::SmallMatchingSketch::matching), with no luck in it.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn small_matching(&self, k: usize) -> Result<Matching, Error> {
        self.admit(StoredQuery::SmallMatching(k))?;
        let (kernel, is_whole) = self.kernel(k);
        let edges = matching_among(&kernel);
        let upper_bound = (is_whole || edges.len() <= k).then_some(edges.len());
        Ok(Matching { edges, upper_bound, guarantee: self.guarantee() })
    }

    /// As [`VertexCoverSketch::vertex_cover`](crate::covering::VertexCoverSketch::vertex_cover), with
    /// no luck in it.
    ///
    /// # Errors
    /// When a count is negative, the budget is too small, or the search gives up.
    pub fn small_vertex_cover(&self, k: usize) -> Result<VertexCover, Error> {
        self.admit(StoredQuery::SmallCover(k))?;
        VertexCover::least(&self.kernel(k).0, k, self.guarantee())
    }

    /// O(k²) edges with the graph's covers of up to `k` and matchings of up to one more, and whether
    /// they are all. A vertex with 2k + 1 of them is in every such cover, and can always be matched.
    fn kernel(&self, k: usize) -> (Vec<Edge>, bool) {
        let (enough, most_degree) = (kernel_edges(k, self.edge_bound()), k.saturating_mul(2));
        let is_whole = enough == self.edge_bound();
        let (mut kernel, mut degrees) = (Vec::new(), VertexMap::<u32>::default());
        self.for_each(|entry| {
            let ends = <[_; 2]>::from(entry.edge().ends());
            let has_room = || ends.iter().all(|&end| degrees.get(end) as usize <= most_degree);
            if kernel.last() == Some(&entry.edge()) || kernel.len() == enough {
                return;
            }
            if is_whole || has_room() {
                kernel.push(entry.edge());
                ends.into_iter().filter(|_| !is_whole).for_each(|end| *degrees.get_mut(end) += 1);
            }
        });
        (kernel, is_whole)
    }
}
