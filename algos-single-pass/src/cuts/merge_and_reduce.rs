//! A spectral sparsifier of a stream of insertions, by merging and reducing.
//!
//! McGregor, *Graph Stream Algorithms: A Survey*, with the sampling of Spielman and
//! Srivastava, *Graph Sparsification by Effective Resistances*. Sparsifiers of two parts unite to
//! one of the whole, and can be sparsified again.

use graph_stream::{Edge, Vertex, VertexSet, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{
    Sparsifier, check_weight, merge_parallel, oversampling, unsolvable,
};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use sketch_core::Footprint;

use super::leverage::sample_down;

/// A spectral, and so also a cut, sparsifier of a weighted graph that only gains edges.
///
/// Edges fill a buffer, and full buffers are carried like the digits of a binary counter, each
/// merge being sampled down by effective resistance. That holds O(n log n / ε²) edges for each
/// doubling of the stream. An edge that was dropped cannot be told from a new one, so **every copy
/// counts**, as in a [`Config::multigraph`].
///
/// ```
/// use algos_single_pass::{Config, cuts::InsertOnlySparsifier, prelude::*};
///
/// let mut graph = InsertOnlySparsifier::new(0.8, Config::new())?;
/// (0..300).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// let sparsifier = graph.sparsifier()?;
/// assert!(sparsifier.edges().len() < 20_000);
/// assert!((sparsifier.cut_weight(|vertex| vertex < 150) / 22_500.0 - 1.0).abs() < 0.1);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlySparsifier {
    epsilon: f64,
    config: Config,
    /// The vertices that are declared, or named by what is no edge of a cut.
    others: VertexSet,
    /// The ends of the edges so far, which size the buffer.
    touched: VertexSet,
    buffer: Vec<WeightedEdge>,
    /// Each is empty, or stands for twice as many buffers as the one before.
    digits: Vec<Vec<WeightedEdge>>,
    /// The length at which the buffer is next looked at.
    limit: usize,
    reductions: u64,
    sampled: bool,
    fault: Option<Fault>,
}

/// What an insertion could not report.
#[derive(Clone, Copy, Debug)]
enum Fault {
    Weight(WeightedEdge),
    Unsolvable,
}

impl InsertOnlySparsifier {
    /// An empty graph whose Laplacian is kept within 1 ± `epsilon`.
    ///
    /// # Errors
    /// Unless `epsilon` is between zero and one.
    pub fn new(epsilon: f64, config: Config) -> Result<Self, Error> {
        Error::require_fraction("epsilon", epsilon)?;
        Ok(Self {
            epsilon,
            config,
            others: VertexSet::new(),
            touched: VertexSet::new(),
            buffer: Vec::new(),
            digits: Vec::new(),
            limit: 1024,
            reductions: 0,
            sampled: false,
            fault: None,
        })
    }

    /// The sparsifier of the edges so far.
    ///
    /// # Errors
    /// When a weight was negative, or weights differ so much that rounding defeats the solver.
    pub fn sparsifier(&self) -> Result<Sparsifier, Error> {
        self.config().check_footprint(self)?;
        match self.fault {
            Some(Fault::Weight(edge)) => check_weight(edge)?,
            Some(Fault::Unsolvable) => return Err(unsolvable()),
            None => (),
        }
        let mut edges = self.digits.concat();
        edges.extend(&self.buffer);
        let sampled = self.reduce(&mut edges, self.digits.len()).ok_or_else(unsolvable)?;
        let guarantee =
            if sampled || self.sampled { Guarantee::Calibrated } else { Guarantee::Exact };
        let mut vertices = ends_of(&self.buffer);
        vertices.unite(&self.touched);
        vertices.unite(&self.others);
        Ok(Sparsifier::new(vertices, edges, guarantee, 1, self.sketch_bytes()))
    }

    /// The edges that a reduction at `depth` leaves per vertex.
    ///
    /// In theory errors multiply, so each depth gets its own share of ln(1 + ε), which exceeds
    /// 2ε/3. In practice an edge's variance is set by its last weight, however it came by it.
    fn oversampling(&self, vertices: u64, depth: usize) -> f64 {
        let share = 2.0 / 3.0 / ((depth + 1) * (depth + 2)) as f64;
        let epsilon = self.epsilon * if self.config.paper_constants() { share } else { 1.0 };
        oversampling(vertices, epsilon, &self.config)
    }

    /// Samples `edges` down, and tells whether any was left to chance.
    fn reduce(&self, edges: &mut Vec<WeightedEdge>, depth: usize) -> Option<bool> {
        merge_parallel(edges);
        let factor = |ends| self.oversampling(self.touched.len().max(ends), depth);
        sample_down(edges, factor, self.config.seed().derive("reduction", self.reductions))
    }

    /// Carries the buffer if it is longer than a reduction's output, or else lets it grow.
    fn check_buffer(&mut self) {
        self.touched.unite(&ends_of(&self.buffer));
        let vertices = self.touched.len();
        let reduced = (self.oversampling(vertices, 0) * vertices as f64) as usize;
        if self.buffer.len() < reduced {
            self.limit = reduced.clamp(self.limit + self.limit / 4, 2 * self.limit);
            self.buffer.reserve_exact(self.limit - self.buffer.len());
            return;
        }
        let mut carry = std::mem::take(&mut self.buffer);
        let mut depth = 0;
        while let Some(digit) = self.digits.get_mut(depth).filter(|digit| !digit.is_empty()) {
            carry.extend(std::mem::take(digit));
            match self.reduce(&mut carry, depth) {
                Some(sampled) => self.sampled |= sampled,
                None => return self.fault = Some(Fault::Unsolvable),
            }
            (depth, self.reductions) = (depth + 1, self.reductions + 1);
        }
        self.digits.resize(self.digits.len().max(depth + 1), Vec::new());
        self.digits[depth] = carry;
        self.buffer.reserve_exact(self.limit);
    }
}

fn ends_of(edges: &[WeightedEdge]) -> VertexSet {
    edges.iter().flat_map(|edge| [edge.edge().low(), edge.edge().high()]).collect()
}

impl Footprint for InsertOnlySparsifier {
    fn sketch_bytes(&self) -> usize {
        let edges: usize = self.digits.iter().chain([&self.buffer]).map(Vec::capacity).sum();
        size_of::<Self>()
            + edges * size_of::<WeightedEdge>()
            + self.touched.bytes()
            + self.others.bytes()
    }
}

impl InsertOnly for InsertOnlySparsifier {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: Weight) {
        if u == v || weight.value() == 0.0 || self.fault.is_some() {
            self.others.insert(u);
            self.others.insert(v);
            return;
        }
        let edge = WeightedEdge::new(Edge::new(u, v), weight);
        if check_weight(edge).is_err() {
            return self.fault = Some(Fault::Weight(edge));
        }
        self.buffer.push(edge);
        if self.buffer.len() >= self.limit {
            self.check_buffer();
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.others.unite(vertices);
    }
}
