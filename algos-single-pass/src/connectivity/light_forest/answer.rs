//! A nearly minimum spanning forest, as an answer.

use graph_stream::WeightedEdge;
use gsketch_traits::Guarantee;

/// A spanning forest whose weights are known to within a factor 1 + ε.
///
/// This forest and a minimum one both weigh from [`lower_bound`](Self::lower_bound) to
/// [`weight`](Self::weight). Those are at most ε times a minimum forest's absolute weights apart,
/// which is a factor 1 + ε when no weight is negative.
#[derive(Clone, Debug, PartialEq)]
pub struct LightForest {
    pub(super) edges: Vec<WeightedEdge>,
    pub(super) weight: f64,
    pub(super) lower_bound: f64,
    pub(super) vertices: u64,
    pub(super) guarantee: Guarantee,
}

impl LightForest {
    /// The edges, lightest first, each with its weight rounded up to the top of its class.
    pub fn edges(&self) -> &[WeightedEdge] {
        &self.edges
    }

    /// The sum of the weights rounded up.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The sum of the weights rounded down.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// The number of components, isolated vertices included.
    pub fn component_count(&self) -> u64 {
        self.vertices - self.edges.len() as u64
    }

    /// What stands behind the bounds.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
