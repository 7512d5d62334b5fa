//! Matching within a factor of about t in Õ(n²/t³) space.
//!
//! Assadi, Khanna, Li and Yaroslavtsev, *Maximum Matchings in Dynamic Graph Streams and the
//! Simultaneous Communication Model*, the upper bound. Vertices are hashed to about n/t groups, and
//! one edge is sampled between each of one in t pairs of groups.

use graph_solvers::matching::matching_among;
use graph_stream::Update;
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};

use super::Matching;
use super::pairs::{LayerPlan, PairSamplers};
use crate::parts::{fed_through, made_of, saved_as};
use crate::query::matching_bytes;

/// A colour keeps at least this many of its pairs active, which costs little when they are few.
const LEAST_ACTIVE_PAIRS: f64 = 4.0;

/// Finds a matching of at least about 1/t of the greatest size, with n²/t³ + O(n/t) samplers.
///
/// For each guess g of that size, the vertices get 2g/t random colours, and one edge is sampled
/// from each of about 2/t of the pairs of colours.
///
/// ```
/// use algos_single_pass::{Config, matching::ApproximateMatchingSketch, prelude::*};
///
/// let mut sketch = ApproximateMatchingSketch::new(400, 8, Config::new())?;
/// (0..400).for_each(|u| (0..u).for_each(|v| sketch.insert(u, v)));
/// assert!(sketch.matching()?.size() >= 200 / 8);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ApproximateMatchingSketch {
    vertices: u64,
    factor: usize,
    samplers: PairSamplers,
}

impl ApproximateMatchingSketch {
    /// An empty sketch with t = `factor`, for a graph in which at most `vertices` vertices have
    /// edges. Their ids may be any.
    ///
    /// # Errors
    /// When `vertices` exceeds 2^32 or `factor` is zero.
    pub fn new(vertices: u64, factor: usize, config: Config) -> Result<Self, Error> {
        Error::require(vertices <= 1 << 32, "the number of vertices", "at most 2^32")?;
        Error::require(factor >= 1, "the factor", "at least 1")?;
        let oversampling = if config.paper_constants() { vertices.max(4).ilog2() } else { 2 };
        let most_colours = vertices.div_ceil(factor as u64);
        let halving =
            std::iter::successors(Some(most_colours), |colours| Some(colours.div_ceil(2)));
        let shape = |colours: u64| {
            let active = f64::from(oversampling) / factor as f64;
            let active = active.max(LEAST_ACTIVE_PAIRS / colours as f64).min(1.0);
            LayerPlan { active, ..LayerPlan::full(colours) }
        };
        // The last layer makes sure of one edge.
        let last = LayerPlan { failure: config.failure_probability(), ..LayerPlan::full(1) };
        let shapes: Vec<_> = halving.take_while(|&c| c > 1).map(shape).chain([last]).collect();
        Ok(Self { vertices, factor, samplers: PairSamplers::new(&shapes, config) })
    }

    /// The number of vertices that the sketch was made for.
    pub fn vertex_bound(&self) -> u64 {
        self.vertices
    }

    /// The t that the sketch was made for.
    pub fn factor(&self) -> usize {
        self.factor
    }

    /// The largest matching among the sampled edges. It has an upper bound only while the graph
    /// is small enough to be held exactly.
    ///
    /// # Errors
    /// When a sampled edge has a negative count, no edge can be decoded, or the matching shows
    /// that there are more vertices than the sketch was made for.
    pub fn matching(&self) -> Result<Matching, Error> {
        let edges = matching_among(&self.samplers.edges(matching_bytes)?);
        if self.samplers.is_exact() {
            let upper_bound = Some(edges.len());
            return Ok(Matching { edges, upper_bound, guarantee: Guarantee::Exact });
        }
        if 2 * edges.len() as u64 > self.vertices {
            let fault = format!("the graph has more than the {} vertices stated", self.vertices);
            return Err(Error::Unsupported(fault));
        }
        Ok(Matching { edges, upper_bound: None, guarantee: Guarantee::Calibrated })
    }
}

fed_through!(ApproximateMatchingSketch, samplers);
made_of!(ApproximateMatchingSketch, Update, [vertex_bound: "vertices", factor: "factor"], [samplers.store]);
saved_as!(
    ApproximateMatchingSketch,
    "approximate-matching",
    [vertex_bound, factor],
    [samplers.store]
);
