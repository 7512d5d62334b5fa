//! What the matching sketches return.

use graph_stream::Edge;
use gsketch_traits::Guarantee;

/// Present edges that share no vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matching {
    pub(super) edges: Vec<Edge>,
    pub(super) upper_bound: Option<usize>,
    pub(super) guarantee: Guarantee,
}

impl Matching {
    /// The matched edges, in ascending order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The number of matched edges.
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// The most edges that a matching of the graph has, where the algorithm can bound that.
    pub fn upper_bound(&self) -> Option<usize> {
        self.upper_bound
    }

    /// What stands behind the upper bound, or behind the algorithm's factor where there is none.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
