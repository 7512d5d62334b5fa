//! A uniform sample of the present edges.
//!
//! This is the ℓ0 sampling of Jowhari, Sağlam and Tardos, *Tight Bounds for Lp Samplers*, for many
//! edges at once: they are hashed to geometric levels, and the sparsest levels are recovered whole.

use graph_stream::{Edge, Update};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee, SampledEdge, SamplerOfEdges};
use sketch_core::Random;

use crate::parts::{fed_through, made_of};
use crate::sampled::{Sampled, count_error, require_simple};
use crate::sizes::array;

/// Draws a given number of the present edges, uniformly and without replacement, in
/// O(count · log m) words. An update costs the same whatever the count.
///
/// ```
/// use algos_single_pass::{Config, counting::EdgeSampleSketch, prelude::*};
///
/// let mut sketch = EdgeSampleSketch::new(10, Config::new())?;
/// (1..5000).for_each(|v| sketch.insert(0, v));
/// (1..4000).for_each(|v| sketch.delete(0, v));
/// let sample = sketch.sample()?;
/// assert!(sample.edges().len() == 10 && sample.edges().iter().all(|edge| edge.high() >= 4000));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EdgeSampleSketchOn<S> {
    pub(crate) k: usize,
    pub(crate) sampled: Sampled<S>,
}

impl<S: SamplerOfEdges> EdgeSampleSketchOn<S> {
    /// An empty sketch that draws `k` edges.
    ///
    /// # Errors
    /// When `k` is zero, or `config` asks for a multigraph.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Error::require(k > 0, "the number of edges", "at least 1")?;
        require_simple(&config)?;
        // A sampler keeps a random half of over its target, which is then short of `k` only
        // seven standard deviations out.
        let target = k.saturating_mul(2).saturating_add(10 * k.isqrt() + 64);
        Ok(Self { k, sampled: Sampled::new(S::empty(target, false, config)) })
    }

    /// How many edges are drawn.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The edges drawn, or all of them if they are fewer than `k`.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, shows a negative count, or is over its budget.
    pub fn sample(&self) -> Result<RandomEdges, Error> {
        let (sample, _) = self
            .sampled
            .sample(&|size| array::<SampledEdge>(size.edges) + array::<Edge>(size.edges))?;
        if sample.len() < self.k && !sample.is_complete() {
            return Err(Error::Undecodable);
        }
        let mut edges: Vec<Edge> = sample.edges().collect();
        self.sampled.config().seed().derive("edge draw", 0).rng().shuffle(&mut edges);
        edges.truncate(self.k);
        edges.sort_unstable();
        Ok(RandomEdges {
            edges,
            vertices: self.sampled.vertices.len(),
            estimated_edges: sample.estimated_total(),
            standard_error: count_error(sample.len(), sample.rate()),
            guarantee: sample.guarantee(),
        })
    }
}

fed_through!(EdgeSampleSketchOn<S: SamplerOfEdges>, sampled);
made_of!(EdgeSampleSketchOn<S: SamplerOfEdges>, Update, [k: "edges to draw"], [sampled]);

/// The answer of an [`EdgeSampleSketch`](super::EdgeSampleSketch).
#[derive(Clone, Debug, PartialEq)]
pub struct RandomEdges {
    edges: Vec<Edge>,
    vertices: u64,
    estimated_edges: f64,
    standard_error: f64,
    guarantee: Guarantee,
}

impl RandomEdges {
    /// The edges drawn, in ascending order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// An estimate of the number of edges of the graph.
    pub fn estimated_edges(&self) -> f64 {
        self.estimated_edges
    }

    /// The standard error of [`estimated_edges`](Self::estimated_edges).
    pub fn standard_error(&self) -> f64 {
        self.standard_error
    }

    /// Exact or certified when the edges were drawn from all of the graph, else probable.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
