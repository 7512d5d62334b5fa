//! The densest subgraph of a uniform sample.
//!
//! McGregor, Tench, Vorotnikova and Vu, *Densest Subgraph in Dynamic Graph Streams*, the main
//! theorem. A sample of O(n log n / ε²) edges keeps the density of every set that is nearly the
//! densest, and lifts no other that high.

use graph_solvers::counting::densest_subgraph;
use graph_stream::{Edge, Update, Vertex, VertexIndex};
use gsketch_traits::{Config, EdgeSample, Error, GraphSketch, Guarantee, SamplerOfEdges};

use super::confidence::{ln, means_for};
use crate::parts::{fed_through, made_of};
use crate::sampled::{HELD_OUT, Sampled, Source, on_nodes, require_simple};
use crate::{StoredGraph, StoredQuery};

/// Samples with more nodes are solved only to within this share of ε, as long paths make the
/// exact flow quadratic.
const EXACT_NODES: usize = 1 << 13;
const SOLVER_SHARE: f64 = 0.01;

/// Finds a set of vertices whose edges per vertex are within 1 + ε of the most that any set has,
/// from a sample of up to n·ln n / ε² edges.
///
/// ```
/// use algos_single_pass::{Config, counting::DensestSketch, prelude::*};
///
/// let mut sketch = DensestSketch::new(100, 0.1, Config::new())?;
/// (1..100).for_each(|v| sketch.insert(v - 1, v));
/// [(10, 12), (10, 13), (11, 13)].into_iter().for_each(|(u, v)| sketch.insert(u, v));
/// let densest = sketch.densest()?;
/// assert_eq!((densest.members(), densest.density()), (&[10, 11, 12, 13][..], 1.5));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DensestSketchOn<S> {
    pub(crate) vertex_bound: u64,
    pub(crate) epsilon: f64,
    pub(crate) sampled: Sampled<S>,
}

impl<S: SamplerOfEdges> DensestSketchOn<S> {
    /// An empty sketch for a graph in which at most `vertices` have edges.
    ///
    /// # Errors
    /// Unless `epsilon` is strictly between zero and one, or when `config` asks for a multigraph.
    pub fn new(vertices: u64, epsilon: f64, config: Config) -> Result<Self, Error> {
        Error::require_fraction("epsilon", epsilon)?;
        require_simple(&config)?;
        let per_vertex = if config.paper_constants() {
            // By Chernoff's bound every set is then within this share of the best density, and the
            // factor of three is for a sampler that gives only about half its target.
            let accuracy = (1.0 - 3.0 * SOLVER_SHARE) * epsilon / (2.0 + epsilon);
            let confidence = (4.0 / config.failure_probability()).min(u64::MAX as f64) as u64;
            3.0 * 3.0 * (ln_above(vertices) + ln_above(confidence)) / (accuracy * accuracy)
        } else {
            ln_above(vertices) / (epsilon * epsilon)
        };
        let sampler = S::empty((vertices as f64 * per_vertex) as usize, false, config);
        Ok(Self { vertex_bound: vertices, epsilon, sampled: Sampled::new(sampler) })
    }

    /// The number of vertices that the sketch was sized for.
    pub fn vertex_bound(&self) -> u64 {
        self.vertex_bound
    }

    /// The accuracy that the sketch was sized for.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The set, with bounds on the greatest density.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, shows a negative count or is over its budget, or when
    /// the graph has more vertices than promised and does not fit the sample.
    pub fn densest(&self) -> Result<DensestSubgraph, Error> {
        // The sample is dropped before the search, which takes more.
        let (sample, source) = self.sampled.sample(&|size| StoredQuery::Densest.bytes_at(size))?;
        DensestSubgraph::of_sample(sample, &source, self.vertex_bound, self.epsilon)
    }
}

impl DensestSubgraph {
    fn of_sample(
        sample: EdgeSample,
        source: &Source<'_>,
        vertex_bound: u64,
        epsilon: f64,
    ) -> Result<Self, Error> {
        let (index, mut edges) = on_nodes(&sample);
        let (rate, guarantee, complete) = (sample.rate(), sample.guarantee(), sample.is_complete());
        drop(sample);
        if !complete && index.len() as u64 > vertex_bound {
            return Err(Error::Unsupported(format!(
                "the sketch was sized for {vertex_bound} vertices, and the graph has at least {}",
                index.len()
            )));
        }
        if !complete && edges.len() < source.target / 3 {
            return Err(Error::Undecodable);
        }
        let vertices = source.vertices.len();
        if complete {
            return Ok(Self::of_all(&index, &edges, epsilon, vertices, guarantee));
        }
        let (config, sampled_edges, is_held) = (source.config, edges.len(), source.is_held());
        let held = Vec::from_iter(edges.extract_if(.., |edge| is_held(index.to_vertices(*edge))));
        let found = Self::of_all(&index, &edges, epsilon, vertices, guarantee);
        let is_member = |node| found.members.binary_search(&index.vertex(node)).is_ok();
        let inside =
            held.iter().filter(|edge| is_member(edge.low()) && is_member(edge.high())).count()
                as f64;
        let (size, held_rate) = (found.members.len().max(1) as f64, rate / HELD_OUT as f64);
        let (searched_rate, nats) = (rate - held_rate, ln(3.0 / config.failure_probability()));
        // The set was chosen for its searched edges, so those are doubted for every set of its size.
        let any_set = size * (1.0 + ln(vertices as f64 / size)) + ln(vertices as f64) + nats;
        let searched = found.density * size;
        let surely = (means_for(inside, nats).0 / held_rate)
            .max(means_for(searched, any_set).0 / searched_rate);
        let lower_bound = surely.max(searched + inside) / size;
        // The best set is a fixed one, and has at least twice as many vertices as edges per vertex.
        let upper_bound = (found.upper_bound + (searched_rate * nats).sqrt()) / searched_rate;
        let upper_bound = upper_bound.min((vertices as f64 - 1.0) / 2.0).max(lower_bound);
        Ok(DensestSubgraph {
            density: (inside / held_rate / size)
                .min((size - 1.0) / 2.0)
                .clamp(lower_bound, upper_bound),
            lower_bound,
            upper_bound,
            sampled_edges,
            rate,
            guarantee: if config.paper_constants() { guarantee } else { Guarantee::Calibrated },
            ..found
        })
    }
}

impl StoredGraph {
    /// What [`densest`](Self::densest) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const DENSEST_BYTES: (usize, usize) = (128, 88);

    /// The densest set. Among many vertices it is sought only to within a hundredth of `epsilon`.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn densest(&self, epsilon: f64) -> Result<DensestSubgraph, Error> {
        self.admit(StoredQuery::Densest)?;
        let ((index, edges), vertices) = (self.on_nodes(), self.vertices().len());
        Ok(DensestSubgraph::of_all(&index, &edges, epsilon, vertices, self.guarantee()))
    }
}

/// A little over the natural logarithm, in steps that are the same on every platform.
fn ln_above(value: u64) -> f64 {
    0.7 * f64::from((value.max(2) - 1).ilog2() + 1)
}

fed_through!(DensestSketchOn<S: SamplerOfEdges>, sampled);
made_of!(DensestSketchOn<S: SamplerOfEdges>, Update, [vertex_bound: "vertices", epsilon: "epsilon"], [sampled]);

/// The answer of a [`DensestSketch`](super::DensestSketch).
#[derive(Clone, Debug, PartialEq)]
pub struct DensestSubgraph {
    members: Vec<Vertex>,
    density: f64,
    lower_bound: f64,
    upper_bound: f64,
    vertices: u64,
    sampled_edges: usize,
    rate: f64,
    guarantee: Guarantee,
}

impl DensestSubgraph {
    /// The answer if `edges`, which are between nodes, are all the graph's.
    fn of_all(
        index: &VertexIndex,
        edges: &[Edge],
        epsilon: f64,
        vertices: u64,
        guarantee: Guarantee,
    ) -> Self {
        let tolerance = if index.len() > EXACT_NODES { SOLVER_SHARE * epsilon } else { 0.0 };
        let set = densest_subgraph(index.len(), edges, tolerance);
        let (density, members) =
            (set.density(), set.nodes().iter().map(|&it| index.vertex(it)).collect());
        let (lower_bound, upper_bound) = (density, density * (1.0 + tolerance));
        Self {
            members,
            density,
            lower_bound,
            upper_bound,
            vertices,
            sampled_edges: edges.len(),
            rate: 1.0,
            guarantee,
        }
    }

    /// This answer, once the `edges` among its members have been counted.
    #[must_use]
    pub fn with_measured(self, edges: u64) -> Self {
        let density = edges as f64 / self.members.len().max(1) as f64;
        Self { density, lower_bound: density, upper_bound: self.upper_bound.max(density), ..self }
    }

    /// The vertices of the set, ascending; none if the graph has no edge.
    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    /// The set's edges per vertex. From a sample it is estimated by edges that had no part in choosing the set.
    pub fn density(&self) -> f64 {
        self.density
    }

    /// A density that the set reaches.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// A density that no set exceeds.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// The number of edges in the sample.
    pub fn sampled_edges(&self) -> usize {
        self.sampled_edges
    }

    /// The chance that each edge had of being sampled.
    pub fn sampling_rate(&self) -> f64 {
        self.rate
    }

    /// What stands behind the bounds.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
