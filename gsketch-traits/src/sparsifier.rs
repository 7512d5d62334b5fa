//! A sparsifier as an answer, and the rules on weights and samples that every kind follows.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use graph_stream::{Edge, Vertex, VertexSet, Weight, WeightedEdge};

use crate::{Config, Error, Guarantee};

/// A weighted graph that stands in for a denser one.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparsifier {
    vertices: VertexSet,
    edges: Vec<WeightedEdge>,
    guarantee: Guarantee,
    passes: usize,
    sketch_bytes: usize,
}

impl Sparsifier {
    /// The weights besides zero that a cut may have. Their sums and reciprocals cannot overflow.
    pub const WEIGHTS: RangeInclusive<f64> = 1e-100..=1e100;

    /// The result of an algorithm that chose `edges`. Parallel ones are added up.
    pub fn new(
        vertices: VertexSet,
        mut edges: Vec<WeightedEdge>,
        guarantee: Guarantee,
        passes: usize,
        sketch_bytes: usize,
    ) -> Self {
        merge_parallel(&mut edges);
        Self { vertices, edges, guarantee, passes, sketch_bytes }
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph, with or without an edge.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The edges with their new weights, in ascending order of edge. None are parallel.
    pub fn edges(&self) -> &[WeightedEdge] {
        &self.edges
    }

    /// The weight of the edges between the vertices that are `inside` and the rest.
    pub fn cut_weight(&self, inside: impl Fn(Vertex) -> bool) -> f64 {
        let crosses =
            |edge: &&WeightedEdge| inside(edge.edge().low()) != inside(edge.edge().high());
        self.edges.iter().filter(crosses).fold(0.0, |sum, edge| sum + edge.weight().value())
    }

    /// Exact or certified only when every edge was kept.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The passes made over the stream.
    pub fn passes(&self) -> usize {
        self.passes
    }

    /// The bytes that the algorithm held: for several passes, at their peak.
    pub fn sketch_bytes(&self) -> usize {
        self.sketch_bytes
    }
}

/// Sorts by edge, and makes one edge of parallel ones by adding their weights.
pub fn merge_parallel(edges: &mut Vec<WeightedEdge>) {
    edges.sort_unstable_by_key(|edge| (edge.edge(), edge.weight()));
    edges.dedup_by(|next, kept| {
        let parallel = next.edge() == kept.edge();
        if parallel {
            *kept = weigh(kept.edge(), kept.weight().value() + next.weight().value());
        }
        parallel
    });
}

/// `edge` with a weight computed from ones that passed [`check_weight`].
///
/// # Panics
/// When `weight` is not finite.
#[inline]
pub fn weigh(edge: Edge, weight: f64) -> WeightedEdge {
    WeightedEdge::new(edge, Weight::new(weight).expect("checked weights are far from overflow"))
}

/// Checks that a weight can be part of a cut, with room for its sums and reciprocals.
///
/// # Errors
/// [`Error::Unsupported`] unless it is zero or from 10^−100 to 10^100.
#[inline]
pub fn check_weight(edge: WeightedEdge) -> Result<(), Error> {
    let weight = edge.weight().value();
    if weight == 0.0 || Sparsifier::WEIGHTS.contains(&weight) {
        return Ok(());
    }
    Err(Error::Unsupported(format!(
        "an edge weighs {weight:?}, and cuts need weights that are zero or from 1e-100 to 1e100"
    )))
}

/// How many sampled edges must cross a cut for its weight to be trusted within 1 ± `epsilon`.
///
/// The figure of Ahn, Guha and McGregor is 6 ln n / ε². The calibrated one is what Bernstein's inequality asks for
/// n cuts that are all that light: lighter cuts are kept whole, and heavier ones err far less.
pub fn oversampling(vertices: u64, epsilon: f64, config: &Config) -> f64 {
    // Rounded up from the bits, as logarithms differ between platforms.
    let log = f64::from((vertices.max(2) - 1).ilog2() + 1) * LN_2;
    let calibrated = (2.0 * log + 8.0) * (1.0 + epsilon / 3.0);
    let factor = if config.paper_constants() { calibrated.max(6.0 * log) } else { calibrated };
    factor / (epsilon * epsilon)
}

/// The error of a spectral sparsifier whose Laplacian systems were lost to rounding.
pub fn unsolvable() -> Error {
    Error::Unsupported("the weights differ too much for resistances to be computed".into())
}

impl crate::Answer for Sparsifier {
    fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
