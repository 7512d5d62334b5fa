//! Matchings and small vertex covers of a graph that is stored whole.

use graph_solvers::matching::{matching_among, maximum_matching};
use graph_stream::{Edge, VertexMap};
use gsketch_traits::{Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::pairs::QUERY_BYTES;
use super::{Matching, MatchingSize};
use crate::StoredGraph;
use crate::covering::VertexCover;

/// A graph is its own kernel up to so many edges for each unit of k².
const WHOLE_EDGES: usize = 256;

impl StoredGraph {
    /// What [`matching_size`](Self::matching_size) takes for each vertex and each edge.
    pub const MATCHING_BYTES: (usize, usize) = QUERY_BYTES;

    /// The size of a maximum matching.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn matching_size(&self) -> Result<MatchingSize, Error> {
        let (index, edges) = self.on_nodes(Self::MATCHING_BYTES, |edge, _| edge)?;
        Ok(MatchingSize::exactly(maximum_matching(index.len(), &edges).0.size(), Guarantee::Exact))
    }

    /// As [`SmallMatchingSketch::matching`](super::SmallMatchingSketch::matching), with no luck in it.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn small_matching(&self, k: usize) -> Result<Matching, Error> {
        let (kernel, is_whole) = self.kernel(k)?;
        let edges = matching_among(&kernel);
        let upper_bound = (is_whole || edges.len() <= k).then_some(edges.len());
        Ok(Matching { edges, upper_bound, guarantee: Guarantee::Exact })
    }

    /// As [`VertexCoverSketch::vertex_cover`](crate::covering::VertexCoverSketch::vertex_cover), with
    /// no luck in it.
    ///
    /// # Errors
    /// When a count is negative, the budget is too small, or the search gives up.
    pub fn small_vertex_cover(&self, k: usize) -> Result<VertexCover, Error> {
        VertexCover::least(&self.kernel(k)?.0, k, Guarantee::Exact)
    }

    /// O(k²) edges with the graph's covers of up to `k` and matchings of up to one more, and whether
    /// they are all. A vertex with 2k + 1 of them is in every such cover, and can always be matched.
    fn kernel(&self, k: usize) -> Result<(Vec<Edge>, bool), Error> {
        self.check(|_| Ok(()))?;
        let (square, most_degree) = (k.saturating_add(1).saturating_pow(2), k.saturating_mul(2));
        let is_whole = self.edge_bound() <= square.saturating_mul(WHOLE_EDGES);
        // So many edges of that degree hold a matching of more than k.
        let enough = if is_whole { self.edge_bound() } else { 4 * square };
        let query = QUERY_BYTES.0 * self.named_count().min(2 * enough) + QUERY_BYTES.1 * enough;
        self.config().check_memory(self.sketch_bytes() + query)?;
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
        Ok((kernel, is_whole))
    }
}
