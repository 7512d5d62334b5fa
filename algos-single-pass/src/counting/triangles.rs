//! Triangles and transitivity, by colourful sampling.
//!
//! Pagh and Tsourakakis, *Colorful Triangle Counting and a MapReduce Implementation*. Keeping the
//! edges whose ends share a random colour keeps a triangle whenever it keeps two of its edges.

use graph_solvers::counting::{
    count_four_cycles, count_triangles, degrees, triangles_per_edge, triangles_per_edge_bytes,
};
use graph_stream::{Edge, Update, Vertex};
use gsketch_traits::{
    Config, EdgeSample, Error, GraphSketch, Guarantee, SampledEdge, SamplerOfEdges,
};

use super::confidence::{ln, means_for};
use super::hubs::{Hubs, MOST_HUBS};
use crate::parts::{fed_through, made_of};
use crate::sampled::{Sampled, Source, on_nodes, require_sample_size, require_simple};
use crate::sizes::{Size, array};
use crate::{StoredGraph, StoredQuery};

/// A hub has so many times the mean of the sampled degrees.
const HUB_FACTOR: f64 = 8.0;

/// Hubs are measured if their edges could hide this share of the triangles.
const NOTABLE_SHARE: f64 = 0.001;

/// Estimates the number of triangles and the transitivity, each with its standard error.
///
/// The vertices get random colours, as few as leave at most a given number of edges with both
/// ends alike. With c colours, a triangle or a path of two edges is kept whole one time in c².
/// A small relative error thus needs many more than c² triangles, not mostly on a few edges.
///
/// ```
/// use algos_single_pass::{Config, counting::TriangleSketch, prelude::*};
///
/// let mut sketch = TriangleSketch::new(5000, Config::new())?;
/// (0..200).for_each(|u| (0..u).for_each(|v| sketch.insert(u, v)));
/// let triangles = sketch.triangles()?;
/// assert!((triangles.estimate() - 1_313_400.0).abs() < 200_000.0);
/// assert!(triangles.sampled_edges() <= 5000 && triangles.transitivity() == 1.0);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TriangleSketchOn<S> {
    pub(crate) sampled: Sampled<S>,
}

impl<S: SamplerOfEdges> TriangleSketchOn<S> {
    /// A sample size that suits most graphs.
    pub const DEFAULT_SAMPLE_SIZE: usize = 1 << 19;

    /// An empty sketch that samples from about half of `edges` up to `edges`.
    ///
    /// # Errors
    /// When `edges` is under 32, `config` asks for a multigraph, or the sampler cannot go
    /// [by colours](SamplerOfEdges::by_vertex_colours).
    pub fn new(edges: usize, config: Config) -> Result<Self, Error> {
        require_sample_size(edges)?;
        require_simple(&config)?;
        let unfit = || Error::Unsupported("triangles need a sampler that colours vertices".into());
        let sampler = S::empty(edges, false, config).by_vertex_colours().ok_or_else(unfit)?;
        Ok(Self { sampled: Sampled::new(sampler) })
    }

    /// The most edges that are sampled.
    pub fn sample_size(&self) -> usize {
        self.sampled.sampler.target()
    }

    /// The number of vertices so far.
    pub fn vertex_count(&self) -> u64 {
        self.sampled.vertices.len()
    }

    /// The estimates, which are exact when the graph fits the sample.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, shows a negative count, or is over its budget.
    pub fn triangles(&self) -> Result<Triangles, Error> {
        self.triangles_given(&[], &[])
    }

    /// The vertices between which an edge could be in a notable share of all triangles, and sway the
    /// estimate by being sampled or not. They very likely have at most so many `edges`.
    ///
    /// # Errors
    /// As [`triangles`](Self::triangles).
    pub fn hubs(&self, edges: usize) -> Result<Vec<Vertex>, Error> {
        Ok(hubs_of(&self.sample()?.0, edges))
    }

    /// The estimates, given each of the distinct `edges` with an end among the [`hubs`](Self::hubs).
    /// Triangles with two hubs are then counted, and only the others estimated.
    ///
    /// # Errors
    /// As [`triangles`](Self::triangles), and for more than 64 hubs.
    pub fn triangles_given(&self, hubs: &[Vertex], edges: &[Edge]) -> Result<Triangles, Error> {
        Error::require(hubs.len() <= MOST_HUBS, "the number of hubs", "at most 64")?;
        let (sample, source) = self.sample()?;
        Ok(Triangles::of_sample(&sample, &source, hubs, edges))
    }

    fn sample(&self) -> Result<(EdgeSample, Source<'_>), Error> {
        self.sampled.sample(&|size @ Size { nodes, edges, .. }| {
            let held = array::<SampledEdge>(edges) + size.numbered::<Edge>() + array::<u32>(nodes);
            held + triangles_per_edge_bytes(nodes, edges, rayon::current_num_threads())
        })
    }
}

fn hubs_of(sample: &EdgeSample, edges: usize) -> Vec<Vertex> {
    if sample.is_complete() {
        return Vec::new();
    }
    let (rate, (index, sampled)) = (sample.rate(), on_nodes(sample));
    let triples = Triples::new(index.len(), &sampled);
    let mean = 2.0 * sampled.len() as f64 / index.len().max(1) as f64;
    let least = (HUB_FACTOR * mean).max(NOTABLE_SHARE * triples.triangles);
    let degrees = triples.degrees.iter().map(|&degree| f64::from(degree));
    let mut hubs = Vec::from_iter(degrees.zip(index.vertices()).filter(|hub| hub.0 >= least));
    hubs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = edges as f64;
    let fit = hubs.into_iter().take(MOST_HUBS).take_while(|&(degree, _)| {
        left -= means_for(degree, 8.0).1 / rate;
        left >= 0.0
    });
    let hubs = Vec::from_iter(fit.map(|(_, &vertex)| vertex));
    if hubs.len() < 2 { Vec::new() } else { hubs }
}

impl Triangles {
    fn of_sample(
        sample: &EdgeSample,
        source: &Source<'_>,
        hubs: &[Vertex],
        at_hubs: &[Edge],
    ) -> Self {
        let known = Hubs::new(hubs, at_hubs);
        let (index, mut edges) = on_nodes(sample);
        edges.retain(|&edge| !known.has_both_ends(index.to_vertices(edge)));
        let (vertices, most_edges) = (source.vertices.len(), source.most_edges);
        let (rate, mut triples) = (sample.rate(), Triples::new(index.len(), &edges));
        let scale = 1.0 / (rate * rate);
        let (counted, counted_wedges) = known.triangles_and_wedges();
        let (estimate, wedges) =
            (counted + scale * triples.triangles, counted_wedges + scale * triples.wedges);
        let found = Triangles {
            estimate,
            bounds: (estimate, estimate),
            transitivity: (3.0 * estimate / wedges.max(1.0)).min(1.0),
            sampled_edges: sample.len(),
            ..triples.taken_for_all(vertices, sample.guarantee())
        };
        if sample.is_complete() {
            return found;
        }
        let deviation = triples.deviation(rate);
        let seen_error = scale * deviation(1.0, 0.0);
        // To first order, a ratio errs as its numerator less the ratio times its denominator.
        let of_difference = scale * deviation(3.0 - 3.0 * found.transitivity, -found.transitivity);
        triples.set_aside(hubs.iter().filter_map(|&hub| index.node(hub)));
        let half_hidden = triples.on_unsampled_edges(3.0 / rate, |degree| degree / rate) / 2.0;
        let with_hidden = |error: f64, hidden: f64| (error * error + hidden * hidden).sqrt();
        let of_difference = with_hidden(of_difference, 3.0 * half_hidden);

        let nats = ln(4.0 / source.config.failure_probability());
        let spread = (2.0 * nats).sqrt() * seen_error;
        let hidden =
            triples.on_unsampled_edges(nats / rate, |degree| means_for(degree, nats).1 / rate);
        let possible =
            (most_edges * (2.0 * most_edges).sqrt() / 3.0).min((vertices as f64).powi(3) / 6.0);
        let upper_bound = (estimate + spread + 2.0 * nats * scale + hidden).min(possible);
        Self {
            estimate: estimate.min(upper_bound),
            standard_error: with_hidden(seen_error, half_hidden),
            bounds: (
                (counted + triples.triangles).max(estimate - spread).min(upper_bound),
                upper_bound,
            ),
            transitivity_error: (of_difference / wedges.max(scale)).min(1.0),
            rate,
            guarantee: Guarantee::Calibrated,
            ..found
        }
    }
}

impl StoredGraph {
    /// What [`triangles`](Self::triangles) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const TRIANGLES_BYTES: (usize, usize) = (64, 16);

    /// The number of triangles and the transitivity.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn triangles(&self) -> Result<Triangles, Error> {
        self.admit(StoredQuery::Triangles)?;
        let (index, edges) = self.on_nodes();
        Ok(Triples::new(index.len(), &edges).taken_for_all(self.vertices().len(), self.guarantee()))
    }
}

/// The connected triples of a sample: triangles, and paths of two edges, which are called wedges.
struct Triples<'a> {
    edges: &'a [Edge],
    degrees: Vec<u32>,
    triangles: f64,
    /// Three for each triangle, and the open ones.
    wedges: f64,
    /// The nodes that were set aside.
    hubs: u32,
}

impl<'a> Triples<'a> {
    fn new(nodes: usize, edges: &'a [Edge]) -> Self {
        let degrees = degrees(nodes, edges);
        let pairs = |&degree: &u32| f64::from(degree) * (f64::from(degree) - 1.0) / 2.0;
        let wedges = degrees.iter().map(pairs).fold(0.0, |sum, pairs| sum + pairs);
        Self { edges, degrees, triangles: count_triangles(nodes, edges) as f64, wedges, hubs: 0 }
    }

    /// The answer if these are all the graph's.
    fn taken_for_all(&self, vertices: u64, guarantee: Guarantee) -> Triangles {
        Triangles {
            estimate: self.triangles,
            standard_error: 0.0,
            bounds: (self.triangles, self.triangles),
            transitivity: 3.0 * self.triangles / self.wedges.max(1.0),
            transitivity_error: 0.0,
            vertices,
            sampled_edges: self.edges.len(),
            rate: 1.0,
            guarantee,
        }
    }

    /// Leaves `hubs` no unsampled edges but to other nodes.
    fn set_aside(&mut self, hubs: impl Iterator<Item = u32>) {
        for hub in hubs {
            (self.degrees[hub as usize], self.hubs) = (0, self.hubs + 1);
        }
    }

    /// The most triangles on any so many `edges`, which can all have missed the sample and so leave no
    /// trace in its variance. An edge is in fewer than either end has neighbours, which `in_graph`
    /// makes of its sampled ones.
    fn on_unsampled_edges(&self, mut edges: f64, in_graph: impl Fn(f64) -> f64) -> f64 {
        let mut degrees = self.degrees.clone();
        degrees.sort_unstable_by_key(|&degree| std::cmp::Reverse(degree));
        let mut triangles = 0.0;
        for (greater, &degree) in (self.hubs..).zip(&degrees) {
            let taken = edges.min(f64::from(greater));
            (triangles, edges) = (triangles + taken * in_graph(degree.into()), edges - taken);
            if edges <= 0.0 {
                break;
            }
        }
        triangles
    }

    /// Estimates the standard deviation, over colourings, of a sum over the sample that has one
    /// value for each triangle and another for each open wedge.
    ///
    /// Two triples are kept independently unless they share two vertices. So the variance has a
    /// term for each triple, and one for each two triples on a pair of vertices: either an edge,
    /// or the diagonal of a four-cycle.
    fn deviation(&self, rate: f64) -> impl Fn(f64, f64) -> f64 + use<> {
        let nodes = self.degrees.len();
        let (mut both_closed, mut mixed, mut both_open) = (0.0, 0.0, 0.0);
        for (edge, closed) in self.edges.iter().zip(triangles_per_edge(nodes, self.edges)) {
            let ends = [edge.low(), edge.high()].map(|end| f64::from(self.degrees[end as usize]));
            let closed = f64::from(closed);
            let open = ends[0] + ends[1] - 2.0 - 2.0 * closed;
            both_closed += closed * (closed - 1.0);
            mixed += 2.0 * closed * open;
            both_open += open * (open - 1.0);
        }
        both_open += 4.0 * count_four_cycles(nodes, self.edges) as f64 - both_closed;
        let open_wedges = self.wedges - 3.0 * self.triangles;
        // Finding no triangle does not show that there is none.
        let triangles = self.triangles.max(1.0);
        move |closed, open| {
            let alone = triangles * closed * closed + open_wedges * open * open;
            let paired =
                both_closed * closed * closed + mixed * closed * open + both_open * open * open;
            (alone * (1.0 - rate * rate) + paired * (1.0 - rate)).max(0.0).sqrt()
        }
    }
}

fed_through!(TriangleSketchOn<S: SamplerOfEdges>, sampled);
made_of!(TriangleSketchOn<S: SamplerOfEdges>, Update, [], [sampled]);

/// The answer of a [`TriangleSketch`](super::TriangleSketch).
#[derive(Clone, Debug, PartialEq)]
pub struct Triangles {
    estimate: f64,
    standard_error: f64,
    bounds: (f64, f64),
    transitivity: f64,
    transitivity_error: f64,
    vertices: u64,
    sampled_edges: usize,
    rate: f64,
    guarantee: Guarantee,
}

impl Triangles {
    /// The estimated number of triangles.
    pub fn estimate(&self) -> f64 {
        self.estimate
    }

    /// The standard error of the [`estimate`](Self::estimate), itself estimated from the sample.
    /// It allows for a few unsampled edges between hubs, which could be in most triangles.
    pub fn standard_error(&self) -> f64 {
        self.standard_error
    }

    /// The graph has at least this many triangles.
    pub fn lower_bound(&self) -> f64 {
        self.bounds.0
    }

    /// The graph has at most this many.
    pub fn upper_bound(&self) -> f64 {
        self.bounds.1
    }

    /// The share of the paths of two edges that a third closes; zero if there are none. This is
    /// not the mean of the local clustering coefficients.
    pub fn transitivity(&self) -> f64 {
        self.transitivity
    }

    /// The standard error of the [`transitivity`](Self::transitivity).
    pub fn transitivity_error(&self) -> f64 {
        self.transitivity_error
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

    /// Exact or certified when the whole graph was recovered, else calibrated.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
