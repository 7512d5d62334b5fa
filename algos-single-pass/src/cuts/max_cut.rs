//! A heavy cut, from a uniform sample of the edges.
//!
//! By Hoeffding's bound and a union over all 2^n cuts, a sample of O(n / ε²) edges keeps each
//! within εm. Some of the sample is held back, to measure the cut that a search of the rest finds.

use std::f64::consts::LN_2;

use graph_solvers::cuts::max_cut;
use graph_stream::cancel::checked;
use graph_stream::{Update, Vertex, VertexIndex, VertexSet, WeightedEdge};
use gsketch_traits::sparsifier::weigh;
use gsketch_traits::{
    Config, EdgeSample, Error, GraphSketch, Guarantee, SampledEdge, SamplerOfEdges,
};

use crate::parts::{fed_through, made_of};
use crate::sampled::{HELD_OUT, Sampled, Source};
use crate::sizes::{Size, array};
use crate::{StoredGraph, StoredQuery};

/// Samples O(n / ε²) edges, which keeps every cut within ε m, and searches them for a heavy cut.
///
/// The search is exact on components that are bipartite or have at most 18 vertices. Elsewhere it
/// is local, and sure only of half the edges. Weights are ignored.
///
/// ```
/// use algos_single_pass::{Config, cuts::MaxCutSketch, prelude::*};
///
/// let mut graph = MaxCutSketch::new(200, 0.2, Config::new())?;
/// (0..100).for_each(|u| (100..200).for_each(|v| graph.insert(u, v)));
/// let cut = graph.max_cut()?;
/// assert_eq!(cut.side().len(), 100);
/// assert!((cut.size() - 10_000.0).abs() < 4.0 * cut.standard_error());
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MaxCutSketchOn<S> {
    pub(crate) vertex_bound: u64,
    pub(crate) epsilon: f64,
    pub(crate) sampled: Sampled<S>,
}

impl<S: SamplerOfEdges> MaxCutSketchOn<S> {
    /// An empty graph that will have edges at up to `vertices` vertices. With more, the bounds of
    /// the answer still hold but are wider.
    ///
    /// # Errors
    /// Unless `epsilon` is between zero and one.
    pub fn new(vertices: u64, epsilon: f64, config: Config) -> Result<Self, Error> {
        Error::require_fraction("epsilon", epsilon)?;
        // Hoeffding's bound over 2^n cuts asks for 0.35 n / ε², and a sample may be half its target.
        let target = (vertices as f64 + 64.0) / (epsilon * epsilon);
        let sampled = Sampled::new(S::empty(target as usize, false, config));
        Ok(Self { vertex_bound: vertices, epsilon, sampled })
    }

    /// The number of vertices that the sample is sized for.
    pub fn vertex_bound(&self) -> u64 {
        self.vertex_bound
    }

    /// The error allowed in a cut, as a share of all edges.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The heaviest cut found.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, [`Error::Undecodable`], and [`Error::Unsupported`]
    /// for a [`Config::multigraph`] too large to be kept whole.
    pub fn max_cut(&self) -> Result<MaxCut, Error> {
        let query =
            |size: Size| array::<SampledEdge>(size.edges) + StoredQuery::MaxCut.bytes_at(size);
        let (sample, source) = self.sampled.sample(&query)?;
        MaxCut::of_sample(&sample, &source)
    }
}

impl MaxCut {
    /// The answer if `edges`, which are between nodes, are all the graph's.
    fn of_all(
        index: &VertexIndex,
        edges: &[WeightedEdge],
        vertices: VertexSet,
        guarantee: Guarantee,
    ) -> Self {
        let best = max_cut(index.len(), edges);
        let side = best.cut().side().iter().map(|&node| index.vertex(node)).collect();
        let (size, upper_bound) = (best.cut().weight(), best.upper_bound());
        Self { vertices, side, size, standard_error: 0.0, upper_bound, guarantee }
    }

    fn of_sample(sample: &EdgeSample, source: &Source<'_>) -> Result<Self, Error> {
        let (config, is_held) = (source.config, source.is_held());
        if config.multigraph() && !sample.is_complete() {
            let fault = "copies can be counted only while every edge is kept; lower epsilon";
            return Err(Error::Unsupported(fault.into()));
        }
        let held = |entry: &&SampledEdge| !sample.is_complete() && is_held(entry.edge());
        let searched = sample.entries().iter().filter(|entry| !held(entry));
        // A vertex with only held edges must get the side of one with no sampled edge.
        let index = VertexIndex::of_edges(searched.clone().map(|entry| entry.edge()));
        let searched = checked(searched).filter_map(|entry| {
            let copies = if config.multigraph() { entry.copies() } else { 1 };
            Some(weigh(index.to_nodes(entry.edge())?, copies as f64))
        });
        let searched: Vec<_> = searched.collect();
        let best = Self::of_all(&index, &searched, source.vertices.clone(), sample.guarantee());
        if sample.is_complete() {
            return Ok(best);
        }

        let inside = |vertex: Vertex| best.side.binary_search(&vertex).is_ok();
        let crosses =
            |entry: &&SampledEdge| inside(entry.edge().low()) != inside(entry.edge().high());
        let crossing = sample.entries().iter().filter(held).filter(crosses).count() as f64;
        let held_rate = sample.rate() / HELD_OUT as f64;
        // The optimum is one fixed cut, so only its own sample need be near its mean (Chernoff).
        let log = LN_2 * f64::from(1 + ((1.0 / config.failure_probability()) as u64).ilog2());
        let most = best.upper_bound + (2.0 * log * best.upper_bound).sqrt() + 2.0 * log;
        let upper_bound = (most / (sample.rate() - held_rate)).min(source.most_edges);
        // The searched edges cross more often than the others, so the held ones stand for the others alone.
        let share = held_rate / (1.0 - (sample.rate() - held_rate));
        let size = (best.size + crossing / share).min(upper_bound);
        // A score interval, which stays true for a count of few.
        let standard_error = (((crossing + 2.25) * (1.0 - share)).sqrt() + 1.5) / share;
        Ok(Self { size, standard_error, upper_bound, ..best })
    }
}

impl StoredGraph {
    /// What [`max_cut`](Self::max_cut) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const MAX_CUT_BYTES: (usize, usize) = (56, 64);

    /// The heaviest cut that the search of a [`MaxCutSketch`](super::MaxCutSketch) finds among all the edges.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn max_cut(&self) -> Result<MaxCut, Error> {
        self.admit(StoredQuery::MaxCut)?;
        let (index, mut edges) = self.weighed(|_| 1.0);
        edges.dedup_by_key(|edge| edge.edge());
        Ok(MaxCut::of_all(&index, &edges, self.vertices(), self.guarantee()))
    }
}

fed_through!(MaxCutSketchOn<S: SamplerOfEdges>, sampled);
made_of!(MaxCutSketchOn<S: SamplerOfEdges>, Update, [vertex_bound: "vertices", epsilon: "epsilon"], [sampled]);

/// A heavy cut, with its size and a bound on the heaviest.
#[derive(Clone, Debug, PartialEq)]
pub struct MaxCut {
    vertices: VertexSet,
    side: Vec<Vertex>,
    size: f64,
    standard_error: f64,
    upper_bound: f64,
    guarantee: Guarantee,
}

impl MaxCut {
    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The vertices of one side, in ascending order.
    pub fn side(&self) -> &[Vertex] {
        &self.side
    }

    /// How many edges cross, estimated from sampled edges that the search did not see.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The standard error of [`size`](Self::size): zero when every edge was kept.
    pub fn standard_error(&self) -> f64 {
        self.standard_error
    }

    /// No cut has more edges than this.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// What stands behind the size and the bound.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
